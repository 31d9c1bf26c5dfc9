//! Why an atom is true, why the last conflict arose, and which constraint is to blame.

use crate::domains::Failure;
use crate::{Atom, Cause, Network, Past, Position, Reason, Relation, Var};

impl Network {
    /// Makes propagators that explain at the time of a deduction do so. Without it, their reasons are whole scopes.
    pub fn set_explaining(&mut self, explaining: bool) {
        self.domains.explaining = explaining;
    }

    /// Pushes true atoms that the constraints forbid together. Call it before any other explanation of a state.
    pub fn explain_conflict(&mut self, reason: &mut Reason) {
        self.domains.index_history();
        if let Some(premises) = self.creep.explain_opposed_sums(&self.domains, &self.differences, &mut self.agenda) {
            return reason.extend(premises);
        }
        let now = self.domains.now();
        match self.domains.failure {
            Failure::Denied(request, cause) => {
                let weakens = request.is_bound() && matches!(cause, Cause::Pushed(_) | Cause::Propagator { .. });
                let signed = request.signed_var();
                let atom = if weakens { signed.at_least(self.domains.upper(signed) + 1) } else { request };
                self.explain_cause(cause, atom, Some(request), now, reason);
                reason.push(!atom);
            }
            Failure::Wipeout(var, cause) => {
                let mut next = Some(self.domains.min(var));
                while let Some(value) = next {
                    self.explain_cause(cause, var.not_equal(value), None, now, reason);
                    let one_reason_serves_all = matches!(cause, Cause::Stored { .. } | Cause::Scope { .. });
                    next = self.domains.next_value(var, value + 1).filter(|_| !one_reason_serves_all);
                }
                self.domains.describe(var, reason);
            }
            Failure::Unexplained => {}
        }
    }

    /// How far `atom` is from what the event at `position` asked for: 0 if it was asked for, more if it follows
    /// through the domain. A reason holds earlier atoms, or atoms of the same event that are less far.
    #[inline]
    pub fn derivation_depth(&self, atom: Atom, position: Position) -> u8 {
        let request = self.domains.event(position.index()).request;
        if request.asks_for(atom) {
            0
        } else if atom.relation() == Relation::Equal {
            2
        } else {
            1
        }
    }

    /// Pushes the reason for `atom`, which became true at `position`. False if it was decided or imposed.
    ///
    /// On an interval variable, `atom` must be a bound.
    pub fn explain(&mut self, atom: Atom, position: Position, reason: &mut Reason) -> bool {
        let event = *self.domains.event(position.index());
        let (var, request) = (atom.var(), event.request);
        if self.derivation_depth(atom, position) == 0 {
            return self.explain_cause(event.cause, atom, request.atom(), position, reason);
        }
        let signed = atom.signed_var();
        match (atom.relation(), request.relation()) {
            (Relation::Equal, _) => reason.extend([var.at_least(atom.value()), var.at_most(atom.value())]),
            _ if !self.domains.has_bits(var) => {
                if request.relation() == Relation::NotEqual {
                    reason.push(signed.at_least(event.old[signed.side()]));
                }
                let asked = request.atom().expect("only a variable with bits loses several values");
                return self.explain_cause(event.cause, asked, Some(asked), position, reason);
            }
            (_, Relation::Equal) => reason.extend(request.atom()),
            (Relation::NotEqual, Relation::AtLeast) => reason.push(var.at_least(atom.value() + 1)),
            (Relation::NotEqual, _) => reason.push(var.at_most(atom.value() - 1)),
            _ => {
                let from = request.bound().map_or(event.old[signed.side()], Atom::threshold);
                let to = atom.threshold() - 1;
                let (low, high) = if signed.side() == 0 { (from, to) } else { (-to, -from) };
                let holes = self.domains.lost_between(var, low, high);
                reason.extend(holes.map(|index| var.not_equal(self.domains.layout(var).value(index))));
                reason.push(signed.at_least(from));
            }
        }
        true
    }

    fn explain_cause(
        &mut self,
        cause: Cause,
        atom: Atom,
        request: Option<Atom>,
        position: Position,
        reason: &mut Reason,
    ) -> bool {
        let hint = if let Cause::Propagator { hint, .. } = cause { hint } else { 0 };
        let past = Past { domains: &self.domains, position, hint };
        match cause {
            Cause::Decision | Cause::Imposed => return false,
            Cause::Concluded => {
                let level = if position < self.domains.now() { self.domains.level_at(position) } else { self.level() };
                reason.extend((1..=level).flat_map(|level| self.domains.decisions_of(level)));
            }
            Cause::Clause(clause) => {
                let others = self.clauses.atoms(clause).filter(|&literal| Some(literal) != request);
                reason.extend(others.map(|literal| !literal));
            }
            Cause::Pushed(edge) => self.differences.explain_push(edge, atom, reason),
            Cause::Refuted(edge) => self.differences.explain_refutation(edge, &past, reason),
            Cause::Matrix(arc) => self.binary.matrices[arc as usize].explain(atom, &past, reason),
            Cause::Apart(arc) => self.binary.aparts[arc as usize].explain(atom, reason),
            Cause::Cycle { start } => reason.extend(self.domains.stored_reason(start)),
            Cause::Stored { id, start } => {
                reason.extend(self.domains.stored_reason(start));
                reason.extend(self.agenda.propagators[id as usize].condition());
            }
            Cause::Propagator { id, .. } | Cause::Scope { id } => {
                let (propagator, scope) = (&mut self.agenda.propagators[id as usize], &self.agenda.scopes[id as usize]);
                if matches!(cause, Cause::Scope { .. }) || !propagator.explain(atom, &past, reason) {
                    scope.iter().for_each(|&var| past.describe(var, reason));
                }
                self.domains.add_work(scope.len());
            }
        }
        true
    }

    /// The cause of the last conflict, unless that was at the root.
    pub fn culprit(&self) -> Option<Cause> {
        match self.domains.failure {
            Failure::Denied(_, cause) | Failure::Wipeout(_, cause) => Some(cause),
            Failure::Unexplained => None,
        }
    }

    /// Notes that a cause took part in a conflict, which keeps a learned clause from being forgotten.
    #[inline]
    pub fn mark_used(&mut self, cause: Cause) {
        if let Cause::Clause(clause) = cause {
            self.clauses.mark_used(clause, self.domains.level());
        }
    }

    /// Pushes the variables of the constraint behind a cause.
    pub fn scope_of(&self, cause: Cause, scope: &mut Vec<Var>) {
        match cause {
            Cause::Decision | Cause::Concluded | Cause::Imposed => {}
            Cause::Clause(clause) => scope.extend(self.clauses.atoms(clause).map(Atom::var)),
            Cause::Pushed(edge) | Cause::Refuted(edge) => scope.extend(self.differences.scope(edge)),
            Cause::Cycle { start } => scope.extend(self.domains.stored_reason(start).map(Atom::var)),
            Cause::Matrix(arc) => {
                scope.extend([self.binary.matrices[arc as usize].source, self.binary.matrices[arc as usize].target]);
            }
            Cause::Apart(arc) => {
                scope.extend([self.binary.aparts[arc as usize].source, self.binary.aparts[arc as usize].target]);
            }
            Cause::Propagator { id, .. } | Cause::Stored { id, .. } | Cause::Scope { id } => {
                scope.extend(&self.agenda.scopes[id as usize]);
            }
        }
    }

    /// Shows the variables of each constraint, learned clauses apart.
    pub fn visit_scopes(&self, mut visit: impl FnMut(&[Var])) {
        let mut scope = Vec::new();
        for clause in self.clauses.permanent() {
            scope.clear();
            scope.extend(clause.map(|literal| literal.var()));
            visit(&scope);
        }
        let matrices = self.binary.matrices.iter().map(|arc| [arc.source, arc.target]);
        let aparts = self.binary.aparts.iter().map(|arc| [arc.source, arc.target]);
        matrices.chain(aparts).filter(|[source, target]| source < target).for_each(|pair| visit(&pair));
        self.differences.scopes().for_each(|scope| visit(&scope));
        self.agenda.scopes.iter().for_each(|scope| visit(scope));
    }

    /// For each variable, the number of constraints on it.
    pub fn degrees(&self) -> Vec<u32> {
        let mut degrees = vec![0; self.domains.var_count()];
        let clauses = self.clauses.permanent().flatten().map(|literal| literal.var());
        let matrices = self.binary.matrices.iter().map(|arc| arc.source);
        let aparts = self.binary.aparts.iter().map(|arc| arc.source);
        let others = self.agenda.scopes.iter().flatten().copied().chain(self.differences.scopes().flatten());
        clauses.chain(matrices).chain(aparts).chain(others).for_each(|var| degrees[var.index()] += 1);
        degrees
    }
}
