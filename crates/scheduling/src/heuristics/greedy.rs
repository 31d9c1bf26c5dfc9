//! Iterated greedy for the makespan of a permutation flow shop (Ruiz and Stützle, 2007).
//!
//! A few jobs are taken out and put back where they cost least, then each job in turn while that helps. All places
//! for one job are rated together, in the time of one evaluation (Taillard, 1990).

use rand::Rng;
use rand::seq::SliceRandom;

use super::method::{Method, Random, Record, tolerance};
use crate::{Problem, Time, Timetable};

/// The jobs taken out in each round, and the temperature as a share of the mean duration: the paper's values.
const REMOVED_JOBS: usize = 4;
const TEMPERATURE: f64 = 0.04;
/// Ticks for each task, to rate all places for one job.
const TASK_WORK: u64 = 2;

pub struct IteratedGreedy<'a> {
    problem: &'a Problem,
    machines: usize,
    /// Job after job.
    durations: Vec<Time>,
    temperature: f64,
    order: Vec<usize>,
    makespan: Time,
    /// The jobs that are still to be put back, and those that are still to be moved in this pass.
    removed: Vec<usize>,
    unmoved: Vec<usize>,
    /// The makespan when the pass began.
    pass_began_at: Time,
    /// What each round starts from.
    accepted: Option<(Vec<usize>, Time)>,
    /// Scratch, a row for each place: when the jobs before it leave each machine, and what those from it on need.
    heads: Vec<Time>,
    tails: Vec<Time>,
}

impl<'a> IteratedGreedy<'a> {
    /// The first round is the construction of Nawaz, Enscore and Ham: all jobs are put in, the longest first.
    pub fn new(problem: &'a Problem) -> Self {
        let durations: Vec<Time> = problem.tasks.iter().map(|task| task.shortest()).collect();
        let machines = problem.jobs[0].tasks.len();
        let mut removed: Vec<usize> = (0..problem.jobs.len()).collect();
        removed.sort_by_cached_key(|&job| durations[job * machines..][..machines].iter().sum::<Time>());
        Self {
            problem,
            machines,
            temperature: TEMPERATURE * durations.iter().sum::<Time>() as f64 / durations.len() as f64,
            order: Vec::new(),
            makespan: 0,
            removed,
            unmoved: Vec::new(),
            pass_began_at: Time::MAX,
            accepted: None,
            heads: vec![0; durations.len() + machines],
            tails: vec![0; durations.len() + machines],
            durations,
        }
    }

    /// Puts the job at the best place. Among equals, that where the paths through it are shortest in sum.
    fn insert(&mut self, job: usize) {
        let (width, count) = (self.machines, self.order.len());
        let row = |job: usize| &self.durations[job * width..][..width];
        self.tails[count * width..][..width].fill(0);
        for place in 0..count {
            let (earlier, later) = self.heads[place * width..].split_at_mut(width);
            extend(row(self.order[place]).iter().zip(&*earlier).zip(later));
            let place = count - 1 - place;
            let (earlier, later) = self.tails[place * width..][..2 * width].split_at_mut(width);
            extend(row(self.order[place]).iter().zip(&*later).zip(earlier).rev());
        }
        let rate = |(place, (heads, tails)): (usize, (&[Time], &[Time]))| {
            let (mut end, mut longest, mut total) = (0, 0, 0);
            for ((duration, &head), tail) in row(job).iter().zip(heads).zip(tails) {
                end = head.max(end) + duration;
                (longest, total) = ((end + tail).max(longest), total + end + tail);
            }
            (longest, total, place)
        };
        let places = self.heads.chunks(width).zip(self.tails.chunks(width)).take(count + 1);
        let (makespan, _, place) = places.enumerate().map(rate).min().expect("there is a place");
        self.order.insert(place, job);
        self.makespan = makespan;
    }

    fn end_round(&mut self, random: &mut Random) {
        let slack = tolerance(self.temperature, random);
        match &self.accepted {
            Some((order, makespan)) if (self.makespan - makespan) as f64 > slack => self.order.clone_from(order),
            _ => self.accepted = Some((self.order.clone(), self.makespan)),
        }
        for _ in 0..REMOVED_JOBS.min(self.order.len()) {
            self.removed.push(self.order.remove(random.random_range(0..self.order.len())));
        }
        self.pass_began_at = Time::MAX;
    }

    /// Offers the order, with the removed jobs after it.
    fn offer(&self, record: &mut Record) {
        let (mut starts, mut free) = (vec![0; self.durations.len()], vec![0; self.machines]);
        for &job in self.order.iter().chain(&self.removed) {
            let mut ready = 0;
            for (task, free) in (job * self.machines..).zip(&mut free) {
                starts[task] = ready.max(*free);
                ready = starts[task] + self.durations[task];
                *free = ready;
            }
        }
        let timetable = Timetable { modes: vec![0; starts.len()], starts };
        if self.problem.jobs.iter().all(|job| job.deadline.is_none_or(|it| timetable.job_end(self.problem, job) <= it))
        {
            record.offer(free[self.machines - 1], || timetable);
        }
    }
}

/// One more job: each entry is a duration, when the machine is free, and where to put when it is free again.
#[inline(always)]
fn extend<'a>(steps: impl Iterator<Item = ((&'a Time, &'a Time), &'a mut Time)>) {
    let mut end = 0;
    for ((duration, &free), next) in steps {
        end = free.max(end) + duration;
        *next = end;
    }
}

impl Method for IteratedGreedy<'_> {
    fn step(&mut self, record: &mut Record, random: &mut Random) -> u64 {
        let is_first = self.order.is_empty() && self.accepted.is_none();
        if let Some(job) = self.removed.pop() {
            self.insert(job);
        } else if let Some(job) = self.unmoved.pop() {
            self.order.retain(|&other| other != job);
            self.insert(job);
        } else if self.makespan < self.pass_began_at {
            self.pass_began_at = self.makespan;
            self.unmoved.clone_from(&self.order);
            self.unmoved.shuffle(random);
        } else {
            self.end_round(random);
        }
        if is_first || (self.removed.is_empty() && record.is_beaten_by(self.makespan)) {
            self.offer(record);
        }
        TASK_WORK * self.durations.len() as u64
    }

    /// Only a permutation is of any use to it.
    fn adopt(&mut self, timetable: &Timetable) {
        if self.problem.is_permutation {
            let mut order: Vec<usize> = (0..self.problem.jobs.len()).collect();
            order.sort_by_cached_key(|&job| {
                timetable.starts[job * self.machines..][..self.machines].iter().sum::<Time>()
            });
            self.accepted = Some((order, timetable.makespan(self.problem)));
        }
    }
}
