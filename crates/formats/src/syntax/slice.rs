//! References to cells of arrays: `x[1][2]`, `x[][0..3]`.

use std::ops::Range;

use sacre_model::{Declaration, VarId};

use super::Cursor;
use crate::{Fault, Result};

/// The cells that a slice selects.
pub struct Slice {
    /// The position of the first cell, in row-major order.
    first: usize,
    /// The length and stride of each open dimension.
    open: Vec<(usize, usize)>,
}

impl Slice {
    pub fn len(&self) -> usize {
        self.open_lengths().product()
    }

    pub fn open_lengths(&self) -> impl Iterator<Item = usize> {
        self.open.iter().map(|&(length, _)| length)
    }

    /// The position of its cell, if no dimension is open.
    pub fn single(&self) -> Option<usize> {
        self.open.is_empty().then_some(self.first)
    }

    /// Row-major positions, ascending.
    pub fn positions(&self) -> impl Iterator<Item = usize> {
        let (length, stride) = self.open.last().copied().unwrap_or((1, 1));
        let outer: Vec<_> = self.open.iter().rev().skip(1).filter(|dimension| dimension.0 > 1).collect();
        (0..self.len() / length).flat_map(move |run| {
            let step = |(start, run): (usize, usize), &&(length, stride): &&(usize, usize)| {
                (start + run % length * stride, run / length)
            };
            let (start, _) = outer.iter().fold((self.first, run), step);
            (0..length).map(move |at| start + at * stride)
        })
    }
}

impl Cursor<'_> {
    /// The brackets after the name of an array of these sizes.
    #[inline]
    pub fn slice(&mut self, name: &str, sizes: &[usize]) -> Result<Slice> {
        let mut slice = Slice { first: 0, open: Vec::new() };
        for &size in sizes {
            if !self.eat_adjacent(b"[") {
                return Err(wrong_dimensions(name, sizes));
            }
            let (selected, is_open) = self.indexes(size)?;
            if selected.is_empty() || selected.end > size {
                return Err(out_of_range(name, &selected, size));
            }
            slice.first = slice.first * size + selected.start;
            slice.open.iter_mut().for_each(|(_, stride)| *stride *= size);
            if is_open {
                slice.open.push((selected.len(), 1));
            }
        }
        if self.here() == b'[' { Err(wrong_dimensions(name, sizes)) } else { Ok(slice) }
    }

    /// What one pair of brackets selects, and whether that is written as a range.
    #[inline]
    fn indexes(&mut self, size: usize) -> Result<(Range<usize>, bool)> {
        if self.eat(b']') {
            return Ok((0..size, true));
        }
        let low = self.natural()?;
        let is_range = self.eat_adjacent(b"..");
        let high = if is_range { self.natural()? } else { low };
        self.expect(b']')?;
        Ok((low..high.saturating_add(1), is_range))
    }
}

/// The variable in a cell that is named on its own, and so may not be a hole.
#[inline]
pub(super) fn var_at(declaration: &Declaration, position: usize) -> Result<VarId> {
    declaration.cells[position]
        .ok_or_else(|| Fault::malformed(format!("`{}` has no domain", declaration.cell_name(position))))
}

#[cold]
fn wrong_dimensions(name: &str, sizes: &[usize]) -> Fault {
    Fault::malformed(match sizes.len() {
        0 => format!("`{name}` is not an array"),
        1 => format!("the array `{name}` takes one index"),
        count => format!("the array `{name}` takes {count} indexes"),
    })
}

#[cold]
fn out_of_range(name: &str, selected: &Range<usize>, size: usize) -> Fault {
    let last = selected.end - 1;
    Fault::malformed(match selected.is_empty() {
        true => format!("the range {}..{last} in `{name}` is empty", selected.start),
        false => format!("the index {last} is out of range for `{name}`, which has 0..{} there", size - 1),
    })
}
