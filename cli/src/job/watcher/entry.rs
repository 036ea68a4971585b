//! All that can happen to a watcher. Each is applied in one way, whether it happens now or is read from the journal.

use fortalice_core::internals::working;
use fortalice_core::{Sensor, SensorRole};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{AlertId, HomeAssistant, Source, Watcher};
use crate::input::State;
use crate::input::live::{Report, Verdict};
use crate::job::readings::{DAY, Row};

/// Where no earlier press is known, one that is stamped more than this many seconds ago is taken for a repeat. A call
/// for help gets longer, and longer still if its button has been heard before or tells of it live.
const OLD_PRESS: i64 = 300;
const OLD_CALLS: [i64; 2] = [3600, DAY];

/// What a jump of the clock is taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Jump {
    /// The gateway was off.
    Off,
    /// The clock was put right, after she had been seen.
    Set,
    Unexplained,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Entry {
    /// Time has passed.
    Tick,
    /// A replay's input has ended.
    End,
    Jump(Jump),
    /// A report of an entity. One that is not watched has no name.
    Heard(String, Report),
    Mark(u32, Verdict),
    /// A fault of the watcher itself begins, or the one with this situation ends.
    Fault {
        reason: String,
        ends: Option<u32>,
    },
    HomeAssistant(HomeAssistant),
    Printed(AlertId),
    Delivered(AlertId),
}

impl Watcher<'_> {
    /// Lets time pass up to the entry, applies it, and says whether it told anything new.
    pub(super) fn apply(&mut self, time: i64, entry: &Entry) -> bool {
        let known = self.gateway.findings.alerts.len();
        match *entry {
            Entry::Jump(Jump::Off) => self.skip_downtime(time),
            Entry::Jump(Jump::Set) => self.gateway.set_clock(time),
            Entry::Jump(Jump::Unexplained) => self.gateway.jump(time),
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
            Entry::Delivered(id) => {
                self.own.outbox.remove(id);
                let own = self.gateway.findings.alerts.iter_mut().rev().find(|alert| AlertId::of(alert) == id);
                own.into_iter().for_each(|alert| alert.delivered = Some(time));
            }
            Entry::HomeAssistant(known) => self.own.home_assistant = known,
            _ => {}
        }
        is_news || has_alerted
    }

    fn skip_downtime(&mut self, time: i64) {
        let is_heard = |&sensor: &Sensor| {
            let feed = self.gateway.feed(sensor);
            !feed.memory.is_lost && (feed.was_heard() || feed.device.is_own_switch())
        };
        let heard: Vec<_> = self.gateway.devices().map(|(sensor, _)| sensor).filter(is_heard).collect();
        working::note_restart(&mut self.gateway.monitor);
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
        let is_told_apart = *report == Report::Online && self.own.with_availability.insert(entity.into());
        match report {
            Report::Back if self.own.with_availability.contains(entity) => return false,
            Report::State(text) => return self.take_state(sensor, entity, text, false, is_proven),
            Report::Found(text) => return self.take_state(sensor, entity, text, true, is_proven),
            Report::Lost if !feed.memory.is_lost => self.gateway.lose(sensor),
            Report::Back | Report::Online if feed.memory.is_lost && is_proven => self.gateway.regain(sensor, true),
            // Zigbee2MQTT retains no states unless it is told to, so a device that works may not have given one yet.
            Report::Online if feed.memory.is_lost && feed.device.role != SensorRole::Presence => {
                self.gateway.regain(sensor, false)
            }
            _ => return is_told_apart,
        }
        true
    }

    fn take_state(&mut self, sensor: Sensor, entity: &str, text: &str, is_found: bool, is_proven: bool) -> bool {
        let (feed, now) = (self.gateway.feed(sensor), self.gateway.now());
        // Home Assistant gives a button the time of its last press as its state.
        let stamp = Some(text).filter(|_| feed.is_button && self.source != Source::Replay);
        let pressed = stamp.and_then(|text| text.parse().ok()).map(Timestamp::as_second);
        let is_found = pressed.map_or(is_found, |pressed| {
            let is_call = feed.device.role == SensorRole::Hazard;
            let earlier = feed.memory.pressed.as_deref().and_then(|text| text.parse::<Timestamp>().ok());
            let is_new = match earlier.filter(|_| is_proven) {
                Some(earlier) => pressed >= earlier.as_second() || now - pressed <= OLD_CALLS[0],
                None => {
                    now - pressed <= if is_call { OLD_CALLS[usize::from(is_proven || !is_found)] } else { OLD_PRESS }
                }
            };
            // A call for help while the watcher was away still needs an answer.
            !is_new || is_found && !is_call
        });
        // A device that repeats its state now and then may have been in its first one for days.
        let is_first = feed.device.topic.is_some() && self.source == Source::Mqtt && !feed.was_heard();
        let is_found = is_found || is_first && !feed.is_button && feed.device.role != SensorRole::Motion;
        if feed.memory.is_lost {
            // If its availability is still told, that follows.
            self.own.with_availability.remove(entity);
        }
        if !is_proven {
            self.own.heard_by.insert(feed.device.entity.clone(), self.way(sensor));
        }
        let time = Timestamp::from_second(now).unwrap_or_default();
        self.gateway.take(sensor, &Row { entity, text, state: State::of(text), time, is_found }) || !is_proven
    }
}
