//! The default: SAC-3+ while its branches are long, and lanes for the values that are left once they stay short.
//!
//! Time and space are those of the two. Lanes take over only if they know every constraint.

use super::lanes::Lanes;
use super::{Method, Seat};
use crate::greedy::Greedy;
use crate::lanes::Plan;
use crate::prober::{Outcome, Prober};
use crate::proofs::{Proofs, Review};

/// Branches are judged this many at a time.
const SAMPLE: usize = 8;
/// They are short if they settle fewer values than this, on average.
const SHORT: usize = 8;

pub struct Auto<'a> {
    seat: Seat<'a>,
    greedy: Greedy<'a>,
    proofs: Proofs,
    /// Whether lanes could take over.
    has_choice: bool,
    lanes: Option<Lanes<'a>>,
}

impl<'a> Auto<'a> {
    pub fn new(seat: Seat<'a>, prober: &Prober) -> Self {
        let proofs = Proofs::new(Review::Repair, seat.record_memory(), prober);
        let has_choice = Plan::covers(prober.network) && Lanes::working_bytes(prober) <= seat.working_memory();
        Self { seat, greedy: Greedy::new(seat.queue, seat.style()), proofs, has_choice, lanes: None }
    }

    fn branch_while_it_pays(&mut self, prober: &mut Prober) -> Outcome {
        while self.lanes.is_none() {
            let mut settled = 0;
            for _ in 0..SAMPLE {
                let Some(count) = self.greedy.branch(prober, Some(&mut self.proofs))? else { return Ok(()) };
                settled += count;
            }
            if self.has_choice && prober.tightened == 0 && settled < SAMPLE * SHORT {
                self.greedy.release(prober);
                self.lanes = Some(Lanes::new(self.seat, prober));
            }
        }
        Ok(())
    }
}

impl Method for Auto<'_> {
    fn close(&mut self, prober: &mut Prober) -> Outcome {
        loop {
            self.branch_while_it_pays(prober)?;
            if let Some(lanes) = &mut self.lanes {
                lanes.close(prober)?;
            }
            if !self.seat.requeue(&self.proofs.review(prober)?, prober) {
                return Ok(());
            }
        }
    }
}
