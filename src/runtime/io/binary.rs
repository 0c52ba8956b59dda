//! Values in binary files: a byte for the mode, then eight for the value, least significant first.
//!
//! For a text those eight hold its length, and its UTF-8 follows. No text file starts with the byte of a mode.

use super::input::{Source, unreadable};
use super::output::Sink;
use super::{Error, Input, Output, Result, Value};
use crate::limits;

const INTEGER: u8 = 1;
const REAL: u8 = 2;
const ALPHA: u8 = 3;
const TEXT: u8 = 4;
const HEAD: usize = 9;

impl Output<'_> {
    pub fn write_binary(&mut self, value: Value<'_>) -> Result<()> {
        if matches!(self.sink, Sink::Memory { .. }) {
            return Err(Error::new("the buffer holds characters, so it cannot be written `as binary`"));
        }
        let (mode, word, text) = match value {
            Value::Integer(value) => (INTEGER, value.cast_unsigned(), ""),
            Value::Real(value) => (REAL, value.to_bits(), ""),
            Value::Alpha(value) => (ALPHA, u64::from(value), ""),
            Value::Text(text) => (TEXT, text.len() as u64, text),
        };
        let mut head = [mode; HEAD];
        head[1..].copy_from_slice(&word.to_le_bytes());
        self.send(&head)?;
        self.send(text.as_bytes())
    }
}

impl Input<'_> {
    pub fn read_binary_integer(&mut self) -> Result<i64> {
        self.read_head(INTEGER)?.map_or_else(|| self.run_out("an integer"), |word| Ok(word.cast_signed()))
    }

    pub fn read_binary_real(&mut self) -> Result<f64> {
        match self.read_head(REAL)?.map(f64::from_bits) {
            Some(value) if value.is_finite() => Ok(value),
            Some(_) => Err(self.damaged()),
            None => self.run_out("a real"),
        }
    }

    pub fn read_binary_alpha(&mut self) -> Result<char> {
        let Some(word) = self.read_head(ALPHA)? else { return self.run_out("a character") };
        u32::try_from(word).ok().and_then(char::from_u32).ok_or_else(|| self.damaged())
    }

    pub fn read_binary_text(&mut self) -> Result<String> {
        let Some(length) = self.read_head(TEXT)? else { return self.run_out("a text") };
        let length = usize::try_from(length).ok().filter(|&length| length <= limits::TEXT_LENGTH * size_of::<char>());
        let length = length.ok_or_else(|| self.damaged())?;
        let bytes = self.peek(length)?.filter(|bytes| bytes.len() == length);
        let text =
            bytes.and_then(|bytes| str::from_utf8(bytes).ok()).map(str::to_owned).ok_or_else(|| self.damaged())?;
        self.consume(length);
        Ok(text)
    }

    /// Whether the data has ended, if that can be told without reading it as text.
    pub(super) fn binary_is_ended(&mut self) -> Result<Option<bool>> {
        Ok(match self.peek(1)? {
            Some([]) => Some(true),
            Some([INTEGER..=TEXT]) => Some(false),
            _ => None,
        })
    }

    /// The word of the next value, which must have the mode `wanted`. `None` at the end of the data.
    fn read_head(&mut self, wanted: u8) -> Result<Option<u64>> {
        let word = match self.peek(HEAD)? {
            Some([]) => return Ok(None),
            Some(&[mode, ref word @ ..]) if mode == wanted => word.try_into().map(u64::from_le_bytes),
            Some(&[mode @ INTEGER..=TEXT, ..]) => {
                let (found, wanted) = (mode_name(mode), mode_name(wanted));
                let place = format!("{}, value {}", self.name, self.records + 1);
                return Err(Error::new(format!("{place}: {found} was written here, but {wanted} is being read")));
            }
            _ => return Err(Error::new(format!("{} does not hold values written `as binary`", self.name))),
        };
        self.records += 1;
        let word = word.map_err(|_| self.damaged())?;
        self.consume(HEAD);
        Ok(Some(word))
    }

    fn peek(&mut self, count: usize) -> Result<Option<&[u8]>> {
        let Source::Stream(lines) = &mut self.source else { return Ok(None) };
        lines.peek_bytes(count).map_err(|cause| unreadable(&self.name, &cause))
    }

    fn consume(&mut self, count: usize) {
        if let Source::Stream(lines) = &mut self.source {
            lines.consume_bytes(count);
        }
    }

    fn damaged(&self) -> Box<Error> {
        Error::new(format!("{}, value {}: the binary data is damaged or cut short", self.name, self.records))
    }
}

fn mode_name(mode: u8) -> &'static str {
    match mode {
        INTEGER => "an integer",
        REAL => "a real",
        ALPHA => "a character",
        _ => "a text",
    }
}
