//! Shrinking a core by propagation alone.

use sacre_propagation::{Atom, Network, Propagation};

/// Makes the assumptions of `core` one after another. The one that fails is needed and goes first from then on; those
/// after it, and those that were implied, are dropped. The network is at its root fixpoint before and after.
pub fn shrink<T>(core: &mut Vec<(Atom, T)>, network: &mut Network, until_work: u64) {
    // Each of the first `needed` has a level of its own.
    let mut needed = 0;
    while needed < core.len() && network.domains().work() < until_work {
        let mut place = needed;
        while let Some(&(assumption, _)) = core.get(place) {
            if network.domains().is_true(assumption) {
                core.remove(place);
                continue;
            }
            match assume(assumption, network, until_work) {
                Propagation::Fixpoint => place += 1,
                Propagation::Conflict => break,
                Propagation::Interrupted => return network.backtrack_to(0),
            }
        }
        if place == core.len() {
            break;
        }
        core.truncate(place + 1);
        core[needed..].rotate_right(1);
        network.backtrack_to(needed);
        needed += 1;
        match assume(core[needed - 1].0, network, until_work) {
            Propagation::Fixpoint => {}
            Propagation::Conflict => core.truncate(needed),
            Propagation::Interrupted => break,
        }
    }
    network.backtrack_to(0);
}

fn assume(assumption: Atom, network: &mut Network, until_work: u64) -> Propagation {
    if network.domains().is_false(assumption) {
        return Propagation::Conflict;
    }
    network.branch(assumption);
    network.propagate_until(until_work)
}
