//! Tiny seeded instances over every constraint and operator, and their solutions by brute force.

mod constraints;
mod terms;

use crate::*;
pub use constraints::KINDS;
use terms::Source;

/// How many constraints are drawn in search of one that the planted assignment satisfies.
const PLANTING_ATTEMPTS: usize = 40;

/// A CSP or COP with one to four constraints of any kind, and at most a few thousand assignments.
pub fn tiny_instance(seed: u64) -> Instance {
    let mut source = Source::new(seed);
    let kinds: Vec<_> = (0..source.size(1..=4)).map(|_| source.pick(KINDS)).collect();
    source.instance(&kinds)
}

/// As [`tiny_instance`], with one or two constraints, both of `kind`.
///
/// # Panics
/// If `kind` is not one of [`KINDS`].
pub fn tiny_instance_of(kind: &str, seed: u64) -> Instance {
    let mut source = Source::new(seed);
    let count = if source.chance(0.25) { 2 } else { 1 };
    source.instance(&vec![kind; count])
}

/// All solutions, in lexicographic order.
pub fn brute_force(instance: &Instance) -> Vec<Vec<i64>> {
    let mut solutions = Vec::new();
    extend(instance, &mut Vec::new(), &mut solutions);
    solutions
}

fn extend(instance: &Instance, assignment: &mut Vec<i64>, solutions: &mut Vec<Vec<i64>>) {
    if let Some(domain) = instance.domains.get(assignment.len()) {
        for value in domain.iter() {
            assignment.push(value);
            extend(instance, assignment, solutions);
            assignment.pop();
        }
    } else if instance.constraints.iter().all(|constraint| constraint.holds(assignment))
        && instance.objective.as_ref().is_none_or(|objective| objective.value(assignment).is_some())
    {
        solutions.push(assignment.clone());
    }
}

impl Source {
    /// Random constraints are mostly unsatisfiable together, so most are drawn to agree with one assignment.
    fn instance(mut self, kinds: &[&str]) -> Instance {
        let planted = self.assignment();
        for kind in kinds {
            let attempts = if self.chance(0.75) { PLANTING_ATTEMPTS } else { 0 };
            let fitting = (0..attempts).map(|_| self.constraint(kind)).find(|constraint| constraint.holds(&planted));
            let constraint = fitting.unwrap_or_else(|| self.constraint(kind));
            self.instance.add_constraint(constraint);
        }
        self.instance.objective = self.chance(0.35).then(|| self.objective());
        self.instance
    }

    fn objective(&mut self) -> Objective {
        let goal = self.pick(&[Goal::Minimize, Goal::Maximize]);
        let length = self.size(2..=4);
        let coefficients = self.chance(0.5).then(|| self.coefficients(length));
        let terms = weighted(&self.list(length), coefficients.as_deref());
        let measure = match self.size(0..=7) {
            0 => Measure::Expr(self.var()),
            1 => Measure::Expr(self.number(2)),
            2 => Measure::NValues(terms),
            3 => Measure::Expr(Expr::op(Operator::Min, terms)),
            4 => Measure::Expr(Expr::op(Operator::Max, terms)),
            5 => Measure::Expr(Expr::op(Operator::Mul, self.list(2))),
            _ => Measure::Expr(Expr::op(Operator::Add, terms)),
        };
        Objective { goal, measure }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_gives_valid_instances_with_and_without_solutions() {
        for kind in KINDS {
            let instances: Vec<_> = (0..200).map(|seed| tiny_instance_of(kind, seed)).collect();
            instances.iter().for_each(|instance| assert_eq!(instance.validate(), Ok(()), "{instance:?}"));
            let satisfiable = instances.iter().filter(|instance| !brute_force(instance).is_empty()).count();
            assert!((60..200).contains(&satisfiable), "{kind}: {satisfiable} of 200");
        }
    }

    #[test]
    fn check_accepts_what_brute_force_finds() {
        for seed in 0..200 {
            let instance = tiny_instance(seed);
            assert_eq!(instance, tiny_instance(seed));
            let least: Vec<_> = instance.domains.iter().filter_map(IntSet::min).collect();
            let solutions = brute_force(&instance);
            assert_eq!(instance.check(&least).is_ok(), solutions.contains(&least), "seed {seed}");
            assert!(solutions.iter().all(|solution| instance.check(solution).is_ok()), "seed {seed}");
        }
    }
}
