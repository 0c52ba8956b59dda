//! Walks the tree of a checked program.
//!
//! [`build`] turns each routine into a tree of nodes, each made for one operation in one mode, and holding its operands
//! as children. A process has no native stack: its frames are in the arena, the places where it can halt are numbered,
//! and it goes on by a descent from the top of its innermost routine to that number.

mod build;
mod calls;
mod code;
mod continuous;
mod effects;
mod exit;
mod external;
mod halting;
mod hoisting;
mod horizon;
mod inlining;
mod input_output;
#[cfg_attr(not(feature = "native"), path = "interpreter/no_native.rs")]
mod native;
mod operations;
mod orphans;
mod processes;
mod ranking;
mod refiling;
mod resource_hooks;
mod runaway;
mod storage;
#[cfg(test)]
mod tests;
mod text_operations;
mod timing;
mod traceback;
mod traversal;
mod waiting;

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub use calls::Activation;
pub use code::{Body, Code, Purpose};
use exit::{Exit, Outcome};
pub use timing::Happening;

use crate::program::Word;
use crate::runtime::io::Host;
use crate::runtime::memory::Address;
use crate::runtime::{Conditions, Fallible, Fault, World};
use crate::source::Span;
use crate::source::diagnostic::{Diagnostic, Severity};

/// Whoever watches a run from outside: a tracer, a debugger, a time limit. An error that it returns ends the run there.
pub trait Observer<'p> {
    /// Called soon after [`Machine::attention`] is set, from a loop, a call, or between two events.
    fn attend(&self, machine: &mut Machine<'p>, span: Span) -> Fallible<()>;

    /// Called while [`Machine::trace`] is on.
    fn note(&self, machine: &mut Machine<'p>, happening: Happening, span: Span) -> Fallible<()>;

    /// Called when the last of the world's warnings says that the run may never end, so that it cannot wait for that.
    fn alert(&self, _machine: &mut Machine<'p>) {}

    /// Called before each statement of code built for [`Purpose::Session`].
    fn before_statement(&self, _machine: &mut Machine<'p>, _span: Span) -> Fallible<()> {
        Ok(())
    }
}

/// One run of a program.
pub struct Machine<'p> {
    pub world: World<'p>,
    pub code: &'p Code,
    /// By routine.
    routines: Vec<&'p code::Body>,
    /// By serial number, which is what a frame holds. A body that has been replaced stays here.
    bodies: Vec<&'p code::Body>,
    /// Nearly all of a model lies before this, since the library's files follow those that import them.
    start_of_library: u32,
    /// The frame of the routine that is running; 0 if none is.
    frame: Address,
    /// The value of the last `return with`.
    returned: Word,
    /// The frame of a call that halted and has now returned, until its caller has taken its results.
    finished: Address,
    /// The notice whose routine is running, or 0.
    running: Word,
    /// The same, if it is a process and may halt here.
    process: Address,
    /// Where the running process returned while holding units, if that was not its usual ending.
    returned_at: Option<Span>,
    /// What [`Exit::FAULT`] stands for.
    fault: Option<Fault>,
    stack: calls::NativeStack,
    native: native::State,
    timing: timing::Timing,
    horizons: horizon::Horizons,
    destructions: orphans::Destructions,
    continuum: continuous::Continuum,
    /// Set from any thread to have the observer called.
    pub attention: Arc<AtomicBool>,
    pub observer: Option<Rc<dyn Observer<'p> + 'p>>,
}

impl<'p> Machine<'p> {
    pub fn new(code: &'p Code, conditions: &Conditions, host: Host<'p>) -> Fallible<Machine<'p>> {
        let mut machine = Machine {
            world: World::new(&code.program, conditions, host)?,
            code,
            routines: Vec::new(),
            bodies: Vec::new(),
            start_of_library: 0,
            frame: 0,
            returned: 0,
            finished: 0,
            running: 0,
            process: 0,
            returned_at: None,
            fault: None,
            stack: calls::NativeStack::default(),
            native: native::State::default(),
            timing: timing::Timing::default(),
            horizons: horizon::Horizons::default(),
            destructions: orphans::Destructions::default(),
            continuum: continuous::Continuum::default(),
            attention: Arc::default(),
            observer: None,
        };
        machine.take_bodies(code);
        Ok(machine)
    }

    /// Goes on with code that was built to follow the present code. Calls in progress finish in their old bodies.
    pub fn adopt(&mut self, code: &'p Code) {
        self.world.adopt(&code.program);
        self.take_bodies(code);
    }

    fn take_bodies(&mut self, code: &'p Code) {
        self.code = code;
        self.start_of_library = code.library.first().map_or(u32::MAX, |first| first.start);
        self.world.units.files.homes = code.homes();
        self.routines = code.bodies.iter().collect();
        self.bodies.extend(&code.bodies);
    }

    /// Runs the program's entries in order.
    pub fn run(&mut self) -> Fallible<()> {
        self.native.watch(&self.attention);
        self.code.program.entries.iter().try_for_each(|&entry| self.call(entry, &[]).map(drop))
    }

    fn note_no_machine_code(&mut self, reason: &str) {
        let note = Diagnostic::warning(Span::NOWHERE, format!("the model ran in the tree walker, since {reason}"));
        self.world.warnings.push(Diagnostic { severity: Severity::Note, ..note });
    }

    /// Gives the observer its turn, if it has been asked for.
    #[inline(always)]
    fn poll(&mut self, span: impl FnOnce() -> Span) -> Outcome<()> {
        if self.attention.load(Ordering::Relaxed) { self.attend(span()) } else { Ok(()) }
    }

    #[cold]
    fn attend(&mut self, span: Span) -> Outcome<()> {
        self.attention.store(false, Ordering::Relaxed);
        self.tell_observer(span, |observer, machine| observer.attend(machine, span))
    }

    fn tell_observer(
        &mut self,
        span: Span,
        tell: impl FnOnce(&dyn Observer<'p>, &mut Machine<'p>) -> Fallible<()>,
    ) -> Outcome<()> {
        let Some(observer) = self.observer.clone() else { return Ok(()) };
        let told = tell(&*observer, self);
        self.continuum.is_stopped |= told.is_err();
        self.placed(told, span)
    }

    /// Places a runtime's error at `span`.
    #[inline(always)]
    fn placed<T>(&mut self, result: Fallible<T>, span: Span) -> Outcome<T> {
        result.map_err(|fault| self.raise(fault, span))
    }

    /// The fault that a node has raised.
    #[cold]
    fn take_fault(&mut self, exit: Exit) -> Fault {
        self.fault.take().unwrap_or_else(|| Fault::new(format!("internal error: {exit:?} left its routine")))
    }
}
