//! Variables with their names and domains, constraints with their lines, and the objective.

use crate::{Constraint, Expr, IntSet, List, Operator};

/// A variable, numbered in the order of declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VarId(pub u32);

impl VarId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A named variable or array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration {
    pub name: String,
    /// Empty for a single variable.
    pub sizes: Vec<usize>,
    /// In row-major order. `None` is a hole.
    pub cells: Vec<Option<VarId>>,
    /// The values are positions in [`Instance::symbols`].
    pub symbolic: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Minimize,
    Maximize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Measure {
    /// Sums, products, minima and maxima are all written as expressions.
    Expr(Expr),
    /// The number of distinct values.
    NValues(List),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Objective {
    pub goal: Goal,
    pub measure: Measure,
}

/// The format an instance came in, which decides how its solutions are printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    Xcsp3,
    Xcsp2,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Instance {
    pub dialect: Dialect,
    /// Indexed by variable. Values fit in 32 signed bits.
    pub domains: Vec<IntSet>,
    pub declarations: Vec<Declaration>,
    pub symbols: Vec<String>,
    pub constraints: Vec<Constraint>,
    /// The line of each constraint in its file, or 0 if it was built in memory.
    pub lines: Vec<u32>,
    pub objective: Option<Objective>,
}

impl Instance {
    pub fn add_var(&mut self, name: &str, domain: impl Into<IntSet>) -> VarId {
        self.add_array(name, &[], domain)[0]
    }

    /// Declares an array with one domain for all cells, and returns them in row-major order.
    pub fn add_array(&mut self, name: &str, sizes: &[usize], domain: impl Into<IntSet>) -> Vec<VarId> {
        let first = self.domains.len();
        self.domains.resize(first + sizes.iter().product::<usize>(), domain.into());
        let vars: Vec<_> = (first..self.domains.len()).map(|index| VarId(index as u32)).collect();
        let cells = vars.iter().copied().map(Some).collect();
        self.declarations.push(Declaration { name: name.to_owned(), sizes: sizes.to_vec(), cells, symbolic: false });
        vars
    }

    pub fn add_constraint(&mut self, constraint: Constraint) {
        self.constraints.push(constraint);
        self.lines.push(0);
    }
}

/// Each entry times its coefficient.
pub fn weighted(list: &[Expr], coefficients: Option<&[Expr]>) -> List {
    let times = |(entry, coefficient): (&Expr, &Expr)| Expr::op(Operator::Mul, [entry.clone(), coefficient.clone()]);
    coefficients.map_or_else(|| list.to_vec(), |coefficients| list.iter().zip(coefficients).map(times).collect())
}
