//! Turns events and ticks into episodes and silences.

use super::home::{Quiet, Watch};
use super::journal::NO_SENSOR;
use super::{Episode, EpisodeKind, Mark, Monitor, Sensor};
use crate::error::Result;

/// What a sensor reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reading {
    /// It has gone off, or closed.
    Off,
    /// It has come on, or opened.
    On,
    /// It is off, as found after a start. This is not activity.
    FoundOff,
    /// It is on, as found after a start. This is not activity, and its start time is not judged.
    FoundOn,
    /// It cannot be read. Its next reading is taken as found, and not as activity.
    Dead,
}

impl Monitor<'_> {
    /// Takes a sensor's reading at a local time. Alerts that it causes wait for [`Self::next_alert`].
    pub fn event(&mut self, sensor: Sensor, reading: Reading, time: u32) -> Result<()> {
        self.check(sensor)?;
        self.tick(time);
        let (now, watch) = (self.clock.steady, self.watches[sensor.index()]);
        let is_on = matches!(reading, Reading::On | Reading::FoundOn);
        match reading {
            Reading::Dead if watch.has(Watch::DEAD) => return Ok(()),
            Reading::Dead => self.lose(sensor),
            _ if watch.has(Watch::DEAD) || matches!(reading, Reading::FoundOn | Reading::FoundOff) => {
                self.find(sensor, is_on)
            }
            // Many sensors repeat their state as a sign of life. A first "off" is one too.
            _ if watch.has(Watch::ON) == is_on => {}
            _ => self.change(sensor, is_on),
        }
        let watch = &mut self.watches[sensor.index()];
        if !watch.has(Watch::HEARD) {
            watch.changed = now;
        }
        watch.set(Watch::HEARD, true);
        self.judge_activity(sensor);
        Ok(())
    }

    /// Lets time pass. Call it about once a minute: it is what notices that something is going on too long, or
    /// is not happening.
    pub fn tick(&mut self, time: u32) {
        let before = (self.clock.local, self.clock.steady);
        if self.clock.advance(time, self.options.longest_tick_seconds) {
            // Nobody knows what happened meanwhile, so the silence starts again.
            self.begin_quiet(self.quiet.after, self.quiet.alerted);
        }
        if before == (self.clock.local, self.clock.steady) {
            return;
        }
        for sensor in self.sensors() {
            let watch = &self.watches[sensor.index()];
            if watch.has(Watch::OPEN)
                && !watch.has(Watch::ON)
                && self.clock.since(watch.changed) > self.options.merge_seconds
            {
                self.close(sensor);
            }
            self.judge_activity(sensor);
        }
        self.judge_silence();
    }

    /// A sensor went on or off: someone is there.
    fn change(&mut self, sensor: Sensor, is_on: bool) {
        if is_on && !self.watches[sensor.index()].has(Watch::OPEN) {
            self.open(sensor, self.clock.is_trusted());
        }
        let watch = &mut self.watches[sensor.index()];
        watch.set(Watch::ON, is_on);
        watch.changed = self.clock.steady;
        if let Some(silence) = self.silence() {
            self.file(&silence);
        }
        self.begin_quiet(Some(sensor), false);
    }

    fn lose(&mut self, sensor: Sensor) {
        let watch = &self.watches[sensor.index()];
        if watch.has(Watch::OPEN) && !watch.has(Watch::ON) {
            self.close(sensor);
        }
        let watch = &mut self.watches[sensor.index()];
        watch.set(Watch::DEAD, true);
        watch.changed = self.clock.steady;
        if self.watches.iter().all(|watch| watch.has(Watch::DEAD) || !watch.has(Watch::HEARD)) {
            self.blind_since.get_or_insert(self.clock.steady);
        }
    }

    /// Takes a state whose beginning was not seen.
    fn find(&mut self, sensor: Sensor, is_on: bool) {
        if self.blind_since.take().is_some_and(|since| self.clock.since(since) > self.options.longest_tick_seconds) {
            self.begin_quiet(self.quiet.after, self.quiet.alerted);
        }
        let (now, watch) = (self.clock.steady, &mut self.watches[sensor.index()]);
        let (was_on, was_dead) = (watch.has(Watch::ON), watch.has(Watch::DEAD));
        if was_on && was_dead {
            // The episode may have gone on, but the time unseen does not count against it.
            watch.start += now - watch.changed;
        }
        if was_dead || was_on != is_on {
            watch.changed = now;
        }
        watch.set(Watch::DEAD, false);
        watch.set(Watch::ON, is_on);
        if is_on && !watch.has(Watch::OPEN) {
            self.open(sensor, false);
        }
    }

    fn open(&mut self, sensor: Sensor, timed: bool) {
        let (clock, quiet, watch) = (&self.clock, &self.quiet, &mut self.watches[sensor.index()]);
        (watch.start_local, watch.start, watch.mark) = (clock.now(), clock.steady, Mark::None as u8);
        watch.idle_minutes = quiet.after.map_or(0, |_| (clock.since(quiet.start) / 60).min(0xffff) as u16);
        watch.previous = quiet.after.map_or(NO_SENSOR, |previous| previous.0);
        watch.set(Watch::OPEN, true);
        watch.set(Watch::UNTIMED, !timed);
        watch.set(Watch::ALERTED, false);
    }

    fn close(&mut self, sensor: Sensor) {
        self.judge_finished(sensor);
        let (episode, watch) = (self.activity(sensor), &mut self.watches[sensor.index()]);
        watch.set(Watch::OPEN, false);
        // Without its start an episode teaches nothing, unless a carer has spoken.
        if !watch.has(Watch::UNTIMED) || episode.mark.is_carers() {
            self.file(&episode);
        }
    }

    fn file(&mut self, episode: &Episode) {
        self.journal.add(episode);
        if self.journal.excused(*episode).mark.is_carers() {
            self.correct(episode.sensor, episode.kind, episode.start);
        }
    }

    fn begin_quiet(&mut self, after: Option<Sensor>, alerted: bool) {
        let mark = if alerted { self.quiet.mark } else { Mark::None };
        // A silence that has raised an alert keeps its start, by which a carer's mark finds it.
        let start_local = if alerted { self.quiet.start_local } else { self.clock.now() };
        let start = if alerted { self.quiet.start } else { self.clock.steady };
        self.quiet = Quiet { after, start_local, start, mark, alerted };
    }

    /// A sensor's open episode, so far.
    pub(super) fn activity(&self, sensor: Sensor) -> Episode {
        let watch = &self.watches[sensor.index()];
        let end = if watch.has(Watch::ON) { self.clock.steady } else { watch.changed };
        Episode {
            kind: EpisodeKind::Activity,
            sensor,
            start: watch.start_local,
            seconds: end.saturating_sub(watch.start),
            idle_minutes: watch.idle_minutes,
            previous: (watch.previous != NO_SENSOR).then_some(Sensor(watch.previous)),
            mark: Mark::from_code(watch.mark),
        }
    }

    /// The present silence, if it is long enough to count and its times can be believed.
    pub(super) fn silence(&self) -> Option<Episode> {
        let (sensor, seconds) = (self.quiet.after?, self.clock.since(self.quiet.start));
        let counts = seconds >= self.options.silence_seconds && self.clock.is_trusted() && self.blind_since.is_none();
        let (kind, start, mark) = (EpisodeKind::Silence, self.quiet.start_local, self.quiet.mark);
        counts.then_some(Episode { kind, sensor, start, seconds, idle_minutes: 0, previous: None, mark })
    }
}
