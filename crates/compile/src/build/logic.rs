//! Atoms and Booleans that stand for facts about variables, and for connectives over such facts.

use sacre_model::{Expr, IntSet, Operator};
use sacre_propagation::propagators::counting::Window;
use sacre_propagation::{Atom, Relation, Value, Var};

use super::builder::Builder;
use crate::flat::{Primitive, atom_expr, expr_of, intersection};
use crate::limits::WORTH_BITS;

/// Membership of a variable up to this size gets a clause for each value.
pub const CLAUSE_PER_VALUE: u64 = 1 << 10;

pub fn equivalent(builder: &mut Builder, left: Atom, right: Atom) {
    builder.clause(&[!left, right]);
    builder.clause(&[left, !right]);
}

/// An atom that holds exactly when all the given ones do.
pub fn all_of(builder: &mut Builder, atoms: &[Atom]) -> Atom {
    let open: Vec<Atom> = atoms.iter().copied().filter(|&atom| !builder.variables().is_true(atom)).collect();
    match open[..] {
        _ if open.iter().any(|&atom| builder.variables().is_false(atom)) => Atom::FALSE,
        [] => Atom::TRUE,
        [only] => only,
        _ => {
            let all = builder.new_literal(Expr::op(Operator::And, open.iter().copied().map(atom_expr)));
            open.iter().for_each(|&atom| builder.clause(&[!all, atom]));
            builder.clause(&open.iter().map(|&atom| !atom).chain([all]).collect::<Vec<_>>());
            all
        }
    }
}

/// An atom that holds when exactly one of two does.
pub fn differ(builder: &mut Builder, left: Atom, right: Atom) -> Atom {
    for (known, other) in [(left, right), (right, left)] {
        if builder.variables().is_true(known) || builder.variables().is_false(known) {
            return if builder.variables().is_true(known) { !other } else { other };
        }
    }
    let differ = builder.new_literal(Expr::op(Operator::Xor, [left, right].map(atom_expr)));
    for clause in [[!differ, left, right], [!differ, !left, !right], [differ, !left, right], [differ, left, !right]] {
        builder.clause(&clause);
    }
    differ
}

/// An atom that holds exactly when `var = value`, and that can be denied even if `var` is an interval.
pub fn equals(builder: &mut Builder, var: Var, value: Value) -> Atom {
    let variables = builder.variables();
    if !variables.contains(var, value) || variables.is_fixed(var) {
        return Atom::from_bool(variables.contains(var, value));
    }
    if value == variables.min(var) {
        return var.at_most(value);
    }
    if value == variables.max(var) {
        return var.at_least(value);
    }
    if builder.bits_if_within(&[var], WORTH_BITS) {
        return var.equal(value);
    }
    builder.inexact();
    let cached = builder.shared.booleans.get(&var.equal(value)).map(|boolean| boolean.at_least(1));
    let literal = cached.unwrap_or_else(|| all_of(builder, &[var.at_least(value), var.at_most(value)]));
    builder.shared.booleans.insert(var.equal(value), literal.var());
    literal
}

/// An atom that holds exactly when `var` takes a value of `set`.
pub fn is_member(builder: &mut Builder, var: Var, set: &IntSet) -> Atom {
    let (variables, values) = (builder.variables(), builder.variables().domain(var).clone());
    let inside = intersection(&values, set);
    let outside = intersection(&values, &set.complement_within(variables.min(var), variables.max(var)));
    let (Some(least), Some(first_outside)) = (inside.min(), outside.min()) else {
        return Atom::from_bool(outside.is_empty());
    };
    if inside.max() < outside.min() || outside.max() < inside.min() {
        return if least < first_outside { var.at_most(first_outside - 1) } else { var.at_least(least) };
    }
    if inside.len() == 1 || outside.len() == 1 {
        return if inside.len() == 1 { equals(builder, var, least) } else { !equals(builder, var, first_outside) };
    }
    let test = expr_of(var).member_of(inside.clone());
    if let Some(&literal) = builder.shared.truths.get(&test) {
        return literal;
    }
    let literal = builder.new_literal(test.clone());
    builder.shared.truths.insert(test, literal);
    let by_value = values.len() <= CLAUSE_PER_VALUE && builder.bits_if_within(&[var], WORTH_BITS);
    for (holds, allowed, forbidden) in [(literal, &inside, &outside), (!literal, &outside, &inside)] {
        if by_value {
            forbidden.iter().for_each(|value| builder.clause(&[!holds, var.not_equal(value)]));
            builder.clause(&allowed.iter().map(|value| var.equal(value)).chain([!holds]).collect::<Vec<_>>());
        } else {
            builder.inexact();
            for &(low, high) in forbidden.ranges() {
                builder.clause(&[!holds, var.at_most(low - 1), var.at_least(high + 1)]);
            }
        }
    }
    literal
}

/// A 0/1 variable that is 1 exactly when `atom` holds.
pub fn boolean(builder: &mut Builder, atom: Atom) -> Var {
    let (variables, var) = (builder.variables(), atom.var());
    if variables.is_true(atom) || variables.is_false(atom) {
        return builder.constant(variables.is_true(atom).into());
    }
    if (variables.min(var), variables.max(var)) == (0, 1) && atom.holds_for(1) {
        return var;
    }
    if let Some(&boolean) = builder.shared.booleans.get(&atom) {
        return boolean;
    }
    let literal = builder.new_literal(atom_expr(atom));
    equivalent(builder, literal, atom);
    builder.shared.booleans.insert(atom, literal.var());
    literal.var()
}

/// A bound that holds exactly when `atom` does.
pub fn as_bound(builder: &mut Builder, atom: Atom) -> Atom {
    match atom.relation() {
        Relation::Equal => boolean(builder, atom).at_least(1),
        Relation::NotEqual => !as_bound(builder, !atom),
        _ => atom,
    }
}

/// Not all of `vars` are equal, by a clause for each value of `member`, which is one of them.
pub fn forbid_common_values(builder: &mut Builder, member: Var, vars: &[Var]) {
    for value in builder.variables().domain(member).clone().iter() {
        builder.clause(&vars.iter().map(|var| var.not_equal(value)).collect::<Vec<_>>());
    }
}

/// The number of true atoms lies in the window.
pub fn count_atoms(builder: &mut Builder, atoms: &[Atom], window: Window) {
    let variables = builder.variables();
    let certain = atoms.iter().filter(|&&atom| variables.is_true(atom)).count() as Value;
    let open: Vec<Atom> =
        atoms.iter().copied().filter(|&atom| !variables.is_true(atom) && !variables.is_false(atom)).collect();
    let mut window = Window { low: window.low - certain, high: window.high - certain, ..window };
    let is_constant = window.var == Var::ZERO;
    if is_constant && window.low == 1 {
        builder.clause(&open);
        window.low = 0;
    }
    if is_constant && window.high == open.len() as Value - 1 {
        builder.clause(&open.iter().map(|&atom| !atom).collect::<Vec<_>>());
        window.high += 1;
    }
    if !(is_constant && window.low <= 0 && window.high >= open.len() as Value) {
        builder.add(Primitive::Count { atoms: open.into(), window });
    }
}
