//! The next decision: planned ones first, then the variables of the last conflicts, then the weighted ordering.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use sacre_propagation::{Atom, Cell, Cost, Domains, Network, Var};

use crate::cursor::first_open;
use crate::follower::Follower;
use crate::named_order::NamedOrder;
use crate::strategy::Strategy;
use crate::values::Values;
use crate::weights::Weights;

/// Auxiliary variables may compete with declared ones unless there are more than this many for each, beyond a few.
const AUXILIARIES_PER_VARIABLE: usize = 20;
const FEW_AUXILIARIES: usize = 500;
/// The number of last-conflict variables, as in ACE.
const CULPRITS: usize = 2;

#[derive(Clone)]
pub struct Brancher {
    pub weights: Weights,
    pub values: Values,
    pub rng: Pcg64Mcg,
    pub strategy: Strategy,
    /// It takes the place of the weights and of the last conflicts, while a declared variable is open.
    pub named_order: Option<NamedOrder>,
    /// Its decisions come before all but the planned ones.
    pub follower: Option<Follower>,
    /// The declared and branching variables that some constraint cares about.
    pub primary: Vec<Var>,
    /// Decisions to make before any other, each unless it is false by then.
    plan: Vec<Atom>,
    planned: Cell,
    /// Whether some planned decision has been found false.
    pub plan_broken: bool,
    /// Variables to stay with until they are assigned (Lecoutre et al., 2009).
    culprits: Vec<Var>,
    /// Every variable that must be fixed in a solution, and how many of them are known to be.
    all: Vec<Var>,
    settled: Cell,
    /// The number of variables of the network that it knows.
    var_count: usize,
    cost: Option<Var>,
}

impl Brancher {
    /// `primary` is sorted. Every other open variable is auxiliary.
    pub fn new(network: &mut Network, primary: Vec<Var>, degrees: &[u32], cost: Option<&Cost>) -> Self {
        let domains = network.domains();
        let cost_var = cost.map(|cost| cost.var.var());
        let is_auxiliary = |var: &Var| primary.binary_search(var).is_err();
        let auxiliary: Vec<Var> = domains.vars().filter(|&var| !domains.is_fixed(var)).filter(is_auxiliary).collect();
        let all = [&primary[..], &auxiliary].concat();
        let competes = auxiliary.len() <= FEW_AUXILIARIES + AUXILIARIES_PER_VARIABLE * primary.len();
        let without_cost = |vars: &Vec<Var>| vars.iter().copied().filter(|&var| Some(var) != cost_var).collect();
        let candidates = [&primary, if competes { &all } else { &primary }].map(without_cost);
        let mut priors = vec![Weights::AUXILIARY_PRIOR; domains.var_count()];
        let busiest = primary.iter().map(|var| degrees[var.index()]).max().unwrap_or(0) as f32;
        for var in &primary {
            priors[var.index()] = Weights::LEAST_PRIMARY_PRIOR + degrees[var.index()] as f32 / (busiest + 1.0);
        }
        Self {
            var_count: domains.var_count(),
            values: Values::new(domains, cost),
            weights: Weights::new(candidates, priors, network),
            rng: Pcg64Mcg::seed_from_u64(0),
            strategy: Strategy::default(),
            named_order: None,
            follower: None,
            primary,
            plan: Vec::new(),
            planned: network.domains_mut().new_cell(0),
            plan_broken: false,
            culprits: Vec::new(),
            all,
            settled: network.domains_mut().new_cell(0),
            cost: cost_var,
        }
    }

    /// `degrees` are those of the instance as written, by declared variable.
    pub fn follow(&mut self, strategy: Strategy, declared: &[Var], degrees: &[u32], domains: &Domains) {
        self.strategy = strategy;
        self.named_order = NamedOrder::new(strategy.variable_order, declared, degrees, domains);
        self.values.order = strategy.value_order;
    }

    pub fn seed(&mut self, seed: u64) {
        self.rng = Pcg64Mcg::seed_from_u64(seed);
    }

    /// Takes in the variables that the network has gained, as auxiliary ones.
    pub fn grow(&mut self, domains: &Domains) {
        self.all.extend((self.var_count..domains.var_count()).map(Var::from_index));
        self.var_count = domains.var_count();
        self.values.grow(self.var_count);
        self.weights.grow(self.var_count);
    }

    /// Starts a run.
    pub fn begin(&mut self, plan: Vec<Atom>, network: &mut Network) {
        network.domains_mut().set(self.planned, 0);
        (self.plan, self.plan_broken) = (plan, false);
        self.culprits.clear();
        self.follower.iter_mut().for_each(Follower::begin_run);
    }

    pub fn scripted_decision(&mut self, network: &mut Network) -> Option<Atom> {
        self.follower.as_mut()?.decision(network.domains_mut(), &mut self.rng)
    }

    pub fn is_primary(&self, var: Var) -> bool {
        self.primary.binary_search(&var).is_ok()
    }

    pub fn has_plan(&self) -> bool {
        !self.plan.is_empty()
    }

    pub fn planned_decision(&mut self, network: &mut Network) -> Option<Atom> {
        let is_settled = |domains: &Domains, &atom: &Atom| {
            self.plan_broken |= domains.is_false(atom);
            domains.is_true(atom) || domains.is_false(atom)
        };
        first_open(&self.plan, self.planned, network.domains_mut(), is_settled).map(|place| self.plan[place])
    }

    /// `None` once every variable is fixed.
    pub fn free_decision(&mut self, network: &mut Network) -> Option<Atom> {
        let domains = network.domains_mut();
        if let Some(order) = &self.named_order {
            domains.add_work(order.work());
            if let Some(var) = order.choose(domains) {
                let cautious = self.culprits.drain(..).any(|culprit| culprit == var);
                let decision = self.values.decision(var, cautious, domains, &mut self.rng);
                return network.advice(var).or(Some(decision));
            }
        }
        let culprit = self.culprits.iter().copied().find(|&var| !domains.is_fixed(var));
        if culprit.is_none() {
            self.culprits.clear();
        }
        let var = culprit.or_else(|| self.weights.choose(domains)).or_else(|| {
            first_open(&self.all, self.settled, domains, |domains, &var| domains.is_fixed(var))
                .map(|place| self.all[place])
        })?;
        let var = network.next_to_decide(var);
        if let Some(advice) = network.advice(var) {
            return Some(advice);
        }
        let domains = network.domains();
        if Some(var) == self.cost {
            return Some(self.values.cheapest_decision(var, culprit.is_some(), domains));
        }
        Some(self.values.decision(var, culprit.is_some(), domains, &mut self.rng))
    }

    /// Weighs the conflict that the network is in.
    pub fn note_conflict(&mut self, network: &Network) {
        self.weights.note_conflict(network);
        self.named_order.iter_mut().for_each(|order| order.note_conflict(network));
        self.follower.iter_mut().for_each(|follower| follower.note_conflict(network));
    }

    /// A decision on `var` was refuted.
    pub fn blame(&mut self, var: Var) {
        if self.culprits.len() < CULPRITS && !self.culprits.contains(&var) {
            self.culprits.push(var);
        }
    }
}
