//! A history with its home, played as the events and ticks that firmware would give a recogniser.

use std::path::PathBuf;

use anyhow::{Context, Result};
use fortalice_core::{Model, Reading, Recogniser, Sensor};
use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::STEP;
use crate::args::ActivityArgs;
use crate::input::{Device, Event, History, Home, State};
use crate::job::problem::noted;
use crate::job::readings::{Feed, Row, check_dates, local_time, read_with_home};

/// The seconds at the start of an export in which it gives the states.
const OPENING: i64 = 60;

pub struct Recording {
    pub paths: Vec<PathBuf>,
    pub history: History,
    pub home: Home,
    pub zone: TimeZone,
    /// In Unix seconds: the first event, and the end.
    pub first: i64,
    pub last: i64,
}

/// A recogniser's sensor, and the device that it is if the home has it.
pub type Source<'r> = (Sensor, Option<&'r Device>);

impl Recording {
    pub fn read(paths: &[PathBuf], args: &ActivityArgs, model: Option<&Model<'_>>) -> Result<Self> {
        let (history, home) =
            noted(|notes| read_with_home(paths, args.home.as_deref(), args.timezone.clone(), model, notes))?;
        Self::new(paths, history, home)
    }

    pub fn new(paths: &[PathBuf], history: History, home: Home) -> Result<Self> {
        let times = history.events.first().zip(history.events.last()).context("the history has no events")?;
        check_dates(times.0.time, times.1.time)?;
        let (first, last, zone) = (times.0.time.as_second(), times.1.time.as_second(), home.zone());
        Ok(Self { paths: paths.into(), history, home, zone, first, last })
    }

    /// Goes on past the last event, or ends before it.
    pub fn end_at(&mut self, until: Timestamp) -> Result<()> {
        check_dates(Timestamp::from_second(self.first)?, until).map(|()| self.last = until.as_second())
    }

    pub fn name(&self) -> String {
        self.paths.iter().map(|path| path.display().to_string()).collect::<Vec<_>>().join(", ")
    }

    pub fn local(&self, second: i64) -> u32 {
        local_time(&self.zone, second)
    }

    pub fn has_rows(&self, device: &Device) -> bool {
        self.history.entities.iter().any(|entity| device.goes_by(entity))
    }

    /// The entities of watched sensors that are unavailable for more than so many seconds in all.
    pub fn unavailable_for(&self, seconds: i64) -> impl Iterator<Item = &String> {
        let is_lost = move |(entity, rows): &(&String, Vec<&Event>)| {
            let ends = rows.iter().skip(1).map(|row| row.time.as_second()).chain([self.last]);
            let lost = rows.iter().zip(ends).filter(|(row, _)| row.state == State::Unavailable);
            // A button is `unknown` until its first press.
            self.home
                .devices
                .iter()
                .any(|device| device.is_watched() && device.entity == **entity && !device.is_button())
                && lost.map(|(row, end)| end - row.time.as_second()).sum::<i64>() > seconds
        };
        self.history.entities.iter().zip(self.history.by_entity()).filter(is_lost).map(|(entity, _)| entity)
    }

    /// Whether it lists only changes. An export opens with its entities' states, all at one time.
    pub fn is_log(&self) -> bool {
        let opening = self.history.events.iter().take_while(|event| event.time.as_second() < self.first + OPENING);
        let times: Vec<_> = opening.filter(|event| event.first).map(|event| event.time).collect();
        !times.windows(2).any(|pair| pair[0] == pair[1])
    }

    /// Whether a time lies between two exports.
    pub fn is_in_gap(&self, second: i64) -> bool {
        self.history.gaps.iter().any(|gap| gap.start.as_second() < second && second < gap.end.as_second())
    }

    /// Plays the history up to `until`, and calls `visit` at its start and after each moment.
    pub fn play<'a>(
        &self,
        recogniser: &mut Recogniser<'a>,
        sources: &[Source<'_>],
        until: i64,
        visit: &mut dyn FnMut(&mut Recogniser<'a>, i64) -> Result<()>,
    ) -> Result<()> {
        let mut feeds: Vec<_> = sources.iter().map(|&(sensor, device)| (sensor, device.map(Feed::new))).collect();
        let source_of =
            |entity| sources.iter().position(|(_, device)| device.is_some_and(|device| device.goes_by(entity)));
        let source_of: Vec<_> = self.history.entities.iter().map(String::as_str).map(source_of).collect();
        // A guessed home lacks whatever has no row, and a given one only what is not to be read.
        let is_left_out = |feed: &Option<Feed<'_>>| feed.is_none() && !self.home.is_guessed;
        let was_heard = |feed: &Option<Feed<'_>>| feed.as_ref().is_some_and(Feed::was_heard);
        recogniser.tick(self.local(self.first));
        for (sensor, _) in feeds.iter().filter(|(_, feed)| is_left_out(feed)) {
            recogniser.event(*sensor, Reading::Dead, self.local(self.first))?;
        }
        // Waiting for the opening to pass keeps answers from depending on later rows.
        let is_log = self.is_log();
        let mut assumes_off = is_log.then_some(self.first + OPENING);

        let (mut events, mut gaps) = (self.history.events.iter().peekable(), self.history.gaps.iter().peekable());
        let mut now = self.first;
        loop {
            visit(recogniser, now)?;
            let next = (now / STEP + 1) * STEP;
            while let Some(event) = events.next_if(|event| event.time.as_second() < next) {
                let Some((sensor, Some(feed))) = source_of[event.entity].map(|source| &mut feeds[source]) else {
                    continue;
                };
                if let Some(reading) = feed.reading(&Row::of(event, &self.history)) {
                    recogniser.event(*sensor, reading, self.local(event.time.as_second()))?;
                }
            }
            if next > until {
                return Ok(());
            }
            recogniser.tick(self.local(next));
            now = next;
            if assumes_off.take_if(|&mut from| now >= from).is_some() {
                for (sensor, _) in feeds.iter().filter(|(_, feed)| !is_left_out(feed) && !was_heard(feed)) {
                    recogniser.event(*sensor, Reading::FoundOff, self.local(now))?;
                }
            }
            if let Some(gap) = gaps.next_if(|gap| gap.start.as_second() < now) {
                // Otherwise a gap of an hour would pass for a change of daylight saving.
                feeds.iter().try_for_each(|(sensor, _)| recogniser.event(*sensor, Reading::Dead, self.local(now)))?;
                visit(recogniser, now)?;
                now = gap.end.as_second();
                if now > until {
                    return Ok(());
                }
                assumes_off = is_log.then_some(now);
                let mut present = feeds.iter().filter(|(_, feed)| was_heard(feed));
                present.try_for_each(|(sensor, _)| recogniser.event(*sensor, Reading::FoundOff, self.local(now)))?;
            }
        }
    }
}
