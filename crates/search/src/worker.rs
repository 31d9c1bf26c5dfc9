//! One way of searching, run after run: what each run tries, and what is exchanged with the board between runs.

use std::sync::Arc;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use sacre_propagation::{Atom, Conflict, Value};
use sacre_sac::Maintainer;

use crate::board::{Board, Incumbent, Shared};
use crate::bounding::Trials;
use crate::learning::{Learner, Style};
use crate::mac::Mac;
use crate::neighbourhood::Neighbourhoods;
use crate::state::{Pause, State};
use crate::values::Preference;
use crate::weights::Ordering;
use crate::{Learning, Settings, knob};

/// No more nogoods are shared once the board holds this many clauses, which keeps its memory bounded.
const BOARD_CAPACITY: usize = 1 << 17;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Mac,
    Learner,
    /// Large-neighbourhood search, once there is a solution.
    Improver,
    /// Conflict learning on trial costs near the bound, to raise it.
    Bounder,
}

pub enum Engine {
    Mac(Mac),
    Learner(Box<Learner>),
}

pub struct Worker {
    id: usize,
    pub role: Role,
    pub state: State,
    pub engine: Engine,
    records_nogoods: bool,
    is_running: bool,
    runs: u64,
    /// Runs since the best solution last changed.
    stale_runs: u64,
    best: Option<Arc<Incumbent>>,
    /// The solutions and clauses of the board that it knows.
    known_solutions: u64,
    known_clauses: usize,
    /// The domain sizes that the board knows.
    shared_sizes: Vec<u64>,
    /// How far below the best cost the next run aims.
    step: Value,
    neighbourhoods: Neighbourhoods,
    trials: Trials,
    reduce_at: usize,
    reductions: usize,
    sac: Option<sacre_sac::Settings>,
    /// The work done and the width of the cost's domain when SAC last ran.
    last_sac: (u64, Value),
    /// Solutions and root removals that it has put on the board.
    pub found: u64,
    pub removed: u64,
}

/// The sequence 1, 1, 2, 1, 1, 2, 4, ... of Luby, Sinclair and Zuckerman, from index 0.
fn luby(index: u64) -> u64 {
    let mut place = index + 1;
    while !(place + 1).is_power_of_two() {
        place -= (1 << place.ilog2()) - 1;
    }
    place.div_ceil(2)
}

impl Worker {
    pub fn new(id: usize, role: Role, mut state: State, settings: &Settings) -> Self {
        state.brancher.rng = Pcg64Mcg::seed_from_u64(settings.seed ^ (id as u64) << 48);
        let learns = matches!(role, Role::Learner | Role::Bounder)
            || (role == Role::Improver
                && matches!(settings.learning, Learning::Auto | Learning::Conflicts)
                && knob("LNSL", 1.0) > 0.0);
        let engine = if learns {
            Engine::Learner(Learner::new(&mut state, settings.splits_intervals).into())
        } else {
            let mut mac = Mac::default();
            mac.maintainer = settings.maintain.map(Maintainer::new);
            Engine::Mac(mac)
        };
        let domains = state.network.domains();
        let rerun = |sac: &sacre_sac::Settings| sacre_sac::Settings {
            algorithm: sacre_sac::Algorithm::Sac3Plus,
            budget: sacre_sac::Budget::Work(crate::DEFAULT_SAC_WORK),
            threads: 1,
            ..sac.clone()
        };
        Self {
            id,
            role,
            engine,
            records_nogoods: settings.learning != Learning::None,
            is_running: false,
            runs: 0,
            stale_runs: 0,
            best: None,
            known_solutions: 0,
            known_clauses: 0,
            shared_sizes: domains.vars().map(|var| domains.size(var)).collect(),
            step: 1,
            neighbourhoods: Neighbourhoods::new(),
            trials: Trials::default(),
            reduce_at: 2000,
            reductions: 0,
            sac: settings.sac.as_ref().filter(|_| id == 0).map(rerun),
            last_sac: (domains.work(), Value::MAX),
            found: 0,
            removed: 0,
            state,
        }
    }

    /// Searches for about `ticks`.
    pub fn work(&mut self, ticks: u64, board: &Board) {
        let until = self.state.work() + ticks;
        if self.is_running && self.known_solutions != board.solutions() {
            self.end_run(board);
        }
        while self.state.work() < until && !board.is_over() && !board.wants_listing() {
            if !self.is_running && self.begin_run(board).is_err() {
                board.exhausted();
                break;
            }
            let pause = match &mut self.engine {
                Engine::Mac(mac) => mac.search(&mut self.state, until),
                Engine::Learner(learner) => learner.search(&mut self.state, until),
            };
            match pause {
                Pause::OutOfWork => {}
                Pause::Refuted => board.exhausted(),
                Pause::Cutoff => {
                    self.review(false);
                    self.end_run(board);
                }
                Pause::Solution => self.take_solution(board),
            }
        }
        board.update(|outcome| outcome.search.add(std::mem::take(&mut self.state.stats)));
    }

    fn take_solution(&mut self, board: &Board) {
        let domains = self.state.network.domains();
        let mistake = (!board.offer_from(domains)).then(|| board.excluding(&board.assignment_in(domains)));
        self.found += 1;
        self.review(true);
        self.end_run(board);
        if let Some(clause) = mistake {
            debug_assert!(false, "propagation accepted an assignment that the instance does not");
            log::error!("internal error: propagation accepted an assignment that is no solution; it is skipped");
            self.state.network.add_clause(&clause);
        }
    }

    fn review(&mut self, improved: bool) {
        let plan_broken = self.state.brancher.plan_broken;
        if self.role == Role::Improver {
            self.neighbourhoods.review(improved, plan_broken);
        }
        self.step = if improved && !plan_broken { (self.step * 2).min(1 << 40) } else { (self.step / 4).max(1) };
    }

    /// Returns to the root.
    pub fn end_run(&mut self, board: &Board) {
        let mut outbox = Vec::new();
        match &mut self.engine {
            Engine::Mac(mac) => mac.restart(&mut self.state, |state, nogood| {
                if self.records_nogoods {
                    state.stats.nogoods += 1;
                    state.network.add_nogood(nogood);
                    outbox.extend((nogood.len() <= 3).then(|| nogood.iter().map(|&atom| !atom).collect()));
                }
            }),
            Engine::Learner(learner) => {
                learner.restart(&mut self.state);
                outbox = std::mem::take(&mut learner.outbox);
            }
        }
        let mut notes = board.notes();
        if notes.clauses.len() < BOARD_CAPACITY {
            notes.clauses.extend(outbox.into_iter().map(|literals| Shared {
                literals,
                source: Some(self.id),
                permanent: false,
            }));
        }
        self.state.stats.restarts += u64::from(std::mem::take(&mut self.is_running) && !board.is_over());
    }

    /// Trades news with the board, at the root.
    pub fn exchange(&mut self, board: &Board) -> Result<(), Conflict> {
        self.state.network.propagate()?;
        let mut notes = board.notes();
        self.known_solutions = board.solutions();
        let best =
            notes.best.clone().filter(|best| self.best.as_ref().is_none_or(|known| known.objective != best.objective));
        let (news, mut own) = (self.known_clauses..notes.clauses.len(), Vec::new());
        let domains = self.state.network.domains();
        for (var, size) in domains.vars().zip(&mut self.shared_sizes) {
            if domains.size(var) < *size && notes.clauses.len() < 2 * BOARD_CAPACITY {
                self.removed += u64::from(board.cost.as_ref().is_none_or(|cost| cost.var.var() != var));
                own.extend([var.at_least(domains.min(var)), var.at_most(domains.max(var))]);
                let holes = domains.layout(var).values().filter(|&value| {
                    domains.min(var) < value && value < domains.max(var) && !domains.contains(var, value)
                });
                own.extend(holes.take(256).map(|value| var.not_equal(value)));
            }
            *size = domains.size(var);
        }
        if let Some(best) = best {
            self.adopt(best, board);
        }
        let network = &mut self.state.network;
        for shared in notes.clauses[news].iter().filter(|shared| shared.source != Some(self.id)) {
            if shared.permanent {
                network.add_clause(&shared.literals);
            } else {
                network.add_nogood(&shared.literals.iter().map(|&literal| !literal).collect::<Vec<_>>());
            }
        }
        notes.clauses.extend(own.into_iter().map(|atom| Shared {
            literals: vec![atom],
            source: Some(self.id),
            permanent: false,
        }));
        self.known_clauses = notes.clauses.len();
        drop(notes);
        network.propagate()?;
        network.domains_mut().add_work(2 * self.shared_sizes.len());
        let domains = network.domains();
        domains.vars().zip(&mut self.shared_sizes).for_each(|(var, size)| *size = domains.size(var));
        board.raise_bound(domains);
        Ok(())
    }

    /// Saves the values of a new best solution, and asks for a better one.
    fn adopt(&mut self, best: Arc<Incumbent>, board: &Board) {
        let State { network, brancher, .. } = &mut self.state;
        let values = best.values.clone().unwrap_or_else(|| {
            // The auxiliary variables of a solution from outside follow from the declared ones.
            let mut values = brancher.values.saved.clone();
            network.open_level();
            let mut pairs = board.declared.iter().zip(&best.assignment);
            if pairs
                .try_for_each(|(&var, &value)| network.domains_mut().assign(var, value))
                .and_then(|()| network.propagate())
                .is_ok()
            {
                values = network.domains().vars().map(|var| network.domains().min(var)).collect();
            }
            network.backtrack_to(0);
            board.declared.iter().zip(&best.assignment).for_each(|(var, &value)| values[var.index()] = value);
            values
        });
        board
            .cost
            .iter()
            .flat_map(|cost| cost.better_than(best.objective))
            .for_each(|clause| network.add_clause(&clause));
        self.best =
            Some(Arc::new(Incumbent { objective: best.objective, assignment: Vec::new(), values: Some(values) }));
        self.stale_runs = 0;
    }

    fn begin_run(&mut self, board: &Board) -> Result<(), Conflict> {
        self.exchange(board)?;
        self.repeat_sac(board)?;
        let network = &mut self.state.network;
        if network.learned().0 >= self.reduce_at {
            network.reduce_learned();
            self.reductions += 1;
            self.reduce_at =
                network.learned().0 + (knob("REDUCE", 1000.0) * (self.reductions as f64 + 1.0).sqrt()) as usize;
        }
        let plan = self.configure(board);
        self.state.brancher.begin(plan, &mut self.state.network);
        self.is_running = true;
        self.runs += 1;
        self.stale_runs += 1;
        Ok(())
    }

    /// Runs SAC again once the objective's range has shrunk by a tenth, at a twentieth of the work at most.
    fn repeat_sac(&mut self, board: &Board) -> Result<(), Conflict> {
        let (Some(settings), Some(cost), Some(_)) = (&self.sac, &board.cost, &self.best) else { return Ok(()) };
        let width = self.state.network.domains().size(cost.var.var()) as Value;
        if self.state.work() < self.last_sac.0 + 20 * crate::DEFAULT_SAC_WORK || width > self.last_sac.1 / 10 * 9 {
            return Ok(());
        }
        let is_refuted =
            crate::harvest::enforce_sac(&mut self.state, settings, board, &|_| {}).is_ok_and(|stats| stats.wipeout);
        self.last_sac = (self.state.work(), width);
        if is_refuted { Err(Conflict) } else { self.exchange(board) }
    }

    /// Sets the orderings and the cutoff of the next run, and returns its plan.
    fn configure(&mut self, board: &Board) -> Vec<Atom> {
        let State { network, brancher, conflicts_left, .. } = &mut self.state;
        let best = self.best.as_ref().and_then(|best| best.values.as_ref());
        let turn = self.runs + (self.id / 3) as u64;
        let mut follows_best = true;
        match &mut self.engine {
            Engine::Mac(_) => {
                let orderings = [Ordering::WeightedDegree, Ordering::Trace, Ordering::Refined, Ordering::FailureRate];
                let fixed = knob("ORD", -1.0);
                brancher.weights.begin(
                    orderings[if fixed < 0.0 { turn as usize % 4 } else { fixed as usize }],
                    network.domains_mut(),
                );
                brancher.values.preference =
                    [Preference::Cheapest, Preference::Greatest, Preference::Random][(turn / 4 % 3) as usize];
                brancher.values.follows_saved = best.is_some() && self.stale_runs % 5 != 4;
                brancher.culprit_limit = knob("LC", 2.0) as usize;
                *conflicts_left = (knob("BASE", 10.0) * knob("GROW", 1.07).powf(self.stale_runs as f64)) as u64;
                if self.runs % 32 == 31 {
                    brancher.weights.fade(knob("FADE", 0.3) as f32);
                }
            }
            Engine::Learner(learner) => {
                let styles = [Style::Focused, Style::Stable, Style::Variables];
                let fixed = knob("STYLE", -1.0);
                let phase = (self.runs as f64 / 4.0).sqrt() as u64 + (self.id / 3) as u64;
                learner.style = styles[if fixed < 0.0 { phase as usize % 3 } else { fixed as usize }];
                brancher.weights.begin(Ordering::Trace, network.domains_mut());
                brancher.values.follows_saved = true;
                follows_best = self.stale_runs % 8 < 6 || self.role == Role::Improver;
                learner.saves_values = best.is_none() || !follows_best;
                *conflicts_left = if learner.style == Style::Focused { 300 } else { 100 * luby(self.stale_runs) };
                if best.is_none() && self.runs % 64 == 63 {
                    brancher.values.forget();
                    brancher.values.preference = [Preference::Cheapest, Preference::Greatest, Preference::Random]
                        [brancher.rng.random_range(0..3)];
                }
            }
        }
        let (Some(best), Some(cost)) = (best, &board.cost) else { return Vec::new() };
        if follows_best {
            brancher.values.saved.copy_from_slice(best);
        }
        let domains = network.domains();
        if self.role == Role::Bounder {
            *conflicts_left = Trials::CONFLICTS;
            return vec![self.trials.next(cost.var, domains)];
        }
        let aim =
            (domains.upper(cost.var) + 1 - self.step).max(domains.lower(cost.var).midpoint(domains.upper(cost.var)));
        let mut plan = Vec::from_iter((self.step > 2).then(|| cost.var.at_most(aim)));
        if self.role == Role::Improver {
            brancher.values.preference = Preference::Cheapest;
            brancher.values.follows_saved = brancher.rng.random_bool(0.5);
            plan.extend(self.neighbourhoods.plan(&brancher.primary, best, domains, &mut brancher.rng));
            network.domains_mut().add_work(20 * brancher.primary.len());
            *conflicts_left = knob("LNSC", 50.0) as u64 * luby(self.stale_runs / 32);
        } else if !plan.is_empty() {
            *conflicts_left = 50;
        }
        plan
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn luby_doubles_after_repeating_itself() {
        assert_eq!((0..15).map(super::luby).collect::<Vec<_>>(), [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
    }
}
