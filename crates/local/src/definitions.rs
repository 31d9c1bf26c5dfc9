//! Choosing the variables to compute from others, so that moves need only set the rest.

use rustc_hash::FxHashMap;
use sacre_model::Operator;

use crate::builder::Builder;
use crate::function::{Function, Id};
use crate::graph::{Graph, Node};

/// A variable, and a term that it must equal.
type Definition = (Id, Id);

impl Builder {
    pub fn finish(mut self, cost: Option<Id>) -> Option<Graph> {
        let mut candidates = Vec::new();
        for (left, right) in std::mem::take(&mut self.equations) {
            match self.solved(left, right) {
                Some(definition) => candidates.push(definition),
                None => self.require_gap(left, right, 0)?,
            }
        }
        if let Some(cost) = cost {
            candidates.extend(self.pressed_variables(cost, &candidates)?);
        }
        for (left, right) in std::mem::take(&mut self.inequalities) {
            self.require_gap(left, right, i64::MIN)?;
        }
        let (mut order, is_chosen) = sort(&self.terms.nodes, self.domains.len(), &candidates);
        for ((var, term), is_chosen) in candidates.into_iter().zip(is_chosen) {
            if is_chosen { self.define(var, term) } else { self.require_gap(term, var, 0)? }
        }
        let descent = cost.and_then(|cost| self.terms.add_ceiling(cost));
        order.extend(order.len()..self.terms.nodes.len());
        let Self { terms, domains, groups, .. } = self;
        Some(Graph { nodes: terms.nodes, order, domains, rules: terms.rules, groups, cost, descent })
    }

    /// `left - right` lies between `least` and 0.
    fn require_gap(&mut self, left: Id, right: Id, least: i64) -> Option<()> {
        match self.terms.fixed_value(right) {
            Some(value) => self.terms.require(left, least.saturating_add(value), value),
            None => self.terms.sum([(1, left), (-1, right)], 0).map(|gap| self.terms.require(gap, least, 0))?,
        }
        Some(())
    }

    fn define(&mut self, var: Id, term: Id) {
        self.terms.require_in(term, &self.domains[var]);
        let node = &mut self.terms.nodes[var];
        (node.function, node.inputs) = (Function::Clamp(node.low, node.high), vec![term]);
    }

    fn is_open(&self, id: Id) -> bool {
        id < self.domains.len() && self.terms.fixed_value(id).is_none()
    }

    /// An equation solved for a variable that stands alone, or that is the widest term of a sum.
    fn solved(&mut self, left: Id, right: Id) -> Option<Definition> {
        let alone = [(left, right), (right, left)].into_iter().filter(|&(var, _)| self.is_open(var)).max();
        if alone.is_some() {
            return alone;
        }
        let (mut terms, constant) = self.linear_terms(left);
        terms.push((-1, right));
        let width = |&(factor, id): &(i64, Id)| {
            let (low, high) = self.terms.range(id);
            (high - low).saturating_mul(factor.abs())
        };
        let widest = (0..terms.len()).max_by_key(|&place| width(&terms[place]))?;
        let (sign, var) = terms.swap_remove(widest);
        let stands_out =
            sign.abs() == 1 && self.is_open(var) && terms.iter().all(|term| width(term) < width(&(1, var)));
        let others = terms.into_iter().map(|(factor, id)| (-sign * factor, id));
        stands_out.then(|| Some((var, self.terms.sum(others, -sign * constant)?)))?
    }

    fn linear_terms(&self, id: Id) -> (Vec<(i64, Id)>, i64) {
        match &self.terms.nodes[id] {
            Node { function: Function::Sum { constant, coefficients }, inputs, .. } => {
                (coefficients.iter().copied().zip(inputs.iter().copied()).collect(), *constant)
            }
            _ => (vec![(1, id)], 0),
        }
    }

    /// Defines each variable that the cost presses against inequalities, and that nothing else reads: a makespan.
    fn pressed_variables(&mut self, cost: Id, candidates: &[Definition]) -> Option<Vec<Definition>> {
        let mut is_read = vec![false; self.terms.nodes.len()];
        let nodes = self.terms.nodes.iter().enumerate().filter(|&(id, _)| id != cost);
        let inputs = nodes.flat_map(|(_, node)| node.inputs.iter().copied());
        let others = self.terms.rules.iter().map(|rule| rule.node).chain(candidates.iter().flat_map(|&(a, b)| [a, b]));
        inputs.chain(others).for_each(|id| is_read[id] = true);
        let mut limits: FxHashMap<Id, [Vec<Id>; 2]> = FxHashMap::default();
        for &(lesser, greater) in &self.inequalities {
            limits.entry(greater).or_default()[0].push(lesser);
            limits.entry(lesser).or_default()[1].push(greater);
        }
        let mut definitions = Vec::new();
        for (factor, var) in self.linear_terms(cost).0 {
            let is_plain = self.is_open(var) && !is_read[var] && self.domains[var].ranges().len() == 1;
            let Some([below, above]) = limits.remove(&var).filter(|_| is_plain) else { continue };
            let (low, high) = self.terms.range(var);
            let (operator, mut against, behind, end) =
                if factor > 0 { (Operator::Max, below, above, low) } else { (Operator::Min, above, below, high) };
            if behind.is_empty() {
                against.push(self.terms.constant(end)?);
                definitions.push((var, self.terms.operation(operator, against)?));
            }
        }
        Some(definitions)
    }
}

/// Orders the nodes, and says which candidates are chosen: the first of each variable whose term is computed before it.
/// Where definitions form a cycle, its first variable stays free.
fn sort(nodes: &[Node], variables: usize, candidates: &[Definition]) -> (Vec<Id>, Vec<bool>) {
    let (mut readers, mut offers) = (vec![Vec::new(); nodes.len()], vec![Vec::new(); nodes.len()]);
    let mut missing: Vec<usize> = nodes.iter().map(|node| node.inputs.len()).collect();
    for (id, node) in nodes.iter().enumerate() {
        node.inputs.iter().for_each(|&input| readers[input].push(id));
    }
    for (number, &(var, term)) in candidates.iter().enumerate() {
        offers[term].push(number);
        missing[var] = 1;
    }
    let mut order: Vec<Id> = (0..nodes.len()).filter(|&id| missing[id] == 0).collect();
    let (mut is_chosen, mut undecided) = (vec![false; candidates.len()], 0..variables);
    for place in 0..nodes.len() {
        if place == order.len() {
            order.extend(undecided.find(|&var| std::mem::take(&mut missing[var]) > 0));
        }
        let id = order[place];
        for &reader in &readers[id] {
            missing[reader] -= 1;
            order.extend((missing[reader] == 0).then_some(reader));
        }
        for &number in &offers[id] {
            let var = candidates[number].0;
            is_chosen[number] = std::mem::take(&mut missing[var]) > 0;
            order.extend(is_chosen[number].then_some(var));
        }
    }
    (order, is_chosen)
}
