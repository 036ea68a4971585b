//! `fortalice monitor`.

use std::io::Write;

use anyhow::Result;
use fortalice_core::{AlertKind, EpisodeKind, Monitor, Standing};
use jiff::tz::TimeZone;
use serde_json::json;

use crate::args::MonitorArgs;
use crate::input::{Notes, read_history};
use crate::job::{Raised, Replay};
use crate::output::{self, Destination, report, tell};

pub fn run(args: &MonitorArgs, out: &mut dyn Write) -> Result<()> {
    let destination = |path| args.history.iter().map(|input| Destination::new(path, input)).collect::<Result<Vec<_>>>();
    let page = args.report.as_deref().map(destination).transpose()?.and_then(|mut checked| checked.pop());
    let mut notes = Notes::new();
    let history = read_history(&args.history, &mut notes);
    notes.iter().for_each(tell);
    let (history, zone) = (history?, args.timezone.clone().unwrap_or(TimeZone::UTC));
    if args.timezone.is_none() {
        tell("warning: an export does not say where the home is, so its times are taken as UTC; give --timezone");
    }
    let mut replay = Replay::new(&history, zone, args.train_days)?;
    replay.options.alerts_per_day = args.alerts_per_day.unwrap_or(replay.options.alerts_per_day);
    let mut buffer = vec![0; Monitor::bytes(&replay.options)?];
    let mut monitor = Monitor::new(&mut buffer, &replay.options)?;
    let alerts = replay.run(&mut monitor)?;
    if let Some(page) = page {
        page.write(report::monitored(&replay, &monitor, &alerts).as_bytes())?;
    }
    for raised in &alerts {
        if args.json {
            writeln!(out, "{}", to_json(raised))?;
        } else {
            writeln!(
                out,
                "{}\t{}\t{}",
                raised.local_time(),
                output::cell(&raised.entity),
                output::cell(&raised.reason)
            )?;
        }
    }
    out.flush()?;
    summarise(&replay, &monitor, alerts.len());
    Ok(())
}

fn to_json(raised: &Raised) -> serde_json::Value {
    let kind = match raised.alert.kind {
        AlertKind::TooLong => "too-long",
        AlertKind::UnusualTime => "unusual-time",
        AlertKind::Silence => "silence",
        _ => "like-marked",
    };
    let time = raised.time.strftime("%Y-%m-%dT%H:%M:%SZ").to_string();
    json!({ "time": time, "entity": raised.entity, "reason": raised.reason, "kind": kind, "seconds": raised.alert.episode.seconds })
}

fn summarise(replay: &Replay<'_>, monitor: &Monitor<'_>, alerts: usize) {
    let has_rules = |sensor| monitor.model(sensor, EpisodeKind::Activity).is_some();
    let list = |what: &str, wanted: &dyn Fn(_) -> bool| {
        let names: Vec<_> =
            replay.entities().filter(|&(sensor, _)| wanted(sensor)).map(|(_, name)| output::plain(name)).collect();
        if !names.is_empty() {
            tell(format_args!("warning: {what}: {}", names.join(", ")));
        }
    };
    list("too few episodes in the training days to judge", &|sensor| !has_rules(sensor));
    list("unknown at the end, being unavailable or still for too long", &|sensor| {
        has_rules(sensor) && monitor.standing(sensor) == Ok(Standing::Unknown)
    });
    let days = replay.judged_days();
    tell(format_args!("{alerts} alerts in {days:.1} days after training: {:.2} alerts per day", alerts as f64 / days));
}
