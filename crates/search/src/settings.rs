//! What a caller chooses, lends and is told.

use sacre_propagation::{Domains, Value, Var};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Learning {
    /// MAC with nogoods from restarts, and conflict learning, in turns.
    #[default]
    Auto,
    /// MAC that records nothing.
    None,
    /// MAC with nogoods from restarts.
    Restarts,
    /// Conflict learning with backjumping.
    Conflicts,
}

/// How many solutions to look for. With an objective, only improving ones count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    AtMost(u64),
    All,
    /// All, except that variables in no constraint keep one value: see [`Outcome::free_sizes`].
    Count,
}

#[derive(Clone, Debug)]
pub struct Settings {
    /// SAC before search.
    pub sac: Option<sacre_sac::Settings>,
    /// SAC during search, which only MAC can do.
    pub maintain: Option<sacre_sac::Maintain>,
    pub learning: Learning,
    /// Whether conflict learning may branch on the bounds of interval variables while a Boolean is open.
    pub splits_intervals: bool,
    pub wanted: Wanted,
    pub threads: usize,
    pub seed: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stats {
    pub decisions: u64,
    pub conflicts: u64,
    pub restarts: u64,
    pub nogoods: u64,
}

impl Stats {
    pub(crate) fn add(&mut self, other: Self) {
        self.decisions += other.decisions;
        self.conflicts += other.conflicts;
        self.restarts += other.restarts;
        self.nogoods += other.nogoods;
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Phase {
    #[default]
    Ac,
    Sac,
    Search,
}

/// Where a solve stands.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    pub phase: Phase,
    /// No solution, or no better one, exists beyond those reported.
    pub exhausted: bool,
    /// No solution has a better objective value than this.
    pub bound: Option<i128>,
    /// With [`Wanted::Count`], each solution reported stands for the product of these sizes.
    pub free_sizes: Vec<u64>,
    /// Values of declared variables left after the first arc consistency, and after SAC.
    pub left_by_ac: Option<u64>,
    pub left_by_sac: Option<u64>,
    pub sac: sacre_sac::Stats,
    pub sac_seconds: f64,
    pub search: Stats,
}

/// What the instance as written says of an assignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Violated,
    Solution { objective: Option<i128> },
}

/// The caller's side of a solve. Assignments are indexed by declared variable.
pub trait Observer: Sync {
    fn judge(&self, assignment: &[Value]) -> Verdict;

    /// A judged solution that is new, or better than the last. Calls never overlap.
    fn solution(&self, assignment: &[Value], objective: Option<i128>);

    /// Called every few milliseconds.
    fn progress(&self, outcome: &Outcome);
}

/// A source of solutions that takes turns with the exact search, such as a local search.
pub trait Companion: Send {
    /// Shows it the root, before its first turn.
    fn start(&mut self, _root: &Domains, _declared: &[Var]) {}

    /// Whether it goes first, and the exact search leaves the finding to it and works on proofs.
    fn leads(&self) -> bool {
        false
    }

    /// Works for about `ticks` (of about 2 ns each), and may return an assignment that improves on `best`.
    fn work(&mut self, ticks: u64, best: Option<&[Value]>) -> Option<Vec<Value>>;

    /// Its share of the thread, where conflict learning has 1.
    fn share(&self) -> f64;
}
