//! Sharing one thread between several ways of searching, in slices of deterministic work.

use std::time::{Duration, Instant};

use crate::board::Board;

/// A slice is this fraction of the work so far, within limits, so that easy instances meet every worker early.
const SLICES_PER_DOUBLING: u64 = 16;
const SHORTEST_SLICE: u64 = 1 << 17;
pub const LONGEST_SLICE: u64 = 1 << 23;
/// A worker's share is multiplied by this after it finds a solution, for as long again as that took. The one that has
/// lately gained most for its work adds the second number to that, and the others in proportion.
const IMPROVEMENT_BONUS: f64 = 1.5;
const YIELD_BONUS: f64 = 4.5;
/// Gains and work count less by this power of their age, as a share of the thread's work.
const FADING: i32 = 4;
/// The complete worker gets this share if it asks for less.
const LEAST_COMPLETE_SHARE: f64 = 0.01;
const LOGGING_PERIOD: u64 = 1 << 27;

/// A way of searching that can be paused.
pub trait Worker: Send {
    /// How much of its thread it deserves, where MAC has 1, once the thread has done `thread_work` ticks.
    fn share(&self, thread_work: u64, board: &Board) -> f64;

    /// Works for about `ticks`, and returns how many it took.
    fn work(&mut self, ticks: u64, board: &Board) -> u64;

    /// Whether it takes its first turn before the others.
    fn goes_first(&self) -> bool {
        false
    }

    /// Its name and figures, for the log.
    fn describe(&self) -> String;
}

/// A worker that would end the solve on its own. Every thread has one.
pub trait CompleteWorker: Worker {}

struct Account<'a> {
    worker: &'a mut dyn Worker,
    least_share: f64,
    /// Work done, each slice divided by the share that the worker then had.
    charged: f64,
    spent: u64,
    /// For the log alone: its time, and its turns that found a solution.
    time: Duration,
    finds: u64,
    /// The thread's work when this worker last found a solution.
    improved_at: Option<u64>,
    /// How much it has improved the objective, and for how much work. Both fade.
    gain: f64,
    effort: f64,
}

impl<'a> Account<'a> {
    fn new(worker: &'a mut dyn Worker, least_share: f64) -> Self {
        Self {
            worker,
            least_share,
            charged: 0.0,
            spent: 0,
            time: Duration::ZERO,
            finds: 0,
            improved_at: None,
            gain: 0.0,
            effort: 0.0,
        }
    }

    fn log(&self) {
        let Self { worker, spent, time, finds, .. } = self;
        log::debug!("{} million ticks in {time:.2?}, {finds} finds: {}", spent / 1_000_000, worker.describe());
    }

    fn gain_for_effort(&self) -> f64 {
        self.gain / (self.effort + SHORTEST_SLICE as f64)
    }

    fn share(&self, now: u64, best_yield: f64, board: &Board) -> f64 {
        let earned = IMPROVEMENT_BONUS + YIELD_BONUS * self.gain_for_effort() / best_yield;
        let bonus = if self.improved_at.is_some_and(|then| now < 2 * then) { earned } else { 1.0 };
        bonus * self.worker.share(now, board).max(self.least_share)
    }
}

/// Runs the workers in turns until the solve is over, or only listing is left.
pub fn take_turns(complete: &mut impl CompleteWorker, others: &mut [Box<dyn Worker + '_>], board: &Board) {
    let mut accounts = vec![Account::new(complete, LEAST_COMPLETE_SHARE)];
    accounts.extend(others.iter_mut().map(|worker| Account::new(&mut **worker, 0.0)));
    accounts.sort_by_key(|account| !account.worker.goes_first());
    let mut now = 0;
    while !board.is_over() && !board.wants_listing() {
        let best_yield = accounts.iter().map(Account::gain_for_effort).fold(f64::MIN_POSITIVE, f64::max);
        let active =
            accounts.iter().map(|account| (account.charged, account.share(now, best_yield, board))).enumerate();
        let (next, (clock, share)) = active
            .filter(|(_, (_, share))| *share > 0.0)
            .min_by(|(_, (left, _)), (_, (right, _))| left.total_cmp(right))
            .expect("the complete worker has a share");
        // A worker without a share saves up no turns.
        accounts.iter_mut().for_each(|account| account.charged = account.charged.max(clock));
        let objective = || board.best().map(|best| best.objective);
        let (account, solutions, before, started) =
            (&mut accounts[next], board.solutions(), objective(), Instant::now());
        let spent = account.worker.work((now / SLICES_PER_DOUBLING).clamp(SHORTEST_SLICE, LONGEST_SLICE), board).max(1);
        now += spent;
        account.spent += spent;
        account.time += started.elapsed();
        if board.is_over() {
            log::debug!("ended by {}", account.worker.describe());
        }
        account.charged += spent as f64 / share;
        if board.solutions() > solutions {
            (account.improved_at, account.finds) = (Some(now), account.finds + 1);
            account.gain += before.zip(objective()).map_or(0.0, |(before, after)| before.abs_diff(after) as f64);
        }
        account.effort += spent as f64;
        let fading = (1.0 - spent as f64 / (now + 1) as f64).powi(FADING);
        accounts
            .iter_mut()
            .for_each(|account| (account.gain, account.effort) = (fading * account.gain, fading * account.effort));
        if now / LOGGING_PERIOD > (now - spent) / LOGGING_PERIOD {
            accounts.iter().for_each(Account::log);
        }
    }
    accounts.iter().for_each(Account::log);
}
