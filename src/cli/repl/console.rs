//! A session's console: the line editor at a terminal, and plain lines from a pipe or a file.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Stdin};
use std::path::PathBuf;
use std::rc::Rc;

use super::editor::Editor;
use crate::cli::{Done, loading, terminal};
use crate::diagnostic::Diagnostic;
use crate::encoding::Lines;
use crate::runtime::io::{Files, Host};
use crate::session::{Console, Input, Prompt};
use crate::source::Sources;

pub struct StandardConsole {
    keyboard: RefCell<Keyboard>,
    /// The lines of a paste that are still to be read.
    backlog: RefCell<VecDeque<String>>,
    lines_read: Cell<usize>,
    /// `--input`
    data: Option<PathBuf>,
    files: Files,
}

enum Keyboard {
    Edited(Box<Editor>),
    Piped(Box<Lines<Stdin>>),
    /// It could not be read, and the reason is kept for the end.
    Broken(String),
}

impl StandardConsole {
    pub fn new(is_interactive: bool, data: Option<PathBuf>, files: Files) -> Done<StandardConsole> {
        let keyboard = if is_interactive {
            Keyboard::Edited(Box::new(Editor::new()?))
        } else {
            Keyboard::Piped(Box::new(Lines::new(io::stdin())))
        };
        let (backlog, lines_read) = Default::default();
        Ok(StandardConsole { keyboard: RefCell::new(keyboard), backlog, lines_read, data, files })
    }

    /// Why the input ended early, if it did.
    pub fn failure(&self) -> Option<String> {
        let Keyboard::Broken(cause) = &*self.keyboard.borrow() else { return None };
        Some(format!("cannot read standard input: {cause}"))
    }

    fn read_keyboard(&self, prompt: Prompt) -> Input {
        let keyboard = &mut *self.keyboard.borrow_mut();
        let read = match keyboard {
            Keyboard::Edited(editor) => editor.read(prompt),
            Keyboard::Piped(lines) => match lines.next_line() {
                Ok(line) => Ok(line.map_or(Input::End, |line| Input::Lines(format!("{line}\n")))),
                Err(cause) => Err(cause.to_string()),
            },
            Keyboard::Broken(_) => Ok(Input::End),
        };
        read.unwrap_or_else(|cause| {
            *keyboard = Keyboard::Broken(cause);
            Input::End
        })
    }

    fn with_editor(&self, action: impl FnOnce(&mut Editor)) {
        if let Keyboard::Edited(editor) = &mut *self.keyboard.borrow_mut() {
            action(editor);
        }
    }
}

impl Console for StandardConsole {
    fn read(&self, prompt: Prompt) -> Input {
        let waiting = self.backlog.borrow_mut().pop_front();
        let input = waiting.map_or_else(|| self.read_keyboard(prompt), Input::Lines);
        if let Input::Lines(text) = &input {
            self.lines_read.update(|count| count + text.lines().count());
        }
        input
    }

    fn unread(&self, lines: &str) {
        for line in lines.split_inclusive('\n').rev() {
            self.backlog.borrow_mut().push_front(line.to_owned());
            self.lines_read.update(|count| count - 1);
        }
    }

    fn lines_read(&self) -> usize {
        self.lines_read.get()
    }

    fn is_interactive(&self) -> bool {
        matches!(*self.keyboard.borrow(), Keyboard::Edited(_)) && self.backlog.borrow().is_empty()
    }

    fn remember(&self, entry: &str) {
        self.with_editor(|editor| editor.remember(entry));
    }

    fn offer(&self, names: Vec<String>) {
        self.with_editor(|editor| editor.offer(names));
    }

    fn answer(&self, text: &str) {
        terminal::print(text);
    }

    fn remark(&self, text: &str) {
        terminal::say(text);
    }

    fn diagnose(&self, diagnostics: &[Diagnostic], sources: &Sources) {
        terminal::show(diagnostics, sources);
    }

    fn read_model(&self, paths: &[PathBuf]) -> Result<Sources, String> {
        loading::sources(paths).map_err(crate::cli::Failure::into_message)
    }

    fn host(self: Rc<Self>) -> Result<Host<'static>, String> {
        let input: Box<dyn Read> = match &self.data {
            Some(path) => Box::new(File::open(path).map_err(|cause| loading::unreadable(path, &cause).into_message())?),
            None => Box::new(DataLines { console: self.clone(), rest: VecDeque::new() }),
        };
        let (output, errors) = (Box::new(io::stdout()), Box::new(io::stderr()));
        Ok(Host { input, output, errors, files: self.files.clone(), interactive: self.is_interactive() })
    }
}

/// Gives the model one line at a time, so that it takes no more of the session's input than it reads.
struct DataLines {
    console: Rc<StandardConsole>,
    rest: VecDeque<u8>,
}

impl Read for DataLines {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.rest.is_empty() {
            match self.console.read(Prompt::Data) {
                Input::Lines(text) => self.rest.extend(text.bytes()),
                Input::Cancelled => return Err(io::Error::other("interrupted by Ctrl-C")),
                Input::End => {}
            }
        }
        self.rest.read(buffer)
    }
}
