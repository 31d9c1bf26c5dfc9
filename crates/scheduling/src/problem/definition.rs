//! Jobs of tasks, each run in one of its modes, on a machine or with resources.

use std::ops::Range;

use super::objective::Objective;
use crate::{Names, Time};

/// There is a job, every job has a task, and every task has a mode. Only the gap of a lag can be negative.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Problem {
    pub jobs: Vec<Job>,
    /// Job after job.
    pub tasks: Vec<Task>,
    pub machines: Vec<Machine>,
    pub resources: Vec<Resource>,
    pub lags: Vec<Lag>,
    /// All jobs have one route, and none overtakes another, not even with a task of length zero.
    pub is_permutation: bool,
    pub objective: Objective,
    pub names: Names,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Job {
    pub tasks: Range<usize>,
    pub flow: Flow,
    pub release: Time,
    /// It may end later, at a cost that the objective may count.
    pub due: Option<Time>,
    /// It must not end later.
    pub deadline: Option<Time>,
    pub weight: i64,
}

/// How the tasks of one job relate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Flow {
    /// Each starts once the one before has ended.
    #[default]
    Ordered,
    /// Each starts just as the one before ends.
    NoWait,
    /// They are ordered, and each keeps its machine until the next starts.
    Blocking,
    /// They run one at a time, in any order.
    Open,
    /// Only lags relate them.
    Parallel,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Task {
    pub job: usize,
    pub modes: Vec<Mode>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Mode {
    pub machine: Option<usize>,
    /// A mode of length zero occupies no machine and no renewable resource.
    pub duration: Time,
    /// Its row and column in the setups of its machine.
    pub family: usize,
    /// Distinct resources, each with a positive amount.
    pub demands: Vec<(usize, i64)>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Machine {
    /// No task occupies it then. They ascend, and do not touch.
    pub breaks: Vec<Range<Time>>,
    pub setups: Option<Setups>,
}

/// The least time between two tasks that follow each other directly on a machine, by their families.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setups {
    families: usize,
    /// A row for the start of the schedule, then one for each family.
    times: Vec<Time>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Resource {
    pub name: String,
    pub capacity: i64,
    /// Whether the capacity holds at each time. Otherwise it is a budget for the whole schedule.
    pub is_renewable: bool,
}

/// The start or the end of a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Point {
    pub task: usize,
    pub is_end: bool,
}

/// `from + gap <= to`. A greatest distance is a lag the other way, with a negative gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lag {
    pub from: Point,
    pub gap: Time,
    pub to: Point,
}

impl Problem {
    /// Adds an ordered job of weight 1 with no dates, from the modes of each of its tasks.
    pub fn add_job(&mut self, tasks: impl IntoIterator<Item = Vec<Mode>>) -> &mut Job {
        let (job, first) = (self.jobs.len(), self.tasks.len());
        self.tasks.extend(tasks.into_iter().map(|modes| Task { job, modes }));
        let tasks = first..self.tasks.len();
        self.jobs.push(Job { tasks, flow: Flow::Ordered, release: 0, due: None, deadline: None, weight: 1 });
        &mut self.jobs[job]
    }

    /// Makes every job end by `deadline`.
    pub fn end_by(&mut self, deadline: Time) {
        self.jobs
            .iter_mut()
            .for_each(|job| job.deadline = Some(job.deadline.map_or(deadline, |own| own.min(deadline))));
    }

    pub fn job_of(&self, task: usize) -> &Job {
        &self.jobs[self.tasks[task].job]
    }

    /// The place of a task in its job, counted from 0.
    pub fn position(&self, task: usize) -> usize {
        task - self.job_of(task).tasks.start
    }

    /// The task whose start frees the machine of this one, if its own end does not.
    pub fn unblocked_by(&self, task: usize) -> Option<usize> {
        let job = self.job_of(task);
        (job.flow == Flow::Blocking && task + 1 < job.tasks.end).then_some(task + 1)
    }

    pub fn has_choices(&self) -> bool {
        self.tasks.iter().any(|task| task.modes.len() > 1)
    }

    pub(crate) fn has_breaks(&self) -> bool {
        self.machines.iter().any(|machine| !machine.breaks.is_empty())
    }

    /// Whether all jobs have the same deadline, or none. A short enough schedule then meets it.
    pub(crate) fn has_one_deadline(&self) -> bool {
        self.jobs.iter().all(|job| job.deadline == self.jobs[0].deadline)
    }

    /// Of the tasks, each in its shortest mode.
    pub(crate) fn mean_duration(&self) -> f64 {
        self.tasks.iter().map(|task| task.shortest() as f64).sum::<f64>() / self.tasks.len() as f64
    }

    pub(crate) fn mean_weight(&self) -> f64 {
        self.jobs.iter().map(|job| job.weight as f64).sum::<f64>() / self.jobs.len() as f64
    }

    /// The lags that are given, and those that order the tasks of each job.
    pub(crate) fn all_lags(&self) -> Vec<Lag> {
        let mut lags = Vec::new();
        for job in self.jobs.iter().filter(|job| job.flow.is_ordered()) {
            for next in job.tasks.clone().skip(1) {
                let lag = Lag::precedence(next - 1, next);
                lags.push(lag);
                lags.extend((job.flow == Flow::NoWait).then(|| lag.at_most(0)));
            }
        }
        lags.extend(&self.lags);
        lags
    }

    /// For each machine, the task and the number of each mode that would occupy it.
    pub(crate) fn by_machine(&self) -> Vec<Vec<(usize, usize)>> {
        let mut users = vec![Vec::new(); self.machines.len()];
        for (task, Task { modes, .. }) in self.tasks.iter().enumerate() {
            for (number, mode) in modes.iter().enumerate() {
                mode.occupies().into_iter().for_each(|machine| users[machine].push((task, number)));
            }
        }
        users
    }
}

impl Flow {
    pub fn is_ordered(self) -> bool {
        matches!(self, Self::Ordered | Self::NoWait | Self::Blocking)
    }
}

impl Job {
    /// The tasks that may end it.
    pub(crate) fn last_tasks(&self) -> Range<usize> {
        if self.flow.is_ordered() { self.tasks.end - 1..self.tasks.end } else { self.tasks.clone() }
    }
}

impl Task {
    pub fn shortest(&self) -> Time {
        self.modes.iter().map(|mode| mode.duration).min().unwrap_or(0)
    }

    pub fn longest(&self) -> Time {
        self.modes.iter().map(|mode| mode.duration).max().unwrap_or(0)
    }
}

impl Mode {
    pub fn on(machine: usize, duration: Time) -> Self {
        Self { machine: Some(machine), duration, ..Self::default() }
    }

    pub fn occupies(&self) -> Option<usize> {
        self.machine.filter(|_| self.duration > 0)
    }

    pub fn demand(&self, resource: usize) -> i64 {
        self.demands.iter().find(|demand| demand.0 == resource).map_or(0, |demand| demand.1)
    }
}

impl Machine {
    /// The time to prepare for a family, after another or at the start of the schedule.
    #[inline]
    pub fn setup(&self, before: Option<usize>, after: usize) -> Time {
        self.setups.as_ref().map_or(0, |setups| setups.times[before.map_or(0, |row| row + 1) * setups.families + after])
    }

    /// The first time from `start` on at which `length` fits between the breaks.
    #[inline]
    pub(crate) fn past_breaks(&self, mut start: Time, length: Time) -> Time {
        for pause in &self.breaks[self.breaks.partition_point(|pause| pause.end <= start)..] {
            if start + length <= pause.start {
                break;
            }
            start = pause.end;
        }
        start
    }
}

impl Setups {
    /// `time` is as [`Machine::setup`]. `None` if it is always 0.
    pub fn new(families: usize, time: impl Fn(Option<usize>, usize) -> Time) -> Option<Self> {
        let rows = std::iter::once(None).chain((0..families).map(Some));
        let cells = rows.flat_map(|before| (0..families).map(move |after| (before, after)));
        let times: Vec<Time> = cells.map(|(before, after)| time(before, after)).collect();
        times.iter().any(|&time| time > 0).then_some(Self { families, times })
    }

    /// For each family, the longest setup before it.
    pub(crate) fn longest_before(&self) -> Vec<Time> {
        let column = |after| self.times.iter().skip(after).step_by(self.families).copied().max().unwrap_or(0);
        (0..self.families).map(column).collect()
    }
}

impl Point {
    pub fn start(task: usize) -> Self {
        Self { task, is_end: false }
    }

    pub fn end(task: usize) -> Self {
        Self { task, is_end: true }
    }
}

impl Lag {
    /// One task starts once the other has ended.
    pub fn precedence(before: usize, after: usize) -> Self {
        Self { from: Point::end(before), gap: 0, to: Point::start(after) }
    }

    /// The lag that keeps the same two points at most `distance` apart.
    pub fn at_most(self, distance: Time) -> Self {
        Self { from: self.to, gap: -distance, to: self.from }
    }

    /// The lag with time running backwards.
    pub(crate) fn mirrored(self) -> Self {
        let other = |point: Point| Point { is_end: !point.is_end, ..point };
        Self { from: other(self.to), gap: self.gap, to: other(self.from) }
    }

    /// The least distance between the two starts, given the durations of the two tasks.
    #[inline]
    pub(crate) fn between_starts(self, from: Time, to: Time) -> Time {
        self.gap + if self.from.is_end { from } else { 0 } - if self.to.is_end { to } else { 0 }
    }
}
