//! Turns the cells of typed columns into facts.

use std::collections::hash_map::{Entry, HashMap};

use fortalice_alloc::Dataset;
use fortalice_core::{Individual, Value};

use super::cell::{Gap, gap, has_value, is_measure, loose_boolean};
use super::frame::Frame;
use super::layout::{Column, Layout, Origin};
use super::options::flag;
use super::{ColumnType, TableOptions};
use crate::input::error::{Error, Result, check_name, count, quote};
use crate::input::evidence::{self, Evidence, Located};
use crate::input::number::number;
use crate::input::time::{Stamp, WEEKDAYS, seconds, time_of_day};
use crate::input::{DateOrder, DecimalMark, Delimiter, Notes};

/// Where a layout's column is in this file, and how much it matters.
pub(super) struct Source {
    pub position: Option<usize>,
    /// Whether a fault in the column is an error.
    pub needed: bool,
    /// Whether dates alone will not do.
    pub needs_time: bool,
    /// Whether the user gave the type, so that any number of cells may fail to have it.
    pub forced: bool,
}

#[derive(Clone, Copy)]
enum Cell {
    Absent,
    Value(Value),
    Stamp(Stamp),
}

const UNKNOWN: Cell = Cell::Value(Value::Unknown);

/// Declares the layout's predicates and asserts their values. The date orders found are stored in the layout.
pub(super) fn fill(
    dataset: &mut Dataset,
    individuals: &[Individual],
    frame: &Frame,
    layout: &mut Layout,
    sources: &[Source],
    options: &TableOptions,
    notes: &mut Notes,
) -> Result<()> {
    let reader = Reader::new(frame, &layout.columns, sources, options);
    let mut last_use = vec![0; sources.len()];
    for (index, feature) in layout.features.iter().enumerate() {
        feature.origin.columns().into_iter().for_each(|column| last_use[column] = index);
    }

    let mut parsed = HashMap::new();
    for (index, feature) in layout.features.iter().enumerate() {
        let predicate = dataset.declare(&feature.name, layout.kind(feature))?;
        let [first, second] = feature.origin.columns();
        for column in [first, second] {
            if let Entry::Vacant(entry) = parsed.entry(column) {
                entry.insert(reader.read(column, &mut layout.columns[column], &sources[column], dataset, notes)?);
            }
        }
        let mut backwards = None;
        for (row, (&one, &other)) in parsed[&first].iter().zip(&parsed[&second]).enumerate() {
            let Some(mut value) = derive(feature.origin, one, other, dataset)? else { continue };
            if matches!((feature.origin, value), (Origin::Minutes(..), Value::Number(..0.0))) {
                backwards.get_or_insert(frame.rows[row].line);
                value = Value::Unknown;
            }
            dataset.assert(individuals[row], predicate, value)?;
        }
        if let Some(line) = backwards {
            notes.warn_at(line, format!("{} is unknown where the end is before the start", quote(&feature.name)));
        }
        parsed.retain(|&column, _| last_use[column] > index);
    }
    Ok(())
}

fn derive(origin: Origin, first: Cell, second: Cell, dataset: &mut Dataset) -> Result<Option<Value>> {
    Ok(Some(match (origin, first, second) {
        (_, Cell::Absent, _) | (_, _, Cell::Absent) => return Ok(None),
        (Origin::Cell(_), Cell::Value(value), _) => value,
        // Programs that write a date alone among timestamps mean midnight.
        (Origin::TimeOfDay(_), Cell::Stamp(stamp), _) => Value::Time(stamp.time.map_or(0, seconds)),
        (Origin::Weekday(_), Cell::Stamp(stamp), _) => {
            Value::Text(dataset.text(WEEKDAYS[stamp.date.weekday().to_monday_zero_offset() as usize])?)
        }
        (Origin::Month(_), Cell::Stamp(stamp), _) => Value::Number(stamp.date.month().into()),
        (Origin::Minutes(..), Cell::Stamp(start), Cell::Stamp(end)) => Value::Number(end.minutes_since(start)),
        (Origin::Minutes(..), Cell::Value(Value::Time(start)), Cell::Value(Value::Time(end))) => {
            Value::Number(f64::from((end + 86_400 - start) % 86_400) / 60.0)
        }
        _ => Value::Unknown,
    }))
}

/// Reads columns by the conventions that the file shows.
struct Reader<'a> {
    frame: &'a Frame<'a>,
    options: &'a TableOptions,
    marks: HashMap<usize, Evidence<'a, DecimalMark>>,
    orders: HashMap<usize, Result<Evidence<'a, DateOrder>>>,
    /// What all columns agree on, for those that prove nothing themselves.
    file_mark: Option<DecimalMark>,
    file_order: Option<DateOrder>,
}

impl<'a> Reader<'a> {
    fn new(frame: &'a Frame<'a>, columns: &[Column], sources: &[Source], options: &'a TableOptions) -> Self {
        let (mut marks, mut orders) = (HashMap::new(), HashMap::new());
        for (index, (column, source)) in columns.iter().zip(sources).enumerate() {
            let Some(position) = source.position else { continue };
            if column.kind == ColumnType::Number {
                marks.insert(index, evidence::decimal_mark(frame.column(position)));
            } else if column.kind == ColumnType::Timestamp {
                orders.insert(index, evidence::date_order(frame.column(position)));
            }
        }
        let file_mark = unanimous(marks.values().filter_map(|evidence| evidence.proven));
        let file_order = unanimous(orders.values().filter_map(|evidence| evidence.as_ref().ok()?.proven));
        Self { frame, options, marks, orders, file_mark, file_order }
    }

    /// A column that cannot be read and is not needed has unknown values, never absent ones.
    fn read(
        &self,
        index: usize,
        column: &mut Column,
        source: &Source,
        dataset: &mut Dataset,
        notes: &mut Notes,
    ) -> Result<Vec<Cell>> {
        let unknown = || vec![UNKNOWN; self.frame.rows.len()];
        let Some(position) = source.position else { return Ok(unknown()) };
        let texts: Vec<Located> = self.frame.column(position).collect();
        let mut read = || match column.kind {
            ColumnType::Number => self.numbers(index, column, source, &texts, notes),
            ColumnType::Timestamp => self.stamps(index, column, source, &texts, notes),
            ColumnType::Boolean => {
                cells(column, source, &texts, notes, |text| Some(Cell::Value(Value::Boolean(loose_boolean(text)?))))
            }
            ColumnType::Time => cells(column, source, &texts, notes, |text| {
                let time = time_of_day(text).or_else(|| Stamp::parse_any(text)?.time.map(seconds))?;
                Some(Cell::Value(Value::Time(time)))
            }),
            ColumnType::Category | ColumnType::Ignore => categories(column, source, &texts, dataset, notes),
        };
        match read() {
            Err(error) if !source.needed => {
                notes.warn(format!("no rule uses {}, which cannot be read: {error}", quote(&column.name)));
                Ok(unknown())
            }
            result => result,
        }
    }

    fn numbers(
        &self,
        index: usize,
        column: &Column,
        source: &Source,
        texts: &[Located],
        notes: &mut Notes,
    ) -> Result<Vec<Cell>> {
        let own = self.marks[&index];
        let mixed = own.conflict.is_some() && self.options.decimal.is_none();
        let settled = self.options.decimal.or(own.proven).or(self.file_mark.filter(|_| !mixed));
        if let (None, Some((line, text))) = (settled, own.ambiguous) {
            let doubt =
                format!("in {} of {}, the mark may set off decimals or thousands", quote(text), quote(&column.name));
            // Programs write points. Semicolons come from the locales that group thousands with them.
            if mixed || text.contains(',') || self.frame.delimiter == Delimiter::SEMICOLON {
                return Err(Error::new(doubt, "give --decimal point or --decimal comma").at(line));
            }
            if self.frame.delimiter != Delimiter::COMMA {
                notes.warn_at(line, format!("{doubt}; it was read as decimals, unless you give --decimal comma"));
            }
        }
        cells(column, source, texts, notes, |text| {
            let value = number(text, settled.unwrap_or(DecimalMark::Point));
            let value = value.or_else(|| number(text, DecimalMark::Comma).filter(|_| mixed))?;
            Some(Cell::Value(Value::Number(value)))
        })
    }

    fn stamps(
        &self,
        index: usize,
        column: &mut Column,
        source: &Source,
        texts: &[Located],
        notes: &mut Notes,
    ) -> Result<Vec<Cell>> {
        let own = self.orders[&index].clone()?;
        let name = quote(&column.name);
        if let (Some(given), Some(proven)) = (self.options.date_order, own.proven)
            && given != proven
        {
            let cause = format!("{name} has dates that are valid only in the other order");
            return Err(Error::new(cause, "change --date-order, or leave it out"));
        }
        column.order = self.options.date_order.or(own.proven).or(self.file_order).or(column.order);
        if let (None, Some((line, text))) = (column.order, own.ambiguous) {
            let cause =
                format!("{} in {name} could have the day or the month first, and no row shows which", quote(text));
            return Err(Error::new(cause, "give --date-order day-first or --date-order month-first").at(line));
        }
        if let Some((line, text)) = texts.iter().find(|(_, text)| Stamp::from_serial(text).is_some()) {
            notes.warn_at(*line, format!("numbers in {name}, such as {text}, were read as serial dates or Unix times"));
        }
        let order = column.order.unwrap_or(DateOrder::DayFirst);
        let parse = |text: &str| Stamp::parse(text, order).or_else(|| Stamp::from_serial(text)).map(Cell::Stamp);
        let cells = cells(column, source, texts, notes, parse)?;

        let has_time =
            |wanted| cells.iter().position(|cell| matches!(cell, Cell::Stamp(s) if s.time.is_some() == wanted));
        if let (true, None, Some(row)) = (source.needs_time, has_time(true), has_time(false)) {
            let cause = format!("{name} has dates only, but the model needs the time of day");
            return Err(Error::new(cause, "export the column with its times").at(texts[row].0));
        }
        Ok(cells)
    }
}

fn unanimous<T: PartialEq>(mut votes: impl Iterator<Item = T>) -> Option<T> {
    votes.next().filter(|first| votes.all(|vote| vote == *first))
}

fn categories(
    column: &Column,
    source: &Source,
    texts: &[Located],
    dataset: &mut Dataset,
    notes: &mut Notes,
) -> Result<Vec<Cell>> {
    let mut values = texts.iter().filter(|(_, text)| has_value(text)).peekable();
    if source.needed && !source.forced && values.peek().is_some() && values.all(|(_, text)| is_measure(text)) {
        let name = quote(&column.name);
        notes.warn(format!(
            "{name} has only numbers or dates here; the model takes it for a category and compares text"
        ));
    }
    let mut fault = None;
    for &(line, text) in texts {
        check_name(text).map_err(|error| error.at(line))?;
    }
    let cells = cells(column, source, texts, notes, |text| {
        Some(dataset.text(text).map(|id| Cell::Value(Value::Text(id))).unwrap_or_else(|error| {
            fault = Some(error);
            UNKNOWN
        }))
    })?;
    fault.map_or(Ok(cells), |error| Err(error.into()))
}

/// Cells that `parse` cannot read are unknown. If they are not a minority, the column holds another type.
fn cells(
    column: &Column,
    source: &Source,
    texts: &[Located],
    notes: &mut Notes,
    mut parse: impl FnMut(&str) -> Option<Cell>,
) -> Result<Vec<Cell>> {
    let (mut read, mut strays, mut failed, mut first) = (0, 0, 0, None);
    let mut cells = Vec::with_capacity(texts.len());
    for &(line, text) in texts {
        let (cell, tally) = match gap(text, column.kind) {
            Some(Gap::Absent) => (Cell::Absent, None),
            Some(Gap::Unknown) => (UNKNOWN, None),
            Some(Gap::Failed) => (UNKNOWN, Some(&mut failed)),
            None => parse(text).inspect(|_| read += 1).map_or((UNKNOWN, Some(&mut strays)), |cell| (cell, None)),
        };
        if let Some(tally) = tally {
            *tally += 1;
            first.get_or_insert((line, text));
        }
        cells.push(cell);
    }
    if let Some((line, text)) = first {
        let (name, kind, text) = (quote(&column.name), column.kind, quote(text));
        if strays > 0 && strays >= read && !source.forced {
            let cause = format!("{name} should hold a {kind} in each row, but has values such as {text}");
            let remedy = format!("correct the column, or give {} to take them for unknown", flag(&column.name, kind));
            return Err(Error::new(cause, remedy).at(line));
        }
        let cells = count(strays + failed, "cell");
        notes.warn_at(line, format!("{text} is not a {kind}; took {cells} of {name} for unknown"));
    }
    Ok(cells)
}
