//! Waits for a habit, and the night so far. Each is a count that grows until something ends it.
//!
//! A wait is counted in half-hours of activity elsewhere, and not by the clock, so that a day out is no missed meal.

use crate::memory::plain;
use core::ops::Range;

use crate::monitor::alerts::Topic;
use crate::monitor::home::Purpose;
use crate::monitor::rules::Verdict;
use crate::monitor::{
    Alert, AlertKind, DAY, Episode, EpisodeKind, HOUR, MINUTE, Mark, Monitor, Sensor, SensorRole, Severity, Watch,
};

const HALF_HOUR: u32 = HOUR / 2;
/// When visits to the bathroom are counted, and how long a pause makes a new visit.
const NIGHT: Range<u32> = 0..6 * HOUR;
const BETWEEN_VISITS: u32 = 20 * MINUTE;
/// When time about the home is counted. A sign of life stands for the minutes until the next, up to this many.
const DEEP_NIGHT: Range<u32> = HOUR..5 * HOUR;
const MOST_MINUTES_A_SIGN: u32 = 10;
/// After this long without a sign about the home, she has gone back to bed.
const BACK_IN_BED: u32 = 30 * MINUTE;
/// A habit shows over this many days at the least, and is judged by the latest of at most this many.
const HABIT_DAYS: Range<u32> = 5..14;
/// A habit may be skipped on one day in this many.
const SKIPPED_ONE_IN: u32 = 6;
/// A sensor that is used more often than this in a day is part of its room, and no habit of its own.
const MOST_USES_OF_A_HABIT: u32 = 4;

/// A count that is going on.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Tally {
    pub start_local: u32,
    pub start: u32,
    pub amount: u16,
    /// The greatest amount of the first weeks.
    pub settled: u8,
    pub mark: u8,
}

plain!(Tally { start_local: u32, start: u32, amount: u16, settled: u8, mark: u8 });

/// The tallies of the whole home.
#[derive(Clone, Copy, Default)]
pub struct Habits {
    /// For staying in the bedroom, for visits at night and for activity at night.
    pub stay: Tally,
    pub visits: Tally,
    pub activity: Tally,
    /// The last half-hour of the steady clock that had a sign of life, counted from 1.
    pub half_hour: u32,
    /// The last sign of life in a bathroom, and the last about the home at night.
    pub in_bathroom: u32,
    pub about: u32,
}

impl Monitor<'_> {
    /// The tally of this kind that bears on a sensor.
    pub(crate) fn tally(&mut self, kind: EpisodeKind, sensor: Sensor) -> Option<&mut Tally> {
        match kind {
            EpisodeKind::RoomWait => Some(&mut self.watch_mut(self.first_in_room(sensor)).waits[0]),
            EpisodeKind::SensorWait => Some(&mut self.watch_mut(sensor).waits[1]),
            EpisodeKind::BedroomStay => Some(&mut self.habits.stay),
            EpisodeKind::NightVisits => Some(&mut self.habits.visits),
            EpisodeKind::NightActivity => Some(&mut self.habits.activity),
            _ => None,
        }
    }

    pub(crate) fn tally_of(&self, kind: EpisodeKind, sensor: Sensor) -> Option<&Tally> {
        match kind {
            EpisodeKind::RoomWait => Some(&self.watch(self.first_in_room(sensor)).waits[0]),
            EpisodeKind::SensorWait => Some(&self.watch(sensor).waits[1]),
            EpisodeKind::BedroomStay => Some(&self.habits.stay),
            EpisodeKind::NightVisits => Some(&self.habits.visits),
            EpisodeKind::NightActivity => Some(&self.habits.activity),
            _ => None,
        }
    }

    /// Whether a room or a sensor was used on nearly every day, up to when it was last used.
    pub(crate) fn is_habit(&self, kind: EpisodeKind, sensor: Sensor) -> bool {
        let own = self.watch(sensor);
        let (used, known) = if kind == EpisodeKind::RoomWait {
            let mates = self.room_mates(sensor).map(|mate| self.watch(mate));
            mates.fold((0, 0), |(used, known), mate| (used | mate.days_used, known.max(mate.days_known)))
        } else {
            (own.days_used, own.days_known)
        };
        let unused = used.trailing_zeros();
        // Its first day was only partly seen.
        let days = u32::from(known).min(u32::BITS).saturating_sub(unused).min(HABIT_DAYS.end);
        let skipped = days - (used.unbounded_shr(unused) & ((1 << days) - 1)).count_ones();
        let may_skip = if kind == EpisodeKind::RoomWait { days / SKIPPED_ONE_IN } else { days / HABIT_DAYS.end };
        days >= HABIT_DAYS.start && skipped <= may_skip
    }

    /// Whether waits of this kind are counted on this sensor's watch.
    pub(crate) fn keeps_wait(&self, kind: EpisodeKind, sensor: Sensor) -> bool {
        let watch = self.watch(sensor);
        if kind == EpisodeKind::SensorWait {
            return watch.role() == SensorRole::Use
                && u32::from(watch.usual_uses) <= MOST_USES_OF_A_HABIT * Watch::ONE_USE;
        }
        [Purpose::Kitchen as u8, Purpose::Bathroom as u8].contains(&watch.purpose)
            && self.first_in_room(sensor) == sensor
    }

    /// Counts a sign of life towards every wait but its own, and towards the night.
    pub(super) fn count_towards_habits(&mut self, sensor: Sensor, is_on: bool) {
        let (watch, now) = (*self.watch(sensor), self.clock.steady);
        // A motion sensor goes off after she has moved on.
        if watch.role() == SensorRole::Motion && !is_on {
            return;
        }
        let is_new = core::mem::replace(&mut self.habits.half_hour, now / HALF_HOUR + 1) != now / HALF_HOUR + 1;
        self.calendar.half_hours = self.calendar.half_hours.saturating_add(is_new.into());
        let first = self.first_in_room(sensor);
        if self.keeps_wait(EpisodeKind::RoomWait, first) {
            self.restart_tally(EpisodeKind::RoomWait, first);
        }
        self.restart_tally(EpisodeKind::SensorWait, sensor);
        for other in self.sensors().filter(|_| is_new) {
            if self.keeps_wait(EpisodeKind::RoomWait, other) && !self.share_room(sensor, other) {
                self.add_to_tally(EpisodeKind::RoomWait, other, 1);
            }
            if self.keeps_wait(EpisodeKind::SensorWait, other) && sensor != other {
                self.add_to_tally(EpisodeKind::SensorWait, other, 1);
            }
        }
        if !watch.is_for_sleep() {
            self.restart_tally(EpisodeKind::BedroomStay, sensor);
        } else if is_new {
            self.add_to_tally(EpisodeKind::BedroomStay, sensor, 1);
        }
        if is_on && self.clock.is_trusted() {
            self.count_towards_night(sensor, &watch);
        }
    }

    fn count_towards_night(&mut self, sensor: Sensor, watch: &Watch) {
        let (now, time) = (self.clock.steady, self.clock.now() % DAY);
        if watch.is_in(Purpose::Bathroom) {
            let pause = now.saturating_sub(core::mem::replace(&mut self.habits.in_bathroom, now));
            if NIGHT.contains(&time) && pause >= BETWEEN_VISITS {
                self.calendar.visits = self.calendar.visits.saturating_add(1);
                self.add_to_night(EpisodeKind::NightVisits, sensor, 1);
            }
        } else if DEEP_NIGHT.contains(&time) && !watch.is_for_sleep() && watch.role() != SensorRole::Unassigned {
            // A mat chatters under someone who sleeps on the sofa.
            if !watch.role().is_mat() {
                let minutes = (now / MINUTE).saturating_sub(core::mem::replace(&mut self.habits.about, now) / MINUTE);
                let is_first = self.habits.activity.amount == 0;
                self.add_to_night(
                    EpisodeKind::NightActivity,
                    sensor,
                    if is_first { 1 } else { minutes.min(MOST_MINUTES_A_SIGN) as u16 },
                );
            }
        }
    }

    fn add_to_night(&mut self, kind: EpisodeKind, sensor: Sensor, amount: u16) {
        if self.tally(kind, sensor).is_some_and(|tally| tally.amount == 0) {
            self.restart_tally(kind, sensor);
        }
        self.add_to_tally(kind, sensor, amount);
    }

    /// Ends the night's counts when their time is over.
    pub(super) fn follow_night(&mut self) {
        let Habits { visits, activity, .. } = self.habits;
        let is_day = !NIGHT.contains(&(self.clock.now() % DAY)) || self.clock.since(visits.start) > DAY / 2;
        if visits.amount > 0 && is_day {
            self.restart_tally(EpisodeKind::NightVisits, Sensor(0));
        }
        if activity.amount > 0 && self.clock.since(self.habits.about) >= BACK_IN_BED {
            self.restart_tally(EpisodeKind::NightActivity, Sensor(0));
        }
    }

    fn open_tally(&self, kind: EpisodeKind, sensor: Sensor) -> Option<Episode> {
        let tally = self.tally_of(kind, sensor)?;
        let end = if kind == EpisodeKind::NightActivity { self.habits.about } else { self.clock.steady };
        let episode = Episode::new(kind, sensor, tally.start_local, end.saturating_sub(tally.start));
        Some(Episode { amount: tally.amount, mark: Mark::from_code(tally.mark), ..episode })
    }

    /// Ends a tally and its situation, and begins the next.
    fn restart_tally(&mut self, kind: EpisodeKind, sensor: Sensor) {
        let (Some(episode), clock) = (self.open_tally(kind, sensor), self.clock) else { return };
        if episode.amount > 0 {
            self.situations.end(Topic::of(kind), sensor, &clock);
            let subject = self.subject(kind, sensor);
            // The home's own tallies share one sensor's place in the journal. A first wait had no start.
            let sensor = Sensor::new(subject.owner.into()).unwrap_or(Sensor(0));
            if self.is_worth_filing(subject, &episode) && episode.start > 0 && clock.is_trusted() {
                self.file(&Episode { sensor, ..episode });
            }
        }
        if let Some(tally) = self.tally(kind, sensor) {
            *tally =
                Tally { start_local: clock.now(), start: clock.steady, settled: tally.settled, ..Tally::default() };
        }
    }

    fn add_to_tally(&mut self, kind: EpisodeKind, sensor: Sensor, amount: u16) {
        if let Some(tally) = self.tally(kind, sensor) {
            tally.amount = tally.amount.saturating_add(amount);
        }
        let (Some(episode), subject) = (self.open_tally(kind, sensor), self.subject(kind, sensor)) else { return };
        // A sensor that cannot be read has its own alert.
        let is_dead = |sensor| self.watch(sensor).has(Watch::DEAD);
        let is_unseen = match kind {
            EpisodeKind::RoomWait => self.room_mates(sensor).all(is_dead),
            _ => is_dead(sensor),
        };
        let verdict = self.judge(subject, self.clock.time_of_day(), episode.amount.into());
        if is_unseen || episode.mark == Mark::Normal || !verdict.is_abnormal() {
            return;
        }
        let alert_kind = match kind {
            _ if verdict == Verdict::Marked => AlertKind::LikeMarked,
            EpisodeKind::NightVisits | EpisodeKind::NightActivity => AlertKind::TooOften,
            _ => AlertKind::Missed,
        };
        let is_minor = kind == EpisodeKind::SensorWait && verdict != Verdict::Marked;
        let severity = if is_minor { Severity::Notice } else { Severity::Check };
        let bound = self.definition(subject).map_or(0, |definition| definition.most_at(self.clock.now() % DAY));
        let alert = Alert { bound, ..Alert::new(Topic::of(kind), alert_kind, severity, episode) };
        if self.situations.raise(alert, &self.clock)
            && let Some(tally) = self.tally(kind, sensor).filter(|_| episode.mark == Mark::None)
        {
            tally.mark = Mark::Unusual as u8;
        }
    }
}
