//! Entries in the order of their latest conflicts (VMTF: Ryan, 2004).

use sacre_propagation::Domains;

/// Stands in the queue where an entry was before it moved.
const GAP: u32 = 0;

#[derive(Default)]
pub(super) struct Recency {
    /// The latest is last.
    queue: Vec<u32>,
    /// For each entry, its place in the queue, counted from 1; 0 if it has none.
    places: Vec<u32>,
    /// The entries from here on are decided.
    cursor: usize,
}

impl Recency {
    /// Moves entries to the end, in the order that they had. All entries are below `count`.
    pub fn bump(&mut self, entries: &mut [u32], count: usize) {
        self.places.resize(count, 0);
        entries.sort_unstable_by_key(|&entry| self.places[entry as usize]);
        for &entry in &*entries {
            self.queue.push(entry);
            let place = std::mem::replace(&mut self.places[entry as usize], self.queue.len() as u32);
            if let Some(old) = place.checked_sub(1) {
                self.queue[old as usize] = GAP;
            }
        }
        if self.queue.len() > 2 * count {
            self.queue.retain(|&entry| entry != GAP);
            self.queue.iter().zip(1..).for_each(|(&entry, place)| self.places[entry as usize] = place);
        }
        self.rewind();
    }

    pub fn first(&mut self, is_open: impl Fn(u32, &Domains) -> bool, domains: &mut Domains) -> Option<u32> {
        let found = self.queue[..self.cursor].iter().rposition(|&entry| entry != GAP && is_open(entry, domains));
        let cursor = found.map_or(0, |place| place + 1);
        domains.add_work(std::mem::replace(&mut self.cursor, cursor) - cursor);
        found.map(|place| self.queue[place])
    }

    pub fn precedes(&self, entry: u32, other: u32) -> bool {
        self.places.get(entry as usize) > self.places.get(other as usize)
    }

    /// Any entry may be open again.
    pub fn rewind(&mut self) {
        self.cursor = self.queue.len();
    }
}

#[cfg(test)]
mod tests {
    use sacre_propagation::Network;

    use super::*;

    #[test]
    fn the_open_entry_of_the_latest_conflict_comes_first() {
        let (mut recency, mut network, mut plain) = (Recency::default(), Network::new(), Vec::new());
        for turn in 0..200_u32 {
            let mut entries = [1 + turn % 3, 4 + turn * turn % 5];
            entries.sort_by_key(|entry| plain.iter().position(|other| other == entry));
            plain.retain(|entry| !entries.contains(entry));
            plain.extend(entries);
            recency.bump(&mut entries, 9);
            let is_open = |entry: u32| !(entry + turn).is_multiple_of(3);
            let expected = plain.iter().copied().rfind(|&entry| is_open(entry));
            assert_eq!(recency.first(|entry, _| is_open(entry), network.domains_mut()), expected);
        }
    }
}
