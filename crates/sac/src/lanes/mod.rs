//! Arc consistency on hundreds of singleton tests at once, one in each bit of a wide word.

mod batch;
mod plan;
mod word;

pub use batch::{Batch, Instructions, Scratch};
pub use plan::Plan;
pub use word::LANES;
