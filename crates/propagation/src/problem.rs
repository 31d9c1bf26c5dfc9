//! A network with what a search needs to know about it.

use crate::propagators::scheduling::{Shifted, Task};
use crate::{Cost, Network, Var};

/// Tasks that compete for room. It guides search, and the network's constraints say all that it does.
#[derive(Clone)]
pub struct Resource {
    /// With several dimensions, the sides of one box after another.
    pub tasks: Vec<Task>,
    pub dimensions: usize,
    pub limit: Shifted,
}

#[derive(Clone)]
pub struct Problem {
    /// It need not be propagated yet.
    pub network: Network,
    /// The network's variable for each declared one. Variables that must be equal may share one.
    pub declared: Vec<Var>,
    /// The variables of each declared array.
    pub arrays: Vec<Vec<Var>>,
    /// Auxiliary variables that are worth branching on, such as the order of two tasks.
    pub branching: Vec<Var>,
    pub resources: Vec<Resource>,
    /// The times that a tour or a sequence looks up, one for each of its steps.
    pub visits: Vec<Var>,
    pub cost: Option<Cost>,
    /// How many declared values were left out as needless, though they may be in solutions.
    pub dropped_values: u64,
    /// Whether every constraint is propagated to arc consistency. Meaningful in exact mode.
    pub exact: bool,
}
