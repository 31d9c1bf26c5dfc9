//! The variables of each primitive.

use sacre_propagation::Var;
use sacre_propagation::propagators::scheduling::Task;

use super::constraint::Primitive;

fn vars_of_tasks(tasks: &[Task]) -> impl Iterator<Item = Var> {
    tasks.iter().flat_map(|task| [task.start, task.length, task.end, task.height]).map(|term| term.signed.var())
}

impl Primitive {
    /// Calls `visit` on each occurrence of a variable, those that stand for constants included.
    pub(crate) fn visit_vars(&self, visit: impl FnMut(Var)) {
        use Primitive::*;
        match self {
            Clause(literals) => literals.iter().map(|literal| literal.var()).for_each(visit),
            Difference { before, after, .. } => [before.var(), after.var()].into_iter().for_each(visit),
            Inequality(form) | Disequality(form) => form.terms.iter().map(|term| term.1).for_each(visit),
            Equal { x, y, .. }
            | Apart { x, y, .. }
            | Relation { x, y, .. }
            | Function { argument: x, result: y, .. } => {
                [*x, *y].into_iter().for_each(visit);
            }
            Equivalence { truth, x, y, .. } => [truth.var(), *x, *y].into_iter().for_each(visit),
            Table { vars, .. } | Regular { vars, .. } | Evaluated { scope: vars, .. } | Classic { scope: vars, .. } => {
                vars.iter().copied().for_each(visit);
            }
            AllDifferent { terms, .. } => terms.iter().map(|term| term.var).for_each(visit),
            Count { atoms, window } => atoms.iter().map(|atom| atom.var()).chain([window.var]).for_each(visit),
            Cardinality { vars, counts } => {
                vars.iter().copied().chain(counts.iter().map(|count| count.1.var)).for_each(visit);
            }
            BinPacking { items, loads } => {
                items.iter().map(|item| item.0).chain(loads.iter().map(|load| load.1)).for_each(visit);
            }
            DistinctValues(distinct) => {
                let used = distinct.used.iter().map(|used| used.1.var());
                distinct.vars.iter().copied().chain(used).chain([distinct.window.var]).for_each(visit);
            }
            Knapsack { items, .. } => items.iter().map(|item| item.var).for_each(visit),
            Disjunctive(tasks) => vars_of_tasks(tasks).for_each(visit),
            Boxes { boxes, .. } => boxes.iter().flat_map(|sides| vars_of_tasks(sides)).for_each(visit),
            Cumulative { tasks, limit } | Energy { tasks, limit } => {
                vars_of_tasks(tasks).chain([limit.signed.var()]).for_each(visit);
            }
            Sequence { tasks, precedes } => {
                vars_of_tasks(tasks).chain(precedes.iter().map(|atom| atom.var())).for_each(visit);
            }
            Global(_, arguments) => arguments.lists.iter().flatten().copied().for_each(visit),
        }
    }
}
