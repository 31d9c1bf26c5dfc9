//! Clauses over atoms, with two watched literals each. A nogood is the clause of its negated atoms.

mod literals;
mod store;

use std::hint::select_unpredictable;
use std::mem::take;

use literals::{Literal, Literals};
use store::Store;

use crate::{Atom, Cause, Conflict, Domains};

/// Marks a watch whose blocker is the whole rest of its clause.
const BINARY: u32 = 1 << 31;
/// Ticks for visiting a list of watches, and for searching a clause.
const LIST_WORK: usize = 4;
const OPENING_WORK: usize = 8;
/// A learned clause is compared with this many before it, as it often subsumes one of them.
const RECENT_CLAUSES: usize = 16;

#[derive(Clone, Copy)]
struct Watch {
    /// Another literal. While it is true, the clause need not be read.
    blocker: Literal,
    clause: u32,
}

#[derive(Clone, Default)]
pub(crate) struct Clauses {
    literals: Literals,
    store: Store,
    /// For each literal, the clauses to visit when it becomes false.
    watches: Vec<Vec<Watch>>,
    /// The watches of the current visit that need a closer look.
    pending: Vec<Watch>,
    /// For each literal, whether the newest clause has it. It is blank between calls.
    is_in_newest: Vec<bool>,
    /// For each level, the last count of glue that met it.
    met_levels: Vec<u64>,
    glue_counts: u64,
}

impl Clauses {
    /// Stores a clause and watches its first two literals. `glue` is `None` for one that must never be forgotten.
    ///
    /// The literals hold at most one bound for each signed variable, and `=` or `!=` only on variables with bits.
    pub fn attach(&mut self, atoms: &[Atom], glue: Option<u32>, domains: &Domains) -> u32 {
        let clause = self.store.push(atoms.iter().map(|&atom| self.literals.number(atom, domains)), glue);
        self.watches.resize(self.literals.count(), Vec::new());
        self.watch_first_two(clause);
        clause
    }

    fn watch_first_two(&mut self, clause: u32) {
        let literals = self.store.literals(clause);
        let clause = if literals.len() == 2 { clause | BINARY } else { clause };
        for (watched, blocker) in [(literals[0], literals[1]), (literals[1], literals[0])] {
            self.watches[watched.index()].push(Watch { blocker, clause });
        }
    }

    /// Forgets the recent learned clauses that the newest one subsumes. They remain as reasons until a reduction.
    pub fn forget_subsumed(&mut self, newest: u32) {
        self.is_in_newest.resize(self.literals.count(), false);
        self.store.literals(newest).iter().for_each(|literal| self.is_in_newest[literal.index()] = true);
        let (len, learned) = (self.store.literals(newest).len(), self.store.learned().0);
        for place in learned.saturating_sub(1 + RECENT_CLAUSES)..learned - 1 {
            let clause = self.store.learned_clauses()[place];
            let literals = self.store.literals(clause);
            let mut others = literals.iter().filter(|literal| !self.is_in_newest[literal.index()]);
            if literals.len() > len && !self.store.is_subsumed(clause) && others.nth(literals.len() - len).is_none() {
                for watched in self.store.watched(clause) {
                    let list = &mut self.watches[watched.index()];
                    let place = list.iter().rposition(|watch| watch.clause == clause);
                    list.swap_remove(place.expect("a clause is watched by its first two literals"));
                }
                self.store.subsume(clause, newest);
            }
        }
        self.store.literals(newest).iter().for_each(|literal| self.is_in_newest[literal.index()] = false);
    }

    /// Visits the clauses whose watched literal the event at `index` made false.
    #[inline(always)]
    pub fn propagate(&mut self, index: usize, domains: &mut Domains) -> Result<(), Conflict> {
        self.literals.catch_up(domains);
        while let Some(fact) = self.literals.next_to_visit(index) {
            if !self.watches[(!fact).index()].is_empty() {
                self.visit(!fact, domains)?;
            }
        }
        Ok(())
    }

    fn visit(&mut self, falsified: Literal, domains: &mut Domains) -> Result<(), Conflict> {
        let (mut list, mut pending) = (take(&mut self.watches[falsified.index()]), take(&mut self.pending));
        if pending.len() < list.len() {
            pending.resize(list.len(), list[0]);
        }
        let (mut kept, count) = self.sift(&mut list, &mut pending, falsified);
        let (mut work, mut outcome) = (LIST_WORK + list.len(), Ok(()));
        for mut watch in pending[..count].iter().copied() {
            let is_unit = outcome.is_ok()
                && !self.literals.truths()[watch.blocker.index()]
                && (watch.clause & BINARY != 0
                    || match self.move_watch(&mut watch, falsified, &mut work) {
                        Found::OtherWatch => continue,
                        Found::TrueLiteral => false,
                        Found::Nothing => true,
                    });
            list[kept] = watch;
            kept += 1;
            if is_unit {
                domains.cause = Cause::Clause(watch.clause & !BINARY);
                outcome = domains.enforce(self.literals.atom(watch.blocker));
                self.literals.catch_up(domains);
            }
        }
        domains.add_work(work);
        list.truncate(kept);
        (self.watches[falsified.index()], self.pending) = (list, pending);
        outcome
    }

    /// Moves the watches that a true literal settles to the front of `list`, and the rest to `pending`, with the other
    /// watched literal as their blocker. Returns how many each has. No branch depends on a truth, as those are
    /// mispredicted, so the reads of several clauses overlap too.
    #[inline(always)]
    fn sift(&self, list: &mut [Watch], pending: &mut [Watch], falsified: Literal) -> (usize, usize) {
        let is_true = self.literals.truths();
        let (mut kept, mut unblocked, mut count) = (0, 0, 0);
        for next in 0..list.len() {
            let watch = list[next];
            (list[kept], pending[unblocked]) = (watch, watch);
            let is_settled = usize::from(is_true[watch.blocker.index()]);
            (kept, unblocked) = (kept + is_settled, unblocked + 1 - is_settled);
        }
        for next in 0..unblocked {
            let Watch { blocker, clause } = pending[next];
            let is_binary = clause & BINARY != 0;
            let [first, second] = self.store.watched(select_unpredictable(is_binary, 0, clause));
            let blocker = select_unpredictable(is_binary, blocker, Literal(first.0 ^ second.0 ^ falsified.0));
            (list[kept], pending[count]) = (Watch { blocker, clause }, Watch { blocker, clause });
            let is_settled = usize::from(is_true[blocker.index()]);
            (kept, count) = (kept + is_settled, count + 1 - is_settled);
        }
        (kept, count)
    }

    /// Watches another literal, if the clause has one that is open. The blocker is the other watched literal, and
    /// gives way to a true one.
    #[inline(always)]
    fn move_watch(&mut self, watch: &mut Watch, falsified: Literal, work: &mut usize) -> Found {
        let (is_true, (mut header, literals)) = (self.literals.truths(), self.store.open(watch.clause));
        *work += OPENING_WORK;
        // Resuming where the last search ended keeps long clauses linear on a branch (Gent, 2013).
        let cursor = header.cursor();
        let is_open = |literal: &Literal| !is_true[(!*literal).index()];
        let place = if let Some(steps) = literals[cursor..].iter().position(is_open) {
            *work += steps / 2;
            cursor + steps
        } else if let Some(steps) = literals[2..cursor].iter().position(is_open) {
            *work += (literals.len() - cursor + steps) / 2;
            2 + steps
        } else {
            *work += literals.len() / 2;
            return Found::Nothing;
        };
        header.set_cursor(place);
        let found = literals[place];
        if is_true[found.index()] {
            watch.blocker = found;
            return Found::TrueLiteral;
        }
        (literals[0], literals[1], literals[place]) = (watch.blocker, found, falsified);
        self.watches[found.index()].push(*watch);
        Found::OtherWatch
    }

    /// Forgets the events from `first_event` on.
    pub fn undo_from(&mut self, first_event: usize) {
        self.literals.undo_from(first_event);
    }

    pub fn forget_root_events(&mut self, kept: usize) {
        self.literals.forget_root_events(kept);
    }

    #[inline(always)]
    pub fn atoms(&self, clause: u32) -> impl ExactSizeIterator<Item = Atom> + Clone {
        self.store.literals(clause).iter().map(|&literal| self.literals.atom(literal))
    }

    pub fn permanent(&self) -> impl Iterator<Item = impl ExactSizeIterator<Item = Atom> + Clone> {
        self.store.permanent().map(|clause| self.atoms(clause))
    }

    pub fn learned_clauses(&self) -> impl Iterator<Item = impl Iterator<Item = Atom>> {
        self.store.learned_clauses().iter().map(|&clause| self.atoms(clause))
    }

    /// Notes that a clause whose literals are all decided took part in a conflict, and lowers its glue if they span
    /// fewer levels now.
    pub fn mark_used(&mut self, clause: u32, level: usize) {
        let (mut header, literals) = self.store.open(clause);
        if header.may_improve() {
            self.met_levels.resize(self.met_levels.len().max(level + 1), 0);
            self.glue_counts += 1;
            let mut glue = 0;
            for &literal in literals.iter() {
                let met = &mut self.met_levels[self.literals.level(literal).min(level)];
                glue += u32::from(std::mem::replace(met, self.glue_counts) != self.glue_counts);
            }
            header.lower_glue(glue);
        }
        header.mark_used();
    }

    /// The number of clauses that may be forgotten, and of their literals.
    pub fn learned(&self) -> (usize, usize) {
        self.store.learned()
    }

    /// Forgets the less useful learned clauses. The network is at its root fixpoint, so none is a reason.
    pub fn reduce(&mut self) {
        let Some(&first_moved) = self.store.learned_clauses().first() else { return };
        for list in &mut self.watches {
            let len = list.len();
            list.retain(|watch| watch.clause & !BINARY < first_moved);
            list.shrink_to(2 * len + 4);
        }
        let mut moved = self.store.compact(self.literals.truths());
        // Short clauses give short reasons, and are the likeliest to propagate.
        moved.sort_by_key(|&clause| self.store.literals(clause).len() > 2);
        moved.into_iter().for_each(|clause| self.watch_first_two(clause));
        let mut is_held = vec![false; self.literals.count() / 2];
        self.store.all_literals().for_each(|literal| is_held[literal.pair()] = true);
        self.literals.retain(&is_held);
    }
}

/// What a clause offers in place of a watched literal that has become false.
enum Found {
    OtherWatch,
    TrueLiteral,
    Nothing,
}

#[cfg(test)]
mod tests {
    use crate::testing::check_cases;
    use crate::{Consistency, Relation};

    #[test]
    fn a_clause_on_distinct_variables_is_arc_consistent() {
        check_cases(Consistency::Arc, |case| {
            let count = case.int(1..=4) as usize;
            let literals: Vec<_> = case.vars(count, -2..=2).into_iter().map(|var| case.atom(var)).collect();
            case.network.add_clause(&literals);
            move |values| literals.iter().any(|&literal| values.satisfies(literal))
        });
    }

    #[test]
    fn clauses_may_repeat_variables_and_use_intervals() {
        check_cases(Consistency::Partial, |case| {
            let vars = [(); 3].map(|()| case.any_var());
            let mut literal = || {
                let var = case.pick(vars);
                let atom = case.atom(var);
                // On an interval, `=` brings in a variable that the definition below does not know.
                if atom.relation() == Relation::Equal && !case.network.domains().has_bits(var) { !atom } else { atom }
            };
            let clauses = [(); 4].map(|()| [(); 4].map(|()| literal()));
            clauses.iter().for_each(|clause| case.network.add_clause(clause));
            move |values| clauses.iter().all(|clause| clause.iter().any(|&literal| values.satisfies(literal)))
        });
    }
}
