//! A tiny instance ends before the late workers have a turn, so here each of them searches alone. An optimal solution
//! guards its rows, its cuts and what it learns.

use std::sync::Arc;

use rand::{Rng, SeedableRng};
use sacre_compile::{CompileOptions, compile};
use sacre_model::random::{brute_force, tiny_instance};
use sacre_model::{
    Comparison, Condition, Constraint, Expr, Goal, Instance, Measure, NumberedList, Objective, Operator, weighted,
};
use sacre_propagation::{Atom, KnownSolution, Problem, Value};

use super::support::{Judge, settings};
use crate::board::{Board, Offer};
use crate::cores::{CoreGuided, CostSum};
use crate::mapping::Mapping;
use crate::neighbourhood::Neighbourhoods;
use crate::portfolio::Worker;
use crate::preprocess::preprocess;
use crate::roles::{Improver, Relaxer};
use crate::searcher::Searcher;
use crate::state::State;
use crate::wanderer::Wanderer;
use crate::{Incremental, Reply, Sense, Settings, Verdict};

/// A solution with the objective value `best`, if there is one, within the root domains of `problem`.
fn optimal_solution(problem: Problem, best: Option<i128>) -> Option<Arc<KnownSolution>> {
    let bounds = problem.cost.as_ref().zip(best).map(|(cost, best)| cost.better_than(best + cost.sign));
    let mut solver = Incremental::new(problem, 0);
    let bounds: Vec<Atom> = bounds.iter().flatten().map(|clause| solver.literal_implying(clause)).collect();
    let Reply::Solution(values) = solver.solve(&bounds, u64::MAX) else { return None };
    Some(KnownSolution::new(values).into())
}

/// Makes the worker, if it suits the instance. It may be given a first solution.
type Recruit = fn(State, Arc<Mapping>, &Settings, &dyn Fn()) -> Option<Box<dyn Worker>>;

/// A worker that cannot prove an optimum gets this many turns to reach it.
const TURNS: usize = 40;

fn relaxer(state: State, mapping: Arc<Mapping>, settings: &Settings, _: &dyn Fn()) -> Option<Box<dyn Worker>> {
    let cost = mapping.cost.as_ref().map(|cost| cost.var);
    let role = Relaxer::new(cost, state.network.domains(), Neighbourhoods::new(&[], &state));
    Some(Box::new(Searcher::new(settings.seed as usize % 12, role, state, mapping, settings)))
}

fn core_guided(state: State, mapping: Arc<Mapping>, _: &Settings, start: &dyn Fn()) -> Option<Box<dyn Worker>> {
    let sum = CostSum::find(mapping.cost.as_ref()?.var, &state.network)?;
    start();
    Some(Box::new(CoreGuided::new(0, sum, state, mapping)))
}

fn informed(state: &State, mapping: &Mapping) -> Option<Neighbourhoods> {
    let cost = mapping.cost.as_ref().filter(|cost| cost.low_digit.is_none())?;
    Some(Neighbourhoods::new(&[], state).with_structure(&state.network, cost, &[]))
}

fn improver(state: State, mapping: Arc<Mapping>, settings: &Settings, start: &dyn Fn()) -> Option<Box<dyn Worker>> {
    let role = Improver::new(settings.learning, informed(&state, &mapping)?);
    start();
    Some(Box::new(Searcher::new(0, role, state, mapping, settings)))
}

fn wanderer(state: State, mapping: Arc<Mapping>, settings: &Settings, start: &dyn Fn()) -> Option<Box<dyn Worker>> {
    let neighbourhoods = informed(&state, &mapping)?;
    start();
    Some(Box::new(Wanderer::new(neighbourhoods, state, mapping, settings)))
}

/// Compares the worker's answer with brute force. Returns whether it got to search, and reached the optimum.
fn check(recruit: Recruit, turns: usize, instance: &Instance, seed: u64) -> bool {
    let Ok(problem) = compile(instance, &CompileOptions::default()) else { return false };
    let objective_of = |assignment: &[Value]| instance.objective.as_ref()?.value(assignment);
    let solutions = brute_force(instance);
    let objectives = solutions.iter().filter_map(|solution| objective_of(solution));
    let (sense, best) = match instance.objective.as_ref().map(|objective| objective.goal) {
        Some(Goal::Minimize) => (Some(Sense::Minimise), objectives.min()),
        Some(Goal::Maximize) => (Some(Sense::Maximise), objectives.max()),
        None => (None, None),
    };
    let guard = std::sync::OnceLock::<Arc<KnownSolution>>::new();
    let judge = Judge::new(|assignment| {
        let (Ok(()), objective) = (instance.check(assignment), objective_of(assignment)) else {
            return Verdict::Violated;
        };
        guard.get().filter(|_| objective == best).into_iter().for_each(|known| known.release());
        Verdict::Solution { objective }
    });
    let (settings, Problem { network, declared, branching, cost, .. }) = (settings(sense, seed), problem.clone());
    let board = Board::new(sense, settings.wanted, &judge, network.stop.clone());
    let mapping = Arc::new(Mapping { declared, cost, shared_vars: network.domains().var_count() });
    let Some(mut state) = preprocess(network, &mapping, &branching, &settings, &board).unwrap() else { return false };
    let known = optimal_solution(Problem { network: state.network.clone(), ..problem }, best);
    assert_eq!(known.is_some(), !solutions.is_empty(), "seed {seed}");
    state.network.known_solution = known.map(|known| guard.get_or_init(|| known).clone());

    state.brancher.seed(seed);
    let offer =
        |solution: &Vec<Value>| assert!(board.offer(Offer { assignment: solution.clone(), ..Offer::default() }));
    let start = || solutions.get(seed as usize % solutions.len().max(1)).into_iter().for_each(offer);
    let Some(mut worker) = recruit(state, mapping, &settings, &start) else { return false };
    for _ in 0..turns {
        if board.is_over() || worker.share(u64::MAX, &board) == 0.0 {
            break;
        }
        worker.work(1 << 14, &board);
    }
    let is_right = (board.solutions() > 0, board.best().map(|best| best.objective)) == (!solutions.is_empty(), best);
    assert!(is_right || !board.is_over(), "seed {seed}");
    is_right && (board.is_over() || turns == TURNS)
}

fn count_checked(recruit: Recruit, turns: usize, seeds: u64, generate: fn(u64) -> Instance) -> u64 {
    let scale: u64 = std::env::var("SACRE_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    (0..seeds * scale).filter(|&seed| check(recruit, turns, &generate(seed), seed)).count() as u64 / scale
}

/// A tour of up to six nodes in two clusters, in which a node may pay to be left out.
fn tour(seed: u64) -> Instance {
    let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
    let (mut instance, count) = (Instance::default(), rng.random_range(4..=5 + usize::from(seed.is_multiple_of(8))));
    let next: Vec<Expr> =
        instance.add_array("next", &[count], 0..=count as i64 - 1).into_iter().map(Expr::from).collect();
    let mut arc = |from: usize, to: usize| {
        let length: i64 = rng.random_range(if from == to {
            20..90
        } else if from % 2 == to % 2 {
            1..10
        } else {
            20..40
        });
        Expr::op(Operator::Mul, [length.into(), Expr::op(Operator::Eq, [next[from].clone(), (to as i64).into()])])
    };
    let length = Expr::op(Operator::Add, (0..count * count).map(|number| arc(number / count, number % count)));
    instance.objective = Some(Objective { goal: Goal::Minimize, measure: Measure::Expr(length) });
    instance.add_constraint(Constraint::Circuit { list: NumberedList { list: next, start: 0 }, size: None });
    instance
}

/// Dense rows of both senses on a few small integers, which leave the relaxation most of the work.
fn integer_program(seed: u64) -> Instance {
    let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
    let mut instance = Instance::default();
    let vars = [instance.add_array("b", &[7], 0..=1), instance.add_array("x", &[3], -1..=2)].concat();
    let list: Vec<Expr> = vars.into_iter().map(Expr::from).collect();
    let mut weights = |low| -> Vec<Expr> { list.iter().map(|_| rng.random_range(low..40_i64).into()).collect() };
    for (comparison, limit) in [(Comparison::Le, 90), (Comparison::Le, 110), (Comparison::Ge, 70), (Comparison::Ge, 60)]
    {
        let condition = Condition::Compare(comparison, Expr::from(limit as i64));
        instance.add_constraint(Constraint::Sum { list: list.clone(), coefficients: Some(weights(-5)), condition });
    }
    let measure = Measure::Expr(Expr::op(Operator::Add, weighted(&list, Some(&weights(-20)))));
    instance.objective = Some(Objective { goal: [Goal::Minimize, Goal::Maximize][seed as usize % 2], measure });
    instance
}

#[test]
fn the_relaxer_agrees_with_brute_force() {
    assert!(count_checked(relaxer, usize::MAX, 3000, tiny_instance) > 500);
    assert!(count_checked(relaxer, usize::MAX, 300, integer_program) > 250);
    assert!(count_checked(relaxer, usize::MAX, 100, tour) > 80);
}

#[test]
fn core_guided_search_agrees_with_brute_force() {
    assert!(count_checked(core_guided, usize::MAX, 3000, tiny_instance) > 30);
    assert!(count_checked(core_guided, usize::MAX, 150, integer_program) > 120);
    assert!(count_checked(core_guided, usize::MAX, 60, tour) > 50);
}

#[test]
fn neighbourhoods_lead_to_the_optimum() {
    for recruit in [improver, wanderer] {
        assert!(count_checked(recruit, TURNS, 500, tiny_instance) > 40);
        assert!(count_checked(recruit, TURNS, 40, integer_program) > 30);
    }
}
