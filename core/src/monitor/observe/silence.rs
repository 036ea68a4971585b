//! Silences: the time since the last sign of life, and the place where it is spent.

use core::ops::Range;

use crate::Value;
use crate::monitor::alerts::Topic;
use crate::monitor::home::{Purpose, owner};
use crate::monitor::rules::{Subject, Verdict};
use crate::monitor::{
    Alert, AlertKind, DAY, Episode, EpisodeKind, HOUR, MINUTE, Mark, Monitor, Place, Sensor, SensorRole, Severity,
    Watch,
};

/// For this long after an exit was used, other sensors are taken to be tripped on the way out.
const LEAVING: u32 = 2 * MINUTE;
/// For this long after a mat came on, sensors near it are taken to be tripped while she settles. A mat that came on
/// earlier may be stuck, and says nothing of where she is.
const SETTLING: u32 = 5 * MINUTE;
/// The shortest time out that counts as an outing.
const OUTING: u32 = 10 * MINUTE;
/// A phone may take this long to tell that she has left.
const PRESENCE_LAG: u32 = HOUR;
/// If her phone has been home for this long and no sensor has seen her, she may never have left.
const HOMECOMING: u32 = 20 * MINUTE;
/// After a longer gap in the watch she may be anywhere. A change of daylight saving is shorter.
pub const LONG_GAP: u32 = 75 * MINUTE;
/// An appliance that comes on after this long is no thermostat.
const COLD: u32 = HOUR;
/// A silence in a bathroom or out of doors that begins in these hours has a routine of its own.
const SMALL_HOURS: Range<u32> = HOUR..5 * HOUR;
/// She may be only asleep, so the first alert asks for a look. This much later it is urgent.
const OVERSLEPT: u32 = HOUR;

/// The time since the last sign of life.
#[derive(Clone, Copy, Default)]
pub struct Quiet {
    /// The sensor that gave it, and the one that tells where she is.
    pub last: Option<Sensor>,
    pub anchor: Option<Sensor>,
    pub start_local: u32,
    pub start: u32,
    /// The last sign of life that no appliance can have given by itself. The limits count from it.
    pub certain: u32,
    /// When an exit was last used.
    pub exit_used: u32,
    /// The seconds that the clock has skipped since the start, or that no sensor could be read.
    pub skipped: i32,
    pub flags: u8,
    pub mark: u8,
}

impl Quiet {
    /// The sign was an appliance coming on.
    const BY_APPLIANCE: u8 = 1;
    /// The exit was opened at the end of an outing.
    const ARRIVING: u8 = 2;
    /// The skipped seconds really passed.
    const UNWATCHED: u8 = 4;
    /// It began while the clock was in doubt.
    const UNTIMED: u8 = 8;

    fn has(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }

    /// Notes seconds that went unseen. A clock that is put right again cancels its own jump.
    pub fn skip(&mut self, seconds: i32, really_passed: bool) {
        self.skipped = self.skipped.wrapping_add(seconds);
        self.flags |= if really_passed { Self::UNWATCHED } else { 0 };
    }

    /// Takes seconds in which no sensor could be read out of the silence.
    pub fn leave_out(&mut self, seconds: u32) {
        (self.start, self.certain) = (self.start.saturating_add(seconds), self.certain.saturating_add(seconds));
        self.skip(seconds.cast_signed(), true);
    }

    /// Takes back a jump of the clock that put it right, and moves the start by as much.
    #[cfg(feature = "internals")]
    #[inline]
    pub fn correct(&mut self, before: &Self, seconds: u32) {
        (self.skipped, self.start_local) = (before.skipped, self.start_local.wrapping_add(seconds));
        self.flags &= !Self::UNTIMED;
    }

    pub fn has_gap(&self) -> bool {
        self.skipped > LONG_GAP.cast_signed()
    }

    pub fn unwatched(&self) -> u32 {
        if self.has(Self::UNWATCHED) { self.skipped.max(0).cast_unsigned() } else { 0 }
    }
}

impl Monitor<'_> {
    pub(crate) fn place(&self) -> Place {
        match self.quiet.anchor.map(|anchor| self.place_of(anchor)) {
            Some(place) if place == Place::Out || !self.quiet.has_gap() => place,
            _ => Place::Unknown,
        }
    }

    /// What the present silence is compared with.
    pub(crate) fn silence_subject(&self) -> Subject {
        let Some(anchor) = self.quiet.anchor.filter(|_| self.place() != Place::Unknown) else {
            return Subject { kind: EpisodeKind::Silence, owner: owner::HOME };
        };
        let is_night = SMALL_HOURS.contains(&(self.quiet.start_local % DAY)) && !self.quiet.has(Quiet::UNTIMED);
        let kind = if is_night { EpisodeKind::NightSilence } else { EpisodeKind::Silence };
        self.subject(kind, anchor)
    }

    pub(crate) fn has_night_routine(&self, sensor: Sensor) -> bool {
        self.place_of(sensor) == Place::Out || self.watch(sensor).is_in(Purpose::Bathroom)
    }

    /// The present silence, so far.
    pub(crate) fn open_silence(&self) -> Episode {
        let (sensor, seconds) = (self.quiet.anchor.unwrap_or(Sensor(0)), self.clock.since(self.quiet.start));
        let episode = Episode::new(self.silence_subject().kind, sensor, self.quiet.start_local, seconds);
        Episode { mark: Mark::from_code(self.quiet.mark), ..episode }
    }

    /// Ends the silence if this change, which the sensor's watch does not show yet, is a sign of life.
    pub(super) fn take_sign_of_life(&mut self, sensor: Sensor, is_on: bool) -> bool {
        let (role, now, unchanged) =
            (self.role(sensor), self.clock.steady, self.clock.since(self.watch(sensor).changed));
        let (is_alerted, is_out) = (self.situations.find(Topic::Silence, sensor).is_some(), self.place() == Place::Out);
        let is_other = |watch: &Watch| watch.role().shows_life() && watch.role() != SensorRole::Appliance;
        let is_certain = role != SensorRole::Appliance || unchanged >= COLD && !self.watches.iter().any(is_other);
        let counts = match role {
            // A thermostat or a timer would hide a fall for ever, so only the first time counts.
            SensorRole::Appliance => {
                is_on && (is_certain || !(is_alerted || is_out || self.quiet.has(Quiet::BY_APPLIANCE)))
            }
            // A sensor that loses sight of someone who lies still must not give the all-clear.
            SensorRole::Motion => is_on || !is_alerted,
            _ => role.shows_life(),
        };
        if !counts {
            return false;
        }
        let was_outing = is_out && self.clock.since(self.quiet.start) >= OUTING;
        let anchor = self.anchor_after(sensor, is_on);
        self.end_silence(was_outing);
        let opens_exit = role == SensorRole::Exit && is_on;
        // Doors are often opened twice, with shopping.
        let keeps_arriving = self.quiet.has(Quiet::ARRIVING) && self.clock.since(self.quiet.exit_used) <= LEAVING;
        let flags = [
            (Quiet::BY_APPLIANCE, !is_certain),
            (Quiet::ARRIVING, opens_exit && was_outing || keeps_arriving && (is_out || !opens_exit)),
            (Quiet::UNTIMED, !self.clock.is_trusted()),
        ];
        self.quiet = Quiet {
            last: Some(sensor),
            anchor: Some(anchor),
            start_local: self.clock.now(),
            start: now,
            certain: if is_certain { now } else { self.quiet.certain },
            exit_used: if role == SensorRole::Exit { now } else { self.quiet.exit_used },
            skipped: 0,
            flags: flags.into_iter().fold(0, |all, (flag, holds)| if holds { all | flag } else { all }),
            mark: Mark::None as u8,
        };
        true
    }

    /// The sensor that tells where she is, once this one has changed. As a rule that is the last one.
    fn anchor_after(&self, sensor: Sensor, is_on: bool) -> Sensor {
        let Some(before) = self.quiet.anchor else { return sensor };
        let (role, held) = (self.role(sensor), self.watch(before));
        let is_at_door = self.clock.since(self.quiet.exit_used) <= LEAVING;
        let is_arriving = is_at_door && self.quiet.has(Quiet::ARRIVING);
        let stays = match (role, held.role()) {
            (SensorRole::Unassigned, _) => false,
            // A heater may come on by itself, in a room where longer silences are usual.
            (SensorRole::Appliance, _) if !self.watch(sensor).is_in(Purpose::Kitchen) => {
                self.place_of(before) != Place::Out
            }
            (SensorRole::Exit, _) => !is_on && is_arriving,
            (SensorRole::Bed | SensorRole::Seat, _) if is_on => false,
            (SensorRole::Motion, _) if !is_on => true,
            (_, SensorRole::Exit) => is_at_door && !(is_arriving && is_on),
            (_, SensorRole::Bed | SensorRole::Seat) => {
                let is_settling = held.has(Watch::ON) && self.clock.since(held.changed) <= SETTLING;
                is_settling && (!is_on || self.share_room(sensor, before))
            }
            _ => false,
        };
        if stays { before } else { sensor }
    }

    fn end_silence(&mut self, was_outing: bool) {
        let (silence, subject) = (self.open_silence(), self.silence_subject());
        self.calendar.outings = self.calendar.outings.saturating_add(was_outing.into());
        self.situations.prolong(Topic::Silence, silence.sensor, silence.seconds.saturating_add(self.quiet.unwatched()));
        self.situations.end(Topic::Silence, silence.sensor, &self.clock);
        let is_whole = self.quiet.anchor.is_some() && !self.quiet.has_gap() && !self.quiet.has(Quiet::UNTIMED);
        if is_whole && !self.is_on_holiday() && self.is_worth_filing(subject, &silence) || silence.mark.is_carers() {
            self.file(&silence);
        }
    }

    pub(crate) fn is_on_holiday(&self) -> bool {
        let is_set = |watch: &Watch| watch.role() == SensorRole::Holiday && watch.has(Watch::ON);
        self.place() == Place::Out && self.watches.iter().any(is_set)
    }

    /// Moves her out, if a presence sensor or a holiday switch says so. Neither is a sign of life.
    pub(super) fn follow_presence(&mut self, sensor: Sensor) {
        let has =
            |role, holds: fn(&Watch) -> bool| self.watches.iter().any(|watch| watch.role() == role && holds(watch));
        // A phone that drops off the network must not explain away a night in bed, or a fall behind a closed door.
        let may_have_left = || {
            let is_unseen = !has(SensorRole::Exit, |watch| !watch.has(Watch::DEAD)) || self.quiet.last.is_none();
            self.clock.since(if is_unseen { self.quiet.start } else { self.quiet.exit_used }) <= PRESENCE_LAG
                && self.place() != Place::Bed
                && self.situations.find(Topic::Silence, sensor).is_none()
        };
        let is_away = match self.role(sensor) {
            SensorRole::Holiday => self.watch(sensor).has(Watch::ON),
            _ => !has(SensorRole::Presence, |watch| watch.has(Watch::ON)) && may_have_left(),
        };
        if is_away && self.place() != Place::Out {
            self.quiet.anchor = Some(sensor);
        }
    }

    pub(super) fn judge_silence(&mut self) {
        let is_back = |watch: &Watch| {
            watch.role() == SensorRole::Presence
                && watch.has(Watch::ON)
                && self.clock.since(watch.changed) >= HOMECOMING
        };
        if self.quiet.anchor.is_some_and(|anchor| is_back(self.watch(anchor))) {
            self.quiet.anchor = self.quiet.last;
        }
        let blind = self.health.blind_since.map(|since| self.clock.since(since));
        if blind.is_some_and(|seconds| seconds > LONG_GAP) {
            return;
        }
        let (silence, subject, place) = (self.open_silence(), self.silence_subject(), self.place());
        let (limit, watched) = (self.limit(subject).unwrap_or(u32::MAX), self.clock.since(self.quiet.certain));
        let unseen = watched.saturating_add(self.quiet.unwatched());
        let is_on_holiday = self.is_on_holiday();
        let (time, is_known) = match self.definition(subject) {
            Some(definition) if definition.is_by_start() => (silence.start % DAY, !self.quiet.has(Quiet::UNTIMED)),
            _ => (self.clock.now() % DAY, self.clock.is_trusted()),
        };
        let verdict = match silence.mark {
            _ if unseen >= limit => Verdict::PastLimit,
            Mark::Normal => return,
            _ if is_on_holiday || blind.is_some() => return,
            _ => self.judge(subject, if is_known { Value::Time(time) } else { Value::Unknown }, silence.seconds),
        };
        let is_open = self.situations.find(Topic::Silence, silence.sensor).is_some();
        if !verdict.is_abnormal() && !is_open {
            return;
        }
        if !is_open && self.quiet.anchor.is_some() {
            // The bed that stayed on, or the door that opened at night, was the start of this.
            let began = if place == Place::Out { Topic::Timing } else { Topic::Episode };
            if place == Place::Out || self.role(silence.sensor) == SensorRole::Unassigned {
                self.situations.continue_as_silence(began, silence.sensor);
            }
        }
        let is_overdue = self
            .situations
            .find(Topic::Silence, silence.sensor)
            .is_some_and(|known| verdict.is_abnormal() && self.clock.since(known.raised) >= OVERSLEPT);
        let is_urgent = match place {
            _ if is_on_holiday => false,
            _ if watched >= limit => true,
            Place::Out => subject.kind == EpisodeKind::NightSilence,
            Place::Room => true,
            _ => is_overdue,
        };
        let kind = match verdict {
            Verdict::Marked => AlertKind::LikeMarked,
            _ if place == Place::Out => AlertKind::Away,
            _ => AlertKind::Silence,
        };
        let severity = if is_urgent { Severity::Urgent } else { Severity::Check };
        let mut alert = Alert { place, ..Alert::new(Topic::Silence, kind, severity, silence) };
        if verdict == Verdict::PastLimit {
            (alert.is_past_limit, alert.bound, alert.episode.seconds) = (true, limit / MINUTE, unseen);
        } else if let Some(definition) = self.definition(subject) {
            (alert.bound, alert.usual) = (definition.most_at(time), definition.usual_times(time, silence.seconds));
        }
        if self.situations.raise(alert, &self.clock) && silence.mark == Mark::None {
            self.quiet.mark = Mark::Unusual as u8;
        }
        if is_on_holiday {
            self.situations.hush(Topic::Silence, silence.sensor);
        }
    }
}
