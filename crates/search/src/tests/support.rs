//! What the tests share.

use std::sync::Mutex;

use sacre_propagation::{Network, Problem, Value, Var};

use crate::{Learning, Observer, Progress, Sense, Settings, Strategy, Verdict, Wanted};

/// Judges by a function, and keeps the solutions.
pub struct Judge<F> {
    verdict: F,
    pub solutions: Mutex<Vec<Vec<Value>>>,
}

impl<F: Fn(&[Value]) -> Verdict + Sync> Judge<F> {
    pub fn new(verdict: F) -> Self {
        Self { verdict, solutions: Mutex::default() }
    }
}

impl<F: Fn(&[Value]) -> Verdict + Sync> Observer for Judge<F> {
    fn judge(&self, assignment: &[Value]) -> Verdict {
        (self.verdict)(assignment)
    }

    fn solution(&self, assignment: &[Value], _: Option<i128>) {
        self.solutions.lock().unwrap().push(assignment.to_vec());
    }

    fn progress(&self, _: &Progress) {}
}

pub fn settings(sense: Option<Sense>, seed: u64) -> Settings {
    Settings {
        sense,
        sac: None,
        sac_steps: Vec::new(),
        maintain: None,
        learning: Learning::Auto,
        strategy: Strategy::default(),
        script: Default::default(),
        degrees: Vec::new(),
        splits_intervals: true,
        wanted: if sense.is_some() { Wanted::All } else { Wanted::AtMost(1) },
        threads: 1,
        stack_bytes: None,
        seed,
    }
}

pub fn problem(network: Network, declared: Vec<Var>) -> Problem {
    Problem {
        network,
        declared,
        arrays: Vec::new(),
        branching: Vec::new(),
        resources: Vec::new(),
        visits: Vec::new(),
        cost: None,
        dropped_values: 0,
        exact: false,
    }
}

/// Variables that must differ, with values from 1 to `holes`.
pub fn add_pigeons(count: usize, holes: Value, network: &mut Network) -> Vec<Var> {
    let pigeons: Vec<Var> = (0..count).map(|_| network.add_var(&(1..=holes).into())).collect();
    for (place, &pigeon) in pigeons.iter().enumerate() {
        pigeons[..place].iter().for_each(|&other| network.add_apart(pigeon, other, 0, 0));
    }
    pigeons
}
