//! The longest partial assignment that propagation has accepted. Until there is a solution, search is drawn back to it
//! (Biere and Fleury, 2020).

use sacre_propagation::{Domains, Position, Var};

use crate::values::Values;

#[derive(Default)]
pub struct Target {
    /// The variables that the branch had fixed at its last fixpoint, each with the event that fixed it.
    fixed: Vec<(Position, Var)>,
    /// The events before this one have been read.
    read: usize,
    /// How many variables the target has.
    size: usize,
}

impl Target {
    pub fn note_fixpoint(&mut self, domains: &Domains) {
        self.fixed.extend(domains.fixings_from(self.read));
        self.read = domains.now().index();
    }

    /// The last fixpoint becomes the target, if it went further.
    pub fn note_conflict(&mut self, values: &mut Values, domains: &mut Domains) {
        if self.fixed.len() > self.size {
            self.size = self.fixed.len();
            self.fixed.iter().for_each(|&(_, var)| values.aim_at(var, domains.min(var)));
            domains.add_work(self.size);
        }
    }

    pub fn note_backtrack(&mut self, domains: &Domains) {
        while self.fixed.pop_if(|(position, _)| *position >= domains.now()).is_some() {}
        self.read = self.read.min(domains.now().index());
    }

    /// The next conflict sets a new target, however short.
    pub fn reset(&mut self) {
        self.size = 0;
    }
}
