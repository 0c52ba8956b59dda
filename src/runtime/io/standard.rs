//! The host's three streams, tied together so that buffering never changes the order in which things are seen.

use std::cell::RefCell;
use std::io::{self, BufWriter, Read, Write};
use std::rc::Rc;

const BUFFER_BYTES: usize = 32 << 10;

/// Standard output, behind the one buffer that all its holders share.
#[derive(Clone)]
pub struct SharedOutput<'a>(Rc<RefCell<BufWriter<Box<dyn Write + 'a>>>>);

impl<'a> SharedOutput<'a> {
    pub fn new(output: Box<dyn Write + 'a>) -> SharedOutput<'a> {
        SharedOutput(Rc::new(RefCell::new(BufWriter::with_capacity(BUFFER_BYTES, output))))
    }

    /// `stream`, made to send out pending output before each use.
    pub fn ahead_of<S>(&self, stream: S) -> AfterOutput<'a, S> {
        AfterOutput { output: self.clone(), stream }
    }
}

impl Write for SharedOutput<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.borrow_mut().flush()
    }
}

pub struct AfterOutput<'a, S> {
    output: SharedOutput<'a>,
    stream: S,
}

impl<S> AfterOutput<'_, S> {
    fn stream(&mut self) -> &mut S {
        // What cannot be written stays in the buffer, and is reported as standard output's fault when that is next used.
        self.output.flush().ok();
        &mut self.stream
    }
}

impl<S: Read> Read for AfterOutput<'_, S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stream().read(buffer)
    }
}

impl<S: Write> Write for AfterOutput<'_, S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}
