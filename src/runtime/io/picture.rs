//! The format lines of `print`: where their fields are, and how a value fills one.

use std::ops::Range;

use super::output::{align_left, align_right};
use super::rounding::Digits;
use super::{Output, Result, Value};

/// The shortest run of periods that is a field: `d.ddE+xx`.
const SCIENTIFIC_WIDTH: usize = 8;

#[derive(Clone, Debug, PartialEq)]
pub struct PictureLine {
    /// The line as written, with blanks for the marks of its fields.
    text: Vec<char>,
    fields: Vec<Field>,
}

#[derive(Clone, Debug, PartialEq)]
struct Field {
    /// The columns that a number may take: the field's own and the blanks before it.
    room: Range<usize>,
    /// The columns that a text takes. A point at either end is punctuation to it.
    marks: Range<usize>,
    shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    /// With the number of places after its point, if it has one.
    Fixed(Option<usize>),
    Scientific,
}

/// What a long row of periods is taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Periods {
    Field,
    Text,
}

impl PictureLine {
    pub fn parse(line: &str, periods: Periods) -> PictureLine {
        let mut text: Vec<char> = line.chars().collect();
        let mut fields = Vec::new();
        let (mut at, mut free_from) = (0, 0);
        while at < text.len() {
            match field_at(&text, at, periods) {
                Some(field) => {
                    at = field.room.end;
                    fields.push(Field { room: free_from..at, ..field });
                    free_from = at;
                }
                None => {
                    at += 1;
                    if text[at - 1] != ' ' {
                        free_from = at;
                    }
                }
            }
        }
        for field in &fields {
            text[field.marks.clone()].fill(' ');
        }
        PictureLine { text, fields }
    }

    pub fn field_count(&self) -> usize {
        self.fields.len()
    }

    /// Prints the line and ends it, taking a value for each field. A field with no value stays blank, and so does
    /// everything past the first `columns`.
    pub fn print<'v>(
        &self,
        output: &mut Output<'_>,
        mut values: impl Iterator<Item = Option<Value<'v>>>,
        columns: usize,
    ) -> Result<()> {
        let (line, digits) = output.claim_rest(self.text.len())?;
        line.copy_from_slice(&self.text);
        for field in &self.fields {
            match values.next().flatten() {
                Some(value) => field.fill(line, value, digits),
                None => line[field.room.clone()].fill(' '),
            }
        }
        line.iter_mut().skip(columns).for_each(|character| *character = ' ');
        output.end_line()
    }
}

impl Field {
    fn fill(&self, line: &mut [char], value: Value<'_>, digits: &mut Digits) {
        match value {
            Value::Integer(value) => digits.load_integer(value),
            Value::Real(value) => digits.load_real(value),
            Value::Alpha(character) => return line[self.marks.start] = character,
            Value::Text(text) => return align_left(&mut line[self.marks.clone()], text.chars()),
        }
        let room = &mut line[self.room.clone()];
        let spelled = match self.shape {
            Shape::Fixed(places) => digits.fixed(places, room.len()),
            Shape::Scientific => digits.scientific(self.marks.len() - "d.E+xx".len(), room.len()),
        };
        align_right(room, spelled);
    }
}

/// The field that starts at `start`, with no more room than its own columns.
fn field_at(text: &[char], start: usize, periods: Periods) -> Option<Field> {
    let run = |mark: char, from: usize| from + text[from..].iter().take_while(|&&next| next == mark).count();
    let field = |marks: Range<usize>, end, shape| Some(Field { room: start..end, marks, shape });
    match text[start] {
        '*' | '|' => {
            let point = run('*', start + 1);
            if run('.', point) != point + 1 {
                return field(start..point, point, Shape::Fixed(None));
            }
            let end = run('*', point + 1);
            let places = end - point - 1;
            field(start..if places == 0 { point } else { end }, end, Shape::Fixed(Some(places)))
        }
        '.' if start > 0 && text[start - 1] == '.' => None,
        '.' if periods == Periods::Field && run('.', start) >= start + SCIENTIFIC_WIDTH => {
            let end = run('.', start);
            field(start..end, end, Shape::Scientific)
        }
        // The period of `No.***` ends a word.
        '.' if text.get(start + 1) == Some(&'*') && !(start > 0 && text[start - 1].is_alphabetic()) => {
            let end = run('*', start + 1);
            field(start + 1..end, end, Shape::Fixed(Some(end - start - 1)))
        }
        _ => None,
    }
}
