//! Constraints on tasks and boxes.

use sacre_model::*;

use super::Compiler;

/// What the copies of a group share.
#[derive(Default)]
pub(super) struct Memory {}

impl Compiler {
    pub(super) fn scheduling_constraint(&mut self, constraint: &Constraint) {
        self.by_definition(constraint);
    }
}
