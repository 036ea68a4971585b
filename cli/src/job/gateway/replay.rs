//! Plays a home's history to a gateway.

use anyhow::{Result, bail};
use fortalice_core::SensorRole;
use jiff::Timestamp;

use super::{Gateway, Progress};
use crate::input::{Device, History, Home};
use crate::job::activities::Recognised;
use crate::job::readings::{Row, check_dates};

pub struct Replay<'h> {
    history: &'h History,
    /// In Unix seconds: the first row of a sensor, and the end.
    first: i64,
    last: i64,
}

impl<'h> Replay<'h> {
    pub fn new(history: &'h History, home: &Home, until: Option<Timestamp>) -> Result<Self> {
        let is_watched: Vec<_> = history.entities.iter().map(|entity| home.watches(entity)).collect();
        let Some(first) = history.events.iter().find(|event| is_watched[event.entity]).map(|event| event.time) else {
            bail!(
                "no entity in the history is a sensor to watch; export motion, door, bed or appliance sensors, and name them in the home file if you give one"
            );
        };
        let last = until.or(history.events.last().map(|event| event.time)).unwrap_or(first);
        check_dates(first, last)?;
        Ok(Self { history, first: first.as_second(), last: last.as_second() })
    }

    /// Like [`Self::run`], for a gateway that goes on from there. A sensor that the history lacks is new, and has not
    /// been unavailable all that time.
    pub fn teach(&self, gateway: &mut Gateway<'_>, recognised: Vec<Recognised>) -> Result<()> {
        let is_new =
            |device: &Device| device.is_sensor() && !self.history.entities.iter().any(|entity| device.goes_by(entity));
        let new: Vec<_> = gateway.devices().filter(|(_, device)| is_new(device)).collect();
        new.iter().try_for_each(|&(sensor, _)| gateway.monitor.assign(sensor, SensorRole::Ignore, ""))?;
        self.run(gateway, recognised);
        new.iter().try_for_each(|&(sensor, device)| gateway.monitor.assign(sensor, device.role, &device.room))?;
        if !new.is_empty() {
            gateway.learn();
        }
        Ok(())
    }

    /// Plays it to a new gateway, with the activities that a model has `recognised` in it. If it ends before the
    /// training days do, the monitor learns what it can.
    pub fn run(&self, gateway: &mut Gateway<'_>, recognised: Vec<Recognised>) {
        let Self { history, first, last } = *self;
        let sources: Vec<_> = history.entities.iter().map(|entity| gateway.find(entity)).collect();
        gateway.recognised = recognised;
        gateway.advance(first);
        // A sensor whose first row comes later was added later, and has not failed meanwhile.
        sources.iter().flatten().for_each(|&sensor| gateway.assume_off(sensor));

        let mut gaps = history.gaps.iter().filter(|gap| gap.start.as_second() >= first).peekable();
        let mut go_to = |gateway: &mut Gateway<'_>, time: i64| {
            while let Some(gap) = gaps.next_if(|gap| gap.start.as_second() < time) {
                // The last tick before it comes at its start, or within a minute of that.
                gateway.advance((gap.start.as_second() + super::TICK).min(time));
                gateway.jump(gap.end.as_second().min(time));
            }
            gateway.advance(time);
        };
        for event in history.events.iter().filter(|event| (first..=last).contains(&event.time.as_second())) {
            go_to(gateway, event.time.as_second());
            if let Some(sensor) = sources[event.entity] {
                gateway.take(sensor, &Row::of(event, history));
            }
        }
        go_to(gateway, last);
        gateway.end_replay();
    }
}

impl Gateway<'_> {
    fn end_replay(&mut self) {
        let Some(Progress { now, next_tick, watched }) = &mut self.progress else { return };
        // The last tick has counted a whole minute.
        *watched -= *next_tick - *now;
        let (beyond, local) = ((*next_tick - *now) as u32, self.local());
        if let Some(stay) = self.findings.stays.last_mut().filter(|_| beyond > 0) {
            stay.end = stay.end.saturating_sub(beyond);
        }
        self.tick(0);
        // However short the history, how things stand at its end is judged by all that it has taught.
        if self.judged_days() == 0.0 && self.monitor.relearn().is_ok() {
            self.findings.trained.get_or_insert(local);
            self.learn();
            self.monitor.tick(local + 1);
            self.collect();
        }
        self.recognised = Vec::new();
    }
}
