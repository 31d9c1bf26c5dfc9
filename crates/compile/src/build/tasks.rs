//! Tasks: their bounds, the resources that they share, and Booleans that keep two of them apart.

use sacre_model::{Expr, Operator};
use sacre_propagation::propagators::scheduling::{Shifted, Task};
use sacre_propagation::{Atom, Value, Var};

use super::builder::Builder;
use super::linear::{imply_nonpositive, is_nonpositive};
use super::logic::equals;
use crate::flat::{Form, Primitive, Variables};

/// A larger resource gets no Booleans for its pairs: each moved bound would visit too many of them.
pub const MOST_PAIRED_TASKS: usize = 128;
/// Nor does any but a tiny one, once the model has this many pairs. Each takes about 600 bytes.
const MOST_PAIRS: usize = 400_000;
const ALWAYS_PAIRED_TASKS: usize = 8;

pub fn least(variables: &Variables, term: Shifted) -> Value {
    variables.lower(term.signed) + term.offset
}

pub fn most(variables: &Variables, term: Shifted) -> Value {
    variables.upper(term.signed) + term.offset
}

pub fn surely_runs(variables: &Variables, task: &Task) -> bool {
    least(variables, task.length) > 0
}

/// `left - right`.
pub fn gap(left: Shifted, right: Shifted) -> Form {
    let term = |term: Shifted| (term.signed.sign(), term.var());
    Form { terms: vec![term(left), term(-right)], constant: left.offset - right.offset }
}

pub fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |first| (first + 1..count).map(move |second| (first, second)))
}

/// Whether each pair of `count` tasks may have Booleans of its own. If so, they are counted as spent.
pub fn afford_pairs(builder: &mut Builder, count: usize) -> bool {
    let total = builder.pairs + count * count.saturating_sub(1) / 2;
    let affordable = count <= ALWAYS_PAIRED_TASKS || (count <= MOST_PAIRED_TASKS && total <= MOST_PAIRS);
    if affordable {
        builder.pairs = total;
    }
    affordable
}

/// The tasks that can use the resource at all. `None` if they fit even all together.
pub fn competing(variables: &Variables, mut tasks: Vec<Task>, limit: Shifted) -> Option<Vec<Task>> {
    tasks.retain(|task| most(variables, task.length) > 0 && task.height != Shifted::constant(0));
    let load: Value = tasks.iter().map(|task| most(variables, task.height).max(0)).sum();
    (load > least(variables, limit)).then_some(tasks)
}

/// One box ends before the other starts, in some dimension.
pub fn keep_apart(builder: &mut Builder, first: &[Task], second: &[Task], zero_ignored: bool) {
    let ways = first.iter().zip(second).flat_map(|(one, other)| [(one.end, other.start), (other.end, one.start)]);
    if ways.clone().any(|(end, start)| most(builder.variables(), end) <= least(builder.variables(), start)) {
        return;
    }
    let mut literals: Vec<Atom> = ways.map(|(end, start)| is_nonpositive(builder, gap(end, start))).collect();
    literals.iter().for_each(|&way| builder.branch_on(way));
    for Task { length, .. } in first.iter().chain(second).filter(|_| zero_ignored) {
        literals.push(equals(builder, length.var(), [-length.offset, length.offset][length.signed.side()]));
    }
    builder.clause(&literals);
}

/// Keeps two tasks of positive length apart. Returns the bound that holds when `first` comes first.
pub fn order(builder: &mut Builder, first: Task, second: Task) -> Atom {
    let key = |one: Task, other: Task| [one.start, one.end, other.start, other.end];
    let known = |key| builder.shared.orders.get(&key).copied();
    if let Some(order) = known(key(first, second)).or_else(|| known(key(second, first)).map(|order| !order)) {
        return order;
    }
    let (variables, overrun) = (builder.variables(), gap(first.end, second.start));
    let may_precede = |one: Task, other: Task| least(variables, one.end) <= most(variables, other.start);
    let order = match (may_precede(first, second), may_precede(second, first)) {
        (true, true) => builder.new_literal(Expr::op(Operator::Le, [overrun.to_expr(), 0.into()])),
        (ahead, _) => Atom::from_bool(ahead),
    };
    builder.branch_on(order);
    imply_nonpositive(builder, order, overrun);
    imply_nonpositive(builder, !order, gap(second.end, first.start));
    builder.shared.orders.insert(key(first, second), order);
    order
}

/// The arc consistent primitive that keeps two tasks apart, if they have fixed positive lengths and starts with bits.
pub fn starts_apart(variables: &Variables, first: Task, second: Task) -> Option<Primitive> {
    let is_plain = |task: Task| {
        let has_plain_start = task.start.var() != Var::ZERO && task.start.signed.side() == 0;
        has_plain_start && task.length.is_constant() && task.length.offset > 0 && variables.has_bits(task.start.var())
    };
    let (x, y) = (first.start.var(), second.start.var());
    let (low, high) = (first.start.offset - second.end.offset + 1, first.end.offset - second.start.offset - 1);
    (is_plain(first) && is_plain(second) && x != y).then_some(Primitive::Apart { x, y, low, high })
}
