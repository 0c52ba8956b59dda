//! Blocks, branches and loops: the statements that can be entered in the middle.

use super::conditions::Condition;
use super::places::Variable;
use super::{Builder, Operand, Point, Step};
use crate::interpreter::{Exit, Machine, Outcome};
use crate::program::{self, Arithmetic, Expr, LoopId, Statement};
use crate::source::Span;

pub struct Block {
    steps: Box<[Box<dyn Step>]>,
    /// The steps that hold a point of entry, in order.
    entrances: Box<[Entrance]>,
}

struct Entrance {
    /// The first point after the step.
    end: Point,
    step: u32,
    /// The step is a halt or a label, so nothing of it is left to run.
    is_done: bool,
}

impl Block {
    #[inline(always)]
    pub(in crate::interpreter) fn run(&self, machine: &mut Machine) -> Outcome<()> {
        self.steps.iter().try_for_each(|step| step.run(machine))
    }

    #[inline(always)]
    pub(in crate::interpreter) fn enter(&self, machine: &mut Machine, point: Point) -> Outcome<()> {
        let entrance = match &*self.entrances {
            [first, ..] if point < first.end => first,
            all => &all[all.partition_point(|entrance| entrance.end <= point)],
        };
        if !entrance.is_done {
            self.steps[entrance.step as usize].enter(machine, point)?;
        }
        self.steps[entrance.step as usize + 1..].iter().try_for_each(|step| step.run(machine))
    }

    fn holds(&self, point: Point) -> bool {
        self.entrances.last().is_some_and(|last| point < last.end)
    }
}

struct If {
    condition: Condition,
    then: Block,
    otherwise: Block,
}

impl Step for If {
    fn run(&self, machine: &mut Machine) -> Outcome<()> {
        if self.condition.holds(machine)? { self.then.run(machine) } else { self.otherwise.run(machine) }
    }

    fn enter(&self, machine: &mut Machine, point: Point) -> Outcome<()> {
        if self.then.holds(point) { &self.then } else { &self.otherwise }.enter(machine, point)
    }
}

/// A branch that does nothing but leave.
struct ExitIf(Condition, Exit);

impl Step for ExitIf {
    fn run(&self, machine: &mut Machine) -> Outcome<()> {
        if self.0.holds(machine)? { Err(self.1) } else { Ok(()) }
    }
}

/// The last condition always holds.
struct Select(Box<[(Condition, Block)]>);

impl Step for Select {
    fn run(&self, machine: &mut Machine) -> Outcome<()> {
        for (condition, block) in &self.0 {
            if condition.holds(machine)? {
                return block.run(machine);
            }
        }
        Ok(())
    }

    fn enter(&self, machine: &mut Machine, point: Point) -> Outcome<()> {
        self.0.iter().find(|(_, block)| block.holds(point)).map_or(Ok(()), |(_, block)| block.enter(machine, point))
    }
}

struct Loop<A> {
    test: Option<Condition>,
    body: Block,
    advance: A,
    leave: Exit,
    cycle: Exit,
    span: Span,
}

/// Adds to a loop's variable.
struct Count<const REAL: bool> {
    variable: Variable,
    by: Operand,
    span: Span,
}

impl<const REAL: bool> Step for Count<REAL> {
    #[inline(always)]
    fn run(&self, machine: &mut Machine) -> Outcome<()> {
        let operator = if REAL { Arithmetic::AddReals } else { Arithmetic::AddIntegers };
        let by = self.by.get(machine)?;
        let address = self.variable.at(machine);
        machine.world.memory[address] = machine.calculate(operator, machine.world.memory[address], by, &self.span)?;
        Ok(())
    }
}

impl Step for Block {
    #[inline(always)]
    fn run(&self, machine: &mut Machine) -> Outcome<()> {
        Block::run(self, machine)
    }

    fn enter(&self, machine: &mut Machine, point: Point) -> Outcome<()> {
        Block::enter(self, machine, point)
    }
}

impl<A: Step> Loop<A> {
    /// Goes on from the end of a pass, which had this outcome, to the start of the next.
    #[inline(always)]
    fn finish_pass(&self, machine: &mut Machine, outcome: Outcome<()>) -> Outcome<()> {
        if outcome.is_err_and(|exit| exit != self.cycle) {
            return outcome;
        }
        self.advance.run(machine)?;
        machine.poll(|| self.span)
    }

    #[inline(always)]
    fn repeat(&self, machine: &mut Machine) -> Outcome<()> {
        loop {
            if let Some(test) = &self.test
                && !test.holds(machine)?
            {
                return Ok(());
            }
            let outcome = self.body.run(machine);
            self.finish_pass(machine, outcome)?;
        }
    }

    #[inline(always)]
    fn settle(&self, outcome: Outcome<()>) -> Outcome<()> {
        if outcome == Err(self.leave) { Ok(()) } else { outcome }
    }
}

impl<A: Step> Step for Loop<A> {
    fn run(&self, machine: &mut Machine) -> Outcome<()> {
        self.settle(self.repeat(machine))
    }

    fn enter(&self, machine: &mut Machine, point: Point) -> Outcome<()> {
        let rest_of_pass = if self.body.holds(point) {
            let outcome = self.body.enter(machine, point);
            self.finish_pass(machine, outcome)
        } else {
            self.advance.enter(machine, point)
        };
        self.settle(rest_of_pass.and_then(|()| self.repeat(machine)))
    }
}

impl Builder<'_> {
    pub fn block(&mut self, block: program::Block) -> Block {
        let (mut steps, mut entrances) = (Vec::with_capacity(block.len()), Vec::new());
        for statement in block {
            let (before, is_done) = (self.entrances, matches!(statement, Statement::Halt { .. } | Statement::Label(_)));
            let Some(step) = self.statement(statement) else { continue };
            if self.entrances > before {
                entrances.push(Entrance { end: self.points.len() as Point, step: steps.len() as u32, is_done });
            }
            steps.push(step);
        }
        Block { steps: steps.into(), entrances: entrances.into() }
    }

    pub(super) fn branches(
        &mut self,
        branches: Vec<(Expr, program::Block)>,
        otherwise: program::Block,
    ) -> Box<dyn Step> {
        let [(condition, then)] = match <[_; 1]>::try_from(branches) {
            Ok(only) => only,
            Err(several) => {
                let mut built: Vec<_> = several
                    .into_iter()
                    .map(|(condition, block)| (self.condition(condition), self.block(block)))
                    .collect();
                built.push((Condition::ALWAYS, self.block(otherwise)));
                return Box::new(Select(built.into()));
            }
        };
        let condition = self.condition(condition);
        match (self.sole_statement(&then), otherwise.is_empty()) {
            (Some(&Statement::Leave(id)), true) => Box::new(ExitIf(condition, Exit::leave(id))),
            (Some(&Statement::Cycle(id)), true) => Box::new(ExitIf(condition, Exit::cycle(id))),
            _ => Box::new(If { condition, then: self.block(then), otherwise: self.block(otherwise) }),
        }
    }

    fn sole_statement<'b>(&self, block: &'b [Statement]) -> Option<&'b Statement> {
        match block {
            [only] => Some(only),
            [Statement::Line(_), only] if !self.is_session => Some(only),
            _ => None,
        }
    }

    pub(super) fn repetition(
        &mut self,
        id: LoopId,
        test: Option<Expr>,
        [body, step]: [program::Block; 2],
        span: Span,
    ) -> Box<dyn Step> {
        let (test, body) = (test.map(|test| self.condition(test)), self.block(body));
        let (leave, cycle) = (Exit::leave(id), Exit::cycle(id));
        if let Some(Statement::Update { place, operator, value, span: step_span }) = self.sole_statement(&step)
            && let Some(variable) = Variable::of(place)
            && matches!(operator, Arithmetic::AddIntegers | Arithmetic::AddReals)
        {
            let by = self.operand(value.clone());
            return if *operator == Arithmetic::AddReals {
                Box::new(Loop {
                    test,
                    body,
                    advance: Count::<true> { variable, by, span: *step_span },
                    leave,
                    cycle,
                    span,
                })
            } else {
                Box::new(Loop {
                    test,
                    body,
                    advance: Count::<false> { variable, by, span: *step_span },
                    leave,
                    cycle,
                    span,
                })
            };
        }
        Box::new(Loop { test, body, advance: self.block(step), leave, cycle, span })
    }
}
