//! What one cell says.

use super::ColumnType;
use crate::input::names::is_one_of;
use crate::input::number::any_number;
use crate::input::time::{Stamp, time_of_day};

/// Why a cell has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Gap {
    Absent,
    Unknown,
    /// A formula or a sensor failed. The value is unknown, and the user is told.
    Failed,
}

/// Why the cell has no value in a column of this type, if it has none.
pub(super) fn gap(text: &str, kind: ColumnType) -> Option<Gap> {
    const FAILED: [&str; 8] = ["#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#WERT!", "#ERROR!"];
    // `none` or `-` can be a real category, but not a number or a time.
    let typed = kind != ColumnType::Category;
    if is_one_of(text, &["", "?", "NA", "N/A", "#N/A", "#NV"])
        || text == "NaN"
        || typed && is_one_of(text, &["nan", "nat", "null", "none", "-", "--", "–", "—"])
    {
        Some(Gap::Absent)
    } else if is_one_of(text, &["unavailable", "unknown"]) {
        Some(Gap::Unknown)
    } else if is_one_of(text, &FAILED)
        || typed && is_one_of(text.trim_start_matches(['+', '-']), &["inf", "infinity", "∞"])
    {
        Some(Gap::Failed)
    } else {
        None
    }
}

/// Whether the cell has a value, whatever the type of its column.
pub(super) fn has_value(text: &str) -> bool {
    gap(text, ColumnType::Number).is_none()
}

pub(super) fn boolean(text: &str) -> Option<bool> {
    // A spreadsheet translates TRUE and FALSE when it saves a file.
    if is_one_of(text, &["yes", "true", "on", "wahr", "vrai", "verdadero", "waar"]) {
        Some(true)
    } else {
        is_one_of(text, &["no", "false", "off", "falsch", "faux", "falso", "onwaar"]).then_some(false)
    }
}

/// Also takes the short forms, which do not make a column boolean on their own.
pub(super) fn loose_boolean(text: &str) -> Option<bool> {
    let short = |words: &[&str], value: bool| is_one_of(text, words).then_some(value);
    boolean(text).or(short(&["1", "1.0", "y", "t"], true)).or(short(&["0", "0.0", "n", "f"], false))
}

/// The type that the cell has on its own.
pub(super) fn shape(text: &str) -> ColumnType {
    if any_number(text).is_some() {
        ColumnType::Number
    } else if boolean(text).is_some() {
        ColumnType::Boolean
    } else if time_of_day(text).is_some() {
        ColumnType::Time
    } else if Stamp::parse_any(text).is_some() {
        ColumnType::Timestamp
    } else {
        ColumnType::Category
    }
}

/// Whether the cell is a number, a time or a date, and so not a name.
pub(super) fn is_measure(text: &str) -> bool {
    !matches!(shape(text), ColumnType::Category | ColumnType::Boolean)
}
