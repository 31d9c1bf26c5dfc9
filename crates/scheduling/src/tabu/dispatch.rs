//! First schedules, in O(n log n): a machine that falls idle takes the waiting operation of highest priority.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::{AFTER, BEFORE, Graph, Id, NONE};
use crate::Time;

/// At one time, arrivals come first, so that an idle machine chooses among them all.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Arrival(Id),
    Idle(u32),
}

/// For each operation, the time that its job needs from its start on.
pub fn work_remaining(graph: &Graph) -> Vec<Time> {
    let mut remaining = vec![0; graph.operations() + 1];
    for (id, links) in graph.links[AFTER].iter().enumerate().skip(1).rev() {
        remaining[id] = links.margin.max(remaining[links.job as usize]) + links.duration;
    }
    remaining
}

/// The operations in the order in which they start.
pub fn dispatch(graph: &Graph, mut priority: impl FnMut(Id) -> Time) -> Vec<Id> {
    let arrival =
        |id: Id, ready: Time| Reverse((ready.max(graph.links[BEFORE][id as usize].margin), Event::Arrival(id)));
    let firsts = (1..=graph.operations() as Id).filter(|&id| graph.links[BEFORE][id as usize].job == NONE);
    let mut events: BinaryHeap<_> = firsts.map(|id| arrival(id, 0)).collect();
    let (mut waiting, mut is_busy) = (vec![BinaryHeap::new(); graph.machines], vec![false; graph.machines]);
    let mut order = Vec::with_capacity(graph.operations());
    while let Some(Reverse((now, event))) = events.pop() {
        match event {
            Event::Arrival(id) => {
                let machine = graph.machine_of[id as usize];
                waiting[machine as usize].push((priority(id), id));
                if !std::mem::replace(&mut is_busy[machine as usize], true) {
                    events.push(Reverse((now, Event::Idle(machine))));
                }
            }
            Event::Idle(machine) => {
                let Some((_, id)) = waiting[machine as usize].pop() else {
                    is_busy[machine as usize] = false;
                    continue;
                };
                let (end, next) = (now + graph.duration(id), graph.links[AFTER][id as usize].job);
                order.push(id);
                events.push(Reverse((end, event)));
                events.extend((next != NONE).then(|| arrival(next, end)));
            }
        }
    }
    order
}
