//! An open implementation of SIMSCRIPT, the English-like language for discrete-event simulation.
//!
//! A [`Compiler`] makes a [`Model`], and each [`Run`] of that gives [`Results`]:
//!
//! ```
//! const DICE: &str = "
//!     define Sides = 6 as a constant
//!     define Throw as an integer variable
//!     tally Usual as the mean of Throw
//!     for Count = 1 to 10000, Throw = randi.f(1, Sides, 1)
//!     write Usual as d(4,1), /
//! ";
//!
//! let model = simscript::Compiler::new().file("dice.sim", DICE).set("Sides", 20).compile()?;
//! let mut printed = Vec::new();
//! let results = model.run().seed(7).output(&mut printed).finish()?;
//!
//! let usual = results.statistic("Usual").expect("there were throws");
//! assert!((usual - 10.5).abs() < 0.2);
//! assert_eq!(String::from_utf8(printed)?, format!("{usual:.1}\n"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![warn(missing_docs)]

mod api;
mod check;
// The binary's entry point, and no part of the API.
#[doc(hidden)]
pub mod cli;
mod diagnostic;
mod encoding;
mod engine;
mod experiment;
mod footprint;
#[cfg(fuzzing)]
pub mod fuzzing;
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

pub use api::{CompileError, Compiler, Diagnostic, Model, Place, Results, Run};
