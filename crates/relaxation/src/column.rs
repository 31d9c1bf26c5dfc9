//! What a column of the program stands for, and how its bounds read as atoms.

use sacre_propagation::{Atom, Domains, Term, Value, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Column(pub Term);

impl Column {
    pub fn var(self) -> Option<Var> {
        match self.0 {
            Term::Var(var) => Some(var),
            Term::Atom(atom) => Some(atom.var()),
            Term::Tuple(_) => None,
        }
    }

    #[inline]
    pub fn bounds(self, domains: &Domains) -> [Value; 2] {
        match self.0 {
            Term::Var(var) => [domains.min(var), domains.max(var)],
            Term::Atom(atom) => [domains.is_true(atom).into(), (!domains.is_false(atom)).into()],
            Term::Tuple(_) => [0, 1],
        }
    }

    /// The atom which says that the column, or its negation if `sign` is negative, is at least `value`.
    /// A tuple has none.
    #[inline]
    pub fn at_least(self, sign: Value, value: Value) -> Option<Atom> {
        match self.0 {
            Term::Var(var) => Some(if sign > 0 { var.plus() } else { var.minus() }.at_least(value)),
            Term::Atom(atom) => Some(match (sign > 0, value) {
                (true, 1) => atom,
                (false, 0) => !atom,
                _ => Atom::from_bool(value < 1),
            }),
            Term::Tuple(_) => None,
        }
    }
}
