//! Turns rows of states into what firmware would tell the monitor or the recogniser.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use fortalice_core::{Model, Reading};
use jiff::Timestamp;
use jiff::tz::TimeZone;
use serde::{Deserialize, Serialize};

use super::HOME_TAG;
use crate::input::{Device, Event, History, Home, Notes, State, parse_home, read_history, read_home};
use crate::output::home::outline;

/// A press is stamped this many seconds from its row at the most.
const PRESS_LAG: u64 = 2;
pub const DAY: i64 = 86_400;
/// The Unix seconds that the engine's clock can hold, in any zone.
pub const TIMES: RangeInclusive<i64> = DAY..=u32::MAX as i64 - DAY;
/// Ticking through more than this is surely a wrong date in some row.
const MOST_DAYS: i64 = 20 * 366;

/// Reads a history and its home into one time zone, and tells of all in which they disagree.
///
/// The home is the one in `file`, or else the one that a model of activities was learned with, or else a guess.
pub fn read_with_home(
    paths: &[PathBuf],
    file: Option<&Path>,
    zone: Option<TimeZone>,
    model: Option<&Model<'_>>,
    notes: &mut Notes,
) -> Result<(History, Home)> {
    let (given, zone) = given_home(file, zone, model, notes)?;
    read_for_home(paths, given, zone, notes)
}

/// The same for what [`given_home`] has read.
pub fn read_for_home(
    paths: &[PathBuf],
    given: Option<Home>,
    zone: Option<TimeZone>,
    notes: &mut Notes,
) -> Result<(History, Home)> {
    let mut history = read_history(paths, notes)?;
    let mut home = given.unwrap_or_else(|| Home::guess(&history));
    if home.is_guessed {
        notes.summary("the home was guessed; to correct it, edit what `fortalice home` writes and give it as --home");
        outline(&home).into_iter().for_each(|line| notes.summary(format!("  {line}")));
    }
    home.check_against(&history, notes);
    home.timezone = zone;
    // A log's times of day are right in any zone.
    if home.timezone.is_none() && !history.is_wall_clock {
        notes.warn("an export does not say where the home is, so its times are taken as UTC; give --timezone");
    }
    history.set_zone(&home.zone());
    for gap in &history.gaps {
        notes.warn(format!(
            "no export covers the time from {:.0} to {:.0}, so it is not judged; exports that overlap leave no gap",
            gap.start, gap.end
        ));
    }
    Ok((history, home))
}

/// The home in `file` or else the model's, and the first time zone that is given of `zone` and theirs.
pub fn given_home(
    file: Option<&Path>,
    zone: Option<TimeZone>,
    model: Option<&Model<'_>>,
    notes: &mut Notes,
) -> Result<(Option<Home>, Option<TimeZone>)> {
    let stored = model.and_then(|model| model.attachment(HOME_TAG)).map(|text| parse_home(text, &mut Notes::new()));
    let stored = stored.transpose().context("the model's home cannot be read")?;
    let given = file.map(|path| read_home(path, notes)).transpose()?;
    let zone = zone.or_else(|| given.iter().chain(&stored).find_map(|home| home.timezone.clone()));
    Ok((given.or(stored), zone))
}

/// `last` is the last event, or else the time that `--until` gives.
pub fn check_dates(first: Timestamp, last: Timestamp) -> Result<()> {
    if last < first {
        bail!("--until is before the history, which begins at {first}; give a later time");
    }
    let (from, to) = (first.as_second(), last.as_second());
    if to - from > MOST_DAYS * DAY || !TIMES.contains(&from) || !TIMES.contains(&to) {
        bail!(
            "the history runs from {first} to {last}; correct the dates, which must lie within 20 years between 1970 and 2105"
        );
    }
    Ok(())
}

/// The engine's time for an instant within [`TIMES`]: seconds on the home's wall clock.
pub fn local_time(zone: &TimeZone, second: i64) -> u32 {
    (second + i64::from(zone.to_offset(Timestamp::from_second(second).unwrap_or_default()).seconds())) as u32
}

pub fn short_name(entity: &str) -> String {
    entity.split_once('.').map_or(entity, |(_, name)| name).replace('_', " ")
}

/// Sentences read better without the domain, unless that is all that tells two entities apart.
pub fn sensor_names(devices: &[&Device]) -> Vec<String> {
    let short: Vec<_> = devices.iter().map(|device| short_name(&device.entity)).collect();
    let is_unique = |name: &String| !name.is_empty() && short.iter().filter(|other| *other == name).count() == 1;
    devices
        .iter()
        .zip(&short)
        .map(|(device, name)| if is_unique(name) { name } else { &device.entity }.clone())
        .collect()
}

/// One state of an entity, from a history or as it comes in.
pub struct Row<'r> {
    pub entity: &'r str,
    /// The state as it was written, and what that means.
    pub text: &'r str,
    pub state: State,
    pub time: Timestamp,
    /// Whether it is a state as found, and no change.
    pub is_found: bool,
}

impl<'r> Row<'r> {
    pub fn of(event: &Event, history: &'r History) -> Self {
        let (entity, text) = (&history.entities[event.entity], &history.states[event.raw]);
        Self { entity, text, state: event.state, time: event.time, is_found: event.first }
    }
}

/// What a feed knows of its sensor.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Memory {
    /// The entity whose rows came last, where a device has had several.
    entity: Option<String>,
    /// A button's last state, which comes back after a restart without a press.
    pub pressed: Option<String>,
    /// Its last state, and whether it has been unavailable since.
    pub is_on: bool,
    pub is_dead: bool,
    /// Whether the way from it is cut, as when its hub or the broker is down.
    pub is_lost: bool,
    /// For an appliance that was on when it was lost: for how many seconds that was, and the ticks until they count.
    pub unseen: Option<(u32, u8)>,
    /// The local time of its last change.
    pub changed: Option<u32>,
}

/// One sensor's source of readings.
pub struct Feed<'h> {
    pub device: &'h Device,
    pub is_button: bool,
    pub memory: Memory,
}

impl<'h> Feed<'h> {
    pub fn new(device: &'h Device) -> Self {
        Self { device, is_button: device.is_button(), memory: Memory::default() }
    }

    pub fn was_heard(&self) -> bool {
        self.memory.entity.is_some()
    }

    /// Its last state, as a reading that is no activity.
    pub fn as_found(&self) -> Reading {
        match self.memory {
            Memory { is_dead: true, .. } => Reading::Dead,
            Memory { is_on: true, .. } => Reading::FoundOn,
            _ => Reading::FoundOff,
        }
    }

    /// Whether a state would be news, as far as that shows without taking it.
    pub fn would_change(&self, text: &str) -> bool {
        !self.is_button && self.device.is_on(State::of(text), text).is_some_and(|is_on| is_on != self.memory.is_on)
    }

    /// What one of the device's rows reports, if anything.
    pub fn reading(&mut self, row: &Row<'_>) -> Option<Reading> {
        match self.memory.entity.as_deref() {
            Some(entity) if entity == row.entity => {}
            // A device that was replaced may linger as unavailable.
            Some(_) if row.state == State::Unavailable => return None,
            _ => self.memory.entity = Some(row.entity.into()),
        }
        let reading = match (row.state, self.device.is_on(row.state, row.text) == Some(true), row.is_found) {
            _ if self.is_button => self.press(row),
            (State::Unavailable, ..) => Reading::Dead,
            (_, true, false) => Reading::On,
            (_, true, true) => Reading::FoundOn,
            (_, false, false) => Reading::Off,
            (_, false, true) => Reading::FoundOff,
        };
        (self.memory.is_dead, self.memory.is_lost) = (reading == Reading::Dead, false);
        if reading != Reading::Dead {
            self.memory.is_on = matches!(reading, Reading::On | Reading::FoundOn);
            self.memory.unseen.take_if(|_| !self.memory.is_on);
        }
        Some(reading)
    }

    fn press(&mut self, row: &Row<'_>) -> Reading {
        let is_now = |time: Timestamp| time.duration_since(row.time).as_secs().unsigned_abs() <= PRESS_LAG;
        let is_choosy = !self.device.on_when.is_empty();
        match row.state {
            State::Unavailable if row.text.eq_ignore_ascii_case("unavailable") => Reading::Dead,
            // A button is `unknown` until its first press, and some are blank between presses.
            State::Unavailable => {
                self.memory.pressed.take_if(|last| last.parse::<Timestamp>().is_err());
                Reading::FoundOff
            }
            _ if self.memory.pressed.replace(row.text.into()).is_some_and(|last| last == row.text) => Reading::FoundOff,
            // A key fob has several actions, of which `on_when` may name those that count.
            state
                if self.device.is_on(state, row.text) == Some(false)
                    && is_choosy
                    && row.text.parse::<Timestamp>().is_err() =>
            {
                Reading::FoundOff
            }
            // An export's first row repeats an earlier press, unless its state is the time of that very row.
            _ if row.is_found && !row.text.parse().is_ok_and(is_now) => Reading::FoundOff,
            _ => Reading::Pressed,
        }
    }
}
