//! The pending notices, and the one definition of their order.
//!
//! Notices go by time; then those scheduled `now` before the rest; then by class priority; then by `break ties` values;
//! then by order of scheduling. All but the `break ties` values fit in the key that the backend sorts by.

mod lists;

use super::library::show;
use super::memory::{Address, address_of};
use super::notices::{DUE, ORDER, PLACE, State};
use super::{Fallible, Fault, World};
use crate::program::predefined::offset;
use crate::program::{ClassId, Word};
use crate::structures::{EventSet, EventSetKind, Key};

const NOT_NOW: u64 = 1 << 63;
const PRIORITY_SHIFT: u32 = 48;
const SEQUENCE: u64 = (1 << PRIORITY_SHIFT) - 1;

pub struct Agenda {
    kind: EventSetKind,
    events: Box<dyn EventSet>,
    /// How many notices have ever been scheduled.
    scheduled: u64,
    /// Notices due after this time are held back.
    pub horizon: f64,
    lists: lists::Lists,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum When {
    Now,
    /// A time that has been checked.
    At(f64),
}

pub enum Next {
    Notice {
        notice: Address,
        class: ClassId,
        time: f64,
    },
    /// The first notice stays pending, since this time of its lies beyond the horizon or behind the clock.
    HeldBack(f64),
    Nothing,
}

impl Agenda {
    pub fn new(kind: EventSetKind) -> Agenda {
        Agenda { kind, events: kind.create(), scheduled: 0, horizon: f64::INFINITY, lists: lists::Lists::default() }
    }

    pub fn kind(&self) -> EventSetKind {
        self.kind
    }
}

impl World<'_> {
    #[inline(always)]
    pub fn at(&self, time: f64) -> Fallible<When> {
        // Adding zero turns -0 into 0, which keys need.
        if time >= self.now() { Ok(When::At(time + 0.0)) } else { Err(self.in_the_past(time)) }
    }

    #[inline(always)]
    pub fn after(&self, delay: f64) -> Fallible<When> {
        let time = self.now() + delay;
        if delay >= 0.0 && time <= f64::MAX { Ok(When::At(time + 0.0)) } else { Err(bad_delay(delay)) }
    }

    #[cold]
    fn in_the_past(&self, time: f64) -> Fault {
        Fault::new(format!("the time {} is in the past: the clock is at {}", show(time), show(self.now())))
    }

    /// Files a notice that is not pending. `ties` are its `break ties` values.
    #[inline(always)]
    pub fn enter(&mut self, notice: Address, class: ClassId, when: When, ties: &[Word]) {
        let shape = &self.shapes[class.index()];
        let (priority, is_listed) = (u64::from(shape.priority) << PRIORITY_SHIFT, shape.is_listed);
        self.agenda.scheduled += 1;
        let key = match when {
            When::Now => Key { time: self.now() + 0.0, order: priority | self.agenda.scheduled },
            When::At(time) => Key { time, order: NOT_NOW | priority | self.agenda.scheduled },
        };
        let position = self.agenda.events.insert(key, notice as u32);
        let record = self.memory.slice_mut(notice, PLACE + 1);
        record[offset::TIME_A as usize] = key.time.to_bits();
        record[DUE] = key.time.to_bits();
        record[ORDER] = key.order;
        record[PLACE] = State::Pending.stored_in(record[PLACE]) & !Word::from(u32::MAX) | Word::from(position);
        if is_listed {
            self.list(notice, class, ties);
        }
    }

    /// Takes out a pending notice.
    pub fn withdraw(&mut self, notice: Address, class: ClassId) {
        self.agenda.events.cancel(self.memory[notice + PLACE] as u32, self.key(notice));
        if self.shapes[class.index()].is_listed {
            self.unlist(notice, class);
        }
    }

    #[inline(always)]
    pub fn take_next(&mut self) -> Next {
        let Some((key, item)) = self.agenda.events.pop_first() else { return Next::Nothing };
        let mut notice = item as Address;
        if key.time > self.agenda.horizon || key.time < self.now() {
            self.put_back(notice);
            return Next::HeldBack(key.time);
        }
        let class = self.memory.class_at(notice);
        if self.shapes[class.index()].is_listed {
            notice = self.break_ties(notice, class);
        }
        Next::Notice { notice, class, time: key.time }
    }

    /// The backend has given up the earliest scheduled of some tied notices, and the class's list knows which is first.
    #[inline(never)]
    fn break_ties(&mut self, taken: Address, class: ClassId) -> Address {
        let winner = self.agenda.lists.first(class).unwrap_or(taken);
        if winner == taken {
            self.unlist(taken, class);
        } else {
            self.withdraw(winner, class);
            self.put_back(taken);
        }
        winner
    }

    #[cold]
    fn put_back(&mut self, notice: Address) {
        let position = self.agenda.events.insert(self.key(notice), notice as u32);
        self.memory[notice + PLACE] = self.memory[notice + PLACE] & !Word::from(u32::MAX) | Word::from(position);
    }

    fn key(&self, notice: Address) -> Key {
        Key { time: self.memory.real(notice + DUE), order: self.memory[notice + ORDER] }
    }

    /// When a pending notice is due, whatever has been assigned to its `time.a` since.
    pub fn due(&self, notice: Word) -> f64 {
        self.key(address_of(notice)).time
    }

    /// The pending notices, in the order in which they will run.
    pub fn pending(&self) -> Vec<Word> {
        let mut entries = self.agenda.events.in_order();
        let are_tied = |(a, _): &(Key, u32), (b, _): &(Key, u32)| a.time == b.time && a.order ^ b.order <= SEQUENCE;
        for tied in entries.chunk_by_mut(are_tied) {
            tied.sort_by_key(|&(_, notice)| self.agenda.lists.ties(notice as Address));
        }
        entries.into_iter().map(|(_, notice)| self.memory.handle_at(notice as Address)).collect()
    }

    /// Moves the pending notices to a new backend, under the classes' present priorities.
    pub fn switch_event_set(&mut self, kind: EventSetKind) {
        let entries = std::mem::replace(&mut self.agenda.events, kind.create()).in_order();
        self.agenda.kind = kind;
        for (key, item) in entries {
            let notice = item as Address;
            let priority = u64::from(self.shapes[self.memory.class_at(notice).index()].priority);
            self.memory[notice + ORDER] = key.order & (NOT_NOW | SEQUENCE) | priority << PRIORITY_SHIFT;
            self.put_back(notice);
        }
        self.start_lists(|world, class| world.shapes[class.index()].breaks_ties || world.agenda.lists.has(class));
    }
}

#[cold]
fn bad_delay(delay: f64) -> Fault {
    Fault::new(if delay < 0.0 {
        format!("the delay {} is negative, and the clock cannot go back", show(delay))
    } else {
        format!("the delay {} takes the time past the largest real", show(delay))
    })
}
