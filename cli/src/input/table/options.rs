//! What the user can say about a table.

use std::fmt;
use std::str::FromStr;

use crate::input::error::{Error, Result, quote};
use crate::input::{DateOrder, DecimalMark, Delimiter, Encoding};

/// How to read a table. Whatever is not given is detected.
#[derive(Clone, Debug, Default)]
pub struct TableOptions {
    /// The label column. By default it is the one called `class`, `label` or `target`, else the last.
    pub label: Option<String>,
    /// There is no label column: the labels are `normal` and `abnormal`, and every row is normal.
    pub normal_only: bool,
    /// There is no label column, and there are no examples.
    pub unlabelled: bool,
    /// The label to put first, which makes it the positive one of two.
    pub positive: Option<String>,
    /// The types that the user gave.
    pub columns: Vec<ColumnOverride>,
    /// How to read dates such as `01/02/2024`.
    pub date_order: Option<DateOrder>,
    /// How to read numbers such as `1,234`.
    pub decimal: Option<DecimalMark>,
    /// What separates cells.
    pub delimiter: Option<Delimiter>,
    /// The encoding of a file without a byte-order mark.
    pub encoding: Option<Encoding>,
}

/// What a column holds. Parsed from its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnType {
    /// Finite numbers.
    Number,
    /// `yes` and `no`, `true` and `false`, or `on` and `off`.
    Boolean,
    /// Texts that are compared for equality.
    Category,
    /// Times of day.
    Time,
    /// Dates, with or without a time.
    Timestamp,
    /// Nothing to learn from.
    Ignore,
}

impl fmt::Display for ColumnType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Number => "number",
            Self::Boolean => "boolean",
            Self::Category => "category",
            Self::Time => "time",
            Self::Timestamp => "timestamp",
            Self::Ignore => "ignore",
        })
    }
}

impl FromStr for ColumnType {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let all = [Self::Number, Self::Boolean, Self::Category, Self::Time, Self::Timestamp, Self::Ignore];
        all.into_iter().find(|kind| kind.to_string().eq_ignore_ascii_case(text.trim())).ok_or_else(|| {
            let cause = format!("{} is not a column type", quote(text));
            Error::new(cause, "use number, boolean, category, time, timestamp or ignore")
        })
    }
}

/// The type of one column. Parsed from `NAME=TYPE`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ColumnOverride {
    /// The column's name, in any letter case and spacing.
    pub name: String,
    /// What it holds.
    pub kind: ColumnType,
}

impl FromStr for ColumnOverride {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let incomplete = || Error::new(format!("{} has no type", quote(text)), "write NAME=TYPE, as in floor=category");
        let (name, kind) = text.rsplit_once('=').ok_or_else(incomplete)?;
        Ok(Self { name: name.trim().into(), kind: kind.parse()? })
    }
}

/// The option that gives a column a type, for a message.
pub(super) fn flag(name: &str, kind: ColumnType) -> String {
    let is_plain = name.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
    quote(&if is_plain { format!("--column {name}={kind}") } else { format!("--column \"{name}={kind}\"") })
}
