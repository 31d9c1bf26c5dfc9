//! A basis, kept as the inverse of its kernel: the square where the tight rows meet the basic columns.
//!
//! The unknowns are the columns, then the sum of each row. A row that is not tight costs no memory, and no time
//! beyond the upkeep of its sum, so thousands of rows that seldom bind are cheap.

use super::scatter::Scatter;

/// The inverse then takes 32 MB.
const LARGEST_KERNEL: usize = 2000;
/// Smaller entries are taken for rounding errors.
const NEGLIGIBLE: f64 = 1e-11;
const OUTSIDE: u32 = u32::MAX;

pub type Entries = Vec<(u32, f64)>;

#[derive(Clone)]
pub struct Basis {
    pub column_count: usize,
    /// By unknown: for a row, its columns; for a column, the unknowns of its rows.
    pub entries: Vec<Entries>,
    pub columns: Vec<usize>,
    pub rows: Vec<usize>,
    /// By unknown, where it is in `columns` or `rows`.
    places: Vec<u32>,
    /// How each basic column moves with the sum of each tight row.
    inverse: Vec<Vec<f64>>,
    /// The last [`Basis::express`], by place of a tight row: all of it, and what is not zero.
    line: Vec<f64>,
    sparse_line: Entries,
    pulls: Scatter<f64>,
    pub work: usize,
}

impl Basis {
    pub fn new(column_count: usize) -> Self {
        Self {
            column_count,
            places: vec![OUTSIDE; column_count],
            entries: vec![Entries::new(); column_count],
            columns: Vec::new(),
            rows: Vec::new(),
            inverse: Vec::new(),
            line: Vec::new(),
            sparse_line: Vec::new(),
            pulls: Scatter::new(LARGEST_KERNEL),
            work: 0,
        }
    }

    /// The new row is not tight.
    pub fn add_row(&mut self, terms: Entries) {
        let row = self.entries.len() as u32;
        terms.iter().for_each(|&(column, weight)| self.entries[column as usize].push((row, weight)));
        self.entries.push(terms);
        self.places.push(OUTSIDE);
    }

    pub fn clear(&mut self) {
        self.columns.drain(..).chain(self.rows.drain(..)).for_each(|unknown| self.places[unknown] = OUTSIDE);
        self.inverse.clear();
    }

    pub fn is_full(&self) -> bool {
        self.rows.len() == LARGEST_KERNEL
    }

    #[inline(always)]
    fn place(&self, unknown: usize) -> Option<usize> {
        Some(self.places[unknown] as usize).filter(|&place| place != OUTSIDE as usize)
    }

    #[inline(always)]
    pub fn is_basic(&self, unknown: usize) -> bool {
        (unknown < self.column_count) == (self.places[unknown] != OUTSIDE)
    }

    /// Finds how all unknowns change when some nonbasic ones make `moves`.
    #[inline(always)]
    pub fn follow(&mut self, moves: &[(usize, f64)], changes: &mut Scatter<f64>) {
        changes.clear();
        self.pulls.clear();
        for &(unknown, step) in moves {
            if let Some(place) = self.place(unknown) {
                self.pulls.add(place, step);
                continue;
            }
            self.work += self.shift(unknown, step, changes);
            for &(row, weight) in &self.entries[unknown] {
                if let Some(place) = self.place(row as usize) {
                    self.pulls.add(place, -weight * step);
                }
            }
        }
        if self.pulls.count() == 0 {
            return;
        }
        self.work += self.columns.len() * (1 + self.pulls.count());
        for (&column, line) in self.columns.iter().zip(&self.inverse) {
            let step: f64 = self.pulls.entries().map(|(place, pull)| line[place] * pull).sum();
            if step.abs() > NEGLIGIBLE {
                self.work += self.shift(column, step, changes);
            }
        }
    }

    /// Returns its work.
    #[inline(always)]
    fn shift(&self, column: usize, step: f64, changes: &mut Scatter<f64>) -> usize {
        changes.add(column, step);
        self.entries[column].iter().for_each(|&(row, weight)| changes.add(row as usize, weight * step));
        2 * self.entries[column].len()
    }

    /// Finds how a basic unknown moves with each nonbasic one. Its own rate is -1, so the rates add up to zero.
    #[inline(always)]
    pub fn express(&mut self, basic: usize, rates: &mut Scatter<f64>) {
        rates.clear();
        self.line.clear();
        if let Some(place) = self.place(basic) {
            self.line.extend_from_slice(&self.inverse[place]);
        } else {
            self.line.resize(self.rows.len(), 0.0);
            rates.add(basic, -1.0);
            for &(column, weight) in &self.entries[basic] {
                rates.add(column as usize, weight);
                if let Some(place) = self.place(column as usize) {
                    add_multiple(&mut self.line, weight, &self.inverse[place]);
                    self.work += self.rows.len() / 4;
                }
            }
        }
        self.sparse_line.clear();
        for ((rate, &row), place) in self.line.iter_mut().zip(&self.rows).zip(0..) {
            if rate.abs() <= NEGLIGIBLE {
                *rate = 0.0;
                continue;
            }
            self.sparse_line.push((place, *rate));
            rates.add(row, *rate);
            self.entries[row].iter().for_each(|&(column, weight)| rates.add(column as usize, -*rate * weight));
            self.work += self.entries[row].len();
        }
        self.work += self.rows.len();
    }

    /// Exchanges the unknown that was last expressed for a nonbasic one, of which a unit step causes `changes`.
    #[inline(always)]
    pub fn exchange(&mut self, leaving: usize, entering: usize, changes: &Scatter<f64>) {
        let [leaving_place, entering_place] = [leaving, entering].map(|unknown| self.place(unknown));
        if leaving_place.is_none() {
            self.inverse.iter_mut().for_each(|line| line.push(0.0));
            self.line.push(-1.0);
            self.sparse_line.push((self.rows.len() as u32, -1.0));
            enlist(&mut self.rows, leaving, &mut self.places);
        }
        if entering_place.is_none() {
            self.inverse.push(vec![0.0; self.rows.len()]);
            enlist(&mut self.columns, entering, &mut self.places);
        }
        let (pivot, is_sparse) = (changes.get(leaving), 6 * self.sparse_line.len() < self.line.len());
        for (&column, line) in self.columns.iter().zip(&mut self.inverse).filter(|basic| changes.get(*basic.0) != 0.0) {
            let factor = -changes.get(column) / pivot;
            if is_sparse {
                self.sparse_line.iter().for_each(|&(place, rate)| line[place as usize] += factor * rate);
            } else {
                add_multiple(line, factor, &self.line);
            }
            self.work += self.sparse_line.len().min(self.line.len() / 6);
        }
        if let Some(place) = leaving_place {
            self.inverse.swap_remove(place);
            delist(&mut self.columns, place, &mut self.places);
        }
        if let Some(place) = entering_place {
            self.inverse.iter_mut().for_each(|line| _ = line.swap_remove(place));
            delist(&mut self.rows, place, &mut self.places);
        }
        self.work += 4 * self.rows.len();
    }
}

#[inline(always)]
fn add_multiple(sum: &mut [f64], factor: f64, line: &[f64]) {
    sum.iter_mut().zip(line).for_each(|(sum, entry)| *sum += factor * entry);
}

fn enlist(list: &mut Vec<usize>, unknown: usize, places: &mut [u32]) {
    places[unknown] = list.len() as u32;
    list.push(unknown);
}

fn delist(list: &mut Vec<usize>, place: usize, places: &mut [u32]) {
    places[list[list.len() - 1]] = place as u32;
    places[list.swap_remove(place)] = OUTSIDE;
}
