//! From an instance to its graph.

use sacre_model::{Comparison, Constraint, Expr, Goal, Instance, IntSet, Measure};

use crate::builder::Builder;
use crate::graph::Graph;
use crate::sorting::Sorting;

impl Graph {
    /// `None` if the instance is too large, or has values too wide.
    pub fn new(instance: &Instance, domains: Vec<IntSet>) -> Option<Self> {
        let mut builder = Builder::new(domains);
        instance.constraints.iter().try_for_each(|constraint| builder.add(constraint))?;
        Self::finished(builder, instance)
    }

    /// Leaves out the constraints that have a [`Sorting`]. Root domains reflect those, so it takes the declared ones.
    pub fn without_orders(instance: &Instance) -> Option<Self> {
        let mut domains = instance.domains.clone();
        for constraint in &instance.constraints {
            if let Constraint::Instantiation { list, values } = constraint {
                for (entry, &value) in list.iter().zip(values) {
                    if let Expr::Var(var) = entry
                        && domains[var.index()].contains(value)
                    {
                        domains[var.index()] = (value..=value).into();
                    }
                }
            }
        }
        let mut builder = Builder::new(domains);
        for constraint in &instance.constraints {
            match constraint {
                _ if Sorting::all_for(constraint).is_empty() => builder.add(constraint)?,
                Constraint::Ordered { list, comparison: Comparison::Lt | Comparison::Gt, .. } => {
                    builder.add(&Constraint::AllDifferent { list: list.clone(), except: Vec::new() })?;
                }
                _ => {}
            }
        }
        Self::finished(builder, instance)
    }

    fn finished(mut builder: Builder, instance: &Instance) -> Option<Self> {
        for declaration in &instance.declarations {
            builder.group(declaration.cells.iter().flatten().map(|var| var.index()).collect());
        }
        let mut cost = None;
        if let Some(objective) = &instance.objective {
            let terms = &mut builder.terms;
            let value = match &objective.measure {
                Measure::Expr(expr) => terms.of(expr)?,
                Measure::NValues(list) => terms.all_of(list).and_then(|list| terms.distinct_values(list))?,
            };
            cost = Some(terms.sum([(if objective.goal == Goal::Minimize { 1 } else { -1 }, value)], 0)?);
        }
        builder.finish(cost)
    }
}
