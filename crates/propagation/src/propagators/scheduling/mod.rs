//! Constraints on tasks and boxes.
