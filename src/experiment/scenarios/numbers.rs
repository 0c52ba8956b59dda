//! Numbers as spreadsheets write them, with a decimal point or a decimal comma, and perhaps grouped in thousands.

use super::number;

/// The decimal mark of a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    Point,
    Comma,
}

/// What a cell may mean, as `--set` would take it.
#[derive(Debug, PartialEq)]
pub struct Readings {
    pub with_point: Option<String>,
    pub with_comma: Option<String>,
}

impl Readings {
    pub fn of(cell: &str) -> Readings {
        let cell = cell.replace(['\u{2212}', '\u{2013}'], "-");
        Readings { with_point: read(&cell, '.', ','), with_comma: read(&cell, ',', '.') }
    }

    /// The decimal mark that the cell proves its file to have. `2,5` does, and neither `25` nor `2,500`.
    pub fn evidence(&self) -> Option<Mark> {
        match (&self.with_point, &self.with_comma) {
            (Some(_), None) => Some(Mark::Point),
            (None, Some(_)) => Some(Mark::Comma),
            _ => None,
        }
    }
}

fn read(cell: &str, mark: char, grouping: char) -> Option<String> {
    let (sign, unsigned) =
        cell.strip_prefix('-').map_or(("", cell.strip_prefix('+').unwrap_or(cell)), |rest| ("-", rest));
    let (mantissa, exponent) = unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let (whole, fraction) = mantissa.split_once(mark).unwrap_or((mantissa, ""));
    let groups: Vec<&str> = whole.split([grouping, ' ', '\u{A0}', '\u{202F}', '\u{2009}', '\'', '\u{2019}']).collect();
    let is_grouped_well = match groups.split_first()? {
        (_, []) => true,
        (first, rest) => {
            (1..=3).contains(&first.len()) && !first.starts_with('0') && rest.iter().all(|group| group.len() == 3)
        }
    };
    let (whole, is_digits) = (groups.concat(), |text: &str| text.bytes().all(|byte| byte.is_ascii_digit()));
    if !is_grouped_well || !is_digits(&whole) || !is_digits(fraction) || whole.len() + fraction.len() == 0 {
        return None;
    }
    // A spreadsheet pads a column to the same number of places, which must not change a scenario.
    let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
    let (whole, point) = (if whole.is_empty() { "0" } else { whole }, if fraction.is_empty() { "" } else { "." });
    let text = format!("{sign}{whole}{point}{fraction}{exponent}");
    number(&text).map(|value| if exponent.is_empty() { text } else { value.to_string() })
}
