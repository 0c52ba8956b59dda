//! The cells of a histogram. Their contents are an array of the model's.

use crate::limits;
use crate::runtime::library::show;

/// Equal cells from a low limit on. The first also takes what lies below, and the last all from the high limit up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Histogram {
    low: f64,
    cells_per_unit: f64,
    /// The part of a cell by which a value may miss an edge and still be on it: 0.3 is less than 3 × 0.1 in binary.
    slack: f64,
    last: usize,
}

impl Histogram {
    pub fn new(low: f64, high: f64, step: f64) -> Result<Histogram, String> {
        const LARGEST_SLACK: f64 = 1e-3;
        let fault =
            |cause: &str| Err(format!("a histogram from {} to {} by {} {cause}", show(low), show(high), show(step)));
        if step < f64::MIN_POSITIVE {
            return fault("needs a positive step");
        }
        if high < low {
            return fault("ends below its start");
        }
        let slack = (8.0 * f64::EPSILON * low.abs().max(high.abs()) / step).min(LARGEST_SLACK);
        let unbounded = Histogram { low, cells_per_unit: 1.0 / step, slack, last: usize::MAX };
        let last = unbounded.cell(high);
        if last >= limits::ARRAY_ELEMENTS as usize {
            return fault(&format!("has more than {} cells", limits::ARRAY_ELEMENTS));
        }
        Ok(Histogram { last, ..unbounded })
    }

    pub fn cells(&self) -> usize {
        self.last + 1
    }

    pub fn low_and_step(&self) -> (f64, f64) {
        (self.low, 1.0 / self.cells_per_unit)
    }

    /// The cell of a value, counted from 0.
    #[inline]
    pub fn cell(&self, value: f64) -> usize {
        // The cast turns whatever is negative into 0.
        (((value - self.low) * self.cells_per_unit + self.slack) as usize).min(self.last)
    }
}
