//! The range in which a count or a load must lie.

use crate::prelude::*;

/// `var + low ..= var + high`, which is never empty. It states the usual conditions without a further variable.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub var: Var,
    pub low: Value,
    pub high: Value,
}

impl Window {
    /// An end this far away never binds.
    pub const FAR: Value = 4 * Var::VALUE_LIMIT;

    pub fn between(low: Value, high: Value) -> Self {
        Self { var: Var::ZERO, low: low.clamp(-Self::FAR, Self::FAR), high: high.clamp(-Self::FAR, Self::FAR) }
    }

    pub fn equal_to(var: Var) -> Self {
        Self { var, low: 0, high: 0 }
    }

    pub fn least(self, domains: &Domains) -> Value {
        domains.min(self.var) + self.low
    }

    pub fn most(self, domains: &Domains) -> Value {
        domains.max(self.var) + self.high
    }

    /// The atom which says that the window lies at or above `amount`.
    pub fn demands(self, amount: Value) -> Atom {
        self.var.at_least(amount - self.low)
    }

    /// The atom which says that the window lies at or below `amount`.
    pub fn limits_to(self, amount: Value) -> Atom {
        self.var.at_most(amount - self.high)
    }
}

#[cfg(test)]
impl Window {
    pub(crate) fn random(case: &mut crate::testing::Case, most: Value) -> Self {
        let low = case.int(0..=most / 2);
        if case.chance(0.5) {
            return Self::between(low, low + case.int(0..=most / 2));
        }
        let (low, high) = case.pick([(0, 0), (0, 0), (-Self::FAR, 0), (1, Self::FAR)]);
        Self { var: case.var(0..=most), low, high }
    }

    pub(crate) fn admits(self, amount: Value, values: &crate::testing::Values) -> bool {
        (self.low..=self.high).contains(&(amount - values[self.var]))
    }
}
