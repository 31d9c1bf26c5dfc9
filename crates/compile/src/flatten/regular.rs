//! `regular` and `mdd` as a chain of ternary tables over state variables.
//!
//! The chain has no cycle, so it is arc consistent. Only the layers near a change do any work, and nogoods can
//! speak of states. The graph is deterministic, so the states follow from the list.

use std::sync::Arc;

use sacre_model::{Automaton, Constraint};
use sacre_propagation::{Atom, Value, Var};

use super::evaluated::by_definition;
use super::layers::unroll;
use crate::build::Builder;
use crate::build::caches::Layers;
use crate::build::linear::without_repeats;
use crate::build::tables::{intern, stand_in, table};
use crate::flat::{Primitive, expr_of};

pub fn regular(builder: &mut Builder, vars: &[Var], automaton: &Arc<Automaton>) {
    if vars.is_empty() {
        return builder.clause(&[Atom::from_bool(automaton.finals.contains(&automaton.start))]);
    }
    let Some(layers) = layers(builder, vars, automaton) else { return as_a_whole(builder, vars, automaton) };
    let mut state = builder.constant(0);
    for (&var, (arcs, width)) in vars.iter().zip(layers.iter()) {
        let next = match width {
            2.. => builder.new_quantity(0..=*width as Value - 1, "the state of an automaton"),
            _ => builder.constant(0),
        };
        builder.require_bits(next);
        table(builder, &[std::mem::replace(&mut state, next), var, next], arcs, true);
    }
}

pub fn layers(builder: &mut Builder, vars: &[Var], automaton: &Arc<Automaton>) -> Option<Layers> {
    let key = (Arc::as_ptr(automaton), vars.iter().map(|&var| builder.variables().domain(var).clone()).collect());
    if let Some((_, layers)) = builder.prepared.layers.get(&key) {
        return layers.clone();
    }
    let layers: Option<Arc<[_]>> = unroll(automaton, &key.1)
        .map(|layers| layers.into_iter().map(|(arcs, width)| (intern(builder, arcs), width)).collect());
    builder.prepared.layers.insert(key, (automaton.clone(), layers.clone()));
    layers
}

fn as_a_whole(builder: &mut Builder, vars: &[Var], automaton: &Arc<Automaton>) {
    let (labels, automaton) = (automaton.transitions.iter().map(|&(_, label, _)| label).collect(), automaton.clone());
    let distinct = without_repeats(builder, vars.to_vec());
    match distinct.into_iter().map(|var| stand_in(builder, var, &labels)).collect() {
        Some(vars) => builder.add(Primitive::Regular { vars, automaton }),
        None => {
            let list = vars.iter().copied().map(expr_of).collect();
            by_definition(builder, &Constraint::Regular { list, automaton });
        }
    }
}
