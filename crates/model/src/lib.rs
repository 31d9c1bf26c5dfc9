//! A constraint instance as written, and whether an assignment satisfies it.
//!
//! Nothing here knows about propagation, so the check of a solution is independent of the solver.

mod constraint;
mod expr;
mod instance;
mod set;

pub use constraint::*;
pub use expr::*;
pub use instance::*;
pub use set::*;
