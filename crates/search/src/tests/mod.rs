mod board;
mod growth;
mod incremental;
mod lookahead;
mod portfolio;
mod support;
mod workers;
