//! `circuit`: a permutation without subtours, strongly connected, with a count of the nodes on the tour.

use sacre_model::{Constraint, Expr, NumberedList};
use sacre_propagation::Atom;
use sacre_propagation::propagators::counting::{Shifted, Window};

use super::all_different;
use crate::build::Builder;
use crate::build::linear::without_repeats;
use crate::build::logic::all_of;
use crate::build::logic::count_atoms;
use crate::flat::Global;
use crate::flatten::conditions::confine_to_positions;
use crate::flatten::evaluated::by_definition;
use crate::flatten::expressions::{var, vars};
use crate::limits::graph_fits;

pub fn circuit(builder: &mut Builder, list: &NumberedList, size: Option<&Expr>) {
    builder.inexact();
    let (successors, start) = (vars(builder, &list.list), list.start);
    let successors = without_repeats(builder, successors);
    let nodes = successors.len();
    if !successors.iter().all(|&var| confine_to_positions(builder, var, start, nodes)) {
        return;
    }
    let is_huge = builder.is_huge(successors.iter().copied());
    if !is_huge && !successors.iter().all(|&var| builder.require_bits(var)) {
        return by_definition(builder, &Constraint::Circuit { list: list.clone(), size: size.cloned() });
    }
    let terms: Vec<Shifted> = successors.iter().map(|&var| Shifted { var, offset: -start }).collect();
    all_different::on_terms(builder, &terms, &[]);
    let on_tour: Vec<Atom> = successors.iter().zip(start..).map(|(var, node)| var.not_equal(node)).collect();
    builder.clause(&on_tour);
    if let Some(size) = size.map(|size| var(builder, size)) {
        builder.clause(&[size.at_least(2)]);
        // On an interval, only bounds can be enforced.
        let by_bounds =
            |atom: &Atom| !all_of(builder, &[atom.var().at_least(atom.value()), atom.var().at_most(atom.value())]);
        let on_tour = if is_huge { on_tour.iter().map(by_bounds).collect() } else { on_tour };
        count_atoms(builder, &on_tour, Window::equal_to(size));
    }
    if is_huge {
        return builder.add_global(Global::OnDemandTour, &[&successors], &[start]);
    }
    builder.add_global(Global::NoSubtour, &[&successors], &[start]);
    if graph_fits(nodes, nodes as u64) {
        builder.add_global(Global::Connected, &[&successors], &[start]);
    }
}
