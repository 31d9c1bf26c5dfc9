//! Entries in a heap, by a sum over their conflicts in which the old ones fade (VSIDS: Moskewicz et al., 2001).

use sacre_propagation::Domains;

const DECAY: f64 = 0.95;
const RESCALE_AT: f64 = 1e100;
/// Ticks for taking an entry from the heap and putting it back.
const HEAP_WORK: usize = 25;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Place {
    #[default]
    Nowhere,
    Parked,
    Heap(u32),
}

pub(super) struct Scores {
    /// By entry.
    scores: Vec<f64>,
    places: Vec<Place>,
    heap: Vec<u32>,
    /// Entries found decided, each with the level at which it left the heap.
    parked: Vec<(u32, usize)>,
    increment: f64,
}

impl Scores {
    pub fn new() -> Self {
        Self { scores: Vec::new(), places: Vec::new(), heap: Vec::new(), parked: Vec::new(), increment: 1.0 }
    }

    /// Raises the entries of one conflict. All entries are below `count`.
    pub fn bump(&mut self, entries: &[u32], count: usize) {
        self.scores.resize(count, 0.0);
        self.places.resize(count, Place::Nowhere);
        for &entry in entries {
            self.scores[entry as usize] += self.increment;
            if self.places[entry as usize] != Place::Parked {
                self.lift(entry);
            }
        }
        self.increment /= DECAY;
        if self.increment > RESCALE_AT {
            self.scores.iter_mut().for_each(|score| *score /= RESCALE_AT);
            self.increment /= RESCALE_AT;
        }
    }

    pub fn first(&mut self, is_open: impl Fn(u32, &Domains) -> bool, domains: &mut Domains) -> Option<u32> {
        loop {
            let entry = *self.heap.first()?;
            if is_open(entry, domains) {
                return Some(entry);
            }
            domains.add_work(HEAP_WORK);
            self.pop();
            self.places[entry as usize] = Place::Parked;
            self.parked.push((entry, domains.level()));
        }
    }

    pub fn precedes(&self, entry: u32, other: u32) -> bool {
        self.scores.get(entry as usize) > self.scores.get(other as usize)
    }

    pub fn backtrack_to(&mut self, level: usize) {
        while let Some((entry, _)) = self.parked.pop_if(|(_, parked_at)| *parked_at > level) {
            self.lift(entry);
        }
    }

    fn score_at(&self, place: usize) -> f64 {
        self.scores[self.heap[place] as usize]
    }

    fn put(&mut self, entry: u32, place: usize) {
        self.heap[place] = entry;
        self.places[entry as usize] = Place::Heap(place as u32);
    }

    /// Moves an entry up to its place, from the bottom if it is not in the heap.
    fn lift(&mut self, entry: u32) {
        let score = self.scores[entry as usize];
        let mut place = if let Place::Heap(place) = self.places[entry as usize] {
            place as usize
        } else {
            self.heap.push(entry);
            self.heap.len() - 1
        };
        while place > 0 && self.score_at((place - 1) / 2) < score {
            self.put(self.heap[(place - 1) / 2], place);
            place = (place - 1) / 2;
        }
        self.put(entry, place);
    }

    fn pop(&mut self) {
        self.heap.swap_remove(0);
        let Some(&entry) = self.heap.first() else { return };
        let (score, mut place) = (self.scores[entry as usize], 0);
        while 2 * place + 1 < self.heap.len() {
            let (left, right) = (2 * place + 1, (2 * place + 2).min(self.heap.len() - 1));
            let child = left + usize::from(self.score_at(right) > self.score_at(left));
            if self.score_at(child) <= score {
                break;
            }
            self.put(self.heap[child], place);
            place = child;
        }
        self.put(entry, place);
    }
}
