//! Recording changes on the trail, reading them back, and undoing them.

use super::Domains;
use super::request::Request;
use super::trail::{Cause, Cell, Event, Mark, Position, Trail};
use crate::{Atom, Value, Var, bits};

/// Ticks for recording, dispatching and undoing one event.
const EVENT_WORK: usize = 8;

impl Domains {
    #[inline(always)]
    pub fn level(&self) -> usize {
        self.trail.marks.len()
    }

    pub fn slot_count(&self) -> usize {
        self.trail.stamps.slot_count()
    }

    /// The position that the next event will have.
    #[inline(always)]
    pub fn now(&self) -> Position {
        Position(self.trail.events.len() as u32)
    }

    pub(crate) fn positions_from(&self, first_event: usize) -> impl Iterator<Item = Position> + use<> {
        (first_event as u32..self.now().0).map(Position)
    }

    #[inline(always)]
    pub fn level_at(&self, position: Position) -> usize {
        self.event(position.index()).level as usize
    }

    #[inline(always)]
    pub fn cause_at(&self, position: Position) -> Cause {
        self.event(position.index()).cause
    }

    /// The variable of each change made above `level`, oldest first.
    pub fn changed_above(&self, level: usize) -> impl DoubleEndedIterator<Item = Var> + '_ {
        let first = self.trail.marks.get(level).map_or(self.trail.events.len(), |mark| mark.events);
        self.trail.events[first..].iter().map(|event| event.request.var())
    }

    /// The variables that the events from `first_event` on have fixed, each with the position of its event.
    pub fn fixings_from(&self, first_event: usize) -> impl Iterator<Item = (Position, Var)> + '_ {
        let events = self.positions_from(first_event.max(1)).map(|position| (position, self.event(position.index())));
        events
            .filter(|(_, event)| event.new[0] == -event.new[1])
            .map(|(position, event)| (position, event.request.var()))
    }

    /// The indexes of the events of a level above the root.
    pub(crate) fn events_of(&self, level: usize) -> std::ops::Range<usize> {
        let marks = &self.trail.marks;
        marks[level - 1].events..marks.get(level).map_or(self.trail.events.len(), |next| next.events)
    }

    /// The decisions of a level above the root that changed a domain.
    pub fn decisions_of(&self, level: usize) -> impl Iterator<Item = Atom> + '_ {
        let events = self.trail.events[self.events_of(level)].iter();
        events.take_while(|event| event.cause == Cause::Decision).filter_map(|event| event.request.atom())
    }

    #[inline(always)]
    pub(crate) fn event(&self, index: usize) -> &Event {
        &self.trail.events[index]
    }

    /// Where the removals of an event lie, for [`Domains::removal`].
    #[inline(always)]
    pub(crate) fn removals_of(&self, index: usize) -> std::ops::Range<usize> {
        let end =
            self.trail.events.get(index + 1).map_or(self.trail.removals.len(), |next| next.first_removal as usize);
        self.event(index).first_removal as usize..end
    }

    /// One removal from `var`: which of its words lost bits, and those bits.
    #[inline(always)]
    pub(crate) fn removed_bits(&self, var: Var, removal: usize) -> (usize, u64) {
        let (word, mask) = self.trail.removals[removal];
        ((word - self.vars[var.index()].first_word) as usize, mask)
    }

    /// The value indexes of one removal from `var`.
    #[inline(always)]
    pub(crate) fn removal(&self, var: Var, removal: usize) -> impl Iterator<Item = usize> + use<> {
        let (word, mask) = self.removed_bits(var, removal);
        bits::Ones(mask).map(move |bit| 64 * word + bit)
    }

    /// Records a change whose removals start at `first_removal`, and applies its bounds and size.
    #[inline(always)]
    pub(super) fn record(&mut self, request: Request, new: [Value; 2], lost: u32, first_removal: usize) {
        let (now, level) = (self.now(), self.level() as u32);
        let domain = &mut self.vars[request.var().index()];
        self.trail.events.push(Event {
            request,
            cause: self.cause,
            old: domain.bounds,
            new,
            level,
            old_size: domain.size,
            old_moved_at: domain.moved_at,
            first_removal: first_removal as u32,
        });
        domain.moved_at = [0, 1].map(|side| if new[side] == domain.bounds[side] { domain.moved_at[side] } else { now });
        domain.bounds = new;
        domain.size -= lost;
        self.add_work(EVENT_WORK);
    }

    pub(crate) fn open_level(&mut self) {
        let Trail { events, removals, overwritten, reasons, marks, .. } = &mut self.trail;
        marks.push(Mark {
            events: events.len(),
            removals: removals.len(),
            overwritten: overwritten.len(),
            reasons: reasons.len(),
        });
    }

    pub(crate) fn undo_to(&mut self, level: usize) {
        let trail = &mut self.trail;
        let mark = trail.marks[level];
        trail.marks.truncate(level);
        for event in trail.events[mark.events..].iter().rev() {
            let domain = &mut self.vars[event.request.var().index()];
            (domain.bounds, domain.size, domain.moved_at) = (event.old, event.old_size, event.old_moved_at);
        }
        for &(word, mask) in &trail.removals[mark.removals..] {
            self.words[word as usize] |= mask;
        }
        for &(cell, value) in trail.overwritten[mark.overwritten..].iter().rev() {
            trail.cells[cell.0 as usize] = value;
        }
        trail.events.truncate(mark.events);
        trail.removals.truncate(mark.removals);
        trail.overwritten.truncate(mark.overwritten);
        trail.reasons.truncate(mark.reasons);
        trail.stamps.next_event = trail.stamps.next_event.min(mark.events);
    }

    /// Makes the root's changes before the event `kept` facts without a history, so that the trail never grows there.
    pub(crate) fn forget_root_events(&mut self, kept: usize) {
        self.stamp_removals(1..kept, |_| Position::ROOT);
        let removals =
            self.trail.events.get(kept).map_or(self.trail.removals.len(), |event| event.first_removal as usize);
        for event in self.trail.events.drain(1..kept) {
            let var = event.request.var().index();
            self.vars[var].moved_at = [Position::ROOT; 2];
            self.root_bounds[var] = event.new;
        }
        for (word, mask) in self.trail.removals.drain(..removals) {
            self.root_words[word as usize] &= !mask;
        }
        for (index, event) in self.trail.events.iter_mut().enumerate().skip(1) {
            event.first_removal -= removals as u32;
            event.old_moved_at = event.old_moved_at.map(|moved| Position(moved.0.saturating_sub(kept as u32 - 1)));
            let moved_at = |side: usize| {
                if event.new[side] == event.old[side] { event.old_moved_at[side] } else { Position(index as u32) }
            };
            self.vars[event.request.var().index()].moved_at = [0, 1].map(moved_at);
        }
        self.trail.overwritten.clear();
        self.trail.reasons.clear();
        self.trail.stamps.next_event = 1;
    }

    /// Notes when each value was removed. Only explanations need this, so plain search never pays for it.
    pub(crate) fn index_history(&mut self) {
        self.stamp_removals(self.trail.stamps.next_event..self.trail.events.len(), |index| Position(index as u32));
        self.trail.stamps.next_event = self.trail.events.len();
    }

    fn stamp_removals(&mut self, events: std::ops::Range<usize>, stamp: impl Fn(usize) -> Position) {
        for event in events {
            let var = self.event(event).request.var();
            for removal in self.removals_of(event) {
                for index in self.removal(var, removal) {
                    let slot = self.slot(var, index);
                    self.trail.stamps.set(slot, stamp(event).0);
                }
            }
        }
    }

    pub fn new_cell(&mut self, value: i64) -> Cell {
        self.new_cells([value])
    }

    pub fn cell_count(&self) -> usize {
        self.trail.cells.len()
    }

    /// A run of cells. Returns the first.
    pub fn new_cells(&mut self, values: impl IntoIterator<Item = i64>) -> Cell {
        let first = Cell(self.trail.cells.len() as u32);
        self.trail.cells.extend(values);
        first
    }

    #[inline(always)]
    pub fn get(&self, cell: Cell) -> i64 {
        self.trail.cells[cell.0 as usize]
    }

    #[inline(always)]
    pub fn cells(&self, first: Cell, count: usize) -> &[i64] {
        &self.trail.cells[first.0 as usize..][..count]
    }

    #[inline(always)]
    pub fn set(&mut self, cell: Cell, value: i64) {
        let old = std::mem::replace(&mut self.trail.cells[cell.0 as usize], value);
        self.trail.overwritten.push((cell, old));
    }
}
