//! How far the routine of each growing count reaches beyond what was seen.
//!
//! The figures were chosen on five recorded homes, for few false alarms with a fall noticed in about an hour.

use super::{Episode, EpisodeKind, Mark, Subject};
use crate::monitor::home::{Purpose, owner};
use crate::monitor::{DAY, HOUR, MINUTE, Monitor, MonitorOptions};

/// Amounts are in the count's own unit: minutes, half-hours of activity, or visits.
#[derive(Clone, Copy)]
pub struct Margins {
    /// The seconds in which the count can grow by one.
    pub pace: u32,
    /// This much is normal at any time, whatever was seen.
    pub floor: u32,
    /// What was seen is normal too when it is this many percent greater, and then greater by the slack.
    pub percent: u32,
    pub slack: u32,
    pub timing: Timing,
}

/// Which time of day a routine goes by. What was seen at one time is normal so many seconds earlier and later.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Timing {
    /// The present one, for what ends at a usual time, as sleep does.
    Now(u32),
    /// That of the start, so that the end of a night's sleep cannot excuse a fall after breakfast.
    Start(u32),
    AllDay,
}

impl Timing {
    /// The time by which a finished observation was last judged.
    pub fn of(self, episode: &Episode) -> u32 {
        episode.start.wrapping_add(if matches!(self, Self::Start(_)) { 0 } else { episode.seconds }) % DAY
    }
}

impl Margins {
    /// The most that is usual where this much was seen. Minutes are rounded up to five.
    pub fn usual(&self, seen: u32) -> u32 {
        let round = if self.pace == MINUTE { 5 } else { 1 };
        (seen + seen * self.percent / 100 + self.slack).next_multiple_of(round).max(self.floor)
    }
}

const ROOM: Margins = Margins { pace: MINUTE, floor: 90, percent: 10, slack: 25, timing: Timing::Start(3 * HOUR) };
/// Nobody stays long in a bathroom or a kitchen without moving.
const BATHROOM: Margins = Margins { floor: 45, ..ROOM };
const KITCHEN: Margins = Margins { floor: 60, ..ROOM };
const BEDROOM: Margins = Margins { slack: 30, timing: Timing::Now(2 * HOUR), ..ROOM };
/// Long enough for a film, a nap, and a day out.
const SEAT: Margins = Margins { floor: 120, ..BEDROOM };
const BED: Margins = Margins { floor: 180, ..BEDROOM };
const OUT: Margins = Margins { floor: 480, ..BEDROOM };
const BATHROOM_AT_NIGHT: Margins = Margins { floor: BATHROOM.floor, slack: 20, ..BEDROOM };
/// Long enough to let the cat out and settle again.
const OUT_AT_NIGHT: Margins = Margins { floor: 30, ..BATHROOM_AT_NIGHT };

const WAIT: Margins = Margins { pace: HOUR / 2, floor: 8, percent: 20, slack: 2, timing: Timing::Now(2 * HOUR) };
/// The bathroom keeps no hours, and its sensor may not see every use.
const BATHROOM_WAIT: Margins = Margins { floor: 12, timing: Timing::AllDay, ..WAIT };
const BEDROOM_STAY: Margins = Margins { percent: 10, slack: 1, timing: Timing::Now(90 * MINUTE), ..WAIT };
const NIGHT_VISITS: Margins = Margins { pace: 1, floor: 3, percent: 0, slack: 1, timing: Timing::AllDay };
/// Bedtime varies, so an hour that is usually slept through must not be excused by a late evening.
const NIGHT_ACTIVITY: Margins = Margins { floor: 40, slack: 10, timing: Timing::Now(HOUR / 2), ..ROOM };

/// With its margins, an amount below this part of the floor stays below the floor.
const NEGLIGIBLE: u32 = 3;
/// A sensor that is unused for longer has no daily habit to learn.
const LONGEST_HABIT: u32 = 2 * DAY;

impl Monitor<'_> {
    pub(super) fn margins(&self, subject: Subject) -> Margins {
        let is_in = |purpose| subject.sensor().is_some_and(|sensor| self.watch(sensor).purpose == purpose as u8);
        let margins = match (subject.kind, subject.owner) {
            (EpisodeKind::RoomWait, _) if is_in(Purpose::Bathroom) => BATHROOM_WAIT,
            (EpisodeKind::RoomWait | EpisodeKind::SensorWait, _) => WAIT,
            (EpisodeKind::BedroomStay, _) => BEDROOM_STAY,
            (EpisodeKind::NightVisits, _) => NIGHT_VISITS,
            (EpisodeKind::NightActivity, _) => NIGHT_ACTIVITY,
            (EpisodeKind::NightSilence, owner::OUT) => OUT_AT_NIGHT,
            (EpisodeKind::NightSilence, _) => BATHROOM_AT_NIGHT,
            (_, owner::OUT) => OUT,
            (_, owner::BED) => BED,
            (_, owner::SEAT) => SEAT,
            _ if self.is_placeless(subject) || is_in(Purpose::Bedroom) => BEDROOM,
            _ if is_in(Purpose::Bathroom) => BATHROOM,
            _ if is_in(Purpose::Kitchen) => KITCHEN,
            _ => ROOM,
        };
        // Sixteen times fewer false alarms take margins twice as wide.
        let width = crate::monitor::square_root(crate::monitor::square_root(
            MonitorOptions::default().alerts_per_day / self.options.alerts_per_day,
        ));
        let scaled = |amount: u32| (amount as f32 * width.min(100.0) + 0.5) as u32;
        let floor = if self.is_placeless(subject) {
            self.options.silence_seconds / MINUTE
        } else {
            scaled(margins.floor).max(1)
        };
        Margins { floor, percent: scaled(margins.percent), slack: scaled(margins.slack), ..margins }
    }

    fn is_placeless(&self, subject: Subject) -> bool {
        subject.kind == EpisodeKind::Silence && (subject.owner == owner::HOME || self.is_unassigned(subject))
    }

    /// Whether a finished observation can move its routine, or may be marked by a carer.
    pub(crate) fn is_worth_filing(&self, subject: Subject, episode: &Episode) -> bool {
        let floor = self.margins(subject).floor;
        let least = match subject.kind {
            EpisodeKind::SensorWait if episode.seconds > LONGEST_HABIT => u32::MAX,
            _ if self.is_placeless(subject) => floor,
            _ => floor / NEGLIGIBLE,
        };
        episode.mark != Mark::None || episode.size() >= least
    }
}
