//! Solving with a factorised basis, and keeping the factors up to date (Forrest and Tomlin, 1972).
//!
//! An exchange retires the slot of the leaving unknown and opens a new last one. The entries of a retired slot stay
//! where they are: its inverse diagonal is zero, so whatever they add up to is ignored.

use super::elimination::{Elimination, NO_SLOT, Triangles};
use super::lines::{Entry, Lines};
use super::sweep::Sweep;

/// Smaller entries are taken for rounding errors.
const NEGLIGIBLE: f64 = 1e-12;
/// The basis is factorised afresh after this many exchanges, and one more for this many rows.
const MOST_EXCHANGES: usize = 100;
const ROWS_PER_EXCHANGE: usize = 40;

#[derive(Clone, Default)]
pub struct Factors {
    triangles: Triangles,
    elimination: Elimination,
    lower_rows: Lines,
    upper_rows: Vec<Vec<Entry>>,
    slot_of_unknown: Vec<u32>,
    /// For each exchange, the sum of rows that makes the row of its slot, and the slot that it retired.
    combinations: Lines,
    retired: Vec<u32>,
    /// The halfway results of the last solves, from which an exchange is made.
    spike: Vec<Entry>,
    combination: Vec<Entry>,
    input: Sweep,
    halfway: Sweep,
    /// The entries that exchanges have added, and the ticks that solves have lost to them.
    growth: usize,
    pub waste: usize,
    pub work: usize,
}

impl Factors {
    /// As [`Elimination::run`].
    pub fn factorise(&mut self, matrix: &Lines, basic: &[usize], tight: &[bool]) {
        self.work += self.elimination.run(matrix, basic, tight, &mut self.triangles);
        let Triangles { lower, upper, unknown_at, .. } = &self.triangles;
        let slots = tight.len() + MOST_EXCHANGES + tight.len() / ROWS_PER_EXCHANGE;
        self.lower_rows.transpose(lower, tight.len());
        self.upper_rows.resize_with(slots, Vec::new);
        self.upper_rows.iter_mut().for_each(Vec::clear);
        self.slot_of_unknown.clear();
        self.slot_of_unknown.resize(matrix.count() + tight.len(), NO_SLOT);
        for (&unknown, slot) in unknown_at.iter().zip(0..) {
            self.slot_of_unknown[unknown as usize] = slot;
            upper
                .line(slot as usize)
                .iter()
                .for_each(|&(row, value)| self.upper_rows[row as usize].push((slot, value)));
        }
        [&mut self.input, &mut self.halfway].into_iter().for_each(|sweep| sweep.resize(slots));
        self.combinations.clear();
        self.retired.clear();
        (self.growth, self.waste) = (0, 0);
        self.work += 4 * (slots + lower.entries.len() + upper.entries.len());
    }

    pub fn holds(&self, unknown: usize) -> bool {
        self.slot_of_unknown[unknown] != NO_SLOT
    }

    pub fn is_fresh(&self) -> bool {
        self.retired.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.triangles.unknown_at.len() == self.upper_rows.len()
    }

    /// Adds to the right side of the next [`Factors::solve`].
    #[inline(always)]
    pub fn add_to_row(&mut self, row: usize, amount: f64) {
        self.input.add(self.triangles.slot_of_row[row] as usize, amount);
    }

    /// Adds to the right side of the next [`Factors::solve_transposed`].
    #[inline(always)]
    pub fn add_to_unknown(&mut self, basic: usize, amount: f64) {
        self.input.add(self.slot_of_unknown[basic] as usize, amount);
    }

    /// Reports the amounts of the basic unknowns whose columns add up to the right side.
    /// `may_enter` says that it is the column for the next exchange.
    #[inline(always)]
    pub fn solve(&mut self, may_enter: bool, mut report: impl FnMut(usize, f64)) {
        let Triangles { lower, upper, inverse_diagonal, unknown_at, .. } = &self.triangles;
        let mut work = self.upper_rows.len() / 100;
        self.input.drain_up(|input, slot, value| {
            if value.abs() > NEGLIGIBLE {
                self.halfway.add(slot, value);
                work += input.add_multiple(-value, lower.line(slot));
            }
        });
        for (number, &retired) in self.retired.iter().enumerate() {
            let value = self.halfway.dot(self.combinations.line(number)) + self.halfway.take(retired as usize);
            if value.abs() > NEGLIGIBLE {
                self.halfway.add(lower.count() + number, value);
            }
        }
        if may_enter {
            self.spike.clear();
            let entries = self.halfway.entries().filter(|entry| entry.1 != 0.0);
            self.spike.extend(entries.map(|(slot, value)| (slot as u32, value)));
        }
        self.halfway.drain_down(|halfway, slot, value| {
            let value = value * inverse_diagonal[slot];
            if value.abs() > NEGLIGIBLE {
                report(unknown_at[slot] as usize, value);
                work += halfway.add_multiple(-value, upper.line(slot));
            }
        });
        let detour = 2 * self.retired.len() + self.combinations.entries.len() / 2;
        self.work += work + detour;
        self.waste += detour + work * self.growth / (1 + upper.entries.len() + lower.entries.len());
    }

    /// Reports the multiples of the rows whose sum has the right side as its coefficients on the basic unknowns.
    #[inline(always)]
    pub fn solve_transposed(&mut self, mut report: impl FnMut(usize, f64)) {
        let Triangles { inverse_diagonal, row_at, .. } = &self.triangles;
        let mut work = self.upper_rows.len() / 100 + self.retired.len();
        self.combination.clear();
        self.input.drain_up(|input, slot, value| {
            let value = value * inverse_diagonal[slot];
            if value.abs() > NEGLIGIBLE {
                self.halfway.add(slot, value);
                self.combination.push((slot as u32, value));
                work += input.add_multiple(-value, &self.upper_rows[slot]);
            }
        });
        for (number, &retired) in self.retired.iter().enumerate().rev() {
            let value = self.halfway.take(row_at.len() + number);
            if value.abs() > NEGLIGIBLE {
                self.halfway.add(retired as usize, value);
                work += self.halfway.add_multiple(value, self.combinations.line(number));
            }
        }
        self.halfway.drain_down(|halfway, slot, value| {
            if value.abs() > NEGLIGIBLE {
                report(row_at[slot] as usize, value);
                work += halfway.add_multiple(-value, self.lower_rows.line(slot));
            }
        });
        self.work += work;
    }

    /// The last transposed solve was for `leaving` alone, and the entering column needs `amount` of it.
    pub fn exchange(&mut self, leaving: usize, entering: usize, amount: f64) {
        let Triangles { upper, inverse_diagonal, unknown_at, .. } = &mut self.triangles;
        let (old, new) = (std::mem::replace(&mut self.slot_of_unknown[leaving], NO_SLOT), unknown_at.len() as u32);
        let diagonal = std::mem::take(&mut inverse_diagonal[old as usize]).recip();
        let others = self.combination.iter().filter(|entry| entry.0 != old);
        self.combinations.entries.extend(others.map(|&(slot, value)| (slot, value * diagonal)));
        self.combinations.close();
        self.retired.push(old);
        for &(slot, value) in self.spike.iter().filter(|entry| entry.0 != old) {
            upper.entries.push((slot, value));
            self.upper_rows[slot as usize].push((new, value));
        }
        upper.close();
        inverse_diagonal.push((amount * diagonal).recip());
        unknown_at.push(entering as u32);
        self.slot_of_unknown[entering] = new;
        self.growth += self.spike.len();
        self.work += 4 * self.spike.len() + self.combination.len();
    }
}
