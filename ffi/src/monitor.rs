//! The home monitor: events in, explained alerts out.

use core::ffi::{c_char, c_void};

use fortalice_core as native;

use crate::boundary::{Result, bytes_mut, call, input, output, string, versioned, write_versioned};
use crate::handle::{Handle, exclusive, place, shared};
use crate::{FORTALICE_NONE, Status, Store};

/// Learns a home's routine from its sensors, and raises alerts that say why. This is no medical or emergency device.
///
/// Times are local: seconds since some midnight on the home's wall clock, such as Unix time plus the zone's offset.
pub struct Monitor(native::Monitor<'static>);

impl Handle for Monitor {
    const TAG: u8 = 5;
    /// The same on every target, so that one size of buffer serves all.
    const BYTES: usize = 768;
}

/// A monitor's size and temper. Start from fortalice_monitor_options_init, whose defaults fit 32 sensors in 64 KiB.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MonitorOptions {
    /// sizeof(fortalice_monitor_options).
    pub size: u32,
    /// The most sensors, from 1 to 250.
    pub sensors: u32,
    /// The bytes of all sensors' names together, with their zero bytes.
    pub name_bytes: u32,
    /// How many episodes are kept in all. Each takes 12 bytes, here and in a store.
    pub episodes: u32,
    /// How many of one sensor's episodes are kept and learned from, from 32 to 10,000.
    pub episodes_per_sensor: u32,
    /// The false alarms a day that the margins aim for, above 0 and at most 100. Fewer mean more misses.
    pub alerts_per_day: f32,
    /// A sensor that comes on again within this many seconds continues its episode.
    pub merge_seconds: u32,
    /// A silence is judged once it has lasted this many seconds, at least 600.
    pub silence_seconds: u32,
    /// More seconds than this between two calls mean that the clock jumped or the gateway was off.
    pub longest_tick_seconds: u32,
}

impl MonitorOptions {
    /// Null stands for the defaults.
    unsafe fn read(pointer: *const Self) -> Result<native::MonitorOptions> {
        let mut to = native::MonitorOptions::default();
        if !pointer.is_null() {
            let from = unsafe { versioned(pointer) }?;
            (to.sensors, to.name_bytes, to.alerts_per_day) = (from.sensors, from.name_bytes, from.alerts_per_day);
            (to.episodes, to.episodes_per_sensor) = (from.episodes, from.episodes_per_sensor);
            (to.merge_seconds, to.silence_seconds) = (from.merge_seconds, from.silence_seconds);
            to.longest_tick_seconds = from.longest_tick_seconds;
        }
        Ok(to)
    }
}

/// What a sensor reports.
#[repr(u32)]
pub enum Reading {
    /// It has gone off, or closed.
    Off = 0,
    /// It has come on, or opened.
    On = 1,
    /// It is off, as found after a start. This is not activity.
    FoundOff = 2,
    /// It is on, as found after a start. This is not activity, and its start time is not judged.
    FoundOn = 3,
    /// It cannot be read. Its next reading is taken as found, and not as activity.
    Dead = 4,
}

/// What an episode is a stretch of.
#[repr(u32)]
pub enum EpisodeKind {
    /// The sensor was on, with only brief pauses.
    Activity = 0,
    /// No sensor changed for a long time, after this one had.
    Silence = 1,
}

/// What is known of an episode.
#[repr(u32)]
pub enum Mark {
    /// Nothing: it counts as part of the routine.
    None = 0,
    /// It was unusual and no carer has judged it, so nothing is learned from it.
    Unusual = 1,
    /// A carer called it normal.
    Normal = 2,
    /// A carer called it abnormal.
    Abnormal = 3,
    /// It was part of a situation for which another episode raised the alert, and is normal if that one is.
    Related = 4,
}

/// What is unusual.
#[repr(u32)]
pub enum AlertKind {
    /// A sensor has been on for longer than usual.
    TooLong = 0,
    /// A sensor came on at an unusual time of day.
    UnusualTime = 1,
    /// The home is silent at a time when it usually is not.
    Silence = 2,
    /// This is like an episode that a carer marked abnormal.
    LikeMarked = 3,
}

/// How a sensor or the home stands.
#[repr(u32)]
pub enum Standing {
    /// As usual.
    Normal = 0,
    /// A sensor is dead, has been still for far longer than ever before, or has no rules yet.
    Unknown = 1,
    /// Something unusual is going on.
    Abnormal = 2,
}

decode!(Reading: Off On FoundOff FoundOn Dead);
decode!(EpisodeKind: Activity Silence);
decode!(Mark: None Unusual Normal Abnormal Related);
encode!(EpisodeKind from EpisodeKind: Activity Silence);
encode!(Mark from Mark: None Unusual Normal Abnormal Related);
encode!(AlertKind from AlertKind: TooLong UnusualTime Silence LikeMarked);
encode!(Standing from Standing: Normal Unknown Abnormal);

/// One observation of the home.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Episode {
    /// A fortalice_episode_kind.
    pub kind: u32,
    /// The sensor that was on; or, for a silence, the last that changed.
    pub sensor: u32,
    /// The local time at which it began.
    pub start: u32,
    /// How long it lasted, or has lasted so far.
    pub seconds: u32,
    /// For activity: the minutes since the last change of any sensor.
    pub idle_minutes: u32,
    /// For activity: the sensor that changed last before it, or FORTALICE_NONE.
    pub previous: u32,
    /// A fortalice_mark.
    pub mark: u32,
}

impl From<native::Episode> for Episode {
    fn from(from: native::Episode) -> Self {
        Self {
            kind: EpisodeKind::encode(from.kind),
            sensor: from.sensor.index() as u32,
            start: from.start,
            seconds: from.seconds,
            idle_minutes: from.idle_minutes.into(),
            previous: from.previous.map_or(FORTALICE_NONE, |sensor| sensor.index() as u32),
            mark: Mark::encode(from.mark),
        }
    }
}

/// Something that a carer should hear of.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Alert {
    /// A fortalice_alert_kind.
    pub kind: u32,
    /// The local time at which it was raised.
    pub time: u32,
    /// The episode so far.
    pub episode: Episode,
    /// What would be usual starts here: a length in seconds for TOO_LONG, and otherwise seconds since midnight.
    pub usual_from: u32,
    /// What would be usual ends here. For times of day that may be after midnight.
    pub usual_to: u32,
}

fn sensor_id(id: u32) -> Result<native::Sensor> {
    native::Sensor::new(id as usize).ok_or(Status::UnknownId)
}

/// Sets the default options. `size` is sizeof(fortalice_monitor_options). Errors: STRUCT_SIZE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_options_init(options: *mut MonitorOptions, size: usize) -> Status {
    let from = native::MonitorOptions::default();
    let defaults = MonitorOptions {
        size: size as u32,
        sensors: from.sensors,
        name_bytes: from.name_bytes,
        episodes: from.episodes,
        episodes_per_sensor: from.episodes_per_sensor,
        alerts_per_day: from.alerts_per_day,
        merge_seconds: from.merge_seconds,
        silence_seconds: from.silence_seconds,
        longest_tick_seconds: from.longest_tick_seconds,
    };
    call(|| unsafe { write_versioned(options, size, defaults) })
}

/// Gives the buffer that a monitor needs, however long it runs, and the most bytes that it saves to a store. Null
/// options are the defaults. Errors: STRUCT_SIZE, OUT_OF_RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_size(
    options: *const MonitorOptions,
    buffer: *mut usize,
    saved: *mut usize,
) -> Status {
    call(|| unsafe {
        let (options, buffer, saved) = (MonitorOptions::read(options)?, output(buffer)?, output(saved)?);
        buffer.write(Monitor::BYTES + native::Monitor::bytes(&options)?);
        saved.write(native::Monitor::saved_bytes(&options));
        Ok(())
    })
}

/// Places a monitor with no sensors in `buffer`, and keeps the buffer. Null options are the defaults.
/// Errors: STRUCT_SIZE, OUT_OF_RANGE, BUFFER_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_init(
    buffer: *mut c_void,
    size: usize,
    options: *const MonitorOptions,
    monitor: *mut *mut Monitor,
) -> Status {
    call(|| unsafe {
        let options = MonitorOptions::read(options)?;
        output(monitor)?.write(place(buffer, size, |rest| Ok(Monitor(native::Monitor::new(rest, &options)?)))?);
        Ok(())
    })
}

/// Gives the sensor of this name, of at most 255 bytes, and adds it if it is new.
/// Errors: NOT_UTF8, OUT_OF_RANGE, FULL_SENSORS, FULL_NAMES.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_sensor(
    monitor: *mut Monitor,
    name: *const c_char,
    sensor: *mut u32,
) -> Status {
    call(|| unsafe {
        output(sensor)?.write(exclusive(monitor)?.0.sensor(string(name)?)?.index() as u32);
        Ok(())
    })
}

/// Takes a sensor's fortalice_reading at a local time. Errors: UNKNOWN_ID, OUT_OF_RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_event(
    monitor: *mut Monitor,
    sensor: u32,
    reading: u32,
    time: u32,
) -> Status {
    call(|| unsafe { Ok(exclusive(monitor)?.0.event(sensor_id(sensor)?, Reading::decode(reading)?, time)?) })
}

/// Lets time pass. Call it about once a minute: it notices what goes on too long, and what does not happen.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_tick(monitor: *mut Monitor, time: u32) -> Status {
    call(|| unsafe { exclusive(monitor).map(|monitor| monitor.0.tick(time)) })
}

/// Takes the oldest waiting alert. Take all after each event and tick; eight can wait. Unless `size` is 0, `text`
/// gets the reason in English, which takes at most 129 bytes more than the sensor's name.
/// Errors: EMPTY if no alert waits; BUFFER_TOO_SMALL, and then the alert goes on waiting.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_next_alert(
    monitor: *mut Monitor,
    alert: *mut Alert,
    text: *mut c_char,
    size: usize,
) -> Status {
    call(|| unsafe {
        let (monitor, place, text) = (&mut exclusive(monitor)?.0, output(alert)?, bytes_mut(text.cast(), size)?);
        let alert = monitor.peek_alert().ok_or(Status::Empty)?;
        if let Some(room) = size.checked_sub(1) {
            let length = monitor.describe(&alert, &mut text[..room])?.len();
            text[length] = 0;
        }
        monitor.next_alert();
        let (kind, (usual_from, usual_to)) = (AlertKind::encode(alert.kind), alert.usual);
        place.write(Alert { kind, time: alert.time, episode: alert.episode.into(), usual_from, usual_to });
        Ok(())
    })
}

/// Gives the fortalice_standing of a sensor, or for FORTALICE_NONE of the whole home. Errors: UNKNOWN_ID.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_standing(
    monitor: *const Monitor,
    sensor: u32,
    standing: *mut u32,
) -> Status {
    call(|| unsafe {
        let monitor = &shared(monitor)?.0;
        let found =
            if sensor == FORTALICE_NONE { monitor.home_standing() } else { monitor.standing(sensor_id(sensor)?)? };
        output(standing)?.write(Standing::encode(found));
        Ok(())
    })
}

/// Gives a finished episode, counting back from the latest, which is 0. Errors: UNKNOWN_ID past the oldest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_episode(
    monitor: *const Monitor,
    back: u32,
    episode: *mut Episode,
) -> Status {
    call(|| unsafe {
        output(episode)?.write(shared(monitor)?.0.episodes().nth_back(back as usize).ok_or(Status::UnknownId)?.into());
        Ok(())
    })
}

/// Records a carer's judgement, a fortalice_mark, of an episode or of an alert's episode, which may still be going
/// on. Once it has ended, fortalice_monitor_learn_step makes the correction an exception in the rules.
/// Errors: OUT_OF_RANGE; UNKNOWN_ID if the episode is no longer kept.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_mark(monitor: *mut Monitor, episode: *const Episode, mark: u32) -> Status {
    call(|| unsafe {
        let Episode { sensor, kind, start, .. } = input(episode)?;
        Ok(exclusive(monitor)?.0.mark(sensor_id(sensor)?, EpisodeKind::decode(kind)?, start, Mark::decode(mark)?)?)
    })
}

/// Starts to learn every sensor's routine from the episodes kept. Nothing raises an alert before the first call.
/// Call it after about ten days, and then every few days. Errors: TOO_FEW_DAYS during the first three.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_relearn(monitor: *mut Monitor) -> Status {
    call(|| unsafe { Ok(exclusive(monitor)?.0.relearn()?) })
}

/// Learns one model that is out of date, while the old ones go on judging. Call it whenever there is time.
/// Errors: EMPTY if all are up to date; FULL_RULES if the new one does not fit, and then the old one stays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_learn_step(monitor: *mut Monitor) -> Status {
    call(|| unsafe { if exclusive(monitor)?.0.learn_step()? { Ok(()) } else { Err(Status::Empty) } })
}

/// Gives the whole days that the monitor has watched, over all restarts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_days(monitor: *const Monitor, days: *mut u32) -> Status {
    call(|| unsafe {
        output(days)?.write(shared(monitor)?.0.days_watched());
        Ok(())
    })
}

/// Gives the bytes of a sensor's model for a fortalice_episode_kind, which fortalice_model_load and `fortalice
/// inspect` read. They last until the next learning step or restore. Errors: UNKNOWN_ID, OUT_OF_RANGE, EMPTY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_model(
    monitor: *const Monitor,
    sensor: u32,
    kind: u32,
    bytes: *mut *const c_void,
    size: *mut usize,
) -> Status {
    call(|| unsafe {
        let (monitor, sensor, bytes, size) = (&shared(monitor)?.0, sensor_id(sensor)?, output(bytes)?, output(size)?);
        monitor.name(sensor).ok_or(Status::UnknownId)?;
        let model = monitor.model(sensor, EpisodeKind::decode(kind)?).ok_or(Status::Empty)?.bytes();
        bytes.write(model.as_ptr().cast());
        size.write(model.len());
        Ok(())
    })
}

/// Saves the sensors' names, the finished episodes and their marks. Errors: as for fortalice_store_save.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_save(monitor: *const Monitor, store: *mut Store) -> Status {
    call(|| unsafe { Ok(shared(monitor)?.0.save(&mut exclusive(store)?.0)?) })
}

/// Starts afresh from what was saved. Sensors are matched by name, and added if they are new. If the monitor had
/// learned, learning steps then bring its rules back. Errors: EMPTY, NEWER_FORMAT, DAMAGED, FULL_SENSORS,
/// FULL_NAMES; STORAGE, after which the monitor may have no episodes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_restore(monitor: *mut Monitor, store: *mut Store) -> Status {
    call(|| unsafe { Ok(exclusive(monitor)?.0.restore(&mut exclusive(store)?.0)?) })
}
