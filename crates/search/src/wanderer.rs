//! Large-neighbourhood search that also takes solutions which are no better, and so leaves a local optimum.
//!
//! All that the other workers deduce assumes a better cost, so it takes nothing from the board but solutions.

use std::sync::Arc;

use sacre_propagation::{Cost, Propagation, Value};

use crate::board::Board;
use crate::engine::{Engine, EngineKind};
use crate::mapping::Mapping;
use crate::neighbourhood::{Neighbourhoods, value_of};
use crate::portfolio::Worker;
use crate::reduction::Reduction;
use crate::settings::Settings;
use crate::state::{Pause, State};
use crate::tactics::{Scope, Tactics};

const SHARE: f64 = 0.5;
/// Easy instances end before this much work.
const DELAY: u64 = 1 << 26;
/// It steps aside after this many runs in a row that found nothing better than where it stands.
const PATIENCE: u32 = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Run {
    Descent,
    /// To any other solution within the slack.
    Sidestep,
}

pub struct Wanderer {
    state: State,
    engine: Engine,
    tactics: Tactics,
    reduction: Reduction,
    neighbourhoods: Neighbourhoods,
    mapping: Arc<Mapping>,
    /// The best objective value that it has seen, and the solution where it stands.
    known_objective: Option<i128>,
    current: Vec<Value>,
    /// How far above the best cost a sidestep may end. It grows while they fail.
    slack: Value,
    failures: u32,
    run: Option<Run>,
}

impl Wanderer {
    pub fn new(neighbourhoods: Neighbourhoods, mut state: State, mapping: Arc<Mapping>, settings: &Settings) -> Self {
        Self {
            engine: Engine::new(EngineKind::Mac, &mut state, settings),
            state,
            tactics: Tactics::new(0),
            reduction: Reduction::new(),
            neighbourhoods,
            mapping,
            known_objective: None,
            current: Vec::new(),
            slack: 0,
            failures: 0,
            run: None,
        }
    }

    fn begin_run(&mut self, cost: &Cost, board: &Board, until_work: u64) {
        let network = &mut self.state.network;
        match network.propagate_until(until_work) {
            Propagation::Fixpoint => {}
            Propagation::Conflict => return board.declare_exhausted(),
            Propagation::Interrupted => return,
        }
        self.reduction.run_if_due(network);
        let best = board.best().expect("it has no share without a solution");
        let best_cost = (cost.sign * best.objective - cost.offset) as Value;
        if best_cost <= network.domains().lower(cost.var) {
            return board.declare_exhausted();
        }
        if self.known_objective.replace(best.objective) != Some(best.objective) {
            self.current = self.mapping.values_of(&best, None, network, until_work);
            self.current[cost.var.var().index()] = cost.var.sign() * best_cost;
            (self.slack, self.failures) = (0, 0);
            self.tactics.note_new_best();
        }
        let run = if self.failures < PATIENCE { Run::Descent } else { Run::Sidestep };
        let most = match run {
            Run::Descent => value_of(cost.var, &self.current) - 1,
            Run::Sidestep => best_cost + self.slack.min(network.domains().upper(cost.var) - best_cost),
        };
        let (neighbourhoods, most) = (&mut self.neighbourhoods, cost.var.at_most(most));
        let scope = Scope::Nearby { neighbourhoods, most, must_move: run == Run::Sidestep };
        self.tactics.begin(&mut self.engine, &mut self.state, scope, Some((&self.current, cost)));
        self.run = Some(run);
    }

    fn end_run(&mut self, is_solved: bool) {
        match self.run.take() {
            Some(Run::Descent) => {
                self.neighbourhoods.review(is_solved, self.state.brancher.plan_broken);
                self.failures = if is_solved { 0 } else { self.failures + 1 };
            }
            _ if is_solved => (self.slack, self.failures) = (self.slack / 2, 0),
            _ => self.slack = self.slack.saturating_mul(2) | 1,
        }
        if is_solved {
            self.tactics.note_new_best();
        }
        self.engine.restart(&mut self.state);
        self.state.stats.restarts += 1;
    }
}

impl Worker for Wanderer {
    fn share(&self, thread_work: u64, board: &Board) -> f64 {
        if thread_work > DELAY && board.solutions() > 0 { SHARE } else { 0.0 }
    }

    fn work(&mut self, ticks: u64, board: &Board) -> u64 {
        let (before, mapping) = (self.state.work(), self.mapping.clone());
        let cost = mapping.cost.as_ref().expect("it only joins an optimisation");
        while self.state.work() < before + ticks && !board.is_over() {
            if self.run.is_none() {
                self.begin_run(cost, board, before + ticks);
                continue;
            }
            match self.engine.search(&mut self.state, before + ticks) {
                Pause::OutOfWork => {}
                Pause::Refuted => board.declare_exhausted(),
                Pause::Cutoff => self.end_run(false),
                Pause::Solution => {
                    self.current = mapping.values_in(self.state.network.domains());
                    let is_solution = board.offer(mapping.offer_of(self.state.network.domains()));
                    debug_assert!(is_solution, "propagation accepted an assignment that the instance does not");
                    self.end_run(true);
                }
            }
        }
        board.update(|progress| progress.search.add(std::mem::take(&mut self.state.stats)));
        self.state.work() - before
    }

    fn describe(&self) -> String {
        format!("wanderer with slack {}, {}", self.slack, self.engine.describe())
    }
}
