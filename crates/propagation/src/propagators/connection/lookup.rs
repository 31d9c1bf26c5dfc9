//! `constants[index] = result`, for an index with bits and a result of which only the bounds matter.
//!
//! Arc consistent on the index and on the bounds of the result, if that has no holes. Two cursors move inwards
//! over the sorted constants, so a whole branch costs one pass.

use crate::prelude::*;
use crate::propagators::tables::exclusion::exclude;

#[derive(Clone)]
pub struct Lookup {
    index: Var,
    result: Var,
    /// Each constant with its bit of the index, ascending.
    sorted: Vec<(Value, usize)>,
    /// How many of them are gone at each end.
    skipped: Cell,
    kept: Vec<u64>,
    needed: Vec<usize>,
}

impl Lookup {
    /// `constant` is asked for each value of the index, which is not the result.
    pub fn new(index: Var, constant: impl Fn(Value) -> Value, result: Var, domains: &mut Domains) -> Self {
        let entry = |bit| (constant(domains.layout(index).value(bit)).max(-Value::MAX), bit);
        let mut sorted: Vec<_> = bits::ones(domains.words(index)).map(entry).collect();
        sorted.sort_unstable();
        let kept = domains.words(index).to_vec();
        Self { index, result, sorted, skipped: domains.new_cells([0, 0]), kept, needed: Vec::new() }
    }

    /// The constants, signed as that side of the result, in ascending order from the `skipped`th.
    #[inline(always)]
    fn ascending(sorted: &[(Value, usize)], side: usize, skipped: usize) -> impl Iterator<Item = (Value, usize)> {
        (skipped..sorted.len()).map(move |place| {
            let (constant, bit) = sorted[if side == 0 { place } else { sorted.len() - 1 - place }];
            (if side == 0 { constant } else { -constant }, bit)
        })
    }

    fn tighten(&mut self, signed: SignedVar, domains: &mut Domains) -> Result<(), Conflict> {
        let (side, lower) = (signed.side(), domains.lower(signed));
        let (cursor, possible) = (self.skipped.offset(side), domains.words(self.index));
        let skipped = domains.get(cursor) as usize;
        let rest = || Self::ascending(&self.sorted, side, skipped);
        let least = rest().enumerate().find(|&(_, (constant, bit))| constant >= lower && bits::get(possible, bit));
        let (passed, least) = least.map_or((self.sorted.len() - skipped, lower), |(place, entry)| (place, entry.0));
        if passed > 0 {
            self.kept.fill(u64::MAX);
            rest().take(passed).for_each(|(_, bit)| bits::clear(&mut self.kept, bit));
            domains.add_work(passed);
            domains.set(cursor, (skipped + passed) as i64);
            domains.hint(side);
            domains.keep(self.index, &self.kept)?;
        }
        domains.raise(signed, least)
    }
}

impl Propagator for Lookup {
    fn subscribe(&self, events: &mut Subscriptions) {
        events.on_change(self.index).on_bounds(self.result);
    }

    fn propagate(&mut self, domains: &mut Domains) -> Result<(), Conflict> {
        self.tighten(self.result.plus(), domains)?;
        self.tighten(self.result.minus(), domains)
    }

    fn relax(&self, rows: &mut Rows) {
        let (index, domains) = (self.index, rows.domains);
        let live = self.sorted.iter().filter(|entry| bits::get(domains.words(index), entry.1));
        rows.function(index, live.map(|&(constant, bit)| (domains.layout(index).value(bit), constant)), self.result);
    }

    fn consistency(&self) -> Consistency {
        Consistency::Arc
    }

    fn explain(&mut self, atom: Atom, past: &Past, reason: &mut Reason) -> bool {
        if atom.var() == self.index {
            let (side, removed) = (past.hint(), past.layout(self.index).rank(atom.value()));
            let entry = Self::ascending(&self.sorted, side, 0).find(|&(_, bit)| bit == removed);
            let signed = [self.result.plus(), self.result.minus()][side];
            reason.extend(entry.map(|(constant, _)| signed.at_least(constant + 1)));
            return true;
        }
        let entries = Self::ascending(&self.sorted, atom.signed_var().side(), 0);
        let too_small = entries.take_while(|&(constant, _)| constant < atom.threshold()).map(|(_, bit)| bit);
        self.kept.fill(0);
        too_small.for_each(|bit| bits::set(&mut self.kept, bit));
        self.needed.clear();
        self.needed.extend(bits::ones(&self.kept).filter(|&bit| bits::get(past.root_words(self.index), bit)));
        exclude(self.index, &self.needed, past, reason);
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::check_cases;

    #[test]
    fn agrees_with_its_definition() {
        check_cases(Consistency::Arc, |case| {
            let index = if case.chance(0.2) { case.long_var() } else { case.var(-2..=6) };
            let (result, salt) = (case.interval_var(-6..=7), case.int(1..=100));
            let constant = move |at: Value| (at * at * salt + at / 2).rem_euclid(17) - 8;
            let lookup = Lookup::new(index, constant, result, case.network.domains_mut());
            case.post(lookup);
            move |values| constant(values[index]) == values[result]
        });
    }
}
