//! `sacre solve`: the competition lines, or one JSON object.

use std::path::PathBuf;

use sacre::model::Instance;
use sacre::{Report, Solution, Solver, Status};
use sacre_formats::write_instantiation;
use serde_json::Value;

use super::options::SolveFlags;
use super::output::{self, Failure};
use super::supervisor::{Ending, Watch, supervise};

const EXAMPLES: &str = "\
Examples:
  sacre solve instance.xml --time-limit 60
  sacre solve instance.xml --sac sac3+ --sac-budget full --learning restarts
  xzcat instance.xml.xz | sacre solve - --solutions all";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The instance, plain or compressed; `-` is standard input
    file: PathBuf,
    #[command(flatten)]
    flags: SolveFlags,
}

#[derive(Default)]
struct State {
    instance: Option<&'static Instance>,
    report: Report,
    /// Whether each solution is printed, or kept for the JSON object, as it comes.
    lists: bool,
    listed: Vec<Value>,
}

pub fn run(Arguments { file, flags }: Arguments) -> Result<(), Failure> {
    let job = move |watch: &Watch<State>| {
        // Freeing a large instance would only delay the exit.
        let instance: &'static Instance = Box::leak(Box::new(sacre::read_path(&file)?));
        log::info!("read {} variables and {} constraints", instance.domains.len(), instance.constraints.len());
        let options = flags.options();
        let lists = instance.objective.is_none() && flags.lists_solutions();
        *watch.state() = State { instance: Some(instance), lists, ..State::default() };
        let solver = Solver::new(instance).options(options);
        solver.on_progress(|report| note_progress(watch, instance, report, flags.json)).solve()?;
        Ok(())
    };
    let answer = |state: &State, ending| {
        if flags.json {
            print_json(state, &ending, flags.count)
        } else {
            print_lines(state, &ending, flags.count)
        }
        Ok(())
    };
    supervise(flags.limits, State::default(), job, |state| output::progress_line(&state.report), answer)
        .map_err(|failure| failure.with_status(flags.json))
}

fn note_progress(watch: &Watch<State>, instance: &Instance, report: &Report, json: bool) {
    let mut state = watch.state();
    if let Some(solution) = report.solution.as_ref().filter(|_| report.solutions != state.report.solutions) {
        match solution.objective {
            Some(objective) if !json => watch.print(format_args!("o {objective}")),
            None if state.lists && json => state.listed.push(assignment_json(instance, solution)),
            None if state.lists => watch.print(value_line(instance, solution, false)),
            _ => {}
        }
    }
    state.report.clone_from(report);
}

fn value_line(instance: &Instance, solution: &Solution, is_optimal: bool) -> String {
    format!("v {}", write_instantiation(instance, &solution.values, solution.objective, is_optimal))
}

fn assignment_json(instance: &Instance, solution: &Solution) -> Value {
    let cells =
        instance.declarations.iter().flat_map(|declaration| declaration.vars().map(move |cell| (declaration, cell)));
    Value::from_iter(cells.map(|(declaration, (position, var))| {
        let value = solution.values[var.index()];
        (declaration.cell_name(position), instance.symbol(declaration, value).map_or(value.into(), Value::from))
    }))
}

fn print_lines(State { instance, report, lists, .. }: &State, ending: &Ending, only_count: bool) {
    output::print_status(report.status, ending.interruption);
    if *lists || only_count {
        output::print_count(report);
    } else if let (Some(instance), Some(solution)) = (instance, &report.solution) {
        output::print(value_line(instance, solution, report.status == Status::Optimum));
    }
    output::print(output::summary_lines(report, ending.seconds));
}

fn print_json(State { instance, report, lists, listed }: &State, ending: &Ending, only_count: bool) {
    let mut answer = output::answer_json(report, ending.seconds);
    if let (Some(instance), Some(solution), false) = (instance, &report.solution, only_count) {
        answer["assignment"] = assignment_json(instance, solution);
    }
    if *lists {
        answer["assignments"] = listed.as_slice().into();
    }
    answer["stopped_by"] = ending.interruption.into();
    output::print(answer);
}
