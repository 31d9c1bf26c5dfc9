//! Tiny shops with every oddity, and their optima by enumeration.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::{Operation, Schedule, Shop, Time};

/// Each operation is a machine and a duration.
pub fn shop_of(jobs: &[&[(usize, Time)]]) -> Shop {
    let job =
        |job: &&[(usize, Time)]| job.iter().map(|&(machine, duration)| Operation::new(machine, duration)).collect();
    Shop { machines: jobs.concat().iter().map(|step| step.0 + 1).max().unwrap(), jobs: jobs.iter().map(job).collect() }
}

/// Ragged jobs that revisit machines, with zero lengths, releases and due dates.
pub fn tiny_shop(seed: u64) -> Shop {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let mut jobs = vec![Vec::new(); rng.random_range(1..=3)];
    for job in &mut jobs {
        for _ in 0..rng.random_range(1..=3) {
            job.push(Operation {
                machine: rng.random_range(0..3),
                duration: rng.random_range(0..=6),
                release: if rng.random_bool(0.2) { rng.random_range(0..=9) } else { 0 },
                due: rng.random_bool(0.2).then(|| rng.random_range(4..=20)),
            });
        }
    }
    Shop { machines: 3, jobs }
}

/// Tries every way to interleave the jobs.
pub fn optimum(shop: &Shop) -> Option<Time> {
    complete(shop, &mut Schedule { starts: vec![Vec::new(); shop.jobs.len()] }, &vec![0; shop.machines])
}

fn complete(shop: &Shop, schedule: &mut Schedule, free_at: &[Time]) -> Option<Time> {
    let mut makespans = Vec::from_iter(shop.verify(schedule));
    for (job, operations) in shop.jobs.iter().enumerate() {
        let step = schedule.starts[job].len();
        let Some(operation) = operations.get(step) else { continue };
        let ready = schedule.starts[job].last().map_or(0, |start| start + operations[step - 1].duration);
        let (mut start, mut free_at) = (ready.max(operation.release), free_at.to_vec());
        if operation.duration > 0 {
            start = start.max(free_at[operation.machine]);
            free_at[operation.machine] = start + operation.duration;
        }
        schedule.starts[job].push(start);
        makespans.extend(complete(shop, schedule, &free_at));
        schedule.starts[job].pop();
    }
    makespans.into_iter().min()
}
