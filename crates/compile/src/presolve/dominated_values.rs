//! A value is removed if another can take its place in every solution (Freuder, 1991). What is looked up by the
//! variable may change with it, in a direction that nothing locks: an offer that costs no more and gives no less.

use sacre_model::IntSet;
use sacre_propagation::{Atom, Matrix, SignedVar, Value, Var, bits};

use super::locks::{Lockers, cost_locks};
use crate::build::Builder;
use crate::flat::{Flat, Global, Primitive, Variables};

/// The rule ends after comparing two values on this many constraints.
const EFFORT: u64 = 1 << 24;
const MOST_VALUES: u64 = 1 << 11;

/// What one constraint asks of a substitute. Values go by their places in the domain.
enum Demand<'a> {
    /// Its grade must be no higher. A value without one is in no solution.
    Grades(Vec<Option<Value>>),
    /// It must allow all that the other value does. With `transposed`, the variable is the second of the matrix.
    Partners { matrix: &'a Matrix, transposed: bool },
}

pub fn remove_dominated_values(builder: &mut Builder) -> usize {
    let flat = &builder.flat;
    let mut is_linked = vec![false; flat.variables.count()];
    for constraint in flat.constraints.iter().filter(|constraint| constraint.enforcement.is_none()) {
        pair_of(&constraint.primitive).into_iter().flatten().for_each(|var| is_linked[var.index()] = true);
    }
    if !is_linked.contains(&true) {
        return 0;
    }
    let (lockers, mut effort, mut times) = (Lockers::new(flat, |var| is_linked[var.index()]), 0, 0);
    for var in flat.variables.vars().filter(|var| is_linked[var.index()]) {
        let size = builder.variables().size(var);
        if (2..=MOST_VALUES).contains(&size)
            && effort < EFFORT
            && !builder.is_refuted()
            && let Some(demands) = demands_on(&builder.flat, &lockers, var, &mut effort)
        {
            let kept = undominated(builder.variables(), var, &demands, &mut effort);
            times += (size - kept.len()) as usize;
            builder.restrict(var, &kept);
        }
    }
    times
}

fn pair_of(primitive: &Primitive) -> Option<[Var; 2]> {
    match primitive {
        Primitive::Relation { x, y, .. } | Primitive::Function { argument: x, result: y, .. } => Some([*x, *y]),
        Primitive::Global(Global::Lookup, arguments) => Some([arguments.lists[0][0], arguments.lists[0][1]]),
        _ => None,
    }
}

/// `None` if some constraint lets no value stand in for another.
fn demands_on<'a>(flat: &'a Flat, lockers: &Lockers, var: Var, effort: &mut u64) -> Option<Vec<Demand<'a>>> {
    let variables = &flat.variables;
    let mut places: Vec<usize> = lockers.of(var.plus()).chain(lockers.of(var.minus())).collect();
    places.sort_unstable();
    places.dedup();
    let is_read = |&place: &usize| match &flat.constraints[place].primitive {
        Primitive::Clause(_) | Primitive::Difference { .. } | Primitive::Inequality(_) | Primitive::Relation { .. } => {
            true
        }
        other => pair_of(other).is_some_and(|pair| pair[0] == var),
    };
    if !places.iter().all(is_read) {
        return None;
    }
    let graded =
        |grade: &dyn Fn(Value) -> Value| Demand::Grades(variables.domain(var).iter().map(grade).map(Some).collect());
    let kept_true = |literal: Atom| graded(&|value| (!literal.holds_for(value)).into());
    let kept_low = |signed: SignedVar| graded(&|value| [value, -value][signed.side()]);
    let mut demands: Vec<Demand> = cost_locks(flat).filter(|signed| signed.var() == var).map(kept_low).collect();
    for place in places {
        *effort += variables.size(var);
        if *effort > EFFORT {
            return None;
        }
        let constraint = &flat.constraints[place];
        demands.extend(constraint.enforcement.filter(|atom| atom.var() == var).map(|condition| kept_true(!condition)));
        if let Primitive::Clause(literals) = &constraint.primitive {
            *effort += literals.len() as u64;
            demands.extend(literals.iter().copied().filter(|literal| literal.var() == var).map(kept_true));
        } else if let Some(form) = constraint.primitive.as_inequality() {
            *effort += form.terms.len() as u64;
            demands.extend(
                form.terms.iter().filter(|term| term.1 == var).map(|&term| kept_low(crate::flat::signed(term))),
            );
        } else if constraint.enforcement.is_some() {
            return None;
        } else if let Some((result, images)) = images(variables, &constraint.primitive, var) {
            for side in [result.plus(), result.minus()] {
                let is_locked = lockers.of(side).any(|other| other != place) || cost_locks(flat).any(|it| it == side);
                let sign = Value::from(is_locked) * side.sign();
                demands.push(Demand::Grades(images.iter().map(|image| image.map(|image| sign * image)).collect()));
            }
        } else if let Primitive::Relation { x, matrix, .. } = &constraint.primitive {
            demands.push(Demand::Partners { matrix, transposed: *x != var });
        } else {
            return None;
        }
    }
    Some(demands)
}

/// If the primitive makes another variable a function of `var`: that one, and its value for each of `var`'s.
fn images(variables: &Variables, primitive: &Primitive, var: Var) -> Option<(Var, Vec<Option<Value>>)> {
    let [first, second] = pair_of(primitive)?;
    let (result, values) = (if first == var { second } else { first }, variables.domain(var).iter());
    let possible = |image: &Value| variables.contains(result, *image);
    let images = match primitive {
        Primitive::Global(_, arguments) => {
            let (start, entries) = arguments.constants.split_first()?;
            values.map(|value| Some(entries[(value - start) as usize]).filter(possible)).collect()
        }
        Primitive::Function { mapping, .. } => {
            let mut by_index = vec![None; variables.layout(var).len()];
            mapping
                .pairs()
                .for_each(|[from, to]| by_index[from as usize] = Some(variables.layout(result).value(to as usize)));
            values.map(|value| by_index[variables.layout(var).rank(value)].filter(possible)).collect()
        }
        Primitive::Relation { matrix, .. } => {
            let image = |value| {
                let (own, others) = (variables.layout(var).rank(value), variables.layout(result));
                let allows = |&other: &usize| {
                    if first == var { bits::get(matrix.row(own), other) } else { bits::get(matrix.row(other), own) }
                };
                let mut partners = (0..others.len()).filter(allows).map(|other| others.value(other)).filter(possible);
                let only = partners.next();
                partners.next().is_none().then_some(only)
            };
            let is_small = variables.layout(var).len() * variables.layout(result).len() <= 1 << 16;
            is_small.then(|| values.map(image).collect::<Option<_>>())??
        }
        _ => return None,
    };
    Some((result, images))
}

fn undominated(variables: &Variables, var: Var, demands: &[Demand], effort: &mut u64) -> IntSet {
    let values: Vec<Value> = variables.domain(var).iter().collect();
    let can_replace = |substitute: usize, original: usize, effort: &mut u64| {
        demands.iter().all(|demand| {
            *effort += 1;
            match demand {
                Demand::Grades(grades) => {
                    grades[original].is_none_or(|grade| grades[substitute].is_some_and(|other| other <= grade))
                }
                Demand::Partners { matrix, transposed } => {
                    let [new, old] = [substitute, original].map(|place| variables.layout(var).rank(values[place]));
                    if *transposed {
                        (0..matrix.rows())
                            .map(|row| matrix.row(row))
                            .inspect(|_| *effort += 1)
                            .all(|row| bits::get(row, new) || !bits::get(row, old))
                    } else {
                        matrix.row(old).iter().zip(matrix.row(new)).all(|(old, new)| old & !new == 0)
                    }
                }
            }
        })
    };
    let mut kept: Vec<usize> = Vec::new();
    for place in 0..values.len() {
        if *effort > EFFORT {
            kept.push(place);
        } else if !kept.iter().any(|&other| can_replace(other, place, effort)) {
            kept.retain(|&other| !can_replace(place, other, effort));
            kept.push(place);
        }
    }
    kept.into_iter().map(|place| values[place]).collect()
}

#[cfg(test)]
mod tests {
    use sacre_model::{Comparison, Condition, Constraint, Expr, NumberedList, Rank, Tuples, VarId};

    use crate::presolve::testing::*;

    #[test]
    fn keeps_an_optimum() {
        check_losing_rule(super::remove_dominated_values, |random| {
            let mut instance = logic(random);
            let choice = Expr::from(instance.add_var("choice", 0..=4));
            for _ in 0..random.random_range(1..=3) {
                let other = Expr::from(VarId(random.random_range(0..4)));
                let spread = [1, 1, 1000][random.random_range(0..3)];
                let cells: Vec<i64> = (0..6).map(|_| random.random_range(0..=2)).collect();
                instance.add_constraint(if random.random_bool(0.7) {
                    let list =
                        NumberedList { list: cells.iter().map(|cell| (cell * spread).into()).collect(), start: -1 };
                    let comparison = [Comparison::Eq, Comparison::Le, Comparison::Ge][random.random_range(0..3)];
                    let condition = Condition::Compare(comparison, other);
                    Constraint::Element { list, index: choice.clone(), rank: Rank::Any, condition }
                } else {
                    let list = if random.random() { vec![choice.clone(), other] } else { vec![other, choice.clone()] };
                    Constraint::Extension { list, tuples: Tuples { arity: 2, cells }.into(), supports: false }
                });
            }
            with_objective(instance, random)
        });
    }
}
