//! The value of every node under one assignment, updated after a move and restored if the move is refused.

use rustc_hash::FxHashMap;
use sacre_model::Operator;

use crate::function::{Function, Id};
use crate::graph::Graph;

/// Ticks for queueing, updating and restoring one node.
const NODE_WORK: usize = 5;
/// The count that an excepted value starts from, so that it never repeats.
const NEVER_REPEATED: i64 = i64::MIN / 2;
const NO_INDICATOR: u32 = u32::MAX;

/// What a change of a node does.
#[derive(Clone, Copy)]
enum Edge {
    Recompute(u32),
    /// The node is an input of a maximum, times `sign`, which changes only if the node reaches or leaves it.
    Contend {
        extremum: u32,
        sign: i64,
    },
    Add {
        sum: u32,
        coefficient: i64,
    },
    /// The node's value plus `shift` is a place in `indicators`.
    Indicate {
        shift: i64,
    },
    /// The node's value plus `shift` is the place in `values` of its count.
    Count {
        repeats: u32,
        shift: i64,
    },
    Judge {
        rule: u32,
    },
}

#[derive(Clone, Copy)]
struct Slot {
    /// Greater than that of every input.
    depth: u32,
    /// Ticks for computing it; 0 if its edges keep it up to date.
    work: u32,
    is_queued: bool,
}

pub struct Evaluation {
    pub graph: Graph,
    /// By node; then the counts of the `Repeats` nodes.
    pub values: Vec<i64>,
    /// Each rule whose violation has changed since the last commit, and by how much. A rule may come twice.
    pub changes: Vec<(usize, i64)>,
    pub work: u64,
    edges: Vec<Edge>,
    first_edges: Vec<usize>,
    indicators: Vec<u32>,
    /// For each `Repeats` node, the shift from a value to its count.
    count_shifts: FxHashMap<Id, i64>,
    slots: Vec<Slot>,
    /// By depth: the nodes to update, with their old values.
    queues: Vec<Vec<(u32, i64)>>,
    queued: usize,
    overwritten: Vec<(u32, i64)>,
}

impl Evaluation {
    /// Starts with every free variable at its least value.
    pub fn new(graph: Graph) -> Self {
        let mut values: Vec<i64> = graph.nodes.iter().map(|node| node.low).collect();
        let mut slots = vec![Slot { depth: 0, work: 0, is_queued: false }; values.len()];
        let mut edges = vec![Vec::new(); values.len()];
        let (mut indicators, mut shifts, mut count_shifts) = (Vec::new(), FxHashMap::default(), FxHashMap::default());
        for &id in graph.order.iter().filter(|&&id| !matches!(graph.nodes[id].function, Function::Free)) {
            let (function, inputs) = (&graph.nodes[id].function, &graph.nodes[id].inputs);
            values[id] = function.apply(inputs, &values);
            slots[id].depth = inputs.iter().map(|&input| slots[input].depth + 1).max().unwrap_or(0);
            match function {
                Function::Sum { coefficients, .. } => {
                    for (&input, &coefficient) in inputs.iter().zip(coefficients) {
                        edges[input].push(Edge::Add { sum: id as u32, coefficient });
                    }
                }
                Function::Indicator(value) => {
                    let input = &graph.nodes[inputs[0]];
                    let shift = *shifts.entry(inputs[0]).or_insert_with(|| {
                        let shift = indicators.len() as i64 - input.low;
                        indicators.resize((input.high + 1 + shift) as usize, NO_INDICATOR);
                        edges[inputs[0]].push(Edge::Indicate { shift });
                        shift
                    });
                    indicators[(value + shift) as usize] = id as u32;
                }
                Function::Repeats { except } => {
                    let shift = add_counts(&graph, inputs, except, &mut values);
                    count_shifts.insert(id, shift);
                    inputs.iter().for_each(|&input| edges[input].push(Edge::Count { repeats: id as u32, shift }));
                }
                _ => {
                    slots[id].work = 1 + function.work(inputs.len()).min(1 << 30) as u32;
                    let edge = match function {
                        Function::Operation(Operator::Max) => Edge::Contend { extremum: id as u32, sign: 1 },
                        Function::Operation(Operator::Min) => Edge::Contend { extremum: id as u32, sign: -1 },
                        _ => Edge::Recompute(id as u32),
                    };
                    inputs.iter().for_each(|&input| edges[input].push(edge));
                }
            }
        }
        (0..).zip(&graph.rules).for_each(|(number, rule)| edges[rule.node].push(Edge::Judge { rule: number }));
        let ends = edges.iter().scan(0, |end, edges| {
            *end += edges.len();
            Some(*end)
        });
        Self {
            first_edges: [0].into_iter().chain(ends).collect(),
            edges: edges.concat(),
            queues: vec![Vec::new(); slots.iter().map(|slot| slot.depth as usize + 1).max().unwrap_or(0)],
            graph,
            values,
            changes: Vec::new(),
            work: 0,
            indicators,
            count_shifts,
            slots,
            queued: 0,
            overwritten: Vec::new(),
        }
    }

    pub fn assignment(&self) -> &[i64] {
        &self.values[..self.graph.domains.len()]
    }

    pub fn cost(&self) -> i64 {
        self.graph.cost.map_or(0, |cost| self.values[cost])
    }

    #[inline]
    pub fn violation(&self, rule: usize) -> i64 {
        let rule = &self.graph.rules[rule];
        rule.violation(self.values[rule.node])
    }

    /// Tells whether an input of a `Repeats` node shares its value with another.
    pub fn repeat_test(&self, repeats: Id) -> impl Fn(Id) -> bool {
        let shift = self.count_shifts[&repeats];
        move |input| self.values[(self.values[input] + shift) as usize] > 1
    }

    /// Gives a free variable a value of its domain. The other nodes follow at [`Evaluation::settle`].
    #[inline]
    pub fn set(&mut self, var: Id, value: i64) {
        *self.touch(var as u32) = value;
    }

    pub fn settle(&mut self) {
        let mut depth = 0;
        while self.queued > 0 {
            while let Some((id, old)) = self.queues[depth].pop() {
                self.update(id as usize, old);
            }
            depth += 1;
        }
        self.work += depth as u64;
    }

    pub fn commit(&mut self) {
        self.overwritten.clear();
        self.changes.clear();
    }

    /// Returns to the last commit.
    pub fn undo(&mut self) {
        for &(place, value) in self.overwritten.iter().rev() {
            self.values[place as usize] = value;
        }
        self.commit();
    }

    #[inline(always)]
    fn touch(&mut self, id: u32) -> &mut i64 {
        let (slot, value) = (&mut self.slots[id as usize], &mut self.values[id as usize]);
        if !std::mem::replace(&mut slot.is_queued, true) {
            self.queues[slot.depth as usize].push((id, *value));
            self.queued += 1;
        }
        value
    }

    #[inline(always)]
    fn update(&mut self, id: Id, old: i64) {
        let slot = &mut self.slots[id];
        slot.is_queued = false;
        self.queued -= 1;
        self.work += NODE_WORK as u64 + u64::from(slot.work);
        if slot.work > 0 {
            let node = &self.graph.nodes[id];
            self.values[id] = node.function.apply(&node.inputs, &self.values);
        }
        let new = self.values[id];
        if new != old {
            self.overwritten.push((id as u32, old));
            let edges = self.first_edges[id]..self.first_edges[id + 1];
            self.work += 2 * edges.len() as u64;
            edges.for_each(|edge| self.follow(self.edges[edge], old, new));
        }
    }

    #[inline(always)]
    fn follow(&mut self, edge: Edge, old: i64, new: i64) {
        match edge {
            Edge::Recompute(id) => _ = self.touch(id),
            Edge::Contend { extremum, sign } => {
                if (sign * old).max(sign * new) >= sign * self.values[extremum as usize] {
                    self.touch(extremum);
                }
            }
            Edge::Add { sum, coefficient } => {
                let sum = self.touch(sum);
                *sum = sum.wrapping_add(coefficient.wrapping_mul(new - old));
            }
            Edge::Indicate { shift } => {
                for (value, truth) in [(old, 0), (new, 1)] {
                    let indicator = self.indicators[(value + shift) as usize];
                    if indicator != NO_INDICATOR {
                        *self.touch(indicator) = truth;
                    }
                }
            }
            Edge::Count { repeats, shift } => {
                let [left, joined] = [old, new].map(|value| (value + shift) as usize);
                let (before_left, before_joined) = (self.values[left], self.values[joined]);
                self.overwritten.extend([(left as u32, before_left), (joined as u32, before_joined)]);
                (self.values[left], self.values[joined]) = (before_left - 1, before_joined + 1);
                *self.touch(repeats) += before_joined.clamp(0, 1) - (before_left - 1).clamp(0, 1);
            }
            Edge::Judge { rule } => {
                let judge = &self.graph.rules[rule as usize];
                let change = judge.violation(new) - judge.violation(old);
                if change != 0 {
                    self.changes.push((rule as usize, change));
                }
            }
        }
    }
}

/// Appends how often each value occurs among `inputs`. Returns the shift from a value to its count.
fn add_counts(graph: &Graph, inputs: &[Id], except: &[i64], values: &mut Vec<i64>) -> i64 {
    let low = inputs.iter().map(|&input| graph.nodes[input].low).min().unwrap_or(0);
    let high = inputs.iter().map(|&input| graph.nodes[input].high).max().unwrap_or(0);
    let shift = values.len() as i64 - low;
    values.extend((low..=high).map(|value| if except.contains(&value) { NEVER_REPEATED } else { 0 }));
    for &input in inputs {
        let place = (values[input] + shift) as usize;
        values[place] += 1;
    }
    shift
}
