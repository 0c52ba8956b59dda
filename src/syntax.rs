//! From source text to the syntax tree.

pub mod ast;

use std::ops::Range;
use std::sync::Arc;

use crate::diagnostic::Diagnostic;
use crate::source::{SourceFile, Span};

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Names, in any case, and numbers as they would be written in source. Each replaces the body of every
    /// `define NAME to mean <number>`.
    pub overrides: Vec<(String, String)>,
    /// [`Parsed::substitutions`] of the entries before this one, at the REPL.
    pub substitutions: Substitutions,
}

/// The substitutions in force at the top level of the main module. Cloning is cheap.
#[derive(Clone, Debug, Default)]
pub struct Substitutions {}

#[derive(Clone, Debug, Default)]
pub struct Parsed {
    /// One for each file given, in the same order.
    pub files: Vec<ast::File>,
    /// In source order.
    pub diagnostics: Vec<Diagnostic>,
    /// There are errors, but only because the input ended early, so more lines could mend it.
    pub unfinished: bool,
    pub numeric_definitions: Vec<NumericDefinition>,
    pub substitutions: Substitutions,
}

/// A `define NAME to mean <number>`, which [`Options::overrides`] can replace.
#[derive(Clone, Debug, PartialEq)]
pub struct NumericDefinition {
    pub name: ast::Word,
    /// As the source has it, whether or not it is overridden.
    pub value: f64,
}

/// Parses all the files of one program.
pub fn parse(files: &[Arc<SourceFile>], _options: &Options) -> Parsed {
    Parsed {
        files: vec![ast::File::default(); files.len()],
        diagnostics: vec![Diagnostic::error(Span::NOWHERE, "the parser is not written yet")],
        ..Parsed::default()
    }
}

/// Parses a file that holds one expression or condition and nothing else.
pub fn parse_expression(file: &Arc<SourceFile>, _options: &Options) -> Result<ast::Expression, Vec<Diagnostic>> {
    Err(vec![Diagnostic::error(file.span(), "the parser is not written yet")])
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Highlight {
    Keyword,
    Name,
    Number,
    Text,
    Comment,
    Symbol,
}

/// The byte ranges of the words, literals, comments and symbols in `text`, judged without context.
pub fn highlight(_text: &str) -> impl Iterator<Item = (Range<usize>, Highlight)> {
    std::iter::empty()
}

/// Every word that has a meaning in some statement, in lower case.
pub fn keywords() -> impl Iterator<Item = &'static str> {
    std::iter::empty()
}
