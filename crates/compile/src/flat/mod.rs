//! The flat model: variables and primitive constraints, as plain data.

mod constraint;
mod dump;
mod form;
mod globals;
mod model;
mod scope;
mod variables;

pub use constraint::{DistinctValues, FlatConstraint, Primitive, Source};
pub use dump::Dump;
pub use form::{Form, signed};
pub(crate) use globals::effort;
pub use globals::{Arguments, Global};
pub use model::Flat;
pub use variables::{Definition, Variable, Variables, atom_expr, expr_of, id_of, intersection, var_of};
