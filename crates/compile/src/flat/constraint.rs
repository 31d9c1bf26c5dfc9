//! The primitive constraints. Unless one says otherwise, its variables are distinct.

use std::borrow::Cow;
use std::sync::Arc;

use sacre_model::{Automaton, Constraint};
use sacre_propagation::propagators::counting::{self, KnapsackItem, Window};
use sacre_propagation::propagators::scheduling::{self, Task};
use sacre_propagation::propagators::tables::{IndexedTuples, Mapping};
use sacre_propagation::{Atom, Matrix, SignedVar, Value, Var};

use super::form::Form;
use super::globals::{Arguments, Global};

/// What a constraint of the flat model follows from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The domains as declared.
    Domains,
    /// The constraint at this place in the instance.
    Constraint(u32),
    Objective,
    /// Several constraints, which a presolve rule combined.
    Several,
    /// None: it leaves out solutions that are like others.
    Symmetry,
}

#[derive(Clone)]
pub struct FlatConstraint {
    pub primitive: Primitive,
    /// The primitive need hold only when this does.
    pub enforcement: Option<Atom>,
    pub source: Source,
}

impl FlatConstraint {
    /// The enforcement, or [`Atom::TRUE`].
    pub(crate) fn condition(&self) -> Atom {
        self.enforcement.unwrap_or(Atom::TRUE)
    }
}

#[derive(Clone)]
pub enum Primitive {
    /// Some literal holds. Variables may repeat.
    Clause(Box<[Atom]>),
    /// `before + gap <= after`.
    Difference {
        before: SignedVar,
        gap: Value,
        after: SignedVar,
    },
    /// `form <= 0`.
    Inequality(Form),
    /// `form != 0`.
    Disequality(Form),
    /// `x + offset = y`, on variables with bits.
    Equal {
        x: Var,
        offset: Value,
        y: Var,
    },
    /// `truth` holds exactly when `x + offset = y`, on variables with bits.
    Equivalence {
        truth: Atom,
        x: Var,
        offset: Value,
        y: Var,
    },
    /// `y - x` lies outside `low..=high`. Unless that is a single value, both variables have bits.
    Apart {
        x: Var,
        y: Var,
        low: Value,
        high: Value,
    },

    /// The allowed pairs, by their indexes in the layouts of the variables.
    Relation {
        x: Var,
        y: Var,
        matrix: Arc<Matrix>,
    },
    /// A relation in which each value of the argument has at most one partner.
    Function {
        argument: Var,
        result: Var,
        mapping: Arc<Mapping>,
    },
    /// The allowed or the forbidden tuples, by their indexes in the layouts. Forbidden ones have no star.
    Table {
        vars: Box<[Var]>,
        tuples: Arc<IndexedTuples>,
        supports: bool,
    },
    /// The values of variables with bits spell a word of the automaton.
    Regular {
        vars: Box<[Var]>,
        automaton: Arc<Automaton>,
    },
    /// A constraint that is only ever evaluated. Its variable `i` is `scope[i]`.
    Evaluated {
        scope: Box<[Var]>,
        constraint: Arc<Constraint>,
    },
    /// The same for a predicate or a table on variables with bits, under AC3 or AC3.2.
    Classic {
        scope: Box<[Var]>,
        constraint: Arc<Constraint>,
    },

    /// Two terms are equal only on an excepted value.
    AllDifferent {
        terms: Box<[counting::Shifted]>,
        except: Box<[Value]>,
    },
    /// The number of true atoms lies in the window. Variables may repeat.
    Count {
        atoms: Box<[Atom]>,
        window: Window,
    },
    /// For each value, the number of the variables that take it lies in its window. They have bits.
    Cardinality {
        vars: Box<[Var]>,
        counts: Box<[(Value, Window)]>,
    },
    /// For each bin, the sizes of the items that take it add up to its load. Items have bits, and may repeat.
    BinPacking {
        items: Box<[(Var, Value)]>,
        loads: Box<[(Value, Var)]>,
    },
    DistinctValues(Box<DistinctValues>),
    /// The weight is at most `capacity` and the profit at least `target`. Other constraints must say so too.
    Knapsack {
        items: Box<[KnapsackItem]>,
        capacity: Value,
        target: Value,
    },

    /// No two tasks run at once. No length is negative, and a task of length zero runs at no time.
    Disjunctive(Box<[Task]>),
    /// No two boxes overlap. Each has one task for each dimension.
    Boxes {
        boxes: Vec<Vec<Task>>,
        zero_ignored: bool,
    },
    /// The heights of the tasks that run at one time add up to at most `limit`.
    Cumulative {
        tasks: Box<[Task]>,
        limit: scheduling::Shifted,
    },
    /// The tasks that lie in a span of time fit in its area. Other constraints must imply this.
    Energy {
        tasks: Box<[Task]>,
        limit: scheduling::Shifted,
    },
    /// `precedes[i * tasks.len() + j]` holds when task `i` comes before task `j`. Other constraints must say so too.
    Sequence {
        tasks: Box<[Task]>,
        precedes: Box<[Atom]>,
    },

    /// A constraint that no presolve rule looks into, and that has one propagator.
    Global(Global, Arguments),
}

/// The number of values that variables with bits take, the excepted ones apart, lies in the window.
/// Other constraints must say so too, and tie each value of `used` to its literal.
#[derive(Clone)]
pub struct DistinctValues {
    pub vars: Vec<Var>,
    pub except: Vec<Value>,
    pub used: Vec<(Value, Atom)>,
    pub window: Window,
}

/// Items with their sizes, and bins with the windows of their loads.
type Packing = (Vec<(Var, Value)>, Vec<(Value, Window)>);

impl Primitive {
    /// A [`Primitive::Inequality`] or a [`Primitive::Difference`], as a form that is at most 0.
    pub(crate) fn as_inequality(&self) -> Option<Cow<'_, Form>> {
        let term = |signed: SignedVar| (signed.sign(), signed.var());
        match *self {
            Self::Inequality(ref form) => Some(Cow::Borrowed(form)),
            Self::Difference { before, gap, after } => {
                let mut terms = vec![term(before), term(-after)];
                terms.sort_by_key(|term| term.1);
                Some(Cow::Owned(Form { terms, constant: gap }))
            }
            _ => None,
        }
    }

    /// A [`Primitive::BinPacking`], or a [`Primitive::Cardinality`] read as one whose items have size 1.
    pub(crate) fn items_and_bins(&self) -> Option<Packing> {
        match self {
            Self::Cardinality { vars, counts } => Some((vars.iter().map(|&var| (var, 1)).collect(), counts.to_vec())),
            Self::BinPacking { items, loads } => {
                Some((items.to_vec(), loads.iter().map(|&(bin, load)| (bin, Window::equal_to(load))).collect()))
            }
            _ => None,
        }
    }
}
