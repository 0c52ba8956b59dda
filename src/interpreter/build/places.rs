//! Variables, attributes and elements: the nodes that have an address.

use super::Builder;
use super::expressions::constant;
use super::operands::{Leaf, Operand, Value};
use crate::interpreter::{Machine, Outcome};
use crate::program::{Arithmetic, ClassId, Expr, FieldId, GlobalId, Slot, Word, predefined};
use crate::runtime::memory::{Address, ClassTag, FRAME_WORDS, RowTag, address_of};
use crate::source::Span;

pub(super) trait Place: Send + Sync + 'static {
    fn address(&self, machine: &mut Machine) -> Outcome<Address>;
}

/// A place whose address, in the usual case, takes no call to find.
pub(super) trait Peek {
    fn peek(&self, machine: &Machine) -> Option<Address>;
}

impl Peek for Variable {
    #[inline(always)]
    fn peek(&self, machine: &Machine) -> Option<Address> {
        Some(self.at(machine))
    }
}

impl Peek for Field<Variable> {
    #[inline(always)]
    fn peek(&self, machine: &Machine) -> Option<Address> {
        self.likely.find(machine, self.record.read(machine))
    }
}

impl Peek for Element<Variable> {
    #[inline(always)]
    fn peek(&self, machine: &Machine) -> Option<Address> {
        machine.world.memory.word_element(self.array.read(machine), self.tag, self.index.read(machine))
    }
}

/// Where the object of a method's call mostly is.
pub(super) enum ObjectSource {
    Variable(Variable),
    Field(Field<Variable>),
    /// The subscript is a variable plus this constant, as for the next station of a line.
    Element(Element<Variable>, i64),
}

impl Peek for ObjectSource {
    #[inline(always)]
    fn peek(&self, machine: &Machine) -> Option<Address> {
        match self {
            ObjectSource::Variable(variable) => variable.peek(machine),
            ObjectSource::Field(field) => field.peek(machine),
            ObjectSource::Element(Element { array, index, tag, .. }, distance) => {
                let index = (index.read(machine) as i64).checked_add(*distance)?;
                machine.world.memory.word_element(array.read(machine), *tag, index as Word)
            }
        }
    }
}

/// A subscript as a variable and the constant that is added to it.
fn offset_variable(index: &Expr) -> Option<(Variable, i64)> {
    let Expr::Arithmetic { operator, left, right, .. } = index else { return Some((Variable::of(index)?, 0)) };
    let distance = match (operator, constant(right)? as i64) {
        (Arithmetic::AddIntegers, distance) => distance,
        (Arithmetic::SubtractIntegers, distance) => distance.checked_neg()?,
        _ => return None,
    };
    Some((Variable::of(left)?, distance))
}

/// Builds a node for whichever kind of place an expression is.
macro_rules! with_place {
    ($builder:expr, $expr:expr, |$place:ident| $build:expr) => {
        match $builder.place($expr) {
            AnyPlace::Variable($place) => $build,
            AnyPlace::FieldOfVariable($place) => $build,
            AnyPlace::Field($place) => $build,
            AnyPlace::ElementOfVariables($place) => $build,
            AnyPlace::Element($place) => $build,
        }
    };
}
pub(super) use with_place;

pub(super) enum AnyPlace {
    Variable(Variable),
    FieldOfVariable(Field<Variable>),
    Field(Field<Operand>),
    ElementOfVariables(Element<Variable>),
    Element(Element<Operand>),
}

/// A local or a global. The mask keeps or drops the frame, so that reading either takes no branch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Variable {
    mask: u32,
    offset: u32,
}

impl Variable {
    /// A word that is written and never read.
    pub const NOWHERE: Variable = Variable::global(predefined::DISCARDED);

    pub fn local(slot: Slot) -> Variable {
        Variable { mask: u32::MAX, offset: FRAME_WORDS as u32 + slot.0 }
    }

    const fn global(global: GlobalId) -> Variable {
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
    tag: ClassTag,
    offset: u32,
}

impl Likely {
    #[inline(always)]
    pub fn find(self, machine: &Machine, record: Word) -> Option<Address> {
        machine.world.memory.has_tag(record, self.tag).then(|| address_of(record) + self.offset as usize)
    }
}

pub(super) struct Field<V> {
    record: V,
    likely: Likely,
    field: FieldId,
    span: Span,
}

impl<V> Field<V> {
    /// Where it is in this record, of whichever class, if that has it.
    #[inline(always)]
    pub fn in_record(&self, machine: &Machine, record: Word) -> Option<Address> {
        self.likely.find(machine, record).or_else(|| machine.world.find_field(record, self.field))
    }
}

impl<V: Value> Place for Field<V> {
    #[inline(always)]
    fn address(&self, machine: &mut Machine) -> Outcome<Address> {
        let record = self.record.get(machine)?;
        Ok(match self.likely.find(machine, record) {
            Some(address) => address,
            None => machine.field_of_any_class(record, self.field, &self.span)?,
        })
    }
}

pub(super) struct Element<V> {
    array: V,
    index: V,
    tag: RowTag,
    span: Span,
}

impl<V: Value> Place for Element<V> {
    #[inline(always)]
    fn address(&self, machine: &mut Machine) -> Outcome<Address> {
        let (array, index) = (self.array.get(machine)?, self.index.get(machine)?);
        Ok(match machine.world.memory.word_element(array, self.tag, index) {
            Some(address) => address,
            None => machine.missing_element(array, self.tag, index, &self.span)?,
        })
    }
}

impl Machine<'_> {
    #[inline(never)]
    fn field_of_any_class(&mut self, record: Word, field: FieldId, span: &Span) -> Outcome<Address> {
        let address = self.world.field(record, field);
        self.placed(address, *span)
    }

    #[cold]
    fn missing_element(&mut self, array: Word, tag: RowTag, index: Word, span: &Span) -> Outcome<Address> {
        let address = self.world.element_or_fault(array, tag.elements(), index, self.code.name_at(*span));
        self.placed(address, *span)
    }
}

impl Builder<'_> {
    pub(super) fn place(&mut self, expr: Expr) -> AnyPlace {
        match expr {
            Expr::Field { record, field, span } => match (self.operand(*record), self.likely(field)) {
                (Operand::Variable(record), likely) => AnyPlace::FieldOfVariable(Field { record, likely, field, span }),
                (record, likely) => AnyPlace::Field(Field { record, likely, field, span }),
            },
            Expr::Element { array, index, elements, span } => {
                match (self.operand(*array), self.operand(*index), RowTag::of(elements)) {
                    (Operand::Variable(array), Operand::Variable(index), tag) => {
                        AnyPlace::ElementOfVariables(Element { array, index, tag, span })
                    }
                    (array, index, tag) => AnyPlace::Element(Element { array, index, tag, span }),
                }
            }
            other => AnyPlace::Variable(Variable::of(&other).expect("the checker assigns only to places")),
        }
    }

    pub(super) fn object_source(&self, expr: &Expr) -> Option<ObjectSource> {
        Some(match *expr {
            Expr::Field { ref record, field, span } => {
                ObjectSource::Field(Field { record: Variable::of(record)?, likely: self.likely(field), field, span })
            }
            Expr::Element { ref array, ref index, elements, span } => {
                let (array, (index, distance)) = (Variable::of(array)?, offset_variable(index)?);
                ObjectSource::Element(Element { array, index, tag: RowTag::of(elements), span }, distance)
            }
            _ => ObjectSource::Variable(Variable::of(expr)?),
        })
    }

    pub(super) fn likely(&self, field: FieldId) -> Likely {
        let first = self.program.fields[field.index()].offsets.iter().next();
        first.map_or(Likely::NEVER, |(class, offset)| Likely { tag: ClassTag::of(class), offset })
    }
}

impl Likely {
    pub const NEVER: Likely = Likely { tag: ClassTag::of(ClassId(1 << 29)), offset: 0 };
}
