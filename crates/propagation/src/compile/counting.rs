//! Constraints on how often values occur.

use sacre_model::*;

use super::Compiler;
use crate::Var;
/// What the copies of a group share.
#[derive(Default)]
pub(super) struct Memory {}

impl Compiler {
    pub(super) fn counting_constraint(&mut self, constraint: &Constraint) {
        self.by_definition(constraint);
    }

    /// The variables, which may repeat, differ pairwise.
    pub(super) fn all_different_vars(&mut self, vars: &[Var]) {
        let list = vars.iter().map(|&var| self.expr_of(var)).collect();
        self.by_definition(&Constraint::AllDifferent { list, except: Vec::new() });
    }

    /// A variable equal to the number of distinct values in the list.
    pub(super) fn n_values_var(&mut self, list: &[Expr]) -> Var {
        let count = self.new_var(&IntSet::from(0..=list.len() as i64));
        let condition = Condition::Compare(Comparison::Eq, self.expr_of(count));
        self.by_definition(&Constraint::NValues { list: list.to_vec(), except: Vec::new(), condition });
        count
    }
}
