//! When counters start. Most are made at their first use, and must then act as if they had been there all along.
//!
//! Until that use a counters word is 0 or, in an object's array, the complement of the object's own entry.

use crate::program::{CountersHome, Mode, Type, WatchId, WatchedPlace, Word, predefined};
use crate::runtime::memory::{Address, Row, address_of};
use crate::runtime::statistics::Totals;
use crate::runtime::{Fallible, World};

#[inline(always)]
pub(super) fn entry_in(word: Word) -> Option<usize> {
    (word as i64 > 0).then(|| word as usize - 1)
}

pub(super) fn owner_in(word: Word) -> Option<usize> {
    ((word as i64) < 0).then_some(!word as usize)
}

impl World<'_> {
    /// The time from which the counters at `address`, which have not been started, are to count.
    #[inline(never)]
    pub(super) fn late_start(&mut self, watch: WatchId, address: Address) -> f64 {
        let (all, now) = (&mut self.counters, self.memory.real(predefined::TIME.index()));
        let owner = owner_in(self.memory[address]).filter(|&owner| all.entries[owner].watch == Some(watch));
        let since = owner.inspect(|&owner| all.land(owner)).and_then(|owner| all.entries[owner].groups[0].idle_since());
        since.unwrap_or(all.epochs[watch.index()]).min(now)
    }

    pub(super) fn first_totals(&self, watch: WatchId, start: f64) -> Totals {
        if self.program.watches[watch.index()].accumulates { Totals::accumulate(0.0, start) } else { Totals::tally() }
    }

    /// An entry whose later values will be as if it had not been read.
    pub(super) fn entry_to_read(&mut self, watch: WatchId, address: Address) -> usize {
        let word = self.memory[address];
        let is_unused = word == 0 || entry_in(word).is_some_and(|entry| self.counters.entries[entry].is_only_read);
        let entry = self.entry_at(watch, address);
        self.counters.entries[entry].is_only_read = is_unused;
        entry
    }

    pub(super) fn forget_reading(&mut self, watch: WatchId, entry: usize) {
        if std::mem::take(&mut self.counters.entries[entry].is_only_read) {
            let totals = self.first_totals(watch, self.counters.epochs[watch.index()].min(self.now()));
            self.counters.entries[entry].groups.fill(totals);
            self.counters.note_idle(entry);
        }
    }

    /// [`World::counters_row`] for a row of an object's array. `owner` is the object's counters word for that array.
    #[inline]
    pub fn counters_row_of<'n>(
        &mut self,
        watch: WatchId,
        handle: Word,
        owner: Address,
        name: impl FnOnce() -> &'n str,
    ) -> Fallible<Word> {
        let is_new = self.memory.any_row(handle).is_some_and(|row| self.memory.counters_of(row, watch).is_none());
        let counters = self.counters_row(watch, handle, name)?;
        if let Some(entry) = entry_in(self.memory[owner]).filter(|_| is_new) {
            let words = self.memory.any_row(counters).into_iter().flat_map(Row::addresses);
            words.for_each(|address| self.memory[address] = !(entry as Word));
        }
        Ok(counters)
    }

    /// Brings the counters up to the present form of the program. What is newly accumulated starts from now.
    pub(in crate::runtime) fn adopt_watches(&mut self) {
        let (now, known) = (self.now(), self.counters.epochs.len());
        for counters in &mut self.counters.entries {
            let Some(watch) = counters.watch.map(|watch| &self.program.watches[watch.index()]) else { continue };
            let held = counters.groups[0].held(now);
            let totals = held.map_or(Totals::tally(), |(value, _)| Totals::accumulate(value, now));
            counters.groups.resize(watch.groups, totals);
            counters.histograms.resize(watch.histograms.len(), None);
        }
        self.counters.epochs.resize(self.program.watches.len(), now);
        for (id, watch) in (0..).map(WatchId).zip(&self.program.watches).skip(known) {
            if watch.accumulates {
                self.take_present_values(id);
            }
        }
        (0..self.counters.entries.len()).for_each(|entry| self.counters.note_idle(entry));
    }

    fn take_present_values(&mut self, id: WatchId) {
        let watch = &self.program.watches[id.index()];
        match (watch.source, watch.home) {
            ((WatchedPlace::Global(global), holds), CountersHome::Global(counters)) => {
                self.take_value(id, global.index(), holds.mode, counters.index());
            }
            ((WatchedPlace::Global(global), holds), _) => self.take_elements(id, self.memory[global.index()], holds, 0),
            ((WatchedPlace::Field(field), holds), _) => {
                for record in self.memory.records(self.program.classes.len()).collect::<Vec<_>>() {
                    let class = self.class(self.memory.class_at(address_of(record)));
                    let offset = class.watches.iter().find(|&&(other, _)| other == id);
                    let Some((&(_, offset), variable)) = offset.zip(self.find_field(record, field)) else { continue };
                    let counters = address_of(record) + offset as usize;
                    if holds.dimensions == 0 {
                        self.take_value(id, variable, holds.mode, counters);
                    } else {
                        self.entry_at(id, counters);
                        self.take_elements(id, self.memory[variable], holds, counters);
                    }
                }
            }
        }
    }

    /// `owner` is 0 for a global array.
    fn take_elements(&mut self, id: WatchId, handle: Word, holds: Type, owner: Address) {
        let Some(row) = self.memory.any_row(handle) else { return };
        if holds.dimensions > 1 {
            let inner = Type { dimensions: holds.dimensions - 1, ..holds };
            return row.addresses().for_each(|address| self.take_elements(id, self.memory[address], inner, owner));
        }
        // With no memory for its counters, the array's next use gives the error.
        let counters =
            self.counters_row_of(id, handle, owner, || "").ok().and_then(|handle| self.memory.any_row(handle));
        for (variable, counters) in row.addresses().zip(counters.into_iter().flat_map(Row::addresses)) {
            self.take_value(id, variable, holds.mode, counters);
        }
    }

    /// A variable as its statistics see it. That of a set is its count.
    pub(in crate::runtime) fn number_at(&self, variable: Address, mode: Mode) -> f64 {
        match mode {
            Mode::Real => self.memory.real(variable),
            Mode::Set(_) => self.count(variable) as f64,
            _ => self.memory[variable] as i64 as f64,
        }
    }

    fn take_value(&mut self, id: WatchId, variable: Address, mode: Mode, counters: Address) {
        let value = self.number_at(variable, mode);
        if value != 0.0 {
            let (entry, totals) = (self.entry_at(id, counters), Totals::accumulate(value, self.now()));
            self.counters.entries[entry].groups.fill(totals);
            self.counters.note_idle(entry);
        }
    }
}
