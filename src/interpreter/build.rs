//! Builds the tree that is walked. Every choice that does not depend on the run is made here, once.

mod calls;
pub mod cases;
mod conditions;
mod control;
mod expressions;
#[cfg(feature = "native")]
pub mod fragments;
mod library_calls;
mod loops;
mod new_notices;
mod operands;
mod operations;
mod places;
mod sets;
mod shortcuts;
mod statements;
mod waiting;

use rustc_hash::FxHashMap;

pub use control::Block;

use super::halting::Halting;
use super::{Machine, Outcome};
use crate::program::{Expr, LabelId, Program, Word};
use crate::source::Span;
use operands::Operand;
use places::Variable;

/// A call, a halt or a label, numbered in the order of its routine's text.
pub type Point = u32;

/// A statement's node.
trait Step: Send + Sync {
    fn run(&self, machine: &mut Machine) -> Outcome<()>;

    /// Runs what is left of the statement after `point`, which lies in it.
    fn enter(&self, _machine: &mut Machine, _point: Point) -> Outcome<()> {
        Ok(())
    }
}

/// What is done with an operation's value. The node of the operation takes this in, which saves a call.
trait Usage {
    type Built;

    fn build(self, operation: impl Fn(&mut Machine) -> Outcome<Word> + Send + Sync + 'static) -> Self::Built;

    /// For an operation that has no value.
    fn after(self, effect: Box<dyn Step>) -> Self::Built;
}

/// The value is an operand.
struct AsOperand;

impl Usage for AsOperand {
    type Built = Operand;

    fn after(self, effect: Box<dyn Step>) -> Operand {
        self.build(move |machine| effect.run(machine).map(|()| 0))
    }

    fn build(self, operation: impl Fn(&mut Machine) -> Outcome<Word> + Send + Sync + 'static) -> Operand {
        Operand::Node(Box::new(operation))
    }
}

/// The operation is a statement, whose value goes to a variable.
struct Into(Variable);

impl Usage for Into {
    type Built = Box<dyn Step>;

    fn after(self, effect: Box<dyn Step>) -> Box<dyn Step> {
        effect
    }

    fn build(self, operation: impl Fn(&mut Machine) -> Outcome<Word> + Send + Sync + 'static) -> Box<dyn Step> {
        step(move |machine| {
            let value = operation(machine)?;
            self.0.set(machine, value);
            Ok(())
        })
    }
}

fn step(run: impl Fn(&mut Machine) -> Outcome<()> + Send + Sync + 'static) -> Box<dyn Step> {
    struct Simple<F>(F);

    impl<F: Fn(&mut Machine) -> Outcome<()> + Send + Sync> Step for Simple<F> {
        fn run(&self, machine: &mut Machine) -> Outcome<()> {
            self.0(machine)
        }
    }

    Box::new(Simple(run))
}

/// Builds one routine.
pub struct Builder<'a> {
    program: &'a Program,
    halting: &'a Halting,
    is_session: bool,
    pub points: Vec<Span>,
    pub labels: FxHashMap<LabelId, Point>,
    /// How many of the points are ones at which the routine can be entered.
    entrances: usize,
    /// The points at which a process can go on, in order.
    pub resumptions: Vec<Point>,
    /// For a part of a routine that has been built before: the point that a call or a halt was given then.
    numbering: Option<&'a dyn Fn(Span) -> Point>,
}

impl<'a> Builder<'a> {
    pub fn new(program: &'a Program, halting: &'a Halting, is_session: bool) -> Builder<'a> {
        let (points, labels, resumptions) = Default::default();
        Builder { program, halting, is_session, points, labels, entrances: 0, resumptions, numbering: None }
    }

    fn point(&mut self, span: Span) -> Point {
        if let Some(numbering) = self.numbering {
            return numbering(span);
        }
        self.points.push(span);
        self.points.len() as Point - 1
    }

    fn entrance(&mut self, span: Span) -> Point {
        self.entrances += 1;
        self.point(span)
    }

    fn resumption(&mut self, span: Span) -> Point {
        let point = self.entrance(span);
        self.resumptions.push(point);
        point
    }

    fn operands(&mut self, expressions: Vec<Expr>) -> Box<[Operand]> {
        expressions.into_iter().map(|expr| self.operand(expr)).collect()
    }

    /// The operands of an operation that takes `N`; the checker may leave out trailing zeros.
    fn fixed<const N: usize>(&mut self, expressions: Vec<Expr>) -> [Operand; N] {
        let mut expressions = expressions.into_iter();
        std::array::from_fn(|_| expressions.next().map_or(Operand::Constant(0), |expr| self.operand(expr)))
    }
}
