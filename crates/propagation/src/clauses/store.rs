//! The literals of all clauses in one array, and the choice of which learned clauses to keep.

use super::literals::Literal;

/// Clauses that span at most this many levels are kept while there is room (CaDiCaL's first tier).
const CORE_GLUE: u32 = 2;
/// Clauses up to this glue survive one more reduction after each use (CaDiCaL's second tier).
const USEFUL_GLUE: u32 = 6;
/// The share of the clauses not used lately that a reduction forgets.
const FORGOTTEN_PERCENT: usize = 75;
/// No reduction keeps more learned literals than this, which bounds the store's memory.
const KEPT_LITERALS: usize = 1 << 22;

const HEADER_SLOTS: usize = 2;
const LIVES_BITS: u32 = 2;
/// In place of its lives, for a clause that is no longer watched.
const SUBSUMED: u32 = 3;
const GLUE_BITS: u32 = 8;
const MOST_GLUE: u32 = (1 << GLUE_BITS) - 1;

/// The two slots before the literals of a clause: its length and lives, then its cursor and glue.
pub(super) struct Header<Slots>(Slots);

impl<Slots: AsRef<[Literal]>> Header<Slots> {
    #[inline(always)]
    fn slot(&self, place: usize) -> u32 {
        self.0.as_ref()[place].0
    }

    #[inline(always)]
    fn len(&self) -> usize {
        (self.slot(0) >> LIVES_BITS) as usize
    }

    /// How many more reductions it survives without being used.
    fn lives(&self) -> u32 {
        self.slot(0) & ((1 << LIVES_BITS) - 1)
    }

    /// Where the last search for a literal to watch ended.
    #[inline(always)]
    pub fn cursor(&self) -> usize {
        (self.slot(1) >> GLUE_BITS) as usize
    }

    /// The fewest levels that the clause has been seen to span; 0 if it is permanent.
    #[inline(always)]
    pub fn glue(&self) -> u32 {
        self.slot(1) & MOST_GLUE
    }

    /// Whether less glue would keep it longer.
    pub fn may_improve(&self) -> bool {
        self.glue() > CORE_GLUE
    }
}

impl Header<&mut [Literal; HEADER_SLOTS]> {
    #[inline(always)]
    pub fn set_cursor(&mut self, place: usize) {
        self.0[1].0 = (place as u32).min(u32::MAX >> GLUE_BITS) << GLUE_BITS | self.glue();
    }

    pub fn lower_glue(&mut self, glue: u32) {
        self.0[1].0 -= self.glue().saturating_sub(glue.max(1));
    }

    fn set_lives(&mut self, lives: u32) {
        self.0[0].0 = (self.len() as u32) << LIVES_BITS | lives;
    }

    pub fn mark_used(&mut self) {
        self.set_lives(self.lives().max(1 + u32::from(self.glue() <= USEFUL_GLUE)));
    }
}

/// A clause is named by the place of its header.
#[derive(Clone, Default)]
pub(super) struct Store {
    slots: Vec<Literal>,
    learned: Vec<u32>,
    learned_literals: usize,
}

impl Store {
    pub fn push(&mut self, literals: impl ExactSizeIterator<Item = Literal>, glue: Option<u32>) -> u32 {
        let (clause, len) = (self.slots.len() as u32, literals.len());
        let glue = glue.map_or(0, |glue| glue.clamp(1, MOST_GLUE));
        let lives = u32::from(glue <= USEFUL_GLUE);
        self.slots.extend([(len as u32) << LIVES_BITS | lives, 2 << GLUE_BITS | glue].map(Literal));
        self.slots.extend(literals);
        if glue > 0 {
            self.learned.push(clause);
            self.learned_literals += len;
        }
        clause
    }

    #[inline(always)]
    fn header(&self, clause: u32) -> Header<&[Literal]> {
        Header(&self.slots[clause as usize..])
    }

    #[inline(always)]
    pub fn literals(&self, clause: u32) -> &[Literal] {
        &self.slots[clause as usize + HEADER_SLOTS..][..self.header(clause).len()]
    }

    #[inline(always)]
    pub fn open(&mut self, clause: u32) -> (Header<&mut [Literal; HEADER_SLOTS]>, &mut [Literal]) {
        let (header, rest) = self.slots[clause as usize..].split_first_chunk_mut().expect("a clause has a header");
        let header = Header(header);
        let literals = &mut rest[..header.len()];
        (header, literals)
    }

    #[inline(always)]
    pub fn watched(&self, clause: u32) -> [Literal; 2] {
        let first = clause as usize + HEADER_SLOTS;
        let second = self.slots[first + 1];
        [self.slots[first], second]
    }

    pub fn is_subsumed(&self, clause: u32) -> bool {
        self.header(clause).lives() == SUBSUMED
    }

    /// Gives up `clause` for a stronger one, which is then kept at least as long.
    pub fn subsume(&mut self, clause: u32, stronger: u32) {
        let glue = self.header(clause).glue();
        self.open(clause).0.set_lives(SUBSUMED);
        self.open(stronger).0.lower_glue(glue);
    }

    fn clauses_from(&self, first: u32) -> impl Iterator<Item = u32> + '_ {
        let within = |clause: u32| ((clause as usize) < self.slots.len()).then_some(clause);
        std::iter::successors(within(first), move |&clause| {
            within(clause + (HEADER_SLOTS + self.header(clause).len()) as u32)
        })
    }

    pub fn all_literals(&self) -> impl Iterator<Item = Literal> {
        self.clauses_from(0).flat_map(|clause| self.literals(clause)).copied()
    }

    pub fn permanent(&self) -> impl Iterator<Item = u32> {
        self.clauses_from(0).filter(|&clause| self.header(clause).glue() == 0)
    }

    pub fn learned(&self) -> (usize, usize) {
        (self.learned.len(), self.learned_literals)
    }

    pub fn learned_clauses(&self) -> &[u32] {
        &self.learned
    }

    /// The learned clauses to forget, ascending: the worst of those not used lately, and what exceeds the cap.
    fn least_useful(&self) -> Vec<u32> {
        let is_idle = |clause: u32| self.header(clause).lives() == 0 && self.header(clause).glue() > CORE_GLUE;
        let mut ranked = self.learned.clone();
        ranked.retain(|&clause| !self.is_subsumed(clause));
        ranked.sort_by_cached_key(|&clause| {
            let header = self.header(clause);
            (is_idle(clause), header.glue(), header.len(), !clause)
        });
        let idle = ranked.iter().filter(|&&clause| is_idle(clause)).count();
        let mut literals = 0;
        let fitting = ranked.iter().take_while(|&&clause| {
            literals += self.header(clause).len();
            literals <= KEPT_LITERALS
        });
        let kept = fitting.count().min(ranked.len() - idle * FORGOTTEN_PERCENT / 100);
        let mut doomed = ranked.split_off(kept);
        doomed.sort_unstable();
        doomed
    }

    /// Rewrites the store from the first learned clause on, without forgotten or satisfied clauses and false
    /// literals. Returns the new names of the clauses that moved.
    pub fn compact(&mut self, is_true: &[bool]) -> Vec<u32> {
        let Some(&first) = self.learned.first() else { return Vec::new() };
        let doomed = self.least_useful();
        let kept: Vec<u32> = self.clauses_from(first).filter(|clause| doomed.binary_search(clause).is_err()).collect();
        let old = Self { slots: self.slots.split_off(first as usize), ..Self::default() };
        (self.learned, self.learned_literals) = (Vec::new(), 0);
        let (mut moved, mut open) = (Vec::new(), Vec::new());
        for clause in kept {
            let (header, literals) = (old.header(clause - first), old.literals(clause - first));
            if header.lives() == SUBSUMED || literals.iter().any(|literal| is_true[literal.index()]) {
                continue;
            }
            open.clear();
            open.extend(literals.iter().filter(|&&literal| !is_true[(!literal).index()]));
            let clause = self.push(open.iter().copied(), (header.glue() > 0).then_some(header.glue()));
            self.open(clause).0.set_lives(header.lives().saturating_sub(1));
            moved.push(clause);
        }
        moved
    }
}
