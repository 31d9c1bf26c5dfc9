//! The local searches that suit a problem, behind one type.
//!
//! | Problem                                       | Method                                             |
//! |-----------------------------------------------|----------------------------------------------------|
//! | Job shop, makespan                            | [`crate::TabuSearch`]                              |
//! | Flow shop, makespan                           | Iterated greedy, and tabu search if jobs may overtake |
//! | Ordered jobs on machines, makespan            | Tabu search that also moves tasks between machines |
//! | The same with breaks, deadlines or another objective | Annealing                                   |
//! | Ordered jobs with blocking, no waiting or lags of their own | Iterated greedy that puts whole jobs back |
//! | Any other                                     | Evolution of task lists                            |

mod anneal;
mod calendar;
mod decoder;
mod dense;
mod dispatch;
mod draft;
mod evolution;
mod graph;
mod greedy;
mod insertion;
mod job_shop;
mod method;
mod modes;
mod population;
mod precedence;
mod profile;
mod tabu;
mod tighten;
mod walk;

use rand::SeedableRng;

use crate::{Flow, Objective, Problem, Timetable};
use method::{Method, Random, Record};

/// A method, and the ticks that it has had.
struct Account<'a> {
    method: Box<dyn Method + 'a>,
    work: u64,
}

pub struct Heuristics<'a> {
    accounts: Vec<Account<'a>>,
    record: Record,
    random: Random,
    /// No objective below this is possible, or wanted.
    floor: i64,
    are_strong: bool,
    move_whole_jobs: bool,
}

impl<'a> Heuristics<'a> {
    /// They settle for an objective of `floor`.
    pub fn new(problem: &'a Problem, floor: i64, seed: u64) -> Self {
        let accounts = methods(problem, seed).into_iter().map(|method| Account { method, work: 0 }).collect();
        let move_whole_jobs = insertion::Reinsertion::suits(problem);
        let are_strong = move_whole_jobs
            || problem.jobs.iter().all(|job| job.flow != Flow::Blocking) && precedence::follows_all_lags(problem);
        let (record, random) = (Record::default(), Random::seed_from_u64(seed));
        Self { accounts, record, random, floor, are_strong, move_whole_jobs }
    }

    /// Whether they take out whole jobs and put them back, as tight lags and blocking call for.
    pub fn move_whole_jobs(&self) -> bool {
        self.move_whole_jobs
    }

    /// Whether they find better schedules than the exact search does. Blocking and greatest lags defeat task lists.
    pub fn are_strong(&self) -> bool {
        self.are_strong
    }

    /// The best valid timetable so far, with its objective.
    pub fn best(&self) -> Option<(&Timetable, i64)> {
        self.record.best()
    }

    /// Effort so far, in ticks of about 2 ns.
    pub fn work(&self) -> u64 {
        self.accounts.iter().map(|account| account.work).sum()
    }

    /// Whether there is nothing left to try, or to gain.
    pub fn are_settled(&self) -> bool {
        self.accounts.is_empty() || self.best().is_some_and(|(_, objective)| objective <= self.floor)
    }

    /// Takes one step, and more until about `ticks` are spent. The methods take turns, and share what they find.
    pub fn run(&mut self, ticks: u64) {
        let Some(next) = (0..self.accounts.len()).min_by_key(|&account| self.accounts[account].work) else { return };
        let (until, before) = (self.accounts[next].work.saturating_add(ticks), self.best().map(|best| best.1));
        while self.accounts[next].work <= until && !self.are_settled() {
            let account = &mut self.accounts[next];
            account.work += account.method.step(&mut self.record, &mut self.random).max(1);
        }
        if let Some((timetable, _)) = self.record.best().filter(|best| Some(best.1) != before) {
            let others = self.accounts.iter_mut().enumerate().filter(|&(account, _)| account != next);
            others.for_each(|(_, account)| account.method.adopt(timetable));
        }
    }

    /// Goes on from a valid timetable that was found elsewhere, if it is better than the best.
    pub fn adopt(&mut self, timetable: &Timetable, objective: i64) {
        if self.record.offer(objective, || timetable.clone()) {
            self.accounts.iter_mut().for_each(|account| account.method.adopt(timetable));
        }
    }
}

fn methods(problem: &Problem, seed: u64) -> Vec<Box<dyn Method + '_>> {
    fn boxed<'a>(method: impl Method + 'a) -> Box<dyn Method + 'a> {
        Box::new(method)
    }
    let is_makespan = problem.objective == Objective::Makespan;
    let shop = problem.as_shop().filter(|_| is_makespan);
    let is_flow_shop = shop.is_some() && problem.has_one_route() && problem.jobs.iter().all(|job| job.release == 0);
    let greedy = is_flow_shop.then(|| boxed(greedy::IteratedGreedy::new(problem)));
    let has_no_limits = problem.jobs.iter().all(|job| job.deadline.is_none()) && !problem.has_breaks();
    let other = match shop {
        _ if problem.is_permutation && is_flow_shop && has_no_limits => None,
        _ if insertion::Reinsertion::suits(problem) => Some(boxed(insertion::Reinsertion::new(problem))),
        _ if problem.is_permutation || !problem.is_chains_on_machines() => {
            evolution::Evolution::new(problem).map(boxed)
        }
        Some(shop) => Some(boxed(job_shop::JobShopTabu::new(shop, seed))),
        None if is_makespan && !problem.has_breaks() && problem.has_one_deadline() => {
            Some(boxed(tabu::FlexibleTabu::new(problem)))
        }
        None => Some(boxed(anneal::Annealing::new(problem))),
    };
    greedy.into_iter().chain(other).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::taillard;
    use crate::random::{problem, timetables};

    fn best_of(problem: &Problem, ticks: u64) -> Option<i64> {
        let mut heuristics = Heuristics::new(problem, problem.lower_bound(), 0);
        for _ in 0..10 {
            heuristics.run(ticks / 10);
            let Some((timetable, objective)) = heuristics.best() else { continue };
            assert_eq!(problem.verify(timetable), Ok(objective), "{problem:?}");
            assert!(objective >= problem.lower_bound(), "{problem:?}");
        }
        heuristics.best().map(|best| best.1)
    }

    #[test]
    fn what_they_find_is_valid_and_has_the_objective_that_they_claim() {
        let found = (0..600).filter_map(|seed| {
            let objective = Objective::ALL[(seed as usize % 6).saturating_sub(2)];
            best_of(&Problem { objective, ..problem(seed, 14, 9) }, 200_000)
        });
        assert!(found.count() > 400);
    }

    #[test]
    fn they_find_nearly_every_tiny_optimum() {
        let missed = (0..200).filter(|&seed| {
            let problem = Problem { objective: Objective::ALL[seed as usize % 4], ..problem(seed, 3, 2) };
            let all = timetables(&problem, problem.horizon());
            best_of(&problem, 50_000) != all.iter().map(|timetable| problem.verify(timetable).unwrap()).min()
        });
        assert!(missed.count() <= 20);
    }

    #[test]
    fn whole_jobs_are_put_back_validly_and_reach_tiny_optima() {
        let shops = |tasks, machines| {
            let any =
                move |seed| Problem { objective: Objective::ALL[seed as usize % 4], ..problem(seed, tasks, machines) };
            (0..).map(any).filter(insertion::Reinsertion::suits).take(60)
        };
        for shop in shops(14, 9) {
            // A job that cannot wait has no time for a setup between two of its own tasks.
            let has_setups = shop.machines.iter().any(|machine| machine.setups.is_some());
            let may_have_none = has_setups || !shop.lags.is_empty() || shop.jobs[0].deadline.is_some();
            assert!(best_of(&shop, 200_000).is_some() || may_have_none, "{shop:?}");
        }
        let missed = shops(3, 2).filter(|shop| {
            let all = timetables(shop, shop.horizon());
            best_of(shop, 50_000) != all.iter().map(|timetable| shop.verify(timetable).unwrap()).min()
        });
        assert!(missed.count() <= 3);
    }

    #[test]
    fn a_blocking_shop_overlaps_its_jobs() {
        let mut problem = Problem::of_shop(&taillard(15, 5, 840612802, 398197754));
        problem.jobs.iter_mut().for_each(|job| job.flow = Flow::Blocking);
        let found = best_of(&problem, 20_000_000).unwrap();
        assert!(found <= problem.lower_bound() * 3 / 2, "{found} for a bound of {}", problem.lower_bound());
    }

    #[test]
    fn a_choice_of_machines_is_used() {
        let mut problem = Problem::of_shop(&taillard(15, 5, 840612802, 398197754));
        let rigid = problem.lower_bound();
        for task in &mut problem.tasks {
            let only = &task.modes[0];
            task.modes.push(crate::Mode::on((only.machine.unwrap() + 1) % 5, only.duration));
        }
        let found = best_of(&problem, 20_000_000).unwrap();
        assert!(found < rigid && found <= problem.lower_bound() * 101 / 100, "{found}");
    }
}
