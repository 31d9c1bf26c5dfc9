//! From an instance to a network, in three stages:
//!
//! 1. [`flatten`] rewrites each constraint as primitives over declared and auxiliary variables: the [`Flat`] model.
//! 2. [`presolve`] applies a list of named rules, each of which looks across the constraints of that model.
//! 3. [`post`] gives each primitive its propagators.
//!
//! The first two write through `build`, which simplifies what they add.

mod bounds;
mod build;
pub mod flat;
mod flatten;
mod limits;
mod options;
mod partition;
mod post;
mod presolve;

use sacre_model::Instance;
use sacre_propagation::Problem;

pub use bounds::Bounds;
pub use flat::Flat;
pub use flatten::{TooLarge, flatten};
pub use options::CompileOptions;
pub use post::post;
pub use presolve::presolve;

pub fn compile(instance: &Instance, options: &CompileOptions) -> Result<Problem, TooLarge> {
    let flat = flatten(instance, options)?;
    let flat = presolve(flat, options);
    Ok(post(flat, options))
}
