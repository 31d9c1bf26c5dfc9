//! A random constraint of each kind.

use std::sync::Arc;

use super::terms::{ORDERS, Source};
use crate::*;

/// One name for each variant of [`Constraint`].
pub const KINDS: &[&str] = &[
    "intension",
    "extension",
    "regular",
    "allDifferent",
    "allDifferentMatrix",
    "allDifferentLists",
    "allEqual",
    "ordered",
    "lex",
    "precedence",
    "sum",
    "count",
    "nValues",
    "cardinality",
    "extremum",
    "extremumArg",
    "element",
    "elementMatrix",
    "member",
    "channel",
    "channelValue",
    "noOverlap",
    "cumulative",
    "binPacking",
    "knapsack",
    "circuit",
    "instantiation",
];

const EXTREMES: [Extreme; 2] = [Extreme::Minimum, Extreme::Maximum];
const RANKS: [Rank; 4] = [Rank::Any, Rank::Any, Rank::First, Rank::Last];

impl Source {
    pub(super) fn constraint(&mut self, kind: &str) -> Constraint {
        use Constraint::*;
        let n = if self.chance(0.08) { 1 } else { self.size(2..=5) };
        let (height, width) = (self.size(2..=3), self.size(1..=3));
        let list = self.list(n);
        match kind {
            "intension" => Intension(self.test(height)),
            "extension" => {
                let arity = n.min(4);
                Extension { list: self.list(arity), tuples: self.tuples(arity), supports: self.chance(0.6) }
            }
            "regular" => Regular { list, automaton: self.automaton() },
            "allDifferent" => AllDifferent { list, except: self.except() },
            "allDifferentMatrix" => AllDifferentMatrix { rows: self.rows(height, width), except: self.except() },
            "allDifferentLists" => {
                let excepted = self.pick(&[0, 0, 1, 2]);
                let except = self.times(excepted, |source| source.times(width, |source| source.int(0..=1)));
                AllDifferentLists { lists: self.rows(height, width), except }
            }
            "allEqual" => AllEqual { list, except: self.except() },
            "ordered" => {
                let lengths = if self.chance(0.5) { vec![0.into(); n - 1] } else { self.coefficients(n - 1) };
                Ordered { list, lengths, comparison: self.pick(&ORDERS) }
            }
            "lex" => Lex { lists: self.rows(height, width), comparison: self.pick(&ORDERS), matrix: self.chance(0.3) },
            "precedence" => Precedence { list, values: self.distinct_values(1..=4), covered: self.chance(0.3) },
            "sum" => {
                Sum { list, coefficients: self.chance(0.7).then(|| self.coefficients(n)), condition: self.condition() }
            }
            "count" => Count { list, values: self.coefficients(width), condition: self.condition() },
            "nValues" => NValues { list, except: self.except(), condition: self.condition() },
            "cardinality" => {
                let constants = self.distinct_values(1..=4).into_iter().map(Expr::Int).collect();
                let values = if self.chance(0.7) { constants } else { self.coefficients(width) };
                Cardinality { list, occurs: self.times(values.len(), Self::occurs), values, closed: self.chance(0.3) }
            }
            "extremum" => Extremum { extreme: self.pick(&EXTREMES), list, condition: self.condition() },
            "extremumArg" => ExtremumArg {
                extreme: self.pick(&EXTREMES),
                list,
                rank: self.pick(&RANKS),
                condition: self.condition(),
            },
            "element" => {
                let list = if self.chance(0.3) { self.coefficients(n) } else { list };
                Element {
                    list: self.numbered(list),
                    index: self.term(),
                    rank: self.pick(&RANKS),
                    condition: self.condition(),
                }
            }
            "elementMatrix" => {
                let rows = if self.chance(0.5) {
                    self.rows(height, width)
                } else {
                    self.times(height, |source| source.coefficients(width))
                };
                let (starts, indexes) = ([self.start(), self.start()], [self.var(), self.term()]);
                ElementMatrix { rows: Arc::new(rows), starts, indexes, condition: self.condition() }
            }
            "member" if self.chance(0.5) => Member { list, condition: self.condition(), reified_by: None },
            "member" => Member {
                list,
                condition: Condition::Compare(Comparison::Eq, self.term()),
                reified_by: Some(self.boolean()),
            },
            "channel" => self.channel(width),
            "channelValue" => {
                let list = self.times(width, Self::boolean);
                ChannelValue { list: self.numbered(list), value: self.term() }
            }
            "noOverlap" => {
                let (boxes, dimensions) = if self.chance(0.5) { (n, 1) } else { (height, width) };
                let lengths = self.times(boxes, |source| source.amounts(dimensions));
                NoOverlap { origins: self.rows(boxes, dimensions), lengths, zero_ignored: self.chance(0.6) }
            }
            "cumulative" => Cumulative {
                origins: list,
                lengths: self.amounts(n),
                ends: (n <= 2 && self.chance(0.5)).then(|| self.list(n)),
                heights: self.amounts(n),
                limit: if self.chance(0.6) { self.int(1..=4).into() } else { self.term() },
                strict: self.chance(0.2),
            },
            "binPacking" => BinPacking { list, sizes: self.times(n, |source| source.int(0..=3)), bins: self.bins() },
            "knapsack" => Knapsack {
                list,
                weights: self.times(n, Self::value),
                weight: self.condition(),
                profits: self.times(n, Self::value),
                profit: self.condition(),
            },
            "circuit" => Circuit { list: self.numbered(list), size: self.chance(0.3).then(|| self.term()) },
            "instantiation" => Instantiation { list: self.list(width), values: self.times(width, Self::value) },
            _ => panic!("{kind} is not one of {KINDS:?}"),
        }
    }

    fn except(&mut self) -> Vec<i64> {
        if self.chance(0.6) { Vec::new() } else { self.distinct_values(1..=2) }
    }

    fn start(&mut self) -> i64 {
        self.pick(&[0, 0, 0, 0, 1, -1])
    }

    fn numbered(&mut self, list: List) -> NumberedList {
        NumberedList { list, start: self.start() }
    }

    fn tuples(&mut self, arity: usize) -> Arc<Tuples> {
        let stars = self.pick(&[0.0, 0.0, 0.3]);
        let count = self.size(0..=3 << arity);
        let cells =
            self.times(count * arity, |source| if source.chance(stars) { Tuples::STAR } else { source.value() });
        Arc::new(Tuples { arity, cells })
    }

    fn automaton(&mut self) -> Arc<Automaton> {
        let states = self.size(1..=4);
        let state = |source: &mut Self| source.size(0..=states - 1);
        let mut transitions =
            self.several(states..=5 * states, |source| (state(source), source.value(), state(source)));
        if self.chance(0.6) {
            transitions.sort_unstable();
            transitions.dedup_by_key(|&mut (from, label, _)| (from, label));
        }
        Arc::new(Automaton { states, start: state(self), finals: self.several(1..=2, state), transitions })
    }

    fn occurs(&mut self) -> Condition {
        let low = self.int(0..=2);
        match self.size(0..=2) {
            0 => Condition::Compare(Comparison::Eq, low.into()),
            1 => Condition::Compare(Comparison::Eq, self.var()),
            _ => Condition::In((low..=low + self.int(0..=2)).into()),
        }
    }

    fn channel(&mut self, length: usize) -> Constraint {
        let extra = self.pick(&[0, 0, 1]);
        let mut list = self.list(2 * length + extra);
        let rest = list.split_off(length);
        let second = self.numbered(rest);
        let first = if self.chance(0.3) { second.clone() } else { self.numbered(list) };
        Constraint::Channel { first, second }
    }

    fn bins(&mut self) -> Bins {
        let conditions = match self.size(0..=3) {
            0 => return Bins::Used(self.condition()),
            1 => self.several(1..=4, Self::condition),
            2 => self.several(1..=4, |source| Condition::Compare(Comparison::Le, source.term())),
            _ => self.several(1..=3, |source| Condition::Compare(Comparison::Eq, source.var())),
        };
        Bins::Each { conditions, start: self.start() }
    }
}
