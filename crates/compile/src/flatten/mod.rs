//! The first stage: each constraint of the instance becomes primitives.
//!
//! `instance` walks the constraints, and `dispatch` sends each to the function for its form. Those functions get
//! variables for their entries from `expressions`, and state their tests through `predicates`.

mod classic;
mod conditions;
mod connection;
mod counting;
mod diagram;
mod dispatch;
mod distances;
mod equal_variables;
mod evaluated;
mod expressions;
mod implication;
mod instance;
mod layers;
mod objective;
mod predicates;
mod regular;
mod rename;
mod scheduling;

pub use instance::flatten;
pub use objective::TooLarge;
