//! Jobs, each a sequence of operations on machines.

pub type Time = i64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operation {
    /// Counted from 0.
    pub machine: usize,
    /// An operation of length zero does not occupy its machine.
    pub duration: Time,
    /// The earliest start. Never negative.
    pub release: Time,
    /// The latest end.
    pub due: Option<Time>,
}

impl Operation {
    pub fn new(machine: usize, duration: Time) -> Self {
        Self { machine, duration, release: 0, due: None }
    }
}

/// There is a job, and every job has an operation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shop {
    pub machines: usize,
    pub jobs: Vec<Vec<Operation>>,
}

impl Shop {
    /// The longest [`Shop::horizon`] that a model can have.
    pub const TIME_LIMIT: Time = i32::MAX as Time;

    pub fn operations(&self) -> impl Iterator<Item = &Operation> {
        self.jobs.iter().flatten()
    }

    /// If there is a schedule, there is a shortest one that ends by this time.
    pub fn horizon(&self) -> Time {
        let last_release = self.operations().map(|operation| operation.release).max().unwrap_or(0);
        last_release + self.operations().map(|operation| operation.duration).sum::<Time>()
    }

    /// The same shop, in which every job must end by `deadline`.
    pub fn within(&self, deadline: Time) -> Self {
        let mut shop = self.clone();
        for last in shop.jobs.iter_mut().filter_map(|job| job.last_mut()) {
            last.due = Some(last.due.map_or(deadline, |due| due.min(deadline)));
        }
        shop
    }

    /// For each machine, the job and step of each operation that occupies it.
    pub fn by_machine(&self) -> Vec<Vec<(usize, usize)>> {
        let mut machines = vec![Vec::new(); self.machines];
        for (job, operations) in self.jobs.iter().enumerate() {
            for (step, operation) in operations.iter().enumerate().filter(|(_, operation)| operation.duration > 0) {
                machines[operation.machine].push((job, step));
            }
        }
        machines
    }
}
