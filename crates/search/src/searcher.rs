//! A worker that searches its own copy of the network, run after run, as its role directs.

use std::sync::Arc;

use sacre_propagation::Propagation;

use crate::board::Board;
use crate::engine::{Engine, EngineKind};
use crate::link::Link;
use crate::lookahead::{Context, Host, Step, steps_for};
use crate::mapping::Mapping;
use crate::portfolio::{CompleteWorker, Worker};
use crate::reduction::Reduction;
use crate::role::{Role, Situation};
use crate::roles::Prover;
use crate::sac_steps::StepCounts;
use crate::settings::Settings;
use crate::state::{Pause, State};
use crate::tactics::Tactics;

/// This many searchers in a row start their rotations of orderings alike. They tend to differ in role.
const SEARCHERS_PER_VARIANT: usize = 3;

pub struct Searcher<R> {
    role: R,
    pub state: State,
    engine: Engine,
    tactics: Tactics,
    link: Link,
    reduction: Reduction,
    lookahead: Vec<Box<dyn Step>>,
    /// Since they were last put on the board.
    step_counts: StepCounts,
    is_running: bool,
}

impl<R: Role> Searcher<R> {
    /// Each searcher of a solve has an `id` of its own.
    pub fn new(id: usize, role: R, mut state: State, mapping: Arc<Mapping>, settings: &Settings) -> Self {
        let host = Host { is_first: id == 0, learns: role.engine() == EngineKind::Learner, proves: R::PROVES };
        Self {
            lookahead: steps_for(host, &state, &mapping, settings),
            step_counts: StepCounts::default(),
            engine: Engine::new(role.engine(), &mut state, settings),
            role,
            tactics: Tactics::new((id / SEARCHERS_PER_VARIANT) as u64),
            link: Link::new(id, mapping, state.network.domains()),
            reduction: Reduction::new(),
            is_running: false,
            state,
        }
    }

    /// Ends the current run, and takes in all that the board knows. Returns whether search can go on from there.
    pub fn return_to_root(&mut self, board: &Board) -> bool {
        self.end_run(board);
        self.exchange(board, u64::MAX)
    }

    fn search(&mut self, until_work: u64, board: &Board) {
        let is_outdated = !R::FINISHES_RUNS && self.link.lacks_a_solution(board);
        if self.is_running && (is_outdated || self.reduction.is_overdue(&self.state.network)) {
            self.end_run(board);
        }
        while self.state.work() < until_work && !board.is_over() && !board.wants_listing() {
            if !self.is_running && !self.begin_run(board, until_work) {
                break;
            }
            match self.engine.search(&mut self.state, until_work) {
                Pause::OutOfWork => {}
                Pause::Refuted => board.declare_exhausted(),
                Pause::Cutoff => self.finish_run(false, board),
                Pause::Solution => self.take_solution(board),
            }
        }
        let (stats, checks) = (std::mem::take(&mut self.state.stats), self.engine.take_singleton_checks());
        self.role.review_turn(stats.conflicts, &mut self.state.network);
        board.update(|progress| {
            progress.search.add(stats);
            progress.steps.add(std::mem::take(&mut self.step_counts));
            progress.sac.singleton_checks += checks;
        });
    }

    fn take_solution(&mut self, board: &Board) {
        let (mapping, domains) = (&self.link.mapping, self.state.network.domains());
        let mistake = (!board.offer(mapping.offer_of(domains))).then(|| mapping.excluding(domains));
        self.finish_run(true, board);
        if let Some(clause) = mistake {
            debug_assert!(false, "propagation accepted an assignment that the instance does not");
            log::error!("internal error: propagation accepted an assignment that is no solution; it is skipped");
            self.state.network.add_clause(&clause);
        }
    }

    fn finish_run(&mut self, improved: bool, board: &Board) {
        let plan_broken = self.state.brancher.plan_broken;
        self.role.review_run(improved, plan_broken);
        self.tactics.review(improved, plan_broken);
        self.end_run(board);
    }

    fn end_run(&mut self, board: &Board) {
        self.link.share(self.engine.restart(&mut self.state), board);
        if std::mem::take(&mut self.is_running) && !board.is_over() {
            self.state.stats.restarts += 1;
        }
    }

    /// Returns whether the root is at a fixpoint. If it is refuted, the board is told.
    fn exchange(&mut self, board: &Board, until_work: u64) -> bool {
        let outcome = self.link.exchange(&mut self.state.network, board, until_work);
        if self.link.take_new_best() {
            self.tactics.note_new_best();
        }
        match outcome {
            Propagation::Fixpoint => self.role.see_root(self.state.network.domains()),
            Propagation::Conflict => board.declare_exhausted(),
            Propagation::Interrupted => {}
        }
        outcome == Propagation::Fixpoint
    }

    /// Takes the steps that are due. Returns whether the root is at a fixpoint again.
    fn look_ahead(&mut self, board: &Board, until_work: u64) -> bool {
        (0..self.lookahead.len()).all(|step| {
            let (state, mapping, counts) = (&mut self.state, &*self.link.mapping, &mut self.step_counts);
            !self.lookahead[step].run_if_due(&mut Context { state, mapping, board, counts })
                || self.exchange(board, until_work)
        })
    }

    /// Returns whether a run has begun.
    fn begin_run(&mut self, board: &Board, until_work: u64) -> bool {
        if !self.exchange(board, until_work) || !self.look_ahead(board, until_work) {
            return false;
        }
        if self.reduction.run_if_due(&mut self.state.network) {
            board.notes().progress.reductions += 1;
        }
        let best = self.link.best.as_deref().zip(self.link.mapping.cost.as_ref());
        let scope = self.role.next_scope(&self.state, best.is_some());
        self.tactics.begin(&mut self.engine, &mut self.state, scope, best);
        self.is_running = true;
        true
    }
}

impl<R: Role> Worker for Searcher<R> {
    fn share(&self, thread_work: u64, board: &Board) -> f64 {
        self.role.share(&Situation { engine: &self.engine, has_solution: board.solutions() > 0, thread_work })
    }

    fn work(&mut self, ticks: u64, board: &Board) -> u64 {
        let before = self.state.work();
        if self.role.is_ready() {
            self.search(before + ticks, board);
        } else if self.exchange(board, before + ticks) && !board.is_over() {
            self.role.prepare(&mut self.state.network, ticks);
        }
        self.state.work() - before
    }

    fn goes_first(&self) -> bool {
        R::FOLLOWS_SCRIPT
    }

    fn describe(&self) -> String {
        format!("{}, {}", R::NAME, self.engine.describe())
    }
}

impl CompleteWorker for Searcher<Prover> {}
