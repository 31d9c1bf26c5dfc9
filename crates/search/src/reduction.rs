//! When to forget the less useful learned clauses.

use sacre_propagation::Network;

/// The store is reduced after this many new nogoods, times the square root of the number of reductions.
const PERIOD: f64 = 700.0;
const FIRST_PERIOD: usize = 2000;
/// The store's size follows the period, so the period stops growing after this many reductions.
const GROWING_REDUCTIONS: u64 = 100;
/// The store is also reduced as soon as it holds this many literals.
const MOST_LITERALS: usize = 1 << 23;

pub struct Reduction {
    /// The number of learned clauses at which the next is due.
    due_at: usize,
    count: u64,
}

impl Reduction {
    pub fn new() -> Self {
        Self { due_at: FIRST_PERIOD, count: 0 }
    }

    /// Whether the current run should be cut short for one.
    pub fn is_overdue(&self, network: &Network) -> bool {
        network.learned().0 >= self.due_at + FIRST_PERIOD || network.learned().1 > MOST_LITERALS
    }

    pub fn is_due(&self, network: &Network) -> bool {
        network.learned().0 >= self.due_at || self.is_overdue(network)
    }

    /// The network is at its root fixpoint. Returns whether it ran.
    pub fn run_if_due(&mut self, network: &mut Network) -> bool {
        let is_due = self.is_due(network);
        if is_due {
            network.reduce_learned();
            self.count = (self.count + 1).min(GROWING_REDUCTIONS);
            self.due_at = network.learned().0 + (PERIOD * (self.count as f64 + 1.0).sqrt()) as usize;
        }
        is_due
    }
}
