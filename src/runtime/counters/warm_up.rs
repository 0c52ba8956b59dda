//! The end of the warm-up. In a program's later runs it must not lose what the earlier ones have tallied.

use super::Counters;
use crate::program::Word;
use crate::runtime::World;
use crate::runtime::statistics::Totals;

/// What a tallied variable had gathered as a later run began.
pub struct Earlier {
    groups: Vec<Totals>,
    /// By histogram; empty if it was not in use.
    cells: Vec<Vec<Word>>,
}

impl Counters {
    /// Whether the model has reset a group since the last warm-up, and so keeps it for one run at a time.
    fn was_reset(&self, group: u32) -> bool {
        self.reset_groups & group_bit(group) != 0
    }
}

pub(super) fn group_bit(group: u32) -> u64 {
    1 << group.min(u64::BITS - 1)
}

impl World<'_> {
    /// A later run begins, and its warm-up will take each tally back to what it is now.
    pub fn keep_earlier_runs(&mut self) {
        let entries = self.counters.entries.iter().enumerate();
        let tallies = entries.filter(|(_, counters)| {
            counters.watch.is_some_and(|watch| !self.program.watches[watch.index()].accumulates)
        });
        let words = |handle| self.memory.any_row(handle).into_iter().flat_map(|row| row.addresses());
        let copy = |handle| words(handle).map(|address| self.memory[address]).collect();
        let earlier = |counters: &Counters| Earlier {
            groups: counters.groups.iter().copied().collect(),
            cells: counters
                .histograms
                .iter()
                .map(|cells| cells.map_or(Vec::new(), |cells| copy(cells.handle)))
                .collect(),
        };
        self.counters.earlier = tallies.map(|(entry, counters)| (entry, earlier(counters))).collect();
    }

    /// Every statistic leaves out what this run has gathered so far.
    pub fn end_warm_up(&mut self) {
        let now = self.now();
        self.counters.epochs.fill(now);
        for entry in 0..self.counters.entries.len() {
            match self.counters.earlier.remove(&entry) {
                Some(earlier) => self.take_back(entry, &earlier),
                None => self.reset_entry(entry, None),
            }
            self.counters.entries[entry].reset_groups = 0;
        }
    }

    fn take_back(&mut self, entry: usize, earlier: &Earlier) {
        for group in 0..self.counters.entries[entry].groups.len() as u32 {
            let counters = &mut self.counters.entries[entry];
            match earlier.groups.get(group as usize).filter(|_| !counters.was_reset(group)) {
                Some(totals) => counters.groups[group as usize] = *totals,
                None => self.reset_entry(entry, Some(group)),
            }
        }
        // The cells of the groups that were reset have gone.
        for (index, cells) in self.counters.entries[entry].histograms.iter().enumerate() {
            let Some(row) = cells.and_then(|cells| self.memory.any_row(cells.handle)) else { continue };
            let words = earlier.cells.get(index).into_iter().flatten().copied().chain(std::iter::repeat(0));
            row.addresses().zip(words).for_each(|(address, word)| self.memory[address] = word);
        }
    }
}
