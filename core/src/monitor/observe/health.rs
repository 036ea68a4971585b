//! The health of the sensors and of the monitor itself: whatever keeps it from judging.

use super::MORNING;
use super::silence::LONG_GAP;
use crate::monitor::alerts::Topic;
use crate::monitor::{
    Alert, AlertKind, DAY, Episode, EpisodeKind, HOUR, MINUTE, Monitor, Sensor, SensorRole, Severity, Watch, narrow,
};

/// From this many sensors on, half of them lost are one situation: their radio or their hub has failed.
const MANY: usize = 3;
/// A sensor is too quiet after this many days unused, and after this many times its longest pause.
const QUIET_DAYS: u32 = 3;
const QUIET_PAUSES: u32 = 3;
/// A sensor is faint on a day with less than one use in this many of its usual ones, if it has so many.
const FAINT_ONE_IN: u32 = 10;
/// The days over which the usual uses are averaged.
const MEAN_DAYS: u32 = 14;
/// A monitor that has not been told to learn by this day has been forgotten.
const OVERDUE_DAYS: u32 = 35;
/// Time unavailable is forgotten within this long of coming back, so a sensor that comes and goes is still found out.
const RECOVERY: u32 = 5 * MINUTE;

/// The seconds for which something has lately been down, once more have elapsed.
fn downtime(before: u32, is_down: bool, elapsed: u32) -> u32 {
    if is_down { before.saturating_add(elapsed) } else { before.min(HOUR).saturating_sub(elapsed * (HOUR / RECOVERY)) }
}

#[derive(Clone, Copy, Default)]
pub struct Health {
    /// Whether most sensors that show life are dead, and the seconds for which they have lately been.
    pub is_lost: bool,
    pub lost: u32,
    /// Since when all of them have been.
    pub blind_since: Option<u32>,
    /// Since when models have waited to be learned, with no learning step.
    pub neglected_since: Option<u32>,
}

impl Monitor<'_> {
    pub(super) fn count_lost_sensors(&mut self) {
        let count = |flags| self.watches.iter().filter(|watch| watch.role().shows_life() && watch.has(flags)).count();
        let (dead, all, now) = (count(Watch::DEAD), count(Watch::DEAD | Watch::HEARD), self.clock.steady);
        let is_blind = dead > 0 && dead == all;
        let is_lost = is_blind || dead >= MANY && 2 * dead >= all;
        if let Some(since) = self.health.blind_since.filter(|_| !is_blind) {
            // Brief losses count as silence, so that sensors which come and go cannot hide a fall.
            let seconds = self.clock.since(since);
            if seconds > LONG_GAP {
                self.quiet.leave_out(seconds);
            }
        }
        self.health.blind_since = is_blind.then(|| self.health.blind_since.unwrap_or(now));
        self.health.is_lost = is_lost;
    }

    pub(super) fn note_use(&mut self, sensor: Sensor, is_on: bool) {
        let watch = &mut self.watches[sensor.index()];
        watch.days_used |= 1;
        watch.uses_today = watch.uses_today.saturating_add(is_on.into());
        if u32::from(watch.faint_days) < QUIET_DAYS {
            watch.quiet_days = 0;
        }
        // Mats and thermostats chatter, which would swamp the rest.
        if is_on && watch.role().shows_life() && !watch.role().is_mat() && watch.role() != SensorRole::Appliance {
            self.calendar.activity = self.calendar.activity.saturating_add(1);
        }
    }

    /// Ends a day at home for every sensor. Only days on which others were used count against one.
    pub(super) fn compare_sensors(&mut self) {
        let total = |uses: fn(&Watch) -> u16| self.watches.iter().map(|watch| u32::from(uses(watch))).sum::<u32>();
        let (today, usual) = (Watch::ONE_USE * total(|watch| watch.uses_today), total(|watch| watch.usual_uses));
        self.watches.iter_mut().for_each(|watch| watch.days_known = watch.days_known.saturating_add(1));
        for watch in self.watches.iter_mut().filter(|watch| watch.role().shows_life()) {
            let (own, own_usual) =
                (Watch::ONE_USE * u32::from(core::mem::take(&mut watch.uses_today)), u32::from(watch.usual_uses));
            let others_are_busy = 2 * (today - own) >= usual - own_usual;
            // How often a mat chatters says nothing of its health.
            let is_faint =
                !watch.role().is_mat() && own_usual >= Watch::ONE_USE * FAINT_ONE_IN && own * FAINT_ONE_IN < own_usual;
            watch.faint_days = if is_faint { watch.faint_days.saturating_add(others_are_busy.into()) } else { 0 };
            // After weeks, and an alert, the lower figure is the usual one.
            if !is_faint || u32::from(watch.faint_days) > MEAN_DAYS {
                let days = u32::from(watch.days_known).min(MEAN_DAYS);
                watch.usual_uses = narrow((own_usual * (days - 1) + own) / days);
            }
            let unused = watch.days_used.trailing_zeros().min(watch.days_known.into());
            let is_unused = longest_pause(watch.days_used).is_some_and(|pause| unused >= QUIET_PAUSES * pause);
            watch.quiet_days = match u32::from(watch.faint_days) {
                QUIET_DAYS.. => watch.faint_days,
                _ if is_unused => unused as u8,
                // It has been unused for longer than the bits reach.
                _ if watch.days_used == 0 && watch.quiet_days > 0 => watch.quiet_days.saturating_add(1),
                _ => 0,
            };
            watch.days_used <<= 1;
        }
    }

    /// Tells of time that was not watched. By then it is over, so it wakes nobody.
    pub(super) fn note_gap(&mut self, was_off: bool) {
        // A clock that starts at nought and is then set has skipped only the difference.
        let seconds = self.clock.skew.max(0).cast_unsigned();
        if seconds > LONG_GAP || was_off && seconds > 0 {
            let start = self.clock.now().saturating_sub(seconds + MINUTE);
            let episode = Episode::new(EpisodeKind::Health, Sensor(0), start, seconds + MINUTE);
            self.situations.raise(Alert::new(Topic::Gap, AlertKind::Sensor, Severity::Notice, episode), &self.clock);
            self.situations.end(Topic::Gap, Sensor(0), &self.clock);
        }
    }

    pub(super) fn judge_health(&mut self, elapsed: u32) {
        self.health.lost = downtime(self.health.lost, self.health.is_lost, elapsed);
        let (clock, health) = (self.clock, self.health);
        if health.is_lost || health.lost == 0 {
            let is_dead = |&sensor: &Sensor| self.watch(sensor).has(Watch::DEAD) && self.role(sensor).shows_life();
            let lost = self.sensors().find(is_dead).unwrap_or(Sensor(0));
            let is_long = health.blind_since.is_some_and(|since| clock.since(since) >= self.limits.silence_seconds);
            let severity = if is_long { Severity::Urgent } else { Severity::Check };
            self.judge_fault(Topic::Lost, lost, health.is_lost.then_some(health.lost), severity);
        }

        let doubted = (!clock.is_trusted()).then(|| clock.since(clock.doubted_from));
        self.judge_fault(Topic::Clock, Sensor(0), doubted, Severity::Check);

        if self.has_learned && self.models.has_stale {
            self.health.neglected_since.get_or_insert(clock.steady);
        }
        let severity =
            if self.has_learned || self.days_watched() >= OVERDUE_DAYS { Severity::Check } else { Severity::Notice };
        self.judge_fault(Topic::Neglected, Sensor(0), health.neglected_since.map(|since| clock.since(since)), severity);
        self.judge_fault(Topic::Untrained, Sensor(0), (!self.has_learned).then_some(clock.steady), severity);

        self.sensors().for_each(|sensor| self.judge_sensor(sensor, elapsed));
    }

    fn judge_sensor(&mut self, sensor: Sensor, elapsed: u32) {
        let watch = *self.watch(sensor);
        let (role, unchanged, is_dead) = (watch.role(), self.clock.since(watch.changed), watch.has(Watch::DEAD));
        let is_unheard = !watch.has(Watch::HEARD) && !matches!(role, SensorRole::Unassigned | SensorRole::Ignore);
        let down = downtime(watch.down, is_dead || is_unheard, elapsed);
        self.watch_mut(sensor).down = down;
        let is_part_of_loss = self.health.is_lost && (role.shows_life() || self.health.blind_since.is_some());
        // One that has not given its state since the start may only be waiting for its next use.
        if down == 0 || is_dead && !is_part_of_loss || is_unheard && !is_dead && down >= DAY {
            let matters = is_dead || watch.is_vital() || role == SensorRole::Hazard;
            let severity = if matters { Severity::Check } else { Severity::Notice };
            self.judge_fault(Topic::Unavailable, sensor, (down > 0).then_some(down), severity);
        }
        // Without life elsewhere it may be telling the truth, and the silence has its own alert.
        let is_stuck = self.is_held_on(sensor) && self.quiet.certain.saturating_sub(watch.changed) >= HOUR;
        self.judge_fault(Topic::Stuck, sensor, is_stuck.then_some(unchanged), Severity::Check);
        if watch.quiet_days == 0 || watch.has(Watch::DEAD) {
            self.situations.end(Topic::Quiet, sensor, &self.clock);
        } else if self.clock.now() % DAY >= MORNING && !self.is_held_on(sensor) {
            // A cupboard may simply have gone out of use, but nobody gives up a room or a bed.
            let is_told = self.situations.find(Topic::RoomWait, self.first_in_room(sensor)).is_some();
            let severity = if watch.is_vital() && !is_told { Severity::Check } else { Severity::Notice };
            self.judge_fault(Topic::Quiet, sensor, Some(u32::from(watch.quiet_days) * DAY), severity);
        }
    }

    /// Whether some sensor that shows life seems to have failed.
    pub(super) fn has_failed_sensor(&self) -> bool {
        let has_failed = |sensor| {
            let watch = self.watch(sensor);
            watch.has(Watch::DEAD)
                || watch.is_vital() && watch.quiet_days > 0
                || self.situations.find(Topic::Stuck, sensor).is_some()
        };
        self.sensors().any(|sensor| self.role(sensor).shows_life() && has_failed(sensor))
    }

    /// Whether a sensor is on that only she can keep on.
    fn is_held_on(&self, sensor: Sensor) -> bool {
        let watch = self.watch(sensor);
        (watch.role() == SensorRole::Motion || watch.role().is_mat()) && watch.has(Watch::ON) && !watch.has(Watch::DEAD)
    }

    /// Raises a fault that has lasted too long, and ends one that has gone.
    fn judge_fault(&mut self, topic: Topic, sensor: Sensor, seconds: Option<u32>, severity: Severity) {
        let Some(seconds) = seconds else { return self.situations.end(topic, sensor, &self.clock) };
        if self.judge_home(topic, seconds).is_abnormal() {
            let episode = Episode::new(EpisodeKind::Health, sensor, self.clock.now().saturating_sub(seconds), seconds);
            let alert = Alert::new(topic, AlertKind::Sensor, severity, episode);
            self.situations.raise(Alert { is_past_limit: severity == Severity::Urgent, ..alert }, &self.clock);
        }
    }
}

/// The most days from one day of use to the next, if there were enough such days to tell.
fn longest_pause(mut days_used: u32) -> Option<u32> {
    let is_known = days_used.count_ones() >= QUIET_DAYS;
    let mut longest = 1;
    days_used = days_used.unbounded_shr(days_used.trailing_zeros() + 1);
    while days_used != 0 {
        let pause = days_used.trailing_zeros() + 1;
        (longest, days_used) = (longest.max(pause), days_used.unbounded_shr(pause));
    }
    is_known.then_some(longest)
}
