//! `element` on a list, with or without an index.

use sacre_model::{Comparison, Condition, Expr, NumberedList, Rank, Tuples};
use sacre_propagation::{Atom, Value, Var, bits};

use crate::build::logic::{equals, equivalent};
use crate::build::tables::{intern, table};
use crate::build::{Builder, measure};
use crate::flat::{Global, expr_of, var_of};
use crate::flatten::conditions::{confine_to_positions, equal_to, is_closed, tested_var};
use crate::flatten::expressions::{literal, var, vars};
use crate::flatten::implication::imply;
use crate::flatten::predicates::require;
use crate::limits::WORTH_BITS;

/// Entries and results up to this size get bits. Larger intervals are times or costs, for which bounds do.
const SMALL_ENTRY: u64 = 1 << 8;
/// Only this many indexes into one list are compared in pairs.
const MOST_POINTERS: usize = 400;

pub fn ranked_element(builder: &mut Builder, list: &NumberedList, index: &Expr, rank: Rank, test: &Condition) {
    let (NumberedList { list, start }, index) = (list, var(builder, index));
    element(builder, list, *start, index, test);
    let is_plain = is_closed(builder.variables(), test) && list.iter().all(|entry| entry.operands().is_empty());
    builder.inexact_unless(rank == Rank::Any || is_plain);
    rank_index(builder, list, *start, index, rank, test);
}

/// No entry before the index passes the test, or none after it.
pub fn rank_index(builder: &mut Builder, list: &[Expr], start: Value, index: Var, rank: Rank, test: &Condition) {
    if rank == Rank::Any || builder.is_refuted() {
        return;
    }
    for (number, entry) in (start..).zip(list) {
        let passes = literal(builder, &test.applied_to(entry.clone()));
        builder.clause(&[!passes, if rank == Rank::First { index.at_most(number) } else { index.at_least(number) }]);
    }
}

/// The entry of `list` whose number is `index` passes the test.
pub fn element(builder: &mut Builder, list: &[Expr], start: Value, index: Var, test: &Condition) {
    if !confine_to_positions(builder, index, start, list.len()) {
        return;
    }
    if let Condition::Compare(Comparison::Eq, operand) = test
        && let Some(value) = measure::known_value(builder.variables(), operand)
    {
        note_pointer(builder, list, start, index, value);
    }
    let variables = builder.variables();
    let on_index = matches!(test, Condition::Compare(_, operand) if measure::scope(variables, operand) == [index]);
    if on_index || is_closed(variables, test) || variables.is_fixed(index) || !builder.require_bits(index) {
        return by_cases(builder, list, start, index, test);
    }
    match list.iter().map(|entry| measure::known_value(builder.variables(), entry)).collect::<Option<Vec<_>>>() {
        Some(constants) => of_constants(builder, &constants, start, index, test),
        None => of_variables(builder, list, start, index, test),
    }
}

/// `list[index] = value`, so the index differs from those that point at other values in that list.
fn note_pointer(builder: &mut Builder, list: &[Expr], start: Value, index: Var, value: Value) {
    let earlier = builder.shared.pointers.entry((list.to_vec(), start)).or_default();
    if earlier.len() < MOST_POINTERS {
        let others = earlier.iter().filter(|other| other.0 != index && other.1 != value);
        builder.flat.differing.extend(others.map(|other| [other.0, index]));
        earlier.push((index, value));
    }
}

/// An implication for each value of the index. It loses nothing unless the test has a variable of its own.
fn by_cases(builder: &mut Builder, list: &[Expr], start: Value, index: Var, test: &Condition) {
    builder.inexact_unless(is_closed(builder.variables(), test) || builder.variables().is_fixed(index));
    for number in builder.variables().domain(index).clone().iter() {
        let (chosen, entry) = (equals(builder, index, number), &list[(number - start) as usize]);
        let at_number = |expr: &Expr| match expr {
            Expr::Var(id) if var_of(*id) == index => Expr::Int(number),
            _ => expr.clone(),
        };
        let passes = match test {
            Condition::Compare(comparison, operand) => {
                Expr::op((*comparison).into(), [at_number(entry), at_number(operand)])
            }
            _ => test.applied_to(at_number(entry)),
        };
        if chosen == Atom::TRUE { require(builder, &passes) } else { imply(builder, chosen, (&passes, true)) }
    }
}

fn of_constants(builder: &mut Builder, constants: &[Value], start: Value, index: Var, test: &Condition) {
    let (low, high) = constants.iter().fold((Value::MAX, Value::MIN), |(low, high), &c| (low.min(c), high.max(c)));
    let result = tested_var(builder, low..=high, test);
    builder.confine(result, low, high);
    let holes_matter = builder.options.exact || matches!(test, Condition::Compare(Comparison::Eq | Comparison::Ne, _));
    let dense = SMALL_ENTRY.max(2 * constants.len() as u64);
    if result == index || (holes_matter && builder.bits_if_within(&[result], dense)) {
        let cells = (start..).zip(constants).flat_map(|(number, &constant)| [number, constant]).collect();
        let tuples = intern(builder, Tuples { arity: 2, cells });
        return table(builder, &[index, result], &tuples, true);
    }
    builder.inexact();
    builder.add_global(Global::Lookup, &[&[index, result]], &[&[start], constants].concat());
}

fn of_variables(builder: &mut Builder, list: &[Expr], start: Value, index: Var, test: &Condition) {
    let mut entries = vars(builder, list);
    for (number, entry) in (start..).zip(&mut entries).filter(|(_, entry)| **entry == index) {
        *entry = if builder.variables().contains(index, number) { builder.constant(number) } else { Var::ZERO };
    }
    let key = (entries.clone(), start, index);
    if let Some(&entry) = builder.shared.entries.get(&key).filter(|_| !builder.options.exact) {
        return require(builder, &test.applied_to(expr_of(entry)));
    }
    let possible: Vec<Var> =
        builder.variables().domain(index).iter().map(|number| entries[(number - start) as usize]).collect();
    let (low, high) = builder.variables().hull_of(&possible);
    let result = tested_var(builder, low..=high, test);
    if result == index {
        return by_cases(builder, list, start, index, &equal_to(index));
    }
    builder.confine(result, low, high);
    builder.shared.entries.insert(key, result);
    let by_values = builder.bits_if_within(&possible, SMALL_ENTRY) && builder.bits_if_within(&[result], WORTH_BITS);
    if !by_values || (!builder.options.exact && bits::words_for(builder.variables().layout(result).len()) > 1) {
        builder.inexact();
        builder.add_global(Global::Element, &[&[index, result], &entries], &[start]);
    }
    if by_values {
        builder.add_global(Global::ElementValues, &[&[index, result], &entries], &[start]);
    }
}

/// Some entry passes the test; or `reified_by` says whether one does.
pub fn member(builder: &mut Builder, list: &[Expr], test: &Condition, reified_by: Option<&Expr>) {
    let found = reified_by.map_or(Atom::TRUE, |truth| {
        let truth = var(builder, truth);
        builder.confine(truth, 0, 1);
        truth.at_least(1)
    });
    if let (Condition::Compare(Comparison::Eq, operand), false) = (test, is_closed(builder.variables(), test)) {
        // The operand is sure to be in a list that ends with it. Its first place there tells if it is before.
        let (mut vars, last) = (vars(builder, list), list.len() as Value);
        let (value, first) = (var(builder, operand), builder.new_quantity(0..=last, "the first place of a value"));
        vars.push(value);
        equivalent(builder, found, first.at_most(last - 1));
        let entries: Vec<Expr> = vars.into_iter().map(expr_of).collect();
        element(builder, &entries, 0, first, &equal_to(value));
        rank_index(builder, &entries[..list.len()], 0, first, Rank::First, &equal_to(value));
        return builder.inexact_unless(reified_by.is_none());
    }
    builder.inexact_unless(is_closed(builder.variables(), test));
    let mut literals: Vec<Atom> = list.iter().map(|entry| literal(builder, &test.applied_to(entry.clone()))).collect();
    literals.iter().for_each(|&passes| builder.clause(&[!passes, found]));
    literals.push(!found);
    builder.clause(&literals);
}
