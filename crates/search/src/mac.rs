//! MAC with binary branching: decide an atom, and if that fails, enforce its negation.
//!
//! At a restart, each negation on the branch becomes a nogood with the decisions above it
//! (Lecoutre, Sais, Tabary and Vidal, 2007).

use sacre_propagation::{Atom, Conflict};
use sacre_sac::Maintainer;

use crate::state::{Pause, State};

/// Longer nogoods from restarts hardly ever prune, and their total size is quadratic in the depth.
const LONGEST_NOGOOD: usize = 100;
/// Ticks for the bookkeeping of one node.
const NODE_WORK: usize = 20;

#[derive(Default)]
pub struct Mac {
    /// One for each level.
    decisions: Vec<Atom>,
    /// Each refuted decision, with the number of decisions above it.
    refuted: Vec<(Atom, usize)>,
    maintainer: Option<Maintainer>,
}

impl Mac {
    pub fn new(maintainer: Option<Maintainer>) -> Self {
        Self { maintainer, ..Self::default() }
    }

    pub fn search(&mut self, state: &mut State, until_work: u64) -> Pause {
        while state.work() < until_work && !state.network.stop.is_requested() {
            let State { network, brancher, .. } = state;
            let Some(decision) = brancher.planned_decision(network).or_else(|| brancher.free_decision(network)) else {
                return Pause::Solution;
            };
            if self.descend(decision, state).is_err() {
                if self.refute_down_to(self.decisions.len(), state).is_err() {
                    return Pause::Refuted;
                }
                if state.conflicts_left == 0 {
                    return Pause::Cutoff;
                }
            }
        }
        Pause::OutOfWork
    }

    pub fn descend(&mut self, decision: Atom, state: &mut State) -> Result<(), Conflict> {
        state.stats.decisions += 1;
        self.decisions.push(decision);
        state.network.open_level();
        let outcome = self.enforce(decision, state);
        state.brancher.weights.note_trial(decision.var(), outcome.is_err());
        outcome
    }

    /// Refutes the decision of level `depth`, and earlier ones for as long as that fails.
    pub fn refute_down_to(&mut self, depth: usize, state: &mut State) -> Result<(), Conflict> {
        self.decisions.truncate(depth);
        while let Some(decision) = self.decisions.pop() {
            let level = self.decisions.len();
            while self.refuted.pop_if(|(_, above)| *above > level).is_some() {}
            self.refuted.push((decision, level));
            state.brancher.blame(decision.var());
            state.network.backtrack_to(level);
            if self.enforce(!decision, state).is_ok() {
                return Ok(());
            }
        }
        Err(Conflict)
    }

    fn enforce(&mut self, atom: Atom, state: &mut State) -> Result<(), Conflict> {
        state.network.domains_mut().add_work(NODE_WORK);
        let mut outcome = state.network.assume(atom);
        if let (Ok(()), Some(maintainer)) = (outcome, &mut self.maintainer) {
            outcome = maintainer.enforce(&mut state.network, &state.brancher.primary, &mut ());
        }
        if outcome.is_err() {
            state.count_conflict();
            state.brancher.weights.note_conflict(&state.network);
        }
        outcome
    }

    /// Returns to the root, and gives `record` the nogoods of the branch.
    pub fn restart(&mut self, state: &mut State, mut record: impl FnMut(&mut State, &[Atom])) {
        state.network.backtrack_to(0);
        for &(atom, above) in self.refuted.iter().filter(|(_, above)| (1..LONGEST_NOGOOD).contains(above)) {
            record(state, &[&self.decisions[..above], &[atom]].concat());
        }
        self.decisions.clear();
        self.refuted.clear();
    }
}
