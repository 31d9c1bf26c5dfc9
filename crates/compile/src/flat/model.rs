//! A whole flat model.

use sacre_propagation::{Cost, Var};

use super::constraint::{FlatConstraint, Source};
use super::variables::Variables;

/// Each solution of the instance extends to the auxiliary variables in one way, those of the cost apart, unless
/// presolve was allowed to lose solutions.
#[derive(Clone, Default)]
pub struct Flat {
    pub variables: Variables,
    pub constraints: Vec<FlatConstraint>,
    pub cost: Option<Cost>,
    /// The variable for each of the instance's. Those that must be equal may share one.
    pub declared: Vec<Var>,
    /// The variables of each declared array.
    pub arrays: Vec<Vec<Var>>,
    /// Auxiliary variables that are worth branching on, such as the order of two tasks.
    pub branching: Vec<Var>,
    /// Pairs that the constraints keep from being equal, though no one primitive says so.
    pub differing: Vec<[Var; 2]>,
    /// How many declared values presolve has removed as needless, though they may be in solutions.
    pub dropped_values: u64,
    /// What showed that there is no solution, if anything has. The constraints are then incomplete.
    pub refuted_by: Option<Source>,
    /// Whether some constraint of the instance gets less than arc consistency. Meaningful in exact mode.
    pub is_inexact: bool,
}
