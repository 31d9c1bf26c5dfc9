//! Gaussian elimination of a basis into two triangles, in an order that keeps them sparse: loose rows, columns with
//! one entry, rows with one entry, and then the nucleus by short columns and short rows (Markowitz, 1957).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::lines::{Entry, Lines};

/// A pivot is at least this share of the greatest entry in its column.
const THRESHOLD: f64 = 0.1;
/// A column with no greater entry depends on the others.
const SMALLEST_PIVOT: f64 = 1e-9;
const NEGLIGIBLE: f64 = 1e-14;
pub const NO_SLOT: u32 = u32::MAX;

/// Each pivot has a *slot*, its place in the order of elimination. Rows and unknowns are both numbered by it.
#[derive(Clone, Default)]
pub struct Triangles {
    /// By slot, the columns of both factors without their diagonals. That of the lower is 1.
    pub lower: Lines,
    pub upper: Lines,
    pub inverse_diagonal: Vec<f64>,
    pub row_at: Vec<u32>,
    pub unknown_at: Vec<u32>,
    pub slot_of_row: Vec<u32>,
}

/// A basic column: its entries in rows without a pivot, and in the others, by slot.
#[derive(Clone, Default)]
struct Column {
    open: Vec<Entry>,
    above: Vec<Entry>,
    /// How many of `open` are still in rows without a pivot.
    count: u32,
    is_done: bool,
}

/// Scratch space. Columns are numbered by their place among the basic ones.
#[derive(Clone, Default)]
pub struct Elimination {
    columns: Vec<Column>,
    /// By row: the columns that have had an entry in it, and how many of those are not done.
    crossings: Vec<Vec<u32>>,
    counts: Vec<u32>,
    /// By row, its place in the column that is being changed.
    places: Vec<u32>,
    short_rows: Vec<u32>,
    work: usize,
}

impl Triangles {
    /// Ends a slot, whose entries have been pushed.
    fn close(&mut self, row: usize, unknown: usize, pivot: f64) {
        self.slot_of_row[row] = self.row_at.len() as u32;
        self.row_at.push(row as u32);
        self.unknown_at.push(unknown as u32);
        self.inverse_diagonal.push(pivot.recip());
        self.lower.close();
        self.upper.close();
    }

    fn is_open(&self, row: u32) -> bool {
        self.slot_of_row[row as usize] == NO_SLOT
    }
}

impl Elimination {
    /// Factorises the basis of the `basic` columns of `matrix` and the rows that are not `tight`. A column that
    /// depends on the others gets no slot, and the sum of some tight row gets one in its place. Returns its work.
    pub fn run(&mut self, matrix: &Lines, basic: &[usize], tight: &[bool], triangles: &mut Triangles) -> usize {
        let Triangles { lower, upper, inverse_diagonal, row_at, unknown_at, slot_of_row } = triangles;
        [lower, upper].into_iter().for_each(Lines::clear);
        [row_at, unknown_at, &mut *slot_of_row].into_iter().for_each(Vec::clear);
        inverse_diagonal.clear();
        slot_of_row.resize(tight.len(), NO_SLOT);
        (0..tight.len()).filter(|&row| !tight[row]).for_each(|row| triangles.close(row, matrix.count() + row, -1.0));
        self.work = 6 * tight.len();
        self.load(matrix, basic, triangles);
        self.take_short_columns(basic, triangles);
        self.take_the_rest(basic, triangles);
        for row in 0..tight.len() {
            if triangles.is_open(row as u32) {
                triangles.close(row, matrix.count() + row, -1.0);
            }
        }
        triangles.lower.entries.iter_mut().for_each(|entry| entry.0 = triangles.slot_of_row[entry.0 as usize]);
        self.work
    }

    fn load(&mut self, matrix: &Lines, basic: &[usize], triangles: &Triangles) {
        let row_count = triangles.slot_of_row.len();
        self.columns.resize_with(self.columns.len().max(basic.len()), Column::default);
        self.crossings.resize_with(row_count, Vec::new);
        self.crossings.iter_mut().for_each(Vec::clear);
        self.places.resize(row_count, NO_SLOT);
        for ((column, &unknown), number) in self.columns.iter_mut().zip(basic).zip(0..) {
            column.open.clear();
            column.above.clear();
            for &(row, value) in matrix.line(unknown) {
                if triangles.is_open(row) {
                    column.open.push((row, value));
                    self.crossings[row as usize].push(number);
                } else {
                    column.above.push((triangles.slot_of_row[row as usize], value));
                }
            }
            (column.count, column.is_done) = (column.open.len() as u32, false);
            self.work += 30 + 6 * matrix.line(unknown).len();
        }
    }

    /// A column with one open entry changes no other, so those are only counted down, and sorted out afterwards.
    fn take_short_columns(&mut self, basic: &[usize], triangles: &mut Triangles) {
        let sort_out = |Column { open, above, .. }: &mut Column, triangles: &Triangles| {
            let closed = open.extract_if(.., |entry| !triangles.is_open(entry.0));
            above.extend(closed.map(|(row, value)| (triangles.slot_of_row[row as usize], value)));
        };
        let mut short: Vec<usize> = (0..basic.len()).filter(|&number| self.columns[number].count == 1).collect();
        while let Some(number) = short.pop() {
            let column = &mut self.columns[number];
            sort_out(column, triangles);
            let Some(&(row, pivot)) = column.open.first().filter(|entry| entry.1.abs() > SMALLEST_PIVOT) else {
                continue;
            };
            column.is_done = true;
            triangles.upper.entries.extend(&column.above);
            triangles.close(row as usize, basic[number], pivot);
            for &other in &self.crossings[row as usize] {
                self.columns[other as usize].count -= 1;
                short.extend((self.columns[other as usize].count == 1).then_some(other as usize));
            }
        }
        self.counts.clear();
        self.counts.resize(self.crossings.len(), 0);
        for column in self.columns[..basic.len()].iter_mut().filter(|column| !column.is_done) {
            sort_out(column, triangles);
            column.open.iter().for_each(|entry| self.counts[entry.0 as usize] += 1);
        }
    }

    fn take_the_rest(&mut self, basic: &[usize], triangles: &mut Triangles) {
        self.short_rows.extend((0..self.counts.len() as u32).filter(|&row| self.counts[row as usize] == 1));
        self.take_short_rows(basic, triangles);
        let left = self.columns[..basic.len()].iter().zip(0..).filter(|column| !column.0.is_done);
        let mut by_length: BinaryHeap<_> = left.map(|(column, number)| Reverse((column.open.len(), number))).collect();
        while let Some(Reverse((length, number))) = by_length.pop() {
            self.work += 20;
            let column = &mut self.columns[number as usize];
            if column.is_done || column.open.len() != length {
                continue;
            }
            let least = column.open.iter().map(|entry| THRESHOLD * entry.1.abs()).fold(SMALLEST_PIVOT, f64::max);
            let steady = column.open.iter().filter(|entry| entry.1.abs() >= least);
            let Some(&(row, _)) = steady.min_by_key(|entry| self.counts[entry.0 as usize]) else {
                column.is_done = true;
                column.open.iter().for_each(|entry| self.counts[entry.0 as usize] -= 1);
                continue;
            };
            self.pivot(number as usize, row, basic, triangles);
            for &other in self.crossings[row as usize].iter().filter(|&&other| !self.columns[other as usize].is_done) {
                by_length.push(Reverse((self.columns[other as usize].open.len(), other)));
            }
            self.take_short_rows(basic, triangles);
        }
    }

    /// A row with one entry changes no other column.
    fn take_short_rows(&mut self, basic: &[usize], triangles: &mut Triangles) {
        while let Some(row) = self.short_rows.pop() {
            let mut crossings = self.crossings[row as usize].iter().map(|&number| number as usize);
            let is_steady = |entry: &Entry| entry.0 == row && entry.1.abs() > SMALLEST_PIVOT;
            if self.counts[row as usize] == 1
                && let Some(number) = crossings.find(|&number| !self.columns[number].is_done)
                && self.columns[number].open.iter().any(is_steady)
            {
                self.pivot(number, row, basic, triangles);
            }
        }
    }

    fn pivot(&mut self, number: usize, row: u32, basic: &[usize], triangles: &mut Triangles) {
        let take_entry = |open: &mut Vec<Entry>| {
            open.swap_remove(open.iter().position(|entry| entry.0 == row).expect("the row crosses the column")).1
        };
        let (slot, column) = (triangles.row_at.len(), &mut self.columns[number]);
        let pivot = take_entry(&mut column.open);
        column.is_done = true;
        let multiples = column.open.iter().map(|&(row, value)| (row, value / pivot));
        triangles.lower.entries.extend(multiples.filter(|entry| entry.1.abs() > NEGLIGIBLE));
        triangles.upper.entries.extend(column.above.iter().filter(|entry| entry.1.abs() > NEGLIGIBLE));
        triangles.close(row as usize, basic[number], pivot);
        let (crossings, multiples) = (std::mem::take(&mut self.crossings[row as usize]), triangles.lower.line(slot));
        for &other in &crossings {
            let Column { open, above, is_done: false, .. } = &mut self.columns[other as usize] else { continue };
            let factor = take_entry(open);
            above.push((slot as u32, factor));
            self.work += 10 + 2 * (open.len() + multiples.len());
            if factor.abs() <= NEGLIGIBLE {
                continue;
            }
            open.iter().zip(0..).for_each(|(entry, place)| self.places[entry.0 as usize] = place);
            for &(below, multiple) in multiples {
                match self.places[below as usize] {
                    NO_SLOT => {
                        open.push((below, -multiple * factor));
                        self.crossings[below as usize].push(other);
                        self.counts[below as usize] += 1;
                    }
                    place => open[place as usize].1 -= multiple * factor,
                }
            }
            open.iter().for_each(|entry| self.places[entry.0 as usize] = NO_SLOT);
        }
        self.crossings[row as usize] = crossings;
        self.counts[row as usize] = 0;
        for &(below, _) in &self.columns[number].open {
            self.counts[below as usize] -= 1;
            self.short_rows.extend((self.counts[below as usize] == 1).then_some(below));
        }
    }
}
