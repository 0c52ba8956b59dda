//! Scheduling, halting, continuing and ending: what needs both the runtime and the model's own code.

use super::build::Point;
use super::{Exit, Happening, Machine, Outcome};
use crate::program::{ClassId, ResourceId, RoutineId, Word};
use crate::runtime::agenda::When;
use crate::runtime::memory::{Address, address_of, pack, unpack};
use crate::runtime::notices::CONTINUATION;
use crate::runtime::resources::Pool;
use crate::runtime::{Fallible, Fault, World, fail};
use crate::source::Span;

impl<'p> Machine<'p> {
    #[inline(always)]
    pub(super) fn running_process(&self, statement: &'static str) -> Fallible<Address> {
        if self.process == 0 { Err(self.no_process(statement)) } else { Ok(self.process) }
    }

    #[cold]
    fn no_process(&self, statement: &str) -> Fault {
        let fault = |reason: &str| Fault::new(format!("`{statement}` needs a running process, but {reason}"));
        match self.world.memory.class_of(self.running) {
            Some(class) if self.world.shapes[class.index()].is_process => {
                fault("this routine was called by the system, to rank a set or through `between.v` or `heading.v`")
            }
            Some(class) => fault(&format!("`{}` is an event", self.world.class(class).name))
                .help("an event takes no time: schedule another, or declare this one under `processes`"),
            None => {
                fault("none is running here").help("put it in a process, and `activate` that before `start simulation`")
            }
        }
    }

    /// Records that the running process goes on after `point`.
    #[inline(always)]
    pub(super) fn halt(&mut self, point: Point) -> Exit {
        self.world.memory[self.process + CONTINUATION] = pack(self.frame, point as usize);
        Exit::HALT
    }

    /// Runs the rest of each frame in turn, from the innermost out. `Ok` means that the process has come to its end.
    #[inline(always)]
    pub(super) fn continue_process(&mut self, mut frame: Address, mut point: Point) -> Outcome<()> {
        loop {
            let body = self.body_of(frame);
            self.frame = frame;
            match body.enter(self, point) {
                Ok(()) => self.finished = frame,
                Err(Exit::HALT) => return Err(Exit::HALT),
                Err(exit) => {
                    self.free_frames(frame);
                    return Err(exit);
                }
            }
            (frame, point) = self.caller_of(frame);
            if frame == 0 {
                self.world.memory.free_frame(self.finished, body.size);
                return Ok(());
            }
        }
    }

    #[inline(always)]
    pub(super) fn end_process(&mut self, process: Address, class: ClassId) -> Fallible<()> {
        self.world.memory[process + CONTINUATION] = 0;
        self.world.ensure_not_pending(process, "destroy")?;
        if self.world.has_claims(process) {
            self.world.abandon_claims(process, "ended")?;
        }
        if let Some(routine) = self.code.program.forget {
            self.frame = 0;
            self.forget(routine, process)?;
        }
        self.world.free_record(process, class)
    }

    /// Has the standard library end a process's wait and take back its units.
    #[inline(never)]
    fn forget(&mut self, routine: RoutineId, process: Address) -> Fallible<()> {
        self.call(routine, &[self.world.memory.handle_at(process)]).map(drop)
    }

    #[inline(always)]
    pub(super) fn destroy(&mut self, handle: Word, expected: Option<ClassId>) -> Fallible<()> {
        let class = self.world.class_to_destroy(handle, expected)?;
        if self.world.shapes[class.index()].priority == 0 {
            return self.world.free_record(address_of(handle), class);
        }
        self.destroy_notice(handle, class)
    }

    #[inline(never)]
    fn destroy_notice(&mut self, handle: Word, class: ClassId) -> Fallible<()> {
        let notice = address_of(handle);
        self.world.ensure_not_pending(notice, "destroy")?;
        if !self.world.shapes[class.index()].is_process {
            return self.world.free_record(notice, class);
        } else if handle == self.running {
            let message = format!("cannot destroy this `{}`: it is running", self.world.class(class).name);
            return Err(Fault::new(message).help("`return` from its routine ends it"));
        }
        self.world.ensure_unattached(notice, class)?;
        if let Some(routine) = self.code.program.forget {
            self.forget(routine, notice)?;
        }
        let withdrawn = self.world.abandon_claims(notice, "was destroyed")?;
        self.free_frames(unpack(self.world.memory[notice + CONTINUATION]).0);
        self.world.free_record(notice, class)?;
        // The request may have been holding up smaller ones.
        withdrawn.map_or(Ok(()), |pool| self.wake_requesters(&pool))
    }

    /// Hands a notice's `break ties` values to an operation of the runtime.
    #[inline(always)]
    fn with_ties(
        &mut self,
        notice: Address,
        class: ClassId,
        operate: impl FnOnce(&mut World<'p>, &[Word]) -> Fallible<()>,
    ) -> Fallible<()> {
        let ties =
            if self.world.shapes[class.index()].breaks_ties { self.tie_values(notice, class)? } else { Vec::new() };
        operate(&mut self.world, &ties)
    }

    #[inline(always)]
    pub(super) fn schedule(&mut self, handle: Word, when: When) -> Fallible<()> {
        let (notice, class) = self.world.notice(handle, "schedule")?;
        if self.world.shapes[class.index()].routine.is_none() && !self.code.is_session {
            return Err(self.no_routine(class));
        }
        self.with_ties(notice, class, |world, ties| world.schedule(notice, class, when, ties))
    }

    pub(super) fn resume(&mut self, handle: Word) -> Fallible<()> {
        let (notice, class) = self.world.notice(handle, "resume")?;
        self.with_ties(notice, class, |world, ties| world.resume(notice, class, ties))
    }

    #[inline(always)]
    pub(super) fn delay(&mut self, delay: f64, working: bool) -> Fallible<()> {
        let process = self.running_process(if working { "work" } else { "wait" })?;
        let class = self.world.memory.class_at(process);
        self.with_ties(process, class, |world, ties| world.delay(process, class, delay, working, ties))
    }

    /// Returns whether the units were granted at once.
    #[inline(always)]
    pub(super) fn request(
        &mut self,
        resource: ResourceId,
        index: Word,
        quantity: i64,
        priority: Word,
        span: Span,
    ) -> Fallible<bool> {
        let (process, pool) = (self.running_process("request")?, self.world.pool(resource, index)?);
        let granted = self.world.request(process, &pool, quantity, priority, span)?;
        let happening = Happening::Requested { resource, pool: index as i64, quantity, granted };
        self.note(happening, span).map_err(|exit| self.take_fault(exit))?;
        Ok(granted)
    }

    #[inline(always)]
    pub(super) fn relinquish(&mut self, resource: ResourceId, index: Word, quantity: i64, span: Span) -> Fallible<()> {
        let (process, pool) = (self.running_process("relinquish")?, self.world.pool(resource, index)?);
        self.world.relinquish(process, &pool, quantity)?;
        self.wake_requesters(&pool)?;
        self.note(Happening::Released { resource, pool: index as i64, quantity }, span)
            .map_err(|exit| self.take_fault(exit))
    }

    #[inline(always)]
    fn wake_requesters(&mut self, pool: &Pool) -> Fallible<()> {
        while let Some(process) = self.world.grant_next(pool)? {
            self.schedule(process, When::Now)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn tie_values(&mut self, notice: Address, class: ClassId) -> Fallible<Vec<Word>> {
        let handle = self.world.memory.handle_at(notice);
        let keys = self.world.class(class).notice.as_ref().map_or(&[][..], |notice| &notice.ties);
        let values = self.with_keys(keys, handle, |_, values| Ok(values))?;
        if !self.world.memory.is_of(handle, class) {
            fail!("a `break ties` function has destroyed its notice");
        }
        Ok(values)
    }
}
