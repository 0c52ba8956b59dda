//! From the syntax tree to a checked program: names, modes and slots.

use crate::diagnostic::Diagnostic;
use crate::program::{Program, RoutineId, Type, predefined};
use crate::source::Span;
use crate::syntax::ast;

#[derive(Clone, Debug, Default)]
pub struct Options<'a> {
    /// The standard library's subsystems. One counts only if it is imported and the program has none of its name.
    pub library: &'a [ast::File],
    /// `--set`: names, in any case, and values as they would be written in source. Names that nothing has are ignored.
    pub overrides: &'a [(String, String)],
    /// Expressions to evaluate from outside the program.
    pub probes: &'a [Probe],
    /// At the REPL, where `files` holds every entry so far: the layout of the last check that succeeded.
    pub session: Option<&'a Layout>,
}

/// An expression that becomes a function of its own.
#[derive(Clone, Debug)]
pub struct Probe {
    pub expression: ast::Expression,
    /// With a routine, the function sees that routine's names, and must be given a copy of its slots.
    pub scope: Option<RoutineId>,
}

/// The numbers given to names, which later checks of a growing program keep.
#[derive(Clone, Debug, Default)]
pub struct Layout {}

#[derive(Debug, Default)]
pub struct Checked {
    /// Fit to run only if no diagnostic is an error.
    pub program: Program,
    /// In source order.
    pub diagnostics: Vec<Diagnostic>,
    pub layout: Layout,
    /// The constants and scalar globals that [`Options::overrides`] can name, as written.
    pub settable: Vec<String>,
    /// For each probe, its function and what it returns; `None` for a condition.
    pub probes: Vec<(RoutineId, Option<Type>)>,
}

pub fn check(_files: &[ast::File], _options: &Options) -> Checked {
    let diagnostics = vec![Diagnostic::error(Span::NOWHERE, "the checker is not written yet")];
    Checked { program: predefined::program(), diagnostics, ..Checked::default() }
}
