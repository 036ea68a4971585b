//! What the monitor knows of the home: its sensors, their roles, and the rooms and places that they stand for.

mod names;
mod places;
mod sensors;
mod watch;

pub(super) use names::Names;
pub use places::Place;
pub(super) use places::{Purpose, owner};
pub(super) use sensors::NO_SENSOR;
pub use sensors::{Sensor, SensorRole};
pub use watch::Watch;
