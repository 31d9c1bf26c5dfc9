//! Whole solves against brute force, on seeded tiny instances of every kind and in every mode.
//!
//! `SACRE_TEST_SCALE=N` runs N times as many.

use std::collections::BTreeSet;
use std::sync::Mutex;

use sacre::model::random::{brute_force, tiny_instance};
use sacre::model::{Goal, Instance};
use sacre::{Algorithm, Learning, Maintain, Options, SacBudget, Solutions, Solver, Status};

const INSTANCES: u64 = 1000;

/// Varies everything but the learning mode with the seed.
fn options(learning: Learning, seed: u64) -> Options {
    let mut options = Options::default();
    (options.learning, options.seed) = (learning, seed);
    options.sac = seed.is_multiple_of(3).then(|| Algorithm::ALL[(seed / 3) as usize % Algorithm::ALL.len()]);
    options.sac_budget = if seed.is_multiple_of(2) { SacBudget::Auto } else { SacBudget::Full };
    options.threads = if seed.is_multiple_of(17) { 2 } else { 1 };
    if learning != Learning::Conflicts && seed % 7 < 2 {
        options.maintain = Some([Maintain::Sac, Maintain::Adaptive][(seed % 7) as usize]);
    }
    options
}

fn check_optimum(instance: &Instance, expected: &[Vec<i64>], options: Options, label: &str) {
    let objective = instance.objective.as_ref().unwrap();
    let values = expected.iter().map(|solution| objective.value(solution).unwrap());
    let best = if objective.goal == Goal::Minimize { values.min() } else { values.max() };
    let report = match Solver::new(instance).options(options).solve() {
        Err(sacre::Error::Unsupported(form)) => return assert_eq!(form, "an objective beyond 66 bits", "{label}"),
        report => report.unwrap(),
    };
    assert_eq!(report.status, if best.is_some() { Status::Optimum } else { Status::Unsatisfiable }, "{label}");
    assert_eq!(report.solution.and_then(|solution| solution.objective), best, "{label}");
}

fn check_solutions(instance: &Instance, expected: &[Vec<i64>], mut options: Options, label: &str) {
    let modes = [Solutions::AtMost(40), Solutions::All, Solutions::AtMost(40), Solutions::Count, Solutions::Best];
    options.solutions = modes[options.seed as usize % modes.len()];
    let wanted = match options.solutions {
        Solutions::Best => expected.len().min(1),
        Solutions::AtMost(count) => expected.len().min(count as usize),
        _ => expected.len(),
    };
    let (lists, found) = (options.solutions != Solutions::Count, Mutex::new(BTreeSet::new()));
    let note = |solution: &sacre::Solution| {
        assert!(found.lock().unwrap().insert(solution.values.clone()), "{label}: repeated")
    };
    let report = Solver::new(instance).options(options).on_solution(note).solve().unwrap();
    assert_eq!(report.status, if wanted > 0 { Status::Satisfiable } else { Status::Unsatisfiable }, "{label}");
    assert_eq!(report.solutions, wanted.into(), "{label}");
    let found = found.into_inner().unwrap();
    assert!(found.is_subset(&expected.iter().cloned().collect()) && (!lists || found.len() == wanted), "{label}");
}

#[test]
fn every_learning_mode_agrees_with_brute_force() {
    let scale: u64 = std::env::var("SACRE_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    for seed in 0..INSTANCES * scale {
        let instance = tiny_instance(seed);
        let expected = brute_force(&instance);
        for learning in [Learning::Auto, Learning::None, Learning::Restarts, Learning::Conflicts] {
            let check = if instance.objective.is_some() { check_optimum } else { check_solutions };
            check(&instance, &expected, options(learning, seed), &format!("seed {seed}, {learning:?}"));
        }
    }
}
