//! Fixed variables leave the clauses, sums, counts and binary constraints that were flattened before they were known,
//! which may fix others. The later rules then see which constraints still bind.
//!
//! Bounds that fix nothing are left to the network: narrower intervals would get bits, and be searched value by value.

use sacre_model::IntSet;
use sacre_propagation::propagators::counting::Window;
use sacre_propagation::{Atom, Value, Var, bits};

use super::selection::replace_each;
use crate::build::Builder;
use crate::build::linear::{imply_nonpositive, imply_nonzero, imply_zero, is_zero};
use crate::build::logic::{count_atoms, equivalent};
use crate::flat::{FlatConstraint, Form, Primitive, Variables, signed};

/// A longer chain of deductions is left to the network.
const MOST_PASSES: usize = 6;

/// A constraint that the builder can now make simpler.
enum Simpler {
    Nothing,
    Clause(Box<[Atom]>),
    Nonpositive(Form),
    Zero(Form),
    Nonzero(Form),
    ZeroExactlyIf(Atom, Form),
    Count(Box<[Atom]>, Window),
    Within(Var, IntSet),
}

pub fn propagate_fixed_values(builder: &mut Builder) -> usize {
    let fixed = |variables: &Variables| variables.vars().filter(|&var| variables.is_fixed(var)).count();
    let mut times = 0;
    for _ in 0..MOST_PASSES {
        let before = fixed(builder.variables());
        let variables = &builder.flat.variables;
        for constraint in &mut builder.flat.constraints {
            constraint.enforcement.take_if(|&mut condition| variables.is_true(condition));
        }
        times += replace_each(builder, simpler, restate);
        if builder.is_refuted() || fixed(builder.variables()) == before {
            break;
        }
    }
    times
}

fn simpler(variables: &Variables, constraint: &FlatConstraint) -> Option<Simpler> {
    let is_decided = |&atom: &Atom| variables.is_true(atom) || variables.is_false(atom);
    let has_fixed = |vars: [Var; 2]| vars.iter().any(|&var| variables.is_fixed(var));
    let (always, difference) =
        (constraint.enforcement.is_none(), |x, offset, y| Form::from(x).plus(-1, y).shifted(offset));
    match constraint.primitive {
        _ if !always && variables.is_false(constraint.condition()) => Some(Simpler::Nothing),
        Primitive::Clause(ref literals) => literals.iter().any(is_decided).then(|| Simpler::Clause(literals.clone())),
        Primitive::Difference { before, gap, after } => {
            let is_settled = has_fixed([before.var(), after.var()])
                || variables.upper(before) + gap <= variables.lower(after)
                || variables.lower(before) + gap > variables.upper(after) - Value::from(always);
            is_settled
                .then(|| constraint.primitive.as_inequality())?
                .map(|form| Simpler::Nonpositive(form.into_owned()))
        }
        Primitive::Inequality(ref form) => {
            let (low, high) = form.bounds(variables);
            let is_settled = |term: &(Value, Var)| variables.is_fixed(term.1) || (always && term.0.abs() > -low);
            (low > 0 || high <= 0 || form.terms.iter().any(is_settled)).then(|| Simpler::Nonpositive(form.clone()))
        }
        Primitive::Disequality(ref form) => {
            form.terms.iter().any(|term| variables.is_fixed(term.1)).then(|| Simpler::Nonzero(form.clone()))
        }
        Primitive::Equal { x, offset, y } if has_fixed([x, y]) => Some(Simpler::Zero(difference(x, offset, y))),
        _ if !always => None,
        Primitive::Equivalence { truth, x, offset, y } if is_decided(&truth) || has_fixed([x, y]) => {
            Some(Simpler::ZeroExactlyIf(truth, difference(x, offset, y)))
        }
        Primitive::Count { ref atoms, window } => {
            let constant = variables.fixed_value(window.var).filter(|_| window.var != Var::ZERO);
            let window = constant.map_or(window, |value| Window::between(value + window.low, value + window.high));
            (constant.is_some() || atoms.iter().any(is_decided)).then(|| Simpler::Count(atoms.clone(), window))
        }
        Primitive::Relation { x, y, ref matrix } if has_fixed([x, y]) => {
            let rank = |var: Var, value| variables.layout(var).rank(value);
            let allows = |a, b| bits::get(matrix.row(rank(x, a)), rank(y, b));
            Some(match variables.fixed_value(x) {
                Some(a) => Simpler::Within(y, variables.domain(y).iter().filter(|&b| allows(a, b)).collect()),
                None => {
                    Simpler::Within(x, variables.domain(x).iter().filter(|&a| allows(a, variables.min(y))).collect())
                }
            })
        }
        _ => None,
    }
}

fn restate(builder: &mut Builder, condition: Atom, simpler: Simpler) {
    match simpler {
        Simpler::Nothing => {}
        Simpler::Clause(literals) => builder.clause(&[&literals[..], &[!condition]].concat()),
        Simpler::Nonpositive(form) => {
            let slack = -form.bounds(builder.variables()).0;
            for &term in form.terms.iter().filter(|term| condition == Atom::TRUE && term.0.abs() > slack) {
                builder.clause(&[signed(term).at_most(builder.variables().lower(signed(term)))]);
            }
            imply_nonpositive(builder, condition, form);
        }
        Simpler::Zero(form) => imply_zero(builder, condition, form),
        Simpler::Nonzero(form) => imply_nonzero(builder, condition, form),
        Simpler::ZeroExactlyIf(truth, form) if builder.variables().is_true(truth) => imply_zero(builder, truth, form),
        Simpler::ZeroExactlyIf(truth, form) if builder.variables().is_false(truth) => {
            imply_nonzero(builder, !truth, form)
        }
        Simpler::ZeroExactlyIf(truth, form) => {
            let literal = is_zero(builder, form);
            equivalent(builder, truth, literal);
        }
        Simpler::Count(atoms, window) => count_atoms(builder, &atoms, window),
        Simpler::Within(var, values) => builder.restrict(var, &values),
    }
}

#[cfg(test)]
mod tests {
    use sacre_model::{Constraint, VarId};

    use crate::presolve::testing::*;

    #[test]
    fn keeps_the_solutions() {
        check_rule(super::propagate_fixed_values, |random| {
            let mut instance = if random.random() { logic(random) } else { any_kind(random) };
            let id = VarId(random.random_range(0..instance.domains.len() as u32));
            let value = instance.domains[id.index()].max().unwrap();
            instance.add_constraint(Constraint::Instantiation { list: vec![id.into()], values: vec![value] });
            instance
        });
    }
}
