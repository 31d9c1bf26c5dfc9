//! Checks that words and symbolic variables meet only each other, and turns each word into its position.

use std::sync::Arc;

use sacre_model::{Constraint, Expr, Instance, IntSet, Objective, Operator, Tuples};

use crate::limits::Budget;
use crate::scope::{FIRST_SYMBOL, UNKNOWN_SYMBOL};
use crate::{Fault, Result};

pub fn resolve(instance: &mut Instance, budget: &Budget) -> Result<()> {
    let types = Types::of(instance);
    let mut lines = instance.constraints.iter_mut().zip(&instance.lines);
    lines.try_for_each(|(constraint, &line)| types.resolve(constraint, budget).map_err(|fault| fault.at(line)))
}

pub fn refuse_in_objective(instance: &Instance, objective: &Objective) -> Result<()> {
    let (types, mut found) = (Types::of(instance), false);
    objective.visit_exprs(&mut |expr| found |= types.mentions_symbols(expr));
    if found { Err(Fault::unsupported("symbols in an objective")) } else { Ok(()) }
}

/// Whether each variable is symbolic.
struct Types(Vec<bool>);

impl Types {
    fn of(instance: &Instance) -> Self {
        Self(
            instance
                .declarations
                .iter()
                .flat_map(|declaration| declaration.vars().map(|_| declaration.symbolic))
                .collect(),
        )
    }

    fn is_symbolic(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Int(value) => *value >= FIRST_SYMBOL,
            Expr::Var(var) => self.0[var.index()],
            _ => false,
        }
    }

    fn mentions_symbols(&self, expr: &Expr) -> bool {
        let in_set = matches!(expr, Expr::In(membership) if membership.1.max() >= Some(FIRST_SYMBOL));
        in_set || self.is_symbolic(expr) || expr.operands().iter().any(|operand| self.mentions_symbols(operand))
    }

    fn resolve(&self, constraint: &mut Constraint, budget: &Budget) -> Result<()> {
        match constraint {
            Constraint::Intension(predicate) => self.resolve_number(predicate, budget),
            Constraint::AllDifferent { list, except } | Constraint::AllEqual { list, except } => {
                let symbolic = self.resolve_alike(list, budget)?;
                except.iter_mut().try_for_each(|value| resolve_value(value, symbolic))
            }
            Constraint::Instantiation { list, values } => list
                .iter_mut()
                .zip(values)
                .try_for_each(|(entry, value)| resolve_value(value, self.resolve_term(entry, budget)?)),
            Constraint::Extension { list, tuples, .. } => {
                let columns: Vec<_> =
                    list.iter_mut().map(|entry| self.resolve_term(entry, budget)).collect::<Result<_>>()?;
                budget.spend(tuples.cells.len())?;
                if columns.contains(&true) || tuples.cells.iter().any(|&cell| cell >= FIRST_SYMBOL) {
                    budget.spend_on::<i64>(tuples.cells.len())?;
                    *tuples = resolved_tuples(tuples, &columns)?;
                }
                Ok(())
            }
            other => {
                let (mut found, mut visited) = (false, 0);
                other.visit_exprs(&mut |expr| (found, visited) = (found || self.mentions_symbols(expr), visited + 1));
                if found {
                    Err(Fault::unsupported(format!("symbols in <{}>", other.name())))
                } else {
                    budget.spend(visited)
                }
            }
        }
    }

    /// Resolves the words in `expr`, and tells whether its own value is a symbol.
    fn resolve_term(&self, expr: &mut Expr, budget: &Budget) -> Result<bool> {
        let symbolic = self.is_symbolic(expr);
        match expr {
            Expr::Int(value) => resolve_value(value, symbolic)?,
            Expr::Var(_) => {}
            Expr::Op(Operator::Eq | Operator::Ne, operands) => self.resolve_alike(operands, budget).map(drop)?,
            Expr::Op(_, operands) => {
                operands.iter_mut().try_for_each(|operand| self.resolve_number(operand, budget))?
            }
            Expr::In(membership) => {
                let holds_symbols = self.resolve_term(&mut membership.0, budget)?;
                budget.spend(2 * size_of_val(membership.1.ranges()))?;
                membership.1 = resolved_set(&membership.1, holds_symbols)?;
            }
        }
        Ok(symbolic)
    }

    fn resolve_number(&self, expr: &mut Expr, budget: &Budget) -> Result<()> {
        if self.resolve_term(expr, budget)? {
            Err(Fault::malformed("a symbol can only be tested with eq, ne, in and notin"))
        } else {
            Ok(())
        }
    }

    /// Resolves terms that must all be symbols or all be numbers, and tells whether they are symbols.
    fn resolve_alike(&self, terms: &mut [Expr], budget: &Budget) -> Result<bool> {
        let symbolic = terms.first().is_some_and(|first| self.is_symbolic(first));
        terms
            .iter_mut()
            .try_for_each(|term| if self.resolve_term(term, budget)? == symbolic { Ok(()) } else { Err(mixed()) })?;
        Ok(symbolic)
    }
}

fn resolve_value(value: &mut i64, symbolic: bool) -> Result<()> {
    if symbolic != (*value >= FIRST_SYMBOL) {
        return Err(mixed());
    }
    *value -= if symbolic { FIRST_SYMBOL } else { 0 };
    Ok(())
}

fn resolved_set(set: &IntSet, symbolic: bool) -> Result<IntSet> {
    let mut ranges: Vec<_> =
        set.ranges().iter().copied().filter(|range| !symbolic || range.0 != UNKNOWN_SYMBOL).collect();
    ranges
        .iter_mut()
        .try_for_each(|(low, high)| resolve_value(low, symbolic).and_then(|()| resolve_value(high, symbolic)))?;
    Ok(IntSet::from_ranges(ranges))
}

/// A tuple with a word that no domain holds matches nothing, and is dropped.
fn resolved_tuples(tuples: &Tuples, columns: &[bool]) -> Result<Arc<Tuples>> {
    let mut cells = Vec::with_capacity(tuples.cells.len());
    for row in tuples.rows() {
        let start = cells.len();
        cells.extend_from_slice(row);
        let mut valued = cells[start..].iter_mut().zip(columns).filter(|(cell, _)| **cell != Tuples::STAR);
        valued.try_for_each(|(cell, &symbolic)| resolve_value(cell, symbolic))?;
        if row.contains(&UNKNOWN_SYMBOL) {
            cells.truncate(start);
        }
    }
    Ok(Arc::new(Tuples { arity: tuples.arity, cells }))
}

fn mixed() -> Fault {
    Fault::malformed("a symbol is compared with a number")
}
