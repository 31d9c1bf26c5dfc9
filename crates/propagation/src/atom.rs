//! Variables, and atoms: the one language of decisions, reasons and nogoods.

use std::fmt;
use std::ops::{Neg, Not};

pub type Value = i64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);

/// A variable or its negation. An upper bound is the lower bound of the negation, so one rule serves both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SignedVar(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    AtLeast,
    AtMost,
    Equal,
    NotEqual,
}

/// A comparison of a variable with a value, in 8 bytes: 2 bits of relation, 26 of variable and 36 of value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom(i64);

const VALUE_SHIFT: u32 = 28;
const KEY_MASK: i64 = (1 << VALUE_SHIFT) - 1;

impl Var {
    /// The constant 0, which every network has.
    pub const ZERO: Self = Self(0);
    /// No domain reaches beyond this magnitude.
    pub const VALUE_LIMIT: Value = 1 << 34;
    pub const COUNT_LIMIT: usize = 1 << (VALUE_SHIFT - 2);

    pub fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn plus(self) -> SignedVar {
        SignedVar(self.0 << 1)
    }

    #[inline(always)]
    pub fn minus(self) -> SignedVar {
        -self.plus()
    }

    #[inline(always)]
    pub fn at_least(self, value: Value) -> Atom {
        self.plus().at_least(value)
    }

    #[inline(always)]
    pub fn at_most(self, value: Value) -> Atom {
        self.plus().at_most(value)
    }

    #[inline(always)]
    pub fn equal(self, value: Value) -> Atom {
        Atom::pack(self, 2, value)
    }

    #[inline(always)]
    pub fn not_equal(self, value: Value) -> Atom {
        Atom::pack(self, 3, value)
    }
}

impl SignedVar {
    #[inline(always)]
    pub fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    /// 0 for the variable, 1 for its negation.
    #[inline(always)]
    pub fn side(self) -> usize {
        (self.0 & 1) as usize
    }

    /// 1 for the variable itself, and -1 for its negation.
    #[inline(always)]
    pub fn sign(self) -> Value {
        [1, -1][self.side()]
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn at_least(self, value: Value) -> Atom {
        Atom::pack(self.var(), self.0 & 1, value)
    }

    #[inline(always)]
    pub fn at_most(self, value: Value) -> Atom {
        (-self).at_least(value.saturating_neg())
    }
}

impl Neg for SignedVar {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl Atom {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1 << VALUE_SHIFT | 1);

    /// A value outside every domain is clamped to another such value, which keeps the atom's truth.
    #[inline(always)]
    fn pack(var: Var, relation: u32, value: Value) -> Self {
        let value = value.clamp(-Var::VALUE_LIMIT - 1, Var::VALUE_LIMIT + 2);
        Self(value << VALUE_SHIFT | i64::from(var.0 << 2 | relation))
    }

    pub fn from_bool(holds: bool) -> Self {
        if holds { Self::TRUE } else { Self::FALSE }
    }

    #[inline(always)]
    pub fn var(self) -> Var {
        Var((self.0 & KEY_MASK) as u32 >> 2)
    }

    #[inline(always)]
    pub fn relation(self) -> Relation {
        match self.0 & 3 {
            0 => Relation::AtLeast,
            1 => Relation::AtMost,
            2 => Relation::Equal,
            _ => Relation::NotEqual,
        }
    }

    #[inline(always)]
    pub fn value(self) -> Value {
        if self.relation() == Relation::AtMost { -self.threshold() } else { self.threshold() }
    }

    #[inline(always)]
    pub fn is_bound(self) -> bool {
        self.0 & 2 == 0
    }

    /// A bound reads `signed_var() >= threshold()`.
    #[inline(always)]
    pub fn signed_var(self) -> SignedVar {
        SignedVar(self.var().0 << 1 | (self.0 & 1) as u32)
    }

    #[inline(always)]
    pub fn threshold(self) -> Value {
        self.0 >> VALUE_SHIFT
    }

    /// The variable and the relation, as a small index.
    #[inline(always)]
    pub fn key(self) -> usize {
        (self.0 & KEY_MASK) as usize
    }

    /// Whether the atom is true when its variable takes `value`.
    pub fn holds_for(self, value: Value) -> bool {
        match self.relation() {
            Relation::AtLeast => value >= self.value(),
            Relation::AtMost => value <= self.value(),
            Relation::Equal => value == self.value(),
            Relation::NotEqual => value != self.value(),
        }
    }
}

impl Not for Atom {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        let threshold = if self.is_bound() { 1 - self.threshold() } else { self.threshold() };
        Self(threshold << VALUE_SHIFT | (self.0 & KEY_MASK) ^ 1)
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "v{} {} {}", self.var().0, [">=", "<=", "==", "!="][self.key() & 3], self.value())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn negation_flips_truth_at_every_magnitude() {
        let var = Var::from_index(Var::COUNT_LIMIT - 1);
        for bound in [i64::MIN, -Var::VALUE_LIMIT, -1, 0, 7, Var::VALUE_LIMIT, i64::MAX] {
            for value in [-Var::VALUE_LIMIT, -1, 0, 6, 7, 8, Var::VALUE_LIMIT] {
                for (atom, truth) in [
                    (var.at_least(bound), value >= bound),
                    (var.at_most(bound), value <= bound),
                    (var.equal(bound), value == bound),
                ] {
                    assert_eq!((atom.var(), atom.holds_for(value), (!atom).holds_for(value)), (var, truth, !truth));
                }
            }
        }
        assert_eq!(!Atom::TRUE, Atom::FALSE);
    }
}
