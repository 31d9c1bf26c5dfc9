//! A time table acts only on tasks that are nearly placed, so on a horizon far longer than the tasks, search would refute
//! one place after the other. The load at the start of each task, over Booleans that say which others run then, lets it
//! refute all places together.

use sacre_model::Operator;
use sacre_propagation::propagators::scheduling::{Shifted, Task};
use sacre_propagation::{Atom, Value};

use super::selection::{Rewrite, rewrite_each};
use crate::build::Builder;
use crate::build::arithmetic::operation;
use crate::build::linear::{add_literal, imply_nonpositive, is_nonpositive};
use crate::build::logic::{all_of, boolean};
use crate::build::tasks::{afford_pairs, gap, least, most};
use crate::flat::Primitive;
use crate::limits::{MOST_ORDERED, WIDE_SIZE};

/// A start is loose if it has room for this many times the lengths of all tasks.
const LEAST_ROOM: Value = 16;

pub fn limit_load_at_starts(builder: &mut Builder) -> usize {
    limit_where_loose(builder, |size, total_length| size > WIDE_SIZE.max((LEAST_ROOM * total_length) as u64))
}

fn limit_where_loose(builder: &mut Builder, is_loose: fn(u64, Value) -> bool) -> usize {
    let pick = |primitive: &Primitive| match primitive {
        Primitive::Cumulative { tasks, limit } if tasks.len() <= MOST_ORDERED => Some((tasks.clone(), *limit)),
        _ => None,
    };
    rewrite_each(builder, pick, |builder, (tasks, limit)| {
        let variables = builder.variables();
        let total_length = tasks.iter().map(|task| most(variables, task.length).max(0)).sum();
        let loose = tasks.iter().filter(|task| is_loose(variables.size(task.start.var()), total_length)).count();
        // Tasks that are all too tall to run together get their orders from another rule.
        let is_machine = tasks.iter().all(|task| 2 * least(variables, task.height) > most(variables, limit));
        if loose < 2 || is_machine || !afford_pairs(builder, tasks.len()) {
            return Rewrite::Nothing;
        }
        tasks.iter().for_each(|task| limit_load_at(builder, task.start, &tasks, limit));
        Rewrite::Added
    })
}

fn limit_load_at(builder: &mut Builder, time: Shifted, tasks: &[Task], limit: Shifted) {
    let mut excess = gap(Shifted::constant(0), limit);
    for Task { start, end, height, .. } in tasks {
        let sides = [gap(*start, time), gap(time + 1, *end)].map(|form| is_nonpositive(builder, form));
        let runs = all_of(builder, &sides);
        add_literal(builder, &mut excess, height.offset, runs);
        if !height.is_constant() {
            let factors = [height.var(), boolean(builder, runs)];
            excess = excess.plus(height.signed.sign(), operation(builder, Operator::Mul, factors, None));
        }
    }
    imply_nonpositive(builder, Atom::TRUE, excess);
}

#[cfg(test)]
mod tests {
    use crate::presolve::testing::*;

    #[test]
    fn keeps_the_solutions() {
        check_rule(|builder| super::limit_where_loose(builder, |_, _| true), resource);
    }
}
