//! One observation of the home, and the 12 bytes in which it is kept and saved.

use crate::model::format::{u16_at, u32_at};
use crate::monitor::home::NO_SENSOR;
use crate::monitor::{DAY, HOUR, MINUTE, Sensor};

/// What an [`Episode`] is a stretch of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EpisodeKind {
    /// The sensor was on, with only brief pauses.
    Activity = 0,
    /// There was no sign of life, in the place that the sensor stands for.
    Silence = 1,
    /// A silence that began from 01:00 to 05:00, in a bathroom or out of the home.
    NightSilence = 2,
    /// The sensor's room, a kitchen or a bathroom, was not used while she was active elsewhere.
    RoomWait = 3,
    /// The sensor was not used while she was active elsewhere.
    SensorWait = 4,
    /// She was active in the bedroom and nowhere else.
    BedroomStay = 5,
    /// A night's visits to the bathroom.
    NightVisits = 6,
    /// She was about the home at night.
    NightActivity = 7,
    /// The last seven days at home.
    Week = 8,
    /// A fault of a sensor or of the monitor.
    Health = 9,
}

impl EpisodeKind {
    /// The kinds that the journal keeps, by their numbers.
    pub(crate) const KEPT: [Self; 8] = [
        Self::Activity,
        Self::Silence,
        Self::NightSilence,
        Self::RoomWait,
        Self::SensorWait,
        Self::BedroomStay,
        Self::NightVisits,
        Self::NightActivity,
    ];

    pub(crate) fn is_silence(self) -> bool {
        matches!(self, Self::Silence | Self::NightSilence)
    }

    /// Whether it is of the whole home, whichever sensor it names.
    pub(crate) fn is_of_home(self) -> bool {
        self as u8 >= Self::BedroomStay as u8
    }
}

/// What is known of an episode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mark {
    /// Nothing: it counts as part of the routine.
    None = 0,
    /// It was unusual and no carer has judged it, so the routine moves only a little towards it.
    Unusual = 1,
    /// A carer called it normal.
    Normal = 2,
    /// A carer called it abnormal.
    Abnormal = 3,
    /// It was unusual, as part of a situation for which another episode raised the alert. It counts as normal if
    /// a carer calls that one normal.
    Related = 4,
}

impl Mark {
    pub(crate) fn from_code(code: u8) -> Self {
        [Self::None, Self::Unusual, Self::Normal, Self::Abnormal]
            .get(usize::from(code))
            .copied()
            .unwrap_or(Self::Related)
    }

    pub(crate) fn is_carers(self) -> bool {
        matches!(self, Self::Normal | Self::Abnormal)
    }
}

/// One observation of the home.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Episode {
    /// What it is a stretch of.
    pub kind: EpisodeKind,
    /// The sensor that was on, or waited for; for a silence, the one that tells where she was. What is of the whole
    /// home names some sensor of it.
    pub sensor: Sensor,
    /// The local time at which it began.
    pub start: u32,
    /// How long it lasted, or has lasted so far, in seconds.
    pub seconds: u32,
    /// For activity: the minutes since the last sign of life.
    pub idle_minutes: u16,
    /// For activity: the sensor that gave the last sign of life before it.
    pub previous: Option<Sensor>,
    /// What is known of it.
    pub mark: Mark,
    /// For the kinds that count something other than their length: that count.
    pub(crate) amount: u16,
}

/// An episode as it is kept and saved; see `docs/formats.md`.
pub type Entry = [u8; 12];

const LONGEST: u32 = (1 << 28) - 1;
const NOT_ACTIVITY: u32 = 1 << 28;
/// In all but activity, the last byte has the kind above this many bits of the week.
const WEEK_BITS: u32 = 5;
pub const WEEKS: u8 = 1 << WEEK_BITS;

impl Episode {
    /// Episodes this near each other can be one situation.
    pub(crate) const RELATED_SECONDS: u32 = 2 * HOUR;

    pub(crate) fn new(kind: EpisodeKind, sensor: Sensor, start: u32, seconds: u32) -> Self {
        Self { kind, sensor, start, seconds, idle_minutes: 0, previous: None, mark: Mark::None, amount: 0 }
    }

    /// Whether it takes in the depth of the night, as a night's sleep does.
    pub(crate) fn is_overnight(&self) -> bool {
        const ASLEEP: u32 = 4 * HOUR;
        (ASLEEP + DAY - self.start % DAY) % DAY < self.seconds
    }

    /// What its routine bounds: the minutes of a silence, and otherwise its count.
    pub(crate) fn size(&self) -> u32 {
        if self.kind.is_silence() { self.seconds / MINUTE } else { self.amount.into() }
    }

    pub(crate) fn pack(&self, week: u8) -> Entry {
        let (flag, detail, last) = match self.kind {
            EpisodeKind::Activity => (0, self.idle_minutes, self.previous.map_or(NO_SENSOR, |sensor| sensor.0)),
            kind => (NOT_ACTIVITY, self.amount, (kind as u8 - 1) << WEEK_BITS | week),
        };
        let packed = self.seconds.min(LONGEST) | flag | (self.mark as u32) << 29;
        let ([a, b, c, d], [e, f, g, h], [i, j]) =
            (self.start.to_le_bytes(), packed.to_le_bytes(), detail.to_le_bytes());
        [a, b, c, d, e, f, g, h, i, j, self.sensor.0, last]
    }

    pub(crate) fn unpack(entry: &Entry) -> Self {
        let (packed, detail, kind) = (u32_at(entry, 4), u16_at(entry, 8), kind_of(entry));
        let episode =
            Self { mark: mark_of(entry), ..Self::new(kind, sensor_of(entry), u32_at(entry, 0), packed & LONGEST) };
        match kind {
            EpisodeKind::Activity => Self { idle_minutes: detail, previous: Sensor::new(entry[11].into()), ..episode },
            _ => Self { amount: detail, ..episode },
        }
    }
}

pub fn kind_of(entry: &Entry) -> EpisodeKind {
    let code = if u32_at(entry, 4) & NOT_ACTIVITY == 0 { 0 } else { 1 + usize::from(entry[11] >> WEEK_BITS) };
    // Format 1 had silences alone, and filled the byte.
    EpisodeKind::KEPT.get(code).copied().unwrap_or(EpisodeKind::Silence)
}

pub fn sensor_of(entry: &Entry) -> Sensor {
    Sensor(entry[10])
}

pub fn mark_of(entry: &Entry) -> Mark {
    Mark::from_code(entry[7] >> 5)
}

/// The week at home in which it ended, counted round. It means nothing for activity.
pub fn week_of(entry: &Entry) -> u8 {
    entry[11] % WEEKS
}
