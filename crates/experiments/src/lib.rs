//! Instance generators, and campaigns that compare solvers.

pub mod generate;
