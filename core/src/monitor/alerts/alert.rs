//! What a carer is told.

use crate::monitor::{Episode, EpisodeKind, Place};

/// What is unusual.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AlertKind {
    /// A sensor has been on for longer than usual.
    TooLong,
    /// A sensor came on at an unusual time of day.
    UnusualTime,
    /// There has been no sign of life for longer than is usual in that place at that time.
    Silence,
    /// This is like an episode that a carer marked abnormal.
    LikeMarked,
    /// She has been out for longer than usual, or went out at night.
    Away,
    /// A habit did not happen.
    Missed,
    /// She has been up too often or too long in the night.
    TooOften,
    /// The last week differs from the weeks before.
    Trend,
    /// Smoke, gas, water, an alarm or a call button.
    Hazard,
    /// Something keeps the monitor from judging.
    Sensor,
}

impl AlertKind {
    pub(super) fn from_code(code: u8) -> Self {
        use AlertKind::*;
        let all = [TooLong, UnusualTime, Silence, LikeMarked, Away, Missed, TooOften, Trend, Hazard];
        all.get(usize::from(code)).copied().unwrap_or(Sensor)
    }
}

/// How soon a carer should act.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// It is for the report, and wakes nobody.
    Notice,
    /// Look today.
    Check,
    /// Someone may need help now.
    Urgent,
}

impl Severity {
    pub(super) fn from_code(code: u8) -> Self {
        [Self::Notice, Self::Check].get(usize::from(code)).copied().unwrap_or(Self::Urgent)
    }
}

/// What a situation is about. There is at most one of each for a sensor, or for the home. The numbers are saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    Episode = 0,
    /// The time of day of an episode.
    Timing = 1,
    RoomWait = 2,
    SensorWait = 3,
    Unavailable = 4,
    Stuck = 5,
    Quiet = 6,
    // From here on they are of the whole home.
    Lost = 7,
    Clock = 8,
    Neglected = 9,
    Untrained = 10,
    Gap = 11,
    Activity = 12,
    Sleep = 13,
    Outings = 14,
    WeeklyVisits = 15,
    Silence = 16,
    BedroomStay = 17,
    NightVisits = 18,
    NightActivity = 19,
}

impl Topic {
    /// The facts of the models of health and of the week, in order.
    pub const FAULTS: [Self; 7] =
        [Self::Unavailable, Self::Stuck, Self::Quiet, Self::Lost, Self::Clock, Self::Neglected, Self::Untrained];
    pub const WEEKLY: [Self; 4] = [Self::Activity, Self::Sleep, Self::Outings, Self::WeeklyVisits];

    pub fn from_code(code: u8) -> Self {
        use Topic::*;
        let others = [Episode, Timing, RoomWait, SensorWait, Silence, BedroomStay, NightVisits, NightActivity, Gap];
        [&others[..], &Self::FAULTS, &Self::WEEKLY]
            .into_iter()
            .flatten()
            .copied()
            .find(|&topic| topic as u8 == code)
            .unwrap_or(Gap)
    }

    /// The topic of a wait or of a night.
    pub fn of(kind: EpisodeKind) -> Self {
        match kind {
            EpisodeKind::RoomWait => Self::RoomWait,
            EpisodeKind::SensorWait => Self::SensorWait,
            EpisodeKind::BedroomStay => Self::BedroomStay,
            EpisodeKind::NightVisits => Self::NightVisits,
            _ => Self::NightActivity,
        }
    }

    pub fn kind(self) -> EpisodeKind {
        match self {
            Self::Episode | Self::Timing => EpisodeKind::Activity,
            Self::RoomWait => EpisodeKind::RoomWait,
            Self::SensorWait => EpisodeKind::SensorWait,
            Self::Activity | Self::Sleep | Self::Outings | Self::WeeklyVisits => EpisodeKind::Week,
            Self::Silence => EpisodeKind::Silence,
            Self::BedroomStay => EpisodeKind::BedroomStay,
            Self::NightVisits => EpisodeKind::NightVisits,
            Self::NightActivity => EpisodeKind::NightActivity,
            _ => EpisodeKind::Health,
        }
    }

    pub fn is_of_home(self) -> bool {
        self as u8 >= Self::Lost as u8
    }
}

/// Something that a carer should hear of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Alert {
    /// What is unusual.
    pub kind: AlertKind,
    /// The local time at which it was raised.
    pub time: u32,
    /// The episode so far. Its sensor, kind and start name it to [`crate::Monitor::mark`].
    pub episode: Episode,
    /// What would be usual, from the first to the second: lengths in seconds for [`AlertKind::TooLong`]; times of
    /// day in seconds, perhaps round midnight, for [`AlertKind::UnusualTime`] and [`AlertKind::Silence`]. The two are
    /// equal where nothing is usual.
    pub usual: (u32, u32),
    /// How soon a carer should act.
    pub severity: Severity,
    /// The number of the situation, counted from 1. One that lasts or worsens alerts again under the same number.
    pub situation: u32,
    /// Whether this is the notice that the situation is over.
    pub ended: bool,
    pub(crate) topic: Topic,
    /// For a silence: where she is taken to be.
    pub(crate) place: Place,
    /// The most that is usual of what the episode counts, or the limit.
    pub(crate) bound: u32,
    pub(crate) is_past_limit: bool,
}

impl Alert {
    pub(crate) fn new(topic: Topic, kind: AlertKind, severity: Severity, episode: Episode) -> Self {
        let (time, usual, situation, bound, place) = (0, (0, 0), 0, 0, Place::Unknown);
        Self {
            kind,
            time,
            episode,
            usual,
            severity,
            situation,
            ended: false,
            topic,
            place,
            bound,
            is_past_limit: false,
        }
    }
}
