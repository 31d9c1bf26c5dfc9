//! What the search works on: the instance as written, or an equivalent one that suits it better.

use std::borrow::Cow;

use sacre_model::{Instance, VarId};
use sacre_search::{LocalSearch, Script, Verdict};

use crate::annealing::Annealing;

pub(crate) trait Formulation: Sync {
    /// The instance to compile, with the same variables each time. It may leave out what is worse than `best`.
    fn instance(&self, best: Option<i128>) -> Cow<'_, Instance>;

    /// An assignment of [`Formulation::instance`] as one of the written instance, unless it is plainly no solution.
    fn as_written<'a>(&self, assignment: &'a [i64]) -> Option<Cow<'a, [i64]>>;

    /// What the problem as written says of an assignment of its own.
    fn judge(&self, instance: &Instance, written: &[i64]) -> Verdict {
        judge(instance, written)
    }

    /// Its assignments are those of [`Formulation::instance`].
    fn local_search(&self, seed: u64) -> Box<dyn LocalSearch + '_>;

    /// No solution has a better objective value than this.
    fn bound(&self) -> Option<i128> {
        None
    }

    /// Whether the values of interval variables are worth deciding while a Boolean is open.
    fn splits_intervals(&self) -> bool {
        true
    }

    /// For each constraint of [`Formulation::instance`], a variable that must be positive for it to be enforced.
    fn conditions(&self) -> &[Option<VarId>] {
        &[]
    }

    /// Whether presolve may drop solutions of [`Formulation::instance`], as long as a best one is left.
    fn may_lose_solutions(&self) -> bool {
        false
    }

    /// What the model says of how to search it.
    fn script(&self) -> Script {
        Script::default()
    }
}

/// What the instance as written says of an assignment.
pub(crate) fn judge(instance: &Instance, assignment: &[i64]) -> Verdict {
    let objective = || instance.objective.as_ref().and_then(|objective| objective.value(assignment));
    instance.check(assignment).map_or(Verdict::Violated, |()| Verdict::Solution { objective: objective() })
}

pub(crate) struct AsWritten<'a>(pub &'a Instance);

impl Formulation for AsWritten<'_> {
    fn instance(&self, _: Option<i128>) -> Cow<'_, Instance> {
        Cow::Borrowed(self.0)
    }

    fn as_written<'a>(&self, assignment: &'a [i64]) -> Option<Cow<'a, [i64]>> {
        Some(assignment.into())
    }

    fn local_search(&self, seed: u64) -> Box<dyn LocalSearch + '_> {
        Box::new(Annealing::new(self.0, seed))
    }

    fn may_lose_solutions(&self) -> bool {
        true
    }
}
