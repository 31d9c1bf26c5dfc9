//! A schedule of some of the jobs, as a sequence on each machine with the earliest starts that follow from it.
//!
//! With blocking and greatest lags, a task can delay those before it. So delays spread along a queue, not along a
//! topological order, and a task fits unless the delay that it causes comes back to it.

use std::collections::VecDeque;

use crate::{Lag, Mode, Objective, Problem, Time, Timetable};

/// Tails are only bounds, so they need not settle.
const TAIL_PASSES: usize = 3;

/// A mode of a task, and a place in the sequence of its machine.
#[derive(Clone, Copy)]
pub struct Slot {
    pub mode: usize,
    pub place: usize,
    pub start: Time,
}

/// A state to return to.
#[derive(Clone, Copy)]
pub struct Mark {
    delays: usize,
    cost: i64,
}

/// A task, with the start that it had and the end that its job had.
type Delay = (usize, Time, Time);

#[derive(Clone, Copy, Default)]
struct Node {
    is_placed: bool,
    is_queued: bool,
    /// It keeps its machine until the next task of its job starts.
    blocks: bool,
    duration: Time,
    /// The next task on its machine, and the setup before that.
    next: Option<(usize, Time)>,
    /// The least time from its start to the end of its job, or under the makespan to that of any job.
    tail: Time,
    /// The least time that its job needs after it.
    rest: Time,
}

pub struct Draft<'a> {
    pub problem: &'a Problem,
    pub timetable: Timetable,
    /// No schedule that keeps these sequences has a lower objective. It is exact if no job is partly placed.
    pub cost: i64,
    /// The tasks visited, for the caller to reset.
    pub visits: u64,
    nodes: Vec<Node>,
    sequences: Vec<Vec<usize>>,
    /// For each task, the lags that leave it and those that lead to it.
    lags: Vec<[Vec<Lag>; 2]>,
    /// For each job, the greatest start plus tail of its tasks.
    ends: Vec<Time>,
    /// A cycle of delays would pass this.
    horizon: Time,
    delays: Vec<Delay>,
    queue: VecDeque<usize>,
    /// All tasks, nearly by start.
    chronology: Vec<usize>,
}

impl<'a> Draft<'a> {
    /// It has no job yet.
    pub fn new(problem: &'a Problem) -> Self {
        let count = problem.tasks.len();
        let mut lags = vec![[Vec::new(), Vec::new()]; count];
        for lag in problem.all_lags() {
            lags[lag.from.task][0].push(lag);
            lags[lag.to.task][1].push(lag);
        }
        let node = |task| Node { blocks: problem.unblocked_by(task).is_some(), ..Node::default() };
        let mut nodes: Vec<Node> = (0..count).map(node).collect();
        for task in (1..count).rev().filter(|&task| problem.position(task) > 0) {
            nodes[task - 1].rest = nodes[task].rest + problem.tasks[task].shortest();
        }
        Self {
            problem,
            timetable: Timetable { starts: vec![0; count], modes: vec![0; count] },
            cost: 0,
            visits: 0,
            nodes,
            sequences: vec![Vec::new(); problem.machines.len()],
            lags,
            ends: vec![0; problem.jobs.len()],
            horizon: problem.horizon(),
            delays: Vec::new(),
            queue: VecDeque::new(),
            chronology: (0..count).collect(),
        }
    }

    /// Takes the modes and the sequences of a timetable, but not the jobs of `absent`. False if no starts fit them.
    pub fn load(&mut self, timetable: &Timetable, absent: &[usize]) -> bool {
        let problem = self.problem;
        self.timetable.modes.clone_from(&timetable.modes);
        self.chronology.sort_by_key(|&task| timetable.starts[task]);
        self.sequences.iter_mut().for_each(Vec::clear);
        self.nodes.iter_mut().for_each(|node| (node.is_placed, node.tail) = (true, 0));
        for task in absent.iter().flat_map(|&job| problem.jobs[job].tasks.clone()) {
            self.nodes[task].is_placed = false;
        }
        for rank in 0..self.chronology.len() {
            let task = self.chronology[rank];
            if self.nodes[task].is_placed {
                let mode = timetable.modes[task];
                let place = self.sequence(task, mode).len();
                self.timetable.starts[task] = self.opening(task, mode, place).max(problem.job_of(task).release);
                self.link(task, mode, place);
                self.enqueue(task);
            }
        }
        let fits = self.spread(None, i64::MAX);
        self.measure_tails();
        fits
    }

    /// Makes the tails and the cost those of the whole jobs that are placed. There is no return to earlier marks.
    pub fn measure_tails(&mut self) {
        let problem = self.problem;
        self.delays.clear();
        self.nodes.iter_mut().for_each(|node| node.tail = node.duration + node.rest);
        for _ in (0..TAIL_PASSES).filter(|_| problem.objective == Objective::Makespan) {
            for &task in self.chronology.iter().rev() {
                let mut tail = self.nodes[task].tail;
                if self.nodes[task].is_placed {
                    self.visit_followers(task, |follower, gap| tail = tail.max(gap + self.nodes[follower].tail));
                }
                self.nodes[task].tail = tail;
            }
        }
        self.visits += (TAIL_PASSES * self.nodes.len()) as u64;
        for (job, end) in problem.jobs.iter().zip(&mut self.ends) {
            let last = job.tasks.end - 1;
            let Node { is_placed, duration, .. } = self.nodes[last];
            *end = if is_placed { self.timetable.starts[last] + duration } else { job.release };
        }
        self.cost = problem.cost(|job| self.ends[problem.tasks[job.tasks.start].job]);
    }

    fn mode(&self, task: usize, mode: usize) -> &'a Mode {
        &self.problem.tasks[task].modes[mode]
    }

    /// What is on the machine of a mode.
    pub fn sequence(&self, task: usize, mode: usize) -> &[usize] {
        self.mode(task, mode).occupies().map_or(&[], |machine| &self.sequences[machine])
    }

    /// The setup between two tasks of one machine, in their modes.
    fn setup(&self, before: Option<usize>, after: &Mode) -> Time {
        let family = before.map(|before| self.timetable.mode(self.problem, before).family);
        after.occupies().map_or(0, |machine| self.problem.machines[machine].setup(family, after.family))
    }

    /// What a place requires by itself: the first setup, if it is the first.
    fn opening(&self, task: usize, mode: usize, place: usize) -> Time {
        if place == 0 { self.setup(None, self.mode(task, mode)) } else { 0 }
    }

    /// When a task frees its machine.
    pub fn leaves(&self, task: usize) -> Time {
        let (node, starts) = (&self.nodes[task], &self.timetable.starts);
        if node.blocks && self.nodes[task + 1].is_placed { starts[task + 1] } else { starts[task] + node.duration }
    }

    /// When the placed tasks of its job let a task start.
    pub fn ready(&self, task: usize, mode: usize) -> Time {
        let duration = self.mode(task, mode).duration;
        let waits = self.lags[task][1].iter().filter(|lag| self.nodes[lag.from.task].is_placed);
        let after = |lag: &Lag| {
            self.timetable.starts[lag.from.task] + lag.between_starts(self.nodes[lag.from.task].duration, duration)
        };
        waits.map(after).fold(self.problem.job_of(task).release, Time::max)
    }

    pub fn slot(&self, task: usize, mode: usize, place: usize, ready: Time) -> Slot {
        let before = place.checked_sub(1).map(|place| self.sequence(task, mode)[place]);
        let free = before.map_or(0, |before| self.leaves(before)) + self.setup(before, self.mode(task, mode));
        Slot { mode, place, start: ready.max(free) }
    }

    /// What the first delays of a slot would cost. Under the makespan, that is the longest path through the task.
    pub fn estimate(&self, task: usize, Slot { mode, place, start }: Slot) -> i64 {
        let end = start + self.mode(task, mode).duration;
        let behind = self.sequence(task, mode).get(place).map(|&next| (next, end));
        let blocked = self.blocked_by(task).map(|(next, setup)| (next, start + setup));
        let delayed = behind.into_iter().chain(blocked).map(|(other, start)| (other, start + self.nodes[other].tail));
        let ends = delayed.chain([(task, end + self.nodes[task].rest)]);
        match self.problem.objective {
            Objective::Makespan => ends.map(|(_, end)| end).fold(0, Time::max),
            _ => ends.map(|(task, end)| self.added_cost(self.problem.tasks[task].job, end)).sum::<i64>() + self.cost,
        }
    }

    #[inline]
    fn added_cost(&self, job: usize, end: Time) -> i64 {
        let share = |end| self.problem.share_of_cost(&self.problem.jobs[job], end);
        match self.problem.objective {
            Objective::Makespan => end - self.cost,
            _ => share(end) - share(self.ends[job]),
        }
        .max(0)
    }

    /// The task that waits for this one to start, as the task before it in its job holds their machine till then.
    #[inline]
    fn blocked_by(&self, task: usize) -> Option<(usize, Time)> {
        self.nodes.get(task.wrapping_sub(1)).filter(|before| before.blocks)?.next
    }

    /// Each placed task that must start some time after this one.
    #[inline]
    fn visit_followers(&self, task: usize, mut visit: impl FnMut(usize, Time)) {
        let Node { duration, next, .. } = self.nodes[task];
        for lag in self.lags[task][0].iter().filter(|lag| self.nodes[lag.to.task].is_placed) {
            visit(lag.to.task, lag.between_starts(duration, self.nodes[lag.to.task].duration));
        }
        next.into_iter().for_each(|(next, setup)| visit(next, duration + setup));
        self.blocked_by(task).into_iter().for_each(|(next, setup)| visit(next, setup));
    }

    fn link(&mut self, task: usize, mode: usize, place: usize) {
        let own = self.mode(task, mode);
        self.timetable.modes[task] = mode;
        let tail = own.duration + self.nodes[task].rest;
        self.nodes[task] = Node { is_placed: true, duration: own.duration, next: None, tail, ..self.nodes[task] };
        if let Some(machine) = own.occupies() {
            self.sequences[machine].insert(place, task);
            self.join(machine, place);
            self.join(machine, place + 1);
        }
    }

    /// Tells the task before a place what stands there.
    fn join(&mut self, machine: usize, place: usize) {
        let sequence = &self.sequences[machine];
        if let Some(&before) = sequence.get(place.wrapping_sub(1)) {
            let with_setup = |&next: &usize| (next, self.setup(Some(before), self.timetable.mode(self.problem, next)));
            self.nodes[before].next = sequence.get(place).map(with_setup);
        }
    }

    pub fn mark(&self) -> Mark {
        Mark { delays: self.delays.len(), cost: self.cost }
    }

    /// Adds the first task of its job that is not placed. If it closes a cycle, or the cost passes `limit`, this
    /// returns false, and the task must be withdrawn.
    pub fn place(&mut self, task: usize, slot: Slot, limit: i64) -> bool {
        self.link(task, slot.mode, slot.place);
        self.delay(task, slot.start);
        self.spread(Some(task), limit)
    }

    /// Undoes the last [`Draft::place`], which came just after `mark`.
    pub fn withdraw(&mut self, task: usize, slot: Slot, mark: Mark) {
        for (task, start, end) in self.delays.drain(mark.delays..).rev() {
            (self.timetable.starts[task], self.ends[self.problem.tasks[task].job]) = (start, end);
        }
        (self.cost, self.nodes[task].is_placed) = (mark.cost, false);
        if let Some(machine) = self.mode(task, slot.mode).occupies() {
            self.sequences[machine].remove(slot.place);
            self.join(machine, slot.place);
        }
    }

    #[inline]
    fn enqueue(&mut self, task: usize) {
        if !std::mem::replace(&mut self.nodes[task].is_queued, true) {
            self.queue.push_back(task);
        }
    }

    #[inline]
    fn delay(&mut self, task: usize, start: Time) {
        let (job, end) = (self.problem.tasks[task].job, start + self.nodes[task].tail);
        self.delays.push((task, self.timetable.starts[task], self.ends[job]));
        self.timetable.starts[task] = start;
        if end > self.ends[job] {
            self.cost = self.cost.saturating_add(self.added_cost(job, end));
            self.ends[job] = end;
        }
        self.enqueue(task);
    }

    /// Every new cycle passes through `newcomer`, if there is one.
    fn spread(&mut self, newcomer: Option<usize>, limit: i64) -> bool {
        let (mut fits, mut late) = (true, Vec::new());
        while let Some(task) = self.queue.pop_front() {
            self.nodes[task].is_queued = false;
            let starts = &self.timetable.starts;
            fits &= self.cost <= limit && starts[task] <= self.horizon;
            if fits {
                self.visits += 1;
                self.visit_followers(task, |follower, gap| {
                    late.extend((starts[follower] < starts[task] + gap).then_some((follower, starts[task] + gap)))
                });
            }
            for (follower, start) in late.drain(..) {
                fits &= Some(follower) != newcomer;
                self.delay(follower, start.max(self.timetable.starts[follower]));
            }
        }
        fits
    }
}
