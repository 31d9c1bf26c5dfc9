//! Checking solutions with code that shares nothing with propagation, and keeping the report.

use std::sync::{Mutex, MutexGuard, PoisonError};

use num_bigint::BigUint;
use sacre_flatzinc::Translation;
use sacre_model::Instance;
use sacre_propagation::Problem;
use sacre_search::{Observer, Progress, Verdict};

use crate::flatzinc::judge_flatzinc;
use crate::formulation::Formulation;
use crate::report::{Report, Solution, Status};

pub(crate) type Callback<'a, T> = Box<dyn FnMut(&T) + Send + 'a>;

struct Record<'a> {
    report: Report,
    /// How many solutions each reported one stands for, if more than itself.
    multiplicity: Option<BigUint>,
    /// The values that presolve left out as needless. No consistency removed them.
    dropped_values: u64,
    on_solution: Callback<'a, Solution>,
    on_progress: Callback<'a, Report>,
}

pub(crate) struct Recorder<'a> {
    instance: &'a Instance,
    /// If the instance stands for a FlatZinc model, that is the judge.
    flatzinc: Option<&'a Translation>,
    formulation: &'a dyn Formulation,
    record: Mutex<Record<'a>>,
}

impl<'a> Recorder<'a> {
    pub fn new(
        instance: &'a Instance,
        flatzinc: Option<&'a Translation>,
        formulation: &'a dyn Formulation,
        on_solution: Callback<'a, Solution>,
        mut on_progress: Callback<'a, Report>,
    ) -> Self {
        let mut report = Report::default();
        report.sac.values = instance.domains.iter().map(|domain| domain.len()).sum();
        on_progress(&report);
        Self {
            instance,
            flatzinc,
            formulation,
            record: Mutex::new(Record { report, multiplicity: None, dropped_values: 0, on_solution, on_progress }),
        }
    }

    fn record(&self) -> MutexGuard<'_, Record<'a>> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn note_problem(&self, problem: &Problem) {
        let mut record = self.record();
        (record.report.sac.exact, record.dropped_values) = (problem.exact, problem.dropped_values);
    }

    pub fn take_report(&self) -> Report {
        std::mem::take(&mut self.record().report)
    }
}

impl Observer for Recorder<'_> {
    fn judge(&self, assignment: &[i64]) -> Verdict {
        let Some(written) = self.formulation.as_written(assignment) else { return Verdict::Violated };
        self.flatzinc.map_or_else(
            || self.formulation.judge(self.instance, &written),
            |translation| judge_flatzinc(translation, &written),
        )
    }

    fn solution(&self, assignment: &[i64], objective: Option<i128>) {
        let values = self.formulation.as_written(assignment).expect("it was judged").into_owned();
        let Record { report, multiplicity, on_solution, on_progress, .. } = &mut *self.record();
        report.status = Status::Satisfiable;
        report.solutions += multiplicity.as_ref().unwrap_or(&BigUint::from(1_u8));
        on_solution(report.solution.insert(Solution { values, objective }));
        on_progress(report);
    }

    fn progress(&self, progress: &Progress) {
        let Record { report, multiplicity, dropped_values, on_progress, .. } = &mut *self.record();
        if multiplicity.is_none() && !progress.free_sizes.is_empty() {
            *multiplicity = Some(progress.free_sizes.iter().product());
        }
        (report.exhausted, report.bound, report.phase, report.search) =
            (progress.exhausted, progress.bound, progress.phase, progress.search);
        match &report.solution {
            None if progress.exhausted => (report.status, report.bound) = (Status::Unsatisfiable, None),
            Some(Solution { objective: Some(best), .. }) if progress.exhausted => {
                (report.status, report.bound) = (Status::Optimum, Some(*best))
            }
            _ => {}
        }
        let sac = &mut report.sac;
        let left_by_ac = progress.left_by_ac.unwrap_or(sac.values);
        let left = progress.left_by_sac.unwrap_or(left_by_ac);
        // Another formulation may have more values than the instance declares.
        let removed = |left| sac.values.saturating_sub(if left == 0 { 0 } else { left + *dropped_values });
        (sac.removed_by_ac, sac.removed) = (removed(left_by_ac), removed(left));
        sac.wipeout = left == 0 && sac.values > 0;
        (sac.complete, sac.seconds) = (progress.sac.complete || sac.wipeout, progress.sac_seconds);
        sac.steps = progress.steps;
        (sac.singleton_checks, sac.branches, sac.solutions) =
            (progress.sac.singleton_checks, progress.sac.branches, progress.sac.solutions);
        on_progress(report);
    }
}
