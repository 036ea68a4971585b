//! Numbers as locales write them.

use std::str::FromStr;

use unicode_normalization::UnicodeNormalization;

use super::error::{Error, Result, quote};

/// What stands between a number's whole part and its fraction. Parsed from `point` or `comma`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl FromStr for DecimalMark {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_ascii_lowercase().as_str() {
            "point" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err(Error::new(format!("{} is not a decimal mark", quote(text)), "use point or comma")),
        }
    }
}

/// The number under either decimal mark, the point first.
pub(super) fn any_number(text: &str) -> Option<f64> {
    number(text, DecimalMark::Point).or_else(|| number(text, DecimalMark::Comma))
}

/// A finite number. Thousands may be set apart by the other mark, spaces or apostrophes.
pub(super) fn number(text: &str, mark: DecimalMark) -> Option<f64> {
    if text.is_ascii() {
        return ascii_number(text, mark);
    }
    let plain = text.chars().map(|character| match character {
        '\u{2212}' => Some('-'),
        '\u{2019}' => Some('\''),
        '\u{A0}' | '\u{2009}' | '\u{202F}' => Some(' '),
        // Full-width forms only: folding everything would turn 10² into 102.
        '\u{FF01}'..='\u{FF5E}' => character.nfkc().next(),
        _ => character.is_ascii().then_some(character),
    });
    ascii_number(&plain.collect::<Option<String>>()?, mark)
}

fn ascii_number(text: &str, mark: DecimalMark) -> Option<f64> {
    let (decimal, thousands) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    if !unsigned.starts_with(|c: char| c.is_ascii_digit() || c == decimal) {
        return None;
    }
    let (whole, fraction) = unsigned.split_once(decimal).unwrap_or((unsigned, ""));
    let value: f64 = match whole.chars().find(|&c| c == thousands || c == ' ' || c == '\'') {
        None if mark == DecimalMark::Point => unsigned.parse().ok()?,
        None => unsigned.replace(',', ".").parse().ok()?,
        Some(separator) if is_grouped(whole, separator) => {
            format!("{}.{fraction}", whole.replace(separator, "")).parse().ok()?
        }
        Some(_) => return None,
    };
    // Adding zero turns -0 into 0.
    value.is_finite().then_some(if text.starts_with('-') { -value + 0.0 } else { value })
}

fn is_grouped(whole: &str, separator: char) -> bool {
    let mut groups = whole.split(separator);
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && digits(first) && !first.starts_with('0'))
        && groups.all(|group| group.len() == 3 && digits(group))
}
