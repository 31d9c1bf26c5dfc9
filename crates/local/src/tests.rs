use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use sacre_model::random::{brute_force, tiny_instance};
use sacre_model::{Goal, Instance};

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
            reached += usize::from(annealer.run(300_000).is_some_and(|found| cost_of(&instance, found) == best));
        }
    }
    assert!(tried > 100 && reached * 100 >= tried * 95, "{reached} of {tried}");
}
