//! Taking turns, with workers that only count their ticks.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use sacre_propagation::Stop;

use super::support::Judge;
use crate::board::{Board, Offer};
use crate::portfolio::{CompleteWorker, LONGEST_SLICE, Worker, take_turns};
use crate::{Sense, Verdict, Wanted};

const TOTAL: u64 = 1000 * LONGEST_SLICE;

struct Counter<'a> {
    share: f64,
    /// It has no share until the thread has done this much.
    delay: u64,
    /// What each of its turns adds to the objective.
    gain: i64,
    own: &'a AtomicU64,
    total: &'a AtomicU64,
}

impl Worker for Counter<'_> {
    fn share(&self, thread_work: u64, _: &Board) -> f64 {
        if thread_work >= self.delay { self.share } else { 0.0 }
    }

    fn work(&mut self, ticks: u64, board: &Board) -> u64 {
        assert!(ticks <= LONGEST_SLICE);
        self.own.fetch_add(ticks, Relaxed);
        let total = self.total.fetch_add(ticks, Relaxed) + ticks;
        if self.gain > 0 {
            let best = board.best().map_or(0, |best| best.assignment[0]);
            board.offer(Offer { assignment: vec![best + self.gain], ..Offer::default() });
        }
        if total >= TOTAL {
            board.declare_exhausted();
        }
        ticks
    }

    fn describe(&self) -> String {
        String::new()
    }
}

impl CompleteWorker for Counter<'_> {}

/// The percentage of the work that each worker gets. The first is the complete one.
fn percentages<const N: usize>(workers: [(f64, u64, i64); N]) -> [u64; N] {
    let judge = Judge::new(|assignment| Verdict::Solution { objective: Some(assignment[0].into()) });
    let board = Board::new(Some(Sense::Maximise), Wanted::All, &judge, Stop::default());
    let (ticks, total) = ([(); N].map(|()| AtomicU64::new(0)), &AtomicU64::new(0));
    {
        let counter = |((share, delay, gain), own)| Counter { share, delay, gain, own, total };
        let mut counters = workers.into_iter().zip(&ticks).map(counter);
        let mut complete = counters.next().unwrap();
        take_turns(&mut complete, &mut counters.map(|counter| Box::new(counter) as _).collect::<Vec<_>>(), &board);
    }
    ticks.map(|ticks| (100 * ticks.into_inner() + TOTAL / 2) / TOTAL)
}

#[test]
fn work_follows_the_shares() {
    assert_eq!(percentages([(1.0, 0, 0), (3.0, 0, 0), (0.0, 0, 0)]), [25, 75, 0]);
}

#[test]
fn a_worker_that_improves_gets_more_and_the_one_that_gains_most_gets_most() {
    assert_eq!(percentages([(1.0, 0, 0), (1.0, 0, 1)]), [14, 86]);
    assert_eq!(percentages([(1.0, 0, 0), (1.0, 0, 1), (1.0, 0, 1000)]), [12, 18, 71]);
}

#[test]
fn a_late_worker_has_saved_up_no_turns() {
    assert_eq!(percentages([(1.0, 0, 0), (1.0, TOTAL / 2, 0)]), [75, 25]);
}

#[test]
fn the_complete_worker_runs_even_if_nobody_asks_for_a_share() {
    assert_eq!(percentages([(0.0, 0, 0), (0.0, 0, 0)]), [100, 0]);
}
