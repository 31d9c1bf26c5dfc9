//! Sums, products and other operations of predicates.

mod linear;

pub use linear::Linear;
