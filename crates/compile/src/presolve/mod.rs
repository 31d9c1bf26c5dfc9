//! The second stage: rules that rewrite a flat model into one that propagates better. It has the same solutions,
//! unless the options allow some to be lost.
//!
//! Each rule is a function in a file of its own, and returns how many times it applied. A rule that loses solutions
//! keeps a best one of the model as it then stands, with all that earlier rules have added. So any two can be combined.

mod box_pairs;
mod cliques;
mod disequalities;
mod dominated_values;
mod dual_bounds;
mod edge_finding;
mod fixed_values;
mod locks;
mod merged_clauses;
mod needless_directions;
mod one_scope;
mod permutations;
mod projections;
mod rules;
mod selection;
mod short_all_different;
mod short_clauses;
mod stated_orders;
mod symmetry;
mod tall_tasks;
mod task_cliques;
mod task_orders;
#[cfg(test)]
mod testing;
mod total_load;
mod truth_tables;
mod wide_orders;
mod wide_resources;

pub use rules::presolve;
