//! One file for each constraint, in families.

pub mod arithmetic;
pub mod connection;
pub mod counting;
pub mod scheduling;
pub mod tables;
