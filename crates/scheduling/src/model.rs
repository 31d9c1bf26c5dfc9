//! A shop as a constraint instance, and the way between its schedules and that instance's assignments.

use std::ops::RangeInclusive;

use sacre_model::{Constraint, Expr, Goal, Instance, IntSet, Measure, Objective, Operator, VarId};

use crate::{Schedule, Shop, Time};

/// A shop, and the variables that stand for it in some instance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShopModel {
    pub shop: Shop,
    /// The start of each operation, job after job.
    pub(crate) starts: Vec<VarId>,
    /// A variable that no job ends after, with its least value.
    pub(crate) makespan: Option<(VarId, Time)>,
}

impl ShopModel {
    /// Asks for any schedule that ends by `deadline`.
    pub fn satisfying(shop: &Shop, deadline: Time) -> (Self, Instance) {
        let deadline = deadline.min(Shop::TIME_LIMIT);
        let mut instance = Instance::default();
        let (jobs, steps) = (shop.jobs.len(), shop.jobs[0].len());
        let is_rectangular = shop.jobs.iter().all(|job| job.len() == steps);
        let sizes = if is_rectangular { vec![jobs, steps] } else { vec![shop.operations().count()] };
        let starts = instance.add_array("start", &sizes, 0..=0);
        for (operation, &start) in shop.operations().zip(&starts) {
            let due = operation.due.map_or(deadline, |due| due.min(deadline));
            let latest = due.saturating_sub(operation.duration);
            instance.domains[start.index()] = IntSet::from(operation.release..=latest.max(operation.release));
            // A domain may not be empty.
            if latest < operation.release {
                instance.add_constraint(ends_by(start, operation.duration, due.into()));
            }
        }
        let model = Self { shop: shop.clone(), starts, makespan: None };
        model.add_jobs_and_machines(&mut instance);
        (model, instance)
    }

    /// Asks for the shortest schedule that ends within `makespans`, or before them.
    pub fn minimising(shop: &Shop, makespans: RangeInclusive<Time>) -> (Self, Instance) {
        let [least, deadline] = [makespans.start(), makespans.end()].map(|&time| time.min(Shop::TIME_LIMIT));
        let (mut model, mut instance) = Self::satisfying(shop, deadline);
        let makespan = instance.add_var("makespan", least..=deadline);
        for (operations, starts) in shop.jobs.iter().zip(model.starts_by_job()) {
            let last = operations.len() - 1;
            instance.add_constraint(ends_by(starts[last], operations[last].duration, makespan.into()));
        }
        instance.objective = Some(Objective { goal: Goal::Minimize, measure: Measure::Expr(makespan.into()) });
        model.makespan = Some((makespan, least));
        (model, instance)
    }

    fn starts_by_job(&self) -> Vec<&[VarId]> {
        let mut rest = &self.starts[..];
        self.shop.jobs.iter().map(|job| rest.split_off(..job.len()).expect("each operation has a start")).collect()
    }

    fn add_jobs_and_machines(&self, instance: &mut Instance) {
        let (jobs, starts) = (&self.shop.jobs, self.starts_by_job());
        for (operations, starts) in jobs.iter().zip(&starts) {
            for (operation, pair) in operations.iter().zip(starts.windows(2)) {
                instance.add_constraint(ends_by(pair[0], operation.duration, pair[1].into()));
            }
        }
        for machine in self.shop.by_machine().into_iter().filter(|machine| machine.len() > 1) {
            instance.add_constraint(Constraint::NoOverlap {
                origins: machine.iter().map(|&(job, step)| vec![starts[job][step].into()]).collect(),
                lengths: machine.iter().map(|&(job, step)| vec![jobs[job][step].duration.into()]).collect(),
                zero_ignored: true,
            });
        }
    }

    /// The objective of the instance is never below this, however short the schedule.
    pub fn least_objective(&self) -> Time {
        self.makespan.map_or(0, |(_, least)| least)
    }

    pub fn schedule(&self, assignment: &[i64]) -> Schedule {
        Schedule::from_flat(&self.shop, self.starts.iter().map(|start| assignment[start.index()]))
    }

    pub fn assignment(&self, schedule: &Schedule) -> Vec<i64> {
        let mut assignment = vec![0; self.starts.len() + usize::from(self.makespan.is_some())];
        for (var, &start) in self.starts.iter().zip(schedule.starts.iter().flatten()) {
            assignment[var.index()] = start;
        }
        if let Some((var, least)) = self.makespan {
            assignment[var.index()] = schedule.makespan(&self.shop).max(least);
        }
        assignment
    }
}

fn ends_by(start: VarId, duration: Time, limit: Expr) -> Constraint {
    Constraint::Intension(Expr::op(Operator::Le, [Expr::op(Operator::Add, [start.into(), duration.into()]), limit]))
}

#[cfg(test)]
mod tests {
    use sacre_model::random::brute_force;

    use super::*;
    use crate::testing::{optimum, tiny_shop};

    #[test]
    fn the_solutions_of_the_model_are_the_schedules() {
        for shop in (0..200).map(tiny_shop).filter(|shop| shop.operations().count() <= 3) {
            let (model, instance) = ShopModel::minimising(&shop, 0..=11);
            assert_eq!(instance.validate(), Ok(()));
            let makespan = |solution: &Vec<i64>| {
                let schedule = model.schedule(solution);
                assert!(instance.check(&model.assignment(&schedule)).is_ok());
                shop.verify(&schedule).unwrap()
            };
            assert_eq!(brute_force(&instance).iter().map(makespan).min(), optimum(&shop.within(11)), "{shop:?}");
        }
    }
}
