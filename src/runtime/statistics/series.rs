//! The course of an accumulated variable over time, in bounded space.

const MOST_BUCKETS: usize = 512;

/// Time-weighted means over equal spans. When the spans run out, neighbours merge and the width doubles.
/// Widths are powers of two, so the series of runs that start together line up.
#[derive(Clone, Debug)]
pub struct Series {
    start: f64,
    width: f64,
    /// The means of the buckets that are full.
    means: Vec<f64>,
    /// What the open bucket has gathered so far, as a share of its mean.
    open: f64,
    /// The time that is accounted for, measured from the start.
    elapsed: f64,
    value: f64,
}

impl Series {
    /// The series of a variable that holds `value` from `now` on.
    pub fn new(value: f64, now: f64) -> Series {
        Series { start: now, width: f64::MIN_POSITIVE, means: Vec::new(), open: 0.0, elapsed: 0.0, value }
    }

    /// Notes an assignment. If the clock was set back, the series begins again.
    #[inline]
    pub fn observe(&mut self, value: f64, now: f64) {
        let elapsed = (now - self.start).min(f64::MAX);
        if elapsed < self.elapsed {
            *self = Series::new(value, now);
            return;
        }
        if elapsed >= self.end_of_open_bucket() {
            self.fill_buckets(elapsed);
        }
        self.gather(elapsed);
        self.value = value;
    }

    /// The middle of each span up to `now`, with the mean over it. The last span may be shorter than the rest.
    pub fn points(&self, now: f64) -> Vec<(f64, f64)> {
        let mut series = self.clone();
        if now - self.start > self.elapsed {
            series.observe(self.value, now);
        }
        let Series { start, width, means, open, elapsed, .. } = series;
        let middles = (0..).map(|bucket| start + (f64::from(bucket) + 0.5) * width);
        let full = means.len() as f64 * width;
        let rest = elapsed - full;
        let last = (rest > 0.0).then(|| (start + full + rest / 2.0, open / (rest / width)));
        middles.zip(means).chain(last).collect()
    }

    #[inline]
    fn end_of_open_bucket(&self) -> f64 {
        (self.means.len() + 1) as f64 * self.width
    }

    #[inline]
    fn gather(&mut self, elapsed: f64) {
        self.open += self.value * ((elapsed - self.elapsed) / self.width);
        self.elapsed = elapsed;
    }

    #[cold]
    fn fill_buckets(&mut self, elapsed: f64) {
        while elapsed > MOST_BUCKETS as f64 * self.width {
            self.double_width();
        }
        while self.end_of_open_bucket() <= elapsed {
            self.gather(self.end_of_open_bucket());
            self.means.push(std::mem::take(&mut self.open));
        }
    }

    fn double_width(&mut self) {
        let (pairs, odd) = self.means.as_chunks();
        self.open = self.open.midpoint(odd.first().copied().unwrap_or(0.0));
        self.means = pairs.iter().map(|&[first, second]| first.midpoint(second)).collect();
        self.width *= 2.0;
    }
}
