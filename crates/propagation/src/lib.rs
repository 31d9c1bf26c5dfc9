//! Domains, trail, queue, nogood store and propagators.
//!
//! A client drives a [`Network`]: it opens a level, decides an [`Atom`], propagates, and backtracks.

mod agenda;
mod atom;
mod binary;
pub mod bits;
mod chronology;
pub mod classic;
mod clauses;
mod condense;
mod cost;
mod creep;
mod dependence;
mod differences;
mod domains;
mod explain;
mod fixpoint;
mod guide;
mod known;
mod network;
mod prime_clauses;
mod probing;
mod problem;
mod propagator;
pub mod propagators;
mod rows;
mod rule;
#[cfg(any(test, feature = "testing"))]
pub mod testing;

pub use atom::{Atom, Relation, SignedVar, Value, Var};
pub use binary::Matrix;
pub use cost::Cost;
pub use dependence::Dependence;
pub use domains::{Cause, Cell, Conflict, Domains, Layout, Past, Position, Reason};
pub use fixpoint::Propagation;
pub use guide::Guide;
pub use known::KnownSolution;
pub use network::{Network, Stop};
pub use problem::{Problem, Resource};
pub use propagator::{Consistency, Priority, Propagator, Subscriptions};
pub use rows::{Detail, Row, Rows, Term};
pub use rule::Rule;

/// What a propagator file needs.
mod prelude {
    pub use crate::{
        Atom, Cell, Conflict, Consistency, Dependence, Detail, Domains, Past, Priority, Propagator, Reason, Relation,
        Rows, Rule, SignedVar, Subscriptions, Term, Value, Var, bits,
    };
}
