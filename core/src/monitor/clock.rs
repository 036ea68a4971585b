//! Makes a steady clock from a local one that may jump.

use super::{DAY, HOUR};

/// A step this large is no change of daylight saving, and the clock may be about to be corrected again.
const LARGE_JUMP: u32 = 2 * HOUR;
const SETTLING: u32 = 15 * 60;

#[derive(Clone, Copy, Default)]
pub struct Clock {
    /// The caller's last local time, if there has been one.
    pub local: Option<u32>,
    /// The seconds that were watched. Time that passes in a jump is not among them.
    pub steady: u32,
    /// The steady time from which the time of day can be believed.
    trusted_from: u32,
}

impl Clock {
    /// A clock that has watched for `steady` seconds, and last saw `local`.
    pub fn resumed(local: u32, steady: u32) -> Self {
        Self { local: Some(local), steady, trusted_from: 0 }
    }

    /// Moves to `local`, and says whether that was a jump.
    pub fn advance(&mut self, local: u32, longest_step: u32) -> bool {
        let last = self.local.unwrap_or(local);
        // Events from different sources arrive slightly out of order.
        if local < last && last - local <= 60 {
            return false;
        }
        self.local = Some(local);
        if local >= last && local - last <= longest_step {
            self.steady = self.steady.saturating_add(local - last);
            return false;
        }
        // A clock that falls back by days has lost its setting, and will be wrong until it is set again.
        let doubt = match local.abs_diff(last) {
            DAY.. if local < last => DAY,
            LARGE_JUMP.. => SETTLING,
            _ => 0,
        };
        self.trusted_from = self.steady.saturating_add(doubt);
        true
    }

    pub fn now(&self) -> u32 {
        self.local.unwrap_or(0)
    }

    pub fn is_trusted(&self) -> bool {
        self.steady >= self.trusted_from
    }

    pub fn since(&self, steady: u32) -> u32 {
        self.steady.saturating_sub(steady)
    }
}
