//! `watch --replay` against `monitor`, however it is stopped and started.

use std::io::Write;

use fortalice_core::internals::mix;
use serde_json::{Value, json};

use crate::{Desk, brief, example, line, lines_of, needed, parsed, said};

fn monitored(desk: &Desk, export: &str, options: &[&str]) -> Vec<Value> {
    let alerts =
        parsed(&desk.run(&[&["monitor", export, "--home", "home.toml", "--json"], options].concat(), "").stdout);
    assert!(!alerts.is_empty());
    alerts
}

/// Replays in so many parts, cut at seeded places. Every third part begins again from some earlier line.
fn in_parts(desk: &Desk, lines: &[String], parts: u64, options: &[&str]) -> Vec<Value> {
    let _ = std::fs::remove_dir_all(desk.path("state"));
    let mut cuts: Vec<_> = (1..parts).map(|part| mix(part) as usize % lines.len()).chain([0, lines.len()]).collect();
    cuts.sort();
    let part = |(index, cut): (usize, &[usize])| {
        let start = if index % 3 == 2 { cut[0] / 2 } else { cut[0] };
        desk.alerts(&[&["--replay"], options].concat(), lines[start..cut[1]].concat())
    };
    cuts.windows(2).enumerate().flat_map(part).collect()
}

fn agrees(desk: &Desk, export: &str, labels: &str) {
    assert!(
        desk.run(&["learn", export, "--activities", labels, "--home", "home.toml", "-o", "a.model"], "")
            .status
            .success()
    );
    for options in [&[][..], &["--model", "a.model"]] {
        let (expected, lines) = (monitored(desk, export, options), lines_of(export));
        for parts in [1, 20] {
            assert_eq!(in_parts(desk, &lines, parts, options), expected, "{export} {options:?} in {parts}");
        }
    }
}

#[test]
fn the_simulated_home_gives_the_alerts_of_monitor() {
    agrees(&Desk::simulated(), &example("history.csv"), &example("labels.csv"));
}

#[test]
fn the_recorded_homes_give_the_alerts_of_monitor() {
    let Some(data) = needed("FORTALICE_DATA") else { return };
    let homes = std::fs::read_dir(std::path::absolute(data).unwrap().join("recordings")).unwrap();
    let homes: Vec<_> = homes.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()).collect();
    assert!(!homes.is_empty());
    for home in homes {
        let [export, labels] = ["history.csv", "activities.csv"].map(|name| home.join(name).display().to_string());
        agrees(&Desk::new(&std::fs::read_to_string(home.join("home.toml")).unwrap()), &export, &labels);
    }
}

#[test]
fn a_watcher_killed_at_any_moment_loses_no_alert() {
    let desk = Desk::simulated();
    let (options, lines) = (["--replay", "--train-days", "4"], lines_of(&example("history.csv")));
    let mut told = Vec::new();
    for kill in 1..=40 {
        let mut watcher = desk.start(&options);
        watcher.said.wait_for("watching");
        watcher.child.stdin.as_ref().unwrap().write_all(lines[..lines.len() * kill / 40].concat().as_bytes()).unwrap();
        std::thread::sleep(std::time::Duration::from_micros(mix(kill as u64) % 20_000));
        watcher.end("KILL");
        told.extend(parsed(watcher.out.all().join("\n").as_bytes()));
    }
    told.extend(desk.alerts(&options, lines.concat()));
    // One that was printed in the moment of the kill comes again.
    told.dedup();
    assert_eq!(told, monitored(&desk, &example("history.csv"), &options[1..]));
}

#[test]
fn a_history_is_learned_once_and_its_alerts_are_past() {
    let (desk, lines) = (Desk::simulated(), lines_of(&example("history.csv")));
    let export = std::fs::read_to_string(example("history.csv")).unwrap();
    let is_early = |row: &&str| row.rsplit(',').next().is_some_and(|time| !("2025-01-13".."2026").contains(&time));
    desk.write("early.csv", export.lines().filter(is_early).collect::<Vec<_>>().join("\n"));
    let mut expected = monitored(&desk, &example("history.csv"), &[]);
    let all = expected.len();
    expected.retain(|alert| alert["time"].as_str() > Some("2025-01-13"));
    assert!((1..all).contains(&expected.len()));

    let options = ["--replay", "--history", "early.csv"];
    assert!(desk.alerts(&options, "").is_empty());
    std::fs::remove_file(desk.path("early.csv")).unwrap();
    let output = desk.watch(&options, lines.concat());
    assert_eq!(parsed(&output.stdout), expected);
    assert!(said(&output).contains("--history is not read") && said(&output).contains("lines were left out"));
    let page = std::fs::read_to_string(desk.path("state/report.html")).unwrap();
    assert!(page.contains("As of Thursday 16 January 2025") && page.contains("opened at 05:00"));
}

/// The simulated lines up to a time in January 2025.
fn simulated(until: &str) -> String {
    let is_before = |line: &String| line.rsplit("2025-01-").next() < Some(until);
    lines_of(&example("history.csv")).into_iter().filter(is_before).collect()
}

#[test]
fn a_mark_outlives_a_restart_and_changes_the_rules() {
    let door = |day: u32| {
        ["on", "off"].map(|state| line("binary_sensor.front_door", state, &format!("2025-01-{day}T02:00:00Z")))
    };
    let is_told_again = |mark: &str| {
        let desk = Desk::simulated();
        let rows = simulated("11T02") + &door(11).concat();
        let first = desk.alerts(&["--replay"], &rows);
        assert_eq!(brief(&first), ["1 unusual-time check"]);
        desk.alerts(&["--replay"], format!("{rows}{}\n", json!({"situation": 1, "mark": mark})));
        let second = desk.alerts(&["--replay"], simulated("12T02") + &door(12).concat());
        second.iter().any(|alert| alert["time"] == "2025-01-12T02:00:00Z" && alert["severity"] != "notice")
    };
    assert_eq!([is_told_again("normal"), is_told_again("abnormal")], [false, true]);
}

#[test]
fn a_changed_home_file_keeps_the_routine() {
    let desk = Desk::simulated();
    desk.alerts(&["--replay"], simulated("12T00"));
    let home = std::fs::read_to_string(desk.path("home.toml")).unwrap();
    let renamed = "\"binary_sensor.door\" = { replaces = [\"binary_sensor.front_door\"],";
    let home = home.replace("\"binary_sensor.front_door\" = {", renamed).replace("\"binary_sensor.kettle\"", "#");
    desk.write("home.toml", home + "\"binary_sensor.smoke\" = { role = \"hazard\" }\n");
    let output = desk.watch(&["--replay"], line("binary_sensor.door", "on", "2025-01-12T03:00:00Z"));
    assert_eq!(brief(&parsed(&output.stdout)), ["1 unusual-time check"]);
    assert!(said(&output).contains("silent: binary_sensor.smoke\n"), "{}", said(&output));
}
