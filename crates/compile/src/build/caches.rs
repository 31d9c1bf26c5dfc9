//! What the builder remembers, so that nothing is made twice.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sacre_model::{Automaton, Expr, IntSet, List, Tuples};
use sacre_propagation::propagators::scheduling::Shifted;
use sacre_propagation::{Atom, Layout, Matrix, Value, Var};

use super::tables::method::Method;
use super::tables::projection::Column;
use crate::flat::Form;

/// Two indexes, their first numbers and the sizes of a matrix.
type Axes = ([Var; 2], [Value; 2], [usize; 2]);
/// A list, with the number of its first entry.
type Numbered = (List, Value);

/// Variables and literals, by what they stand for. A constraint under a condition shares none with the others.
#[derive(Default)]
pub struct Shared {
    pub constants: FxHashMap<Value, Var>,
    pub values: FxHashMap<Expr, Var>,
    pub truths: FxHashMap<Expr, Atom>,
    pub booleans: FxHashMap<Atom, Var>,
    pub nonpositive: FxHashMap<Form, Atom>,
    pub zero: FxHashMap<Form, Atom>,
    /// By the start and end of two tasks, the bound that puts the first one first.
    pub orders: FxHashMap<[Shifted; 4], Atom>,
    /// The position in row-major order that two indexes stand for.
    pub positions: FxHashMap<Axes, Var>,
    /// By a list of variables, its first number and an index: the entry there.
    pub entries: FxHashMap<(Vec<Var>, Value, Var), Var>,
    /// For each list, the indexes that point at a constant in it.
    pub pointers: FxHashMap<Numbered, Vec<(Var, Value)>>,
    /// The sums of the knapsacks so far: those of a multidimensional one all have the same profit.
    pub knapsack_sums: FxHashSet<Expr>,
}

/// An expression over the places of a scope, and the layouts of those places.
pub type Shape = (Expr, Vec<Layout>);

#[derive(Clone)]
pub enum Listed {
    Matrix(Arc<Matrix>),
    Table { tuples: Arc<Tuples>, supports: bool },
}

/// Tuples, and the values of their last column.
pub type Images = (Arc<Tuples>, IntSet);
/// For each position of a list, the arcs of an automaton and the number of states that they reach.
pub type Layers = Arc<[(Arc<Tuples>, usize)]>;
/// A result, with the data that its key points at, which keeps that address from being used again.
type Kept<K, V> = (Arc<K>, V);
/// Results by the address of some data, and a further key.
type ByAddress<D, K, V> = FxHashMap<(*const D, K), Kept<D, V>>;
/// Some tuples, whether they are supports, and what stands in their columns.
type Usage = (*const Tuples, bool, Vec<Column>);

/// Tuples, which name no variable, so that all the copies of a group can share them.
#[derive(Default)]
pub struct Prepared {
    pub methods: FxHashMap<Usage, Kept<Tuples, Method>>,
    /// The tables that were written here and not by the user.
    pub interned: FxHashSet<Arc<Tuples>>,
    /// The cells of one column, stars included.
    pub columns: FxHashMap<(*const Tuples, usize), Kept<Tuples, IntSet>>,
    /// By an automaton and the domains of its list.
    pub layers: ByAddress<Automaton, Vec<IntSet>, Option<Layers>>,
    /// By a table, and the values that its stars have been replaced with, if they have.
    pub diagrams: ByAddress<Tuples, Option<IntSet>, Option<Arc<Automaton>>>,
    /// By a matrix of constants and its first numbers.
    pub matrices: ByAddress<Vec<List>, [Value; 2], Images>,
    pub predicates: FxHashMap<Shape, Listed>,
    pub functions: FxHashMap<Shape, Images>,
    /// How many assignments of predicates have been listed.
    pub evaluations: u64,
}
