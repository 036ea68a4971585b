//! Home files, in TOML.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use fortalice_core::{Limits, SensorRole};
use serde::Deserialize;
use toml::Spanned;

use super::words::Name;
use super::{Device, Home, ROLES, parse_zone};
use crate::input::Notes;
use crate::input::decode::{decode, read_bytes};
use crate::input::error::{Error, Result, line_at, list, printable, quote};
use crate::input::live::is_topic;

/// The engine's range for a limit, in seconds, and its longest name of a room.
const LIMIT_SECONDS: std::ops::RangeInclusive<f64> = 60.0..=30.0 * 86_400.0;
const ROOM_BYTES: usize = 255;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    timezone: Option<Spanned<String>>,
    #[serde(default)]
    limits: FileLimits,
    #[serde(default)]
    sensors: BTreeMap<String, Spanned<FileSensor>>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct FileLimits {
    silence_hours: Option<Spanned<f64>>,
    away_hours: Option<Spanned<f64>>,
    appliance_minutes: Option<Spanned<f64>>,
    lost_minutes: Option<Spanned<f64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { role = \"motion\", room = \"hall\" }")]
struct FileSensor {
    role: String,
    #[serde(default)]
    room: String,
    on_above: Option<f32>,
    #[serde(default)]
    on_when: Vec<String>,
    away_when: Option<String>,
    #[serde(default)]
    replaces: Vec<String>,
    topic: Option<String>,
    field: Option<String>,
}

pub fn read_home(path: &Path, notes: &mut Notes) -> Result<Home> {
    notes.within(path, |notes| parse_home(&read_bytes(path)?, notes))
}

pub fn parse_home(bytes: &[u8], notes: &mut Notes) -> Result<Home> {
    let text = decode(bytes, None, notes)?;
    let line = |span: std::ops::Range<usize>| line_at(text.as_bytes(), span.start);
    let file: File = toml::from_str(&text).map_err(|error| {
        let remedy = "under [sensors] a line reads \"sensor.hob\" = { role = \"appliance\", on_above = 50 }, \
            and under [limits] one reads away_hours = 24";
        let refusal =
            Error::new(printable(&error.message().replace("f64", "a number").replace("f32", "a number")), remedy);
        error.span().map_or(refusal.clone(), |span| refusal.at(line(span)))
    })?;

    let zone = |name: Spanned<String>| {
        let unknown = |remedy| Error::new(format!("{} is no time zone", quote(name.get_ref())), remedy);
        parse_zone(name.get_ref().trim()).map_err(|remedy| unknown(remedy).at(line(name.span())))
    };
    let mut home = Home { timezone: file.timezone.map(zone).transpose()?, ..Home::default() };

    let Limits { silence_seconds, away_seconds, appliance_seconds, lost_seconds, .. } = &mut home.limits;
    let FileLimits { silence_hours, away_hours, appliance_minutes, lost_minutes } = file.limits;
    for (given, unit, limit) in [
        (silence_hours, 3600.0, silence_seconds),
        (away_hours, 3600.0, away_seconds),
        (appliance_minutes, 60.0, appliance_seconds),
        (lost_minutes, 60.0, lost_seconds),
    ] {
        let Some(given) = given else { continue };
        if !LIMIT_SECONDS.contains(&(given.get_ref() * unit)) {
            let cause = format!("a limit of {} is out of range", given.get_ref());
            return Err(Error::new(cause, "give one from a minute to 30 days").at(line(given.span())));
        }
        *limit = (given.get_ref() * unit).round() as u32;
    }

    let mut named = HashSet::new();
    for (entity, sensor) in file.sensors {
        let at = line(sensor.span());
        let device = device(entity.trim(), sensor.into_inner()).map_err(|error| error.at(at))?;
        if let Some(twice) = [&device.entity].into_iter().chain(&device.replaces).find(|&id| !named.insert(id.clone()))
        {
            let remedy = "give it a line of its own, or name it in one `replaces`";
            return Err(Error::new(format!("{} is named twice", quote(twice)), remedy).at(at));
        }
        home.devices.push(device);
    }
    if !home.devices.iter().any(Device::is_watched) {
        return Err(Error::new("the file has no sensor to watch", "`fortalice home` writes one to start from"));
    }
    Ok(home)
}

fn device(entity: &str, sensor: FileSensor) -> Result<Device> {
    let refuse = |cause: String, remedy: &str| Err(Error::new(format!("{}: {cause}", quote(entity)), remedy));
    let Some(&(_, role)) = ROLES.iter().find(|(name, _)| name.eq_ignore_ascii_case(sensor.role.trim())) else {
        return refuse(
            format!("{} is no role", quote(&sensor.role)),
            &format!("give one of {}", list(ROLES.map(|(name, _)| name))),
        );
    };
    let role = match (role, sensor.away_when.as_deref()) {
        (SensorRole::Presence, Some("on")) => SensorRole::Holiday,
        (SensorRole::Presence, None) if Name::of(entity).is_holiday() => SensorRole::Holiday,
        (SensorRole::Presence, Some("off")) | (_, None) => role,
        _ => {
            return refuse(
                "`away_when` does not fit".into(),
                "it is \"on\" or \"off\", and goes with the role `presence`",
            );
        }
    };
    if sensor.on_above.is_some_and(|threshold| !threshold.is_finite()) {
        return refuse("`on_above` is not a finite number".into(), "give the reading above which the sensor is on");
    }
    if sensor.room.len() > ROOM_BYTES {
        return refuse(format!("the room's name is longer than {ROOM_BYTES} bytes"), "shorten it");
    }
    if sensor.topic.as_deref().is_some_and(|topic| !is_topic(topic)) {
        return refuse(
            "`topic` is not one topic".into(),
            "give the device's own, such as \"zigbee2mqtt/Front door\", with no + or #",
        );
    }
    if sensor.field.is_some() && sensor.topic.is_none() {
        return refuse(
            "`field` has no `topic`".into(),
            "give both, as in topic = \"zigbee2mqtt/Front door\", field = \"contact\"",
        );
    }
    let FileSensor { room, on_above, on_when, replaces, topic, field, .. } = sensor;
    Ok(Device {
        entity: entity.into(),
        role,
        room: room.trim().into(),
        on_above,
        on_when,
        replaces,
        topic,
        field,
        ..Device::default()
    })
}
