//! For each value of each column, the set of the tuples that hold it. Constraints share them.

use std::array;
use std::ops::{BitAnd, BitOr, Not};

use super::indexed::{IndexedTuples, Labels};
use crate::bits;

/// A bit for each of `64 * N` consecutive tuples. With `N` = 4 it is one AVX2 register.
#[derive(Clone, Copy)]
pub(super) struct Chunk<const N: usize>(pub [u64; N]);

impl<const N: usize> Chunk<N> {
    pub const EMPTY: Self = Self([0; N]);

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    /// The numbers of its tuples, if it is chunk number `chunk`.
    #[inline(always)]
    pub fn tuples(&self, chunk: u32) -> impl Iterator<Item = u32> {
        bits::ones(&self.0).map(move |bit| chunk * 64 * N as u32 + bit as u32)
    }

    #[inline(always)]
    pub fn count(self) -> usize {
        bits::count(&self.0)
    }

    #[inline(always)]
    pub fn meets(self, other: Self) -> bool {
        !(self & other).is_empty()
    }
}

impl<const N: usize> BitAnd for Chunk<N> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl<const N: usize> BitOr for Chunk<N> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl<const N: usize> Not for Chunk<N> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(array::from_fn(|word| !self.0[word]))
    }
}

/// A starred cell is only in the mask of its column's star.
pub struct Masks<const N: usize> {
    pub(super) labels: Labels,
    /// Every tuple.
    pub(super) all: Vec<Chunk<N>>,
    /// Whether each column holds a star.
    pub(super) starred: Vec<bool>,
    /// One mask after the other.
    chunks: Vec<Chunk<N>>,
    pub(super) tuples: IndexedTuples,
}

impl<const N: usize> Masks<N> {
    pub fn new(tuples: IndexedTuples) -> Self {
        let labels = tuples.labels();
        let mut all = vec![Chunk::EMPTY; tuples.count().div_ceil(64 * N)];
        let mut chunks = vec![Chunk::EMPTY; all.len() * labels.count()];
        let mut starred = vec![false; tuples.widths().len()];
        for (tuple, row) in tuples.rows().enumerate() {
            let (chunk, bit) = (tuple / (64 * N), tuple % (64 * N));
            bits::set(&mut all[chunk].0, bit);
            for (column, &cell) in row.iter().enumerate() {
                bits::set(&mut chunks[labels.of_cell(column, cell) * all.len() + chunk].0, bit);
                starred[column] |= cell == IndexedTuples::STAR;
            }
        }
        Self { labels, all, starred, chunks, tuples }
    }

    /// The tuples of a chunk that allow a value.
    #[inline(always)]
    pub(super) fn matching(&self, chunk: u32, column: usize, index: usize) -> Chunk<N> {
        let exact = self.at(self.labels.of(column, index), chunk);
        if self.starred[column] { exact | self.at(self.labels.star(column), chunk) } else { exact }
    }

    #[inline(always)]
    pub(super) fn at(&self, label: usize, chunk: u32) -> Chunk<N> {
        self.chunks[label * self.all.len() + chunk as usize]
    }
}
