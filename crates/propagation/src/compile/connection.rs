//! Constraints that tie positions to values, or order lists.

use sacre_model::*;

use super::Compiler;
use crate::Var;
/// What the copies of a group share.
#[derive(Default)]
pub(super) struct Memory {}

impl Compiler {
    pub(super) fn connection_constraint(&mut self, constraint: &Constraint) {
        self.by_definition(constraint);
    }

    /// `result` is the least or greatest of `vars`, which may repeat.
    pub(super) fn extremum_var(&mut self, extreme: Extreme, vars: &[Var], result: Var) {
        let list = vars.iter().map(|&var| self.expr_of(var)).collect();
        let condition = Condition::Compare(Comparison::Eq, self.expr_of(result));
        self.by_definition(&Constraint::Extremum { extreme, list, condition });
    }
}
