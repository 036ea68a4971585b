//! Warns of all in which a home and its history disagree.

use fortalice_core::SensorRole;

use super::{Device, Home, behaviour};
use crate::input::error::{list, printable, quote};
use crate::input::{Event, History, Notes, State};

impl Home {
    /// Gives the warnings, and a threshold to each numeric sensor that lacks one.
    pub fn check_against(&mut self, history: &History, notes: &mut Notes) {
        let mut found: [_; 7] = [
            "the guess may be wrong for these; check them in a home file",
            "not watched, because the home file does not name them",
            "in the home file, but not in the history",
            "named in `replaces`, but not in the history",
            "numeric with no `on_above`, so a threshold was guessed",
            "no reading is above their threshold, so they were never on",
            "these states are not understood and count as off; give `on_when` in a home file",
        ]
        .map(|what| (what, Vec::new()));
        let [doubtful, unlisted, absent, unreplaced, numeric, never_on, unreadable] =
            found.each_mut().map(|(_, names)| names);
        let rows = history.by_entity();
        if self.is_guessed {
            doubtful.extend(
                self.devices.iter().filter(|device| device.is_doubtful).map(|device| printable(&device.entity)),
            );
        } else {
            let is_listed = |entity| self.devices.iter().any(|device| device.goes_by(entity));
            let guessed = Self::guess(history).devices;
            let wanted = guessed.iter().filter(|device| device.is_watched() || device.is_doubtful);
            unlisted.extend(wanted.filter(|device| !is_listed(&device.entity)).map(|device| printable(&device.entity)));
        }
        for device in self.devices.iter_mut().filter(|device| device.is_watched()) {
            let own = history.entities.iter().zip(&rows).filter(|(entity, _)| device.goes_by(entity));
            let (own, name): (Vec<_>, _) =
                (own.flat_map(|(_, rows)| rows.iter().copied()).collect(), printable(&device.entity));
            unreplaced
                .extend(device.replaces.iter().filter(|old| !history.entities.contains(old)).map(|old| printable(old)));
            if own.is_empty() {
                absent.push(name);
            } else if !device.is_button() && device.on_when.is_empty() {
                if let Some(range) =
                    behaviour::numbers(&own).filter(|_| !behaviour::is_binary(&own) || device.on_above.is_some())
                {
                    match device.on_above {
                        None => {
                            let threshold = *device.on_above.insert(behaviour::threshold(range, device.role));
                            numeric.push(format!("{name} above {threshold}"));
                        }
                        Some(threshold) if range.1 as f32 <= threshold && device.role != SensorRole::Hazard => {
                            never_on.push(name.clone())
                        }
                        Some(_) => {}
                    }
                }
                unreadable.extend(unknown_states(device, &own, history).map(|states| format!("{name} ({states})")));
            }
        }
        found
            .into_iter()
            .filter(|(_, names)| !names.is_empty())
            .for_each(|(what, names)| notes.warn(format!("{what}: {}", list(names))));
    }
}

fn unknown_states(device: &Device, rows: &[&Event], history: &History) -> Option<String> {
    let is_unknown =
        |row: &&&Event| row.state != State::Unavailable && device.is_on(row.state, &history.states[row.raw]).is_none();
    let states: std::collections::BTreeSet<_> = rows.iter().filter(is_unknown).map(|row| row.raw).collect();
    (!states.is_empty()).then(|| list(states.into_iter().map(|raw| quote(&history.states[raw]))))
}
