//! Guesses each entity's role and room from its domain, its name, its states and its behaviour.

use fortalice_core::SensorRole;

use super::words::Name;
use super::{Device, Home, behaviour};
use crate::input::error::{list, printable};
use crate::input::{Event, History, Notes, State};

impl History {
    /// Each entity's rows.
    fn by_entity(&self) -> Vec<Vec<&Event>> {
        let mut rows = vec![Vec::new(); self.entities.len()];
        self.events.iter().for_each(|event| rows[event.entity].push(event));
        rows
    }
}

impl Home {
    pub fn guess(history: &History) -> Self {
        let devices =
            history.entities.iter().zip(history.by_entity()).map(|(entity, rows)| guess(entity, &rows, history));
        Self { devices: devices.collect(), ..Self::default() }
    }

    /// Warns of all in which a home file and a history disagree, and gives numeric sensors a threshold.
    pub fn check_against(&mut self, history: &History, notes: &mut Notes) {
        let (rows, guessed) = (history.by_entity(), Self::guess(history));
        let mut warn = |what: &str, entities: Vec<&String>| {
            if !entities.is_empty() {
                notes.warn(format!("{what}: {}", list(entities.into_iter().map(|entity| printable(entity)))));
            }
        };
        let is_listed = |entity: &String| self.devices.iter().any(|device| device.goes_by(entity));
        let unlisted = guessed.devices.iter().filter(|device| device.is_watched()).map(|device| &device.entity);
        warn(
            "not watched, because the home file does not name them",
            unlisted.filter(|entity| !is_listed(entity)).collect(),
        );

        let (mut absent, mut unreadable, mut numeric) = (Vec::new(), Vec::new(), Vec::new());
        for device in self.devices.iter_mut().filter(|device| device.is_watched()) {
            let own = history.entities.iter().zip(&rows).filter(|(entity, _)| device.goes_by(entity));
            let own: Vec<_> = own.flat_map(|(_, rows)| rows.iter().copied()).collect();
            let range = behaviour::numbers(&own).filter(|_| !behaviour::is_binary(&own));
            if own.is_empty() {
                absent.push(&device.entity);
            } else if let Some(range) = range.filter(|_| device.on_above.is_none() && !device.is_button()) {
                device.on_above = Some(behaviour::threshold(range));
                numeric.push(&device.entity);
            } else if !device.is_button()
                && device.role != SensorRole::Presence
                && own.iter().all(|event| matches!(event.state, State::Other | State::Unavailable))
            {
                unreadable.push(&device.entity);
            }
        }
        warn("in the home file, but not in the history", absent);
        warn("none of their states is on, off or a number", unreadable);
        warn("numeric, and with no `on_above`, so taken to be on above the lowest twentieth of their range", numeric);
    }
}

fn guess(entity: &str, rows: &[&Event], history: &History) -> Device {
    let name = Name::of(entity);
    let ignored = |remark| Device { entity: entity.into(), role: SensorRole::Ignore, remark, ..Device::default() };
    let says_home = rows.iter().any(|row| ["home", "not_home"].contains(&&*history.states[row.raw].to_lowercase()));
    let role = match name.role() {
        Some(SensorRole::Ignore) => return ignored("by its name, it changes without her"),
        _ if says_home => Some(SensorRole::Presence),
        role => role,
    };
    let range = behaviour::numbers(rows).filter(|_| !behaviour::is_binary(rows) && !name.is_button());
    if range.is_some_and(|(low, high)| {
        low == high
            || !name.is_power()
            || role.is_none_or(|role| role == SensorRole::Hazard || role == SensorRole::Motion)
    }) {
        return ignored("a number; give it a role and `on_above` if it shows use");
    }
    let is_readable = |row: &&Event| row.state != State::Other && row.state != State::Unavailable;
    if !rows.iter().any(is_readable)
        && !name.is_button()
        && !matches!(role, Some(SensorRole::Hazard | SensorRole::Presence))
    {
        // One that is only ever unavailable may be a sensor that has failed, which a carer must hear of.
        if role.is_none() || rows.iter().any(|row| row.state == State::Other) {
            return ignored("it does not go on and off");
        }
    }
    let on_above = range.map(behaviour::threshold);
    let starts = behaviour::starts(rows, on_above);
    let is_automatic = match role {
        None => behaviour::never_rests(&starts),
        Some(SensorRole::Use) if on_above.is_some() || entity.starts_with("switch.") => behaviour::never_rests(&starts),
        Some(SensorRole::Use | SensorRole::Motion) => behaviour::is_periodic(&starts),
        _ => false,
    };
    if is_automatic {
        return ignored("it switches itself, day and night");
    }
    let has_room = !matches!(role, Some(SensorRole::Presence | SensorRole::Holiday));
    Device {
        entity: entity.into(),
        role: role.unwrap_or(SensorRole::Use),
        room: if has_room { name.room().into() } else { String::new() },
        on_above,
        replaces: Vec::new(),
        remark: if role.is_none() { "its name does not say what it senses" } else { "" },
    }
}
