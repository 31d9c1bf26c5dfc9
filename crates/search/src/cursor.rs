//! Going through a list once on each branch.

use sacre_propagation::{Cell, Domains};

/// The place of the first item that is not done. The cell remembers it on this branch.
pub fn first_open<T>(
    items: &[T],
    cell: Cell,
    domains: &mut Domains,
    mut is_done: impl FnMut(&Domains, &T) -> bool,
) -> Option<usize> {
    let start = domains.get(cell) as usize;
    let next = start + items[start..].iter().take_while(|item| is_done(domains, item)).count();
    if next > start {
        domains.set(cell, next as i64);
    }
    (next < items.len()).then_some(next)
}
