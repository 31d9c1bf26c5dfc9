//! `count`, as a number of true literals.

use sacre_model::{Condition, Expr, IntSet};
use sacre_propagation::{Atom, Value, Var};

use crate::build::Builder;
use crate::build::linear::is_zero;
use crate::build::logic::{all_of, count_atoms, equals, is_member};
use crate::flat::Form;
use crate::flatten::conditions::window;
use crate::flatten::expressions::vars;

pub fn count(builder: &mut Builder, list: &[Expr], values: &[Expr], test: &Condition) {
    let (entries, values) = (vars(builder, list), vars(builder, values));
    let atoms = memberships(builder, &entries, &values);
    let window = window(builder, test, atoms.len() as Value);
    count_atoms(builder, &atoms, window);
}

/// For each variable, an atom that holds exactly when it equals one of `values`.
pub fn memberships(builder: &mut Builder, vars: &[Var], values: &[Var]) -> Vec<Atom> {
    let constants: IntSet = values.iter().filter_map(|&value| builder.variables().fixed_value(value)).collect();
    let open: Vec<Var> = values.iter().copied().filter(|&value| !builder.variables().is_fixed(value)).collect();
    builder.inexact_unless(open.is_empty());
    let membership = |&var: &Var| {
        let is_constant = match *constants.ranges() {
            [] => Atom::FALSE,
            [(low, high)] if low == high => equals(builder, var, low),
            _ => is_member(builder, var, &constants),
        };
        let mut misses = vec![!is_constant];
        misses.extend(open.iter().map(|&value| !is_zero(builder, Form::from(var).plus(-1, value))));
        !all_of(builder, &misses)
    };
    vars.iter().map(membership).collect()
}
