//! Conflict learning: each conflict is analysed into a clause, and the search jumps back to where it propagates.

mod activity;
mod analysis;
mod blame;
mod fact;
mod learner;
mod marks;
mod minimise;
mod recency;
mod scores;
mod target;
#[cfg(test)]
mod tests;

pub use blame::blamed_decisions;
pub use learner::{Branching, Learner};
