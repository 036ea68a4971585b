//! The model format: written from a rule set, validated once, and then read in place.

mod crc;
mod describe;
pub mod format;
mod read;
mod tally;
mod write;

pub use crc::{crc32, extend_crc32};
pub use describe::{Condition, Rule, Signature};
pub use format::{Method, POINTS_PER_NAT, Sense};
pub use read::Model;
pub use write::{Sections, write};
