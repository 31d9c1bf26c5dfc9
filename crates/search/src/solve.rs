//! A whole solve: the head start of a local search, arc consistency, SAC, then the workers.

use std::sync::Arc;

use sacre_propagation::{Problem, Stop};
use sacre_sac::NeedsMemory;

use crate::board::Board;
use crate::local_search::{LocalSearch, LocalWorker};
use crate::mapping::Mapping;
use crate::observer::Observer;
use crate::portfolio::Worker;
use crate::preprocess::preprocess;
use crate::progress::Phase;
use crate::settings::Settings;
use crate::threads;

/// It starts before the problem is compiled, as a local search may narrow that or make it needless.
pub struct Solve<'a> {
    settings: &'a Settings,
    board: Board<'a>,
    local: Option<LocalWorker<'a>>,
}

impl<'a> Solve<'a> {
    /// Gives a leading local search its head start. No solution has a better objective value than `bound`.
    pub fn start(
        settings: &'a Settings,
        observer: &'a dyn Observer,
        stop: Stop,
        bound: Option<i128>,
        local: Option<Box<dyn LocalSearch + 'a>>,
    ) -> Self {
        let (board, mut local) = (Board::new(settings.sense, settings.wanted, observer, stop), local.map(LocalWorker));
        bound.into_iter().for_each(|bound| board.raise_bound(bound));
        if let Some(local) = local.as_mut().filter(|local| local.0.leads() || local.0.head_start_turn().is_some()) {
            head_start(local, &board);
        }
        Self { settings, board, local }
    }

    pub fn is_over(&self) -> bool {
        self.board.is_over()
    }

    pub fn best_objective(&self) -> Option<i128> {
        self.board.best().map(|best| best.objective)
    }

    /// Searches to the end. The problem must keep every solution that is as good as the best so far.
    pub fn finish(mut self, problem: Problem) -> Result<(), NeedsMemory> {
        let Problem { network, declared, mut arrays, branching, resources, visits, cost, .. } = problem;
        let mapping = Arc::new(Mapping { declared, cost, shared_vars: network.domains().var_count() });
        if let Some(state) = preprocess(network, &mapping, &branching, self.settings, &self.board)? {
            self.board.update(|progress| progress.phase = Phase::Search);
            arrays.insert(0, branching);
            self.local.iter_mut().for_each(|local| local.0.see_root(state.network.domains(), &mapping.declared));
            let outline = threads::Outline { arrays, resources, visits };
            threads::search(state, &mapping, &outline, self.settings, self.local, &self.board);
        }
        self.board.update(|_| {});
        Ok(())
    }
}

/// The first turn has no ticks, so that a solution which the search starts from is reported at once.
fn head_start(local: &mut LocalWorker, board: &Board) {
    let mut turn = Some(0);
    while let Some(ticks) = turn.filter(|_| !board.is_over()) {
        board.update(|progress| progress.phase = Phase::Search);
        local.work(ticks, board);
        turn = local.0.head_start_turn();
    }
    if board.best_meets_bound() {
        board.declare_exhausted();
    }
}
