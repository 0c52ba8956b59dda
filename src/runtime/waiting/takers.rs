//! Who has taken from a store or a tank. If one of them has ended, a putter that is left waiting is no deadlock.

use rustc_hash::FxHashSet;

use crate::program::Word;
use crate::runtime::Memory;

#[derive(Default)]
pub struct Takers {
    latest: Option<Word>,
    /// Empty once one is known to have ended.
    all: FxHashSet<Word>,
    has_lost_one: bool,
}

impl Takers {
    /// `process` is 0 for an event or the main routine, which count as having ended.
    #[inline(always)]
    pub fn note(&mut self, process: Word, memory: &Memory) {
        if !self.is_sure_of(process) {
            self.add(process, memory);
        }
    }

    /// Whether it is plain that noting this one would change nothing.
    #[inline(always)]
    pub(super) fn is_sure_of(&self, process: Word) -> bool {
        self.has_lost_one || self.latest == Some(process)
    }

    #[inline(never)]
    fn add(&mut self, process: Word, memory: &Memory) {
        self.latest = Some(process);
        // Looking at each doubling keeps the set in proportion to the processes that live.
        if self.all.insert(process) && self.all.len().is_power_of_two() && self.living(memory).is_none() {
            *self = Takers { has_lost_one: true, ..Takers::default() };
        }
    }

    /// All of them, in order of handle; `None` if one has ended.
    pub fn living(&self, memory: &Memory) -> Option<Vec<Word>> {
        let mut all: Vec<Word> = self.all.iter().copied().collect();
        all.sort_unstable();
        (!self.has_lost_one && all.iter().all(|&process| memory.class_of(process).is_some())).then_some(all)
    }
}
