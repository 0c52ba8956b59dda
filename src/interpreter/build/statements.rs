//! The nodes of statements that hold no others.

use super::operands::{Operand, Value, with_operand};
use super::operations::Exponential;
use super::places::{AnyPlace, Place, Variable, with_place};
use super::{Builder, Into, Step, Usage, step};
use crate::interpreter::processes::Delay;
use crate::interpreter::{Exit, Machine, Outcome, traversal};
use crate::program::{Arithmetic, Distribution, Expr, Halt, Op, Statement, Word};
use crate::runtime::notice_layout::Status;
use crate::source::Span;

/// The operation's value is the routine's result.
struct Returned;

impl Usage for Returned {
    type Built = Box<dyn Step>;

    fn after(self, effect: Box<dyn Step>) -> Box<dyn Step> {
        step(move |machine| effect.run(machine).and(Err(Exit::RETURN)))
    }

    fn build(self, operation: impl Fn(&mut Machine) -> Outcome<Word> + Send + Sync + 'static) -> Box<dyn Step> {
        step(move |machine| {
            machine.returned = operation(machine)?;
            Err(Exit::RETURN)
        })
    }
}

impl Builder<'_> {
    /// `None` if there is nothing to run.
    pub(super) fn statement(&mut self, statement: Statement) -> Option<Box<dyn Step>> {
        let exit = |exit: Exit| step(move |_| Err(exit));
        Some(match statement {
            Statement::Line(span) if self.is_session => step(move |machine| {
                machine.tell_observer(span, |observer, machine| observer.before_statement(machine, span))
            }),
            Statement::Line(checkpoint) => step(move |machine| machine.pass_checkpoint(checkpoint)),
            Statement::Assign { place, value } => self.assignment(place, value),
            Statement::Update { place, operator, value, span } => self.update(place, operator, value, span),
            Statement::Do(value) => self.assignment_to(Variable::NOWHERE, value),
            Statement::If { branches, otherwise } => self.branches(branches, otherwise),
            Statement::Loop { id, test, body, step, span } => self.repetition(id, test, [body, step], span),
            Statement::Leave(id) => exit(Exit::leave(id)),
            Statement::Cycle(id) => exit(Exit::cycle(id)),
            Statement::Label(label) => {
                let point = self.entrance(Span::NOWHERE);
                self.labels.insert(label, point);
                step(|_| Ok(()))
            }
            Statement::GoTo(label, span) => {
                let jump = Exit::go_to(label);
                step(move |machine| machine.poll(|| span).and(Err(jump)))
            }
            Statement::Return(None) => exit(Exit::RETURN),
            Statement::Return(Some(Expr::Arithmetic { operator, left, right, span })) => {
                self.arithmetic(operator, [*left, *right], span, Returned)
            }
            Statement::Return(Some(value)) => {
                with_operand!(self.operand(value), |value| Returned.build(move |machine| value.get(machine)))
            }
            Statement::Halt { kind, arguments, span } => self.halt(kind, arguments, span),
        })
    }

    fn assignment_to(&mut self, variable: Variable, value: Expr) -> Box<dyn Step> {
        match (self.halting.is_halting_call(&value), value) {
            (true, Expr::Call(call)) => self.halting_call(*call, variable),
            (_, value) => self.value(value, Into(variable)),
        }
    }

    fn assignment(&mut self, place: Expr, value: Expr) -> Box<dyn Step> {
        if let Some(variable) = Variable::of(&place) {
            return self.assignment_to(variable, value);
        }
        let value = self.operand(value);
        // The value may be a text, which must not be collected while the subscripts make others.
        if traversal::calls_or_operates(&place) {
            let address = self.operand(Expr::address(place));
            return step(move |machine| {
                let value = value.get(machine)?;
                machine.world.operands.push(value);
                let address = address.get(machine);
                machine.world.operands.pop();
                machine.world.memory[address? as usize] = value;
                Ok(())
            });
        }
        with_place!(self, place, |place| with_operand!(value, |value| step(move |machine| {
            let (value, address) = (value.get(machine)?, place.address(machine)?);
            machine.world.memory[address] = value;
            Ok(())
        })))
    }

    fn update(&mut self, place: Expr, operator: Arithmetic, value: Expr, span: Span) -> Box<dyn Step> {
        macro_rules! build {
            ($place:ident, $value:ident, $operator:expr) => {
                step(move |machine| {
                    let (value, address) = ($value.get(machine)?, $place.address(machine)?);
                    machine.update(address, $operator, value, &span)
                })
            };
        }
        let value = self.operand(value);
        with_place!(self, place, |place| match (operator, value) {
            (Arithmetic::AddIntegers, Operand::Constant(value)) => build!(place, value, Arithmetic::AddIntegers),
            (Arithmetic::AddIntegers, value) => build!(place, value, Arithmetic::AddIntegers),
            (Arithmetic::AddReals, value) => build!(place, value, Arithmetic::AddReals),
            (_, value) => build!(place, value, operator),
        })
    }

    fn halt(&mut self, kind: Halt, arguments: Vec<Expr>, span: Span) -> Box<dyn Step> {
        match kind {
            Halt::Wait | Halt::Work => self.delay(Status::of_delay(kind == Halt::Work), arguments, span),
            Halt::Suspend => {
                let point = self.resumption(span);
                step(move |machine| machine.suspend(point, span))
            }
            Halt::Request(resource) => {
                let ([quantity, pool, priority], point) = (self.fixed(arguments), self.resumption(span));
                step(move |machine| {
                    let (quantity, pool, priority) =
                        (quantity.get(machine)?, pool.get(machine)?, priority.get(machine)?);
                    let granted = machine.request(resource, pool, quantity as i64, priority, span);
                    if machine.placed(granted, span)? { Ok(()) } else { Err(machine.halt(point)) }
                })
            }
        }
    }

    fn delay(&mut self, status: Status, mut arguments: Vec<Expr>, span: Span) -> Box<dyn Step> {
        match arguments.pop().unwrap_or(Expr::Constant(0)) {
            // This is the commonest delay, so its node makes the draw itself.
            Expr::Operation { op: Op::Draw(Distribution::Exponential), arguments, span: call } => {
                let [mean, stream] = self.fixed(arguments);
                self.delay_by(Exponential { mean, stream, span: call }, status, span)
            }
            delay => with_operand!(self.operand(delay), |delay| self.delay_by(delay, status, span)),
        }
    }

    fn delay_by(&mut self, delay: impl Value, status: Status, span: Span) -> Box<dyn Step> {
        let statement = Delay { status, point: self.resumption(span), span };
        step(move |machine| {
            let delay = f64::from_bits(delay.get(machine)?);
            machine.delay(delay, &statement)
        })
    }
}
