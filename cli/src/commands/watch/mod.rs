//! `fortalice watch`.

mod lines;

use std::io::Write;

use anyhow::{Context, Result};
use fortalice_core::{Model, Monitor};

use super::monitor::{load_activities, recognise_in, warn_of_few_days};
use crate::args::WatchArgs;
use crate::input::{History, Home, Notes, list};
use crate::job::{
    Buffers, Folder, Gateway, Held, Replay, Source, Watcher, add_activities, given_home, read_for_home, read_model,
};
use crate::output::home::date_and_time;
use crate::output::{plain, tell};

pub fn run(args: &WatchArgs, out: &mut dyn Write) -> Result<()> {
    #[cfg(feature = "mqtt")]
    let broker = args.broker.mqtt.as_deref().map(|url| crate::mqtt::Broker::new(url, &args.broker)).transpose()?;
    #[cfg(not(feature = "mqtt"))]
    if args.broker.mqtt.is_some() {
        return Err(crate::args::Usage(
            "this build has no MQTT; build it with the feature `mqtt`, as is the default".into(),
        )
        .into());
    }
    let source = match &args.broker.mqtt {
        Some(_) => Source::Mqtt,
        None if args.replay => Source::Replay,
        None => Source::Lines,
    };
    let path = args.judging.model.as_deref();
    let bytes = path.map(read_model).transpose()?;
    let model = path.zip(bytes.as_deref()).map(|(path, bytes)| load_activities(path, bytes)).transpose()?;

    let mut notes = Notes::new();
    let input = read(args, model.as_ref(), &mut notes);
    notes.drain().for_each(tell);
    let Input { folder, held, history, mut home } = input?;
    let recognised = history
        .as_ref()
        .map(|history| recognise_in(&args.history, history, &home, model.as_ref(), None))
        .transpose()?;
    model.iter().for_each(|model| add_activities(&mut home, model));
    home.add_own_switch();
    #[cfg(feature = "mqtt")]
    let prefixes = args.broker.prefixes();
    #[cfg(feature = "mqtt")]
    let topics = broker.as_ref().map(|_| crate::input::live::Topics::new(&home, &prefixes));
    #[cfg(feature = "mqtt")]
    let topics = topics.transpose().map_err(|error| error.in_file(&args.home))?;

    let mut buffers = Buffers::default();
    let mut gateway = Gateway::new(&home, args.judging.temper(), model.as_ref(), &mut buffers)?;
    if let Some((history, recognised)) = history.zip(recognised) {
        Replay::new(&history, &home, None)?.teach(&mut gateway, recognised)?;
    }
    let mut watcher = Watcher::new(gateway, folder, held, source)?;
    introduce(&watcher.gateway, args);

    #[cfg(feature = "mqtt")]
    if let Some((broker, topics)) = broker.zip(topics) {
        crate::mqtt::run(&mut watcher, &broker, &prefixes, topics, out)?;
        watcher.tell_status();
        return watcher.finish();
    }
    let outcome = lines::run(&mut watcher, args.replay, out);
    watcher.tell_status();
    outcome.and(watcher.finish())
}

struct Input {
    folder: Folder,
    held: Held,
    history: Option<History>,
    home: Home,
}

fn read(args: &WatchArgs, model: Option<&Model<'_>>, notes: &mut Notes) -> Result<Input> {
    // A mistake in the home file is told before the folder is made.
    let (given, zone) = given_home(Some(&args.home), args.judging.timezone.clone(), model, notes)?;
    let mut folder = Folder::open(&args.state)?;
    let held = folder.load(notes)?;
    if held.saved.is_none() && !args.history.is_empty() {
        let (history, home) = read_for_home(&args.history, given, zone, notes)?;
        return Ok(Input { folder, held, history: Some(history), home });
    }
    let mut home = Home { timezone: zone, ..given.context("there is no home file")? };
    if home.timezone.is_none() {
        notes.warn("the home file has no timezone, so day and night are taken to be those of UTC; give one");
    }
    if let Some(saved) = &held.saved {
        for device in &mut home.devices {
            device.on_above = device.on_above.or(saved.watcher.thresholds.get(&device.entity).copied());
        }
        if !args.history.is_empty() {
            notes.summary(
                "--history is not read, because the folder has a state; to start from it, give an empty folder",
            );
        }
    }
    Ok(Input { folder, held, history: None, home })
}

/// Says where the watch starts from.
fn introduce(gateway: &Gateway<'_>, args: &WatchArgs) {
    let (sensors, days) = (gateway.devices().filter(|(_, device)| device.is_sensor()).count(), gateway.watched_days());
    let since = gateway
        .time()
        .map_or(String::new(), |_| format!(", after {days:.1} days up to {}", date_and_time(gateway.local())));
    tell(format_args!("watching {sensors} {}{since}", if sensors == 1 { "sensor" } else { "sensors" }));
    let mut notes = Notes::new();
    if gateway.findings.trained.is_some() {
        warn_of_few_days((days.round() as u32).max(Monitor::FEWEST_DAYS), &mut notes);
    } else {
        let (all, start) = (args.judging.train_days, "--history starts an empty folder from an export");
        notes.warn(format!("until it has watched for {all} days, only the limits are judged; {start}"));
        warn_of_few_days(all, &mut notes);
    }
    let missed = list(gateway.missed_by_model().map(plain));
    if !missed.is_empty() {
        notes.warn(format!("the model was learned with sensors that the home file does not watch: {missed}"));
    }
    notes.iter().for_each(tell);
}
