//! One step of tabu search in the N7 neighbourhood (Zhang, Li, Guan and Rao, 2007).
//!
//! A critical path falls into blocks on one machine. A move takes an inner operation to an end of its block, or an
//! end operation inside. Moves are rated by the estimate of Balas and Vazacopoulos, which looks at the block alone.

use rand::Rng;
use rand_pcg::Pcg64Mcg;

use super::graph::{AFTER, BEFORE, Graph, Id, NONE};
use crate::Time;

/// A reversed pair stays so for this many steps plus the jobs per machine, times 1 to 2.5. Below 4, walks cycle.
const BASE_TENURE: u64 = 5;
/// Beyond this many pairs, several share one entry of the tabu table.
const MOST_TABU_ENTRIES: usize = 1 << 20;
/// No move jumps over more operations, which keeps a step linear in the length of a block.
const LONGEST_JUMP: usize = 48;
/// Ticks for each operation that a rated move jumps over.
const JUMP_WORK: usize = 2;

/// An operation of the critical path.
#[derive(Clone, Copy)]
struct Stop {
    id: Id,
    duration: Time,
    /// The time that its job alone needs before it, and after it.
    job: [Time; 2],
}

/// Takes the operation at one place of the path just past that at another.
#[derive(Clone, Copy)]
struct Move {
    from: usize,
    to: usize,
}

/// The best of the moves offered, with ties broken evenly.
struct Choice {
    chosen: Option<Move>,
    estimate: Time,
    ties: u32,
}

impl Choice {
    const EMPTY: Self = Self { chosen: None, estimate: Time::MAX, ties: 0 };

    #[inline(always)]
    fn offer(&mut self, candidate: Move, estimate: Time, rng: &mut Pcg64Mcg) {
        self.ties = if estimate < self.estimate { 1 } else { self.ties + 1 };
        if self.ties == 1 || rng.random_range(0..self.ties) == 0 {
            (self.chosen, self.estimate) = (Some(candidate), estimate);
        }
    }
}

pub struct Walk {
    path: Vec<Stop>,
    /// For a pair on one machine, the step until which the first may not be put before the second again.
    tabu_until: Vec<u64>,
    /// Where the pairs that begin with an operation start in the table, and its place among them as the second.
    tabu_keys: Vec<[usize; 2]>,
    tenure: std::ops::RangeInclusive<u64>,
    steps: u64,
    allowed: Choice,
    forbidden: Choice,
    /// A tabu move is allowed if it promises a length below this.
    pub aspiration: Time,
    /// Effort so far, in ticks of about 2 ns.
    pub work: u64,
}

impl Walk {
    pub fn new(graph: &Graph, jobs_per_machine: usize) -> Self {
        let mut counts = vec![0; graph.machines];
        let mut take = |machine: &u32| {
            counts[*machine as usize] += 1;
            counts[*machine as usize] - 1
        };
        let slots: Vec<usize> = graph.machine_of.iter().map(&mut take).collect();
        let row = counts.into_iter().max().unwrap_or(1) | 1;
        let shortest_tenure = BASE_TENURE + jobs_per_machine.min(10) as u64;
        Self {
            path: Vec::new(),
            tabu_until: vec![0; (row * slots.len()).next_power_of_two().min(MOST_TABU_ENTRIES)],
            tabu_keys: slots.iter().enumerate().map(|(id, &slot)| [id * row, slot]).collect(),
            tenure: shortest_tenure..=shortest_tenure * 5 / 2,
            steps: 0,
            allowed: Choice::EMPTY,
            forbidden: Choice::EMPTY,
            aspiration: Time::MAX,
            work: 0,
        }
    }

    /// Lifts every prohibition.
    pub fn forget(&mut self) {
        self.steps += self.tenure.end();
    }

    /// Makes the best move that is not tabu, or else any. False if the critical path offers none.
    pub fn step(&mut self, graph: &mut Graph, rng: &mut Pcg64Mcg) -> bool {
        self.steps += 1;
        self.trace_path(graph, rng);
        (self.allowed, self.forbidden) = (Choice::EMPTY, Choice::EMPTY);
        let mut first = 0;
        for last in 0..self.path.len() {
            let next = self.path.get(last + 1);
            if next.is_none_or(|next| next.id != graph.links[AFTER][self.path[last].id as usize].machine) {
                self.rate_block(first, last, graph, rng);
                first = last + 1;
            }
        }
        self.work += (graph.operations() + 4 * self.path.len()) as u64;
        let Some(Move { from, to }) = self.allowed.chosen.or(self.forbidden.chosen) else { return false };
        let until = self.steps + rng.random_range(self.tenure.clone());
        let (mover, anchor) = (self.path[from].id, self.path[to].id);
        for place in (from.min(to)..=from.max(to)).filter(|&place| place != from) {
            let other = self.path[place].id;
            let undone = if from < to { self.entry(mover, other) } else { self.entry(other, mover) };
            self.tabu_until[undone] = until;
        }
        if from < to {
            graph.shift::<AFTER>(mover, anchor)
        } else {
            graph.shift::<BEFORE>(mover, anchor)
        }
        true
    }

    #[inline(always)]
    fn entry(&self, first: Id, second: Id) -> usize {
        (self.tabu_keys[first as usize][0] + self.tabu_keys[second as usize][1]) & (self.tabu_until.len() - 1)
    }

    /// Picks one of the longest paths at random.
    fn trace_path(&mut self, graph: &Graph, rng: &mut Pcg64Mcg) {
        let mut ends = graph.critical_ends();
        let mut id = ends.nth(rng.random_range(0..ends.clone().count())).expect("the choice is in range");
        self.path.clear();
        while id != NONE {
            let links = [BEFORE, AFTER].map(|side| graph.links[side][id as usize]);
            let job = [BEFORE, AFTER].map(|side| links[side].margin.max(graph.reach[side][links[side].job as usize]));
            self.path.push(Stop { id, duration: links[BEFORE].duration, job });
            let delays = |other: Id| other != NONE && graph.reach[BEFORE][other as usize] == graph.start(id);
            id = match (delays(links[BEFORE].job), delays(links[BEFORE].machine)) {
                (true, true) if rng.random() => links[BEFORE].job,
                (_, true) => links[BEFORE].machine,
                (true, false) => links[BEFORE].job,
                (false, false) => NONE,
            };
        }
        self.path.reverse();
    }

    /// A block that starts at time 0 gains nothing from a new first operation, and likewise at the other end.
    fn rate_block(&mut self, first: usize, last: usize, graph: &Graph, rng: &mut Pcg64Mcg) {
        let (opens, closes) = (self.path[first].job[BEFORE] == 0, self.path[last].job[AFTER] == 0);
        if !closes {
            for inner in first.max(last.saturating_sub(LONGEST_JUMP))..last {
                self.rate::<AFTER>(inner, last, graph, rng);
                if inner + 1 < last {
                    self.rate::<BEFORE>(last, inner, graph, rng);
                }
            }
        }
        if !opens {
            for inner in first + 1..(last + usize::from(closes)).min(first + LONGEST_JUMP + 1) {
                self.rate::<BEFORE>(inner, first, graph, rng);
                if inner > first + 1 {
                    self.rate::<AFTER>(first, inner, graph, rng);
                }
            }
        }
    }

    /// Offers the move from `from` to `to`, which lies on its `SIDE`, unless it might close a cycle.
    #[inline(always)]
    fn rate<const SIDE: usize>(&mut self, from: usize, to: usize, graph: &Graph, rng: &mut Pcg64Mcg) {
        let (mover, anchor) = (self.path[from], self.path[to]);
        let (ahead, behind) = (&graph.reach[SIDE], &graph.reach[1 - SIDE]);
        let follower = graph.links[SIDE][mover.id as usize].job;
        if follower == anchor.id || ahead[follower as usize] - graph.duration(follower) >= ahead[anchor.id as usize] {
            return;
        }
        let jumped =
            (1..=from.abs_diff(to)).map(|distance| if SIDE == AFTER { from + distance } else { from - distance });
        self.work += (JUMP_WORK * (4 + from.abs_diff(to))) as u64;
        // The longest path leaves the new sequence through some job, or through the machine at its far end.
        let (mut time, mut estimate) = (behind[graph.links[1 - SIDE][mover.id as usize].machine as usize], 0);
        for stop in jumped.clone().map(|place| &self.path[place]).chain([&mover]) {
            time = time.max(stop.job[1 - SIDE]) + stop.duration;
            estimate = estimate.max(time + stop.job[SIDE]);
        }
        let estimate = estimate.max(time + ahead[graph.links[SIDE][anchor.id as usize].machine as usize]);
        if estimate > self.allowed.estimate {
            return;
        }
        let is_tabu = |other: Id| {
            let made = if SIDE == AFTER { self.entry(other, mover.id) } else { self.entry(mover.id, other) };
            self.tabu_until[made] > self.steps
        };
        if estimate < self.aspiration || !jumped.map(|place| self.path[place].id).any(is_tabu) {
            self.allowed.offer(Move { from, to }, estimate, rng);
        } else if self.allowed.chosen.is_none() {
            self.forbidden.offer(Move { from, to }, 0, rng);
        }
    }
}
