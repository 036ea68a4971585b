//! A table of figures, which the terminal and the report both show.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use super::plain;

/// The first row is the header, and the first column names the rows.
pub struct Table {
    pub rows: Vec<Vec<String>>,
    /// How to read it.
    pub note: String,
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let columns = self.rows.first().map_or(0, Vec::len);
        let widest = |column: usize| self.rows.iter().map(|row| plain(&row[column]).width()).max().unwrap_or(0);
        let widths: Vec<_> = (0..columns).map(widest).collect();
        for row in &self.rows {
            let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, width))| {
                let cell = plain(cell);
                let padding = " ".repeat(width - cell.width());
                if column == 0 { format!("{cell}{padding}") } else { format!("{padding}{cell}") }
            });
            writeln!(f, "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
        }
        if self.note.is_empty() { Ok(()) } else { writeln!(f, "{}", self.note) }
    }
}
