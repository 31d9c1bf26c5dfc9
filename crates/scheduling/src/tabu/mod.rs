//! Short schedules by local search: tabu walks from dispatched schedules, then from points between the best found.
//!
//! The search runs in slices of work and can be resumed. How it is sliced does not change its course.

mod dispatch;
mod graph;
mod pool;
mod walk;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::{Schedule, Shop, Time};
use dispatch::{dispatch, work_remaining};
use graph::{BEFORE, Graph, Id};
use pool::{Elite, Pool};
use walk::Walk;

/// A walk ends after this many steps for each operation without an improvement.
const PATIENCE: u64 = 20;
/// Ticks for each operation, to build a schedule to walk from.
const RESTART_WORK: u64 = 100;

pub struct TabuSearch {
    shop: Shop,
    graph: Graph,
    walk: Walk,
    pool: Pool,
    rng: Pcg64Mcg,
    /// The best of the current walk, and the steps since it was found.
    elite: Elite,
    idle_steps: u64,
    patience: u64,
    /// The longest makespan that would be an improvement.
    target: Time,
    /// No makespan below this is possible, or wanted.
    floor: Time,
    best: Option<Schedule>,
}

impl TabuSearch {
    /// Starts from the schedule that always serves the job with the most work left.
    pub fn new(shop: &Shop, seed: u64) -> Self {
        let mut graph = Graph::new(shop);
        let latest_due = shop.jobs.iter().map(|job| job[job.len() - 1].due.unwrap_or(Time::MAX)).max();
        let target = shop.horizon().min(latest_due.unwrap_or(0));
        graph.set_margins(shop, target);
        let remaining = work_remaining(&graph);
        let first = dispatch(&graph, |id| remaining[id as usize] - graph.duration(id));
        let mut search = Self {
            shop: shop.clone(),
            walk: Walk::new(&graph, shop.jobs.len() / shop.machines),
            patience: PATIENCE * graph.operations() as u64,
            graph,
            pool: Pool::new(),
            rng: Pcg64Mcg::seed_from_u64(seed),
            elite: Elite { length: Time::MAX, order: Vec::new() },
            idle_steps: 0,
            target,
            floor: shop.lower_bound(),
            best: None,
        };
        search.walk_from(&first);
        search
    }

    /// The shortest schedule so far that meets every due date.
    pub fn best(&self) -> Option<&Schedule> {
        self.best.as_ref()
    }

    /// Effort so far, in ticks of about 2 ns.
    pub fn work(&self) -> u64 {
        self.walk.work
    }

    /// Ends the search once it has a schedule this short.
    pub fn settle_for(&mut self, makespan: Time) {
        self.floor = self.floor.max(makespan);
    }

    /// Whether the best schedule is as short as is possible, or wanted.
    pub fn is_settled(&self) -> bool {
        self.best.is_some() && self.target < self.floor
    }

    /// Searches for about `work` more ticks. True if it found a better schedule.
    pub fn run(&mut self, work: u64) -> bool {
        let (until, target) = (self.walk.work.saturating_add(work), self.target);
        while self.walk.work < until && !self.is_settled() {
            self.idle_steps += 1;
            if self.idle_steps > self.patience || !self.walk.step(&mut self.graph, &mut self.rng) {
                self.pool.offer(self.elite.clone(), &self.graph);
                let order = self.pool.relinked(&mut self.rng).unwrap_or_else(|| self.dispatched_at_random());
                self.walk_from(&order);
            } else if self.graph.length < self.elite.length {
                self.note_improvement();
            }
        }
        self.target < target
    }

    /// Goes on from a valid schedule that was found elsewhere.
    pub fn adopt(&mut self, schedule: &Schedule) {
        let starts = schedule.starts.concat();
        let mut order: Vec<Id> = (1..=starts.len() as Id).collect();
        order.sort_by_key(|&id| starts[id as usize - 1]);
        self.pool.offer(self.elite.clone(), &self.graph);
        self.walk_from(&order);
    }

    fn dispatched_at_random(&mut self) -> Vec<Id> {
        let remaining = work_remaining(&self.graph);
        dispatch(&self.graph, |id| self.rng.random_range(0..=remaining[id as usize]))
    }

    fn walk_from(&mut self, order: &[Id]) {
        self.graph.load(order);
        self.walk.forget();
        self.walk.work += RESTART_WORK * order.len() as u64;
        self.note_improvement();
    }

    fn note_improvement(&mut self) {
        self.graph.order().clone_into(&mut self.elite.order);
        if self.graph.length <= self.target {
            let starts = (1..=self.graph.operations() as Id).map(|id| self.graph.start(id));
            self.best = Some(Schedule::from_flat(&self.shop, starts));
            self.target = self.graph.reach[BEFORE].iter().max().map_or(0, |makespan| makespan - 1);
            self.walk.work += 4 * self.graph.operations() as u64;
            // Lengths under the old margins cannot be compared with new ones.
            if self.graph.set_margins(&self.shop, self.target) {
                self.graph.load(&self.elite.order);
                self.pool.clear();
            }
        }
        (self.elite.length, self.walk.aspiration, self.idle_steps) = (self.graph.length, self.graph.length, 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::taillard;
    use crate::testing::{optimum, tiny_shop};

    #[test]
    fn finds_the_optimum_of_tiny_odd_shops() {
        let mut missed = 0;
        for shop in (0..500).map(tiny_shop) {
            let mut search = TabuSearch::new(&shop, 0);
            search.run(200_000);
            let found = search.best().map(|schedule| shop.verify(schedule).unwrap());
            missed += usize::from(found != optimum(&shop));
        }
        assert_eq!(missed, 0);
    }

    #[test]
    fn slicing_does_not_change_the_search() {
        let shop = taillard(10, 10, 1234567, 7654321);
        let (mut whole, mut sliced) = (TabuSearch::new(&shop, 3), TabuSearch::new(&shop, 3));
        whole.run(20_000_000);
        while sliced.work() < whole.work() {
            sliced.run(1);
        }
        assert_eq!((sliced.best(), sliced.graph.order()), (whole.best(), whole.graph.order()));
    }

    #[test]
    fn comes_within_two_percent_of_the_optimum_of_the_first_taillard_instance() {
        let shop = taillard(15, 15, 840612802, 398197754);
        let mut search = TabuSearch::new(&shop, 0);
        search.run(100_000_000);

        assert!((1231..=1255).contains(&shop.verify(search.best().unwrap()).unwrap()));
    }
}
