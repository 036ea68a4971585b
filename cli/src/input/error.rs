//! Why a file was refused.

use std::fmt;
use std::path::{Path, PathBuf};

use super::limits;

pub(super) type Result<T> = std::result::Result<T, Error>;

/// Why a file was refused. It prints as `file:line: cause; remedy`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    file: Option<PathBuf>,
    line: Option<usize>,
    cause: String,
    remedy: String,
}

impl Error {
    /// A refusal that has no place yet.
    pub fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { file: None, line: None, cause: cause.into(), remedy: remedy.into() }
    }

    /// Sets the line, counted from 1.
    #[must_use]
    pub fn at(mut self, line: usize) -> Self {
        self.line = Some(line);
        self
    }

    /// Sets the file, unless a file that this one refers to is already named.
    #[must_use]
    pub fn in_file(mut self, path: &Path) -> Self {
        self.file.get_or_insert_with(|| path.into());
        self
    }

    /// The line at fault, if there is one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    pub(super) fn too_many(what: &str, limit: usize) -> Self {
        Self::new(format!("there are more than {limit} {what}, which is the limit"), "split or reduce the input")
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_place(f, self.file.as_deref(), self.line)?;
        write!(f, "{}; {}", self.cause, self.remedy)
    }
}

impl std::error::Error for Error {}

impl From<fortalice_alloc::Error> for Error {
    fn from(error: fortalice_alloc::Error) -> Self {
        match error {
            fortalice_alloc::Error::TooMany { what, limit } => Self::too_many(what, limit),
            other => Self::new(other.to_string(), "correct the value"),
        }
    }
}

pub(super) fn write_place(f: &mut fmt::Formatter<'_>, file: Option<&Path>, line: Option<usize>) -> fmt::Result {
    match (file, line) {
        (Some(file), Some(line)) => write!(f, "{}:{line}: ", file.display()),
        (Some(file), None) => write!(f, "{}: ", file.display()),
        (None, Some(line)) => write!(f, "line {line}: "),
        (None, None) => Ok(()),
    }
}

pub(super) fn check_name(name: &str) -> Result<&str> {
    if name.len() > limits::NAME_BYTES {
        let cause = format!("{} is longer than the limit of {} bytes", quote(name), limits::NAME_BYTES);
        return Err(Error::new(cause, "shorten it"));
    }
    Ok(name)
}

/// The line, from 1, that holds the byte at `offset`.
pub(super) fn line_at(bytes: &[u8], offset: usize) -> usize {
    1 + bytes.iter().take(offset).filter(|&&byte| byte == b'\n').count()
}

/// Text from a file, cut short and made safe for a terminal.
pub(super) fn printable(text: &str) -> String {
    let mut characters = text.chars();
    let mut shown = String::new();
    for character in characters.by_ref().take(160) {
        if character.is_control() { shown.extend(character.escape_default()) } else { shown.push(character) }
    }
    if characters.next().is_some() {
        shown.push('…');
    }
    shown
}

pub(super) fn quote(text: &str) -> String {
    format!("`{}`", printable(text))
}

/// The first few items, and how many more there are.
pub fn list(items: impl IntoIterator<Item = impl fmt::Display>) -> String {
    let mut items = items.into_iter();
    let shown = items.by_ref().take(20).map(|item| item.to_string()).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// A count with a noun that takes `s` in the plural.
pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
