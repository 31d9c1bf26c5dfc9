//! `sacre flatzinc`: the flags and the output that MiniZinc expects of a solver.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use sacre::{Options, Report, Solutions, Solver, Status, Stop, ValueOrder, VariableOrder};
use sacre_flatzinc::{Style, Translation};

use super::flatzinc_output::{self, State};
use super::memory;
use super::options::{MOST_THREADS, SolveFlags};
use super::output::{self, Failure};
use super::supervisor::{Watch, supervise};

/// What computing and printing one variable of a solution may take.
const ANSWER_BYTES_PER_VARIABLE: usize = 100;

const EXAMPLES: &str = "\
Examples:
  minizinc --solver sacre model.mzn data.dzn       after `sacre minizinc-setup`
  minizinc --solver sacre --compile model.mzn && sacre flatzinc model.fzn -f -i -t 60000";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The model as text or JSON, plain or compressed; `-` is standard input
    file: PathBuf,
    #[command(flatten)]
    standard: StandardFlags,
    #[command(flatten)]
    flags: SolveFlags,
}

#[derive(clap::Args, Clone, Copy)]
struct StandardFlags {
    /// Print all solutions, or with an objective each better one
    #[arg(short, long)]
    all_solutions: bool,
    /// With an objective, print each better solution
    #[arg(short, long)]
    intermediate: bool,
    /// Stop after this many solutions; 0 is all
    #[arg(short, long, value_name = "N", conflicts_with = "solutions")]
    num_solutions: Option<u64>,
    /// Search as Sacre sees fit, with the model's search annotations as one way among others
    #[arg(short, long, overrides_with = "free_search")]
    free_search: bool,
    /// As --threads
    #[arg(short, value_name = "N", conflicts_with = "threads")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=MOST_THREADS))]
    parallel: Option<u64>,
    /// As --seed
    #[arg(short, value_name = "N", conflicts_with = "seed", allow_negative_numbers = true)]
    random_seed: Option<i128>,
    /// As --time-limit, in milliseconds; 0 is none
    #[arg(short = 't', value_name = "MS", conflicts_with = "time_limit")]
    milliseconds: Option<u64>,
    /// Print statistics at the end
    #[arg(short, long)]
    statistics: bool,
}

/// Which solutions to show.
struct Showing {
    /// Whether each is shown as it comes, rather than the last at the end.
    each: bool,
    most: u64,
    /// What each solution has shown, if two may show the same.
    seen: Option<HashSet<String>>,
}

impl Showing {
    fn new(standard: StandardFlags, options: &Options, translation: &Translation) -> Self {
        let optimises = translation.instance.objective.is_some();
        let asked = match (standard.num_solutions, options.solutions) {
            (Some(count @ 1..), _) | (_, Solutions::AtMost(count)) => Some(count),
            (None, Solutions::Best) if !standard.all_solutions => None,
            _ => Some(u64::MAX),
        };
        Self {
            each: asked.is_some() || standard.intermediate || !optimises,
            most: asked.unwrap_or(if optimises { u64::MAX } else { 1 }),
            seen: (translation.may_repeat && !optimises).then(HashSet::new),
        }
    }
}

/// Whether the name is that of a MiniZinc model, which only MiniZinc can read.
pub fn is_uncompiled(file: &Path) -> bool {
    file.extension().is_some_and(|extension| extension == "mzn")
}

pub fn run(Arguments { file, standard, flags }: Arguments) -> Result<(), Failure> {
    if is_uncompiled(&file) {
        let advice = "run `sacre minizinc-setup` once, and give it to `minizinc --solver sacre`";
        return Err(Failure::Input(format!("{} is a MiniZinc model: {advice}", file.display())));
    }
    flags.set_log_level();
    let mut limits = flags.limits;
    limits.time_limit =
        limits.time_limit.or(standard.milliseconds.filter(|&limit| limit > 0).map(Duration::from_millis));
    let answer = |state: &State, ending| {
        match &state.tracker.dump {
            Some(dump) => output::print(dump.trim_end()),
            None if flags.json => flatzinc_output::print_json(state, &ending, flags.count),
            None => flatzinc_output::print_ending(state, &ending, standard.statistics, flags.count),
        }
        Ok(())
    };
    let progress = |state: &State| output::progress_line(&state.tracker.report);
    supervise(limits, State::default(), move |watch| solve(&file, standard, flags, watch), progress, answer)
        .map_err(|failure| if flags.json { failure.with_status(true) } else { failure })
}

fn solve(file: &Path, standard: StandardFlags, flags: SolveFlags, watch: &Watch<State>) -> Result<(), Failure> {
    let mut options = flags.options();
    options.threads = standard.parallel.map_or(options.threads, |threads| threads as usize);
    options.seed = standard.random_seed.map_or(options.seed, |seed| seed as u64);
    let names_orders = options.variable_order != VariableOrder::Auto || options.value_order != ValueOrder::Auto;
    // Threads that all obeyed the annotations would repeat each other's work.
    let style =
        if standard.free_search || options.threads > 1 || names_orders { Style::Free } else { Style::Annotated };
    // Freeing a large model would only delay the exit.
    let translation: &'static Translation =
        Box::leak(Box::new(Translation::new(sacre_flatzinc::read_path(file)?, style)?));
    let (instance, (variables, calls)) = (&translation.instance, translation.model.size());
    log::info!("read {variables} variables and {calls} constraints");
    log::info!("restated with {} variables and {} constraints", instance.domains.len(), instance.constraints.len());
    if !translation.model.ignored_annotations.is_empty() && style == Style::Annotated {
        log::warn!("these search annotations are ignored: {}", translation.model.ignored_annotations.join(", "));
    }
    memory::reserve_for_answer(ANSWER_BYTES_PER_VARIABLE * variables);

    let optimises = instance.objective.is_some();
    let mut showing = Showing::new(standard, &options, translation);
    options.solutions = if optimises || showing.most == 1 { Solutions::Best } else { Solutions::All };
    {
        let mut state = watch.state();
        (state.translation, state.tracker.optimises) = (Some(translation), optimises);
        state.cut_short = translation.cut_short(None);
        (state.shows_each, state.lists) = (showing.each, options.solutions == Solutions::All && !flags.count);
    }
    let solver = Solver::of_flatzinc(translation).options(options);
    if flags.dump_flat {
        let dump = solver.flat_model()?;
        watch.state().tracker.dump = Some(dump);
    } else {
        let stop = solver.stop_handle();
        solver.on_progress(|report| note_progress(watch, report, &mut showing, flags, &stop)).solve()?;
    }
    Ok(())
}

fn note_progress(watch: &Watch<State>, report: &Report, showing: &mut Showing, flags: SolveFlags, stop: &Stop) {
    let state = &mut *watch.state();
    let (Some(translation), true) = (state.translation, state.found < showing.most) else { return };
    let new_solution = report.solution.as_ref().filter(|_| state.tracker.is_new_solution(report));
    state.tracker.note(report, watch.seconds());
    if let Some(best) = new_solution.and_then(|solution| solution.objective).filter(|_| state.cut_short.is_some()) {
        state.cut_short = translation.cut_short(best.try_into().ok());
    }
    withdraw_claims(state);
    if report.phase == sacre::Phase::Ac {
        state.loading_seconds = watch.seconds();
    }
    let Some(solution) = new_solution else { return };
    let lines = showing.each.then(|| flatzinc_output::solution_lines(translation, solution));
    if showing.seen.as_mut().zip(lines.as_ref()).is_some_and(|(seen, lines)| !seen.insert(lines.clone())) {
        return;
    }
    state.found += 1;
    if flags.json && state.lists {
        state.tracker.listed.push_back(flatzinc_output::assignment_json(translation, solution).to_string());
    } else if let Some(lines) = lines.filter(|_| !flags.json && !flags.count) {
        watch.print(lines);
    }
    if state.found == showing.most {
        stop.request();
    }
}

/// What the search has proved within a range that Sacre chose is not proved of the model.
fn withdraw_claims(state: &mut State) {
    let report = &mut state.tracker.report;
    let Some(name) = state.cut_short else { return };
    state.exhausted_within = report.exhausted.then_some(name);
    (report.exhausted, report.bound) = (false, None);
    report.status = if report.solution.is_some() { Status::Satisfiable } else { Status::Unknown };
}
