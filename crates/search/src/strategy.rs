//! The orderings and restarts that a caller may name, in place of the rotation that search makes by itself.

use crate::cutoffs::Cutoffs;

/// Which variable to branch on. A named order takes declared variables first, and the first declared among equals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum VariableOrder {
    /// Several weighted orders in turns, with last conflict.
    #[default]
    Auto,
    /// As declared.
    Lex,
    /// The smallest domain.
    Dom,
    /// The smallest domain for the number of constraints that link the variable to others.
    DomDeg,
    /// As `DomDeg`, where each failure of one of its constraints adds one to that number.
    DomWdeg,
}

/// Which value to try.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueOrder {
    /// Several orders in turns, after the value that the variable last had.
    #[default]
    Auto,
    /// The least.
    Min,
    /// The greatest.
    Max,
    /// Any, with equal chances.
    Random,
}

/// When search returns to the root.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Restarts {
    /// As suits each way of searching.
    #[default]
    Auto,
    /// After no number of conflicts.
    None,
    /// After 10 conflicts, and half as many again in each later run.
    Geometric,
    /// After 100 conflicts times 1, 1, 2, 1, 1, 2, 4, ...
    Luby,
}

impl Restarts {
    /// The conflicts of a run, counted from 0, unless search is left to choose. A script counts where no sequence
    /// is named.
    pub(crate) fn cutoff(self, run: u64, scripted: Option<Cutoffs>) -> Option<u64> {
        let cutoffs = match self {
            Self::Auto | Self::None => scripted,
            Self::Geometric => Some(Cutoffs::Geometric { scale: 10, growth: 1.5 }),
            Self::Luby => Some(Cutoffs::Luby { scale: 100 }),
        };
        cutoffs.map(|cutoffs| cutoffs.of(run)).or((self == Self::None).then_some(u64::MAX))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Strategy {
    pub variable_order: VariableOrder,
    pub value_order: ValueOrder,
    pub restarts: Restarts,
}

impl Strategy {
    /// Whether any part is named. Then only complete searches run, and none makes a decision against it.
    pub fn is_named(self) -> bool {
        self != Self::default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn named_cutoffs_are_the_documented_ones() {
        assert_eq!([0, 1, 2, 3].map(|run| Restarts::Geometric.cutoff(run, None).unwrap()), [10, 15, 22, 33]);
        assert_eq!([0, 1, 2, 3].map(|run| Restarts::Luby.cutoff(run, None).unwrap()), [100, 100, 200, 100]);
    }
}
