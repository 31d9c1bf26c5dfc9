//! The vector of a triangular solve. A bit marks each entry that may be nonzero, so a sweep in either direction
//! meets those in order, and passes over the others 64 at a time.

use super::lines::Entry;

#[derive(Clone, Default)]
pub struct Sweep {
    values: Vec<f64>,
    marks: Vec<u64>,
}

impl Sweep {
    /// It must be all zero.
    pub fn resize(&mut self, length: usize) {
        self.values.resize(length, 0.0);
        self.marks.resize(length.div_ceil(64), 0);
    }

    #[inline(always)]
    pub fn add(&mut self, index: usize, amount: f64) {
        self.values[index] += amount;
        self.marks[index / 64] |= 1 << (index % 64);
    }

    /// Returns its work.
    #[inline(always)]
    pub fn add_multiple(&mut self, factor: f64, line: &[Entry]) -> usize {
        line.iter().for_each(|&(index, value)| self.add(index as usize, factor * value));
        3 + line.len()
    }

    #[inline(always)]
    pub fn dot(&self, line: &[Entry]) -> f64 {
        line.iter().map(|&(index, value)| value * self.values[index as usize]).sum()
    }

    #[inline(always)]
    pub fn take(&mut self, index: usize) -> f64 {
        std::mem::take(&mut self.values[index])
    }

    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> {
        sacre_propagation::bits::ones(&self.marks).map(|index| (index, self.values[index]))
    }

    /// Takes out each entry, from the first on. `visit` may add to later ones.
    #[inline(always)]
    pub fn drain_up(&mut self, mut visit: impl FnMut(&mut Self, usize, f64)) {
        for word in 0..self.marks.len() {
            while self.marks[word] != 0 {
                let index = 64 * word + self.marks[word].trailing_zeros() as usize;
                self.marks[word] &= self.marks[word] - 1;
                let value = self.take(index);
                visit(self, index, value);
            }
        }
    }

    /// Takes out each entry, from the last on. `visit` may add to earlier ones.
    #[inline(always)]
    pub fn drain_down(&mut self, mut visit: impl FnMut(&mut Self, usize, f64)) {
        for word in (0..self.marks.len()).rev() {
            while self.marks[word] != 0 {
                let bit = self.marks[word].ilog2() as usize;
                self.marks[word] ^= 1 << bit;
                let value = self.take(64 * word + bit);
                visit(self, 64 * word + bit, value);
            }
        }
    }
}
