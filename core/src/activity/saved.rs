//! Saves all that a recogniser knows to a power-safe store. `docs/formats.md` describes the bytes.

use super::examples::{Example, Stream};
use super::home::LONGEST_NAME;
use super::log::{self, Entry};
use super::state::{Recogniser, Running};
use super::tracker::{Change, NO_SENSOR, ROW_HEAD, Scene, Trace};
use crate::error::{Error, Result};
use crate::memory::as_str;
use crate::monitor::Clock;
use crate::store::{Flash, Store};
use crate::{Label, Model, Sensor};

const MAGIC: u32 = u32::from_le_bytes(*b"FTLA");
const VERSION: u32 = 1;
const HEADER_WORDS: usize = 19;
const STREAM_WORDS: usize = 4;
const NO_ACTIVITY: u32 = u32::MAX;
/// The flags of the header.
const HAS_TIME: u32 = 1;
const IS_DUE: u32 = 2;

type Write<'w> = dyn FnMut(&[u8]) -> Result<()> + 'w;

fn put_words(write: &mut Write<'_>, words: &[u32]) -> Result<()> {
    words.iter().try_for_each(|word| write(&word.to_le_bytes()))
}

fn put_name(write: &mut Write<'_>, name: &str) -> Result<()> {
    write(&[name.len() as u8]).and_then(|()| write(name.as_bytes()))
}

/// Reads a record from its start on. Running past its end is damage.
struct Cursor<'r> {
    read: &'r mut dyn FnMut(usize, &mut [u8]) -> Result<()>,
    at: usize,
    length: usize,
}

impl Cursor<'_> {
    fn fill(&mut self, bytes: &mut [u8]) -> Result<()> {
        let start = self.at;
        self.at = start.checked_add(bytes.len()).filter(|&end| end <= self.length).ok_or(Error::Damaged)?;
        (self.read)(start, bytes)
    }

    fn byte(&mut self) -> Result<u8> {
        let mut byte = [0];
        self.fill(&mut byte).map(|()| byte[0])
    }

    fn words<const N: usize>(&mut self) -> Result<[u32; N]> {
        let mut bytes = [[0; 4]; N];
        self.fill(bytes.as_flattened_mut()).map(|()| bytes.map(u32::from_le_bytes))
    }

    fn name<'b>(&mut self, buffer: &'b mut [u8; LONGEST_NAME]) -> Result<&'b str> {
        let name = &mut buffer[..self.byte()?.into()];
        self.fill(name)?;
        as_str(name).ok_or(Error::Damaged)
    }
}

/// The recogniser's own id for each saved sensor and activity.
struct Ids {
    sensors: heapless::Vec<u8, { Sensor::LIMIT }>,
    activities: heapless::Vec<u8, { Label::LIMIT }>,
}

impl Ids {
    fn sensor(&self, saved: u8) -> u8 {
        self.sensors.get(usize::from(saved)).copied().unwrap_or(NO_SENSOR)
    }

    fn activity(&self, saved: u32) -> Option<u8> {
        self.activities.get(saved as usize).copied()
    }
}

impl Recogniser<'_> {
    /// The most bytes that [`Self::save`] will ever write.
    pub fn saved_bytes(&self) -> usize {
        let (sensors, activities) = (self.options.sensors as usize, self.options.activities as usize);
        // A room's name is written with each of its sensors, and so is measured as it is now.
        let rooms: usize = self.home.sensors().map(|sensor| self.home.room(sensor).len()).sum();
        4 * (HEADER_WORDS + Trace::WORDS * sensors + STREAM_WORDS * activities)
            + (3 * sensors + activities + self.options.name_bytes as usize + rooms)
            + self.examples.list.capacity() * (size_of::<Example>() + ROW_HEAD + sensors)
            + self.log.capacity() * size_of::<Entry>()
            + self.learned.len()
    }

    /// Saves the sensors, the examples, the latest events, and the model unless that was loaded.
    ///
    /// It fails with [`Error::BufferTooSmall`] if a slot could not hold [`Self::saved_bytes`], so that a slot which is
    /// too small shows on the first day, and not after months.
    pub fn save(&self, store: &mut Store<'_, impl Flash>) -> Result<()> {
        if self.saved_bytes() > store.room() {
            return store.save_with(self.saved_bytes(), &mut |_| Ok(()));
        }
        let mut length = 0;
        self.write(&mut |piece| {
            length += piece.len();
            Ok(())
        })?;
        store.save_with(length, &mut |write| self.write(write))
    }

    fn write(&self, write: &mut Write<'_>) -> Result<()> {
        let (home, clock) = (&self.home, self.clock);
        // One that does not learn keeps no log, and so no tracker from before it.
        let tracker = if self.log.capacity() > 0 { &self.log.before } else { &self.tracker };
        let model = self.learned.get(..self.learned_bytes).filter(|_| self.loaded.is_none()).unwrap_or_default();
        let scene = tracker.scene;
        let running =
            self.running.map_or([NO_ACTIVITY, 0, 0], |label| [label.activity.into(), label.from, label.until]);
        let flags =
            if clock.local.is_some() { HAS_TIME } else { 0 } | if self.is_due || self.is_learning { IS_DUE } else { 0 };
        let counts = [
            home.devices.len(),
            home.activities.len(),
            self.examples.list.len(),
            self.log.entries().count(),
            model.len(),
        ];
        put_words(write, &[MAGIC, VERSION | flags << 16])?;
        put_words(write, &counts.map(|count| count as u32))?;
        put_words(write, &[clock.now(), clock.steady, clock.trusted_from])?;
        put_words(write, &running)?;
        put_words(
            write,
            &[scene.time, scene.offset, scene.watched_from, scene.sign, scene.arrived, scene.anchor.into()],
        )?;
        for sensor in home.sensors() {
            write(&[home.role(sensor) as u8])?;
            [home.name(sensor), home.room(sensor)].iter().try_for_each(|name| put_name(write, name))?;
        }
        (0..home.activities.len() as u8).try_for_each(|activity| put_name(write, home.activity(activity)))?;
        home.sensors().try_for_each(|sensor| put_words(write, &tracker.trace(sensor).to_words()))?;
        for stream in self.examples.streams.iter().take(home.activities.len()) {
            let days = u32::from(stream.days) | u32::from(stream.last_day) << 16;
            put_words(write, &[stream.serial, stream.recent, days, stream.floor.into()])?;
        }
        for (example, row) in self.examples.iter() {
            put_words(write, &[example.time, u32::from(example.priority) | u32::from(example.activity) << 16])?;
            write(&row[..ROW_HEAD + home.devices.len()])?;
        }
        self.log.entries().try_for_each(|entry| put_words(write, &entry))?;
        write(model)
    }

    /// Passes each field that bears on its answers, and that is not saved, through `exchange`.
    #[cfg(feature = "internals")]
    pub(crate) fn exchange_working_state(&mut self, exchange: &mut impl FnMut(u32) -> u32) {
        let Self { clock, answer, home, .. } = self;
        for word in [&mut clock.doubted_from, &mut answer.since, &mut answer.held_until] {
            *word = exchange(*word);
        }
        clock.skew = exchange(clock.skew.cast_unsigned()).cast_signed();
        clock.leaps = exchange(clock.leaps.into()) as u8;
        clock.is_resumed = exchange(clock.is_resumed.into()) != 0;
        let activity = exchange(answer.activity.map_or(NO_ACTIVITY, u32::from));
        answer.activity = ((activity as usize) < home.activities.len()).then_some(activity as u8);
    }

    /// Goes on from what was saved. Sensors and activities are matched by name, and added if they are new. A saved
    /// model takes the place of a loaded one, so load first.
    ///
    /// The options and the buffer may differ from those it was saved with. Examples and events that no longer fit are
    /// forgotten as usual, and a model that does not is learned again. After [`Error::Full`] only some names may have
    /// been added, and after [`Error::Storage`] it may have only a part of its examples.
    pub fn restore(&mut self, store: &mut Store<'_, impl Flash>) -> Result<()> {
        let length = store.find()?.length as usize;
        self.read(&mut Cursor { read: &mut |from, piece| store.read(from, piece), at: 0, length })
    }

    fn read(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        let [magic, shape] = cursor.words()?;
        match (magic, shape & 0xffff) {
            (MAGIC, VERSION) => {}
            (MAGIC, version) if version > VERSION => return Err(Error::NewerFormat),
            _ => return Err(Error::Damaged),
        }
        let [sensors, activities, examples, events, model] = cursor.words()?;
        let [local, steady, trusted_from, running, from, until] = cursor.words()?;
        let [time, offset, watched_from, sign, arrived, anchor] = cursor.words()?;
        let ids = self.read_names(cursor, sensors, activities)?;
        let sizes =
            [(sensors, 4 * Trace::WORDS), (activities, 4 * STREAM_WORDS), (events, size_of::<Entry>()), (model, 1)];
        let sizes = sizes.into_iter().chain([(examples, size_of::<Example>() + ROW_HEAD + ids.sensors.len())]);
        if sizes.fold(cursor.at, |end, (count, size)| end.saturating_add(size.saturating_mul(count as usize)))
            != cursor.length
        {
            return Err(Error::Damaged);
        }

        self.clear();
        self.is_learning = false;
        let local = (shape >> 16 & HAS_TIME != 0).then_some(local);
        self.clock = Clock { local, steady, trusted_from, is_resumed: local.is_some(), ..Clock::default() };
        (self.running, self.is_due) =
            (ids.activity(running).map(|activity| Running { activity, from, until }), shape >> 16 & IS_DUE != 0);
        self.tracker.scene = Scene { time, offset, watched_from, sign, arrived, anchor: ids.sensor(anchor as u8) };
        for &sensor in &ids.sensors {
            self.tracker.traces[usize::from(sensor)] = Trace::from_words(cursor.words()?);
        }
        self.log.before.copy_from(&self.tracker);
        self.read_examples(cursor, &ids, examples)?;
        for _ in 0..events {
            self.note(match log::decode(cursor.words()?) {
                Change::Reading(sensor, reading, time) => Change::Reading(Sensor(ids.sensor(sensor.0)), reading, time),
                change => change,
            });
        }
        self.answer.since = self.clock.now();
        if model > 0 { self.read_model(cursor, model as usize) } else { Ok(()) }
    }

    #[inline(never)]
    fn read_names(&mut self, cursor: &mut Cursor<'_>, sensors: u32, activities: u32) -> Result<Ids> {
        let mut ids = Ids { sensors: heapless::Vec::new(), activities: heapless::Vec::new() };
        let [name, room] = &mut [[0; LONGEST_NAME]; 2];
        for _ in 0..sensors {
            let role = cursor.byte()?;
            let sensor = self.home.recall(cursor.name(name)?, role, cursor.name(room)?)?;
            ids.sensors.push(sensor.0).map_err(|_| Error::Damaged)?;
        }
        for _ in 0..activities {
            ids.activities.push(self.home.add_activity(cursor.name(name)?)?).map_err(|_| Error::Damaged)?;
        }
        Ok(ids)
    }

    #[inline(never)]
    fn read_examples(&mut self, cursor: &mut Cursor<'_>, ids: &Ids, count: u32) -> Result<()> {
        for &activity in &ids.activities {
            let [serial, recent, days, floor] = cursor.words()?;
            let (days, last_day, floor) = (days as u16, (days >> 16) as u16, floor as u16);
            self.examples.streams[usize::from(activity)] = Stream { serial, recent, days, last_day, floor, kept: 0 };
        }
        let mut buffer = [0; ROW_HEAD + Sensor::LIMIT];
        for _ in 0..count {
            let ([time, packed], saved) = (cursor.words()?, &mut buffer[..ROW_HEAD + ids.sensors.len()]);
            cursor.fill(saved)?;
            let example =
                ids.activity(packed >> 16).map(|id| Example { time, priority: packed as u16, activity: id.into() });
            let Some(row) = example.and_then(|example| self.examples.keep(example)) else { continue };
            row.fill(0);
            (row[0], row[1]) = (ids.sensor(saved[0]), saved[1]);
            ids.sensors
                .iter()
                .zip(&saved[ROW_HEAD..])
                .for_each(|(&id, &levels)| row[ROW_HEAD + usize::from(id)] = levels);
        }
        Ok(())
    }

    fn read_model(&mut self, cursor: &mut Cursor<'_>, length: usize) -> Result<()> {
        let Some(bytes) = self.learned.get_mut(..length) else {
            self.is_due = true;
            return Ok(());
        };
        self.learned_bytes = 0;
        let outcome = cursor.fill(bytes).and_then(|()| Self::introduce(&mut self.home, &Model::load(bytes)?));
        self.is_due |= outcome.is_err();
        outcome?;
        (self.learned_bytes, self.loaded) = (length, None);
        self.bind();
        Ok(())
    }
}
