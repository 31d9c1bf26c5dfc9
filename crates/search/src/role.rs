//! What sets one searcher apart from another. Each role is one type in [`crate::roles`], with all of its behaviour.

use sacre_propagation::{Domains, Network};

use crate::engine::{Engine, EngineKind};
use crate::state::State;
use crate::tactics::Scope;

/// What a role may base its share on.
pub struct Situation<'a> {
    pub engine: &'a Engine,
    pub has_solution: bool,
    /// The ticks of all the workers of its thread.
    pub thread_work: u64,
}

pub trait Role: Send {
    const NAME: &str;
    /// Whether it branches by the script, and so goes first: a warm start must not come late.
    const FOLLOWS_SCRIPT: bool = false;
    /// Whether all of its runs search the whole space.
    const PROVES: bool = false;
    /// Whether a run goes on when another worker has found a solution. A slow dive would otherwise never end.
    const FINISHES_RUNS: bool = false;

    fn engine(&self) -> EngineKind;

    /// How much of the thread it deserves now, where MAC has 1.
    fn share(&self, situation: &Situation) -> f64;

    /// Where the next run searches. The network is at its root fixpoint.
    fn next_scope(&mut self, state: &State, has_solution: bool) -> Scope<'_>;

    /// Learns from the run that has just ended.
    fn review_run(&mut self, _improved: bool, _plan_broken: bool) {}

    /// Until it is, its turns go to [`Role::prepare`].
    fn is_ready(&self) -> bool {
        true
    }

    /// Works for about `ticks`, at the root fixpoint.
    fn prepare(&mut self, _network: &mut Network, _ticks: u64) {}

    /// Sees the root after each exchange with the board.
    fn see_root(&mut self, _root: &Domains) {}

    /// Learns from a turn that met this many conflicts.
    fn review_turn(&mut self, _conflicts: u64, _network: &mut Network) {}
}
