//! Splits delimited text into rows of trimmed cells.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;
use std::str::FromStr;

use unicode_normalization::UnicodeNormalization;

use super::error::{Error, Result, line_at, quote};
use super::limits;

/// What separates cells. Parsed from `comma`, `semicolon`, `tab`, `bar`, `space` or the character itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delimiter(u8);

impl Delimiter {
    pub(super) const COMMA: Self = Self(b',');
    pub(super) const SEMICOLON: Self = Self(b';');
}

impl FromStr for Delimiter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_ascii_lowercase().as_bytes() {
            b"comma" => Ok(Self::COMMA),
            b"semicolon" => Ok(Self::SEMICOLON),
            b"tab" | b"\\t" | b"\t" => Ok(Self(b'\t')),
            b"bar" | b"pipe" => Ok(Self(b'|')),
            b"space" | b" " => Ok(Self(b' ')),
            &[byte] if byte.is_ascii_punctuation() && byte != b'"' => Ok(Self(byte)),
            _ => Err(Error::new(format!("{} is not a delimiter", quote(text)), "use comma, semicolon, tab or bar")),
        }
    }
}

/// The rows of a file that are not blank. All cells share one string.
pub(super) struct Grid {
    pub delimiter: Delimiter,
    text: String,
    /// Where each cell starts in `text`, and where the last one ends.
    bounds: Vec<usize>,
    /// Each row's line, and its part of `bounds`.
    rows: Vec<(usize, Range<usize>)>,
}

/// One row of a [`Grid`].
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub line: usize,
    text: &'a str,
    bounds: &'a [usize],
}

impl<'a> Row<'a> {
    pub fn len(self) -> usize {
        self.bounds.len() - 1
    }

    /// The cell in this column, empty past the end of the row.
    pub fn cell(self, column: usize) -> &'a str {
        self.bounds.get(column..column + 2).map_or("", |bounds| &self.text[bounds[0]..bounds[1]])
    }

    pub fn cells(self) -> impl Iterator<Item = &'a str> {
        (0..self.len()).map(move |column| self.cell(column))
    }

    pub fn filled(self) -> impl Iterator<Item = &'a str> {
        self.cells().filter(|cell| !cell.is_empty())
    }
}

impl Grid {
    pub fn parse(text: &str, delimiter: Option<Delimiter>) -> Result<Self> {
        let (hint, text) = separator_line(text);
        let delimiter = delimiter.or(hint).unwrap_or_else(|| detect(text));
        let text = check_quotes(text, delimiter)?;
        let mut grid = Self { delimiter, text: String::with_capacity(text.len()), bounds: vec![0], rows: Vec::new() };
        let mut reader = reader(text.as_bytes(), delimiter);
        let mut record = csv::StringRecord::new();
        let broken = |error: csv::Error| Error::new(error.to_string(), "save the table again as CSV");
        while reader.read_record(&mut record).map_err(broken)? {
            let (offset, line) = record.position().map_or((0, 1), |at| (at.byte() as usize, at.line() as usize));
            // The position is that of the blank lines which the reader skipped.
            let line = line + text.as_bytes()[offset..].iter().take_while(|&&byte| byte == b'\n').count();
            grid.push(line, &record).map_err(|error| error.at(line))?;
        }
        if grid.rows.is_empty() {
            return Err(Error::new("the file is empty", "export the data again"));
        }
        Ok(grid)
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.rows.iter().map(|(line, range)| Row { line: *line, text: &self.text, bounds: &self.bounds[range.clone()] })
    }

    fn push(&mut self, line: usize, record: &csv::StringRecord) -> Result<()> {
        if record.iter().all(|cell| trim(cell).is_empty()) {
            return Ok(());
        }
        if self.rows.len() > limits::ROWS {
            return Err(Error::too_many("rows", limits::ROWS));
        }
        if self.bounds.len() + record.len() > limits::CELLS {
            return Err(Error::too_many("cells", limits::CELLS));
        }
        let start = self.bounds.len() - 1;
        for cell in record.iter().map(trim) {
            // macOS writes accents as separate characters, and they must match the composed ones.
            if cell.is_ascii() {
                self.text.push_str(cell)
            } else {
                self.text.extend(cell.nfc())
            }
            self.bounds.push(self.text.len());
        }
        self.rows.push((line, start..self.bounds.len()));
        Ok(())
    }
}

fn trim(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{200E}' | '\u{200F}'))
}

fn reader(bytes: &[u8], Delimiter(delimiter): Delimiter) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(bytes)
}

/// Takes off Excel's `sep=;`, but not its line end.
fn separator_line(text: &str) -> (Option<Delimiter>, &str) {
    let first = text.lines().next().unwrap_or_default();
    let hint = match first.trim_start_matches('"').split_at_checked(4) {
        Some((key, rest)) if key.eq_ignore_ascii_case("sep=") => rest.get(..1).and_then(|one| one.parse().ok()),
        _ => None,
    };
    (hint, if hint.is_some() { &text[first.len()..] } else { text })
}

/// The delimiter that splits the most rows, most evenly. Commas lose ties, because numbers and text hold them too.
fn detect(text: &str) -> Delimiter {
    let sample = &text.as_bytes()[..text.len().min(1 << 20)];
    let score = |delimiter| {
        let mut widths = BTreeMap::<usize, usize>::new();
        for record in reader(sample, delimiter).into_byte_records().map_while(|record| record.ok()).take(200) {
            *widths.entry(record.len()).or_default() += 1;
        }
        let whole = widths.remove(&1).unwrap_or(0);
        let split: usize = widths.values().sum();
        // A table of one column can have a delimiter in the odd cell.
        let plausible = split * 4 >= whole && (split > 1 || whole == 0);
        plausible.then(|| split + widths.values().max().unwrap_or(&0)).filter(|&score| score > 0)
    };
    let scored = b",|;\t".iter().filter_map(|&byte| Some((score(Delimiter(byte))?, Delimiter(byte))));
    scored.max_by_key(|&(score, _)| score).map_or(Delimiter::COMMA, |(_, delimiter)| delimiter)
}

/// Covers what the CSV reader lets pass: a quote left open swallows rows, spaces before a quote hide it, and a
/// row can be of any width.
fn check_quotes(text: &str, Delimiter(delimiter): Delimiter) -> Result<Cow<'_, str>> {
    let bytes = text.as_bytes();
    let (mut mended, mut copied) = (String::new(), 0);
    let (mut position, mut columns) = (0, 0);
    while position < bytes.len() {
        let cell = position;
        position += bytes[cell..].iter().take_while(|&&byte| byte == b' ' && byte != delimiter).count();
        if bytes.get(position) == Some(&b'"') {
            if position > cell {
                mended.push_str(&text[copied..cell]);
                copied = position;
            }
            position = closing_quote(bytes, position, delimiter).ok_or_else(|| {
                Error::new("a quote opens a cell and is not closed", "close it, or write a quote inside a cell as \"\"")
                    .at(line_at(bytes, cell))
            })?;
        }
        position += bytes[position..].iter().take_while(|&&byte| byte != delimiter && byte != b'\n').count();
        columns = if bytes.get(position) == Some(&delimiter) { columns + 1 } else { 0 };
        if columns >= limits::COLUMNS {
            return Err(Error::too_many("columns", limits::COLUMNS).at(line_at(bytes, cell)));
        }
        position += 1;
    }
    Ok(if copied == 0 { Cow::Borrowed(text) } else { Cow::Owned(mended + &text[copied..]) })
}

/// The position after the quote that closes the one at `open`.
fn closing_quote(bytes: &[u8], open: usize, delimiter: u8) -> Option<usize> {
    let mut end = open + 1;
    loop {
        end += bytes[end..].iter().position(|&byte| byte == b'"')? + 1;
        if bytes.get(end) != Some(&b'"') {
            break;
        }
        end += 1;
    }
    let next = bytes[end..].iter().find(|&&byte| byte != b' ' || byte == delimiter);
    let ends_cell = next.is_none_or(|&byte| byte == delimiter || byte == b'\n');
    // Otherwise it is the opening quote of a cell on a later line.
    (ends_cell || !bytes[open..end].contains(&b'\n')).then_some(end)
}
