//! Learns a model of activities, as a device would from the same events and labels.

use std::time::Instant;

use anyhow::{Context, Result, anyhow, bail};
use fortalice_core::{Error, Recogniser, RecogniserOptions, Sensor};

use super::{HANDLE_BYTES, Labels, Recording, STEP};
use crate::args::{LearningArgs, Usage};
use crate::input::Device;
use crate::job::readings::sensor_names;
use crate::job::{HOME_TAG, Stopwatch, Trained, train::stop_reason};
use crate::output::{home, plain};

/// Without `--memory`. More examples gained nothing on the recorded homes, and these rules stay under 1,000 symbols.
const EXAMPLES: u32 = 5000;
const MAX_RULES: u32 = 250;
/// The concepts between two looks at the clock.
const WORK: u32 = 20_000;

/// Learns from the labelled moments up to `until`. With `is_bare` the model leaves out the home file.
pub fn train(
    recording: &Recording,
    labels: &Labels,
    until: i64,
    args: &LearningArgs,
    is_bare: bool,
) -> Result<Trained> {
    let (mut stopwatch, start, file) = (Stopwatch::start(args.time_limit), Instant::now(), recording.name());
    let devices: Vec<_> =
        recording.home.devices.iter().filter(|own| own.is_watched() && recording.has_rows(own)).collect();
    let names = sensor_names(&devices);
    let options = options(&devices, &names, labels, args).with_context(|| file.clone())?;
    let least = HANDLE_BYTES + Recogniser::bytes(&options, 0)?;
    let bytes = args.memory.unwrap_or(HANDLE_BYTES + Recogniser::bytes(&options, EXAMPLES)?);
    if bytes < least {
        bail!(
            "{file}: --memory {bytes} is too small; this home needs at least {least} bytes ({} KiB), or a smaller --max-rules",
            least.div_ceil(1024)
        );
    }
    let mut buffer = vec![0; (bytes - HANDLE_BYTES).min(Recogniser::bytes(&options, u32::MAX)?)];
    let peak_bytes = HANDLE_BYTES + buffer.len();
    let (mut recogniser, workspace) = Recogniser::new(&mut buffer, &options)?;
    let mut sources = Vec::new();
    for (&device, name) in devices.iter().zip(&names) {
        let sensor =
            recogniser.sensor(name).map_err(|_| anyhow!("the entity id `{}` is too long", plain(&device.entity)))?;
        recogniser.assign(sensor, device.role, &device.room)?;
        sources.push((sensor, Some(device)));
    }
    recording.play(&mut recogniser, &sources, until, &mut |recogniser, now| {
        let next = (now / STEP + 1) * STEP;
        let Some(name) = labels.at(next).map(|label| &labels.names[label.index()]) else { return Ok(()) };
        let (time, failure) =
            (recording.local(now), || format!("`{}` cannot name an activity; give at most 255 bytes", plain(name)));
        recogniser.label(Some(name), time, time + (next - now) as u32).with_context(failure)
    })?;

    let mut lesson = recogniser.lesson(workspace).map_err(|error| match error {
        Error::NoExamples => anyhow!("{file}: no labelled time was watched; most sensors were unavailable then"),
        Error::OneClass => anyhow!("{file}: only one activity is labelled; label another too, if only as `other`"),
        error => anyhow!("{file}: {error}"),
    })?;
    let (mut learner, mut is_at_limit) = (lesson.learner()?, false);
    let progress = loop {
        let progress = learner.step(WORK)?;
        if progress.finished.is_some() {
            break progress;
        }
        is_at_limit |= args.max_concepts.is_some_and(|most| progress.concepts_tested >= most);
        if is_at_limit || !stopwatch.goes_on(|| format!("{} rules so far", progress.partial_definitions)) {
            learner.stop();
        }
    };
    recogniser.adopt(&mut learner)?;
    let mut model = recogniser.model().context("no model was learned")?.bytes().to_vec();
    if !is_bare {
        fortalice_alloc::attach(&mut model, HOME_TAG, home::bare_file(&recording.home).as_bytes())?;
    }
    let stop_reason = if is_at_limit { "concept-limit" } else { stop_reason(progress.finished) };
    let (concepts_tested, seconds) = (progress.concepts_tested, start.elapsed().as_secs_f64());
    Ok(Trained { model, progress, peak_bytes, cyclic: Vec::new(), concepts_tested, seconds, stop_reason })
}

/// A device's defaults, for exactly this many sensors and activities.
fn options(devices: &[&Device], names: &[String], labels: &Labels, args: &LearningArgs) -> Result<RecogniserOptions> {
    match devices.len() {
        0 => bail!("no entity in the history is a sensor to watch; export motion, door, bed or appliance sensors"),
        count if count > Sensor::LIMIT => {
            bail!("there are {count} sensors, and the limit is {}; ignore some in a home file", Sensor::LIMIT)
        }
        _ => {}
    }
    let mut options = RecogniserOptions::default();
    let rooms: std::collections::BTreeSet<_> = devices.iter().map(|device| &device.room).collect();
    let name_bytes: usize = names.iter().chain(rooms).chain(&labels.names).map(|name| name.len() + 1).sum();
    (options.sensors, options.activities) = (devices.len() as u32, labels.names.len().max(2) as u32);
    options.name_bytes = options.name_bytes.max(u16::try_from(name_bytes).context("the names are too long")?.into());
    options.max_rules = args.max_rules.unwrap_or(if args.memory.is_some() { options.max_rules } else { MAX_RULES });
    Recogniser::bytes(&options, 0).map_err(|_| Usage("for activities, --max-rules is at most 1024".into()))?;
    Ok(options)
}
