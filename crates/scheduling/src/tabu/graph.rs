//! The disjunctive graph of a schedule: an order on each machine, and the longest paths that follow from it.
//!
//! A topological order is kept through every move, so that only heads after it and tails before it are recomputed.

use crate::{Shop, Time};

/// An operation, counted from 1, job after job.
pub type Id = u32;
/// Stands before the first and after the last operation of every job and machine. All its times are 0.
pub const NONE: Id = 0;

/// The graph reads the same in both directions of time, so most arrays have an entry for each.
pub const BEFORE: usize = 0;
pub const AFTER: usize = 1;

/// What an operation waits for in one direction.
#[derive(Clone, Copy, Default)]
pub struct Links {
    pub job: Id,
    pub machine: Id,
    /// The release, or the time that must be left after the end.
    pub margin: Time,
    pub duration: Time,
}

#[derive(Clone)]
pub struct Graph {
    pub links: [Vec<Links>; 2],
    /// The longest path to the operation, and from it. Both count its own duration.
    pub reach: [Vec<Time>; 2],
    /// Each operation of length zero has a machine of its own.
    pub machine_of: Vec<u32>,
    pub machines: usize,
    /// The longest path of all, margins included.
    pub length: Time,
    /// The operations at which a longest path can end.
    ends: Vec<Id>,
    order: Vec<Id>,
    place: Vec<u32>,
    /// Scratch: the operations that a move drags along.
    dragged: Vec<Id>,
    is_dragged: Vec<bool>,
}

impl Graph {
    /// A graph that has no schedule until [`Graph::load`].
    pub fn new(shop: &Shop) -> Self {
        let (mut links, mut machine_of) = ([vec![Links::default()], vec![Links::default()]], vec![0]);
        let mut machines = shop.machines;
        for job in &shop.jobs {
            for (step, operation) in job.iter().enumerate() {
                let (id, duration) = (machine_of.len() as Id, operation.duration);
                let [previous, next] =
                    [if step > 0 { id - 1 } else { NONE }, if step + 1 < job.len() { id + 1 } else { NONE }];
                links[BEFORE].push(Links { job: previous, machine: NONE, margin: operation.release, duration });
                links[AFTER].push(Links { job: next, machine: NONE, margin: 0, duration });
                machine_of.push(if duration > 0 { operation.machine } else { machines } as u32);
                machines += usize::from(duration == 0);
            }
        }
        let size = machine_of.len();
        let mut graph = Self {
            links,
            reach: [vec![0; size], vec![0; size]],
            machine_of,
            machines,
            length: 0,
            ends: Vec::new(),
            order: Vec::new(),
            place: vec![0; size],
            dragged: Vec::new(),
            is_dragged: vec![false; size],
        };
        graph.set_margins(shop, 0);
        graph
    }

    /// Turns due dates into margins, so that a length of at most `target` meets them all. True if any changed.
    pub fn set_margins(&mut self, shop: &Shop, target: Time) -> bool {
        let mut changed = false;
        let mut job_margin = 0;
        self.ends.clear();
        let operations = shop.jobs.iter().rev().flat_map(|job| job.iter().rev());
        for (operation, (id, links)) in operations.zip(self.links[AFTER].iter_mut().enumerate().rev()) {
            let implied = if links.job == NONE { -1 } else { job_margin };
            let wanted = operation.due.map_or(0, |due| (target - due).max(0));
            let margin = if wanted > implied { wanted } else { 0 };
            if wanted > implied {
                self.ends.push(id as Id);
            }
            changed |= std::mem::replace(&mut links.margin, margin) != margin;
            job_margin = wanted.max(implied) + operation.duration;
        }
        changed
    }

    pub fn operations(&self) -> usize {
        self.machine_of.len() - 1
    }

    /// Every operation, after all that it waits for.
    pub fn order(&self) -> &[Id] {
        &self.order
    }

    #[inline(always)]
    pub fn duration(&self, id: Id) -> Time {
        self.links[BEFORE][id as usize].duration
    }

    #[inline(always)]
    pub fn start(&self, id: Id) -> Time {
        self.reach[BEFORE][id as usize] - self.duration(id)
    }

    /// Sequences each machine as in `order`, which must respect the jobs.
    pub fn load(&mut self, order: &[Id]) {
        let mut last_on = vec![NONE; self.machines];
        for (place, &id) in order.iter().enumerate() {
            let previous = std::mem::replace(&mut last_on[self.machine_of[id as usize] as usize], id);
            self.join::<AFTER>(previous, id);
            self.join::<AFTER>(id, NONE);
            self.place[id as usize] = place as u32;
        }
        order.clone_into(&mut self.order);
        self.update(0, order.len() - 1);
    }

    /// Makes `second` the neighbour of `first` on their machine, on `SIDE`.
    #[inline(always)]
    fn join<const SIDE: usize>(&mut self, first: Id, second: Id) {
        self.links[SIDE][first as usize].machine = second;
        self.links[1 - SIDE][second as usize].machine = first;
    }

    /// Moves `mover` just past `anchor`, which lies on its `SIDE`. The move must not close a cycle.
    pub fn shift<const SIDE: usize>(&mut self, mover: Id, anchor: Id) {
        let beyond = self.links[SIDE][anchor as usize].machine;
        self.join::<SIDE>(self.links[1 - SIDE][mover as usize].machine, self.links[SIDE][mover as usize].machine);
        self.join::<SIDE>(anchor, mover);
        self.join::<SIDE>(mover, beyond);
        let (from, to) = (self.place[mover as usize] as usize, self.place[anchor as usize] as usize);
        self.reorder::<SIDE>(from, to);
        self.update(from.min(to), from.max(to));
    }

    /// Carries the operation at `from`, and all up to `to` that depend on it, past `to`.
    #[inline(always)]
    fn reorder<const SIDE: usize>(&mut self, from: usize, to: usize) {
        let place_at = |distance: usize| if SIDE == AFTER { from + distance } else { from - distance };
        let mut kept = 0;
        for distance in 0..=from.abs_diff(to) {
            let id = self.order[place_at(distance)];
            let Links { job, machine, .. } = self.links[1 - SIDE][id as usize];
            if distance == 0 || self.is_dragged[job as usize] || self.is_dragged[machine as usize] {
                debug_assert!(place_at(distance) != to, "the move closes a cycle");
                self.is_dragged[id as usize] = true;
                self.dragged.push(id);
            } else {
                (self.order[place_at(kept)], self.place[id as usize]) = (id, place_at(kept) as u32);
                kept += 1;
            }
        }
        for (id, place) in self.dragged.drain(..).zip((kept..).map(place_at)) {
            (self.order[place], self.place[id as usize]) = (id, place as u32);
            self.is_dragged[id as usize] = false;
        }
    }

    /// Recomputes the paths after the order changed between two places.
    fn update(&mut self, first: usize, last: usize) {
        let [heads, tails] = &mut self.reach;
        extend_paths(self.order[first..].iter(), &self.links[BEFORE], heads);
        extend_paths(self.order[..=last].iter().rev(), &self.links[AFTER], tails);
        self.length = self.ends.iter().map(|&id| self.length_ending_at(id)).max().unwrap_or(0);
    }

    #[inline(always)]
    fn length_ending_at(&self, id: Id) -> Time {
        self.reach[BEFORE][id as usize] + self.links[AFTER][id as usize].margin
    }

    /// The operations at which a longest path ends.
    pub fn critical_ends(&self) -> impl Iterator<Item = Id> + Clone + '_ {
        self.ends.iter().copied().filter(|&id| self.length_ending_at(id) == self.length)
    }
}

#[inline(always)]
fn extend_paths<'a>(order: impl Iterator<Item = &'a Id>, links: &[Links], reach: &mut [Time]) {
    for &id in order {
        let Links { job, machine, margin, duration } = links[id as usize];
        reach[id as usize] = margin.max(reach[job as usize]).max(reach[machine as usize]) + duration;
    }
}
