//! The schedule of a problem, and what can be read from it.

use super::definition::{Job, Mode, Problem};
use super::objective::Objective;
use crate::Time;

/// For each task, its start and the number of its mode.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Timetable {
    pub starts: Vec<Time>,
    pub modes: Vec<usize>,
}

impl Timetable {
    #[inline]
    pub fn mode<'a>(&self, problem: &'a Problem, task: usize) -> &'a Mode {
        &problem.tasks[task].modes[self.modes[task]]
    }

    #[inline]
    pub fn end(&self, problem: &Problem, task: usize) -> Time {
        self.starts[task] + self.mode(problem, task).duration
    }

    pub fn job_end(&self, problem: &Problem, job: &Job) -> Time {
        job.last_tasks().map(|task| self.end(problem, task)).max().unwrap_or(0)
    }

    pub fn makespan(&self, problem: &Problem) -> Time {
        problem.jobs.iter().map(|job| self.job_end(problem, job)).max().unwrap_or(0)
    }

    /// The objective, whether or not the timetable is valid.
    pub(crate) fn cost(&self, problem: &Problem) -> i64 {
        problem.cost(|job| self.job_end(problem, job))
    }

    /// The tasks by start. In an ordered job, each comes after the one before.
    pub fn chronology(&self) -> Vec<usize> {
        let mut tasks: Vec<usize> = (0..self.starts.len()).collect();
        tasks.sort_by_key(|&task| self.starts[task]);
        tasks
    }

    /// For each task, the setup that its machine needs before it.
    pub fn setups(&self, problem: &Problem) -> Vec<Time> {
        let (mut setups, mut families) = (vec![0; self.starts.len()], vec![None; problem.machines.len()]);
        for task in self.chronology() {
            let mode = self.mode(problem, task);
            if let Some(machine) = mode.occupies() {
                setups[task] = problem.machines[machine].setup(families[machine].replace(mode.family), mode.family);
            }
        }
        setups
    }
}

impl Problem {
    /// The objective, as the searches and the bounds reckon it from the end of each job.
    #[inline]
    pub(crate) fn cost(&self, end: impl Fn(&Job) -> Time) -> i64 {
        let shares = self.jobs.iter().map(|job| self.share_of_cost(job, end(job)));
        if self.objective == Objective::Makespan { shares.max().unwrap_or(0) } else { shares.sum() }
    }

    #[inline]
    pub(crate) fn share_of_cost(&self, job: &Job, end: Time) -> i64 {
        match self.objective {
            Objective::Makespan => end,
            Objective::Tardiness => job.weight * job.due.map_or(0, |due| (end - due).max(0)),
            Objective::TardyJobs => job.weight * i64::from(job.due.is_some_and(|due| end > due)),
            Objective::FlowTime => job.weight * (end - job.release),
        }
    }
}
