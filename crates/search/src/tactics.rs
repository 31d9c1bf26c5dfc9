//! What each run tries: its orderings, its first decisions, and how many conflicts it gets.

use rand::Rng;
use sacre_propagation::{Atom, Cost, Domains, Value};

use crate::brancher::Brancher;
use crate::cutoffs::{Cutoffs, luby};
use crate::engine::Engine;
use crate::learning::{Branching, Learner};
use crate::mac::Mac;
use crate::neighbourhood::Neighbourhoods;
use crate::state::State;
use crate::strategy::Restarts;
use crate::values::Preference;
use crate::weights::Ordering;

const ORDERINGS: [Ordering; 4] = [Ordering::WeightedDegree, Ordering::Trace, Ordering::Refined, Ordering::FailureRate];
const PREFERENCES: [Preference; 3] = [Preference::Cheapest, Preference::Greatest, Preference::Random];
const BRANCHINGS: [Branching; 3] = [Branching::Variables, Branching::Focused, Branching::Stable];
/// With this share of Booleans in its clauses, a learner has no use for the first of those.
const MOSTLY_BOOLEANS: f64 = 0.95;

/// The first `first` of every `of` counts.
struct Rhythm {
    first: u64,
    of: u64,
}

impl Rhythm {
    fn includes(&self, count: u64) -> bool {
        count % self.of < self.first
    }
}

/// The runs that may branch on auxiliary variables, and those in which each engine follows the best solution.
const AUXILIARY_RUNS: Rhythm = Rhythm { first: 3, of: 5 };
const MAC_FOLLOWING_RUNS: Rhythm = Rhythm { first: 4, of: 5 };
const LEARNER_FOLLOWING_RUNS: Rhythm = Rhythm { first: 6, of: 8 };
/// The turns in which a learner with a guide takes its decisions.
const GUIDED_TURNS: Rhythm = Rhythm { first: 3, of: 4 };
/// A learner's first turn with one way of branching lasts this many runs. Later turns are longer.
const FIRST_TURN_RUNS: u64 = 4;

/// MAC's first cutoff, and its growth from run to run (near ACE's). Without nogoods a run leaves nothing but
/// weights behind, so the cutoff must grow faster for a proof to come in time.
const FIRST_CUTOFF: u64 = 10;
const GROWTH: f64 = 1.07;
const GROWTH_WITHOUT_NOGOODS: f64 = 1.3;
/// MAC's weights fade by this factor after this many runs.
const FADING_FACTOR: f32 = 0.3;
const FADING_RUNS: u64 = 32;
/// The conflicts of a learning run that restarts by itself, and the units of the Luby sequence for stable runs
/// and for the others.
const FOCUSED_CONFLICTS: u64 = 500;
const STABLE_CONFLICTS: u64 = 300;
const SHORT_CONFLICTS: u64 = 100;
/// Until there is a solution, learning forgets its saved values after this many runs. Halfway, it saves
/// those of its target.
const REPHASE_RUNS: u64 = 64;
/// The conflicts of a run that aims well below the best cost, or searches a neighbourhood.
const TRIAL_CONFLICTS: u64 = 50;
/// The conflicts of a run under a role's own assumption.
const ASSUMING_CONFLICTS: u64 = 100;
/// A neighbourhood's conflicts take one step along the Luby sequence after this many runs without a better solution.
const NEIGHBOURHOOD_RUNS_PER_STEP: u64 = 32;
const NEIGHBOURHOOD_FOLLOWING_CHANCE: f64 = 0.5;
/// After this many runs without a better solution, or without any, the search turns to proving that there is none.
const SETTLING_RUNS: u64 = 20;
const SETTLING_RUNS_WITHOUT_SOLUTION: u64 = 2;
/// The step below the best cost grows by one factor after a success, and shrinks by the other after a failure.
const STEP_GROWTH: Value = 2;
const STEP_SHRINKAGE: Value = 4;
const LONGEST_STEP: Value = 1 << 40;
/// A shorter step is not worth a decision.
const SHORTEST_AIMED_STEP: Value = 3;

/// Where a run searches, once there is a solution.
pub enum Scope<'a> {
    Whole,
    Neighbourhood(&'a mut Neighbourhoods),
    /// A neighbourhood of a solution that need not be the best, with `most` as the bound on the cost.
    Nearby {
        neighbourhoods: &'a mut Neighbourhoods,
        most: Atom,
        must_move: bool,
    },
    /// Where this atom holds.
    Under(Atom),
}

impl Scope<'_> {
    fn is_local(&self) -> bool {
        matches!(self, Self::Neighbourhood(_) | Self::Nearby { .. })
    }
}

/// The values of the best solution, and the cost that the next must lower.
type Best<'a> = Option<(&'a [Value], &'a Cost)>;

pub struct Tactics {
    /// Sets searchers of one role apart.
    variant: u64,
    runs: u64,
    /// Runs since the best solution last changed.
    stale_runs: u64,
    /// How far below the best cost the next run aims. It grows while that succeeds, so the cost cannot creep.
    step: Value,
}

impl Tactics {
    pub fn new(variant: u64) -> Self {
        Self { variant, runs: 0, stale_runs: 0, step: 1 }
    }

    pub fn note_new_best(&mut self) {
        self.stale_runs = 0;
    }

    /// Learns from the run that has just ended.
    pub fn review(&mut self, improved: bool, plan_broken: bool) {
        let step = if improved && !plan_broken { self.step * STEP_GROWTH } else { self.step / STEP_SHRINKAGE };
        self.step = step.clamp(1, LONGEST_STEP);
    }

    /// Branching on auxiliary variables shortens some proofs, and slows the descent of an objective.
    fn branches_on_auxiliaries(&self, scope: &Scope, best: Best) -> bool {
        !scope.is_local()
            && AUXILIARY_RUNS.includes(self.runs)
            && self.stale_runs >= if best.is_some() { SETTLING_RUNS } else { SETTLING_RUNS_WITHOUT_SOLUTION }
    }

    pub fn begin(&mut self, engine: &mut Engine, state: &mut State, scope: Scope, best: Best) {
        match engine {
            Engine::Mac(mac) => self.begin_mac_run(mac, state, scope, best),
            Engine::Learner(learner) => self.begin_learner_run(learner, state, scope, best),
        }
    }

    fn begin_mac_run(&mut self, mac: &Mac, state: &mut State, scope: Scope, best: Best) {
        let State { network, brancher, conflicts_left, .. } = state;
        brancher.grow(network.domains());
        let turn = (self.runs + self.variant) as usize;
        let with_auxiliaries = self.branches_on_auxiliaries(&scope, best);
        brancher.weights.begin(ORDERINGS[turn % ORDERINGS.len()], with_auxiliaries, network.domains_mut());
        brancher.values.preference = PREFERENCES[turn / ORDERINGS.len() % PREFERENCES.len()];
        brancher.values.follows_saved = best.is_some() && MAC_FOLLOWING_RUNS.includes(self.stale_runs);
        if let Some((best, _)) = best {
            brancher.values.save_all(best);
        }
        if (self.runs + 1).is_multiple_of(FADING_RUNS) {
            brancher.weights.fade(FADING_FACTOR);
        }
        let growth = if mac.records_nogoods { GROWTH } else { GROWTH_WITHOUT_NOGOODS };
        *conflicts_left = Cutoffs::Geometric { scale: FIRST_CUTOFF, growth }.of(self.stale_runs);
        self.begin_run(state, scope, best);
    }

    pub fn begin_learner_run(&mut self, learner: &mut Learner, state: &mut State, scope: Scope, best: Best) {
        let State { network, brancher, conflicts_left, .. } = state;
        brancher.grow(network.domains());
        let turn = (self.runs / FIRST_TURN_RUNS).isqrt() + self.variant;
        let is_guided = network.guide().is_some() && GUIDED_TURNS.includes(turn);
        let branchings = &BRANCHINGS[usize::from(learner.booleans.value > MOSTLY_BOOLEANS)..];
        learner.branching = match branchings[turn as usize % branchings.len()] {
            _ if brancher.named_order.is_some() => Branching::Variables,
            _ if is_guided => Branching::Guided,
            Branching::Focused if brancher.strategy.restarts != Restarts::Auto => Branching::Stable,
            branching => branching,
        };
        brancher.weights.begin(Ordering::Trace, self.branches_on_auxiliaries(&scope, best), network.domains_mut());
        brancher.values.follows_saved = true;
        let follows = LEARNER_FOLLOWING_RUNS.includes(self.stale_runs) || scope.is_local();
        learner.saves_values = best.is_none() || !follows;
        brancher.values.follows_target = best.is_none() && learner.branching != Branching::Focused;
        match best {
            Some((best, _)) if follows => brancher.values.save_all(best),
            None if (self.runs + 1) % REPHASE_RUNS == REPHASE_RUNS / 2 => {
                brancher.values.save_target();
                learner.target.reset();
            }
            None if (self.runs + 1).is_multiple_of(REPHASE_RUNS) => {
                learner.target.reset();
                brancher.values.forget();
                brancher.values.preference = PREFERENCES[brancher.rng.random_range(0..PREFERENCES.len())];
            }
            _ => {}
        }
        *conflicts_left = match learner.branching {
            Branching::Focused => FOCUSED_CONFLICTS,
            Branching::Stable => STABLE_CONFLICTS * luby(self.stale_runs),
            _ => SHORT_CONFLICTS * luby(self.stale_runs),
        };
        self.begin_run(state, scope, best);
        learner.grow(state.network.domains());
    }

    fn begin_run(&mut self, state: &mut State, scope: Scope, best: Best) {
        let strategy = state.brancher.strategy;
        let own_best = best.filter(|_| !strategy.is_named());
        let mut plan = own_best.map_or_else(Vec::new, |(best, cost)| self.plan(state, scope, best, cost));
        let Brancher { follower, rng, .. } = &mut state.brancher;
        if let Some((follower, (best, _))) = follower.as_ref().zip(best) {
            plan.extend(follower.keeping(best, state.network.domains(), rng));
        }
        let scripted = follower.as_ref().and_then(|follower| follower.cutoffs);
        state.conflicts_left = strategy.restarts.cutoff(self.stale_runs, scripted).unwrap_or(state.conflicts_left);
        state.brancher.begin(plan, &mut state.network);
        self.runs += 1;
        self.stale_runs += 1;
    }

    fn plan(&self, state: &mut State, scope: Scope, best: &[Value], cost: &Cost) -> Vec<Atom> {
        let aim = self.aim(cost, state.network.domains());
        let (neighbourhoods, most, must_move) = match scope {
            Scope::Whole => {
                state.conflicts_left = aim.map_or(state.conflicts_left, |_| TRIAL_CONFLICTS);
                return Vec::from_iter(aim);
            }
            Scope::Under(assumption) => {
                state.conflicts_left = ASSUMING_CONFLICTS;
                return vec![assumption];
            }
            Scope::Neighbourhood(neighbourhoods) => (neighbourhoods, aim, false),
            Scope::Nearby { neighbourhoods, most, must_move } => (neighbourhoods, Some(most), must_move),
        };
        let State { network, brancher, conflicts_left, .. } = state;
        brancher.values.preference = Preference::Cheapest;
        brancher.values.follows_saved = brancher.rng.random_bool(NEIGHBOURHOOD_FOLLOWING_CHANCE);
        *conflicts_left = TRIAL_CONFLICTS * luby(self.stale_runs / NEIGHBOURHOOD_RUNS_PER_STEP);
        let held = neighbourhoods.plan(best, cost, must_move, network, &mut brancher.rng);
        brancher.grow(network.domains());
        most.into_iter().chain(held).collect()
    }

    fn aim(&self, cost: &Cost, root: &Domains) -> Option<Atom> {
        let (lower, upper) = (root.lower(cost.var), root.upper(cost.var));
        (self.step >= SHORTEST_AIMED_STEP).then(|| cost.var.at_most((upper + 1 - self.step).max(lower.midpoint(upper))))
    }
}
