//! Why a data set could not be built or learned from.

use alloc::string::String;
use core::fmt;

/// Why a data set could not be built or learned from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The data has more of something than any problem can hold.
    TooMany {
        /// What there is too much of, in the plural.
        what: &'static str,
        /// The most allowed.
        limit: usize,
    },
    /// The named predicate cannot hold a value that it was given.
    WrongValue(String),
    /// An id came from another data set.
    ForeignId,
    /// The system refused to allocate this many bytes.
    OutOfMemory(usize),
    /// The core refused.
    Core(fortalice_core::Error),
}

impl From<fortalice_core::Error> for Error {
    fn from(error: fortalice_core::Error) -> Self {
        Self::Core(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooMany { what, limit } => write!(f, "more than {limit} {what}"),
            Self::WrongValue(name) => write!(f, "`{name}` cannot hold this value"),
            Self::ForeignId => f.write_str("an id belongs to another data set"),
            Self::OutOfMemory(bytes) => write!(f, "the system cannot give {bytes} bytes of memory"),
            Self::Core(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for Error {}
