//! What can go wrong with input and output.

use std::io::{self, ErrorKind};

use crate::limits;

pub type Result<T> = std::result::Result<T, Box<Error>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// Nobody reads the output any more, so the run ends quietly.
    ClosedPipe,
    /// The parts of a diagnostic, which the caller places at the statement.
    Failed { message: String, notes: Vec<String> },
}

impl Error {
    #[cold]
    pub fn new(message: impl Into<String>) -> Box<Error> {
        Box::new(Error::Failed { message: message.into(), notes: Vec::new() })
    }

    pub fn note(mut self: Box<Self>, text: impl Into<String>) -> Box<Error> {
        if let Error::Failed { notes, .. } = &mut *self {
            notes.push(text.into());
        }
        self
    }

    pub fn help(self: Box<Self>, text: impl AsRef<str>) -> Box<Error> {
        self.note(format!("help: {}", text.as_ref()))
    }

    #[cold]
    pub(super) fn writing(unit: &str, cause: &io::Error) -> Box<Error> {
        match cause.kind() {
            ErrorKind::BrokenPipe => Box::new(Error::ClosedPipe),
            _ => Error::new(format!("cannot write to {unit}: {}", reason(cause))),
        }
    }
}

/// The system's words for `cause`, as part of a sentence.
pub fn reason(cause: &io::Error) -> String {
    let text = cause.to_string();
    let words = text.split(" (os error").next().unwrap_or_default();
    let mut characters = words.chars();
    characters.next().into_iter().flat_map(char::to_lowercase).chain(characters).collect()
}

/// A number of columns or lines that the program has computed, which must be `least` or more.
pub fn extent(what: &str, value: i64, least: usize) -> Result<usize> {
    match usize::try_from(value) {
        Ok(value) if value > limits::TEXT_LENGTH => {
            Err(Error::new(format!("{what} is {value}, which is past the limit of {}", limits::TEXT_LENGTH)))
        }
        Ok(value) if value >= least => Ok(value),
        _ => Err(Error::new(format!("{what} is {value}, but must be at least {least}"))),
    }
}
