//! Errors and warnings as data, with their one renderer.

use std::ops::Range;

use codespan_reporting::diagnostic as report;
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::{self, termcolor::Buffer};

use crate::source::{SourceFile, Sources, Span};
pub use crate::spelling::nearest;

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// The cause, in the user's words: lower case first, no full stop, names in backquotes.
    pub message: String,
    pub span: Span,
    /// Other places that explain it.
    pub labels: Vec<(Span, String)>,
    pub notes: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Error, message: message.into(), span, labels: Vec::new(), notes: Vec::new() }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(span, message) }
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.labels.push((span, text.into()));
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Diagnostic {
        self.notes.push(text.into());
        self
    }

    /// What the user can do about it.
    pub fn help(self, text: impl AsRef<str>) -> Diagnostic {
        self.note(format!("help: {}", text.as_ref()))
    }

    /// Adds "did you mean" if one of `known` is a near miss for `written`.
    pub fn suggest<'a>(self, written: &str, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
        match nearest(written, known) {
            Some(name) => self.help(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The message with its source lines, with ANSI colours if asked for.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let label = |style, span: Span| {
            let index = sources.index_of(span)?;
            Some(report::Label::new(style, index, sources.files()[index].range(span)))
        };
        let secondary = self
            .labels
            .iter()
            .filter_map(|(span, text)| Some(label(report::LabelStyle::Secondary, *span)?.with_message(text)));
        let severity = if self.is_error() { report::Severity::Error } else { report::Severity::Warning };
        let diagnostic = report::Diagnostic::new(severity)
            .with_message(&self.message)
            .with_labels_iter(label(report::LabelStyle::Primary, self.span).into_iter().chain(secondary))
            .with_notes(self.notes.clone());
        let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
        match term::emit_to_write_style(&mut buffer, &term::Config::default(), sources, &diagnostic) {
            Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
            Err(_) => format!("{}\n", self.message),
        }
    }
}

fn file(sources: &Sources, index: usize) -> Result<&SourceFile, files::Error> {
    sources.files().get(index).map(|file| &**file).ok_or(files::Error::FileMissing)
}

impl<'a> Files<'a> for Sources {
    type FileId = usize;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, index: usize) -> Result<&'a str, files::Error> {
        Ok(&file(self, index)?.name)
    }

    fn source(&'a self, index: usize) -> Result<&'a str, files::Error> {
        Ok(&file(self, index)?.text)
    }

    fn line_index(&'a self, index: usize, byte: usize) -> Result<usize, files::Error> {
        Ok(file(self, index)?.line_index(byte))
    }

    fn line_number(&'a self, index: usize, line: usize) -> Result<usize, files::Error> {
        Ok(file(self, index)?.first_line + line)
    }

    fn line_range(&'a self, index: usize, line: usize) -> Result<Range<usize>, files::Error> {
        Ok(file(self, index)?.line_range(line))
    }
}
