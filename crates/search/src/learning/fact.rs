//! True atoms with their places on the trail: what the analyses of a conflict work on.

use std::collections::BinaryHeap;

use sacre_propagation::{Atom, Domains, Network, Position, Relation};

/// Ticks for looking at one atom of a reason.
pub(super) const ATOM_WORK: usize = 12;

/// A true atom. Facts are ordered so that a reason comes before what it explains.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Fact {
    pub position: Position,
    pub depth: u8,
    pub atom: Atom,
}

impl Fact {
    /// `None` if the atom holds at the root.
    #[inline]
    pub fn of(atom: Atom, network: &Network) -> Option<Self> {
        let position = network.domains().position_of(atom);
        (position > Position::ROOT).then(|| Self { position, depth: network.derivation_depth(atom, position), atom })
    }

    #[inline]
    pub fn precedes(self, other: Self) -> bool {
        (self.position, self.depth) < (other.position, other.depth)
    }
}

/// Takes the latest fact, with its repeats and the weaker bounds that the same reason explains.
#[inline]
pub(super) fn pop_latest(facts: &mut BinaryHeap<Fact>) -> Option<Fact> {
    let fact = facts.pop()?;
    let is_weaker = |next: &Fact| {
        (next.position, next.depth) == (fact.position, fact.depth)
            && (next.atom == fact.atom || (fact.atom.is_bound() && next.atom.key() == fact.atom.key()))
    };
    while facts.peek().is_some_and(is_weaker) {
        facts.pop();
    }
    Some(fact)
}

/// Rewrites `=` and `!=` on interval variables as bounds, which alone can be denied there.
#[inline]
pub(super) fn to_deniable(reason: &mut Vec<Atom>, domains: &Domains) {
    for place in 0..reason.len() {
        let atom = reason[place];
        if !atom.is_bound() && !domains.has_bits(atom.var()) {
            if atom.relation() == Relation::Equal {
                reason[place] = atom.var().at_least(atom.value());
                reason.push(atom.var().at_most(atom.value()));
            } else {
                reason[place] = domains.bound_excluding(atom.var(), atom.value());
            }
        }
    }
}
