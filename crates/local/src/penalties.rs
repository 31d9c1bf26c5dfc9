//! What violating each rule costs. A rule that stays violated grows dearer, as in the breakout method (Morris, 1993).

use crate::evaluation::Evaluation;

const NOT_VIOLATED: usize = usize::MAX;
/// In each round, a violated rule gains this much of its first weight, and every rule keeps this share of its gains.
const GAIN: f64 = 0.3;
const MEMORY: f64 = 0.98;

pub struct Penalties {
    /// Infinite for a rule that moves keep for good.
    weights: Vec<f64>,
    first_weights: Vec<f64>,
    pub violated: Vec<usize>,
    /// By rule, in `violated`.
    places: Vec<usize>,
}

impl Penalties {
    pub fn new(weights: Vec<f64>, state: &Evaluation) -> Self {
        let places = vec![NOT_VIOLATED; weights.len()];
        let mut penalties = Self { first_weights: weights.clone(), weights, violated: Vec::new(), places };
        (0..penalties.weights.len()).for_each(|rule| penalties.file(rule, state));
        penalties
    }

    /// What the changes since the last commit cost. It is infinite, either way, if the kept rules gain or lose.
    #[inline]
    pub fn of_changes(&self, state: &Evaluation) -> f64 {
        let (mut kept, mut weighed) = (0, 0.0);
        for &(rule, change) in &state.changes {
            match self.weights[rule] {
                f64::INFINITY => kept += change,
                weight => weighed += weight * change as f64,
            }
        }
        if kept == 0 { weighed } else { f64::INFINITY * kept as f64 }
    }

    pub fn commit(&mut self, state: &mut Evaluation) {
        state.changes.iter().for_each(|&(rule, _)| self.file(rule, state));
        state.commit();
    }

    fn file(&mut self, rule: usize, state: &Evaluation) {
        match (state.violation(rule), self.places[rule]) {
            (1.., NOT_VIOLATED) => {
                self.places[rule] = self.violated.len();
                self.violated.push(rule);
            }
            (0, NOT_VIOLATED) | (1.., _) => {}
            (_, place) => {
                self.violated.swap_remove(place);
                if let Some(&moved) = self.violated.get(place) {
                    self.places[moved] = place;
                }
                self.places[rule] = NOT_VIOLATED;
            }
        }
    }

    /// Ends a round of moves.
    pub fn adapt(&mut self) {
        for &rule in &self.violated {
            self.weights[rule] += GAIN * self.first_weights[rule];
        }
        for (weight, first) in self.weights.iter_mut().zip(&self.first_weights) {
            *weight = MEMORY * *weight + (1.0 - MEMORY) * first;
        }
    }
}
