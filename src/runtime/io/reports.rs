//! The reports in progress: their headings, and the groups of columns that they print.

use std::ops::Range;

use super::{Error, Result, Value};
use crate::limits;

#[derive(Default)]
pub struct Reports {
    /// Innermost last. Those of halted processes stay here.
    pub open: Vec<Report>,
    /// While a heading is being printed, no other is started.
    pub in_heading: bool,
}

pub struct Report {
    /// The frame whose statements belong to the report: that of its routine, or for a while that of its heading.
    pub frame: usize,
    /// The notice of the process that began it, or 0.
    pub process: u64,
    pub unit: i64,
    pub first_page: i64,
    /// The index of the heading's routine, once that has been reached.
    pub heading: Option<u32>,
    pub groups: Groups,
}

/// The indices of a `printing` phrase, and the values of the `print` that is being put together.
#[derive(Default)]
pub struct Groups {
    indices: Vec<u64>,
    current: Range<usize>,
    size: usize,
    pub gathered: Vec<Gathered>,
}

/// A value that outlives the operation that gave it.
pub enum Gathered {
    Blank,
    Text(String),
    Other(Value<'static>),
}

impl Gathered {
    pub fn value(&self) -> Option<Value<'_>> {
        match self {
            Gathered::Blank => None,
            Gathered::Text(text) => Some(Value::Text(text)),
            Gathered::Other(value) => Some(*value),
        }
    }
}

impl Groups {
    pub fn add_index(&mut self, index: u64) -> Result<()> {
        if self.indices.len() == limits::TEXT_LENGTH {
            return Err(Error::new(format!("this report is past the limit of {} columns", limits::TEXT_LENGTH)));
        }
        self.indices.push(index);
        Ok(())
    }

    /// Moves to the next group, if there is one.
    pub fn advance(&mut self, size: i64) -> Result<bool> {
        self.size = super::error::extent("the size of a group", size, 1)?;
        self.current = self.current.end..self.indices.len().min(self.current.end + self.size);
        Ok(!self.current.is_empty())
    }

    pub fn current(&self) -> &[u64] {
        &self.indices[self.current.clone()]
    }

    pub fn is_first(&self) -> bool {
        self.current.start == 0
    }

    pub fn is_last(&self) -> bool {
        self.current.end == self.indices.len()
    }

    pub fn gather(&mut self, value: Value<'_>) {
        self.gathered.push(match value {
            Value::Text(text) => Gathered::Text(text.to_owned()),
            Value::Integer(value) => Gathered::Other(Value::Integer(value)),
            Value::Real(value) => Gathered::Other(Value::Real(value)),
            Value::Alpha(value) => Gathered::Other(Value::Alpha(value)),
        });
    }

    /// Gathers a blank for each index that a short last group lacks.
    pub fn gather_blanks(&mut self) {
        self.gathered.extend((self.current.len()..self.size).map(|_| Gathered::Blank));
    }
}
