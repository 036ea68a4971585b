//! Takes what is heard of the sensors, and warns of what may be misread.

use fortalice_core::Sensor;

use super::entry::Entry;
use super::{Source, Watcher};
use crate::input::live::{Report, UNAVAILABLE};
use crate::input::{OWN_SWITCH, State};
use crate::output::plain;

impl Watcher<'_> {
    /// Gives one report of every sensor. Lines say nothing of a sensor that has had none.
    pub fn report_all(&mut self, report: Report) {
        let is_meant = |sensor| self.source == Source::Mqtt || self.gateway.feed(sensor).was_heard();
        let sensors: Vec<_> =
            self.gateway.devices().filter(|&(sensor, device)| device.is_sensor() && is_meant(sensor)).collect();
        sensors.into_iter().for_each(|(_, device)| self.hear(&device.entity, report.clone()));
    }

    /// Takes a report at the present time.
    pub fn hear(&mut self, entity: &str, report: Report) {
        self.hear_at(self.gateway.now(), entity, report);
    }

    /// Takes a report once the time up to it has passed in full, as it does in a replay.
    pub fn hear_at(&mut self, time: i64, entity: &str, report: Report) {
        let entry = match self.gateway.find(entity) {
            Some(sensor) => Entry::Heard(entity.into(), self.checked(sensor, report)),
            None => Entry::Heard(String::new(), report),
        };
        let is_news = self.apply(time, &entry);
        if is_news && entity == OWN_SWITCH {
            self.keeping.note_vital();
        }
        // Most reports only repeat a state. A replay counts them all, to know where it was.
        if is_news || self.source == Source::Replay {
            self.add_to_journal(&entry);
        }
    }

    /// Warns of a state that may be misread. Live, a word that is not understood must not pass for a change.
    fn checked(&mut self, sensor: Sensor, report: Report) -> Report {
        let (feed, Report::State(text) | Report::Found(text)) = (self.gateway.feed(sensor), &report) else {
            return report;
        };
        let (device, state, is_live) = (feed.device, State::of(text), self.source != Source::Replay);
        let mut warn = |doubt: &str| self.warnings.give(&device.entity, format!("{}: {doubt}", plain(&device.entity)));
        match state {
            _ if feed.is_button || !device.on_when.is_empty() => {}
            State::Number(value) if device.on_above.is_none() && value != 0.0 && value != 1.0 => {
                warn("it is numeric with no `on_above`, so it is on above 0; give one in the home file")
            }
            State::Other if device.is_on(state, text).is_none() => {
                let meaning = if is_live { UNAVAILABLE } else { "off" };
                warn(&format!(
                    "the state `{}` is not understood and counts as {meaning}; give `on_when` in the home file",
                    plain(text)
                ));
                if is_live {
                    return Report::Found(UNAVAILABLE.into());
                }
            }
            _ => {}
        }
        report
    }

    /// Takes a message that lacks the sensor's field. Some do, but if all have, its name is likely wrong.
    pub fn hear_no_field(&mut self, entity: &str, why: &str) {
        let Some(sensor) = self.gateway.find(entity) else { return };
        if !self.is_proven(sensor) || self.gateway.feed(sensor).memory.is_dead {
            self.warnings.give(entity, format!("{}: {why}, so it counts as unavailable", plain(entity)));
            self.hear(entity, Report::Found(UNAVAILABLE.into()));
        }
    }
}
