//! The monitor's state, and how it divides the caller's buffer.

use super::alerts::Situations;
use super::home::{Names, Watch};
use super::observe::{Calendar, Clock, Day, Habits, Health, Quiet};
use super::rules::{Journal, Models, Scratch};
use super::{Limits, MonitorOptions};
use crate::error::{Pool, Result};
use crate::memory::{List, Workspace};

/// The bytes for models: about one model's for each sensor, and then enough for the places and the whole home.
const MODEL_BYTES_A_SENSOR: usize = 348;
const SHARED_MODEL_BYTES: usize = 7680;
/// The bytes for rooms' names. They also get this part of what a buffer has to spare.
const ROOM_BYTES_A_SENSOR: usize = 8;
const LEAST_ROOM_BYTES: usize = 256;
const SPARE_FOR_ROOMS: usize = 16;

/// Learns a home's routine from its sensors, and raises alerts that say why.
///
/// Times are local: seconds since some midnight on the home's wall clock, such as Unix time plus the zone's offset.
/// This is no medical or emergency device. It misses things, and it raises false alarms.
///
/// ```
/// use fortalice_core::{AlertKind, Monitor, MonitorOptions, Reading, SensorRole, Severity};
///
/// let mut buffer = [0; 64 * 1024];
/// let mut monitor = Monitor::new(&mut buffer, &MonitorOptions::default())?;
/// let tap = monitor.sensor("tap")?;
/// monitor.assign(tap, SensorRole::Use, "kitchen")?;
/// // The tap is used every half hour, until noon on the eleventh day.
/// for minute in 0..10 * 1440 + 14 * 60 {
///     if minute % 30 == 0 && minute <= 10 * 1440 + 12 * 60 {
///         monitor.event(tap, Reading::Pressed, minute * 60)?;
///     }
///     monitor.tick(minute * 60);
///     if minute == 10 * 1440 {
///         monitor.relearn()?;
///     }
///     monitor.learn_step()?;
/// }
/// let alert = monitor.next_update().expect("the kitchen has fallen still");
/// assert_eq!((alert.kind, alert.severity), (AlertKind::Silence, Severity::Urgent));
/// assert!(monitor.describe(&alert, &mut [0; 160])?.contains("in the kitchen"));
/// # Ok::<(), fortalice_core::Error>(())
/// ```
pub struct Monitor<'a> {
    pub(super) options: MonitorOptions,
    pub(super) limits: Limits,
    pub(super) names: Names<'a>,
    pub(super) rooms: Names<'a>,
    pub(super) watches: List<'a, Watch>,
    pub(super) journal: Journal<'a>,
    /// The latest days at home, oldest first.
    pub(super) days: List<'a, Day>,
    pub(super) models: Models<'a>,
    pub(super) scratch: Scratch<'a>,
    pub(super) situations: Situations<'a>,
    pub(super) clock: Clock,
    pub(super) quiet: Quiet,
    pub(super) habits: Habits,
    pub(super) calendar: Calendar,
    pub(super) health: Health,
    /// When the last alert for an unusual time was raised, and how far from a usual time that was.
    pub(super) disturbance: Option<(u32, u32)>,
    pub(super) has_learned: bool,
}

impl<'a> Monitor<'a> {
    /// The size of buffer that [`Self::new`] needs. It never needs more, however long it runs.
    pub fn bytes(options: &MonitorOptions) -> Result<usize> {
        options.check()?;
        Ok(Workspace::measure(|workspace| _ = Monitor::carve(workspace, options, 0)))
    }

    /// A monitor with no sensors in `buffer`, which may have any alignment and content. What it has beyond
    /// [`Self::bytes`] holds more models and rooms' names.
    pub fn new(buffer: &'a mut [u8], options: &MonitorOptions) -> Result<Self> {
        let spare = buffer.len().saturating_sub(Self::bytes(options)?) & !7;
        let mut workspace = Workspace::new(buffer);
        let mut monitor = Self::carve(&mut workspace, options, spare);
        workspace.check()?;
        monitor.journal.clear();
        Ok(monitor)
    }

    #[inline(never)]
    fn carve(workspace: &mut Workspace<'a>, options: &MonitorOptions, spare: usize) -> Self {
        let (sensors, per_sensor) = (options.sensors as usize, options.episodes_per_sensor as usize);
        let model_bytes = sensors * (MODEL_BYTES_A_SENSOR + per_sensor / 4) + SHARED_MODEL_BYTES;
        let for_rooms = (spare / SPARE_FOR_ROOMS) & !7;
        Self {
            options: *options,
            limits: Limits::default(),
            names: Names::carve(workspace, options.name_bytes as usize),
            rooms: Names::carve(workspace, LEAST_ROOM_BYTES + sensors * ROOM_BYTES_A_SENSOR + for_rooms),
            watches: List::carve(workspace, sensors, Pool::Sensors),
            journal: Journal::carve(workspace, sensors, options.episodes as usize, per_sensor as u16),
            days: List::carve(workspace, Calendar::DAYS_KEPT, Pool::Values),
            models: Models::carve(workspace, model_bytes + spare - for_rooms),
            scratch: Scratch::carve(workspace, per_sensor),
            situations: Situations::carve(workspace, sensors),
            clock: Clock::default(),
            quiet: Quiet::default(),
            habits: Habits::default(),
            calendar: Calendar::default(),
            health: Health::default(),
            disturbance: None,
            has_learned: false,
        }
    }

    /// Changes the limits, from now on. They are not saved, so set them at each start.
    pub fn set_limits(&mut self, limits: &Limits) -> Result<()> {
        limits.check()?;
        if self.limits != *limits {
            self.limits = *limits;
            self.discard_models();
        }
        Ok(())
    }
}
