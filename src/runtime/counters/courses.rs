//! Accumulates a continuous variable along its course, which is no stair.

use crate::program::WatchId;
use crate::runtime::integration::Course;
use crate::runtime::memory::Address;
use crate::runtime::{Fallible, World};

impl World<'_> {
    /// Follows a step from `start` to the present time.
    pub fn accumulate_course(&mut self, watch: WatchId, address: Address, course: &Course, start: f64) -> Fallible<()> {
        let (entry, end) = (self.entry_at(watch, address), self.now());
        for (index, declared) in self.program.watches[watch.index()].histograms.iter().enumerate() {
            let cells = self.cells_to_count_in(watch, entry, index)?;
            let held = self.counters.entries[entry].groups[declared.group as usize].held(start);
            let mut add = |cell: usize, duration: f64| {
                let cell = cells.row.start() + cell;
                self.memory[cell] = (self.memory.real(cell) + duration).to_bits();
            };
            held.into_iter().for_each(|(value, duration)| add(cells.edges.cell(value), duration));
            course.stays(|value| cells.edges.cell(value), |cell, part| add(cell, part * (end - start)));
        }
        for totals in self.counters.entries[entry].groups.iter_mut() {
            totals.follow(course, start, end)?;
        }
        Ok(())
    }
}
