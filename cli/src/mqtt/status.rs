//! The retained status.

use fortalice_core::Standing;
use serde_json::{Value, json};

use crate::input::OWN_SWITCH;
use crate::input::live::Topics;
use crate::job::{Raised, Watcher, Whereabouts};
use crate::output::home::{alert_json, instant, severity};

/// All of it but its time, so that two can be compared.
pub fn of(watcher: &Watcher<'_>, topics: &Topics<'_>) -> Value {
    let (gateway, status) = (&watcher.gateway, watcher.status());
    let standing = match status.standing {
        Standing::Normal => "normal",
        Standing::Abnormal => "abnormal",
        _ => "unknown",
    };
    let place = match gateway.whereabouts() {
        Whereabouts::Bed => Some("bed or bedroom".into()),
        Whereabouts::Room(room) => Some(room),
        Whereabouts::AtHome => Some("home".into()),
        Whereabouts::Out => Some("out".into()),
        Whereabouts::Unknown => None,
    };
    let with_mark = |raised: &Raised| {
        let mut alert = alert_json(raised);
        alert["mark"] = json!(raised.mark);
        alert
    };
    let is_dead = |entity| gateway.find(entity).is_some_and(|sensor| gateway.feed(sensor).memory.is_dead);
    let awaited = topics.streamed().filter(|&(entity, is_confirmed)| !is_confirmed || is_dead(entity));
    let open: Vec<_> = gateway.situations().filter(Raised::needs_carer).collect();
    json!({
        "standing": standing,
        "headline": status.headline,
        "severity": open.iter().map(|open| open.severity).max().map(severity),
        "last_sign_of_life": status.last_sign_time.map(instant),
        "place": place,
        "activity": gateway.activity(),
        "holiday": gateway.find(OWN_SWITCH).is_some_and(|switch| gateway.feed(switch).memory.is_on),
        "situations": open.iter().map(with_mark).collect::<Value>(),
        "latest_alert": gateway.findings.latest().map(with_mark),
        "not_judged": status.not_judged,
        "warnings": watcher.warnings.current().collect::<Vec<_>>(),
        "awaited": awaited.map(|(entity, _)| entity).collect::<Vec<_>>(),
    })
}
