//! JSON lines, good and bad, on the clock and in a replay.

use jiff::{SignedDuration, Timestamp};

use crate::{Desk, HOME, brief, line, parsed, said};

#[test]
fn bad_lines_are_named_and_the_watch_goes_on() {
    let (desk, time) = (Desk::new(HOME), "2025-03-01T10:00:00Z");
    let bad = [
        ("entity_id,state,last_changed\n".into(), "is no JSON object"),
        (format!("{}\n", "[".repeat(60_000)), "is no JSON object"),
        (format!("\"{}\"\n", "x".repeat(3 << 20)), "longer than 65536 bytes"),
        ("{\"entity_id\": \"binary_sensor.hall\"}\n".into(), "it has no `state`"),
        ("{\"entity_id\": \"binary_sensor.hall\", \"state\": \"on\"}\n".into(), "it has no `last_changed`"),
        (line("binary_sensor.hall", "on", "2025-03-01 10:00"), "is no time with a zone"),
        (line("binary_sensor.hall", "on", "2099-03-01T10:00:00Z"), "is over a year after"),
        (line("binary_sensor.hall", "\u{1b}[2J", time), "its `state` is no short text"),
        ("{\"situation\": null, \"mark\": \"normal\"}\n".into(), "is no mark"),
    ];
    let mut input = format!("\u{feff}{}\r\n", line("binary_sensor.smoke", "off", time).trim());
    input.extend(bad.iter().map(|(line, _)| line.as_str()).chain(std::iter::repeat_n("?\n", 5000)));
    input += &(line("binary_sensor.attic_motion", "on", time) + &line("binary_sensor.fridge", "ajar", time));
    input += line("binary_sensor.smoke", "on", "2025-03-01T11:00:30.5+01:00").trim();
    let output = desk.watch(&["--replay"], input);
    let (alerts, said) = (parsed(&output.stdout), said(&output));
    assert!(
        output.status.success() && brief(&alerts) == ["1 hazard urgent"] && alerts[0]["time"] == "2025-03-01T10:00:30Z"
    );
    for (number, (_, words)) in (2..).zip(bad) {
        assert!(said.lines().any(|line| line.contains(&format!("line {number} is")) && line.contains(words)), "{said}");
    }
    for words in ["5009 of 5013 lines were skipped", "attic_motion is not watched", "`ajar` is not understood"] {
        assert!(said.contains(words), "{said}");
    }
    assert!(said.lines().count() < 40 && !said.contains('\u{1b}'));
    let refused = desk.watch(&[], b"{\"entity_id\": \"caf\xe9\", \"state\": \"on\"}");
    assert!(refused.status.code() == Some(1) && crate::said(&refused).contains("not UTF-8"));
    assert!(crate::said(&desk.watch(&[], "")).contains("no line came"));
}

#[test]
fn on_the_clock_an_alert_comes_at_once_and_only_once() {
    let (desk, now) = (Desk::new(HOME), Timestamp::now().to_string());
    let mut watcher = desk.start(&[]);
    watcher.send(
        &(line("binary_sensor.smoke", "off", &now) + "{\"entity_id\": \"binary_sensor.smoke\", \"state\": true}\n"),
    );
    watcher.out.wait_for("alarm from smoke");
    crate::until(|| desk.path("state/report.html").exists().then_some(())).unwrap();
    assert!(!watcher.end("KILL"));

    let mut watcher = desk.start(&[]);
    watcher.send(&(line("binary_sensor.smoke", "on", &now) + "?\n"));
    watcher.said.wait_for("line 2 is skipped");
    assert!(watcher.end("TERM") && watcher.out.all().is_empty());
    watcher.said.wait_for("Someone may need help now");
}

#[test]
fn an_old_state_is_no_sign_of_life_but_an_old_alarm_is_an_alarm() {
    let (now, desk) =
        (Timestamp::now(), Desk::new(&format!("{HOME}\"sensor.pendant_action\" = {{ role = \"hazard\" }}")));
    let (old, now) = ((now - SignedDuration::from_hours(1)).to_string(), now.to_string());
    let rows = [("fridge", "on", &now), ("fridge", "off", &old), ("smoke", "off", &old), ("smoke", "on", &old)];
    let input: String =
        rows.iter().map(|(name, state, time)| line(&format!("binary_sensor.{name}"), state, time)).collect();
    let output = desk.watch(&[], input + &line("sensor.pendant_action", "emergency", &now));
    assert_eq!(brief(&parsed(&output.stdout)), ["1 hazard urgent", "2 hazard urgent"]);
    assert!(said(&output).contains("No sign of life has been seen") && said(&output).contains("give --replay"));
    assert!(said(&desk.watch(&[], line("binary_sensor.fridge", "on", &now))).contains("Last sign of life: fridge"));
}

#[test]
fn the_same_word_from_a_button_is_another_press() {
    let desk = Desk::new(&format!("{HOME}\"event.call\" = {{ role = \"hazard\" }}"));
    let press = "{\"entity_id\": \"event.call\", \"state\": \"single\"}\n";
    let alerts = desk.alerts(&[], format!("{press}{{\"mark\": \"normal\"}}\n{press}"));
    assert_eq!(brief(&alerts), ["1 hazard urgent", "1 hazard urgent"]);
}

#[test]
fn an_alert_that_cannot_be_printed_waits_for_the_next_start() {
    let desk = Desk::new(HOME);
    desk.write("input", line("binary_sensor.smoke", "on", "2025-03-01T10:00:00Z"));
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = desk.command(&[&crate::WATCH[..], &["--replay"]].concat());
    let output = command.stdin(std::fs::File::open(desk.path("input")).unwrap()).stdout(writer).output().unwrap();
    assert!(output.status.code() == Some(1) && said(&output).contains("wait for the next start"));
    assert_eq!(brief(&desk.alerts(&["--replay"], "")), ["1 hazard urgent"]);
    assert!(desk.alerts(&["--replay"], "").is_empty());
}

#[test]
fn a_threshold_that_was_guessed_from_the_history_is_kept() {
    let desk = Desk::new("[sensors]\n\"sensor.hob_power\" = { role = \"appliance\" }");
    let rows = [(3, "09:00"), (1800, "09:10"), (3, "09:20")]
        .map(|(watts, time)| format!("sensor.hob_power,{watts},2025-03-01T{time}:00Z\n"));
    desk.write("history.csv", format!("entity_id,state,last_changed\n{}", rows.concat()));
    desk.alerts(&["--replay", "--history", "history.csv"], "");
    let standby =
        line("sensor.hob_power", "4", "2025-03-01T10:00:00Z") + &line("sensor.hob_power", "3", "2025-03-01T14:00:00Z");
    assert!(desk.alerts(&["--replay"], &standby).is_empty());

    std::fs::remove_dir_all(desk.path("state")).unwrap();
    let output = desk.watch(&["--replay"], standby);
    assert!(
        said(&output).contains("numeric with no `on_above`") && brief(&parsed(&output.stdout)) == ["1 too-long urgent"]
    );
}

#[test]
fn the_watchers_own_entities_are_no_sensors_in_a_later_export() {
    let desk = Desk::new("");
    let names = [
        "event.fortalice_alert",
        "button.fortalice_that_was_fine",
        "sensor.fortalice_place",
        "switch.fortalice_holiday",
    ];
    let rows = names.map(|name| format!("{name},off,2025-03-01T10:00:00Z\n"));
    desk.write("history.csv", format!("entity_id,state,last_changed\n{}", rows.concat()));
    let home = String::from_utf8(desk.run(&["home", "history.csv"], "").stdout).unwrap();
    assert!(home.matches("\"ignore\"").count() == 3 && home.contains("away_when = \"on\""), "{home}");
}
