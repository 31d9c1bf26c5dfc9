//! Which moves of a variable can break a constraint. A signed variable is *locked* by a constraint if raising it can.

use sacre_propagation::{Atom, Relation, SignedVar, Value, Var};

use crate::flat::{Flat, FlatConstraint, Primitive, Variables, signed};

/// No rise is harmless. It lies below every value.
pub const RIGID: Value = -2 * Var::VALUE_LIMIT;

/// Calls `lock` with each signed variable that the constraint locks, and a value: raising the variable to no more
/// than that keeps the constraint satisfied. A variable may come several times.
pub fn visit_locks(variables: &Variables, constraint: &FlatConstraint, mut lock: impl FnMut(SignedVar, Value)) {
    let mut lock = |signed: SignedVar, harmless: Value| {
        if harmless < variables.upper(signed) && !variables.is_fixed(signed.var()) {
            lock(signed, harmless);
        }
    };
    constraint.enforcement.into_iter().for_each(|condition| keep_true(!condition, &mut lock));
    match constraint.primitive {
        Primitive::Clause(ref literals) => literals.iter().for_each(|&literal| keep_true(literal, &mut lock)),
        Primitive::Difference { before, gap, after } => {
            lock(before, variables.lower(after) - gap);
            lock(-after, -variables.upper(before) - gap);
        }
        Primitive::Inequality(ref form) => {
            let excess = form.bounds(variables).1;
            for &term in &form.terms {
                lock(signed(term), variables.upper(signed(term)) + (-excess).div_euclid(term.0.abs()));
            }
        }
        Primitive::Count { ref atoms, window } => {
            if variables.min(window.var) + window.high < atoms.len() as Value {
                atoms.iter().for_each(|&atom| keep_true(!atom, &mut lock));
                lock(window.var.minus(), RIGID);
            }
            if variables.max(window.var) + window.low > 0 {
                atoms.iter().for_each(|&atom| keep_true(atom, &mut lock));
                lock(window.var.plus(), RIGID);
            }
        }
        ref other => other.visit_vars(|var| [var.plus(), var.minus()].into_iter().for_each(|side| lock(side, RIGID))),
    }
}

fn keep_true(literal: Atom, lock: &mut impl FnMut(SignedVar, Value)) {
    let (var, value) = (literal.var(), literal.value());
    if literal.is_bound() {
        lock(-literal.signed_var(), -literal.threshold());
    } else {
        let step = Value::from(literal.relation() == Relation::NotEqual);
        lock(var.plus(), value - step);
        lock(var.minus(), -value - step);
    }
}

/// What search will lock, as it asks for lower costs.
pub fn cost_locks(flat: &Flat) -> impl Iterator<Item = SignedVar> {
    flat.cost.iter().flat_map(|cost| cost.low_digit.map(Var::plus).into_iter().chain([cost.var]))
}

/// For each signed variable, the places of the constraints that lock it, ascending and each once.
pub struct Lockers {
    starts: Vec<u32>,
    places: Vec<u32>,
}

impl Lockers {
    /// Only for the variables that `is_wanted` accepts.
    pub fn new(flat: &Flat, is_wanted: impl Fn(Var) -> bool) -> Self {
        let (mut locks, mut latest) = (Vec::new(), vec![u32::MAX; 2 * flat.variables.count()]);
        let mut starts = vec![0; latest.len() + 1];
        for (place, constraint) in (0..).zip(&flat.constraints) {
            visit_locks(&flat.variables, constraint, |signed, _| {
                if is_wanted(signed.var()) && std::mem::replace(&mut latest[signed.index()], place) != place {
                    starts[signed.index()] += 1;
                    locks.push((signed, place));
                }
            });
        }
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let mut places = vec![0; locks.len()];
        for &(signed, place) in locks.iter().rev() {
            starts[signed.index()] -= 1;
            places[starts[signed.index()] as usize] = place;
        }
        Self { starts, places }
    }

    pub fn of(&self, signed: SignedVar) -> impl ExactSizeIterator<Item = usize> + Clone {
        let [start, end] = [0, 1].map(|next| self.starts[signed.index() + next] as usize);
        self.places[start..end].iter().map(|&place| place as usize)
    }
}
