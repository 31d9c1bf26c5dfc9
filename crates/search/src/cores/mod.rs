//! Core-guided search (OLL: Andres et al., 2012; on integers: Gange et al., 2020).
//!
//! It assumes that the terms of a linear cost are all at their least. A core of those assumptions raises the bound,
//! and its terms are replaced by their sum, a variable that only this worker knows.

mod definitions;
mod guided;
mod shrinking;
mod sum;

pub use guided::CoreGuided;
pub use sum::CostSum;
