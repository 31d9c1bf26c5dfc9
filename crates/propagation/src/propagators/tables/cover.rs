//! Why a Compact-Table lost a value or failed: earlier removals that kill every tuple concerned.
//!
//! Fixed variables kill the most, so they are applied first, by masks and oldest first. The tuples that are left
//! choose their removals one by one. A pass back over the fixed variables then names only what is still needed.

use std::ops::Range;

use super::blame::Blame;
use super::masks::{Chunk, Masks};
use crate::Position;
use crate::prelude::*;

/// Up to this many tuples choose their own removals at once.
const FEW_TUPLES: usize = 2;
/// A fixed variable is named by its value once this many of its removals are needed.
const MANY_REMOVALS: usize = 16;

/// A fixed column.
#[derive(Clone)]
struct Suspect {
    column: usize,
    index: usize,
    fixed_at: Position,
    /// The part of [`Cover::survivors`] that the earlier suspects leave.
    survivors: Range<usize>,
}

/// Scratch space.
#[derive(Clone)]
pub(super) struct Cover<const N: usize> {
    vars: Vec<Var>,
    suspects: Vec<Suspect>,
    survivors: Vec<(u32, Chunk<N>)>,
    /// The columns whose value the reason implies, with its index.
    pinned: Vec<(usize, usize)>,
    blame: Blame,
    /// Work that the next propagation counts, as an explanation cannot.
    pub unbilled: usize,
}

impl<const N: usize> Cover<N> {
    pub fn new(vars: Vec<Var>, masks: &Masks<N>) -> Self {
        Self {
            vars,
            suspects: Vec::new(),
            survivors: Vec::new(),
            pinned: Vec::new(),
            blame: Blame::new(&masks.labels),
            unbilled: 0,
        }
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
        self.blame.reset(&masks.labels);
        self.survivors.clear();
        self.pinned.clear();
        let mut count = 0;
        for (chunk, &live) in (0..).zip(live_at_root) {
            let tuples = match removed {
                Some((column, index)) => live & masks.matching(chunk, column, index),
                None => live,
            };
            if !tuples.is_empty() {
                count += tuples.count();
                self.survivors.push((chunk, tuples));
            }
        }
        if count > FEW_TUPLES {
            self.list_suspects(removed.map(|(column, _)| column), past);
        }
        let first_left = self.apply_suspects(masks);
        self.unbilled += 2 * (live_at_root.len() + self.survivors.len());
        for &(chunk, tuples) in &self.survivors[first_left..] {
            for tuple in tuples.tuples(chunk) {
                self.unbilled += self.vars.len();
                self.blame.cover(masks.tuples.row(tuple), &masks.labels, &self.vars, past);
            }
        }
        self.blame.write(&self.vars, past, reason);
        while let Some(suspect) = self.suspects.pop() {
            self.question(&suspect, masks, past, reason);
        }
    }

    fn list_suspects(&mut self, innocent: Option<usize>, past: &Past) {
        for (column, &var) in self.vars.iter().enumerate().filter(|&(column, _)| Some(column) != innocent) {
            if let Some(value) = past.fixed_value(var) {
                let (index, fixed_at) = (past.layout(var).rank(value), past.domains.position_of(var.equal(value)));
                self.suspects.push(Suspect { column, index, fixed_at, survivors: 0..0 });
            }
        }
        self.suspects.sort_unstable_by_key(|suspect| suspect.fixed_at);
    }

    /// Notes which tuples are alive when each suspect's turn comes. Returns where those that outlive all start.
    #[inline(always)]
    fn apply_suspects(&mut self, masks: &Masks<N>) -> usize {
        let mut start = 0;
        for suspect in &mut self.suspects {
            suspect.survivors = std::mem::replace(&mut start, self.survivors.len())..self.survivors.len();
            for place in suspect.survivors.clone() {
                let (chunk, tuples) = self.survivors[place];
                let left = tuples & masks.matching(chunk, suspect.column, suspect.index);
                if !left.is_empty() {
                    self.survivors.push((chunk, left));
                }
            }
        }
        start
    }

    /// Names the removals of a suspect that kill what neither the earlier suspects nor the reason so far do.
    #[inline(always)]
    fn question(&mut self, suspect: &Suspect, masks: &Masks<N>, past: &Past, reason: &mut Reason) {
        let (column, var) = (suspect.column, self.vars[suspect.column]);
        let enough = (bits::count(past.root_words(var)) - 1).min(MANY_REMOVALS);
        for &(chunk, tuples) in &self.survivors[suspect.survivors.clone()] {
            let mut exposed = tuples & !masks.matching(chunk, column, suspect.index);
            for &(column, index) in &self.pinned {
                exposed = exposed & masks.matching(chunk, column, index);
            }
            for row in exposed.tuples(chunk).map(|tuple| masks.tuples.row(tuple)) {
                self.unbilled += row.len();
                if self.blame.kills(row, &masks.labels) {
                    continue;
                }
                self.blame.choose(column, row[column] as usize, &masks.labels);
                if self.blame.unwritten() == enough {
                    self.blame.skip_unwritten();
                    self.pinned.push((column, suspect.index));
                    return reason.push(past.domains.canonical(var.equal(past.layout(var).value(suspect.index))));
                }
            }
        }
        if self.blame.write(&self.vars, past, reason) {
            self.pinned.push((column, suspect.index));
        }
    }
}
