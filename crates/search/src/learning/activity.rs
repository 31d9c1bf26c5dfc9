//! The atoms that took part in conflicts, in two orders to decide them in.
//!
//! A variable with bits has two entries for each value, `=` and `>=`. An interval variable has one, which stands for
//! its bound that was last in a conflict. An atom gets its entry at its first conflict.

use sacre_propagation::{Atom, Domains, Relation};

use super::recency::Recency;
use super::scores::Scores;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// By a sum over conflicts in which the old ones fade.
    Score,
    /// By the latest conflict alone.
    Recency,
}

pub struct Activity {
    /// Only this order learns from conflicts, so each goes on from where its last turn ended.
    pub order: Order,
    /// The entry of each interval variable, and of each slot's two atoms. Most have the first entry, which is a dummy:
    /// their part of these arrays is zeroed memory that is never touched.
    entry_of_var: Vec<u32>,
    entry_of_slot: Vec<u32>,
    /// By entry.
    atoms: Vec<Atom>,
    scores: Scores,
    recency: Recency,
    bumped: Vec<u32>,
    /// The entries that were decided on, each with the level below its decision.
    decided: Vec<(u32, usize)>,
}

impl Activity {
    pub fn new(domains: &Domains) -> Self {
        Self {
            order: Order::Score,
            entry_of_var: vec![0; domains.var_count()],
            entry_of_slot: vec![0; 2 * domains.slot_count()],
            atoms: vec![Atom::TRUE],
            scores: Scores::new(),
            recency: Recency::default(),
            bumped: Vec::new(),
            decided: Vec::new(),
        }
    }

    /// Makes room for the variables and bits that the network has gained.
    pub fn grow(&mut self, domains: &Domains) {
        self.entry_of_var.resize(domains.var_count(), 0);
        self.entry_of_slot.resize(2 * domains.slot_count(), 0);
    }

    /// Raises the atoms of one conflict.
    pub fn bump(&mut self, atoms: &[Atom], domains: &Domains) {
        self.bumped.clear();
        for &atom in atoms {
            let entry = self.entry_of(atom, domains);
            self.bumped.push(entry);
        }
        match self.order {
            Order::Score => self.scores.bump(&self.bumped, self.atoms.len()),
            Order::Recency => self.recency.bump(&mut self.bumped, self.atoms.len()),
        }
    }

    #[inline]
    fn entry_of(&mut self, atom: Atom, domains: &Domains) -> u32 {
        let atom = domains.canonical(atom);
        let atom = if matches!(atom.relation(), Relation::AtMost | Relation::NotEqual) { !atom } else { atom };
        let (var, layout) = (atom.var(), domains.layout(atom.var()));
        let entry = if layout.is_empty() {
            &mut self.entry_of_var[var.index()]
        } else {
            &mut self.entry_of_slot[2 * domains.slot(var, layout.rank(atom.value())) + usize::from(atom.is_bound())]
        };
        if *entry == 0 {
            *entry = self.atoms.len() as u32;
            self.atoms.push(atom);
        }
        self.atoms[*entry as usize] = atom;
        *entry
    }

    /// The most active atom that is neither true nor false. It is to be decided next.
    pub fn decide(&mut self, domains: &mut Domains) -> Option<Atom> {
        let entry = self.first_open(domains)?;
        self.decided.push((entry, domains.level()));
        Some(self.atoms[entry as usize])
    }

    fn first_open(&mut self, domains: &mut Domains) -> Option<u32> {
        let is_open = |entry: u32, domains: &Domains| {
            let atom = self.atoms[entry as usize];
            !domains.is_true(atom) && !domains.is_false(atom)
        };
        match self.order {
            Order::Score => self.scores.first(is_open, domains),
            Order::Recency => self.recency.first(is_open, domains),
        }
    }

    /// The level up to which a restart from `base_level` would decide the same atoms again (van der Tak et al., 2011).
    pub fn levels_to_repeat(&mut self, base_level: usize, domains: &mut Domains) -> usize {
        let Some(next) = self.first_open(domains) else { return base_level };
        let stays = |&(&(entry, level), expected): &(&(u32, usize), usize)| {
            level == expected
                && match self.order {
                    Order::Score => self.scores.precedes(entry, next),
                    Order::Recency => self.recency.precedes(entry, next),
                }
        };
        base_level + self.decided.iter().zip(base_level..).take_while(stays).count()
    }

    pub fn backtrack_to(&mut self, level: usize) {
        while self.decided.pop_if(|(_, below)| *below >= level).is_some() {}
        self.scores.backtrack_to(level);
        self.recency.rewind();
    }
}
