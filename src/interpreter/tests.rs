//! Runs small programs, and compares what they print with what the rules say.

mod event_order;
mod halting;
mod library_calls;
mod process_states;
mod ranked_sets;
mod records;

use std::io;

use crate::engine::{self, Ending, Settings};
use crate::runtime::io::{Files, Host};
use crate::source::Sources;

struct Ran {
    /// With each run of blanks and line ends made one blank.
    output: String,
    ending: Ending,
    sources: Sources,
}

impl Ran {
    /// The line and the message of the error.
    fn error(&self) -> Option<(&str, &str)> {
        let error = self.ending.error.as_ref()?;
        let file = self.sources.file_of(error.span)?;
        Some((&file.text[file.line_range(file.line_index(file.range(error.span).start))], &error.message))
    }
}

fn compile(program: &str) -> engine::Model {
    let mut sources = Sources::default();
    sources.add("test.sim", program.to_owned()).unwrap();
    engine::compile(sources, &engine::Options::default()).unwrap_or_else(|rejection| {
        panic!("{}", rejection.diagnostics.iter().map(|one| one.render(&rejection.sources, false)).collect::<String>())
    })
}

fn run(model: &engine::Model, settings: &Settings) -> Ran {
    let mut output = Vec::new();
    let (input, errors) = (Box::new(io::empty()), Box::new(io::sink()));
    let host = Host { input, output: Box::new(&mut output), errors, files: Files::None, interactive: false };
    let ending = model.start(settings, host).unwrap().execute();
    let output = String::from_utf8(output).unwrap().split_whitespace().collect::<Vec<_>>().join(" ");
    Ran { output, ending, sources: model.code.sources.clone() }
}

#[track_caller]
fn check_under(model: &engine::Model, settings: &Settings, expected: &str) {
    let ran = run(model, settings);
    assert_eq!((ran.error(), &*ran.output), (None, expected), "under {settings:?}");
}

#[track_caller]
fn check(program: &str, expected: &str) {
    check_under(&compile(program), &Settings::default(), expected);
}

/// The error must be on the line that is marked `'' here`.
#[track_caller]
fn check_error(program: &str, expected: &str) {
    let ran = run(&compile(program), &Settings::default());
    let (line, message) = ran.error().unwrap_or_else(|| panic!("no error; printed {}", ran.output));
    assert!(line.contains("'' here") && message.contains(expected), "{message}\n{line}");
}
