//! Comparisons that say `before + gap <= after`, however they are spelled.

use sacre_model::{Expr, Operator, VarId};

use crate::Time;

/// No constant of a shop comes near this, and sums of a few such constants cannot overflow.
const CONSTANT_LIMIT: Time = 1 << 40;

/// `before + gap <= after`. A missing variable stands for 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Difference {
    pub before: Option<VarId>,
    pub gap: Time,
    pub after: Option<VarId>,
}

impl Difference {
    pub fn of_comparison(predicate: &Expr) -> Option<Self> {
        let Expr::Op(operator, operands) = predicate else { return None };
        let (smaller, larger, gap) = match (operator, &**operands) {
            (Operator::Le, [smaller, larger]) | (Operator::Ge, [larger, smaller]) => (smaller, larger, 0),
            (Operator::Lt, [smaller, larger]) | (Operator::Gt, [larger, smaller]) => (smaller, larger, 1),
            _ => return None,
        };
        Self { gap, ..Self::default() }.plus(smaller, true)?.plus(larger, false)
    }

    /// A variable plus a constant.
    pub fn shifted_var(expr: &Expr) -> Option<(VarId, Time)> {
        let Self { before: Some(var), gap, after: None } = Self::default().plus(expr, true)? else { return None };
        Some((var, gap))
    }

    /// Adds `expr` to the smaller side, or to the larger.
    fn plus(mut self, expr: &Expr, smaller: bool) -> Option<Self> {
        match expr {
            Expr::Int(value) => {
                let gap = if smaller { self.gap.checked_add(*value) } else { self.gap.checked_sub(*value) }?;
                (gap.unsigned_abs() <= CONSTANT_LIMIT as u64).then_some(Self { gap, ..self })
            }
            Expr::Var(var) => {
                let side = if smaller { &mut self.before } else { &mut self.after };
                side.replace(*var).is_none().then_some(self)
            }
            Expr::Op(operator, operands) => match (operator, &**operands) {
                (Operator::Add, terms) => terms.iter().try_fold(self, |sum, term| sum.plus(term, smaller)),
                (Operator::Sub, [left, right]) => self.plus(left, smaller)?.plus(right, !smaller),
                (Operator::Neg, [term]) => self.plus(term, !smaller),
                (Operator::Mul, [term, Expr::Int(sign @ (1 | -1))] | [Expr::Int(sign @ (1 | -1)), term]) => {
                    self.plus(term, smaller == (*sign == 1))
                }
                _ => None,
            },
            Expr::In(_) => None,
        }
    }
}
