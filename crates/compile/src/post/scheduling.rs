//! The filters on tasks. One that moves one end only is posted twice, the second time with time running backwards.

use sacre_propagation::propagators::on_demand::{NearRoot, OnDemandBoxes, OnDemandResource};
use sacre_propagation::propagators::scheduling::{
    Boxes, DetectablePrecedences, EdgeFinding, EnergyWindows, Predecessors, Shifted, Task, TimeTable,
};
use sacre_propagation::{Atom, Resource};

use super::poster::Poster;
use crate::flat::{FlatConstraint, Primitive};
use crate::limits::{are_many_boxes, is_huge_resource};

/// Up to this many tasks, a resource that is no machine gets time-table edge finding, which is quadratic.
const MOST_WINDOWED_TASKS: usize = 200;

pub fn resource_of(constraint: &FlatConstraint) -> Option<Resource> {
    let (tasks, dimensions, limit) = match &constraint.primitive {
        _ if constraint.enforcement.is_some() => return None,
        Primitive::Disjunctive(tasks) => (tasks.to_vec(), 1, Shifted::constant(1)),
        Primitive::Cumulative { tasks, limit } => (tasks.to_vec(), 1, *limit),
        Primitive::Boxes { boxes, .. } => (boxes.concat(), boxes.first()?.len(), Shifted::constant(1)),
        _ => return None,
    };
    Some(Resource { tasks, dimensions, limit })
}

fn mirrored(tasks: &[Task]) -> Vec<Task> {
    tasks.iter().map(Task::mirrored).collect()
}

fn is_huge(poster: &Poster, tasks: &[Task]) -> bool {
    is_huge_resource(poster.options.exact, tasks.iter().map(|task| poster.network.domains().size(task.start.var())))
}

pub fn cumulative(poster: &mut Poster, tasks: Vec<Task>, limit: Shifted) {
    if is_huge(poster, &tasks) {
        poster.network.decide_chronologically(tasks.iter().map(|task| task.start.signed));
        poster.post_with(|domains| OnDemandResource::new(tasks, limit, domains));
    } else {
        poster.post_with(|domains| TimeTable::new(tasks, limit, domains));
    }
}

pub fn disjunctive(poster: &mut Poster, tasks: &[Task]) {
    if is_huge(poster, tasks) {
        return cumulative(poster, tasks.to_vec(), Shifted::constant(1));
    }
    poster.post(DetectablePrecedences::new(tasks.to_vec()));
    poster.post(DetectablePrecedences::new(mirrored(tasks)));
}

pub fn boxes(poster: &mut Poster, boxes: &[Vec<Task>], zero_ignored: bool) {
    if are_many_boxes(poster.options.exact, boxes) {
        poster.post_with(|domains| OnDemandBoxes::new(boxes, zero_ignored, domains));
    } else {
        poster.post(Boxes::new(boxes, zero_ignored));
    }
}

pub fn energy(poster: &mut Poster, tasks: &[Task], limit: Shifted) {
    let is_huge = is_huge(poster, tasks);
    for tasks in [tasks.to_vec(), mirrored(tasks)] {
        if let Some(edge_finding) = EdgeFinding::new(tasks.clone(), limit, poster.domains()) {
            if is_huge {
                poster.post(NearRoot(edge_finding))
            } else if tasks.len() <= MOST_WINDOWED_TASKS && limit.max(poster.domains()) > 1 {
                poster.post(EnergyWindows::new(tasks, limit))
            } else {
                poster.post(edge_finding)
            }
        }
    }
}

pub fn sequence(poster: &mut Poster, tasks: &[Task], precedes: &[Atom]) {
    let count = tasks.len();
    poster.post(Predecessors::new(mirrored(tasks), |first, second| precedes[second * count + first]));
    poster.post(Predecessors::new(tasks.to_vec(), |first, second| precedes[first * count + second]));
}
