//! Constraints that tie positions to values, or order lists.
