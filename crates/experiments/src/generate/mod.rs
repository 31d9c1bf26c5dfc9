//! The instance families of Lecoutre and Cardon, "A Greedy Approach to Establish Singleton Arc Consistency", 2005.

mod academic;
mod random;

pub use academic::{chessboard, golomb, queen_attacking};
pub use random::RandomClass;

/// An instance is built in memory: this many variables and constraints take about 2 GiB.
const MOST_PARTS: u128 = 5_000_000;

/// Why parameters describe no instance.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BadParameters(String);

fn ensure(holds: bool, otherwise: impl Into<String>) -> Result<(), BadParameters> {
    if holds { Ok(()) } else { Err(BadParameters(otherwise.into())) }
}

fn ensure_at_most(most: u128, count: u128, what: &str) -> Result<(), BadParameters> {
    ensure(count <= most, format!("the instance would have {count} {what}; the limit is {most}"))
}

fn ensure_values(count: u32, what: &str) -> Result<(), BadParameters> {
    ensure((1..=i32::MAX as u32).contains(&count), format!("{what} must be from 1 to {}", i32::MAX))
}

fn count_pairs(items: u128) -> u128 {
    items * items.saturating_sub(1) / 2
}

/// In lexicographic order.
fn pairs(items: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..items).flat_map(move |first| (first + 1..items).map(move |second| (first, second)))
}
