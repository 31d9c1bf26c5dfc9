//! Variables with bits take at least so many distinct values, the excepted ones apart.
//!
//! A fixed variable that repeats a value or has an excepted one is wasted, and each of the others gives at most one
//! value. When no more can be wasted, the rest must take new values. O(variables * words).

use super::super::support::{ValueGraph, Window};
use crate::prelude::*;

#[derive(Clone)]
pub struct AtLeastValues {
    graph: ValueGraph,
    excepted: Vec<u64>,
    window: Window,
    /// Scratch: the columns that are excepted or taken, the first taker of each, and why variables are wasted.
    spent: Vec<u64>,
    takers: Vec<Atom>,
    waste: Vec<Atom>,
}

impl AtLeastValues {
    /// The terms have no offsets.
    pub fn new(graph: ValueGraph, except: &[Value], window: Window) -> Self {
        let (excepted, takers) = (graph.mask(except), vec![Atom::TRUE; graph.values.len()]);
        Self { spent: excepted.clone(), excepted, window, takers, waste: Vec::new(), graph }
    }
}

impl Propagator for AtLeastValues {
    fn subscribe(&self, events: &mut Subscriptions) {
        events.on_min(self.window.var);
        for term in &self.graph.terms {
            events.on_fixed(term.var);
        }
    }

    fn propagate(&mut self, domains: &mut Domains) -> Result<(), Conflict> {
        self.spent.copy_from_slice(&self.excepted);
        self.waste.clear();
        let mut most = self.graph.terms.len() as Value;
        for term in &self.graph.terms {
            let Some(value) = domains.fixed_value(term.var) else { continue };
            let column = self.graph.column(value).expect("a value has a column");
            if bits::get(&self.spent, column) {
                most -= 1;
                self.waste.extend([term.var.equal(value), self.takers[column]]);
            } else {
                bits::set(&mut self.spent, column);
                self.takers[column] = term.var.equal(value);
            }
        }
        domains.deduce(!self.window.demands(most + 1), |_, reason| reason.extend(&self.waste))?;
        if self.window.least(domains) < most {
            return Ok(());
        }
        for term in 0..self.graph.terms.len() {
            let var = self.graph.terms[term].var;
            if domains.is_fixed(var) {
                continue;
            }
            self.graph.load(term, self.graph.width, domains);
            for column in
                bits::ones(self.graph.row(term, self.graph.width)).filter(|&column| bits::get(&self.spent, column))
            {
                domains.deduce(var.not_equal(self.graph.values[column]), |_, reason| {
                    reason.extend(&self.waste);
                    reason.extend([self.window.demands(most), self.takers[column]]);
                })?;
            }
        }
        Ok(())
    }

    fn consistency(&self) -> Consistency {
        Consistency::Partial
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
        check_cases(Consistency::Partial, |case| {
            let (mut vars, least, except) = (case.vars(4, 0..=3), case.var(1..=5), vec![0; case.pick([0, 1])]);
            vars.push(case.pick([vars[0], least]));
            let window = Window { var: least, low: 0, high: Window::FAR };
            case.post(AtLeastValues::new(ValueGraph::of(&vars, case.network.domains()), &except, window));
            move |values| {
                let taken = values.of(&vars);
                (0..=5).filter(|value| taken.contains(value) && !except.contains(value)).count() as Value
                    >= values[least]
            }
        });
    }
}
