//! Seeded properties: garbage never panics, and every program with closer-less `if` statements is accepted.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{parse_text, render};
use crate::syntax::{Options, highlight, keywords, parse_expression};

/// Parted by `|`.
const PIECES: &str = "\n|\n|\n|\n  |\n    |\t|x|y|x =|1|2.5|3e4|99999999999999999999|\"t\"|\"|(|)|,|+|-|*|/|**|=|<|'|\
                      ''|/~|~/|~~|:|$|.|A'b|M:A'b|é|“|’|…|#|/*|==|{|\0|if x > 1|else|always|for i = 1 to 3|do|loop|end|\
                      main|routine r|return|print 2 lines thus|print 1 double line with x|define x to mean|\
                      define y to mean x|last column is 9|substitute these 2 lines for y|begin class A|preamble|\
                      select case x|find the first case|define x as a";

fn soup() -> impl Strategy<Value = String> {
    let piece = prop_oneof![
        2 => prop::sample::select(PIECES.split('|').collect::<Vec<_>>()),
        1 => prop::sample::select(keywords().collect::<Vec<_>>()),
    ];
    let blank = prop::sample::select(&[" ", " ", " ", " ", " ", ""][..]);
    prop::collection::vec((piece, blank), 0..40)
        .prop_map(|pieces| pieces.into_iter().flat_map(<[&str; 2]>::from).collect())
}

/// A well-formed block, indented as a person would or not at all.
fn block(indented: bool) -> impl Strategy<Value = String> {
    let indent = move |block: &str| match indented {
        true => block.lines().map(|line| format!("  {line}\n")).collect(),
        false => block.to_owned(),
    };
    prop::sample::select(&["", "x = 1\n"][..]).prop_map(str::to_owned).prop_recursive(4, 24, 3, move |inner| {
        let word = prop::sample::select(&["else", "otherwise"][..]);
        let statement = (0..4, inner.clone(), word, inner).prop_map(move |(form, first, word, second)| {
            let (first, transfer, second) = (indent(&first), indent("stop\n"), indent(&second));
            match form {
                0 => format!("if x = 1\n{first}always\n"),
                1 => format!("if x = 1\n{first}{word}\n{second}always\n"),
                2 => format!("if x = 1\n{first}{transfer}{word}\n{second}always\n"),
                _ => format!("if x = 1\n{first}{transfer}{word}\n"),
            }
        });
        prop::collection::vec(statement, 1..4).prop_map(|statements| statements.concat())
    })
}

fn seeded() -> Config {
    Config { cases: 1500, rng_seed: RngSeed::Fixed(1962), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn garbage_gets_errors_with_places(text in prop_oneof![9 => soup(), 1 => any::<String>()]) {
        let (sources, parsed) = parse_text(&text, &Options::default());
        let from_expression = parse_expression(&sources.files()[0], &Options::default()).err().unwrap_or_default();
        for diagnostic in parsed.diagnostics.iter().chain(&from_expression) {
            prop_assert!(sources.locate(diagnostic.span).is_some(), "{diagnostic:?}");
        }
        // Nothing is dropped in silence.
        let is_damaged = parsed.files[0].script_damaged || parsed.files[0].declarations_damaged;
        prop_assert!(!is_damaged || !parsed.diagnostics.is_empty());
        let mut end = 0;
        for (range, _) in highlight(&text) {
            prop_assert!(end <= range.start && text.get(range.clone()).is_some_and(|piece| !piece.is_empty()));
            end = range.end;
        }
    }

    #[test]
    fn closers_that_can_balance_do(program in prop_oneof![block(true), block(false)]) {
        let (sources, parsed) = parse_text(&program, &Options::default());
        prop_assert_eq!(render::diagnostics(&parsed.diagnostics, &sources), "", "in:\n{}", program);
    }
}
