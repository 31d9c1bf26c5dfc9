//! Bounds for the variables that have none, or too wide ones, from the calls that always hold.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use sacre_compile::Bounds;
use sacre_formats::INTEGER_BOUND;
use sacre_model::{Comparison, Goal, Operator};

use super::variables::{UNBOUNDED, Variables};
use crate::call::{Claim, Test, Truth};
use crate::global::{Global, Occurrences};
use crate::model::Model;
use crate::term::Term;

/// A call is looked at this often at most, as bounds may chase each other for ever.
const MOST_VISITS: u8 = 8;
const ANY: i128 = i128::MAX;

/// What is known of the variables in any solution that is better than `objective`.
pub fn where_better(model: &Model, mut variables: Variables, objective: i64) -> Variables {
    if let Some((goal, Term::Var(var))) = model.objective {
        let better = match goal {
            Goal::Minimize => -UNBOUNDED..=objective.saturating_sub(1),
            Goal::Maximize => objective.saturating_add(1)..=UNBOUNDED,
        };
        variables.restrict(var, &better.into());
        infer(model, &mut variables);
    }
    variables
}

pub fn infer(model: &Model, variables: &mut Variables) {
    let (mut readers, mut queue) = (FxHashMap::<usize, Vec<usize>>::default(), VecDeque::new());
    for (place, call) in model.calls.iter().enumerate().filter(|(_, call)| call.truth == Truth::Always) {
        call.visit_vars(&mut |var| {
            if variables.is_wide(var) {
                readers.entry(variables.root(var)).or_default().push(place);
                queue.extend((queue.back() != Some(&place)).then_some(place));
            }
        });
    }
    let (mut visits, mut is_queued) = (vec![0; model.calls.len()], vec![true; model.calls.len()]);
    while let Some(place) = queue.pop_front() {
        (visits[place], is_queued[place]) = (visits[place] + 1, false);
        for (term, bounds) in consequences(&model.calls[place].claim, variables) {
            let Some((root, calls)) = variables.root_of(term).and_then(|root| readers.get_key_value(&root)) else {
                continue;
            };
            if narrow(variables, *root, bounds) {
                let is_due =
                    |&call: &usize| visits[call] < MOST_VISITS && !std::mem::replace(&mut is_queued[call], true);
                queue.extend(calls.iter().copied().filter(is_due));
            }
        }
    }
}

/// Returns whether a bound has moved.
fn narrow(variables: &mut Variables, var: usize, Bounds(low, high): Bounds) -> bool {
    let most = i128::from(INTEGER_BOUND);
    let as_ceiling = |end: i128| if end > most { UNBOUNDED } else { end.max(-most) as i64 };
    let before = variables.ends(var);
    variables.restrict(var, &(-as_ceiling(low.saturating_neg())..=as_ceiling(high)).into());
    variables.ends(var) != before
}

fn consequences(claim: &Claim, variables: &Variables) -> Vec<(Term, Bounds)> {
    let of = |term: &Term| variables.bounds(*term);
    let up_to = |count: usize| Bounds(0, count as i128);
    match claim {
        Claim::Test(Test::Compare(comparison, left, right)) => {
            of_comparison(&[(1, *left), (-1, *right)], *comparison, variables)
        }
        Claim::Test(Test::Linear(linear)) => {
            of_comparison(&linear.difference().collect::<Vec<_>>(), linear.comparison, variables)
        }
        Claim::Test(Test::Member(term, set)) => vec![(*term, hull(set.min().into_iter().chain(set.max()).map(point)))],
        Claim::Test(_) => Vec::new(),
        Claim::Function { operator, operands, result } => {
            let Bounds(low, high) = of(result);
            let each = match operator {
                Operator::Max => Bounds(-ANY, high),
                Operator::Min => Bounds(low, ANY),
                Operator::Abs => Bounds(-high, high),
                _ => Bounds(-ANY, ANY),
            };
            let value = Bounds::of(*operator, &operands.iter().map(of).collect::<Vec<_>>());
            operands.iter().map(|&operand| (operand, each)).chain([(*result, value)]).collect()
        }
        Claim::Element { index, list, result, .. } => {
            vec![(*index, Bounds(1, list.len() as i128)), (*result, hull(list.iter().map(of)))]
        }
        Claim::Global(global) => match &**global {
            Global::Among { list, count, .. }
            | Global::NValues { list, count }
            | Global::Count { list, comparison: Comparison::Eq, limit: count, .. } => vec![(*count, up_to(list.len()))],
            Global::Cardinality { list, occurrences: Occurrences::Exactly(counts), .. } => {
                counts.iter().map(|&count| (count, up_to(list.len()))).collect()
            }
            Global::Member { list, value } => vec![(*value, hull(list.iter().map(of)))],
            Global::Table { list, cells, .. } => {
                let column = |place| hull(cells.iter().copied().skip(place).step_by(list.len()).map(point));
                list.iter().enumerate().map(|(place, &term)| (term, column(place))).collect()
            }
            Global::Position { list, position, .. } => {
                vec![(*position, Bounds(list.first.into(), i128::from(list.first) + list.list.len() as i128))]
            }
            Global::Loads { weights, comparison: Comparison::Eq, loads, .. } => {
                let total = |part: fn(i64, i64) -> i64| weights.iter().map(|&weight| i128::from(part(weight, 0))).sum();
                let load = Bounds(total(i64::min), total(i64::max));
                loads.list.iter().map(|&term| (term, load)).collect()
            }
            Global::Knapsack { list, weights, profits, weight, profit } => {
                let totals = [(weights, weight), (profits, profit)].into_iter().flat_map(|(factors, total)| {
                    let terms = factors.iter().copied().zip(list.iter().copied()).chain([(-1, *total)]);
                    of_comparison(&terms.collect::<Vec<_>>(), Comparison::Eq, variables)
                });
                list.iter().map(|&term| (term, Bounds(0, ANY))).chain(totals).collect()
            }
            _ => Vec::new(),
        },
    }
}

fn point(value: i64) -> Bounds {
    Bounds(value.into(), value.into())
}

fn hull(all: impl Iterator<Item = Bounds>) -> Bounds {
    all.fold(Bounds(ANY, -ANY), |hull, bounds| Bounds(hull.0.min(bounds.0), hull.1.max(bounds.1)))
}

/// What follows if the sum of the terms compares so with 0.
fn of_comparison(terms: &[(i64, Term)], comparison: Comparison, variables: &Variables) -> Vec<(Term, Bounds)> {
    let at_most = |sign, limit| of_ceiling(terms, sign, limit, variables).unwrap_or_default();
    match comparison {
        Comparison::Le => at_most(1, 0),
        Comparison::Lt => at_most(1, -1),
        Comparison::Eq => [at_most(1, 0), at_most(-1, 0)].concat(),
        _ => Vec::new(),
    }
}

/// What follows if `sign` times the sum is at most `limit`.
fn of_ceiling(terms: &[(i64, Term)], sign: i64, limit: i128, variables: &Variables) -> Option<Vec<(Term, Bounds)>> {
    let terms = terms.iter().filter(|term| term.0 != 0).map(|&(factor, term)| (i128::from(sign * factor), term));
    let least = |(factor, term): (i128, Term)| {
        let Bounds(low, high) = variables.bounds(term);
        Some(if factor > 0 { low } else { high }).filter(|end| end.abs() != ANY).map(|end| factor * end)
    };
    let slack = terms.clone().filter_map(least).try_fold(limit, i128::checked_sub)?;
    let bottomless = terms.clone().filter(|&term| least(term).is_none()).count();
    let bounded = terms.filter(|&term| bottomless == usize::from(least(term).is_none())).map(|(factor, term)| {
        let most = slack.checked_add(least((factor, term)).unwrap_or(0))?.div_euclid(factor.abs());
        Some((term, if factor > 0 { Bounds(-ANY, most) } else { Bounds(most.checked_neg()?, ANY) }))
    });
    bounded.collect()
}
