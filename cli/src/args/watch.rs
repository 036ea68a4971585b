//! The arguments of `watch`.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::monitor::JudgingArgs;
use crate::input::live::{Prefixes, is_topic};

#[derive(Debug, Args)]
pub struct WatchArgs {
    /// Each sensor's role and room, as `fortalice home` writes them
    #[arg(long, value_name = "FILE")]
    pub home: PathBuf,
    /// Where it keeps what it has learned, and writes report.html every hour
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    pub state: PathBuf,
    /// Home Assistant history exports to learn the routine from, if the folder has no state yet
    #[arg(long, value_name = "HISTORY.csv", num_args = 1..)]
    pub history: Vec<PathBuf>,
    /// Take the time from the lines on standard input, and not from the clock
    #[arg(long, conflicts_with = "mqtt")]
    pub replay: bool,
    #[command(flatten)]
    pub judging: JudgingArgs,
    #[command(flatten)]
    pub broker: MqttArgs,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "MQTT")]
pub struct MqttArgs {
    /// The broker, such as mqtt://USER@HOST:1883, or mqtts:// for TLS. Without it, JSON lines are read from standard input
    // A parser here would have clap repeat a password in its refusal.
    #[arg(long, value_name = "URL")]
    pub mqtt: Option<String>,
    /// A file that holds the password [default: FORTALICE_MQTT_PASSWORD in the environment]
    #[arg(long, value_name = "FILE", requires = "mqtt")]
    pub mqtt_password_file: Option<PathBuf>,
    /// The certificate of the authority that signed the broker's, in PEM [default: those that the system trusts]
    #[arg(long, value_name = "FILE", requires = "mqtt")]
    pub mqtt_ca: Option<PathBuf>,
    /// What the watcher's own topics begin with. Each watcher on a broker needs its own
    #[arg(long, value_name = "TOPIC", default_value = "fortalice", value_parser = prefix, requires = "mqtt")]
    mqtt_prefix: String,
    /// The base_topic of Home Assistant's statestream
    #[arg(long, value_name = "TOPIC", default_value = "homeassistant", value_parser = prefix, requires = "mqtt")]
    statestream_prefix: String,
    /// Home Assistant's discovery prefix
    #[arg(long, value_name = "TOPIC", default_value = "homeassistant", value_parser = prefix, requires = "mqtt")]
    discovery_prefix: String,
}

impl MqttArgs {
    pub fn prefixes(&self) -> Prefixes {
        let [own, statestream, discovery] =
            [&self.mqtt_prefix, &self.statestream_prefix, &self.discovery_prefix].map(String::clone);
        Prefixes { own, statestream, discovery }
    }
}

fn prefix(text: &str) -> Result<String, String> {
    let text = text.strip_suffix('/').unwrap_or(text);
    if is_topic(text) { Ok(text.into()) } else { Err("give the first levels of a topic, with no + or #".into()) }
}
