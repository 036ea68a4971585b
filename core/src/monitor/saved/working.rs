//! What a saved monitor leaves out. A gateway that keeps this too goes on exactly as if it had never stopped.
//!
//! Each function is generic or inline, so that firmware, which calls none, compiles as it would without them.

use crate::error::Result;
use crate::monitor::observe::Habits;
use crate::monitor::{Monitor, Sensor, Watch};

impl Monitor<'_> {
    /// Passes each such field through `exchange`, in a fixed order.
    pub(crate) fn exchange_working_state(&mut self, exchange: &mut impl FnMut(u32) -> u32) {
        let Self { clock, habits, calendar, models, watches, .. } = self;
        for word in [&mut habits.half_hour, &mut calendar.date] {
            *word = exchange(*word);
        }
        let [is_crowded, was_crowded] = &mut models.is_crowded;
        for flag in [&mut clock.is_resumed, &mut models.has_stale, &mut models.is_complete, is_crowded, was_crowded] {
            *flag = exchange((*flag).into()) != 0;
        }
        models.stale = exchange(models.stale.into()) as u16;
        // Restoring settles each episode again, which can move a bound a second time.
        let Habits { stay, visits, activity, .. } = habits;
        for byte in [&mut clock.leaps, &mut stay.settled, &mut visits.settled, &mut activity.settled] {
            *byte = exchange((*byte).into()) as u8;
        }
        for Watch { flags, settled_minutes, stale, waits: [for_room, for_itself], .. } in watches.iter_mut() {
            for half in [flags, settled_minutes] {
                *half = exchange((*half).into()) as u16;
            }
            for byte in [stale, &mut for_room.settled, &mut for_itself.settled] {
                *byte = exchange((*byte).into()) as u8;
            }
        }
    }

    #[inline]
    pub(crate) fn all_models(&self) -> &[u8] {
        self.models.all()
    }

    #[inline]
    pub(crate) fn set_all_models(&mut self, bytes: &[u8]) -> Result<()> {
        self.models.set_all(bytes)
    }

    /// Has the next jump of the clock count as time switched off, as it does after [`Self::restore`].
    #[inline]
    pub(crate) fn note_restart(&mut self) {
        self.clock.is_resumed = true;
        self.watches.iter_mut().for_each(|watch| watch.flags &= !Watch::HEARD);
    }

    /// Like [`Self::tick`], for a clock that has just been put right: no time has gone unseen.
    #[inline]
    pub(crate) fn set_clock(&mut self, time: u32) {
        let (before, step) = (self.quiet, time.wrapping_sub(self.clock.now()));
        self.tick(time);
        self.quiet.correct(&before, step);
    }

    #[inline]
    pub(crate) fn seconds_unchanged(&self, sensor: Sensor) -> u32 {
        self.watches.get(sensor.index()).map_or(0, |watch| self.clock.steady.saturating_sub(watch.changed))
    }

    #[inline]
    pub(crate) fn lengthen_episode(&mut self, sensor: Sensor, seconds: u32) {
        self.watches
            .get_mut(sensor.index())
            .into_iter()
            .for_each(|watch| watch.start = watch.start.saturating_sub(seconds));
    }

    #[inline]
    pub(crate) fn number_situation(&mut self) -> u32 {
        self.situations.count = self.situations.count.wrapping_add(1);
        self.situations.count
    }
}
