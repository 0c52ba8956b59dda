//! Runs `list`, which shows values with no format.

use super::value_of;
use crate::interpreter::Machine;
use crate::program::{Elements, Mode, Type, Word};
use crate::runtime::io::{Value, listed_real};
use crate::runtime::memory::{Referent, address_of};
use crate::runtime::{Fallible, fail};

impl Machine<'_> {
    /// Lists a scalar or an array. `subscripts` are those that follow `name` already.
    pub(super) fn list(&mut self, name: &str, subscripts: &[i64], word: Word, holds: Type) -> Fallible<()> {
        let label = || {
            let stars = (0..holds.dimensions).map(|_| "*".to_owned());
            let parts: Vec<_> = subscripts.iter().map(i64::to_string).chain(stars).collect();
            if parts.is_empty() { name.to_owned() } else { format!("{name}({})", parts.join(",")) }
        };
        if holds.dimensions == 0 {
            return self.write_lines(&[format!("{} = {}", label(), self.listed(word, holds.mode)?)]);
        }
        let Some(row) = self.world.row_or_unreserved(word)? else {
            return self.write_lines(&[format!("{} = ***unreserved***", label())]);
        };
        let elements = match holds.mode {
            Mode::Real if holds.dimensions == 1 => Elements::Reals,
            Mode::Text if holds.dimensions == 1 => Elements::Texts,
            _ => Elements::Integers,
        };
        let inner = Type { dimensions: holds.dimensions - 1, ..holds };
        for index in row.low..=row.high() {
            // A heading may run between two lines, so each element is looked up afresh.
            let element = self.world.element_or_fault(word, elements, index as Word, name)?;
            self.list(name, &[subscripts, &[index]].concat(), self.world.memory[element], inner)?;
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
                holds => self.list(&format!("  {}", attribute.name), &[], self.world.memory[address], holds)?,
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
