//! Choosing, tuple by tuple, the removals that a table gives as a reason (Katsirelos, 2008).

use super::exclusion::exclude;
use super::indexed::{IndexedTuples, Labels};
use crate::prelude::*;

/// The removals chosen so far for one reason.
#[derive(Clone)]
pub(super) struct Blame {
    /// By label.
    marks: Vec<u64>,
    /// Columns and indexes.
    chosen: Vec<(usize, usize)>,
    /// How many of them the reason holds already.
    written: usize,
    indexes: Vec<usize>,
}

fn named(row: &[u32]) -> impl Iterator<Item = (usize, usize)> {
    let cells = row.iter().enumerate().filter(|&(_, &cell)| cell != IndexedTuples::STAR);
    cells.map(|(column, &cell)| (column, cell as usize))
}

impl Blame {
    pub fn new(labels: &Labels) -> Self {
        Self { marks: vec![0; bits::words_for(labels.count())], chosen: Vec::new(), written: 0, indexes: Vec::new() }
    }

    pub fn reset(&mut self, labels: &Labels) {
        self.chosen.drain(..).for_each(|(column, index)| bits::clear(&mut self.marks, labels.of(column, index)));
        self.written = 0;
    }

    #[inline(always)]
    pub fn kills(&self, row: &[u32], labels: &Labels) -> bool {
        named(row).any(|(column, index)| bits::get(&self.marks, labels.of(column, index)))
    }

    pub fn choose(&mut self, column: usize, index: usize, labels: &Labels) {
        bits::set(&mut self.marks, labels.of(column, index));
        self.chosen.push((column, index));
    }

    /// Makes sure that a dead tuple is accounted for: by the root, by a chosen removal, or else by its earliest.
    #[inline(always)]
    pub fn cover(&mut self, row: &[u32], labels: &Labels, vars: &[Var], past: &Past) {
        if !self.kills(row, labels) {
            let removal = |(column, index)| Some((past.removed_at(vars[column], index)?, column, index));
            let (removed_at, column, index) = named(row).filter_map(removal).min().expect("the tuple was dead");
            if removed_at > crate::Position::ROOT {
                self.choose(column, index, labels);
            }
        }
    }

    pub fn unwritten(&self) -> usize {
        self.chosen.len() - self.written
    }

    /// Drops the latest choices in favour of an atom that the caller writes.
    pub fn skip_unwritten(&mut self) {
        self.written = self.chosen.len();
    }

    /// Pushes the latest choices. Returns whether it named the value of the last of their variables.
    pub fn write(&mut self, vars: &[Var], past: &Past, reason: &mut Reason) -> bool {
        let (start, mut named_value) = (std::mem::replace(&mut self.written, self.chosen.len()), false);
        self.chosen[start..].sort_unstable();
        for removals in self.chosen[start..].chunk_by(|left, right| left.0 == right.0) {
            self.indexes.clear();
            self.indexes.extend(removals.iter().map(|&(_, index)| index));
            named_value = exclude(vars[removals[0].0], &self.indexes, past, reason);
        }
        named_value
    }
}
