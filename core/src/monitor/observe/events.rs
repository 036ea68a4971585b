//! Takes readings and ticks, and passes them on to each kind of observation.

use crate::error::Result;
use crate::monitor::{Monitor, Sensor, SensorRole, Watch};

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
    /// It cannot be read. Its next reading is taken as found, unless it has a role and comes back in another state.
    Dead,
    /// A button was pressed: it came on and went off.
    Pressed,
}

impl Monitor<'_> {
    /// Takes a sensor's reading at a local time. Alerts that it causes wait for [`Self::next_update`].
    pub fn event(&mut self, sensor: Sensor, reading: Reading, time: u32) -> Result<()> {
        self.check(sensor)?;
        self.tick(time);
        let (watch, is_on) = (*self.watch(sensor), matches!(reading, Reading::On | Reading::FoundOn));
        let (role, was_on) = (watch.role(), watch.has(Watch::ON));
        match reading {
            _ if role == SensorRole::Ignore => return Ok(()),
            Reading::Dead if watch.has(Watch::DEAD) => {}
            Reading::Dead => self.lose(sensor),
            Reading::Pressed => {
                self.find(sensor, false);
                self.change(sensor, true);
                self.change(sensor, false);
            }
            Reading::FoundOn | Reading::FoundOff => self.find(sensor, is_on),
            _ if watch.has(Watch::DEAD) => {
                // A motion sensor goes off by itself while it is away, but a door does not.
                let can_tell = role != SensorRole::Unassigned && (is_on || role != SensorRole::Motion);
                let has_changed = can_tell && watch.has(Watch::HEARD) && was_on != is_on;
                self.find(sensor, if has_changed { was_on } else { is_on });
                if has_changed {
                    self.change(sensor, is_on);
                }
            }
            // Many sensors repeat their state to show that they work. A first "off" is no change either.
            _ if was_on == is_on => self.find(sensor, is_on),
            _ => self.change(sensor, is_on),
        }
        // A state that is only told again, as after a restart, must not undo what the other sensors have seen since.
        let is_news = if watch.has(Watch::HEARD) {
            was_on != self.watch(sensor).has(Watch::ON)
        } else {
            self.quiet.last.is_none()
        };
        if matches!(role, SensorRole::Presence | SensorRole::Holiday) && reading != Reading::Dead && is_news {
            self.follow_presence(sensor);
        }
        self.count_lost_sensors();
        Ok(())
    }

    /// Takes the reading of a numeric sensor, which is on above its [threshold](Self::set_threshold). The first is
    /// taken as found, and one that is not a number as dead.
    pub fn measurement(&mut self, sensor: Sensor, value: f32, time: u32) -> Result<()> {
        self.check(sensor)?;
        let watch = self.watch(sensor);
        let reading = match (watch.has(Watch::HEARD), value > watch.on_above) {
            _ if value.is_nan() => Reading::Dead,
            (true, true) => Reading::On,
            (true, false) => Reading::Off,
            (false, true) => Reading::FoundOn,
            (false, false) => Reading::FoundOff,
        };
        self.event(sensor, reading, time)
    }

    /// Lets time pass. Call it about once a minute: it is what notices that something is going on too long, or
    /// is not happening.
    pub fn tick(&mut self, time: u32) {
        let before = self.clock;
        let jump = self.clock.advance(time, self.options.longest_tick_seconds);
        if before.local.is_none() {
            self.quiet.start_local = time;
        }
        let elapsed = self.clock.since(before.steady);
        if elapsed == 0 || self.watches.is_empty() {
            return;
        }
        self.clock.is_resumed = false;
        if let Some(skipped) = jump {
            self.quiet.skip(skipped, before.is_resumed);
            self.note_gap(before.is_resumed);
            if before.is_resumed {
                self.drop_unseen_episodes();
            }
        }
        self.count_towards_today(elapsed);
        self.sensors().for_each(|sensor| self.follow_episode(sensor));
        self.judge_health(elapsed);
        self.judge_silence();
        self.follow_night();
        self.judge_week();
    }

    /// A sensor went on or off.
    fn change(&mut self, sensor: Sensor, is_on: bool) {
        if is_on {
            self.open_episode(sensor, self.clock.is_trusted());
            self.sound_again(sensor);
        }
        self.note_use(sensor, is_on);
        if self.take_sign_of_life(sensor, is_on) {
            self.count_towards_habits(sensor, is_on);
        }
        let now = self.clock.steady;
        let watch = self.watch_mut(sensor);
        watch.set(Watch::ON, is_on);
        watch.set(Watch::HEARD, true);
        watch.changed = now;
        self.judge_episode(sensor);
    }

    fn lose(&mut self, sensor: Sensor) {
        if self.watch(sensor).has(Watch::OPEN) && !self.watch(sensor).has(Watch::ON) {
            self.close_episode(sensor);
        }
        let now = self.clock.steady;
        let watch = self.watch_mut(sensor);
        watch.set(Watch::DEAD, true);
        watch.changed = now;
    }

    /// Takes a state whose beginning was not seen.
    fn find(&mut self, sensor: Sensor, is_on: bool) {
        let (now, unwatched, before) = (self.clock.steady, self.quiet.unwatched(), *self.watch(sensor));
        if is_on && !(before.has(Watch::HEARD) && before.has(Watch::ON)) {
            self.sound_again(sensor);
        }
        let watch = self.watch_mut(sensor);
        if is_on && before.has(Watch::ON) && !before.has(Watch::HEARD) && watch.role() == SensorRole::Appliance {
            // It was on when the monitor was saved and is on now, so it may have been on all along.
            watch.start = watch.start.saturating_sub(unwatched);
        }
        let (was_on, was_dead) = (watch.has(Watch::ON), watch.has(Watch::DEAD));
        if was_on && was_dead {
            // The episode may have gone on, but the time unseen does not count against it.
            watch.start = watch.start.saturating_add(now.saturating_sub(watch.changed));
        }
        if was_dead || was_on != is_on {
            watch.changed = now;
        }
        watch.set(Watch::DEAD, false);
        watch.set(Watch::HEARD, true);
        watch.set(Watch::ON, is_on);
        if was_dead {
            self.count_lost_sensors();
        }
        if is_on {
            self.open_episode(sensor, false);
            self.judge_episode(sensor);
        }
    }
}
