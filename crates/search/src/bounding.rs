//! Raising the bound on the cost: each run assumes a cost near the bound, which is far easier to refute than the best.

use sacre_propagation::{Atom, Domains, SignedVar, Value};

/// Its share of the thread, where conflict learning has 1.
pub const SHARE: f64 = 0.2;

#[derive(Default)]
pub struct Trials {
    /// The highest cost that the current trial allows, and the runs spent on it.
    aim: Option<Value>,
    runs: u64,
    /// How far above the bound the next trial aims.
    stride: Value,
    /// The runs that the last refutation took.
    effort: u64,
}

impl Trials {
    pub const CONFLICTS: u64 = 100;

    /// The assumption of the next run. The stride grows while refutations are easy, and shrinks when one drags on.
    pub fn next(&mut self, cost: SignedVar, root: &Domains) -> Atom {
        let (bound, best) = (root.lower(cost), root.upper(cost));
        self.runs += 1;
        if self.aim.is_none_or(|aim| aim < bound) {
            self.stride = if self.runs <= self.effort + 1 { 2 * self.stride + 1 } else { self.stride };
            (self.aim, self.effort, self.runs) = (None, self.runs, 0);
        } else if self.runs > 4 * self.effort {
            (self.aim, self.effort, self.stride) = (None, self.runs / 2, self.stride / 2);
        }
        self.stride = self.stride.min((best - bound) / 2);
        cost.at_most(*self.aim.get_or_insert(bound + self.stride))
    }
}
