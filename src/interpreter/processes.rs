//! Scheduling, halting, continuing and ending: what needs both the runtime and the model's own code.

use super::build::Point;
use super::{Exit, Happening, Machine, Outcome};
use crate::program::{ClassId, ResourceId, Word};
use crate::runtime::agenda::When;
use crate::runtime::memory::{Address, address_of, pack, unpack};
use crate::runtime::notice_layout::{CONTINUATION, State, Status};
use crate::runtime::resources::Pool;
use crate::runtime::stakes::{Dealing, Deed, Post, Quantity};
use crate::runtime::visits::News;
use crate::runtime::{Fallible, Fault};
use crate::source::Span;

/// A `wait` or `work` statement.
pub struct Delay {
    pub status: Status,
    pub point: Point,
    pub span: Span,
}

impl<'p> Machine<'p> {
    #[inline(always)]
    pub(super) fn running_process(&self, statement: &'static str) -> Fallible<Address> {
        if self.process == 0 { Err(self.no_process(statement)) } else { Ok(self.process) }
    }

    #[cold]
    fn no_process(&self, statement: &str) -> Fault {
        let fault = |reason: &str| Fault::new(format!("`{statement}` needs a running process, but {reason}"));
        match self.world.memory.class_of(self.running) {
            _ if self.continuum.is_calling => fault("this routine was called for `work continuously`")
                .help("let the test end the work, and then go on in the process"),
            Some(class) if self.world.shapes[class.index()].is_process => fault(
                "this routine was called by the system, for a hook, to rank a set or through `between.v` or `heading.v`",
            ),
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

    #[inline(always)]
    pub(super) fn suspend(&mut self, point: Point, span: Span) -> Outcome<()> {
        let process = self.running_process("suspend");
        let process = self.placed(process, span)?;
        self.world.suspend(process);
        Err(self.halt(point))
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
            self.end_with_claims(process, class)?;
        }
        if self.world.has_ledger_entries(process) {
            self.frame = 0;
            let ending = self.world.class(class).notice.as_ref().and_then(|notice| notice.usual_ending);
            self.forget(process, ending.unwrap_or_else(|| self.heading_of(class, Span::NOWHERE)))?;
        }
        self.world.free_record(process, class)
    }

    #[cold]
    fn end_with_claims(&mut self, process: Address, class: ClassId) -> Fallible<()> {
        let place = self.returned_at.take().or_else(|| self.world.class(class).notice.as_ref()?.usual_ending);
        self.world.abandon_claims(process, "ended", &|| Some(self.code.sources.locate(place?)?.to_string())).map(drop)
    }

    /// A process method that was called, and not scheduled, returns to its caller and ends nothing.
    pub(super) fn note_return(&mut self, span: Span) {
        if self.activations(span).filter(|call| call.body.span != Span::NOWHERE).nth(1).is_none() {
            self.returned_at = Some(span);
        }
    }

    #[inline(always)]
    pub(super) fn destroy(&mut self, handle: Word, expected: Option<ClassId>, span: Span) -> Fallible<()> {
        let class = self.world.class_to_destroy(handle, expected)?;
        if self.world.shapes[class.index()].priority == 0 {
            return self.world.free_record(address_of(handle), class);
        }
        self.destroy_notice(handle, class, span)
    }

    #[inline(never)]
    fn destroy_notice(&mut self, handle: Word, class: ClassId, span: Span) -> Fallible<()> {
        let notice = address_of(handle);
        self.world.ensure_not_pending(notice, "destroy")?;
        if !self.world.shapes[class.index()].is_process {
            return self.world.free_record(notice, class);
        } else if handle == self.running {
            let message = format!("cannot destroy this `{}`: it is running", self.world.class(class).name);
            return Err(Fault::new(message).help("`return` from its routine ends it"));
        }
        self.world.ensure_unattached(notice, class)?;
        let hooked = self.withdraw_with_hooks(handle)?;
        self.world.ensure_not_pending(notice, "destroy")?;
        if self.world.has_ledger_entries(notice) {
            self.forget(notice, span)?;
            self.world.ensure_not_pending(notice, "destroy")?;
        }
        let place = || Some(self.code.sources.locate(span)?.to_string());
        let withdrawn = self.world.abandon_claims(notice, "was destroyed", &place)?;
        self.free_frames(unpack(self.world.memory[notice + CONTINUATION]).0);
        self.world.free_record(notice, class)?;
        self.world.spread(News::Ended(handle));
        // The request may have been holding up smaller ones.
        withdrawn.or(hooked).map_or(Ok(()), |pool| self.wake_requesters(&pool))
    }

    #[inline(always)]
    pub(super) fn schedule(&mut self, handle: Word, when: When) -> Fallible<()> {
        let (notice, class) = self.world.notice(handle, "schedule")?;

        let shape = &self.world.shapes[class.index()];
        if shape.needs_care || shape.routine == u32::MAX {
            return self.schedule_with_care(notice, class, when);
        }
        self.world.schedule(notice, class, when, &[])
    }

    #[inline(never)]
    fn schedule_with_care(&mut self, notice: Address, class: ClassId, when: When) -> Fallible<()> {
        if self.world.shapes[class.index()].routine == u32::MAX && !self.code.is_session {
            return Err(self.no_routine(class));
        }
        let ties = self.tie_values(notice, class)?;
        self.world.schedule(notice, class, when, &ties)
    }

    pub(super) fn resume(&mut self, handle: Word) -> Fallible<()> {
        let (notice, class) = self.world.notice(handle, "resume")?;
        let ties = self.tie_values(notice, class)?;
        self.world.resume(notice, class, &ties)
    }

    /// `wait` and `work`
    #[inline(always)]
    pub(super) fn delay(&mut self, delay: f64, statement: &Delay) -> Outcome<()> {
        let process = self.process;
        if process != 0 {
            let class = self.world.memory.class_at(process);
            if !self.world.shapes[class.index()].needs_care {
                let when = self.world.wake_up_time(process, delay);
                let when = self.placed(when, statement.span)?;
                if !self.timing.is_attended && self.world.skip_delay(process, class, when, statement.status) {
                    self.timing.notices_run += 1;
                    return Ok(());
                }
                let halt = self.halt(statement.point);
                self.world.delay(process, class, when, statement.status, &[]);
                return Err(halt);
            }
        }
        self.delay_with_care(delay, statement)
    }

    #[inline(never)]
    fn delay_with_care(&mut self, delay: f64, statement: &Delay) -> Outcome<()> {
        let delayed =
            self.running_process(if statement.status.is_work() { "work" } else { "wait" }).and_then(|process| {
                let class = self.world.memory.class_at(process);
                let ties = self.tie_values(process, class)?;
                let when = self.world.wake_up_time(process, delay)?;
                let may_skip = !self.timing.is_attended && !self.world.shapes[class.index()].is_ranked_by_time;
                if may_skip && self.world.skip_delay(process, class, when, statement.status) {
                    self.timing.notices_run += 1;
                    return Ok(false);
                }
                self.world.delay(process, class, when, statement.status, &ties);
                Ok(true)
            });
        if self.placed(delayed, statement.span)? { Err(self.halt(statement.point)) } else { Ok(()) }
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
        let (process, pool) = (self.running_process("request")?, self.world.quick_pool(resource, index)?);
        let granted = if pool.has_hooks() {
            self.request_with_hooks(process, pool, quantity, priority, span)?
        } else {
            self.world.request(process, &pool, quantity, priority, span)?
        };
        if self.timing.is_followed {
            self.note_dealing(Deed::Request { granted }, pool.post(), quantity.into(), span)?;
        }
        Ok(granted)
    }

    #[inline(always)]
    pub(super) fn relinquish(&mut self, resource: ResourceId, index: Word, quantity: i64, span: Span) -> Fallible<()> {
        let (process, pool) = (self.running_process("relinquish")?, self.world.quick_pool(resource, index)?);
        if pool.has_hooks() {
            self.relinquish_with_hooks(process, pool, quantity)?;
        } else {
            self.world.relinquish(process, &pool, quantity)?;
        }
        self.wake_requesters(&pool)?;
        if self.timing.is_followed {
            self.note_dealing(Deed::Release, pool.post(), quantity.into(), span)?;
        }
        Ok(())
    }

    /// Tells the observer what the running event or process has done.
    #[cold]
    pub(super) fn note_dealing(&mut self, deed: Deed, post: Post, quantity: Quantity, span: Span) -> Fallible<()> {
        self.note_in_passing(Dealing { deed, notice: self.running, post, quantity }, span)
    }

    #[cold]
    pub(super) fn note_in_passing(&mut self, dealing: Dealing, span: Span) -> Fallible<()> {
        self.world.spread(News::Dealt(dealing));
        self.note(Happening::Dealt(dealing), span).map_err(|exit| self.take_fault(exit))
    }

    #[inline(always)]
    fn wake_requesters(&mut self, pool: &Pool<'p>) -> Fallible<()> {
        if pool.has_hooks() {
            return self.wake_with_hooks(*pool);
        }
        while let Some((process, class)) = self.world.grant_next(pool)? {
            if self.timing.is_followed {
                self.world.spread(News::Granted(self.world.memory.handle_at(process), pool.post()));
            }
            let is_queued = self.world.state(process) == State::Queued;
            if is_queued && !self.world.shapes[class.index()].breaks_ties {
                self.world.enter(process, class, When::Now, &[]);
            } else {
                self.schedule_with_care(process, class, When::Now)?;
            }
        }
        Ok(())
    }
}
