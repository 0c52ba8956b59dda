//! The state of a run: entities, sets, the clock, statistics, random streams and units.

pub mod calendar;
pub mod io;
pub mod library;
pub mod random;
pub mod statistics;
