//! What the caller chooses: a monitor's size, its temper and its limits.

use super::{DAY, HOUR, MINUTE, Sensor};
use crate::error::{Error, Result};

/// A monitor's size and temper. The defaults fit 32 sensors in 64 KiB.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MonitorOptions {
    /// The most sensors, from 1 to 250.
    pub sensors: u32,
    /// The bytes of all sensors' names together, with one more for each.
    pub name_bytes: u32,
    /// How many episodes are kept in all.
    pub episodes: u32,
    /// How many of one sensor's episodes are kept and learned from, from 32 to 10,000.
    pub episodes_per_sensor: u32,
    /// The false alarms a day that the margins aim for, above 0 and at most 100. Fewer mean later alerts, and
    /// more misses.
    pub alerts_per_day: f32,
    /// A sensor that comes on again within this many seconds continues its episode.
    pub merge_seconds: u32,
    /// After a sensor with no role, a silence is judged once it has lasted this many seconds, at least 600.
    pub silence_seconds: u32,
    /// More seconds than this between two calls mean that the clock jumped or the gateway was off.
    pub longest_tick_seconds: u32,
}

impl Default for MonitorOptions {
    fn default() -> Self {
        Self {
            sensors: 32,
            name_bytes: 1024,
            episodes: 1320,
            episodes_per_sensor: 128,
            alerts_per_day: 0.5,
            merge_seconds: 120,
            silence_seconds: 3 * HOUR,
            longest_tick_seconds: 20 * MINUTE,
        }
    }
}

impl MonitorOptions {
    pub(super) fn check(&self) -> Result<()> {
        let valid = (1..=Sensor::LIMIT as u32).contains(&self.sensors)
            && self.name_bytes <= 1 << 16
            && (1..=1 << 20).contains(&self.episodes)
            && (32..=10_000).contains(&self.episodes_per_sensor)
            && self.alerts_per_day > 0.0
            && self.alerts_per_day <= 100.0
            && self.merge_seconds < self.silence_seconds
            && (600..=DAY).contains(&self.silence_seconds)
            && (1..=DAY).contains(&self.longest_tick_seconds);
        if valid { Ok(()) } else { Err(Error::OutOfRange) }
    }
}

/// What is never normal, whatever the routine or a carer's marks say. Each is from a minute to 30 days.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The longest silence at home. The default is 14 hours.
    pub silence_seconds: u32,
    /// The longest time out. The default is 16 hours.
    pub away_seconds: u32,
    /// The longest time for which an appliance is on. The default is 2 hours.
    pub appliance_seconds: u32,
    /// The longest time with most or all sensors unavailable. The default is 30 minutes.
    pub lost_seconds: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            silence_seconds: 14 * HOUR,
            away_seconds: 16 * HOUR,
            appliance_seconds: 2 * HOUR,
            lost_seconds: 30 * MINUTE,
        }
    }
}

impl Limits {
    pub(super) fn check(&self) -> Result<()> {
        let all = [self.silence_seconds, self.away_seconds, self.appliance_seconds, self.lost_seconds];
        if all.iter().all(|limit| (MINUTE..=30 * DAY).contains(limit)) { Ok(()) } else { Err(Error::OutOfRange) }
    }
}
