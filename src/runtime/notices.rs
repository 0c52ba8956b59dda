//! The states of a notice, and what each operation does in each of them.

use super::agenda::When;
use super::memory::{Address, address_of, handle_in, slice_of};
use super::notice_layout::{
    DUE, INTERRUPTED, PASSIVE, PLACE, STATE, STATE_SHIFT, STATUS, STATUS_SHIFT, SUSPENDED, State, Status, UNIT_SHIFT,
    WORKING,
};
use super::{Fallible, Fault, World, fail};
use crate::program::predefined::{self, offset};
use crate::program::{ClassId, Word};

impl World<'_> {
    #[inline(always)]
    pub fn state(&self, notice: Address) -> State {
        match (self.memory[notice + PLACE] & STATE) >> STATE_SHIFT {
            1 => State::Pending,
            2 => State::Running,
            3 => State::Suspended,
            4 => State::Interrupted,
            5 => State::Queued,
            _ => State::Idle,
        }
    }

    #[inline(always)]
    fn state_bits(&self, notice: Address) -> Word {
        self.memory[notice + PLACE] & STATE
    }

    #[inline(always)]
    pub fn set_state(&mut self, notice: Address, state: State) {
        self.memory[notice + PLACE] = state.stored_in(self.memory[notice + PLACE]);
    }

    /// Sets `sta.a` as a halt does.
    #[inline(always)]
    fn set_status(&mut self, notice: Address, status: Status) {
        self.memory[notice + PLACE] = status.stored_in(self.memory[notice + PLACE]);
    }

    /// The record and class of a notice. `action` is what the model is trying to do with it.
    #[inline(always)]
    pub fn notice(&self, handle: Word, action: &'static str) -> Fallible<(Address, ClassId)> {
        match self.memory.class_of(handle) {
            Some(class) if self.shapes[class.index()].priority != 0 => Ok((address_of(handle), class)),
            _ => Err(self.not_a_notice(handle, action)),
        }
    }

    #[cold]
    fn not_a_notice(&self, handle: Word, action: &str) -> Fault {
        match self.memory.referent(handle) {
            super::memory::Referent::Gone => {
                Fault::new(format!("cannot {action} an event or process that has ended or been destroyed"))
            }
            super::memory::Referent::Zero => {
                Fault::new(format!("cannot {action} 0, which refers to no event or process"))
            }
            _ => Fault::new(format!("cannot {action} {}: it is not an event or a process", self.describe(handle))),
        }
    }

    /// Why `action` cannot be done to a notice in its present state.
    #[cold]
    fn wrong_state(&self, notice: Address, action: &str) -> Fault {
        let name = &self.class(self.memory.class_at(notice)).name;
        let (state, help) = match self.state(notice) {
            State::Idle => ("is not scheduled".to_owned(), "`schedule` gives it a time"),
            State::Pending => {
                let time = super::library::show(self.memory.real(notice + DUE));
                (format!("is already scheduled, for time {time}"), "`cancel` it first")
            }
            State::Running => ("is running".to_owned(), "`m.ev.s` tells whether a notice is scheduled"),
            State::Suspended => ("is suspended".to_owned(), "`reactivate` wakes a suspended process"),
            State::Interrupted => ("is interrupted".to_owned(), "`resume` or `reactivate` lets it go on"),
            State::Queued => {
                let resource =
                    self.awaited(notice).map_or("a resource".to_owned(), |claim| self.quoted_post(&self.stake(claim)));
                (format!("is waiting for {resource}"), "`destroy` withdraws its request")
            }
        };
        Fault::new(format!("cannot {action} this `{name}`: it {state}")).help(help)
    }

    /// `schedule`, `activate` and `reactivate`.
    #[inline(always)]
    pub fn schedule(&mut self, notice: Address, class: ClassId, when: When, ties: &[Word]) -> Fallible<()> {
        let (state, place) = (self.state_bits(notice), self.memory[notice + PLACE]);
        let is_asleep = state == State::Suspended.bits() || state == State::Interrupted.bits();
        // The model may have taken a queued process's claim out of its queue.
        if state == State::Pending.bits() || state == State::Queued.bits() && self.awaited(notice).is_some() {
            return Err(self.wrong_state(notice, "schedule"));
        }
        self.enter_with(notice, class, when, ties, |_| if is_asleep { PASSIVE.stored_in(place) } else { place });
        if self.waiting.resting == 0 { Ok(()) } else { self.return_to_work(notice) }
    }

    pub fn cancel(&mut self, handle: Word) -> Fallible<()> {
        self.unschedule(handle, "cancel", State::Idle).map(drop)
    }

    pub fn interrupt(&mut self, handle: Word) -> Fallible<()> {
        let notice = self.unschedule(handle, "interrupt", State::Interrupted)?;
        let left = self.time_left(self.memory.real(notice + DUE));
        self.memory[notice + offset::TIME_A as usize] = left.to_bits();
        self.memory[notice + PLACE] = self.memory[notice + PLACE] & !STATUS | INTERRUPTED << STATUS_SHIFT;
        self.rerank_by_time(notice, self.memory.class_at(notice));
        Ok(())
    }

    fn unschedule(&mut self, handle: Word, action: &'static str, state: State) -> Fallible<Address> {
        let (notice, class) = self.notice(handle, action)?;
        if self.state(notice) != State::Pending {
            return Err(self.wrong_state(notice, action));
        }
        self.withdraw(notice, class);
        self.set_state(notice, state);
        self.rest_from_work(notice);
        Ok(notice)
    }

    pub fn resume(&mut self, notice: Address, class: ClassId, ties: &[Word]) -> Fallible<()> {
        if self.state(notice) != State::Interrupted {
            return Err(self.wrong_state(notice, "resume"));
        }
        let when = self.after(self.memory.real(notice + offset::TIME_A as usize))?;
        self.set_status(notice, Status::of_delay(self.memory[notice + PLACE] & WORKING != 0));
        self.enter(notice, class, when, ties);
        self.return_to_work(notice)
    }

    /// When the running process is to go on after `wait` or `work`.
    #[inline(always)]
    pub fn wake_up_time(&mut self, process: Address, delay: f64) -> Fallible<When> {
        self.ensure_no_wake_up(process)?;
        self.after(delay)
    }

    #[inline(always)]
    pub fn delay(&mut self, process: Address, class: ClassId, when: When, status: Status, ties: &[Word]) {
        self.enter_with(process, class, when, ties, |place| status.stored_in(place));
    }

    /// If nothing would run before the process went on, does all that its halt and continuation would, and says so.
    /// It must not be ranked by time.
    #[inline(always)]
    pub fn skip_delay(&mut self, process: Address, class: ClassId, when: When, status: Status) -> bool {
        let When::At(time) = when else { return false };
        if !self.would_be_next(time) {
            return false;
        }
        let (variable, words) = (self.shapes[class.index()].variable, self.memory.words_mut());
        let record = slice_of(words, process, PLACE + 1);
        record[offset::TIME_A as usize] = time.to_bits();
        record[PLACE] = State::Running.stored_in(status.stored_in(record[PLACE]));
        words[variable as usize] = handle_in(record[0], process);
        words[predefined::TIME.index()] = time.to_bits();
        true
    }

    /// A process that has scheduled itself sleeps until that time.
    #[inline(always)]
    pub fn suspend(&mut self, process: Address) {
        let place = &mut self.memory[process + PLACE];
        let is_pending = *place & STATE == State::Pending.bits();
        *place = if is_pending {
            PASSIVE.stored_in(*place)
        } else {
            State::Suspended.stored_in(SUSPENDED.stored_in(*place))
        };
    }

    #[inline(always)]
    pub(super) fn join_queue(&mut self, process: Address) {
        self.set_status(process, PASSIVE);
        self.set_state(process, State::Queued);
    }

    #[inline(always)]
    pub(super) fn ensure_no_wake_up(&self, process: Address) -> Fallible<()> {
        if self.state(process) == State::Pending { Err(self.wrong_state(process, "halt")) } else { Ok(()) }
    }

    /// Checks that a notice may be destroyed, or that its process may end.
    #[inline(always)]
    pub fn ensure_not_pending(&self, notice: Address, action: &str) -> Fallible<()> {
        if self.state(notice) == State::Pending { Err(self.wrong_state(notice, action)) } else { Ok(()) }
    }

    /// Frees an event's notice as its routine returns, unless the routine has saved, scheduled, filed or destroyed it.
    #[inline(always)]
    pub fn finish_event(&mut self, handle: Word, class: ClassId) -> Fallible<()> {
        let notice = address_of(handle);
        let (shape, record) = (&self.shapes[class.index()], self.memory.slice_mut(notice, PLACE + 1));
        // Freeing a record changes its generation.
        if handle_in(record[0], notice) != handle || record[PLACE] & STATE != State::Running.bits() {
            return Ok(());
        } else if shape.is_saved || self.is_in_a_set(notice, class) {
            self.set_state(notice, State::Idle);
            return Ok(());
        }
        self.free_record(notice, class)
    }

    /// Whether [`World::finish_event`] would free this notice.
    pub fn is_ending(&self, handle: Word) -> bool {
        let notice = address_of(handle);
        self.memory.class_of(handle).is_some_and(|class| {
            let is_kept = self.shapes[class.index()].is_saved || self.is_in_a_set(notice, class);
            self.state(notice) == State::Running && !is_kept
        })
    }

    /// `sta.a`
    pub fn status(&self, handle: Word) -> Fallible<Word> {
        let (notice, _) = self.notice(handle, "read `sta.a` of")?;
        Ok((self.memory[notice + PLACE] & STATUS) >> STATUS_SHIFT)
    }

    pub fn assign_status(&mut self, handle: Word, status: Word) -> Fallible<()> {
        let (notice, _) = self.notice(handle, "assign `sta.a` of")?;
        if status > STATUS >> STATUS_SHIFT {
            fail!("`sta.a` can hold 0 to {}, and not {}", STATUS >> STATUS_SHIFT, status as i64);
        }
        self.memory[notice + PLACE] = self.memory[notice + PLACE] & !STATUS | status << STATUS_SHIFT;
        Ok(())
    }

    /// `eunit.a`
    #[inline(always)]
    pub fn external_unit(&self, notice: Address) -> u16 {
        (self.memory[notice + PLACE] >> UNIT_SHIFT) as u16
    }

    pub fn set_external_unit(&mut self, notice: Address, unit: u16) {
        let place = &mut self.memory[notice + PLACE];
        *place = *place & ((1 << UNIT_SHIFT) - 1) | Word::from(unit) << UNIT_SHIFT;
    }
}
