//! `nValues`: the extreme cases are simpler constraints; the rest counts a "this value is used" literal for each value.

use std::collections::BTreeMap;

use sacre_model::{Condition, Expr, IntSet};
use sacre_propagation::propagators::counting::Window;
use sacre_propagation::{Atom, Value, Var};

use super::all_different;
use crate::build::Builder;
use crate::build::linear::{is_zero, require_equal};
use crate::build::logic::{all_of, count_atoms, forbid_common_values, is_member};
use crate::flat::{DistinctValues, Form, Global, Primitive};
use crate::flatten::conditions::window;
use crate::flatten::expressions::vars;
use crate::limits::WORTH_BITS;

/// More than one value is a clause for each value, if some variable has at most this many.
const CLAUSES_FOR_TWO_VALUES: u64 = 4;
/// The most pairs of a variable and a value that are tied to literals.
const LINKS: u64 = 1 << 22;

pub fn n_values(builder: &mut Builder, list: &[Expr], except: &[Value], test: &Condition) {
    let vars = var_set(builder, list);
    let window = window(builder, test, vars.len() as Value);
    if !(except.is_empty() && window.var == Var::ZERO && extreme_case(builder, &vars, window)) {
        count_values(builder, vars, except, window);
    }
}

/// A variable equal to the number of distinct values in the list.
pub fn distinct_count(builder: &mut Builder, list: &[Expr]) -> Var {
    let vars = var_set(builder, list);
    let most = builder.variables().union_of(&vars).len().min(vars.len() as u64);
    let count = builder.new_quantity(0..=most as Value, "a number of distinct values");
    count_values(builder, vars, &[], Window::equal_to(count));
    count
}

fn var_set(builder: &mut Builder, list: &[Expr]) -> Vec<Var> {
    let mut vars = vars(builder, list);
    vars.sort_unstable();
    vars.dedup();
    vars
}

/// All different, all equal, or not all equal.
fn extreme_case(builder: &mut Builder, vars: &[Var], Window { low, high, .. }: Window) -> bool {
    let count = vars.len() as Value;
    if low == count {
        all_different::on_vars(builder, vars);
    } else if high == 1 {
        vars.windows(2).for_each(|pair| require_equal(builder, pair[0], pair[1]));
    } else if low == 2 && high == count && builder.bits_if_within(vars, WORTH_BITS) {
        match vars.iter().find(|&&var| builder.variables().size(var) <= CLAUSES_FOR_TWO_VALUES) {
            Some(&small) => forbid_common_values(builder, small, vars),
            None => builder.add_global(Global::NotAllEqual, &[vars], &[]),
        }
    } else {
        return false;
    }
    true
}

fn count_values(builder: &mut Builder, vars: Vec<Var>, except: &[Value], window: Window) {
    builder.inexact();
    if builder.variables().total_size(vars.iter().copied()) > LINKS || !builder.bits_if_within(&vars, WORTH_BITS) {
        return count_first_occurrences(builder, &vars, except, window);
    }
    let used = used_literals(builder, &vars, except);
    count_atoms(builder, &used.iter().map(|used| used.1).collect::<Vec<_>>(), window);
    builder.add(Primitive::DistinctValues(DistinctValues { vars, except: except.to_vec(), used, window }.into()));
}

fn used_literals(builder: &mut Builder, vars: &[Var], except: &[Value]) -> Vec<(Value, Atom)> {
    let mut avoiders = BTreeMap::<Value, Vec<Atom>>::new();
    for &var in vars {
        for value in builder.variables().domain(var).iter() {
            avoiders.entry(value).or_default().push(var.not_equal(value));
        }
    }
    for value in except {
        avoiders.remove(value);
    }
    avoiders.into_iter().map(|(value, avoiders)| (value, !all_of(builder, &avoiders))).collect()
}

/// For huge domains: counts the variables that differ from all before them.
fn count_first_occurrences(builder: &mut Builder, vars: &[Var], except: &[Value], window: Window) {
    let except: IntSet = except.iter().copied().collect();
    let is_first = |(place, &var): (usize, &Var)| {
        let mut tests = vec![!is_member(builder, var, &except)];
        tests.extend(vars[..place].iter().map(|&earlier| !is_zero(builder, Form::from(var).plus(-1, earlier))));
        all_of(builder, &tests)
    };
    let firsts: Vec<Atom> = vars.iter().enumerate().map(is_first).collect();
    count_atoms(builder, &firsts, window);
}
