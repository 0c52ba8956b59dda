//! Long chains and deep nests, on a test thread's small stack.

use super::{Options, checked};
use crate::limits;

fn messages(text: &str) -> Vec<String> {
    checked(text, &Options::default()).0.diagnostics.into_iter().map(|diagnostic| diagnostic.message).collect()
}

fn classes(depth: usize) -> String {
    let chain: String = (0..depth).map(|at| format!("begin class C{at} every C{at} is a C{} end\n", at + 1)).collect();
    format!("{chain} begin class C{depth} every C{depth} has a Mass end  create C0  Mass(C0) = 1")
}

#[test]
fn inheritance_goes_as_deep_as_its_limit() {
    assert_eq!(messages(&classes(limits::ANCESTORS)), [""; 0]);
    assert_eq!(messages(&classes(limits::ANCESTORS + 1)), ["`C0` derives from more than the limit of 1000 classes"]);
}

#[test]
fn names_pass_along_a_long_chain_of_imports() {
    let last = limits::SUBSYSTEMS - 1;
    let chain: String = (0..last)
        .map(|at| format!("public preamble for the M{at} subsystem importing the M{} subsystem end\n", at + 1))
        .collect();
    let text = format!(
        "{chain} public preamble for the M{last} subsystem define Far as a real variable end
         preamble for the Top system importing the M0 subsystem end  main x = Far end"
    );
    assert_eq!(messages(&text), [""; 0]);
}

#[test]
fn nests_go_as_deep_as_the_parser_allows() {
    let depth = limits::NESTING - 2;
    let chain = format!("{}Link{}", "Next(".repeat(depth), ")".repeat(depth));
    let nest = format!("{} Link = {chain} {}", "if Link = 0 ".repeat(depth), "always ".repeat(depth));
    let text =
        format!("begin class Link every Link has a Next define Next as a Link reference variable end {nest} x = y");
    assert_eq!(messages(&text), ["`y` is never assigned, so it is always 0"]);
}

#[test]
fn stacked_phrases_count_as_nesting() {
    let text = format!("{} x = 1", "for i = 1 to 2, ".repeat(limits::NESTING + 1));
    assert_eq!(messages(&text), ["loops may be nested at most 1000 deep"]);
}
