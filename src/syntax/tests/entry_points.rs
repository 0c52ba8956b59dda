//! What the REPL and the command line ask of the front end, beyond the tree.

use super::{check_with, parse_text, render};
use crate::source::Sources;
use crate::syntax::{Highlight, Options, highlight, keywords, parse_expression};

fn is_unfinished(entry: &str) -> bool {
    parse_text(entry, &Options::default()).1.unfinished
}

fn expression(text: &str, options: &Options) -> String {
    let mut sources = Sources::default();
    let file = sources.add("entry", text.to_owned()).unwrap();
    match parse_expression(&file, options) {
        Ok(expression) => render::node(&expression),
        Err(errors) => render::diagnostics(&errors, &sources).trim_end().to_owned(),
    }
}

fn setting(name: &str, value: &str) -> Options {
    Options { overrides: vec![(name.to_owned(), value.to_owned())], ..Options::default() }
}

#[test]
fn an_entry_that_more_lines_could_mend_is_unfinished() {
    let entries = [
        "x = 1 +",
        "x = f(1,",
        "if x > 1",
        "if x > 1 y = 2 else",
        "for i = 1 to 3",
        "for i = 1 to 3 do",
        "select case k",
        "routine tidy",
        "routine tidy\n if x > 1",
        "preamble",
        "begin class Pump\n every Pump has a",
        "schedule a ring",
        "print 1 line with x",
        "print 1 line thus",
        "print 2 lines thus\nfirst\n",
        "main\n print 3 lines thus\nfirst\nend",
        "substitute these 2 lines for greet\n list 1",
        "/~ a remark",
    ];
    for entry in entries {
        assert!(is_unfinished(entry), "{entry}");
    }
}

#[test]
fn a_whole_entry_or_a_mistake_is_not_unfinished() {
    for entry in [
        "",
        "x = 1",
        "print 2 lines thus\nfirst\n\n",
        "x",
        "x + 1",
        "always",
        "if x == 1",
        "x = \"open",
        "x = )\nif y > 1",
    ] {
        assert!(!is_unfinished(entry), "{entry}");
    }
}

#[test]
fn an_override_replaces_a_number_and_nothing_else() {
    let program = "define .Rate to mean -2.5\ndefine .size to mean 3 + 1\nx = .rate y = .size";
    check_with(program, &setting(".RATE", "7"), "Assign(x 7) Assign(y Binary(Add 3 1))");
    check_with(program, &setting(".size", "7"), "Assign(x Negate(2.5)) Assign(y Binary(Add 3 1))");
    check_with(program, &setting(".rate", "fast"), "1:8: `.Rate` must be set to a number, not `fast`");
    let definitions = parse_text(program, &setting(".rate", "7")).1.numeric_definitions;
    let found: Vec<_> = definitions.iter().map(|definition| (definition.name.written(), definition.value)).collect();
    assert_eq!(found, [(".Rate", -2.5)]);
}

#[test]
fn substitutions_carry_over_to_later_entries() {
    let first = "define six to mean 6\nroutine r\n define own to mean 1\nend";
    let mut options =
        Options { substitutions: parse_text(first, &Options::default()).1.substitutions, ..Options::default() };
    check_with("x = six + own", &options, "Assign(x Binary(Add 6 own))");
    assert_eq!(expression("six", &options), "6");
    options.substitutions = parse_text("define six to mean 7", &options).1.substitutions;
    options.substitutions = parse_text("stop", &options).1.substitutions;
    check_with("x = six", &options, "Assign(x 7)");
}

#[test]
fn a_bare_expression() {
    let options = Options::default();
    assert_eq!(expression("n.Line(Dock) + 1", &options), "Binary(Add n.Line(Dock) 1)");
    assert_eq!(expression("x = 1", &options), "Compare(x [(Equal 1)])");
    assert_eq!(expression("1 +\nend", &options), "Binary(Add 1 end)");
    assert_eq!(expression("1 +", &options), "1:3: expected a value after `+`");
    assert_eq!(expression("1 2", &options), "1:3: expected nothing more, but found `2`");
    assert_eq!(expression("", &options), "1:1: expected a value");
}

#[test]
fn highlighting() {
    use Highlight::{Comment, Keyword, Name, Number, Symbol, Text};
    let text = "LET é = 1.5 '' a '' + \"if\" /~ b\n~/ 2nd ~~ c\n\"open";
    let found: Vec<_> = highlight(text).map(|(range, kind)| (&text[range], kind)).collect();
    let expected = [
        ("LET", Keyword),
        ("é", Name),
        ("=", Symbol),
        ("1.5", Number),
        ("'' a ''", Comment),
        ("+", Symbol),
        ("\"if\"", Text),
        ("/~ b\n~/", Comment),
        ("2nd", Name),
        ("~~ c", Comment),
        ("\"open", Text),
    ];
    assert_eq!(found, expected);
}

#[test]
fn keywords_include_the_words_of_phrases() {
    for word in ["schedule", "simulation", "thus", "ranked", "entities"] {
        assert!(keywords().any(|keyword| keyword == word), "{word}");
    }
}

#[test]
fn an_error_marks_only_what_it_damaged() {
    use crate::syntax::ast::Item;
    let file = |program| parse_text(program, &Options::default()).1.files.remove(0);
    let routines = file("routine p\n x = )\n y = 1\nend\nroutine q\nend");
    let found = routines.items.iter().map(|item| match item {
        Item::Routine(routine) => (routine.damaged, routine.body.len()),
        other => panic!("{other:?}"),
    });
    assert_eq!(found.collect::<Vec<_>>(), [(true, 1), (false, 0)]);
    assert!(!routines.declarations_damaged && !routines.script_damaged);
    assert!(file("preamble\n define x as\nend").declarations_damaged);
    assert!(file("routine p given 3\nend").declarations_damaged);
    assert!(file("add 1\nstop").script_damaged);
}

#[test]
fn the_editors_grammar_has_every_keyword() {
    let grammar: serde_json::Value =
        serde_json::from_str(include_str!("../../../editors/simscript.tmLanguage.json")).unwrap();
    let choice = format!("(?:{})", keywords().collect::<Vec<_>>().join("|").replace('.', r"\."));
    let pattern = grammar["repository"]["keyword"]["match"].as_str().unwrap();
    assert!(pattern.contains(&choice), "the `keyword` rule should hold {choice}");
}
