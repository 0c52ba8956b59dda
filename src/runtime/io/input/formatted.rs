//! Reads fields by their columns, under the descriptors of a format list.

use std::ops::Range;

use super::{Input, Position, Source};
use crate::runtime::io::error::extent;
use crate::runtime::io::numeral::{Fault, Numeral};
use crate::runtime::io::{Error, Result};

impl Input<'_> {
    /// `I w`, or `D(w,d)` and `E(w,d)` with their `places`, into an integer.
    pub fn read_integer_columns(&mut self, width: i64, places: i64) -> Result<i64> {
        self.read_number_columns(width, places, "an integer", |numeral| numeral.integer())
    }

    /// The same into a real.
    pub fn read_real_columns(&mut self, width: i64, places: i64) -> Result<f64> {
        self.read_number_columns(width, places, "a number", |numeral| numeral.real())
    }

    /// `T w`. A short record counts as padded with blanks.
    pub fn read_text_columns(&mut self, width: i64) -> Result<String> {
        let Some(field) = self.take_columns(width)? else { return self.run_out("a text") };
        Ok(self.columns(&field).iter().copied().chain(std::iter::repeat(' ')).take(field.len()).collect())
    }

    /// `A w`
    pub fn read_alpha_columns(&mut self, width: i64) -> Result<char> {
        let Some(field) = self.take_columns(width)? else { return self.run_out("a character") };
        Ok(self.columns(&field).first().copied().unwrap_or(' '))
    }

    /// `C w`: a word in hexadecimal. That of a `real` must be a finite number.
    pub fn read_machine_columns(&mut self, width: i64, real: bool) -> Result<u64> {
        let Some(field) = self.take_columns(width)? else { return self.run_out("a hexadecimal number") };
        let digits: String = self.columns(&field).iter().collect();
        let word = if digits.trim().is_empty() { Some(0) } else { u64::from_str_radix(digits.trim(), 16).ok() };
        match word {
            None => Err(self.fault(field, "is not a hexadecimal number of at most 16 digits")),
            Some(word) if real && !f64::from_bits(word).is_finite() => Err(self.fault(field, "is not a finite real")),
            Some(word) => Ok(word),
        }
    }

    /// `T *`: the text between the next character that is not a blank and its next occurrence.
    pub fn read_delimited(&mut self) -> Result<String> {
        let Some(field) = self.next_field()? else { return self.run_out("a delimited text") };
        let (delimiter, line) = (self.record[field.start], self.records);
        self.column = field.start + 1;
        let mut text = String::new();
        loop {
            let rest = &self.record[self.column..];
            let length = rest.iter().position(|&character| character == delimiter);
            text.extend(&rest[..length.unwrap_or(rest.len())]);
            extent("the length of the delimited text", text.len() as i64, 0)?;
            if let Some(length) = length {
                self.column += length + 1;
                return Ok(text);
            }
            self.leave_record();
            if matches!(self.source, Source::Memory) || !self.enter_record()? {
                let place = format!("{}, line {}, column {}", self.name, line.max(1), field.start + 1);
                let delimiter = delimiter.escape_debug().to_string().replace("\\\"", "\"").replace("\\'", "'");
                return Err(Error::new(format!("{place}: the text that opens with `{delimiter}` is never closed"))
                    .help("`T *` takes the first character as a delimiter, and reads up to the next one like it"));
            }
        }
    }

    /// `B n`
    pub fn move_to(&mut self, column: i64) -> Result<()> {
        self.leave_spent_record();
        self.column = extent("the column after `B`", column, 1)? - 1;
        Ok(())
    }

    /// `S n`
    pub fn skip_columns(&mut self, count: i64) -> Result<()> {
        self.leave_spent_record();
        let count = extent("the number of columns after `S`", count, 0)?;
        self.column = extent("the column", (self.column + count) as i64, 0)?;
        Ok(())
    }

    /// Assigns `rcolumn.v`, which keeps to the current record.
    pub(in crate::runtime::io) fn set_column(&mut self, column: usize) {
        if self.position == Position::Spent {
            self.position = Position::InRecord;
        }
        self.column = column;
    }

    fn read_number_columns<T: Default>(
        &mut self,
        width: i64,
        places: i64,
        wanted: &str,
        convert: impl Fn(Numeral<'_>) -> std::result::Result<T, Fault>,
    ) -> Result<T> {
        let places = extent("the number of decimal places", places, 0)?;
        let Some(field) = self.take_columns(width)? else { return self.run_out(wanted) };
        let digits = blanks_as_zeros(self.columns(&field));
        if digits.is_empty() {
            return Ok(T::default());
        }
        let number = Numeral::parse(&digits).and_then(|numeral| convert(numeral.with_implied_places(places)));
        number.map_err(|fault| self.number_fault(field, fault, wanted))
    }

    /// The next `width` columns, or `None` at the end of the data.
    fn take_columns(&mut self, width: i64) -> Result<Option<Range<usize>>> {
        let width = extent("the width of the field", width, 0)?;
        self.leave_spent_record();
        if !self.enter_record()? {
            return Ok(None);
        }
        let start = self.column;
        self.column = extent("the column", (start + width) as i64, 0)?;
        Ok(Some(start..self.column))
    }

    fn leave_spent_record(&mut self) {
        if self.position == Position::Spent && !matches!(self.source, Source::Memory) {
            self.leave_record();
        }
    }
}

/// Blanks among and after digits are zeros, as on a punched card. Those in an exponent are dropped.
fn blanks_as_zeros(field: &[char]) -> Vec<char> {
    let start = field.iter().position(|&character| character != ' ').unwrap_or(field.len());
    let mut digits = Vec::with_capacity(field.len() - start);
    let mut in_exponent = false;
    for &character in &field[start..] {
        in_exponent |= !digits.is_empty() && !matches!(character, '0'..='9' | '.' | ' ');
        match character {
            ' ' if in_exponent => {}
            ' ' => digits.push('0'),
            _ => digits.push(character),
        }
    }
    digits
}
