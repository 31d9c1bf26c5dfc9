//! Each constraint as rules on nodes. A form that has no measure of its own is merely violated or not.

use sacre_model::{Bins, Comparison, Condition, Constraint, Expr, Extreme, IntSet, NumberedList, Operator, Rank};

use crate::builder::Builder;
use crate::function::{Function, Id};

/// With more tasks or boxes in one constraint, a move costs too much and gains too little.
const MOST_TASKS: usize = 128;

impl Builder {
    /// `None` if local search should not run.
    pub fn add(&mut self, constraint: &Constraint) -> Option<()> {
        let tasks = match constraint {
            Constraint::NoOverlap { origins, .. } => origins.len(),
            Constraint::Cumulative { origins, .. } => origins.len(),
            _ => 0,
        };
        (tasks <= MOST_TASKS).then_some(())?;
        if self.measure(constraint).is_none() {
            let mut scope = Vec::new();
            constraint.visit_exprs(&mut |expr| expr.visit_vars(&mut |var| scope.push(var.index())));
            let violated = self.terms.push(Function::Violated(constraint.clone().into()), scope, (0, 1));
            self.terms.require(violated, 0, 0);
        }
        self.has_room(0)
    }

    /// What it adds before it gives up follows from the constraint.
    fn measure(&mut self, constraint: &Constraint) -> Option<()> {
        match constraint {
            Constraint::Intension(predicate) => self.predicate(predicate),
            Constraint::Extension { list, tuples, supports } => self.table(list, tuples, *supports),
            Constraint::Regular { list, automaton } => self.regular(list, automaton),
            Constraint::AllDifferent { list, except } => {
                self.terms.all_of(list).and_then(|list| self.all_different(list, except))
            }
            Constraint::AllDifferentMatrix { rows, except } => {
                let rows = self.matrix(rows)?;
                [transposed(&rows), rows].concat().into_iter().try_for_each(|line| self.all_different(line, except))
            }
            Constraint::Ordered { list, lengths, comparison } => {
                let (list, lengths) = (self.terms.all_of(list)?, self.terms.all_of(lengths)?);
                list.windows(2).zip(lengths).try_for_each(|(pair, length)| {
                    let end = self.terms.sum([(1, pair[0]), (1, length)], 0)?;
                    self.compare(end, *comparison, pair[1])
                })
            }
            Constraint::Lex { lists, comparison, matrix } => {
                let rows = self.matrix(lists)?;
                let columns = if *matrix { transposed(&rows) } else { Vec::new() };
                rows.windows(2).chain(columns.windows(2)).try_for_each(|pair| {
                    let order = self.terms.push(Function::Order, pair.concat(), (-1, 1));
                    self.terms.constant(0).and_then(|zero| self.compare(order, *comparison, zero))
                })
            }
            Constraint::Sum { list, coefficients, condition } => {
                let mut list = self.terms.all_of(list)?;
                self.group(list.clone());
                for (entry, coefficient) in list.iter_mut().zip(coefficients.iter().flatten()) {
                    *entry = self.terms.of(coefficient).and_then(|factor| self.terms.product(*entry, factor))?;
                }
                self.terms.applied(Operator::Add, list).and_then(|sum| self.test(sum, condition))
            }
            Constraint::Count { list, values, condition } => {
                let (list, values) = (self.terms.all_of(list)?, self.terms.all_of(values)?);
                self.group(list.clone());
                self.count(&list, &values).and_then(|count| self.test(count, condition))
            }
            Constraint::NValues { list, except, condition } if except.is_empty() => {
                let list = self.terms.all_of(list)?;
                self.terms.distinct_values(list).and_then(|count| self.test(count, condition))
            }
            Constraint::Cardinality { list, values, occurs, closed } => self.cardinality(list, values, occurs, *closed),
            Constraint::Extremum { extreme, list, condition } => {
                let operator = if *extreme == Extreme::Minimum { Operator::Min } else { Operator::Max };
                let list = self.terms.all_of(list)?;
                self.terms.operation(operator, list).and_then(|extremum| self.test(extremum, condition))
            }
            Constraint::Element { list, index, rank: Rank::Any, condition } => {
                let index = self.position(index, list.start, list.list.len())?;
                let entries = self.entries(list.list.iter())?;
                let entry = self.select(&entries, index);
                self.test(entry, condition)
            }
            Constraint::ElementMatrix { rows, starts, indexes, condition } => {
                let width = rows.first()?.len();
                let row = self.position(&indexes[0], starts[0], rows.len())?;
                let column = self.position(&indexes[1], starts[1], width)?;
                let (index, entries) = (self.terms.sum([(width as i64, row), (1, column)], 0)?, self.cells(rows)?);
                let entry = self.select(&entries, index);
                self.test(entry, condition)
            }
            Constraint::Channel { first, second } if first.list.len() == second.list.len() && first != second => {
                self.inverse(first, second)
            }
            Constraint::ChannelValue { list, value } => {
                let position = self.position(value, list.start, list.list.len())?;
                (0..).zip(self.terms.all_of(&list.list)?).try_for_each(|(place, entry)| {
                    let is_one = self.terms.indicator(entry, 1)?;
                    self.terms.indicator(position, place).and_then(|here| self.compare(here, Comparison::Eq, is_one))
                })
            }
            Constraint::BinPacking { list, sizes, bins } => self.bin_packing(list, sizes, bins),
            Constraint::Knapsack { list, weights, weight, profits, profit } => {
                let list = self.terms.all_of(list)?;
                [(weights, weight), (profits, profit)].into_iter().try_for_each(|(factors, condition)| {
                    let total = self.terms.sum(factors.iter().copied().zip(list.iter().copied()), 0)?;
                    self.test(total, condition)
                })
            }
            Constraint::NoOverlap { origins, lengths, zero_ignored } => {
                self.no_overlap(origins, lengths, *zero_ignored)
            }
            Constraint::Cumulative { origins, lengths, ends, heights, limit, strict } => {
                self.cumulative([origins, lengths, heights], ends.as_deref(), limit, *strict)
            }
            Constraint::Circuit { list, size } => self.circuit(list, size.as_ref()),
            Constraint::Instantiation { list, values } => list.iter().zip(values).try_for_each(|(entry, &value)| {
                self.terms.of(entry).map(|entry| self.terms.require(entry, value, value))
            }),
            _ => None,
        }
    }

    pub fn matrix(&mut self, rows: &[Vec<Expr>]) -> Option<Vec<Vec<Id>>> {
        rows.iter().map(|row| self.terms.all_of(row)).collect()
    }

    fn predicate(&mut self, predicate: &Expr) -> Option<()> {
        use Comparison::*;
        if let Expr::Op(operator, operands) = predicate {
            if *operator == Operator::And && operands.iter().all(is_test) {
                return operands.iter().try_for_each(|operand| self.predicate(operand));
            }
            let comparison = [Lt, Le, Ge, Gt, Eq].into_iter().find(|&known| Operator::from(known) == *operator);
            if let (Some(comparison), [left, right]) = (comparison, &operands[..]) {
                let (left, right) = (self.terms.of(left)?, self.terms.of(right)?);
                return self.compare(left, comparison, right);
            }
        }
        self.terms.of(predicate).map(|value| self.terms.require(value, 1, 1))
    }

    fn test(&mut self, value: Id, condition: &Condition) -> Option<()> {
        match condition {
            Condition::Compare(comparison, operand) => {
                return self.terms.of(operand).and_then(|operand| self.compare(value, *comparison, operand));
            }
            Condition::In(set) => self.terms.require_in(value, set),
            Condition::NotIn(set) => {
                let (low, high) = self.terms.range(value);
                self.terms.require_in(value, &set.complement_within(low, high));
            }
        }
        Some(())
    }

    pub fn compare(&mut self, left: Id, comparison: Comparison, right: Id) -> Option<()> {
        match (comparison, self.terms.fixed_value(right)) {
            (Comparison::Ne, _) => self.terms.equal(left, right).map(|same| self.terms.require(same, 0, 0))?,
            (Comparison::Eq, _) => self.equations.push((left, right)),
            (Comparison::Le, Some(limit)) => self.terms.require(left, i64::MIN, limit),
            (Comparison::Lt, Some(limit)) => self.terms.require(left, i64::MIN, limit - 1),
            (Comparison::Ge, Some(limit)) => self.terms.require(left, limit, i64::MAX),
            (Comparison::Gt, Some(limit)) => self.terms.require(left, limit + 1, i64::MAX),
            (Comparison::Le, None) => self.inequalities.push((left, right)),
            (Comparison::Ge, None) => self.inequalities.push((right, left)),
            (Comparison::Lt, None) => self.inequalities.push((self.terms.sum([(1, left)], 1)?, right)),
            (Comparison::Gt, None) => self.inequalities.push((self.terms.sum([(1, right)], 1)?, left)),
        }
        Some(())
    }

    fn all_different(&mut self, list: Vec<Id>, except: &[i64]) -> Option<()> {
        self.keeping(list.clone(), |this| {
            this.terms.repeats(list, except).map(|repeats| this.terms.require(repeats, 0, 0))
        })
    }

    fn count(&mut self, list: &[Id], values: &[Id]) -> Option<Id> {
        self.has_room(list.len() * values.len())?;
        let hit = |&entry: &Id| match values {
            [only] => self.terms.equal(entry, *only),
            _ => {
                let tests = values.iter().map(|&value| self.terms.equal(entry, value)).collect::<Option<_>>()?;
                self.terms.operation(Operator::Or, tests)
            }
        };
        let hits = list.iter().map(hit).collect::<Option<_>>()?;
        self.terms.applied(Operator::Add, hits)
    }

    fn cardinality(&mut self, list: &[Expr], values: &[Expr], occurs: &[Condition], closed: bool) -> Option<()> {
        let (list, values) = (self.terms.all_of(list)?, self.terms.all_of(values)?);
        if closed {
            let set: IntSet = values.iter().map(|&value| self.terms.fixed_value(value)).collect::<Option<_>>()?;
            list.iter().for_each(|&entry| self.terms.require_in(entry, &set));
        }
        self.keeping(list.clone(), |this| {
            values.iter().zip(occurs).try_for_each(|(&value, condition)| {
                let count = this.count(&list, &[value])?;
                if let Condition::Compare(Comparison::Eq, Expr::Int(times)) = *condition {
                    this.terms.require(count, times, times);
                    return Some(());
                }
                this.test(count, condition)
            })
        })
    }

    /// The index counted from 0, which must point into the list.
    fn position(&mut self, index: &Expr, start: i64, length: usize) -> Option<Id> {
        let position = self.terms.of(index).and_then(|index| self.terms.sum([(1, index)], -start))?;
        (length > 0).then(|| self.terms.require(position, 0, length as i64 - 1))?;
        Some(position)
    }

    /// The sum of the weights of the entries that have `value`.
    fn weight_at(&mut self, list: &[Id], weights: impl Iterator<Item = i64>, value: i64) -> Option<Id> {
        self.has_room(list.len())?;
        let hits: Vec<Id> = list.iter().map(|&entry| self.terms.indicator(entry, value)).collect::<Option<_>>()?;
        self.terms.sum(weights.zip(hits), 0)
    }

    fn inverse(&mut self, first: &NumberedList, second: &NumberedList) -> Option<()> {
        let list = self.terms.all_of(&first.list)?;
        list.iter().for_each(|&entry| self.terms.require(entry, second.start, second.start + list.len() as i64 - 1));
        self.all_different(list.clone(), &[])?;
        (second.start..).zip(self.terms.all_of(&second.list)?).try_for_each(|(value, entry)| {
            self.weight_at(&list, first.start.., value).and_then(|place| self.compare(place, Comparison::Eq, entry))
        })
    }

    fn bin_packing(&mut self, list: &[Expr], sizes: &[i64], bins: &Bins) -> Option<()> {
        let list = self.terms.all_of(list)?;
        self.group(list.clone());
        let (low, high) = self.terms.hull(&list);
        let mut test_load = |(bin, condition): (i64, &Condition)| {
            self.weight_at(&list, sizes.iter().copied(), bin).and_then(|load| self.test(load, condition))
        };
        match bins {
            Bins::Each { conditions, start } => (*start..).zip(conditions).try_for_each(test_load),
            // Only a test that an empty bin passes can be put on every bin.
            Bins::Used(condition @ Condition::Compare(Comparison::Le | Comparison::Lt, Expr::Int(1..))) => {
                (low..=high).try_for_each(|bin| test_load((bin, condition)))
            }
            Bins::Used(_) => None,
        }
    }

    fn circuit(&mut self, NumberedList { list, start }: &NumberedList, size: Option<&Expr>) -> Option<()> {
        let (list, count) = (self.terms.all_of(list)?, list.len() as i64);
        self.keeping(list.clone(), |this| {
            list.iter().for_each(|&entry| this.terms.require(entry, *start, start + count - 1));
            let repeats = this.terms.repeats(list.clone(), &[])?;
            let strays = this.terms.push(Function::Strays { start: *start }, list.clone(), (0, count.max(1)));
            // A repeat outweighs every stray, or mending it could be refused.
            this.terms.sum([(count, repeats), (1, strays)], 0).map(|faults| this.terms.require(faults, 0, 0))
        })?;
        let Some(size) = size else { return Some(()) };
        let loops = (*start..).zip(list).map(|(node, next)| Some((-1, self.terms.indicator(next, node)?)));
        let loops: Vec<_> = loops.collect::<Option<_>>()?;
        let (visited, size) = (self.terms.sum(loops, count)?, self.terms.of(size)?);
        self.compare(visited, Comparison::Eq, size)
    }
}

fn is_test(expr: &Expr) -> bool {
    matches!(expr, Expr::Op(operator, _) if operator.is_test()) || matches!(expr, Expr::In(_))
}

pub fn transposed(rows: &[Vec<Id>]) -> Vec<Vec<Id>> {
    (0..rows.first().map_or(0, Vec::len)).map(|column| rows.iter().map(|row| row[column]).collect()).collect()
}
