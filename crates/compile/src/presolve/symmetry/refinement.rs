//! Guessing a symmetry by colour refinement: nodes that the constraints treat alike keep a common hash.

use super::structure::Structure;

/// Differences are followed across this many constraints.
const MOST_ROUNDS: usize = 12;

/// A hash for each node.
#[derive(Clone)]
pub struct Colouring(pub Vec<u64>);

fn mixed(one: u64, other: u64) -> u64 {
    let product = u128::from(one ^ 0x9e37_79b9_7f4a_7c15) * u128::from(other ^ 0xc2b2_ae3d_27d4_eb4f);
    product as u64 ^ (product >> 64) as u64
}

impl Colouring {
    pub fn new(structure: &Structure, effort: &mut usize) -> Self {
        Self(structure.colours.iter().map(|&colour| colour.into()).collect()).refined(structure, effort)
    }

    /// A permutation that takes each of two nodes to the other, if that could be a symmetry. Nodes that are still
    /// alike keep their order, which is right for two rows of a matrix.
    pub fn exchanging(
        &self,
        [one, other]: [usize; 2],
        structure: &Structure,
        effort: &mut usize,
    ) -> Option<Vec<usize>> {
        let [from, to] = [[one, other], [other, one]].map(|singled_out| {
            let mut colouring = self.clone();
            singled_out.into_iter().zip(1..).for_each(|(node, mark)| colouring.0[node] = mixed(self.0[node], mark));
            colouring.refined(structure, effort).sorted()
        });
        let mut images = vec![0; from.len()];
        from.iter().zip(&to).for_each(|(from, to)| images[from.1] = to.1);
        from.iter().zip(&to).all(|(from, to)| from.0 == to.0).then_some(images)
    }

    /// The colours with their nodes.
    pub fn sorted(&self) -> Vec<(u64, usize)> {
        let mut nodes: Vec<_> = self.0.iter().copied().zip(0..).collect();
        nodes.sort_unstable();
        nodes
    }

    fn refined(mut self, structure: &Structure, effort: &mut usize) -> Self {
        let mut count = 0;
        for _ in 0..MOST_ROUNDS {
            let mut next: Vec<u64> = self.0.iter().map(|&colour| mixed(colour, 0)).collect();
            let hash = |&[role, var, value]: &[u32; 3]| {
                mixed(mixed(role.into(), self.0[var as usize]), self.0[value as usize])
            };
            for shape in &structure.shapes {
                let whole = shape.members.iter().map(hash).fold(shape.kind.into(), u64::wrapping_add);
                for member in &shape.members {
                    let seen = mixed(whole, hash(member));
                    member[1..].iter().for_each(|&node| next[node as usize] = next[node as usize].wrapping_add(seen));
                }
                *effort += 2 + shape.members.len();
            }
            // The first node stands for no value, so it must not carry news between constraints.
            next[0] = self.0[0];
            self.0.clone_from(&next);
            *effort += 4 * next.len();
            next.sort_unstable();
            next.dedup();
            if std::mem::replace(&mut count, next.len()) == next.len() {
                break;
            }
        }
        self
    }
}
