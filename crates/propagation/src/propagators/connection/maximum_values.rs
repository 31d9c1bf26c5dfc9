//! The holes of `result = max(terms)`, on distinct variables with bits that are all signed alike.
//!
//! Arc consistent together with `term <= result` for each term. The result keeps the values of the terms. The term
//! that shares the highest value with it must equal it wherever it exceeds what the others share. Linear in words.

use super::element_values::shared_word;
use crate::prelude::*;

#[derive(Clone)]
pub struct MaximumValues {
    terms: Vec<SignedVar>,
    result: SignedVar,
    kept: Vec<u64>,
}

impl MaximumValues {
    pub fn new(terms: Vec<SignedVar>, result: SignedVar) -> Self {
        Self { terms, result, kept: Vec::new() }
    }

    fn signed(&self, value: Value) -> Value {
        if self.result.side() == 0 { value } else { -value }
    }

    /// Adds the values that a term shares with the result to `kept`, and returns the highest.
    fn share(&mut self, term: Var, domains: &Domains) -> Option<Value> {
        let (result, mut highest) = (self.result.var(), None);
        for word in 0..self.kept.len() {
            let shared = shared_word(term, result, word, domains);
            self.kept[word] |= shared;
            if shared != 0 {
                let bit = if self.result.side() == 0 { shared.ilog2() } else { shared.trailing_zeros() };
                highest = highest.max(Some(self.signed(domains.layout(result).value(word * 64 + bit as usize))));
            }
        }
        highest
    }
}

impl Propagator for MaximumValues {
    fn subscribe(&self, events: &mut Subscriptions) {
        for signed in self.terms.iter().chain([&self.result]) {
            events.on_change(signed.var());
        }
    }

    fn propagate(&mut self, domains: &mut Domains) -> Result<(), Conflict> {
        let result = self.result.var();
        self.kept.clear();
        self.kept.resize(domains.words(result).len(), 0);
        domains.add_work(self.kept.len() * self.terms.len());
        let (mut leader, mut highest, mut second) = (Var::ZERO, None, None);
        for place in 0..self.terms.len() {
            let term = self.terms[place].var();
            let shared = self.share(term, domains);
            second = second.max(shared.min(highest));
            if shared > highest {
                (leader, highest) = (term, shared);
            }
        }
        domains.keep(result, &self.kept)?;
        self.kept.clear();
        self.kept.extend_from_slice(domains.words(leader));
        for index in bits::ones(domains.words(leader)) {
            let value = domains.layout(leader).value(index);
            if Some(self.signed(value)) > second && !domains.contains(result, value) {
                bits::clear(&mut self.kept, index);
            }
        }
        domains.keep(leader, &self.kept)
    }

    fn consistency(&self) -> Consistency {
        Consistency::Arc
    }

    /// A value of the result goes when no term has it. The rarer removals from a term are left to the scope.
    fn explain(&mut self, atom: Atom, _past: &Past, reason: &mut Reason) -> bool {
        let on_result = atom.var() == self.result.var();
        if on_result {
            reason.extend(self.terms.iter().map(|term| term.var().not_equal(atom.value())));
        }
        on_result
    }

    fn priority(&self) -> Priority {
        Priority::Medium
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::check_cases;

    #[test]
    fn agrees_with_its_definition() {
        check_cases(Consistency::Arc, |case| {
            let (vars, sign) = (case.vars(4, -2..=3), case.pick([1, -1]));
            let signed: Vec<_> = vars.iter().map(|var| if sign > 0 { var.plus() } else { var.minus() }).collect();
            signed[1..].iter().for_each(|&term| case.network.add_difference(Atom::TRUE, term, 0, signed[0]));
            case.post(MaximumValues::new(signed[1..].to_vec(), signed[0]));
            move |values| vars[1..].iter().map(|&var| sign * values[var]).max() == Some(sign * values[vars[0]])
        });
    }
}
