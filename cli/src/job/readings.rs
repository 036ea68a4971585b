//! Turns a history's rows into what firmware would tell the monitor.

use fortalice_core::{Error, Monitor, Reading, Sensor};
use jiff::Timestamp;

use crate::input::{Device, Event, History, State};

/// One sensor's source of readings.
pub struct Feed {
    sensor: Sensor,
    is_button: bool,
    on_above: f32,
    /// The entity whose rows came last, where a device has had several.
    entity: Option<usize>,
    /// A button's last state, which comes back after a restart without a press.
    pressed: Option<usize>,
}

impl Feed {
    pub fn new(sensor: Sensor, device: &Device) -> Self {
        let on_above = device.on_above.unwrap_or(0.0);
        Self { sensor, is_button: device.is_button(), on_above, entity: None, pressed: None }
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
            State::Number(value) => value as f32 > self.on_above,
            State::Active => true,
            // The name of a zone is away from home, and an alarm that is armed has not gone off.
            _ => false,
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
        match event.state {
            State::Unavailable if history.states[event.raw].eq_ignore_ascii_case("unavailable") => Reading::Dead,
            // A button is `unknown` until its first press, and some are blank between presses.
            State::Unavailable => {
                self.pressed = self.pressed.filter(|&last| history.states[last].parse::<Timestamp>().is_ok());
                Reading::FoundOff
            }
            _ if self.pressed.replace(event.raw) == Some(event.raw) || event.first => Reading::FoundOff,
            _ => Reading::Pressed,
        }
    }
}
