//! Whether an assignment is a solution, and if not, why.

use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

use crate::holds::all_defined;
use crate::{Constraint, Instance, VarId};

/// How many variables of a violated constraint are shown.
const SHOWN_VARIABLES: usize = 8;

/// Why an assignment is no solution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Violation {
    Length {
        expected: usize,
        found: usize,
    },
    Domain {
        variable: String,
        value: i64,
    },
    /// `index` is a position in [`Instance::constraints`], and `values` shows its first variables.
    Constraint {
        index: usize,
        name: &'static str,
        line: u32,
        values: String,
    },
    UndefinedObjective,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Length { expected, found } => write!(f, "{found} values are given for {expected} variables"),
            Self::Domain { variable, value } => write!(f, "{value} is not in the domain of {variable}"),
            Self::Constraint { index, name, line: 0, values } => {
                write!(f, "constraint {index}, {name}, is violated{values}")
            }
            Self::Constraint { name, line, values, .. } => {
                write!(f, "the {name} constraint on line {line} is violated{values}")
            }
            Self::UndefinedObjective => write!(f, "the objective divides by zero or exceeds 128 bits"),
        }
    }
}

impl std::error::Error for Violation {}

impl Instance {
    /// Checks `assignment`, indexed by variable, against the domains, the constraints and the objective.
    pub fn check(&self, assignment: &[i64]) -> Result<(), Violation> {
        if assignment.len() != self.domains.len() {
            return Err(Violation::Length { expected: self.domains.len(), found: assignment.len() });
        }
        if let Some(at) = self.domains.iter().zip(assignment).position(|(domain, &value)| !domain.contains(value)) {
            return Err(Violation::Domain { variable: self.name_of(VarId(at as u32)), value: assignment[at] });
        }
        let mut seen_matrices = HashSet::new();
        let mut holds = |constraint: &Constraint| {
            let defined = match constraint {
                Constraint::ElementMatrix { rows, .. } if seen_matrices.insert(Arc::as_ptr(rows)) => {
                    all_defined(rows, assignment)
                }
                _ => true,
            };
            defined && constraint.holds_given_defined_matrix(assignment)
        };
        if let Some(index) = self.constraints.iter().position(|constraint| !holds(constraint)) {
            let constraint = &self.constraints[index];
            let line = self.lines.get(index).copied().unwrap_or(0);
            let values = self.shown_values(constraint, assignment);
            return Err(Violation::Constraint { index, name: constraint.name(), line, values });
        }
        match &self.objective {
            Some(objective) if objective.value(assignment).is_none() => Err(Violation::UndefinedObjective),
            _ => Ok(()),
        }
    }

    fn shown_values(&self, constraint: &Constraint, assignment: &[i64]) -> String {
        let mut vars = Vec::new();
        constraint.visit_exprs(&mut |expr| {
            expr.visit_vars(&mut |var| {
                if vars.len() <= SHOWN_VARIABLES && !vars.contains(&var) {
                    vars.push(var);
                }
            });
        });
        let show = |(at, &var): (usize, &VarId)| {
            let declaration = self.declarations.iter().find(|declaration| declaration.cells.contains(&Some(var)));
            let value = assignment[var.index()];
            let value =
                declaration.map_or_else(|| value.to_string(), |declaration| self.value_text(declaration, value));
            match at {
                0 => format!(" by {} = {value}", self.name_of(var)),
                SHOWN_VARIABLES => ", ...".to_owned(),
                _ => format!(", {} = {value}", self.name_of(var)),
            }
        };
        vars.iter().enumerate().map(show).collect()
    }
}
