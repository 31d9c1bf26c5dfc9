//! Why a Compact-Table lost a value or failed: earlier removals that kill every tuple concerned.
//!
//! Columns are taken in the order in which they last changed, until no tuple is left. A pass in the other
//! direction keeps only the removals that the earlier columns leave necessary, so a reason is short and old.

use std::ops::Range;

use super::exclusion::{exclude, lost};
use super::masks::{Chunk, Masks};
use crate::Position;
use crate::prelude::*;

#[derive(Clone)]
struct Suspect {
    column: usize,
    changed_at: Position,
    /// Its part of [`Cover::lost`].
    lost: Range<usize>,
    /// The part of [`Cover::survivors`] that the earlier suspects leave.
    survivors: Range<usize>,
}

/// Scratch space.
#[derive(Clone, Default)]
pub(super) struct Cover<const N: usize> {
    vars: Vec<Var>,
    suspects: Vec<Suspect>,
    lost: Vec<usize>,
    survivors: Vec<(u32, Chunk<N>)>,
    /// By chunk, the tuples that the reason does not kill yet.
    uncovered: Vec<Chunk<N>>,
    needed: Vec<usize>,
}

impl<const N: usize> Cover<N> {
    pub fn new(vars: impl Iterator<Item = Var>) -> Self {
        Self { vars: vars.collect(), ..Self::default() }
    }

    /// Covers the tuples of `live_at_root` that match `removed`, a column and an index; without it, all of them.
    #[inline(always)]
    pub fn explain(
        &mut self,
        masks: &Masks<N>,
        live_at_root: &[Chunk<N>],
        removed: Option<(usize, usize)>,
        past: &Past,
        reason: &mut Reason,
    ) {
        self.survivors.clear();
        self.uncovered.clear();
        for (chunk, &live) in (0..).zip(live_at_root) {
            let tuples = removed.map_or(live, |(column, index)| live & matching(masks, chunk, column, index));
            self.uncovered.push(tuples);
            if !tuples.is_empty() {
                self.survivors.push((chunk, tuples));
            }
        }
        self.list_suspects(removed.map(|(column, _)| column), past);
        self.apply_suspects(masks, past);
        while let Some(suspect) = self.suspects.pop() {
            self.blame(&suspect, masks, past, reason);
        }
    }

    fn list_suspects(&mut self, innocent: Option<usize>, past: &Past) {
        self.lost.clear();
        for (column, &var) in self.vars.iter().enumerate().filter(|&(column, _)| Some(column) != innocent) {
            let start = self.lost.len();
            lost(var, past).for_each(|index| self.lost.push(index));
            if let Some(changed_at) = self.lost[start..].iter().filter_map(|&index| past.removed_at(var, index)).max() {
                self.suspects.push(Suspect { column, changed_at, lost: start..self.lost.len(), survivors: 0..0 });
            }
        }
        self.suspects.sort_unstable_by_key(|suspect| suspect.changed_at);
    }

    /// Notes which tuples are still alive when each suspect's turn comes.
    #[inline(always)]
    fn apply_suspects(&mut self, masks: &Masks<N>, past: &Past) {
        let mut start = 0;
        for suspect in &mut self.suspects {
            let (column, var) = (suspect.column, self.vars[suspect.column]);
            let fixed = past.fixed_value(var).map(|value| past.layout(var).rank(value));
            suspect.survivors = std::mem::replace(&mut start, self.survivors.len())..self.survivors.len();
            for place in suspect.survivors.clone() {
                let (chunk, tuples) = self.survivors[place];
                let left = tuples & sparing(masks, chunk, column, fixed, &self.lost[suspect.lost.clone()]);
                if !left.is_empty() {
                    self.survivors.push((chunk, left));
                }
            }
        }
        debug_assert_eq!(start, self.survivors.len(), "a tuple was alive");
    }

    /// Names the removals of a suspect that kill what neither the earlier suspects nor the reason so far do.
    #[inline(always)]
    fn blame(&mut self, suspect: &Suspect, masks: &Masks<N>, past: &Past, reason: &mut Reason) {
        let (column, var) = (suspect.column, self.vars[suspect.column]);
        let mut end = suspect.survivors.start;
        for place in suspect.survivors.clone() {
            let (chunk, tuples) = self.survivors[place];
            self.survivors[end] = (chunk, tuples & self.uncovered[chunk as usize]);
            end += usize::from(!self.survivors[end].1.is_empty());
        }
        let exposed = &self.survivors[suspect.survivors.start..end];
        if exposed.is_empty() {
            return;
        }
        self.needed.clear();
        for &index in &self.lost[suspect.lost.clone()] {
            let label = masks.labels.of(column, index);
            if exposed.iter().any(|&(chunk, tuples)| masks.at(chunk)[label].meets(tuples)) {
                self.needed.push(index);
            }
        }
        let fixed = exclude(var, &self.needed, past, reason).then(|| past.layout(var).rank(past.min(var)));
        for (chunk, tuples) in (0..).zip(&mut self.uncovered).filter(|(_, tuples)| !tuples.is_empty()) {
            *tuples = *tuples & sparing(masks, chunk, column, fixed, &self.needed);
        }
    }
}

#[inline(always)]
fn matching<const N: usize>(masks: &Masks<N>, chunk: u32, column: usize, index: usize) -> Chunk<N> {
    masks.at(chunk)[masks.labels.of(column, index)] | masks.at(chunk)[masks.labels.star(column)]
}

/// The tuples that survive a column's being `fixed`, or else the removal of `lost`.
#[inline(always)]
fn sparing<const N: usize>(
    masks: &Masks<N>,
    chunk: u32,
    column: usize,
    fixed: Option<usize>,
    lost: &[usize],
) -> Chunk<N> {
    let of_values = &masks.at(chunk)[masks.labels.of_values(column)];
    match fixed {
        Some(index) => matching(masks, chunk, column, index),
        None => !lost.iter().fold(Chunk::EMPTY, |killed, &index| killed | of_values[index]),
    }
}
