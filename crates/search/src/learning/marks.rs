//! A mark for each atom that one analysis meets, cleared in constant time.

use sacre_propagation::{Atom, Domains, Relation};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Met,
    /// It follows from the nogood, or does not.
    Implied,
    NotImplied,
}

const MARKS: [Mark; 3] = [Mark::Met, Mark::Implied, Mark::NotImplied];

/// It keeps a mark for each `!=`, and for the last atom of each variable and other relation.
#[derive(Default)]
pub(super) struct Marks {
    /// A mark is stored as its sum with this, so older ones fall below it.
    floor: u32,
    by_key: Vec<(u32, Atom)>,
    by_slot: Vec<u32>,
}

impl Marks {
    /// Makes room for the variables and bits that the network has gained.
    pub fn grow(&mut self, domains: &Domains) {
        self.by_key.resize(4 * domains.var_count(), (0, Atom::TRUE));
        if self.by_slot.len() < domains.slot_count() {
            // Zeroed memory takes no room until it is written.
            self.by_slot = vec![0; domains.slot_count() + self.by_slot.len() / 2];
        }
    }

    pub fn clear(&mut self) {
        if self.floor > u32::MAX / 2 {
            self.by_key.fill((0, Atom::TRUE));
            self.by_slot.fill(0);
            self.floor = 0;
        }
        self.floor += MARKS.len() as u32;
    }

    #[inline(always)]
    pub fn get(&self, atom: Atom, domains: &Domains) -> Option<Mark> {
        let stored = match slot_of(atom, domains) {
            Some(slot) => self.by_slot[slot],
            None => Some(self.by_key[atom.key()]).filter(|&(_, marked)| marked == atom)?.0,
        };
        MARKS.get(stored.wrapping_sub(self.floor) as usize).copied()
    }

    #[inline(always)]
    pub fn set(&mut self, atom: Atom, mark: Mark, domains: &Domains) {
        match slot_of(atom, domains) {
            Some(slot) => self.by_slot[slot] = self.floor + mark as u32,
            None => self.by_key[atom.key()] = (self.floor + mark as u32, atom),
        }
    }
}

#[inline(always)]
fn slot_of(atom: Atom, domains: &Domains) -> Option<usize> {
    let index = (atom.relation() == Relation::NotEqual).then(|| domains.layout(atom.var()).index(atom.value()))??;
    Some(domains.slot(atom.var(), index))
}
