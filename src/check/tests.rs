//! Tests of what the checker reports, and of the numbers it gives. What programs do is tested under `tests/cases`.

mod declarations;
mod scale;
mod sessions;
mod statements;

use super::{Checked, Options, check};
use crate::source::Sources;
use crate::syntax;

/// The parser's diagnostics are left out.
fn checked(text: &str, options: &Options) -> (Checked, Sources) {
    let mut sources = Sources::default();
    let file = sources.add("model.sim", text.to_owned()).unwrap();
    let parsed = syntax::parse(&[file], &syntax::Options::default());
    (check(&parsed.files, options), sources)
}

/// A line that ends in `''! words` must draw one diagnostic that has those words, and no other line may draw any.
#[track_caller]
fn expect(text: &str) {
    expect_with(text, &Options::default());
}

#[track_caller]
fn expect_with(text: &str, options: &Options) {
    let (checked, sources) = checked(text, options);
    let marks: Vec<_> =
        (1..).zip(text.lines()).filter_map(|(at, line)| Some((at, line.split_once("''! ")?.1))).collect();
    let reported: Vec<_> = checked
        .diagnostics
        .iter()
        .map(|diagnostic| {
            let labels = diagnostic.labels.iter().map(|(_, label)| label);
            let words: Vec<_> =
                [&diagnostic.message].into_iter().chain(labels).chain(&diagnostic.notes).cloned().collect();
            (sources.locate(diagnostic.span).unwrap().line, words.join("; "))
        })
        .collect();
    let agree = |(mark, report): (&(usize, &str), &(usize, String))| mark.0 == report.0 && report.1.contains(mark.1);
    assert!(marks.len() == reported.len() && marks.iter().zip(&reported).all(agree), "{reported:#?}");
}
