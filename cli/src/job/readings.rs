//! Turns a history's rows into what firmware would tell the monitor.

use fortalice_core::{Error, Monitor, Reading, Sensor};
use jiff::Timestamp;

use crate::input::{Device, Event, History, State};

/// A press is stamped this many seconds from its row at the most.
const PRESS_LAG: u64 = 2;

/// One sensor's source of readings.
pub struct Feed<'h> {
    sensor: Sensor,
    device: &'h Device,
    is_button: bool,
    /// The entity whose rows came last, where a device has had several.
    entity: Option<usize>,
    /// A button's last state, which comes back after a restart without a press.
    pressed: Option<usize>,
}

impl<'h> Feed<'h> {
    pub fn new(sensor: Sensor, device: &'h Device) -> Self {
        Self { sensor, device, is_button: device.is_button(), entity: None, pressed: None }
    }

    pub fn pass_on(
        &mut self,
        event: &Event,
        history: &History,
        monitor: &mut Monitor<'_>,
        time: u32,
    ) -> Result<(), Error> {
        // A device that was replaced may linger as unavailable.
        if event.state == State::Unavailable && self.entity.is_some_and(|entity| entity != event.entity) {
            return Ok(());
        }
        self.entity = Some(event.entity);
        let is_on = match event.state {
            _ if self.is_button => return monitor.event(self.sensor, self.press(event, history), time),
            State::Unavailable => return monitor.event(self.sensor, Reading::Dead, time),
            state => self.device.is_on(state, &history.states[event.raw]).unwrap_or(false),
        };
        let reading = match (is_on, event.first) {
            (true, false) => Reading::On,
            (true, true) => Reading::FoundOn,
            (false, false) => Reading::Off,
            (false, true) => Reading::FoundOff,
        };
        monitor.event(self.sensor, reading, time)
    }

    fn press(&mut self, event: &Event, history: &History) -> Reading {
        let is_now = |time: Timestamp| time.duration_since(event.time).as_secs().unsigned_abs() <= PRESS_LAG;
        match event.state {
            State::Unavailable if history.states[event.raw].eq_ignore_ascii_case("unavailable") => Reading::Dead,
            // A button is `unknown` until its first press, and some are blank between presses.
            State::Unavailable => {
                self.pressed = self.pressed.filter(|&last| history.states[last].parse::<Timestamp>().is_ok());
                Reading::FoundOff
            }
            _ if self.pressed.replace(event.raw) == Some(event.raw) => Reading::FoundOff,
            // An export's first row repeats an earlier press, unless its state is the time of that very row.
            _ if event.first && !history.states[event.raw].parse().is_ok_and(is_now) => Reading::FoundOff,
            _ => Reading::Pressed,
        }
    }
}
