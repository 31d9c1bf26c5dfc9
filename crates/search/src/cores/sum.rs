//! The cost as a weighted sum, which each core rewrites.

use sacre_propagation::propagators::arithmetic::Linear;
use sacre_propagation::{Atom, Domains, Network, SignedVar, Value, Var};

use super::definitions::{Affine, Part, sum_below};

/// A shorter sum is left to the bounder.
const FEWEST_TERMS: usize = 3;
/// A stratum takes in the weights down to this share of the greatest that was left out.
const STRATUM_DEPTH: f64 = 0.6;
/// Ticks for reading one term.
const TERM_WORK: usize = 6;

struct Summand {
    signed: SignedVar,
    weight: i128,
    /// The sum of a core waits until the other terms give no more cores (Berg and Järvisalo, 2017).
    is_waiting: bool,
}

/// The cost is at least `constant` plus the terms, if each sum of a core has its true value.
pub struct CostSum {
    cost: SignedVar,
    constant: i128,
    terms: Vec<Summand>,
    /// Lighter terms are not assumed yet.
    stratum: i128,
    /// The sum as it was found, until its atoms get variables.
    found: Affine,
}

impl CostSum {
    /// `None` if the cost is no long sum. The network is at its root fixpoint.
    pub fn find(cost: SignedVar, network: &Network) -> Option<Self> {
        let found = sum_below(cost, network);
        let (constant, is_long) = (found.constant, found.weights.len() >= FEWEST_TERMS);
        is_long.then(|| Self { cost, constant, terms: Vec::new(), stratum: i128::MAX, found })
    }

    /// Gives each atom of the sum a variable, in the network that will be searched.
    pub(super) fn install(&mut self, network: &mut Network) {
        for (part, weight) in std::mem::take(&mut self.found.weights) {
            let var = match part {
                Part::Var(var) => var,
                Part::Truth(atom) => {
                    let truth = network.add_var(&(0..=1).into());
                    network.add_clause(&[!atom, truth.at_least(1)]);
                    network.add_clause(&[atom, truth.at_most(0)]);
                    truth
                }
            };
            let signed = if weight > 0 { var.plus() } else { var.minus() };
            self.terms.push(Summand { signed, weight: weight.abs(), is_waiting: false });
        }
    }

    pub(super) fn cost(&self) -> SignedVar {
        self.cost
    }

    /// The least cost that the terms allow.
    pub(super) fn bound(&self, root: &Domains) -> i128 {
        self.constant + self.terms.iter().map(|term| term.weight * i128::from(root.lower(term.signed))).sum::<i128>()
    }

    /// Raises the cost to the bound, and keeps each term within the gap that is left: *hardening*.
    pub(super) fn tighten(&mut self, network: &mut Network) {
        let (bound, ceiling) = (self.bound(network.domains()), network.domains().upper(self.cost));
        let gap = i128::from(ceiling) - bound;
        if gap < 0 {
            return network.add_clause(&[]);
        }
        if bound > network.domains().lower(self.cost).into() {
            network.add_clause(&[self.cost.at_least(bound as Value)]);
        }
        // The gap was measured from these bounds, which the clauses must not move while they are read.
        let root = network.domains();
        let limit = |&Summand { signed, weight, .. }: &Summand| {
            let (lower, upper) = (root.lower(signed), root.upper(signed));
            (weight * i128::from(upper - lower) > gap).then(|| signed.at_most(lower + (gap / weight) as Value))
        };
        let limits: Vec<Atom> = self.terms.iter().filter_map(limit).collect();
        limits.into_iter().for_each(|limit| network.add_clause(&[limit]));
        network.domains_mut().add_work(TERM_WORK * self.terms.len());
    }

    fn open_terms<'a>(&'a self, root: &'a Domains) -> impl Iterator<Item = (usize, &'a Summand)> {
        self.terms.iter().enumerate().filter(|(_, term)| term.weight > 0 && !root.is_fixed(term.signed.var()))
    }

    /// The numbers of the terms to assume, each with the atom that keeps it at its least.
    pub(super) fn assumptions(&self, root: &Domains) -> (Vec<usize>, Vec<Atom>) {
        let assumed = self.open_terms(root).filter(|(_, term)| term.weight >= self.stratum && !term.is_waiting);
        assumed.map(|(number, term)| (number, term.signed.at_most(root.lower(term.signed)))).unzip()
    }

    pub(super) fn assumes_all(&self, root: &Domains) -> bool {
        self.open_terms(root).all(|(_, term)| term.weight >= self.stratum && !term.is_waiting)
    }

    /// Assumes more terms from now on: those that wait, or else the next stratum.
    pub(super) fn widen(&mut self, root: &Domains) {
        if !self.open_terms(root).any(|(_, term)| term.is_waiting && term.weight >= self.stratum) {
            let next = self.open_terms(root).map(|(_, term)| term.weight).filter(|&weight| weight < self.stratum).max();
            self.stratum = next.map_or(self.stratum, |next| ((STRATUM_DEPTH * next as f64) as i128).min(next));
        }
        self.terms.iter_mut().for_each(|term| term.is_waiting = false);
    }

    pub(super) fn term(&self, number: usize) -> SignedVar {
        self.terms[number].signed
    }

    /// Some term of `core` is above its least value. Moves the weight that they all have to a new term, the sum of
    /// their rises, which is returned unless it is too wide for a variable.
    pub(super) fn merge(&mut self, core: &[usize], network: &mut Network) -> Option<SignedVar> {
        let root = network.domains();
        let weight = core.iter().map(|&number| self.terms[number].weight).min()?;
        let parts = || core.iter().map(|&number| self.terms[number].signed);
        let floor: Value = parts().map(|signed| root.lower(signed)).sum();
        let span = parts().map(|signed| root.upper(signed)).sum::<Value>() - floor;
        let gap = i128::from(root.upper(self.cost)) - self.bound(root);
        let most = Value::try_from((gap / weight).clamp(1, span.max(1).into()))
            .ok()
            .filter(|&most| most <= Var::VALUE_LIMIT)?;
        let rise = network.add_var(&(1..=most).into());
        let summands: Vec<_> = parts().chain([rise.minus()]).map(|signed| (1, signed)).collect();
        let linear = Linear::new(Atom::TRUE, &summands, floor, network.domains_mut());
        network.post(linear);
        core.iter().for_each(|&number| self.terms[number].weight -= weight);
        self.terms.retain(|term| term.weight > 0);
        self.terms.push(Summand { signed: rise.plus(), weight, is_waiting: true });
        self.constant += weight * i128::from(floor);
        Some(rise.plus())
    }
}
