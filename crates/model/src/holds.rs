//! The definition of each constraint.

use std::collections::{BTreeMap, HashMap};

use crate::*;

impl Comparison {
    pub fn test<T: Ord>(self, left: T, right: T) -> bool {
        match self {
            Self::Lt => left < right,
            Self::Le => left <= right,
            Self::Ge => left >= right,
            Self::Gt => left > right,
            Self::Eq => left == right,
            Self::Ne => left != right,
        }
    }
}

impl Constraint {
    /// Whether `assignment`, indexed by variable, satisfies the constraint.
    /// It does not if any expression in the constraint is [`Undefined`].
    pub fn holds(&self, assignment: &[i64]) -> bool {
        let shared = if let Self::ElementMatrix { rows, .. } = self { rows.as_slice() } else { &[] };
        all_defined(shared, assignment) && self.holds_given_defined_matrix(assignment)
    }

    pub(crate) fn holds_given_defined_matrix(&self, assignment: &[i64]) -> bool {
        let mut defined = true;
        // A definition may stop before it has seen every expression, unless there is only one.
        if !matches!(self, Self::Intension(_)) {
            self.visit_unshared_exprs(&mut |expr| defined &= expr.value(assignment).is_ok());
        }
        defined && Judge { assignment }.satisfies(self) == Some(true)
    }
}

pub(crate) fn all_defined(rows: &[List], assignment: &[i64]) -> bool {
    rows.iter().flatten().all(|expr| expr.value(assignment).is_ok())
}

impl Objective {
    /// The value under `assignment`, unless it is [`Undefined`].
    pub fn value(&self, assignment: &[i64]) -> Option<i128> {
        let judge = Judge { assignment };
        match &self.measure {
            Measure::Expr(expr) => judge.value(expr),
            Measure::NValues(list) => Some(distinct(judge.values(list)?) as i128),
        }
    }
}

/// Evaluates under one assignment. `None` stands for an undefined value, or a position that does not exist.
struct Judge<'a> {
    assignment: &'a [i64],
}

impl Judge<'_> {
    fn value(&self, expr: &Expr) -> Option<i128> {
        expr.value(self.assignment).ok()
    }

    fn values(&self, list: &[Expr]) -> Option<Vec<i128>> {
        list.iter().map(|expr| self.value(expr)).collect()
    }

    fn values_except(&self, list: &[Expr], except: &[i64]) -> Option<Vec<i128>> {
        Some(without(self.values(list)?, except))
    }

    fn rows(&self, rows: &[List]) -> Option<Vec<Vec<i128>>> {
        rows.iter().map(|row| self.values(row)).collect()
    }

    fn passes(&self, value: i128, condition: &Condition) -> bool {
        let is_in = |set: &IntSet| i64::try_from(value).is_ok_and(|value| set.contains(value));
        match condition {
            Condition::Compare(comparison, operand) => {
                self.value(operand).is_some_and(|operand| comparison.test(value, operand))
            }
            Condition::In(set) => is_in(set),
            Condition::NotIn(set) => !is_in(set),
        }
    }

    fn satisfies(&self, constraint: &Constraint) -> Option<bool> {
        use Constraint::*;
        Some(match constraint {
            Intension(predicate) => self.value(predicate)? == 1,
            Extension { list, tuples, supports } => {
                let values = self.values(list)?;
                let fits = |(&cell, &value): (&i64, &i128)| cell == Tuples::STAR || i128::from(cell) == value;
                tuples.rows().any(|row| row.iter().zip(&values).all(fits)) == *supports
            }
            Regular { list, automaton } => accepts(automaton, &self.values(list)?),
            AllDifferent { list, except } => all_different(self.values_except(list, except)?),
            AllDifferentMatrix { rows, except } => {
                let rows = self.rows(rows)?;
                columns(&rows).into_iter().chain(rows).all(|line| all_different(without(line, except)))
            }
            AllDifferentLists { lists, except } => {
                let mut lists = self.rows(lists)?;
                lists.retain(|list| !except.iter().any(|tuple| widened(tuple).eq(list.iter().copied())));
                all_different(lists)
            }
            AllEqual { list, except } => distinct(self.values_except(list, except)?) <= 1,
            Ordered { list, lengths, comparison } => {
                let (values, lengths) = (self.values(list)?, self.values(lengths)?);
                let in_order = |(pair, &length): (&[i128], &i128)| {
                    pair[0].checked_add(length).is_some_and(|end| comparison.test(end, pair[1]))
                };
                values.windows(2).zip(&lengths).all(in_order)
            }
            Lex { lists, comparison, matrix } => {
                let rows = self.rows(lists)?;
                let in_order = |lines: &[Vec<i128>]| lines.is_sorted_by(|left, right| comparison.test(left, right));
                in_order(&rows) && (!matrix || in_order(&columns(&rows)))
            }
            Precedence { list, values, covered } => {
                let first: HashMap<_, _> = self.values(list)?.into_iter().zip(0..list.len()).rev().collect();
                let firsts: Vec<_> = widened(values).map(|value| first.get(&value)).collect();
                firsts.is_sorted_by(|before, after| after.is_none() || (before.is_some() && before < after))
                    && !(*covered && firsts.contains(&None))
            }
            Sum { list, coefficients: None, condition } => {
                self.passes(dot(&self.values(list)?, std::iter::repeat(1))?, condition)
            }
            Sum { list, coefficients: Some(coefficients), condition } => {
                self.passes(dot(&self.values(list)?, self.values(coefficients)?)?, condition)
            }
            Count { list, values, condition } => {
                let mut counts = tally(self.values(list)?);
                self.passes(self.values(values)?.iter().filter_map(|value| counts.remove(value)).sum(), condition)
            }
            NValues { list, except, condition } => {
                self.passes(distinct(self.values_except(list, except)?) as i128, condition)
            }
            Cardinality { list, values, occurs, closed } => {
                let (counts, values) = (tally(self.values(list)?), self.values(values)?);
                let count = |value| counts.get(value).copied().unwrap_or(0);
                values.iter().zip(occurs).all(|(value, condition)| self.passes(count(value), condition))
                    && (!closed
                        || tally(values.clone()).keys().filter_map(|value| counts.get(value)).count() == counts.len())
            }
            Extremum { extreme, list, condition } => self.passes(extremum(*extreme, &self.values(list)?)?, condition),
            ExtremumArg { extreme, list, rank, condition } => {
                let values = self.values(list)?;
                let best = extremum(*extreme, &values)?;
                ranked(*rank, &values, |value| value == best).into_iter().any(|at| self.passes(at as i128, condition))
            }
            Element { list, index, rank, condition } => {
                let fitting = ranked(*rank, &self.values(&list.list)?, |value| self.passes(value, condition));
                fitting.contains(&position(self.value(index)?, list.start)?)
            }
            ElementMatrix { rows, starts, indexes, condition } => {
                let row = rows.get(position(self.value(&indexes[0])?, starts[0])?)?;
                self.passes(self.value(row.get(position(self.value(&indexes[1])?, starts[1])?)?)?, condition)
            }
            Member { list, condition, reified_by } => {
                let found = self.values(list)?.into_iter().any(|value| self.passes(value, condition));
                reified_by.as_ref().map_or(Some(1), |truth| self.value(truth))? == i128::from(found)
            }
            Channel { first, second } => {
                let back = self.values(&second.list)?;
                let returns_to = |value| position(*back.get(position(value, second.start)?)?, first.start);
                self.values(&first.list)?.into_iter().enumerate().all(|(at, value)| returns_to(value) == Some(at))
            }
            ChannelValue { list, value } => {
                ranked(Rank::Any, &self.values(&list.list)?, |entry| entry == 1)
                    == [position(self.value(value)?, list.start)?]
            }
            NoOverlap { origins, lengths, zero_ignored } => {
                are_apart(&self.rows(origins)?, &self.rows(lengths)?, *zero_ignored)?
            }
            Cumulative { origins, lengths, ends, heights, limit, strict } => {
                let tasks = spans(&self.values(origins)?, &self.values(lengths)?)?;
                let ends_agree = match ends {
                    Some(ends) => tasks.iter().map(|task| task.1).eq(self.values(ends)?),
                    None => true,
                };
                let comparison = if *strict { Comparison::Lt } else { Comparison::Le };
                ends_agree && comparison.test(peak(&tasks, &self.values(heights)?)?, self.value(limit)?)
            }
            BinPacking { list, sizes, bins } => {
                let mut loads = BTreeMap::new();
                self.values(list)?
                    .into_iter()
                    .zip(widened(sizes))
                    .for_each(|(bin, size)| *loads.entry(bin).or_insert(0) += size);
                match bins {
                    Bins::Used(condition) => loads.values().all(|&load| self.passes(load, condition)),
                    Bins::Each { conditions, start } => (i128::from(*start)..)
                        .zip(conditions)
                        .all(|(bin, condition)| self.passes(loads.get(&bin).copied().unwrap_or(0), condition)),
                }
            }
            Knapsack { list, weights, weight, profits, profit } => {
                let values = self.values(list)?;
                self.passes(dot(&values, widened(weights))?, weight)
                    && self.passes(dot(&values, widened(profits))?, profit)
            }
            Circuit { list, size } => {
                let successors: Option<Vec<_>> =
                    self.values(&list.list)?.into_iter().map(|next| position(next, list.start)).collect();
                let length = only_cycle_length(&successors?)?;
                size.as_ref().is_none_or(|size| self.value(size) == Some(length as i128))
            }
            Instantiation { list, values } => widened(values).eq(self.values(list)?),
        })
    }
}

fn widened(values: &[i64]) -> impl Iterator<Item = i128> {
    values.iter().map(|&value| value.into())
}

fn without(mut values: Vec<i128>, except: &[i64]) -> Vec<i128> {
    values.retain(|&value| widened(except).all(|excepted| excepted != value));
    values
}

fn distinct<T: Ord>(mut values: Vec<T>) -> usize {
    values.sort_unstable();
    values.dedup();
    values.len()
}

fn all_different<T: Ord>(values: Vec<T>) -> bool {
    values.len() == distinct(values)
}

fn tally(values: Vec<i128>) -> BTreeMap<i128, i128> {
    let mut counts = BTreeMap::new();
    values.into_iter().for_each(|value| *counts.entry(value).or_default() += 1);
    counts
}

fn columns(rows: &[Vec<i128>]) -> Vec<Vec<i128>> {
    (0..rows.first().map_or(0, Vec::len)).map(|column| rows.iter().map(|row| row[column]).collect()).collect()
}

fn dot(values: &[i128], coefficients: impl IntoIterator<Item = i128>) -> Option<i128> {
    values
        .iter()
        .zip(coefficients)
        .try_fold(0, |sum: i128, (value, coefficient)| sum.checked_add(value.checked_mul(coefficient)?))
}

fn extremum(extreme: Extreme, values: &[i128]) -> Option<i128> {
    match extreme {
        Extreme::Minimum => values.iter().copied().min(),
        Extreme::Maximum => values.iter().copied().max(),
    }
}

fn position(number: i128, start: i64) -> Option<usize> {
    number.checked_sub(start.into())?.try_into().ok()
}

/// The positions of fitting values that `rank` admits.
fn ranked(rank: Rank, values: &[i128], fits: impl Fn(i128) -> bool) -> Vec<usize> {
    let fitting = (0..values.len()).filter(|&at| fits(values[at]));
    match rank {
        Rank::Any => fitting.collect(),
        Rank::First => fitting.take(1).collect(),
        Rank::Last => fitting.rev().take(1).collect(),
    }
}

fn accepts(automaton: &Automaton, word: &[i128]) -> bool {
    let mut transitions: Vec<_> =
        automaton.transitions.iter().map(|&(from, label, to)| ((from, i128::from(label)), to)).collect();
    transitions.sort_unstable();
    let mut states = vec![automaton.start];
    for &letter in word {
        let successors = |&state: &usize| {
            let first = transitions.partition_point(|transition| transition.0 < (state, letter));
            transitions[first..]
                .iter()
                .take_while(move |transition| transition.0 == (state, letter))
                .map(|transition| transition.1)
        };
        states = states.iter().flat_map(successors).collect();
        states.sort_unstable();
        states.dedup();
    }
    automaton.finals.iter().any(|state| states.binary_search(state).is_ok())
}

/// Pairs of origin and end.
fn spans(origins: &[i128], lengths: &[i128]) -> Option<Vec<(i128, i128)>> {
    origins.iter().zip(lengths).map(|(&origin, &length)| Some((origin, origin.checked_add(length)?))).collect()
}

/// Sweeps the first dimension, so that only boxes which meet there are compared.
fn are_apart(origins: &[Vec<i128>], lengths: &[Vec<i128>], zero_ignored: bool) -> Option<bool> {
    let counted = origins.iter().zip(lengths).filter(|(_, lengths)| !(zero_ignored && lengths.contains(&0)));
    let mut boxes: Vec<_> = counted.map(|(origins, lengths)| spans(origins, lengths)).collect::<Option<_>>()?;
    boxes.sort_unstable();
    Some(boxes.iter().enumerate().all(|(at, left)| {
        let mut near = boxes[at + 1..].iter().take_while(|right| right[0].0 < left[0].1);
        near.all(|right| left.iter().zip(right).any(|(one, other)| one.1 <= other.0 || other.1 <= one.0))
    }))
}

/// The highest load at any time, idle ones included.
fn peak(tasks: &[(i128, i128)], heights: &[i128]) -> Option<i128> {
    let mut changes = BTreeMap::<i128, i128>::new();
    for (&(origin, end), &height) in tasks.iter().zip(heights).filter(|(task, _)| task.0 < task.1) {
        for (time, change) in [(origin, height), (end, height.checked_neg()?)] {
            let total = changes.entry(time).or_default();
            *total = total.checked_add(change)?;
        }
    }
    let (mut load, mut highest) = (0_i128, 0);
    for change in changes.into_values() {
        load = load.checked_add(change)?;
        highest = highest.max(load);
    }
    Some(highest)
}

/// The number of nodes that are not their own successor, if they form exactly one cycle.
fn only_cycle_length(successors: &[usize]) -> Option<usize> {
    let mut visited = (0..successors.len()).filter(|&node| successors[node] != node);
    let first = visited.next()?;
    let length = 1 + visited.count();
    let tour = std::iter::successors(Some(successors[first]), |&node| successors.get(node).copied());
    (tour.take(length).position(|node| node == first)? + 1 == length).then_some(length)
}
