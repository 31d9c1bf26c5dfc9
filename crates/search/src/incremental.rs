//! Conflict learning under assumptions, which can be asked again and keeps what it has learned.
//!
//! All assumptions are decisions of the first level, and restarts return there. So their number costs one
//! propagation for each question and each reduction of the store, and adds at most one to the glue of a clause.

use rustc_hash::FxHashMap;
use sacre_propagation::{Atom, Domains, Network, Position, Problem, Propagation, Relation, Value};

use crate::learning::{Learner, blamed_decisions};
use crate::progress::Stats;
use crate::reduction::Reduction;
use crate::state::{Pause, State};
use crate::tactics::{Scope, Tactics};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    /// A value for each variable of the network. The cost variable may lie above the true cost.
    Solution(Vec<Value>),
    /// The places of some assumptions that no solution satisfies together, ascending. It need not be minimal.
    /// If it is empty, there is no solution at all.
    Core(Vec<usize>),
    /// The budget is spent, or the network's stop flag is set. Asking the same again goes on from there.
    Unknown,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Root,
    /// The assumptions are made, and wait for propagation or for the next run.
    Assumed,
    Running,
}

pub struct Incremental {
    state: State,
    learner: Learner,
    tactics: Tactics,
    reduction: Reduction,
    stage: Stage,
    /// The current question: as it was asked, and as it is enforced.
    assumptions: Vec<Atom>,
    decisions: Vec<Atom>,
    /// Where the trail stood before each decision that has been made.
    positions: Vec<Position>,
    /// For an atom that no domain can hold, a literal that implies it.
    stand_ins: FxHashMap<Atom, Atom>,
}

impl Incremental {
    /// Nothing is optimised: the cost only guides the choice of values, and can be bounded by assumptions.
    pub fn new(Problem { network, declared, branching, cost, .. }: Problem, seed: u64) -> Self {
        let mut primary = [declared, branching].concat();
        primary.sort_unstable();
        primary.dedup();
        let degrees = network.degrees();
        let mut state = State::new(network, primary, &degrees, cost.as_ref());
        state.brancher.seed(seed);
        Self::on(state)
    }

    pub(crate) fn on(mut state: State) -> Self {
        Self {
            learner: Learner::new(&mut state, true),
            state,
            tactics: Tactics::new(0),
            reduction: Reduction::new(),
            stage: Stage::Root,
            assumptions: Vec::new(),
            decisions: Vec::new(),
            positions: Vec::new(),
            stand_ins: FxHashMap::default(),
        }
    }

    /// The network at its root, to which variables and constraints may be added for good.
    pub fn root(&mut self) -> &mut Network {
        self.learner.return_to_root(&mut self.state);
        self.stage = Stage::Root;
        &mut self.state.network
    }

    pub(crate) fn domains(&self) -> &Domains {
        self.state.network.domains()
    }

    /// Has search try these values of the first variables first.
    pub(crate) fn lean_towards(&mut self, values: &[Value]) {
        self.state.brancher.values.save_all(values);
    }

    /// A literal to assume in place of a clause: its only one, or a new Boolean.
    pub fn literal_implying(&mut self, clause: &[Atom]) -> Atom {
        if let [only] = *clause { only } else { self.new_literal_implying(clause) }
    }

    fn new_literal_implying(&mut self, clause: &[Atom]) -> Atom {
        let network = self.root();
        let literal = network.add_var(&(0..=1).into()).at_least(1);
        network.add_clause(&[clause, &[!literal]].concat());
        literal
    }

    /// The counts since this was last asked.
    pub fn take_stats(&mut self) -> Stats {
        std::mem::take(&mut self.state.stats)
    }

    /// The ticks of all questions so far.
    pub fn work(&self) -> u64 {
        self.state.work()
    }

    /// Looks for a solution in which every assumption holds, for about `ticks` at most.
    pub fn solve(&mut self, assumptions: &[Atom], ticks: u64) -> Reply {
        if assumptions != self.assumptions {
            self.root();
            self.decisions = assumptions.iter().map(|&assumption| self.enforceable(assumption)).collect();
            self.assumptions = assumptions.to_vec();
            self.tactics.note_new_best();
        }
        let until_work = self.work().saturating_add(ticks.max(1));
        while self.work() < until_work && !self.state.network.stop.is_requested() {
            if let Some(reply) = self.advance(until_work) {
                return reply;
            }
        }
        Reply::Unknown
    }

    /// An interval variable cannot lose an inner value, so a new Boolean and a clause stand in for that.
    fn enforceable(&mut self, atom: Atom) -> Atom {
        if atom.relation() != Relation::NotEqual || self.state.network.domains().has_bits(atom.var()) {
            return atom;
        }
        let literal = self.stand_ins.get(&atom).copied().unwrap_or_else(|| self.new_literal_implying(&[atom]));
        self.stand_ins.insert(atom, literal);
        literal
    }

    fn advance(&mut self, until_work: u64) -> Option<Reply> {
        if self.stage == Stage::Running {
            return self.search(until_work);
        }
        match (self.state.network.propagate_until(until_work), self.stage) {
            (Propagation::Interrupted, _) => None,
            (Propagation::Conflict, _) => Some(self.refutation(None)),
            (Propagation::Fixpoint, Stage::Root) => self.assume(),
            (Propagation::Fixpoint, _) => {
                self.tactics.begin_learner_run(&mut self.learner, &mut self.state, Scope::Whole, None);
                self.stage = Stage::Running;
                None
            }
        }
    }

    fn assume(&mut self) -> Option<Reply> {
        self.reduction.run_if_due(&mut self.state.network);
        // The variables to branch on are chosen and ordered only at the root.
        self.tactics.begin_learner_run(&mut self.learner, &mut self.state, Scope::Whole, None);
        let network = &mut self.state.network;
        network.open_level();
        network.domains_mut().add_work(1 + self.decisions.len());
        self.learner.stay_above(network);
        self.stage = Stage::Assumed;
        self.positions.clear();
        for (place, &decision) in self.decisions.iter().enumerate() {
            let is_denied = network.domains().is_false(decision);
            self.positions.push(network.domains().now());
            network.add_decision(decision);
            if is_denied {
                return Some(self.refutation(Some(place)));
            }
        }
        None
    }

    fn search(&mut self, until_work: u64) -> Option<Reply> {
        match self.learner.search(&mut self.state, until_work) {
            Pause::OutOfWork => None,
            Pause::Refuted => Some(self.refutation(None)),
            Pause::Solution => {
                let domains = self.state.network.domains();
                let values = domains.vars().map(|var| domains.min(var)).collect();
                self.root();
                Some(Reply::Solution(values))
            }
            Pause::Cutoff => {
                self.state.stats.restarts += 1;
                self.learner.restart(&mut self.state);
                self.learner.outbox.clear();
                self.stage = Stage::Assumed;
                if self.reduction.is_due(&self.state.network) {
                    self.root();
                }
                None
            }
        }
    }

    /// The core of the conflict that the network is in. `denied` is the assumption that failed as it was made.
    fn refutation(&mut self, denied: Option<usize>) -> Reply {
        let mut core = Vec::new();
        if self.state.network.level() > 0 {
            // An assumption that changed nothing shares its position with the next, so the last one is the decision.
            let place_of = |position| self.positions.partition_point(|&other| other <= position) - 1;
            core.extend(blamed_decisions(&mut self.state.network).into_iter().map(place_of).chain(denied));
        }
        let nogood: Vec<Atom> = core.iter().map(|&place| self.decisions[place]).collect();
        self.root().add_nogood(&nogood);
        Reply::Core(core)
    }
}
