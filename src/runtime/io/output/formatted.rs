//! Writes values under the descriptors of a format list.

use super::Output;
use crate::runtime::io::Result;
use crate::runtime::io::error::extent;

/// How a number is spelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// `I w`
    Integer,
    /// `D(w,d)`
    Decimal { places: i64 },
    /// `E(w,d)`
    Scientific { places: i64 },
}

impl Output<'_> {
    /// `T w` and `A w`: cut off or padded on the right.
    pub fn write_text(&mut self, text: &str, width: i64) -> Result<()> {
        align_left(self.claim(extent("the width of the field", width, 0)?)?.0, text.chars());
        Ok(())
    }

    pub fn write_integer(&mut self, value: i64, style: Style, width: i64) -> Result<()> {
        self.digits.load_integer(value);
        self.write_digits(style, width)
    }

    pub fn write_real(&mut self, value: f64, style: Style, width: i64) -> Result<()> {
        self.digits.load_real(value);
        self.write_digits(style, width)
    }

    fn write_digits(&mut self, style: Style, width: i64) -> Result<()> {
        let width = extent("the width of the field", width, 0)?;
        let places = |places| extent("the number of decimal places", places, 0);
        let (columns, digits) = self.claim(width)?;
        let spelled = match style {
            Style::Integer => digits.fixed(None, width),
            Style::Decimal { places: count } => digits.fixed(Some(places(count)?), width),
            Style::Scientific { places: count } => digits.scientific(places(count)?, width),
        };
        align_right(columns, spelled);
        Ok(())
    }

    /// `T *`, and a text in a format list. It goes on to further lines if the unit has a record size.
    pub fn write_whole(&mut self, text: &str) -> Result<()> {
        let mut characters = text.chars();
        let mut left = text.chars().count();
        while left > 0 {
            let room = self.wraps_after().map_or(left, |size| size.saturating_sub(self.column).min(left));
            align_left(self.claim_rest(room)?.0, &mut characters);
            left -= room;
            if left > 0 {
                self.end_line()?;
            }
        }
        Ok(())
    }

    /// `C w`: a word in hexadecimal, without the leading digits that only repeat its sign.
    pub fn write_machine(&mut self, word: u64, width: i64) -> Result<()> {
        let columns = extent("the width of the field", width, 0)?;
        let digits = format!("{word:016X}");
        let (dropped, kept) = digits.split_at(digits.len().saturating_sub(columns));
        let sign = if kept.starts_with(|digit| digit >= '8') && dropped.starts_with('F') { 'F' } else { '0' };
        let field = self.claim(columns)?.0;
        if dropped.chars().all(|digit| digit == sign) {
            field.fill('0');
            align_right(field, kept.as_bytes());
        } else {
            field.fill('*');
        }
        Ok(())
    }

    /// `B n`
    pub fn move_to(&mut self, column: i64) -> Result<()> {
        self.column = extent("the column after `B`", column, 1)? - 1;
        Ok(())
    }

    /// `S n`
    pub fn skip_columns(&mut self, count: i64) -> Result<()> {
        let count = extent("the number of columns after `S`", count, 0)?;
        self.column = extent("the column", (self.column + count) as i64, 0)?;
        Ok(())
    }
}

/// `spelled` is ASCII, and fits.
pub fn align_right(columns: &mut [char], spelled: &[u8]) {
    columns.iter_mut().rev().zip(spelled.iter().rev()).for_each(|(to, &from)| *to = char::from(from));
}

pub fn align_left(columns: &mut [char], text: impl Iterator<Item = char>) {
    columns.iter_mut().zip(text).for_each(|(to, from)| *to = from);
}
