//! The loop of a watcher on JSON lines.

use std::collections::HashSet;
use std::io::{self, Write};
use std::sync::mpsc::sync_channel;
use std::time::Duration;

use anyhow::{Result, anyhow, bail};
use fortalice_core::SensorRole;
use jiff::Timestamp;

use crate::input::live::{Line, Report, next_line, parse_line};
use crate::job::{DAY, Service, TIMES, Watcher, local_time};
use crate::output::home::instant;
use crate::output::{plain, tell};

const TURN: Duration = Duration::from_millis(500);
const WAITING_LINES: usize = 16;
/// A state that is older than this many seconds when it comes is no sign of life any more.
const LATE: i64 = 300;
/// In a replay, a longer step is taken for a wrong date: ticking through it would bury all later lines.
const LONGEST_STEP: i64 = 366 * DAY;
/// So many bad lines, and so many entities that are not watched, are warned of one by one.
const MOST_WARNINGS: usize = 10;

/// Where a replay had come to before this start: its last second, and how many rows that had.
struct Resumption {
    second: i64,
    rows: u32,
    /// Whether the input has begun before that second, and so repeats its rows too.
    is_repeating: bool,
    has_reached_it: bool,
}

#[derive(Default)]
struct Reader {
    is_replay: bool,
    resumption: Option<Resumption>,
    /// The lines so far: all, those that were understood, those that were not, and those seen before this start.
    lines: usize,
    good: usize,
    bad: usize,
    repeated: usize,
    overlooked: HashSet<String>,
}

/// Watches until the input ends, or the process is told to stop.
pub fn run(watcher: &mut Watcher<'_>, is_replay: bool, out: &mut dyn Write) -> Result<()> {
    let (mut service, (sender, inbox)) = (Service::start()?, sync_channel(WAITING_LINES));
    std::thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        std::iter::from_fn(|| next_line(&mut input).transpose()).try_for_each(|line| sender.send(line))
    })?;
    let resumption = watcher.gateway.time().filter(|_| is_replay).map(|second| Resumption {
        second,
        rows: watcher.latest_rows(),
        is_repeating: false,
        has_reached_it: false,
    });
    let mut reader = Reader { is_replay, resumption, ..Reader::default() };
    if !is_replay {
        watcher.go_live(Service::clock());
    }
    while service.goes_on() {
        watcher.print(out)?;
        watcher.keep();
        let Some(batch) = Service::receive(&inbox, TURN) else {
            if is_replay {
                watcher.end_replay();
            }
            break;
        };
        if !is_replay {
            watcher.pass(Service::clock());
        }
        for line in batch {
            reader.take(watcher, &line.map_err(|error| anyhow!("standard input: {error}"))?);
        }
    }
    watcher.print(out)?;
    reader.sum_up()
}

impl Reader {
    fn take(&mut self, watcher: &mut Watcher<'_>, bytes: &[u8]) {
        self.lines += 1;
        let outcome = parse_line(bytes).and_then(|line| match line {
            Line::Blank => Ok(false),
            Line::Mark(marking) => {
                if self.resumption.as_ref().is_none_or(|resumption| !resumption.is_behind()) {
                    watcher.mark(marking);
                }
                Ok(true)
            }
            Line::State { entity, state, time } => self.take_state(watcher, &entity, state, time).map(|()| true),
        });
        match outcome {
            Ok(is_good) => self.good += usize::from(is_good),
            Err(why) => {
                self.bad += 1;
                let subject = format!("line {:02}", self.bad.min(MOST_WARNINGS));
                watcher.warnings.give(&subject, format!("line {} is skipped: {why}", self.lines));
            }
        }
    }

    fn take_state(
        &mut self,
        watcher: &mut Watcher<'_>,
        entity: &str,
        state: String,
        time: Option<Result<i64, String>>,
    ) -> Result<(), String> {
        let (now, number) = (watcher.gateway.time(), self.lines);
        let time = match time {
            Some(time) if self.is_replay => check_replayed(time?, now)?,
            None if self.is_replay => return Err("it has no `last_changed`, from which --replay takes the time".into()),
            // It may be a hazard, so it is not skipped.
            time => time
                .transpose()
                .unwrap_or_else(|why| {
                    watcher.warnings.give("time", format!("line {number}: {why}, so it is taken to be now"));
                    None
                })
                .unwrap_or(watcher.gateway.now()),
        };
        if self.resumption.as_mut().is_some_and(|resumption| resumption.has_had(time)) {
            self.repeated += 1;
            return Ok(());
        }
        self.resumption = None;
        let feed = watcher.gateway.find(entity).map(|sensor| watcher.gateway.feed(sensor));
        let (is_first, is_late) =
            (feed.is_some_and(|feed| !feed.was_heard()), now.is_some_and(|now| time < now - LATE));
        let is_overlooked =
            feed.is_none() && self.overlooked.len() < MOST_WARNINGS && watcher.gateway.home.overlooks(entity);
        if is_overlooked && self.overlooked.insert(entity.into()) {
            tell(format_args!("warning: {} is not watched, because the home file does not name it", plain(entity)));
        }
        let is_found = match feed {
            // As in an export, an entity's first line is its state as found. But a button has none until it is pressed.
            Some(feed) if is_first => self.is_replay || is_late || !feed.is_button,
            feed => is_late && feed.is_some_and(|feed| feed.device.role != SensorRole::Hazard),
        };
        // A button that tells a press by a word tells the next by the same word.
        let is_another_press = feed.is_some_and(|feed| {
            let is_since = |changed| local_time(&watcher.gateway.zone, time) > changed;
            !self.is_replay
                && feed.is_button
                && (!is_late || feed.memory.changed.is_some_and(is_since))
                && state.parse::<Timestamp>().is_err()
        });
        if is_found && !is_first && feed.is_some_and(|feed| feed.would_change(&state)) {
            let remedy = if self.is_replay { "sort the lines by their time" } else { "for a recording, give --replay" };
            let text = format!(
                "line {number} is from {}, so it and others as late are no signs of life; {remedy}",
                instant(time)
            );
            watcher.warnings.give("late", text);
        }
        if is_another_press {
            watcher.hear(entity, Report::Found(String::new()));
        }
        let report = if is_found { Report::Found(state) } else { Report::State(state) };
        watcher.hear_at(if self.is_replay { time } else { watcher.gateway.now() }, entity, report);
        Ok(())
    }

    fn sum_up(&self) -> Result<()> {
        if self.repeated > 0 {
            tell(format_args!(
                "warning: the first {} lines were left out, as the state has come past their time",
                self.repeated
            ));
        }
        match (self.good, self.bad) {
            (0, 0) => tell("warning: no line came on standard input, which is read unless --mqtt is given"),
            (_, 0) => {}
            (0, _) => bail!("standard input: none of its lines could be read"),
            (_, bad) => tell(format_args!("warning: {bad} of {} lines were skipped", self.lines)),
        }
        Ok(())
    }
}

fn check_replayed(time: i64, now: Option<i64>) -> Result<i64, String> {
    match now {
        _ if !TIMES.contains(&time) => Err(format!("{} is not between 1970 and 2105", instant(time))),
        Some(now) if time - now > LONGEST_STEP => {
            Err(format!("{} is over a year after {}", instant(time), instant(now)))
        }
        _ => Ok(time),
    }
}

impl Resumption {
    /// Whether rows that it has had are still to come.
    fn is_behind(&self) -> bool {
        self.is_repeating && (!self.has_reached_it || self.rows > 0)
    }

    /// Whether a row was taken before this start. The input may go on where it ended, or begin again anywhere before.
    fn has_had(&mut self, time: i64) -> bool {
        self.has_reached_it |= time >= self.second;
        if !self.has_reached_it {
            self.is_repeating = true;
            return true;
        }
        let has_had = self.is_repeating && time <= self.second && self.rows > 0;
        self.rows -= u32::from(has_had);
        has_had
    }
}
