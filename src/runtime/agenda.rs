//! The pending notices, and the one definition of their order.
//!
//! Notices go by time; then those scheduled `now` before the rest; then by class priority; then by `break ties` values;
//! then by order of scheduling. All but the `break ties` values fit in the key that the backend sorts by.

mod lists;
mod standstill;
mod ties;

use std::collections::BTreeSet;

use super::World;
use super::memory::{Address, FRAME_WORDS, address_of, class_in, handle_in, slice_of};
use super::notice_layout::{CONTINUATION, DUE, ORDER, PLACE, State};
use super::records::Shape;
use super::warming::AHEAD;
use crate::program::predefined::{self, offset};
use crate::program::{ClassId, Word};
use crate::structures::{EventSet, EventSetKind, Exchanged, Key, Position};

const NOT_NOW: u64 = 1 << 63;
const PRIORITY_SHIFT: u32 = 48;
const SEQUENCE: u64 = (1 << PRIORITY_SHIFT) - 1;

pub struct Agenda {
    kind: EventSetKind,
    events: Box<dyn EventSet>,
    /// No notice in the backend is due before this time, which spares it many a question.
    floor: f64,
    /// The earliest notice scheduled since the last was taken, or 0. It goes in as the next comes out, which the
    /// backend can often do in one step.
    in_hand: Address,
    key_in_hand: Key,
    /// How many more notices can be taken before the next are brought into the cache.
    warm_notices: usize,
    /// What that count last started from.
    batch: usize,
    pub standstill: standstill::Standstill,
    /// How many notices have ever been scheduled.
    scheduled: u64,
    /// Notices due after this time are held back.
    pub horizon: f64,
    /// Pending notices that are out of the backend while a tie among them is broken.
    set_aside: BTreeSet<ties::Entry>,
    lists: lists::Lists,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum When {
    Now,
    /// A time from [`World::at`] or [`World::after`].
    At(f64),
}

pub enum Next {
    Notice {
        handle: Word,
        class: ClassId,
        is_process: bool,
        /// `between.v` is set.
        has_hook: bool,
    },
    /// The first notice stays pending, since this time of its lies beyond the horizon or behind the clock.
    HeldBack(f64),
    /// No notice has been taken: too many have run at this instant. It is said once.
    Standstill,
    Nothing,
}

impl Agenda {
    pub fn new(kind: EventSetKind) -> Agenda {
        Agenda {
            kind,
            events: kind.create(),
            floor: f64::NEG_INFINITY,
            in_hand: 0,
            key_in_hand: Key { time: 0.0, order: 0 },
            warm_notices: 1,
            batch: 1,
            standstill: standstill::Standstill::default(),
            scheduled: 0,
            horizon: f64::INFINITY,
            set_aside: BTreeSet::new(),
            lists: lists::Lists::default(),
        }
    }

    /// A count that changes whenever a notice is scheduled.
    pub fn scheduled(&self) -> u64 {
        self.scheduled
    }

    pub fn kind(&self) -> EventSetKind {
        self.kind
    }
}

impl World<'_> {
    /// Files a notice that is not pending. `ties` are its `break ties` values.
    #[inline(always)]
    pub fn enter(&mut self, notice: Address, class: ClassId, when: When, ties: &[Word]) {
        self.enter_with(notice, class, when, ties, |place| place);
    }

    /// The same, with a further change to the notice's `PLACE`.
    #[inline(always)]
    pub(super) fn enter_with(
        &mut self,
        notice: Address,
        class: ClassId,
        when: When,
        ties: &[Word],
        change: impl FnOnce(Word) -> Word,
    ) {
        let shape = &self.shapes[class.index()];
        let (priority, is_followed) = (u64::from(shape.priority) << PRIORITY_SHIFT, shape.is_followed);
        self.agenda.scheduled += 1;
        let key = match when {
            When::Now => Key { time: self.now() + 0.0, order: priority | self.agenda.scheduled },
            When::At(time) => Key { time, order: NOT_NOW | priority | self.agenda.scheduled },
        };
        let record = self.memory.slice_mut(notice, PLACE + 1);
        record[offset::TIME_A as usize] = key.time.to_bits();
        record[DUE] = key.time.to_bits();
        record[ORDER] = key.order;
        record[PLACE] = State::Pending.stored_in(change(record[PLACE]));
        if self.agenda.in_hand == 0 {
            (self.agenda.in_hand, self.agenda.key_in_hand) = (notice, key);
        } else {
            self.insert_the_later(notice, key);
        }
        if is_followed {
            self.follow_in(notice, class, ties);
        }
    }

    #[inline(never)]
    fn follow_in(&mut self, notice: Address, class: ClassId, ties: &[Word]) {
        if self.shapes[class.index()].breaks_ties {
            self.keep_ties(notice, class, ties);
        }
        self.count_notice(notice, class, true);
        self.rerank_by_time(notice, class);
    }

    #[inline(never)]
    fn insert_the_later(&mut self, mut notice: Address, mut key: Key) {
        if key < self.agenda.key_in_hand {
            std::mem::swap(&mut notice, &mut self.agenda.in_hand);
            std::mem::swap(&mut key, &mut self.agenda.key_in_hand);
        }
        self.insert(notice, key);
    }

    #[inline(always)]
    fn insert(&mut self, notice: Address, key: Key) {
        self.agenda.floor = if key.time < self.agenda.floor { key.time } else { self.agenda.floor };
        let position = self.agenda.events.insert(key, notice as u32);
        self.set_position(notice, position);
    }

    #[inline(always)]
    fn set_position(&mut self, notice: Address, position: Position) {
        let place = &mut self.memory[notice + PLACE];
        *place = *place & !Word::from(u32::MAX) | Word::from(position);
    }

    /// Whether a notice scheduled for `time` would surely be the next to run, with nothing to be done before it.
    #[inline(always)]
    pub(super) fn would_be_next(&self, time: f64) -> bool {
        time < self.agenda.floor
            && self.agenda.in_hand == 0
            && time <= self.agenda.horizon
            // A standstill is counted only as notices are taken.
            && time > self.now()
            && self.memory[predefined::BETWEEN.index()] == 0
    }

    /// Takes out a pending notice.
    pub fn withdraw(&mut self, notice: Address, class: ClassId) {
        let was_set_aside = !self.agenda.set_aside.is_empty() && self.withdraw_tied(notice);
        if notice == self.agenda.in_hand {
            self.agenda.in_hand = 0;
        } else if !was_set_aside {
            let key = self.key(notice);
            self.agenda.events.cancel(self.memory[notice + PLACE] as u32, key);
            if key.time <= self.agenda.floor {
                self.agenda.floor = self.agenda.events.floor();
            }
        }
        if self.shapes[class.index()].is_followed {
            self.count_notice(notice, class, false);
        }
    }

    /// Takes the first notice, marks it as running, and sets the clock and the system's variables.
    #[inline(always)]
    pub fn advance(&mut self) -> Next {
        self.agenda.warm_notices -= 1;
        if self.agenda.warm_notices == 0 && self.start_batch() {
            return Next::Standstill;
        }
        let notice = match std::mem::take(&mut self.agenda.in_hand) {
            0 => {
                let Some((_, item)) = self.agenda.events.pop_first() else { return Next::Nothing };
                self.agenda.floor = self.agenda.events.floor();
                item as Address
            }
            in_hand if self.agenda.key_in_hand.time < self.agenda.floor => in_hand,
            in_hand => {
                let Exchanged { item, position, floor } =
                    self.agenda.events.exchange(self.agenda.key_in_hand, in_hand as u32);
                self.agenda.floor = floor;
                self.set_position(in_hand, position);
                item as Address
            }
        };
        let record = self.memory.slice_mut(notice, PLACE + 1);
        let (class, time) = (class_in(record[0], notice), f64::from_bits(record[DUE]));
        if time > self.agenda.horizon || time < self.now() {
            self.put_back(notice);
            Next::HeldBack(time)
        } else if self.shapes[class.index()].is_followed {
            let notice = self.follow_out(notice, class);
            self.start(notice, class, time)
        } else {
            self.start(notice, class, time)
        }
    }

    #[inline(always)]
    fn start(&mut self, notice: Address, class: ClassId, time: f64) -> Next {
        let Shape { priority, variable, is_process, .. } = self.shapes[class.index()];
        let words = self.memory.words_mut();
        let record = slice_of(words, notice, PLACE + 1);
        let handle = handle_in(record[0], notice);
        record[PLACE] = State::Running.stored_in(record[PLACE]);
        words[variable as usize] = handle;
        let globals = slice_of(words, 0, predefined::BETWEEN.index() + 1);
        globals[predefined::TIME.index()] = time.to_bits();
        globals[predefined::EVENT.index()] = priority.into();
        globals[predefined::PROCESS.index()] = if is_process { handle } else { 0 };
        Next::Notice { handle, class, is_process, has_hook: globals[predefined::BETWEEN.index()] != 0 }
    }

    /// Returns whether the clock has stood still for too long.
    #[inline(never)]
    fn start_batch(&mut self) -> bool {
        let (now, words, last) = (self.now(), self.memory.words().len(), self.memory[predefined::EVENT.index()]);
        let is_too_long = self.agenda.standstill.count(self.agenda.batch, now, words, last);
        self.agenda.batch = if self.agenda.standstill.is_watching() { 1 } else { self.warm_next_notices() };
        self.agenda.warm_notices = self.agenda.batch;
        is_too_long
    }

    /// Returns how many can be taken before it is worth doing again.
    fn warm_next_notices(&self) -> usize {
        /// How long to wait before looking again, when there is nothing to gain.
        const REST: usize = 1024;
        if !self.memory.outgrows_cache() {
            return REST;
        }
        let mut notices = [0; AHEAD];
        let count = self.agenda.events.upcoming(&mut notices);
        let notices = notices[..count].iter().map(|&notice| notice as Address);
        self.memory.touch(notices.clone().flat_map(|notice| [notice, notice + CONTINUATION + 1]));
        // For a process this is its frame. For an event it is some other word, which does no harm.
        let frame =
            |notice: Address| self.memory.words().get(notice + CONTINUATION).map_or(0, |&word| address_of(word));
        self.memory.touch(notices.map(frame).flat_map(|frame| [frame, frame + FRAME_WORDS]));
        count.max(AHEAD / 4)
    }

    /// Returns the notice that is to run, which is `taken` unless a tie says otherwise.
    #[inline(never)]
    fn follow_out(&mut self, taken: Address, class: ClassId) -> Address {
        let notice = if self.shapes[class.index()].breaks_ties { self.break_ties(taken) } else { taken };
        self.count_notice(notice, class, false);
        notice
    }

    #[cold]
    fn put_back(&mut self, notice: Address) {
        self.insert(notice, self.key(notice));
    }

    fn key(&self, notice: Address) -> Key {
        Key { time: self.memory.real(notice + DUE), order: self.memory[notice + ORDER] }
    }

    /// When a pending notice is due, whatever has been assigned to its `time.a` since.
    pub fn due(&self, notice: Word) -> f64 {
        self.key(address_of(notice)).time
    }

    /// Every pending notice, by its key.
    fn in_order(&self) -> Vec<(Key, u32)> {
        let in_hand = Some(self.agenda.in_hand).filter(|&notice| notice != 0);
        let outside = self.agenda.set_aside.iter().map(|entry| entry.notice).chain(in_hand);
        let mut entries = self.agenda.events.in_order();
        entries.extend(outside.map(|notice| (self.key(notice), notice as u32)));
        entries.sort_by(|(left, _), (right, _)| left.time.total_cmp(&right.time).then(left.order.cmp(&right.order)));
        entries
    }

    /// The model's pending notices, in the order in which they will run.
    pub fn pending(&self) -> Vec<Word> {
        let mut pending = self.pending_with_library();
        pending.retain(|&notice| !self.is_library_notice(self.memory.class_at(address_of(notice))));
        pending
    }

    pub fn pending_with_library(&self) -> Vec<Word> {
        let mut entries = self.in_order();
        let are_tied = |(a, _): &(Key, u32), (b, _): &(Key, u32)| a.time == b.time && a.order ^ b.order <= SEQUENCE;
        for tied in entries.chunk_by_mut(are_tied) {
            tied.sort_by_cached_key(|&(_, notice)| self.entry(notice as Address));
        }
        entries.into_iter().map(|(_, notice)| self.memory.handle_at(notice as Address)).collect()
    }

    /// Moves the pending notices to a new backend, under the classes' present priorities.
    pub fn switch_event_set(&mut self, kind: EventSetKind) {
        let entries = self.in_order();
        (self.agenda.set_aside, self.agenda.lists) = Default::default();
        (self.agenda.kind, self.agenda.events, self.agenda.in_hand) = (kind, kind.create(), 0);
        for (key, item) in entries {
            let notice = item as Address;
            let priority = u64::from(self.shapes[self.memory.class_at(notice).index()].priority);
            self.memory[notice + ORDER] = key.order & (NOT_NOW | SEQUENCE) | priority << PRIORITY_SHIFT;
            self.put_back(notice);
        }
    }
}
