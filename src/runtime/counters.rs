//! The counters of each watched variable. A counters word numbers an entry here, from its first use on.

mod courses;
mod groups;
mod plain;
mod rewinding;
mod starting;
mod warm_up;

pub use plain::{PlainCounters, PlainTotals};
use rustc_hash::FxHashMap;

use self::groups::Groups;
use self::starting::{entry_in, owner_in};
use super::memory::{Address, Row};
use super::statistics::{Histogram, Series, Statistic};
use super::{Fallible, Fault, World};
use crate::program::{ClassId, CountersHome, Elements, WatchId, Word};

/// The most series that a run keeps, so that a large array cannot fill the memory with them.
const MOST_SERIES: usize = 256;

pub struct AllCounters {
    entries: Vec<Counters>,
    free: Vec<u32>,
    /// By watch, when the counters of anything but a record start: at the declaration, or at the end of the warm-up.
    epochs: Vec<f64>,
    series_left: usize,
    /// By entry, from the start of a later run until its warm-up ends.
    earlier: FxHashMap<usize, warm_up::Earlier>,
    rewinding: rewinding::Rewinding,
}

#[derive(Default)]
struct Counters {
    /// `None` while the entry is free.
    watch: Option<WatchId>,
    groups: Groups,
    /// Each is made at its first use, by when the model has set its limits.
    histograms: Vec<Option<Cells>>,
    series: Option<Box<Series>>,
    /// A bit for each group that the model has reset since the last warm-up.
    reset_groups: u64,
    /// It was started only to give a reader its histogram, and is to start again at its first real use.
    is_only_read: bool,
}

/// The cells of a histogram are a row that the model reads directly.
#[derive(Clone, Copy)]
struct Cells {
    edges: Histogram,
    handle: Word,
    row: Row,
    /// A cell to which the time of the value still held was added for a reader, and what it holds without that.
    lent: Option<(Address, Word)>,
    /// Something has been counted in it. Until then it follows the limits, which a reader must not fix.
    is_used: bool,
}

impl AllCounters {
    pub fn new(keeps_series: bool) -> AllCounters {
        let series_left = if keeps_series { MOST_SERIES } else { 0 };
        AllCounters {
            entries: Vec::new(),
            free: Vec::new(),
            epochs: Vec::new(),
            series_left,
            earlier: FxHashMap::default(),
            rewinding: Default::default(),
        }
    }
}

impl World<'_> {
    /// The entry of the counters word at `address`.
    fn entry_at(&mut self, watch: WatchId, address: Address) -> usize {
        let entry = self.entry_perhaps_adrift(watch, address);
        self.counters.land(entry);
        self.forget_reading(watch, entry);
        entry
    }

    #[inline(always)]
    fn entry_perhaps_adrift(&mut self, watch: WatchId, address: Address) -> usize {
        match entry_in(self.memory[address]) {
            Some(entry) => entry,
            None => {
                let start = self.late_start(watch, address);
                self.start_counters(watch, address, start)
            }
        }
    }

    #[inline(never)]
    fn start_counters(&mut self, watch: WatchId, address: Address, start: f64) -> usize {
        let totals = self.first_totals(watch, start);
        let (declared, all) = (&self.program.watches[watch.index()], &mut self.counters);
        let entry = all.free.pop().map_or(all.entries.len(), |entry| entry as usize);
        if entry == all.entries.len() {
            all.entries.push(Counters::default());
        }
        let counters = &mut all.entries[entry];
        (counters.watch, counters.reset_groups, counters.is_only_read) = (Some(watch), 0, false);
        counters.groups.resize(declared.groups, totals);
        counters.groups.fill(totals);
        counters.histograms.resize(declared.histograms.len(), None);
        if declared.accumulates && all.series_left > 0 && !matches!(declared.home, CountersHome::Record) {
            all.series_left -= 1;
            counters.series = Some(Box::new(Series::new(0.0, start.min(0.0))));
        }
        all.note_idle(entry);
        self.memory[address] = entry as Word + 1;
        entry
    }

    /// A record's accumulated statistics run from its creation.
    #[inline(never)]
    pub(super) fn start_record_counters(&mut self, record: Address, class: ClassId) {
        for &(watch, offset) in &self.class(class).watches {
            if self.program.watches[watch.index()].accumulates {
                self.start_counters(watch, record + offset as usize, self.now());
            }
        }
    }

    pub(super) fn free_counters(&mut self, address: Address) {
        let Some(entry) = entry_in(std::mem::take(&mut self.memory[address])) else { return };
        let counters = &mut self.counters.entries[entry];
        counters.watch = None;
        self.counters.series_left += usize::from(counters.series.take().is_some());
        for cells in counters.histograms.drain(..).flatten() {
            self.memory.any_row(cells.handle).into_iter().for_each(|row| self.memory.free_row(row));
        }
        if !self.counters.earlier.is_empty() {
            self.counters.earlier.remove(&entry);
        }
        self.counters.free.push(entry as u32);
    }

    #[inline(always)]
    pub fn observe(&mut self, watch: WatchId, address: Address, value: f64) -> Fallible<()> {
        let (entry, now) = (self.entry_perhaps_adrift(watch, address), self.now());
        let counters = &self.counters.entries[entry];
        if !counters.histograms.is_empty() || counters.series.is_some() {
            self.observe_in_detail(watch, entry, value)?;
        }
        let refused =
            self.counters.entries[entry].groups.iter_mut().position(|totals| totals.observe(value, now).is_err());
        refused.map_or(Ok(()), |group| self.observe_again(entry, group, value))
    }

    /// The totals from `group` on have refused a value, perhaps only because they were adrift.
    #[cold]
    fn observe_again(&mut self, entry: usize, group: usize, value: f64) -> Fallible<()> {
        let now = self.now();
        self.counters.land(entry);
        Ok(self.counters.entries[entry]
            .groups
            .iter_mut()
            .skip(group)
            .try_for_each(|totals| totals.observe(value, now))?)
    }

    #[inline(never)]
    fn observe_in_detail(&mut self, watch: WatchId, entry: usize, value: f64) -> Fallible<()> {
        let now = self.now();
        self.counters.land(entry);
        self.forget_reading(watch, entry);
        if let Some(series) = &mut self.counters.entries[entry].series {
            series.observe(value, now);
        }
        for (index, declared) in self.program.watches[watch.index()].histograms.iter().enumerate() {
            match self.counters.entries[entry].groups[declared.group as usize].held(now) {
                Some((held, duration)) if duration > 0.0 => {
                    let cell = self.cells_to_count_in(watch, entry, index)?.address(held);
                    self.memory[cell] = (self.memory.real(cell) + duration).to_bits();
                }
                Some(_) => {}
                None => {
                    let cell = self.cells_to_count_in(watch, entry, index)?.address(value);
                    self.memory[cell] = self.memory[cell].wrapping_add(1);
                }
            }
        }
        Ok(())
    }

    fn cells_to_count_in(&mut self, watch: WatchId, entry: usize, index: usize) -> Fallible<Cells> {
        let cells = Cells { is_used: true, ..self.cells(watch, entry, index)? };
        self.counters.entries[entry].histograms[index] = Some(cells);
        Ok(cells)
    }

    /// A histogram's cells, without what was lent to a reader.
    fn cells(&mut self, watch: WatchId, entry: usize, index: usize) -> Fallible<Cells> {
        if let Some(cells) = &mut self.counters.entries[entry].histograms[index] {
            if self.memory.any_row(cells.handle).is_none() {
                return Err(Fault::new("the cells of this variable's histogram have been released"));
            } else if let Some((cell, word)) = cells.lent.take() {
                self.memory[cell] = word;
            }
            if cells.is_used {
                return Ok(*cells);
            }
        }
        let watch = &self.program.watches[watch.index()];
        let declared = &watch.histograms[index];
        let here = |fault: Fault| fault.amended(|error| error.label(declared.span, "the histogram is declared here"));
        let limit = |formula| self.formula(formula).map(f64::from_bits).map_err(here);
        let edges = Histogram::new(limit(&declared.low)?, limit(&declared.high)?, limit(&declared.step)?);
        let edges = edges.map_err(|message| here(message.into()))?;
        match self.counters.entries[entry].histograms[index].take() {
            Some(cells) if cells.edges == edges => {
                return Ok(*self.counters.entries[entry].histograms[index].insert(cells));
            }
            Some(cells) => self.memory.free_row(cells.row),
            None => {}
        }
        let elements = if watch.accumulates { Elements::Reals } else { Elements::Integers };
        let handle = self.memory.new_row(elements, 1, edges.cells() as i64)?;
        let row = self.memory.row(handle, elements).expect("the row has just been made");
        Ok(*self.counters.entries[entry].histograms[index].insert(Cells {
            edges,
            handle,
            row,
            lent: None,
            is_used: false,
        }))
    }

    /// Whether a counters word is in use, and by this watch.
    pub fn is_counting(&self, watch: WatchId, address: Address) -> bool {
        let (word, entries) = (self.memory[address], &self.counters.entries);
        entry_in(word).or(owner_in(word)).is_some_and(|entry| entries[entry].watch == Some(watch))
    }

    /// Whether a histogram has been used, which fixes its limits.
    pub fn has_histogram(&self, address: Address, index: usize) -> bool {
        entry_in(self.memory[address]).is_some_and(|entry| self.counters.entries[entry].histograms[index].is_some())
    }

    /// The row of a histogram's cells as of now, with its edges.
    pub fn histogram(&mut self, watch: WatchId, address: Address, index: usize) -> Fallible<(Word, Histogram)> {
        let entry = self.entry_to_read(watch, address);
        let mut cells = self.cells(watch, entry, index)?;
        let group = self.program.watches[watch.index()].histograms[index].group;
        if let Some((held, duration)) = self.counters.entries[entry].groups[group as usize].held(self.now()) {
            let cell = cells.address(held);
            cells.lent = Some((cell, self.memory[cell]));
            self.memory[cell] = (self.memory.real(cell) + duration.max(0.0)).to_bits();
            self.counters.entries[entry].histograms[index] = Some(cells);
        }
        Ok((cells.handle, cells.edges))
    }

    pub fn statistic(&mut self, watch: WatchId, address: Address, group: u32, statistic: Statistic) -> Fallible<f64> {
        let totals = match entry_in(self.memory[address]) {
            Some(_) => {
                let entry = self.entry_to_read(watch, address);
                self.counters.entries[entry].groups[group as usize]
            }
            None => {
                let start = self.late_start(watch, address);
                self.first_totals(watch, start)
            }
        };
        Ok(totals.read(statistic, self.now())?)
    }

    /// An accumulated variable over time, if the run keeps its series.
    pub fn series(&mut self, watch: WatchId, address: Address) -> Option<Vec<(f64, f64)>> {
        let entry = self.entry_at(watch, address);
        Some(self.counters.entries[entry].series.as_ref()?.points(self.now()))
    }

    /// Resets one group, or all.
    pub fn reset(&mut self, watch: WatchId, address: Address, group: Option<u32>) {
        let entry = self.entry_at(watch, address);
        self.counters.entries[entry].reset_groups |= group.map_or(u64::MAX, warm_up::group_bit);
        self.reset_entry(entry, group);
    }

    fn reset_entry(&mut self, entry: usize, group: Option<u32>) {
        let (now, is_reset) = (self.now(), |other: u32| group.is_none_or(|group| group == other));
        let counters = &mut self.counters.entries[entry];
        let Some(watch) = counters.watch else { return };
        (0..)
            .zip(counters.groups.iter_mut())
            .filter(|(other, _)| is_reset(*other))
            .for_each(|(_, totals)| totals.reset(now));
        for (cells, declared) in counters.histograms.iter_mut().zip(&self.program.watches[watch.index()].histograms) {
            if let Some(row) =
                cells.take_if(|_| is_reset(declared.group)).and_then(|old| self.memory.any_row(old.handle))
            {
                self.memory.free_row(row);
            }
        }
        self.counters.note_idle(entry);
    }

    /// The subscripts and counters word of each instance of a watched global or array. Records are left out.
    pub fn watched_instances(&mut self, watch: WatchId) -> Fallible<Vec<(Vec<i64>, Address)>> {
        let declared = &self.program.watches[watch.index()];
        let (array, dimensions) = match declared.home {
            CountersHome::Global(counters) => return Ok(vec![(Vec::new(), counters.index())]),
            CountersHome::Array { array, dimensions } => (array, dimensions),
            CountersHome::Record => return Ok(Vec::new()),
        };
        let mut places = vec![(Vec::new(), array.index())];
        for level in 1..=dimensions {
            let mut inner = Vec::new();
            for (subscripts, address) in places {
                let mut handle = self.memory[address];
                if level == dimensions && self.memory.any_row(handle).is_some() {
                    handle = self.counters_row(watch, handle, || &declared.name)?;
                }
                let elements =
                    self.memory.any_row(handle).into_iter().flat_map(|row| (row.low..=row.high()).zip(row.addresses()));
                inner.extend(elements.map(|(index, address)| ([&subscripts[..], &[index]].concat(), address)));
            }
            places = inner;
        }
        Ok(places)
    }
}

impl Cells {
    fn address(&self, value: f64) -> Address {
        self.row.start() + self.edges.cell(value)
    }
}
