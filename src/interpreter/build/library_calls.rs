//! One node for what most of the library's methods do: find the object, call a primitive, and wait if that says so.
//!
//! As separate statements these would cost as much as the primitive.

mod pattern;

use self::pattern::{Pattern, Primitive};
use super::operands::{AnyLeaf, Leaf};
use super::places::{AnyPlace, Field, ObjectSource, Peek, Place, Variable};
use super::{Builder, Point, Step};
use crate::interpreter::{Machine, Outcome};
use crate::program::{Statement, WaitOp, Word};
use crate::runtime::Fallible;
use crate::runtime::memory::Address;
use crate::source::Span;

struct LibraryCall<const N: usize, F> {
    /// It takes the object's serial number, and the first `N` of the operands.
    primitive: F,
    parts: Parts,
}

struct Parts {
    receiver: Receiver,
    operands: [AnyLeaf; 3],
    result: Variable,
    sleep: Option<Sleep>,
    /// The caller's variable, which takes the result when the call is over.
    yielded: Variable,
    span: Span,
}

struct Receiver {
    source: ObjectSource,
    object: Variable,
    /// Takes the object from its source in any case, unless it is in its variable already.
    take: Option<Box<dyn Step>>,
    serial: Field<Variable>,
}

/// What follows a result of 0, if the limit is positive.
struct Sleep {
    limit: AnyLeaf,
    point: Point,
    span: Span,
    outcome: Variable,
    outcome_span: Span,
}

impl Receiver {
    #[inline(always)]
    fn serial_plainly(&self, machine: &mut Machine) -> Option<Address> {
        let object = machine.world.memory[self.source.peek(machine)?];
        self.serial.in_record(machine, object).inspect(|_| self.object.set(machine, object))
    }

    #[inline(never)]
    fn serial_in_full(&self, machine: &mut Machine) -> Outcome<Address> {
        self.take.iter().try_for_each(|take| take.run(machine))?;
        self.serial.address(machine)
    }
}

impl<const N: usize, F> Step for LibraryCall<N, F>
where
    F: Fn(&mut Machine, Word, [Word; N], Span) -> Fallible<Word> + Send + Sync,
{
    fn run(&self, machine: &mut Machine) -> Outcome<()> {
        let Parts { receiver, operands, result, sleep, yielded, span } = &self.parts;
        let serial = match receiver.serial_plainly(machine) {
            Some(serial) => serial,
            None => receiver.serial_in_full(machine)?,
        };
        let mut words = [0; N];
        words.iter_mut().zip(operands).for_each(|(word, operand)| *word = operand.read(machine));
        let value = (self.primitive)(machine, machine.world.memory[serial], words, *span);
        let value = machine.placed(value, *span)?;
        if *result != Variable::NOWHERE {
            result.set(machine, value);
        }
        if value == 0
            && let Some(sleep) = sleep
            && f64::from_bits(sleep.limit.read(machine)) > 0.0
        {
            return machine.suspend(sleep.point, sleep.span);
        } else if *yielded != Variable::NOWHERE {
            yielded.set(machine, value);
        }
        Ok(())
    }

    fn enter(&self, machine: &mut Machine, _: Point) -> Outcome<()> {
        let Some(sleep) = &self.parts.sleep else { return Ok(()) };
        let outcome = machine.outcome_node(sleep.outcome_span);
        let outcome = machine.placed(outcome, sleep.outcome_span)?;
        sleep.outcome.set(machine, outcome);
        self.parts.yielded.set(machine, outcome);
        Ok(())
    }
}

impl Builder<'_> {
    /// The node for the call that `statements` start with, and how many of them it takes in.
    pub(super) fn library_call(&mut self, statements: &[Statement]) -> Option<(Box<dyn Step>, usize)> {
        let pattern = Pattern::of(statements)?;
        let receiver = self.receiver_in(&pattern)?;
        let Pattern { primitive: Primitive { op, operands, span, .. }, result, yielded, .. } = pattern;
        let sleep = pattern.sleep.map(|sleep| Sleep {
            limit: sleep.limit.unwrap_or(AnyLeaf::Constant(f64::MAX.to_bits())),
            point: self.resumption(sleep.span),
            span: sleep.span,
            outcome: sleep.outcome,
            outcome_span: sleep.outcome_span,
        });
        let parts = Parts { receiver, operands, result, sleep, yielded, span };
        // Those that a model calls for each of its customers are written into nodes of their own.
        let node = match op {
            WaitOp::Acquire => node(parts, |machine, pool, rest, span| machine.acquire_node(pool, rest, span)),
            WaitOp::Release => node(parts, |machine, pool, rest, span| machine.release_node(pool, rest, span)),
            WaitOp::Put => node(parts, |machine, store, rest, span| machine.put_node(store, rest, span)),
            WaitOp::Get => node(parts, |machine, store, rest, span| machine.get_node(store, rest, span)),
            _ => node(parts, move |machine, serial, [a, b, c], span| {
                machine.wait_operation(op, &[serial, a, b, c], span)
            }),
        };
        Some((node, pattern.length))
    }

    fn receiver_in(&mut self, pattern: &Pattern) -> Option<Receiver> {
        let Primitive { object, serial: (serial, field), .. } = pattern.primitive;
        let AnyPlace::FieldOfVariable(serial) = self.place(serial.clone()) else { return None };
        let (source, take) = match &pattern.receipt {
            None => (ObjectSource::Variable(object), None),
            Some(receipt) => {
                // The node tests only for the field, so every class with the field must have the method.
                let (offsets, bodies) =
                    (&self.program.fields[field.index()].offsets, &self.program.methods[receipt.method.index()].bodies);
                offsets.iter().all(|(class, _)| bodies.get(class).is_some()).then_some(())?;
                (self.object_source(receipt.source)?, self.statement(receipt.statement.clone()))
            }
        };
        Some(Receiver { source, object, take, serial })
    }
}

fn node<const N: usize>(
    parts: Parts,
    primitive: impl Fn(&mut Machine, Word, [Word; N], Span) -> Fallible<Word> + Send + Sync + 'static,
) -> Box<dyn Step> {
    Box::new(LibraryCall { primitive, parts })
}
