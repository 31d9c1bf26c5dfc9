//! `sacre generate` and `sacre compare`, through the executable.

mod campaigns;
mod desk;
mod generators;
mod outside_solvers;
mod resuming;
