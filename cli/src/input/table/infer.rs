//! Decides what each column of a training table holds.

use std::collections::HashSet;

use super::cell::{gap, has_value, shape};
use super::facts::Source;
use super::frame::Frame;
use super::layout::{Column, Layout, words};
use super::options::flag;
use super::{ColumnType, TableOptions};
use crate::input::Notes;
use crate::input::error::{Error, Result, count, list, quote};
use crate::input::evidence::Located;
use crate::input::number::any_number;
use crate::input::time::Stamp;

/// With fewer rows, a category may well have no value twice.
const ROWS_TO_TELL_AN_ID: usize = 8;

pub(super) fn columns(
    frame: &Frame,
    label: Option<usize>,
    options: &TableOptions,
    notes: &mut Notes,
) -> Result<(Layout, Vec<Source>)> {
    let mut given = vec![None; frame.names.len()];
    for column in &options.columns {
        given[frame.require(&column.name, "--column")?] = Some(column.kind);
    }
    let (mut columns, mut sources, mut groups) = (Vec::new(), Vec::new(), Vec::<(String, Vec<String>)>::new());
    for (position, name) in frame.names.iter().enumerate().filter(|&(position, _)| Some(position) != label) {
        let cells: Vec<Located> = frame.column(position).collect();
        let kind = given[position].map_or_else(|| column_type(name, &cells, notes), Ok)?;
        let group = match kind {
            ColumnType::Ignore if given[position].is_some() => "ignored".into(),
            ColumnType::Ignore if cells.iter().any(|(_, text)| has_value(text)) => "id, not learned from".into(),
            ColumnType::Ignore => "no values, not learned from".into(),
            ColumnType::Time => "time of day".into(),
            other => other.to_string(),
        };
        match groups.iter_mut().find(|(title, _)| *title == group) {
            Some((_, names)) => names.push(quote(name)),
            None => groups.push((group, vec![quote(name)])),
        }
        if kind != ColumnType::Ignore {
            let timed = kind == ColumnType::Timestamp
                && cells.iter().any(|(_, text)| text.contains(':') || Stamp::from_serial(text).is_some());
            columns.push((Column { name: name.clone(), kind, order: None }, timed));
            let forced = given[position].is_some();
            sources.push(Source { position: Some(position), needed: true, needs_time: false, forced });
        }
    }

    notes.summary(format!("{} and {}", count(frame.rows.len(), "row"), count(frame.names.len(), "column")));
    for (title, names) in groups {
        notes.summary(format!("{title}: {}", list(names)));
    }
    if columns.is_empty() {
        let remedy = match frame.names.len() {
            1 => "if the table has several columns, name their delimiter with --delimiter",
            _ => "give a column a type with --column NAME=TYPE",
        };
        return Err(Error::new("there is no column to learn from", remedy).at(frame.header_line));
    }
    Ok((Layout::derive(columns), sources))
}

fn column_type(name: &str, cells: &[Located], notes: &mut Notes) -> Result<ColumnType> {
    let values: Vec<Located> = cells.iter().copied().filter(|(_, text)| has_value(text)).collect();
    if values.is_empty() {
        return Ok(ColumnType::Ignore);
    }
    let shapes: Vec<ColumnType> = values.iter().map(|(_, text)| shape(text)).collect();
    let typed = [ColumnType::Boolean, ColumnType::Time, ColumnType::Timestamp, ColumnType::Number];
    let tallies = typed.map(|kind| (shapes.iter().filter(|&&shape| shape == kind).count(), kind));
    let (fitting, kind) = tallies.into_iter().max_by_key(|&(fitting, _)| fitting).unwrap_or((0, ColumnType::Number));
    let strays = values.len() - fitting;

    let Some((&(line, stray), _)) = values.iter().zip(&shapes).find(|&(_, &shape)| shape != kind) else {
        return Ok(if kind == ColumnType::Number { number_type(name, &values, notes) } else { kind });
    };
    let (quoted, stray) = (quote(name), quote(stray));
    // `on`, `off` and `auto` are a category, however rare the third is.
    if kind != ColumnType::Boolean && (strays * 10 <= values.len() || strays <= 2 && fitting > strays) {
        let cause = format!("{stray} is not a {kind}, unlike {fitting} of the {} values of {quoted}", values.len());
        let (keep, category) = (flag(name, kind), flag(name, ColumnType::Category));
        let remedy = format!("correct it, or give {keep} to take such cells for unknown, or {category}");
        return Err(Error::new(cause, remedy).at(line));
    }
    let names: Vec<Located> =
        cells.iter().copied().filter(|(_, text)| gap(text, ColumnType::Category).is_none()).collect();
    let is_id = (names.len() >= ROWS_TO_TELL_AN_ID || has_id_name(name)) && are_unique(&names);
    if fitting >= strays {
        let (taken, remedy) = (if is_id { "an id" } else { "a category" }, flag(name, kind));
        notes.warn_at(line, format!("{quoted} is taken for {taken}, as {stray} is not a {kind}; or give {remedy}"));
    } else if values.iter().all(|(_, text)| has_unit(text)) {
        notes.warn_at(line, format!("{quoted} is not taken for numbers, as {stray} has a unit; move it to the header"));
    }
    Ok(if is_id { ColumnType::Ignore } else { ColumnType::Category })
}

/// Numbers can also be row ids, or dates that lost their format.
fn number_type(name: &str, values: &[Located], notes: &mut Notes) -> ColumnType {
    let is_whole = |(_, text): &Located| text.bytes().all(|byte| byte.is_ascii_digit());
    if has_id_name(name) && values.iter().all(is_whole) && are_unique(values) {
        return ColumnType::Ignore;
    }
    const MOMENTS: [&str; 10] = ["date", "datetime", "time", "timestamp", "start", "end", "begin", "at", "when", "ts"];
    if words(name).iter().any(|word| MOMENTS.contains(&word.as_str()))
        && values.iter().all(|(_, text)| Stamp::from_serial(text).is_some())
    {
        let remedy = flag(name, ColumnType::Timestamp);
        notes.warn(format!("{} may hold spreadsheet serial dates or Unix times; if so, give {remedy}", quote(name)));
    }
    ColumnType::Number
}

fn has_id_name(name: &str) -> bool {
    let words = words(name);
    matches!(name, "#" | "column 1" | "Unnamed: 0")
        || words.last().is_some_and(|word| matches!(word.as_str(), "id" | "uuid"))
        || matches!(words.concat().as_str(), "index" | "row" | "no" | "nr" | "name")
}

fn are_unique(values: &[Located]) -> bool {
    let mut seen = HashSet::new();
    values.iter().all(|(_, text)| seen.insert(text))
}

fn has_unit(text: &str) -> bool {
    let bare = text.trim_start_matches(['$', '€', '£']).trim_end_matches(|c: char| !c.is_ascii_digit());
    any_number(bare.trim()).is_some()
}
