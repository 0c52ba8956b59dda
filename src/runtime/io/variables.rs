//! The system variables of input and output. Most belong to whichever unit is current.

use super::error::extent;
use super::units::BUFFER_SLOT;
use super::{Direction, Error, Result, Units};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variable {
    InputUnit,
    OutputUnit,
    EndOfFile,
    InputColumn,
    OutputColumn,
    RecordsRead,
    RecordsWritten,
    RecordLength,
    InputOpenFailed,
    OutputOpenFailed,
    Line,
    Page,
    PageLength,
    PageNumberColumn,
    /// A subprogram value.
    Heading,
    BufferLength,
    /// The code of a character.
    Mark,
}

impl Variable {
    pub const NAMES: [(&str, Variable); 17] = [
        ("read.v", Variable::InputUnit),
        ("write.v", Variable::OutputUnit),
        ("eof.v", Variable::EndOfFile),
        ("rcolumn.v", Variable::InputColumn),
        ("wcolumn.v", Variable::OutputColumn),
        ("rrecord.v", Variable::RecordsRead),
        ("wrecord.v", Variable::RecordsWritten),
        ("rreclen.v", Variable::RecordLength),
        ("ropenerr.v", Variable::InputOpenFailed),
        ("wopenerr.v", Variable::OutputOpenFailed),
        ("line.v", Variable::Line),
        ("page.v", Variable::Page),
        ("lines.v", Variable::PageLength),
        ("pagecol.v", Variable::PageNumberColumn),
        ("heading.v", Variable::Heading),
        ("buffer.v", Variable::BufferLength),
        ("mark.v", Variable::Mark),
    ];

    pub fn is_assignable(self) -> bool {
        !matches!(self, Variable::RecordsRead | Variable::RecordsWritten | Variable::RecordLength)
    }
}

impl Units<'_> {
    pub fn get(&mut self, variable: Variable) -> Result<i64> {
        use Direction::{Input, Output};
        Ok(match variable {
            Variable::InputUnit => self.current(Input).number,
            Variable::OutputUnit => self.current(Output).number,
            Variable::EndOfFile => self.current(Input).input.end_of_file,
            Variable::InputColumn => self.current(Input).input.column as i64,
            Variable::OutputColumn => self.current(Output).output.column as i64,
            Variable::RecordsRead => self.current(Input).input.records,
            Variable::RecordsWritten => self.current(Output).output.records,
            Variable::RecordLength => self.input()?.record_length()? as i64,
            Variable::InputOpenFailed => self.open_failed[Input as usize],
            Variable::OutputOpenFailed => self.open_failed[Output as usize],
            Variable::Line => self.current(Output).output.page.line,
            Variable::Page => self.current(Output).output.page.number,
            Variable::PageLength => self.current(Output).output.page.length,
            Variable::PageNumberColumn => self.current(Output).output.page.number_column as i64,
            Variable::Heading => self.current(Output).output.page.heading,
            Variable::BufferLength => self.slots[BUFFER_SLOT].output.record_size.unwrap_or(0) as i64,
            Variable::Mark => u32::from(self.mark).into(),
        })
    }

    pub fn set(&mut self, variable: Variable, value: i64) -> Result<()> {
        use Direction::{Input, Output};
        match variable {
            Variable::InputUnit => self.select(value, Input)?,
            Variable::OutputUnit => self.select(value, Output)?,
            Variable::EndOfFile => self.current(Input).input.end_of_file = value,
            Variable::InputColumn => self.current(Input).input.set_column(extent("`rcolumn.v`", value, 0)?),
            Variable::OutputColumn => self.current(Output).output.column = extent("`wcolumn.v`", value, 0)?,
            Variable::InputOpenFailed => self.open_failed[Input as usize] = value,
            Variable::OutputOpenFailed => self.open_failed[Output as usize] = value,
            Variable::Line => self.current(Output).output.page.line = value,
            Variable::Page => self.current(Output).output.page.number = value,
            Variable::PageLength => self.current(Output).output.page.length = value,
            Variable::PageNumberColumn => {
                self.current(Output).output.page.number_column = extent("`pagecol.v`", value, 0)?;
            }
            Variable::Heading => self.current(Output).output.page.heading = value,
            Variable::BufferLength => {
                self.slots[BUFFER_SLOT].output.record_size = Some(extent("`buffer.v`", value, 1)?)
            }
            Variable::Mark => {
                let mark = u32::try_from(value).ok().and_then(char::from_u32);
                let visible = mark.filter(|mark| !mark.is_whitespace() && !mark.is_control());
                self.mark = visible.ok_or_else(|| Error::new("`mark.v` must be a visible character"))?;
            }
            Variable::RecordsRead | Variable::RecordsWritten | Variable::RecordLength => {
                return Err(Error::new("the counts and length of records cannot be assigned"));
            }
        }
        Ok(())
    }

    /// `record.v(number)`: the records read from that unit or written to it.
    pub fn records_of(&self, number: i64) -> Result<i64> {
        Ok(self.find(number)?.map_or(0, |slot| self.slots[slot].input.records.max(self.slots[slot].output.records)))
    }
}
