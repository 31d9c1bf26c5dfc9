//! The number of distinct values: what a count of "this value is used" literals does not see.

mod at_least;
mod at_most;
mod not_all_equal;

pub use at_least::AtLeastValues;
pub use at_most::AtMostValues;
pub use not_all_equal::NotAllEqual;
