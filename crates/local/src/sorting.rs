//! Constraints that only put interchangeable things in order. They turn a small move into a long one, so the walk
//! ignores them, and sorts what it finds.

use sacre_model::{Comparison, Constraint, Expr};

use crate::function::Id;

/// Sorting for one constraint may undo that for another, but soon settles.
const MOST_PASSES: usize = 16;

#[derive(Clone)]
pub enum Sorting {
    Rows {
        rows: Vec<Vec<Id>>,
        descending: bool,
    },
    /// The values are renamed, so that they first occur in this order.
    Values {
        vars: Vec<Id>,
        values: Vec<i64>,
    },
}

fn plain(list: &[Expr]) -> Option<Vec<Id>> {
    list.iter().map(|entry| if let Expr::Var(var) = entry { Some(var.index()) } else { None }).collect()
}

impl Sorting {
    /// Empty unless the constraint is one of order, on plain variables.
    pub fn all_for(constraint: &Constraint) -> Vec<Self> {
        let by = |comparison: Comparison, rows| Self::Rows {
            rows,
            descending: matches!(comparison, Comparison::Ge | Comparison::Gt),
        };
        match constraint {
            Constraint::Ordered { list, lengths, comparison }
                if lengths.iter().all(|length| *length == Expr::Int(0)) =>
            {
                Vec::from_iter(plain(list).map(|vars| by(*comparison, vars.into_iter().map(|var| vec![var]).collect())))
            }
            Constraint::Lex { lists, comparison, matrix } => {
                let Some(rows) = lists.iter().map(|list| plain(list)).collect::<Option<Vec<_>>>() else {
                    return Vec::new();
                };
                let columns = matrix.then(|| crate::constraints::transposed(&rows));
                [rows].into_iter().chain(columns).map(|rows| by(*comparison, rows)).collect()
            }
            Constraint::Precedence { list, values, .. } => {
                Vec::from_iter(plain(list).map(|vars| Self::Values { vars, values: values.clone() }))
            }
            _ => Vec::new(),
        }
    }

    fn apply(&self, assignment: &mut [i64]) {
        match self {
            Self::Rows { rows, descending } => {
                let mut sorted: Vec<Vec<i64>> =
                    rows.iter().map(|row| row.iter().map(|&var| assignment[var]).collect()).collect();
                sorted.sort_by(|one, other| if *descending { other.cmp(one) } else { one.cmp(other) });
                rows.iter()
                    .flatten()
                    .zip(sorted.into_iter().flatten())
                    .for_each(|(&var, value)| assignment[var] = value);
            }
            Self::Values { vars, values } => {
                let mut met = Vec::new();
                let mut renamed = |value: i64| {
                    met.extend((values.contains(&value) && !met.contains(&value)).then_some(value));
                    met.iter().position(|&known| known == value).map_or(value, |place| values[place])
                };
                let names: Vec<i64> = vars.iter().map(|&var| renamed(assignment[var])).collect();
                vars.iter().zip(names).for_each(|(&var, name)| assignment[var] = name);
            }
        }
    }
}

pub fn sorted(assignment: &[i64], sortings: &[Sorting]) -> Vec<i64> {
    let mut assignment = assignment.to_vec();
    for _ in 0..MOST_PASSES {
        let before = assignment.clone();
        sortings.iter().for_each(|sorting| sorting.apply(&mut assignment));
        if assignment == before {
            break;
        }
    }
    assignment
}
