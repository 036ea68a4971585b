//! Saves what a monitor has seen to a power-safe store. `docs/formats.md` describes the bytes.
//!
//! The models are not saved: a few steps learn them again.

use super::clock::Clock;
use super::home::{Quiet, Watch};
use super::journal::{Entry, NO_SENSOR};
use super::{Episode, Monitor, MonitorOptions, Sensor};
use crate::error::{Error, Result};
use crate::model::format::{field, u16_at, u32_at};
use crate::store::{Flash, Store};

const MAGIC: [u8; 4] = *b"FTLH";
const VERSION: u16 = 1;
const HEADER: usize = 24;
const HAS_LEARNED: u8 = 1;

impl Monitor<'_> {
    /// The most bytes that [`Self::save`] writes with these options.
    pub fn saved_bytes(options: &MonitorOptions) -> usize {
        (options.episodes as usize)
            .saturating_mul(size_of::<Entry>())
            .saturating_add(HEADER + options.name_bytes as usize)
    }

    /// Saves the sensors' names, the finished episodes and their marks. Episodes still going on are not saved.
    pub fn save(&self, store: &mut Store<'_, impl Flash>) -> Result<()> {
        let shape = u32::from(VERSION) | (self.watches.len() as u32) << 16 | u32::from(self.has_learned) << 24;
        let (names, episodes) = (self.names.len() as u32, self.journal.entries.len() as u32);
        let header = [u32::from_le_bytes(MAGIC), shape, self.clock.now(), self.clock.steady, names, episodes];
        store.save(&[header.map(u32::to_le_bytes).as_flattened(), &self.names, self.journal.entries.as_flattened()])
    }

    /// Starts afresh from what was saved, perhaps with other options. Sensors are matched by name, and added if
    /// they are new. If the monitor had learned, [`Self::learn_step`] then brings its rules back.
    ///
    /// A failure changes nothing, unless the flash fails on a second reading: then the monitor has no episodes.
    pub fn restore(&mut self, store: &mut Store<'_, impl Flash>) -> Result<()> {
        let length = store.find()?.length as usize;
        self.restore_from(length, &mut |from, piece| store.read(from, piece))
    }

    fn restore_from(&mut self, length: usize, read: &mut Reader<'_>) -> Result<()> {
        let mut header = [0; HEADER];
        read(0, header.get_mut(..length.min(HEADER)).unwrap_or_default())?;
        if field(&header, 0) != MAGIC {
            return Err(Error::Damaged);
        }
        if u16_at(&header, 4) > VERSION {
            return Err(Error::NewerFormat);
        }
        let (sensors, episodes_at) = (header[6], (u32_at(&header, 16) as usize).saturating_add(HEADER));
        let end = (u32_at(&header, 20) as usize).saturating_mul(size_of::<Entry>()).saturating_add(episodes_at);
        let (mut new_sensors, mut new_bytes) = (0, 0);
        let names_end = each_name(read, sensors, length, &mut |_, name| {
            if self.find_sensor(name.as_bytes()).is_none() {
                (new_sensors, new_bytes) = (new_sensors + 1, new_bytes + name.len() + 1);
            }
            Ok(())
        })?;
        if (names_end, end) != (episodes_at, length) {
            return Err(Error::Damaged);
        }
        self.watches.reserve(new_sensors)?;
        self.names.reserve(new_bytes)?;

        let mut moved = [NO_SENSOR; 256];
        each_name(read, sensors, length, &mut |saved, name| {
            self.sensor(name).map(|sensor| moved[usize::from(saved)] = sensor.0)
        })?;
        self.forget();
        let moved = |saved: Sensor| Sensor::new(moved[saved.index()].into());
        for at in (episodes_at..end).step_by(size_of::<Entry>()) {
            let mut entry = Entry::default();
            read(at, &mut entry).inspect_err(|_| self.journal.clear())?;
            let episode = Episode::unpack(&entry);
            if let Some(sensor) = moved(episode.sensor) {
                self.journal.add(&Episode { sensor, previous: episode.previous.and_then(moved), ..episode });
            }
        }
        self.clock = Clock::resumed(u32_at(&header, 8), u32_at(&header, 12));
        if header[7] & HAS_LEARNED != 0 {
            self.outdate_all();
        }
        Ok(())
    }

    /// Keeps the sensors' names, and nothing else.
    fn forget(&mut self) {
        self.watches.fill(Watch::UNHEARD);
        self.journal.clear();
        self.models.clear();
        self.alerts.clear();
        (self.quiet, self.blind_since, self.disturbance) = (Quiet::NONE, None, None);
        (self.clock, self.bedtime, self.has_learned) = (Clock::default(), None, false);
    }
}

type Reader<'r> = dyn FnMut(usize, &mut [u8]) -> Result<()> + 'r;

/// Visits each saved name with its sensor's saved number, and returns where the names end.
fn each_name(
    read: &mut Reader<'_>,
    count: u8,
    length: usize,
    visit: &mut dyn FnMut(u8, &str) -> Result<()>,
) -> Result<usize> {
    let (mut at, mut buffer) = (HEADER, [0; 256]);
    for sensor in 0..count {
        let piece = &mut buffer[..length.checked_sub(at).ok_or(Error::Damaged)?.min(256)];
        read(at, piece)?;
        let name = piece
            .split_first()
            .and_then(|(&size, rest)| str::from_utf8(rest.get(..size.into())?).ok())
            .ok_or(Error::Damaged)?;
        visit(sensor, name)?;
        at += name.len() + 1;
    }
    Ok(at)
}
