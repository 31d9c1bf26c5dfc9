//! The constraint graph, for neighbourhoods of variables that bear on each other.

use rand::Rng;
use rand_pcg::Pcg64Mcg;
use sacre_propagation::{Network, Var};

/// A larger graph takes longer to cross than a neighbourhood to search.
const MOST_LINKS: usize = 1 << 21;
/// Distances are counted up to this.
const HORIZON: usize = 256;
const LINK_WORK: usize = 2;

/// Its nodes are the variables, then the constraints.
pub struct ConstraintGraph {
    var_count: usize,
    starts: Vec<u32>,
    links: Vec<u32>,
}

impl ConstraintGraph {
    /// On the open variables. `None` if it is too large.
    pub fn new(network: &Network) -> Option<Self> {
        let (domains, var_count) = (network.domains(), network.domains().var_count());
        let (mut pairs, mut nodes) = (Vec::new(), var_count as u32);
        network.visit_scopes(|scope| {
            for var in scope.iter().filter(|&&var| !domains.is_fixed(var)) {
                if pairs.len() <= MOST_LINKS {
                    pairs.extend([(var.index() as u32, nodes), (nodes, var.index() as u32)]);
                }
            }
            nodes += 1;
        });
        if pairs.len() > MOST_LINKS {
            return None;
        }
        let mut starts = vec![0; nodes as usize + 1];
        pairs.iter().for_each(|&(from, _)| starts[from as usize] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let mut links = vec![0; pairs.len()];
        for (from, to) in pairs {
            starts[from as usize] -= 1;
            links[starts[from as usize] as usize] = to;
        }
        Some(Self { var_count, starts, links })
    }

    fn neighbours(&self, node: u32) -> &[u32] {
        &self.links[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }

    /// By variable, and the ticks spent. A node with many links says little about each, so it takes longer to cross.
    /// The lengths are drawn anew for each call.
    pub fn distances_from(&self, centre: Var, rng: &mut Pcg64Mcg) -> (Vec<u16>, usize) {
        let mut distances = vec![u16::MAX; self.starts.len() - 1];
        let mut leaving = vec![Vec::new(); HORIZON];
        let mut work = distances.len();
        distances[centre.index()] = 0;
        leaving[0].push(centre.index() as u32);
        for distance in 0..HORIZON {
            for node in std::mem::take(&mut leaving[distance]) {
                work += LINK_WORK * (4 + self.neighbours(node).len());
                for &next in self.neighbours(node) {
                    if distances[next as usize] == u16::MAX {
                        distances[next as usize] = distance as u16;
                        let size = self.neighbours(next).len().ilog2() as usize;
                        let delay = 1 + rng.random_range(size * size / 4..=size * size);
                        leaving.get_mut(distance + delay).into_iter().for_each(|nodes| nodes.push(next));
                    }
                }
            }
        }
        distances.truncate(self.var_count);
        (distances, work)
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use sacre_propagation::Atom;

    use super::*;

    #[test]
    fn a_chain_of_small_constraints_is_nearer_than_one_large_constraint() {
        let mut network = Network::new();
        let vars: Vec<Var> = (0..1100).map(|_| network.add_var(&(0..=9).into())).collect();
        vars[..3].windows(2).for_each(|pair| network.add_difference(Atom::TRUE, pair[0].plus(), 0, pair[1].plus()));
        network.add_clause(&vars[..1099].iter().map(|var| var.at_least(1)).collect::<Vec<_>>());
        let graph = ConstraintGraph::new(&network).unwrap();
        let (distances, _) = graph.distances_from(vars[0], &mut Pcg64Mcg::seed_from_u64(0));
        let met = [0, 1, 2, 3, 1099].map(|place| distances[vars[place].index()]);
        assert!(met.is_sorted_by(|near, far| near < far) && met[4] == u16::MAX, "{met:?}");
    }
}
