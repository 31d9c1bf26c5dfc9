//! The solutions, the ending and the statistics of `sacre flatzinc`.

use sacre::{Report, Solution};
use sacre_flatzinc::Translation;
use serde_json::Value;

use super::output;
use super::supervisor::Ending;
use super::tracker::Tracker;

#[derive(Default)]
pub struct State {
    pub translation: Option<&'static Translation>,
    pub tracker: Tracker,
    /// The solutions that differ in what they show.
    pub found: u64,
    /// Whether each solution is printed as it comes, and whether the JSON object lists them.
    pub shows_each: bool,
    pub lists: bool,
    /// A variable whose range may hide solutions, or better ones than the best.
    pub cut_short: Option<&'static str>,
    /// If the search has ended, but only within the range that this variable was given.
    pub exhausted_within: Option<&'static str>,
    pub loading_seconds: f64,
}

fn values_of(translation: &Translation, solution: &Solution) -> Vec<i64> {
    translation.values(&solution.values).expect("the solution was checked")
}

pub fn solution_lines(translation: &Translation, solution: &Solution) -> String {
    translation.model.solution_lines(&values_of(translation, solution)) + "----------"
}

/// False is 0 and true is 1, and an array is a flat list.
pub fn assignment_json(translation: &Translation, solution: &Solution) -> Value {
    let values = values_of(translation, solution);
    let json = |cells: Vec<i64>, is_array| if is_array { Value::from(cells) } else { cells[0].into() };
    translation.model.shown(&values).map(|(name, cells, is_array)| (name, json(cells, is_array))).collect()
}

pub fn print_ending(state: &State, ending: &Ending, with_statistics: bool, only_count: bool) {
    let report = &state.tracker.report;
    if only_count {
        output::print(format_args!("% {} solutions", state.found));
    } else if let (Some(translation), Some(solution), false) = (state.translation, &report.solution, state.shows_each) {
        output::print(solution_lines(translation, solution));
    }
    if let Some(name) = state.exhausted_within {
        output::print(format_args!(
            "% The search is complete only within 32 bits. Give `{name}` bounds to get a proof."
        ));
    }
    if let Some(cause) = ending.interruption {
        log::info!("stopped by {cause}");
    }
    match (state.found, report.exhausted) {
        (0, true) => output::print("=====UNSATISFIABLE====="),
        (0, false) => output::print("=====UNKNOWN====="),
        (_, true) => output::print("=========="),
        (_, false) => {}
    }
    if with_statistics {
        print_statistics(state, ending.seconds);
    }
}

fn print_statistics(state: &State, seconds: f64) {
    let Report { solution, bound, sac, search, .. } = &state.tracker.report;
    let counts = [
        ("nSolutions", state.found),
        ("nodes", search.decisions),
        ("failures", search.conflicts),
        ("restarts", search.restarts),
        ("nogoods", search.nogoods),
        ("singletonChecks", sac.singleton_checks),
        ("sacRemovedValues", sac.removed),
    ];
    let objectives = [("objective", solution.as_ref().and_then(|best| best.objective)), ("objectiveBound", *bound)];
    let times = [("initTime", state.loading_seconds), ("solveTime", seconds - state.loading_seconds)];
    let figures = (counts.into_iter().map(|(name, count)| (name, count.to_string())))
        .chain(objectives.into_iter().filter_map(|(name, value)| Some((name, value?.to_string()))))
        .chain(times.map(|(name, seconds)| (name, format!("{seconds:.3}"))));
    let lines: String = figures.map(|(name, figure)| format!("%%%mzn-stat: {name}={figure}\n")).collect();
    output::print(lines + "%%%mzn-stat-end");
}

pub fn print_json(state: &State, ending: &Ending, only_count: bool) {
    let mut answer = state.tracker.json(ending);
    answer["solutions"] = state.found.into();
    if let (Some(translation), Some(solution), false) = (state.translation, &state.tracker.report.solution, only_count)
    {
        answer["assignment"] = assignment_json(translation, solution);
    }
    state.tracker.print_json(&answer, state.lists.then_some("assignments"));
}
