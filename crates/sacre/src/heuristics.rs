//! The heuristics of a scheduling problem as its local search. They and the exact search each go on from the other's
//! best schedule.

use sacre_scheduling::{Encoding, Heuristics, Objective};
use sacre_search::LocalSearch;

use crate::tabu::{EVEN_SHARE_OPERATIONS, FRUITLESS_HEAD_START, HEAD_START, share_for};

/// During their head start, they report after this many ticks for each task: several times what a report costs.
const TURN_PER_TASK: u64 = 5000;
/// The sizes at which they get as much time as conflict learning, where proofs end sooner than in a job shop.
const EVEN_SHARE_WITH_RESOURCES: f64 = 90.0;
const EVEN_SHARE_FOR_SUMS: f64 = 70.0;
const EVEN_SHARE_FOR_WHOLE_JOBS: f64 = 70.0;
/// Their share where the exact search finds the better schedules.
const WEAK_SHARE: f64 = 0.15;

pub(crate) struct Leader<'a> {
    encoding: &'a Encoding<'a>,
    heuristics: Heuristics<'a>,
    tasks: u64,
    /// The model is too large to be made, so the head start never ends.
    is_alone: bool,
    has_begun: bool,
}

impl<'a> Leader<'a> {
    pub fn new(encoding: &'a Encoding<'a>, heuristics: Heuristics<'a>) -> Self {
        Self {
            encoding,
            heuristics,
            tasks: encoding.problem.tasks.len() as u64,
            is_alone: !encoding.fits(),
            has_begun: false,
        }
    }
}

impl LocalSearch for Leader<'_> {
    fn leads(&self) -> bool {
        self.is_alone || self.heuristics.are_strong()
    }

    /// Weak ones get a short head start too, so that a first schedule, or the one to start from, is there at once.
    fn head_start_turn(&self) -> Option<u64> {
        let limit = if self.leads() && self.heuristics.best().is_some() { u64::MAX } else { FRUITLESS_HEAD_START };
        let is_over = !self.is_alone && self.heuristics.work() >= limit.min(HEAD_START * self.tasks.pow(2));
        (!self.has_begun || !(is_over || self.heuristics.are_settled())).then_some(TURN_PER_TASK * self.tasks)
    }

    /// Its assignments have only the first variables of the model. Propagation finds the others.
    fn work(&mut self, ticks: u64, best: Option<(&[i64], i128)>) -> Option<Vec<i64>> {
        let is_news = |&(_, best): &(_, i128)| self.heuristics.best().is_none_or(|(_, own)| best < own.into());
        let news = best.filter(is_news).map(|(assignment, _)| self.encoding.timetable(assignment));
        if let Some((timetable, objective)) = news.and_then(|news| self.encoding.problem.tightened(news).ok()) {
            self.heuristics.adopt(&timetable, objective);
        }
        self.has_begun = true;
        self.heuristics.run(ticks);
        let (timetable, own) = self.heuristics.best()?;
        best.is_none_or(|(_, best)| i128::from(own) < best).then(|| self.encoding.assignment(timetable))
    }

    fn share(&self) -> f64 {
        match self.encoding.problem {
            _ if !self.heuristics.are_strong() => WEAK_SHARE,
            _ if self.heuristics.move_whole_jobs() => share_for(self.tasks, EVEN_SHARE_FOR_WHOLE_JOBS),
            problem if problem.objective != Objective::Makespan => share_for(self.tasks, EVEN_SHARE_FOR_SUMS),
            problem if !problem.resources.is_empty() => share_for(self.tasks, EVEN_SHARE_WITH_RESOURCES),
            _ => share_for(self.tasks, EVEN_SHARE_OPERATIONS),
        }
    }
}
