//! A cost that is the greatest of many terms changes with few moves, and so cannot guide the walk. Each term gets a
//! rule instead, to stay under a *ceiling* that comes down with each solution.

use sacre_model::Operator;

use crate::function::{Function, Id};
use crate::graph::Node;
use crate::terms::Terms;

const FEWEST_TERMS: usize = 4;

/// The terms of the maximum that `cost` is, each with its factor, and the constant to add to them.
fn peaks(nodes: &[Node], cost: Id) -> Option<(Vec<(i64, Id)>, i64)> {
    let (mut id, mut factor, mut offset) = (cost, 1_i64, 0_i64);
    loop {
        let inputs = &nodes[id].inputs;
        match nodes[id].function {
            Function::Sum { constant, ref coefficients } if inputs.len() == 1 => {
                offset = offset.checked_add(factor.checked_mul(constant)?)?;
                factor = factor.checked_mul(coefficients[0])?;
            }
            Function::Clamp(..) => {}
            Function::Operation(operator) if operator == if factor > 0 { Operator::Max } else { Operator::Min } => {
                return Some((inputs.iter().map(|&input| (factor, input)).collect(), offset));
            }
            _ => return None,
        }
        id = inputs[0];
    }
}

impl Terms {
    /// Returns the node that says by how much the ceiling lies under the highest cost. It starts at 0.
    pub fn add_ceiling(&mut self, cost: Id) -> Option<Id> {
        let (peaks, offset) = peaks(&self.nodes, cost).filter(|(peaks, _)| peaks.len() >= FEWEST_TERMS)?;
        let (low, high) = self.range(cost);
        let descent = self.push(Function::Free, Vec::new(), (0, high - low + 1));
        let excesses = peaks.into_iter().map(|peak| self.sum([peak, (1, descent)], offset.checked_sub(high)?));
        excesses.collect::<Option<Vec<Id>>>()?.into_iter().for_each(|excess| self.require(excess, i64::MIN, 0));
        Some(descent)
    }
}
