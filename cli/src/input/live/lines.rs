//! One JSON object a line: a state with the keys of Home Assistant's exports, or a mark.

use std::collections::BTreeMap;
use std::io::{self, BufRead, Read};

use jiff::Timestamp;
use serde_json::value::RawValue;

use super::{MESSAGE_BYTES, Marking, parse_mark, shown, state_of};
use crate::input::error::quote;

const EXAMPLE: &str = r#"{"entity_id": "binary_sensor.hall", "state": "on", "last_changed": "2025-01-12T18:00:00Z"}"#;

#[derive(Debug, PartialEq)]
pub enum Line {
    Blank,
    /// Its time is in Unix seconds, if it has one, or else why that cannot be read.
    State {
        entity: String,
        state: String,
        time: Option<Result<i64, String>>,
    },
    Mark(Marking),
}

/// The next line, or nothing at the end. Of one that is too long it keeps only enough to tell so.
pub fn next_line(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    input.by_ref().take(MESSAGE_BYTES as u64 + 1).read_until(b'\n', &mut line)?;
    if line.len() > MESSAGE_BYTES && !line.ends_with(b"\n") {
        input.skip_until(b'\n')?;
    }
    Ok((!line.is_empty()).then_some(line))
}

pub fn parse_line(bytes: &[u8]) -> Result<Line, String> {
    if bytes.len() > MESSAGE_BYTES {
        return Err(format!("it is longer than {MESSAGE_BYTES} bytes"));
    }
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii();
    if bytes.is_empty() {
        return Ok(Line::Blank);
    }
    // UTF-16 has a zero beside each plain letter.
    if bytes.contains(&0) || str::from_utf8(bytes).is_err() {
        return Err("it is not UTF-8; send it in that encoding".into());
    }
    let fields: BTreeMap<String, &RawValue> = serde_json::from_slice(bytes)
        .map_err(|_| format!("{} is no JSON object; a line reads {EXAMPLE}", shown(bytes)))?;
    if fields.contains_key("mark") && !fields.contains_key("entity_id") {
        return parse_mark(bytes).map(Line::Mark);
    }
    let text = |key: &str| match fields.get(key) {
        Some(value) => state_of(value).ok_or_else(|| format!("its `{key}` is no short text or number")),
        None => Err(format!("it has no `{key}`; a line reads {EXAMPLE}")),
    };
    let time = fields.contains_key("last_changed").then(|| text("last_changed").and_then(|text| time_of(&text)));
    Ok(Line::State { entity: text("entity_id")?, state: text("state")?, time })
}

fn time_of(text: &str) -> Result<i64, String> {
    let time = text.parse::<Timestamp>().map(Timestamp::as_second);
    time.map_err(|_| format!("{} is no time with a zone, such as 2025-01-12T18:00:00Z", quote(text)))
}
