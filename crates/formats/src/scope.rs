//! The instance being read, and what its names refer to.

use rustc_hash::FxHashMap;
use sacre_model::{Constraint, Declaration, Instance, IntSet, MAX_VARIABLES, VarId};

use crate::limits::{Budget, INTEGER_BOUND};
use crate::{Fault, Result};

/// While reading, symbol `k` is the integer `FIRST_SYMBOL + k`. No file can spell that, so words and numbers stay
/// apart until their uses have been checked.
pub const FIRST_SYMBOL: i64 = INTEGER_BOUND;
/// A word of a table that no domain holds.
pub const UNKNOWN_SYMBOL: i64 = 2 * FIRST_SYMBOL;
/// The bytes that a name costs in the tables here, beyond its own length.
const NAME_BYTES: usize = 256;

#[derive(Default)]
pub struct Scope {
    pub instance: Instance,
    pub budget: Budget,
    declarations: FxHashMap<Box<[u8]>, usize>,
    symbols: FxHashMap<Box<[u8]>, i64>,
    cells: usize,
}

impl Scope {
    /// The names of a finished instance, without its domains and constraints.
    pub fn of(instance: &Instance) -> Self {
        let mut scope = Self::default();
        scope.instance.declarations.clone_from(&instance.declarations);
        scope.declarations =
            instance.declarations.iter().map(|declared| declared.name.as_bytes().into()).zip(0..).collect();
        scope.symbols = instance.symbols.iter().map(|word| word.as_bytes().into()).zip(FIRST_SYMBOL..).collect();
        scope
    }

    #[inline]
    pub fn declaration(&self, name: &[u8]) -> Option<&Declaration> {
        self.declarations.get(name).map(|&position| &self.instance.declarations[position])
    }

    pub fn symbol(&self, word: &[u8]) -> Option<i64> {
        self.symbols.get(word).copied()
    }

    pub fn has_symbols(&self) -> bool {
        !self.symbols.is_empty()
    }

    /// The position of `word` among the symbols, to which it is added if new.
    pub fn intern(&mut self, word: &str) -> Result<i64> {
        if let Some(symbol) = self.symbol(word.as_bytes()) {
            return Ok(symbol - FIRST_SYMBOL);
        }
        self.budget.spend(NAME_BYTES + 2 * word.len())?;
        let position = self.instance.symbols.len() as i64;
        self.symbols.insert(word.as_bytes().into(), FIRST_SYMBOL + position);
        self.instance.symbols.push(word.to_owned());
        Ok(position)
    }

    /// Makes room for an array of these sizes, and returns its number of cells.
    pub fn reserve_cells(&mut self, sizes: &[usize]) -> Result<usize> {
        let cells = sizes.iter().fold(1, |cells: usize, &size| cells.saturating_mul(size));
        self.cells = self.cells.saturating_add(cells);
        if self.cells > MAX_VARIABLES {
            return Err(Fault::limit(format!("more than {MAX_VARIABLES} variables")));
        }
        self.budget.spend_on::<(IntSet, Option<VarId>)>(cells)?;
        Ok(cells)
    }

    /// Declares a variable or an array from the domain of each cell. A hole has none.
    pub fn declare(
        &mut self,
        name: &str,
        sizes: Vec<usize>,
        symbolic: bool,
        domains: impl IntoIterator<Item = Option<IntSet>>,
    ) -> Result<()> {
        self.budget.spend(NAME_BYTES + 2 * name.len())?;
        if self.declarations.insert(name.as_bytes().into(), self.instance.declarations.len()).is_some() {
            return Err(Fault::malformed(format!("`{name}` is declared twice")));
        }
        let mut add_var = |domain| {
            self.instance.domains.push(domain);
            VarId(self.instance.domains.len() as u32 - 1)
        };
        let cells = domains.into_iter().map(|domain| domain.map(&mut add_var)).collect();
        self.instance.declarations.push(Declaration { name: name.to_owned(), sizes, cells, symbolic });
        Ok(())
    }

    pub fn add_constraint(&mut self, constraint: Constraint, line: u32) -> Result<()> {
        self.budget.spend_on::<(Constraint, u32)>(1)?;
        constraint
            .validate_shape()
            .map_err(|cause| Fault::malformed(format!("in <{}>: {cause}", constraint.name())))?;
        self.instance.constraints.push(constraint);
        self.instance.lines.push(line);
        Ok(())
    }
}
