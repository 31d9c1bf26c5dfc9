//! An auxiliary variable that is only ever wanted low needs just the half of its definition that holds it up.
//!
//! The other half is *blocked*: wherever it fails, the variable can be lowered until it holds, and that breaks nothing.
//! So the solutions stay the same on all other variables. Later variables come first, which frees their operands.

use sacre_propagation::{Atom, Relation, SignedVar, Var};

use super::locks::{Lockers, cost_locks};
use super::selection::remove;
use crate::build::Builder;
use crate::flat::{Flat, FlatConstraint, Form, Global, Primitive, Variables, signed};

/// The rule ends after this many comparisons.
const EFFORT: usize = 1 << 26;
const LONGEST_CLAUSE: usize = 256;

pub fn drop_needless_directions(builder: &mut Builder) -> usize {
    let flat = &mut builder.flat;
    let mut is_loose: Vec<bool> =
        (0..flat.variables.count()).map(|index| !flat.variables.is_declared(Var::from_index(index))).collect();
    cost_locks(flat)
        .map(SignedVar::var)
        .chain(flat.branching.iter().copied())
        .for_each(|var| is_loose[var.index()] = false);
    let lockers = Lockers::new(flat, |var| is_loose[var.index()]);
    let (mut is_dropped, mut times, mut effort) = (vec![false; flat.constraints.len()], 0, 0);
    let (mut raisers, mut holders) = (Vec::new(), Vec::new());
    for var in (1..is_loose.len()).rev().filter(|&index| is_loose[index]).map(Var::from_index) {
        for low in [var.plus(), var.minus()] {
            for (list, side) in [(&mut raisers, low), (&mut holders, -low)] {
                list.clear();
                list.extend(lockers.of(side).filter(|&place| !is_dropped[place]));
            }
            if let [place] = holders[..]
                && halve_equivalence(flat, place, low)
            {
                times += 1;
                break;
            }
            // A sum of three is also stated as two inequalities, and goes with either.
            let twin = holders.iter().copied().find(|&place| as_sum(&flat.constraints[place]).is_some());
            for &place in &raisers {
                let equation = twin.filter(|&twin| restates(flat, twin, place));
                let others = holders.iter().filter(|&&other| other != place && Some(other) != equation);
                let others = others.map(|&other| &flat.constraints[other]);
                if effort < EFFORT
                    && !is_dropped[place]
                    && is_blocked(&flat.variables, &flat.constraints[place], low, others, &mut effort)
                {
                    equation.into_iter().chain([place]).for_each(|place| is_dropped[place] = true);
                    times += 1;
                }
            }
        }
    }
    remove(flat, &(0..is_dropped.len()).filter(|&place| is_dropped[place]).collect::<Vec<_>>());
    flat.differing.clear();
    times
}

/// If only an equivalence holds `low` up, it keeps just that direction.
fn halve_equivalence(flat: &mut Flat, place: usize, low: SignedVar) -> bool {
    let constraint = &mut flat.constraints[place];
    let (Primitive::Equivalence { truth, x, offset, y }, None) = (&constraint.primitive, constraint.enforcement) else {
        return false;
    };
    let (truth, x, offset, y) = (flat.variables.canonical(*truth), *x, *offset, *y);
    if truth.var() != low.var() || flat.variables.size(low.var()) != 2 {
        return false;
    }
    (constraint.enforcement, constraint.primitive) = match truth.signed_var() == low {
        true => (Some(!truth), Primitive::Disequality(Form::from(x).plus(-1, y).shifted(offset))),
        false => (Some(truth), Primitive::Equal { x, offset, y }),
    };
    true
}

/// The form that a [`Global::Sum`] makes 0.
fn as_sum(constraint: &FlatConstraint) -> Option<Form> {
    let (Primitive::Global(Global::Sum, arguments), None) = (&constraint.primitive, constraint.enforcement) else {
        return None;
    };
    let mut terms: Vec<_> = [1, 1, -1].into_iter().zip(arguments.lists[0].iter().copied()).collect();
    terms.sort_by_key(|term| term.1);
    Some(Form { terms, constant: arguments.constants[0] })
}

fn restates(flat: &Flat, sum: usize, inequality: usize) -> bool {
    let (Some(sum), Primitive::Inequality(form)) =
        (as_sum(&flat.constraints[sum]), &flat.constraints[inequality].primitive)
    else {
        return false;
    };
    sum == *form || sum.negated() == *form
}

/// Whether `low` can be lowered until the constraint holds, without breaking any of those that hold it up.
fn is_blocked<'a>(
    variables: &Variables,
    constraint: &FlatConstraint,
    low: SignedVar,
    mut holders: impl Iterator<Item = &'a FlatConstraint>,
    effort: &mut usize,
) -> bool {
    *effort += 1;
    if let Some(body) = Body::of(variables, constraint, low) {
        return holders.all(|other| {
            Body::of(variables, other, -low).is_some_and(|other| body.or_holds(&other, variables, effort))
        });
    }
    if constraint.enforcement.is_some() || variables.domain(low.var()).ranges().len() > 1 {
        return false;
    }
    let always = |other: &'a FlatConstraint| other.primitive.as_inequality().filter(|_| other.enforcement.is_none());
    if let Primitive::Global(Global::Extremum, arguments) = &constraint.primitive {
        let with_sign = |&var: &Var| signed((arguments.constants[0], var));
        let terms = arguments.lists[0].iter().map(with_sign);
        let is_below = |form: &Form| {
            *effort += arguments.lists[0].len();
            let sides = || form.terms.iter().map(|&term| signed(term));
            matches!(form.terms[..], [(1 | -1, _), (1 | -1, _)])
                && form.constant <= 0
                && sides().any(|side| side == -low)
                && sides().any(|side| terms.clone().any(|term| term == side))
        };
        return with_sign(&arguments.lists[1][0]) == low
            && terms.clone().any(|term| variables.lower(term) >= variables.lower(low))
            && holders.map(always).all({
                let mut is_below = is_below;
                move |form| form.is_some_and(|form| is_below(&form))
            });
    }
    // One half of an equation, `low <= rest`.
    let (Some(form), Some(Some(other)), None) =
        (constraint.primitive.as_inequality(), holders.next().map(always), holders.next())
    else {
        return false;
    };
    is_opposite(&form, &other, effort)
        && form.constant + other.constant <= 0
        && form.terms.iter().any(|&term| term.0.abs() == 1 && signed(term) == low)
        && form.bounds(variables).1 <= variables.upper(low) - variables.lower(low)
}

fn is_opposite(left: &Form, right: &Form, effort: &mut usize) -> bool {
    let mut pairs = left.terms.iter().zip(&right.terms).inspect(|_| *effort += 1);
    left.terms.len() == right.terms.len() && pairs.all(|(left, right)| (-left.0, left.1) == *right)
}

/// What a constraint asks of the other variables, when one of two values is high.
enum Body<'a> {
    /// A clause, with the place of the literal on that variable.
    Clause(&'a [Atom], usize),
    Nonpositive(std::borrow::Cow<'a, Form>),
}

impl<'a> Body<'a> {
    /// `None` unless the constraint holds when `low` is low, and mentions it once.
    fn of(variables: &Variables, constraint: &'a FlatConstraint, low: SignedVar) -> Option<Self> {
        let var = low.var();
        let holds_when_low = |literal: Atom| literal.holds_for([variables.min(var), variables.max(var)][low.side()]);
        match (&constraint.primitive, constraint.enforcement) {
            _ if variables.size(var) != 2 => None,
            (Primitive::Clause(literals), None) if literals.len() <= LONGEST_CLAUSE => {
                let mut own = (0..literals.len()).filter(|&place| literals[place].var() == var);
                let place = own.next().filter(|&place| own.next().is_none() && holds_when_low(literals[place]))?;
                Some(Self::Clause(literals, place))
            }
            (other, Some(condition)) if condition.var() == var && holds_when_low(!condition) => {
                other.as_inequality().filter(|form| form.terms.iter().all(|term| term.1 != var)).map(Self::Nonpositive)
            }
            _ => None,
        }
    }

    /// Whether one of the two plainly always holds.
    fn or_holds(&self, other: &Self, variables: &Variables, effort: &mut usize) -> bool {
        match (self, other) {
            (&Self::Clause(left, own), &Self::Clause(right, _)) => {
                *effort += left.len() * right.len();
                let mut rest = left.iter().filter(|literal| literal.var() != left[own].var());
                rest.any(|&a| right.iter().any(|&b| a.var() == b.var() && cover_all(variables, a, b)))
            }
            (Self::Nonpositive(left), Self::Nonpositive(right)) => {
                is_opposite(left, right, effort) && left.constant + right.constant <= 1
            }
            _ => false,
        }
    }
}

/// Whether each value of their variable satisfies one of two atoms.
fn cover_all(variables: &Variables, a: Atom, b: Atom) -> bool {
    match (a.relation(), b.relation()) {
        (Relation::NotEqual, _) => b.holds_for(a.value()),
        (_, Relation::NotEqual) => a.holds_for(b.value()),
        _ => variables.canonical(a) == !variables.canonical(b),
    }
}

#[cfg(test)]
mod tests {
    use sacre_model::{Expr, Goal, Measure, Objective, Operator, VarId};

    use crate::presolve::testing::*;

    #[test]
    fn keeps_an_optimum_of_counted_tests() {
        check_losing_rule(super::drop_needless_directions, |random| {
            let (mut instance, vars) = (logic(random), exprs(&[0, 1, 2, 3, 4, 5].map(VarId)));
            let mut count = || Expr::op(Operator::Add, (0..3).map(|depth| test(random, &vars, depth)));
            let measure = Measure::Expr(Expr::op(Operator::Sub, [count(), count()]));
            instance.objective = Some(Objective { goal: Goal::Minimize, measure });
            instance
        });
    }

    #[test]
    fn keeps_an_optimum_under_sums_and_extrema() {
        check_losing_rule(super::drop_needless_directions, |random| with_objective(arithmetic(random), random));
    }
}
