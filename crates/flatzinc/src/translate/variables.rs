//! The variables of a model, with one root for those that must be equal, and the values that each root may take.

use sacre_compile::Bounds;
use sacre_compile::flat::intersection;
use sacre_model::{Comparison, IntSet};

use crate::call::{Call, Claim, Test, Truth};
use crate::model::Model;
use crate::term::Term;

/// A domain that reaches this, or its negation, has no bound on that side. No integer of a file does.
pub const UNBOUNDED: i64 = i64::MAX;

#[derive(Clone)]
pub struct Variables {
    roots: Vec<usize>,
    /// These two are kept up for roots only.
    domains: Vec<IntSet>,
    shown: Vec<bool>,
    merges: bool,
}

fn find(parents: &mut [usize], mut var: usize) -> usize {
    while parents[var] != var {
        parents[var] = parents[parents[var]];
        var = parents[var];
    }
    var
}

/// The sides of an equality that always holds, such as that of `bool2int`.
fn equality(call: &Call) -> Option<(Term, Term)> {
    match call {
        Call { claim: Claim::Test(Test::Compare(Comparison::Eq, left, right)), truth: Truth::Always, .. } => {
            Some((*left, *right))
        }
        _ => None,
    }
}

impl Variables {
    /// With `merges`, equalities go into the roots and the domains.
    pub fn new(model: &Model, merges: bool) -> Self {
        let equalities = || model.calls.iter().filter(|_| merges).filter_map(equality);
        let mut parents: Vec<usize> = (0..model.variables.len()).collect();
        for (left, right) in equalities().filter_map(|(left, right)| left.var().zip(right.var())) {
            let (left, right) = (find(&mut parents, left), find(&mut parents, right));
            parents[left.max(right)] = left.min(right);
        }
        let roots: Vec<usize> = (0..parents.len()).map(|var| find(&mut parents, var)).collect();
        let unbounded = IntSet::from(-UNBOUNDED..=UNBOUNDED);
        let domains = model.variables.iter().map(|variable| variable.domain.as_ref().unwrap_or(&unbounded).clone());
        let mut variables = Self { domains: domains.collect(), shown: vec![false; roots.len()], roots, merges };
        for var in 0..parents.len() {
            variables.restrict(var, &variables.domains[var].clone());
        }
        for sides in equalities() {
            if let (Term::Var(var), Term::Int(value)) | (Term::Int(value), Term::Var(var)) = sides {
                variables.restrict(var, &(value..=value).into());
            }
        }
        for var in model.outputs.iter().flat_map(|output| output.terms.iter()).filter_map(|term| term.var()) {
            variables.shown[variables.roots[var]] = true;
        }
        variables
    }

    /// Whether the roots and the domains say all that the call does.
    pub fn absorbs(&self, call: &Call) -> bool {
        self.merges && equality(call).is_some_and(|(left, right)| left.var().or(right.var()).is_some())
    }

    pub fn count(&self) -> usize {
        self.roots.len()
    }

    pub fn root(&self, var: usize) -> usize {
        self.roots[var]
    }

    pub fn root_of(&self, term: Term) -> Option<usize> {
        term.var().map(|var| self.roots[var])
    }

    pub fn is_shown(&self, var: usize) -> bool {
        self.shown[self.roots[var]]
    }

    pub fn domain(&self, var: usize) -> &IntSet {
        &self.domains[self.roots[var]]
    }

    pub fn restrict(&mut self, var: usize, allowed: &IntSet) {
        if self.domain(var) != allowed {
            self.domains[self.roots[var]] = intersection(self.domain(var), allowed);
        }
    }

    /// The least and the greatest value, or 0 for both if there is none.
    pub fn ends(&self, var: usize) -> (i64, i64) {
        self.domain(var).min().zip(self.domain(var).max()).unwrap_or_default()
    }

    /// A side with no bound is saturated.
    pub fn bounds(&self, term: Term) -> Bounds {
        let widened = |end: i64| if end.abs() == UNBOUNDED { i128::MAX * i128::from(end.signum()) } else { end.into() };
        let (low, high) = match term {
            Term::Int(value) => (value, value),
            Term::Var(var) => self.ends(var),
        };
        Bounds(widened(low), widened(high))
    }

    /// Whether it has values beyond the 32 bits of a declared variable.
    pub fn is_wide(&self, var: usize) -> bool {
        let (low, high) = self.ends(var);
        i32::try_from(low).is_err() || i32::try_from(high).is_err()
    }
}
