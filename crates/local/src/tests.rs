use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use sacre_model::random::{brute_force, tiny_instance};
use sacre_model::{Comparison, Constraint, Expr, Goal, Instance, Measure, Objective, Operator};

use crate::Annealer;
use crate::evaluation::Evaluation;
use crate::function::Function;
use crate::graph::Graph;
use crate::moves::Moves;

/// The seeded instances that suit local search, each with its state.
fn cases() -> impl Iterator<Item = (u64, Instance, Evaluation)> {
    (0..3000).filter_map(|seed| {
        let instance = Some(tiny_instance(seed)).filter(|instance| instance.domains.iter().all(|d| !d.is_empty()))?;
        let state = Evaluation::new(Graph::new(&instance, instance.domains.clone())?);
        Some((seed, instance, state))
    })
}

fn is_feasible(state: &Evaluation) -> bool {
    (0..state.graph.rules.len()).all(|rule| state.violation(rule) == 0)
}

fn cost_of(instance: &Instance, assignment: &[i64]) -> i128 {
    instance.objective.as_ref().map_or(0, |objective| {
        objective.value(assignment).unwrap() * if objective.goal == Goal::Minimize { 1 } else { -1 }
    })
}

#[test]
fn every_solution_satisfies_the_rules_at_no_higher_cost() {
    let mut checked = 0;
    for (seed, instance, mut state) in cases() {
        for solution in brute_force(&instance).into_iter().take(50) {
            for (var, &value) in solution.iter().enumerate() {
                if state.graph.is_movable(var) {
                    state.set(var, value);
                }
            }
            state.settle();
            assert!(is_feasible(&state), "seed {seed}: {solution:?}");
            assert!(i128::from(state.cost()) <= cost_of(&instance, &solution), "seed {seed}");
            checked += 1;
        }
    }
    assert!(checked > 5000);
}

#[test]
fn moves_keep_the_nodes_right_and_only_solutions_are_feasible() {
    for (seed, instance, mut state) in cases() {
        let mut moves = Moves::new(&state.graph, Pcg64Mcg::seed_from_u64(seed));
        for turn in (0..60).filter(|_| !moves.movable.is_empty()).collect::<Vec<_>>() {
            let before = state.values.clone();
            moves.make(&mut state, &[]);
            for (id, node) in state.graph.nodes.iter().enumerate() {
                assert!((node.low..=node.high).contains(&state.values[id]), "seed {seed}: {node:?}");
                if !matches!(node.function, Function::Free) {
                    assert_eq!(state.values[id], node.function.apply(&node.inputs, &state.values), "seed {seed}");
                }
            }
            if is_feasible(&state) {
                assert_eq!(instance.check(state.assignment()), Ok(()), "seed {seed}");
                assert_eq!(i128::from(state.cost()), cost_of(&instance, state.assignment()), "seed {seed}");
            }
            if turn % 3 == 0 {
                state.undo();
                assert_eq!(state.values, before, "seed {seed}");
            }
            state.commit();
        }
    }
}

#[test]
fn annealing_nearly_always_reaches_the_optimum_of_a_tiny_instance() {
    let (mut tried, mut reached) = (0, 0);
    for (seed, instance, _) in cases().take(400) {
        let best = brute_force(&instance).iter().map(|solution| cost_of(&instance, solution)).min();
        if let (Some(best), Some(mut annealer)) = (best, Annealer::new(&instance, instance.domains.clone(), seed)) {
            tried += 1;
            reached += usize::from(annealer.run(300_000).is_some_and(|found| cost_of(&instance, &found) == best));
        }
    }
    assert!(tried > 100 && reached * 100 >= tried * 95, "{reached} of {tried}");
}

#[test]
fn it_walks_past_an_order_on_interchangeable_variables_and_keeps_any_other() {
    for weights in [[1; 12], [5, 4, 3, 2, 1, 1, 1, 1, 1, 1, 1, 1]] {
        let mut instance = Instance::default();
        let list: Vec<Expr> = instance.add_array("x", &[12], 0..=99).into_iter().map(Expr::from).collect();
        let term = |(var, weight): (&Expr, i64)| Expr::op(Operator::Mul, [var.clone(), weight.into()]);
        let measure = Measure::Expr(Expr::op(Operator::Add, list.iter().zip(weights).map(term)));
        instance.objective = Some(Objective { goal: Goal::Minimize, measure });
        instance.add_constraint(Constraint::Ordered { list, lengths: vec![0.into(); 11], comparison: Comparison::Gt });
        let mut annealer = Annealer::new(&instance, instance.domains.clone(), 0).unwrap();
        assert_eq!(annealer.ignores_orders(), weights == [1; 12]);
        let found = annealer.run(20_000_000).unwrap();
        assert_eq!(instance.check(&found), Ok(()));
        assert!(!annealer.ignores_orders() || found == Vec::from_iter((0..12).rev()));
    }
}

#[test]
fn a_ceiling_leads_it_across_the_plateaus_of_a_maximum() {
    let mut instance = Instance::default();
    let list: Vec<Expr> = instance.add_array("x", &[40], 0..=39).into_iter().map(Expr::from).collect();
    let gaps = list.windows(2).map(|pair| Expr::op(Operator::Dist, pair.to_vec()));
    instance.objective =
        Some(Objective { goal: Goal::Minimize, measure: Measure::Expr(Expr::op(Operator::Max, gaps)) });
    instance.add_constraint(Constraint::AllDifferent { list, except: Vec::new() });
    let found = Annealer::new(&instance, instance.domains.clone(), 0).unwrap().run(20_000_000).unwrap();
    assert!(instance.check(&found).is_ok() && cost_of(&instance, &found) <= 2);
}
