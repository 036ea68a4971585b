//! The home monitor: from sensor events to explained alerts.
//!
//! Events become episodes and silences, which a bounded journal keeps. The normal-only learner makes two small
//! models for each sensor from them: one of its episodes, and one of the silences that follow it. What is going on
//! is classified with those models at every event and tick.

mod alert;
mod clock;
mod events;
mod home;
mod journal;
mod judge;
mod relearn;
mod saved;

pub use alert::{Alert, AlertKind};
pub use events::Reading;
pub use home::{Monitor, MonitorOptions, Sensor, Watch};
pub use journal::{Episode, EpisodeKind, Mark};
pub use judge::Standing;

const DAY: u32 = crate::concept::key::DAY as u32;
const HOUR: u32 = 3600;
/// After an alert for an unusual time, other sensors belong to the same situation for this long.
const SAME_SITUATION: u32 = HOUR / 2;
/// The same sensor does for as long as it comes back within this time.
const SAME_SENSOR: u32 = 2 * HOUR;
