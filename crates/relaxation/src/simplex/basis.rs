//! A basis: the basic columns, as many tight rows, and how the basic unknowns move with the others.
//!
//! The unknowns are the columns, then the sum of each row. Each row, less its own sum, is zero.

use super::factors::Factors;
use super::lines::{Entry, Lines};
use super::scatter::Scatter;

const OUTSIDE: u32 = u32::MAX;

#[derive(Clone)]
pub struct Basis {
    column_count: usize,
    by_row: Lines,
    by_column: Lines,
    /// The unknowns of the basic columns, and of the tight rows.
    pub columns: Vec<usize>,
    pub rows: Vec<usize>,
    /// By unknown, where it is in `columns` or `rows`.
    places: Vec<u32>,
    /// The multiples of the rows in the last [`Basis::express`].
    multiples: Vec<Entry>,
    pub factors: Factors,
}

impl Basis {
    pub fn new(column_count: usize) -> Self {
        Self {
            column_count,
            by_row: Lines::default(),
            by_column: Lines::default(),
            columns: Vec::new(),
            rows: Vec::new(),
            places: vec![OUTSIDE; column_count],
            multiples: Vec::new(),
            factors: Factors::default(),
        }
    }

    /// The new row is not tight. The basis must be factorised before its next use.
    pub fn add_row(&mut self, terms: impl IntoIterator<Item = Entry>) {
        self.by_row.entries.extend(terms);
        self.by_row.close();
        self.places.push(OUTSIDE);
    }

    /// Leaves no row tight. The basis must be factorised before its next use.
    pub fn clear(&mut self) {
        self.columns.drain(..).chain(self.rows.drain(..)).for_each(|unknown| self.places[unknown] = OUTSIDE);
    }

    /// Columns that depend on the others leave the basis.
    pub fn factorise(&mut self) {
        if self.by_column.count() != self.column_count || self.by_column.entries.len() != self.by_row.entries.len() {
            self.by_column.transpose(&self.by_row, self.column_count);
            self.factors.work += 4 * self.by_row.entries.len();
        }
        let tight: Vec<bool> = self.places[self.column_count..].iter().map(|&place| place != OUTSIDE).collect();
        self.factors.factorise(&self.by_column, &self.columns, &tight);
        for (list, are_basic) in [(&mut self.columns, true), (&mut self.rows, false)] {
            for place in (0..list.len()).rev() {
                if self.factors.holds(list[place]) != are_basic {
                    delist(list, place, &mut self.places);
                }
            }
        }
    }

    #[inline(always)]
    pub fn is_basic(&self, unknown: usize) -> bool {
        (unknown < self.column_count) == (self.places[unknown] != OUTSIDE)
    }

    /// Lists how all unknowns change when some nonbasic ones make `moves`.
    /// `may_enter` says that this is a unit step of the unknown for the next exchange.
    #[inline(always)]
    pub fn follow(&mut self, moves: &[(usize, f64)], may_enter: bool, changes: &mut Vec<(usize, f64)>) {
        moves.clone_into(changes);
        if moves.is_empty() {
            return;
        }
        for &(unknown, step) in moves {
            if let Some(row) = unknown.checked_sub(self.column_count) {
                self.factors.add_to_row(row, -step);
            } else {
                let column = self.by_column.line(unknown);
                column.iter().for_each(|&(row, weight)| self.factors.add_to_row(row as usize, weight * step));
                self.factors.work += column.len();
            }
        }
        self.factors.solve(may_enter, |basic, amount| changes.push((basic, -amount)));
    }

    /// Finds how a weighted sum of basic unknowns moves with each nonbasic one. Their own rates are minus their weights.
    #[inline(always)]
    pub fn express(&mut self, sum: impl IntoIterator<Item = (usize, f64)>, rates: &mut Scatter<f64>) {
        rates.clear();
        self.multiples.clear();
        sum.into_iter().for_each(|(basic, weight)| self.factors.add_to_unknown(basic, weight));
        self.factors.solve_transposed(|row, multiple| self.multiples.push((row as u32, multiple)));
        for &(row, multiple) in &self.multiples {
            let terms = self.by_row.line(row as usize);
            rates.add(self.column_count + row as usize, multiple);
            terms.iter().for_each(|&(column, weight)| rates.add(column as usize, -multiple * weight));
            self.factors.work += 3 + terms.len();
        }
    }

    /// Each basic unknown has a row of the inverse. Finds their products with that of the unknown which was last
    /// expressed, and returns the square of its length.
    #[inline(always)]
    pub fn overlaps(&mut self, products: &mut Scatter<f64>) -> f64 {
        products.clear();
        self.multiples.iter().for_each(|&(row, multiple)| self.factors.add_to_row(row as usize, multiple));
        self.factors.solve(false, |basic, product| products.add(basic, product));
        self.multiples.iter().map(|entry| entry.1 * entry.1).sum()
    }

    /// Exchanges the unknown that was last expressed for the one that may enter, with which it moves at `rate`.
    pub fn exchange(&mut self, leaving: usize, entering: usize, rate: f64) {
        self.factors.exchange(leaving, entering, -rate);
        for unknown in [leaving, entering] {
            let list = if unknown < self.column_count { &mut self.columns } else { &mut self.rows };
            match self.places[unknown] {
                OUTSIDE => enlist(list, unknown, &mut self.places),
                place => delist(list, place as usize, &mut self.places),
            }
        }
    }
}

fn enlist(list: &mut Vec<usize>, unknown: usize, places: &mut [u32]) {
    places[unknown] = list.len() as u32;
    list.push(unknown);
}

fn delist(list: &mut Vec<usize>, place: usize, places: &mut [u32]) {
    places[list[list.len() - 1]] = place as u32;
    places[list.swap_remove(place)] = OUTSIDE;
}
