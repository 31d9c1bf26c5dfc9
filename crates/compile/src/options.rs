//! What the three stages are asked for.

use sacre_model::VarId;
use sacre_propagation::Stop;
use sacre_propagation::classic::{Ac, Checks};

#[derive(Clone, Debug, Default)]
pub struct CompileOptions {
    /// Aim at arc consistency on each constraint as written, and at nothing more: merge and add no constraint.
    /// The objective is left out.
    pub exact: bool,
    /// For each constraint of the instance, a variable that must be positive for it to be enforced.
    /// A constraint without one, or beyond the end of this list, always is.
    pub conditions: Vec<Option<VarId>>,
    /// Only one solution is wanted, or one of the best, and nothing will be asked of the network but a lower cost.
    /// Presolve may then lose solutions, and leave auxiliary variables open in those that it keeps.
    pub may_lose_solutions: bool,
    /// The algorithm for predicates and tables, and where it counts its constraint checks.
    pub ac: Ac,
    pub checks: Checks,
    /// Once this is requested, compiling ends early and its result must not be used.
    pub stop: Stop,
}

impl CompileOptions {
    pub(crate) fn condition_of(&self, constraint: usize) -> Option<VarId> {
        self.conditions.get(constraint).copied().flatten()
    }
}
