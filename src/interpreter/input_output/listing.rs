//! Runs `list`, which shows values with no format.

use super::value_of;
use crate::interpreter::Machine;
use crate::program::{Elements, Mode, Type, Word};
use crate::runtime::io::{Value, listed_real};
use crate::runtime::memory::{Referent, address_of};
use crate::runtime::{Fallible, fail};

impl Machine<'_> {
    pub(super) fn list(&mut self, label: &str, word: Word, holds: Type) -> Fallible<()> {
        if holds.dimensions == 0 {
            return self.write_lines(&[format!("{label} = {}", self.listed(word, holds.mode)?)]);
        }
        // The indices take the place of the asterisks in `G(I,*)`.
        let opening = match label.strip_suffix(')').map(str::trim_end).filter(|open| open.ends_with('*')) {
            Some(open) => open.trim_end_matches(['*', ',', ' ']),
            None => &format!("{label}("),
        };
        let comma = if opening.ends_with('(') { "" } else { "," };
        self.list_row(&format!("{opening}{comma}"), word, holds)
    }

    /// `opening` is the label up to the row's own subscript.
    fn list_row(&mut self, opening: &str, handle: Word, holds: Type) -> Fallible<()> {
        let Some(row) = self.world.row_or_unreserved(handle)? else {
            let stars = vec!["*"; holds.dimensions as usize].join(",");
            return self.write_lines(&[format!("{opening}{stars}) = ***unreserved***")]);
        };
        let elements = match holds.mode {
            Mode::Real if holds.dimensions == 1 => Elements::Reals,
            Mode::Text if holds.dimensions == 1 => Elements::Texts,
            _ => Elements::Integers,
        };
        let inner = Type { dimensions: holds.dimensions - 1, ..holds };
        for index in row.low..=row.high() {
            // A heading may run between two lines, so each element is looked up afresh.
            let name = opening.split('(').next().unwrap_or_default().trim();
            let element = self.world.element_or_fault(handle, elements, index as Word, name)?;
            match inner.dimensions {
                0 => self.list(&format!("{opening}{index})"), self.world.memory[element], inner)?,
                _ => self.list_row(&format!("{opening}{index},"), self.world.memory[element], inner)?,
            }
        }
        Ok(())
    }

    pub(super) fn list_attributes(&mut self, handle: Word) -> Fallible<()> {
        let Referent::Record(class) = self.world.memory.referent(handle) else {
            fail!("cannot list the attributes of {}", self.world.describe(handle));
        };
        let class = self.world.class(class);
        self.write_lines(&[format!("attributes of {}", class.name)])?;
        for attribute in &class.attributes {
            if self.world.memory.class_of(handle).is_none() {
                fail!("a heading has destroyed the `{}` that is being listed", class.name);
            }
            let address = address_of(handle) + attribute.place as usize;
            match attribute.holds {
                Type { mode: Mode::Set(_), dimensions: 0 } => {
                    self.write_lines(&[format!("  n.{} = {}", attribute.name, self.world.count(address))])?;
                }
                Type { mode: Mode::Set(_), .. } => {}
                holds => self.list(&format!("  {}", attribute.name), self.world.memory[address], holds)?,
            }
        }
        Ok(())
    }

    fn listed(&self, word: Word, mode: Mode) -> Fallible<String> {
        match (mode, self.world.memory.referent(word)) {
            (Mode::Pointer, Referent::Record(_) | Referent::Array | Referent::Gone) => Ok(self.world.describe(word)),
            (Mode::Subprogram, _) if word != 0 => {
                Ok(format!("'{}'", self.code.program.routines[self.subprogram(word)?.index()].name))
            }
            _ => Ok(match value_of(&self.world.texts, word, mode)? {
                Value::Integer(value) => value.to_string(),
                Value::Real(value) => listed_real(value),
                Value::Alpha(character) => character.to_string(),
                Value::Text(text) => text.to_owned(),
            }),
        }
    }
}
