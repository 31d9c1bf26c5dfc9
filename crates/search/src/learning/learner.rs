//! The search loop of conflict learning.

use sacre_propagation::{Atom, Domains, Network, Propagation, Value, Var};

use super::activity::{Activity, Order};
use super::analysis::Analysis;
use super::target::Target;
use crate::state::{Pause, State};
use crate::values::towards;

/// Clauses this short, or with this little glue and not much longer, are offered to the other workers.
const SHARED_LENGTH: usize = 2;
const SHARED_GLUE: u32 = 2;
const SHARED_LENGTH_WITH_LITTLE_GLUE: usize = 8;
/// A restart is due when the recent glue exceeds the long-run glue by this factor (as in CaDiCaL).
const RESTART_MARGIN: f64 = 1.1;
const FEWEST_CONFLICTS_PER_RESTART: u64 = 30;

/// The conflicts that the recent average, and the long-run ones, reach back.
const RECENT_WINDOW: f64 = 32.0;
const LONG_WINDOW: f64 = 4096.0;
/// Under [`Branching::Variables`], weights fade by this factor after this many conflicts.
const FADING_FACTOR: f32 = 0.6;
const FADING_CONFLICTS: u64 = 16;

/// How a run chooses its decisions and restarts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branching {
    /// The atom of the latest conflict, restarting whenever the glue rises.
    Focused,
    /// The most active atom, without restarts inside the run.
    Stable,
    /// A value for the variable that is most active for its domain size.
    Variables,
    /// The decision of the network's guide, and otherwise as `Stable`.
    Guided,
}

/// An exponential moving average.
#[derive(Clone, Copy, Default)]
pub struct Average {
    pub value: f64,
    count: f64,
}

impl Average {
    fn add(&mut self, sample: f64, window: f64) {
        self.count = window.min(self.count + 1.0);
        self.value += (sample - self.value) / self.count;
    }
}

pub struct Learner {
    pub branching: Branching,
    /// Whether backtracking saves values, which would overwrite those of the best solution.
    pub saves_values: bool,
    splits_intervals: bool,
    activity: Activity,
    analysis: Analysis,
    pub target: Target,
    recent_glue: Average,
    pub glue: Average,
    /// The level at which conflicts arise, and the length of the clauses.
    pub depth: Average,
    length: Average,
    /// How often a clause enforces a literal on a variable of two values.
    pub booleans: Average,
    since_restart: u64,
    /// No jump or restart goes below this level, which holds the assumptions if it is not the root.
    base_level: usize,
    /// Learned literals that hold at the root, but have only been enforced on the base level.
    units: Vec<Atom>,
    /// Short clauses for the other workers.
    pub outbox: Vec<Vec<Atom>>,
}

/// What the network's guide recommends, if it has one.
fn advised_value(var: Var, network: &mut Network) -> Option<Value> {
    let (guide, domains) = network.guide()?;
    guide.value_of(var, domains)
}

impl Learner {
    pub fn new(state: &mut State, splits_intervals: bool) -> Self {
        state.network.set_explaining(true);
        Self {
            branching: Branching::Focused,
            saves_values: true,
            splits_intervals,
            activity: Activity::new(state.network.domains()),
            analysis: Analysis::new(state.network.domains()),
            target: Target::default(),
            recent_glue: Average::default(),
            glue: Average::default(),
            depth: Average::default(),
            length: Average::default(),
            booleans: Average::default(),
            since_restart: 0,
            base_level: 0,
            units: Vec::new(),
            outbox: Vec::new(),
        }
    }

    /// Makes room for the variables and bits that the network has gained.
    pub fn grow(&mut self, domains: &Domains) {
        self.activity.grow(domains);
        self.analysis.grow(domains);
    }

    /// Makes the network's current level the base, until [`Learner::return_to_root`].
    pub fn stay_above(&mut self, network: &Network) {
        self.base_level = network.level();
    }

    pub fn return_to_root(&mut self, state: &mut State) {
        self.base_level = 0;
        self.outbox.clear();
        self.restart(state);
        self.units.drain(..).for_each(|unit| state.network.add_clause(&[unit]));
    }

    pub fn search(&mut self, state: &mut State, until_work: u64) -> Pause {
        // Among the orders of a shop's tasks, recency takes nearly half as many conflicts again.
        let goes_by_recency = self.branching == Branching::Focused && self.splits_intervals;
        self.activity.order = if goes_by_recency { Order::Recency } else { Order::Score };
        while state.work() < until_work && !state.network.stop.is_requested() {
            if !state.network.is_interrupted() {
                if state.brancher.values.follows_target {
                    self.target.note_fixpoint(state.network.domains());
                }
                let Some(decision) = self.next_decision(state) else { return Pause::Solution };
                state.stats.decisions += 1;
                state.network.branch(decision);
            }
            loop {
                match state.network.propagate_until(until_work) {
                    Propagation::Fixpoint => break,
                    Propagation::Interrupted => return Pause::OutOfWork,
                    Propagation::Conflict => state.count_conflict(),
                }
                if state.network.level() == self.base_level || !self.analyse(state) {
                    return Pause::Refuted;
                }
                self.jump_back(state);
            }
            if state.conflicts_left == 0 {
                return Pause::Cutoff;
            }
            if self.restart_is_due() && !state.brancher.has_plan() {
                state.stats.restarts += 1;
                self.since_restart = 0;
                let kept = self.activity.levels_to_repeat(self.base_level, state.network.domains_mut());
                self.backtrack_to(kept, state);
            }
        }
        Pause::OutOfWork
    }

    fn next_decision(&mut self, State { network, brancher, .. }: &mut State) -> Option<Atom> {
        if let Some(planned) = brancher.planned_decision(network).or_else(|| brancher.scripted_decision(network)) {
            return Some(planned);
        }
        if self.branching == Branching::Guided
            && let Some((guide, domains)) = network.guide()
            && let Some(split) =
                guide.decision(domains, &|var| brancher.values.saved_value(var).filter(|_| !self.saves_values))
        {
            return Some(split);
        }
        if self.branching != Branching::Variables
            && let Some(atom) = self.activity.decide(network.domains_mut())
        {
            let value = advised_value(atom.var(), network)
                .unwrap_or_else(|| brancher.values.leaning(atom.var(), network.domains(), &mut brancher.rng));
            return Some(if atom.holds_for(value) { atom } else { !atom });
        }
        let decision = brancher.free_decision(network)?;
        let advice = advised_value(decision.var(), network);
        Some(advice.map_or(decision, |value| towards(decision.var(), value, false, network.domains())))
    }

    /// False if the conflict depends on no decision above the base level.
    fn analyse(&mut self, state: &mut State) -> bool {
        let level = state.network.level();
        if !self.analysis.run(self.base_level, &mut state.network) {
            return false;
        }
        if state.brancher.values.follows_target {
            self.target.note_conflict(&mut state.brancher.values, state.network.domains_mut());
        }
        if let Some(order) = &mut state.brancher.named_order {
            order.note_conflict(&state.network);
        }
        state.brancher.follower.iter_mut().for_each(|follower| follower.note_conflict(&state.network));
        if self.branching == Branching::Variables {
            self.analysis.involved_vars().for_each(|var| state.brancher.weights.reward(var, 1.0));
            if state.conflicts_left.is_multiple_of(FADING_CONFLICTS) {
                state.brancher.weights.fade(FADING_FACTOR);
            }
        } else {
            if !self.splits_intervals {
                self.analysis.involved.retain(|atom| state.network.domains().has_bits(atom.var()));
            }
            self.activity.bump(&self.analysis.involved, state.network.domains());
        }
        let (clause, glue) = (&self.analysis.clause, self.analysis.glue);
        self.recent_glue.add(glue.into(), RECENT_WINDOW);
        self.glue.add(glue.into(), LONG_WINDOW);
        self.depth.add(level as f64, LONG_WINDOW);
        self.length.add(clause.len() as f64, LONG_WINDOW);
        self.since_restart += 1;
        let span =
            [clause[0].var().plus(), clause[0].var().minus()].map(|side| state.network.domains().root_lower(side));
        self.booleans.add(f64::from(span[0] + span[1] == -1), LONG_WINDOW);
        if clause.len() > 1
            && (clause.len() <= SHARED_LENGTH
                || (glue <= SHARED_GLUE && clause.len() <= SHARED_LENGTH_WITH_LITTLE_GLUE))
        {
            self.outbox.push(clause.clone());
        }
        true
    }

    fn jump_back(&mut self, state: &mut State) {
        self.backtrack_to(self.analysis.jump_level.max(self.base_level), state);
        state.stats.nogoods += 1;
        if self.analysis.jump_level < self.base_level {
            // A stored clause needs two literals, and gives the unit a reason that blames no assumption.
            self.units.push(self.analysis.clause[0]);
            self.analysis.clause.push(Atom::FALSE);
        }
        state.network.learn(&self.analysis.clause, self.analysis.glue);
    }

    pub fn describe(&self) -> String {
        let (glue, depth, length) = (self.glue.value, self.depth.value, self.length.value);
        format!(
            "learning with glue {glue:.1}, depth {depth:.1}, length {length:.1}, Booleans {:.2}",
            self.booleans.value
        )
    }

    fn restart_is_due(&self) -> bool {
        self.branching == Branching::Focused
            && self.since_restart >= FEWEST_CONFLICTS_PER_RESTART
            && self.recent_glue.value > RESTART_MARGIN * self.glue.value
    }

    pub fn restart(&mut self, state: &mut State) {
        self.since_restart = 0;
        self.backtrack_to(self.base_level, state);
    }

    fn backtrack_to(&mut self, level: usize, state: &mut State) {
        if self.saves_values {
            let domains = state.network.domains();
            domains.changed_above(level).for_each(|var| state.brancher.values.save_within_domain(var, domains));
        }
        state.network.backtrack_to(level);
        self.activity.backtrack_to(level);
        self.target.note_backtrack(state.network.domains());
    }
}
