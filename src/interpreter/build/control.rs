//! Blocks and branches. Like loops, they can be entered in the middle.

use super::cases::Cases;
use super::conditions::{Condition, Shaped, Test, with_test};
use super::new_notices::NewNotice;
use super::{Builder, Point, Step, step};
use crate::interpreter::{Machine, Outcome};
use crate::program::{self, Expr, Statement};

pub struct Block {
    /// Kept apart, since many blocks have no more.
    first: Box<dyn Step>,
    rest: Box<[Box<dyn Step>]>,
    /// The steps that hold a point of entry, in order, each with the first point after it.
    entrances: Box<[(Entrance, Point)]>,
    /// The first point in those steps.
    start: Point,
    /// For that point and the next few, what a search of the entrances would find.
    near: Box<[Entrance]>,
}

/// Enough for most processes, and few enough that a deep nest of blocks takes little room.
const NEAR_POINTS: usize = 32;

#[derive(Clone, Copy)]
struct Entrance {
    step: u32,
    /// The step is a halt or a label, so nothing of it is left to run.
    is_done: bool,
}

fn entrance_to(entrances: &[(Entrance, Point)], point: Point) -> Entrance {
    entrances[entrances.partition_point(|&(_, end)| end <= point)].0
}

#[inline(always)]
fn run_each(steps: &[Box<dyn Step>], machine: &mut Machine) -> Outcome<()> {
    for step in steps {
        step.run(machine)?;
    }
    Ok(())
}

impl Block {
    #[inline(always)]
    pub(in crate::interpreter) fn run(&self, machine: &mut Machine) -> Outcome<()> {
        self.first.run(machine)?;
        run_each(&self.rest, machine)
    }

    #[inline(always)]
    pub(in crate::interpreter) fn enter(&self, machine: &mut Machine, point: Point) -> Outcome<()> {
        let near = self.near.get(point.wrapping_sub(self.start) as usize);
        let Entrance { step, is_done } = near.copied().unwrap_or_else(|| self.far_entrance(point));
        if !is_done {
            self.rest.get((step as usize).wrapping_sub(1)).unwrap_or(&self.first).enter(machine, point)?;
        }
        run_each(&self.rest[step as usize..], machine)
    }

    #[inline(never)]
    fn far_entrance(&self, point: Point) -> Entrance {
        entrance_to(&self.entrances, point)
    }

    /// The first point after those at which it can be entered.
    pub(super) fn end(&self) -> Point {
        self.entrances.last().map_or(0, |&(_, end)| end)
    }

    #[cfg(test)]
    pub(in crate::interpreter) fn steps(&self) -> usize {
        1 + self.rest.len()
    }

    /// A block of one statement is that statement.
    fn into_step(self) -> Box<dyn Step> {
        if self.rest.is_empty() { self.first } else { Box::new(self) }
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

struct If<T> {
    test: T,
    then: Box<dyn Step>,
    otherwise: Option<Box<dyn Step>>,
    end_of_then: Point,
}

impl<T: Test> Step for If<T> {
    fn run(&self, machine: &mut Machine) -> Outcome<()> {
        match (self.test.holds(machine)?, &self.otherwise) {
            (true, _) => self.then.run(machine),
            (false, Some(otherwise)) => otherwise.run(machine),
            (false, None) => Ok(()),
        }
    }

    fn enter(&self, machine: &mut Machine, point: Point) -> Outcome<()> {
        self.otherwise.as_ref().filter(|_| point >= self.end_of_then).unwrap_or(&self.then).enter(machine, point)
    }
}

/// Runs the block that `choose` numbers.
struct Select<F> {
    choose: F,
    blocks: Box<[Block]>,
    /// The blocks that hold a point of entry, in order.
    entrances: Box<[u32]>,
}

fn select(
    blocks: Vec<Block>,
    choose: impl Fn(&mut Machine) -> Outcome<usize> + Send + Sync + 'static,
) -> Box<dyn Step> {
    let entrances = (0..).zip(&blocks).filter(|(_, block)| block.end() > 0).map(|(index, _)| index).collect();
    Box::new(Select { choose, blocks: blocks.into(), entrances })
}

impl<F: Fn(&mut Machine) -> Outcome<usize> + Send + Sync> Step for Select<F> {
    fn run(&self, machine: &mut Machine) -> Outcome<()> {
        self.blocks[(self.choose)(machine)?].run(machine)
    }

    fn enter(&self, machine: &mut Machine, point: Point) -> Outcome<()> {
        let passed = self.entrances.partition_point(|&index| self.blocks[index as usize].end() <= point);
        self.entrances.get(passed).map_or(Ok(()), |&index| self.blocks[index as usize].enter(machine, point))
    }
}

impl Builder<'_> {
    pub fn block(&mut self, block: program::Block) -> Block {
        let (mut steps, mut entrances) = (Vec::with_capacity(block.len()), Vec::new());
        let (mut new_notice, mut start) = (None, 0);
        let mut statements = block.into_iter();
        while let Some(next) = statements.as_slice().first() {
            let (before, is_done) = (self.entrances, matches!(next, Statement::Halt { .. } | Statement::Label(_)));
            if entrances.is_empty() {
                start = self.points.len() as Point;
            }
            let Some(step) = self.next_step(&mut statements, &mut new_notice) else { continue };
            if self.entrances > before {
                entrances.push((Entrance { step: steps.len() as u32, is_done }, self.points.len() as Point));
            }
            steps.push(step);
        }
        let mut steps = steps.into_iter();
        let first = steps.next().unwrap_or_else(|| step(|_| Ok(())));
        let near = (start..entrances.last().map_or(0, |&(_, end)| end)).take(NEAR_POINTS);
        let near = near.map(|point| entrance_to(&entrances, point)).collect();
        Block { first, rest: steps.collect(), entrances: entrances.into(), start, near }
    }

    /// Takes one statement or more. `None` if they have nothing to run.
    fn next_step(
        &mut self,
        statements: &mut std::vec::IntoIter<Statement>,
        new_notice: &mut Option<NewNotice>,
    ) -> Option<Box<dyn Step>> {
        let known = new_notice.take();
        if let Some((step, length)) = self.library_call(statements.as_slice()) {
            statements.by_ref().take(length).for_each(drop);
            return Some(step);
        }
        let statement = statements.next()?;
        let scheduling = known.and_then(|new| self.schedule_new(&statement, new));
        *new_notice = self.new_notice_after(&statement, known);
        let shortcut = self.shortcut(&statement);
        let step = scheduling.or_else(|| self.statement(statement))?;
        Some(match shortcut {
            Some(guard) => guard(step),
            None => step,
        })
    }

    pub(super) fn branches(
        &mut self,
        branches: Vec<(Expr, program::Block)>,
        otherwise: program::Block,
    ) -> Box<dyn Step> {
        if let Some(cases) = Cases::of(branches.iter().map(|(condition, _)| condition), self.program) {
            let blocks = branches.into_iter().map(|(_, block)| block).chain([otherwise]);
            return select(blocks.map(|block| self.block(block)).collect(), move |machine| Ok(cases.choose(machine)));
        }
        let mut branches: Vec<_> =
            branches.into_iter().map(|(condition, block)| (self.condition(condition), self.block(block))).collect();
        let (has_otherwise, otherwise) = (!otherwise.is_empty(), self.block(otherwise));
        if branches.len() != 1 {
            let (conditions, mut blocks): (Vec<Condition>, Vec<_>) = branches.into_iter().unzip();
            blocks.push(otherwise);
            return select(blocks, move |machine| {
                for (index, condition) in conditions.iter().enumerate() {
                    if condition.holds(machine)? {
                        return Ok(index);
                    }
                }
                Ok(conditions.len())
            });
        }
        let (condition, then) = branches.remove(0);
        let (end_of_then, then) = (then.end(), then.into_step());
        let otherwise = has_otherwise.then(|| otherwise.into_step());
        with_test!(condition, |test| Box::new(If { test, then, otherwise, end_of_then }))
    }
}
