//! The payloads that make the watcher one device in Home Assistant.

use serde_json::{Value, json};

use super::{ALERT, AVAILABILITY, STATUS};
use crate::input::live::{HOLIDAY, MARK, Prefixes};

/// The status comes every minute. After this many seconds without it, a watcher that hangs shows as unavailable.
const STATUS_EXPIRES: u32 = 300;
/// The keys of the status that the standing has as attributes. Its time would add a row to the history each minute.
const ATTRIBUTES: [&str; 6] = ["headline", "severity", "situations", "latest_alert", "not_judged", "warnings"];

/// Each entity's topic and payload. Home Assistant makes its id from the device's name and its own.
pub fn payloads(prefixes: &Prefixes) -> impl Iterator<Item = (String, String)> {
    let status = prefixes.own(STATUS);
    let sensor = |key: &str| json!({"state_topic": status, "value_template": format!("{{{{ value_json.{key} }}}}")});
    let button =
        |mark: &str| json!({"command_topic": prefixes.own(MARK), "payload_press": json!({"mark": mark}).to_string()});
    let attributes = ATTRIBUTES.map(|key| format!("'{key}': value_json.{key}")).join(", ");
    let standing = json!({
        "expire_after": STATUS_EXPIRES,
        "json_attributes_topic": status,
        "json_attributes_template": format!("{{{{ {{{attributes}}} | tojson }}}}"),
    });
    let alert = json!({
        "state_topic": prefixes.own(ALERT),
        "event_types": ["urgent", "check", "notice"],
        "value_template": "{{ dict(value_json, event_type=value_json.severity) | tojson }}",
    });
    let holiday = json!({
        "command_topic": prefixes.own(HOLIDAY),
        "state_topic": status,
        "value_template": "{{ 'ON' if value_json.holiday else 'OFF' }}",
    });
    let last_sign = joined(sensor("last_sign_of_life"), json!({"device_class": "timestamp"}));
    let entities = [
        ("sensor", "Standing", "shield-home", joined(sensor("standing"), standing)),
        ("sensor", "Last sign of life", "motion-sensor", last_sign),
        ("sensor", "Place", "map-marker", sensor("place")),
        ("sensor", "Activity", "walk", sensor("activity")),
        ("event", "Alert", "bell-alert", alert),
        ("button", "That was fine", "check", button("normal")),
        ("button", "That was real", "alert", button("abnormal")),
        ("switch", "Holiday", "beach", holiday),
    ];

    let node = prefixes.own.replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "_");
    let device_name = if node == "fortalice" { "Fortalice".into() } else { format!("Fortalice {}", prefixes.own) };
    entities.into_iter().map(move |(component, name, icon, own)| {
        let (object, version) = (name.to_lowercase().replace(' ', "_"), env!("CARGO_PKG_VERSION"));
        let shared = json!({
            "name": name,
            "unique_id": format!("{node}_{object}"),
            "icon": format!("mdi:{icon}"),
            "qos": 1,
            "availability_topic": prefixes.own(AVAILABILITY),
            "device": {"identifiers": [node], "name": device_name, "model": "Home monitor", "sw_version": version},
            "origin": {"name": "Fortalice", "sw_version": version},
        });
        (format!("{}/{component}/{node}/{object}/config", prefixes.discovery), joined(shared, own).to_string())
    })
}

fn joined(one: Value, other: Value) -> Value {
    [one, other].iter().filter_map(Value::as_object).flatten().map(|(key, value)| (key, value.clone())).collect()
}
