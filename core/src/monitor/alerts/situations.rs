//! The situations that are going on, or whose alerts have not been taken yet.

use super::{Alert, AlertKind, Severity, Topic};
use crate::error::Pool;
use crate::memory::{List, Workspace, plain};
use crate::monitor::home::NO_SENSOR;
use crate::monitor::observe::Clock;
use crate::monitor::{DAY, Episode, EpisodeKind, HOUR, Mark, Monitor, Place, Sensor, narrow};

/// There is room for this many situations, and one more for every second sensor.
const LEAST_ROOM: usize = 16;
/// A situation that lasts alerts again after this long: when it is urgent, when it is a fault or a trend, and otherwise.
const URGENT_REMINDER: u32 = 6 * HOUR;
const SLOW_REMINDER: u32 = 7 * DAY;
const REMINDER: u32 = DAY;

/// One situation, with its latest alert.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Situation {
    pub number: u32,
    pub start: u32,
    pub seconds: u32,
    /// When it last alerted, on the steady clock and on the local one, and when it ended.
    pub raised: u32,
    pub raised_local: u32,
    pub ended_local: u32,
    pub usual: [u32; 2],
    /// The episode's count, or for activity its idle minutes.
    pub amount: u16,
    pub bound: u16,
    pub flags: u16,
    pub sensor: u8,
    pub previous: u8,
    pub topic: u8,
    pub kind: u8,
    pub severity: u8,
    pub place: u8,
}

plain!(Situation {
    number: u32,
    start: u32,
    seconds: u32,
    raised: u32,
    raised_local: u32,
    ended_local: u32,
    usual: [u32; 2],
    amount: u16,
    bound: u16,
    flags: u16,
    sensor: u8,
    previous: u8,
    topic: u8,
    kind: u8,
    severity: u8,
    place: u8
});

impl Situation {
    /// Its latest alert has not been taken.
    const WAITS: u16 = 1;
    /// No alert that needs a carer has been taken since it began, or since it was marked normal.
    const IS_NEWS: u16 = 2;
    /// It is over, and is kept only until that has been told.
    const ENDED: u16 = 4;
    /// It gets no reminders.
    const HUSHED: u16 = 8;
    /// A carer called it normal.
    const EXCUSED: u16 = 16;
    const PAST_LIMIT: u16 = 32;
    /// It is a silence that began at night.
    const AT_NIGHT: u16 = 64;

    fn has(&self, flag: u16) -> bool {
        self.flags & flag != 0
    }

    pub(crate) fn topic(&self) -> Topic {
        Topic::from_code(self.topic)
    }

    fn is(&self, topic: Topic, sensor: Sensor) -> bool {
        self.topic == topic as u8 && (topic.is_of_home() || self.sensor == sensor.0) && !self.has(Self::ENDED)
    }

    /// Whether it is going on, and a carer should act on it.
    pub(super) fn is_pressing(&self) -> bool {
        !self.has(Self::ENDED)
            && (!self.is_excused() || self.has(Self::PAST_LIMIT))
            && self.severity > Severity::Notice as u8
    }

    pub(crate) fn is_excused(&self) -> bool {
        self.has(Self::EXCUSED)
    }

    /// Whether a new alert of it is worth telling.
    fn is_outdone_by(&self, new: &Self) -> bool {
        let reminder = match self.topic().kind() {
            _ if self.is_excused() => REMINDER,
            _ if self.severity == Severity::Urgent as u8 => URGENT_REMINDER,
            EpisodeKind::Health | EpisodeKind::Week if self.topic != Topic::Lost as u8 => SLOW_REMINDER,
            _ => REMINDER,
        };
        let is_due = new.raised.saturating_sub(self.raised) >= reminder
            && new.severity > Severity::Notice as u8
            && !self.has(Self::HUSHED);
        let is_other = new.kind != self.kind && self.topic == Topic::Silence as u8;
        let is_worse = new.severity > self.severity || new.severity == self.severity && is_other;
        // No mark lifts a limit: past one, it only puts off the next reminder.
        if new.has(Self::PAST_LIMIT) && (is_due || !self.has(Self::PAST_LIMIT)) {
            return true;
        }
        (is_due || is_worse) && !self.is_excused()
    }

    /// Whether a program that takes one alert for each situation has yet to hear of it.
    fn is_news(&self) -> bool {
        self.has(Self::WAITS) && self.has(Self::IS_NEWS) && self.severity > Severity::Notice as u8
    }

    /// How much would be lost if it gave way to another.
    fn worth(&self) -> u8 {
        match self.has(Self::WAITS) {
            false if self.has(Self::ENDED) => 0,
            true if self.has(Self::ENDED) && !self.is_news() => 0,
            _ if self.topic == Topic::Silence as u8 => u8::MAX,
            _ => 1 + self.severity.min(Severity::Urgent as u8),
        }
    }

    /// Its latest alert.
    fn alert(&self) -> Alert {
        let kind = if self.has(Self::AT_NIGHT) { EpisodeKind::NightSilence } else { self.topic().kind() };
        let episode =
            Episode { mark: Mark::Unusual, ..Episode::new(kind, Sensor(self.sensor), self.start, self.seconds) };
        let episode = match kind {
            EpisodeKind::Activity => {
                Episode { idle_minutes: self.amount, previous: Sensor::new(self.previous.into()), ..episode }
            }
            _ => Episode { amount: self.amount, ..episode },
        };
        let places = [Place::Unknown, Place::Room, Place::Bed, Place::Seat];
        Alert {
            time: self.raised_local,
            usual: self.usual.into(),
            situation: self.number,
            place: places.get(usize::from(self.place)).copied().unwrap_or(Place::Out),
            bound: self.bound.into(),
            is_past_limit: self.has(Self::PAST_LIMIT),
            ..Alert::new(self.topic(), AlertKind::from_code(self.kind), Severity::from_code(self.severity), episode)
        }
    }

    /// What is to be told of it next.
    fn update(&self) -> Option<Alert> {
        let end = || Alert { time: self.ended_local, severity: Severity::Notice, ended: true, ..self.alert() };
        if self.has(Self::WAITS) { Some(self.alert()) } else { self.has(Self::ENDED).then(end) }
    }
}

/// Situations, in the order of their latest alerts.
pub struct Situations<'a> {
    pub list: List<'a, Situation>,
    /// The number of the latest.
    pub count: u32,
}

impl<'a> Situations<'a> {
    pub fn carve(workspace: &mut Workspace<'a>, sensors: usize) -> Self {
        Self { list: List::carve(workspace, LEAST_ROOM + sensors / 2, Pool::Values), count: 0 }
    }

    fn position(&self, topic: Topic, sensor: Sensor) -> Option<usize> {
        self.list.iter().position(|situation| situation.is(topic, sensor))
    }

    pub fn find(&self, topic: Topic, sensor: Sensor) -> Option<&Situation> {
        self.list.get(self.position(topic, sensor)?)
    }

    fn edit(&mut self, topic: Topic, sensor: Sensor, change: impl FnOnce(&mut Situation)) {
        if let Some(index) = self.position(topic, sensor) {
            change(&mut self.list[index]);
        }
    }

    /// Begins a situation, or alerts again if it has worsened or lasted. It says whether the situation is kept: with
    /// no room, it takes the place of a lesser one, or else must be raised again later.
    pub fn raise(&mut self, alert: Alert, clock: &Clock) -> bool {
        let Alert { episode, topic, severity, .. } = alert;
        let flag = |flag, holds: bool| if holds { flag } else { 0 };
        let mut new = Situation {
            number: self.count.wrapping_add(1),
            start: episode.start,
            seconds: episode.seconds,
            raised: clock.steady,
            raised_local: clock.now(),
            ended_local: 0,
            usual: alert.usual.into(),
            amount: episode.amount | episode.idle_minutes,
            bound: narrow(alert.bound),
            flags: Situation::WAITS
                | Situation::IS_NEWS
                | flag(Situation::PAST_LIMIT, alert.is_past_limit)
                | flag(Situation::AT_NIGHT, episode.kind == EpisodeKind::NightSilence),
            sensor: episode.sensor.0,
            previous: episode.previous.map_or(NO_SENSOR, |previous| previous.0),
            topic: topic as u8,
            kind: alert.kind as u8,
            severity: severity as u8,
            place: alert.place as u8,
        };
        if let Some(index) = self.position(topic, episode.sensor) {
            let old = &mut self.list[index];
            if !old.is_outdone_by(&new) {
                if !old.has(Situation::WAITS) {
                    (old.seconds, old.amount) = (new.seconds, new.amount);
                }
                return true;
            }
            let is_heard = !old.has(Situation::IS_NEWS | Situation::EXCUSED);
            new.flags &= !flag(Situation::IS_NEWS, is_heard);
            (new.number, new.severity) = (old.number, new.severity.max(old.severity));
            if matches!(topic.kind(), EpisodeKind::Health | EpisodeKind::Week) {
                new.start = old.start;
            } else if topic == Topic::Silence && new.kind == old.kind && !alert.is_past_limit {
                // What is usual changes with the hour. The figure that was first passed is the one that matters.
                new.bound = old.bound;
            }
            self.list.remove(index..index + 1);
        } else {
            if self.list.room() == 0 {
                let lesser = (0..self.list.len()).min_by_key(|&index| self.list[index].worth());
                let Some(index) = lesser.filter(|&index| self.list[index].worth() < new.worth()) else { return false };
                self.list.remove(index..index + 1);
            }
            self.count = new.number;
        }
        self.list.push(new).is_ok()
    }

    /// Notes how long a situation has lasted by now.
    pub fn prolong(&mut self, topic: Topic, sensor: Sensor, seconds: u32) {
        self.edit(topic, sensor, |situation| situation.seconds = seconds);
    }

    /// Makes the next raising of a situation past its limit an alert, for every program.
    pub fn renew(&mut self, topic: Topic, sensor: Sensor) {
        self.edit(topic, sensor, |situation| {
            situation.flags = situation.flags & !Situation::PAST_LIMIT | Situation::IS_NEWS
        });
    }

    pub fn hush(&mut self, topic: Topic, sensor: Sensor) {
        self.edit(topic, sensor, |situation| situation.flags |= Situation::HUSHED);
    }

    /// Lets the present silence go on under the number of a situation that led to it.
    pub fn continue_as_silence(&mut self, topic: Topic, sensor: Sensor) {
        if self.find(topic, sensor).is_some_and(Situation::is_pressing) {
            self.edit(topic, sensor, |situation| situation.topic = Topic::Silence as u8);
        }
    }

    pub fn end(&mut self, topic: Topic, sensor: Sensor, clock: &Clock) {
        let Some(index) = self.position(topic, sensor) else { return };
        let mut ended = self.list[index];
        (ended.flags, ended.ended_local) = (ended.flags | Situation::ENDED, clock.now());
        self.list.remove(index..index + 1);
        if ended.has(Situation::WAITS) || ended.severity > Severity::Notice as u8 {
            let _ = self.list.push(ended);
        }
    }

    /// Takes a carer's mark on an alert's episode, and says whether its situation is known.
    pub fn mark(&mut self, sensor: Sensor, kind: EpisodeKind, start: u32, mark: Mark) -> bool {
        let mut is_known = false;
        for situation in self.list.iter_mut() {
            let episode = situation.alert().episode;
            if (episode.kind, episode.start) == (kind, start)
                && (episode.sensor == sensor || situation.topic().is_of_home())
            {
                situation.flags &= !Situation::EXCUSED;
                situation.flags |= if mark == Mark::Normal { Situation::EXCUSED } else { 0 };
                is_known = true;
            }
        }
        is_known
    }

    /// Takes what is to be told next of one situation.
    fn take(&mut self, index: usize) -> Option<Alert> {
        let situation = &mut self.list[index];
        let (alert, is_notice) = (situation.update()?, situation.severity == Severity::Notice as u8);
        situation.flags &= !(Situation::WAITS | if is_notice { 0 } else { Situation::IS_NEWS });
        // The end of a mere notice is not worth another.
        if alert.ended || is_notice && situation.has(Situation::ENDED) {
            self.list.remove(index..index + 1);
        }
        Some(alert)
    }
}

impl Monitor<'_> {
    /// Takes the oldest alert of any kind that waits: a new situation, one that has lasted or worsened, a notice, or
    /// the end of a situation that needed a carer. Take all after each event and tick.
    pub fn next_update(&mut self) -> Option<Alert> {
        let index = self.situations.list.iter().position(|situation| situation.update().is_some())?;
        self.situations.take(index)
    }

    /// The alert that [`Self::next_update`] would take.
    pub fn peek_update(&self) -> Option<Alert> {
        self.situations.list.iter().find_map(Situation::update)
    }

    /// Like [`Self::next_update`], for a program that passes every alert on to a carer: it gives no notices, and one
    /// alert for each situation. One that was marked normal gets another when it passes a limit.
    pub fn next_alert(&mut self) -> Option<Alert> {
        let index = self.situations.list.iter().position(Situation::is_news)?;
        self.situations.take(index)
    }

    /// The alert that [`Self::next_alert`] would take.
    pub fn peek_alert(&self) -> Option<Alert> {
        self.situations.list.iter().find(|situation| situation.is_news()).map(Situation::alert)
    }

    /// The latest alert of each situation that is going on, with its episode so far.
    pub fn situations(&self) -> impl Iterator<Item = Alert> + '_ {
        self.situations.list.iter().filter(|situation| !situation.has(Situation::ENDED)).map(Situation::alert)
    }

    pub(crate) fn end_situations_of(&mut self, sensor: Sensor) {
        (0..Topic::Lost as u8).for_each(|code| self.situations.end(Topic::from_code(code), sensor, &self.clock));
    }
}
