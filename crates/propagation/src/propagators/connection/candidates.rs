//! The index and the entries of an `element`, and which of them changed.

use crate::Position;
use crate::prelude::*;
use crate::propagators::tables::exclusion::exclude;

/// The tag of the index and of the result. An entry's tag is its bit.
pub(super) const ALWAYS: usize = u32::MAX as usize - 1;

/// Hints: which of the three a deduction was about. One variable may be several of them.
pub(super) const INDEX: usize = 0;
pub(super) const RESULT: usize = 1;
pub(super) const ENTRY: usize = 2;

#[derive(Clone)]
pub(super) struct Candidates {
    pub index: Var,
    /// By bit of the index. A value that is gone for good has `Var::ZERO`.
    pub entries: Vec<Var>,
    /// Scratch: the bits of the index to keep.
    pub kept: Vec<u64>,
    touched: Vec<u64>,
    urgent: bool,
    needed: Vec<usize>,
}

impl Candidates {
    /// `entry` is asked for each value of the index, which has bits.
    pub fn new(index: Var, entry: impl Fn(Value) -> Var, domains: &Domains) -> Self {
        let entry = |value| if domains.contains(index, value) { entry(value) } else { Var::ZERO };
        let touched = vec![0; domains.words(index).len()];
        let entries = domains.layout(index).values().map(entry).collect();
        Self { index, entries, kept: touched.clone(), touched, urgent: true, needed: Vec::new() }
    }

    /// The result lies between the bounds of the chosen entry, and equals that entry.
    pub fn relax(&self, result: Var, rows: &mut Rows) {
        let (index, domains) = (self.index, rows.domains);
        if !rows.wants(Detail::Values) {
            return;
        }
        let choices = || {
            bits::ones(domains.words(index))
                .map(|bit| (index.equal(domains.layout(index).value(bit)), self.entries[bit]))
        };
        for signed in [Var::plus, Var::minus] {
            let floors = choices().map(|(chosen, entry)| (domains.lower(signed(entry)), Term::Atom(chosen)));
            rows.at_most(floors.chain([Rows::weighted(-1, signed(result))]), 0);
            for (chosen, entry) in choices().filter(|choice| !domains.is_fixed(choice.1)) {
                rows.implies(chosen, [(1, signed(entry)), (1, -signed(result))].into_iter(), 0);
            }
        }
    }

    pub fn notice(&mut self, tag: usize) {
        if tag == ALWAYS { self.urgent = true } else { bits::set(&mut self.touched, tag) }
    }

    /// Whether anything changed since the last call, apart from entries that the index has given up.
    #[inline(always)]
    pub fn take_news(&mut self, domains: &Domains) -> bool {
        let mut news = std::mem::take(&mut self.urgent);
        for (touched, possible) in self.touched.iter_mut().zip(domains.words(self.index)) {
            news |= std::mem::take(touched) & possible != 0;
        }
        news
    }

    #[inline(always)]
    pub fn entry_at(&self, value: Value, domains: &Domains) -> Var {
        self.entries[domains.layout(self.index).rank(value)]
    }

    /// Pushes why `claim` holds for whichever entry is chosen: for each, it held or the index had left it.
    pub fn explain_all(&mut self, claim: impl Fn(Var) -> Atom, past: &Past, reason: &mut Reason) {
        if let Some(value) = past.fixed_value(self.index) {
            return reason.extend([self.index.equal(value), claim(self.entry_at(value, past.domains))]);
        }
        self.needed.clear();
        for bit in bits::ones(past.root_words(self.index)) {
            let atom = claim(self.entries[bit]);
            let held_since = past.domains.is_true(atom).then(|| past.domains.position_of(atom));
            match (held_since, past.removed_at(self.index, bit)) {
                (Some(Position::ROOT), _) => {}
                (_, Some(left_at)) if held_since.is_none_or(|since| left_at < since) => self.needed.push(bit),
                _ => reason.push(atom),
            }
        }
        exclude(self.index, &self.needed, past, reason);
    }
}

/// Pushes bounds that kept two variables apart, if there were such.
pub(super) fn explain_by_bounds(entry: Var, result: Var, past: &Past, reason: &mut Reason) -> bool {
    let sides = [(entry.plus(), result.plus()), (entry.minus(), result.minus())];
    let Some((above, below)) = sides.into_iter().find(|&(above, below)| past.lower(above) > past.upper(below)) else {
        return false;
    };
    let border = past.root_lower(above).max(past.upper(below) + 1);
    reason.extend([above.at_least(border), below.at_most(border - 1)]);
    true
}
