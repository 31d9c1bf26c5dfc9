//! For each value of each column, the list of the tuples that hold it. Unlike masks, linear in the table.

use super::indexed::{IndexedTuples, Labels};
use crate::prelude::*;

pub struct TupleLists {
    pub(super) tuples: IndexedTuples,
    pub(super) labels: Labels,
    /// Where the list of each label starts in `members`.
    starts: Vec<usize>,
    members: Vec<u32>,
}

impl TupleLists {
    pub fn new(tuples: IndexedTuples) -> Self {
        let labels = tuples.labels();
        let mut starts = vec![0; labels.count() + 1];
        for row in tuples.rows() {
            row.iter().enumerate().for_each(|(column, &cell)| starts[labels.of_cell(column, cell)] += 1);
        }
        for label in 0..labels.count() {
            starts[label + 1] += starts[label];
        }
        let mut members = vec![0; starts[labels.count()]];
        for (tuple, row) in tuples.rows().enumerate().rev() {
            for (column, &cell) in row.iter().enumerate() {
                let start = &mut starts[labels.of_cell(column, cell)];
                *start -= 1;
                members[*start] = tuple as u32;
            }
        }
        Self { tuples, labels, starts, members }
    }

    #[inline(always)]
    pub(super) fn of(&self, label: usize) -> &[u32] {
        &self.members[self.starts[label]..self.starts[label + 1]]
    }

    #[inline(always)]
    pub(super) fn is_live(&self, tuple: u32, vars: &[Var], domains: &Domains) -> bool {
        let fits = |(&cell, &var)| cell == IndexedTuples::STAR || bits::get(domains.words(var), cell as usize);
        self.tuples.row(tuple).iter().zip(vars).all(fits)
    }

    /// The lists that hold the tuples which the domain of one column allows.
    pub(super) fn allowed_by<'a>(&'a self, column: usize, words: &'a [u64]) -> impl Iterator<Item = &'a [u32]> {
        let labels = bits::ones(words).map(move |index| self.labels.of(column, index));
        labels.chain([self.labels.star(column)]).map(|label| self.of(label))
    }

    /// How few tuples one column allows, and that column.
    pub(super) fn narrowest(&self, vars: &[Var], domains: &Domains) -> (usize, usize) {
        let allowed = |column: usize| self.allowed_by(column, domains.words(vars[column])).map(<[u32]>::len).sum();
        (0..vars.len()).map(|column| (allowed(column), column)).min().expect("a table has a column")
    }
}
