//! How a network stands for the instance: its declared variables and its objective.

use sacre_propagation::{Atom, Cost, Domains, Network, Propagation, Value, Var};

use crate::board::{Incumbent, Offer};

pub struct Mapping {
    pub declared: Vec<Var>,
    pub cost: Option<Cost>,
    /// This many variables are the same in every copy of the network. A later one belongs to the worker that added it.
    pub shared_vars: usize,
}

impl Mapping {
    pub fn assignment_in(&self, domains: &Domains) -> Vec<Value> {
        self.declared.iter().map(|&var| domains.min(var)).collect()
    }

    /// The lower bound of each shared variable.
    pub fn values_in(&self, domains: &Domains) -> Vec<Value> {
        domains.vars().take(self.shared_vars).map(|var| domains.min(var)).collect()
    }

    /// The value of each shared variable in a solution. For one from outside, they follow by propagation from the
    /// root, or else are those of the `previous` solution.
    pub fn values_of(
        &self,
        solution: &Incumbent,
        previous: Option<&[Value]>,
        network: &mut Network,
        until_work: u64,
    ) -> Vec<Value> {
        if let Some(values) = &solution.values {
            return values.clone();
        }
        let pairs = || self.declared.iter().copied().zip(solution.assignment.iter().copied());
        network.open_level();
        let assigned = pairs().try_for_each(|(var, value)| network.domains_mut().assign(var, value));
        let fits = assigned.is_ok() && network.propagate_until(until_work) == Propagation::Fixpoint;
        let mut values = previous.filter(|_| !fits).map_or_else(|| self.values_in(network.domains()), <[_]>::to_vec);
        network.backtrack_to(0);
        pairs().for_each(|(var, value)| values[var.index()] = value);
        values
    }

    /// The clause that forbids the assignment at the lower bounds.
    pub fn excluding(&self, domains: &Domains) -> Vec<Atom> {
        self.declared.iter().map(|&var| var.not_equal(domains.min(var))).collect()
    }

    /// The assignment at the lower bounds, for the board.
    pub fn offer_of(&self, domains: &Domains) -> Offer {
        Offer {
            assignment: self.assignment_in(domains),
            values: self.cost.is_some().then(|| self.values_in(domains)),
            exclusion: self.cost.is_none().then(|| self.excluding(domains)),
        }
    }

    /// The best objective value that the domains allow.
    pub fn bound_in(&self, domains: &Domains) -> Option<i128> {
        self.cost.as_ref().map(|cost| cost.objective_at(domains.lower(cost.var)))
    }
}
