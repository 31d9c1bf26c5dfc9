//! What a node of the graph computes from its inputs.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sacre_model::{Constraint, IntSet, Operator, Tuples};

/// A place in the graph. The instance's variables come first, under their own numbers.
pub type Id = usize;

#[derive(Clone, Debug)]
pub enum Function {
    /// A variable that moves set.
    Free,
    /// Without inputs, a constant. It wraps around, so that it can also be the hash of a tuple.
    Sum {
        constant: i64,
        coefficients: Vec<i64>,
    },
    /// 1 if the input has this value.
    Indicator(i64),
    /// How many inputs repeat an earlier one, on values other than these.
    Repeats {
        except: Vec<i64>,
    },
    Operation(Operator),
    /// How far the input is from the set.
    Distance(IntSet),
    Clamp(i64, i64),
    /// The entry that the input points to, or the nearest.
    Lookup(Arc<[i64]>),
    /// As `Lookup`, where the entries are the inputs after the first.
    Select,
    Keyed {
        entries: Arc<FxHashMap<i64, i64>>,
        otherwise: i64,
    },
    /// The fewest inputs that differ from one tuple.
    Mismatches(Arc<Tuples>),
    /// -1, 0 or 1: how the first half of the inputs compares with the second, lexicographically.
    Order,
    /// How often a deterministic automaton is stuck on the inputs, or ends badly.
    Stumbles(Arc<Steps>),
    /// How many inputs, read as successors, are neither loops nor on the path of the first one that is no loop.
    Strays {
        start: i64,
    },
    /// The area by which tasks exceed a limit. The inputs are their starts, lengths and heights, and then the limit.
    Overload,
    /// 1 if the constraint is violated. It reads the variables directly.
    Violated(Box<Constraint>),
}

#[derive(Debug)]
pub struct Steps {
    pub start: usize,
    pub is_final: Vec<bool>,
    /// For each state: labels, with the state that each leads to.
    pub exits: Vec<Vec<(i64, usize)>>,
}

impl Function {
    /// `values` is indexed by node. A free variable is not computed.
    #[inline(always)]
    pub fn apply(&self, inputs: &[Id], values: &[i64]) -> i64 {
        let at = |place: usize| values[inputs[place]];
        let all = || inputs.iter().map(|&input| values[input]);
        match self {
            Self::Free => unreachable!("a free variable has no inputs"),
            Self::Sum { constant, coefficients } => {
                all().zip(coefficients).fold(*constant, |sum, (value, &by)| sum.wrapping_add(value.wrapping_mul(by)))
            }
            Self::Indicator(value) => (at(0) == *value).into(),
            Self::Repeats { except } => repeats(all().filter(|value| !except.contains(value))),
            Self::Operation(operator) => operate(*operator, inputs, values),
            Self::Distance(set) => distance(at(0), set),
            Self::Clamp(low, high) => at(0).clamp(*low, *high),
            Self::Lookup(entries) => entries[at(0).clamp(0, entries.len() as i64 - 1) as usize],
            Self::Select => at(selected(inputs, values)),
            Self::Keyed { entries, otherwise } => *entries.get(&at(0)).unwrap_or(otherwise),
            Self::Mismatches(tuples) => mismatches(tuples, inputs, values),
            Self::Order => all().take(inputs.len() / 2).cmp(all().skip(inputs.len() / 2)) as i64,
            Self::Stumbles(steps) => steps.stumbles(all()),
            Self::Strays { start } => strays(inputs.len(), |place| (at(place) - start) as usize),
            Self::Overload => crate::resources::overload(inputs, values),
            Self::Violated(constraint) => (!constraint.holds(values)).into(),
        }
    }

    /// Ticks for one call of [`Function::apply`].
    pub fn work(&self, inputs: usize) -> usize {
        match self {
            Self::Select => 2,
            Self::Keyed { .. } => 6,
            Self::Mismatches(tuples) => tuples.cells.len() / 2,
            Self::Stumbles(_) | Self::Strays { .. } => 3 * inputs,
            Self::Overload => 8 * inputs,
            Self::Violated(_) => 50 + 20 * inputs,
            _ => inputs,
        }
    }
}

/// The place among the inputs of the entry that a [`Function::Select`] takes.
#[inline(always)]
pub fn selected(inputs: &[Id], values: &[i64]) -> usize {
    1 + values[inputs[0]].clamp(0, inputs.len() as i64 - 2) as usize
}

/// The operators that [`crate::terms`] leaves. The graph's ranges rule out an overflow.
#[inline(always)]
fn operate(operator: Operator, inputs: &[Id], values: &[i64]) -> i64 {
    let (first, last) = (values[inputs[0]], values[inputs[inputs.len() - 1]]);
    let mut all = inputs.iter().map(|&input| values[input]);
    match operator {
        Operator::Mul => first * last,
        Operator::Dist => (first - last).abs(),
        Operator::Div => first.checked_div(last).unwrap_or(0),
        Operator::Mod => first.checked_rem(last).unwrap_or(0),
        Operator::Min => all.fold(first, i64::min),
        Operator::Max => all.fold(first, i64::max),
        Operator::Le => (first <= last).into(),
        Operator::Lt => (first < last).into(),
        Operator::Eq => (first == last).into(),
        Operator::Ne => (first != last).into(),
        Operator::And => all.all(|value| value != 0).into(),
        Operator::Or => all.any(|value| value != 0).into(),
        Operator::Imp => (first == 0 || last != 0).into(),
        Operator::Xor => all.filter(|&value| value != 0).count() as i64 % 2,
        Operator::If => values[inputs[if first == 0 { 2 } else { 1 }]],
        _ => unreachable!("{operator:?} is rewritten"),
    }
}

fn repeats(values: impl Iterator<Item = i64>) -> i64 {
    let mut seen = FxHashSet::default();
    values.filter(|&value| !seen.insert(value)).count() as i64
}

fn distance(value: i64, set: &IntSet) -> i64 {
    let ranges = set.ranges();
    let next = ranges.partition_point(|range| range.1 < value);
    let above = ranges.get(next).map(|range| range.0.saturating_sub(value).max(0));
    let below = ranges[..next].last().map(|range| value.saturating_sub(range.1));
    above.into_iter().chain(below).min().unwrap_or(1).min(i32::MAX.into())
}

fn mismatches(tuples: &Tuples, inputs: &[Id], values: &[i64]) -> i64 {
    let mut fewest = inputs.len();
    for row in tuples.rows() {
        let wrong = row.iter().zip(inputs).filter(|&(&cell, &input)| cell != Tuples::STAR && cell != values[input]);
        fewest = wrong.take(fewest).count();
        if fewest == 0 {
            break;
        }
    }
    fewest as i64
}

impl Steps {
    /// Where it is stuck, it goes on by the first exit.
    fn stumbles(&self, labels: impl Iterator<Item = i64>) -> i64 {
        let (mut state, mut count) = (self.start, 0);
        for label in labels {
            let exits = &self.exits[state];
            let exit = exits.iter().find(|exit| exit.0 == label).or_else(|| {
                count += 1;
                exits.first()
            });
            state = exit.map_or(state, |exit| exit.1);
        }
        count + i64::from(!self.is_final[state])
    }
}

/// Meaningful if the successors are all different.
fn strays(count: usize, successor: impl Fn(usize) -> usize) -> i64 {
    let mut movers = (0..count).filter(|&node| successor(node) != node);
    let Some(first) = movers.next() else { return 1 };
    let (mut left, mut node) = (movers.count(), successor(first));
    while left > 0 && node != first && node < count {
        (left, node) = (left - 1, successor(node));
    }
    left as i64
}
