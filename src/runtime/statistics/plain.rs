//! The usual observation of a variable whose statistics need no squares, as none of the standard library's do.

use std::hint::cold_path;

use super::{Holding, Totals};

impl Totals {
    /// Under `accumulate`. Returns false, having changed nothing, if it takes [`Totals::observe`]. It does not count
    /// the assignment, and without `EXTREMES` keeps only the sum and the mean right.
    #[inline(always)]
    pub fn hold_plainly<const EXTREMES: bool>(&mut self, value: f64, now: f64) -> bool {
        let Some(held) = self.holding.as_mut().filter(|held| now >= held.since && self.count != 0) else {
            return false;
        };
        self.moments.add_to_sum(held.value, now - held.since);
        *held = Holding { value, since: now };
        if EXTREMES {
            self.widen_extremes_seldom(value);
        }
        true
    }

    /// Under `tally`.
    #[inline(always)]
    pub fn tally_plainly(&mut self, value: f64) {
        self.moments.add_to_sum(value, 1.0);
        self.count += 1;
        self.widen_extremes_seldom(value);
    }

    /// Lengths and waits soon stop setting records, and then two branches cost less than two selections.
    #[inline(always)]
    fn widen_extremes_seldom(&mut self, value: f64) {
        if value < self.minimum {
            cold_path();
            self.minimum = value;
        }
        if value > self.maximum {
            cold_path();
            self.maximum = value;
        }
    }
}
