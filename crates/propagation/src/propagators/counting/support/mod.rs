//! What the counting propagators share.

mod backoff;
mod budget;
mod components;
mod pending;
mod value_graph;
mod window;

pub(super) use backoff::Backoff;
pub use backoff::Effort;
pub(super) use budget::Budget;
pub(super) use components::Components;
pub(super) use pending::Pending;
pub use value_graph::{Shifted, ValueGraph};
pub use window::Window;

#[inline(always)]
pub(super) fn meet(left: &[u64], right: &[u64]) -> bool {
    left.iter().zip(right).fold(0, |met, (left, right)| met | left & right) != 0
}

/// The least index in the set whose words are given.
#[inline(always)]
pub(super) fn first_one(words: impl Iterator<Item = u64>) -> Option<usize> {
    words.enumerate().find(|&(_, word)| word != 0).map(|(at, word)| at * 64 + word.trailing_zeros() as usize)
}
