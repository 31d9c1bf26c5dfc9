//! The kernels of a network, and what wakes each.

use sacre_propagation::{Atom, Domains, Network, Rule, Var};

use super::domains::LaneDomains;
use super::facts::Facts;
use super::kernels::{Band, Bands, Clauses, Diagrams, Kernel, Matrices, Nogoods};
use super::lists::Lists;

pub struct Plan {
    pub facts: Facts,
    pub matrices: Matrices,
    pub bands: Bands,
    pub clauses: Clauses,
    pub kernels: Vec<Kernel>,
    /// The kernels that each variable wakes, and each fact.
    pub woken_by_var: Lists,
    pub woken_by_fact: Lists,
    /// The variables of the constraints that have no kernel.
    pub foreign: Vec<Var>,
}

impl Plan {
    /// The network is at a fixpoint, which no lane will ever go back beyond.
    pub fn new(network: &Network, domains: &LaneDomains) -> Self {
        let base = network.domains();
        let mut draft = Draft {
            base,
            domains,
            facts: Facts::new(base),
            diagrams: Diagrams::default(),
            bands: Vec::new(),
            nogoods: Nogoods::default(),
            kernels: Vec::new(),
            var_triggers: Vec::new(),
            fact_triggers: Vec::new(),
            foreign: Vec::new(),
        };
        draft.add_arcs(network);
        network.permanent_clauses().for_each(|clause| draft.add_clause(&clause.collect::<Vec<_>>()));
        for (scope, rules) in network.propagator_rules() {
            match rules.filter(|_| scope.iter().all(|&var| base.has_bits(var))) {
                Some(rules) => rules.into_iter().for_each(|rule| draft.add_rule(rule, scope)),
                None => draft.foreign.extend(scope),
            }
        }
        let Draft { facts, bands, nogoods, kernels, var_triggers, fact_triggers, mut foreign, .. } = draft;
        foreign.sort_unstable();
        foreign.dedup();
        Self {
            matrices: Matrices::new(network, domains),
            bands: Bands::new(bands, domains),
            clauses: Clauses::new(nogoods, &facts),
            kernels,
            woken_by_var: Lists::new(base.var_count(), var_triggers.iter().copied()),
            woken_by_fact: Lists::new(facts.count(), fact_triggers.iter().copied()),
            foreign,
            facts,
        }
    }
}

struct Draft<'a> {
    base: &'a Domains,
    domains: &'a LaneDomains,
    facts: Facts,
    diagrams: Diagrams,
    bands: Vec<Band>,
    nogoods: Nogoods,
    kernels: Vec<Kernel>,
    var_triggers: Vec<(usize, u32)>,
    fact_triggers: Vec<(usize, u32)>,
    foreign: Vec<Var>,
}

impl Draft<'_> {
    fn add_arcs(&mut self, network: &Network) {
        let base = self.base;
        let have_bits = |vars: &[Var]| vars.iter().all(|&var| base.has_bits(var));
        for arc in network.apart_arcs() {
            match [arc.source, arc.target] {
                scope if have_bits(&scope) => self.bands.push(Band::apart(arc.source, arc.target, arc.low, arc.high)),
                scope => self.foreign.extend(scope),
            }
        }
        // The two edges of a constraint follow each other.
        for (condition, before, gap, after) in network.difference_edges().step_by(2) {
            let scope = [before.var(), after.var(), condition.var()];
            if base.is_false(condition) {
                continue;
            } else if !have_bits(&scope) {
                self.foreign.extend(scope);
            } else if base.is_true(condition) {
                self.bands.extend([Band::difference(before, gap, after), Band::difference(-after, gap, -before)]);
            } else {
                let terms = vec![(1, before), (1, -after)];
                self.add_rule(Rule::Sum { condition, terms, atoms: Vec::new(), limit: -gap }, &scope);
            }
        }
    }

    fn add_clause(&mut self, clause: &[Atom]) {
        if !self.nogoods.add(clause, &mut self.facts, self.base) {
            self.foreign.extend(clause.iter().map(|literal| literal.var()));
        }
    }

    fn add_rule(&mut self, rule: Rule, scope: &[Var]) {
        if let Rule::Clause(clause) = rule {
            return self.add_clause(&clause);
        }
        let Some(kernel) = Kernel::new(rule, &mut self.diagrams, &mut self.facts, self.domains, self.base) else {
            return self.foreign.extend(scope);
        };
        let (number, (vars, facts)) = (self.kernels.len() as u32, kernel.triggers(scope));
        self.var_triggers.extend(vars.iter().map(|var| (var.index(), number)));
        self.fact_triggers.extend(facts.iter().map(|&fact| (fact as usize, number)));
        self.kernels.push(kernel);
    }
}
