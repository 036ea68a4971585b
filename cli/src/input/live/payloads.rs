//! The payloads of Home Assistant's statestream and of Zigbee2MQTT.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use super::{check_state, shown, state_of};
use crate::input::Device;
use crate::input::error::{list, quote};
use crate::input::home::BUTTON_FIELDS;

pub(super) fn fields(payload: &[u8]) -> Result<BTreeMap<String, &RawValue>, String> {
    serde_json::from_slice(payload).map_err(|_| format!("{} is no JSON object", shown(payload)))
}

/// Zigbee2MQTT says it in JSON. Home Assistant says the bare word, as Zigbee2MQTT did before its version 2.
pub(super) fn is_online(payload: &[u8]) -> Result<bool, String> {
    let word = fields(payload).map_or(plain_state(payload).ok(), |fields| state_of(fields.get("state")?));
    match word.map(|word| word.to_ascii_lowercase()).as_deref() {
        Some("online") => Ok(true),
        Some("offline") => Ok(false),
        _ => Err(format!("{} is neither online nor offline", shown(payload))),
    }
}

/// Statestream sends a bare state, though its manual shows one in quotes.
pub(super) fn plain_state(payload: &[u8]) -> Result<String, String> {
    let state = match payload.first() {
        Some(b'{') => return Err(format!("{} is JSON, and the home file names no `field` in it", shown(payload))),
        Some(b'"' | b'[') => serde_json::from_slice(payload).ok().and_then(state_of),
        _ => str::from_utf8(payload).ok().and_then(check_state),
    };
    state.ok_or_else(|| format!("{} is no state", shown(payload)))
}

/// The state in a field, or else the words for its absence.
pub(super) fn field_state(device: &Device, field: &str, payload: &[u8]) -> Result<Result<String, String>, String> {
    let fields = fields(payload)?;
    // Which of the two a button uses depends on its age, and a call for help must not hang on that.
    let other = || BUTTON_FIELDS.iter().filter(|_| BUTTON_FIELDS.contains(&field)).find_map(|&other| fields.get(other));
    let Some(value) = fields.get(field).or_else(other) else {
        let keys = list(fields.keys().map(|key| quote(key)));
        return Ok(Err(format!("its messages have no field {}, only {keys}", quote(field))));
    };
    let state = state_of(value).ok_or_else(|| format!("its field {} holds no state", quote(field)))?;
    let names_truth = device.on_when.iter().any(|own| own.to_ascii_lowercase().parse::<bool>().is_ok());
    // In Home Assistant's words, so that one `on_when` serves an export too. A `contact` is true while it is closed.
    Ok(Ok(match state.parse::<bool>() {
        Ok(truth) if !names_truth => if truth != (field == "contact") { "on" } else { "off" }.into(),
        _ => state,
    }))
}
