//! Tables and automata.

use sacre_model::*;

use super::Compiler;
use crate::Var;
/// What the copies of a group share.
#[derive(Default)]
pub(super) struct Memory {}

impl Compiler {
    pub(super) fn table_constraint(&mut self, constraint: &Constraint) {
        self.by_definition(constraint);
    }

    /// A table on variables, which may repeat.
    pub(super) fn table(&mut self, vars: &[Var], tuples: &std::sync::Arc<Tuples>, supports: bool) {
        let list = vars.iter().map(|&var| self.expr_of(var)).collect();
        self.by_definition(&Constraint::Extension { list, tuples: tuples.clone(), supports });
    }
}
