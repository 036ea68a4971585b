//! What comes in while `watch` runs: JSON `lines`, or messages on MQTT `topics`.
//!
//! Nothing here ends the watch. What cannot be read gives a reason, for a warning.

mod lines;
mod payloads;
mod topics;

use fortalice_core::Mark;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

pub use self::lines::{Line, next_line, parse_line};
pub use self::topics::{HOLIDAY, MARK, News, Prefixes, Topics, Word};
use super::error::quote;

/// The longest line or MQTT packet.
pub const MESSAGE_BYTES: usize = 64 << 10;
pub const UNAVAILABLE: &str = "unavailable";
/// The longest state that Home Assistant allows, in characters.
const LONGEST_STATE: usize = 255;
const LONGEST_TOPIC: usize = 1024;

/// What a carer says of a situation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Normal,
    Abnormal,
}

impl From<Verdict> for Mark {
    fn from(verdict: Verdict) -> Self {
        if verdict == Verdict::Normal { Self::Normal } else { Self::Abnormal }
    }
}

/// A carer's mark. With no situation, it is on the latest alert that needed a carer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Marking {
    #[serde(default, deserialize_with = "number_if_given")]
    pub situation: Option<u32>,
    pub mark: Verdict,
}

/// A template that fails gives `null`, which must not pass for the latest alert.
fn number_if_given<'d, D: serde::Deserializer<'d>>(deserializer: D) -> Result<Option<u32>, D::Error> {
    u32::deserialize(deserializer).map(Some)
}

fn parse_mark(bytes: &[u8]) -> Result<Marking, String> {
    serde_json::from_slice(bytes).map_err(|_| {
        format!("{} is no mark; one reads {{\"situation\": 12, \"mark\": \"normal\"}}, or \"abnormal\"", shown(bytes))
    })
}

/// What is heard of one sensor.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Report {
    /// Its state, as it happens. That may be the state that it had already.
    State(String),
    /// A state whose beginning was not seen.
    Found(String),
    /// The way from it is cut.
    Lost,
    /// Its hub is there again.
    Back,
    /// Its hub says that it works.
    Online,
}

/// Whether a name is that of one topic, and no filter.
pub fn is_topic(name: &str) -> bool {
    !name.is_empty() && name.len() <= LONGEST_TOPIC && !name.contains(|c: char| c == '+' || c == '#' || c.is_control())
}

fn shown(bytes: &[u8]) -> String {
    quote(&String::from_utf8_lossy(bytes))
}

fn check_state(text: &str) -> Option<String> {
    let text = text.trim();
    (text.chars().count() <= LONGEST_STATE && !text.contains(char::is_control)).then(|| text.into())
}

/// A JSON value as the text of a state, unless it is a list, an object or too long.
fn state_of(value: &RawValue) -> Option<String> {
    match value.get().as_bytes().first()? {
        b'"' => check_state(&serde_json::from_str::<String>(value.get()).ok()?),
        b'[' | b'{' => None,
        _ => check_state(value.get()),
    }
}
