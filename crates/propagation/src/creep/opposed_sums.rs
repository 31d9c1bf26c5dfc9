//! Sums of three or more wide variables can contradict each other and yet move no bound twice. A conflict between them
//! would be explained by bounds, and so be met again for each value. Adding them up explains it without those.

use crate::agenda::Agenda;
use crate::differences::Differences;
use crate::domains::Failure;
use crate::{Cause, Dependence, Domains, Past, Reason, SignedVar, Value, Var};

use super::inequality::{counted, merge};
use super::system::dependence_at;

/// A cycle of fewer wide variables creeps, and is found by that.
const FEWEST_WIDE: usize = 3;
/// At most this many constraints are added up.
const MOST_STEPS: usize = 16;
/// Larger numbers end the attempt, so that none overflows.
const LARGEST: i128 = 1 << 62;

/// `constant + sum of coefficient * variable <= 0`.
struct Sum {
    terms: Vec<(Var, i128)>,
    constant: i128,
}

impl Sum {
    /// `None` if the dependence has several cases. Its premises are pushed.
    fn of(moved: SignedVar, dependence: Dependence, reason: &mut Reason) -> Option<Self> {
        let [case] = &dependence.cases[..] else { return None };
        reason.extend(&dependence.premises);
        let terms = case.terms.iter().copied().chain([(case.weight, -moved)]);
        let mut terms =
            terms.map(|(factor, signed)| (signed.var(), i128::from(signed.sign()) * i128::from(factor))).collect();
        merge(&mut terms);
        Self { terms, constant: case.constant.into() }.if_small()
    }

    fn least(&self, domains: &Domains) -> i128 {
        let least = |&term: &(Var, i128)| term.1.abs() * i128::from(domains.lower(counted(term)));
        self.constant + self.terms.iter().map(least).sum::<i128>()
    }

    fn if_small(self) -> Option<Self> {
        self.terms.iter().map(|term| term.1).chain([self.constant]).all(|number| number.abs() < LARGEST).then_some(self)
    }

    /// Adds a multiple of `other` that cancels one term.
    fn cancelling(self, (var, own): (Var, i128), other: Self) -> Option<Self> {
        let &(_, opposite) = other.terms.iter().find(|term| term.0 == var && term.1 * own < 0)?;
        let parts = [(opposite.abs(), self), (own.abs(), other)];
        let scaled =
            |(factor, sum): &(i128, Self)| sum.terms.iter().map(|term| (term.0, factor * term.1)).collect::<Vec<_>>();
        let mut terms = parts.iter().flat_map(scaled).collect();
        merge(&mut terms);
        Self { terms, constant: parts.iter().map(|(factor, sum)| factor * sum.constant).sum() }.if_small()
    }
}

/// The constraints, and the width from which a variable is too wide to leave in a reason.
pub struct Canceller<'a> {
    pub least_width: Value,
    pub differences: &'a Differences,
    pub agenda: &'a mut Agenda,
}

impl Canceller<'_> {
    fn is_wide(&self, var: Var, domains: &Domains) -> bool {
        !domains.has_bits(var) && -domains.root_lower(var.minus()) - domains.root_lower(var.plus()) >= self.least_width
    }

    /// A reason for the last conflict in which no wide variable of the failed sum is left, if there is one.
    pub fn explain_conflict(&mut self, domains: &Domains) -> Option<Reason> {
        let Failure::Denied(request, Cause::Propagator { id, hint }) = domains.failure else { return None };
        let mut wide = self.agenda.scopes[id as usize].iter().filter(|&&var| self.is_wide(var, domains));
        if !request.is_bound() || wide.nth(FEWEST_WIDE - 1).is_none() {
            return None;
        }
        let (past, mut reason) = (Past { domains, position: domains.now(), hint }, Reason::new());
        let failed = self.agenda.propagators[id as usize].dependence(request, &past)?;
        self.cancel(Sum::of(request.signed_var(), failed, &mut reason)?, reason, domains)
    }

    /// The same for resting terms that are too large by `excess` even at their bounds.
    pub fn explain_excess(&mut self, terms: &[(Var, i128)], excess: i128, domains: &Domains) -> Option<Reason> {
        let mut sum = Sum { terms: terms.to_vec(), constant: 0 }.if_small()?;
        sum.constant = excess - sum.least(domains);
        self.cancel(sum.if_small()?, Reason::new(), domains)
    }

    /// Follows the trail backwards, and adds to a violated sum the constraints that moved its wide variables.
    fn cancel(&mut self, mut sum: Sum, mut reason: Reason, domains: &Domains) -> Option<Reason> {
        let mut before = domains.now();
        for _ in 0..MOST_STEPS {
            let last_move = |&term: &_| Some((domains.moves_of(counted(term)).find(|&moved| moved < before)?, term));
            let (position, term) =
                sum.terms.iter().filter(|term| self.is_wide(term.0, domains)).filter_map(last_move).max()?;
            before = position;
            let Some(dependence) = dependence_at(position, domains, self.differences, self.agenda) else { continue };
            sum = sum.cancelling(term, Sum::of(counted(term), dependence, &mut reason)?)?;
            if !sum.terms.iter().any(|term| self.is_wide(term.0, domains)) {
                reason.extend(sum.terms.iter().map(|&term| counted(term).at_least(domains.lower(counted(term)))));
                return (sum.least(domains) > 0).then_some(reason);
            }
        }
        None
    }
}
