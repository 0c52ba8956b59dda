//! Lets a program that is piped or pasted use its routines before it writes them.
//!
//! Taking many routines in one step also saves checking the whole program again for each.

use rustc_hash::FxHashSet;

use super::Session;
use super::entries::has_main;
use super::workspace::{Addition, Trial};
use crate::diagnostic::Diagnostic;
use crate::program::RoutineId;
use crate::source::{Sources, Span};
use crate::syntax::ast::{File, Item, Routine, RoutineKind, Side, Word};

/// With this many routines in the program, those that follow are taken together.
const MANY_ROUTINES: usize = 20;

/// How often routines with errors are dropped, and the rest tried again.
const MOST_TRIALS: usize = 4;

/// What the errors say that a later routine can cure.
const WRITTEN_LATER: [&str; 3] = ["there is no routine named", "there is no function", "is not declared"];

impl Session {
    /// Checks an entry, together with the new routines of the lines to come if that helps.
    pub(super) fn try_with_later_routines(&self, entry: Addition, scope: Option<RoutineId>) -> Trial {
        let (workspace, console) = (self.workspace.borrow(), self.console());
        let only_declares = entry.items().all(|item| !matches!(item, Item::Routine(_) | Item::Statement(_)));
        if console.is_interactive() || only_declares {
            return workspace.try_out(entry, scope);
        }
        let alone = workspace.try_out(entry.clone(), scope);
        let runs = has_main(&entry) || entry.items().any(|item| matches!(item, Item::Statement(_)));
        let is_curable = |error: &Diagnostic| WRITTEN_LATER.iter().any(|words| error.message.contains(words));
        let would_help = match alone.errors().next() {
            Some(_) => alone.errors().all(is_curable),
            None if console.lines_read() < self.foreseen.get() => false,
            None if runs => alone.lacks_routines(),
            None => routines(workspace.items()).count() >= MANY_ROUTINES,
        };
        if !would_help {
            return alone;
        }
        let (first_line, text) = (console.lines_read() + 1, console.upcoming());
        let Ok(later) = workspace.parse_after(&entry, first_line, &text) else { return alone };
        // A declaration may change what the routines after it mean.
        let is_within_reach = |item: &&Item| !matches!(item, Item::Declaration(_) | Item::Preamble(_));
        let reachable = || routines(later.items().take_while(is_within_reach));
        let last = reachable().last().and_then(|routine| lines_of(routine, &later.sources));
        self.foreseen.set(match later.items().all(|item| is_within_reach(&item)) {
            true => first_line + text.lines().count(),
            false => last.map_or(first_line, |lines| *lines.end()),
        });

        let mut known: FxHashSet<_> = routines(workspace.items().chain(entry.items())).map(identity).collect();
        let mut chosen: Vec<&Routine> = reachable().filter(|routine| known.insert(identity(routine))).collect();
        chosen.retain(|routine| {
            !matches!(routine.kind, RoutineKind::Main | RoutineKind::Initialize)
                && !routine.damaged
                && lines_of(routine, &later.sources).is_some()
        });
        for _ in 0..MOST_TRIALS {
            if chosen.is_empty() {
                break;
            }
            let joined = workspace.try_out(join(&entry, &later, &chosen), scope);
            let errors: Vec<Span> = joined.errors().map(|error| error.span).collect();
            if errors.is_empty() {
                chosen.iter().filter_map(|routine| lines_of(routine, &later.sources)).for_each(|at| console.omit(at));
                return joined;
            }
            let count = chosen.len();
            chosen.retain(|routine| !errors.iter().any(|&error| holds(routine, error)));
            if chosen.len() == count {
                // The entry itself is wrong, and its routines show best in what way.
                return joined.without_warnings();
            }
        }
        alone
    }
}

fn routines<'a>(items: impl Iterator<Item = &'a Item>) -> impl Iterator<Item = &'a Routine> {
    items.filter_map(|item| if let Item::Routine(routine) = item { Some(routine) } else { None })
}

/// Equal for a routine and one that replaces it.
fn identity(routine: &Routine) -> ([Option<&str>; 3], Side) {
    let is_method = matches!(routine.kind, RoutineKind::Method | RoutineKind::ProcessMethod);
    let heading = routine.methods_for.as_ref().filter(|_| is_method).map(|class| &class.word);
    let words = [routine.subsystem.as_ref(), routine.name.class.as_ref().or(heading), Some(&routine.name.word)];
    (words.map(|word| word.map(|word: &Word| &**word.key())), routine.side.unwrap_or(Side::Right))
}

fn holds(routine: &Routine, span: Span) -> bool {
    (routine.span.start..routine.end.end).contains(&span.start)
}

/// `None` if it shares a line with anything but a comment.
fn lines_of(routine: &Routine, sources: &Sources) -> Option<std::ops::RangeInclusive<usize>> {
    let file = sources.file_of(routine.span)?;
    let bytes = file.range(routine.span.to(routine.end));
    let (first, last) = (file.line_index(bytes.start), file.line_index(bytes.end));
    let before = &file.text[file.line_range(first).start..bytes.start];
    let after = file.text[bytes.end..file.line_range(last).end].trim_start_matches(['.', ';']).trim();
    let is_comment = after.starts_with("~~") || after.strip_prefix("''").is_some_and(|rest| !rest.contains("''"));
    (before.trim().is_empty() && (after.is_empty() || is_comment))
        .then_some(file.first_line + first..=file.first_line + last)
}

/// The entry, followed by some routines of the later lines.
fn join(entry: &Addition, later: &Addition, chosen: &[&Routine]) -> Addition {
    let mut joined = Addition { sources: later.sources.clone(), ..entry.clone() };
    let items = chosen.iter().map(|&routine| Item::Routine(routine.clone())).collect();
    joined.parsed.files.push(File { items, ..File::default() });
    let is_theirs = |found: &&Diagnostic| chosen.iter().any(|routine| holds(routine, found.span));
    joined.parsed.diagnostics.extend(later.parsed.diagnostics.iter().filter(is_theirs).cloned());
    joined
}
