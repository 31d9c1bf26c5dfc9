//! Values that are SAC without a test, as assigning their variable can propagate nothing.
//!
//! Such a *quiet* variable is only in clauses, and each of those has two other variables with a literal left.

use sacre_propagation::{Atom, Domains, Network};

use crate::prober::{Probed, Prober};
use crate::queue::{Candidate, Queue};

/// The values that were taken from the queue for being quiet.
#[derive(Default)]
pub struct Quiet {
    values: Vec<Candidate>,
    epoch: u64,
}

impl Quiet {
    pub fn take(queue: &Queue, prober: &mut Prober) -> Probed<Self> {
        let (is_quiet, domains) = (find(prober)?, prober.domains());
        let quiet = prober.vars.iter().filter(|var| is_quiet[var.index()]);
        let values = quiet.flat_map(|&var| std::iter::from_fn(move || queue.pop(var, domains))).collect();
        Ok(Self { values, epoch: prober.epoch })
    }

    /// Returns the values whose variables are no longer quiet after the latest removals.
    pub fn review(&mut self, prober: &mut Prober) -> Probed<Vec<Candidate>> {
        if self.values.is_empty() || std::mem::replace(&mut self.epoch, prober.epoch) == prober.epoch {
            return Ok(Vec::new());
        }
        let is_quiet = find(prober)?;
        Ok(self.values.extract_if(.., |value| !is_quiet[value.var.index()]).collect())
    }
}

/// By variable.
fn find(prober: &mut Prober) -> Probed<Vec<bool>> {
    let network: &Network = prober.network;
    let domains = network.domains();
    let mut is_quiet: Vec<bool> =
        domains.vars().map(|var| !domains.is_fixed(var) && network.is_only_in_clauses(var)).collect();
    let mut work = is_quiet.len();
    if prober.vars.iter().any(|var| is_quiet[var.index()]) {
        for clause in network.permanent_clauses() {
            work += 3;
            if !has_three_vars_left(clause.clone(), domains) && !clause.clone().any(|literal| domains.is_true(literal))
            {
                clause.for_each(|literal| is_quiet[literal.var().index()] = false);
            }
        }
    }
    prober.spend(work)?;
    Ok(is_quiet)
}

#[inline]
fn has_three_vars_left(clause: impl Iterator<Item = Atom>, domains: &Domains) -> bool {
    let mut left = clause.filter(|&literal| !domains.is_false(literal)).map(|literal| literal.var());
    let Some(first) = left.next() else { return false };
    let Some(second) = left.find(|&var| var != first) else { return false };
    left.any(|var| var != first && var != second)
}
