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
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooMany { what, limit } => write!(f, "more than {limit} {what}"),
            Self::WrongValue(name) => write!(f, "`{name}` cannot hold this value"),
            Self::ForeignId => f.write_str("an id belongs to another data set"),
        }
    }
}

impl core::error::Error for Error {}
