//! Searching the whole space, by MAC or by conflict learning. It is the one role that always has a share.

use crate::engine::{Engine, EngineKind};
use crate::role::{Role, Situation};
use crate::state::State;
use crate::tactics::Scope;

/// The glue at which learning deserves as much work as MAC when its clauses span every level, and the limits of its
/// share. Fitted to which of the two closes the league's files sooner.
const EVEN_GLUE: f64 = 8.0;
const LEAST_LEARNING_SHARE: f64 = 0.4;
const GREATEST_LEARNING_SHARE: f64 = 3.0;
/// MAC's orderings have little to go on among Booleans, so there the learner gains up to this many times its share.
/// Not once there is a solution, when the other roles learn too.
const BOOLEAN_BOOST: f64 = 8.0;

pub struct Prover(pub EngineKind);

impl Role for Prover {
    const NAME: &str = "prover";
    const PROVES: bool = true;

    fn engine(&self) -> EngineKind {
        self.0
    }

    /// A clause that spans few levels, or few of those that were open, will prune elsewhere. One that spans nearly
    /// all says no more than backtracking does.
    fn share(&self, situation: &Situation) -> f64 {
        let Engine::Learner(learner) = situation.engine else { return 1.0 };
        let (glue, depth) = (learner.glue.value.max(1.0), learner.depth.value.max(1.0));
        let boost = if situation.has_solution { 1.0 } else { 1.0 + BOOLEAN_BOOST * learner.booleans.value.powi(2) };
        let merit = (EVEN_GLUE / glue * (depth / glue).sqrt()).powi(2);
        (boost * merit.min(GREATEST_LEARNING_SHARE)).max(LEAST_LEARNING_SHARE)
    }

    fn next_scope(&mut self, _: &State, _: bool) -> Scope<'_> {
        Scope::Whole
    }
}
