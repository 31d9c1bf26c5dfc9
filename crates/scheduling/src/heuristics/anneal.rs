//! Simulated annealing for ordered jobs on machines, under any objective, with breaks and deadlines.
//!
//! A move shifts one task on its machine or to another, and is rated exactly. Most take a task that delays a costly
//! job. Each cooling is longer than the last, and starts from the best schedule so far.

use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::dispatch::{DISPATCH_WORK, dispatch};
use super::graph::{AFTER, BEFORE, Graph, Move};
use super::method::{Method, Random, Record, tolerance};
use crate::{Job, Objective, Problem, Time, Timetable};

/// The moves of the first cooling for each task, and the factor by which each is longer.
const FIRST_COOLING: usize = 50;
const COOLING_GROWTH: f64 = 1.4;
/// The first and the last temperature, in units of what it costs to delay a mean job by a mean task.
const HEATS: std::ops::Range<f64> = 0.8..8.0;
const COLD: f64 = 0.1;
const DISPATCHES: usize = 20;
const CRITICAL_CHANCE: f64 = 0.8;
const TRANSFER_CHANCE: f64 = 0.4;
/// The chance that a move goes one place further.
const FURTHER_CHANCE: f64 = 0.4;
/// A tardy job counts as if it were late by this many mean tasks, and its lateness by this share, as a slope to follow.
const TARDY_STEP: f64 = 4.0;
const TARDY_SLOPE: f64 = 0.05;
/// The ends of all jobs add this slope to the makespan.
const END_SLOPE: f64 = 0.5;
/// Each unit of time past a deadline costs as much as this many for a mean job.
const OVERRUN_COST: f64 = 10.0;
/// Ticks for a move, beside those for the paths.
const MOVE_WORK: usize = 100;

pub struct Annealing<'a> {
    graph: Graph<'a>,
    mean_duration: f64,
    mean_weight: f64,
    energy: f64,
    best: Option<(f64, Timetable)>,
    dispatches_left: usize,
    temperature: f64,
    /// What each move multiplies the temperature by.
    cooling: f64,
    cooling_moves: f64,
    /// Tasks that delay a costly job, traced since the last move that was kept.
    path: Vec<usize>,
    saved_ends: Vec<Time>,
}

impl<'a> Annealing<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self {
            graph: Graph::new(problem),
            mean_duration: problem.mean_duration().max(1.0),
            mean_weight: if problem.objective == Objective::Makespan { 1.0 } else { problem.mean_weight().max(1.0) },
            energy: 0.0,
            best: None,
            dispatches_left: DISPATCHES,
            temperature: 0.0,
            cooling: 0.0,
            cooling_moves: (FIRST_COOLING * problem.tasks.len()) as f64,
            path: Vec::new(),
            saved_ends: Vec::new(),
        }
    }

    fn overrun(&self, job: &Job) -> Time {
        job.deadline.map_or(0, |deadline| (self.graph.job_end(job) - deadline).max(0))
    }

    /// The objective, smoothed where it is flat, with a price on missed deadlines.
    fn energy(&self) -> f64 {
        let (graph, problem) = (&self.graph, self.graph.problem);
        let (cost, jobs) = (problem.cost(|job| graph.job_end(job)) as f64, problem.jobs.iter());
        let overruns: Time = jobs.clone().map(|job| self.overrun(job)).sum();
        let lateness = |job: &Job| job.weight * job.due.map_or(0, |due| (graph.job_end(job) - due).max(0));
        let smoothed = match problem.objective {
            Objective::Makespan => {
                cost + END_SLOPE * jobs.map(|job| graph.job_end(job)).sum::<Time>() as f64 / problem.jobs.len() as f64
            }
            Objective::TardyJobs => {
                TARDY_STEP * self.mean_duration * cost + TARDY_SLOPE * jobs.map(lateness).sum::<i64>() as f64
            }
            Objective::Tardiness | Objective::FlowTime => cost,
        };
        smoothed + OVERRUN_COST * self.mean_weight * overruns as f64
    }

    /// Makes the schedule of the graph the current one.
    fn keep(&mut self, energy: f64) {
        self.energy = energy;
        self.path.clear();
        if self.best.as_ref().is_none_or(|best| energy < best.0) {
            self.best = Some((energy, self.graph.timetable()));
        }
    }

    fn reheat(&mut self, random: &mut Random) {
        let heat = HEATS.start * (HEATS.end / HEATS.start).powf(random.random());
        self.temperature = heat;
        self.cooling = (COLD / heat).powf(self.cooling_moves.recip());
        self.cooling_moves *= COOLING_GROWTH;
        self.best.iter().for_each(|(_, best)| self.graph.load(best));
        self.keep(self.energy());
    }

    fn pick_task(&mut self, random: &mut Random) -> Option<usize> {
        if !random.random_bool(CRITICAL_CHANCE) {
            return Some(random.random_range(0..self.graph.none()));
        }
        if self.path.is_empty() || random.random_ratio(1, self.path.len() as u32) {
            let (graph, problem) = (&self.graph, self.graph.problem);
            let least = if problem.objective == Objective::Makespan { problem.cost(|it| graph.job_end(it)) } else { 1 };
            let is_costly =
                |job: &&Job| problem.share_of_cost(job, graph.job_end(job)) >= least || self.overrun(job) > 0;
            let job = problem.jobs.iter().filter(is_costly).choose(random)?;
            graph.trace_path(job.tasks.end - 1, &mut self.path, random);
        }
        self.path.choose(random).copied()
    }

    /// A move to about the time at which the task starts, unless it might close a cycle.
    fn propose(&mut self, random: &mut Random) -> Option<Move> {
        let (task, graph) = (self.pick_task(random)?, &self.graph);
        let modes = graph.choices[task].len();
        let transfers = modes > 1 && random.random_bool(TRANSFER_CHANCE);
        let mode = (graph.modes[task] + if transfers { random.random_range(1..modes) } else { 0 }) % modes;
        let (machine, ends) = (graph.choices[task][mode].machine, &graph.reach[BEFORE]);
        let (sequence, is_own) = (&graph.sequences[machine], machine == graph.chosen[task].machine);
        let near = if is_own { graph.places[task] } else { sequence.partition_point(|&it| ends[it] < ends[task]) };
        let distance = usize::from(!transfers) + (0..).take_while(|_| random.random_bool(FURTHER_CHANCE)).count();
        let place = if random.random() { near.checked_sub(distance)? } else { near + distance };
        let others = |place: usize| graph.at(machine, place + usize::from(is_own && place >= near));
        let (before, after) = (place.checked_sub(1).map_or(graph.none(), others), others(place));
        let [previous, next] = [BEFORE, AFTER].map(|side| graph.links[side][task].job as usize);
        let may_lead =
            |from: usize, to: usize| from.max(to) != graph.none() && (from == to || ends[from] <= graph.start(to));
        let fits =
            place + usize::from(is_own) <= sequence.len() && !may_lead(next, before) && !may_lead(after, previous);
        fits.then_some(Move { task, mode, place })
    }

    /// Returns the ticks spent on paths.
    fn attempt(&mut self, change: Move, record: &mut Record, random: &mut Random) -> usize {
        let undoing = self.graph.position(change.task);
        self.saved_ends.clone_from(&self.graph.reach[BEFORE]);
        let [first, _] = self.graph.apply(change);
        self.graph.update_ends(first);
        let (energy, unit) = (self.energy(), self.mean_duration * self.mean_weight);
        if energy <= self.energy || energy - self.energy < tolerance(unit * self.temperature, random) {
            self.keep(energy);
            self.offer(record);
        } else {
            self.graph.apply(undoing);
            std::mem::swap(&mut self.saved_ends, &mut self.graph.reach[BEFORE]);
        }
        MOVE_WORK + 3 * (self.graph.none() - first) / 2 + 2 * self.graph.problem.jobs.len()
    }

    fn offer(&self, record: &mut Record) {
        let (graph, problem) = (&self.graph, self.graph.problem);
        let objective = problem.cost(|job| graph.job_end(job));
        if record.is_beaten_by(objective) && problem.jobs.iter().all(|job| self.overrun(job) == 0) {
            record.offer(objective, || graph.timetable());
        }
    }
}

impl Method for Annealing<'_> {
    fn step(&mut self, record: &mut Record, random: &mut Random) -> u64 {
        if self.dispatches_left > 0 {
            self.dispatches_left -= 1;
            self.graph.load(&dispatch(self.graph.problem, random));
            self.keep(self.energy());
        } else if self.temperature < COLD {
            self.reheat(random);
        } else {
            self.temperature *= self.cooling;
            return self.propose(random).map_or(MOVE_WORK / 4, |change| self.attempt(change, record, random)) as u64;
        }
        self.offer(record);
        DISPATCH_WORK * self.graph.none() as u64
    }

    fn adopt(&mut self, timetable: &Timetable) {
        self.graph.load(timetable);
        self.keep(self.energy());
    }
}
