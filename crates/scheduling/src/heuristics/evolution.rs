//! A genetic algorithm on lists of tasks, for any problem.
//!
//! A child keeps a window of time from one parent, and orders the rest as the other does (Debels and Vanhoucke, 2007).
//! For the makespan it is packed to the right and then to the left (forward-backward improvement).

use rand::Rng;

use super::decoder::Decoder;
use super::dense::{is_open_shop, schedule_densely};
use super::method::{Method, Random, Record};
use super::modes::Modes;
use super::population::Population;
use crate::problem::Windows;
use crate::{Lag, Objective, Problem, Time, Timetable};

const POPULATION_SIZES: std::ops::RangeInclusive<usize> = 24..=400;
const POPULATION_PATIENCE: usize = 100;
/// Members differ in one of this many tasks at least.
const TASKS_PER_DIFFERENCE: usize = 3;
/// A child has up to this many tasks moved in its list, and as many modes changed.
const MOST_MUTATIONS: usize = 3;
/// The chances that decoding may change modes, and that a mutation moves a whole job.
const SWITCH_CHANCE: f64 = 0.3;
const JOB_MUTATION_CHANCE: f64 = 0.3;
/// An open shop of this many tasks gets dense schedules. In smaller ones, the best is seldom dense, and in larger ones
/// they take too long.
const DENSE_TASKS: std::ops::RangeInclusive<usize> = 100..=2500;
/// Ticks for each task that is decoded.
const DECODING_WORK: u64 = 50;

pub struct Evolution<'a> {
    problem: &'a Problem,
    forward: Decoder<'a>,
    backward: Option<Decoder<'a>>,
    is_dense: bool,
    modes: Modes<'a>,
    population: Population,
    /// For each task, about when it must start, up to a constant.
    urgencies: Vec<Time>,
    child: Timetable,
    /// The list is the tasks by these.
    keys: Vec<Time>,
    list: Vec<usize>,
}

impl<'a> Evolution<'a> {
    /// `None` if some task fits in no mode.
    pub fn new(problem: &'a Problem) -> Option<Self> {
        let (count, tails, horizon) = (problem.tasks.len(), Windows::of(problem).tails, problem.horizon());
        let urgency = |task: usize| {
            let job = problem.job_of(task);
            let due = job.due.filter(|_| problem.objective.is_about_due_dates()).into_iter().chain(job.deadline).min();
            due.unwrap_or(horizon) - tails[task] - problem.tasks[task].shortest()
        };
        let is_makespan = problem.objective == Objective::Makespan;
        let is_dense = is_makespan && DENSE_TASKS.contains(&count) && is_open_shop(problem);
        Some(Self {
            is_dense,
            problem,
            modes: Modes::new(problem)?,
            forward: Decoder::forward(problem),
            backward: Decoder::backward(problem).filter(|_| is_makespan && !is_dense),
            population: Population::new(POPULATION_SIZES, POPULATION_PATIENCE, count / TASKS_PER_DIFFERENCE),
            urgencies: (0..count).map(urgency).collect(),
            child: Timetable { starts: vec![0; count], modes: vec![0; count] },
            keys: vec![0; count],
            list: (0..count).collect(),
        })
    }

    /// A list by urgency, with noise.
    fn invent(&mut self, random: &mut Random) {
        let [least, most] =
            [Time::min, Time::max].map(|pick| self.urgencies.iter().copied().fold(self.urgencies[0], pick));
        let noise = random.random_range(1..=most - least + self.keys.len() as Time);
        for (task, key) in self.keys.iter_mut().enumerate() {
            *key = self.urgencies[task] + random.random_range(0..=noise);
            self.child.modes[task] = self.modes.any(task, random);
        }
        self.modes.allows_switches = true;
        self.modes.settle(&mut self.child.modes, random);
    }

    /// False if there are no parents yet.
    fn breed(&mut self, random: &mut Random) -> bool {
        let Some([father, mother]) = self.population.parents(random) else { return false };
        let (problem, count, packs) = (self.problem, self.keys.len(), self.backward.is_some());
        let time =
            |parent: &Timetable, task: usize| if packs { parent.end(problem, task) } else { parent.starts[task] };
        let span = father.makespan(problem).max(mother.makespan(problem)) + 1;
        let [one, other] = [(); 2].map(|()| random.random_range(0..span));
        for (task, key) in self.keys.iter_mut().enumerate() {
            let side =
                Time::from(time(father, task) > one.max(other)) - Time::from(time(father, task) < one.min(other));
            let parent = if side == 0 { father } else { mother };
            (*key, self.child.modes[task]) = (time(parent, task) + side * span, parent.modes[task]);
        }
        for _ in 0..random.random_range(0..=MOST_MUTATIONS) {
            let [task, model, changed] = [(); 3].map(|()| random.random_range(0..count));
            let shift = self.keys[model] - self.keys[task] + random.random_range(-1..=1);
            let moved = if random.random_bool(JOB_MUTATION_CHANCE) {
                problem.job_of(task).tasks.clone()
            } else {
                task..task + 1
            };
            self.keys[moved].iter_mut().for_each(|key| *key += shift);
            self.child.modes[changed] = self.modes.any(changed, random);
        }
        self.modes.allows_switches = random.random_bool(SWITCH_CHANCE);
        self.modes.settle(&mut self.child.modes, random);
        true
    }

    /// Returns the ticks spent, as does the next.
    fn decode_forward(&mut self) -> u64 {
        let mut work = DECODING_WORK * self.keys.len() as u64;
        self.list.sort_unstable_by_key(|&task| self.keys[task]);
        if self.is_dense {
            work += schedule_densely(self.problem, &self.list, &mut self.keys);
            self.list.sort_unstable_by_key(|&task| self.keys[task]);
        }
        self.forward.decode(&self.list, &mut self.child, &mut self.modes);
        work
    }

    /// Decodes from the greatest key down, and leaves keys that start the tasks in the order found.
    fn decode_backward(&mut self) -> u64 {
        let Some(backward) = &mut self.backward else { return 0 };
        self.list.sort_unstable_by_key(|&task| -self.keys[task]);
        backward.decode(&self.list, &mut self.child, &mut self.modes);
        self.keys.iter_mut().enumerate().for_each(|(task, key)| *key = -self.child.end(self.problem, task));
        DECODING_WORK * self.keys.len() as u64
    }

    /// By how much the child misses deadlines, lags and budgets.
    fn violation(&self) -> i64 {
        let (problem, child) = (self.problem, &self.child);
        let overruns = problem.jobs.iter().filter_map(|job| job.deadline.map(|it| child.job_end(problem, job) - it));
        let shortfall = |lag: &Lag| {
            let [from, to] = [lag.from, lag.to].map(|point| child.mode(problem, point.task).duration);
            child.starts[lag.from.task] + lag.between_starts(from, to) - child.starts[lag.to.task]
        };
        let misses = overruns.chain(self.forward.unfollowed.iter().map(shortfall));
        misses.map(|miss| miss.max(0)).sum::<Time>() + self.modes.overspent()
    }
}

impl Method for Evolution<'_> {
    fn step(&mut self, record: &mut Record, random: &mut Random) -> u64 {
        let mut work = 0;
        if !self.breed(random) {
            self.invent(random);
            if self.backward.is_some() {
                work += self.decode_forward();
                self.keys.iter_mut().enumerate().for_each(|(task, key)| *key = self.child.end(self.problem, task));
            }
        }
        work += self.decode_backward() + self.decode_forward();
        let (objective, mut violation) = (self.child.cost(self.problem), self.violation());
        if violation == 0 && record.is_beaten_by(objective) {
            // A job that is placed as a whole overlooks the setups between its own tasks.
            match self.problem.verify(&self.child) {
                Ok(_) => _ = record.offer(objective, || self.child.clone()),
                Err(_) => violation = 1,
            }
        }
        let compared = self.population.offer((i128::from(violation) << 64) + i128::from(objective), &self.child);
        work + compared
    }

    fn adopt(&mut self, timetable: &Timetable) {
        self.population.offer(timetable.cost(self.problem).into(), timetable);
    }
}
