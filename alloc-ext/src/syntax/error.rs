//! Errors that point at a place in a text.

use alloc::string::String;
use core::fmt;

use crate::heap::{Fallible, OutOfMemory, or_abort, printed};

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

pub(crate) enum Fault {
    /// A mistake at a byte offset. Lines are counted only when one is reported.
    Mistake {
        at: usize,
        message: String,
    },
    Heap(OutOfMemory),
}

impl From<OutOfMemory> for Fault {
    fn from(refused: OutOfMemory) -> Self {
        Self::Heap(refused)
    }
}

impl Fault {
    pub(crate) fn new(at: usize, message: impl fmt::Display) -> Self {
        printed(message).map_or_else(Self::Heap, |message| Self::Mistake { at, message })
    }

    pub(crate) fn locate(self, text: &str) -> ParseError {
        or_abort(self.try_locate(text))
    }

    pub(crate) fn try_locate(self, text: &str) -> Fallible<ParseError> {
        let (offset, message) = match self {
            Self::Mistake { at, message } => (at, message),
            Self::Heap(refused) => return Err(refused),
        };
        let (mut line, mut column, mut previous) = (1, 1, ' ');
        for (_, c) in text.char_indices().take_while(|&(at, _)| at < offset) {
            match c {
                '\n' if previous == '\r' => {}
                '\n' | '\r' => (line, column) = (line + 1, 1),
                '\u{feff}' => {}
                _ => column += 1,
            }
            previous = c;
        }
        Ok(ParseError { line, column, message })
    }
}
