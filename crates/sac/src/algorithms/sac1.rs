//! SAC-1 (Debruyne and Bessière, 1997): test every value, and repeat until a pass removes nothing.
//!
//! Time O(m n² d⁴), space O(m d). Variables come as declared and values ascending. Threads take turns by variable.

use super::{Method, Seat};
use crate::prober::{Outcome, Prober};

pub struct Sac1<'a> {
    seat: Seat<'a>,
    /// The epoch in which the last pass began.
    passed: Option<u64>,
}

impl<'a> Sac1<'a> {
    pub fn new(seat: Seat<'a>) -> Self {
        Self { seat, passed: None }
    }
}

impl Method for Sac1<'_> {
    fn close(&mut self, prober: &mut Prober) -> Outcome {
        while self.passed.replace(prober.epoch) != Some(prober.epoch) {
            for &var in prober.vars.iter().skip(self.seat.number).step_by(self.seat.seats) {
                prober.catch_up()?;
                let mut from = prober.domains().min(var);
                while prober.domains().has_bits(var)
                    && let Some(value) = prober.domains().next_value(var, from)
                {
                    prober.test(var.equal(value))?;
                    from = value + 1;
                }
            }
        }
        Ok(())
    }
}
