//! How many workers fit in memory. It is estimated from the network, so that the search is the same on any machine.

use sacre_propagation::Network;

/// The copies of one thread should stay within this many bytes.
const THREAD_BYTES: usize = 1 << 29;
/// What a worker holds for each variable, word of a domain, cell, and variable of a constraint, with its trail.
const VARIABLE_BYTES: usize = 400;
const WORD_BYTES: usize = 600;
const CELL_BYTES: usize = 24;
const OCCURRENCE_BYTES: usize = 120;

/// At least 1.
pub fn copies_that_fit(network: &Network) -> usize {
    let (domains, mut occurrences) = (network.domains(), 0);
    network.visit_scopes(|scope| occurrences += scope.len());
    let bytes = VARIABLE_BYTES * domains.var_count()
        + WORD_BYTES * domains.all_words().len()
        + CELL_BYTES * domains.cell_count()
        + OCCURRENCE_BYTES * occurrences;
    log::debug!("a worker takes about {} MiB", bytes >> 20);
    (THREAD_BYTES / bytes).max(1)
}
