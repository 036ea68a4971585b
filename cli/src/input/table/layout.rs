//! How the columns of a table became predicates. A model keeps it, to read later tables in the same way.

use std::collections::{HashMap, HashSet};

use fortalice_core::Kind;

use super::ColumnType;
use crate::input::DateOrder;
use crate::input::error::{Error, Result};

const VERSION: u8 = 1;
// The position in each of these lists is the stored code.
const TYPES: [ColumnType; 5] =
    [ColumnType::Number, ColumnType::Boolean, ColumnType::Category, ColumnType::Time, ColumnType::Timestamp];
const ORDERS: [Option<DateOrder>; 3] = [None, Some(DateOrder::DayFirst), Some(DateOrder::MonthFirst)];

/// How each column of a training table was read, and the predicates that it gave.
#[derive(Clone, Debug, Default, Eq)]
pub struct Layout {
    pub(super) columns: Vec<Column>,
    pub(super) features: Vec<Feature>,
    /// The header of the labels' column. It plays no part in reading a table, so the stored form leaves it out.
    pub label: Option<String>,
}

/// Layouts are equal if they read tables alike.
impl PartialEq for Layout {
    fn eq(&self, other: &Self) -> bool {
        self.columns == other.columns && self.features == other.features
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Column {
    pub name: String,
    pub kind: ColumnType,
    pub order: Option<DateOrder>,
}

/// One predicate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Feature {
    pub name: String,
    pub origin: Origin,
}

/// Where a predicate's values come from, by index into [`Layout::columns`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Cell(usize),
    TimeOfDay(usize),
    Weekday(usize),
    Month(usize),
    /// From a start column to an end column.
    Minutes(usize, usize),
}

impl Origin {
    /// The start and the end, or the one column twice.
    pub fn columns(self) -> [usize; 2] {
        match self {
            Self::Cell(column) | Self::TimeOfDay(column) | Self::Weekday(column) | Self::Month(column) => [column; 2],
            Self::Minutes(start, end) => [start, end],
        }
    }

    fn code(self) -> u8 {
        match self {
            Self::Cell(_) => 0,
            Self::TimeOfDay(_) => 1,
            Self::Weekday(_) => 2,
            Self::Month(_) => 3,
            Self::Minutes(..) => 4,
        }
    }

    fn from_code(code: u8, [first, second]: [usize; 2]) -> Option<Self> {
        let single = [Self::Cell, Self::TimeOfDay, Self::Weekday, Self::Month].get(usize::from(code));
        single.map(|origin| origin(first)).or((code == 4).then_some(Self::Minutes(first, second)))
    }
}

impl Layout {
    /// One column for each data property, of the same name. Classes and roles have no column.
    pub fn from_predicates(predicates: impl IntoIterator<Item = (impl AsRef<str>, Kind)>) -> Self {
        let mut layout = Self::default();
        for (name, kind) in predicates {
            let kind = match kind {
                Kind::Number => ColumnType::Number,
                Kind::Boolean => ColumnType::Boolean,
                Kind::Text => ColumnType::Category,
                Kind::Time => ColumnType::Time,
                _ => continue,
            };
            let name = name.as_ref();
            layout.features.push(Feature { name: name.into(), origin: Origin::Cell(layout.columns.len()) });
            layout.columns.push(Column { name: name.into(), kind, order: None });
        }
        layout
    }

    /// The predicates, in the order in which they are declared.
    pub fn predicates(&self) -> impl Iterator<Item = (&str, Kind)> {
        self.features.iter().map(|feature| (feature.name.as_str(), self.kind(feature)))
    }

    /// The predicates that hold a timestamp's month.
    pub fn months(&self) -> impl Iterator<Item = &str> {
        self.features
            .iter()
            .filter(|feature| matches!(feature.origin, Origin::Month(_)))
            .map(|feature| feature.name.as_str())
    }

    /// Keeps only the predicates that are needed, and their columns, which makes the stored form smaller.
    pub fn retain(&mut self, needed: &dyn Fn(&str) -> bool) {
        self.features.retain(|feature| needed(&feature.name));
        let mut used: Vec<usize> = self.features.iter().flat_map(|feature| feature.origin.columns()).collect();
        used.sort_unstable();
        used.dedup();
        self.columns = used.iter().map(|&column| self.columns[column].clone()).collect();
        for Feature { origin, .. } in &mut self.features {
            let columns = origin.columns().map(|column| used.partition_point(|&other| other < column));
            *origin = Origin::from_code(origin.code(), columns).unwrap_or(*origin);
        }
    }

    /// The stored form. It is empty if [`Layout::from_predicates`] gives the same reading.
    pub fn to_bytes(&self) -> Vec<u8> {
        if self.features.iter().all(|feature| matches!(feature.origin, Origin::Cell(_))) {
            return Vec::new();
        }
        // The limits on columns and names keep every number within 16 bits.
        let number = |bytes: &mut Vec<u8>, number: usize| bytes.extend((number as u16).to_le_bytes());
        let text = |bytes: &mut Vec<u8>, text: &str| {
            number(bytes, text.len());
            bytes.extend(text.as_bytes());
        };
        let mut bytes = vec![VERSION];
        number(&mut bytes, self.columns.len());
        for column in &self.columns {
            bytes.push(TYPES.iter().position(|&kind| kind == column.kind).unwrap_or_default() as u8);
            bytes.push(ORDERS.iter().position(|&order| order == column.order).unwrap_or_default() as u8);
            text(&mut bytes, &column.name);
        }
        number(&mut bytes, self.features.len());
        for Feature { name, origin } in &self.features {
            bytes.push(origin.code());
            number(&mut bytes, origin.columns()[0]);
            if let Origin::Minutes(_, end) = origin {
                number(&mut bytes, *end);
            }
            if !matches!(origin, Origin::Cell(_)) {
                text(&mut bytes, name);
            }
        }
        bytes
    }

    /// Reads a stored form that is not empty. For an empty one, use [`Layout::from_predicates`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let damaged = || Error::new("the model's record of its columns is damaged", "learn the model again");
        match bytes.split_first() {
            Some((&VERSION, rest)) => Self::load(&mut Cursor(rest)).ok_or_else(damaged),
            Some((version, _)) if *version > VERSION => Err(Error::new(
                format!("the model records its columns in version {version} of the format"),
                "use a newer fortalice, or learn the model again",
            )),
            _ => Err(damaged()),
        }
    }

    fn load(cursor: &mut Cursor) -> Option<Self> {
        let mut layout = Self::default();
        for _ in 0..cursor.number()? {
            let kind = *TYPES.get(usize::from(cursor.byte()?))?;
            let order = *ORDERS.get(usize::from(cursor.byte()?))?;
            layout.columns.push(Column { name: cursor.text()?, kind, order });
        }
        for _ in 0..cursor.number()? {
            let (code, first) = (cursor.byte()?, cursor.number()?);
            let second = if code == 4 { cursor.number()? } else { first };
            let origin = Origin::from_code(code, [first, second])?;
            let (column, other) = (layout.columns.get(first)?, layout.columns.get(second)?);
            let (name, suits) = match origin {
                Origin::Cell(_) => (column.name.clone(), column.kind != ColumnType::Timestamp),
                Origin::Minutes(..) => (cursor.text()?, is_moment(column) && column.kind == other.kind),
                _ => (cursor.text()?, column.kind == ColumnType::Timestamp),
            };
            layout.features.push(suits.then_some(Feature { name, origin })?);
        }
        cursor.0.is_empty().then_some(layout)
    }

    /// Names the predicates of typed columns. The flag says whether a timestamp column has times of day.
    pub(super) fn derive(typed: Vec<(Column, bool)>) -> Self {
        let (columns, timed): (Vec<Column>, Vec<bool>) = typed.into_iter().unzip();
        let mut taken: HashSet<String> = columns.iter().map(|column| column.name.clone()).collect();
        let mut derived = |wanted: String, origin| {
            let (mut name, mut number) = (wanted.clone(), 1);
            while !taken.insert(name.clone()) {
                number += 1;
                name = format!("{wanted} {number}");
            }
            Feature { name, origin }
        };
        let mut durations = durations(&columns);
        let mut features = Vec::new();
        for (index, Column { name, kind, .. }) in columns.iter().enumerate() {
            if *kind == ColumnType::Timestamp {
                if timed[index] {
                    features.push(derived(format!("{name} time"), Origin::TimeOfDay(index)));
                }
                features.push(derived(format!("{name} weekday"), Origin::Weekday(index)));
                features.push(derived(format!("{name} month"), Origin::Month(index)));
            } else {
                features.push(Feature { name: name.clone(), origin: Origin::Cell(index) });
            }
            features.extend(durations.remove(&index).map(|(name, origin)| derived(name, origin)));
        }
        Self { columns, features, label: None }
    }

    pub(super) fn kind(&self, feature: &Feature) -> Kind {
        match feature.origin {
            Origin::Cell(column) => match self.columns[column].kind {
                ColumnType::Number => Kind::Number,
                ColumnType::Boolean => Kind::Boolean,
                ColumnType::Time => Kind::Time,
                _ => Kind::Text,
            },
            Origin::TimeOfDay(_) => Kind::Time,
            Origin::Weekday(_) => Kind::Text,
            Origin::Month(_) | Origin::Minutes(..) => Kind::Number,
        }
    }
}

fn is_moment(column: &Column) -> bool {
    matches!(column.kind, ColumnType::Time | ColumnType::Timestamp)
}

/// Pairs columns whose names differ only in a word for start or end. Each pair is filed under its later column.
fn durations(columns: &[Column]) -> HashMap<usize, (String, Origin)> {
    const STARTS: [&str; 7] = ["start", "started", "starttime", "begin", "began", "beginn", "from"];
    const ENDS: [&str; 10] =
        ["end", "ended", "endtime", "ende", "stop", "stopped", "finish", "finished", "to", "until"];
    const FILLERS: [&str; 5] = ["time", "timestamp", "date", "datetime", "at"];
    let stems = |markers: &[&str]| -> Vec<(usize, Vec<String>)> {
        let moments = columns.iter().enumerate().filter(|(_, column)| is_moment(column));
        let stem = |(index, column): (usize, &Column)| {
            let mut words = words(&column.name);
            words.remove(words.iter().position(|word| markers.contains(&word.as_str()))?);
            Some((index, words))
        };
        moments.filter_map(stem).collect()
    };
    let ends: HashMap<_, _> = stems(&ENDS).into_iter().map(|(end, stem)| (stem, end)).collect();
    let mut durations = HashMap::new();
    for (start, mut stem) in stems(&STARTS) {
        if let Some(&end) = ends.get(&stem).filter(|&&end| end != start && columns[end].kind == columns[start].kind) {
            stem.retain(|word| !FILLERS.contains(&word.as_str()));
            stem.push("duration".into());
            durations.insert(start.max(end), (stem.join(" "), Origin::Minutes(start, end)));
        }
    }
    durations
}

/// The words of `sleep_start`, `Sleep start` or `sleepStart`, in lower case.
pub(super) fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut after_lower) = (String::new(), false);
    for character in name.chars() {
        if after_lower && character.is_uppercase() {
            spaced.push(' ');
        }
        after_lower = character.is_lowercase();
        spaced.push(if character.is_alphanumeric() { character } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

struct Cursor<'a>(&'a [u8]);

impl Cursor<'_> {
    fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    fn number(&mut self) -> Option<usize> {
        Some(u16::from_le_bytes([self.byte()?, self.byte()?]).into())
    }

    fn text(&mut self) -> Option<String> {
        let length = self.number()?;
        std::str::from_utf8(self.0.split_off(..length)?).ok().map(Into::into)
    }
}
