//! Makes a steady clock from a local one that may jump.

use crate::Value;
use crate::monitor::{DAY, HOUR, MINUTE};

/// A step this large is no change of daylight saving, and the clock may be about to be corrected again.
const LARGE_JUMP: u32 = 2 * HOUR;
const SETTLING: u32 = 15 * MINUTE;
/// Events from different sources arrive slightly out of order.
const DISORDER: u32 = MINUTE;
/// The time that is taken to pass in a jump: one tick.
const TICK: u32 = MINUTE;
/// After this many leaps forward in a row, it is the caller that is slow and not the clock that jumps.
const SLOW_CALLER: u8 = 2;

#[derive(Clone, Copy, Default)]
pub struct Clock {
    /// The caller's last local time, if there has been one.
    pub local: Option<u32>,
    /// The seconds that were watched. Time that passes in a jump is not among them.
    pub steady: u32,
    /// The time of day cannot be believed between these steady times.
    pub doubted_from: u32,
    pub trusted_from: u32,
    /// The last time came from a saved monitor, so a leap from it is time that really passed.
    pub is_resumed: bool,
    /// The leaps forward in a row.
    pub leaps: u8,
    /// The seconds that all jumps since the doubt began have skipped together.
    pub skew: i32,
}

impl Clock {
    /// Moves to `local`. If that is a jump, it returns the seconds that were skipped, which may be negative.
    pub fn advance(&mut self, local: u32, longest_step: u32) -> Option<i32> {
        let last = self.local.unwrap_or(local);
        if local <= last && last - local <= DISORDER {
            self.local = Some(last);
            return None;
        }
        self.local = Some(local);
        let step = local.checked_sub(last);
        let is_leap = step.is_some_and(|step| step > longest_step && step <= DAY);
        self.leaps = if is_leap { self.leaps.saturating_add(1) } else { 0 };
        if let Some(step) = step.filter(|&step| step <= longest_step || self.leaps > SLOW_CALLER) {
            self.steady = self.steady.saturating_add(step);
            return None;
        }
        let passed = TICK.min(longest_step);
        let skipped = local.wrapping_sub(last).wrapping_sub(passed).cast_signed();
        if self.is_trusted() {
            (self.doubted_from, self.skew) = (self.steady, 0);
        }
        (self.steady, self.skew) = (self.steady.saturating_add(passed), self.skew.wrapping_add(skipped));
        let doubt = match self.skew.unsigned_abs() {
            // A clock that falls back by days has lost its setting, and will be wrong until it is set again.
            DAY.. if self.skew < 0 => DAY,
            LARGE_JUMP.. => SETTLING,
            // It is about where it was before the doubt began.
            _ => 0,
        };
        self.trusted_from = self.steady.saturating_add(doubt);
        Some(skipped)
    }

    pub fn now(&self) -> u32 {
        self.local.unwrap_or(0)
    }

    pub fn is_trusted(&self) -> bool {
        self.steady >= self.trusted_from
    }

    /// The time of day, as a fact.
    pub fn time_of_day(&self) -> Value {
        if self.is_trusted() { Value::Time(self.now() % DAY) } else { Value::Unknown }
    }

    pub fn since(&self, steady: u32) -> u32 {
        self.steady.saturating_sub(steady)
    }
}
