//! A variable moves in each direction for as long as that can break no constraint and raise no cost. One that nothing
//! holds back is thereby fixed.

use sacre_propagation::Value;

use super::fixed_values::propagate_fixed_values;
use super::locks::{RIGID, cost_locks, visit_locks};
use crate::build::Builder;

/// A fixed variable satisfies constraints, which frees others.
const MOST_ROUNDS: usize = 4;

pub fn move_harmless_bounds(builder: &mut Builder) -> usize {
    let mut times = 0;
    for _ in 0..MOST_ROUNDS {
        let moved = move_once(builder);
        times += moved;
        if moved == 0 || propagate_fixed_values(builder) == 0 || builder.is_refuted() {
            break;
        }
    }
    times
}

fn move_once(builder: &mut Builder) -> usize {
    let (flat, mut times) = (&builder.flat, 0);
    let mut harmless = vec![Value::MAX; 2 * flat.variables.count()];
    cost_locks(flat).for_each(|signed| harmless[signed.index()] = RIGID);
    for constraint in &flat.constraints {
        visit_locks(&flat.variables, constraint, |signed, most| {
            harmless[signed.index()] = harmless[signed.index()].min(most)
        });
    }
    for signed in flat.variables.vars().flat_map(|var| [var.minus(), var.plus()]) {
        let variables = builder.variables();
        if harmless[signed.index()] > variables.lower(signed)
            && let Some(value) = variables.last_up_to(signed, harmless[signed.index()])
            && value > variables.lower(signed)
        {
            builder.clause(&[signed.at_least(value)]);
            times += 1;
        }
    }
    times
}

#[cfg(test)]
mod tests {
    use crate::presolve::testing::*;

    #[test]
    fn keeps_an_optimum() {
        for generate in [logic, any_kind] {
            check_losing_rule(super::move_harmless_bounds, |random| with_objective(generate(random), random));
        }
    }
}
