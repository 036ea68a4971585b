//! What each message means. The payloads follow Home Assistant's and Zigbee2MQTT's manuals.

use fortalice_cli::input::live::{News, Prefixes, Topics};
use fortalice_cli::input::{Home, Notes, parse_home};

const HOME: &str = r#"
[sensors]
"binary_sensor.bed" = { role = "bed" }
"binary_sensor.smoke" = { role = "hazard" }
door = { role = "exit", topic = "home/z2m/hall/Front door", field = "contact" }
mat = { role = "seat", topic = "home/z2m/Mat", field = "contact", on_when = ["true"] }
hob = { role = "appliance", topic = "home/z2m/Plug", field = "power", on_above = 50 }
pendant = { role = "hazard", topic = "home/z2m/Pendant", field = "action" }
"#;
const DOOR: &str = "home/z2m/hall/Front door";

fn home(text: &str) -> Result<Home, String> {
    parse_home(text.as_bytes(), &mut Notes::new()).map_err(|error| error.to_string())
}

fn topics(home: &Home) -> Result<Topics<'_>, String> {
    let prefixes =
        Prefixes { own: "fortalice".into(), statestream: "states".into(), discovery: "homeassistant".into() };
    let mut topics = Topics::new(home, &prefixes).map_err(|error| error.to_string())?;
    topics.settle();
    Ok(topics)
}

/// The news in short, less what any streamed state says of Home Assistant.
fn read(topics: &mut Topics<'_>, topic: &str, payload: impl AsRef<[u8]>, is_retained: bool) -> String {
    let short = |news: News<'_>| match news {
        News::Sensor(entity, report) => format!("{entity} {report:?}").replace("binary_sensor.", ""),
        News::NoField(entity, _) => format!("{entity} NoField"),
        News::Warning(_) => "Warning".into(),
        News::HomeAssistant(word) => format!("{word:?}"),
        other => format!("{other:?}"),
    };
    let all = topics.read(topic, payload.as_ref(), is_retained).into_iter().map(short);
    all.filter(|news| !topic.starts_with("states") || !news.ends_with("Back") && news != "Change")
        .collect::<Vec<_>>()
        .join(", ")
        .replace('"', "")
}

#[test]
fn states_are_read_as_their_hubs_write_them() {
    let home = home(HOME).unwrap();
    let topics = &mut topics(&home).unwrap();
    let bed = "states/binary_sensor/bed/state";
    for (topic, payload, is_retained, expected) in [
        (bed, "on", true, "bed Found(on)"),
        (bed, "\"off\"", false, "bed State(off)"),
        (DOOR, r#"{"battery":97,"contact":false,"update":{"state":"idle"}}"#, false, "door State(on)"),
        (DOOR, r#"{"contact":true}"#, true, "door Found(off)"),
        (DOOR, r#"{"contact":null}"#, false, "door State(null)"),
        (DOOR, r#"{"battery":97}"#, false, "door NoField"),
        (DOOR, "", false, "door Found(unavailable), Warning"),
        ("home/z2m/Pendant", r#"{"click":"single"}"#, false, "pendant State(single), pendant Found()"),
        ("home/z2m/Mat", r#"{"contact":true}"#, false, "mat State(true)"),
        ("home/z2m/Plug", r#"{"power":1810.5,"state":"ON"}"#, false, "hob State(1810.5)"),
        ("home/z2m/Pendant", r#"{"action":"emergency"}"#, false, "pendant State(emergency), pendant Found()"),
        ("home/z2m/Pendant", r#"{"action":"emergency"}"#, true, "pendant Found(emergency), pendant Found()"),
        ("home/z2m/Pendant", r#"{"battery":50}"#, false, "pendant Found()"),
        ("fortalice/states", r#"{"binary_sensor.smoke":"off","door":"on"}"#, false, "smoke Found(off), Answer"),
        ("fortalice/holiday/set", "ON", false, "switch.fortalice_holiday State(on)"),
        ("fortalice/mark", r#"{"mark":"normal"}"#, false, "Mark(Marking { situation: None, mark: Normal })"),
        ("fortalice/mark", r#"{"situation":12,"mark":"abnormal"}"#, true, "Warning"),
        ("fortalice/mark", r#"{"situaton":12,"mark":"normal"}"#, false, "Warning"),
    ] {
        assert_eq!(read(topics, topic, payload, is_retained), expected, "{topic} {payload}");
    }
    assert!(topics.streamed().all(|(_, is_confirmed)| is_confirmed));
    let kept: Vec<_> = topics.subscriptions().filter(|&(_, is_kept)| is_kept).map(|(topic, _)| topic).collect();
    assert_eq!(
        kept,
        ["states/binary_sensor/smoke/state", "home/z2m/Pendant", "fortalice/mark", "fortalice/holiday/set"]
    );
}

#[test]
fn what_is_no_state_is_no_alarm_and_no_all_clear() {
    let home = home(HOME).unwrap();
    let topics = &mut topics(&home).unwrap();
    for payload in [&b"\xff\xfe"[..], b"{\"state\":\"on\"}", b"[1]", b"\"on", b"on\0", &[b'x'; 300]] {
        assert_eq!(
            read(topics, "states/binary_sensor/smoke/state", payload, false),
            "smoke Found(unavailable), Warning"
        );
    }
    for payload in ["ON", "{\"contact\":", "{\"contact\":[true]}", &"[".repeat(60_000)] {
        assert_eq!(read(topics, DOOR, payload, false), "door Found(unavailable), Warning");
    }
}

#[test]
fn a_sensor_is_lost_while_it_or_its_hub_is_offline() {
    let home = home(HOME).unwrap();
    let topics = &mut topics(&home).unwrap();
    let (availability, bridge) = (&*format!("{DOOR}/availability"), "home/z2m/bridge/state");
    for (topic, payload, expected) in [
        (availability, r#"{"state":"offline"}"#, "door Lost"),
        (DOOR, r#"{"contact":true}"#, "door State(off), door Lost"),
        (bridge, r#"{"state":"online"}"#, "door Lost, hob Back, mat Back, pendant Back"),
        (bridge, "offline", "door Lost, hob Lost, mat Lost, pendant Lost"),
        (availability, "online", "door Lost"),
        ("home/z2m/Plug", r#"{"power":0}"#, "hob State(0), door Online, hob Back, mat Back, pendant Back"),
        (availability, "online", "door Online"),
        (availability, "maybe", "Warning"),
        ("homeassistant/status", "offline", "bed Lost, smoke Lost, Will"),
        ("homeassistant/status", "online", "bed Back, smoke Back, Birth"),
    ] {
        assert_eq!(read(topics, topic, payload, false), expected, "{topic} {payload}");
    }

    // What the broker has kept is no news of a hub, and only a hazard's is activity.
    read(topics, "homeassistant/status", "offline", false);
    topics.reconnect();
    assert_eq!(read(topics, "states/binary_sensor/bed/state", "on", false), "bed Found(on), bed Lost");
    assert_eq!(read(topics, "states/binary_sensor/smoke/state", "on", false), "smoke State(on), smoke Lost");
}

#[test]
fn a_sensor_that_could_never_be_heard_is_refused() {
    for (sensor, words) in [
        ("door = { role = \"exit\", field = \"contact\" }", "`field` has no `topic`"),
        ("door = { role = \"exit\", topic = \"zigbee2mqtt/#\" }", "is not one topic"),
        ("door = { role = \"exit\" }", "give it a `topic`"),
    ] {
        let refusal = home(&format!("[sensors]\n{sensor}")).and_then(|home| topics(&home).map(drop)).unwrap_err();
        assert!(refusal.contains(words), "{refusal}");
    }
}
