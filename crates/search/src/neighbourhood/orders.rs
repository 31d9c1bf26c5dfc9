//! Holding tasks in their order rather than at their times, so that a whole schedule can close up round a change.
//!
//! Where the model has a Boolean for an order, it is kept true. On a resource, each task follows those whose capacity
//! it takes over: a partial order schedule (Policella et al., 2004), for which Booleans are made as needed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use sacre_propagation::propagators::scheduling::{Shifted, Task};
use sacre_propagation::{Atom, Network, Propagation, Resource, SignedVar, Value, Var};

use super::value_of;

const FEWEST_ACTIVITIES: usize = 5;
/// With more, deciding every start again takes too long.
const MOST_ACTIVITIES: usize = 2048;
/// Outside resources, a variable with fewer values is not taken for a time.
const SHORTEST_HORIZON: u64 = 16;
/// Each new Boolean slows every change of its two tasks.
const BOOLEANS_PER_ACTIVITY: usize = 40;
const PRECEDENCE_WORK: usize = 3;

/// `before + gap <= after`.
type Precedence = (SignedVar, Value, SignedVar);

/// The tasks that share a start, or the sides of a box.
#[derive(Clone)]
struct Activity {
    time: Var,
    /// Its lengths and heights that vary.
    sizes: Vec<Shifted>,
}

#[derive(Clone, Default)]
pub struct Orders {
    activities: Vec<Activity>,
    /// The activity of each start and end.
    owners: FxHashMap<Var, usize>,
    /// The model's own orders, each with its condition and its two activities.
    stated: Vec<(Atom, Precedence, [usize; 2])>,
    resources: Vec<(Vec<Task>, Shifted)>,
    conditions: FxHashMap<Precedence, Atom>,
    spare_booleans: usize,
}

fn value_at(term: Shifted, values: &[Value]) -> Value {
    value_of(term.signed, values) + term.offset
}

impl Orders {
    /// `None` if the network has too few orders to keep, or too many.
    pub fn new(network: &Network, resources: &[Resource]) -> Option<Self> {
        let mut this = Self::default();
        let (packings, lines): (Vec<_>, Vec<_>) = resources.iter().partition(|resource| resource.dimensions > 1);
        for Resource { tasks, dimensions, .. } in packings {
            tasks.chunks(*dimensions).for_each(|sides| this.add_activity(sides));
        }
        let boxes = this.activities.len();
        for Resource { tasks, limit, .. } in lines {
            tasks.chunks(1).for_each(|task| this.add_activity(task));
            // The shadow that boxes cast on one axis needs no order of its own.
            if !tasks.iter().all(|task| this.owners.get(&task.start.var()).is_none_or(|&owner| owner < boxes)) {
                this.resources.push((tasks.clone(), *limit));
            }
        }
        this.add_stated_orders(network);
        this.spare_booleans = BOOLEANS_PER_ACTIVITY * this.activities.len();
        (FEWEST_ACTIVITIES..=MOST_ACTIVITIES).contains(&this.activities.len()).then_some(this)
    }

    fn owner_of(&mut self, time: Var) -> usize {
        *self.owners.entry(time).or_insert_with(|| {
            self.activities.push(Activity { time, sizes: Vec::new() });
            self.activities.len() - 1
        })
    }

    fn add_activity(&mut self, sides: &[Task]) {
        let times = sides.iter().flat_map(|side| [side.start, side.end]).filter(|time| !time.is_constant());
        let Some(owner) = times.clone().next().map(|first| self.owner_of(first.var())) else { return };
        times.for_each(|time| _ = self.owners.entry(time.var()).or_insert(owner));
        let sizes = sides.iter().flat_map(|side| [side.length, side.height]);
        self.activities[owner].sizes.extend(sizes.filter(|size| !size.is_constant()));
    }

    fn add_stated_orders(&mut self, network: &Network) {
        let root = network.domains();
        let open: Vec<_> = network.differences().filter(|&(condition, ..)| !root.is_fixed(condition.var())).collect();
        self.conditions =
            open.iter().map(|&(condition, before, gap, after)| ((before, gap, after), condition)).collect();
        for (condition, before, gap, after) in open {
            // That one task does not end before another starts is no order.
            let is_denial = condition.signed_var().side() == 1
                && [(after, 1 - gap, before), (-before, 1 - gap, -after)]
                    .iter()
                    .any(|opposite| self.conditions.get(opposite) == Some(&!condition));
            let is_time = |time: Var| self.owners.contains_key(&time) || root.size(time) >= SHORTEST_HORIZON;
            if !is_denial && is_time(before.var()) && is_time(after.var()) {
                let owners = [before, after].map(|time| self.owner_of(time.var()));
                self.stated.push((condition, (before, gap, after), owners));
            }
        }
    }

    /// One variable for each activity.
    pub fn times(&self) -> Vec<Var> {
        self.activities.iter().map(|activity| activity.time).collect()
    }

    /// The decisions that keep the activities of `held` in their order in `best`, those of the last ones first.
    pub fn keeping(&mut self, held: &[Var], best: &[Value], network: &mut Network) -> Vec<Atom> {
        let mut ranks = vec![None; self.activities.len()];
        held.iter().enumerate().for_each(|(rank, time)| ranks[self.owners[time]] = Some(rank));
        // Each with its rank, and the room that it leaves: tight orders imply the loose ones.
        let mut decisions: Vec<(usize, Value, Atom)> = Vec::new();
        for (activity, &rank) in self.activities.iter().zip(&ranks) {
            decisions
                .extend(activity.sizes.iter().filter_map(|&size| Some((rank?, 0, size.at_most(value_at(size, best))))));
        }
        for &(condition, (before, gap, after), owners) in &self.stated {
            if let Some(rank) = ranks[owners[0]].min(ranks[owners[1]])
                && condition.holds_for(best[condition.var().index()])
            {
                decisions.push((rank, value_of(after, best) - value_of(before, best) - gap, condition));
            }
        }
        let rank_of = |task: &Task| ranks[*self.owners.get(&task.start.var())?];
        let mut links = Vec::new();
        for (tasks, limit) in &self.resources {
            let held = tasks.iter().copied().filter(|task| rank_of(task).is_some()).collect();
            let chained = chains(held, value_at(*limit, best), best);
            links.extend(
                chained.into_iter().filter_map(|[one, next]| Some((rank_of(&one).min(rank_of(&next))?, one, next))),
            );
        }
        network.domains_mut().add_work(PRECEDENCE_WORK * self.stated.len());
        for (rank, one, next) in links {
            let condition =
                self.condition_of((one.end.signed, one.end.offset - next.start.offset, next.start.signed), network);
            decisions.extend(condition.map(|condition| (rank, 0, condition)));
        }
        assert_ne!(network.propagate_until(u64::MAX), Propagation::Conflict, "a new Boolean can always be false");
        decisions.sort_by_key(|&(rank, room, _)| (Reverse(rank), room));
        decisions.into_iter().map(|(.., atom)| atom).filter(|&atom| !network.domains().is_false(atom)).collect()
    }

    fn condition_of(&mut self, precedence @ (before, gap, after): Precedence, network: &mut Network) -> Option<Atom> {
        let known = [precedence, (-after, gap, -before)].iter().find_map(|same| self.conditions.get(same).copied());
        let root = network.domains();
        if known.is_some() || before.var() == after.var() || root.upper(before) + gap <= root.lower(after) {
            return known;
        }
        self.spare_booleans = self.spare_booleans.checked_sub(1)?;
        let condition = network.add_var(&(0..=1).into()).at_least(1);
        network.add_difference(condition, before, gap, after);
        self.conditions.insert(precedence, condition);
        Some(condition)
    }
}

/// Pairs of tasks that follow each other in `values`, such that no schedule which keeps them exceeds `capacity`.
fn chains(mut tasks: Vec<Task>, capacity: Value, values: &[Value]) -> Vec<[Task; 2]> {
    let value = |term| value_at(term, values);
    tasks.retain(|task| value(task.length) > 0);
    tasks.sort_by_key(|task| value(task.start));
    // Shares of the capacity, by the time from which they are idle, with the task that used them last.
    let mut idle = BinaryHeap::from([Reverse((Value::MIN, None, capacity))]);
    let mut pairs = Vec::new();
    for (place, &task) in tasks.iter().enumerate() {
        let mut needed = value(task.height);
        while needed > 0
            && let Some(Reverse((since, user, units))) = idle.pop()
        {
            pairs.extend(user.map(|user: usize| [tasks[user], task]));
            idle.extend((units > needed).then_some(Reverse((since, user, units - needed))));
            needed -= units;
        }
        idle.extend((value(task.height) > 0).then_some(Reverse((value(task.end), Some(place), value(task.height)))));
    }
    pairs
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_pcg::Pcg64Mcg;

    use super::*;

    fn peak(tasks: &[Task], values: &[Value]) -> Value {
        let runs_at = |task: &&Task, time| (value_at(task.start, values)..value_at(task.end, values)).contains(&time);
        let load = |time| tasks.iter().filter(|task| runs_at(task, time)).map(|task| task.height.offset).sum();
        (0..200).map(load).max().unwrap()
    }

    #[test]
    fn the_kept_orders_allow_the_schedule_and_close_it_up_within_its_peak() {
        let mut shortened = 0;
        for seed in 0..200 {
            let (mut rng, mut network) = (Pcg64Mcg::seed_from_u64(seed), Network::new());
            let (mut tasks, mut best) = (Vec::new(), vec![0]);
            for _ in 0..10 {
                let (start, length) = (Shifted::from(network.add_var(&(0..=100).into())), rng.random_range(1..10));
                let height = Shifted::constant(rng.random_range(1..5));
                tasks.push(Task { start, length: Shifted::constant(length), end: start + length, height });
                best.push(rng.random_range(0..40));
            }
            let limit = Shifted::constant(peak(&tasks, &best));
            let resource = Resource { tasks: tasks.clone(), dimensions: 1, limit };
            let mut orders = Orders::new(&network, &[resource]).unwrap();
            for atom in orders.keeping(&orders.times(), &best, &mut network) {
                network.branch(atom);
                assert_eq!(network.propagate_until(u64::MAX), Propagation::Fixpoint, "seed {seed}");
            }
            let earliest: Vec<Value> = network.domains().vars().map(|var| network.domains().min(var)).collect();
            assert!(best.iter().zip(&earliest).all(|(old, new)| new <= old), "seed {seed}");
            assert!(peak(&tasks, &earliest) <= limit.offset, "seed {seed}");
            shortened += usize::from(earliest[..best.len()].iter().max() < best.iter().max());
        }
        assert!(shortened > 150);
    }
}
