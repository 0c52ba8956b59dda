//! A program that is ready to run. It is immutable, so any number of runs may share it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::build::{Block, Builder, Point};
use super::halting::Halting;
use super::native::{START, Survey, Tier};
use super::{Exit, Machine, Outcome, hoisting, inlining, refiling};
use crate::program::{self, LabelId, Program, RoutineId, Slot, Variable};
use crate::runtime::io::Homes;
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
    pub(super) halting: Halting,
    #[cfg_attr(not(feature = "native"), allow(dead_code))]
    pub(super) survey: Survey,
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
    /// Those of the points at which a process can go on.
    #[cfg_attr(not(feature = "native"), allow(dead_code))]
    pub(super) resumptions: Vec<Point>,
    labels: FxHashMap<LabelId, Point>,
    #[cfg_attr(not(feature = "native"), allow(dead_code))]
    pub(super) tier: Tier,
    pub routine: RoutineId,
    pub title: Arc<str>,
    pub span: Span,
    pub locals: Vec<Variable<Slot>>,
}

impl Code {
    pub fn new(mut program: Program, sources: Sources, library: Vec<Span>, purpose: Purpose) -> Code {
        refiling::guard_loops(&mut program);
        // An entry at the REPL may override any method.
        if let Purpose::Run = purpose {
            inlining::inline_library(&mut program, |span| is_within(&library, span));
        }
        let (halting, first_serial) = match purpose {
            Purpose::Run => (Halting::analyse(&program), 0),
            Purpose::Session { follows } => (Halting::Everywhere, follows.map_or(0, |code| code.next_serial)),
        };
        let is_session = matches!(purpose, Purpose::Session { .. });
        let blocks: Vec<_> = program.routines.iter_mut().map(|routine| std::mem::take(&mut routine.body)).collect();
        let (next_serial, bodies, survey) = (first_serial + blocks.len() as u32, Vec::new(), Default::default());
        let mut code = Code { program, sources, library, bodies, is_session, halting, survey, next_serial };
        let build = |(index, block)| {
            let routine = RoutineId(index);
            let (block, slots) = hoisting::hoist(block, code.program.routines[routine.index()].slots, &code.halting);
            let tier = if is_session { Tier::default() } else { Tier::new(&block) };
            Body { tier, ..code.build(routine, first_serial + index, block, slots) }
        };
        code.bodies = (0..).zip(blocks).map(build).collect();
        code
    }

    /// The nodes for a routine's statements, which have been hoisted.
    pub(super) fn build(&self, routine: RoutineId, serial: u32, block: program::Block, slots: u32) -> Body {
        let declared = &self.program.routines[routine.index()];
        let mut builder = Builder::new(&self.program, &self.halting, self.is_session);
        Body {
            block: builder.block(block),
            size: Size::of(FRAME_WORDS + slots as usize),
            slots,
            serial,
            points: builder.points,
            resumptions: builder.resumptions,
            labels: builder.labels,
            tier: Tier::default(),
            routine,
            title: declared.title.clone(),
            span: declared.span,
            locals: declared.locals.clone(),
        }
    }

    /// The name at the start of `span`, without its subscripts.
    pub(super) fn name_at(&self, span: Span) -> &str {
        self.sources.text(span).split(['(', '\n']).next().unwrap_or_default().trim()
    }

    pub fn is_in_library(&self, span: Span) -> bool {
        is_within(&self.library, span)
    }

    pub fn homes(&self) -> Homes {
        let own = self.sources.files().iter().filter(|file| !self.is_in_library(file.span()));
        Homes::of(own.map(|file| file.name.as_str()))
    }
}

fn is_within(files: &[Span], span: Span) -> bool {
    files.iter().any(|file| (file.start..=file.end).contains(&span.start))
}

impl Body {
    /// Runs from the start, in the machine's present frame. Only a halt or a fault is an `Err`.
    #[inline(always)]
    pub(super) fn run(&self, machine: &mut Machine) -> Outcome<()> {
        if machine.native.is_on() { self.run_natively(machine, START) } else { self.walk(machine) }
    }

    /// Like [`Body::run`], from just after `point`.
    #[inline(always)]
    pub(super) fn enter(&self, machine: &mut Machine, point: Point) -> Outcome<()> {
        if machine.native.is_on() { self.run_natively(machine, point) } else { self.walk_from(machine, point) }
    }

    #[inline(always)]
    pub(super) fn walk(&self, machine: &mut Machine) -> Outcome<()> {
        let outcome = self.block.run(machine);
        self.settle(machine, outcome)
    }

    #[inline(always)]
    pub(super) fn walk_from(&self, machine: &mut Machine, point: Point) -> Outcome<()> {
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
