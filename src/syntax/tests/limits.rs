//! Input at and past the limits, on a test thread's small stack.

use super::{check, parse_text};
use crate::limits::{NESTING, SUBSTITUTION_DEPTH};
use crate::syntax::Options;

fn messages(program: &str) -> Vec<String> {
    parse_text(program, &Options::default()).1.diagnostics.into_iter().map(|diagnostic| diagnostic.message).collect()
}

#[track_caller]
fn check_refused(program: &str, limit: &str) {
    let messages = messages(program);
    assert!(matches!(&messages[..], [only] if only.contains(limit)), "{messages:?}");
}

#[test]
fn expressions_nest_up_to_the_limit() {
    for (before, after) in [("(", ")"), ("f(", ")"), ("- ", ""), ("", " + 1"), ("", " ** 2"), ("1 * (", ")")] {
        let program = |depth: usize| format!("x = {}1{}", before.repeat(depth), after.repeat(depth));
        assert_eq!(messages(&program(NESTING - 1)), [""; 0]);
        check_refused(&program(50 * NESTING), "limit of 1000 operations");
    }
    check_refused(
        &format!("if x is zero {} stop always", "is false ".repeat(50 * NESTING)),
        "limit of 1000 operations",
    );
}

#[test]
fn statements_nest_up_to_the_limit() {
    for (opener, closer) in
        [("if x = 1\n", "always\n"), ("while x = 1 do\n", "loop\n"), ("select case x case 1\n", "endselect\n")]
    {
        let program = |depth: usize| format!("main\n{}stop\n{}end", opener.repeat(depth), closer.repeat(depth));
        assert_eq!(messages(&program(NESTING - 1)), [""; 0]);
        check_refused(&program(20 * NESTING), "limit of 1000 statements");
    }
    check_refused(&format!("if x = 1 {} always", "then if x = 1 ".repeat(20 * NESTING)), "limit of 1000 statements");
}

#[test]
fn a_run_of_closerless_ifs_is_not_a_nest() {
    for word in ["otherwise", "else"] {
        let program = format!("routine r\n{}end", format!("if x = 1 return {word}\n").repeat(20 * NESTING));
        assert_eq!(messages(&program), [""; 0]);
    }
}

#[test]
fn substitution_is_bounded() {
    let chain =
        |length: usize| (0..length).map(|n| format!("define w{n} to mean w{}\n", n + 1)).collect::<String>() + "x = w0";
    check(&chain(SUBSTITUTION_DEPTH), &format!("Assign(x w{SUBSTITUTION_DEPTH})"));
    check_refused(&chain(SUBSTITUTION_DEPTH + 1), "limit of 200 substitutions");
    let doubling: String = (0..60).map(|n| format!("define w{n} to mean w{next} w{next}\n", next = n + 1)).collect();
    check_refused(&format!("{doubling}define w60 to mean stop /~{}~/ stop\nw0", " ".repeat(4000)), "words added");
}

#[test]
fn declared_counts_are_bounded() {
    check_refused("define f as a routine given 4000000000 arguments", "limit of 255 arguments");
    check_refused("define g as a 4000000000-dimensional array", "limit of 100 dimensions");
    check_refused("print 4000000000 lines thus\ntext", "needs 4000000000 format lines");
}

#[test]
fn errors_stop_at_a_hundred() {
    assert_eq!(messages(&"x = )\n".repeat(5000)).len(), 100);
}
