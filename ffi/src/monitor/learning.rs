//! What a monitor has seen, a carer's marks on it, and the models that it learns.

use core::ffi::c_void;

use fortalice_core as native;

use super::{Monitor, sensor_id};
use crate::boundary::{call, check, output};
use crate::handle::{exclusive, shared};
use crate::{FORTALICE_NONE, Status};

/// What an episode is a stretch of.
#[repr(u32)]
pub enum EpisodeKind {
    /// The sensor was on, with only brief pauses.
    Activity = 0,
    /// There was no sign of life, in the place that the sensor stands for.
    Silence = 1,
    /// A silence that began from 01:00 to 05:00, in a bathroom or out of the home.
    NightSilence = 2,
    /// The sensor's room, a kitchen or a bathroom, was not used while she was active elsewhere.
    RoomWait = 3,
    /// The sensor was not used while she was active elsewhere.
    SensorWait = 4,
    /// She was active in the bedroom and nowhere else.
    BedroomStay = 5,
    /// A night's visits to the bathroom.
    NightVisits = 6,
    /// She was about the home at night.
    NightActivity = 7,
    /// The last seven days at home.
    Week = 8,
    /// A fault of a sensor or of the monitor.
    Health = 9,
}

/// What is known of an episode.
#[repr(u32)]
pub enum Mark {
    /// Nothing: it counts as part of the routine.
    None = 0,
    /// It was unusual and no carer has judged it, so the routine moves only a little towards it.
    Unusual = 1,
    /// A carer called it normal.
    Normal = 2,
    /// A carer called it abnormal.
    Abnormal = 3,
    /// It was unusual, as part of a situation for which another episode raised the alert. It counts as normal if
    /// a carer calls that one normal.
    Related = 4,
}

decode!(EpisodeKind: Activity Silence NightSilence RoomWait SensorWait BedroomStay NightVisits NightActivity Week Health);
decode!(Mark: None Unusual Normal Abnormal Related);
encode!(EpisodeKind from EpisodeKind: Activity Silence NightSilence RoomWait SensorWait BedroomStay NightVisits NightActivity Week Health);
encode!(Mark from Mark: None Unusual Normal Abnormal Related);

/// One observation of the home.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Episode {
    /// A fortalice_episode_kind.
    pub kind: u32,
    /// The sensor that was on, or waited for; for a silence, the one that tells where she was. What is of the whole
    /// home names some sensor of it.
    pub sensor: u32,
    /// The local time at which it began.
    pub start: u32,
    /// How long it lasted, or has lasted so far.
    pub seconds: u32,
    /// For activity: the minutes since the last sign of life.
    pub idle_minutes: u32,
    /// For activity: the sensor that gave the last sign of life before it, or FORTALICE_NONE.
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

/// Gives a finished episode, counting back from the latest, which is 0. Errors: UNKNOWN_ID past the oldest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_episode(
    monitor: *const Monitor,
    back: u32,
    episode: *mut Episode,
) -> Status {
    call(|| {
        // SAFETY: by the rules `episode` is writable, and nothing changes `monitor` meanwhile.
        let (episode, monitor) = unsafe { (output(episode)?, shared(monitor)?) };
        episode.write(monitor.0.episodes().nth_back(back as usize).ok_or(Status::UnknownId)?.into());
        Ok(())
    })
}

/// Records a carer's judgement, a fortalice_mark, of an episode or of an alert's episode, which may still be going
/// on. Once it has ended, fortalice_monitor_learn_step makes the correction part of the rules. A situation that is
/// marked normal alerts again only past a limit, and then once a day. Only `kind`, `sensor` and `start` are read.
/// Errors: OUT_OF_RANGE; UNKNOWN_ID if the episode is no longer kept.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_mark(monitor: *mut Monitor, episode: *const Episode, mark: u32) -> Status {
    call(|| {
        check(episode)?;
        // SAFETY: the pointer was checked, and these are the fields that must be set.
        let (sensor, kind, start) = unsafe { ((*episode).sensor, (*episode).kind, (*episode).start) };
        // SAFETY: by the rules this call has `monitor` to itself.
        let monitor = unsafe { exclusive(monitor) }?;
        Ok(monitor.0.mark(sensor_id(sensor)?, EpisodeKind::decode(kind)?, start, Mark::decode(mark)?)?)
    })
}

/// Starts to learn the routine from the episodes kept. Call it after about ten days. Before that only the limits are
/// judged, and after it the routine is learned again every day. Only the episodes of sensors with no role wait for
/// another call, which is due every few days. Errors: TOO_FEW_DAYS during the first three.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_relearn(monitor: *mut Monitor) -> Status {
    call(|| {
        // SAFETY: by the rules this call has `monitor` to itself.
        let monitor = unsafe { exclusive(monitor) }?;
        Ok(monitor.0.relearn()?)
    })
}

/// Learns one model that is out of date, while the old ones go on judging. Call it whenever there is time.
/// Errors: EMPTY if all are up to date; FULL_RULES if the new one does not fit, and then the old one stays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_learn_step(monitor: *mut Monitor) -> Status {
    call(|| {
        // SAFETY: by the rules this call has `monitor` to itself.
        let monitor = unsafe { exclusive(monitor) }?;
        if monitor.0.learn_step()? { Ok(()) } else { Err(Status::Empty) }
    })
}

/// Learns for about as long as it takes to test `work` concepts, and at least one model. A model costs 200, and the
/// search for its fortifiers up to 4,000 more. What was marked abnormal and is left uncovered by a small budget gets
/// a narrow fortifier of its own. Errors: as for fortalice_monitor_learn_step.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_learn_within(monitor: *mut Monitor, work: u32) -> Status {
    call(|| {
        // SAFETY: by the rules this call has `monitor` to itself.
        let monitor = unsafe { exclusive(monitor) }?;
        if monitor.0.learn_within(work)? { Ok(()) } else { Err(Status::Empty) }
    })
}

/// Gives the whole days that the monitor has watched, over all restarts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_days(monitor: *const Monitor, days: *mut u32) -> Status {
    call(|| {
        // SAFETY: by the rules `days` is writable, and nothing changes `monitor` meanwhile.
        let (days, monitor) = unsafe { (output(days)?, shared(monitor)?) };
        days.write(monitor.0.days_watched());
        Ok(())
    })
}

/// Gives the bytes of the model that judges a fortalice_episode_kind of a sensor, or for FORTALICE_NONE of the whole
/// home. fortalice_model_load and `fortalice inspect` read them. They last until the next learning step, restore, or
/// change of a role or of the limits. Errors: UNKNOWN_ID, OUT_OF_RANGE, EMPTY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_model(
    monitor: *const Monitor,
    sensor: u32,
    kind: u32,
    bytes: *mut *const c_void,
    size: *mut usize,
) -> Status {
    call(|| {
        // SAFETY: by the rules nothing changes `monitor` meanwhile, and `bytes` and `size` are writable.
        let (monitor, bytes, size) = unsafe { (shared(monitor)?, output(bytes)?, output(size)?) };
        let monitor = &monitor.0;
        let model = if sensor == FORTALICE_NONE {
            monitor.home_model(EpisodeKind::decode(kind)?)
        } else {
            monitor.name(sensor_id(sensor)?).ok_or(Status::UnknownId)?;
            monitor.model(sensor_id(sensor)?, EpisodeKind::decode(kind)?)
        };
        let model = model.ok_or(Status::Empty)?.bytes();
        bytes.write(model.as_ptr().cast());
        size.write(model.len());
        Ok(())
    })
}
