//! Constraints on how often values occur.
