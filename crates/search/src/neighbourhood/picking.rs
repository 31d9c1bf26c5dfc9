//! Which variables a neighbourhood sets free.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_pcg::Pcg64Mcg;
use sacre_propagation::{Cost, Domains, SignedVar, Value, Var};

use super::graph::ConstraintGraph;
use super::value_of;

const MOST_STRETCHES: i32 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Scattered,
    /// A few stretches of variables that were declared together: rows of an array.
    Stretches,
    /// Variables with nearby values: a window of time.
    Window,
    /// Variables that share one of a few values: the items of some bins.
    Classes,
    /// Variables that constraints join.
    Connected,
    /// Those around a term of the cost that is far from its best.
    Costly,
    /// The same, and the term must improve.
    Demanding,
    /// Those on which the relaxation and the best solution disagree, and scattered ones.
    Disputed,
}

impl Kind {
    /// The kinds that need no constraint graph.
    pub const BLIND: [Self; 4] = [Self::Scattered, Self::Stretches, Self::Window, Self::Classes];

    /// Puts the variables to set free first, around `centre` if there is one. Returns the ticks spent in the graph.
    pub fn arrange(
        self,
        vars: &mut [Var],
        best: &[Value],
        centre: Option<Var>,
        graph: Option<&ConstraintGraph>,
        rng: &mut Pcg64Mcg,
    ) -> usize {
        let value = |var: Var| best[var.index()];
        vars.shuffle(rng);
        let centre = centre.unwrap_or(vars[0]);
        match (self, graph) {
            (Self::Stretches, _) => {
                let centres = vars[..vars.len().min(rng.random_range(1..=MOST_STRETCHES) as usize)].to_vec();
                vars.sort_by_cached_key(|var| centres.iter().map(|centre| centre.index().abs_diff(var.index())).min())
            }
            (Self::Window, _) => vars.sort_by_cached_key(|&var| value(var).abs_diff(value(centre))),
            (Self::Classes, _) => {
                let salt = rng.random::<u64>() | 1;
                vars.sort_by_cached_key(|&var| {
                    (value(var) as u64 ^ salt).wrapping_mul(salt).rotate_left(32).wrapping_mul(salt)
                })
            }
            (Self::Scattered | Self::Disputed, _) | (_, None) => {}
            (Self::Connected | Self::Costly | Self::Demanding, Some(graph)) => {
                let (distances, work) = graph.distances_from(centre, rng);
                vars.sort_by_cached_key(|var| distances[var.index()]);
                return work;
            }
        }
        0
    }
}

/// A term, drawn by how much of the cost it could still save.
pub fn costly_term(cost: &Cost, best: &[Value], root: &Domains, rng: &mut Pcg64Mcg) -> Option<SignedVar> {
    let excess =
        |&(weight, term): &(Value, SignedVar)| weight as f64 * (value_of(term, best) - root.lower(term)).max(0) as f64;
    cost.terms.choose_weighted(rng, excess).ok().map(|&(_, term)| term)
}
