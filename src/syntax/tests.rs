//! Tests of the front end, which compare a short rendering of the tree, or of the errors, with what is expected.

mod blocks;
mod declarations;
mod entry_points;
mod errors;
mod expressions;
mod limits;
mod properties;
mod reading;
mod render;
mod statements;

use super::{Options, Parsed, parse};
use crate::source::Sources;

/// A line of these parts the files of one program.
const FILE_BREAK: &str = "\n----\n";

/// `expected` is the diagnostics, each as `line:column: message`, or the tree if there are none. Runs of white space
/// in it count as one blank.
#[track_caller]
fn check(program: &str, expected: &str) {
    check_with(program, &Options::default(), expected);
}

#[track_caller]
fn check_with(program: &str, options: &Options, expected: &str) {
    let squeeze = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(squeeze(&outcome(program, options)), squeeze(expected), "in:\n{program}");
}

/// Checks that some ways of writing a program all give one tree.
#[track_caller]
fn check_same(spellings: &[&str]) {
    let (sources, first) = parse_text(spellings[0], &Options::default());
    assert_eq!(render::diagnostics(&first.diagnostics, &sources), "", "in:\n{}", spellings[0]);
    spellings[1..].iter().for_each(|other| check(other, &render::files(&first.files)));
}

fn outcome(program: &str, options: &Options) -> String {
    match parse_text(program, options) {
        (_, parsed) if parsed.diagnostics.is_empty() => render::files(&parsed.files),
        (sources, parsed) => render::diagnostics(&parsed.diagnostics, &sources),
    }
}

fn parse_text(program: &str, options: &Options) -> (Sources, Parsed) {
    let mut sources = Sources::default();
    for text in program.split(FILE_BREAK) {
        sources.add("model.sim", text.to_owned()).unwrap();
    }
    let parsed = parse(sources.files(), options);
    (sources, parsed)
}
