//! Short ways to the counters of a variable with one group, no histogram or series, and no statistic of its spread.

use super::{AllCounters, Counters};
use crate::program::WatchId;
use crate::runtime::memory::Address;
use crate::runtime::statistics::Totals;
use crate::runtime::{Fallible, World};

/// Valid for as long as the record that has the variable.
#[derive(Clone, Copy)]
pub struct PlainCounters(u32);

pub struct PlainTotals<'a>(&'a mut [Counters]);

impl PlainTotals<'_> {
    #[inline(always)]
    pub fn of(&mut self, counters: PlainCounters) -> &mut Totals {
        &mut self.0[counters.0 as usize].groups[0]
    }
}

impl AllCounters {
    #[inline(always)]
    pub fn plain(&mut self) -> PlainTotals<'_> {
        PlainTotals(&mut self.entries)
    }
}

impl World<'_> {
    pub fn plain_counters(&mut self, watch: WatchId, address: Address) -> PlainCounters {
        PlainCounters(self.entry_at(watch, address) as u32)
    }

    #[inline(always)]
    pub fn accumulate_plainly<const EXTREMES: bool>(&mut self, counters: PlainCounters, value: f64) -> Fallible<()> {
        let now = self.now();
        let is_usual = self.counters.plain().of(counters).hold_plainly::<EXTREMES>(value, now);
        if is_usual { Ok(()) } else { self.accumulate_with_care(counters, value) }
    }

    #[cold]
    fn accumulate_with_care(&mut self, counters: PlainCounters, value: f64) -> Fallible<()> {
        self.counters.land(counters.0 as usize);
        let now = self.now();
        Ok(self.counters.plain().of(counters).observe(value, now)?)
    }
}
