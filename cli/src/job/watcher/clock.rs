//! Follows a gateway's clock, which may start unset and be set at any time.

use std::time::Duration;

use super::Source;
use super::Watcher;
use super::entry::{Entry, Jump};
use crate::job::readings::{DAY, TIMES};

/// In seconds: a longer step of the clock is a jump, as it is to the monitor, and so is a longer step back.
const LONGEST_STEP: i64 = 20 * 60;
const LONGEST_STEP_BACK: i64 = 60;
/// The journal gets the time at least this often, so that a restart does not take a silence for a gap.
const HEARTBEAT: i64 = 10 * 60;
/// A clock that leaps forward within this long of the start is being set.
const BOOTING: Duration = Duration::from_secs(3600);
/// A clock that has lost its setting starts in 1970 or in 2000. This is the first second of 2001.
const CLOCK_IS_SET: i64 = 978_307_200;

impl Watcher<'_> {
    /// Lets time pass up to what the clock says.
    pub fn pass(&mut self, clock: i64) {
        // A clock that starts at nought runs on a day later, where the monitor's can follow it.
        let now = if clock < DAY { DAY + clock.rem_euclid(DAY) } else { clock.min(*TIMES.end()) };
        let step = self.gateway.time().map_or(0, |before| now - before);
        if (-LONGEST_STEP_BACK..=LONGEST_STEP).contains(&step) {
            if self.apply(now, &Entry::Tick) || (now - self.noted).abs() >= HEARTBEAT {
                self.add_to_journal(&Entry::Tick);
            }
        } else {
            let jump = Entry::Jump(self.explain_jump(step));
            self.apply(now, &jump);
            self.add_to_journal(&jump);
        }
    }

    /// With no clock of its own, a gateway learns only after its start for how long it was off.
    fn explain_jump(&self, step: i64) -> Jump {
        let is_booting = self.started.elapsed() < BOOTING || !self.is_clock_set();
        match self.sign_before == self.gateway.monitor.overview().last_sign {
            true if self.is_resumed => Jump::Off,
            false if step > 0 && is_booting => Jump::Set,
            _ => Jump::Unexplained,
        }
    }

    pub(super) fn is_clock_set(&self) -> bool {
        self.source == Source::Replay || self.gateway.now() >= CLOCK_IS_SET
    }
}
