//! The objective as a cost to minimise.

use sacre_model::{Expr, Goal, IntSet, Measure, Objective, Operator};

use super::linear::signed;
use super::range::Range;
use super::{Compiler, TooLarge};
use crate::{Atom, SignedVar, Value, Var};

/// A cost too wide for one variable is written with two digits in this base.
const DIGIT: i128 = 1 << 32;

/// An upper bound on the objective, or on its negation if that is maximised: `scale * var + low_digit + offset`.
#[derive(Clone, Debug)]
pub struct Cost {
    pub var: SignedVar,
    /// The terms of a linear cost: a weight, and what to keep low.
    pub terms: Vec<(Value, SignedVar)>,
    low_digit: Option<Var>,
    offset: i128,
    sign: i128,
}

impl Cost {
    fn scale(&self) -> i128 {
        if self.low_digit.is_some() { DIGIT } else { 1 }
    }

    /// Whether one objective value is better than another.
    pub fn prefers(&self, objective: i128, other: i128) -> bool {
        self.sign * objective < self.sign * other
    }

    /// Clauses which say that the objective is better than `objective`. The first bounds [`Cost::var`].
    pub fn better_than(&self, objective: i128) -> Vec<Vec<Atom>> {
        let most = self.sign * objective - 1 - self.offset;
        let high = most.div_euclid(self.scale()) as Value;
        let last =
            self.low_digit.map(|low| vec![self.var.at_most(high - 1), low.at_most(most.rem_euclid(DIGIT) as Value)]);
        [vec![self.var.at_most(high)]].into_iter().chain(last).collect()
    }

    /// The best objective value that is possible when [`Cost::var`] is at least `lower`.
    pub fn objective_at(&self, lower: Value) -> i128 {
        self.sign * (self.scale() * i128::from(lower) + self.offset)
    }
}

impl Compiler {
    pub(super) fn objective(&mut self, objective: &Objective) -> Result<Cost, TooLarge> {
        objective.visit_exprs(&mut |expr| self.require_defined(expr));
        let value = match &objective.measure {
            Measure::Expr(expr) => expr.clone(),
            Measure::NValues(list) if list.iter().all(|entry| self.fits_var(entry)) => {
                let count = self.n_values_var(list);
                self.expr_of(count)
            }
            Measure::NValues(list) => {
                let differs = |i: usize, j: usize| Expr::op(Operator::Ne, [list[i].clone(), list[j].clone()]);
                let is_first = |i| Expr::op(Operator::And, (0..i).map(|j| differs(i, j)).chain([1.into(), 1.into()]));
                Expr::op(Operator::Add, (0..list.len()).map(is_first))
            }
        };
        let (sign, expr) =
            if objective.goal == Goal::Minimize { (1, value) } else { (-1, Expr::op(Operator::Neg, [value])) };
        if self.fits_form(&expr) {
            let form = self.form(&expr);
            let form = self.tidy(form);
            let terms = form.terms.iter().map(|&term| (term.0.abs(), signed(term))).collect();
            let (low, high) = self.bounds(&form);
            if let [term @ (1 | -1, _)] = form.terms[..] {
                return Ok(Cost { var: signed(term), terms, low_digit: None, offset: form.constant.into(), sign });
            }
            if high - low <= Var::VALUE_LIMIT {
                let var = self.new_var(&IntSet::from(0..=high - low));
                self.imply_nonpositive(Atom::TRUE, form.shifted(-low).plus(-1, var));
                return Ok(Cost { var: var.plus(), terms, low_digit: None, offset: low.into(), sign });
            }
        }
        self.wide_cost(expr, sign)
    }

    fn wide_cost(&mut self, expr: Expr, sign: i128) -> Result<Cost, TooLarge> {
        let Range(least, most) = self.range(&expr);
        if Range(least, most).magnitude() >= DIGIT * i128::from(Var::VALUE_LIMIT) {
            return Err(TooLarge("an objective beyond 66 bits"));
        }
        let high = self.new_var(&IntSet::from(least.div_euclid(DIGIT) as Value..=most.div_euclid(DIGIT) as Value));
        let low = self.new_var(&IntSet::from(0..=(DIGIT - 1) as Value));
        let scaled = Expr::op(Operator::Mul, [self.expr_of(high), (DIGIT as Value).into()]);
        self.require(&Expr::op(Operator::Le, [expr, Expr::op(Operator::Add, [scaled, self.expr_of(low)])]));
        Ok(Cost { var: high.plus(), terms: Vec::new(), low_digit: Some(low), offset: 0, sign })
    }
}
