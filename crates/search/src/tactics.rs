//! What each run tries: its orderings, its first decisions, and how many conflicts it gets.

use rand::Rng;
use sacre_propagation::{Atom, Cost, Domains, Value};

use crate::bounding::Trials;
use crate::learning::{Learner, Style};
use crate::neighbourhood::Neighbourhoods;
use crate::state::State;
use crate::values::Preference;
use crate::weights::Ordering;

const ORDERINGS: [Ordering; 4] = [Ordering::WeightedDegree, Ordering::Trace, Ordering::Refined, Ordering::FailureRate];
const PREFERENCES: [Preference; 3] = [Preference::Cheapest, Preference::Greatest, Preference::Random];
const STYLES: [Style; 3] = [Style::Variables, Style::Focused, Style::Stable];

/// MAC's first cutoff, and its growth from run to run (near ACE's). Without nogoods a run leaves nothing but
/// weights behind, so the cutoff must grow faster for a proof to come in time.
const FIRST_CUTOFF: f64 = 10.0;
const GROWTH: f64 = 1.07;
const GROWTH_WITHOUT_NOGOODS: f64 = 1.3;
/// MAC's weights fade by this factor after this many runs.
const FADING: (f32, u64) = (0.3, 32);
/// The conflicts of a learning run that restarts by itself, and the unit of the Luby sequence for the others.
const FOCUSED_CONFLICTS: u64 = 300;
const STABLE_CONFLICTS: u64 = 100;
/// Until there is a solution, learning forgets its saved values after this many runs.
const REPHASE_RUNS: u64 = 64;
/// The conflicts of a run that aims well below the best cost, or searches a neighbourhood.
const TRIAL_CONFLICTS: u64 = 50;
/// After this many runs without a better solution, the search turns to proving that there is none.
const SETTLING_RUNS: u64 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Mac,
    Learner,
    /// Large-neighbourhood search, once there is a solution.
    Improver,
    /// Conflict learning on trial costs near the bound, to raise it.
    Bounder,
    /// Conflict learning with a linear relaxation, in neighbourhoods and in the whole space by turns.
    Relaxer,
}

pub struct Tactics {
    pub role: Role,
    /// Sets workers of one role apart.
    variant: u64,
    runs: u64,
    /// Runs since the best solution last changed.
    stale_runs: u64,
    /// How far below the best cost the next run aims. It doubles while that succeeds, so the cost cannot creep.
    step: Value,
    neighbourhoods: Neighbourhoods,
    /// Whether the current run is in one, and the work spent outside and inside them until it began.
    searches_neighbourhood: bool,
    spent: [u64; 2],
    trials: Trials,
}

/// The sequence 1, 1, 2, 1, 1, 2, 4, ... of Luby, Sinclair and Zuckerman, from index 0.
fn luby(index: u64) -> u64 {
    let mut place = index + 1;
    while !(place + 1).is_power_of_two() {
        place -= (1 << place.ilog2()) - 1;
    }
    place.div_ceil(2)
}

impl Tactics {
    pub fn new(role: Role, variant: u64, neighbourhoods: Neighbourhoods) -> Self {
        Self {
            role,
            variant,
            runs: 0,
            stale_runs: 0,
            step: 1,
            neighbourhoods,
            searches_neighbourhood: false,
            spent: [0; 2],
            trials: Trials::default(),
        }
    }

    pub fn note_new_best(&mut self) {
        self.stale_runs = 0;
    }

    /// Learns from the run that has just ended.
    pub fn review(&mut self, improved: bool, plan_broken: bool) {
        if self.searches_neighbourhood {
            self.neighbourhoods.review(improved, plan_broken);
        }
        self.step = if improved && !plan_broken { (self.step * 2).min(1 << 40) } else { (self.step / 4).max(1) };
    }

    /// Decides whether the next run searches a neighbourhood. `work` is the worker's total so far.
    pub fn choose_scope(&mut self, has_solution: bool, work: u64) {
        self.spent[usize::from(self.searches_neighbourhood)] += work - self.spent[0] - self.spent[1];
        let is_due = self.role == Role::Relaxer && 2 * self.spent[1] < self.spent[0];
        self.searches_neighbourhood = has_solution && (self.role == Role::Improver || is_due);
    }

    /// Branching on auxiliary variables shortens some proofs, and slows the descent of an objective.
    fn branches_on_auxiliaries(&self, best: Option<&[Value]>) -> bool {
        !self.searches_neighbourhood
            && self.runs % 5 < 3
            && self.stale_runs >= if best.is_some() { SETTLING_RUNS } else { 2 }
    }

    pub fn set_up_mac(&self, state: &mut State, best: Option<&[Value]>, records_nogoods: bool) {
        let State { network, brancher, conflicts_left, .. } = state;
        let turn = (self.runs + self.variant) as usize;
        brancher.weights.begin(
            ORDERINGS[turn % ORDERINGS.len()],
            self.branches_on_auxiliaries(best),
            network.domains_mut(),
        );
        brancher.values.preference = PREFERENCES[turn / ORDERINGS.len() % PREFERENCES.len()];
        brancher.values.follows_saved = best.is_some() && self.stale_runs % 5 != 4;
        if let Some(best) = best {
            brancher.values.saved.copy_from_slice(best);
        }
        if (self.runs + 1).is_multiple_of(FADING.1) {
            brancher.weights.fade(FADING.0);
        }
        let growth = if records_nogoods { GROWTH } else { GROWTH_WITHOUT_NOGOODS };
        *conflicts_left = (FIRST_CUTOFF * growth.powf(self.stale_runs as f64)) as u64;
    }

    pub fn set_up_learner(&self, state: &mut State, learner: &mut Learner, best: Option<&[Value]>) {
        let State { network, brancher, conflicts_left, .. } = state;
        // Each style keeps its turn for longer as the search goes on.
        let turn = ((self.runs / 4).isqrt() + self.variant) as usize;
        learner.style = STYLES[turn % STYLES.len()];
        if self.role == Role::Relaxer && turn % 4 != 3 {
            learner.style = Style::Fractional;
        }
        brancher.weights.begin(Ordering::Trace, self.branches_on_auxiliaries(best), network.domains_mut());
        brancher.values.follows_saved = true;
        let followed = best.filter(|_| self.stale_runs % 8 < 6 || self.searches_neighbourhood);
        learner.saves_values = followed.is_none();
        if let Some(best) = followed {
            brancher.values.saved.copy_from_slice(best);
        } else if best.is_none() && (self.runs + 1).is_multiple_of(REPHASE_RUNS) {
            brancher.values.forget();
            brancher.values.preference = PREFERENCES[brancher.rng.random_range(0..PREFERENCES.len())];
        }
        *conflicts_left =
            if learner.style == Style::Focused { FOCUSED_CONFLICTS } else { STABLE_CONFLICTS * luby(self.stale_runs) };
    }

    /// Starts a run that has been set up.
    pub fn begin_run(&mut self, state: &mut State, best: Option<(&[Value], &Cost)>) {
        let plan = best.map_or_else(Vec::new, |(best, cost)| self.plan(state, best, cost));
        state.brancher.begin(plan, &mut state.network);
        self.runs += 1;
        self.stale_runs += 1;
    }

    fn plan(
        &mut self,
        State { network, brancher, conflicts_left, .. }: &mut State,
        best: &[Value],
        cost: &Cost,
    ) -> Vec<Atom> {
        if self.role == Role::Bounder {
            *conflicts_left = Trials::CONFLICTS;
            return vec![self.trials.next(cost.var, network.domains())];
        }
        let mut plan = Vec::from_iter(self.aim(cost, network.domains()));
        if self.searches_neighbourhood {
            brancher.values.preference = Preference::Cheapest;
            brancher.values.follows_saved = brancher.rng.random_bool(0.5);
            plan.extend(self.neighbourhoods.plan(best, network.domains(), &mut brancher.rng));
            network.domains_mut().add_work(20 * brancher.primary.len());
            *conflicts_left = TRIAL_CONFLICTS * luby(self.stale_runs / 32);
        } else if !plan.is_empty() {
            *conflicts_left = TRIAL_CONFLICTS;
        }
        plan
    }

    fn aim(&self, cost: &Cost, root: &Domains) -> Option<Atom> {
        let (lower, upper) = (root.lower(cost.var), root.upper(cost.var));
        (self.step > 2).then(|| cost.var.at_most((upper + 1 - self.step).max(lower.midpoint(upper))))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn luby_doubles_after_repeating_itself() {
        assert_eq!((0..15).map(super::luby).collect::<Vec<_>>(), [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
    }
}
