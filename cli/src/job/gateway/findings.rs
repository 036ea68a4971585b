//! What a gateway has found so far: its alerts, and where she was.

use fortalice_core::{Alert, EpisodeKind, Severity};
use serde::{Deserialize, Serialize};

use crate::input::live::Verdict;
use crate::output::home;

/// The kinds by their numbers, which are part of the saved formats.
const EPISODE_KINDS: [EpisodeKind; 10] = {
    use EpisodeKind::*;
    [Activity, Silence, NightSilence, RoomWait, SensorWait, BedroomStay, NightVisits, NightActivity, Week, Health]
};

fn write_severity<S: serde::Serializer>(severity: &Severity, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(home::severity(*severity))
}

fn read_severity<'d, D: serde::Deserializer<'d>>(deserializer: D) -> Result<Severity, D::Error> {
    let name = String::deserialize(deserializer)?;
    let known = [Severity::Notice, Severity::Check].into_iter().find(|&severity| home::severity(severity) == name);
    Ok(known.unwrap_or(Severity::Urgent))
}

/// An alert, with its real time and its text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Raised {
    /// In Unix seconds, and on the home's wall clock.
    pub time: i64,
    pub local: u32,
    pub entity: String,
    pub reason: String,
    pub kind: String,
    pub seconds: u32,
    #[serde(serialize_with = "write_severity", deserialize_with = "read_severity")]
    pub severity: Severity,
    pub situation: u32,
    pub ended: bool,
    /// The number of its episode's kind, and that episode's start. A mark needs both.
    pub episode: (u8, u32),
    /// What a carer has said of its situation.
    pub mark: Option<Verdict>,
    /// When a watcher last delivered it, in Unix seconds.
    pub delivered: Option<i64>,
}

impl Raised {
    pub fn new(alert: &Alert, time: i64, entity: &str, reason: &str) -> Self {
        Self {
            time,
            local: alert.time,
            entity: entity.into(),
            reason: reason.into(),
            kind: home::kind(alert.kind).into(),
            seconds: alert.episode.seconds,
            severity: alert.severity,
            situation: alert.situation,
            ended: alert.ended,
            episode: (alert.episode.kind as u8, alert.episode.start),
            mark: None,
            delivered: None,
        }
    }

    pub fn needs_carer(&self) -> bool {
        self.severity > Severity::Notice
    }

    pub(super) fn episode_kind(&self) -> Option<EpisodeKind> {
        EPISODE_KINDS.into_iter().find(|&kind| kind as u8 == self.episode.0)
    }
}

/// Where she was taken to be.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Whereabouts {
    Bed,
    Room(String),
    /// Near a sensor that has no room.
    AtHome,
    Out,
    Unknown,
}

/// From one local time to another. There are many, so each is saved as a list and not under three keys.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "(u32, u32, Whereabouts)", into = "(u32, u32, Whereabouts)")]
pub struct Stay {
    pub start: u32,
    pub end: u32,
    pub whereabouts: Whereabouts,
}

impl From<(u32, u32, Whereabouts)> for Stay {
    fn from((start, seconds, whereabouts): (u32, u32, Whereabouts)) -> Self {
        Self { start, end: start.saturating_add(seconds), whereabouts }
    }
}

impl From<Stay> for (u32, u32, Whereabouts) {
    fn from(stay: Stay) -> Self {
        (stay.start, stay.end.saturating_sub(stay.start), stay.whereabouts)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Findings {
    pub alerts: Vec<Raised>,
    pub stays: Vec<Stay>,
    /// The local time at which the training days ended, if they did.
    pub trained: Option<u32>,
}

impl Findings {
    /// How many situations needed a carer.
    pub fn situations(&self) -> usize {
        let pressing = self.alerts.iter().filter(|raised| raised.needs_carer());
        pressing.map(|raised| raised.situation).collect::<std::collections::HashSet<_>>().len()
    }

    /// The latest alert that needed a carer.
    pub fn latest(&self) -> Option<&Raised> {
        self.alerts.iter().rfind(|raised| raised.needs_carer())
    }

    /// The latest alert of a situation, apart from the notice of its end.
    pub fn of_situation(&self, situation: u32) -> Option<&Raised> {
        self.alerts.iter().rfind(|raised| raised.situation == situation && !raised.ended)
    }

    pub(super) fn add_stay(&mut self, new: Stay) {
        match self.stays.last_mut() {
            Some(stay) if stay.whereabouts == new.whereabouts && stay.end == new.start => stay.end = new.end,
            _ => self.stays.push(new),
        }
    }
}
