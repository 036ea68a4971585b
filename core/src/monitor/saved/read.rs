//! Restores a monitor from any version of the format, into whatever sensors it has now.

use super::fields::{Fields, Home};
use super::{HAS_LEARNED, HEADER, MAGIC, Section, VERSION};
use crate::error::{Error, Result};
use crate::model::format::{field, u16_at, u32_at};
use crate::monitor::home::NO_SENSOR;
use crate::monitor::observe::Calendar;
use crate::monitor::rules::Entry;
use crate::monitor::{DAY, Episode, EpisodeKind, Monitor, Sensor, SensorRole, Situation, Watch};
use crate::store::{Flash, Store};

type Reader<'r> = dyn FnMut(usize, &mut [u8]) -> Result<()> + 'r;

/// A saved monitor whose layout has been checked.
struct Record<'r> {
    read: &'r mut Reader<'r>,
    length: usize,
    header: [u8; HEADER],
    /// Where each section's records start, and how many there are.
    sections: [(usize, usize); Section::ALL.len()],
}

impl<'r> Record<'r> {
    fn open(length: usize, read: &'r mut Reader<'r>) -> Result<Self> {
        let mut record = Self { read, length, header: [0; HEADER], sections: Default::default() };
        (record.read)(0, record.header.get_mut(..length.min(HEADER)).unwrap_or_default())?;
        if field(&record.header, 0) != MAGIC {
            return Err(Error::Damaged);
        }
        if record.version() > VERSION {
            return Err(Error::NewerFormat);
        }
        let mut at = HEADER;
        for _ in 0..record.sensors() {
            at += record.name(at, &mut [0; 256])?.len() + 1;
        }
        let mut is_whole = at == record.episodes_at() && usize::from(record.sensors()) <= Sensor::LIMIT;
        at = record.episodes().saturating_mul(size_of::<Entry>()).saturating_add(at);
        while is_whole && record.version() > 1 && at < length.saturating_sub(Section::HEAD) {
            let mut head = [0; Section::HEAD];
            (record.read)(at, &mut head)?;
            let (section, count) =
                (*Section::ALL.get(usize::from(head[0])).ok_or(Error::Damaged)?, u16_at(&head, 1).into());
            is_whole = section != Section::Sensors || count == usize::from(record.sensors());
            record.sections[section as usize] = (at + Section::HEAD, count);
            at += Section::HEAD + count * section.record_bytes();
        }
        if is_whole && at == length { Ok(record) } else { Err(Error::Damaged) }
    }

    fn version(&self) -> u16 {
        u16_at(&self.header, 4)
    }

    fn sensors(&self) -> u8 {
        self.header[6]
    }

    fn episodes_at(&self) -> usize {
        (u32_at(&self.header, 16) as usize).saturating_add(HEADER)
    }

    fn episodes(&self) -> usize {
        u32_at(&self.header, 20) as usize
    }

    /// The name that stands after its length at `at`.
    fn name<'b>(&mut self, at: usize, buffer: &'b mut [u8; 256]) -> Result<&'b str> {
        let piece = &mut buffer[..self.length.checked_sub(at).ok_or(Error::Damaged)?.min(256)];
        (self.read)(at, piece)?;
        piece
            .split_first()
            .and_then(|(&size, rest)| crate::memory::as_str(rest.get(..size.into())?))
            .ok_or(Error::Damaged)
    }

    /// One record of a section, if it has so many.
    fn fields(&mut self, section: Section, index: usize) -> Result<Option<Fields>> {
        let ((start, count), size, mut fields) =
            (self.sections[section as usize], section.record_bytes(), Fields::new(true));
        if index >= count {
            return Ok(None);
        }
        (self.read)(start + index * size, &mut fields.bytes[..size]).map(|()| Some(fields))
    }

    /// A saved sensor's watch, if the record has them, and the name of its room.
    fn watch<'b>(&mut self, saved: u8, buffer: &'b mut [u8; 256]) -> Result<(Watch, &'b str)> {
        let (mut watch, (mut at, bytes)) = (Watch::new(), self.sections[Section::Rooms as usize]);
        let end = at + bytes;
        if let Some(mut fields) = self.fields(Section::Sensors, saved.into())? {
            fields.watch(&mut watch);
        }
        for _ in 0..watch.room {
            at += if at < end { self.name(at, buffer)?.len() + 1 } else { 0 };
        }
        Ok((watch, if at < end { self.name(at, buffer)? } else { "" }))
    }
}

/// For each saved sensor's number: the sensor that it is now, or that takes over what it has seen.
struct Heirs {
    of: [u8; 256],
    /// Whether each saved sensor is that sensor, and is not merely of its place.
    is_same: [bool; 256],
}

impl Heirs {
    fn same(&self, saved: u8) -> Option<Sensor> {
        self.any(saved).filter(|_| self.is_same[usize::from(saved)])
    }

    fn any(&self, saved: u8) -> Option<Sensor> {
        Sensor::new(self.of[usize::from(saved)].into())
    }

    fn is_taken(&self, sensor: Sensor) -> bool {
        (0..NO_SENSOR).any(|saved| self.same(saved) == Some(sensor))
    }
}

impl Monitor<'_> {
    /// Starts afresh from what was saved, perhaps with other options. The limits hold at once, and if the monitor
    /// had learned, [`Self::learn_step`] brings its routine back.
    ///
    /// Sensors are matched by name. A saved one that is not found is taken to be replaced by a new one of the same
    /// role and room, or else is added, or with no room for that is left out. Roles and thresholds that were given
    /// before this call stay.
    ///
    /// A failure changes nothing, unless the flash fails on a second reading: then the monitor has only its sensors.
    pub fn restore(&mut self, store: &mut Store<'_, impl Flash>) -> Result<()> {
        let length = store.find()?.length as usize;
        self.restore_from(length, &mut |from, piece| store.read(from, piece))
    }

    fn restore_from<'r>(&mut self, length: usize, read: &'r mut Reader<'r>) -> Result<()> {
        let mut record = Record::open(length, read)?;
        (0..record.sensors()).try_for_each(|saved| record.watch(saved, &mut [0; 256]).map(drop))?;
        self.forget();
        let outcome = self.match_sensors(&mut record).and_then(|heirs| self.take_in(&mut record, &heirs));
        outcome.inspect_err(|_| self.forget())
    }

    fn match_sensors(&mut self, record: &mut Record<'_>) -> Result<Heirs> {
        let (mut heirs, mut buffers) = (Heirs { of: [NO_SENSOR; 256], is_same: [false; 256] }, [[0; 256]; 2]);
        let given = self.sensors().count();
        for by_name in [true, false] {
            let mut at = HEADER;
            for saved in 0..record.sensors() {
                let [for_name, for_room] = &mut buffers;
                let (name, (watch, room)) = (record.name(at, for_name)?, record.watch(saved, for_room)?);
                at += name.len() + 1;
                if heirs.same(saved).is_some() {
                    continue;
                }
                let is_alike = |monitor: &Self, sensor| {
                    monitor.role(sensor) == watch.role()
                        && monitor.room(sensor).unwrap_or_default().eq_ignore_ascii_case(room)
                };
                let successor =
                    self.sensors().take(given).find(|&sensor| !heirs.is_taken(sensor) && is_alike(self, sensor));
                let same = match watch.role() {
                    _ if by_name => self.find_sensor(name),
                    // It keeps its number for programs that rely on that, but never at the cost of one in use.
                    SensorRole::Ignore if self.watches.room() < usize::from(record.sensors() - saved) => None,
                    SensorRole::Ignore => self.sensor(name).ok(),
                    // Without roles, a new name is no evidence of a replacement while there is room for both.
                    SensorRole::Unassigned => self.sensor(name).ok().or(successor),
                    _ => successor.or_else(|| self.sensor(name).ok()),
                };
                let neighbour =
                    self.sensors().find(|&sensor| watch.role() != SensorRole::Unassigned && is_alike(self, sensor));
                heirs.of[usize::from(saved)] = same.or(neighbour).map_or(NO_SENSOR, |sensor| sensor.0);
                heirs.is_same[usize::from(saved)] = same.is_some();
                if let Some(sensor) = same.filter(|&sensor| self.role(sensor) == SensorRole::Unassigned) {
                    // With no room for the room's name, the role alone is worth having.
                    self.assign(sensor, watch.role(), room).or_else(|_| self.assign(sensor, watch.role(), ""))?;
                }
            }
        }
        Ok(heirs)
    }

    fn take_in(&mut self, record: &mut Record<'_>, heirs: &Heirs) -> Result<()> {
        let mut home = Home::default();
        let has_home = record.fields(Section::Home, 0)?.map(|mut fields| fields.home(&mut home)).is_some();
        (self.clock, self.quiet, self.habits, self.calendar, self.health) =
            (home.clock, home.quiet, home.habits, home.calendar, home.health);
        let (local, steady) = (u32_at(&record.header, 8), u32_at(&record.header, 12));
        (self.clock.local, self.clock.steady, self.clock.is_resumed) = (Some(local), steady, true);
        (self.situations.count, self.calendar.date) = (home.situations, local / DAY);
        self.has_learned = record.header[7] & HAS_LEARNED != 0;
        (self.quiet.last, self.quiet.anchor) = (
            home.quiet.last.and_then(|last| heirs.any(last.0)),
            home.quiet.anchor.and_then(|anchor| heirs.any(anchor.0)),
        );
        self.watches.iter_mut().for_each(|watch| watch.changed = steady);
        if self.watches.is_empty() {
            return Ok(());
        }
        for (saved, sensor) in (0..record.sensors()).filter_map(|saved| Some((saved, heirs.same(saved)?))) {
            let Some(mut fields) = record.fields(Section::Sensors, saved.into())? else { break };
            let (given, mut watch) = (*self.watch(sensor), Watch::new());
            fields.watch(&mut watch);
            let is_given = given.has(Watch::THRESHOLD_GIVEN) || !watch.on_above.is_finite();
            let on_above = if is_given { given.on_above } else { watch.on_above };
            watch.set(Watch::HEARD | Watch::THRESHOLD_GIVEN, false);
            let flags = given.flags | if given.role() == SensorRole::Ignore { 0 } else { watch.flags };
            let previous = heirs.same(watch.previous).map_or(NO_SENSOR, |previous| previous.0);
            *self.watch_mut(sensor) = Watch {
                role: given.role,
                room: given.room,
                purpose: given.purpose,
                on_above,
                flags,
                previous,
                ..watch
            };
        }
        self.take_episodes(record, heirs)?;
        if !has_home {
            self.resume_silence();
        }
        for index in 0.. {
            let (Some(mut fields), mut situation) = (record.fields(Section::Situations, index)?, Situation::default())
            else {
                break;
            };
            fields.situation(&mut situation);
            let of_home = situation.topic().is_of_home().then(|| heirs.any(situation.sensor).unwrap_or(Sensor(0)));
            if let Some(sensor) = heirs.same(situation.sensor).or(of_home) {
                let previous = heirs.same(situation.previous).map_or(NO_SENSOR, |previous| previous.0);
                // One that finds no room is raised again if it lasts.
                let _ = self.situations.list.push(Situation { sensor: sensor.0, previous, ..situation });
            }
        }
        for index in 0..Calendar::DAYS_KEPT {
            let (Some(mut fields), mut day) = (record.fields(Section::Days, index)?, Default::default()) else { break };
            fields.day(&mut day);
            self.days.push(day)?;
        }
        Ok(())
    }

    fn take_episodes(&mut self, record: &mut Record<'_>, heirs: &Heirs) -> Result<()> {
        self.journal.set_week(self.calendar.days_at_home / Calendar::WEEK as u32);
        for index in 0..record.episodes() {
            let (at, mut entry) = (record.episodes_at() + index * size_of::<Entry>(), Entry::default());
            (record.read)(at, &mut entry)?;
            let saved = Episode::unpack(&entry);
            let heir = match saved.kind {
                EpisodeKind::Activity | EpisodeKind::SensorWait => heirs.same(saved.sensor.0),
                kind if kind.is_of_home() => Some(Sensor(0)),
                _ => heirs.any(saved.sensor.0),
            };
            let Some(sensor) = heir else { continue };
            let episode =
                Episode { sensor, previous: saved.previous.and_then(|previous| heirs.same(previous.0)), ..saved };
            if record.version() == 1 {
                self.journal.add(&episode)
            } else {
                self.journal.add_again(&episode, &entry)
            }
            self.settle(&episode);
        }
        Ok(())
    }

    /// Works out the silence so far from the latest episode, for a record that does not give it.
    fn resume_silence(&mut self) {
        let (now, steady) = (self.clock.now(), self.clock.steady);
        let latest = self.journal.episodes().rfind(|episode| episode.kind == EpisodeKind::Activity);
        let end = latest.map_or(now, |episode| episode.start.saturating_add(episode.seconds).min(now));
        let start = steady.saturating_sub(now - end);
        (self.quiet.last, self.quiet.start_local) = (latest.map(|episode| episode.sensor), end);
        (self.quiet.start, self.quiet.certain, self.calendar.start) = (start, start, steady);
    }

    /// Keeps the sensors with their roles and rooms, and nothing else.
    fn forget(&mut self) {
        self.watches.iter_mut().for_each(|watch| *watch = watch.renewed());
        self.journal.clear();
        self.days.clear();
        self.situations.list.clear();
        self.discard_models();
        Home {
            clock: self.clock,
            quiet: self.quiet,
            habits: self.habits,
            calendar: self.calendar,
            health: self.health,
            situations: self.situations.count,
        } = Home::default();
        (self.disturbance, self.has_learned) = (None, false);
    }
}
