//! First-UIP analysis over atoms: the latest atom of the conflict is replaced by its reason, until only one is left
//! on the conflict's level.

use std::collections::BinaryHeap;

use sacre_propagation::{Atom, Cause, Domains, Network, Position, Var};

use super::fact::{ATOM_WORK, Fact, pop_latest, to_deniable};
use super::marks::Mark;
use super::minimise::Minimiser;

/// In a longer nogood, the reasons of the atoms are not counted as involved.
const MOST_FOLLOWED_ATOMS: usize = 50;

pub struct Analysis {
    /// The learned clause: the literal to enforce, then the one that became false last.
    pub clause: Vec<Atom>,
    pub glue: u32,
    pub jump_level: usize,
    /// Every atom that the analysis met.
    pub involved: Vec<Atom>,
    level: usize,
    current: BinaryHeap<Fact>,
    earlier: Vec<Fact>,
    reason: Vec<Atom>,
    /// Numbers the conflicts, and says for each variable which one met it last.
    stamp: u32,
    met_vars: Vec<u32>,
    minimiser: Minimiser,
}

impl Analysis {
    pub fn new(domains: &Domains) -> Self {
        let mut analysis = Self {
            clause: Vec::new(),
            glue: 0,
            jump_level: 0,
            involved: Vec::new(),
            level: 0,
            current: BinaryHeap::new(),
            earlier: Vec::new(),
            reason: Vec::new(),
            stamp: 0,
            met_vars: Vec::new(),
            minimiser: Minimiser::new(),
        };
        analysis.grow(domains);
        analysis
    }

    /// Makes room for the variables and bits that the network has gained.
    pub fn grow(&mut self, domains: &Domains) {
        self.met_vars.resize(domains.var_count(), 0);
        self.minimiser.grow(domains);
    }

    /// The distinct variables of [`Analysis::involved`].
    pub fn involved_vars(&mut self) -> impl Iterator<Item = Var> + '_ {
        let vars = self.involved.iter().map(|atom| atom.var());
        vars.filter(|var| std::mem::replace(&mut self.met_vars[var.index()], self.stamp) != self.stamp)
    }

    /// Analyses the conflict that the network is in. False if it needs no level above `base_level`.
    pub fn run(&mut self, base_level: usize, network: &mut Network) -> bool {
        self.stamp = self.stamp.wrapping_add(1);
        self.minimiser.marks.clear();
        self.involved.clear();
        self.earlier.clear();
        network.explain_conflict(&mut self.reason);
        network.culprit().into_iter().for_each(|cause| network.mark_used(cause));
        let domains = network.domains();
        // A propagator that waits its turn may find a conflict of an earlier level.
        self.level = self.reason.iter().map(|&atom| domains.level_at(domains.position_of(atom))).max().unwrap_or(0);
        if self.level <= base_level {
            self.reason.clear();
            return false;
        }
        self.absorb_reason(network);
        while let Some(fact) = pop_latest(&mut self.current) {
            if self.current.is_empty() {
                self.conclude(fact, network);
                return true;
            }
            let explained = network.explain(fact.atom, fact.position, &mut self.reason);
            assert!(explained, "a decision is the first event of its level");
            network.mark_used(network.domains().cause_at(fact.position));
            self.absorb_reason(network);
        }
        false
    }

    fn absorb_reason(&mut self, network: &mut Network) {
        network.domains_mut().add_work(ATOM_WORK * (1 + self.reason.len()));
        let domains = network.domains();
        to_deniable(&mut self.reason, domains);
        for atom in self.reason.drain(..) {
            if self.minimiser.marks.get(atom, domains).is_some() {
                continue;
            }
            self.minimiser.marks.set(atom, Mark::Met, domains);
            if let Some(fact) = Fact::of(atom, network) {
                self.involved.push(atom);
                if domains.level_at(fact.position) == self.level {
                    self.current.push(fact)
                } else {
                    self.earlier.push(fact)
                }
            }
        }
    }

    /// What implied the atoms of the nogood is near the conflict too (Liang et al., 2016).
    fn involve_reasons(&mut self, network: &mut Network) {
        self.minimiser.marks.clear();
        self.involved.iter().for_each(|&atom| self.minimiser.marks.set(atom, Mark::Met, network.domains()));
        for fact in &self.earlier {
            if matches!(network.domains().cause_at(fact.position), Cause::Clause(_)) {
                network.explain(fact.atom, fact.position, &mut self.reason);
            }
        }
        network.domains_mut().add_work(ATOM_WORK / 2 * self.reason.len());
        let domains = network.domains();
        for atom in self.reason.drain(..) {
            if self.minimiser.marks.get(atom, domains).is_none() {
                self.minimiser.marks.set(atom, Mark::Met, domains);
                self.involved.extend((domains.position_of(atom) > Position::ROOT).then_some(atom));
            }
        }
    }

    fn conclude(&mut self, last: Fact, network: &mut Network) {
        self.minimiser.run(last, &mut self.earlier, network);
        if self.earlier.len() < MOST_FOLLOWED_ATOMS {
            self.involve_reasons(network);
        }
        let domains = network.domains();
        let level_of = |fact: &Fact| domains.level_at(fact.position);
        self.jump_level = self.earlier.first().map_or(0, level_of);
        self.glue = 1 + self.earlier.chunk_by(|left, right| level_of(left) == level_of(right)).count() as u32;
        self.clause.clear();
        self.clause.extend([&last].into_iter().chain(&self.earlier).map(|fact| !domains.canonical(fact.atom)));
    }
}
