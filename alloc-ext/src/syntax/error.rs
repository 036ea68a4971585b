//! Errors that point at a place in a text.

use alloc::string::String;
use core::fmt;

/// Why a text could not be read, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParseError {
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// The cause.
    pub message: String,
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: {}", self.line, self.column, self.message)
    }
}

impl core::error::Error for ParseError {}

pub(crate) type Parsed<T> = Result<T, Fault>;

/// An error at a byte offset. Lines are counted only when one is reported.
pub(crate) struct Fault {
    at: usize,
    message: String,
}

impl Fault {
    pub(crate) fn new(at: usize, message: impl Into<String>) -> Self {
        Self { at, message: message.into() }
    }

    pub(crate) fn locate(self, text: &str) -> ParseError {
        let (mut line, mut column, mut previous) = (1, 1, ' ');
        for (_, c) in text.char_indices().take_while(|&(at, _)| at < self.at) {
            match c {
                '\n' if previous == '\r' => {}
                '\n' | '\r' => (line, column) = (line + 1, 1),
                '\u{feff}' => {}
                _ => column += 1,
            }
            previous = c;
        }
        ParseError { line, column, message: self.message }
    }
}
