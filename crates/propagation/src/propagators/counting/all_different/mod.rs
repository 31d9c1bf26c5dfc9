//! Pairwise different terms: a cheap propagator that is always posted, two stronger filters, and the form on lists.

mod assigned;
mod hall_intervals;
mod hall_sets;
mod lists;
mod matching;

pub use assigned::AllDifferent;
pub use hall_intervals::HallIntervals;
pub use hall_sets::HallSets;
pub use lists::DifferentLists;

#[cfg(test)]
mod tests {
    use super::super::{Effort, Shifted, ValueGraph};
    use super::*;
    use crate::prelude::*;
    use crate::testing::{Case, Values, check_cases};

    fn differ(terms: &[Shifted], except: &[Value], values: &Values) -> bool {
        let taken: Vec<_> = terms.iter().map(|term| values[term.var] + term.offset).collect();
        (0..taken.len()).all(|at| except.contains(&taken[at]) || !taken[..at].contains(&taken[at]))
    }

    fn shifted(case: &mut Case, count: usize, draw: impl Fn(&mut Case) -> Var) -> Vec<Shifted> {
        (0..count).map(|_| Shifted { var: draw(case), offset: case.pick([0, 0, 0, 1, -1]) }).collect()
    }

    #[test]
    fn assigned_values_are_removed_from_any_kind_of_variable() {
        check_cases(Consistency::Partial, |case| {
            let (terms, except) = (shifted(case, 4, Case::any_var), vec![0; case.pick([0, 1])]);
            let propagator = AllDifferent::new(&terms, &except, case.network.domains_mut());
            case.post(propagator);
            move |values| differ(&terms, &except, values)
        });
    }

    #[test]
    fn a_sparse_constraint_finds_the_terms_that_have_a_value() {
        check_cases(Consistency::Partial, |case| {
            let terms: Vec<_> = (0..8).map(|place| Shifted { var: case.var(0..=2), offset: 2 * place }).collect();
            let propagator = AllDifferent::new(&terms, &[], case.network.domains_mut());
            case.post(propagator);
            move |values| differ(&terms, &[], values)
        });
    }

    #[test]
    fn hall_sets_give_arc_consistency() {
        check_cases(Consistency::Arc, |case| {
            let spread = case.network.add_var(&[-70, 0, 1, 3, 66].into_iter().collect());
            let mut terms = shifted(case, 4, |case| case.var(0..=3));
            terms.push(spread.into());
            if case.chance(0.05) {
                terms[0].var = case.long_var();
            }
            let except = vec![2; case.pick([0, 0, 1])];
            let domains = case.network.domains_mut();
            let graph = ValueGraph::new(&terms, &Shifted::union(&terms, domains), domains);
            let hall_sets = HallSets::new(graph, &except, Effort::Always, domains);
            let assigned = AllDifferent::new(&terms, &except, domains);
            case.network.post(assigned);
            case.post(hall_sets);
            move |values| differ(&terms, &except, values)
        });
    }

    #[test]
    fn hall_intervals_give_bounds_consistency() {
        check_cases(Consistency::Bounds, |case| {
            let terms =
                shifted(case, 5, |case| if case.chance(0.5) { case.interval_var(0..=3) } else { case.var(0..=4) });
            case.post(HallIntervals::new(&terms, Effort::Always));
            move |values| differ(&terms, &[], values)
        });
    }
}
