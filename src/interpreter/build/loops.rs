//! The nodes of loops.

use super::conditions::{Always, Condition, Shaped, Test, with_test};
use super::operands::{Operand, Value};
use super::places::Variable;
use super::{Block, Builder, Point, Step};
use crate::interpreter::{Exit, Machine, Outcome};
use crate::program::{self, Arithmetic, Expr, LoopId, Statement};
use crate::source::Span;

struct Loop<T, A> {
    test: T,
    advance: A,
    pass: Pass,
}

struct Pass {
    body: Block,
    end_of_body: Point,
    leave: Exit,
    cycle: Exit,
    heading: Span,
}

/// Adds to a loop's variable.
struct Count<V, const REAL: bool> {
    variable: Variable,
    by: V,
    span: Span,
}

impl<V: Value, const REAL: bool> Step for Count<V, REAL> {
    #[inline(always)]
    fn run(&self, machine: &mut Machine) -> Outcome<()> {
        let operator = if REAL { Arithmetic::AddReals } else { Arithmetic::AddIntegers };
        let by = self.by.get(machine)?;
        machine.update(self.variable.at(machine), operator, by, &self.span)
    }
}

/// The advance of a loop that has nothing to do between its passes.
struct Stay;

impl Step for Stay {
    #[inline(always)]
    fn run(&self, _machine: &mut Machine) -> Outcome<()> {
        Ok(())
    }
}

impl<T: Test, A: Step> Loop<T, A> {
    /// Goes on from the end of a pass, which had this outcome, until the test fails or something leaves.
    #[inline(always)]
    fn repeat(&self, machine: &mut Machine, mut outcome: Outcome<()>) -> Outcome<()> {
        loop {
            match outcome {
                Err(exit) if exit == self.pass.leave => return Ok(()),
                Err(exit) if exit != self.pass.cycle => return outcome,
                _ if !self.begin_next_pass(machine)? => return Ok(()),
                _ => outcome = self.pass.body.run(machine),
            }
        }
    }

    #[inline(never)]
    fn repeat_apart(&self, machine: &mut Machine, outcome: Outcome<()>) -> Outcome<()> {
        self.repeat(machine, outcome)
    }

    /// Returns whether there is one.
    #[inline(always)]
    fn begin_next_pass(&self, machine: &mut Machine) -> Outcome<bool> {
        self.advance.run(machine)?;
        machine.poll(|| self.pass.heading)?;
        self.test.holds(machine)
    }
}

impl<T: Test, A: Step> Step for Loop<T, A> {
    fn run(&self, machine: &mut Machine) -> Outcome<()> {
        if !self.test.holds(machine)? {
            return Ok(());
        }
        let outcome = self.pass.body.run(machine);
        self.repeat(machine, outcome)
    }

    fn enter(&self, machine: &mut Machine, point: Point) -> Outcome<()> {
        if point >= self.pass.end_of_body {
            self.advance.enter(machine, point)?;
            return self.run(machine);
        }
        // A process mostly halts again within a pass, so `repeat`'s preparation for many passes would be wasted.
        let mut outcome = self.pass.body.enter(machine, point);
        if outcome.is_ok() {
            if !self.begin_next_pass(machine)? {
                return Ok(());
            }
            outcome = self.pass.body.run(machine);
        }
        if outcome == Err(Exit::HALT) { outcome } else { self.repeat_apart(machine, outcome) }
    }
}

fn assemble(test: Option<Condition>, advance: impl Step + 'static, pass: Pass) -> Box<dyn Step> {
    match test {
        Some(condition) => with_test!(condition, |test| Box::new(Loop { test, advance, pass })),
        None => Box::new(Loop { test: Always, advance, pass }),
    }
}

impl Builder<'_> {
    pub(super) fn repetition(
        &mut self,
        id: LoopId,
        test: Option<Expr>,
        [body, step]: [program::Block; 2],
        heading: Span,
    ) -> Box<dyn Step> {
        let (test, body) = (test.map(|test| self.condition(test)), self.block(body));
        let pass = Pass { end_of_body: body.end(), body, leave: Exit::leave(id), cycle: Exit::cycle(id), heading };
        if let [Statement::Update { place, operator, value, span }] = &step[..]
            && let (Some(variable), span) = (Variable::of(place), *span)
        {
            match (operator, self.operand(value.clone())) {
                (Arithmetic::AddIntegers, Operand::Constant(by)) => {
                    return assemble(test, Count::<_, false> { variable, by, span }, pass);
                }
                (Arithmetic::AddIntegers, Operand::Variable(by)) => {
                    return assemble(test, Count::<_, false> { variable, by, span }, pass);
                }
                (Arithmetic::AddReals, Operand::Constant(by)) => {
                    return assemble(test, Count::<_, true> { variable, by, span }, pass);
                }
                _ => {}
            }
        }
        if step.is_empty() { assemble(test, Stay, pass) } else { assemble(test, self.block(step), pass) }
    }
}
