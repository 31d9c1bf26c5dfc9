//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), in rounds of moves after which everything adapts.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use sacre_model::{Instance, IntSet};

use crate::evaluation::Evaluation;
use crate::graph::Graph;
use crate::moves::Moves;
use crate::penalties::Penalties;
use crate::sorting::{Sorting, sorted};
use crate::thermostat::Thermostat;

/// Ticks for drawing and judging a move.
const MOVE_WORK: u64 = 30;
/// A round has this many moves, and a few more for each variable.
const ROUND_MOVES: usize = 200;
/// The scales of rules and of the cost are sampled for this many ticks at most.
const SAMPLING_WORK: u64 = 1 << 23;
/// Sorting is tried on this many random assignments.
const SORTING_TRIALS: usize = 4;

pub struct Annealer {
    state: Evaluation,
    moves: Moves,
    penalties: Penalties,
    thermostat: Thermostat,
    /// For the constraints that the graph leaves out.
    sortings: Vec<Sorting>,
    moves_left: usize,
    met_solution: bool,
    /// The best solution from either side, with its cost.
    best: Option<(Vec<i64>, i64)>,
    has_news: bool,
}

impl Annealer {
    /// Searches within `domains`, none of them empty. `None` if the instance does not suit local search.
    pub fn new(instance: &Instance, domains: Vec<IntSet>, seed: u64) -> Option<Self> {
        let sortings: Vec<Sorting> = instance.constraints.iter().flat_map(Sorting::all_for).collect();
        let unordered = (!sortings.is_empty()).then(|| Self::on(Graph::without_orders(instance)?, sortings, seed));
        let symmetric =
            unordered.flatten().and_then(|mut annealer| annealer.sorting_changes_nothing().then_some(annealer));
        symmetric.or_else(|| Self::on(Graph::new(instance, domains)?, Vec::new(), seed))
    }

    fn on(graph: Graph, sortings: Vec<Sorting>, seed: u64) -> Option<Self> {
        let mut state = Evaluation::new(graph);
        let mut moves = Moves::new(&state.graph, Pcg64Mcg::seed_from_u64(seed));
        if moves.movable.is_empty() {
            return None;
        }
        let (mut weights, cost_change) = sample_scales(&mut state, &mut moves);
        moves.kept_rules.iter().for_each(|&rule| weights[rule] = f64::INFINITY);
        let neighbours: u64 = moves.movable.iter().map(|&var| state.graph.domains[var].len().min(100)).sum();
        Some(Self {
            penalties: Penalties::new(weights, &state),
            thermostat: Thermostat::new(cost_change, neighbours as f64),
            state,
            moves,
            sortings,
            moves_left: 0,
            met_solution: false,
            best: None,
            has_news: false,
        })
    }

    /// Whether random assignments keep their cost and their violations when they are sorted.
    fn sorting_changes_nothing(&mut self) -> bool {
        let figures = |state: &Evaluation| {
            let violations = (0..state.graph.rules.len()).map(|rule| i128::from(state.violation(rule)));
            (state.cost(), violations.sum::<i128>())
        };
        (0..SORTING_TRIALS).all(|_| {
            self.moves.movable.clone().into_iter().for_each(|var| self.moves.change(var, &mut self.state));
            self.state.settle();
            self.penalties.commit(&mut self.state);
            let (before, sorted) = (figures(&self.state), sorted(self.state.assignment(), &self.sortings));
            self.move_to(&sorted);
            let is_same = self.is_in_order();
            let after = figures(&self.state);
            self.state.undo();
            is_same && after == before
        })
    }

    /// Whether it leaves out constraints that break symmetries.
    pub fn ignores_orders(&self) -> bool {
        !self.sortings.is_empty()
    }

    fn is_in_order(&self) -> bool {
        sorted(self.state.assignment(), &self.sortings) == self.state.assignment()
    }

    /// Sets each movable variable that can take its value in `assignment`.
    fn move_to(&mut self, assignment: &[i64]) {
        for &var in &self.moves.movable {
            if self.state.graph.domains[var].contains(assignment[var]) {
                self.state.set(var, assignment[var]);
            }
        }
        self.state.settle();
    }

    /// Takes note of a solution from elsewhere, to which later cycles return. `cost` is its objective value, negated
    /// if that is maximised.
    pub fn adopt(&mut self, solution: &[i64], cost: i64) {
        if self.best.as_ref().is_none_or(|best| cost < best.1) {
            self.best = Some((solution.to_vec(), cost));
            self.lower_ceiling(cost);
        }
    }

    /// Works for about `ticks`, and returns an assignment if it has found one that is better than any so far. It is a
    /// solution, unless sorting has failed to make it one.
    pub fn run(&mut self, ticks: u64) -> Option<Vec<i64>> {
        let until = self.state.work + ticks;
        while self.state.work < until && !(self.has_news && self.state.graph.cost.is_none()) {
            if self.moves_left == 0 {
                self.end_round();
            }
            self.moves_left -= 1;
            self.step();
        }
        let (best, _) = self.best.as_ref().filter(|_| std::mem::take(&mut self.has_news))?;
        if self.sortings.is_empty() {
            return Some(best.clone());
        }
        self.move_to(&sorted(best, &self.sortings));
        let found = self.state.assignment().to_vec();
        self.state.undo();
        Some(found)
    }

    fn step(&mut self) {
        let (work, cost) = (self.state.work, self.state.cost());
        self.state.work += MOVE_WORK;
        self.moves.make(&mut self.state, &self.penalties.violated);
        let greed = if self.follows_cost() { self.thermostat.greed } else { 0.0 };
        let penalty = self.penalties.of_changes(&self.state);
        // Once the cost counts, the temperature follows it alone.
        let telling = !self.follows_cost() || penalty == 0.0;
        let loss = self.thermostat.harshness * penalty + greed * (self.state.cost() - cost) as f64;
        let is_accepted =
            loss <= 0.0 || (loss.is_finite() && self.thermostat.chance(loss, telling) > self.moves.rng.random());
        self.moves.note_outcome(self.state.work - work, is_accepted && loss != 0.0);
        if is_accepted {
            self.penalties.commit(&mut self.state);
        } else {
            self.state.undo();
        }
        if self.penalties.violated.is_empty() {
            self.met_solution = true;
            self.keep_if_best();
        }
    }

    fn keep_if_best(&mut self) {
        if self.best.as_ref().is_none_or(|best| self.state.cost() < best.1) {
            self.state.work += self.state.assignment().len() as u64 / 4;
            self.best = Some((self.state.assignment().to_vec(), self.state.cost()));
            self.has_news = true;
            self.lower_ceiling(self.state.cost());
        }
    }

    fn lower_ceiling(&mut self, best_cost: i64) {
        let Graph { cost: Some(cost), descent: Some(descent), ref nodes, .. } = self.state.graph else { return };
        self.state.set(descent, (nodes[cost].high + 1 - best_cost).clamp(0, nodes[descent].high));
        self.state.settle();
        self.penalties.commit(&mut self.state);
    }

    /// The cost is of no interest before there is a solution, or under a ceiling.
    fn follows_cost(&self) -> bool {
        self.best.is_some() && self.state.graph.descent.is_none()
    }

    fn end_round(&mut self) {
        self.moves_left = ROUND_MOVES + 2 * self.moves.movable.len();
        self.state.work += self.state.graph.rules.len() as u64 / 2;
        self.moves.adapt();
        self.penalties.adapt();
        let is_feasible = std::mem::take(&mut self.met_solution);
        if self.thermostat.adapt(self.follows_cost().then_some(is_feasible))
            && let Some((best, _)) = self.best.clone()
        {
            self.move_to(&best);
            self.penalties.commit(&mut self.state);
        }
    }
}

/// Walks at random. Returns weights under which a typical change of each rule counts 1, and a typical change of the cost.
fn sample_scales(state: &mut Evaluation, moves: &mut Moves) -> (Vec<f64>, f64) {
    let (mut rules, mut cost) = (vec![(1.0, 1.0); state.graph.rules.len()], (1.0, 1.0));
    let note = |(count, total): &mut (f64, f64), change: i64| {
        (*count, *total) = (*count + change.signum().abs() as f64, *total + change.abs() as f64);
    };
    for turn in 0..ROUND_MOVES + 8 * moves.movable.len() {
        let before = state.cost();
        moves.change(moves.movable[turn % moves.movable.len()], state);
        state.settle();
        state.changes.iter().for_each(|&(rule, change)| note(&mut rules[rule], change));
        note(&mut cost, state.cost() - before);
        state.commit();
        if state.work > SAMPLING_WORK {
            break;
        }
    }
    (rules.into_iter().map(|(count, total)| count / total).collect(), cost.1 / cost.0)
}
