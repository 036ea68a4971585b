//! The state folder: shared, damaged, full, or saved by an earlier version.

use std::fs;
use std::process::Command;

use fortalice_core::internals::crc32;

use crate::{Desk, HOME, Running, WATCH, brief, example, line, lines_of, parsed, said};

fn smoke(state: &str, time: &str) -> String {
    line("binary_sensor.smoke", state, &format!("2025-03-01T{time}:00Z"))
}

#[test]
fn a_second_watcher_is_refused_and_the_first_goes_on() {
    let desk = Desk::new(HOME);
    let mut first = desk.start(&["--replay"]);
    first.said.wait_for("watching");
    let second = desk.watch(&["--replay"], smoke("on", "09:00"));
    assert!(second.status.code() == Some(1) && second.stdout.is_empty() && said(&second).contains("another watcher"));
    first.send(&smoke("on", "10:00"));
    first.out.wait_for("at 10:00");
}

#[test]
fn a_damaged_state_is_kept_and_told_of() {
    let desk = Desk::new(HOME);
    desk.alerts(&["--replay"], smoke("on", "10:00"));
    desk.alerts(&["--replay"], smoke("on", "10:05"));
    let mut damaged = fs::read(desk.path("state/watch.state")).unwrap();
    damaged[100] ^= 4;
    desk.write("state/watch.state", &damaged);
    let alerts = desk.alerts(&["--replay"], smoke("on", "10:06"));
    assert!(
        brief(&alerts) == ["2 sensor check"] && alerts[0]["reason"].to_string().contains("gone back to an earlier one")
    );
    assert_eq!(fs::read(desk.path("state/watch.state.damaged-1")).unwrap(), damaged);

    ["state/watch.state", "state/watch.state.old"].into_iter().for_each(|name| desk.write(name, ""));
    let alerts = desk.alerts(&["--replay"], smoke("on", "10:07"));
    assert!(
        brief(&alerts) == ["1 hazard urgent", "2 sensor check"]
            && alerts[1]["reason"].to_string().contains("begun again")
    );
}

#[test]
fn a_missing_state_or_a_damaged_journal_is_told_of() {
    let spoil: [fn(&Desk); 6] = [
        |desk| desk.write("state/watch.journal", [0; 200]),
        |desk| desk.write("state/watch.journal", "{\"after\":1}\n"),
        |desk| fs::remove_file(desk.path("state/watch.state")).unwrap(),
        |desk| fs::remove_file(desk.path("state/watch.journal")).unwrap(),
        |desk| desk.write("state/watch.journal", "junk\n"),
        |desk| {
            desk.write("state/watch.journal", fs::read_to_string(desk.path("state/watch.journal")).unwrap() + "junk\n")
        },
    ];
    for spoil in spoil {
        let desk = Desk::new(HOME);
        ["10:00", "10:01"].into_iter().for_each(|time| _ = desk.alerts(&["--replay"], smoke("off", time)));
        spoil(&desk);
        assert_eq!(brief(&desk.alerts(&["--replay"], "")), ["1 sensor check"]);
        assert!(desk.alerts(&["--replay"], "").is_empty());
    }
}

#[test]
fn a_later_versions_state_is_left_alone() {
    let (desk, mut state) = (Desk::new(HOME), b"FTLW\x02\0\0\0".to_vec());
    state.extend(crc32(&state).to_le_bytes());
    fs::create_dir(desk.path("state")).unwrap();
    desk.write("state/watch.state", &state);
    let output = desk.watch(&[], "");
    assert!(output.status.code() == Some(1) && said(&output).contains("a later version"));
    assert_eq!(fs::read(desk.path("state/watch.state")).unwrap(), state);
}

#[test]
fn a_journal_that_is_cut_anywhere_gives_what_came_before() {
    let desk = Desk::new(HOME);
    desk.alerts(&["--replay"], smoke("off", "10:00"));
    let mut watcher = desk.start(&["--replay"]);
    watcher.send(&smoke("on", "10:01"));
    crate::until(|| fs::read_to_string(desk.path("state/watch.journal")).unwrap().contains("delivered").then_some(()))
        .unwrap();
    watcher.end("KILL");
    let [state, journal] = ["state/watch.state", "state/watch.journal"].map(|name| fs::read(desk.path(name)).unwrap());
    for length in (0..journal.len()).step_by(9).chain([journal.len()]) {
        desk.write("state/watch.state", &state);
        desk.write("state/watch.journal", [&journal[..length], &[0; 20]].concat());
        let alerts = desk.alerts(&["--replay"], smoke("off", "10:00") + &smoke("on", "10:01"));
        // A first line that is cut short may be damage, once there is more than such a line can hold.
        let is_damaged = !journal[..length].contains(&b'\n') && length + 20 >= 32;
        let count = |kind: &str| alerts.iter().filter(|alert| alert["kind"] == kind).count();
        let expected = [length < journal.len(), is_damaged].map(usize::from);
        assert_eq!(([count("hazard"), count("sensor")], alerts.len()), (expected, expected.iter().sum()), "{length}");
    }
}

#[test]
fn with_no_room_to_save_it_alerts_of_that_too_and_spoils_nothing() {
    let desk = Desk::new(HOME);
    desk.alerts(&["--replay"], smoke("off", "10:00"));
    let before = fs::read(desk.path("state/watch.state")).unwrap();
    let mut command = Command::new("sh");
    command.current_dir(&desk.0).args([
        "-c",
        "ulimit -f 0 && exec \"$0\" \"$@\" --replay",
        env!("CARGO_BIN_EXE_fortalice"),
    ]);
    let mut watcher = Running::new(command.args(WATCH));
    watcher.send(&smoke("on", "10:01"));
    watcher.out.wait_for("alarm from smoke");
    watcher.said.wait_for("the state cannot be saved");
    watcher.send(&smoke("on", "10:20"));
    watcher.out.wait_for("cannot save its state");
    assert!(!watcher.end("TERM"));
    assert_eq!(fs::read(desk.path("state/watch.state")).unwrap(), before);
    assert_eq!(brief(&desk.alerts(&["--replay"], smoke("on", "10:21"))), ["1 hazard urgent"]);
}

/// The sample is of the simulated home, killed on its 14th day during a lie-in.
#[test]
fn a_folder_of_version_1_goes_on() {
    let desk = Desk::simulated();
    fs::create_dir(desk.path("state")).unwrap();
    for name in ["state", "journal"] {
        fs::copy(example(&format!("../tests/samples/watch-v1.{name}")), desk.path(&format!("state/watch.{name}")))
            .unwrap();
    }
    let output = desk.watch(&["--replay"], lines_of(&example("history.csv")).concat());
    let alerts = parsed(&output.stdout);
    assert!(
        said(&output).contains("up to 2025-01-14 09:30") && !said(&output).contains("damaged"),
        "{}",
        said(&output)
    );
    assert_eq!(brief(&alerts[..3]), ["4 silence urgent", "4 silence urgent", "4 silence notice"]);
    assert_eq!(alerts[2]["reason"], "over: activity again, after 16 h 5 min");
    assert!(fs::read_to_string(desk.path("state/report.html")).unwrap().contains("opened at 05:00"));
}
