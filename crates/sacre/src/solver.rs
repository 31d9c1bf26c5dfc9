//! The pipeline: compile, enforce SAC, search, and check each solution against the instance.

use sacre_compile::flat::Dump;
use sacre_compile::{CompileOptions, compile, flatten, presolve};
use sacre_flatzinc::Translation;
use sacre_model::Instance;
use sacre_propagation::{Problem, Stop};
use sacre_search::{Settings, Solve};

use crate::error::Error;
use crate::flatzinc::{AsTranslated, obeying};
use crate::formulation::{AsWritten, Formulation};
use crate::options::Options;
use crate::recorder::{Callback, Recorder};
use crate::report::{Report, Solution};
use crate::shop::AsShop;
use crate::thread::run_on_thread;

/// A SAC algorithm that is named and has no budget tests every value of a variable up to this size.
const MOST_TESTED_VALUES: u64 = 1 << 12;

/// One solve of one instance.
pub struct Solver<'a> {
    instance: &'a Instance,
    /// The FlatZinc model that the instance stands for, if any.
    flatzinc: Option<&'a Translation>,
    /// In place of the one that the instance would get.
    formulation: Option<&'a dyn Formulation>,
    options: Options,
    stop: Stop,
    on_solution: Callback<'a, Solution>,
    on_progress: Callback<'a, Report>,
}

impl<'a> Solver<'a> {
    /// A solver with the default options.
    pub fn new(instance: &'a Instance) -> Self {
        Self {
            instance,
            flatzinc: None,
            formulation: None,
            options: Options::default(),
            stop: Stop::default(),
            on_solution: Box::new(|_| {}),
            on_progress: Box::new(|_| {}),
        }
    }

    /// For the command line. The search annotations count, and solutions are checked against the FlatZinc model.
    #[doc(hidden)]
    pub fn of_flatzinc(translation: &'a Translation) -> Self {
        Self { flatzinc: Some(translation), ..Self::new(&translation.instance) }.options(Options::default())
    }

    /// Replaces the options.
    pub fn options(self, options: Options) -> Self {
        Self { options: self.flatzinc.into_iter().fold(options, obeying), ..self }
    }

    pub(crate) fn formulated(self, formulation: &'a dyn Formulation) -> Self {
        Self { formulation: Some(formulation), ..self }
    }

    /// Receives each new solution, or each better one, as it is found.
    pub fn on_solution(self, callback: impl FnMut(&Solution) + Send + 'a) -> Self {
        Self { on_solution: Box::new(callback), ..self }
    }

    /// Receives the state of the solve after each solution, and every few milliseconds.
    pub fn on_progress(self, callback: impl FnMut(&Report) + Send + 'a) -> Self {
        Self { on_progress: Box::new(callback), ..self }
    }

    /// A handle that cancels the solve, from any thread. It then returns what it has.
    pub fn stop_handle(&self) -> Stop {
        self.stop.clone()
    }

    /// Runs until it has its answer, is cancelled, or reaches the time limit.
    ///
    /// A panic on any of its threads, a callback's too, ends them all and is passed on to the caller.
    pub fn solve(self) -> Result<Report, Error> {
        self.options.validate().map_err(Error::Options)?;
        run_on_thread(self.options.time_limit, &self.stop.clone(), || self.run())
    }

    /// The model that [`Solver::solve`] would search, after presolve, for people to read. Its wording may change.
    pub fn flat_model(self) -> Result<String, Error> {
        let Self { instance, flatzinc, options, stop, .. } = self;
        run_on_thread(None, &stop, || {
            let formulation = formulate(instance, flatzinc, &options)?;
            let compiling = options.compile_options(instance, &*formulation);
            let instance = formulation.instance(None);
            let flat = presolve(flatten(&instance, &compiling).map_err(Error::too_large)?, &compiling);
            Ok(Dump::new(&flat, &instance).to_string())
        })
    }

    fn run(self) -> Result<Report, Error> {
        let Self { instance, flatzinc, formulation, options, stop, on_solution, on_progress } = self;
        let own = formulate(instance, flatzinc, &options)?;
        let formulation = formulation.unwrap_or(&*own);
        let (script, conditions) = (formulation.script(), formulation.conditions());
        let settings =
            Settings { splits_intervals: formulation.splits_intervals(), script, ..options.settings(instance) };
        let recorder = Recorder::new(instance, flatzinc, formulation, on_solution, on_progress);
        // Local search knows nothing of conditions.
        let may_walk = options.leaves_search_open() && conditions.is_empty();
        let local_search = may_walk.then(|| formulation.local_search(options.seed));
        let solve = Solve::start(&settings, &recorder, stop.clone(), formulation.bound(), local_search);
        if !solve.is_over() {
            let compiling = CompileOptions { stop: stop.clone(), ..options.compile_options(instance, formulation) };
            let mut problem =
                compile(&formulation.instance(solve.best_objective()), &compiling).map_err(Error::too_large)?;
            log::info!("compiled to {} variables", problem.network.domains().var_count());
            if !stop.is_requested() {
                if options.wants_exact_closure() && formulation.splits_intervals() {
                    expose_values(&mut problem);
                }
                recorder.note_problem(&problem);
                solve.finish(problem).map_err(|error| Error::Resources(error.to_string()))?;
            }
        }
        Ok(recorder.take_report())
    }
}

fn formulate<'a>(
    instance: &'a Instance,
    flatzinc: Option<&'a Translation>,
    options: &Options,
) -> Result<Box<dyn Formulation + 'a>, Error> {
    instance.validate().map_err(Error::Instance)?;
    let is_plain = flatzinc.is_none_or(|translation| translation.conditions.is_empty());
    Ok(match (is_plain.then(|| AsShop::recognise(instance, options)).flatten(), flatzinc) {
        (Some(shop), _) => Box::new(shop),
        (None, Some(translation)) => Box::new(AsTranslated::new(translation, options)),
        (None, None) => Box::new(AsWritten(instance)),
    })
}

/// Lets SAC test each value of a variable such as a start time, where it would otherwise only shave the bounds.
fn expose_values(problem: &mut Problem) {
    let domains = problem.network.domains_mut();
    for &var in &problem.declared {
        if domains.size(var) <= MOST_TESTED_VALUES {
            domains.require_bits(var);
        }
    }
}
