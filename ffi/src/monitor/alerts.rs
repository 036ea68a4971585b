//! A monitor's alerts, and how things stand.

use core::ffi::c_char;

use fortalice_core as native;

use super::{Episode, Monitor, sensor_id};
use crate::boundary::{Result, Uncleared, call, output};
use crate::handle::{exclusive, shared};
use crate::{FORTALICE_NONE, Status};

/// What is unusual.
#[repr(u32)]
pub enum AlertKind {
    /// A sensor has been on for longer than usual.
    TooLong = 0,
    /// A sensor came on at an unusual time of day.
    UnusualTime = 1,
    /// There has been no sign of life for longer than is usual in that place at that time.
    Silence = 2,
    /// This is like an episode that a carer marked abnormal.
    LikeMarked = 3,
    /// She has been out for longer than usual, or went out at night.
    Away = 4,
    /// A habit did not happen.
    Missed = 5,
    /// She has been up too often or too long in the night.
    TooOften = 6,
    /// The last week differs from the weeks before.
    Trend = 7,
    /// Smoke, gas, water, an alarm or a call button.
    Hazard = 8,
    /// Something keeps the monitor from judging.
    Sensor = 9,
}

/// How soon a carer should act.
#[repr(u32)]
pub enum Severity {
    /// It is for the report, and wakes nobody.
    Notice = 0,
    /// Look today.
    Check = 1,
    /// Someone may need help now.
    Urgent = 2,
}

/// How a sensor or the home stands.
#[repr(u32)]
pub enum Standing {
    /// As usual.
    Normal = 0,
    /// Something keeps the monitor from judging as it should. For a sensor: it is dead, stuck or far too quiet, or
    /// it has neither a role nor rules.
    Unknown = 1,
    /// Something unusual is going on.
    Abnormal = 2,
}

/// Where she is taken to be.
#[repr(u32)]
pub enum Place {
    /// There has been no sign of life yet, or none since a gap in the watch, or most sensors are lost.
    Unknown = 0,
    /// In the room of the last sensor.
    Room = 1,
    /// In bed, or in a bedroom.
    Bed = 2,
    /// On a seat.
    Seat = 3,
    /// Out of the home.
    Out = 4,
}

/// Something that is not being judged. The first six make the home's standing unknown while they last. The rest
/// follow from the home's sensors and habits.
#[repr(u32)]
pub enum BlindSpot {
    /// Most or all sensors are unavailable.
    SensorsLost = 0,
    /// Some sensor's standing is unknown.
    Sensor = 1,
    /// The routine has not been learned yet, so only the limits hold.
    NoRoutine = 2,
    /// The clock is in doubt, so times of day are not judged.
    Clock = 3,
    /// There has been no sign of life since a gap in the watch, so her place is not known.
    Gap = 4,
    /// She is away on holiday.
    Holiday = 5,
    /// The buffer has no room for some model, where those that raise only notices go first. Or the options leave too
    /// little room to save the sensors' state, so that a restart forgets their episodes and habits.
    Memory = 6,
    /// With no exit or presence sensor, being out cannot be told from lying still.
    Outings = 7,
    /// No kitchen is in daily use, so missed meals are not noticed.
    Meals = 8,
    /// With no bathroom sensor, night visits are not counted.
    NightVisits = 9,
    /// With no bed or bedroom sensor, staying in the bedroom is not noticed.
    Bedroom = 10,
    /// Her sleep often follows a bathroom sensor, so a fall there at night is noticed only in the morning.
    NightFalls = 11,
    /// In some room over four hours without a sign of life are usual by day or in the evening, so a fall there is
    /// noticed late.
    DayFalls = 12,
    /// There are too few days at home yet to see a trend.
    Trends = 13,
}

encode!(AlertKind from AlertKind: TooLong UnusualTime Silence LikeMarked Away Missed TooOften Trend Hazard Sensor);
encode!(Severity from Severity: Notice Check Urgent);
encode!(Standing from Standing: Normal Unknown Abnormal);
encode!(Place from Place: Unknown Room Bed Seat Out);
encode!(BlindSpot from BlindSpot: SensorsLost Sensor NoRoutine Clock Gap Holiday Memory Outings Meals NightVisits Bedroom NightFalls DayFalls Trends);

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
    /// What would be usual ends here. For times of day that may be after midnight. Where nothing is usual, or for
    /// kinds other than TOO_LONG, UNUSUAL_TIME and SILENCE, the two may be equal.
    pub usual_to: u32,
}

/// An alert with its severity and its situation.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Update {
    /// The alert.
    pub alert: Alert,
    /// A fortalice_severity.
    pub severity: u32,
    /// The number of the situation, counted from 1. One that lasts or worsens alerts again under the same number.
    pub situation: u32,
    /// 1 if this is the notice that the situation is over, and otherwise 0.
    pub ended: u32,
}

/// The home at a glance.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Overview {
    /// A fortalice_standing.
    pub standing: u32,
    /// A fortalice_place.
    pub place: u32,
    /// The sensor that tells the place, and with it the room, or FORTALICE_NONE.
    pub place_sensor: u32,
    /// The sensor that gave the last sign of life, or FORTALICE_NONE.
    pub last_sensor: u32,
    /// The local time of that sign, or 0.
    pub last_time: u32,
    /// The seconds that have been watched since.
    pub silent_seconds: u32,
    /// What is not being judged: bit n is set for the fortalice_blind_spot of number n.
    pub blind_spots: u32,
}

/// An alert in C's form. Its reason goes to `text`, unless that is empty.
fn tell(monitor: &native::Monitor<'_>, alert: Option<native::Alert>, text: Uncleared<'_>) -> Result<Update> {
    let alert = alert.ok_or(Status::Empty)?;
    if text.len() > 0 {
        let length = match monitor.describe(&alert, &mut []) {
            Err(native::Error::BufferTooSmall { needed }) => needed,
            outcome => outcome?.len(),
        };
        // Clearing also sets the zero byte at the end.
        monitor.describe(&alert, &mut text.first(length + 1)?.clear()[..length])?;
    }
    let (kind, (usual_from, usual_to)) = (AlertKind::encode(alert.kind), alert.usual);
    Ok(Update {
        alert: Alert { kind, time: alert.time, episode: alert.episode.into(), usual_from, usual_to },
        severity: Severity::encode(alert.severity),
        situation: alert.situation,
        ended: alert.ended.into(),
    })
}

/// Takes the oldest alert of any kind that waits: a new situation, one that has lasted or worsened, a notice, or the
/// end of a situation that needed a carer. Take all after each event and tick. Unless `size` is 0, `text` gets the
/// reason in English, which takes at most 129 bytes more than the sensor's name.
/// Errors: EMPTY if none waits; BUFFER_TOO_SMALL, and then it goes on waiting.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_next_update(
    monitor: *mut Monitor,
    update: *mut Update,
    text: *mut c_char,
    size: usize,
) -> Status {
    call(|| {
        // SAFETY: by the rules this call has `monitor` to itself, `update` is writable, and `text` has `size` bytes
        // that nothing else uses.
        let (monitor, update, text) =
            unsafe { (exclusive(monitor)?, output(update)?, Uncleared::new(text.cast(), size)?) };
        let monitor = &mut monitor.0;
        update.write(tell(monitor, monitor.peek_update(), text)?);
        monitor.next_update();
        Ok(())
    })
}

/// Like fortalice_monitor_next_update, for a program that passes every alert on to a carer: it gives no notices, and
/// one alert for each situation. One that was marked normal gets another when it passes a limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_next_alert(
    monitor: *mut Monitor,
    alert: *mut Alert,
    text: *mut c_char,
    size: usize,
) -> Status {
    call(|| {
        // SAFETY: by the rules this call has `monitor` to itself, `alert` is writable, and `text` has `size` bytes that
        // nothing else uses.
        let (monitor, alert, text) =
            unsafe { (exclusive(monitor)?, output(alert)?, Uncleared::new(text.cast(), size)?) };
        let monitor = &mut monitor.0;
        alert.write(tell(monitor, monitor.peek_alert(), text)?.alert);
        monitor.next_alert();
        Ok(())
    })
}

/// Gives the latest alert of a situation that is going on, counting from 0, and its reason as
/// fortalice_monitor_next_update does. Errors: EMPTY past the last; BUFFER_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_situation(
    monitor: *const Monitor,
    index: u32,
    update: *mut Update,
    text: *mut c_char,
    size: usize,
) -> Status {
    call(|| {
        // SAFETY: by the rules nothing changes `monitor` meanwhile, `text` has `size` bytes that nothing else uses, and
        // `update` is writable.
        let (monitor, text, update) =
            unsafe { (shared(monitor)?, Uncleared::new(text.cast(), size)?, output(update)?) };
        let monitor = &monitor.0;
        update.write(tell(monitor, monitor.situations().nth(index as usize), text)?);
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
    call(|| {
        // SAFETY: by the rules nothing changes `monitor` meanwhile, and `standing` is writable.
        let (monitor, standing) = unsafe { (shared(monitor)?, output(standing)?) };
        let monitor = &monitor.0;
        let found =
            if sensor == FORTALICE_NONE { monitor.home_standing() } else { monitor.standing(sensor_id(sensor)?)? };
        standing.write(Standing::encode(found));
        Ok(())
    })
}

/// Gives how things stand, the last sign of life, and what is not being judged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_monitor_overview(monitor: *const Monitor, overview: *mut Overview) -> Status {
    call(|| {
        // SAFETY: by the rules nothing changes `monitor` meanwhile, and `overview` is writable.
        let (monitor, overview) = unsafe { (shared(monitor)?, output(overview)?) };
        let monitor = &monitor.0;
        let (found, id) = (monitor.overview(), |sensor: native::Sensor| sensor.index() as u32);
        overview.write(Overview {
            standing: Standing::encode(found.standing),
            place: Place::encode(found.place),
            place_sensor: found.place_sensor.map_or(FORTALICE_NONE, id),
            last_sensor: found.last_sign.map_or(FORTALICE_NONE, |(sensor, _)| id(sensor)),
            last_time: found.last_sign.map_or(0, |(_, time)| time),
            silent_seconds: found.silent_seconds,
            blind_spots: monitor.blind_spots().fold(0, |all, spot| all | 1u32.unbounded_shl(BlindSpot::encode(spot))),
        });
        Ok(())
    })
}
