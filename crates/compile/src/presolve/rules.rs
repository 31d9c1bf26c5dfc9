//! The rules, in the order in which they run.

use super::*;
use crate::build::Builder;
use crate::flat::{Flat, Source};
use crate::options::CompileOptions;

enum Effect {
    /// It says the same in another way, so exact mode has it too.
    Restates,
    /// It adds or merges constraints, and so changes the SAC closure.
    Strengthens,
    /// It keeps one of the best solutions, but may lose others, or leave auxiliary variables open.
    Loses,
}

impl Effect {
    fn is_allowed(&self, options: &CompileOptions) -> bool {
        match self {
            Self::Restates => true,
            Self::Strengthens => !options.exact,
            Self::Loses => {
                !options.exact && options.may_lose_solutions && options.conditions.iter().all(Option::is_none)
            }
        }
    }
}

/// A name for the log, a function that returns how many times it applied, and its effect.
type Rule = (&'static str, fn(&mut Builder) -> usize, Effect);

const RULES: &[Rule] = &[
    ("one scope", one_scope::intersect_relations, Effect::Strengthens),
    ("disequalities", disequalities::recognise_disequalities, Effect::Restates),
    ("fixed values", fixed_values::propagate_fixed_values, Effect::Strengthens),
    ("merged clauses", merged_clauses::merge_clauses, Effect::Strengthens),
    ("short clauses", short_clauses::restate_as_clauses, Effect::Strengthens),
    ("dominated values", dominated_values::remove_dominated_values, Effect::Loses),
    ("dual bounds", dual_bounds::move_harmless_bounds, Effect::Loses),
    // The rules below choose greedily, which would hide symmetries.
    ("symmetry", symmetry::break_symmetries, Effect::Loses),
    ("cliques", cliques::gather_cliques, Effect::Strengthens),
    ("permutations", permutations::require_each_value, Effect::Strengthens),
    ("short allDifferent", short_all_different::split_into_pairs, Effect::Restates),
    ("total load", total_load::add_up_loads, Effect::Strengthens),
    ("wide orders", wide_orders::order_wide_variables, Effect::Strengthens),
    ("wide resources", wide_resources::limit_load_at_starts, Effect::Strengthens),
    ("projections", projections::project_rectangles, Effect::Strengthens),
    ("task cliques", task_cliques::gather_task_cliques, Effect::Strengthens),
    ("tall tasks", tall_tasks::separate_tall_tasks, Effect::Strengthens),
    ("edge finding", edge_finding::add_energy, Effect::Strengthens),
    ("stated orders", stated_orders::adopt_stated_orders, Effect::Strengthens),
    ("box pairs", box_pairs::separate_each_pair, Effect::Restates),
    ("task orders", task_orders::order_each_pair, Effect::Restates),
    // The rules above rely on what auxiliary variables stand for.
    ("needless directions", needless_directions::drop_needless_directions, Effect::Loses),
];

fn declared_values(flat: &Flat) -> u64 {
    flat.variables.total_size(flat.declared.iter().copied())
}

pub fn presolve(flat: Flat, options: &CompileOptions) -> Flat {
    let size = |flat: &Flat| [flat.variables.count() - 1, flat.constraints.len()];
    let [variables, constraints] = size(&flat);
    log::info!("flattened to {variables} variables and {constraints} constraints");
    let mut builder = Builder::new(flat, options);
    for (name, apply, effect) in RULES.iter().filter(|rule| rule.2.is_allowed(options)) {
        if builder.is_refuted() || options.stop.is_requested() {
            break;
        }
        let before = size(&builder.flat);
        let values = matches!(effect, Effect::Loses).then(|| declared_values(&builder.flat));
        builder.source = Source::Several;
        let times = apply(&mut builder);
        builder.flat.dropped_values += values.map_or(0, |values| values - declared_values(&builder.flat));
        let [variables, constraints] = [0, 1].map(|part| size(&builder.flat)[part] as i64 - before[part] as i64);
        log::info!("presolve, {name}: applied {times} times, {variables:+} variables, {constraints:+} constraints");
    }
    builder.flat
}
