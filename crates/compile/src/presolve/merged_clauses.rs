//! Clauses on the same few variables of two values give way to their prime implicates, if those are shorter. A gate that
//! is written row by row then propagates as soon as its output is known.

use std::collections::BTreeMap;

use sacre_propagation::{Atom, Var};

use super::selection::remove;
use super::truth_tables::{Cube, MOST_VARS, PrimeClauses};
use crate::build::Builder;
use crate::flat::{FlatConstraint, Primitive, Variables};

/// The clauses on one set of variables.
#[derive(Default)]
struct Group {
    places: Vec<usize>,
    forbidden: u64,
}

pub fn merge_clauses(builder: &mut Builder) -> usize {
    let mut groups = BTreeMap::<Vec<Var>, Group>::new();
    for (place, constraint) in builder.flat.constraints.iter().enumerate() {
        if let Some((vars, cube)) = forbidden_by(constraint, builder.variables()) {
            let (forbidden, group) = (cube.assignments(vars.len()), groups.entry(vars).or_default());
            group.places.push(place);
            group.forbidden |= forbidden;
        }
    }
    let (mut primes, mut replaced, mut merged) = (PrimeClauses::default(), Vec::new(), Vec::new());
    for (vars, Group { places, forbidden }) in groups.into_iter().filter(|(_, group)| group.places.len() > 1) {
        let clauses = primes.of(&vars, !forbidden, builder.variables());
        if clauses.iter().map(Vec::len).sum::<usize>() < places.len() * vars.len() {
            replaced.extend(places);
            merged.push(clauses);
        }
    }
    replaced.sort_unstable();
    remove(&mut builder.flat, &replaced);
    merged.iter().flatten().for_each(|clause| builder.clause(clause));
    merged.len()
}

/// The variables of a short clause, ascending, and the one assignment of them that it forbids.
fn forbidden_by(constraint: &FlatConstraint, variables: &Variables) -> Option<(Vec<Var>, Cube)> {
    let (Primitive::Clause(literals), None) = (&constraint.primitive, constraint.enforcement) else { return None };
    let holds_at =
        |literal: &Atom| [variables.min(literal.var()), variables.max(literal.var())].map(|end| literal.holds_for(end));
    let is_open = |literal: &Atom| variables.size(literal.var()) == 2 && holds_at(literal)[0] != holds_at(literal)[1];
    let mut literals =
        ((3..=MOST_VARS).contains(&literals.len()) && literals.iter().all(is_open)).then(|| literals.to_vec())?;
    literals.sort_unstable_by_key(|literal| literal.var());
    let high = literals.iter().rev().fold(0, |high, literal| 2 * high + usize::from(holds_at(literal)[0]));
    let vars: Vec<Var> = literals.iter().map(|literal| literal.var()).collect();
    let named = (1 << vars.len()) - 1;
    vars.is_sorted_by(|one, next| one < next).then_some((vars, Cube { named, high }))
}

#[cfg(test)]
mod tests {
    use rand::seq::IndexedRandom;
    use sacre_model::{Constraint, Expr, Instance, Operator};

    use crate::presolve::testing::*;

    #[test]
    fn keeps_the_solutions() {
        check_rule(super::merge_clauses, |random| {
            let mut instance = Instance::default();
            let vars = exprs(&instance.add_array("x", &[random.random_range(4..=6)], 2..=3));
            for _ in 0..12 {
                let length = vars.len() - random.random_range(0..=1);
                let scope: Vec<&Expr> = vars.choose_multiple(random, length).collect();
                let literal = |var: &Expr| Expr::op(Operator::Eq, [var.clone(), random.random_range(2..=3_i64).into()]);
                instance.add_constraint(Constraint::Intension(Expr::op(Operator::Or, scope.into_iter().map(literal))));
            }
            instance
        });
    }
}
