//! `fortalice monitor`.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use fortalice_core::{Model, Monitor};
use jiff::Timestamp;

use crate::args::MonitorArgs;
use crate::input::{History, Home, Level, Notes};
use crate::job::activities::{Recognised, Recording, is_of_activities};
use crate::job::{Buffers, Gateway, Replay, add_activities, load_model, read_model, read_with_home};
use crate::output::home::{self, Status};
use crate::output::{Destination, cell, report, tell};

/// With fewer days, a weekend or a weekday may never have been seen.
const WEEK: u32 = 7;

pub fn run(args: &MonitorArgs, out: &mut dyn Write) -> Result<()> {
    let inputs = args.history.iter().chain(&args.home).chain(&args.judging.model);
    let page = args.report.as_deref().map(|path| Destination::apart_from(path, inputs)).transpose()?;
    let bytes = args.judging.model.as_deref().map(read_model).transpose()?;
    let model = args
        .judging
        .model
        .as_deref()
        .zip(bytes.as_deref())
        .map(|(path, bytes)| load_activities(path, bytes))
        .transpose()?;
    let mut notes = Notes::new();
    let input =
        read_with_home(&args.history, args.home.as_deref(), args.judging.timezone.clone(), model.as_ref(), &mut notes);
    warn_of_few_days(args.judging.train_days, &mut notes);
    notes.iter().for_each(tell);
    let (history, mut home) = input?;

    let until = args.until.map(|until| until.instant(&home.zone())).transpose()?;
    let recognised = recognise_in(&args.history, &history, &home, model.as_ref(), until)?;
    model.iter().for_each(|model| add_activities(&mut home, model));
    let (replay, mut buffers) = (Replay::new(&history, &home, until)?, Buffers::default());
    let mut gateway = Gateway::new(&home, args.judging.temper(), None, &mut buffers)?;
    replay.run(&mut gateway, recognised);

    let status = Status::of(&gateway);
    if let Some(page) = page {
        let warnings = notes.iter().filter(|note| note.level == Level::Warning).map(|note| note.text.clone());
        let unwatched: Vec<_> = history.entities.iter().filter(|entity| !home.watches(entity)).collect();
        page.write(report::monitored(&gateway, &status, &warnings.collect::<Vec<_>>(), &unwatched).as_bytes())?;
    }
    for raised in &gateway.findings.alerts {
        if args.json {
            writeln!(out, "{}", home::alert_json(raised))?;
        } else {
            let (time, severity) = (home::date_and_time(raised.local), home::severity(raised.severity));
            let (entity, reason) = (cell(&raised.entity), cell(&raised.reason));
            writeln!(out, "{time}\t{entity}\t{reason}\t{severity}\t{}", raised.situation)?;
        }
    }
    out.flush()?;
    summarise(args, &gateway, &status);
    Ok(())
}

/// The activities in a history, if there is a model.
pub(super) fn recognise_in(
    paths: &[PathBuf],
    history: &History,
    home: &Home,
    model: Option<&Model<'_>>,
    until: Option<Timestamp>,
) -> Result<Vec<Recognised>> {
    let Some(model) = model else { return Ok(Vec::new()) };
    let mut recording = Recording::new(paths, history.clone(), home.clone())?;
    until.map(|until| recording.end_at(until)).transpose()?;
    super::activities::recognise(&recording, model)
}

pub(super) fn load_activities<'m>(path: &Path, bytes: &'m [u8]) -> Result<Model<'m>> {
    let model = load_model(path, bytes)?;
    if !is_of_activities(&model) {
        bail!("{}: this is no model of activities; `fortalice learn --activities` makes one", path.display());
    }
    Ok(model)
}

pub(super) fn warn_of_few_days(days: u32, notes: &mut Notes) {
    if (Monitor::FEWEST_DAYS..WEEK).contains(&days) {
        notes.warn(format!("{days} days are too few to show a week's routine, so expect false alarms"));
    }
}

fn summarise(args: &MonitorArgs, gateway: &Gateway<'_>, status: &Status) {
    let (situations, days) = (gateway.findings.situations(), gateway.judged_days());
    if days < 1.0 {
        tell(format_args!(
            "warning: the history covers {:.1} days, and in the first {} only the limits are judged; give more exports, or a smaller --train-days",
            gateway.watched_days(),
            args.judging.train_days
        ));
    }
    status.warn();
    let rate = if days < 1.0 { String::new() } else { format!(": {:.2} a day", situations as f64 / days) };
    let noun = if situations == 1 { "situation" } else { "situations" };
    tell(format_args!("{situations} {noun} needed a carer, with {days:.1} days after training{rate}"));
    tell(status.summary());
}
