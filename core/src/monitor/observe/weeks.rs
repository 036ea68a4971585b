//! Days at home, and the latest week of them against the weeks before.

use super::MORNING;
use crate::monitor::alerts::Topic;
use crate::monitor::rules::{Subject, weekly_figure};
use crate::monitor::{
    Alert, AlertKind, DAY, Episode, EpisodeKind, HOUR, MINUTE, Monitor, Place, Sensor, Severity, narrow,
};

/// A day is compared with others only if this much of it was watched, and at most this much was spent out.
const WHOLE_DAY: u32 = 20 * HOUR;
const MOST_OUT: u32 = 14 * HOUR;
/// A day with fewer half-hours of activity says nothing of a sensor or a habit.
const LIVELY: u8 = 4;
/// A trend that is about at its bound would otherwise begin and end from day to day.
const SHORTEST_TREND: u32 = 14 * DAY;

/// One day at home: its date in days on the local clock, and then its figure for each of [`Topic::WEEKLY`].
pub type Day = [u16; 5];

/// Today so far.
#[derive(Clone, Copy, Default)]
pub struct Calendar {
    /// Today's date, in days on the local clock, and when it began on the steady one.
    pub date: u32,
    pub start: u32,
    /// The days at home so far. Time away or blind ages nothing.
    pub days_at_home: u32,
    pub watched: u32,
    pub out: u32,
    pub in_bed: u32,
    pub activity: u16,
    pub outings: u8,
    pub visits: u8,
    pub half_hours: u8,
    /// Whether the latest week has been judged.
    pub is_judged: bool,
}

impl Calendar {
    pub const WEEK: usize = 7;
    pub const DAYS_KEPT: usize = 8 * Self::WEEK;
}

impl Monitor<'_> {
    #[cfg(feature = "internals")]
    pub(crate) fn days_at_home(&self) -> &[Day] {
        &self.days
    }

    pub(super) fn count_towards_today(&mut self, elapsed: u32) {
        let (place, date) = (self.place(), self.clock.now() / DAY);
        let today = &mut self.calendar;
        if !self.health.is_lost {
            today.watched = today.watched.saturating_add(elapsed);
            today.out = today.out.saturating_add(if place == Place::Out { elapsed } else { 0 });
            today.in_bed = today.in_bed.saturating_add(if place == Place::Bed { elapsed } else { 0 });
        }
        // A clock that jumps about makes no days of its own.
        if date != today.date && self.clock.since(today.start) >= DAY / 2 {
            self.end_day();
        }
        self.calendar.date = date;
    }

    fn end_day(&mut self) {
        let today = self.calendar;
        let is_at_home = today.half_hours >= LIVELY;
        if is_at_home {
            self.compare_sensors();
            let days = today.days_at_home.saturating_add(1);
            self.calendar.days_at_home = days;
            self.journal.set_week(days / Calendar::WEEK as u32);
        }
        let is_whole = today.half_hours > 0 && today.watched >= WHOLE_DAY && today.out <= MOST_OUT;
        if is_whole {
            if self.days.room() == 0 {
                self.days.remove(0..1);
            }
            let sleep = narrow(today.in_bed / MINUTE);
            let _ =
                self.days.push([today.date as u16, today.activity, sleep, today.outings.into(), today.visits.into()]);
        }
        let Calendar { days_at_home, is_judged, .. } = self.calendar;
        self.calendar = Calendar {
            start: self.clock.steady,
            days_at_home,
            is_judged: is_judged && !is_whole,
            ..Calendar::default()
        };
        if self.has_learned {
            self.outdate_daily();
        }
    }

    /// Judges the latest week once a day, when its model has caught up and a carer may be awake.
    pub(super) fn judge_week(&mut self) {
        if self.calendar.is_judged || self.clock.now() % DAY < MORNING || self.is_stale(Subject::WEEK) {
            return;
        }
        self.calendar.is_judged = true;
        for (column, topic) in Topic::WEEKLY.into_iter().enumerate() {
            let Some((figure, before)) = weekly_figure(&self.days, column) else { return };
            if self.judge_home(topic, figure).is_abnormal() {
                let seconds = Calendar::WEEK as u32 * DAY;
                // A mark finds its trend by the start, so those of one morning differ by a second.
                let start = self.clock.now().saturating_sub(seconds + column as u32);
                let episode = Episode::new(EpisodeKind::Week, Sensor(0), start, seconds);
                // A sensor that has failed would explain it, and has its own alert.
                let severity = if topic == Topic::Activity && !self.has_failed_sensor() {
                    Severity::Check
                } else {
                    Severity::Notice
                };
                let alert =
                    Alert::new(topic, AlertKind::Trend, severity, Episode { amount: narrow(figure), ..episode });
                self.situations.raise(Alert { bound: before, ..alert }, &self.clock);
            } else if self
                .situations
                .find(topic, Sensor(0))
                .is_some_and(|known| self.clock.since(known.raised) >= SHORTEST_TREND)
            {
                self.situations.end(topic, Sensor(0), &self.clock);
            }
        }
    }
}
