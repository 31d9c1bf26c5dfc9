//! SAC-3+ (Lecoutre and Cardon, 2005, Algorithms 3 to 6): as SAC-3, but keep the domains of each branch, and test
//! again only the values of the branches that removals break.
//!
//! Time O(b m d²) for b branches built or repaired; space O(b n d + m d). Past the memory cap, branches are stored
//! without their domains, and any removal breaks them.

use super::{Method, Seat};
use crate::greedy::Greedy;
use crate::prober::{Outcome, Prober};
use crate::proofs::{Proofs, Review};

pub struct Sac3Plus<'a> {
    seat: Seat<'a>,
    greedy: Greedy<'a>,
    proofs: Proofs,
}

impl<'a> Sac3Plus<'a> {
    pub fn new(seat: Seat<'a>, prober: &Prober) -> Self {
        let proofs = Proofs::new(Review::Repair, seat.record_memory(), prober);
        Self { seat, greedy: Greedy::new(seat.queue, seat.style()), proofs }
    }
}

impl Method for Sac3Plus<'_> {
    fn close(&mut self, prober: &mut Prober) -> Outcome {
        loop {
            while self.greedy.branch(prober, Some(&mut self.proofs))?.is_some() {}
            if !self.seat.requeue(&self.proofs.review(prober)?, prober) {
                return Ok(());
            }
        }
    }
}
