//! What the rules do through the model's routines if it has customised them, and directly if not.

use crate::interpreter::Machine;
use crate::program::{Callback, Word};
use crate::runtime::memory::Address;
use crate::runtime::stakes::{Dealing, Deed, Post, Quantity};
use crate::runtime::waiting::{Id, Keeping, Pool, Setting};
use crate::runtime::{Fallible, Fault};
use crate::source::Span;

impl Machine<'_> {
    /// Runs what may reach the model's routines.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Fallible<T>) -> Fallible<T> {
        let at = self.world.waiting.at;
        self.world.waiting.callbacks += 1;
        let result = work(self);
        self.world.waiting.callbacks -= 1;
        self.world.waiting.at = at;
        result.map_err(|fault| self.blame_model(fault, at))
    }

    /// The chain of calls does not say where a callback came from.
    #[cold]
    fn blame_model(&self, fault: Fault, at: Span) -> Fault {
        fault.amended(|mut error| {
            if !self.is_the_models(error.span) {
                error.span = at;
            }
            error
        })
    }

    #[inline(never)]
    pub(super) fn call_back(&mut self, callback: Callback, arguments: &[Word]) -> Fallible<Word> {
        let routine = self.world.waiting_library()?.callbacks[callback as usize];
        let routine = routine.ok_or_else(|| Fault::new("the model has replaced a part of the standard library"))?;
        self.guarded(|machine| machine.call(routine, arguments))
    }

    /// Calls a function that may change nothing in the library.
    #[inline(never)]
    pub(super) fn ask(&mut self, callback: Callback, arguments: &[Word]) -> Fallible<Word> {
        let was_sealed = std::mem::replace(&mut self.world.waiting.is_sealed, true);
        let answer = self.call_back(callback, arguments);
        self.world.waiting.is_sealed = was_sealed;
        answer
    }

    /// The rules hold on to objects and processes across a callback.
    pub(super) fn ensure_no_callback(&self) -> Fallible<()> {
        if self.world.waiting.callbacks == 0 {
            return Ok(());
        }
        let message = "cannot destroy this now: the standard library is in the middle of a call that led here";
        Err(Fault::new(message).help("schedule an event that destroys it"))
    }

    #[inline(always)]
    pub(super) fn count_waiters(&mut self, line: Id, change: i64) -> Fallible<()> {
        let line = &mut self.world.waiting.lines[line];
        line.present = line.present.wrapping_add_signed(change as isize);
        match (line.length, line.object) {
            (Keeping::Directly(gauge), _) => self.world.add_to_count(gauge, change),
            (Keeping::ByCallback, object) => {
                self.call_back(Callback::CountWaiters, &[object, change as Word]).map(drop)
            }
            (Keeping::NotAtAll, _) => Ok(()),
        }
    }

    #[inline(always)]
    pub(super) fn record_wait(&mut self, line: Id, time: f64) -> Fallible<()> {
        let line = &self.world.waiting.lines[line];
        self.record(line.last_wait, Callback::RecordWait, line.object, time)
    }

    pub(super) fn record_timeout(&mut self, line: Id, time: f64) -> Fallible<()> {
        let line = &self.world.waiting.lines[line];
        self.record(line.last_timeout, Callback::RecordTimeout, line.object, time)
    }

    #[inline(always)]
    fn record(&mut self, keeping: Keeping, callback: Callback, object: Word, time: f64) -> Fallible<()> {
        match keeping {
            Keeping::Directly(gauge) => {
                self.world.gauges().record_time(gauge, time);
                Ok(())
            }
            Keeping::ByCallback => self.call_back(callback, &[object, time.to_bits()]).map(drop),
            Keeping::NotAtAll => Ok(()),
        }
    }

    #[inline(never)]
    pub(super) fn setting(&mut self, pool: Id, setting: Setting) -> Fallible<i64> {
        let pool = &self.world.waiting.pools[pool];
        match pool.settings.get(setting as usize) {
            Some(&address) if !pool.is_customised => Ok(self.world.memory[address] as i64),
            _ => self.ask(Callback::Setting, &[pool.object, setting as Word]).map(|word| word as i64),
        }
    }

    /// The units that are not broken.
    #[inline(always)]
    pub(super) fn usable_units(&mut self, pool: Id) -> Fallible<i64> {
        match self.world.waiting.pools[pool] {
            Pool { is_customised: false, usable, .. } => Ok(usable),
            _ => Ok(self
                .setting(pool, Setting::Capacity)?
                .saturating_sub(self.setting(pool, Setting::UnitsDown)?)
                .max(0)),
        }
    }

    #[inline(always)]
    pub(super) fn units_in_use(&self, pool: Id) -> i64 {
        self.world.waiting.pools[pool].used
    }

    #[inline(always)]
    pub(super) fn free_units(&mut self, pool: Id) -> Fallible<i64> {
        match self.world.waiting.pools[pool] {
            Pool { is_customised: false, usable, used, .. } => Ok((usable - used).max(0)),
            _ => self.setting(pool, Setting::UnitsFree),
        }
    }

    #[inline(always)]
    pub(super) fn preempts(&mut self, pool: Id) -> Fallible<bool> {
        match self.world.waiting.pools[pool] {
            Pool { is_customised: false, preempts, .. } => Ok(preempts),
            _ => Ok(self.setting(pool, Setting::Preemptive)? != 0),
        }
    }

    #[inline(always)]
    pub(super) fn overtakes(&mut self, pool: Id) -> Fallible<bool> {
        match self.world.waiting.pools[pool] {
            Pool { is_customised: false, overtakes, .. } => Ok(overtakes),
            _ => Ok(self.setting(pool, Setting::Overtaking)? != 0),
        }
    }

    /// Has a process go on `now`, also if the model has reactivated it for a later time.
    #[inline(always)]
    pub(super) fn wake(&mut self, process: Address) -> Fallible<()> {
        if self.world.wake_plainly(process) {
            return Ok(());
        }
        self.call_back(Callback::Wake, &[self.world.memory.handle_at(process)]).map(drop)
    }

    /// Takes a working process out of the event set.
    pub(super) fn stop_work(&mut self, process: Address) -> Fallible<()> {
        let handle = self.world.memory.handle_at(process);
        if self.world.waiting.has_hooks {
            self.call_back(Callback::Cancel, &[handle]).map(drop)
        } else {
            self.world.cancel(handle)
        }
    }

    /// Tells the trace what the running event or process has done.
    #[inline(always)]
    pub(super) fn tell(&mut self, deed: Deed, line: Id, quantity: impl Into<Quantity>) -> Fallible<()> {
        if !self.timing.is_followed {
            return Ok(());
        }
        self.note_dealing(deed, Post::Line(line), quantity.into(), self.world.waiting.at)
    }

    /// Tells the trace what has happened to a process, at the statement where it has halted.
    #[inline(always)]
    pub(super) fn tell_of(
        &mut self,
        process: Address,
        deed: Deed,
        line: Id,
        quantity: impl Into<Quantity>,
    ) -> Fallible<()> {
        if !self.timing.is_followed {
            return Ok(());
        }
        let quantity = quantity.into();
        let notice = self.world.memory.handle_at(process);
        let at = self.halted_at(process).unwrap_or(self.world.waiting.at);
        self.note_in_passing(Dealing { deed, notice, post: Post::Line(line), quantity }, at)
    }
}
