//! Numbers, times and texts, read and written.

use alloc::{format, string::String};

/// The last second of a day.
pub(crate) const LAST_SECOND: u32 = 86_399;

/// A decimal number, with Manchester's optional `f`. It is infinite if it is too large.
pub(super) fn parse_number(text: &str) -> Option<f64> {
    let text = text.strip_suffix(['f', 'F']).unwrap_or(text);
    let numeric = text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte));
    text.parse().ok().filter(|_| numeric)
}

/// `H:MM` or `H:MM:SS` as seconds since midnight.
pub(super) fn parse_time(text: &str) -> Option<u32> {
    let field = |digits: &str, least: usize, limit: u32| {
        let plain = (least..=2).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit());
        digits.parse::<u32>().ok().filter(|&value| plain && value < limit)
    };
    let (hours, rest) = text.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "00"));
    Some(field(hours, 1, 24)? * 3600 + field(minutes, 2, 60)? * 60 + field(seconds, 2, 60)?)
}

/// The shortest form that reads back as the same number.
pub(super) fn number(value: f64) -> String {
    // Adding zero turns -0 into 0.
    let text = format!("{:?}", value + 0.0);
    text.strip_suffix(".0").map(String::from).unwrap_or(text)
}

/// `HH:MM:SS`.
pub(super) fn time(seconds: u32) -> String {
    format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

/// `HH:MM`, with seconds only if there are any.
pub(super) fn clock(seconds: u32) -> String {
    let mut text = time(seconds);
    if seconds.is_multiple_of(60) {
        text.truncate(text.len() - 3);
    }
    text
}

/// One end of a range, as it is best written.
pub(super) struct Bound {
    pub(super) strict: bool,
    pub(super) text: String,
}

/// The lower and upper ends of a range of numbers. An end is strict where that is shorter.
pub(super) fn bounds(min: f64, max: f64) -> (Option<Bound>, Option<Bound>) {
    let bound = |inclusive: f64, outside: f64| {
        let (closed, open) = (number(inclusive), number(outside));
        let strict = outside.is_finite() && (open.len() < closed.len() || inclusive.is_infinite());
        Bound { strict, text: if strict { open } else { closed } }
    };
    let lower = (min != f64::NEG_INFINITY).then(|| bound(min, min.next_down()));
    (lower, (max != f64::INFINITY).then(|| bound(max, max.next_up())))
}

/// Whether a character could break a line, drive a terminal or reorder the text around it.
pub(super) fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

fn push_escaped(out: &mut String, c: char) {
    match c {
        '\n' | '\r' | '\t' => out.extend(c.escape_default()),
        _ if is_unprintable(c) => out.extend(c.escape_unicode()),
        _ => out.push(c),
    }
}

/// The text between two `mark`s, escaped as the lexer reads it.
pub(super) fn quote(text: &str, mark: char) -> String {
    let mut out = String::from(mark);
    for c in text.chars() {
        if c == mark || c == '\\' {
            out.push('\\');
        }
        push_escaped(&mut out, c);
    }
    out.push(mark);
    out
}

/// As much of a user's text as belongs in an error message.
pub(crate) fn excerpt(text: &str) -> String {
    let mut out = String::new();
    let mut chars = text.chars();
    chars.by_ref().take(120).for_each(|c| push_escaped(&mut out, c));
    out.extend(chars.next().map(|_| '…'));
    out
}
