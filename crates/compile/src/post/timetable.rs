//! Finding the times that a tour or a sequence reads, as a guide for search.

use rustc_hash::FxHashMap;
use sacre_propagation::Var;

use crate::flat::{FlatConstraint, Global, Primitive};

const FEWEST_VISITS: usize = 8;

/// The results of the most `element` constraints that read the bounds of one list, and about as many as it has entries.
pub fn visits(constraints: &[FlatConstraint]) -> Vec<Var> {
    let mut readers: FxHashMap<&[Var], Vec<Var>> = FxHashMap::default();
    for constraint in constraints.iter().filter(|constraint| constraint.enforcement.is_none()) {
        if let Primitive::Global(Global::Element, arguments) = &constraint.primitive {
            readers.entry(&arguments.lists[1]).or_default().push(arguments.lists[0][1]);
        }
    }
    let tours = readers.into_iter().filter(|(entries, results)| results.len() >= FEWEST_VISITS.max(entries.len() / 2));
    tours.map(|tour| tour.1).max_by_key(|results| (results.len(), results[0])).unwrap_or_default()
}
