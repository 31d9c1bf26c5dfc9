//! SAC-SDS (Bessière and Debruyne, 2005): keep the domains that each test left, and after a removal go on
//! propagating from them. The structures of arc consistency are shared.
//!
//! Time O(m n d⁴), space O(n² d²). A value's pending list is not stored: it is what its domains have lost.

use super::{Method, Seat};
use crate::prober::{Outcome, Prober};
use crate::proofs::{Proofs, Review};

pub struct Sds<'a> {
    seat: Seat<'a>,
    proofs: Proofs,
}

impl<'a> Sds<'a> {
    pub fn new(seat: Seat<'a>, prober: &Prober) -> Self {
        Self { seat, proofs: Proofs::new(Review::Repair, u64::MAX, prober) }
    }
}

impl Method for Sds<'_> {
    fn close(&mut self, prober: &mut Prober) -> Outcome {
        self.seat.test_singly(&mut self.proofs, prober)?;
        while !self.proofs.is_current(prober) {
            // Each proof has one decision and keeps its domains, so it breaks only if its value is not SAC.
            for candidate in self.proofs.review(prober)? {
                prober.refute(candidate.atom(prober.domains()))?;
            }
        }
        Ok(())
    }
}
