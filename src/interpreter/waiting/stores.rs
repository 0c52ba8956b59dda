//! Putting items in a `Store`, and getting them.
//!
//! A getter can have the items on the shelf, and after those the items of the putters that wait.

use crate::interpreter::Machine;
use crate::program::{Callback, Elements, Member, Word, predefined};
use crate::runtime::memory::Address;
use crate::runtime::stakes::Deed;
use crate::runtime::visits::News;
use crate::runtime::waiting::{Claim, Id, NONE, Owner, Passage, Purpose, Side, Store, Takers, Vessel, Wish};
use crate::runtime::{Fallible, Fault, fail};

/// Where an item is.
#[derive(Clone, Copy)]
enum Source {
    Shelf(usize),
    /// The claim of its putter.
    Putter(Id),
}

/// The running process, if there is one and it may wait.
#[inline(always)]
fn waiter(process: Address, limit: f64) -> impl FnOnce() -> Option<Address> {
    move || (process != 0 && limit != 0.0).then_some(process)
}

impl Machine<'_> {
    /// Its lines have yet to be told their owner.
    pub(super) fn new_vessel(&mut self, object: Word, lines: [Word; 2], members: [Member; 2]) -> Fallible<Vessel> {
        let (world, [level, capacity]) = (&mut self.world, members);
        let level = world.gauge(object, level)?;
        world.note_sides(object, lines);
        let capacity = (!world.is_customised(object, capacity)?).then_some(world.member_address(object, capacity)?);
        let lines = [world.new_line(lines[0], Owner::Signal)?, world.new_line(lines[1], Owner::Signal)?];
        let lines = lines.map(|line| world.waiting.lines.add(line));
        Ok(Vessel { object, lines, level, capacity, takers: Takers::default() })
    }

    pub(super) fn own_lines(&mut self, [putters, getters]: [Id; 2], owner: impl Fn(Side) -> Owner) {
        self.world.waiting.lines[putters].owner = owner(Side::Putters);
        self.world.waiting.lines[getters].owner = owner(Side::Getters);
        self.world.spread(News::Opened(putters));
    }

    pub(super) fn open_store(&mut self, object: Word, lines: [Word; 2]) -> Fallible<Id> {
        let vessel = self.new_vessel(object, lines, [Member::Stock, Member::StoreCapacity])?;
        let lines = vessel.lines;
        let store = self.world.waiting.stores.add(Store { vessel, items: Default::default() });
        self.own_lines(lines, |side| Owner::Store(store, side));
        Ok(store)
    }

    pub(super) fn close_store(&mut self, store: Id) -> Fallible<()> {
        if !self.world.waiting.stores[store].items.is_empty() {
            fail!("cannot destroy this `Store`: it still has items");
        }
        self.close_lines(&self.store_lines(store))?;
        self.world.waiting.stores.free(store);
        Ok(())
    }

    #[inline(always)]
    fn store_lines(&self, store: Id) -> [Id; 2] {
        self.world.waiting.stores[store].vessel.lines
    }

    #[inline(always)]
    fn has_room(&mut self, store: Id) -> Fallible<bool> {
        let capacity = match self.world.waiting.stores[store].vessel {
            Vessel { capacity: Some(address), .. } => self.world.memory[address],
            Vessel { object, .. } => self.ask(Callback::StoreCapacity, &[object])?,
        };
        Ok((self.world.waiting.stores[store].items.len() as i64) < capacity as i64)
    }

    #[inline(always)]
    fn count_stock(&mut self, store: Id, change: i64) -> Fallible<()> {
        let Vessel { level, lines: [putters, _], .. } = self.world.waiting.stores[store].vessel;
        self.world.spread(News::Changed(putters));
        self.world.add_to_count(level, change)
    }

    #[inline(always)]
    fn note_taker(&mut self, store: Id, process: Word) {
        self.world.waiting.stores[store].vessel.takers.note(process, &self.world.memory);
    }

    #[inline(always)]
    pub(super) fn put(&mut self, store: Id, item: Word, limit: f64) -> Fallible<Word> {
        if item != 0
            && !self.timing.is_followed
            && let Some(passage) = self.world.put_plainly(store, item, waiter(self.process, limit))
        {
            return self.follow_up(store, passage, limit).map(|item| (item != 0).into());
        }
        self.put_in_full(store, item, limit)
    }

    /// Returns the item that has moved, or 0.
    #[inline(always)]
    fn follow_up(&mut self, store: Id, passage: Passage, limit: f64) -> Fallible<Word> {
        match passage {
            Passage::Blocked(wait) => self.limit_wait(wait, limit).map(|()| 0),
            Passage::Moved { item, taker, served } => {
                taker.into_iter().for_each(|taker| self.note_taker(store, taker));
                if served == NONE { Ok(item) } else { self.wake_served(served).map(|()| item) }
            }
        }
    }

    #[inline(never)]
    fn put_in_full(&mut self, store: Id, item: Word, limit: f64) -> Fallible<Word> {
        if item == 0 {
            fail!("cannot put 0 in a `Store`: it refers to no object");
        }
        let [putters, getters] = self.store_lines(store);
        let taker = if self.first_in(getters) == NONE { NONE } else { self.taker_for(store, item)? };
        let granted = taker != NONE || self.has_room(store)?;
        self.tell(Deed::Put { granted }, putters, 1)?;
        if !granted {
            self.join(Wish::at(putters), Purpose::Put { item }, 0.0, limit)?;
        } else if taker == NONE {
            let ticket = self.world.waiting.new_ticket();
            self.world.waiting.stores[store].items.push_back((ticket, item));
            self.count_stock(store, 1)?;
            self.record_wait(putters, 0.0)?;
        } else {
            self.world.waiting.new_ticket();
            self.record_wait(putters, 0.0)?;
            self.pass_straight(store, taker, item)?;
        }
        Ok(granted.into())
    }

    /// The first getter that a new item would serve, or `NONE`.
    #[inline(always)]
    fn taker_for(&mut self, store: Id, item: Word) -> Fallible<Id> {
        let mut claim = self.first_in(self.store_lines(store)[Side::Getters as usize]);
        while claim != NONE {
            let Claim { wait, next, units, .. } = self.world.waiting.claims[claim];
            let purpose = self.world.waiting.waits[wait].purpose;
            match purpose {
                Purpose::GetMatching { test, subject, .. } if !self.matches(test, item, subject)? => {
                    // The item uses up the next ticket, wherever it goes.
                    self.mark_seen(wait, self.world.waiting.last_ticket() + 1);
                }
                Purpose::GetSeveral { .. } if self.available(store) + 1 < units => break,
                _ => return Ok(claim),
            }
            claim = next;
        }
        Ok(NONE)
    }

    #[inline(always)]
    fn pass_straight(&mut self, store: Id, taker: Id, item: Word) -> Fallible<()> {
        let Claim { wait, process, units, .. } = self.world.waiting.claims[taker];
        self.note_taker(store, self.world.memory.handle_at(process));
        if !self.world.waiting.waits[wait].is_batch() {
            return self.serve_and_wake(wait, item);
        }
        self.serve_batch(store, wait, units - 1, Some(item))?;
        self.settle_store(store)
    }

    fn matches(&mut self, test: Word, item: Word, subject: Word) -> Fallible<bool> {
        Ok(self.ask(Callback::Matches, &[test, item, subject])? != 0)
    }

    fn mark_seen(&mut self, wait: Id, ticket: u64) {
        if let Purpose::GetMatching { seen, .. } = &mut self.world.waiting.waits[wait].purpose {
            *seen = ticket;
        }
    }

    #[inline(always)]
    fn available(&self, store: Id) -> i64 {
        let waiting = &self.world.waiting;
        let store = &waiting.stores[store];
        (store.items.len() + waiting.lines[store.vessel.lines[Side::Putters as usize]].queue.length) as i64
    }

    #[inline(always)]
    fn oldest(&self, store: Id) -> Option<Source> {
        match self.first_in(self.store_lines(store)[Side::Putters as usize]) {
            _ if !self.world.waiting.stores[store].items.is_empty() => Some(Source::Shelf(0)),
            NONE => None,
            claim => Some(Source::Putter(claim)),
        }
    }

    /// The oldest item with a ticket after `seen` that passes the test.
    fn oldest_matching(&mut self, store: Id, test: Word, subject: Word, seen: u64) -> Fallible<Option<Source>> {
        let items = &self.world.waiting.stores[store].items;
        for at in items.partition_point(|&(ticket, _)| ticket <= seen)..items.len() {
            if self.matches(test, self.world.waiting.stores[store].items[at].1, subject)? {
                return Ok(Some(Source::Shelf(at)));
            }
        }
        let waiting = &self.world.waiting;
        let putters = waiting.lines[self.store_lines(store)[Side::Putters as usize]].queue.backwards(&waiting.claims);
        let unseen: Vec<Id> = putters.take_while(|&claim| waiting.claims[claim].turn.ticket > seen).collect();
        for claim in unseen.into_iter().rev() {
            if self.matches(test, self.cargo(claim), subject)? {
                return Ok(Some(Source::Putter(claim)));
            }
        }
        Ok(None)
    }

    #[inline(always)]
    fn cargo(&self, putter: Id) -> Word {
        match self.world.waiting.waits[self.world.waiting.claims[putter].wait].purpose {
            Purpose::Put { item } => item,
            _ => 0,
        }
    }

    /// The item, and the wait of its putter or `NONE`. That has been served, and has yet to be woken.
    #[inline(always)]
    fn take(&mut self, store: Id, source: Source) -> Fallible<(Word, Id)> {
        match source {
            Source::Shelf(at) => {
                let items = &mut self.world.waiting.stores[store].items;
                let taken = if at == 0 { items.pop_front() } else { items.remove(at) };
                self.count_stock(store, -1).map(|()| (taken.map_or(0, |(_, item)| item), NONE))
            }
            Source::Putter(claim) => self.take_from_putter(claim),
        }
    }

    #[inline(never)]
    fn take_from_putter(&mut self, claim: Id) -> Fallible<(Word, Id)> {
        let (item, wait) = (self.cargo(claim), self.world.waiting.claims[claim].wait);
        self.serve(wait, 1).map(|()| (item, wait))
    }

    #[inline(always)]
    fn wake_putter(&mut self, wait: Id) -> Fallible<()> {
        if wait == NONE { Ok(()) } else { self.wake(self.world.waiting.waits[wait].process) }
    }

    /// The oldest items, and the waits of their putters.
    fn take_several(&mut self, store: Id, count: i64) -> Fallible<(Vec<Word>, Vec<Id>)> {
        let (mut items, mut putters) = (Vec::new(), Vec::new());
        while let Some(source) = self.oldest(store).filter(|_| (items.len() as i64) < count) {
            let (item, putter) = self.take(store, source)?;
            items.push(item);
            putters.push(putter);
        }
        Ok((items, putters))
    }

    #[inline(never)]
    fn serve_batch(&mut self, store: Id, wait: Id, count: i64, offered: Option<Word>) -> Fallible<()> {
        let (mut items, putters) = self.take_several(store, count)?;
        items.extend(offered);
        self.world.waiting.batches.insert(wait, items);
        self.serve(wait, 1)?;
        self.wake_served(wait)?;
        putters.into_iter().try_for_each(|putter| self.wake_putter(putter))
    }

    /// Whether a getter that waits for several items keeps a newcomer from those that there are.
    #[inline(always)]
    fn is_held_up(&self, getters: Id) -> bool {
        self.world.waiting.lines[getters].batchers > 0
    }

    #[inline(always)]
    pub(super) fn get(&mut self, store: Id, limit: f64) -> Fallible<Word> {
        if !self.timing.is_followed
            && let Some(passage) = self.world.get_plainly(store, waiter(self.process, limit))
        {
            return self.follow_up(store, passage, limit);
        }
        self.get_in_full(store, limit)
    }

    #[inline(never)]
    fn get_in_full(&mut self, store: Id, limit: f64) -> Fallible<Word> {
        let getters = self.store_lines(store)[Side::Getters as usize];
        let source = self.oldest(store).filter(|_| !self.is_held_up(getters));
        self.get_from(store, source, Purpose::Get, limit)
    }

    pub(super) fn get_matching(&mut self, store: Id, test: Word, subject: Word, limit: f64) -> Fallible<Word> {
        if test == 0 {
            fail!("the test of the items is 0; give the name of a function between apostrophes");
        }
        let (source, seen) = match self.is_held_up(self.store_lines(store)[Side::Getters as usize]) {
            true => (None, 0),
            false => (self.oldest_matching(store, test, subject, 0)?, self.world.waiting.last_ticket()),
        };
        self.get_from(store, source, Purpose::GetMatching { test, subject, seen }, limit)
    }

    #[inline(always)]
    fn get_from(&mut self, store: Id, source: Option<Source>, purpose: Purpose, limit: f64) -> Fallible<Word> {
        let getters = self.store_lines(store)[Side::Getters as usize];
        let Some(source) = source else {
            self.tell(Deed::Get { granted: false }, getters, 1)?;
            return self.join(Wish::at(getters), purpose, 0.0, limit).map(|()| 0);
        };
        let (item, putter) = self.take(store, source)?;
        self.got_at_once(store, 1)?;
        self.wake_putter(putter)?;
        self.refill(store).map(|()| item)
    }

    #[inline(always)]
    fn got_at_once(&mut self, store: Id, count: i64) -> Fallible<()> {
        let getters = self.store_lines(store)[Side::Getters as usize];
        self.note_taker(store, self.world.memory[predefined::PROCESS.index()]);
        self.record_wait(getters, 0.0)?;
        self.tell(Deed::Get { granted: true }, getters, count)
    }

    pub(super) fn get_several(&mut self, store: Id, array: Word, limit: f64) -> Fallible<Word> {
        let getters = self.store_lines(store)[Side::Getters as usize];
        let count = self.world.memory.row(array, Elements::Integers).map_or(0, |row| row.length as i64);
        if count == 0 {
            return Err(Fault::new("the array for the items has no elements")
                .help("`reserve` it with one element for each item that is wanted"));
        } else if self.available(store) < count || self.is_held_up(getters) {
            self.tell(Deed::Get { granted: false }, getters, count)?;
            let wish = Wish { units: count, ..Wish::at(getters) };
            return self.join_several(&[wish], Purpose::GetSeveral { array }, 0.0, limit).map(|()| 0);
        }
        let (items, putters) = self.take_several(store, count)?;
        self.deliver(array, &items)?;
        self.got_at_once(store, count)?;
        putters.into_iter().try_for_each(|putter| self.wake_putter(putter))?;
        self.refill(store).map(|()| 1)
    }

    #[inline(never)]
    pub(super) fn deliver(&mut self, array: Word, items: &[Word]) -> Fallible<()> {
        match self.world.memory.row(array, Elements::Integers) {
            Some(row) => row.addresses().zip(items).for_each(|(address, &item)| self.world.memory[address] = item),
            None if items.is_empty() => {}
            None => fail!("the array for the items was released while this process waited"),
        }
        Ok(())
    }

    /// Shelves the items of waiting putters while there is room.
    #[inline(always)]
    pub(super) fn refill(&mut self, store: Id) -> Fallible<()> {
        let putters = self.store_lines(store)[Side::Putters as usize];
        while self.first_in(putters) != NONE && self.has_room(store)? {
            let claim = self.first_in(putters);
            let (Claim { wait, turn, .. }, item) = (self.world.waiting.claims[claim], self.cargo(claim));
            self.world.waiting.stores[store].items.push_back((turn.ticket, item));
            self.count_stock(store, 1)?;
            self.serve_and_wake(wait, 1)?;
        }
        Ok(())
    }

    /// Follows a change of capacity, and the going of a getter that may have held up others.
    pub(super) fn settle_store(&mut self, store: Id) -> Fallible<()> {
        self.refill(store)?;
        while self.serve_a_getter(store)? {
            self.refill(store)?;
        }
        Ok(())
    }

    fn serve_a_getter(&mut self, store: Id) -> Fallible<bool> {
        let mut claim = self.first_in(self.store_lines(store)[Side::Getters as usize]);
        while claim != NONE && self.available(store) >= self.world.waiting.claims[claim].units {
            let Claim { wait, next, units, process, .. } = self.world.waiting.claims[claim];
            let purpose = self.world.waiting.waits[wait].purpose;
            let source = match purpose {
                Purpose::GetMatching { test, subject, seen } => self.oldest_matching(store, test, subject, seen)?,
                _ => self.oldest(store),
            };
            let Some(source) = source else {
                self.mark_seen(wait, self.world.waiting.last_ticket());
                claim = next;
                continue;
            };
            self.note_taker(store, self.world.memory.handle_at(process));
            if let Purpose::GetSeveral { .. } = purpose {
                self.serve_batch(store, wait, units, None)?;
            } else {
                let (item, putter) = self.take(store, source)?;
                self.serve_and_wake(wait, item)?;
                self.wake_putter(putter)?;
            }
            return Ok(true);
        }
        Ok(false)
    }
}
