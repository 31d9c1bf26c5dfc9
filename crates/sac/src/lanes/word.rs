//! A bit for each lane: one AVX-512 register, two of AVX2, or four of SSE2 or NEON.

use std::array::from_fn;
use std::ops::{BitAnd, BitOr, Not};

use sacre_propagation::bits;

const PARTS: usize = 8;
pub const LANES: usize = 64 * PARTS;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Word([u64; PARTS]);

impl Word {
    pub const NONE: Self = Self([0; PARTS]);

    #[inline(always)]
    pub fn any(self) -> bool {
        self.0.iter().fold(0, |any, part| any | part) != 0
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        bits::count(&self.0)
    }

    #[inline(always)]
    pub fn lanes(&self) -> impl Iterator<Item = usize> + '_ {
        bits::ones(&self.0)
    }

    #[inline(always)]
    pub fn has(&self, lane: usize) -> bool {
        bits::get(&self.0, lane % LANES)
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize) {
        bits::set(&mut self.0, lane % LANES);
    }

    #[inline(always)]
    pub fn clear(&mut self, lane: usize) {
        bits::clear(&mut self.0, lane % LANES);
    }
}

impl BitAnd for Word {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(from_fn(|part| self.0[part] & other.0[part]))
    }
}

impl BitOr for Word {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(from_fn(|part| self.0[part] | other.0[part]))
    }
}

impl Not for Word {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(from_fn(|part| !self.0[part]))
    }
}
