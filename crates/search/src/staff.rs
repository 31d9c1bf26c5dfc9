//! Which workers each thread gets.

use sacre_propagation::Network;

use crate::cores::CostSum;
use crate::engine::EngineKind;
use crate::footprint::copies_that_fit;
use crate::mapping::Mapping;
use crate::roles::{Bounder, Relaxer, Scripted};
use crate::settings::{Learning, Settings};
use crate::threads::Outline;

/// A worker beside the first prover of its thread.
pub enum Job {
    Prove(EngineKind),
    Improve,
    Bound { share: f64 },
    Relax,
    FollowScript(Scripted),
    FindCores(CostSum),
    Wander,
    Dispatch,
}

impl Job {
    /// Where not all fit in memory, those with the highest rank are left out.
    fn rank(&self) -> u8 {
        match self {
            Self::FollowScript(_) => 0,
            Self::Improve => 1,
            Self::Prove(_) => 2,
            Self::Bound { .. } => 3,
            Self::FindCores(_) => 4,
            Self::Relax => 5,
            Self::Dispatch => 6,
            Self::Wander => 7,
        }
    }
}

/// The workers of one thread. It cannot be without a prover.
pub struct Staff {
    pub prover: EngineKind,
    pub others: Vec<Job>,
}

impl Staff {
    fn learns(&self) -> bool {
        self.prover == EngineKind::Learner
            || self.others.iter().any(|job| matches!(job, Job::Prove(EngineKind::Learner)))
    }

    /// Of two provers, the second is the one that stays.
    fn limit_to(&mut self, count: usize) {
        while self.others.len() >= count
            && let Some(place) = (0..self.others.len()).max_by_key(|&place| self.others[place].rank())
        {
            if let Job::Prove(kind) = self.others.remove(place) {
                self.prover = kind;
            }
        }
    }
}

/// `is_led` says that a local search does the finding, and leaves the proof of an optimum to the others.
pub fn staff_by_thread(
    network: &Network,
    mapping: &Mapping,
    outline: &Outline,
    settings: &Settings,
    is_led: bool,
) -> Vec<Staff> {
    let kinds: &[EngineKind] = match settings.learning {
        Learning::Auto if is_led && mapping.cost.is_some() => &[EngineKind::Learner],
        Learning::Auto if settings.maintain.is_none() => &[EngineKind::Mac, EngineKind::Learner],
        Learning::Conflicts => &[EngineKind::Learner],
        _ => &[EngineKind::Mac],
    };
    let count = if settings.only_backtracks() { 1 } else { settings.threads.max(1) };
    let mut threads =
        Vec::from_iter(kinds.iter().cycle().take(count).map(|&prover| Staff { prover, others: Vec::new() }));
    if let [only] = &mut threads[..] {
        only.others.extend(kinds.get(1).copied().map(Job::Prove));
    }
    if settings.strategy.is_named() {
        return threads;
    }
    match (&mapping.cost, &mut threads[..]) {
        (None, _) => {}
        (Some(_), [only]) if is_led => only.others.push(Job::Bound { share: Bounder::USUAL_SHARE }),
        (Some(_), threads) if is_led => {
            for staff in threads.iter_mut().skip(1).step_by(2) {
                staff.others.push(Job::Bound { share: Bounder::DOMINANT_SHARE });
            }
        }
        (Some(cost), threads) => {
            threads.iter_mut().step_by(2).for_each(|staff| staff.others.push(Job::Improve));
            if let Some(staff) = threads.iter_mut().find(|staff| staff.learns()) {
                staff.others.push(Job::Bound { share: Bounder::USUAL_SHARE });
                staff.others.extend(CostSum::find(cost.var, network).map(Job::FindCores));
            }
        }
    }
    let (last, is_mixed) = (&mut threads[count - 1].others, kinds.len() > 1);
    last.extend((is_mixed && Relaxer::suits(network)).then_some(Job::Relax));
    last.extend(
        Scripted::new(&settings.script).filter(|_| kinds.contains(&EngineKind::Learner)).map(Job::FollowScript),
    );
    last.extend(mapping.cost.iter().filter(|cost| is_mixed && cost.low_digit.is_none()).map(|_| Job::Wander));
    last.extend((is_mixed && !outline.visits.is_empty() && !settings.script.is_binding).then_some(Job::Dispatch));
    let copies = copies_that_fit(network);
    threads.iter_mut().for_each(|staff| staff.limit_to(copies));
    threads
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thread_that_is_short_of_memory_keeps_the_improver_and_the_learner() {
        let others = vec![Job::Prove(EngineKind::Learner), Job::Improve, Job::Relax, Job::Wander];
        let mut staff = Staff { prover: EngineKind::Mac, others };
        staff.limit_to(3);
        assert!(matches!((staff.prover, &staff.others[..]), (EngineKind::Mac, [Job::Prove(_), Job::Improve])));
        staff.limit_to(2);
        assert!(matches!((staff.prover, &staff.others[..]), (EngineKind::Learner, [Job::Improve])));
    }
}
