//! Student-t confidence intervals for a mean.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use serde::Serialize;
use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Interval {
    /// `None` if there are no values.
    pub mean: Option<f64>,
    /// `None` for fewer than two values.
    pub half_width: Option<f64>,
    pub standard_deviation: Option<f64>,
    pub n: u64,
}

impl Interval {
    pub fn excludes_zero(&self) -> bool {
        self.mean.zip(self.half_width).is_some_and(|(mean, half_width)| mean.abs() > half_width)
    }

    /// The mean and the half-width as a table shows them: to the third significant digit of the half-width.
    pub fn shown(&self) -> (String, String) {
        let Some(mean) = self.mean else { return ("-".to_owned(), "-".to_owned()) };
        match self.half_width {
            None => (significant(mean), "-".to_owned()),
            // What is left is the rounding of the arithmetic.
            Some(half_width) if half_width <= mean.abs() * 1e-13 => (significant(mean), "0".to_owned()),
            Some(half_width) if (1e-7..1e12).contains(&half_width) && mean.abs() < 1e15 => {
                let places = (2.0 - half_width.log10().floor()).max(0.0) as usize;
                (format!("{mean:.places$}"), format!("{half_width:.places$}"))
            }
            Some(half_width) => (format!("{mean:.6e}"), format!("{half_width:.2e}")),
        }
    }
}

/// A whole number in full, and any other to seven significant digits.
pub fn significant(value: f64) -> String {
    let rounded = if value.fract() == 0.0 && value.abs() < 1e15 { None } else { format!("{value:.6e}").parse().ok() };
    crate::runtime::library::show(rounded.unwrap_or(value))
}

/// Makes intervals at one level of confidence.
pub struct Estimator {
    /// The probability below the upper end of an interval.
    probability: f64,
    /// By degrees of freedom. Each takes a search to find.
    quantiles: RefCell<FxHashMap<u64, f64>>,
}

impl Estimator {
    pub fn new(percent: f64) -> Estimator {
        Estimator { probability: 0.5 + percent / 200.0, quantiles: RefCell::default() }
    }

    pub fn interval(&self, values: &[f64]) -> Interval {
        let n = values.len() as u64;
        // A power of two changes no digit, and keeps the squares within the range of a real.
        let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
        let scale = largest.log2().floor().clamp(-1000.0, 1000.0).exp2();
        let scaled = || values.iter().map(|value| value / scale);
        let rough = scaled().sum::<f64>() / n as f64;
        // The second pass makes up for the rounding of the first, so equal values have exactly their own mean.
        let mean = rough + scaled().map(|value| value - rough).sum::<f64>() / n as f64;
        let squares: f64 = scaled().map(|value| (value - mean) * (value - mean)).sum();
        let deviation = (n > 1).then(|| (squares / (n - 1) as f64).sqrt() * scale);
        let half_width = deviation.map(|deviation| self.quantile(n - 1) * (deviation / (n as f64).sqrt()));
        let finite = |value: Option<f64>| value.filter(|value| value.is_finite());
        Interval {
            mean: finite(Some(mean * scale)),
            half_width: finite(half_width),
            standard_deviation: finite(deviation),
            n,
        }
    }

    fn quantile(&self, freedom: u64) -> f64 {
        *self
            .quantiles
            .borrow_mut()
            .entry(freedom)
            .or_insert_with(|| student_quantile(self.probability, freedom as f64))
    }
}

fn student_quantile(probability: f64, freedom: f64) -> f64 {
    // From here on the library's search loses digits, and Fisher's expansion about the normal has all that matter.
    const NEARLY_NORMAL: f64 = 5000.0;
    if freedom < NEARLY_NORMAL {
        return StudentsT::new(0.0, 1.0, freedom).map_or(f64::NAN, |student| student.inverse_cdf(probability));
    }
    let z = Normal::standard().inverse_cdf(probability);
    z + (z.powi(3) + z) / (4.0 * freedom) + (5.0 * z.powi(5) + 16.0 * z.powi(3) + 3.0 * z) / (96.0 * freedom * freedom)
}
