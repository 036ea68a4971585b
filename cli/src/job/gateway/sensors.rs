//! Passes each sensor's rows, and the times in which it cannot be heard, to the monitor and the recogniser.

use fortalice_core::internals::working;
use fortalice_core::{Reading, Sensor, SensorRole};

use super::{Gateway, Live};
use crate::job::readings::{Feed, Row};

/// A hub says that it is back some minutes before all its sensors have given their states.
const TICKS_TO_REPORT: u8 = 3;

impl Gateway<'_> {
    /// Gives the core what is known of each sensor, as it needs after a start.
    pub(super) fn tell_again(&mut self) {
        let local = self.local();
        if let Some(Live { recogniser, sensors }) = &mut self.live {
            recogniser.tick(local);
            for &(sensor, _) in sensors.iter().filter(|(_, own)| own.is_none()) {
                let _ = recogniser.event(sensor, Reading::Dead, local);
            }
        }
        for (sensor, device) in self.devices().collect::<Vec<_>>() {
            let feed = self.feed(sensor);
            if feed.memory.is_lost {
                self.tell(sensor, Reading::Dead);
            } else if feed.was_heard() || device.is_own_switch() {
                self.tell(sensor, feed.as_found());
            }
        }
    }

    /// Takes a row at the present time, and says whether it told anything new.
    pub fn take(&mut self, sensor: Sensor, row: &Row<'_>) -> bool {
        let (local, feed) = (self.local(), &self.feeds[sensor.index()]);
        let before = feed.memory.clone();
        if !feed.was_heard() {
            self.assume_off(sensor);
        }
        let feed = &mut self.feeds[sensor.index()];
        let reading = feed.reading(row);
        let is_news = feed.memory != before;
        if is_news && !row.is_found {
            feed.memory.changed = Some(local);
        }
        if before.is_lost && before.is_on && !before.is_dead {
            self.note_unseen(sensor, 0);
        }
        reading.into_iter().for_each(|reading| self.tell(sensor, reading));
        is_news
    }

    /// Has the monitor take a sensor to be off until its first row. Someone who is not heard of is not thereby out.
    pub(super) fn assume_off(&mut self, sensor: Sensor) {
        if self.feed(sensor).device.role != SensorRole::Presence {
            let _ = self.monitor.event(sensor, Reading::FoundOff, self.local());
        }
    }

    /// Notes that nothing can be heard from a sensor, for a cause other than the sensor itself.
    pub fn lose(&mut self, sensor: Sensor) {
        self.feeds[sensor.index()].memory.is_lost = true;
        self.tell(sensor, Reading::Dead);
    }

    /// Notes that a sensor can be heard again. It is taken to be as it was last heard, or else off.
    pub fn regain(&mut self, sensor: Sensor, is_as_before: bool) {
        let feed = &mut self.feeds[sensor.index()];
        feed.memory.is_lost = false;
        feed.memory.is_dead &= is_as_before;
        feed.memory.is_on &= is_as_before;
        let reading = feed.as_found();
        self.note_unseen(sensor, TICKS_TO_REPORT);
        self.tell(sensor, reading);
    }

    /// Notes for how long an appliance that seems still to be on was lost. That counts after so many ticks.
    fn note_unseen(&mut self, sensor: Sensor, ticks: u8) {
        let feed = self.feed(sensor);
        if feed.device.role == SensorRole::Appliance && feed.as_found() == Reading::FoundOn {
            let earlier = feed.memory.unseen.map_or(0, |(seconds, _)| seconds);
            self.monitor.tick(self.local());
            let seconds = earlier.saturating_add(working::seconds_unchanged(&self.monitor, sensor));
            self.feeds[sensor.index()].memory.unseen = Some((seconds, ticks));
        }
    }

    /// An appliance that is on before and after a time in which it was lost may have been on all along.
    pub(super) fn count_unseen(&mut self) {
        for (sensor, Feed { memory, .. }) in (0..).map_while(Sensor::new).zip(&mut self.feeds) {
            memory.unseen = match memory.unseen {
                _ if !memory.is_on => None,
                unseen if memory.is_lost || memory.is_dead => unseen,
                Some((seconds, ticks @ 1..)) => Some((seconds, ticks - 1)),
                Some((seconds, 0)) => {
                    working::lengthen_episode(&mut self.monitor, sensor, seconds);
                    None
                }
                None => None,
            };
        }
    }

    fn tell(&mut self, sensor: Sensor, reading: Reading) {
        let local = self.local();
        // These fail only for a sensor that was never added.
        let _ = self.monitor.event(sensor, reading, local);
        if let Some(Live { recogniser, sensors }) = &mut self.live {
            for &(own, _) in sensors.iter().filter(|(_, same)| *same == Some(sensor)) {
                let _ = recogniser.event(own, reading, local);
            }
        }
        self.collect();
    }
}
