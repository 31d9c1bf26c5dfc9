//! The worker: which question it asks next, and what share its progress earns.

use std::sync::Arc;

use sacre_propagation::{Atom, Propagation, SignedVar, Value};

use super::shrinking::shrink;
use super::sum::CostSum;
use crate::board::{Board, Offer};
use crate::incremental::{Incremental, Reply};
use crate::link::Link;
use crate::mapping::Mapping;
use crate::portfolio::Worker;
use crate::state::State;

/// Easy instances end before this much work.
const DELAY: u64 = 1 << 24;
/// A question that leaves terms out is given up after this many ticks, and this many times those of a recent core.
const LEAST_PATIENCE: u64 = 1 << 19;
const PATIENCE: u64 = 4;
/// Shrinking a core, and each trial on its sum, get the ticks of a recent core and this many more.
const LEAST_POLISHING: u64 = 1 << 14;
/// The number of cores that count as recent.
const RECENT_CORES: u64 = 8;
/// Its share for this much work of its own.
const FIRST_SHARE: f64 = 1.0;
const FIRST_WORK: u64 = 1 << 24;
/// Its share without progress, and what it gains if the later half of its work has closed the gap that was left.
const LEAST_SHARE: f64 = 0.05;
const PROGRESS_SHARE: f64 = 6.0;
/// What it gains while its bound is the best, if that has closed the whole gap.
const LEADING_SHARE: f64 = 1.0;

enum Topic {
    /// Can these terms all be at their least?
    Terms(Vec<usize>),
    /// Can this term stay within `step` values of its least? The step doubles until a trial takes too long.
    Trial { term: SignedVar, step: Value, is_growing: bool },
}

struct Question {
    topic: Topic,
    assumptions: Vec<Atom>,
    /// The work at which it was asked, and at which it is given up.
    since: u64,
    until: u64,
}

pub struct CoreGuided {
    solver: Incremental,
    link: Link,
    sum: CostSum,
    question: Option<Question>,
    /// The mean ticks of the recent cores.
    effort: u64,
    cores: u64,
    /// Its work and its bound, at the start and after each turn.
    history: Vec<(u64, i128)>,
    share: f64,
}

impl CoreGuided {
    pub fn new(id: usize, mut sum: CostSum, mut state: State, mapping: Arc<Mapping>) -> Self {
        let link = Link::new(id, mapping, state.network.domains());
        sum.install(&mut state.network);
        let history = vec![(state.work(), sum.bound(state.network.domains()))];
        let solver = Incremental::on(state);
        Self { solver, link, sum, question: None, effort: 0, cores: 0, history, share: FIRST_SHARE }
    }

    /// Returns whether the root is at a fixpoint. If it is refuted, the board is told.
    fn exchange(&mut self, board: &Board, until_work: u64) -> bool {
        let outcome = self.link.exchange(self.solver.root(), board, until_work);
        if self.link.take_new_best() {
            self.link.best.iter().for_each(|best| self.solver.lean_towards(best));
        }
        is_fixpoint(outcome, board)
    }

    /// As [`CoreGuided::exchange`], for what the sum of the terms implies.
    fn tighten(&mut self, board: &Board, until_work: u64) -> bool {
        let network = self.solver.root();
        is_fixpoint(network.propagate_until(until_work), board) && {
            self.sum.tighten(network);
            is_fixpoint(network.propagate_until(until_work), board)
        }
    }

    fn ask_about_terms(&mut self) -> Question {
        let root = self.solver.root().domains();
        let (mut terms, mut assumptions) = self.sum.assumptions(root);
        if terms.is_empty() {
            self.sum.widen(root);
            (terms, assumptions) = self.sum.assumptions(root);
        }
        let patience = if self.sum.assumes_all(root) { u64::MAX } else { LEAST_PATIENCE + PATIENCE * self.effort };
        Question {
            topic: Topic::Terms(terms),
            assumptions,
            since: root.work(),
            until: root.work().saturating_add(patience),
        }
    }

    fn ask_about_term(&mut self, term: SignedVar, step: Value, is_growing: bool) -> Option<Question> {
        let root = self.solver.root().domains();
        let step = step.min((root.upper(term) - root.lower(term) + 1) / 2);
        (step > 0).then(|| Question {
            topic: Topic::Trial { term, step, is_growing },
            assumptions: vec![term.at_most(root.lower(term) + step - 1)],
            since: root.work(),
            until: root.work() + LEAST_POLISHING + self.effort,
        })
    }

    /// Returns the question that follows from the reply, if any does.
    fn take_reply(&mut self, question: Question, reply: Reply, board: &Board) -> Option<Question> {
        match (question.topic, reply) {
            (_, Reply::Core(places)) if places.is_empty() => board.declare_exhausted(),
            (Topic::Terms(terms), Reply::Core(places)) => {
                self.cores += 1;
                let count = self.cores.min(RECENT_CORES);
                self.effort = (self.effort * (count - 1) + self.solver.work() - question.since) / count;
                let core = places.into_iter().map(|place| (question.assumptions[place], terms[place])).collect();
                let term = self.take_core(core, board)?;
                return self.ask_about_term(term, 1, true);
            }
            (Topic::Terms(_), _) => self.sum.widen(self.solver.root().domains()),
            (Topic::Trial { term, step, is_growing }, Reply::Core(_)) => {
                return self.ask_about_term(term, if is_growing { 2 * step } else { step / 2 }, is_growing);
            }
            (Topic::Trial { term, step, .. }, _) => return self.ask_about_term(term, step / 2, false),
        }
        None
    }

    /// Returns the term that has risen.
    fn take_core(&mut self, mut core: Vec<(Atom, usize)>, board: &Board) -> Option<SignedVar> {
        let network = self.solver.root();
        if !is_fixpoint(network.propagate_until(u64::MAX), board) {
            return None;
        }
        if let Some(&(_, risen)) = core.iter().find(|member| network.domains().is_false(member.0)) {
            return Some(self.sum.term(risen));
        }
        shrink(&mut core, network, network.domains().work() + LEAST_POLISHING + 2 * self.effort);
        let (assumptions, terms): (Vec<Atom>, Vec<usize>) = core.into_iter().unzip();
        let risen = if let [only] = terms[..] { Some(self.sum.term(only)) } else { self.sum.merge(&terms, network) };
        network.add_clause(&Vec::from_iter(assumptions.into_iter().map(|assumption| !assumption)));
        risen
    }

    fn offer(&mut self, values: &[Value], board: &Board) {
        let Mapping { declared, shared_vars, .. } = &*self.link.mapping;
        let assignment = declared.iter().map(|var| values[var.index()]).collect();
        if !board.offer(Offer { assignment, values: Some(values[..*shared_vars].to_vec()), exclusion: None }) {
            debug_assert!(false, "propagation accepted an assignment that the instance does not");
            log::error!("internal error: propagation accepted an assignment that is no solution; it is skipped");
            self.solver
                .root()
                .add_clause(&Vec::from_iter(declared.iter().map(|var| var.not_equal(values[var.index()]))));
        }
    }

    fn search(&mut self, until_work: u64, board: &Board) {
        let mut is_settled = self.exchange(board, until_work);
        while is_settled && self.solver.work() < until_work && !board.is_over() {
            let question = match self.question.take() {
                Some(question) => question,
                None if self.tighten(board, until_work) => self.ask_about_terms(),
                None => return,
            };
            let ticks = question.until.min(until_work).saturating_sub(self.solver.work());
            let reply = self.solver.solve(&question.assumptions, ticks);
            if let Reply::Solution(values) = &reply {
                self.offer(values, board);
                is_settled = self.exchange(board, until_work);
            }
            let goes_on = reply == Reply::Unknown && self.solver.work() < question.until;
            self.question = if goes_on { Some(question) } else { self.take_reply(question, reply, board) };
        }
    }

    /// Bounds tend to grow with the logarithm of the work, so the last doubling tells how many more the gap needs.
    fn review_turn(&mut self) {
        let root = self.solver.domains();
        let (cost, (start, first_bound)) = (self.sum.cost(), self.history[0]);
        let (bound, spent) = (self.sum.bound(root), root.work() - start);
        self.history.push((root.work(), bound));
        let halfway = self.history[self.history.partition_point(|entry| entry.0 <= start + spent / 2) - 1].1;
        let closed_since = |old: i128| (bound - old) as f64 / (i128::from(root.upper(cost)) + 1 - old).max(1) as f64;
        let leading = if bound >= root.lower(cost).into() { closed_since(first_bound).powi(4) } else { 0.0 };
        let earned = LEAST_SHARE + PROGRESS_SHARE * closed_since(halfway).powf(1.5) + LEADING_SHARE * leading;
        self.share = if spent < FIRST_WORK { FIRST_SHARE } else { earned };
    }
}

/// Tells the board of a conflict, which is at the root.
fn is_fixpoint(outcome: Propagation, board: &Board) -> bool {
    if outcome == Propagation::Conflict {
        board.declare_exhausted();
    }
    outcome == Propagation::Fixpoint
}

impl Worker for CoreGuided {
    fn share(&self, thread_work: u64, board: &Board) -> f64 {
        if thread_work > DELAY && board.solutions() > 0 { self.share } else { 0.0 }
    }

    fn work(&mut self, ticks: u64, board: &Board) -> u64 {
        let before = self.solver.work();
        self.search(before + ticks, board);
        let until_work = self.solver.work() + ticks;
        if !board.is_over() && self.tighten(board, until_work) && self.exchange(board, until_work) {
            self.review_turn();
        }
        board.update(|progress| progress.search.add(self.solver.take_stats()));
        self.solver.work() - before
    }

    fn describe(&self) -> String {
        let bound = self.history[self.history.len() - 1].1;
        format!("core-guided, {} cores raise the cost from {} to {bound}", self.cores, self.history[0].1)
    }
}
