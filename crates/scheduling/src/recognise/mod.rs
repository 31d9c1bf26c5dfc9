//! Finding the job shop that an instance states, from its structure alone.
//!
//! Every variable is a start or the makespan, and every constraint a bound, a precedence within a job, or a
//! machine: a `noOverlap`, or a disjunction for each pair. Anything more, and the instance is no shop.

mod difference;
mod facts;

use sacre_model::{Expr, Goal, Instance, Measure, Operator, VarId};

use crate::{Operation, Shop, ShopModel};
use difference::Difference;
use facts::Facts;

/// The shop whose schedules are the solutions of `instance`. An objective, if there is one, is the makespan.
pub fn recognise(instance: &Instance) -> Option<ShopModel> {
    let (makespan, ends) = match instance.objective.as_ref().map(|objective| (objective.goal, &objective.measure)) {
        None => (None, &[][..]),
        Some((Goal::Minimize, Measure::Expr(Expr::Var(var)))) => (Some(*var), &[][..]),
        Some((Goal::Minimize, Measure::Expr(Expr::Op(Operator::Max, ends)))) => (None, &ends[..]),
        Some(_) => return None,
    };
    let mut facts = Facts::gather(instance, makespan)?;
    for end in ends {
        let (var, duration) = Difference::shifted_var(end)?;
        facts.add_end(var, duration)?;
    }
    facts.group_rivals()?;
    let is_start = |var: &VarId| Some(*var) != makespan;
    let firsts =
        (0..facts.vars.len() as u32).map(VarId).filter(is_start).filter(|var| !facts.vars[var.index()].has_previous);
    let job_from = |first: VarId| std::iter::successors(Some(first), |var| facts.vars[var.index()].next).collect();
    let jobs: Vec<Vec<VarId>> = firsts.map(job_from).collect();
    let starts = jobs.concat();
    let is_measured = |job: &Vec<VarId>| job.last().is_some_and(|last| facts.vars[last.index()].ends_makespan);
    let is_shop = facts.machines > 0
        && starts.len() + usize::from(makespan.is_some()) == facts.vars.len()
        && starts.iter().all(|start| (0..=Shop::TIME_LIMIT).contains(&facts.vars[start.index()].min))
        && (instance.objective.is_none() || jobs.iter().all(is_measured))
        && !jobs.is_empty();
    let mut shop = is_shop.then(|| assemble(&facts, &jobs))?;
    let makespan = makespan.map(|var| (var, &facts.vars[var.index()]));
    if let Some((_, bounds)) = makespan {
        // If the makespan must equal the last of some ends, nothing else may raise it.
        let is_free = facts.equal_to_last_of.is_none_or(|ends| ends == facts.ends && bounds.min <= shop.lower_bound());
        shop = (is_free && bounds.min <= bounds.max).then(|| shop.within(bounds.max))?;
    }
    let ends_in_range = shop.operations().all(|operation| operation.due <= Some(Shop::TIME_LIMIT));
    ends_in_range.then(|| ShopModel { shop, starts, makespan: makespan.map(|(var, bounds)| (var, bounds.min)) })
}

/// An operation that no machine mentions gets one of its own.
fn assemble(facts: &Facts, jobs: &[Vec<VarId>]) -> Shop {
    let mut machines = facts.machines;
    let mut operation = |var: &VarId| {
        let var = &facts.vars[var.index()];
        let duration = var.duration.unwrap_or(0);
        machines += usize::from(var.machine.is_none());
        Operation {
            machine: var.machine.unwrap_or(machines - 1),
            duration,
            release: var.min,
            due: Some(var.max + duration),
        }
    };
    let jobs = jobs.iter().map(|job| job.iter().map(&mut operation).collect()).collect();
    Shop { machines, jobs }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_pcg::Pcg64Mcg;
    use sacre_model::random::brute_force;
    use sacre_model::{Constraint, Objective};

    use super::*;
    use crate::testing::{optimum, tiny_shop};

    #[test]
    fn the_model_of_a_shop_is_recognised() {
        for shop in (0..200).map(tiny_shop).filter(|shop| shop.by_machine().iter().any(|machine| machine.len() > 1)) {
            let (_, instance) = ShopModel::minimising(&shop, 0..=shop.horizon());
            assert_eq!(optimum(&recognise(&instance).unwrap().shop), optimum(&shop), "{shop:?}");
        }
    }

    /// Constraints of the right kinds, drawn with no regard for whether they make a shop.
    fn lookalike(seed: u64) -> Instance {
        let (mut rng, mut instance) = (Pcg64Mcg::seed_from_u64(seed), Instance::default());
        let vars = instance.add_array("x", &[3], 0..=4);
        let end = |task: usize, rng: &mut Pcg64Mcg| {
            let duration = if rng.random_bool(0.05) { 0 } else { [1, 2, 1][task] };
            Expr::op(Operator::Add, [vars[task].into(), duration.into()])
        };
        for _ in 0..rng.random_range(1..=4) {
            let (i, j) = (rng.random_range(0..3), rng.random_range(0..3));
            let [ahead, behind] =
                [(i, j), (j, i)].map(|(i, j)| Expr::op(Operator::Le, [end(i, &mut rng), vars[j].into()]));
            instance.add_constraint(match rng.random_range(0..4) {
                0 => Constraint::Intension(ahead),
                1 => Constraint::NoOverlap {
                    origins: [i, j].map(|task| vec![vars[task].into()]).into(),
                    lengths: [i, j].map(|task| vec![end(task, &mut rng).operands()[1].clone()]).into(),
                    zero_ignored: rng.random(),
                },
                _ => Constraint::Intension(Expr::op(Operator::Or, [ahead, behind])),
            });
        }
        let ends = Expr::op(Operator::Max, (0..rng.random_range(2..=3)).map(|task| end(task, &mut rng)));
        instance.objective =
            rng.random_bool(0.5).then_some(Objective { goal: Goal::Minimize, measure: Measure::Expr(ends) });
        instance
    }

    #[test]
    fn whatever_is_recognised_has_the_same_solutions_and_objective() {
        let mut recognised = 0;
        for instance in (0..3000).map(lookalike) {
            let Some(model) = recognise(&instance) else { continue };
            recognised += 1;
            for assignment in brute_force(&Instance { constraints: Vec::new(), ..instance.clone() }) {
                let makespan = model.shop.verify(&model.schedule(&assignment));
                assert_eq!(makespan.is_ok(), instance.check(&assignment).is_ok(), "{instance:?}");
                if let (Ok(makespan), Some(objective)) = (makespan, &instance.objective) {
                    assert_eq!(objective.value(&assignment), Some(makespan.into()));
                }
            }
        }
        assert!(recognised > 200, "{recognised}");
    }
}
