//! A long table whose tuples share their beginnings and endings, as a decision diagram.
//!
//! Each copy of a table keeps a bit for each tuple. The layers of a diagram are short tables, so where it is far
//! smaller, every copy saves that much memory and time.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use sacre_model::{Automaton, IntSet, Tuples};
use sacre_propagation::{Value, Var};

use super::regular::{layers, regular};
use crate::build::Builder;
use crate::limits::WORTH_BITS;

const FEWEST_TUPLES: usize = 1 << 14;
const LEAST_ARITY: usize = 4;
/// The diagram must have this many tuples for each of its arcs.
const TUPLES_PER_ARC: usize = 16;

/// Returns false, and adds nothing, if the table is better left as it is.
pub fn as_diagram(builder: &mut Builder, vars: &[Var], tuples: &Arc<Tuples>) -> bool {
    let is_long = tuples.rows().len() >= FEWEST_TUPLES && tuples.arity >= LEAST_ARITY;
    if !is_long || builder.options.exact || vars.iter().any(|&var| builder.variables().domain(var).len() > WORTH_BITS) {
        return false;
    }
    let (address, most_arcs) = (Arc::as_ptr(tuples), tuples.rows().len() / TUPLES_PER_ARC);
    let labels = builder.variables().union_of(vars);
    let diagrams = &mut builder.prepared.diagrams;
    let mut prepared = |labels: Option<IntSet>, make: &dyn Fn() -> Option<Automaton>| {
        diagrams.entry((address, labels)).or_insert_with(|| (tuples.clone(), make().map(Arc::new))).1.clone()
    };
    let Some(starred) = prepared(None, &|| diagram(tuples, most_arcs)) else { return false };
    let Some(plain) = prepared(Some(labels.clone()), &|| without_stars(&starred, &labels, most_arcs)) else {
        return false;
    };
    let suits = layers(builder, vars, &plain).is_some();
    if suits {
        regular(builder, vars, &plain);
    }
    suits
}

/// Stars are labels like any other. Only tuples that stand together share a beginning, so they need no sorting.
fn diagram(tuples: &Tuples, most_arcs: usize) -> Option<Automaton> {
    let mut automaton = Automaton { states: 1, start: 0, finals: vec![0], transitions: Vec::new() };
    let mut known: FxHashMap<Vec<(Value, usize)>, usize> = FxHashMap::default();
    // For each column, the finished arcs of the node that the current tuple passes.
    let mut open = vec![Vec::new(); tuples.arity];
    let mut rows = tuples.rows().peekable();
    while let Some(row) = rows.next() {
        let shared = rows.peek().map(|next| row.iter().zip(*next).take_while(|(one, other)| one == other).count());
        let mut node = 0;
        for column in (shared.unwrap_or(0)..tuples.arity).rev() {
            open[column].push((row[column], node));
            if Some(column) == shared {
                break;
            }
            node = known.get(&open[column]).copied().unwrap_or_else(|| {
                let fresh = automaton.states;
                automaton.states += 1;
                automaton.transitions.extend(open[column].iter().map(|&(label, to)| (fresh, label, to)));
                known.insert(open[column].clone(), fresh);
                fresh
            });
            open[column].clear();
        }
        automaton.start = node;
        if automaton.transitions.len() > most_arcs {
            return None;
        }
    }
    Some(automaton)
}

fn without_stars(starred: &Automaton, labels: &IntSet, most_arcs: usize) -> Option<Automaton> {
    let mut transitions = Vec::new();
    for &(from, label, to) in &starred.transitions {
        match label {
            _ if transitions.len() > most_arcs => return None,
            Tuples::STAR => transitions.extend(labels.iter().map(|label| (from, label, to))),
            _ => transitions.push((from, label, to)),
        }
    }
    Some(Automaton { transitions, finals: starred.finals.clone(), ..*starred })
}

#[cfg(test)]
mod tests {
    use sacre_model::{Constraint, Expr, Instance};

    use super::*;
    use crate::{CompileOptions, flatten};

    fn words(length: u32, labels: Value) -> impl Iterator<Item = Vec<Value>> {
        (0..labels.pow(length)).map(move |word| (0..length).rev().map(|at| word / labels.pow(at) % labels).collect())
    }

    #[test]
    fn it_accepts_the_tuples_in_any_order_with_stars_and_repeats() {
        for seed in 1..300_u64 {
            let draw = |at: u64| (seed * 1000 + at).wrapping_pow(3).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 62;
            let cells = (0..3 * (1 + seed % 12)).map(|at| [0, 1, 2, Tuples::STAR][draw(at) as usize]).collect();
            let tuples = Tuples { arity: 3, cells };
            let automaton = without_stars(&diagram(&tuples, 999).unwrap(), &(0..=2).into(), 999).unwrap();
            for word in words(3, 3) {
                let reached = word.iter().fold(vec![automaton.start], |states, &label| {
                    let arcs = automaton.transitions.iter().filter(|arc| states.contains(&arc.0) && arc.1 == label);
                    arcs.map(|arc| arc.2).collect()
                });
                let matches =
                    |row: &[Value]| row.iter().zip(&word).all(|(cell, value)| [*value, Tuples::STAR].contains(cell));
                assert_eq!(reached.contains(&0), tuples.rows().any(matches), "seed {seed}: {word:?}");
            }
        }
    }

    #[test]
    fn only_a_table_that_shrinks_gets_states() {
        let added_variables = |is_listed: fn(Value) -> bool| {
            let mut instance = Instance::default();
            let list = instance.add_array("x", &[5], 0..=9).into_iter().map(Expr::from).collect();
            let listed = words(5, 10).zip(0..).filter(|&(_, number)| is_listed(number));
            let tuples = Tuples { arity: 5, cells: listed.flat_map(|(word, _)| word).collect() }.into();
            instance.add_constraint(Constraint::Extension { list, tuples, supports: true });
            flatten(&instance, &CompileOptions::default()).unwrap().variables.count() - 6
        };
        assert!(added_variables(|number| number % 3 == 0) >= 4);
        assert_eq!(added_variables(|number| number.pow(3) % 100_003 % 3 == 0), 0);
    }
}
