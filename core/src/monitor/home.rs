//! The monitor's state, its options, and its sensors.

use heapless::Deque;

use super::clock::Clock;
use super::journal::{Journal, NO_SENSOR};
use super::relearn::Scratch;
use super::{Alert, DAY, Episode, EpisodeKind, HOUR, Mark, SAME_SENSOR};
use crate::error::{Error, Pool, Result};
use crate::facts::Span;
use crate::memory::{List, Workspace};

/// A sensor of a monitor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sensor(pub(super) u8);

impl Sensor {
    /// The most sensors that one monitor can have.
    pub const LIMIT: usize = 250;

    /// The sensor at `index`, counted from 0 in the order of adding, if it is within the limit.
    pub const fn new(index: usize) -> Option<Self> {
        if index < Self::LIMIT { Some(Self(index as u8)) } else { None }
    }

    /// The sensor's position in the order of adding.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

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
    /// A silence is judged once it has lasted this many seconds, at least 600.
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
            longest_tick_seconds: 20 * 60,
        }
    }
}

impl MonitorOptions {
    fn check(&self) -> Result<()> {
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

/// What the monitor knows of one sensor. Times are on the steady clock unless they are called local.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Watch {
    /// The sensor's two models in the pool, by [`EpisodeKind`].
    pub models: [Span; 2],
    pub start_local: u32,
    pub start: u32,
    /// When the sensor last changed.
    pub changed: u32,
    /// Until then, another episode at an unusual time is the same situation.
    pub muted_until: u32,
    /// A sensor that has not changed for this long is taken for dead, or 0 if that is not known yet.
    pub patience: u32,
    pub idle_minutes: u16,
    pub previous: u8,
    pub mark: u8,
    pub flags: u32,
}

impl Watch {
    pub const ON: u32 = 1;
    pub const DEAD: u32 = 2;
    /// The sensor has given its state since the monitor began.
    pub const HEARD: u32 = 4;
    /// An episode is going on, or may yet go on after a pause.
    pub const OPEN: u32 = 8;
    /// The episode's start was not seen, or the clock was in doubt then.
    pub const UNTIMED: u32 = 16;
    pub const ALERTED: u32 = 32;
    /// The models are out of date. The next bit says so of the silence model.
    pub const STALE: u32 = 64;

    pub const UNHEARD: Self = Self {
        models: [Span { start: 0, end: 0 }; 2],
        start_local: 0,
        start: 0,
        changed: 0,
        muted_until: 0,
        patience: 0,
        idle_minutes: 0,
        previous: NO_SENSOR,
        mark: 0,
        flags: 0,
    };

    pub fn has(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }

    pub fn set(&mut self, flag: u32, on: bool) {
        self.flags = if on { self.flags | flag } else { self.flags & !flag };
    }
}

/// The time since the last change of any sensor.
#[derive(Clone, Copy)]
pub(super) struct Quiet {
    pub after: Option<Sensor>,
    pub start_local: u32,
    pub start: u32,
    pub mark: Mark,
    pub alerted: bool,
}

impl Quiet {
    pub const NONE: Self = Self { after: None, start_local: 0, start: 0, mark: Mark::None, alerted: false };
}

/// Learns a home's routine from its sensors, and raises alerts that say why.
///
/// Times are local: seconds since some midnight on the home's wall clock, such as Unix time plus the zone's offset.
/// This is no medical or emergency device. It misses things, and it raises false alarms.
///
/// ```
/// use fortalice_core::{Monitor, MonitorOptions, Reading};
///
/// let mut buffer = [0; 64 * 1024];
/// let mut monitor = Monitor::new(&mut buffer, &MonitorOptions::default())?;
/// let shower = monitor.sensor("shower")?;
/// for minute in 0..11 * 1440 {
///     let (day, time) = (minute / 1440, minute * 60);
///     match minute % 1440 {
///         480 => monitor.event(shower, Reading::On, time)?,
///         // On the last day the shower stays on.
///         end if end == 488 + day % 5 && day < 10 => monitor.event(shower, Reading::Off, time)?,
///         0 if day == 10 => monitor.relearn()?,
///         _ => monitor.tick(time),
///     }
///     monitor.learn_step()?;
/// }
/// let alert = monitor.next_alert().expect("the shower was left on");
/// let mut text = [0; 128];
/// assert!(monitor.describe(&alert, &mut text)?.starts_with("shower on for"));
/// # Ok::<(), fortalice_core::Error>(())
/// ```
pub struct Monitor<'a> {
    pub(super) options: MonitorOptions,
    /// Each sensor's name after its length, which is also how they are saved.
    pub(super) names: List<'a, u8>,
    pub(super) watches: List<'a, Watch>,
    pub(super) journal: Journal<'a>,
    pub(super) models: List<'a, u8>,
    pub(super) scratch: Scratch<'a>,
    pub(super) clock: Clock,
    pub(super) quiet: Quiet,
    /// Since when every sensor that was ever heard has been dead.
    pub(super) blind_since: Option<u32>,
    /// When the last alert for an unusual time was raised, and how far from a usual time that was.
    pub(super) disturbance: Option<(u32, u32)>,
    /// The sensor after which the home is most often silent through the night.
    pub(super) bedtime: Option<Sensor>,
    pub(super) has_learned: bool,
    pub(super) alerts: Deque<Alert, 8>,
}

impl<'a> Monitor<'a> {
    /// The size of buffer that [`Self::new`] needs. It never needs more, however long it runs.
    pub fn bytes(options: &MonitorOptions) -> Result<usize> {
        options.check()?;
        Ok(Workspace::measure(|workspace| _ = Monitor::carve(workspace, options)))
    }

    /// A monitor with no sensors in `buffer`, which may have any alignment and content.
    pub fn new(buffer: &'a mut [u8], options: &MonitorOptions) -> Result<Self> {
        options.check()?;
        let mut workspace = Workspace::new(buffer);
        let mut monitor = Self::carve(&mut workspace, options);
        workspace.check()?;
        monitor.journal.clear();
        Ok(monitor)
    }

    fn carve(workspace: &mut Workspace<'a>, options: &MonitorOptions) -> Self {
        let (sensors, per_sensor) = (options.sensors as usize, options.episodes_per_sensor as usize);
        Self {
            options: *options,
            names: List::carve(workspace, options.name_bytes as usize, Pool::Names),
            watches: List::carve(workspace, sensors, Pool::Sensors),
            journal: Journal::carve(workspace, sensors, options.episodes as usize, per_sensor as u16),
            // A sensor's model takes about 400 bytes. The rest is for silences and for carers' exceptions.
            models: List::carve(workspace, sensors * (420 + per_sensor / 4) + 4096, Pool::Rules),
            scratch: Scratch::carve(workspace, per_sensor),
            clock: Clock::default(),
            quiet: Quiet::NONE,
            blind_since: None,
            disturbance: None,
            bedtime: None,
            has_learned: false,
            alerts: Deque::new(),
        }
    }

    /// The sensor of this name, added if it is new. A name has at most 255 bytes.
    pub fn sensor(&mut self, name: &str) -> Result<Sensor> {
        if let Some(sensor) = self.find_sensor(name.as_bytes()) {
            return Ok(sensor);
        }
        let length = u8::try_from(name.len()).map_err(|_| Error::OutOfRange)?;
        self.watches.reserve(1)?;
        self.names.reserve(name.len() + 1)?;
        [length].into_iter().chain(name.bytes()).try_for_each(|byte| self.names.push(byte))?;
        self.watches.push(Watch::UNHEARD)?;
        Ok(Sensor(self.watches.len() as u8 - 1))
    }

    pub(super) fn find_sensor(&self, name: &[u8]) -> Option<Sensor> {
        self.each_name().position(|known| known == name).map(|index| Sensor(index as u8))
    }

    fn each_name(&self) -> impl Iterator<Item = &[u8]> {
        let mut rest = &*self.names;
        core::iter::from_fn(move || {
            let (&length, after) = rest.split_first()?;
            let name;
            (name, rest) = after.split_at_checked(length.into())?;
            Some(name)
        })
    }

    /// A sensor's name.
    pub fn name(&self, sensor: Sensor) -> Option<&str> {
        str::from_utf8(self.each_name().nth(sensor.index())?).ok()
    }

    pub(super) fn sensors(&self) -> impl Iterator<Item = Sensor> + use<> {
        (0..self.watches.len() as u8).map(Sensor)
    }

    pub(super) fn check(&self, sensor: Sensor) -> Result<()> {
        if sensor.index() < self.watches.len() { Ok(()) } else { Err(Error::UnknownId) }
    }

    /// The finished episodes that are kept, oldest first.
    pub fn episodes(&self) -> impl DoubleEndedIterator<Item = Episode> + '_ {
        self.journal.episodes()
    }

    /// Records a carer's judgement of the episode that began at `start`, which may still be going on. Once it has
    /// ended and [`Self::learn_step`] has caught up, the correction is an exception in the sensor's rules.
    pub fn mark(&mut self, sensor: Sensor, kind: EpisodeKind, start: u32, mark: Mark) -> Result<()> {
        self.check(sensor)?;
        let watch = &mut self.watches[sensor.index()];
        match kind {
            EpisodeKind::Activity if watch.has(Watch::OPEN) && watch.start_local == start => watch.mark = mark as u8,
            EpisodeKind::Silence if self.quiet.after == Some(sensor) && self.quiet.start_local == start => {
                self.quiet.mark = mark
            }
            _ if self.journal.mark(sensor, kind, start, mark) => self.correct(sensor, kind, start),
            _ => return Err(Error::UnknownId),
        }
        Ok(())
    }

    /// Has every model learned again that a carer's mark on this episode bears on.
    pub(super) fn correct(&mut self, sensor: Sensor, kind: EpisodeKind, start: u32) {
        self.outdate(sensor, kind);
        for index in 0..self.journal.entries.len() {
            let other = Episode::unpack(&self.journal.entries[index]);
            if other.mark == Mark::Related && other.start.abs_diff(start) <= SAME_SENSOR {
                self.outdate(other.sensor, other.kind);
            }
        }
    }

    /// Has one model learned again, unless the monitor is still gathering its first days.
    pub(super) fn outdate(&mut self, sensor: Sensor, kind: EpisodeKind) {
        if self.has_learned {
            self.watches[sensor.index()].set(Watch::STALE << kind as u32, true);
        }
    }
}
