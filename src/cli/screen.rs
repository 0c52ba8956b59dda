//! Shares the terminal between a model and what is said about its run, so that neither garbles the other.

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Read, Stderr, Write};
use std::rc::Rc;

#[derive(Clone)]
pub struct Screen(Rc<RefCell<State>>);

struct State {
    errors: BufWriter<Stderr>,
    is_watched: bool,
    /// The width of the status line that is showing, or 0.
    status_width: usize,
    /// The model has left the cursor after some text, such as a prompt.
    is_mid_line: bool,
}

impl Screen {
    pub fn new() -> Screen {
        let (errors, is_watched) = (BufWriter::new(io::stderr()), io::stderr().is_terminal());
        Screen(Rc::new(RefCell::new(State { errors, is_watched, status_width: 0, is_mid_line: false })))
    }

    /// Writes a line to standard error.
    pub fn write_line(&self, line: &impl Display) -> io::Result<()> {
        let state = &mut *self.0.borrow_mut();
        writeln!(state.errors, "{line}")?;
        if state.is_watched { state.errors.flush() } else { Ok(()) }
    }

    /// Shows a line that the next one replaces, and that goes when anything else is written.
    pub fn show_status(&self, status: &str) {
        let state = &mut *self.0.borrow_mut();
        if !state.is_mid_line {
            state.status_width = state.status_width.max(status.len());
            let _ = write!(state.errors, "\r{status:0$}", state.status_width).and_then(|()| state.errors.flush());
        }
    }

    /// Takes away the status line, and sends out the lines that are waiting.
    pub fn clear(&self) {
        let state = &mut *self.0.borrow_mut();
        if let width @ 1.. = std::mem::take(&mut state.status_width) {
            let _ = write!(state.errors, "\r{:width$}\r", "");
        }
        let _ = state.errors.flush();
    }

    /// One of the model's streams, made to clear the screen before each use that could collide with it.
    pub fn share<S: IsTerminal>(&self, stream: S) -> Shared<S> {
        Shared { screen: self.clone(), is_terminal: stream.is_terminal(), stream }
    }
}

pub struct Shared<S> {
    screen: Screen,
    stream: S,
    is_terminal: bool,
}

impl<S: Write> Write for Shared<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // A file or a pipe may be the one that standard error goes to, unless that is the terminal.
        if self.is_terminal || !self.screen.0.borrow().is_watched {
            self.screen.clear();
        }
        let written = self.stream.write(bytes)?;
        if let (true, Some(&last)) = (self.is_terminal, bytes[..written].last()) {
            self.screen.0.borrow_mut().is_mid_line = last != b'\n';
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

impl<S: Read> Read for Shared<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.is_terminal {
            self.screen.clear();
            // The user's answer ends the line.
            self.screen.0.borrow_mut().is_mid_line = false;
        }
        self.stream.read(buffer)
    }
}
