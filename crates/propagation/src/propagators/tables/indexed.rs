//! Tuples whose cells are the indexes of values in the layouts of their columns.

use std::ops::Range;

/// One number, a *label*, for each value of each column, and one more for the column's star.
#[derive(Clone)]
pub(super) struct Labels {
    starts: Vec<usize>,
}

impl Labels {
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    #[inline(always)]
    pub fn of_values(&self, column: usize) -> Range<usize> {
        self.starts[column]..self.star(column)
    }

    #[inline(always)]
    pub fn of(&self, column: usize, index: usize) -> usize {
        self.starts[column] + index
    }

    #[inline(always)]
    pub fn star(&self, column: usize) -> usize {
        self.starts[column + 1] - 1
    }

    #[inline(always)]
    pub fn of_cell(&self, column: usize, cell: u32) -> usize {
        if cell == IndexedTuples::STAR { self.star(column) } else { self.of(column, cell as usize) }
    }
}

/// Distinct tuples in lexicographic order, which keeps those that die together in the same words.
#[derive(Clone)]
pub struct IndexedTuples {
    widths: Vec<usize>,
    cells: Vec<u32>,
}

impl IndexedTuples {
    /// The cell that matches any value.
    pub const STAR: u32 = u32::MAX;

    /// `widths` holds the length of each column's layout, and `cells` one tuple after the other.
    pub fn new(widths: Vec<usize>, mut cells: Vec<u32>) -> Self {
        if !cells.chunks_exact(widths.len()).is_sorted_by(|left, right| left < right) {
            let mut rows: Vec<&[u32]> = cells.chunks_exact(widths.len()).collect();
            rows.sort_unstable();
            rows.dedup();
            cells = rows.concat();
        }
        Self { widths, cells }
    }

    pub fn widths(&self) -> &[usize] {
        &self.widths
    }

    pub fn count(&self) -> usize {
        self.cells.len() / self.widths.len()
    }

    pub fn has_stars(&self) -> bool {
        self.cells.contains(&Self::STAR)
    }

    pub fn rows(&self) -> std::slice::ChunksExact<'_, u32> {
        self.cells.chunks_exact(self.widths.len())
    }

    #[inline(always)]
    pub(super) fn row(&self, tuple: u32) -> &[u32] {
        &self.cells[tuple as usize * self.widths.len()..][..self.widths.len()]
    }

    #[inline(always)]
    pub(super) fn cell(&self, tuple: u32, column: usize) -> u32 {
        self.cells[tuple as usize * self.widths.len() + column]
    }

    pub(super) fn labels(&self) -> Labels {
        let mut starts = vec![0];
        for (column, width) in self.widths.iter().enumerate() {
            starts.push(starts[column] + width + 1);
        }
        Labels { starts }
    }

    /// The tuples that match none of these. It takes a byte for each possible tuple.
    pub fn complement(&self) -> Self {
        let mut matched = vec![false; self.widths.iter().product()];
        self.rows().for_each(|row| mark(row, &self.widths, &mut matched));
        let mut cells = Vec::new();
        for mut code in (0..matched.len()).filter(|&code| !matched[code]) {
            let start = cells.len();
            for width in self.widths.iter().rev() {
                cells.push((code % width) as u32);
                code /= width;
            }
            cells[start..].reverse();
        }
        Self { widths: self.widths.clone(), cells }
    }
}

/// Marks what `row` matches in `space`, which lists the tuples over `widths` in lexicographic order.
fn mark(row: &[u32], widths: &[usize], space: &mut [bool]) {
    if row.iter().all(|&cell| cell == IndexedTuples::STAR) {
        return space.fill(true);
    }
    let mut parts = space.chunks_exact_mut(space.len() / widths[0]);
    match row[0] {
        IndexedTuples::STAR => parts.for_each(|part| mark(&row[1..], &widths[1..], part)),
        index => mark(&row[1..], &widths[1..], parts.nth(index as usize).expect("a cell is within its column")),
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::Var;
    use crate::testing::{Case, Values};

    /// A scope, tuples for it, and the test of whether one of them matches.
    pub fn random_table(case: &mut Case, stars: f64) -> (Vec<Var>, IndexedTuples, impl Fn(&Values) -> bool + use<>) {
        let arity = case.int(1..=4) as usize;
        let mut vars = case.vars(arity, -1..=2);
        if arity < 4 {
            vars.push(if case.chance(0.4) { case.long_var() } else { case.var(0..=8) });
        }
        let layouts: Vec<_> = vars.iter().map(|&var| case.network.domains().layout(var).clone()).collect();
        let (count, stars) = (case.pick([0, 3, 10, 40, 200, 700]), case.pick([0.0, stars]));
        let mut cell = |width: usize| {
            if case.chance(stars) { IndexedTuples::STAR } else { case.int(0..=width as i64 - 1) as u32 }
        };
        let cells = layouts.iter().cycle().take(count * vars.len()).map(|layout| cell(layout.len())).collect();
        let tuples = IndexedTuples::new(layouts.iter().map(|layout| layout.len()).collect(), cells);
        (vars.clone(), tuples.clone(), move |values: &Values| {
            let fits = |(column, &cell): (usize, &u32)| {
                cell == IndexedTuples::STAR || layouts[column].value(cell as usize) == values[vars[column]]
            };
            tuples.rows().any(|row| row.iter().enumerate().all(fits))
        })
    }

    #[test]
    fn the_complement_leaves_out_what_stars_match() {
        let star = IndexedTuples::STAR;
        let tuples = IndexedTuples::new(vec![2, 3], vec![star, 1, 1, star, 1, 1]);
        assert_eq!(tuples.complement().cells, [0, 0, 0, 2]);
    }
}
