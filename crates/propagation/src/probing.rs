//! What singleton consistency needs to know about a network, beyond deciding and backtracking.

use crate::{Atom, Cause, Conflict, Network, Position, Rule, SignedVar, Value, Var};

/// Rough sizes of the parts of a network that a copy does not share, in bytes.
const VAR_BYTES: usize = 400;
const ARC_BYTES: usize = 64;
const PROPAGATOR_BYTES: usize = 256;
const SCOPE_ENTRY_BYTES: usize = 64;
const LITERAL_BYTES: usize = 16;

impl Network {
    pub fn learned_clauses(&self) -> impl Iterator<Item = impl Iterator<Item = Atom>> {
        self.clauses.learned_clauses()
    }

    /// Starts a propagation, knowing that binary arcs have nothing to conclude from the changes before `settled`.
    pub fn skip_binary_arcs_until(&mut self, settled: Position) -> Result<(), Conflict> {
        let outcome = (self.next_event..settled.index()).try_for_each(|_| self.dispatch_next_event().map(drop));
        self.domains.cause = Cause::Imposed;
        outcome
    }

    /// Tells whether every constraint on a variable is a matrix or an `apart`. Learned clauses are not counted.
    pub fn has_only_binary_arcs(&self) -> impl Fn(Var) -> bool + '_ {
        let no_clauses = self.clauses.permanent().next().is_none();
        move |var| no_clauses && !self.agenda.listens_to(var) && !self.differences.touch(var)
    }

    /// Whether nothing but clauses can prune after a change of `var`. The network has been propagated.
    pub fn is_only_in_clauses(&self, var: Var) -> bool {
        !self.agenda.listens_to(var) && !self.differences.touch(var) && !self.binary.touch(var)
    }

    /// The scope of each propagator, with its rules if it has any.
    pub fn propagator_rules(&self) -> impl Iterator<Item = (&[Var], Option<Vec<Rule<'_>>>)> {
        let propagators = self.agenda.scopes.iter().zip(&self.agenda.propagators);
        propagators.map(|(scope, propagator)| (&**scope, propagator.rules(&self.domains)))
    }

    /// The clauses that were not learned.
    pub fn permanent_clauses(&self) -> impl Iterator<Item = impl ExactSizeIterator<Item = Atom> + Clone> {
        self.clauses.permanent()
    }

    /// `condition => before + gap <= after`, for both edges of each difference constraint.
    pub fn difference_edges(&self) -> impl Iterator<Item = (Atom, SignedVar, Value, SignedVar)> + '_ {
        self.differences.edges()
    }

    /// An estimate of the memory that a clone takes.
    pub fn bytes_of_copy(&self) -> u64 {
        let domains = &self.domains;
        let propagators = self.agenda.scopes.iter().map(|scope| PROPAGATOR_BYTES + scope.len() * SCOPE_ENTRY_BYTES);
        let arcs = self.matrix_arcs().len() + self.apart_arcs().len() + 3 * self.differences.scopes().count();
        let literals = self.clauses.permanent().map(|clause| clause.len()).sum::<usize>() + self.learned().1;
        let values = 4 * domains.slot_count() + 16 * domains.all_words().len();
        let total = VAR_BYTES * domains.var_count() + ARC_BYTES * arcs + LITERAL_BYTES * literals;
        (total + values + propagators.sum::<usize>()) as u64
    }
}
