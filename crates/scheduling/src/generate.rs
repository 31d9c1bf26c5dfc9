//! Seeded random shops.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::{Operation, Shop, Time};

/// Taillard's seeds lie strictly between 0 and this prime.
pub const TAILLARD_MODULUS: u32 = i32::MAX as u32;

/// The minimal standard generator of Park and Miller, as Taillard uses it.
struct Lehmer(u64);

impl Lehmer {
    fn between(&mut self, low: usize, high: usize) -> usize {
        self.0 = self.0 * 16807 % u64::from(TAILLARD_MODULUS);
        low + (self.0 * (high - low + 1) as u64 / u64::from(TAILLARD_MODULUS)) as usize
    }
}

/// Each job visits every machine in a random order, for 1 to 99 units (Taillard, "Benchmarks for basic scheduling
/// problems", 1993). His seeds give his instances.
pub fn taillard(jobs: usize, machines: usize, time_seed: u32, machine_seed: u32) -> Shop {
    let (mut times, mut routes) = (Lehmer(time_seed.into()), Lehmer(machine_seed.into()));
    let job = |_| {
        let mut route: Vec<usize> = (0..machines).collect();
        (0..machines).for_each(|step| route.swap(step, routes.between(step, machines - 1)));
        route.into_iter().map(|machine| Operation::new(machine, times.between(1, 99) as Time)).collect()
    };
    Shop { machines, jobs: (0..jobs).map(job).collect() }
}

/// A time seed and a machine seed for [`taillard`]. Small seeds would all begin with the same draws.
pub fn taillard_seeds(seed: u64) -> [u32; 2] {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    [(); 2].map(|()| rng.random_range(1..TAILLARD_MODULUS))
}

/// Shops with release dates, due dates and bottlenecks, in the style of Sadeh's.
#[derive(Clone, Copy, Debug)]
pub struct Sadeh {
    pub jobs: usize,
    pub machines: usize,
    /// How many machines have long operations and the same place in every route. At most `machines`.
    pub bottlenecks: usize,
    /// Releases fall in this first share of the horizon, and due dates in this last share.
    pub spread: f64,
    /// The horizon exceeds an estimate of the makespan by this share.
    pub slack: f64,
}

impl Sadeh {
    const ORDINARY_DURATIONS: std::ops::RangeInclusive<Time> = 3..=11;
    const BOTTLENECK_DURATIONS: std::ops::RangeInclusive<Time> = 8..=16;

    /// The due dates may be impossible to meet.
    pub fn generate(&self, seed: u64) -> Shop {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let mut shop = Shop { machines: self.machines, jobs: (0..self.jobs).map(|_| self.job(&mut rng)).collect() };
        let horizon = (shop.lower_bound() as f64 * (1.0 + self.slack)).round() as Time;
        let spread = (horizon as f64 * self.spread).round() as Time;
        for job in &mut shop.jobs {
            job[0].release = rng.random_range(0..=spread);
            job[self.machines - 1].due = Some(horizon - rng.random_range(0..=spread));
        }
        shop
    }

    fn job(&self, rng: &mut Pcg64Mcg) -> Vec<Operation> {
        let ordinary = |machine| Operation::new(machine, rng.random_range(Self::ORDINARY_DURATIONS));
        let mut job: Vec<Operation> = (self.bottlenecks..self.machines).map(ordinary).collect();
        job.shuffle(rng);
        for bottleneck in 0..self.bottlenecks {
            let step = (bottleneck + 1) * self.machines / (self.bottlenecks + 1);
            job.insert(step.min(job.len()), Operation::new(bottleneck, rng.random_range(Self::BOTTLENECK_DURATIONS)));
        }
        job
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_published_seeds_give_the_first_taillard_instance() {
        let shop = taillard(15, 15, 840612802, 398197754);

        assert_eq!(shop.jobs[0][..3], [Operation::new(6, 94), Operation::new(12, 66), Operation::new(4, 10)]);
        assert_eq!(shop.jobs[14][14], Operation::new(5, 97));
    }

    #[test]
    fn a_bottleneck_has_the_same_place_in_every_route() {
        let shop = Sadeh { jobs: 10, machines: 5, bottlenecks: 2, spread: 0.1, slack: 0.2 }.generate(7);
        for job in &shop.jobs {
            let mut route: Vec<usize> = job.iter().map(|operation| operation.machine).collect();
            assert_eq!([route[1], route[3]], [0, 1]);
            assert!(job[4].due > Some(job[0].release));
            route.sort_unstable();
            assert_eq!(route, [0, 1, 2, 3, 4]);
        }
    }
}
