//! A chain of fixed arcs may not close while a node outside it is on the tour (Caseau and Laburthe, 1997).
//! Once one has closed, every other node is left out.
//!
//! Linear time. Each deduction is explained by the arcs of the chain (Francis and Stuckey, 2014).

use super::super::support::Shifted;
use super::arcs::{arc, earliest_on_tour};
use crate::prelude::*;

const UNFIXED: usize = usize::MAX;
/// A tour with more arcs gives no rows.
const MOST_RELAXED: u64 = 1 << 16;

#[derive(Clone)]
pub struct NoSubtour {
    successors: Vec<Shifted>,
    /// Scratch, by node: its fixed successor other than itself, whether it is such a successor, and a mark.
    next: Vec<usize>,
    is_entered: Vec<bool>,
    is_marked: Vec<bool>,
}

impl NoSubtour {
    pub fn new(successors: &[Shifted]) -> Self {
        let flags = vec![false; successors.len()];
        Self {
            successors: successors.to_vec(),
            next: vec![UNFIXED; flags.len()],
            is_entered: flags.clone(),
            is_marked: flags,
        }
    }

    /// Marks the chain or the cycle that begins at `start`. Returns its last node and its number of nodes.
    fn mark_from(&mut self, start: usize) -> (usize, usize) {
        let (mut last, mut length) = (start, 1);
        self.is_marked[start] = true;
        while self.next[last] != UNFIXED && !std::mem::replace(&mut self.is_marked[self.next[last]], true) {
            (last, length) = (self.next[last], length + 1);
        }
        (last, length)
    }

    fn leave_out_all_but_cycle(&mut self, start: usize, domains: &mut Domains) -> Result<(), Conflict> {
        self.is_marked.fill(false);
        self.mark_from(start);
        let nodes =
            |marked| (0..self.next.len()).zip(&self.is_marked).filter(move |node| *node.1 == marked).map(|node| node.0);
        domains.because(
            |_, reason| reason.extend(nodes(true).map(|node| arc(&self.successors, node, self.next[node]))),
            |domains| nodes(false).try_for_each(|node| domains.enforce(arc(&self.successors, node, node))),
        )
    }
}

impl Propagator for NoSubtour {
    fn subscribe(&self, events: &mut Subscriptions) {
        for term in &self.successors {
            events.on_change(term.var);
        }
    }

    fn propagate(&mut self, domains: &mut Domains) -> Result<(), Conflict> {
        let count = self.successors.len();
        domains.add_work(2 * count);
        self.is_entered.fill(false);
        self.is_marked.fill(false);
        let mut on_tour = 0;
        for (node, &Shifted { var, offset }) in self.successors.iter().enumerate() {
            self.next[node] = UNFIXED;
            if !domains.contains(var, node as Value - offset) {
                on_tour += 1;
                if let Some(value) = domains.fixed_value(var) {
                    self.next[node] = (value + offset) as usize;
                    self.is_entered[self.next[node]] = true;
                }
            }
        }
        for start in 0..count {
            if self.next[start] != UNFIXED && !self.is_entered[start] {
                // allDifferent has put every node of the chain on the tour.
                let (last, length) = self.mark_from(start);
                if length < on_tour {
                    domains.hint(start);
                    domains.enforce(!arc(&self.successors, last, start))?;
                }
            }
        }
        let on_cycle = (0..count).find(|&node| self.next[node] != UNFIXED && !self.is_marked[node]);
        on_cycle.map_or(Ok(()), |start| self.leave_out_all_but_cycle(start, domains))
    }

    /// Each node is entered once. The relaxation makes its own cuts against subtours.
    fn relax(&self, rows: &mut Rows) {
        let domains = rows.domains;
        let arc_count: u64 = self.successors.iter().map(|term| domains.size(term.var)).sum();
        if !rows.wants(Detail::Values) || arc_count > MOST_RELAXED {
            return;
        }
        let arcs_of = |&Shifted { var, offset }: &Shifted| {
            domains.values(var).map(|value| ((value + offset) as usize, var.equal(value))).collect()
        };
        let tour: Vec<Vec<(usize, Atom)>> = self.successors.iter().map(arcs_of).collect();
        let mut entries = vec![Vec::new(); tour.len()];
        tour.iter().flatten().for_each(|&(to, arc)| entries[to].push((1, Term::Atom(arc))));
        entries.into_iter().for_each(|arcs| rows.equal(arcs, 1));
        rows.tours.push(tour);
    }

    fn consistency(&self) -> Consistency {
        Consistency::Partial
    }

    fn explain(&mut self, removal: Atom, past: &Past, reason: &mut Reason) -> bool {
        let mut node = past.hint();
        self.is_marked.fill(false);
        self.is_marked[node] = true;
        while self.successors[node].var != removal.var() {
            let Shifted { var, offset } = self.successors[node];
            let value = past.domains.min(var);
            reason.push(var.equal(value));
            node = (value + offset) as usize;
            self.is_marked[node] = true;
        }
        let outside = (0..self.successors.len()).filter(|&node| !self.is_marked[node]);
        reason
            .push(earliest_on_tour(&self.successors, outside, past.domains).expect("the chain was not the whole tour"));
        true
    }

    fn priority(&self) -> Priority {
        Priority::Medium
    }
}
