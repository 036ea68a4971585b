//! Finds the header and the data among titles, units, totals and footnotes.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use super::cell::{has_value, is_measure};
use crate::input::error::{Error, Result, check_name, count, list, quote};
use crate::input::evidence::Located;
use crate::input::grid::{Grid, Row};
use crate::input::names::{fold, is_one_of};
use crate::input::number::any_number;
use crate::input::{Delimiter, Notes, limits};

/// How many rows are searched for the header, or compared with a row that may not be data.
const NEARBY: usize = 50;
const SUMS: [&str; 11] =
    ["total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt", "totaal", "totale", "somme", "合计"];
const MEANS: [&str; 4] = ["average", "mean", "mittelwert", "moyenne"];

/// The named columns and the data rows of a table.
pub(super) struct Frame<'a> {
    pub names: Vec<String>,
    pub header_line: usize,
    pub rows: Vec<Row<'a>>,
    pub delimiter: Delimiter,
    /// Where each named column is in a row.
    places: Vec<usize>,
    by_folded_name: HashMap<String, Vec<usize>>,
}

impl<'a> Frame<'a> {
    /// `known` holds names that the header is expected to have.
    pub fn find(grid: &'a Grid, known: &[&str], notes: &mut Notes) -> Result<Self> {
        let mut rows: Vec<Row> = grid.rows().collect();
        let index = known_header(&rows, known).map_or_else(|| likely_header(&rows), Ok)?;
        let header = rows[index];
        if index > 0 {
            let (skipped, line) = (count(index, "row"), header.line);
            notes.warn_at(rows[0].line, format!("skipped {skipped} above the header on line {line}"));
        }
        rows.drain(..=index);
        if rows.len().saturating_mul(header.len()) > limits::CELLS {
            return Err(Error::too_many("cells", limits::CELLS));
        }
        drop_extras(&mut rows, header, notes);
        check_widths(&rows, header)?;

        let is_used =
            |&place: &usize| !header.cell(place).is_empty() || rows.iter().any(|row| !row.cell(place).is_empty());
        let places: Vec<usize> = (0..header.len()).filter(is_used).collect();
        let (mut names, mut by_folded_name) = (Vec::new(), HashMap::<_, Vec<_>>::new());
        for (column, &place) in places.iter().enumerate() {
            let name = match check_name(header.cell(place)).map_err(|error| error.at(header.line))? {
                "" => format!("column {}", place + 1),
                name => name.split_whitespace().collect::<Vec<_>>().join(" "),
            };
            by_folded_name.entry(fold(&name)).or_default().push(column);
            names.push(name);
        }
        Ok(Self { names, header_line: header.line, rows, delimiter: grid.delimiter, places, by_folded_name })
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = Located<'a>> {
        let place = self.places[column];
        self.rows.iter().map(move |row| (row.line, row.cell(place)))
    }

    /// The column of exactly this name, else the one that differs only in letter case and spacing.
    pub fn position(&self, name: &str) -> Result<Option<usize>> {
        let name: String = name.nfc().collect();
        let alike = self.by_folded_name.get(&fold(&name)).map_or(&[][..], Vec::as_slice);
        let exact: Vec<usize> = alike.iter().copied().filter(|&column| self.names[column] == name).collect();
        match (exact.as_slice(), alike) {
            (&[column], _) | (_, &[column]) => Ok(Some(column)),
            (_, []) => Ok(None),
            _ => {
                let cause = format!("{} are called {}", count(alike.len(), "column"), quote(&name));
                Err(Error::new(cause, "give each its own name, in a header of one row").at(self.header_line))
            }
        }
    }

    /// The column that a command-line option names.
    pub fn require(&self, name: &str, option: &str) -> Result<usize> {
        self.position(name)?.ok_or_else(|| {
            let remedy = format!("give {option} one of {}", list(self.names.iter().map(|name| quote(name))));
            Error::new(format!("there is no column {}", quote(name)), remedy).at(self.header_line)
        })
    }

    pub fn refuse_repeated_names(&self) -> Result<()> {
        self.names.iter().try_for_each(|name| self.position(name).map(drop))
    }
}

/// The first row with the most known names.
fn known_header(rows: &[Row], known: &[&str]) -> Option<usize> {
    let known: HashSet<String> = known.iter().map(|name| fold(name)).collect();
    let matches = |row: &Row| row.filled().map(fold).filter(|name| known.contains(name)).collect::<HashSet<_>>().len();
    let best = rows.iter().take(NEARBY).map(matches).enumerate().rev().max_by_key(|&(_, matches)| matches);
    // A lone match may be a value that happens to spell a column's name.
    best.filter(|&(_, matches)| matches >= known.len().clamp(1, 2)).map(|(index, _)| index)
}

/// The first row that is about as full as those below it.
fn likely_header(rows: &[Row]) -> Result<usize> {
    let filled: Vec<usize> = rows.iter().take(2 * NEARBY).map(|row| row.filled().count()).collect();
    let is_title = |index: usize| {
        let row = rows[index];
        let mut below: Vec<usize> = filled[index + 1..].iter().copied().take(NEARBY).collect();
        below.sort_unstable_by(|one, other| other.cmp(one));
        // The second fullest, so that one broken row does not count.
        let Some(&reach) = below.get(1).or(below.first()) else { return false };
        // Data frames leave their index column unnamed.
        let own = filled[index] + usize::from(row.cell(0).is_empty());
        let is_detail = own <= 2 && (row.cell(0).ends_with(':') || row.cell(0).starts_with("# "));
        let has_holes = row.len() >= reach && own + 1 < reach;
        is_detail || own < reach && (own * 2 <= reach + 1 || has_holes)
    };
    let first_full = (0..rows.len().min(NEARBY)).find(|&index| !is_title(index)).unwrap_or(0);
    // If that row is data, the header was one of the short rows, and the checks of width will say so.
    let is_names = |index: &usize| rows[*index].filled().filter(|cell| is_measure(cell)).count() * 3 < filled[*index];
    (0..=first_full).rev().find(is_names).ok_or_else(|| {
        let cause = "the first row holds numbers or dates, where the names of the columns should be";
        Error::new(cause, "add a header row of names that are not bare numbers").at(rows[first_full].line)
    })
}

fn drop_extras(rows: &mut Vec<Row>, header: Row, notes: &mut Notes) {
    let repeats = |row: &Row| (0..header.len()).all(|place| row.cell(place).eq_ignore_ascii_case(header.cell(place)));
    if let Some(row) = rows.iter().find(|row| repeats(row)) {
        notes.warn_at(row.line, "skipped rows that repeat the header");
        rows.retain(|row| !repeats(row));
    }
    if let Some((&row, below)) = rows.split_first().filter(|(row, below)| is_units(**row, below)) {
        notes.warn_at(row.line, format!("skipped a row of units above the data on line {}", below[0].line));
        rows.remove(0);
    }
    for _ in 0..NEARBY {
        let Some((&row, above)) = rows.split_last().filter(|(_, above)| !above.is_empty()) else { break };
        if is_totals(row, above) {
            notes.warn_at(row.line, "skipped a row of totals");
        } else if header.filled().count() > 1 && is_footnote(row, above) {
            notes.warn_at(row.line, format!("skipped a note below the table: {}", quote(row.cell(0))));
        } else {
            break;
        }
        rows.pop();
    }
}

/// Whether the nearby values of a column are all numbers, times or dates.
fn holds_measures(rows: &[Row], place: usize) -> bool {
    let mut values = rows.iter().take(NEARBY).map(|row| row.cell(place)).filter(|cell| has_value(cell)).peekable();
    values.peek().is_some() && values.all(is_measure)
}

fn is_units(row: Row, below: &[Row]) -> bool {
    const UNITS: &str = "ms s sec secs seconds min mins minutes h hr hrs hours d days mm cm m km in ft mg g kg lb ml l \
        c f k w kw wh kwh v mv a ma hz pa hpa kpa bar mbar psi lx lux db dba dbm ppm ppb m2 m3 count n utc unit units \
        text date time";
    let is_unit = |cell: &str| {
        let is_bracketed = cell.starts_with(['(', '[']) && cell.ends_with([')', ']']);
        let is_symbol = cell.contains(['°', '%', '/', 'µ', 'μ', '²', '³', '℃', '€', '$', '£']);
        let is_pattern = ["yy", "hh:"].iter().any(|pattern| cell.to_ascii_lowercase().contains(pattern));
        let is_word = UNITS.split(' ').any(|unit| unit.eq_ignore_ascii_case(cell));
        !cell.starts_with(|c: char| c.is_ascii_digit()) && (is_bracketed || is_symbol || is_pattern || is_word)
    };
    // Dashes alone say that no column has a unit.
    if !below.is_empty() && row.filled().all(|cell| matches!(cell, "-" | "–" | "—")) && row.cells().any(str::is_empty)
    {
        return true;
    }
    let values = || row.cells().enumerate().filter(|(_, cell)| has_value(cell));
    values().all(|(_, cell)| is_unit(cell)) && values().any(|(place, _)| holds_measures(below, place))
}

fn is_totals(row: Row, above: &[Row]) -> bool {
    let mut words = row.cells().enumerate().filter(|(_, cell)| has_value(cell) && !is_measure(cell));
    let (Some((place, cell)), None) = (words.next(), words.next()) else { return false };
    let word = cell.trim_end_matches(':');
    // `average` is also a common category, so the word is not enough.
    let is_mean = || holds_measures(above, place) || (0..row.len()).any(|place| holds_mean(row, above, place));
    (is_one_of(word, &SUMS) || is_one_of(word, &MEANS) && is_mean())
        && above.iter().all(|other| other.cell(place) != cell)
}

/// Whether the cell is the mean of a column that varies, to within rounding.
fn holds_mean(row: Row, above: &[Row], place: usize) -> bool {
    let is_sums = |last: &Row| last.cells().any(|cell| is_one_of(cell.trim_end_matches(':'), &SUMS));
    let data = above.split_last().filter(|(last, _)| is_sums(last)).map_or(above, |(_, data)| data);
    let values: Vec<f64> = data.iter().filter_map(|other| any_number(other.cell(place))).collect();
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().any(|&value| value != values[0])
        && any_number(row.cell(place)).is_some_and(|value| (value - mean).abs() <= mean.abs() / 200.0)
}

fn is_footnote(row: Row, above: &[Row]) -> bool {
    let text = row.cell(0);
    let is_prose = text.starts_with('#') || text.contains(' ') && !is_measure(text);
    is_prose && row.filled().count() == 1 && (row.len() == 1 || holds_measures(&above[..above.len().min(2)], 0))
}

/// A row of another width has its values under the wrong names.
fn check_widths(rows: &[Row], header: Row) -> Result<()> {
    let named = (0..header.len()).rposition(|place| !header.cell(place).is_empty()).map_or(0, |place| place + 1);
    for row in rows {
        let remedy = if row.len() < named {
            "complete the row, with empty cells for values that are absent"
        } else if row.cells().skip(header.len()).any(|cell| !cell.is_empty()) {
            "put quotes around cells that hold the delimiter, or name the right one with --delimiter"
        } else {
            continue;
        };
        let cause =
            format!("the row has {}, but the header on line {} has {named}", count(row.len(), "cell"), header.line);
        return Err(Error::new(cause, remedy).at(row.line));
    }
    Ok(())
}
