//! `fortalice home` and `fortalice monitor`, on the simulated home and on real ones.

use jiff::{SignedDuration, Timestamp};
use serde_json::Value;

use crate::{Desk, data, example};

type Row = (String, String, Timestamp);

fn rows(path: &str) -> Vec<Row> {
    let row = |line: &str| {
        let cells: Vec<_> = line.split(',').collect();
        (cells[0].into(), cells[1].into(), cells[2].parse().unwrap())
    };
    std::fs::read_to_string(path).unwrap().lines().skip(1).map(row).collect()
}

/// The simulated history, up to a time in January 2025 such as `11T12:00`.
fn simulated(until: &str) -> Vec<Row> {
    rows(&example("history.csv")).into_iter().filter(|row| row.2 < at(until)).collect()
}

fn at(time: &str) -> Timestamp {
    format!("2025-01-{time}:00Z").parse().unwrap()
}

fn row(entity: &str, state: &str, time: &str) -> Row {
    (entity.into(), state.into(), at(time))
}

fn export(desk: &Desk, name: &str, rows: &[Row]) {
    let lines: String = rows.iter().map(|(entity, state, time)| format!("{entity},{state},{time}\n")).collect();
    desk.write(name, &format!("entity_id,state,last_changed\n{lines}"));
}

/// The alerts that need a carer.
fn alerts(desk: &Desk, rows: &[Row], options: &[&str]) -> Vec<Value> {
    export(desk, "history.csv", rows);
    let mut found = desk.json(&[&["monitor", "history.csv"], options].concat());
    found.retain(|alert| alert["severity"] != "notice");
    found
}

/// Each alert as `DDTHH:MM kind severity`.
fn brief(alerts: &[Value]) -> Vec<String> {
    let text = |alert: &Value, key: &str| alert[key].as_str().unwrap().to_owned();
    alerts
        .iter()
        .map(|alert| format!("{} {} {}", &text(alert, "time")[8..16], text(alert, "kind"), text(alert, "severity")))
        .collect()
}

fn said(desk: &Desk, args: &[&str]) -> String {
    String::from_utf8(desk.run(args).stderr).unwrap()
}

#[test]
fn the_simulated_faults_are_reported_and_drawn() {
    let desk = Desk::new();
    let found = alerts(&desk, &simulated("31T00:00"), &["--report", "home.html"]);
    assert_eq!(brief(&found)[0], "12T05:00 unusual-time check");
    let lie_in: Vec<_> = found.iter().filter(|alert| alert["entity"] == "binary_sensor.bed").collect();
    assert!(lie_in.len() > 1 && lie_in.iter().all(|alert| alert["situation"] == lie_in[0]["situation"]), "{found:?}");
    let page = std::fs::read_to_string(desk.0.path().join("home.html")).unwrap();
    assert!(found.iter().all(|alert| page.contains(&alert["reason"].as_str().unwrap()[1..])));
    let parts = [
        "Last sign of life",
        "What is not being judged",
        "Rooms on Tue 14 Jan",
        "<h2>Trends",
        "<h2>Sensors",
        "but never if",
    ];
    assert!(parts.map(|part| page.find(part).unwrap()).is_sorted());
    desk.refuses(&["monitor", "history.csv", "--train-days", "2"], 1, "too few");
}

#[test]
fn routines_follow_the_wall_clock_and_lengths_do_not() {
    // The same fortnight in New York, moved so that the clocks go forward on the night before its 12th day.
    let zone = jiff::tz::TimeZone::get("America/New_York").unwrap();
    let moved = |(entity, state, time): Row| {
        let wall = jiff::tz::TimeZone::UTC.to_datetime(time + SignedDuration::from_hours(56 * 24));
        (entity, state, zone.to_timestamp(wall).unwrap())
    };
    let (desk, options) = (Desk::new(), ["--timezone", "America/New_York", "--until", "2025-03-09 12:00"]);
    let found = alerts(&desk, &simulated("31T00:00").into_iter().map(moved).collect::<Vec<_>>(), &options);
    assert_eq!(brief(&found)[0], "09T09:00 unusual-time check");

    let mut fall = simulated("12T01:30");
    fall.extend([row("binary_sensor.fridge", "on", "12T01:29"), row("binary_sensor.fridge", "off", "12T01:30")]);
    let found = alerts(&desk, &fall.into_iter().map(moved).collect::<Vec<_>>(), &options);
    let waited = found[0]["time"]
        .as_str()
        .unwrap()
        .parse::<Timestamp>()
        .unwrap()
        .duration_since("2025-03-09T06:30:00Z".parse().unwrap());
    assert!(waited.as_secs() > 3600 && found[0]["seconds"] == waited.as_secs(), "{found:?}");
}

#[test]
fn coming_back_from_a_restart_is_activity_only_in_another_state() {
    for (state, expected) in [("off", &[][..]), ("on", &["11T02:01 unusual-time check"])] {
        let mut history = simulated("11T02:00");
        let door = "binary_sensor.front_door";
        history.extend([row(door, "unavailable", "11T02:00"), row(door, state, "11T02:01")]);
        assert_eq!(brief(&alerts(&Desk::new(), &history, &["--until", "2025-01-11T02:20:00Z"])), expected);
    }
}

#[test]
fn a_short_export_is_judged_by_the_limits_and_says_so() {
    let (desk, mut history) = (Desk::new(), simulated("02T12:00"));
    history.extend([row("binary_sensor.smoke", "off", "01T00:00"), row("binary_sensor.smoke", "on", "02T11:00")]);
    assert_eq!(brief(&alerts(&desk, &history, &[])), ["02T11:00 hazard urgent"]);
    let said = said(&desk, &["monitor", "history.csv"]);
    assert!(said.contains("only the limits are judged") && said.contains("not judged: the routine"), "{said}");
    desk.refuses(&["monitor", "history.csv", "--until", "2024-01-01"], 1, "before the history");
    desk.refuses(&["monitor", "history.csv", "--until", "soon"], 2, "give a time");
}

#[test]
fn a_first_export_that_ends_in_a_fall_is_not_all_clear() {
    let mut history = simulated("10T12:00");
    history.extend([row("binary_sensor.toilet", "on", "10T12:00"), row("binary_sensor.toilet", "off", "10T12:01")]);
    assert_eq!(
        brief(&alerts(&Desk::new(), &history, &["--until", "2025-01-10T20:00:00Z"])),
        ["10T20:00 silence urgent"]
    );
}

#[test]
fn states_are_read_by_role_and_those_not_understood_are_named() {
    let (desk, mut history) = (Desk::new(), simulated("02T12:00"));
    for (entity, before, after, time) in [
        ("sensor.leak", "dry", "wet", "02T09:00"),
        ("sensor.smoke", "ok", "emergency", "02T10:00"),
        ("sensor.oven_state", "inactive", "pyrolysis", "02T08:00"),
    ] {
        history.extend([row(entity, before, "01T00:00"), row(entity, after, time)]);
    }
    history.push(row("event.sos", "2025-01-02T11:00:00.000+00:00", "02T11:00"));
    assert_eq!(
        brief(&alerts(&desk, &history, &[])),
        ["02T09:00 hazard urgent", "02T10:00 hazard urgent", "02T11:00 hazard urgent"]
    );
    assert!(said(&desk, &["monitor", "history.csv"]).contains("sensor.oven_state (`pyrolysis`)"));
    desk.write("home.toml", "[sensors]\n\"sensor.oven_state\" = { role = \"appliance\", on_when = [\"pyrolysis\"] }");
    assert!(brief(&alerts(&desk, &history, &["--home", "home.toml"])).contains(&"02T10:00 too-long urgent".into()));
}

#[test]
fn a_sensor_that_a_later_export_lacks_is_unavailable() {
    let desk = Desk::new();
    let (mut before, after): (Vec<_>, Vec<_>) =
        simulated("04T00:00").into_iter().partition(|row| row.2 < at("02T12:00"));
    before.push(row("binary_sensor.smoke", "off", "01T00:00"));
    let opening = ["bed", "toilet", "shower", "kettle", "fridge", "sofa", "front_door"];
    export(
        &desk,
        "later.csv",
        &[&opening.map(|name| row(&format!("binary_sensor.{name}"), "off", "02T12:00"))[..], &after].concat(),
    );
    assert!(
        alerts(&desk, &before, &["later.csv"])
            .iter()
            .any(|alert| alert["entity"] == "binary_sensor.smoke" && alert["kind"] == "sensor")
    );
}

#[test]
fn a_gap_between_exports_is_named_and_is_no_silence() {
    let desk = Desk::new();
    let (before, after): (Vec<_>, Vec<_>) = simulated("12T04:00").into_iter().partition(|row| row.2 < at("10T12:00"));
    export(&desk, "later.csv", &after.into_iter().filter(|row| row.2 > at("11T12:00")).collect::<Vec<_>>());
    assert_eq!(brief(&alerts(&desk, &before, &["later.csv", "--train-days", "8"])), [""; 0]);
    assert!(
        said(&desk, &["monitor", "history.csv", "later.csv"])
            .contains("warning: no export covers the time from 2025-01-10T1")
    );
}

#[test]
fn the_guess_goes_by_domains_names_states_and_behaviour_and_reads_back() {
    let expected = [
        ("binary_sensor.hall_bathroom_door", "on off", r#"role = "use", room = "bathroom""#),
        ("binary_sensor.BackDoor", "on off", r#"role = "exit", room = "hall""#),
        ("binary_sensor.front_door_battery", "on off", r#"role = "ignore""#),
        ("binary_sensor.master_bedroom", "on off", r#"role = "motion", room = "bedroom""#),
        ("binary_sensor.kitchen_cereal", "on off", r#"role = "use", room = "kitchen""#),
        ("binary_sensor.bed_occupancy", "on off", r#"role = "bed", room = "bedroom""#),
        ("binary_sensor.garden_motion", "on off", r#"role = "ignore""#),
        ("binary_sensor.kitchen_water_leak", "off", r#"role = "hazard", room = "kitchen""#),
        ("sensor.gas_hob_power", "2 2000 2", r#"role = "appliance", room = "kitchen", on_above = 52.0"#),
        ("sensor.fridge_power", "2 90 2", r#"role = "ignore""#),
        ("sensor.kitchen_temperature", "19 21", r#"role = "ignore""#),
        ("sensor.mum", "home not_home", r#"role = "presence""#),
        ("input_boolean.holiday", "off on", r#"role = "presence", away_when = "on""#),
        ("event.pill_box", "unknown 2025-01-01T08:00:00Z", r#"role = "use""#),
        ("binary_sensor.wifi_smoke_detector_smoke", "off", r#"role = "hazard""#),
        ("binary_sensor.smoke_detector_wifi", "on off", r#"role = "ignore""#),
        ("binary_sensor.bathroom_radar_fall", "off", r#"role = "hazard", room = "bathroom""#),
        ("binary_sensor.cooker_gas_detector", "off", r#"role = "hazard", room = "kitchen""#),
        ("binary_sensor.front_door_ding", "on off", r#"role = "ignore""#),
        ("binary_sensor.water_closet", "on off", r#"role = "use", room = "bathroom""#),
        ("binary_sensor.BedroomABed", "on off", r#"role = "bed", room = "bedroom""#),
        ("binary_sensor.back_bedroom_door", "on off", r#"role = "use", room = "bedroom""#),
        ("binary_sensor.hall_co2_high", "on off", r#"role = "ignore""#),
        ("binary_sensor.smoke_alarm_line_power", "on", r#"role = "ignore""#),
        ("lock.front_door", "locked unlocked", r#"role = "ignore""#),
        ("device_tracker.television", "home not_home", r#"role = "ignore""#),
        ("sensor.oven_power", "0 65535 0 1500", r#"role = "appliance", room = "kitchen", on_above = 50.0"#),
        ("sensor.iron_power", "1.8 2.3 1.9", r#"role = "appliance", on_above = 52.0"#),
        ("sensor.stove_consumption", "1 2 3 4 5 6 7", r#"role = "ignore""#),
        ("switch.stove_plug", "on", r#"role = "ignore""#),
        ("switch.plug_3", &"on off ".repeat(99), r#"role = "ignore""#),
    ];
    let (desk, mut history) = (Desk::new(), Vec::new());
    for (entity, states, _) in expected {
        let hours = (0..).map(|hour| at("01T00:00") + SignedDuration::from_hours(hour));
        history.extend(states.split_whitespace().zip(hours).map(|(state, time)| (entity.into(), state.into(), time)));
    }
    let guessed = alerts(&desk, &history, &["--timezone", "Europe/Madrid"]);
    let file = desk.text(&["home", "history.csv", "--timezone", "Europe/Madrid"]);
    expected.iter().for_each(|(entity, _, fields)| {
        assert!(file.contains(&format!("\"{entity}\" = {{ {fields} }}")), "{entity}: {file}")
    });
    desk.write("home.toml", &file);
    assert!(!guessed.is_empty() && alerts(&desk, &history, &["--home", "home.toml"]) == guessed);
}

#[test]
fn a_home_file_sets_limits_and_follows_a_replaced_sensor() {
    let desk = Desk::new();
    let renamed = |(entity, state, time): Row| {
        (if time > at("06T00:00") { entity.replace("kettle", "jug") } else { entity }, state, time)
    };
    let mut history: Vec<_> = simulated("11T12:00").into_iter().map(renamed).collect();
    history
        .extend([row("binary_sensor.kettle", "unavailable", "07T00:00"), row("binary_sensor.jug", "on", "11T12:00")]);
    export(&desk, "history.csv", &history);
    let guess = desk.text(&["home", "history.csv"]);
    let others = guess.lines().filter(|line| {
        line.starts_with('"') && !line.contains("kettle") && !line.contains("jug") && !line.contains("sofa")
    });
    let jug = r#""binary_sensor.jug" = { role = "appliance", room = "kitchen", replaces = ["binary_sensor.kettle"] }"#;
    let typo = r#""binary_sensor.soffa" = { role = "seat" }"#;
    desk.write(
        "home.toml",
        &format!(
            "[limits]\nappliance_minutes = 10\n[sensors]\n{jug}\n{typo}\n{}",
            others.collect::<Vec<_>>().join("\n")
        ),
    );
    let options = ["--home", "home.toml", "--until", "2025-01-11T12:15:00Z"];
    assert_eq!(brief(&alerts(&desk, &history, &options)).last().unwrap(), "11T12:10 too-long urgent");
    let said = said(&desk, &[&["monitor", "history.csv"], &options[..]].concat());
    assert!(
        said.contains("does not name them: binary_sensor.sofa\n")
            && said.contains("not in the history: binary_sensor.soffa\n"),
        "{said}"
    );
}

#[test]
fn a_bad_home_file_is_refused_with_its_line() {
    let desk = Desk::new();
    export(&desk, "history.csv", &simulated("02T00:00"));
    for (text, words) in [
        ("[sensors]\n\"a.b\" = { role = \"chair\" }", "home.toml:2: `a.b`: `chair` is no role; give one of motion, "),
        ("[sensors]\n\n\"a.b\" = { role = \"bed\", rom = \"x\" }", "home.toml:3: unknown field `rom`"),
        ("[sensors]\na.b = { role = \"bed\" }", "home.toml:2: "),
        ("[sensors]\n\"a.b\" = { role = \"bed\", on_above = nan }", "not a finite number"),
        ("[sensors]\n\"a.b\" = { role = \"bed\", replaces = [\"a.b\"] }", "named twice"),
        ("timezone = \"Mars/Olympus\"", "home.toml:1: `Mars/Olympus` is no time zone"),
        ("[limits]\nsilence_hours = 0", "home.toml:2: a limit of 0 is out of range"),
        ("", "no sensor to watch"),
    ] {
        desk.write("home.toml", text);
        desk.refuses(&["monitor", "history.csv", "--home", "home.toml"], 1, words);
    }
}

#[test]
fn real_homes_raise_few_false_alarms_and_a_fall_in_each_is_noticed() {
    let Some(data) = data() else { return };
    let (desk, mut rates) = (Desk::new(), Vec::new());
    for home in std::fs::read_dir(data.join("recordings")).unwrap().map(|entry| entry.unwrap().path()) {
        let (mut history, file) = (rows(home.join("history.csv").to_str().unwrap()), home.join("home.toml"));
        history.sort_by_key(|row| row.2);
        let (first, last, options) = (history[0].2, history.last().unwrap().2, ["--home", file.to_str().unwrap()]);
        let mut situations: Vec<_> =
            alerts(&desk, &history, &options).iter().map(|alert| alert["situation"].as_u64()).collect();
        situations.sort();
        situations.dedup();
        rates.push(situations.len() as f64 / (last.duration_since(first).as_secs_f64() / 86_400.0 - 10.0));

        let is_morning = |time: Timestamp| (7..12).contains(&(time.as_second() / 3600 % 24));
        let is_late = |time: Timestamp| time.duration_since(first).as_hours() > 12 * 24;
        let is_in_bathroom = |row: &Row| ["bathroom", "toilet"].iter().any(|word| row.0.contains(word));
        let fall = history
            .iter()
            .rposition(|row| is_late(row.2) && is_morning(row.2) && is_in_bathroom(row) && row.1 == "on")
            .unwrap();
        let deadline = (history[fall].2 + SignedDuration::from_hours(12)).to_string();
        let found = alerts(&desk, &history[..=fall], &[&options[..], &["--until", &deadline]].concat());
        let is_new = |alert: &&Value| alert["time"].as_str().unwrap().parse::<Timestamp>().unwrap() > history[fall].2;
        assert!(
            found.iter().filter(is_new).any(|alert| alert["kind"] == "silence" && alert["severity"] == "urgent"),
            "{home:?}"
        );
    }
    assert!(rates.iter().sum::<f64>() <= 0.35 * rates.len() as f64, "{rates:?}");
}
