//! Iterated greedy for shops with blocking, no waiting or lags within jobs (after Pranzo and Pacciarelli, 2016).
//!
//! There, moving one task nearly always closes a cycle. So a few whole jobs are taken out, and each is put back by a
//! small tree search that may delay the others.

use std::ops::{Range, RangeInclusive};

use rand::Rng;
use rand::seq::{IteratorRandom, SliceRandom};

use super::draft::{Draft, Slot};
use super::method::{Method, Random, Record, tolerance};
use crate::{Objective, Problem, Timetable};

/// How many jobs a round takes out.
const REMOVED_JOBS: RangeInclusive<usize> = 2..=5;
/// The tree for one job: its discrepancies, the places beyond a task's earliest, and the slots tried for each task.
const DISCREPANCIES: RangeInclusive<usize> = 1..=2;
const FURTHER_PLACES: usize = 3;
const TRIES_PER_TASK: u64 = 100;
/// The first temperature of a cooling, in what a mean task adds to the objective, and the share of it left at the end.
const HEAT: f64 = 0.6;
const COOLING: f64 = 0.25;
/// One more task delays about so many jobs.
const DELAYED_JOBS: f64 = 4.0;
/// Ticks for each task that the draft visits, and for each slot that is tried.
const VISIT_WORK: u64 = 5;
const SLOT_WORK: u64 = 60;

pub struct Reinsertion<'a> {
    draft: Draft<'a>,
    current: Option<(Timetable, i64)>,
    temperature: f64,
    /// The jobs that are still to be put in, and the highest cost that this round may end with.
    absent: Vec<usize>,
    ceiling: i64,
    /// The search for one job: the slots of its tasks so far, the best of all, and what a better one may cost.
    path: Vec<Slot>,
    best: Vec<Slot>,
    limit: i64,
    tries: u64,
    rounds: u64,
}

impl<'a> Reinsertion<'a> {
    /// Jobs must meet only on machines that have no breaks. The search knows no deadlines, but a short enough
    /// schedule meets one that all jobs share.
    pub fn suits(problem: &Problem) -> bool {
        let job = |task: usize| problem.tasks[task].job;
        let deadline = problem.jobs.first().and_then(|job| job.deadline);
        !(problem.is_permutation || problem.is_chains_on_machines())
            && problem.resources.is_empty()
            && problem.jobs.iter().all(|job| job.flow.is_ordered())
            && problem.has_one_deadline()
            && (deadline.is_none() || problem.objective == Objective::Makespan)
            && !problem.has_breaks()
            && problem.lags.iter().all(|lag| job(lag.from.task) == job(lag.to.task))
    }

    pub fn new(problem: &'a Problem) -> Self {
        let (duration, weight) = (problem.mean_duration(), problem.mean_weight());
        let unit = match problem.objective {
            Objective::Makespan => duration,
            Objective::TardyJobs => weight,
            Objective::Tardiness | Objective::FlowTime => DELAYED_JOBS * weight * duration,
        };
        Self {
            draft: Draft::new(problem),
            current: None,
            temperature: HEAT * unit,
            absent: Vec::new(),
            ceiling: i64::MAX,
            path: Vec::new(),
            best: Vec::new(),
            limit: 0,
            tries: 0,
            rounds: 0,
        }
    }

    fn begin_round(&mut self, random: &mut Random) {
        let jobs = 0..self.draft.problem.jobs.len();
        let fits = if let Some((timetable, cost)) = &self.current {
            let count = random.random_range(REMOVED_JOBS);
            self.absent = jobs.choose_multiple(random, count);
            self.rounds += 1;
            // Each cooling is twice as long as the one before.
            let progress = (self.rounds as f64).log2().fract();
            let temperature = self.temperature * COOLING.powf(progress);
            self.ceiling = cost.saturating_add(tolerance(temperature, random) as i64);
            self.draft.load(timetable, &self.absent)
        } else {
            self.absent = jobs.collect();
            self.draft.load(&self.draft.timetable.clone(), &self.absent)
        };
        self.absent.shuffle(random);
        self.absent.retain(|_| fits);
    }

    /// The places that are worth trying, with their estimates, from the most promising on.
    fn slots(&self, task: usize, random: &mut Random) -> Vec<(i64, Slot)> {
        let (draft, mut slots) = (&self.draft, Vec::new());
        for mode in 0..draft.problem.tasks[task].modes.len() {
            let (sequence, ready) = (draft.sequence(task, mode), draft.ready(task, mode));
            let first = sequence.partition_point(|&other| draft.leaves(other) <= ready);
            let last = if self.path.is_empty() { sequence.len() } else { sequence.len().min(first + FURTHER_PLACES) };
            let near = (first..=last).map(|place| draft.slot(task, mode, place, ready));
            slots.extend(near.map(|slot| (draft.estimate(task, slot), slot)));
        }
        if self.path.is_empty() {
            slots.shuffle(random);
        } else {
            slots.sort_by_key(|&(estimate, _)| estimate);
        }
        slots
    }

    /// Limited discrepancy search. Every slot of the first task is free, and so is one after slots that did not fit.
    fn descend(&mut self, tasks: Range<usize>, mut discrepancies: usize, until: u64, random: &mut Random) {
        let task = tasks.start;
        if tasks.is_empty() {
            self.best.clone_from(&self.path);
            self.limit = self.draft.cost - 1;
            return;
        }
        for (estimate, slot) in self.slots(task, random) {
            if self.tries >= until || self.draft.cost > self.limit {
                break;
            } else if estimate > self.limit {
                continue;
            }
            let mark = self.draft.mark();
            self.tries += 1;
            let fits = self.draft.place(task, slot, self.limit);
            if fits {
                self.path.push(slot);
                self.descend(task + 1..tasks.end, discrepancies, until, random);
                self.path.pop();
            }
            self.draft.withdraw(task, slot, mark);
            if fits && !self.path.is_empty() {
                let Some(left) = discrepancies.checked_sub(1) else { break };
                discrepancies = left;
            }
        }
    }

    /// A job that finds no better place goes last on each machine. False if it does not fit under the ceiling.
    fn insert(&mut self, job: usize, random: &mut Random) -> bool {
        let tasks = self.draft.problem.jobs[job].tasks.clone();
        self.best.clear();
        self.limit = self.ceiling;
        let until = self.tries + TRIES_PER_TASK * tasks.len() as u64;
        self.descend(tasks.clone(), random.random_range(DISCREPANCIES), until, random);
        let fits = tasks.enumerate().all(|(position, task)| {
            let slot = self.best.get(position).copied().unwrap_or_else(|| {
                let mode = random.random_range(0..self.draft.problem.tasks[task].modes.len());
                self.draft.slot(task, mode, self.draft.sequence(task, mode).len(), self.draft.ready(task, mode))
            });
            self.draft.place(task, slot, self.ceiling)
        });
        if fits {
            self.draft.measure_tails();
        }
        fits
    }
}

impl Method for Reinsertion<'_> {
    fn step(&mut self, record: &mut Record, random: &mut Random) -> u64 {
        match self.absent.pop() {
            None => self.begin_round(random),
            Some(job) if !self.insert(job, random) => self.absent.clear(),
            Some(_) if self.absent.is_empty() => {
                let Draft { problem, timetable, cost, .. } = &self.draft;
                // Deadlines play no part in the search.
                if record.is_beaten_by(*cost) && problem.verify(timetable).is_ok() {
                    record.offer(*cost, || timetable.clone());
                }
                self.current = Some((timetable.clone(), *cost));
            }
            Some(_) => {}
        }
        VISIT_WORK * std::mem::take(&mut self.draft.visits) + SLOT_WORK * std::mem::take(&mut self.tries)
    }

    fn adopt(&mut self, timetable: &Timetable) {
        self.current = Some((timetable.clone(), timetable.cost(self.draft.problem)));
        self.absent.clear();
    }
}
