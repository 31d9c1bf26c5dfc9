//! Ordered jobs on machines as a graph: a sequence on each machine, and the longest paths that follow from it.
//!
//! A topological order is kept through every move, so that only ends after it and tails before it are recomputed.

use rand::Rng;

use super::method::Random;
use crate::{Machine, Problem, Time, Timetable};

/// The two directions of time.
pub const BEFORE: usize = 0;
pub const AFTER: usize = 1;

/// What a mode comes to. One that occupies no machine has a machine of its own, past the real ones.
#[derive(Clone, Copy, Default)]
pub struct Choice {
    pub machine: usize,
    pub duration: Time,
    pub family: usize,
}

/// What a task waits for in one direction. Without a neighbour, that is [`Graph::none`].
#[derive(Clone, Copy, Default)]
pub struct Links {
    pub job: u32,
    pub machine: u32,
    /// Between it and its neighbour on the machine.
    pub setup: Time,
    pub release: Time,
    pub duration: Time,
}

/// Gives a task a mode, and a place in the sequence of that mode's machine as it is without the task.
#[derive(Clone, Copy)]
pub struct Move {
    pub task: usize,
    pub mode: usize,
    pub place: usize,
}

pub struct Graph<'a> {
    pub problem: &'a Problem,
    pub choices: Vec<Vec<Choice>>,
    pub modes: Vec<usize>,
    pub chosen: Vec<Choice>,
    pub links: [Vec<Links>; 2],
    /// The longest path to each task, and from it. Both count its own duration.
    pub reach: [Vec<Time>; 2],
    pub sequences: Vec<Vec<usize>>,
    /// Of each task in its sequence.
    pub places: Vec<usize>,
    pub has_setups: bool,
    has_breaks: bool,
    order: Vec<u32>,
    ranks: Vec<usize>,
    /// Scratch: the tasks that a move drags along.
    dragged: Vec<u32>,
    is_dragged: Vec<bool>,
}

impl<'a> Graph<'a> {
    /// A graph that has no schedule until [`Graph::load`].
    pub fn new(problem: &'a Problem) -> Self {
        let (count, machines) = (problem.tasks.len(), problem.machines.len());
        let choices = problem.tasks.iter().enumerate().map(|(number, task)| {
            let choice = |mode: &crate::Mode| Choice {
                machine: mode.occupies().unwrap_or(machines + number),
                duration: mode.duration,
                family: mode.family,
            };
            task.modes.iter().map(choice).collect()
        });
        let links_of = |side: usize, task: usize| {
            let job = problem.job_of(task);
            let neighbour = Some([task.wrapping_sub(1), task + 1][side]).filter(|other| job.tasks.contains(other));
            Links { job: neighbour.unwrap_or(count) as u32, release: [job.release, 0][side], ..Links::default() }
        };
        let links =
            [BEFORE, AFTER].map(|side| (0..count).map(|it| links_of(side, it)).chain([Links::default()]).collect());
        Self {
            problem,
            choices: choices.collect(),
            modes: vec![0; count],
            chosen: vec![Choice::default(); count + 1],
            links,
            reach: [vec![0; count + 1], vec![0; count + 1]],
            sequences: vec![Vec::new(); machines + count],
            places: vec![0; count],
            has_setups: problem.machines.iter().any(|machine| machine.setups.is_some()),
            has_breaks: problem.has_breaks(),
            order: Vec::new(),
            ranks: vec![0; count],
            dragged: Vec::new(),
            is_dragged: vec![false; count + 1],
        }
    }

    /// Stands before the first and after the last task of every job and machine. All its times are 0.
    #[inline(always)]
    pub fn none(&self) -> usize {
        self.modes.len()
    }

    /// The task at a place of a sequence, or none beyond its ends.
    #[inline(always)]
    pub fn at(&self, machine: usize, place: usize) -> usize {
        self.sequences[machine].get(place).copied().unwrap_or(self.none())
    }

    #[inline(always)]
    pub fn start(&self, task: usize) -> Time {
        self.reach[BEFORE][task] - self.chosen[task].duration
    }

    /// The time that its job alone needs on one side of a task.
    #[inline(always)]
    pub fn job_reach(&self, side: usize, task: usize) -> Time {
        let Links { job, release, .. } = self.links[side][task];
        release.max(self.reach[side][job as usize])
    }

    /// The family of a task, unless it is none.
    #[inline(always)]
    pub fn family(&self, task: usize) -> Option<usize> {
        (task != self.none()).then(|| self.chosen[task].family)
    }

    #[inline(always)]
    pub fn setup(&self, machine: usize, before: Option<usize>, after: Option<usize>) -> Time {
        if !self.has_setups {
            return 0;
        }
        self.problem.machines.get(machine).zip(after).map_or(0, |(machine, after)| machine.setup(before, after))
    }

    pub fn timetable(&self) -> Timetable {
        Timetable { starts: (0..self.none()).map(|task| self.start(task)).collect(), modes: self.modes.clone() }
    }

    pub fn job_end(&self, job: &crate::Job) -> Time {
        self.reach[BEFORE][job.tasks.end - 1]
    }

    /// Takes the modes of a timetable, and the order of its starts, which must not fall within a job.
    pub fn load(&mut self, timetable: &Timetable) {
        self.sequences.iter_mut().for_each(Vec::clear);
        self.order = timetable.chronology().into_iter().map(|task| task as u32).collect();
        for rank in 0..self.order.len() {
            let task = self.order[rank] as usize;
            let place = self.sequences[self.choices[task][timetable.modes[task]].machine].len();
            self.ranks[task] = rank;
            self.attach(Move { task, mode: timetable.modes[task], place });
        }
        self.update_ends(0);
        self.update_tails(self.none() - 1);
    }

    /// The move that would put a task where it is.
    pub fn position(&self, task: usize) -> Move {
        Move { task, mode: self.modes[task], place: self.places[task] }
    }

    /// Makes a move that closes no cycle. Returns the first and the last rank whose paths are then out of date.
    pub fn apply(&mut self, change @ Move { task, .. }: Move) -> [usize; 2] {
        let neighbours = |graph: &Self| [BEFORE, AFTER].map(|side| graph.links[side][task].machine as usize);
        let (machine, place, [left, right]) = (self.chosen[task].machine, self.places[task], neighbours(self));
        self.sequences[machine].remove(place);
        self.renumber(machine, place);
        self.join(machine, left, right);
        self.attach(change);
        let ([before, after], from) = (neighbours(self), self.ranks[task]);
        let rank = |other: usize| self.ranks.get(other).copied();
        let to = match (rank(before), rank(after)) {
            (Some(to), _) if to > from => self.reorder::<AFTER>(from, to),
            (_, Some(to)) if to < from => self.reorder::<BEFORE>(from, to),
            _ => from,
        };
        [from.min(to), from.max(to)]
    }

    fn attach(&mut self, Move { task, mode, place }: Move) {
        let choice @ Choice { machine, duration, .. } = self.choices[task][mode];
        (self.modes[task], self.chosen[task]) = (mode, choice);
        self.links.iter_mut().for_each(|links| links[task].duration = duration);
        self.sequences[machine].insert(place, task);
        self.renumber(machine, place);
        self.join(machine, self.at(machine, place.wrapping_sub(1)), task);
        self.join(machine, task, self.at(machine, place + 1));
    }

    fn renumber(&mut self, machine: usize, from: usize) {
        (from..).zip(&self.sequences[machine][from..]).for_each(|(place, &task)| self.places[task] = place);
    }

    fn join(&mut self, machine: usize, first: usize, second: usize) {
        let setup = self.setup(machine, self.family(first), self.family(second));
        (self.links[AFTER][first].machine, self.links[AFTER][first].setup) = (second as u32, setup);
        (self.links[BEFORE][second].machine, self.links[BEFORE][second].setup) = (first as u32, setup);
    }

    /// Carries the task at rank `from`, and all up to `to` that depend on it, past `to`, which it returns.
    fn reorder<const SIDE: usize>(&mut self, from: usize, to: usize) -> usize {
        let rank_at = |distance: usize| if SIDE == AFTER { from + distance } else { from - distance };
        let mut kept = 0;
        for distance in 0..=from.abs_diff(to) {
            let task = self.order[rank_at(distance)];
            let Links { job, machine, .. } = self.links[1 - SIDE][task as usize];
            if distance == 0 || self.is_dragged[job as usize] || self.is_dragged[machine as usize] {
                debug_assert!(rank_at(distance) != to, "the move closes a cycle");
                self.is_dragged[task as usize] = true;
                self.dragged.push(task);
            } else {
                (self.order[rank_at(kept)], self.ranks[task as usize]) = (task, rank_at(kept));
                kept += 1;
            }
        }
        for (task, rank) in self.dragged.drain(..).zip((kept..).map(rank_at)) {
            (self.order[rank], self.ranks[task as usize]) = (task, rank);
            self.is_dragged[task as usize] = false;
        }
        to
    }

    pub fn update_ends(&mut self, first: usize) {
        let (order, ends) = (self.order[first..].iter(), &mut self.reach[BEFORE]);
        if self.has_breaks {
            let delay = |task: usize, start| {
                let Choice { machine, duration, .. } = self.chosen[task];
                self.problem.machines.get(machine).map_or(start, |it: &Machine| it.past_breaks(start, duration))
            };
            extend_paths(order, &self.links[BEFORE], ends, delay);
        } else {
            extend_paths(order, &self.links[BEFORE], ends, |_, start| start);
        }
    }

    /// Tails know nothing of breaks.
    pub fn update_tails(&mut self, last: usize) {
        extend_paths(self.order[..=last].iter().rev(), &self.links[AFTER], &mut self.reach[AFTER], |_, start| start);
    }

    /// A chain of tasks up to `last`, each of which delays the next. Ties are broken at random.
    pub fn trace_path(&self, last: usize, path: &mut Vec<usize>, random: &mut Random) {
        path.clear();
        let mut task = last;
        while task != self.none() {
            path.push(task);
            let Links { job, machine, setup, .. } = self.links[BEFORE][task];
            let (by_job, by_machine) = (self.job_reach(BEFORE, task), self.reach[BEFORE][machine as usize] + setup);
            let is_job = by_job > by_machine || (by_job == by_machine && random.random());
            task = if is_job { job } else { machine } as usize;
        }
        path.reverse();
    }
}

#[inline(always)]
fn extend_paths<'a>(
    order: impl Iterator<Item = &'a u32>,
    links: &[Links],
    reach: &mut [Time],
    delay: impl Fn(usize, Time) -> Time,
) {
    for task in order.map(|&task| task as usize) {
        let Links { job, machine, setup, release, duration } = links[task];
        reach[task] = delay(task, release.max(reach[job as usize]).max(reach[machine as usize] + setup)) + duration;
    }
}
