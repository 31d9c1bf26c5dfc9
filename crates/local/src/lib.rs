//! Local search: simulated annealing over full assignments. It finds solutions, and proves nothing.
//!
//! The instance becomes a graph of functions. Variables that others determine are computed, the rest are moved, and
//! each constraint is a range in which some node should lie. The caller checks every solution against the instance.

mod anneal;
mod builder;
mod cache;
mod ceiling;
mod constraints;
mod definitions;
mod evaluation;
mod function;
mod graph;
mod moves;
mod penalties;
mod resources;
mod sorting;
mod tables;
mod terms;
#[cfg(test)]
mod tests;
mod thermostat;
mod translate;

pub use anneal::Annealer;
