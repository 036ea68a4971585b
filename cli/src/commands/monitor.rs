//! `fortalice monitor`.

use std::io::Write;

use anyhow::Result;
use fortalice_core::Monitor;
use jiff::tz::TimeZone;
use serde_json::json;

use crate::args::MonitorArgs;
use crate::input::{History, Home, Notes, read_history, read_home};
use crate::job::{Raised, Replay, Replayed};
use crate::output::home::{self, Status};
use crate::output::{Destination, cell, plain, report, tell};

/// With fewer days, a weekend or a weekday may never have been seen.
const WEEK: u32 = 7;

pub fn run(args: &MonitorArgs, out: &mut dyn Write) -> Result<()> {
    let inputs = || args.history.iter().chain(&args.home);
    let destination = |path| inputs().map(|input| Destination::new(path, input)).collect::<Result<Vec<_>>>();
    let page = args.report.as_deref().map(destination).transpose()?.and_then(|mut checked| checked.pop());
    let mut notes = Notes::new();
    let input = read(args, &mut notes);
    notes.iter().for_each(tell);
    let (history, home) = input?;

    let zone = args.timezone.clone().or_else(|| home.timezone.clone()).unwrap_or(TimeZone::UTC);
    let until = args.until.map(|until| until.instant(&zone)).transpose()?;
    let mut replay = Replay::new(&history, &home, zone, args.train_days, until)?;
    replay.options.alerts_per_day = args.alerts_per_day.unwrap_or(replay.options.alerts_per_day);
    let mut buffer = replay.buffer()?;
    let mut monitor = Monitor::new(&mut buffer, &replay.options)?;
    let found = replay.run(&mut monitor)?;

    let status = Status::of(&replay, &monitor);
    if let Some(page) = page {
        let warnings: Vec<_> = notes
            .iter()
            .filter(|note| note.level == crate::input::Level::Warning)
            .map(|note| note.text.clone())
            .collect();
        page.write(report::monitored(&replay, &monitor, &found, &status, &warnings).as_bytes())?;
    }
    for raised in &found.alerts {
        if args.json {
            writeln!(out, "{}", to_json(raised))?;
        } else {
            let (alert, time) = (&raised.alert, home::date_and_time(raised.alert.time));
            let (entity, reason, severity) =
                (cell(&raised.entity), cell(&raised.reason), home::severity(alert.severity));
            writeln!(out, "{time}\t{entity}\t{reason}\t{severity}\t{}", alert.situation)?;
        }
    }
    out.flush()?;
    summarise(args, &found, &status);
    Ok(())
}

fn read(args: &MonitorArgs, notes: &mut Notes) -> Result<(History, Home)> {
    let given = args.home.as_deref().map(|path| read_home(path, notes)).transpose()?;
    let history = read_history(&args.history, notes)?;
    let mut home = given.unwrap_or_else(|| Home::guess(&history));
    if home.is_guessed {
        notes.summary("the home was guessed; to correct it, edit what `fortalice home` writes and give it as --home");
        home::outline(&home).into_iter().for_each(|line| notes.summary(format!("  {line}")));
    }
    home.check_against(&history, notes);
    if args.timezone.is_none() && home.timezone.is_none() {
        notes.warn("an export does not say where the home is, so its times are taken as UTC; give --timezone");
    }
    for gap in &history.gaps {
        notes.warn(format!(
            "no export covers the time from {:.0} to {:.0}, so it is not judged; exports that overlap leave no gap",
            gap.start, gap.end
        ));
    }
    if (Monitor::FEWEST_DAYS..WEEK).contains(&args.train_days) {
        notes.warn(format!("{} days are too few to show a week's routine, so expect false alarms", args.train_days));
    }
    Ok((history, home))
}

fn to_json(Raised { time, entity, reason, alert }: &Raised) -> serde_json::Value {
    json!({
        "time": time.strftime("%Y-%m-%dT%H:%M:%SZ").to_string(),
        "entity": entity,
        "reason": reason,
        "kind": home::kind(alert.kind),
        "seconds": alert.episode.seconds,
        "severity": home::severity(alert.severity),
        "situation": alert.situation,
        "ended": alert.ended,
    })
}

fn summarise(args: &MonitorArgs, found: &Replayed, status: &Status) {
    let (situations, days) = (found.situations(), found.judged_days());
    if days < 1.0 {
        tell(format_args!(
            "warning: the history covers {:.1} days, and in the first {} only the limits are judged; give more exports, or a smaller --train-days",
            found.watched_days(),
            args.train_days
        ));
    }
    status.not_judged.iter().for_each(|line| tell(format_args!("warning: not judged: {}", plain(line))));
    let rate = if days < 1.0 { String::new() } else { format!(": {:.2} a day", situations as f64 / days) };
    let noun = if situations == 1 { "situation" } else { "situations" };
    tell(format_args!("{situations} {noun} needed a carer, with {days:.1} days after training{rate}"));
    tell(format_args!("at {}: {}. {}", home::date_and_time(status.time), status.headline, plain(&status.last_sign)));
}
