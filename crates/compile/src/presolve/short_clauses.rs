//! A small constraint on variables of two values becomes its prime implicates, which are as strong. Clauses are
//! cheaper to propagate, are their own shortest reasons, and give linear rows.

use sacre_propagation::propagators::tables::IndexedTuples;
use sacre_propagation::{Atom, Matrix, Value, Var, bits};

use super::selection::replace_each;
use super::truth_tables::{Cube, MOST_VARS, PrimeClauses};
use crate::build::Builder;
use crate::flat::{Form, Primitive, Variables};

const MOST_CLAUSES: usize = 16;
const MOST_TUPLES: usize = 256;

pub fn restate_as_clauses(builder: &mut Builder) -> usize {
    let mut known = PrimeClauses::default();
    replace_each(
        builder,
        |variables, constraint| {
            if let Primitive::Relation { x, y, ref matrix } = constraint.primitive {
                return relation_clauses(variables, [x, y], matrix);
            }
            let (vars, allowed) = truth_table(variables, &constraint.primitive)?;
            Some(known.of(&vars, allowed, variables)).filter(|clauses| clauses.len() <= MOST_CLAUSES)
        },
        |builder, condition, clauses: Vec<Vec<Atom>>| {
            clauses.iter().for_each(|clause| builder.clause(&[&clause[..], &[!condition]].concat()));
        },
    )
}

/// The open variables, and a bit for each assignment of them that is allowed.
fn truth_table(variables: &Variables, primitive: &Primitive) -> Option<(Vec<Var>, u64)> {
    let open = |vars: &mut dyn Iterator<Item = Var>| {
        let open: Vec<Var> = vars.filter(|&var| !variables.is_fixed(var)).take(MOST_VARS + 1).collect();
        (open.len() <= MOST_VARS && open.iter().all(|&var| variables.size(var) == 2)).then_some(open)
    };
    let (form, is_zero) = match *primitive {
        Primitive::Table { ref vars, ref tuples, supports } if tuples.count() <= MOST_TUPLES => {
            let open = open(&mut vars.iter().copied())?;
            let cubes = tuples.rows().filter_map(|row| cube_of(variables, vars, row));
            let listed = cubes.fold(0, |listed, cube| listed | cube.assignments(open.len()));
            return Some((open, if supports { listed } else { !listed }));
        }
        Primitive::Disequality(ref form) if form.terms.len() <= MOST_VARS => (form.clone(), false),
        Primitive::Equal { x, offset, y } => (Form::from(x).plus(-1, y).shifted(offset), true),
        Primitive::Apart { x, y, low, high } if low == high && variables.hull_of(&[x, y]) == (0, 1) => {
            (Form::from(x).plus(-1, y).shifted(low), false)
        }
        _ => return None,
    };
    let form = form.tidied(variables);
    let vars = open(&mut form.terms.iter().map(|term| term.1))?;
    let value = |code: usize| {
        let end = |place: usize, var| if code >> place & 1 == 1 { variables.max(var) } else { variables.min(var) };
        form.terms.iter().enumerate().map(|(place, term)| term.0 * end(place, term.1)).sum::<Value>() + form.constant
    };
    let allowed =
        (0..1 << vars.len()).filter(|&code| (value(code) == 0) == is_zero).fold(0, |all, code| all | 1 << code);
    Some((vars, allowed))
}

/// What a tuple says of the open variables. `None` if one of its values is gone.
fn cube_of(variables: &Variables, vars: &[Var], row: &[u32]) -> Option<Cube> {
    let (mut cube, mut bit) = (Cube { named: 0, high: 0 }, 1);
    for (&var, &cell) in vars.iter().zip(row) {
        let value = (cell != IndexedTuples::STAR).then(|| variables.layout(var).value(cell as usize));
        if value.is_some_and(|value| !variables.contains(var, value)) {
            return None;
        }
        if !variables.is_fixed(var) {
            cube.named |= if value.is_some() { bit } else { 0 };
            cube.high |= if value == Some(variables.max(var)) { bit } else { 0 };
            bit <<= 1;
        }
    }
    Some(cube)
}

/// If one variable has two values, and what each allows of the other is an atom.
fn relation_clauses(variables: &Variables, [x, y]: [Var; 2], matrix: &Matrix) -> Option<Vec<Vec<Atom>>> {
    let [switch, other] = [[x, y], [y, x]].into_iter().find(|pair| variables.size(pair[0]) == 2)?;
    let allows = |setting: Value, value: Value| {
        let (a, b) = if switch == x { (setting, value) } else { (value, setting) };
        bits::get(matrix.row(variables.layout(x).rank(a)), variables.layout(y).rank(b))
    };
    let (low, high) = (variables.min(switch), variables.max(switch));
    let mut clauses = Vec::new();
    for (setting, otherwise) in [(low, switch.at_least(high)), (high, switch.at_most(low))] {
        clauses.push(vec![otherwise, atom_for(variables, other, |value| allows(setting, value))?]);
    }
    let unsupported = variables.domain(other).iter().filter(|&value| !allows(low, value) && !allows(high, value));
    clauses.extend(unsupported.map(|value| vec![other.not_equal(value)]));
    Some(clauses)
}

/// The atom that holds for just the values that pass, if there is one.
fn atom_for(variables: &Variables, var: Var, passes: impl Fn(Value) -> bool) -> Option<Atom> {
    let (inside, outside): (Vec<Value>, Vec<Value>) = variables.domain(var).iter().partition(|&value| passes(value));
    Some(match (&inside[..], &outside[..]) {
        ([], _) | (_, []) => Atom::from_bool(outside.is_empty()),
        (&[.., last], [first, ..]) if last < *first => var.at_most(last),
        (&[first, ..], [.., last]) if *last < first => var.at_least(first),
        (&[only], _) => var.equal(only),
        (_, &[only]) => var.not_equal(only),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use sacre_model::{Constraint, Instance, IntSet, Tuples};

    use crate::presolve::testing::*;

    #[test]
    fn keeps_the_solutions_of_predicates() {
        check_rule(super::restate_as_clauses, logic);
    }

    #[test]
    fn keeps_the_solutions_of_tables() {
        check_rule(super::restate_as_clauses, |random| {
            let (mut instance, arity) = (Instance::default(), random.random_range(2..=6));
            let mut domain = || IntSet::from_iter([0, random.random_range(0..=2), random.random_range(0..=8) / 8]);
            let list = (0..arity).map(|_| instance.add_var("x", domain()).into()).collect();
            let cells = (0..arity * 6).map(|_| [0, 0, 1, 2, Tuples::STAR][random.random_range(0..5)]).collect();
            let tuples = Tuples { arity, cells }.into();
            instance.add_constraint(Constraint::Extension { list, tuples, supports: random.random() });
            instance
        });
    }
}
