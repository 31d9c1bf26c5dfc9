//! `condition => sum of coefficient * variable != forbidden`, on distinct variables.
//!
//! Arc consistent: while two variables are open, every value has a support.

use crate::prelude::*;

#[derive(Clone)]
pub struct LinearNotEqual {
    pub condition: Atom,
    pub terms: Vec<(Value, Var)>,
    pub forbidden: Value,
    /// Whether some variable is an interval, whose bound may later reach the value to remove.
    pub has_interval: bool,
}

impl Propagator for LinearNotEqual {
    fn subscribe(&self, events: &mut Subscriptions) {
        events.on_true(self.condition);
        for &(_, var) in &self.terms {
            if self.has_interval {
                events.on_change(var)
            } else {
                events.on_fixed(var)
            };
        }
    }

    fn propagate(&mut self, domains: &mut Domains) -> Result<(), Conflict> {
        let (mut rest, mut open) = (self.forbidden, None);
        for &(coefficient, var) in &self.terms {
            match domains.fixed_value(var) {
                Some(value) => rest -= coefficient * value,
                None if open.is_some() => return Ok(()),
                None => open = Some((coefficient, var)),
            }
        }
        match open {
            None if rest == 0 => {
                domains.hint(self.terms.len());
                domains.enforce(!self.condition)
            }
            Some((coefficient, var)) if rest % coefficient == 0 && domains.is_true(self.condition) => {
                domains.remove(var, rest / coefficient)
            }
            _ => Ok(()),
        }
    }

    fn consistency(&self) -> Consistency {
        Consistency::Arc
    }

    fn is_idempotent(&self) -> bool {
        true
    }

    fn explain(&mut self, _atom: Atom, past: &Past, reason: &mut Reason) -> bool {
        reason.extend(self.terms.iter().filter_map(|&(_, var)| Some(var.equal(past.fixed_value(var)?))));
        if past.hint() == 0 {
            reason.push(self.condition);
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::check_cases;

    #[test]
    fn agrees_with_its_definition() {
        check_cases(Consistency::Arc, |case| {
            let condition = case.var(0..=1).at_least(1);
            let terms = [(); 3].map(|()| (case.pick([-2, -1, 1, 1]), case.any_var()));
            let has_interval = terms.iter().any(|&(_, var)| !case.network.domains().has_bits(var));
            let forbidden = case.int(-2..=2);
            case.post(LinearNotEqual { condition, terms: terms.to_vec(), forbidden, has_interval });
            move |values| {
                !values.satisfies(condition)
                    || terms.iter().map(|&(factor, var)| factor * values[var]).sum::<Value>() != forbidden
            }
        });
    }
}
