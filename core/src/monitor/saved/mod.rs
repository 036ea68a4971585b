//! Saves all that a monitor knows to a power-safe store. `docs/formats.md` describes the bytes.
//!
//! The models are not saved: a few steps learn them again.

mod fields;
mod read;
#[cfg(feature = "internals")]
mod working;
mod write;

const MAGIC: [u8; 4] = *b"FTLH";
const VERSION: u16 = 2;
const HEADER: usize = 24;
const HAS_LEARNED: u8 = 1;

/// What follows the episodes. Each section starts with its number in a byte and its count of records in two.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Home = 0,
    Situations = 1,
    Rooms = 2,
    Sensors = 3,
    Days = 4,
}

impl Section {
    /// In the order in which they are saved, which is that of their need when a slot is short of room.
    const ALL: [Self; 5] = [Self::Home, Self::Situations, Self::Rooms, Self::Sensors, Self::Days];
    const HEAD: usize = 3;

    fn record_bytes(self) -> usize {
        match self {
            Self::Home => fields::HOME_BYTES,
            Self::Situations => size_of::<super::Situation>(),
            Self::Rooms => 1,
            Self::Sensors => size_of::<super::Watch>(),
            Self::Days => size_of::<super::observe::Day>(),
        }
    }
}
