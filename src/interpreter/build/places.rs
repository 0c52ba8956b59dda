//! Variables, attributes and elements: the nodes that have an address.

use super::{Builder, Operand};
use crate::interpreter::{Machine, Outcome};
use crate::program::{ClassId, Elements, Expr, FieldId, GlobalId, Slot, Word};
use crate::runtime::memory::{Address, FRAME_WORDS, address_of};
use crate::source::Span;

pub(super) trait Place: Send + Sync + 'static {
    fn address(&self, machine: &mut Machine) -> Outcome<Address>;
}

/// Builds a node for whichever kind of place an expression is.
macro_rules! with_place {
    ($builder:expr, $expr:expr, |$place:ident| $build:expr) => {
        match $builder.place($expr) {
            $crate::interpreter::build::places::AnyPlace::Variable($place) => $build,
            $crate::interpreter::build::places::AnyPlace::Field($place) => $build,
            $crate::interpreter::build::places::AnyPlace::Element($place) => $build,
        }
    };
}
pub(super) use with_place;

pub(super) enum AnyPlace {
    Variable(Variable),
    Field(Field),
    Element(Element),
}

/// A local or a global. The mask keeps or drops the frame, so that reading either takes no branch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Variable {
    mask: u32,
    offset: u32,
}

impl Variable {
    /// A word that is written and never read.
    pub const NOWHERE: Variable = Variable { mask: 0, offset: 0 };

    pub fn local(slot: Slot) -> Variable {
        Variable { mask: u32::MAX, offset: FRAME_WORDS as u32 + slot.0 }
    }

    fn global(global: GlobalId) -> Variable {
        Variable { mask: 0, offset: global.0 }
    }

    pub fn of(expr: &Expr) -> Option<Variable> {
        match *expr {
            Expr::Local(slot) => Some(Variable::local(slot)),
            Expr::Global(global) => Some(Variable::global(global)),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn at(self, machine: &Machine) -> Address {
        (machine.frame as u32 & self.mask).wrapping_add(self.offset) as Address
    }

    #[inline(always)]
    pub fn get(self, machine: &Machine) -> Word {
        machine.world.memory[self.at(machine)]
    }

    #[inline(always)]
    pub fn set(self, machine: &mut Machine, value: Word) {
        let address = self.at(machine);
        machine.world.memory[address] = value;
    }
}

impl Place for Variable {
    #[inline(always)]
    fn address(&self, machine: &mut Machine) -> Outcome<Address> {
        Ok(self.at(machine))
    }
}

/// Where a field is in the first class that has it, which is mostly the only one.
#[derive(Clone, Copy)]
pub(super) struct Likely {
    class: ClassId,
    offset: u32,
}

impl Likely {
    #[inline(always)]
    pub fn find(self, machine: &Machine, record: Word) -> Option<Address> {
        machine.world.memory.is_of(record, self.class).then(|| address_of(record) + self.offset as usize)
    }
}

pub(super) struct Field {
    record: Operand,
    likely: Likely,
    field: FieldId,
    span: Span,
}

impl Place for Field {
    #[inline(always)]
    fn address(&self, machine: &mut Machine) -> Outcome<Address> {
        let record = self.record.get(machine)?;
        match self.likely.find(machine, record) {
            Some(address) => Ok(address),
            None => self.in_any_class(machine, record),
        }
    }
}

impl Field {
    #[inline(never)]
    fn in_any_class(&self, machine: &mut Machine, record: Word) -> Outcome<Address> {
        let address = machine.world.field(record, self.field);
        machine.placed(address, self.span)
    }
}

pub(super) struct Element {
    array: Operand,
    index: Operand,
    elements: Elements,
    span: Span,
}

impl Place for Element {
    #[inline(always)]
    fn address(&self, machine: &mut Machine) -> Outcome<Address> {
        let (array, index) = (self.array.get(machine)?, self.index.get(machine)?);
        match machine.world.memory.word_element(array, self.elements, index) {
            Some(address) => Ok(address),
            None => self.missing(machine, array, index),
        }
    }
}

impl Element {
    #[cold]
    fn missing(&self, machine: &mut Machine, array: Word, index: Word) -> Outcome<Address> {
        let name = machine.code.name_at(self.span);
        let address = machine.world.element_or_fault(array, self.elements, index, name);
        machine.placed(address, self.span)
    }
}

impl Builder<'_> {
    pub(super) fn place(&mut self, expr: Expr) -> AnyPlace {
        match expr {
            Expr::Field { record, field, span } => {
                AnyPlace::Field(Field { record: self.operand(*record), likely: self.likely(field), field, span })
            }
            Expr::Element { array, index, elements, span } => {
                AnyPlace::Element(Element { array: self.operand(*array), index: self.operand(*index), elements, span })
            }
            other => AnyPlace::Variable(Variable::of(&other).expect("the checker assigns only to places")),
        }
    }

    pub(super) fn likely(&self, field: FieldId) -> Likely {
        let first = self.program.fields[field.index()].offsets.iter().next();
        first.map_or(Likely::NEVER, |(class, offset)| Likely { class, offset })
    }
}

impl Likely {
    pub const NEVER: Likely = Likely { class: ClassId(1 << 29), offset: 0 };
}
