//! An open implementation of SIMSCRIPT, the English-like language for discrete-event simulation.

mod check;
#[doc(hidden)]
pub mod cli;
mod diagnostic;
mod encoding;
mod engine;
mod experiment;
mod interpreter;
mod limits;
mod program;
mod report;
mod runtime;
mod session;
mod source;
mod spelling;
mod structures;
mod syntax;
mod trace;
mod workloads;
