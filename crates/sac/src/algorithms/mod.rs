//! The algorithms, one in each file.

mod auto;
mod lanes;
mod opt;
mod sac1;
mod sac2;
mod sac3;
mod sac3_plus;
mod sds;

use sacre_propagation::{Network, Var};

pub use sac3::Sac3;

use crate::greedy::Style;
use crate::prober::{Outcome, Prober};
use crate::proofs::Proofs;
use crate::queue::{Candidate, Queue};
use crate::snapshot::Snapshot;
use crate::{Algorithm, NeedsMemory, Settings};

pub trait Method {
    /// Goes on until every value that this thread answers for is SAC in its network.
    /// It is called again after removals from elsewhere.
    fn close(&mut self, prober: &mut Prober) -> Outcome;
}

/// One thread's place in a run.
#[derive(Clone, Copy)]
pub struct Seat<'a> {
    pub number: usize,
    pub seats: usize,
    pub queue: &'a Queue,
    pub settings: &'a Settings,
}

impl Seat<'_> {
    fn style(&self) -> Style {
        Style { record_nogoods: self.settings.record_nogoods, harvests: true, descending: self.number % 2 == 1 }
    }

    fn record_memory(&self) -> u64 {
        self.settings.record_memory() / self.seats as u64
    }

    fn working_memory(&self) -> u64 {
        self.settings.working_memory() / self.seats as u64
    }

    /// Puts back values that lost their proof. False if there are none.
    fn requeue(&self, unproved: &[Candidate], prober: &Prober) -> bool {
        unproved.iter().for_each(|&candidate| self.queue.put(candidate, prober.domains()));
        if let Some(team) = prober.team.filter(|_| !unproved.is_empty()) {
            team.call();
        }
        !unproved.is_empty()
    }

    /// Tests each waiting value on a branch of its own.
    fn test_singly(&self, proofs: &mut Proofs, prober: &mut Prober) -> Outcome {
        for &var in prober.vars {
            while let Some(candidate) = self.queue.pop(var, prober.domains()) {
                proofs.test(candidate, prober)?;
            }
        }
        prober.spend(prober.vars.len())
    }
}

pub fn build<'a>(seat: Seat<'a>, prober: &Prober) -> Box<dyn Method + 'a> {
    match seat.settings.algorithm {
        Algorithm::Sac1 => Box::new(sac1::Sac1::new(seat)),
        Algorithm::Sac2 => Box::new(sac2::Sac2::new(seat, prober)),
        Algorithm::Opt => Box::new(opt::Opt::new(seat)),
        Algorithm::Sds => Box::new(sds::Sds::new(seat, prober)),
        Algorithm::Sac3 => Box::new(Sac3::new(seat.queue, seat.style())),
        Algorithm::Sac3Plus => Box::new(sac3_plus::Sac3Plus::new(seat, prober)),
        Algorithm::Lanes => Box::new(lanes::Lanes::new(seat, prober)),
        Algorithm::Auto => Box::new(auto::Auto::new(seat, prober)),
    }
}

/// Refuses an algorithm that must keep something for every value, if that may not fit.
pub fn check_memory(network: &Network, vars: &[Var], settings: &Settings) -> Result<(), NeedsMemory> {
    let domains = network.domains();
    let for_each_value = match settings.algorithm {
        Algorithm::Opt => network.bytes_of_copy(),
        Algorithm::Sac2 | Algorithm::Sds => Snapshot::most_bytes(domains) + Proofs::OVERHEAD,
        _ => return Ok(()),
    };
    let values: u64 = vars.iter().filter(|&&var| domains.has_bits(var)).map(|&var| domains.size(var)).sum();
    let (needed, limit) = (values.saturating_mul(for_each_value), settings.memory());
    if needed > limit {
        return Err(NeedsMemory { algorithm: settings.algorithm, needed, limit, fitting: Algorithm::Sac3Plus });
    }
    Ok(())
}
