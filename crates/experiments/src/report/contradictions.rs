//! Answers on one instance that cannot all be right.

use crate::record::{Outcome, Record, Status};

/// Each rejected solution, and each claim that the best solution of any run refutes.
pub fn among(records: &[Record]) -> Vec<String> {
    let who = |record: &Record| format!("{} (seed {})", record.run.contender.name, record.run.seed);
    let solutions = records.iter().filter(|record| record.outcome.has_solution());
    let best = solutions.min_by_key(|record| record.outcome.cost().unwrap_or(i128::MAX));
    let fault = |record: &Record| {
        if let Outcome { status: Status::Invalid, cause: Some(cause), .. } = &record.outcome {
            return Some(format!("gave a wrong solution: {cause}"));
        }
        let claim = refuted_claim(&record.outcome, &best?.outcome)?;
        let value = best?.outcome.objective.map(|objective| format!(" of value {objective}")).unwrap_or_default();
        Some(format!("says {claim}, but {} found a solution{value}", who(best?)))
    };
    let line = |record: &Record| Some(format!("{}: {} {}", record.run.instance.name, who(record), fault(record)?));
    records.iter().filter_map(line).collect()
}

fn refuted_claim(outcome: &Outcome, best: &Outcome) -> Option<String> {
    let is_beaten = |value: &i128| best.cost().is_some_and(|cost| cost < best.as_cost(*value));
    match outcome.status {
        Status::Unsat => Some("that there is no solution".to_owned()),
        Status::Optimum => outcome.objective.filter(is_beaten).map(|optimum| format!("that {optimum} is optimal")),
        _ => outcome.bound.filter(is_beaten).map(|bound| format!("that nothing is better than {bound}")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_better_solution_refutes_an_optimum_or_a_bound() {
        for (maximises, better, worse) in [(false, 4, 6), (true, 6, 4)] {
            let found =
                |value| Outcome { status: Status::Sat, objective: Some(value), maximises, ..Outcome::default() };
            for claim in [Outcome { status: Status::Optimum, ..found(5) }, Outcome { bound: Some(5), ..found(worse) }] {
                let refuted = [better, 5, worse].map(|value| refuted_claim(&claim, &found(value)).is_some());
                assert_eq!(refuted, [true, false, false]);
            }
        }
    }
}
