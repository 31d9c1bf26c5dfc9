//! The table from primitives to propagators.

use sacre_propagation::propagators::arithmetic::{Equal, Linear, LinearNotEqual};
use sacre_propagation::propagators::counting::FractionalKnapsack;
use sacre_propagation::propagators::tables::{Function, Regular};
use sacre_propagation::{Atom, Network, Problem, Propagation, SignedVar, Value, Var};

use super::evaluated::{self, Memberships};
use super::poster::Poster;
use super::tables::Tables;
use super::{counting, scheduling};
use crate::flat::{Flat, FlatConstraint, Form, Primitive, Source};
use crate::options::CompileOptions;

const SETTLING_WORK: u64 = 1 << 26;

/// The network is not yet propagated, unless it breaks symmetries: what that removes is counted apart.
pub fn post(flat: Flat, options: &CompileOptions) -> Problem {
    let Flat {
        variables,
        mut constraints,
        cost,
        declared,
        arrays,
        branching,
        mut dropped_values,
        refuted_by,
        is_inexact,
        ..
    } = flat;
    let mut poster = Poster::new(&variables, options);
    drop(variables);
    if refuted_by.is_some() {
        poster.clause(&[]);
    }
    let visits = super::timetable::visits(&constraints);
    let resources = constraints.iter().filter_map(scheduling::resource_of).collect();
    let breakers = Vec::from_iter(constraints.extract_if(.., |constraint| constraint.source == Source::Symmetry));
    post_all(&mut poster, constraints);
    if let Some(before) = (!breakers.is_empty()).then(|| values_left(&mut poster.network, &declared)).flatten() {
        post_all(&mut poster, breakers);
        dropped_values += values_left(&mut poster.network, &declared).map_or(0, |after| before - after);
    }
    Problem {
        network: poster.network,
        declared,
        arrays,
        branching,
        resources,
        visits,
        cost,
        dropped_values,
        exact: !is_inexact,
    }
}

/// After arc consistency, unless that fails or takes long.
fn values_left(network: &mut Network, vars: &[Var]) -> Option<u64> {
    let is_settled = network.propagate_until(network.domains().work() + SETTLING_WORK) == Propagation::Fixpoint;
    is_settled.then(|| vars.iter().map(|&var| network.domains().size(var)).sum())
}

fn post_all(poster: &mut Poster, constraints: Vec<FlatConstraint>) {
    let (mut tables, mut memberships) = Default::default();
    for FlatConstraint { primitive, enforcement, .. } in constraints {
        if poster.network.is_refuted() || poster.options.stop.is_requested() {
            break;
        }
        poster.condition = enforcement.filter(|&atom| !poster.domains().is_true(atom)).unwrap_or(Atom::TRUE);
        if !poster.network.domains().is_false(poster.condition) {
            post_primitive(poster, primitive, &mut tables, &mut memberships);
        }
    }
}

fn post_primitive(poster: &mut Poster, primitive: Primitive, tables: &mut Tables, memberships: &mut Memberships) {
    match primitive {
        Primitive::Clause(literals) => poster.clause(&literals),
        Primitive::Difference { before, gap, after } => difference(poster, before, gap, after),
        Primitive::Inequality(form) => inequality(poster, &form.weighted(), -form.constant),
        Primitive::Disequality(form) => disequality(poster, form),
        Primitive::Equal { x, offset, y } => equal(poster, x, offset, y),
        Primitive::Equivalence { truth, x, offset, y } => {
            poster.post_with(|domains| Equal::new(truth, !truth, x, offset, y, domains));
        }
        Primitive::Apart { x, y, low, high } => apart(poster, x, y, low, high),
        Primitive::Relation { x, y, matrix } => tables.relation(poster, x, y, matrix),
        Primitive::Function { argument, result, mapping } => {
            poster.post_with(|domains| Function::new(argument, result, mapping, domains));
        }
        Primitive::Table { vars, tuples, supports } => tables.table(poster, &vars, tuples, supports),
        Primitive::Regular { vars, automaton } => poster.post(Regular::new(&vars, automaton)),
        Primitive::Evaluated { scope, constraint } => evaluated::by_definition(poster, scope.into(), constraint),
        Primitive::Classic { scope, constraint } => evaluated::classic(poster, &scope, constraint, memberships),
        Primitive::AllDifferent { terms, except } => counting::all_different(poster, &terms, &except),
        Primitive::Count { atoms, window } => counting::count(poster, &atoms, window),
        Primitive::Cardinality { .. } | Primitive::BinPacking { .. } => counting::loads(poster, &primitive),
        Primitive::DistinctValues(distinct) => counting::distinct_values(poster, &distinct),
        Primitive::Knapsack { items, capacity, target } => {
            let bound = FractionalKnapsack::new(items.into(), capacity, target, poster.domains());
            bound.into_iter().for_each(|bound| poster.post(bound));
        }
        Primitive::Disjunctive(tasks) => scheduling::disjunctive(poster, &tasks),
        Primitive::Boxes { boxes, zero_ignored } => scheduling::boxes(poster, &boxes, zero_ignored),
        Primitive::Cumulative { tasks, limit } => scheduling::cumulative(poster, tasks.into(), limit),
        Primitive::Energy { tasks, limit } => scheduling::energy(poster, &tasks, limit),
        Primitive::Sequence { tasks, precedes } => scheduling::sequence(poster, &tasks, &precedes),
        Primitive::Global(global, arguments) => {
            let propagator = global.propagator(&arguments, poster.network.domains_mut(), poster.options.exact);
            poster.post_boxed(propagator);
        }
    }
}

fn difference(poster: &mut Poster, before: SignedVar, gap: Value, after: SignedVar) {
    if poster.condition.is_bound() {
        poster.network.add_difference(poster.condition, before, gap, after);
    } else {
        inequality(poster, &[(1, before), (1, -after)], -gap);
    }
}

fn inequality(poster: &mut Poster, terms: &[(Value, SignedVar)], limit: Value) {
    let linear = Linear::new(poster.condition, terms, limit, poster.domains());
    poster.network.post(linear);
}

fn disequality(poster: &mut Poster, Form { terms, constant }: Form) {
    let has_interval = terms.iter().any(|term| !poster.domains().has_bits(term.1));
    poster.network.post(LinearNotEqual { condition: poster.condition, terms, forbidden: -constant, has_interval });
}

fn equal(poster: &mut Poster, x: Var, offset: Value, y: Var) {
    if [x, y].contains(&poster.condition.var()) {
        poster.post_with(|domains| Equal::new(Atom::TRUE, Atom::FALSE, x, offset, y, domains));
    } else {
        let equal = Equal::new(poster.condition, Atom::FALSE, x, offset, y, poster.domains());
        poster.network.post(equal);
    }
}

fn apart(poster: &mut Poster, x: Var, y: Var, low: Value, high: Value) {
    if !poster.is_conditional() {
        poster.network.add_apart(x, y, low, high);
    } else if low == high {
        disequality(poster, Form::from(y).plus(-1, x).shifted(-low));
    } else {
        // A Boolean for each order, of which one holds exactly when the condition does.
        let orders = [(x, high + 1, y), (y, 1 - low, x)].map(|(before, gap, after)| {
            let order = poster.network.add_var(&(0..=1).into()).at_least(1);
            poster.network.add_difference(order, before.plus(), gap, after.plus());
            poster.network.add_clause(&[!order, poster.condition]);
            order
        });
        poster.clause(&orders);
    }
}
