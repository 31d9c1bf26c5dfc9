//! SAC-2 (Barták and Erben, 2004): remember which values survived each test, and test a value again, from scratch,
//! only when one of those is removed.
//!
//! Time O(m n² d⁴), space O(n² d²). The support lists are kept transposed: as the domains that each test left.

use super::{Method, Seat};
use crate::prober::{Outcome, Prober};
use crate::proofs::{Proofs, Review};

pub struct Sac2<'a> {
    seat: Seat<'a>,
    proofs: Proofs,
}

impl<'a> Sac2<'a> {
    pub fn new(seat: Seat<'a>, prober: &Prober) -> Self {
        Self { seat, proofs: Proofs::new(Review::Discard, u64::MAX, prober) }
    }
}

impl Method for Sac2<'_> {
    fn close(&mut self, prober: &mut Prober) -> Outcome {
        loop {
            self.seat.test_singly(&mut self.proofs, prober)?;
            if !self.seat.requeue(&self.proofs.review(prober)?, prober) {
                return Ok(());
            }
        }
    }
}
