//! A program that is ready to run. It is immutable, so any number of runs may share it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::build::{Block, Builder, Point};
use super::halting::Halting;
use super::{Exit, Machine, Outcome, hoisting};
use crate::program::{LabelId, Program, Routine, RoutineId, Slot, Variable};
use crate::runtime::memory::{FRAME_WORDS, Size};
use crate::source::{Sources, Span};

pub struct Code {
    /// Its routines' statements have moved to `bodies`.
    pub program: Program,
    pub sources: Sources,
    /// The files of the standard library. An error in one is reported at the model's call.
    pub library: Vec<Span>,
    pub(super) bodies: Vec<Body>,
    pub(super) is_session: bool,
    /// The serial number of the first body of the code that follows this.
    next_serial: u32,
}

#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    Run,
    /// For the REPL: routines may be replaced, and the observer sees each statement.
    Session {
        follows: Option<&'a Code>,
    },
}

/// One routine's tree.
pub struct Body {
    pub(super) block: Block,
    pub(super) size: Size,
    pub(super) slots: u32,
    pub(super) serial: u32,
    /// The source of each call, halt and label.
    pub(super) points: Vec<Span>,
    labels: FxHashMap<LabelId, Point>,
    pub routine: RoutineId,
    pub title: Arc<str>,
    pub span: Span,
    pub locals: Vec<Variable<Slot>>,
}

impl Code {
    pub fn new(mut program: Program, sources: Sources, library: Vec<Span>, purpose: Purpose) -> Code {
        let (halting, first_serial) = match purpose {
            Purpose::Run => (Halting::analyse(&program), 0),
            Purpose::Session { follows } => (Halting::Everywhere, follows.map_or(0, |code| code.next_serial)),
        };
        let is_session = matches!(purpose, Purpose::Session { .. });
        let blocks: Vec<_> = program.routines.iter_mut().map(|routine| std::mem::take(&mut routine.body)).collect();
        let build = |((index, routine), block): ((u32, &Routine), _)| {
            let (block, slots) = hoisting::hoist(block, routine.slots, &halting);
            let mut builder = Builder::new(&program, &halting, is_session);
            Body {
                block: builder.block(block),
                size: Size::of(FRAME_WORDS + slots as usize),
                slots,
                serial: first_serial + index,
                points: builder.points,
                labels: builder.labels,
                routine: RoutineId(index),
                title: routine.title.clone(),
                span: routine.span,
                locals: routine.locals.clone(),
            }
        };
        let bodies: Vec<Body> = (0..).zip(&program.routines).zip(blocks).map(build).collect();
        Code { next_serial: first_serial + bodies.len() as u32, program, sources, library, bodies, is_session }
    }

    /// The name at the start of `span`, without its subscripts.
    pub(super) fn name_at(&self, span: Span) -> &str {
        self.sources.text(span).split(['(', '\n']).next().unwrap_or_default().trim()
    }

    pub fn is_in_library(&self, span: Span) -> bool {
        self.library.iter().any(|file| (file.start..=file.end).contains(&span.start))
    }
}

impl Body {
    /// Runs from the start, in the machine's present frame. Only a halt or a fault is an `Err`.
    #[inline(always)]
    pub(super) fn run(&self, machine: &mut Machine) -> Outcome<()> {
        let outcome = self.block.run(machine);
        self.settle(machine, outcome)
    }

    /// Like [`Body::run`], from just after `point`.
    #[inline(always)]
    pub(super) fn enter(&self, machine: &mut Machine, point: Point) -> Outcome<()> {
        let outcome = self.block.enter(machine, point);
        self.settle(machine, outcome)
    }

    #[inline(always)]
    fn settle(&self, machine: &mut Machine, outcome: Outcome<()>) -> Outcome<()> {
        match outcome {
            Ok(()) | Err(Exit::RETURN) => Ok(()),
            Err(Exit::HALT) => outcome,
            Err(exit) => self.follow_jumps(machine, exit),
        }
    }

    #[inline(never)]
    fn follow_jumps(&self, machine: &mut Machine, mut exit: Exit) -> Outcome<()> {
        while let Some(&point) = exit.label().and_then(|label| self.labels.get(&label)) {
            exit = self.block.enter(machine, point).err().unwrap_or(Exit::RETURN);
        }
        if exit == Exit::RETURN { Ok(()) } else { Err(exit) }
    }
}
