//! Rooms, and the place that each sensor stands for.

use super::{Sensor, SensorRole};
use crate::monitor::Monitor;

pub const NO_ROOM: u8 = u8::MAX;

/// Where she is taken to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// There has been no sign of life yet, or none since a gap in the watch, or most sensors are lost.
    Unknown,
    /// In the room of the last sensor.
    Room,
    /// In bed, or in a bedroom.
    Bed,
    /// On a seat.
    Seat,
    /// Out of the home.
    Out,
}

/// What a room is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Other = 0,
    Bedroom = 1,
    Bathroom = 2,
    Kitchen = 3,
}

impl Purpose {
    pub fn of(room: &str) -> Self {
        let begins = |word: &str| {
            room.as_bytes().get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
        };
        let known = [("bedroom", Self::Bedroom), ("bathroom", Self::Bathroom), ("kitchen", Self::Kitchen)];
        known.into_iter().find(|(word, _)| begins(word)).map_or(Self::Other, |(_, purpose)| purpose)
    }
}

/// Whom a model belongs to, where that is no single sensor. These numbers lie past the sensors'.
pub mod owner {
    /// The whole home. For silences: a place that is not known.
    pub const HOME: u8 = 255;
    pub const BED: u8 = 254;
    pub const SEAT: u8 = 253;
    pub const OUT: u8 = 252;
    /// The sensors with no role after which the home has never been silent for long.
    pub const UNASSIGNED: u8 = 251;
}

impl Monitor<'_> {
    /// The place where a silence after this sensor is spent.
    pub(crate) fn place_of(&self, sensor: Sensor) -> Place {
        match self.role(sensor) {
            SensorRole::Exit | SensorRole::Presence | SensorRole::Holiday => Place::Out,
            SensorRole::Seat => Place::Seat,
            _ if self.watch(sensor).is_for_sleep() => Place::Bed,
            _ => Place::Room,
        }
    }

    /// Whom the model of that place belongs to.
    pub(crate) fn place_owner(&self, sensor: Sensor) -> u8 {
        match self.place_of(sensor) {
            Place::Out => owner::OUT,
            Place::Seat => owner::SEAT,
            Place::Bed if self.role(sensor) == SensorRole::Bed => owner::BED,
            _ => self.first_in_room(sensor).0,
        }
    }

    /// Whether two sensors are in one room. One that has no room is a room of its own.
    pub(crate) fn share_room(&self, one: Sensor, other: Sensor) -> bool {
        one == other || self.watch(one).room != NO_ROOM && self.watch(one).room == self.watch(other).room
    }

    /// The sensor that stands for this one's room: the first that was added, in use or not.
    pub(crate) fn first_in_room(&self, sensor: Sensor) -> Sensor {
        self.sensors().find(|&other| self.share_room(sensor, other)).unwrap_or(sensor)
    }

    /// The sensors that can show life in this one's room.
    pub(crate) fn room_mates(&self, sensor: Sensor) -> impl Iterator<Item = Sensor> + '_ {
        self.sensors().filter(move |&other| self.share_room(sensor, other) && self.role(other).shows_life())
    }

    pub(crate) fn room(&self, sensor: Sensor) -> Option<&str> {
        self.rooms.get(self.watch(sensor).room.into())
    }

    pub(crate) fn has_room(&self, purpose: Purpose) -> bool {
        self.watches.iter().any(|watch| watch.is_in(purpose))
    }
}
