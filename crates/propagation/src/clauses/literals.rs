//! The atoms that clauses hold, numbered, so that one byte says whether each is true.

use std::collections::BinaryHeap;
use std::ops::Not;

use crate::{Atom, Domains, Position, Relation, Value, Var, bits};

/// An atom's number. The even one of a pair is a `>=` or an `=`, and the odd one its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Literal(pub u32);

impl Literal {
    const NONE: Self = Self(u32::MAX);

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn pair(self) -> usize {
        self.index() / 2
    }
}

impl Not for Literal {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// Where to find the literals of one variable.
#[derive(Clone, Copy, Default)]
enum Entry {
    #[default]
    None,
    /// Its only literal is this `>=`, as for a Boolean.
    Bound(Literal),
    Table(u32),
}

#[derive(Clone, Default)]
struct Table {
    /// Each `>=` with its threshold, ascending.
    bounds: Vec<(Value, Literal)>,
    /// The `=` of each value index, and a bit for each index that has one. Both are empty until one is needed.
    values: Vec<Literal>,
    has_value: Vec<u64>,
}

/// Which literals are true, and since when.
#[derive(Clone, Default)]
struct Truth {
    is_true: Vec<bool>,
    /// For each pair that is decided, the level on which that happened.
    levels: Vec<u32>,
    /// The true literals with the indexes of their events, in order.
    trail: Vec<(Literal, u32)>,
    /// The same for literals that were already true when they were numbered.
    latecomers: BinaryHeap<(u32, Literal)>,
}

impl Truth {
    #[inline(always)]
    fn set(&mut self, literal: Literal, event: usize, level: u32) {
        self.is_true[literal.index()] = true;
        self.levels[literal.pair()] = level;
        self.trail.push((literal, event as u32));
    }
}

#[derive(Clone, Default)]
pub(super) struct Literals {
    atoms: Vec<Atom>,
    entries: Vec<Entry>,
    tables: Vec<Table>,
    /// The even literals of the pairs that stand for nothing.
    spare: Vec<Literal>,
    truth: Truth,
    /// The events up to this one are reflected in `truth`.
    last_event: usize,
    /// The first place on the trail whose watches have not been visited.
    next_to_visit: usize,
}

impl Literals {
    pub fn count(&self) -> usize {
        self.atoms.len()
    }

    #[inline(always)]
    pub fn atom(&self, literal: Literal) -> Atom {
        self.atoms[literal.index()]
    }

    /// By literal.
    #[inline(always)]
    pub fn truths(&self) -> &[bool] {
        &self.truth.is_true
    }

    /// The level on which a literal that is true or false became so.
    #[inline(always)]
    pub fn level(&self, literal: Literal) -> usize {
        self.truth.levels[literal.pair()] as usize
    }

    /// The number of an atom. It is a bound, or its variable has bits. If it is decided, then by an event that has
    /// been caught up with and whose removals are stamped.
    pub fn number(&mut self, atom: Atom, domains: &Domains) -> Literal {
        let is_negated = matches!(atom.relation(), Relation::AtMost | Relation::NotEqual);
        let positive = if is_negated { !atom } else { atom };
        let literal = self.find(positive, domains).unwrap_or_else(|| self.add(positive, domains));
        if is_negated { !literal } else { literal }
    }

    fn find(&self, atom: Atom, domains: &Domains) -> Option<Literal> {
        let table = match *self.entries.get(atom.var().index())? {
            Entry::None => return None,
            Entry::Bound(literal) => return (self.atom(literal) == atom).then_some(literal),
            Entry::Table(table) => &self.tables[table as usize],
        };
        if atom.is_bound() {
            let place = table.bounds.binary_search_by_key(&atom.threshold(), |&(threshold, _)| threshold);
            place.ok().map(|place| table.bounds[place].1)
        } else {
            let literal = *table.values.get(domains.layout(atom.var()).rank(atom.threshold()))?;
            (literal != Literal::NONE).then_some(literal)
        }
    }

    fn add(&mut self, atom: Atom, domains: &Domains) -> Literal {
        let literal = self.spare.pop().unwrap_or_else(|| {
            self.atoms.extend([Atom::TRUE; 2]);
            self.truth.is_true.extend([false; 2]);
            self.truth.levels.push(0);
            Literal(self.atoms.len() as u32 - 2)
        });
        for (literal, atom) in [(literal, atom), (!literal, !atom)] {
            (self.atoms[literal.index()], self.truth.is_true[literal.index()]) = (atom, domains.is_true(atom));
            if domains.is_true(atom) {
                let position = domains.position_of(atom);
                self.truth.levels[literal.pair()] = domains.level_at(position) as u32;
                self.truth.latecomers.extend((position > Position::ROOT).then_some((position.index() as u32, literal)));
            }
        }
        self.enter(literal, domains);
        literal
    }

    fn enter(&mut self, literal: Literal, domains: &Domains) {
        let atom = self.atom(literal);
        if self.entries.len() < domains.var_count() {
            self.entries.resize(domains.var_count(), Entry::None);
        }
        let entry = &mut self.entries[atom.var().index()];
        let table = match *entry {
            Entry::None if atom.is_bound() => return *entry = Entry::Bound(literal),
            Entry::Table(table) => &mut self.tables[table as usize],
            Entry::None | Entry::Bound(_) => {
                let mut table = Table::default();
                if let Entry::Bound(only) = std::mem::replace(entry, Entry::Table(self.tables.len() as u32)) {
                    table.bounds.push((self.atoms[only.index()].threshold(), only));
                }
                self.tables.push(table);
                self.tables.last_mut().expect("it was just pushed")
            }
        };
        if atom.is_bound() {
            let place = table.bounds.partition_point(|&(threshold, _)| threshold < atom.threshold());
            table.bounds.insert(place, (atom.threshold(), literal));
        } else {
            let layout = domains.layout(atom.var());
            table.values.resize(layout.len(), Literal::NONE);
            table.has_value.resize(bits::words_for(layout.len()), 0);
            let index = layout.rank(atom.threshold());
            table.values[index] = literal;
            table.has_value[index / 64] |= 1 << (index % 64);
        }
    }

    /// Frees the numbers of the pairs that no clause holds, at the root fixpoint.
    pub fn retain(&mut self, is_held: &[bool]) {
        let is_held = |literal: Literal| is_held[literal.pair()];
        for entry in &mut self.entries {
            if matches!(*entry, Entry::Bound(literal) if !is_held(literal)) {
                *entry = Entry::None;
            }
        }
        for Table { bounds, values, has_value } in &mut self.tables {
            bounds.retain(|&(_, literal)| is_held(literal));
            for (word, present) in has_value.iter_mut().enumerate() {
                for bit in bits::Ones(*present).filter(|bit| !is_held(values[64 * word + bit])).collect::<Vec<_>>() {
                    (values[64 * word + bit], *present) = (Literal::NONE, *present & !(1 << bit));
                }
            }
        }
        self.spare = (0..self.count() as u32).step_by(2).map(Literal).filter(|&pair| !is_held(pair)).rev().collect();
    }

    /// Makes true what the latest events have.
    #[inline(always)]
    pub fn catch_up(&mut self, domains: &mut Domains) {
        while self.last_event + 1 < domains.now().index() {
            self.last_event += 1;
            let event = domains.event(self.last_event);
            let var = event.request.var();
            match self.entries.get(var.index()) {
                None | Some(Entry::None) => {}
                Some(&Entry::Bound(literal)) => {
                    let threshold = self.atom(literal).threshold();
                    if event.old[0] < threshold && threshold <= -event.old[1] {
                        if threshold <= event.new[0] {
                            self.truth.set(literal, self.last_event, event.level);
                        } else if threshold > -event.new[1] {
                            self.truth.set(!literal, self.last_event, event.level);
                        }
                    }
                }
                Some(&Entry::Table(table)) => self.catch_up_on_table(var, table, domains),
            }
        }
    }

    fn catch_up_on_table(&mut self, var: Var, table: u32, domains: &mut Domains) {
        let (index, before) = (self.last_event, self.truth.trail.len());
        let (event, Table { bounds, values, has_value }) = (domains.event(index), &self.tables[table as usize]);
        let ([old_min, old_max], [min, max]) = ([event.old[0], -event.old[1]], [event.new[0], -event.new[1]]);
        if min == max
            && let Some(&literal) = values.get(domains.layout(var).rank(min))
            && literal != Literal::NONE
        {
            self.truth.set(literal, index, event.level);
        }
        let crossed = |low: Value, high: Value| {
            let first =
                if low < high { bounds.partition_point(|&(threshold, _)| threshold <= low) } else { bounds.len() };
            bounds[first..].iter().take_while(move |&&(threshold, _)| threshold <= high).map(|&(_, literal)| literal)
        };
        crossed(old_min, min).for_each(|literal| self.truth.set(literal, index, event.level));
        crossed(max, old_max).for_each(|literal| self.truth.set(!literal, index, event.level));
        if !values.is_empty() {
            for (word, lost) in domains.removals_of(index).map(|removal| domains.removed_bits(var, removal)) {
                for bit in bits::Ones(lost & has_value[word]) {
                    self.truth.set(!values[64 * word + bit], index, event.level);
                }
            }
        }
        domains.add_work(2 + self.truth.trail.len() - before);
    }

    /// The next literal that the events up to `event` made true, and whose watches have not been visited.
    #[inline(always)]
    pub fn next_to_visit(&mut self, event: usize) -> Option<Literal> {
        let &(literal, _) = self.truth.trail.get(self.next_to_visit).filter(|entry| entry.1 as usize <= event)?;
        self.next_to_visit += 1;
        Some(literal)
    }

    /// Forgets the events from `first_event` on.
    pub fn undo_from(&mut self, first_event: usize) {
        let Truth { is_true, trail, latecomers, .. } = &mut self.truth;
        while let Some((literal, _)) = trail.pop_if(|(_, event)| *event as usize >= first_event) {
            is_true[literal.index()] = false;
        }
        while let Some(&(_, literal)) = latecomers.peek().filter(|(event, _)| *event as usize >= first_event) {
            is_true[literal.index()] = false;
            latecomers.pop();
        }
        (self.last_event, self.next_to_visit) = (self.last_event.min(first_event - 1), trail.len());
    }

    /// Follows [`Domains::forget_root_events`], which drops the events before `kept`. Those have been dispatched.
    pub fn forget_root_events(&mut self, kept: usize) {
        self.truth.trail.retain(|&(_, event)| event as usize >= kept);
        self.truth.trail.iter_mut().for_each(|(_, event)| *event -= kept as u32 - 1);
        (self.last_event, self.next_to_visit) = (self.last_event - (kept - 1), 0);
    }
}
