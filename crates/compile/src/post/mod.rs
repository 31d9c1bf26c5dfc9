//! The third stage: each primitive goes to the network's own arrays, or gets its propagators.

mod counting;
mod evaluated;
mod polynomials;
mod poster;
mod primitives;
mod scheduling;
mod tables;
mod timetable;

pub use primitives::post;
