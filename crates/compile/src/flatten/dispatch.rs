//! Sends each constraint to the function for its form, and covers what those cannot: huge values, and exactness.

use std::borrow::Cow;

use sacre_model::{Comparison, Condition, Constraint, Expr, Operator, weighted};
use sacre_propagation::{Atom, Var};

use super::classic::keep_as_written;
use super::connection::{channel, element, extremum, matrix, order};
use super::counting::{all_different, bin_packing, cardinality, circuit, count, knapsack, lists, n_values};
use super::diagram::as_diagram;
use super::evaluated::by_definition;
use super::expressions::{var, vars};
use super::predicates::{is_test, require, require_defined};
use super::rename::occurrences;
use super::{regular, scheduling};
use crate::build::linear::{imply_nonpositive, imply_nonzero, imply_zero};
use crate::build::tables::table;
use crate::build::tabulate::{evaluate_predicate, tabulate_within};
use crate::build::{Builder, measure};
use crate::flat::{Form, var_of};
use crate::limits::EXACT_SPACE;

/// A predicate whose parts fall short of arc consistency also gets a table, up to this many assignments.
const COMPLETED_SPACE: u64 = 1 << 12;

fn flatten_global(builder: &mut Builder, constraint: &Constraint) {
    use Constraint::*;
    match constraint {
        Intension(_) | Sum { .. } => unreachable!("these are predicates"),
        Extension { list, tuples, supports } => {
            let vars = vars(builder, list);
            if !(*supports && as_diagram(builder, &vars, tuples)) {
                table(builder, &vars, tuples, *supports);
            }
        }
        Regular { list, automaton } => {
            let vars = vars(builder, list);
            regular::regular(builder, &vars, automaton);
        }
        AllDifferent { list, except } => all_different::on_list(builder, list, except),
        AllDifferentMatrix { rows, except } => all_different::on_matrix(builder, rows, except),
        AllDifferentLists { lists, except } => lists::all_different_lists(builder, lists, except),
        Count { list, values, condition } => count::count(builder, list, values, condition),
        NValues { list, except, condition } => n_values::n_values(builder, list, except, condition),
        Cardinality { list, values, occurs, closed } => {
            cardinality::cardinality(builder, list, values, occurs, *closed)
        }
        BinPacking { list, sizes, bins } => bin_packing::bin_packing(builder, list, sizes, bins),
        Knapsack { list, weights, weight, profits, profit } => {
            knapsack::knapsack(builder, list, (weights, weight), (profits, profit));
        }
        Circuit { list, size } => circuit::circuit(builder, list, size.as_ref()),
        AllEqual { list, except } => order::all_equal(builder, list, except),
        Ordered { list, lengths, comparison } => order::ordered(builder, list, lengths, *comparison),
        Lex { lists, comparison, matrix } => order::lex(builder, lists, *comparison, *matrix),
        Precedence { list, values, covered } => order::precedence(builder, list, values, *covered),
        Extremum { extreme, list, condition } => extremum::extremum(builder, *extreme, list, condition),
        ExtremumArg { extreme, list, rank, condition } => extremum::position(builder, *extreme, list, *rank, condition),
        Element { list, index, rank, condition } => element::ranked_element(builder, list, index, *rank, condition),
        ElementMatrix { rows, starts, indexes, condition } => {
            matrix::element(builder, rows, *starts, indexes, condition)
        }
        Member { list, condition, reified_by } => element::member(builder, list, condition, reified_by.as_ref()),
        Channel { first, second } => channel::between_lists(builder, first, second),
        ChannelValue { list, value } => channel::with_value(builder, list, value),
        Instantiation { list, values } => {
            for (entry, &value) in list.iter().zip(values) {
                let var = var(builder, entry);
                builder.confine(var, value, value);
            }
        }
        NoOverlap { .. } | Cumulative { .. } if !scheduling::ends_fit(builder.variables(), constraint) => {
            by_definition(builder, constraint);
        }
        NoOverlap { origins, lengths, zero_ignored } => {
            scheduling::no_overlap(builder, origins, lengths, *zero_ignored)
        }
        Cumulative { origins, lengths, ends, heights, limit, strict } => {
            let tasks = scheduling::tasks(builder, origins, lengths, ends.as_deref(), heights);
            scheduling::cumulative(builder, tasks, limit, *strict);
        }
    }
}

pub fn flatten_constraint(builder: &mut Builder, constraint: &Constraint) {
    if keep_as_written(builder, constraint) || (!builder.options.exact && flatten_plain_sum(builder, constraint)) {
        return;
    }
    let was_inexact = std::mem::take(&mut builder.flat.is_inexact);
    let predicate = as_predicate(constraint);
    let mut fits = true;
    constraint.visit_exprs(&mut |expr| {
        require_defined(builder, expr);
        fits &= predicate.is_some() || measure::fits_var(builder.variables(), expr);
    });
    match &predicate {
        Some(predicate) => require(builder, predicate),
        None if fits => flatten_global(builder, constraint),
        None => by_definition(builder, constraint),
    }
    if builder.options.exact {
        complete_to_arc_consistency(builder, constraint, predicate.as_deref());
    } else if let (Constraint::Intension(_), Some(predicate), true) = (constraint, &predicate, builder.flat.is_inexact)
        && measure::scope(builder.variables(), predicate).len() > 2
    {
        // The parts stay, as they explain bounds better than a table does.
        builder.flat.is_inexact = !tabulate_within(builder, predicate, COMPLETED_SPACE);
    }
    builder.flat.is_inexact |= was_inexact;
}

/// The predicate that a constraint amounts to, if it is one.
fn as_predicate(constraint: &Constraint) -> Option<Cow<'_, Expr>> {
    Some(match constraint {
        Constraint::Intension(expr) if is_test(expr) => Cow::Borrowed(expr),
        Constraint::Intension(expr) => Cow::Owned(Expr::op(Operator::Eq, [expr.clone(), 1.into()])),
        Constraint::Sum { list, coefficients, condition } => {
            let terms = weighted(list, coefficients.as_deref());
            let sum = if terms.is_empty() { 0.into() } else { Expr::op(Operator::Add, terms) };
            Cow::Owned(condition.applied_to(sum))
        }
        _ => return None,
    })
}

/// A short cut for the commonest constraint: a sum of variables, compared with a small constant.
fn flatten_plain_sum(builder: &mut Builder, constraint: &Constraint) -> bool {
    let Constraint::Sum { list, coefficients, condition: Condition::Compare(comparison, Expr::Int(limit)) } =
        constraint
    else {
        return false;
    };
    let mut form = Form { terms: Vec::with_capacity(list.len()), constant: limit.saturating_neg() };
    let mut magnitude = i128::from(*limit).abs();
    for (place, entry) in list.iter().enumerate() {
        let (Expr::Var(id), Expr::Int(factor)) =
            (entry, coefficients.as_ref().map_or(&Expr::Int(1), |all| &all[place]))
        else {
            return false;
        };
        form.terms.push((*factor, var_of(*id)));
        let reach = measure::bounds_of_var(builder.variables(), var_of(*id)).magnitude().max(1);
        magnitude += i128::from(*factor).abs() * reach;
    }
    if magnitude > Form::LIMIT {
        return false;
    }
    match comparison {
        Comparison::Lt => imply_nonpositive(builder, Atom::TRUE, form.shifted(1)),
        Comparison::Le => imply_nonpositive(builder, Atom::TRUE, form),
        Comparison::Ge => imply_nonpositive(builder, Atom::TRUE, form.negated()),
        Comparison::Gt => imply_nonpositive(builder, Atom::TRUE, form.negated().shifted(1)),
        Comparison::Eq => imply_zero(builder, Atom::TRUE, form),
        Comparison::Ne => imply_nonzero(builder, Atom::TRUE, form),
    }
    true
}

/// Adds a table or a search for supports where the primitives give less than arc consistency and the scope is small.
fn complete_to_arc_consistency(builder: &mut Builder, constraint: &Constraint, predicate: Option<&Expr>) {
    if !builder.flat.is_inexact && predicate.is_some() {
        return;
    }
    let mut scope: Vec<Var> = occurrences(constraint).into_iter().map(var_of).collect();
    let occurrences = scope.len();
    scope.dedup();
    let is_plain = |entry: &Expr| entry.operands().is_empty();
    let is_plain_table = matches!(constraint, Constraint::Extension { list, .. } if list.iter().all(is_plain));
    builder.inexact_unless(scope.len() == occurrences || is_plain_table);
    if builder.flat.is_inexact && measure::space(builder.variables(), &scope) <= EXACT_SPACE {
        builder.flat.is_inexact = false;
        match predicate {
            Some(predicate) if tabulate_within(builder, predicate, EXACT_SPACE) => {}
            Some(predicate) => evaluate_predicate(builder, predicate),
            None => by_definition(builder, constraint),
        }
    }
}
