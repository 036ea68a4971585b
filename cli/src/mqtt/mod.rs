//! Joins a watcher to an MQTT broker. `docs/watch.md` lists the topics and their payloads.
//!
//! A thread keeps the `connection` to the broker at an `address`. The `session` gives the watcher what comes in, and
//! has the `publisher` send its alerts, its `status` and the `discovery` payloads, and follows whether
//! `home_assistant` is there to hear them.

mod address;
mod connection;
mod discovery;
mod home_assistant;
mod publisher;
mod session;
mod status;

pub use address::Broker;
pub use session::run;

/// The watcher's own topics, after its prefix.
const ALERT: &str = "alert";
const STATUS: &str = "status";
const AVAILABILITY: &str = "availability";
