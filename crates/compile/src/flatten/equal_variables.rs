//! Variables that a constraint `eq(x,y)` ties together become one. This comes before any constraint is flattened,
//! so that each sees the repeats that it makes.

use sacre_model::{Constraint, Expr, Instance, Operator};

use crate::options::CompileOptions;
use crate::partition::Partition;

/// For each variable, the first that must equal it. Exact mode merges none.
pub fn representatives(instance: &Instance, options: &CompileOptions) -> Vec<usize> {
    let mut equals = Partition::new(instance.domains.len());
    for (place, constraint) in instance.constraints.iter().enumerate() {
        if let Constraint::Intension(Expr::Op(Operator::Eq, operands)) = constraint
            && let [Expr::Var(left), Expr::Var(right)] = **operands
            && !options.exact
            && options.condition_of(place).is_none()
        {
            equals.join(left.index(), right.index());
        }
    }
    (0..instance.domains.len()).map(|var| equals.least_with(var)).collect()
}
