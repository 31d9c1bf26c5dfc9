//! What a model says of how to search it. Variables are places among the declared ones.

use sacre_propagation::Value;

use crate::cutoffs::Cutoffs;

/// Which open variable of a stage comes next. Each tie goes to the earliest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableChoice {
    First,
    FewestValues,
    MostValues,
    LeastMinimum,
    GreatestMaximum,
    MostConstraints,
    /// Then the most constraints.
    FewestValuesThenConstraints,
    /// The widest gap between its two least values.
    GreatestRegret,
    /// The fewest values for its constraints and their failures.
    FewestValuesByWeight,
    Random,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueChoice {
    Least,
    Greatest,
    /// The nearest to the mean of the bounds.
    Middle,
    Median,
    Random,
    LowerHalf,
    UpperHalf,
    EitherHalf,
    /// The values below the first hole, or without one the lower half.
    FirstInterval,
    AllButLeast,
    AllButGreatest,
    AllButMedian,
    AllButRandom,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stage {
    pub variables: Vec<usize>,
    pub variable_choice: VariableChoice,
    pub value_choice: ValueChoice,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Script {
    /// Each begins when the variables of those before it are fixed. Search deals with any that are left.
    pub stages: Vec<Stage>,
    /// The first run tries these before anything else.
    pub warm_start: Vec<(usize, Value)>,
    /// Variables, each with the chance that a run starts by giving it its value in the best solution.
    pub kept: Vec<(usize, f64)>,
    pub cutoffs: Option<Cutoffs>,
    /// Whether every searcher follows the stages, and SAC keeps its solutions to itself. Otherwise one more does.
    pub is_binding: bool,
    /// Variables to treat as auxiliary. Solutions that differ only in them may be listed once or several times.
    pub auxiliary: Vec<usize>,
}

impl Script {
    /// Those that it may decide on.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        let staged = self.stages.iter().flat_map(|stage| stage.variables.iter().copied());
        staged.chain(self.warm_start.iter().map(|hint| hint.0)).chain(self.kept.iter().map(|kept| kept.0))
    }
}
