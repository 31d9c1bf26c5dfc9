//! Running a costly filter less often while it prunes nothing. It counts calls, not time, so that runs repeat.

use crate::prelude::*;

/// Each time this many more runs are fruitless, one more call is skipped between two runs. A fruitful run halves
/// the count, so a filter that prunes once in ten runs is run at every other call.
const PATIENCE: u32 = 16;
/// The most calls skipped in a row.
const LONGEST_REST: u32 = 64;

/// How often a filter runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    Always,
    /// Only while it pays. Another propagator must reject the invalid full assignments.
    Adaptive,
}

#[derive(Clone)]
pub struct Backoff {
    effort: Effort,
    fruitless: u32,
    skipped: u32,
}

impl Backoff {
    pub fn new(effort: Effort) -> Self {
        Self { effort, fruitless: 0, skipped: 0 }
    }

    /// Whether to skip this call. The root is always filtered.
    #[inline(always)]
    pub fn rests(&mut self, domains: &Domains) -> bool {
        let rests = self.skipped < self.fruitless / PATIENCE && domains.level() > 0;
        self.skipped = if rests { self.skipped + 1 } else { 0 };
        rests
    }

    /// Notes the outcome of a run that began at `start`, and passes it on.
    #[inline(always)]
    pub fn record(
        &mut self,
        start: crate::Position,
        outcome: Result<(), Conflict>,
        domains: &Domains,
    ) -> Result<(), Conflict> {
        if outcome.is_err() || domains.now() > start {
            self.fruitless /= 2;
        } else if self.effort == Effort::Adaptive {
            self.fruitless = (self.fruitless + 1).min(PATIENCE * LONGEST_REST);
        }
        outcome
    }

    /// What a filter that reaches `full` at each run may declare.
    pub fn consistency(&self, full: Consistency) -> Consistency {
        if self.effort == Effort::Always { full } else { Consistency::Partial }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Network;

    fn runs_in_a_thousand_calls(backoff: &mut Backoff, outcome: Result<(), Conflict>) -> usize {
        let mut network = Network::new();
        network.open_level();
        let domains = network.domains();
        (0..1000)
            .filter(|_| !backoff.rests(domains) && backoff.record(domains.now(), outcome, domains) == outcome)
            .count()
    }

    #[test]
    fn a_filter_rests_while_it_is_fruitless_and_returns_when_it_prunes() {
        let mut backoff = Backoff::new(Effort::Adaptive);
        assert!(runs_in_a_thousand_calls(&mut backoff, Ok(())) < 200);
        assert!(runs_in_a_thousand_calls(&mut backoff, Err(Conflict)) > 950);
        assert_eq!(runs_in_a_thousand_calls(&mut Backoff::new(Effort::Always), Ok(())), 1000);
    }
}
