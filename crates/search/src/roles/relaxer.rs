//! Conflict learning with a linear relaxation, in neighbourhoods and in the whole space by turns.

use sacre_propagation::{Domains, Network, SignedVar};
use sacre_relaxation::{Choice, Selection};

use crate::engine::EngineKind;
use crate::neighbourhood::Neighbourhoods;
use crate::role::{Role, Situation};
use crate::state::State;
use crate::tactics::Scope;

/// Easy instances end before this much work, and never pay for building a program.
const DELAY: u64 = 1 << 25;
/// A larger network has too large a program, so it is not even copied for one.
const MOST_BYTES: u64 = 32 << 20;
/// Its share while it chooses a program, which is halved after this much work, beside what the bound so far earns.
const CHOOSING_SHARE: f64 = 1.5;
const CHOOSING_PATIENCE: f64 = 4e7;
/// Its share if the program is of no use, and what it gains if that closes the whole gap or finds every conflict.
const LEAST_SHARE: f64 = 0.05;
const EARNED_SHARE: f64 = 4.0;
/// Before any conflict, the program is credited with this many of that many.
const PRIOR_FOUND: f64 = 3.0;
const PRIOR_CONFLICTS: f64 = 10.0;
/// The whole space gets this many times the work of the neighbourhoods.
const WHOLE_TO_NEIGHBOURHOOD: u64 = 2;

pub struct Relaxer {
    stage: Stage,
    cost: Option<SignedVar>,
    /// The bound on the cost before any search.
    first_bound: f64,
    /// The highest cost that is still wanted.
    ceiling: Option<f64>,
    conflicts: u64,
    choosing_work: u64,
    share: f64,
    neighbourhoods: Neighbourhoods,
    is_in_neighbourhood: bool,
    /// The network's work when the current run began, and how much of that was in neighbourhoods.
    work: u64,
    neighbourhood_work: u64,
}

enum Stage {
    Choosing(Selection),
    Posted { root_bound: f64 },
    Unsuited,
}

impl Relaxer {
    pub fn suits(network: &Network) -> bool {
        network.bytes_of_copy() <= MOST_BYTES
    }

    pub fn new(cost: Option<SignedVar>, root: &Domains, neighbourhoods: Neighbourhoods) -> Self {
        Self {
            stage: Stage::Choosing(Selection::new(cost, root)),
            cost,
            first_bound: cost.map_or(0.0, |cost| root.lower(cost) as f64),
            ceiling: None,
            conflicts: 0,
            choosing_work: 0,
            share: CHOOSING_SHARE,
            neighbourhoods: neighbourhoods.with_guide(),
            is_in_neighbourhood: false,
            work: 0,
            neighbourhood_work: 0,
        }
    }

    fn gap_closed_by(&self, bound: f64) -> f64 {
        self.ceiling.map_or(0.0, |ceiling| (bound - self.first_bound) / (ceiling + 1.0 - self.first_bound))
    }
}

fn earned(merit: f64) -> f64 {
    LEAST_SHARE + EARNED_SHARE * merit.clamp(0.0, 1.0).powi(2)
}

impl Role for Relaxer {
    const NAME: &str = "relaxer";
    const FINISHES_RUNS: bool = true;

    fn engine(&self) -> EngineKind {
        EngineKind::Learner
    }

    fn share(&self, situation: &Situation) -> f64 {
        if situation.thread_work > DELAY { self.share } else { 0.0 }
    }

    fn next_scope(&mut self, state: &State, has_solution: bool) -> Scope<'_> {
        if self.is_in_neighbourhood {
            self.neighbourhood_work += state.work() - self.work;
        }
        self.work = state.work();
        let is_due = WHOLE_TO_NEIGHBOURHOOD * self.neighbourhood_work < self.work - self.neighbourhood_work;
        self.is_in_neighbourhood = has_solution && is_due;
        if self.is_in_neighbourhood { Scope::Neighbourhood(&mut self.neighbourhoods) } else { Scope::Whole }
    }

    fn review_run(&mut self, improved: bool, plan_broken: bool) {
        if self.is_in_neighbourhood {
            self.neighbourhoods.review(improved, plan_broken);
        }
    }

    fn is_ready(&self) -> bool {
        matches!(self.stage, Stage::Posted { .. })
    }

    fn prepare(&mut self, network: &mut Network, ticks: u64) {
        let Stage::Choosing(selection) = &mut self.stage else { return };
        let before = network.domains().work();
        let choice = selection.advance(network, ticks as usize);
        self.choosing_work += network.domains().work() - before;
        match choice {
            Choice::Pending => {
                let (bound, spent) = (selection.bound(), self.choosing_work as f64);
                self.share = CHOOSING_SHARE / (1.0 + spent / CHOOSING_PATIENCE) + earned(self.gap_closed_by(bound));
            }
            Choice::Made(None) => (self.stage, self.share) = (Stage::Unsuited, 0.0),
            Choice::Made(Some(relaxation)) => {
                self.stage = Stage::Posted { root_bound: relaxation.objective() };
                network.post_guide(relaxation);
            }
        }
    }

    fn see_root(&mut self, root: &Domains) {
        self.ceiling = self.cost.map(|cost| root.upper(cost) as f64);
    }

    fn review_turn(&mut self, conflicts: u64, network: &mut Network) {
        let (&Stage::Posted { root_bound }, Some((relaxation, _))) = (&self.stage, network.guide()) else { return };
        self.conflicts += conflicts;
        let found = (relaxation.conflicts() as f64 + PRIOR_FOUND) / (self.conflicts as f64 + PRIOR_CONFLICTS);
        self.share = earned(self.gap_closed_by(root_bound).max(found));
    }
}
