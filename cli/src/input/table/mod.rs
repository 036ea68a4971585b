//! Tables: one individual a row, and one or more properties a column.

mod cell;
mod facts;
mod frame;
mod infer;
pub(super) mod labels;
mod layout;
mod options;

use std::path::Path;

use fortalice_alloc::Dataset;
use fortalice_core::Individual;

use self::facts::Source;
use self::frame::Frame;
pub use self::layout::Layout;
use self::layout::{Column, Origin};
pub use self::options::{ColumnOverride, ColumnType, TableOptions};
use super::Notes;
use super::decode::{decode, read_bytes};
use super::error::{Error, Result, count, list, quote};
use super::grid::Grid;
use super::names::is_one_of;

/// Reads a table to learn from, and finds out how to read each column.
pub fn read_training(path: &Path, options: &TableOptions, notes: &mut Notes) -> Result<(Dataset, Layout)> {
    notes.within(path, |notes| parse_training(&read_bytes(path)?, options, notes))
}

/// As [`read_training`], from memory.
pub fn parse_training(bytes: &[u8], options: &TableOptions, notes: &mut Notes) -> Result<(Dataset, Layout)> {
    let grid = Grid::parse(&decode(bytes, options.encoding, notes)?, options.delimiter)?;
    let frame = Frame::find(&grid, &[], notes)?;
    if frame.rows.is_empty() {
        return Err(Error::new("the table has a header but no rows", "export the data again"));
    }
    frame.refuse_repeated_names()?;
    let label = label_column(&frame, options, notes)?;
    let (mut layout, sources) = infer::columns(&frame, label, options, notes)?;

    let (mut dataset, individuals) = rows(&frame)?;
    facts::fill(&mut dataset, &individuals, &frame, &mut layout, &sources, options, notes)?;
    if let Some(column) = label {
        layout.label = frame.names.get(column).cloned();
        let labelled: Vec<_> = individuals.iter().copied().zip(frame.column(column)).collect();
        labels::assign(&mut dataset, &labelled, options.positive.as_deref(), notes)?;
    } else if options.normal_only {
        let normal = dataset.label("normal")?;
        dataset.label("abnormal")?;
        individuals.iter().try_for_each(|&individual| dataset.add_example(individual, normal))?;
    }
    Ok((dataset, layout))
}

/// Reads a table to classify, in the way that `layout` records. The data set has no labels.
///
/// `needed` says whether the model uses a predicate. A column that is missing or holds another type is an error if
/// one of its predicates is needed, and a warning if not.
pub fn read_observations(
    path: &Path,
    layout: &Layout,
    options: &TableOptions,
    needed: &dyn Fn(&str) -> bool,
    notes: &mut Notes,
) -> Result<Dataset> {
    notes.within(path, |notes| parse_observations(&read_bytes(path)?, layout, options, needed, notes))
}

/// As [`read_observations`], from memory.
pub fn parse_observations(
    bytes: &[u8],
    layout: &Layout,
    options: &TableOptions,
    needed: &dyn Fn(&str) -> bool,
    notes: &mut Notes,
) -> Result<Dataset> {
    let grid = Grid::parse(&decode(bytes, options.encoding, notes)?, options.delimiter)?;
    let names: Vec<&str> = layout.columns.iter().map(|column| column.name.as_str()).collect();
    let frame = Frame::find(&grid, &names, notes)?;

    let mut sources = Vec::new();
    for name in &names {
        sources.push(Source { position: frame.position(name)?, needed: false, needs_time: false, forced: false });
    }
    for feature in layout.features.iter().filter(|feature| needed(&feature.name)) {
        for column in feature.origin.columns() {
            sources[column].needed = true;
            sources[column].needs_time |= matches!(feature.origin, Origin::TimeOfDay(_));
        }
    }
    for given in &options.columns {
        let position = Some(frame.require(&given.name, "--column")?);
        for (source, column) in sources.iter_mut().zip(&layout.columns) {
            source.forced |= source.position == position && column.kind == given.kind;
        }
    }
    report_missing(&frame, &layout.columns, &sources, notes)?;

    let (mut dataset, individuals) = rows(&frame)?;
    facts::fill(&mut dataset, &individuals, &frame, &mut layout.clone(), &sources, options, notes)?;
    if individuals.is_empty() {
        notes.warn("the table has a header but no rows");
    }
    Ok(dataset)
}

fn rows(frame: &Frame) -> Result<(Dataset, Vec<Individual>)> {
    let mut dataset = Dataset::new();
    let individuals = (1..=frame.rows.len()).map(|number| Ok(dataset.individual(&number.to_string())?));
    let individuals = individuals.collect::<Result<_>>()?;
    Ok((dataset, individuals))
}

fn label_column(frame: &Frame, options: &TableOptions, notes: &mut Notes) -> Result<Option<usize>> {
    let conventional = frame.names.iter().rposition(|name| is_one_of(name, &labels::LABEL_HEADERS));
    if options.normal_only || options.unlabelled {
        if let Some(column) = conventional.filter(|_| options.normal_only) {
            let name = &frame.names[column];
            let remedy = quote(&format!("--column {name}=ignore"));
            notes.warn(format!("{} is learned from like any column; if it holds labels, give {remedy}", quote(name)));
        }
        return Ok(None);
    }
    if let Some(name) = &options.label {
        return frame.require(name, "--label").map(Some);
    }
    let column = conventional.unwrap_or(frame.names.len().saturating_sub(1));
    let name = quote(frame.names.get(column).map_or("", String::as_str));
    match conventional {
        Some(_) => notes.summary(format!("the labels are in column {name}")),
        None => notes
            .warn(format!("took the last column, {name}, for the labels; if wrongly, give --label or --normal-only")),
    }
    Ok(Some(column))
}

fn report_missing(frame: &Frame, columns: &[Column], sources: &[Source], notes: &mut Notes) -> Result<()> {
    let missing = |needed: bool| -> Vec<String> {
        let absent = columns.iter().zip(sources).filter(|(_, source)| source.position.is_none());
        absent.filter(|(_, source)| source.needed == needed).map(|(column, _)| quote(&column.name)).collect()
    };
    let (needed, unused) = (missing(true), missing(false));
    if !needed.is_empty() {
        let cause = format!("the table lacks {} that the model needs: {}", count(needed.len(), "column"), list(needed));
        let remedy = format!("add or rename columns (it has {})", list(frame.names.iter().map(|name| quote(name))));
        return Err(Error::new(cause, remedy).at(frame.header_line));
    }
    if !unused.is_empty() {
        notes.warn(format!("the table lacks {} that no rule uses: {}", count(unused.len(), "column"), list(unused)));
    }
    Ok(())
}
