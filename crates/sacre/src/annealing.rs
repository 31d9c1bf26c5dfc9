//! Simulated annealing beside the exact search: when it starts, and how much of the thread it gets.

use sacre_local::Annealer;
use sacre_model::{Goal, Instance, IntSet};
use sacre_propagation::{Domains, Var};
use sacre_search::LocalSearch;

/// Its first turns pay for building its graph, so that an easy instance never waits for that: this many ticks, and
/// more for each variable and constraint.
const SETUP_WORK: u64 = 1 << 21;
const SETUP_WORK_PER_PART: u64 = 200;
/// Its share of the thread, where MAC has 1: at first, and after a long time without a solution of its own.
const FIRST_SHARE: f64 = 0.6;
const LEAST_SHARE: f64 = 0.08;
/// Its share is halfway down after this many fruitless ticks.
const PATIENCE: f64 = 1e8;
/// The annealer's own ticks take half as long as those of the engine.
const STEPS_PER_TICK: u64 = 2;

enum Stage {
    Waiting { domains: Vec<IntSet>, owed: u64 },
    Running(Box<Annealer>),
    Unsuited,
}

pub(crate) struct Annealing<'a> {
    instance: &'a Instance,
    seed: u64,
    stage: Stage,
    /// The ticks spent in all, and until its last solution.
    spent: u64,
    fruitful: u64,
}

impl<'a> Annealing<'a> {
    pub fn new(instance: &'a Instance, seed: u64) -> Self {
        Self { instance, seed, stage: Stage::Unsuited, spent: 0, fruitful: 0 }
    }

    /// The annealer minimises, in 64 bits.
    fn cost_of(&self, objective: i128) -> Option<i64> {
        (if self.instance.objective.as_ref()?.goal == Goal::Minimize { objective } else { -objective }).try_into().ok()
    }
}

impl LocalSearch for Annealing<'_> {
    fn see_root(&mut self, root: &Domains, declared: &[Var]) {
        let within_root = |(&var, domain): (&Var, &IntSet)| match root.size(var) {
            size if size == domain.len() => domain.clone(),
            _ if root.has_bits(var) => root.values(var).collect(),
            _ => {
                let clipped = |&(low, high): &(i64, i64)| (low.max(root.min(var)), high.min(root.max(var)));
                IntSet::from_ranges(domain.ranges().iter().map(clipped))
            }
        };
        let domains: Vec<IntSet> = declared.iter().zip(&self.instance.domains).map(within_root).collect();
        let owed = SETUP_WORK + SETUP_WORK_PER_PART * (domains.len() + self.instance.constraints.len()) as u64;
        self.stage = Stage::Waiting { domains, owed };
    }

    fn work(&mut self, ticks: u64, best: Option<(&[i64], i128)>) -> Option<Vec<i64>> {
        let best = best.and_then(|(assignment, objective)| Some((assignment, self.cost_of(objective)?)));
        match &mut self.stage {
            Stage::Waiting { owed, .. } if *owed > ticks => *owed -= ticks,
            Stage::Waiting { domains, .. } => {
                let annealer = Annealer::new(self.instance, std::mem::take(domains), self.seed);
                self.stage = annealer.map_or(Stage::Unsuited, |annealer| Stage::Running(annealer.into()));
            }
            Stage::Running(annealer) => {
                if let Some((best, cost)) = best {
                    annealer.adopt(best, cost);
                }
                self.spent += ticks;
                let found = annealer.run(STEPS_PER_TICK * ticks)?;
                if annealer.ignores_orders() && self.instance.check(&found).is_err() {
                    return None;
                }
                self.fruitful = self.spent;
                return Some(found);
            }
            Stage::Unsuited => {}
        }
        None
    }

    fn share(&self) -> f64 {
        let idleness = (self.spent - self.fruitful) as f64 / (PATIENCE + self.fruitful as f64);
        if matches!(self.stage, Stage::Unsuited) {
            0.0
        } else {
            LEAST_SHARE + (FIRST_SHARE - LEAST_SHARE) / (1.0 + idleness)
        }
    }
}
