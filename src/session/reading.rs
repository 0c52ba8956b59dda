//! Gathers lines into entries, and tells commands, expressions and pieces of program apart.

use super::workspace::{Addition, Question};
use super::{Input, Prompt, Session};
use crate::diagnostic::Diagnostic;
use crate::source::Sources;
use crate::syntax::ast::{Declaration, DeclarationKind, Item};
use crate::syntax::{self, Highlight};

/// Words that belong to a block. Alone on a line they are no question about a variable, unless there is one.
const BLOCK_WORDS: [&str; 11] =
    ["always", "default", "do", "else", "end", "endif", "endselect", "loop", "otherwise", "regardless", "repeat"];

pub enum Entry {
    /// Without its colon.
    Command(String),
    Program(Addition),
    Expression(Question),
    End,
}

#[derive(Default)]
pub struct Reader {
    unfinished: Option<Draft>,
    /// The last entry if it only declared things, since the next line may add a clause to it.
    declarations: Option<Draft>,
}

#[derive(Clone)]
struct Draft {
    first_line: usize,
    text: String,
    /// A line of it was in error. The rest is read only so that it is not run by itself.
    is_spoiled: bool,
}

enum Reading {
    Blank,
    Whole(Entry),
    Unfinished { errors: Errors, is_in_block: bool },
    Mistaken { errors: Errors, opens_block: bool },
}

struct Errors(Vec<Diagnostic>, Sources);

impl Draft {
    fn with(&self, lines: &str) -> Draft {
        Draft { text: format!("{}{lines}", self.text), ..*self }
    }

    /// With one line made blank, so that the others keep their numbers.
    fn without(&self, line: usize) -> Draft {
        let lines = (self.first_line..).zip(self.text.split_inclusive('\n'));
        Draft { text: lines.map(|(number, text)| if number == line { "\n" } else { text }).collect(), ..*self }
    }
}

impl Errors {
    fn show(&self, session: &Session) {
        session.console().diagnose(&self.0, &self.1);
    }

    /// How far the text could be read.
    fn reach(&self) -> Option<u32> {
        self.0.iter().find(|diagnostic| diagnostic.is_error()).map(|error| error.span.start)
    }

    fn is_on_line(&self, line: usize) -> bool {
        self.0.iter().any(|error| self.1.locate(error.span).is_some_and(|place| place.line == line))
    }
}

impl Reader {
    pub fn next(&mut self, session: &Session) -> Entry {
        let console = session.console();
        loop {
            let prompt = match (&self.unfinished, session.pause.get()) {
                (Some(_), _) => Prompt::More,
                (None, Some(_)) => Prompt::Paused,
                (None, None) => Prompt::Entry,
            };
            let first_line = console.lines_read() + 1;
            let entry = match console.read(prompt) {
                Input::Lines(text) => self.take(session, Draft { first_line, text, is_spoiled: false }),
                Input::Cancelled => {
                    self.unfinished.take().inspect(|draft| console.remember(&draft.text));
                    None
                }
                Input::End => {
                    self.give_up(session);
                    Some(Entry::End)
                }
            };
            if let Some(entry) = entry {
                return entry;
            }
        }
    }

    fn take(&mut self, session: &Session, new: Draft) -> Option<Entry> {
        let is_paste = new.text.lines().count() > 1;
        let command = new.text.trim().strip_prefix(':').filter(|_| !is_paste);
        if let (Some(command), None) = (command, &self.unfinished) {
            session.console().remember(&new.text);
            self.declarations = None;
            return Some(Entry::Command(command.to_owned()));
        }
        let draft = self.unfinished.as_ref().map_or_else(|| new.clone(), |earlier| earlier.with(&new.text));
        match read(session, &draft) {
            Reading::Blank => {
                self.unfinished = None;
                self.declarations = self.declarations.take().map(|earlier| earlier.with(&new.text));
            }
            Reading::Whole(entry) => return self.finish(session, draft, entry),
            Reading::Unfinished { .. } => self.unfinished = Some(draft),
            Reading::Mistaken { .. } if is_paste => session.console().unread(&new.text),
            Reading::Mistaken { .. } if command.is_some() => {
                self.give_up(session);
                return self.take(session, new);
            }
            Reading::Mistaken { errors, opens_block } => return self.recover(session, new, &errors, opens_block),
        }
        None
    }

    fn finish(&mut self, session: &Session, draft: Draft, entry: Entry) -> Option<Entry> {
        self.unfinished = None;
        session.console().remember(&draft.text);
        let declares = |addition: &Addition| addition.items().all(|item| matches!(item, Item::Declaration(_)));
        self.declarations = matches!(&entry, Entry::Program(addition) if declares(addition)).then_some(draft);
        Some(entry)
    }

    /// Deals with a line that makes the entry wrong.
    fn recover(&mut self, session: &Session, new: Draft, errors: &Errors, opens_block: bool) -> Option<Entry> {
        let Some(earlier) = self.unfinished.clone() else {
            if let Some(entry) = self.extend_declarations(session, &new) {
                return entry;
            }
            errors.show(session);
            session.console().remember(&new.text);
            self.unfinished =
                (opens_block && !session.console().is_interactive()).then_some(Draft { is_spoiled: true, ..new });
            return None;
        };
        let draft = earlier.with(&new.text);
        if earlier.is_spoiled {
            return self.skip(session, &earlier, new);
        }
        let is_in_block = matches!(read(session, &earlier), Reading::Unfinished { is_in_block: true, .. });
        if !is_in_block && matches!(read(session, &new), Reading::Whole(Entry::Program(_)) | Reading::Unfinished { .. })
        {
            self.give_up(session);
            return self.take(session, new);
        }
        errors.show(session);
        if is_in_block && session.console().is_interactive() && errors.is_on_line(new.first_line) {
            session.console().remember(&new.text);
            session.console().remark("that line is left out: type it again, or press Ctrl-C to drop the entry\n");
            self.unfinished = Some(draft.without(new.first_line));
        } else if is_in_block && is_block_open(session, &draft) {
            self.unfinished = Some(Draft { is_spoiled: true, ..draft });
        } else {
            session.console().remember(&draft.text);
            self.unfinished = None;
        }
        None
    }

    /// Takes another line of an entry that has had an error.
    fn skip(&mut self, session: &Session, earlier: &Draft, new: Draft) -> Option<Entry> {
        let draft = earlier.with(&new.text);
        self.unfinished = None;
        if !is_block_open(session, &draft) {
            session.console().remember(&draft.text);
            session.console().remark(&format!("the entry that began on line {} is left out\n", draft.first_line));
            return None;
        }
        // Faulty statements may never have been meant to open a block, and then only the layout can tell.
        let indent = |draft: &Draft| draft.text.len() - draft.text.trim_start().len();
        let stands_alone = matches!(read(session, &new), Reading::Whole(_) | Reading::Unfinished { .. });
        if stands_alone && indent(&new) <= indent(earlier) && !has_heading(session, earlier) {
            return self.take(session, new);
        }
        self.unfinished = Some(draft);
        None
    }

    /// `Some` if the line goes on with the last declaration.
    fn extend_declarations(&mut self, session: &Session, new: &Draft) -> Option<Option<Entry>> {
        let draft = self.declarations.take()?.with(&new.text);
        match read(session, &draft) {
            Reading::Whole(Entry::Program(addition)) => {
                Some(self.finish(session, draft, Entry::Program(Addition { replaces_last: true, ..addition })))
            }
            _ => None,
        }
    }

    /// Reports an entry that will never be finished.
    fn give_up(&mut self, session: &Session) {
        let Some(draft) = self.unfinished.take() else { return };
        session.console().remember(&draft.text);
        if let Reading::Unfinished { errors, .. } = read(session, &draft) {
            errors.show(session);
        }
    }
}

fn is_block_open(session: &Session, draft: &Draft) -> bool {
    session.workspace.borrow().parse(draft.first_line, &draft.text).is_ok_and(|addition| addition.parsed.is_open)
}

/// Whether the lines begin a routine, a preamble or a class.
fn has_heading(session: &Session, draft: &Draft) -> bool {
    let is_headed = |item: &Item| match item {
        Item::Declaration(Declaration { kind, .. }) => matches!(kind, DeclarationKind::Class { .. }),
        _ => matches!(item, Item::Routine(_) | Item::Preamble(_)),
    };
    session
        .workspace
        .borrow()
        .parse(draft.first_line, &draft.text)
        .is_ok_and(|addition| addition.items().any(is_headed))
}

fn read(session: &Session, draft: &Draft) -> Reading {
    let workspace = session.workspace.borrow();
    let addition = match workspace.parse(draft.first_line, &draft.text) {
        Ok(addition) => addition,
        Err(message) => {
            let errors = Errors(vec![Diagnostic::error(crate::source::Span::NOWHERE, message)], Sources::default());
            return Reading::Mistaken { errors, opens_block: false };
        }
    };
    if addition.first_error().is_none() {
        let is_blank = syntax::highlight(&draft.text).all(|(_, kind)| kind == Highlight::Comment);
        return if is_blank { Reading::Blank } else { Reading::Whole(Entry::Program(addition)) };
    }
    let (is_unfinished, is_open) = (addition.parsed.unfinished, addition.parsed.is_open);
    let errors = Errors(addition.parsed.diagnostics, addition.sources);
    // A variable may have the name of a statement, such as `Work`.
    let is_a_name = || workspace.names.iter().any(|name| name.eq_ignore_ascii_case(draft.text.trim()));
    if is_unfinished && !is_a_name() {
        return Reading::Unfinished { errors, is_in_block: is_open };
    }
    if BLOCK_WORDS.iter().any(|word| word.eq_ignore_ascii_case(draft.text.trim())) && !is_a_name() {
        return Reading::Mistaken { errors, opens_block: false };
    }
    match workspace.parse_expression(draft.first_line, &draft.text) {
        Ok(question) => Reading::Whole(Entry::Expression(question)),
        Err((rejection, is_unfinished)) => {
            let as_expression = Errors(rejection.diagnostics, rejection.sources);
            let starts_with = |kinds: &[Highlight]| {
                syntax::highlight(&draft.text).next().is_some_and(|(_, kind)| kinds.contains(&kind))
            };
            if is_unfinished && !is_open {
                Reading::Unfinished { errors: as_expression, is_in_block: false }
            } else if starts_with(&[Highlight::Keyword, Highlight::Comment]) || as_expression.reach() <= errors.reach()
            {
                Reading::Mistaken { errors, opens_block: is_open }
            } else {
                Reading::Mistaken { errors: as_expression, opens_block: false }
            }
        }
    }
}
