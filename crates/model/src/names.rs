//! How variables and values are spelled for people.

use std::fmt::Write;

use crate::{Declaration, Instance, VarId};

impl Declaration {
    /// The name of the cell at a row-major position, such as `x[1][2]`.
    pub fn cell_name(&self, position: usize) -> String {
        let mut name = self.name.clone();
        let mut stride = self.cells.len();
        for size in &self.sizes {
            stride /= size;
            let _ = write!(name, "[{}]", position / stride % size);
        }
        name
    }

    /// The cells that are not holes, each with its row-major position.
    pub fn vars(&self) -> impl Iterator<Item = (usize, VarId)> {
        self.cells.iter().enumerate().filter_map(|(position, cell)| Some((position, (*cell)?)))
    }
}

impl Instance {
    /// Every variable with its name, in the order of declaration.
    pub fn names(&self) -> impl Iterator<Item = (VarId, String)> {
        self.declarations
            .iter()
            .flat_map(|declaration| declaration.vars().map(|(position, var)| (var, declaration.cell_name(position))))
    }

    /// The word that `value` stands for in a variable of `declaration`, if that is symbolic.
    pub fn symbol(&self, declaration: &Declaration, value: i64) -> Option<&str> {
        let position = usize::try_from(value).ok().filter(|_| declaration.symbolic)?;
        self.symbols.get(position).map(String::as_str)
    }

    /// A value of a variable of `declaration`, as a word or a number.
    pub fn value_text(&self, declaration: &Declaration, value: i64) -> String {
        self.symbol(declaration, value).map_or_else(|| value.to_string(), str::to_owned)
    }

    /// The name of one variable, found by a linear search.
    pub fn name_of(&self, var: VarId) -> String {
        let name_in = |declaration: &Declaration| {
            declaration.cells.iter().position(|&cell| cell == Some(var)).map(|position| declaration.cell_name(position))
        };
        self.declarations.iter().find_map(name_in).unwrap_or_else(|| format!("variable {}", var.0))
    }
}
