//! Search: SAC first, then MAC and conflict learning in turns, with restarts and branch and bound.
//!
//! Each way of searching is a worker with its own copy of the network. Workers meet only on a board, where they
//! leave solutions, root removals and short nogoods, so one thread can run them in turns or several at once.

mod board;
mod bounding;
mod brancher;
mod enumerate;
mod harvest;
mod learning;
mod link;
mod mac;
mod neighbourhood;
mod portfolio;
mod relaxing;
mod settings;
mod solve;
mod state;
mod tactics;
mod values;
mod weights;
mod worker;

pub use settings::{Companion, Learning, Observer, Outcome, Phase, Settings, Stats, Verdict, Wanted};
pub use solve::{DEFAULT_SAC_WORK, solve};
