//! Constraints that tie positions to values, or order lists.

mod candidates;
mod channel;
mod element_bounds;
mod element_values;
mod lex;
mod lookup;
mod maximum;
mod maximum_values;
mod precedence;

pub use channel::Channel;
pub use element_bounds::ElementBounds;
pub use element_values::ElementValues;
pub use lex::Lex;
pub use lookup::Lookup;
pub use maximum::Maximum;
pub use maximum_values::MaximumValues;
pub use precedence::Precedence;
