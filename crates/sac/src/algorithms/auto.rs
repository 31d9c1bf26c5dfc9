//! The default: SAC-3+ while its branches are long, and lanes for the values that are left once they stay short.
//!
//! Time and space are those of the two. Lanes take over only if they know every constraint. Where long branches save
//! no work, the values that are left are tested one by one.

use super::lanes::Lanes;
use super::{Method, Seat};
use crate::greedy::Greedy;
use crate::lanes::Plan;
use crate::prober::{Outcome, Prober};
use crate::proofs::{Proofs, Review};

/// Branches are judged once there are this many.
const SAMPLE: usize = 8;
/// They are short if they have settled fewer values than this, on average. The paper's random networks near their
/// threshold settle 1 to 3, and its structured ones 7 or more.
const SHORT: usize = 4;
/// While most tests fail, a wipe-out is likely before lanes repay their set-up, which costs about this many tests.
const SET_UP: usize = 256;
/// Branches of this length are futile if, over this many values, they take this share of the work of single tests.
const LONG: usize = 20;
const FUTILE_SAMPLE: usize = 64;
const FUTILE_WORK: f64 = 0.8;

pub struct Auto<'a> {
    seat: Seat<'a>,
    greedy: Greedy<'a>,
    proofs: Proofs,
    branches: usize,
    settled: usize,
    /// Whether lanes might take over.
    has_choice: bool,
    lanes: Option<Lanes<'a>>,
    tests_singly: bool,
}

impl<'a> Auto<'a> {
    pub fn new(seat: Seat<'a>, prober: &Prober) -> Self {
        let proofs = Proofs::new(Review::Repair, seat.record_memory(), prober);
        let greedy = Greedy::new(seat.queue, seat.style());
        Self { seat, greedy, proofs, branches: 0, settled: 0, has_choice: true, lanes: None, tests_singly: false }
    }

    fn branch_while_it_pays(&mut self, prober: &mut Prober) -> Outcome {
        while self.lanes.is_none()
            && !self.tests_singly
            && let Some(settled) = self.greedy.branch(prober, Some(&mut self.proofs))?
        {
            self.branches += 1;
            self.settled += settled;
            if self.are_short()
                && !self.expects_wipeout(prober)
                && std::mem::take(&mut self.has_choice)
                && self.lanes_suit(prober)
            {
                self.greedy.release(prober);
                self.lanes = Some(Lanes::new(self.seat, prober));
            } else if self.are_futile() && !prober.client.wants_solutions() {
                self.greedy.release(prober);
                self.tests_singly = true;
            }
        }
        Ok(())
    }

    fn are_short(&self) -> bool {
        self.branches >= SAMPLE && self.settled < SHORT * self.branches
    }

    fn expects_wipeout(&self, prober: &Prober) -> bool {
        self.branches < SET_UP && 2 * prober.epoch > self.branches as u64
    }

    fn are_futile(&self) -> bool {
        self.settled >= FUTILE_SAMPLE.max(LONG * self.branches) && self.greedy.relative_work() > FUTILE_WORK
    }

    fn lanes_suit(&self, prober: &Prober) -> bool {
        Plan::covers(prober.network) && Lanes::working_bytes(prober) <= self.seat.working_memory()
    }
}

impl Method for Auto<'_> {
    fn close(&mut self, prober: &mut Prober) -> Outcome {
        loop {
            self.branch_while_it_pays(prober)?;
            if let Some(lanes) = &mut self.lanes {
                lanes.close(prober)?;
            } else if self.tests_singly {
                self.seat.test_singly(&mut self.proofs, prober)?;
            }
            if !self.seat.requeue(&self.proofs.review(prober)?, prober) {
                return Ok(());
            }
        }
    }
}
