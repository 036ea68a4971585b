//! All that can happen to a watcher. Each is applied in one way, whether it happens now or is read from the journal.

use fortalice_core::internals::working;
use fortalice_core::{Sensor, SensorRole};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{AlertId, Watcher};
use crate::input::State;
use crate::input::live::{Report, Verdict};
use crate::job::readings::Row;

/// Another machine's clock may be this many seconds behind.
const CLOCK_SLACK: i64 = 60;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Entry {
    /// Time has passed.
    Tick,
    /// A replay's input has ended.
    End,
    /// The clock has jumped, perhaps over time in which the gateway was off.
    Jump {
        was_off: bool,
    },
    /// A report of an entity. One that is not watched has no name.
    Heard(String, Report),
    Mark(u32, Verdict),
    /// A fault of the watcher itself begins, or the one with this situation ends.
    Fault {
        reason: String,
        ends: Option<u32>,
    },
    Printed(AlertId),
    Delivered(AlertId),
}

impl Watcher<'_> {
    /// Lets time pass up to the entry, applies it, and says whether it told anything new.
    pub(super) fn apply(&mut self, time: i64, entry: &Entry) -> bool {
        let known = self.gateway.findings.alerts.len();
        match *entry {
            Entry::Jump { was_off } => self.jump(time, was_off),
            _ => self.gateway.advance(time),
        }
        let is_news = match entry {
            Entry::Heard(entity, report) => self.take_report(entity, report),
            Entry::End => {
                self.gateway.close_second();
                true
            }
            &Entry::Mark(situation, verdict) => self.gateway.mark(situation, verdict),
            Entry::Fault { reason, ends } => {
                self.gateway.raise_fault(reason, *ends);
                true
            }
            _ => false,
        };
        let has_alerted = self.post_from(known);
        match *entry {
            Entry::Printed(id) => self.own.outbox.note_printed(id),
            Entry::Delivered(id) => self.own.outbox.remove(id),
            _ => {}
        }
        is_news || has_alerted
    }

    fn jump(&mut self, time: i64, was_off: bool) {
        let is_heard = |&sensor: &Sensor| {
            let feed = self.gateway.feed(sensor);
            was_off && !feed.memory.is_lost && (feed.was_heard() || feed.device.is_own_switch())
        };
        let heard: Vec<_> = self.gateway.devices().map(|(sensor, _)| sensor).filter(is_heard).collect();
        if was_off {
            working::note_restart(&mut self.gateway.monitor);
        }
        self.gateway.jump(time);
        heard.into_iter().for_each(|sensor| self.gateway.regain(sensor, true));
    }

    fn take_report(&mut self, entity: &str, report: &Report) -> bool {
        if matches!(report, Report::State(_) | Report::Found(_)) {
            let (second, count) = self.own.rows;
            self.own.rows =
                (self.gateway.now(), if second == self.gateway.now() { count.saturating_add(1) } else { 1 });
        }
        let Some(sensor) = self.gateway.find(entity) else { return false };
        let (feed, is_proven) = (self.gateway.feed(sensor), self.is_proven(sensor));
        match report {
            Report::State(text) => return self.take_state(sensor, entity, text, false) || !is_proven,
            Report::Found(text) => return self.take_state(sensor, entity, text, true) || !is_proven,
            Report::Lost if !feed.memory.is_lost => self.gateway.lose(sensor),
            Report::Back | Report::Online if feed.memory.is_lost && is_proven => self.gateway.regain(sensor, true),
            // Zigbee2MQTT retains no states unless it is told to, so a device that works may not have given one yet.
            Report::Online if feed.memory.is_lost && feed.device.role != SensorRole::Presence => {
                self.gateway.regain(sensor, false)
            }
            _ => return false,
        }
        true
    }

    fn take_state(&mut self, sensor: Sensor, entity: &str, text: &str, is_found: bool) -> bool {
        let (feed, now, is_proven) = (self.gateway.feed(sensor), self.gateway.now(), self.is_proven(sensor));
        // Home Assistant gives a button the time of its last press as its state.
        let pressed = text.parse::<Timestamp>().ok().filter(|_| feed.is_button).map(Timestamp::as_second);
        let is_found = match pressed.zip(self.own.began.map(|began| began.min(now))) {
            // A call for help while the watcher was away still needs an answer.
            Some((pressed, began)) if is_found => pressed <= began || feed.device.role != SensorRole::Hazard,
            Some((pressed, began)) if !is_proven || feed.memory.pressed.is_none() => pressed < began - CLOCK_SLACK,
            _ => is_found,
        };
        if !is_proven {
            self.own.heard_by.insert(feed.device.entity.clone(), self.way(sensor));
        }
        let time = Timestamp::from_second(now).unwrap_or_default();
        self.gateway.take(sensor, &Row { entity, text, state: State::of(text), time, is_found })
    }
}
