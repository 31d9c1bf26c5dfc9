//! Large-neighbourhood search: a run starts by holding most of the best solution in place.
//!
//! It does so by ordinary decisions, so what is learned under them stays valid, and a neighbourhood that holds nothing
//! better widens by itself as they are refuted.

mod graph;
mod orders;
mod picking;
mod strategies;

use std::sync::Arc;

use rand::Rng;
use rand_pcg::Pcg64Mcg;
use sacre_propagation::{Atom, Cost, Domains, Network, Resource, SignedVar, Value, Var};

use crate::state::State;
use graph::ConstraintGraph;
use orders::Orders;
use picking::{Kind, costly_term};
use strategies::Strategies;

/// Fixing a variable that others determine pins those too, so neighbourhoods are also drawn within single arrays:
/// the first few that have enough open variables, as models tend to declare their decisions first.
const ARRAYS: usize = 3;
const SMALLEST_SCOPE: usize = 8;
/// Ticks for each variable that is put in order.
const PLANNING_WORK: usize = 20;

/// What is kept of the variables outside a neighbourhood.
#[derive(Clone)]
enum Hold {
    Values,
    /// They are terms of the cost, and get no worse. By variable, whether it is wanted high.
    Costs(Vec<bool>),
    /// They are the times of tasks, which keep their order.
    Orders(Box<Orders>),
}

#[derive(Clone)]
struct Scope {
    vars: Vec<Var>,
    hold: Hold,
}

#[derive(Clone)]
pub struct Neighbourhoods {
    scopes: Vec<Scope>,
    graph: Option<Arc<ConstraintGraph>>,
    strategies: Strategies,
}

impl Neighbourhoods {
    /// Those that keep values, and know nothing of the constraints.
    pub fn new(arrays: &[Vec<Var>], state: &State) -> Self {
        let (domains, all) = (state.network.domains(), &state.brancher.primary);
        let open = |vars: &[Var]| vars.iter().filter(|&&var| !domains.is_fixed(var)).count();
        let everything = open(all);
        let parts = arrays.iter().filter(|array| (SMALLEST_SCOPE..everything).contains(&open(array)));
        let mut this = Self { scopes: Vec::new(), graph: None, strategies: Strategies::default() };
        for (place, vars) in parts.take(ARRAYS).chain([all]).enumerate() {
            this.strategies.add(place, &Kind::BLIND, 1.0 / (place + 1) as f64);
            this.scopes.push(Scope { vars: vars.clone(), hold: Hold::Values });
        }
        this
    }

    /// Adds those that follow the constraint graph, the terms of the cost, and the order of tasks.
    pub fn with_structure(mut self, network: &Network, cost: &Cost, resources: &[Resource]) -> Self {
        self.graph = ConstraintGraph::new(network).map(Arc::new);
        let has_terms = cost.terms.len() >= SMALLEST_SCOPE;
        if has_terms {
            let mut wanted_high = vec![false; network.domains().var_count()];
            cost.terms.iter().for_each(|&(_, term)| wanted_high[term.var().index()] = term.side() == 1);
            let vars = cost.terms.iter().map(|&(_, term)| term.var()).collect();
            self.strategies.add(self.scopes.len(), &[Kind::Scattered, Kind::Stretches], 0.5);
            self.scopes.push(Scope { vars, hold: Hold::Costs(wanted_high) });
        }
        if let Some(orders) = Orders::new(network, resources) {
            let merit = if resources.is_empty() { 0.5 } else { 2.0 };
            self.strategies.add(self.scopes.len(), &[Kind::Scattered, Kind::Stretches, Kind::Window], merit);
            self.scopes.push(Scope { vars: orders.times(), hold: Hold::Orders(orders.into()) });
        }
        let kinds = [Kind::Connected, Kind::Costly, Kind::Demanding];
        for scope in (0..self.scopes.len()).filter(|_| self.graph.is_some()) {
            self.strategies.add(scope, &kinds[..if has_terms { 3 } else { 1 }], 1.0 / (scope.min(1) + 1) as f64);
        }
        self
    }

    /// Adds those that free what the network's guide would change (RINS: Danna et al., 2005).
    pub fn with_guide(mut self) -> Self {
        (0..self.scopes.len()).for_each(|scope| self.strategies.add(scope, &[Kind::Disputed], 2.0));
        self
    }

    /// Learns from the run that has just ended. If none of its fixings was refuted, it had too much freedom.
    pub fn review(&mut self, improved: bool, plan_broken: bool) {
        self.strategies.review(improved, plan_broken);
    }

    /// The decisions that hold all but a neighbourhood as in `best`, those farthest from it first. The network is at
    /// its root fixpoint, and may gain variables. With `must_move`, the first decision changes a free variable.
    pub fn plan(
        &mut self,
        best: &[Value],
        cost: &Cost,
        must_move: bool,
        network: &mut Network,
        rng: &mut Pcg64Mcg,
    ) -> Vec<Atom> {
        let domains = network.domains();
        let (scope, kind, share) = self.strategies.choose(domains.work(), value_of(cost.var, best), rng);
        let Scope { vars, hold } = &mut self.scopes[scope];
        let mut order: Vec<Var> = vars.iter().copied().filter(|&var| !domains.is_fixed(var)).collect();
        if order.is_empty() {
            return Vec::new();
        }
        let free = (share * order.len() as f64).ceil() as usize;
        let term = matches!(kind, Kind::Costly | Kind::Demanding).then(|| costly_term(cost, best, domains, rng));
        let work = kind.arrange(&mut order, best, term.flatten().map(SignedVar::var), self.graph.as_deref(), rng);
        if let (Kind::Disputed, Some((guide, domains))) = (kind, network.guide()) {
            order
                .sort_by_cached_key(|&var| guide.value_of(var, domains).is_none_or(|value| value == best[var.index()]));
        }
        let domains = network.domains();
        let demand = term.flatten().filter(|_| kind == Kind::Demanding);
        let mut plan = Vec::from_iter(demand.map(|term| term.at_most(value_of(term, best) - 1)));
        plan.extend(must_move.then(|| changing(order[0], best[order[0].index()], domains, rng)));
        let held = order[free..].iter().rev().map(|&var| (var, best[var.index()]));
        match hold {
            Hold::Values => {
                plan.extend(held.filter(|&(var, value)| domains.contains(var, value)).map(|(var, value)| {
                    // An interval is often a time or a cost, which may well come down.
                    if domains.has_bits(var) { var.equal(value) } else { var.at_most(value) }
                }))
            }
            Hold::Costs(wanted_high) => {
                plan.extend(held.map(
                    |(var, value)| if wanted_high[var.index()] { var.at_least(value) } else { var.at_most(value) },
                ))
            }
            Hold::Orders(orders) => plan.extend(orders.keeping(&order[free..], best, network)),
        }
        network.domains_mut().add_work(work + PLANNING_WORK * (order.len() + plan.len()));
        plan
    }
}

fn changing(var: Var, value: Value, root: &Domains, rng: &mut Pcg64Mcg) -> Atom {
    if root.has_bits(var) {
        var.not_equal(value)
    } else if value > root.min(var) && (value >= root.max(var) || rng.random()) {
        var.at_most(value - 1)
    } else {
        var.at_least(value + 1)
    }
}

pub fn value_of(signed: SignedVar, values: &[Value]) -> Value {
    signed.sign() * values[signed.var().index()]
}
