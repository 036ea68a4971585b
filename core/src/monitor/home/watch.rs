//! What the monitor keeps for one sensor.

use super::places::NO_ROOM;
use super::{NO_SENSOR, Purpose, SensorRole};
use crate::memory::plain;
use crate::monitor::Tally;

/// One sensor's role, state and habits. Times are on the steady clock unless they are called local.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Watch {
    /// When the open episode began.
    pub start_local: u32,
    pub start: u32,
    /// When the sensor last changed.
    pub changed: u32,
    /// Until then, another episode at an unusual time is the same situation.
    pub muted_until: u32,
    /// The seconds for which it has lately been unavailable.
    pub down: u32,
    /// A bit for each day at home on which it was used, with today's the lowest.
    pub days_used: u32,
    pub on_above: f32,
    /// The wait for its room, if it is that room's first sensor, and the wait for itself.
    pub waits: [Tally; 2],
    pub flags: u16,
    pub idle_minutes: u16,
    /// The days at home since it was added.
    pub days_known: u16,
    /// The longest silence that followed it in its first weeks.
    pub settled_minutes: u16,
    pub uses_today: u16,
    /// A running mean of its uses a day, with [`Self::ONE_USE`] to a use.
    pub usual_uses: u16,
    pub previous: u8,
    pub mark: u8,
    pub role: u8,
    pub room: u8,
    pub purpose: u8,
    /// A bit for each kind of its models that is out of date.
    pub stale: u8,
    /// The days in a row on which it was used far less than usual, while the home was as busy as ever.
    pub faint_days: u8,
    /// For how many days it has been too quiet, or 0 if it has not.
    pub quiet_days: u8,
}

plain!(Watch {
    start_local: u32,
    start: u32,
    changed: u32,
    muted_until: u32,
    down: u32,
    days_used: u32,
    on_above: f32,
    waits: [Tally; 2],
    flags: u16,
    idle_minutes: u16,
    days_known: u16,
    settled_minutes: u16,
    uses_today: u16,
    usual_uses: u16,
    previous: u8,
    mark: u8,
    role: u8,
    room: u8,
    purpose: u8,
    stale: u8,
    faint_days: u8,
    quiet_days: u8
});

impl Watch {
    /// The mean of its uses is kept in sixteenths.
    pub const ONE_USE: u32 = 16;

    pub const ON: u16 = 1;
    pub const DEAD: u16 = 2;
    /// The sensor has given its state since the monitor began or was restored.
    pub const HEARD: u16 = 4;
    /// An episode is going on, or may yet go on after a pause.
    pub const OPEN: u16 = 8;
    /// The episode's start was not seen, or the clock was in doubt then.
    pub const UNTIMED: u16 = 16;
    /// The episode has been found too long, or like a marked one.
    pub const ALERTED: u16 = 32;

    /// It has no role, and a long silence other than a night's sleep has followed it.
    pub const OWN_PLACE: u16 = 64;
    /// The program has set its threshold, so a saved one does not count.
    pub const THRESHOLD_GIVEN: u16 = 128;

    pub fn new() -> Self {
        Self { previous: NO_SENSOR, room: NO_ROOM, stale: u8::MAX, ..Self::default() }
    }

    /// The same sensor in the same room, with no past.
    pub fn renewed(&self) -> Self {
        let Self { role, room, purpose, on_above, .. } = *self;
        Self { role, room, purpose, on_above, flags: self.flags & Self::THRESHOLD_GIVEN, ..Self::new() }
    }

    /// Whether it has any of the flags.
    pub fn has(&self, flag: u16) -> bool {
        self.flags & flag != 0
    }

    pub fn set(&mut self, flag: u16, on: bool) {
        self.flags = if on { self.flags | flag } else { self.flags & !flag };
    }

    pub fn role(&self) -> SensorRole {
        SensorRole::from_code(self.role)
    }

    pub fn is_in(&self, purpose: Purpose) -> bool {
        self.purpose == purpose as u8 && self.role().shows_life()
    }

    /// Whether daily life is sure to trip it.
    pub fn is_vital(&self) -> bool {
        matches!(self.role(), SensorRole::Motion | SensorRole::Bed)
    }

    /// Whether she would be in bed, or near it.
    pub fn is_for_sleep(&self) -> bool {
        self.role() == SensorRole::Bed || self.is_in(Purpose::Bedroom)
    }
}
