//! Everything that the command prints or saves.

mod c_header;
mod conditions;
mod diagram;
mod explain;
mod file;
mod formats;
pub mod home;
pub mod report;
mod rulebook;
mod scorecard;
pub mod scores;
mod sentences;
mod table;
mod tally;

use std::borrow::Cow;
use std::fmt::Display;
use std::io::Write;

pub use diagram::DiagramFile;
pub use explain::Explainer;
pub use file::Destination;
pub use formats::{method_name, names, render};
pub use table::Table;

/// Writes a line to standard error. If that is closed, there is nobody left to tell.
pub fn tell(line: impl Display) {
    let _ = std::io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// A user's text on one line, with nothing in it that a terminal would obey.
pub fn plain(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return text.into();
    }
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// A user's text as a cell of tab-separated output, which a spreadsheet will not take for a formula.
pub fn cell(text: &str) -> Cow<'_, str> {
    let is_formula = text.len() > 1
        && text.trim_start_matches(['"', ' ']).starts_with(['=', '+', '-', '@'])
        && text.parse::<f64>().is_err();
    if is_formula { format!("'{}", plain(text)).into() } else { plain(text) }
}
