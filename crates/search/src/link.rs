//! A worker's side of the board: what it has told and been told.

use std::sync::Arc;

use sacre_propagation::{Atom, Domains, Network, Propagation, Value, bits};

use crate::board::{Board, Incumbent, Shared};
use crate::mapping::Mapping;

/// No more nogoods are shared once the board holds this many clauses, and no more removals at twice as many.
const BOARD_CAPACITY: usize = 1 << 17;
/// Ticks for comparing one variable with what the board knows.
const VARIABLE_WORK: usize = 2;

pub struct Link {
    id: usize,
    pub mapping: Arc<Mapping>,
    known_solutions: u64,
    known_objective: Option<i128>,
    known_clauses: usize,
    /// The root domains of the shared variables, as the board knows them.
    sizes: Vec<u64>,
    words: Vec<u64>,
    /// The value of every shared variable in the best solution.
    pub best: Option<Vec<Value>>,
    has_new_best: bool,
}

impl Link {
    pub fn new(id: usize, mapping: Arc<Mapping>, root: &Domains) -> Self {
        Self {
            id,
            known_solutions: 0,
            known_objective: None,
            known_clauses: 0,
            sizes: root.vars().take(mapping.shared_vars).map(|var| root.size(var)).collect(),
            words: root.all_words().to_vec(),
            best: None,
            has_new_best: false,
            mapping,
        }
    }

    pub fn lacks_a_solution(&self, board: &Board) -> bool {
        self.known_solutions != board.solutions()
    }

    /// Whether a better solution has come since this was last asked.
    pub fn take_new_best(&mut self) -> bool {
        std::mem::take(&mut self.has_new_best)
    }

    pub fn share(&self, mut clauses: Vec<Vec<Atom>>, board: &Board) {
        clauses.retain(|clause| clause.iter().all(|literal| literal.var().index() < self.mapping.shared_vars));
        let mut notes = board.notes();
        if notes.clauses.len() < BOARD_CAPACITY {
            notes.clauses.extend(clauses.iter().map(|literals| self.signed(literals)));
        }
    }

    fn signed(&self, literals: &[Atom]) -> Shared {
        Shared { literals: literals.into(), source: Some(self.id) }
    }

    /// Trades news with the board, at the root. After an interruption, the next call goes on.
    pub fn exchange(&mut self, network: &mut Network, board: &Board, until_work: u64) -> Propagation {
        let own = network.propagate_until(until_work);
        if own != Propagation::Fixpoint {
            return own;
        }
        let (best, clauses) = self.trade(self.removals(network.domains()), board);
        if let Some(best) = best.filter(|best| Some(best.objective) != self.known_objective) {
            self.adopt(&best, network, until_work);
        }
        for Shared { literals, source } in clauses {
            match source {
                None => network.add_clause(&literals),
                Some(source) if source == self.id => {}
                Some(_) => network.add_nogood(&literals.iter().map(|&literal| !literal).collect::<Vec<_>>()),
            }
        }
        let outcome = network.propagate_until(until_work);
        if outcome == Propagation::Fixpoint {
            network.domains_mut().add_work(VARIABLE_WORK * self.sizes.len());
            let root = network.domains();
            root.vars().zip(&mut self.sizes).for_each(|(var, size)| *size = root.size(var));
            root.all_words().clone_into(&mut self.words);
            self.mapping.bound_in(root).into_iter().for_each(|bound| board.raise_bound(bound));
        }
        outcome
    }

    /// The only step that holds the board's lock. The clauses may rely on the best solution, so both come together.
    fn trade(&mut self, removals: Vec<Shared>, board: &Board) -> (Option<Arc<Incumbent>>, Vec<Shared>) {
        let mut notes = board.notes();
        let clauses = notes.clauses[self.known_clauses..].to_vec();
        if notes.clauses.len() < 2 * BOARD_CAPACITY {
            notes.clauses.extend(removals);
        }
        (self.known_solutions, self.known_clauses) = (board.solutions(), notes.clauses.len());
        (notes.best.clone(), clauses)
    }

    fn removals(&self, root: &Domains) -> Vec<Shared> {
        let mut removals = Vec::new();
        for (var, _) in root.vars().zip(&self.sizes).filter(|&(var, &size)| root.size(var) < size) {
            let (min, max) = (root.min(var), root.max(var));
            let known = bits::ones(self.words.get(root.word_range(var)).unwrap_or_default());
            let known = known.map(|index| root.layout(var).value(index));
            let holes = known.filter(|&value| min < value && value < max && !root.contains(var, value));
            let facts = holes.map(|value| var.not_equal(value)).chain([var.at_least(min), var.at_most(max)]);
            removals.extend(facts.map(|fact| self.signed(&[fact])));
        }
        removals
    }

    /// Saves the values of a new best solution, and asks for a better one.
    fn adopt(&mut self, best: &Incumbent, network: &mut Network, until_work: u64) {
        self.best = Some(self.mapping.values_of(best, self.best.as_deref(), network, until_work));
        (self.known_objective, self.has_new_best) = (Some(best.objective), true);
        for clause in self.mapping.cost.iter().flat_map(|cost| cost.better_than(best.objective)) {
            network.add_clause(&clause);
        }
    }
}
