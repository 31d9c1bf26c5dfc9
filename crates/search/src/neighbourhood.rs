//! Large-neighbourhood search: a run starts by giving most variables their values in the best solution.
//!
//! These are ordinary decisions, so what is learned under them stays valid, and a neighbourhood that holds nothing
//! better widens by itself as they are refuted.

use rand::Rng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;
use sacre_propagation::{Atom, Domains, Value, Var};

/// How the variables to set free are picked.
#[derive(Clone, Copy, Debug)]
enum Kind {
    Scattered,
    /// A few stretches of variables that were declared together: rows of an array.
    Stretches,
    /// Variables with nearby values: a window of time.
    Window,
    /// Variables that share one of a few values: the items of some bins.
    Classes,
}

const KINDS: [Kind; 4] = [Kind::Scattered, Kind::Stretches, Kind::Window, Kind::Classes];
const SHARE_STEP: f64 = 1.1;

pub struct Neighbourhoods {
    /// For each kind, the share of variables to set free.
    shares: [f64; KINDS.len()],
    /// For each kind, a moving average of its successes.
    merits: [f64; KINDS.len()],
    current: usize,
}

impl Neighbourhoods {
    pub fn new() -> Self {
        Self { shares: [0.15; KINDS.len()], merits: [0.5; KINDS.len()], current: 0 }
    }

    /// Learns from the run that has just ended. If none of its fixings was refuted, it had too much freedom.
    pub fn review(&mut self, improved: bool, plan_broken: bool) {
        let (share, merit) = (&mut self.shares[self.current], &mut self.merits[self.current]);
        *merit = 0.95 * *merit + if improved { 0.05 } else { 0.0 };
        if !improved {
            *share = (if plan_broken { *share * SHARE_STEP } else { *share / SHARE_STEP }).clamp(0.002, 0.9);
        }
    }

    /// The decisions that fix all of `vars` but a neighbourhood to `best`, those farthest from it first.
    pub fn plan(&mut self, vars: &[Var], best: &[Value], domains: &Domains, rng: &mut Pcg64Mcg) -> Vec<Atom> {
        let chances = self.merits.map(|merit| merit + 0.02);
        let mut draw = rng.random_range(0.0..chances.iter().sum());
        self.current = chances
            .iter()
            .position(|chance| {
                draw -= chance;
                draw < 0.0
            })
            .unwrap_or(0);
        let mut order: Vec<Var> = vars.iter().copied().filter(|&var| !domains.is_fixed(var)).collect();
        if order.is_empty() {
            return Vec::new();
        }
        let value = |var: Var| best[var.index()];
        let centres: Vec<Var> = (0..rng.random_range(1..=3)).map(|_| order[rng.random_range(0..order.len())]).collect();
        let salt: u64 = rng.random::<u64>() | 1;
        order.shuffle(rng);
        match KINDS[self.current] {
            Kind::Scattered => {}
            Kind::Stretches => {
                order.sort_by_cached_key(|var| centres.iter().map(|centre| centre.index().abs_diff(var.index())).min())
            }
            Kind::Window => order.sort_by_cached_key(|&var| value(var).abs_diff(value(centres[0]))),
            Kind::Classes => order.sort_by_cached_key(|&var| {
                (value(var) as u64 ^ salt).wrapping_mul(salt).rotate_left(32).wrapping_mul(salt)
            }),
        }
        let free = (self.shares[self.current] * order.len() as f64).ceil() as usize;
        let mut plan = Vec::new();
        for &var in order[free..].iter().rev().filter(|&&var| domains.contains(var, value(var))) {
            // An interval is often a time or a cost, which may well come down.
            plan.push(if domains.has_bits(var) { var.equal(value(var)) } else { var.at_most(value(var)) });
        }
        plan
    }
}
