//! Runs a redundant rule less often while it finds nothing.

/// Each this many fruitless runs lengthen the pause by one call.
const MISSES_PER_SKIP: u32 = 64;
const LONGEST_PAUSE: u32 = 64;
/// How many fruitless runs one deduction makes up for.
const MISSES_PER_HIT: u32 = 16;

#[derive(Clone, Default)]
pub struct Throttle {
    misses: u32,
    skipped: u32,
}

impl Throttle {
    pub fn is_due(&mut self) -> bool {
        self.skipped = if self.skipped < self.misses / MISSES_PER_SKIP { self.skipped + 1 } else { 0 };
        self.skipped == 0
    }

    pub fn record(&mut self, fruitful: bool) {
        self.misses = if fruitful {
            self.misses.saturating_sub(MISSES_PER_HIT)
        } else {
            (self.misses + 1).min(LONGEST_PAUSE * MISSES_PER_SKIP)
        };
    }
}
