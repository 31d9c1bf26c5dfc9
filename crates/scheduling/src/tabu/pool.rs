//! Good schedules that differ from each other, and path relinking between them (after Peng, Lü and Cheng, 2015).

use rand::Rng;
use rand_pcg::Pcg64Mcg;

use super::graph::{Graph, Id};
use crate::Time;

/// The size of the first pool. A small one gives good schedules soon, and each later one is larger.
const FIRST_CAPACITY: usize = 6;
const LARGEST_CAPACITY: usize = 48;
/// A pool is given up after this many walks for each of its members.
const GENERATIONS_PER_MEMBER: usize = 12;
/// The distance that members must keep at first, as a share of that between unrelated schedules.
const DISTANCE_PERCENT: u64 = 40;

/// The best schedule of one walk.
#[derive(Clone)]
pub struct Elite {
    pub length: Time,
    pub order: Vec<Id>,
}

struct Member {
    elite: Elite,
    /// For each operation, its place on its machine.
    ranks: Vec<u32>,
}

pub struct Pool {
    members: Vec<Member>,
    capacity: usize,
    /// How many schedules have been offered since the pool was filled.
    generation: usize,
    /// The mean distance between members at that time.
    first_spread: u64,
}

impl Pool {
    pub fn new() -> Self {
        Self { members: Vec::new(), capacity: FIRST_CAPACITY, generation: 0, first_spread: 0 }
    }

    pub fn clear(&mut self) {
        self.members.clear();
        self.generation = 0;
    }

    fn generations(&self) -> usize {
        GENERATIONS_PER_MEMBER * self.capacity
    }

    /// Members must keep this far apart. It shrinks to nothing, so that the pool explores first and converges last.
    fn least_distance(&self) -> u64 {
        let left = (self.generations() - self.generation) as u64;
        1 + self.first_spread * DISTANCE_PERCENT / 100 * left / self.generations() as u64
    }

    pub fn offer(&mut self, elite: Elite, graph: &Graph) {
        let newcomer = Member::new(elite, graph);
        if self.members.len() < self.capacity {
            let total: u64 = self.members.iter().map(|member| member.distance(&newcomer)).sum();
            self.first_spread = total / self.members.len().max(1) as u64;
            return self.members.push(newcomer);
        }
        self.members.push(newcomer);
        self.members.reverse();
        self.members.sort_by_key(|member| member.elite.length);
        // The worst member that is too near a better one leaves, or else the worst of all.
        let least = self.least_distance();
        let is_crowded =
            |&index: &usize| self.members[..index].iter().any(|better| better.distance(&self.members[index]) < least);
        let leaving = (0..self.members.len()).rev().find(is_crowded).unwrap_or(self.capacity);
        self.members.remove(leaving);
        self.generation += 1;
        if self.generation == self.generations() {
            self.clear();
            self.capacity = (2 * self.capacity).min(LARGEST_CAPACITY);
        }
    }

    /// A schedule between two members, once the pool is full. It keeps every precedence that they agree on.
    pub fn relinked(&self, rng: &mut Pcg64Mcg) -> Option<Vec<Id>> {
        if self.members.len() < self.capacity {
            return None;
        }
        let first = rng.random_range(0..self.capacity);
        let second = (first + rng.random_range(1..self.capacity)) % self.capacity;
        let mut order = self.members[first].elite.order.clone();
        let (mut keys, share) = (vec![0; order.len() + 1], rng.random_range(35..=65));
        for (member, weight) in [(first, share), (second, 100 - share)] {
            for (place, &id) in self.members[member].elite.order.iter().enumerate() {
                keys[id as usize] += weight * place;
            }
        }
        order.sort_by_key(|&id| keys[id as usize]);
        Some(order)
    }
}

impl Member {
    fn new(elite: Elite, graph: &Graph) -> Self {
        let (mut ranks, mut counts) = (vec![0; elite.order.len() + 1], vec![0; graph.machines]);
        for &id in &elite.order {
            let count = &mut counts[graph.machine_of[id as usize] as usize];
            ranks[id as usize] = *count;
            *count += 1;
        }
        Self { elite, ranks }
    }

    fn distance(&self, other: &Self) -> u64 {
        self.ranks.iter().zip(&other.ranks).map(|(&mine, &theirs)| u64::from(mine.abs_diff(theirs))).sum()
    }
}
