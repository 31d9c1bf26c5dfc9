//! The constraint network: posting constraints, deciding, and backtracking.
//!
//! No change is propagated until the next [`Network::propagate_until`], which also reports a change that failed.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use sacre_sets::IntSet;

use crate::agenda::{Agenda, Posted};
use crate::binary::{ApartArc, Binary, MatrixArc};
use crate::chronology::Chronology;
use crate::clauses::Clauses;
use crate::creep::CreepWatch;
use crate::differences::Differences;
use crate::{Atom, Cause, Domains, Guide, KnownSolution, Matrix, Propagator, Relation, SignedVar, Value, Var};

/// A flag that asks everything which holds a clone of it to end soon.
#[derive(Clone, Debug, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    pub fn request(&self) {
        self.0.store(true, Ordering::SeqCst);
    }

    #[inline]
    pub fn is_requested(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

#[derive(Clone)]
pub struct Network {
    pub(crate) domains: Domains,
    pub(crate) clauses: Clauses,
    pub(crate) differences: Differences,
    pub(crate) binary: Binary,
    pub(crate) agenda: Agenda,
    pub(crate) creep: CreepWatch,
    chronology: Chronology,
    /// The first event that has not been dispatched.
    pub(crate) next_event: usize,
    pub(crate) refuted: bool,
    /// Whether a change above the root has failed since the last backtrack.
    pub(crate) has_failed: bool,
    pub(crate) is_interrupted: bool,
    /// Tests set this, to catch the first deduction that excludes it.
    pub known_solution: Option<Arc<KnownSolution>>,
    /// Once this is requested, a long propagation is interrupted.
    pub stop: Stop,
}

impl Default for Network {
    fn default() -> Self {
        Self::new()
    }
}

impl Network {
    pub fn new() -> Self {
        Self {
            domains: Domains::new(),
            clauses: Clauses::default(),
            differences: Differences::default(),
            binary: Binary::default(),
            agenda: Agenda::default(),
            creep: CreepWatch::default(),
            chronology: Chronology::default(),
            next_event: 1,
            refuted: false,
            has_failed: false,
            is_interrupted: false,
            known_solution: None,
            stop: Stop::default(),
        }
    }

    #[inline(always)]
    pub fn domains(&self) -> &Domains {
        &self.domains
    }

    /// For making cells and bits, and for changes on the current level that are [`Cause::Imposed`].
    #[inline(always)]
    pub fn domains_mut(&mut self) -> &mut Domains {
        &mut self.domains
    }

    /// An empty domain refutes the network.
    pub fn add_var(&mut self, values: &IntSet) -> Var {
        if values.is_empty() {
            self.refuted = true;
            return self.domains.add(&IntSet::from(0..=0));
        }
        let var = self.domains.add(values);
        if !self.domains.has_bits(var) {
            for pair in values.ranges().windows(2) {
                self.add_clause(&[var.at_most(pair[0].1), var.at_least(pair[1].0)]);
            }
        }
        var
    }

    /// Constraints are added at the root, and take effect at the next [`Network::propagate_until`].
    pub fn post(&mut self, propagator: impl Propagator + 'static) {
        self.post_boxed(Box::new(propagator));
    }

    pub fn post_boxed(&mut self, propagator: Box<dyn Propagator>) {
        debug_assert_eq!(self.level(), 0);
        self.agenda.add(Posted::Constraint(propagator), &self.domains);
    }

    /// Posts the network's one guide.
    pub fn post_guide(&mut self, guide: Box<dyn Guide>) {
        debug_assert_eq!(self.level(), 0);
        self.agenda.add(Posted::Guide(guide), &self.domains);
    }

    /// The guide, if there is one, with the domains.
    #[inline]
    pub fn guide(&mut self) -> Option<(&mut dyn Guide, &Domains)> {
        Some((self.agenda.guide()?, &self.domains))
    }

    /// Has these starts of tasks, with any given before, decided from the earliest on.
    pub fn decide_chronologically(&mut self, starts: impl IntoIterator<Item = SignedVar>) {
        starts.into_iter().for_each(|start| self.chronology.add(start));
    }

    /// The variable to decide in place of the open one that search has chosen: usually that one.
    #[inline]
    pub fn next_to_decide(&mut self, chosen: Var) -> Var {
        self.chronology.next(chosen, &mut self.domains)
    }

    /// A decision to make before one on the open variable `var`, so that huge constraints narrow it first.
    #[inline]
    pub fn advice(&mut self, var: Var) -> Option<Atom> {
        self.agenda.advice(var, &mut self.domains)
    }

    /// A relation between two distinct variables with bits, indexed as in their layouts.
    pub fn add_matrix(&mut self, first: Var, second: Var, matrix: Arc<Matrix>) {
        self.binary.add_matrix(first, second, matrix);
    }

    /// `second - first` lies outside `low..=high`. Unless that is a single value, both variables need bits.
    pub fn add_apart(&mut self, first: Var, second: Var, low: Value, high: Value) {
        self.binary.add_apart(first, second, low, high);
    }

    /// `condition => before + gap <= after`, where the condition is a bound and the variables differ.
    pub fn add_difference(&mut self, condition: Atom, before: SignedVar, gap: Value, after: SignedVar) {
        self.differences.add(condition, before, gap, after);
    }

    /// Some literal holds.
    pub fn add_clause(&mut self, literals: &[Atom]) {
        self.add_root_clause(literals.iter().copied(), None);
    }

    /// Not all the atoms hold. The constraints must imply this, as it may be forgotten.
    pub fn add_nogood(&mut self, atoms: &[Atom]) {
        self.add_root_clause(atoms.iter().map(|&atom| !atom), Some(atoms.len() as u32));
    }

    fn add_root_clause(&mut self, literals: impl Iterator<Item = Atom>, glue: Option<u32>) {
        debug_assert_eq!(self.level(), 0);
        let mut open = Vec::new();
        for literal in literals {
            let (var, value) = (literal.var(), literal.value());
            match literal.relation() {
                _ if self.domains.is_true(literal) => return,
                _ if literal.is_bound() || self.domains.has_bits(var) => open.push(self.domains.canonical(literal)),
                Relation::Equal => {
                    let both = self.add_var(&IntSet::from(0..=1)).at_least(1);
                    self.add_clause(&[!both, var.at_least(value)]);
                    self.add_clause(&[!both, var.at_most(value)]);
                    self.add_clause(&[both, var.not_equal(value)]);
                    open.push(both);
                }
                _ => open.extend([var.at_most(value - 1), var.at_least(value + 1)]),
            }
        }
        self.check_clause(&open);
        open.retain(|&literal| !self.domains.is_false(literal));
        open.sort_unstable_by_key(|literal| (literal.key(), literal.threshold()));
        open.dedup_by(|next, kept| next == kept || (next.is_bound() && next.key() == kept.key()));
        match open[..] {
            [] => self.refuted = true,
            [only] => self.refuted |= self.domains.enforce(only).is_err(),
            _ => drop(self.clauses.attach(&open, glue, &self.domains)),
        }
    }

    /// Adds a clause from conflict analysis, and enforces its first literal. The others are false, the second last.
    pub fn learn(&mut self, literals: &[Atom], glue: u32) {
        if self.level() == 0 {
            return self.add_root_clause(literals.iter().copied(), Some(glue));
        }
        self.check_clause(literals);
        let clause = self.clauses.attach(literals, Some(glue), &self.domains);
        self.clauses.forget_subsumed(clause);
        self.enforce_as(Cause::Clause(clause), literals[0]);
    }

    fn check_clause(&self, literals: &[Atom]) {
        if let Some(known) = &self.known_solution {
            known.check_clause(literals);
        }
    }

    /// The number of learned clauses, and of their literals.
    pub fn learned(&self) -> (usize, usize) {
        self.clauses.learned()
    }

    /// Forgets the less useful learned clauses, at the root fixpoint.
    pub fn reduce_learned(&mut self) {
        assert!(self.level() == 0 && !self.refuted && self.next_event == self.domains.now().index());
        self.clauses.reduce();
    }

    /// Each difference, as it was given to [`Network::add_difference`].
    pub fn differences(&self) -> impl Iterator<Item = (Atom, SignedVar, Value, SignedVar)> + '_ {
        self.differences.edges().step_by(2)
    }

    pub fn matrix_arcs(&self) -> &[MatrixArc] {
        &self.binary.matrices
    }

    pub fn apart_arcs(&self) -> &[ApartArc] {
        &self.binary.aparts
    }

    #[inline(always)]
    pub fn level(&self) -> usize {
        self.domains.level()
    }

    /// Whether a conflict arose at the root.
    pub fn is_refuted(&self) -> bool {
        self.refuted
    }

    /// Opens a level. The network must be at its fixpoint.
    pub fn open_level(&mut self) {
        debug_assert!(self.next_event == self.domains.now().index() && !self.is_interrupted);
        self.domains.open_level();
    }

    /// Opens a level, and enforces `atom` as its decision.
    pub fn branch(&mut self, atom: Atom) {
        self.open_level();
        self.add_decision(atom);
    }

    /// Enforces a decision of the current level. A level may have several, which precede its other changes.
    pub fn add_decision(&mut self, atom: Atom) {
        self.enforce_as(Cause::Decision, atom);
    }

    /// Enforces an atom that search has proved under the current decisions. At the root, that is for good.
    pub fn conclude(&mut self, atom: Atom) {
        if self.level() == 0 { self.add_clause(&[atom]) } else { self.enforce_as(Cause::Concluded, atom) }
    }

    fn enforce_as(&mut self, cause: Cause, atom: Atom) {
        self.domains.cause = cause;
        self.has_failed = self.has_failed || self.domains.enforce(atom).is_err();
        self.domains.cause = Cause::Imposed;
    }

    /// Undoes every level above `level`, and abandons their propagation if it was interrupted.
    pub fn backtrack_to(&mut self, level: usize) {
        if level < self.level() {
            self.domains.undo_to(level);
            self.agenda.backtrack_to(level);
            self.binary.clear_queue();
            self.next_event = self.domains.now().index();
            self.clauses.undo_from(self.next_event);
            (self.has_failed, self.is_interrupted) = (false, false);
        }
    }
}
