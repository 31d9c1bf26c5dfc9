//! `cardinality`: one primitive counts all the constant values, and each other value is counted alone.

use rustc_hash::FxHashSet;
use sacre_model::{Condition, Expr, IntSet};
use sacre_propagation::propagators::counting::Window;
use sacre_propagation::{Value, Var};

use super::count::memberships;
use crate::build::Builder;
use crate::build::linear::{copy_of, without_repeats};
use crate::build::logic::count_atoms;
use crate::flat::Primitive;
use crate::flatten::conditions::window;
use crate::flatten::expressions::vars;
use crate::limits::{FLOW_VALUES, WORTH_BITS, graph_fits};

pub fn cardinality(builder: &mut Builder, list: &[Expr], values: &[Expr], occurs: &[Condition], closed: bool) {
    let entries = vars(builder, list);
    let (entries, values) = (without_repeats(builder, entries), vars(builder, values));
    if closed {
        close(builder, &entries, &values);
    }
    let has_bits = builder.bits_if_within(&entries, WORTH_BITS);
    let (mut counts, mut seen) = (Vec::new(), FxHashSet::default());
    for (&value, test) in values.iter().zip(occurs) {
        let window = window(builder, test, entries.len() as Value);
        match builder.variables().fixed_value(value).filter(|&value| has_bits && seen.insert(value)) {
            Some(constant) => counts.push((constant, window)),
            None => {
                builder.inexact();
                let atoms = memberships(builder, &entries, &[value]);
                count_atoms(builder, &atoms, window);
            }
        }
    }
    if !counts.is_empty() {
        count_together(builder, entries, counts);
    }
}

fn close(builder: &mut Builder, vars: &[Var], values: &[Var]) {
    match values.iter().map(|&value| builder.variables().fixed_value(value)).collect::<Option<IntSet>>() {
        Some(constants) => vars.iter().for_each(|&var| builder.restrict(var, &constants)),
        None => memberships(builder, vars, values).into_iter().for_each(|is_listed| builder.clause(&[is_listed])),
    }
}

fn count_together(builder: &mut Builder, vars: Vec<Var>, mut counts: Vec<(Value, Window)>) {
    let entries: FxHashSet<Var> = vars.iter().copied().collect();
    for (_, window) in counts.iter_mut().filter(|(_, window)| entries.contains(&window.var)) {
        window.var = copy_of(builder, window.var);
    }
    if builder.options.exact && counts.len() > 1 {
        let values = builder.variables().union_of(&vars).len();
        let has_flow = values <= FLOW_VALUES && graph_fits(vars.len(), values);
        builder.inexact_unless(has_flow && counts.iter().all(|(_, window)| window.var == Var::ZERO));
    }
    builder.add(Primitive::Cardinality { vars: vars.into(), counts: counts.into() });
}
