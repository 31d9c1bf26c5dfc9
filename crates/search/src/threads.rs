//! Making the workers of each thread, and running the threads.

use std::sync::Arc;

use sacre_propagation::{Resource, Var};

use crate::backtracking::backtrack;
use crate::board::Board;
use crate::cores::CoreGuided;
use crate::follower::Follower;
use crate::local_search::LocalWorker;
use crate::mapping::Mapping;
use crate::neighbourhood::Neighbourhoods;
use crate::portfolio::{Worker, take_turns};
use crate::roles::{Bounder, Dispatcher, Improver, Prover, Relaxer};
use crate::searcher::Searcher;
use crate::settings::Settings;
use crate::staff::{Job, Staff, staff_by_thread};
use crate::state::State;
use crate::wanderer::Wanderer;

/// What guides the workers, beside the constraints.
pub struct Outline {
    pub arrays: Vec<Vec<Var>>,
    pub resources: Vec<Resource>,
    pub visits: Vec<Var>,
}

/// The workers of one thread.
struct Workers<'a> {
    prover: Searcher<Prover>,
    others: Vec<Box<dyn Worker + 'a>>,
}

impl Workers<'_> {
    fn run(&mut self, board: &Board) {
        let _closer = CloseOnPanic(board);
        take_turns(&mut self.prover, &mut self.others, board);
    }
}

/// The other threads must not search on after one has panicked.
struct CloseOnPanic<'a>(&'a Board<'a>);

impl Drop for CloseOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.close();
        }
    }
}

/// Gives each worker a number and a copy of the state.
struct Recruiter<'a> {
    states: std::iter::Enumerate<std::iter::RepeatN<State>>,
    mapping: &'a Arc<Mapping>,
    outline: &'a Outline,
    settings: &'a Settings,
    /// The neighbourhoods that know the constraints, once they have been needed.
    informed: Option<Neighbourhoods>,
}

impl Recruiter<'_> {
    fn next_state(&mut self) -> (usize, State) {
        let (id, mut state) = self.states.next().expect("there is a state for each worker");
        state.brancher.seed(self.settings.seed ^ (id as u64) << 48);
        (id, state)
    }

    fn informed(&mut self, state: &State) -> Neighbourhoods {
        let (Outline { arrays, resources, .. }, cost) =
            (self.outline, self.mapping.cost.as_ref().expect("there is a cost"));
        let make = || Neighbourhoods::new(arrays, state).with_structure(&state.network, cost, resources);
        self.informed.get_or_insert_with(make).clone()
    }

    fn worker<'a>(&mut self, job: Job) -> Box<dyn Worker + 'a> {
        let ((id, mut state), mapping, settings) = (self.next_state(), self.mapping.clone(), self.settings);
        let cost = mapping.cost.as_ref().map(|cost| cost.var);
        match job {
            Job::Prove(kind) => Box::new(Searcher::new(id, Prover(kind), state, mapping, settings)),
            Job::Improve => {
                let role = Improver::new(settings.learning, self.informed(&state));
                Box::new(Searcher::new(id, role, state, mapping, settings))
            }
            Job::Bound { share } => {
                let role = Bounder::new(cost.expect("there is a cost"), share);
                Box::new(Searcher::new(id, role, state, mapping, settings))
            }
            Job::Relax => {
                let role =
                    Relaxer::new(cost, state.network.domains(), Neighbourhoods::new(&self.outline.arrays, &state));
                Box::new(Searcher::new(id, role, state, mapping, settings))
            }
            Job::FollowScript(role) => {
                state.brancher.follower = Follower::new(&settings.script, &mapping.declared, &mut state.network);
                Box::new(Searcher::new(id, role, state, mapping, settings))
            }
            Job::Dispatch => {
                state.brancher.follower = Dispatcher::follower(&self.outline.visits, &mut state.network);
                Box::new(Searcher::new(id, Dispatcher, state, mapping, settings))
            }
            Job::FindCores(sum) => Box::new(CoreGuided::new(id, sum, state, mapping)),
            Job::Wander => Box::new(Wanderer::new(self.informed(&state), state, mapping, settings)),
        }
    }

    fn workers<'a>(&mut self, Staff { prover, others }: Staff) -> Workers<'a> {
        let (id, state) = self.next_state();
        let prover = Searcher::new(id, Prover(prover), state, self.mapping.clone(), self.settings);
        Workers { prover, others: others.into_iter().map(|job| self.worker(job)).collect() }
    }
}

/// Searches from a state at its root until the solve is over.
pub fn search(
    state: State,
    mapping: &Arc<Mapping>,
    outline: &Outline,
    settings: &Settings,
    local: Option<LocalWorker>,
    board: &Board,
) {
    let is_led = local.as_ref().is_some_and(|local| local.0.leads());
    let staff = staff_by_thread(&state.network, mapping, outline, settings, is_led);
    let states = std::iter::repeat_n(state, staff.iter().map(|staff| 1 + staff.others.len()).sum()).enumerate();
    let mut recruiter = Recruiter { states, mapping, outline, settings, informed: None };
    let mut threads: Vec<Workers> = staff.into_iter().map(|staff| recruiter.workers(staff)).collect();
    let mut first = threads.remove(0);
    first.others.extend(local.map(|local| Box::new(local) as _));
    std::thread::scope(|scope| {
        for mut workers in threads {
            let builder =
                settings.stack_bytes.into_iter().fold(std::thread::Builder::new(), std::thread::Builder::stack_size);
            if let Err(error) = builder.spawn_scoped(scope, move || workers.run(board)) {
                log::warn!("a search thread could not start: {error}");
            }
        }
        if !settings.only_backtracks() {
            first.run(board);
        }
    });
    if !board.is_over() && first.prover.return_to_root(board) {
        let maintain = settings.maintain.filter(|_| settings.only_backtracks());
        backtrack(&mut first.prover.state, maintain, mapping, board);
    }
}
