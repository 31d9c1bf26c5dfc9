//! The options of a solve.

use std::time::Duration;

use sacre_compile::CompileOptions;
use sacre_model::{Goal, Instance};
use sacre_sac::Budget;
use sacre_search::{Sense, Settings, Strategy, Wanted};

use crate::formulation::Formulation;
use crate::{Algorithm, Learning, Maintain, Restarts, SacStep, ValueOrder, VariableOrder};

/// The ticks of SAC before search: a few hundredths of a second, or less if it is resumed later.
const SAC_WORK: u64 = 20_000_000;
const SAC_WORK_BEFORE_RESUMING: u64 = 5_000_000;

/// When SAC gives way to search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SacBudget {
    /// After a fixed amount of work, so that runs repeat.
    #[default]
    Auto,
    /// At the closure.
    Full,
    /// After this time.
    Time(Duration),
}

/// Which solutions to look for. With an objective, only improving solutions are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Solutions {
    /// One solution, or an optimal one.
    #[default]
    Best,
    /// At most this many, which must not be 0.
    AtMost(u64),
    /// All of them.
    All,
    /// The number of all solutions. Those that differ only on unconstrained variables are reported once.
    /// With an objective it is the same as `Best`: the improving solutions are counted.
    Count,
}

/// Start from [`Options::default`], which is what `sacre FILE` does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The algorithm that enforces SAC before search.
    pub sac: Option<Algorithm>,
    /// When SAC gives way to search.
    pub sac_budget: SacBudget,
    /// The uses of singleton tests under [`Algorithm::Auto`]. A named algorithm only runs before search.
    pub sac_steps: Vec<SacStep>,
    /// SAC at the nodes of search. It needs MAC, so it cannot go with [`Learning::Conflicts`].
    pub maintain: Option<Maintain>,
    /// What search learns from its failures.
    pub learning: Learning,
    /// Which variable search and SAC's greedy branches take next.
    pub variable_order: VariableOrder,
    /// Which of its values they try.
    pub value_order: ValueOrder,
    /// When search returns to the root. With [`Restarts::None`] and [`Learning::None`] it is the textbook's MAC.
    pub restarts: Restarts,
    /// Which solutions to look for.
    pub solutions: Solutions,
    /// The solve returns what it has after this time.
    pub time_limit: Option<Duration>,
    /// In bytes. SAC plans its records to fit; it is not enforced on the rest.
    pub memory_limit: Option<u64>,
    /// One thread and one seed always give the same search.
    pub threads: usize,
    /// Seeds every random choice.
    pub seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            sac: Some(Algorithm::Auto),
            sac_budget: SacBudget::Auto,
            sac_steps: vec![SacStep::First, SacStep::Resume],
            maintain: None,
            learning: Learning::Auto,
            variable_order: VariableOrder::Auto,
            value_order: ValueOrder::Auto,
            restarts: Restarts::Auto,
            solutions: Solutions::Best,
            time_limit: None,
            memory_limit: None,
            threads: 1,
            seed: 0,
        }
    }
}

impl Options {
    pub(crate) fn validate(&self) -> Result<(), &'static str> {
        match self {
            Self { maintain: Some(_), learning: Learning::Conflicts, .. } => {
                Err("SAC cannot be maintained under conflict learning")
            }
            Self { solutions: Solutions::AtMost(0), .. } => Err("the number of solutions must be at least 1"),
            Self { threads: 0, .. } => Err("the number of threads must be at least 1"),
            _ => Ok(()),
        }
    }

    /// Whether one solution is wanted and no way of searching is named, so that local search may join in.
    pub(crate) fn leaves_search_open(&self) -> bool {
        self.learning == Learning::Auto
            && self.maintain.is_none()
            && self.solutions == Solutions::Best
            && !self.strategy().is_named()
    }

    fn strategy(&self) -> Strategy {
        Strategy { variable_order: self.variable_order, value_order: self.value_order, restarts: self.restarts }
    }

    /// The textbook's MAC gets the constraints as they were written, which cannot be had with an objective.
    pub(crate) fn compile_options(&self, instance: &Instance, formulation: &dyn Formulation) -> CompileOptions {
        let is_textbook = self.learning == Learning::None && self.restarts == Restarts::None;
        CompileOptions {
            exact: is_textbook && instance.objective.is_none(),
            conditions: formulation.conditions().to_vec(),
            may_lose_solutions: self.wants_only_the_answer() && formulation.may_lose_solutions(),
            ..CompileOptions::default()
        }
    }

    /// Plain MAC, a named order and a whole closure are asked for to see what they do with the instance's solutions.
    fn wants_only_the_answer(&self) -> bool {
        self.solutions == Solutions::Best
            && matches!(self.learning, Learning::Auto | Learning::Conflicts)
            && !self.strategy().is_named()
            && !self.wants_exact_closure()
    }

    fn active_sac_steps(&self) -> Vec<SacStep> {
        match self.sac {
            None => Vec::new(),
            Some(Algorithm::Auto) => self.sac_steps.clone(),
            Some(_) => vec![SacStep::First],
        }
    }

    /// Whether a SAC algorithm is named and has no budget.
    pub(crate) fn wants_exact_closure(&self) -> bool {
        self.sac_budget == SacBudget::Full && self.sac.is_some_and(|algorithm| algorithm != Algorithm::Auto)
    }

    pub(crate) fn settings(&self, instance: &Instance) -> Settings {
        let sense = instance.objective.as_ref().map(|objective| match objective.goal {
            Goal::Minimize => Sense::Minimise,
            Goal::Maximize => Sense::Maximise,
        });
        let stack_bytes = (self.threads > 1).then(|| instance.evaluation_stack_bytes());
        let sac_steps = self.active_sac_steps();
        let sac = self.sac.map(|algorithm| sacre_sac::Settings {
            algorithm,
            budget: match self.sac_budget {
                SacBudget::Auto if sac_steps.contains(&SacStep::Resume) => Budget::Work(SAC_WORK_BEFORE_RESUMING),
                SacBudget::Auto => Budget::Work(SAC_WORK),
                SacBudget::Full => Budget::Full,
                SacBudget::Time(time) => Budget::Time(time),
            },
            threads: self.threads,
            stack_bytes,
            memory_limit: self.memory_limit,
            record_nogoods: self.learning != Learning::None,
        });
        let wanted = match self.solutions {
            Solutions::Best if sense.is_none() => Wanted::AtMost(1),
            Solutions::Best | Solutions::All => Wanted::All,
            Solutions::AtMost(count) => Wanted::AtMost(count),
            Solutions::Count => Wanted::Count,
        };
        Settings {
            sense,
            sac,
            sac_steps,
            maintain: self.maintain,
            learning: self.learning,
            strategy: self.strategy(),
            script: Default::default(),
            degrees: if self.variable_order == VariableOrder::Auto { Vec::new() } else { degrees(instance) },
            splits_intervals: true,
            wanted,
            threads: self.threads,
            stack_bytes,
            seed: self.seed,
        }
    }
}

/// For each variable, the number of constraints that link it to others.
fn degrees(instance: &Instance) -> Vec<u32> {
    let mut degrees = vec![0; instance.domains.len()];
    for constraint in &instance.constraints {
        let mut scope = Vec::new();
        constraint.visit_exprs(&mut |expr| expr.visit_vars(&mut |var| scope.push(var.index())));
        scope.sort_unstable();
        scope.dedup();
        if scope.len() > 1 {
            scope.into_iter().for_each(|var| degrees[var] += 1);
        }
    }
    degrees
}
