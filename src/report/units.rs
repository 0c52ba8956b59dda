//! Numbers as people read them: rounded, and in percent or in days, hours and minutes.

use crate::engine::measure::Standard;
use crate::experiment::interval::{Interval, significant};

#[derive(Clone, Copy)]
pub struct Units {
    /// `hours.v` and `minutes.v`, if the model counts in them.
    day: Option<[f64; 2]>,
}

/// What the numbers of one chart or table are multiplied by, and what follows them.
#[derive(Clone, Copy)]
pub struct Scale {
    pub factor: f64,
    pub suffix: &'static str,
    /// For a heading; empty for plain numbers.
    pub name: &'static str,
}

const PLAIN: Scale = Scale { factor: 1.0, suffix: "", name: "" };

impl Units {
    pub fn new(day: Option<[f64; 2]>) -> Units {
        Units { day }
    }

    /// `largest` is the largest value that is to be shown.
    pub fn scale(self, standard: Option<Standard>, largest: f64) -> Scale {
        match standard {
            Some(Standard::Utilisation) => Scale { factor: 100.0, suffix: "%", name: "percent" },
            Some(standard) if standard.is_time() => self.time_scale(largest / 3.0),
            _ => PLAIN,
        }
    }

    /// The longest unit of which `time` makes one. A model that sets `hours.v` to 1 or less has no days.
    pub fn time_scale(self, time: f64) -> Scale {
        match self.day {
            None => PLAIN,
            Some([hours, _]) if hours > 1.0 && time >= 1.0 => Scale { factor: 1.0, suffix: " d", name: "days" },
            Some([hours, minutes]) if minutes > 1.0 && time * hours >= 1.0 => {
                Scale { factor: hours, suffix: " h", name: "hours" }
            }
            Some([hours, minutes]) => Scale { factor: hours * minutes, suffix: " min", name: "minutes" },
        }
    }

    /// "2 d 3 h", "1 h 20 min", "12.5 min"
    pub fn duration(self, time: f64) -> String {
        let scale = self.time_scale(time);
        let (parts, smaller) = match (self.day, scale.suffix) {
            (Some([hours, _]), " d") => (hours, "h"),
            (Some([_, minutes]), " h") => (minutes, "min"),
            _ => return scale.show(time),
        };
        let total = (time * scale.factor * parts).round();
        match ((total / parts).floor(), total % parts) {
            (whole, rest) if rest == 0.0 || whole >= 100.0 => format!("{}{}", rounded(whole), scale.suffix),
            (whole, rest) => format!("{whole}{} {} {smaller}", scale.suffix, rounded(rest)),
        }
    }

    /// A time on the clock. A plain one keeps its digits.
    pub fn moment(self, time: f64) -> String {
        if self.day.is_some() { self.duration(time) } else { significant(time) }
    }

    /// What follows a duration in a sentence, if it has no unit of its own.
    pub fn plain_unit(self) -> &'static str {
        if self.day.is_some() { "" } else { " time units" }
    }

    /// One value by itself.
    pub fn show(self, standard: Standard, value: f64) -> String {
        match standard {
            Standard::Utilisation => percent(value),
            _ if standard.is_time() => self.duration(value),
            _ => rounded(value),
        }
    }
}

impl Scale {
    pub fn show(self, value: f64) -> String {
        format!("{}{}", rounded(value * self.factor), self.suffix)
    }

    pub fn applied(self, interval: Interval) -> Interval {
        let scaled = |value: Option<f64>| value.map(|value| value * self.factor);
        Interval { mean: scaled(interval.mean), half_width: scaled(interval.half_width), ..interval }
    }

    /// "6.4 ± 1.2 min", to the second digit of the half-width. A difference always has its sign.
    pub fn interval(self, interval: Interval, is_difference: bool) -> String {
        let Interval { mean: Some(mean), half_width, .. } = self.applied(interval) else { return "-".to_owned() };
        let sign = match mean {
            _ if mean < 0.0 => "−",
            _ if mean > 0.0 && is_difference => "+",
            _ => "",
        };
        let figures = match half_width.filter(|&half_width| half_width > mean.abs() * 1e-13) {
            Some(half_width) if (1e-6..1e12).contains(&half_width) && mean.abs() < 1e15 => {
                let places = (1.0 - half_width.log10().floor()).max(0.0) as usize;
                format!("{:.places$} ± {half_width:.places$}", mean.abs())
            }
            Some(half_width) => format!("{} ± {}", rounded(mean.abs()), rounded(half_width)),
            None => rounded(mean.abs()),
        };
        format!("{sign}{figures}{}", self.suffix)
    }

    /// "Mean wait, in minutes"
    pub fn headed(self, heading: &str) -> String {
        if self.name.is_empty() { heading.to_owned() } else { format!("{heading}, in {}", self.name) }
    }
}

/// To three digits, or to a whole number if that has more.
pub fn rounded(value: f64) -> String {
    significant(if (100.0..1e15).contains(&value.abs()) {
        value.round()
    } else {
        format!("{value:.2e}").parse().unwrap_or(value)
    })
}

/// A share that is not none or all is never shown as if it were.
pub fn percent(share: f64) -> String {
    match share * 100.0 {
        percent if 0.0 < percent && percent < 0.05 => "<0.1%".to_owned(),
        percent if (99.95..100.0 - 1e-9).contains(&percent) => ">99.9%".to_owned(),
        percent if 0.0 < percent && percent < 9.95 || (99.5..99.95).contains(&percent) => format!("{percent:.1}%"),
        percent => format!("{percent:.0}%"),
    }
}
