//! Tables of individual and label, which give an ontology any number of classes.

use std::path::Path;

use fortalice_alloc::Dataset;
use indexmap::IndexMap;

use super::Notes;
use super::decode::{decode, read_bytes};
use super::error::{Error, Result, count, list, quote};
use super::grid::{Grid, Row};
use super::names::{Individuals, is_one_of};
use super::table::labels::{self, LABEL_HEADERS};

/// Makes the individuals that a table lists examples of their labels. The data set must have no labels yet.
///
/// The individuals are in the first column that names any, by full IRI or local name. The labels are in the column
/// called `class`, `label` or `target`, else in the first other one. They are ordered as those of any table.
pub fn read_examples(path: &Path, dataset: &mut Dataset, notes: &mut Notes) -> Result<()> {
    notes.within(path, |notes| parse_examples(&read_bytes(path)?, dataset, notes))
}

/// As [`read_examples`], from memory.
pub fn parse_examples(bytes: &[u8], dataset: &mut Dataset, notes: &mut Notes) -> Result<()> {
    if dataset.labels().next().is_some() {
        return Err(Error::new("the input already has labelled examples", "give an examples file with an ontology"));
    }
    let grid = Grid::parse(&decode(bytes, None, notes)?, None)?;
    let individuals = Individuals::of(dataset);
    let is_individual = |cell: &str| !cell.is_empty() && !matches!(individuals.find(cell), Ok(None));
    let found = grid.rows().enumerate().find_map(|(index, row)| Some((index, row.cells().position(is_individual)?)));
    let Some((first_known, name_column)) = found else {
        return Err(Error::new("no cell names an individual of the ontology", "write full IRIs or local names"));
    };

    // A row above the first known individual is a header, unless its label turns up again.
    let above: Vec<Row> = grid.rows().take(first_known).collect();
    let named = |row: &Row| Some((row.line, row.cells().position(|cell| is_one_of(cell, &LABEL_HEADERS))?));
    let header = above.iter().rev().find_map(named).filter(|&(_, column)| column != name_column);
    let label_column = header.map_or(usize::from(name_column == 0), |(_, column)| column);
    let header_line = header.map(|(line, _)| line).or_else(|| {
        let candidate = above.iter().find(|row| !row.cell(label_column).is_empty())?;
        let uses = grid.rows().filter(|row| row.cell(label_column) == candidate.cell(label_column)).count();
        (uses == 1).then_some(candidate.line)
    });
    if let Some(line) = header_line {
        notes.summary(format!("the examples start below the header on line {line}"));
    }

    let (mut examples, mut missing) = (IndexMap::new(), Vec::new());
    for row in grid.rows().filter(|row| Some(row.line) > header_line) {
        let (name, label) = (row.cell(name_column), row.cell(label_column));
        let Some(individual) = individuals.find(name).map_err(|error| error.at(row.line))? else {
            missing.push((row.line, name));
            continue;
        };
        let (line, earlier) = *examples.entry(individual).or_insert((row.line, label));
        if earlier != label {
            let cause = format!("{} is {} here but {} on line {line}", quote(name), quote(label), quote(earlier));
            return Err(Error::new(cause, "keep one of the two rows").at(row.line));
        }
    }
    if let Some(&(line, _)) = missing.first() {
        let names = list(missing.iter().map(|(_, name)| quote(name)));
        notes.warn_at(line, format!("left out {} not in the ontology: {names}", count(missing.len(), "example")));
    }
    let labelled: Vec<_> = examples.into_iter().collect();
    labels::assign(dataset, &labelled, None, notes)
}
