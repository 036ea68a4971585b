//! What a state means for a device. The same word can be on for one role and off for another.

use fortalice_core::SensorRole;

use super::Device;
use crate::input::State;
use crate::input::names::is_one_of;

/// A hazard is at rest in these states, and while it is armed. Any other word is taken for an alarm.
const AT_REST: [&str; 10] =
    ["ok", "normal", "dry", "safe", "good", "disarmed", "disarming", "arming", "pending", "released"];
/// What appliances say of themselves, beyond the words of any entity.
const WORKING: [&str; 8] = ["run", "cooking", "heating", "preheat", "preheating", "in_use", "busy", "pressed"];
const RESTING: [&str; 7] = ["ready", "finished", "done", "pause", "stop", "delayedstart", "released"];

impl Device {
    /// Whether it is on in a state, written as `text`. A state that is not understood, or is unavailable, gives nothing.
    pub fn is_on(&self, state: State, text: &str) -> Option<bool> {
        match state {
            State::Unavailable => None,
            _ if !self.on_when.is_empty() => Some(self.on_when.iter().any(|own| own.eq_ignore_ascii_case(text))),
            State::Number(value) => Some(value as f32 > self.on_above.unwrap_or(0.0)),
            State::Idle => Some(false),
            _ if self.role == SensorRole::Hazard => Some(!is_one_of(text, &AT_REST) && !text.starts_with("armed")),
            State::Active => Some(true),
            // The name of a zone is away from home.
            _ if self.role == SensorRole::Presence => Some(false),
            _ => is_one_of(text, &WORKING).then_some(true).or(is_one_of(text, &RESTING).then_some(false)),
        }
    }
}
