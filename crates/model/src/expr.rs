//! Expressions and their values. True is 1 and false is 0.

use crate::{IntSet, VarId};

/// An integer, a variable, or an operation on other expressions. Every list entry of a constraint is one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Int(i64),
    Var(VarId),
    Op(Operator, Box<[Expr]>),
    /// Membership. `notin` is its negation.
    In(Box<(Expr, IntSet)>),
}

/// The operators of XCSP3-core.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Neg,
    Abs,
    Sqr,
    Add,
    Mul,
    Min,
    Max,
    Sub,
    Dist,
    /// Truncates towards zero.
    Div,
    /// Has the sign of the dividend.
    Mod,
    Pow,
    Lt,
    Le,
    Ge,
    Gt,
    /// All operands are equal.
    Eq,
    /// All operands differ pairwise.
    Ne,
    Not,
    And,
    Or,
    /// An odd number of operands hold.
    Xor,
    /// All operands have one truth value.
    Iff,
    Imp,
    If,
}

/// Why an expression has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undefined {
    /// A zero divisor, even in an unused branch. The assignment is no solution.
    ZeroDivisor,
    /// A value beyond 128 bits.
    Overflow,
}

impl Operator {
    /// The value of the operation. As an operand of logic, anything but 0 is true.
    pub fn apply(self, operands: &[i128]) -> Result<i128, Undefined> {
        let first = operands[0];
        let rest = &operands[1..];
        let last = operands[operands.len() - 1];
        let value = match self {
            Self::Neg => first.checked_neg(),
            Self::Abs => first.checked_abs(),
            Self::Sqr => first.checked_mul(first),
            Self::Add => rest.iter().try_fold(first, |sum, &term| sum.checked_add(term)),
            Self::Mul if operands.contains(&0) => Some(0),
            Self::Mul => rest.iter().try_fold(first, |product, &factor| product.checked_mul(factor)),
            Self::Min => operands.iter().copied().min(),
            Self::Max => operands.iter().copied().max(),
            Self::Sub => first.checked_sub(last),
            Self::Dist => first.checked_sub(last).and_then(i128::checked_abs),
            Self::Div | Self::Mod if last == 0 => return Err(Undefined::ZeroDivisor),
            Self::Div => first.checked_div(last),
            Self::Mod => first.checked_rem(last),
            Self::Pow => return power(first, last),
            Self::Lt => Some((first < last).into()),
            Self::Le => Some((first <= last).into()),
            Self::Ge => Some((first >= last).into()),
            Self::Gt => Some((first > last).into()),
            Self::Eq => Some(rest.iter().all(|&other| other == first).into()),
            Self::Ne => Some((1..operands.len()).all(|i| !operands[..i].contains(&operands[i])).into()),
            Self::Not => Some((first == 0).into()),
            Self::And => Some((!operands.contains(&0)).into()),
            Self::Or => Some(operands.iter().any(|&operand| operand != 0).into()),
            Self::Xor => Some(operands.iter().filter(|&&operand| operand != 0).count() as i128 % 2),
            Self::Iff => Some(rest.iter().all(|&other| (other == 0) == (first == 0)).into()),
            Self::Imp => Some((first == 0 || last != 0).into()),
            Self::If => Some(if first != 0 { operands[1] } else { last }),
        };
        value.ok_or(Undefined::Overflow)
    }

    /// Whether the value is always 0 or 1.
    pub fn is_test(self) -> bool {
        use Operator::*;
        matches!(self, Lt | Le | Ge | Gt | Eq | Ne | Not | And | Or | Xor | Iff | Imp)
    }
}

fn power(base: i128, exponent: i128) -> Result<i128, Undefined> {
    match base {
        0 if exponent < 0 => Err(Undefined::ZeroDivisor),
        0 => Ok((exponent == 0).into()),
        1 | -1 => Ok(if exponent % 2 == 0 { 1 } else { base }),
        _ if exponent < 0 => Ok(0),
        _ => u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent)).ok_or(Undefined::Overflow),
    }
}

impl Expr {
    pub fn op(operator: Operator, operands: impl IntoIterator<Item = Expr>) -> Self {
        Self::Op(operator, operands.into_iter().collect())
    }

    pub fn member_of(self, set: IntSet) -> Self {
        Self::In(Box::new((self, set)))
    }

    pub fn operands(&self) -> &[Expr] {
        match self {
            Self::Int(_) | Self::Var(_) => &[],
            Self::Op(_, operands) => operands,
            Self::In(membership) => std::slice::from_ref(&membership.0),
        }
    }

    /// Calls `visit` on each occurrence of a variable, left to right.
    pub fn visit_vars(&self, visit: &mut impl FnMut(VarId)) {
        match self {
            Self::Var(var) => visit(*var),
            _ => self.operands().iter().for_each(|operand| operand.visit_vars(visit)),
        }
    }

    /// The value under `assignment`, which is indexed by variable.
    pub fn value(&self, assignment: &[i64]) -> Result<i128, Undefined> {
        match self {
            Self::Int(value) => Ok((*value).into()),
            Self::Var(var) => Ok(assignment[var.index()].into()),
            Self::In(membership) => {
                let value = i64::try_from(membership.0.value(assignment)?);
                Ok(value.is_ok_and(|value| membership.1.contains(value)).into())
            }
            Self::Op(operator, operands) => match &**operands {
                [only] => operator.apply(&[only.value(assignment)?]),
                [left, right] => operator.apply(&[left.value(assignment)?, right.value(assignment)?]),
                _ => {
                    let values: Result<Vec<_>, _> = operands.iter().map(|operand| operand.value(assignment)).collect();
                    operator.apply(&values?)
                }
            },
        }
    }
}

impl From<i64> for Expr {
    fn from(value: i64) -> Self {
        Self::Int(value)
    }
}

impl From<VarId> for Expr {
    fn from(var: VarId) -> Self {
        Self::Var(var)
    }
}
