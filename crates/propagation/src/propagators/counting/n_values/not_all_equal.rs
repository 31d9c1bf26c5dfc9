//! Two or more distinct variables with bits do not all have one value.
//!
//! Arc consistent. A call stops at the second unfixed variable, or at the second value.

use crate::prelude::*;

#[derive(Clone)]
pub struct NotAllEqual {
    pub vars: Vec<Var>,
}

impl Propagator for NotAllEqual {
    fn subscribe(&self, events: &mut Subscriptions) {
        for &var in &self.vars {
            events.on_fixed(var);
        }
    }

    fn propagate(&mut self, domains: &mut Domains) -> Result<(), Conflict> {
        let (mut common, mut open) = (None, None);
        for &var in &self.vars {
            match domains.fixed_value(var) {
                None if open.replace(var).is_some() => return Ok(()),
                Some(value) if *common.get_or_insert(value) != value => {
                    domains.retire();
                    return Ok(());
                }
                _ => {}
            }
        }
        domains.retire();
        domains.remove(open.unwrap_or(self.vars[0]), common.expect("at most one variable is unfixed"))
    }

    fn consistency(&self) -> Consistency {
        Consistency::Arc
    }

    fn explain(&mut self, removal: Atom, _past: &Past, reason: &mut Reason) -> bool {
        reason.extend(self.vars.iter().filter(|&&var| var != removal.var()).map(|var| var.equal(removal.value())));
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
            let vars = case.vars(3, 0..=2);
            case.post(NotAllEqual { vars: vars.clone() });
            move |values| vars.iter().any(|&var| values[var] != values[vars[0]])
        });
    }
}
