//! The graph of functions that stands for an instance.

use std::ops::Range;

use sacre_model::IntSet;

use crate::function::{Function, Id};

#[derive(Clone, Debug)]
pub struct Node {
    pub function: Function,
    pub inputs: Vec<Id>,
    /// It never leaves these bounds.
    pub low: i64,
    pub high: i64,
}

/// A node, and the bounds between which it should lie.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    pub node: Id,
    pub low: i64,
    pub high: i64,
}

impl Rule {
    #[inline(always)]
    pub fn violation(&self, value: i64) -> i64 {
        (value - value.clamp(self.low, self.high)).abs()
    }
}

/// Variables that a constraint reads together, so that exchanging their values is a natural move.
#[derive(Clone, Debug)]
pub struct Group {
    pub members: Vec<Id>,
    /// The rules that no such exchange violates, and that moves can therefore keep for good.
    pub kept_rules: Range<usize>,
}

pub struct Graph {
    pub nodes: Vec<Node>,
    /// Every node, after its inputs.
    pub order: Vec<Id>,
    pub domains: Vec<IntSet>,
    pub rules: Vec<Rule>,
    pub groups: Vec<Group>,
    /// To be minimised.
    pub cost: Option<Id>,
    /// If rules keep the cost under a ceiling: how far that lies under the cost's upper bound. No move sets it.
    pub descent: Option<Id>,
}

impl Graph {
    pub fn is_movable(&self, id: Id) -> bool {
        let Node { function, low, high, .. } = &self.nodes[id];
        id < self.domains.len() && matches!(function, Function::Free) && low < high
    }
}
