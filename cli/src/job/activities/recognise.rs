//! Applies a model of activities to a recording.

use anyhow::{Result, anyhow, bail};
use fortalice_core::internals::{clause, fired, recorded_sensors};
use fortalice_core::{Model, Recogniser, RecogniserOptions, SensorRole};

use super::recording::{Recording, Source};
use crate::input::{Device, Home};
use crate::job::readings::short_name;
use crate::output::plain;

const NOT_COVERED: &str = "unknown, because no export covers this time";
const LONGEST_REASON: usize = 1 << 16;

/// One answer, from one Unix second up to another, with what led to it at its start.
pub struct Recognised {
    pub start: i64,
    pub end: i64,
    pub activity: Option<String>,
    pub reason: String,
    pub fired: Vec<usize>,
}

pub fn is_of_activities(model: &Model<'_>) -> bool {
    clause::has_clauses(model)
}

/// A recogniser that answers by a model and learns nothing, with each of its sensors.
pub fn applying<'a>(
    model: &Model<'a>,
    home: &'a Home,
    buffer: &'a mut Vec<u8>,
) -> Result<(Recogniser<'a>, Vec<Source<'a>>)> {
    let unreadable = |error| anyhow!("the model's activities cannot be read: {error}");
    let names: Vec<_> = recorded_sensors(model).map_err(unreadable)?.collect();
    let mut options = RecogniserOptions::default();
    (options.sensors, options.activities) = (names.len() as u32, model.labels().len().max(2) as u32);
    (options.name_bytes, options.max_rules) = (u16::MAX.into(), 0);
    *buffer = vec![0; Recogniser::bytes(&options, 0).map_err(unreadable)?];
    let (mut recogniser, _) = Recogniser::new(buffer, &options)?;
    recogniser.load(model).map_err(unreadable)?;
    let sources = names.into_iter().map(|name| Ok((recogniser.sensor(name)?, find_device(home, name))));
    let sources = sources.collect::<Result<_>>()?;
    Ok((recogniser, sources))
}

/// The answers from `from` to `until`, with no gaps. `missing` gets the model's sensors that the recording lacks.
pub fn recognise(
    recording: &Recording,
    model: &Model<'_>,
    from: i64,
    until: i64,
    missing: &mut Vec<String>,
) -> Result<Vec<Recognised>> {
    let mut buffer = Vec::new();
    let (mut recogniser, sources) = applying(model, &recording.home, &mut buffer)?;
    let lacking = sources.iter().filter(|(_, device)| !device.is_some_and(|device| recording.has_rows(device)));
    missing.extend(lacking.filter_map(|&(sensor, _)| Some(plain(recogniser.name(sensor)?).into())));
    if missing.len() == sources.len() {
        bail!("{}: it has none of the model's sensors: {}", recording.name(), missing.join(", "));
    }

    let (mut found, mut text) = (Vec::<Recognised>::new(), vec![0; LONGEST_REASON]);
    recording.play(&mut recogniser, &sources, until, &mut |recogniser, now| {
        let is_in_gap = recording.is_in_gap(now);
        let activity = recogniser.recognition().activity.filter(|_| !is_in_gap);
        if found.last().is_some_and(|last| last.activity.as_deref() == activity) {
            return Ok(());
        }
        let (reason, fired) = if is_in_gap {
            (NOT_COVERED, Vec::new())
        } else {
            (recogniser.describe(&mut text)?, fired(recogniser).collect())
        };
        found.last_mut().into_iter().for_each(|last| last.end = now);
        // The end takes in the second of the last event.
        found.push(Recognised {
            start: now,
            end: until + 1,
            activity: activity.map(String::from),
            reason: reason.into(),
            fired,
        });
        Ok(())
    })?;
    found.retain(|span| span.end > from.max(span.start));
    found.first_mut().into_iter().for_each(|first| first.start = first.start.max(from));
    Ok(found)
}

/// The device of a sensor that the command or some firmware has named.
fn find_device<'h>(home: &'h Home, name: &str) -> Option<&'h Device> {
    let find = |is_named: &dyn Fn(&String) -> bool| {
        // The model knows the role better than a guess does.
        let mut watched = home
            .devices
            .iter()
            .filter(|device| device.role != SensorRole::Activity && (device.is_watched() || home.is_guessed));
        watched.find(|device| is_named(&device.entity) || device.replaces.iter().any(is_named))
    };
    find(&|entity| entity == name)
        .or_else(|| find(&|entity| short_name(entity).eq_ignore_ascii_case(&short_name(name))))
}
