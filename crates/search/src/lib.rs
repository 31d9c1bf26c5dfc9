//! Search: SAC first, then MAC and conflict learning in turns, with restarts and branch and bound.
//!
//! Each way of searching is a worker with its own copy of the network. Workers meet only on a board, where they
//! leave solutions, root removals and short nogoods, so one thread can run them in turns or several at once.
//! [`Incremental`] is conflict learning alone, under assumptions.

mod backtracking;
mod board;
mod brancher;
mod cores;
mod cursor;
mod cutoffs;
mod engine;
mod follower;
mod footprint;
mod incremental;
mod learning;
mod link;
mod local_search;
mod lookahead;
mod mac;
mod mapping;
mod named_order;
mod neighbourhood;
mod observer;
mod portfolio;
mod preprocess;
mod progress;
mod reduction;
mod role;
mod roles;
mod sac_steps;
mod script;
mod searcher;
mod settings;
mod singleton;
mod solve;
mod staff;
mod state;
mod strategy;
mod tactics;
#[cfg(test)]
mod tests;
mod threads;
mod values;
mod wanderer;
mod weighted_degrees;
mod weights;

pub use cutoffs::Cutoffs;
pub use incremental::{Incremental, Reply};
pub use local_search::LocalSearch;
pub use observer::{Observer, Verdict};
pub use progress::{Phase, Progress, Stats};
pub use sac_steps::{SacStep, StepCount, StepCounts};
pub use script::{Script, Stage, ValueChoice, VariableChoice};
pub use settings::{Learning, Sense, Settings, Wanted};
pub use solve::Solve;
pub use strategy::{Restarts, Strategy, ValueOrder, VariableOrder};
