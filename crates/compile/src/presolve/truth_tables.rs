//! Constraints on a few variables of two values, as one bit for each assignment, and their prime implicates.

use rustc_hash::FxHashMap;
use sacre_propagation::{Atom, Var};

use crate::flat::Variables;

/// The truth table of this many variables fills a word.
pub const MOST_VARS: usize = 6;

/// Some variables, as a mask, and which of them have their greater value.
#[derive(Clone, Copy)]
pub struct Cube {
    pub named: usize,
    pub high: usize,
}

impl Cube {
    /// A bit for each assignment of `count` variables that agrees with it.
    pub fn assignments(self, count: usize) -> u64 {
        (0..1 << count).filter(|code| code & self.named == self.high).fold(0, |all, code| all | 1 << code)
    }
}

/// It remembers the tables that it has seen.
#[derive(Default)]
pub struct PrimeClauses(FxHashMap<(usize, u64), Vec<Cube>>);

impl PrimeClauses {
    pub fn of(&mut self, vars: &[Var], allowed: u64, variables: &Variables) -> Vec<Vec<Atom>> {
        let cubes = self.0.entry((vars.len(), allowed)).or_insert_with(|| least_conflicts(vars.len(), allowed));
        cubes.iter().map(|&cube| forbidding(variables, vars, cube)).collect()
    }
}

/// The cubes that hold no allowed assignment, and would if they named one variable less.
fn least_conflicts(count: usize, allowed: u64) -> Vec<Cube> {
    let is_conflict = |cube: Cube| cube.assignments(count) & allowed == 0;
    let without = |cube: Cube, bit: usize| Cube { named: cube.named & !bit, high: cube.high & !bit };
    let is_least = |cube: Cube| (0..count).all(|at| cube.named >> at & 1 == 0 || !is_conflict(without(cube, 1 << at)));
    let cubes = (0..1 << count).flat_map(|named| (0..=named).map(move |high| Cube { named, high }));
    cubes.filter(|&cube| cube.high & !cube.named == 0 && is_conflict(cube) && is_least(cube)).collect()
}

fn forbidding(variables: &Variables, vars: &[Var], cube: Cube) -> Vec<Atom> {
    let named = vars.iter().enumerate().filter(|(place, _)| cube.named >> place & 1 == 1);
    let differs = |(place, &var): (usize, &Var)| match cube.high >> place & 1 {
        1 => var.at_most(variables.min(var)),
        _ => var.at_least(variables.max(var)),
    };
    named.map(differs).collect()
}
