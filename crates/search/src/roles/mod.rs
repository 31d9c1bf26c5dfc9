//! The roles that a searcher can have, one in each file.

mod bounder;
mod dispatcher;
mod improver;
mod prover;
mod relaxer;
mod scripted;

pub use bounder::Bounder;
pub use dispatcher::Dispatcher;
pub use improver::Improver;
pub use prover::Prover;
pub use relaxer::Relaxer;
pub use scripted::Scripted;
