//! The invariants that the rest of the solver relies on.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::*;

/// The most cells, holes included, that an instance may declare.
pub const MAX_VARIABLES: usize = 1 << 24;

/// The most operations on a path from the root of an expression to a leaf.
/// Expressions are walked by recursion: at this depth, an optimised build reads and checks in 16 MiB of stack.
pub const MAX_DEPTH: usize = 10_000;

impl Operator {
    /// How many operands it takes.
    pub fn arity(self) -> RangeInclusive<usize> {
        use Operator::*;
        match self {
            Neg | Abs | Sqr | Not => 1..=1,
            Sub | Dist | Div | Mod | Pow | Lt | Le | Ge | Gt | Imp => 2..=2,
            If => 3..=3,
            Add | Mul | Min | Max | Eq | Ne | And | Or | Xor | Iff => 2..=usize::MAX,
        }
    }
}

fn require(condition: bool, complaint: &str) -> Result<(), String> {
    if condition { Ok(()) } else { Err(complaint.to_owned()) }
}

fn require_length(what: &str, found: usize, expected: usize) -> Result<(), String> {
    if found == expected { Ok(()) } else { Err(format!("expected {expected} {what}, found {found}")) }
}

fn require_rectangle(rows: &[List]) -> Result<(), String> {
    require(rows.first().is_some_and(|row| !row.is_empty()), "a list is empty")?;
    rows.iter().try_for_each(|row| require_length("entries in each list or tuple", row.len(), rows[0].len()))
}

fn require_order(comparison: Comparison) -> Result<(), String> {
    require(!matches!(comparison, Comparison::Eq | Comparison::Ne), "the operator must be lt, le, ge or gt")
}

impl Constraint {
    /// Checks that the lengths of its parts agree. It does not look inside expressions or automata.
    pub fn validate_shape(&self) -> Result<(), String> {
        match self {
            Self::Extension { list, tuples, .. } => {
                require(tuples.arity > 0 && tuples.cells.len() % tuples.arity == 0, "the tuples are incomplete")?;
                require_length("entries in the list", list.len(), tuples.arity)
            }
            Self::AllDifferentMatrix { rows, .. } => require_rectangle(rows),
            Self::ElementMatrix { rows, .. } => require_rectangle(rows),
            Self::AllDifferentLists { lists, except } => {
                require_rectangle(lists)?;
                except.iter().try_for_each(|tuple| require_length("values in each tuple", tuple.len(), lists[0].len()))
            }
            Self::Ordered { list, lengths, comparison } => {
                require(!list.is_empty(), "the list is empty")?;
                require_length("lengths", lengths.len(), list.len() - 1).and(require_order(*comparison))
            }
            Self::Lex { lists, comparison, .. } => require_rectangle(lists).and(require_order(*comparison)),
            Self::Sum { list, coefficients: Some(coefficients), .. } => {
                require_length("coefficients", coefficients.len(), list.len())
            }
            Self::Cardinality { values, occurs, .. } => require_length("occurrence counts", occurs.len(), values.len()),
            Self::Extremum { list, .. }
            | Self::ExtremumArg { list, .. }
            | Self::Element { list: NumberedList { list, .. }, .. }
            | Self::ChannelValue { list: NumberedList { list, .. }, .. }
            | Self::Circuit { list: NumberedList { list, .. }, .. } => require(!list.is_empty(), "the list is empty"),
            Self::Channel { first, second } => {
                require(first.list.len() <= second.list.len(), "the first list is longer than the second")
            }
            Self::NoOverlap { origins, lengths, .. } => {
                require_length("lengths", lengths.len(), origins.len())?;
                require_rectangle(origins).and(require_rectangle(lengths))?;
                require_length("lengths for each box", lengths[0].len(), origins[0].len())
            }
            Self::Cumulative { origins, lengths, ends, heights, .. } => {
                require_length("lengths", lengths.len(), origins.len())?;
                require_length("heights", heights.len(), origins.len())?;
                ends.iter().try_for_each(|ends| require_length("ends", ends.len(), origins.len()))
            }
            Self::BinPacking { list, sizes, .. } => require_length("sizes", sizes.len(), list.len()),
            Self::Knapsack { list, weights, profits, .. } => require_length("weights", weights.len(), list.len())
                .and(require_length("profits", profits.len(), list.len())),
            Self::Instantiation { list, values } => require_length("values", values.len(), list.len()),
            Self::Intension(_)
            | Self::Regular { .. }
            | Self::AllDifferent { .. }
            | Self::AllEqual { .. }
            | Self::Precedence { .. }
            | Self::Sum { .. }
            | Self::Count { .. }
            | Self::NValues { .. }
            | Self::Member { .. } => Ok(()),
        }
    }
}

impl Instance {
    /// Checks an instance that was built in memory. Those read from a file are always valid.
    pub fn validate(&self) -> Result<(), String> {
        self.validate_variables()?;
        require_length("line numbers", self.lines.len(), self.constraints.len())?;
        let mut seen_shared = HashSet::new();
        for (index, constraint) in self.constraints.iter().enumerate() {
            self.validate_constraint(constraint, &mut seen_shared)
                .map_err(|cause| format!("constraint {index}, {}: {cause}", constraint.name()))?;
        }
        let result = match self.objective.as_ref().map(|objective| &objective.measure) {
            Some(Measure::Expr(expr)) => self.validate_expr(expr, 0),
            Some(Measure::NValues(list)) => list.iter().try_for_each(|expr| self.validate_expr(expr, 0)),
            None => Ok(()),
        };
        result.map_err(|cause| format!("the objective: {cause}"))
    }

    fn validate_variables(&self) -> Result<(), String> {
        require(self.domains.len() <= MAX_VARIABLES, "there are too many variables")?;
        let declared = self.declarations.iter().flat_map(Declaration::vars).map(|(_, var)| var.index());
        require(declared.eq(0..self.domains.len()), "the declarations must name each variable once, in order")?;
        let mut names = HashSet::new();
        for declaration in &self.declarations {
            let cells = declaration.sizes.iter().try_fold(1, |cells: usize, &size| cells.checked_mul(size));
            let values = if declaration.symbolic {
                0..=self.symbols.len() as i64 - 1
            } else {
                i32::MIN.into()..=i32::MAX.into()
            };
            let fits =
                |domain: &IntSet| domain.min().into_iter().chain(domain.max()).all(|bound| values.contains(&bound));
            require(names.insert(&declaration.name), "the name is declared twice")
                .and(require(cells == Some(declaration.cells.len()), "the cells do not match the sizes"))
                .and(require(
                    declaration.vars().all(|(_, var)| !self.domains[var.index()].is_empty()),
                    "a domain is empty",
                ))
                .and(require(
                    declaration.vars().all(|(_, var)| fits(&self.domains[var.index()])),
                    "a value exceeds 32 bits or is no symbol",
                ))
                .map_err(|cause| format!("{}: {cause}", declaration.name))?;
        }
        Ok(())
    }

    fn validate_constraint(&self, constraint: &Constraint, seen_shared: &mut HashSet<*const ()>) -> Result<(), String> {
        constraint.validate_shape()?;
        match constraint {
            Constraint::ElementMatrix { rows, .. } if seen_shared.insert(Arc::as_ptr(rows).cast()) => {
                rows.iter().flatten().try_for_each(|expr| self.validate_expr(expr, 0))?;
            }
            Constraint::Regular { automaton, .. } if seen_shared.insert(Arc::as_ptr(automaton).cast()) => {
                let ends = automaton.transitions.iter().flat_map(|(from, _, to)| [from, to]);
                let mut states = ends.chain(&automaton.finals).chain([&automaton.start]);
                require(states.all(|&state| state < automaton.states), "a state is out of range")?;
            }
            _ => {}
        }
        let mut result = Ok(());
        constraint.visit_unshared_exprs(&mut |expr| {
            if result.is_ok() {
                result = self.validate_expr(expr, 0);
            }
        });
        result
    }

    fn validate_expr(&self, expr: &Expr, depth: usize) -> Result<(), String> {
        match expr {
            _ if depth > MAX_DEPTH => Err(format!("an expression is more than {MAX_DEPTH} operations deep")),
            Expr::Var(var) if var.index() >= self.domains.len() => Err(format!("variable {} is not declared", var.0)),
            Expr::Op(operator, operands) if !operator.arity().contains(&operands.len()) => {
                Err(format!("{operator:?} cannot take {} operands", operands.len()))
            }
            _ => expr.operands().iter().try_for_each(|operand| self.validate_expr(operand, depth + 1)),
        }
    }
}
