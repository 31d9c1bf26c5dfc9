//! Runs a redundant rule less often while it finds nothing.

/// Each this many fruitless runs lengthen the pause by one call.
const MISSES_PER_SKIP: u32 = 64;
const LONGEST_PAUSE: u32 = 64;
/// A run counts once more for each this many tasks, as a long one is dear and its dive is long.
const TASKS_PER_WEIGHT: usize = 50;
/// How many fruitless runs one deduction makes up for.
const MISSES_PER_HIT: u32 = 16;

#[derive(Clone)]
pub struct Throttle {
    weight: u32,
    misses: u32,
    skipped: u32,
}

impl Throttle {
    pub fn new(tasks: usize) -> Self {
        Self { weight: 1 + (tasks / TASKS_PER_WEIGHT) as u32, misses: 0, skipped: 0 }
    }

    pub fn is_due(&mut self) -> bool {
        self.skipped = if self.skipped < self.misses / MISSES_PER_SKIP { self.skipped + 1 } else { 0 };
        self.skipped == 0
    }

    pub fn record(&mut self, fruitful: bool) {
        self.misses = if fruitful {
            self.misses.saturating_sub(MISSES_PER_HIT * self.weight)
        } else {
            (self.misses + self.weight).min(LONGEST_PAUSE * MISSES_PER_SKIP)
        };
    }
}
