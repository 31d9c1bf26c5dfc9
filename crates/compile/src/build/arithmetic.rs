//! A variable for the result of one operation on variables. Where a new one is needed, `target` is used if given.

use sacre_model::{Expr, Extreme, IntSet, Operator};
use sacre_propagation::{Atom, SignedVar, Value, Var};

use super::builder::Builder;
use super::linear::{can_shift, imply_nonpositive, imply_zero, require_equal, var_of_form};
use super::logic::{all_of, boolean};
use super::measure;
use super::tabulate::{evaluate_predicate, tabulate_function, var_for};
use crate::bounds::Bounds;
use crate::flat::{Definition, Form, Global, Primitive, atom_expr, expr_of, signed};

/// An operation on two variables with up to this many pairs becomes a table.
const TABULATED_PAIRS: u64 = 1 << 11;
/// A variable with more values, times a Boolean, is a choice between it and 0, which explains bounds by bounds.
const TABULATED_FACTOR: u64 = 8;

fn applied(operator: Operator, operands: &[Var]) -> Expr {
    Expr::op(operator, operands.iter().copied().map(expr_of))
}

/// A variable over the bounds of the operation. The caller makes it the result.
fn result_var(builder: &mut Builder, operator: Operator, operands: &[Var], target: Option<Var>) -> Var {
    let operation = applied(operator, operands);
    let Bounds(low, high) = measure::bounds(builder.variables(), &operation);
    let target = target.filter(|target| !operands.contains(target));
    var_for(builder, &operation, (low as Value..=high as Value).into(), target)
}

/// For `mul`, `div`, `mod` and `pow`.
pub fn operation(builder: &mut Builder, operator: Operator, [left, right]: [Var; 2], target: Option<Var>) -> Var {
    let (variables, operation) = (builder.variables(), applied(operator, &[left, right]));
    let target = target.filter(|target| ![left, right].contains(target));
    let is_boolean = |var| variables.min(var) >= 0 && variables.max(var) <= 1;
    if operator == Operator::Mul && is_boolean(left) && is_boolean(right) {
        let both = all_of(builder, &[left.at_least(1), right.at_least(1)]);
        return boolean(builder, both);
    }
    let is_switch = |&[switch, factor]: &[Var; 2]| is_boolean(switch) && variables.size(factor) > TABULATED_FACTOR;
    if let Some([switch, factor]) = [[left, right], [right, left]].into_iter().find(is_switch)
        && operator == Operator::Mul
        && !builder.options.exact
    {
        let zero = builder.constant(0);
        return choice(builder, switch.at_least(1), [factor, zero], target);
    }
    if measure::space(variables, &measure::scope(variables, &operation)) <= TABULATED_PAIRS {
        return tabulate_function(builder, &operation, target);
    }
    match operator {
        Operator::Mul => {
            let [x, y] = if left == right { [absolute(builder, left.into(), None); 2] } else { [left, right] };
            let z = result_var(builder, operator, &[x, y], target);
            product(builder, [x, y, z]);
            z
        }
        Operator::Div => divide(builder, left, right).0,
        Operator::Mod => divide(builder, left, right).1,
        _ => {
            let power = result_var(builder, operator, &[left, right], target);
            evaluate_predicate(builder, &Expr::op(Operator::Eq, [expr_of(power), operation]));
            power
        }
    }
}

fn product(builder: &mut Builder, vars: [Var; 3]) {
    builder.inexact();
    builder.add_global(Global::Product, &[&vars], &[]);
}

/// The quotient and remainder: the remainder has the sign of the dividend and is smaller than the divisor.
fn divide(builder: &mut Builder, dividend: Var, divisor: Var) -> (Var, Var) {
    builder.inexact();
    let quotient = result_var(builder, Operator::Div, &[dividend, divisor], None);
    let remainder = result_var(builder, Operator::Mod, &[dividend, divisor], None);
    let (variables, rest) = (builder.variables(), Form::from(remainder).plus(-1, dividend));
    let fits =
        |value: &Value| measure::bounds_of_var(variables, quotient).magnitude() * i128::from(value.abs()) < Form::LIMIT;
    let equation = match variables.fixed_value(divisor).filter(fits) {
        Some(value) => rest.plus(value, quotient),
        None => {
            let values = variables.min(dividend).min(0)..=variables.max(dividend).max(0);
            let definition = Definition::Value(applied(Operator::Mul, &[quotient, divisor]));
            let multiple = builder.new_var(values.into(), definition);
            product(builder, [quotient, divisor, multiple]);
            rest.plus(1, multiple)
        }
    };
    imply_zero(builder, Atom::TRUE, equation);
    builder.clause(&[dividend.at_most(-1), remainder.at_least(0)]);
    builder.clause(&[dividend.at_least(1), remainder.at_most(0)]);
    let size = absolute(builder, divisor.into(), None);
    for sign in [1, -1] {
        imply_nonpositive(builder, Atom::TRUE, Form::default().plus(sign, remainder).plus(-1, size).shifted(1));
    }
    (quotient, remainder)
}

pub fn absolute(builder: &mut Builder, form: Form, target: Option<Var>) -> Var {
    let form = form.tidied(builder.variables());
    let (low, high) = form.bounds(builder.variables());
    if low >= 0 || high <= 0 {
        return var_of_form(builder, if low >= 0 { form } else { form.negated() });
    }
    let target = target.filter(|&target| form.terms.iter().all(|term| term.1 != target));
    let result = var_for(builder, &Expr::op(Operator::Abs, [form.to_expr()]), (0..=high.max(-low)).into(), target);
    if let (&[(a @ (1 | -1), x), (b, y)], 0) = (&form.terms[..], form.constant)
        && a + b == 0
        && can_shift(builder, &[x, y, result])
    {
        builder.add_global(Global::Distance, &[&[x, y, result]], &[]);
        return result;
    }
    builder.inexact();
    let value = var_of_form(builder, form);
    for (sign, matches) in [(1, value.at_least(0)), (-1, value.at_most(0))] {
        let excess = Form::from(result).plus(-sign, value);
        imply_nonpositive(builder, Atom::TRUE, excess.clone().negated());
        imply_nonpositive(builder, matches, excess);
    }
    result
}

/// The first of `branches` if `condition` holds, and else the second.
pub fn choice(builder: &mut Builder, condition: Atom, branches: [Var; 2], target: Option<Var>) -> Var {
    builder.inexact();
    let values: IntSet = builder.variables().union_of(&branches);
    let choice = Expr::op(Operator::If, [atom_expr(condition), expr_of(branches[0]), expr_of(branches[1])]);
    let result = var_for(builder, &choice, values, target);
    imply_zero(builder, condition, Form::from(result).plus(-1, branches[0]));
    imply_zero(builder, !condition, Form::from(result).plus(-1, branches[1]));
    if !builder.options.exact {
        keep_between(builder, condition, branches, result);
    }
    result
}

/// While the condition is open, the result lies within the bounds of the two branches.
fn keep_between(builder: &mut Builder, condition: Atom, [then, otherwise]: [Var; 2], result: Var) {
    let variables = builder.variables();
    let is_ordered = |&[low, high]: &[Var; 2]| variables.max(low) <= variables.min(high);
    if let Some([low, high]) = [[then, otherwise], [otherwise, then]].into_iter().find(is_ordered) {
        imply_nonpositive(builder, Atom::TRUE, Form::from(low).plus(-1, result));
        imply_nonpositive(builder, Atom::TRUE, Form::from(result).plus(-1, high));
    } else if !variables.is_true(condition) && !variables.is_false(condition) {
        let index = boolean(builder, condition);
        if ![then, otherwise, result].contains(&index) {
            builder.add_global(Global::Element, &[&[index, result], &[otherwise, then]], &[0]);
        }
    }
}

pub fn extremum(builder: &mut Builder, extreme: Extreme, vars: &[Var], target: Option<Var>) -> Var {
    let operator = if extreme == Extreme::Maximum { Operator::Max } else { Operator::Min };
    let result = result_var(builder, operator, vars, target);
    require_extremum(builder, extreme, vars, result);
    result
}

/// `result` is the least or greatest of `vars`, which may repeat. A minimum is the maximum of the negated variables.
pub fn require_extremum(builder: &mut Builder, extreme: Extreme, vars: &[Var], result: Var) {
    let (variables, sign) = (builder.variables(), if extreme == Extreme::Maximum { 1 } else { -1 });
    let (mut terms, top) = (vars.iter().map(|&var| signed((sign, var))).collect::<Vec<_>>(), signed((sign, result)));
    let floor = terms.iter().map(|&term| variables.lower(term)).max().expect("a list has an entry");
    let ceiling = terms.iter().map(|&term| variables.upper(term)).fold(floor, Value::max);
    terms.retain(|&term| variables.upper(term) >= floor);
    terms.sort_unstable();
    terms.dedup();
    if let [only] = terms[..] {
        return require_equal(builder, only.var(), result);
    }
    let stay_below = |builder: &mut Builder| {
        for &before in terms.iter().filter(|&&term| term != top) {
            builder.add(Primitive::Difference { before, gap: 0, after: top });
        }
    };
    if terms.contains(&top) {
        return stay_below(builder);
    }
    builder.clause(&[top.at_least(floor)]);
    builder.clause(&[top.at_most(ceiling)]);
    if builder.variables().upper(top) - builder.variables().lower(top) <= 1 {
        return maximum_by_clauses(builder, &terms, top);
    }
    stay_below(builder);
    let vars: Vec<Var> = terms.iter().map(|term| term.var()).collect();
    let by_values = builder.options.exact && vars.iter().chain([&result]).all(|&var| builder.variables().has_bits(var));
    builder.inexact_unless(by_values);
    builder.add_global(if by_values { Global::ExtremumValues } else { Global::Extremum }, &[&vars, &[result]], &[sign]);
}

/// For a result with at most two values, which are neighbours.
fn maximum_by_clauses(builder: &mut Builder, terms: &[SignedVar], top: SignedVar) {
    let variables = builder.variables();
    let (low, high) = (variables.lower(top), variables.upper(top));
    // A term with a hole at `low` hides from these clauses that the result cannot be `low`.
    builder.inexact_unless(low == high || terms.iter().all(|&term| variables.lower(term) >= low));
    for level in low..=high + 1 {
        let reached = top.at_least(level);
        terms.iter().for_each(|term| builder.clause(&[term.at_most(level - 1), reached]));
        builder.clause(&terms.iter().map(|term| term.at_least(level)).chain([!reached]).collect::<Vec<_>>());
    }
}
