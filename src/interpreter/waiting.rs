//! The rules of the standard library's resources, stores, tanks and signals.
//!
//! A model can take part in them, with a monitor on a line's attributes, an override, a hook on scheduling, or the test
//! of an item. Such a routine may use the library in turn, so each rule brings the queues up to date before it calls
//! one, and looks at them afresh afterwards.

mod callbacks;
mod deadlines;
mod pools;
mod preemption;
pub(super) mod rotas;
mod signals;
mod stores;
mod tanks;
mod teams;
mod waits;

use super::Machine;
use crate::program::{WaitOp, Word, predefined};
use crate::runtime::memory::{Address, address_of};
use crate::runtime::waiting::{Id, NONE, Purpose, Side, Stage};
use crate::runtime::{Fallible, Fault, fail};
use crate::source::Span;

impl Machine<'_> {
    /// Any of the primitives. Those that a model calls for each of its customers also have nodes of their own.
    #[inline(never)]
    pub(super) fn wait_operation(&mut self, op: WaitOp, words: &[Word], span: Span) -> Fallible<Word> {
        if !matches!(op, WaitOp::Held | WaitOp::HasListeners | WaitOp::Name) {
            self.begin_primitive(span)?;
        }
        let serial = |at: usize| serial(words[at]);
        let (integer, real) = (|at: usize| words[at] as i64, |at: usize| f64::from_bits(words[at]));
        match op {
            WaitOp::Outcome => return self.outcome_node(span),
            WaitOp::Name => self.world.note_birth(words[0], words[1], words[2], &words[3..]),

            WaitOp::OpenPool => return self.open_pool(words[0]).map(Word::from),
            WaitOp::ClosePool => self.close_pool(serial(0)?)?,
            WaitOp::Settle => self.adjust(serial(0)?)?,
            WaitOp::Owe => {
                let owed = &mut self.world.waiting.pools[serial(0)?].owed;
                *owed = owed.saturating_add(integer(1));
            }
            WaitOp::Acquire => return self.acquire_node(words[0], [words[1], words[2], words[3]], span),
            WaitOp::Release => return self.release_node(words[0], [words[1]], span),
            WaitOp::Held => return Ok(self.units_held(serial(0)?) as Word),
            WaitOp::SetPriority => self.set_priority(serial(0)?, words[1], real(2))?,
            WaitOp::Staff => self.staff(words[0], words[1])?,
            WaitOp::ReviseRotas => self.revise_rotas(words[0])?,
            WaitOp::HandOver => self.hand_over(serial(0)?, words[1])?,
            WaitOp::BeginWork => self.begin_work(serial(0)?, real(1), words[2] != 0)?,
            WaitOp::EndWork => return self.end_work().map(f64::to_bits),

            WaitOp::OpenGroup => return Ok(self.world.waiting.groups.add(Vec::new()).into()),
            WaitOp::CloseGroup => self.close_group(serial(0)?)?,
            WaitOp::Include => self.include(serial(0)?, words[1], serial(2)?, integer(3))?,
            WaitOp::AcquireAll => return self.acquire_team(serial(0)?, Purpose::Units, real(1), real(2)),
            WaitOp::AcquireAny => return self.acquire_team(serial(0)?, Purpose::AnyUnits, real(1), real(2)),
            WaitOp::ReleaseAll => self.release_team(serial(0)?)?,
            WaitOp::BeginTeamWork => self.begin_team_work(serial(0)?, real(1), words[2] != 0)?,

            WaitOp::OpenStore => return self.open_store(words[0], [words[1], words[2]]).map(Word::from),
            WaitOp::CloseStore => self.close_store(serial(0)?)?,
            WaitOp::SettleStore => self.settle_store(serial(0)?)?,
            WaitOp::Put => return self.put_node(words[0], [words[1], words[2]], span),
            WaitOp::Get => return self.get_node(words[0], [words[1]], span),
            WaitOp::GetMatching => return self.get_matching(serial(0)?, words[1], words[2], real(3)),
            WaitOp::GetSeveral => return self.get_several(serial(0)?, words[1], real(2)),

            WaitOp::OpenTank => return self.open_tank(words[0], [words[1], words[2]]).map(Word::from),
            WaitOp::CloseTank => self.close_tank(serial(0)?)?,
            WaitOp::SettleTank => self.settle_tank(serial(0)?)?,
            WaitOp::SetLevel => self.set_level(serial(0)?, real(1))?,
            WaitOp::Fill => return self.transfer_amount(serial(0)?, Side::Putters, real(1), real(2)),
            WaitOp::Draw => return self.transfer_amount(serial(0)?, Side::Getters, real(1), real(2)),

            WaitOp::OpenSignal => return self.open_signal(words[0]).map(Word::from),
            WaitOp::CloseSignal => self.close_lines(&[serial(0)?])?,
            WaitOp::Listen => self.listen(serial(0)?, real(1), words[2] != 0)?,
            WaitOp::Pass => self.pass(serial(0)?)?,
            WaitOp::IsNotified => {
                let wait = self.own_wait()?;
                return Ok((self.world.waiting.waits[wait].stage == Stage::Notified).into());
            }
            WaitOp::ListenAgain => self.listen_again()?,
            WaitOp::HasListeners => return Ok((self.first_in(serial(0)?) != NONE).into()),
            WaitOp::NotifyFirst => self.notify_first(serial(0)?)?,
            WaitOp::AwaitAny => self.await_any(serial(0)?, real(1))?,
            WaitOp::AwaitEnd => return self.await_end(words[0], real(1)),
        }
        Ok(0)
    }

    #[inline(always)]
    pub(super) fn outcome_node(&mut self, span: Span) -> Fallible<Word> {
        self.begin_primitive(span)?;
        self.outcome()
    }

    #[inline(always)]
    pub(super) fn acquire_node(
        &mut self,
        pool: Word,
        [units, priority, limit]: [Word; 3],
        span: Span,
    ) -> Fallible<Word> {
        self.begin_primitive(span)?;
        self.acquire(serial(pool)?, units as i64, f64::from_bits(priority), f64::from_bits(limit))
    }

    #[inline(always)]
    pub(super) fn release_node(&mut self, pool: Word, [units]: [Word; 1], span: Span) -> Fallible<Word> {
        self.begin_primitive(span)?;
        self.release(serial(pool)?, units as i64).map(|()| 0)
    }

    #[inline(always)]
    pub(super) fn put_node(&mut self, store: Word, [item, limit]: [Word; 2], span: Span) -> Fallible<Word> {
        self.begin_primitive(span)?;
        self.put(serial(store)?, item, f64::from_bits(limit))
    }

    #[inline(always)]
    pub(super) fn get_node(&mut self, store: Word, [limit]: [Word; 1], span: Span) -> Fallible<Word> {
        self.begin_primitive(span)?;
        self.get(serial(store)?, f64::from_bits(limit))
    }

    #[inline(always)]
    fn begin_primitive(&mut self, span: Span) -> Fallible<()> {
        if self.world.waiting.is_sealed {
            return Err(sealed());
        }
        self.world.waiting.at = if span.start < self.start_of_library { span } else { self.models_place(span) };
        Ok(())
    }

    /// `process.v`, which unlike the machine's own note of the process is also set where nothing may halt.
    #[inline(always)]
    fn caller(&self) -> Address {
        address_of(self.world.memory[predefined::PROCESS.index()])
    }

    /// The process that a model has named. `action` ends in a preposition.
    fn named_process(&self, handle: Word, action: &'static str) -> Fallible<Address> {
        let (process, class) = self.world.notice(handle, action)?;
        if !self.world.shapes[class.index()].is_process {
            let what = self.world.describe(handle);
            fail!("cannot {action} {what}: it is an event, and not a process");
        }
        Ok(process)
    }

    #[inline(always)]
    fn first_in(&self, line: Id) -> Id {
        self.world.waiting.lines[line].queue.first
    }
}

#[inline(always)]
fn serial(word: Word) -> Fallible<Id> {
    if word == 0 { Err(retired()) } else { Ok(word as Id) }
}

#[cold]
fn sealed() -> Fault {
    Fault::new(
        "the standard library has asked this routine a question, so it cannot use the library to change anything",
    )
}

#[cold]
fn retired() -> Fault {
    Fault::new("this object is being destroyed, and can no longer be used")
}
