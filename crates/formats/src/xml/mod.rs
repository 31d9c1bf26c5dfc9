//! XML as a stream of elements. Containers are walked child by child; only one constraint is held at a time.

mod element;
mod stream;

pub use element::Element;
pub use stream::Stream;
