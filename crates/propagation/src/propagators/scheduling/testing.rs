//! Random tasks for the tests of this family, and what a resource means.

use std::ops::RangeInclusive;

use super::{Shifted, Task};
use crate::Network;
use crate::prelude::*;
use crate::propagators::arithmetic::Linear;
use crate::testing::{Case, Values};

fn fixed_length_task(start: Var, length: Value) -> Task {
    let start = Shifted::from(start);
    Task { start, length: Shifted::constant(length), end: start + length, height: Shifted::constant(1) }
}

/// Tasks of height 1, each from the range of its start and its length.
pub fn fixed_length_tasks(network: &mut Network, tasks: &[(RangeInclusive<Value>, Value)]) -> Vec<Task> {
    tasks.iter().map(|(starts, length)| fixed_length_task(network.add_var(&starts.clone().into()), *length)).collect()
}

/// A task of height 1 whose start has up to `slack + 1` values.
pub fn random_task(case: &mut Case, slack: Value, least_length: Value, length_varies: bool) -> Task {
    let release = case.int(-slack / 2..=slack / 2);
    let starts = release..=release + case.int(slack / 2..=slack);
    let start = if case.chance(0.3) { case.interval_var(starts) } else { case.var(starts) };
    if !length_varies {
        let length = if case.chance(0.1) { 6 } else { case.int(least_length..=3) };
        return fixed_length_task(start, length);
    }
    let (length, end) = (case.var(least_length..=3), case.interval_var(release..=release + slack + 1));
    let terms = [start.plus(), length.plus(), end.minus()];
    for terms in [terms.map(|term| (1, term)), terms.map(|term| (1, -term))] {
        let linear = Linear::new(Atom::TRUE, &terms, 0, case.network.domains_mut());
        case.post(linear);
    }
    Task { length: length.into(), end: end.into(), ..fixed_length_task(start, 0) }
}

/// Three or four tasks, of which one may have a variable length, and one a variable height.
pub fn random_tasks(case: &mut Case, least_length: Value, capacity: Value) -> Vec<Task> {
    let length_varies = case.chance(0.4);
    let count = if length_varies { 3 } else { case.int(3..=4) };
    let mut tasks: Vec<Task> =
        (0..count).map(|index| random_task(case, 6, least_length, length_varies && index == 0)).collect();
    for task in &mut tasks {
        task.height = Shifted::constant(case.int(1..=capacity));
    }
    if capacity > 1 && case.chance(0.4) {
        tasks[case.int(0..=1) as usize].height = case.var(0..=capacity).into();
    }
    tasks
}

pub fn value_of(term: Shifted, values: &Values) -> Value {
    values[term.var()] * term.signed.sign() + term.offset
}

fn peak_by(tasks: &[Task], value: impl Fn(Shifted) -> Value) -> Value {
    let load = |time| {
        let running = tasks.iter().filter(|task| (value(task.start)..value(task.end)).contains(&time));
        running.map(|task| value(task.height)).sum()
    };
    tasks.iter().map(|task| load(value(task.start))).fold(0, Value::max)
}

/// The highest load, or `None` if some end is not its start plus its length.
pub fn peak(tasks: &[Task], values: &Values) -> Option<Value> {
    let value = |term| value_of(term, values);
    tasks.iter().all(|task| value(task.start) + value(task.length) == value(task.end)).then(|| peak_by(tasks, value))
}

/// Small boxes, of which one side may have a variable length.
pub fn random_boxes(case: &mut Case, count: Value, dimensions: Value) -> Vec<Vec<Task>> {
    let varying = case.int(0..=count * dimensions);
    let sides: Vec<Task> = (0..count * dimensions).map(|side| random_task(case, 2, -1, side == varying)).collect();
    sides.chunks(dimensions as usize).map(<[Task]>::to_vec).collect()
}

pub fn boxes_are_apart(boxes: &[Vec<Task>], zero_ignored: bool, values: &Values) -> bool {
    let exempt = |sides: &[Task]| zero_ignored && sides.iter().any(|side| value_of(side.length, values) == 0);
    let before = |one: &Task, other: &Task| value_of(one.end, values) <= value_of(other.start, values);
    let apart = |one: &[Task], other: &[Task]| {
        exempt(one) || exempt(other) || one.iter().zip(other).any(|(a, b)| before(a, b) || before(b, a))
    };
    boxes.iter().all(|sides| peak(sides, values).is_some())
        && (0..boxes.len()).all(|i| (0..i).all(|j| apart(&boxes[i], &boxes[j])))
}

/// Rejects overloaded full assignments only, which leaves all pruning to the redundant rule under test.
#[derive(Clone)]
pub struct OverloadCheck {
    pub tasks: Vec<Task>,
    pub limit: Shifted,
}

impl OverloadCheck {
    fn vars(&self) -> impl Iterator<Item = Var> {
        let terms = self.tasks.iter().flat_map(|task| [task.start, task.length, task.end, task.height]);
        terms.chain([self.limit]).map(Shifted::var)
    }
}

impl Propagator for OverloadCheck {
    fn subscribe(&self, events: &mut Subscriptions) {
        self.vars().for_each(|var| _ = events.on_fixed(var));
    }

    fn propagate(&mut self, domains: &mut Domains) -> Result<(), Conflict> {
        let overloaded = || peak_by(&self.tasks, |term| term.min(domains)) > self.limit.min(domains);
        if self.vars().all(|var| domains.is_fixed(var)) && overloaded() { domains.fail() } else { Ok(()) }
    }

    fn consistency(&self) -> Consistency {
        Consistency::Partial
    }
}
