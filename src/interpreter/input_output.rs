//! Runs the operations of input and output.

use super::Machine;
use crate::program::{Io, TableKind, Word};
use crate::runtime::memory::Address;
use crate::runtime::{Fallible, fail};
use crate::source::Span;

impl Machine<'_> {
    pub(super) fn input_output(&mut self, op: &Io, _words: &[Word], _span: Span) -> Fallible<Word> {
        fail!("{op:?} is not written yet")
    }

    pub(super) fn read_table(&mut self, kind: TableKind, variable: Address) -> Fallible<()> {
        let (mark, is_integer) = (self.world.units.mark(), kind == TableKind::IntegerStep);
        let pairs = self.world.units.input()?.read_table(mark, is_integer)?;
        let word = |value: f64| if is_integer { value as i64 as Word } else { value.to_bits() };
        let pairs: Vec<_> = pairs.into_iter().map(|(probability, value)| (probability, word(value))).collect();
        self.world.store_table(kind, variable, &pairs)
    }

    pub(super) fn write_lines(&mut self, lines: &[String]) -> Fallible<()> {
        let output = self.world.units.output()?;
        output.end_partial_line()?;
        Ok(lines.iter().try_for_each(|line| output.write_whole(line).and_then(|()| output.end_line()))?)
    }
}
