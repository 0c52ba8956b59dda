//! Runs every example in the README and under `docs/`.
//!
//! | Fence | Holds |
//! |---|---|
//! | `simscript`, `simscript NAME` | A whole program, saved as `model.sim` or `NAME` for the rest of the page, and run |
//! | `input`, `output`, `errors` | Its standard input, output and error. Without `errors` it must succeed in silence |
//! | `text NAME` | A file to save |
//! | `console` | Commands after `$ `, and what the terminal shows. A line `...` stands for any lines |
//! | `repl`, `repl ARGUMENTS` | Lines after the REPL's prompts, and what the terminal shows |

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Folder, project};

const PROMPTS: [&str; 4] = ["sim>", "(paused) sim>", "...>", "data>"];

struct Fence {
    line: usize,
    kind: String,
    argument: String,
    text: String,
}

#[test]
fn every_example_does_what_the_manual_says() {
    let mut pages = files_under(&project("docs"));
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    pages.push(project("README.md"));
    let faults: Vec<String> = pages.iter().flat_map(|page| check_page(page)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn check_page(page: &Path) -> Vec<String> {
    let folder = Folder::new();
    for sample in files_under(&project("samples")) {
        folder.write(sample.strip_prefix(project("")).unwrap().to_str().unwrap(), fs::read(&sample).unwrap());
    }
    let fences = fences(&fs::read_to_string(page).unwrap_or_else(|cause| panic!("{}: {cause}", page.display())));
    let is_attachment = |fence: &Fence| matches!(&*fence.kind, "input" | "output" | "errors");
    let examples =
        fences.chunk_by(|first, next| (first.kind == "simscript" || is_attachment(first)) && is_attachment(next));
    let check = |example: &[Fence]| {
        let fence = &example[0];
        let checked = match &*fence.kind {
            "simscript" => check_program(&folder, fence, &example[1..]),
            "console" => check_console(&folder, &fence.text),
            "repl" => check_transcript(&folder, fence),
            _ if is_attachment(fence) => Err("this block follows no program".to_owned()),
            "text" if !fence.argument.is_empty() => {
                folder.write(&fence.argument, &fence.text);
                Ok(())
            }
            _ => Ok(()),
        };
        checked.err().map(|why| format!("{}:{}: {why}", page.display(), fence.line))
    };
    examples.filter_map(check).collect()
}

fn check_program(folder: &Folder, program: &Fence, attachments: &[Fence]) -> Result<(), String> {
    let attached = |kind: &str| attachments.iter().find(|fence| fence.kind == kind).map(|fence| &*fence.text);
    let name = if program.argument.is_empty() { "model.sim" } else { &program.argument };
    folder.write(name, &program.text);
    let finished = folder.run_with_input(&format!("run {name}"), attached("input").unwrap_or_default());
    compare(attached("errors").unwrap_or_default(), &finished.stderr)?;
    if finished.status != 0 && attached("errors").is_none() {
        return Err(format!("exit status {}", finished.status));
    }
    attached("output").map_or(Ok(()), |output| compare(output, &finished.stdout))
}

fn check_console(folder: &Folder, text: &str) -> Result<(), String> {
    for step in format!("\n{text}").split("\n$ ").skip(1) {
        let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
        let (command, input) =
            command.split_once(" < ").map_or((command, String::new()), |(command, file)| (command, folder.read(file)));
        let screen = match command.split_once(' ') {
            Some(("simscript", arguments)) => folder.screen(arguments, &input),
            Some(("cat", file)) => folder.read(file),
            _ => return Err(format!("only `simscript` and `cat` can be run, and not `{command}`")),
        };
        if !fits(&lines(expected), &lines(&screen)) {
            return Err(mismatch(expected, &screen));
        }
    }
    Ok(())
}

fn check_transcript(folder: &Folder, fence: &Fence) -> Result<(), String> {
    let (mut typed, mut expected) = (String::new(), String::new());
    for line in fence.text.lines() {
        match PROMPTS.iter().find_map(|prompt| line.strip_prefix(prompt)) {
            Some(entry) => typed += &format!("{}\n", entry.strip_prefix(' ').unwrap_or(entry)),
            None => expected += &format!("{line}\n"),
        }
    }
    compare(&expected, &folder.screen(&format!("repl {}", fence.argument), &typed))
}

/// Blanks at the end of a line or of a block cannot be seen on a page.
fn lines(text: &str) -> Vec<&str> {
    text.trim_end().lines().map(str::trim_end).collect()
}

fn compare(expected: &str, actual: &str) -> Result<(), String> {
    if lines(expected) == lines(actual) { Ok(()) } else { Err(mismatch(expected, actual)) }
}

fn fits(expected: &[&str], actual: &[&str]) -> bool {
    match expected {
        [] => actual.is_empty(),
        ["...", rest @ ..] => (0..=actual.len()).any(|skipped| fits(rest, &actual[skipped..])),
        [line, rest @ ..] => actual.first() == Some(line) && fits(rest, &actual[1..]),
    }
}

fn mismatch(expected: &str, actual: &str) -> String {
    format!("\n{}", similar::TextDiff::from_lines(expected, actual).unified_diff().header("the manual", "the binary"))
}

fn fences(page: &str) -> Vec<Fence> {
    let (mut fences, mut lines) = (Vec::new(), page.lines().zip(1..));
    while let Some((opening, line)) = lines.next() {
        let Some((indent, info)) = opening.split_once("```").filter(|(indent, _)| indent.trim().is_empty()) else {
            continue;
        };
        let (kind, argument) = info.split_once(' ').unwrap_or((info, ""));
        let body = lines.by_ref().map(|(text, _)| text).take_while(|text| text.trim() != "```");
        let text = body.map(|text| format!("{}\n", text.strip_prefix(indent).unwrap_or(text))).collect();
        fences.push(Fence { line, kind: kind.to_owned(), argument: argument.to_owned(), text });
    }
    fences
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}
