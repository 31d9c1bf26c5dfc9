//! Whole solves against each other, on seeded instances that are too large for brute force and hard enough for
//! restarts, backjumps and reductions of the nogood store.

use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use sacre::model::{Comparison, Condition, Constraint, Expr, Goal, Instance, Measure, Objective, Operator, Tuples};
use sacre::{Learning, Options, Solver, Status};

const VARIABLES: usize = 22;
const CONSTRAINTS: usize = 55;

fn constraint(vars: &[Expr], top: i64, rng: &mut Pcg64Mcg) -> Constraint {
    let list: Vec<Expr> = vars.choose_multiple(rng, 5).cloned().collect();
    let [a, b, c, d, _] = std::array::from_fn(|place| list[place].clone());
    let op = |operator, left: Expr, right: Expr| Expr::op(operator, [left, right]);
    let before = |x: &Expr, y: &Expr| op(Operator::Le, op(Operator::Add, x.clone(), (top / 4).into()), y.clone());
    match rng.random_range(0..8) {
        0 => Constraint::AllDifferent { list, except: vec![] },
        1 => Constraint::Intension(op(Operator::Or, before(&a, &b), before(&b, &a))),
        2 => Constraint::Intension(op(Operator::Ne, op(Operator::Dist, a, b), op(Operator::Max, c, d))),
        3 => Constraint::Intension(op(Operator::Imp, op(Operator::Le, a, b), op(Operator::Eq, c, d))),
        4 => Constraint::Count {
            list: list[1..].to_vec(),
            values: vec![a],
            condition: Condition::Compare(Comparison::Le, 1.into()),
        },
        5 => {
            let cells = (0..3 * 150).map(|_| rng.random_range(0..=top.min(6))).collect();
            Constraint::Extension { list: vec![a, b, c], tuples: Arc::new(Tuples { arity: 3, cells }), supports: false }
        }
        _ => {
            let coefficients = Some((0..5).map(|_| rng.random_range(-3..=3).into()).collect());
            Constraint::Sum {
                list,
                coefficients,
                condition: Condition::Compare(Comparison::Le, rng.random_range(0..top).into()),
            }
        }
    }
}

fn instance(seed: u64) -> Instance {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let mut instance = Instance::default();
    let top = [5, 6, 7][seed as usize % 3];
    let vars: Vec<Expr> = instance.add_array("x", &[VARIABLES], 0..=top).into_iter().map(Expr::from).collect();
    // A planted solution keeps most instances satisfiable, so that there is an optimum to prove.
    let planted: Vec<i64> = vars.iter().map(|_| rng.random_range(0..=top)).collect();
    while instance.constraints.len() < CONSTRAINTS {
        let constraint = constraint(&vars, top, &mut rng);
        if constraint.holds(&planted) || seed.is_multiple_of(5) {
            instance.add_constraint(constraint);
        }
    }
    let terms = vars[..16].iter().map(|var| Expr::op(Operator::Mul, [var.clone(), rng.random_range(-9..=9).into()]));
    instance.objective =
        Some(Objective { goal: Goal::Minimize, measure: Measure::Expr(Expr::op(Operator::Add, terms)) });
    instance
}

/// A complete random binary network at its threshold, where clauses are long and many.
fn dense_instance(seed: u64) -> Instance {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let mut instance = Instance::default();
    let vars: Vec<Expr> = instance.add_array("x", &[20], 0..=11).into_iter().map(Expr::from).collect();
    for (x, y) in (0..vars.len()).flat_map(|y| (0..y).map(move |x| (x, y))) {
        let cells = (0..144).filter(|_| rng.random_bool(0.22)).flat_map(|pair| [pair / 12, pair % 12]).collect();
        let (list, tuples) = (vec![vars[x].clone(), vars[y].clone()], Arc::new(Tuples { arity: 2, cells }));
        instance.add_constraint(Constraint::Extension { list, tuples, supports: false });
    }
    instance.objective =
        Some(Objective { goal: Goal::Maximize, measure: Measure::Expr(Expr::op(Operator::Add, vars)) });
    instance
}

#[test]
fn the_learning_modes_prove_the_same_optima() {
    let scale: u64 = std::env::var("SACRE_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let (mut optima, mut learned) = (0, 0);
    for seed in 0..10 * scale {
        let instance = if seed % 10 == 9 { dense_instance(seed) } else { instance(seed) };
        let modes = [
            (Learning::None, 1),
            (Learning::Restarts, 1),
            (Learning::Conflicts, 1),
            (Learning::Auto, 1),
            (Learning::Auto, 2),
        ];
        let answers = modes.map(|(learning, threads)| {
            let mut options = Options::default();
            (options.learning, options.threads) = (learning, threads);
            options.sac = options.sac.filter(|_| learning == Learning::Auto);
            let report = Solver::new(&instance).options(options).solve().unwrap();
            if learning == Learning::Conflicts {
                learned = learned.max(report.search.nogoods);
            }
            (report.status, report.solution.and_then(|solution| solution.objective))
        });
        assert!(answers.iter().all(|answer| *answer == answers[0]), "seed {seed}: {answers:?}");
        optima += u64::from(answers[0].0 == Status::Optimum);
    }
    assert!(optima >= 5 && learned > 5000, "too easy to test much: {optima} optima, at most {learned} nogoods");
}
