//! The values of one `--set`: `4,5`, `2..5`, `0.5..2:0.25`, or a mixture.

use super::number;
use crate::limits;

#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    pub name: String,
    /// As it was typed.
    pub list: String,
    pub values: Vec<String>,
}

impl Sweep {
    pub fn new(name: String, list: String) -> Result<Sweep, String> {
        let mut values = Vec::new();
        for item in items(&list)? {
            match range(item) {
                Some((first, last, step)) => {
                    values.extend(steps(first, last, step).map_err(|cause| format!("`{item}` {cause}"))?)
                }
                None => values.push(item.to_owned()),
            }
            if values.len() > limits::SCENARIOS {
                return Err(format!("there are more values than the limit of {} scenarios", limits::SCENARIOS));
            }
        }
        Ok(Sweep { name, list, values })
    }
}

/// What lies between the commas that are outside double quotes.
fn items(list: &str) -> Result<Vec<&str>, String> {
    let mut is_quoted = false;
    let separates = |character: char| {
        is_quoted ^= character == '"';
        character == ',' && !is_quoted
    };
    let items: Vec<&str> = list.split(separates).map(str::trim).collect();
    if is_quoted {
        Err("a double quote is not closed".to_owned())
    } else if items.contains(&"") {
        Err("a value is missing beside a comma".to_owned())
    } else {
        Ok(items)
    }
}

/// Only what starts with a number is a range, so that `../data.txt` stays a text.
fn range(item: &str) -> Option<(&str, &str, Option<&str>)> {
    let (first, rest) = item.split_once("..").filter(|(first, _)| number(first.trim()).is_some())?;
    let (last, step) = rest.split_once(':').map_or((rest, None), |(last, step)| (last, Some(step.trim())));
    Some((first.trim(), last.trim(), step))
}

/// Counts in whole units of the last decimal place, so that `0.1..0.3:0.1` ends with exactly 0.3.
fn steps(first: &str, last: &str, step: Option<&str>) -> Result<Vec<String>, String> {
    const FORM: &str = "is not a range; write FIRST..LAST or FIRST..LAST:STEP in plain decimals, as in `0.5..2:0.25`";
    let texts = [first, last, step.unwrap_or("1")];
    let places = texts.iter().map(|text| text.split_once('.').map_or(0, |(_, digits)| digits.len())).max().unwrap_or(0);
    let [Some(first), Some(last), Some(stride)] = texts.map(|text| units(text, places)) else {
        return Err(FORM.to_owned());
    };
    if step.is_none() && (last - first) % stride != 0 {
        return Err("needs a step, as in `0.5..2:0.25`".to_owned());
    } else if stride == 0 {
        return Err("has a step of 0".to_owned());
    } else if (last - first).signum() * stride.signum() < 0 {
        return Err("is empty; to count down, give a negative step, as in `5..2:-1`".to_owned());
    }
    let count = (last - first) / stride + 1;
    if count > limits::SCENARIOS as i128 {
        return Err(format!("has {count} values, and the limit is {} scenarios", limits::SCENARIOS));
    }
    Ok((0..count).map(|index| decimal(first + index * stride, places)).collect())
}

fn units(text: &str, places: usize) -> Option<i128> {
    const MOST_DIGITS: usize = 30;
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let is_plain = number(text).is_some() && whole.len() + places <= MOST_DIGITS;
    is_plain.then(|| format!("{whole}{fraction:0<places$}").parse().ok())?
}

fn decimal(units: i128, places: usize) -> String {
    let digits = format!("{:0>width$}", units.unsigned_abs(), width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let (sign, fraction) = (if units < 0 { "-" } else { "" }, fraction.trim_end_matches('0'));
    if fraction.is_empty() { format!("{sign}{whole}") } else { format!("{sign}{whole}.{fraction}") }
}
