//! A watcher on MQTT, with the test for its clock and its broker.

use std::path::Path;

use fortalice_cli::input::live::Report;
use fortalice_cli::input::{Notes, parse_home};
use fortalice_cli::job::{AlertId, Buffers, Folder, Gateway, Source, Temper, Watcher};
use fortalice_core::Standing;

use crate::HOME;

const MINUTE: i64 = 60;
const HOUR: i64 = 60 * MINUTE;
/// 2025-03-01 at 08:00.
const START: i64 = 1_740_816_000;

/// Runs a watcher from a time on, and then drops it as `kill -9` would. It gives the alerts that were not delivered.
fn run(folder: &Path, clock: i64, life: impl FnOnce(&mut Watcher<'_>)) -> Vec<String> {
    let text =
        format!("{HOME}\"event.pendant\" = {{ role = \"hazard\" }}\n\"switch.hob\" = {{ role = \"appliance\" }}");
    let mut home = parse_home(text.as_bytes(), &mut Notes::new()).unwrap();
    home.add_own_switch();
    let (mut folder, mut buffers) = (Folder::open(folder).unwrap(), Buffers::default());
    let held = folder.load(&mut Notes::new()).unwrap();
    let gateway = Gateway::new(&home, Temper { train_days: 10, alerts_per_day: None }, None, &mut buffers).unwrap();
    let mut watcher = Watcher::new(gateway, folder, held, Source::Mqtt).unwrap();
    watcher.go_live(clock);
    watcher.keep();
    life(&mut watcher);
    watcher.keep();
    watcher.waiting().map(|alert| format!("{:?}: {}", alert.severity, alert.reason)).collect()
}

fn retained(watcher: &mut Watcher<'_>) {
    for entity in ["binary_sensor.hall", "binary_sensor.fridge", "binary_sensor.smoke", "switch.hob"] {
        watcher.hear(entity, Report::Found("off".into()));
    }
    watcher.hear("event.pendant", Report::Found("2025-02-01T10:00:00.000+00:00".into()));
}

fn moves(watcher: &mut Watcher<'_>) {
    ["on", "off"].into_iter().for_each(|state| watcher.hear("binary_sensor.hall", Report::State(state.into())));
}

fn waits(watcher: &mut Watcher<'_>, seconds: i64) {
    let start = watcher.gateway.now();
    (1..=seconds / MINUTE).for_each(|minute| watcher.pass(start + minute * MINUTE));
}

fn lives_an_hour(folder: &Path) {
    let alerts = run(folder, START, |watcher| {
        retained(watcher);
        moves(watcher);
        waits(watcher, HOUR);
    });
    assert!(alerts.is_empty(), "{alerts:?}");
}

#[test]
fn a_silence_goes_on_through_a_kill_every_hour() {
    let folder = tempfile::tempdir().unwrap();
    lives_an_hour(folder.path());
    for hour in 1..16 {
        let alerts = run(folder.path(), START + hour * HOUR + 5, |watcher| {
            retained(watcher);
            waits(watcher, HOUR - MINUTE);
        });
        let expected = "Urgent: no activity for 14 h in the hall, since 08:00 (hall); the limit is 14 h";
        assert_eq!(alerts, [expected][..usize::from(hour >= 14)], "{hour}");
    }
}

#[test]
fn time_without_the_broker_is_blind_and_teaches_nothing() {
    let folder = tempfile::tempdir().unwrap();
    lives_an_hour(folder.path());
    let alerts = run(folder.path(), START + HOUR, |watcher| {
        let before = watcher.gateway.watched_days();
        waits(watcher, 40 * MINUTE);
        let status = watcher.status();
        assert_eq!((status.standing, status.headline), (Standing::Unknown, "The monitor cannot see the home"));
        assert_eq!(watcher.gateway.watched_days(), before);
    });
    assert_eq!(alerts, ["Check: most or all sensors have been unavailable for 30 min; a fall may go unnoticed"]);
    let delivered = run(folder.path(), START + 2 * HOUR, |watcher| {
        assert_eq!(watcher.waiting().next().map(|alert| alert.situation), Some(1));
        let ids: Vec<_> = watcher.waiting().map(AlertId::of).collect();
        ids.into_iter().for_each(|id| watcher.note_delivered(id));
    });
    assert!(delivered.is_empty() && run(folder.path(), START + 2 * HOUR, |_| {}).is_empty());
}

#[test]
fn a_clock_that_is_set_late_counts_the_time_switched_off_unless_she_was_seen() {
    // With no clock of its own a gateway starts at nought, or at about the time at which it stopped.
    for boot in [7, START + HOUR, START - HOUR] {
        for is_seen in [false, true] {
            let folder = tempfile::tempdir().unwrap();
            lives_an_hour(folder.path());
            let alerts = run(folder.path(), boot, |watcher| {
                retained(watcher);
                assert_eq!(watcher.status().not_judged.iter().any(|line| line.contains("has not been set")), boot == 7);
                if is_seen {
                    moves(watcher);
                }
                watcher.pass(START + 20 * HOUR);
                waits(watcher, 20 * MINUTE);
                let status = watcher.status();
                assert_eq!(status.last_sign.ends_with("20 min earlier. In the hall."), is_seen, "{}", status.last_sign);
                assert!(
                    !status.not_judged.iter().any(|line| line.contains("times of day") || line.contains("unavailable"))
                );
            });
            let pressing: Vec<_> = alerts.iter().filter(|alert| !alert.starts_with("Notice")).collect();
            assert_eq!(pressing.len(), usize::from(!is_seen), "{boot}: {alerts:?}");
            assert!(is_seen || pressing[0].contains("no activity seen for 20 h"), "{alerts:?}");
        }
    }
}

#[test]
fn a_first_start_with_no_clock_still_alerts_and_invents_no_silence() {
    let folder = tempfile::tempdir().unwrap();
    let alerts = run(folder.path(), 3, |watcher| {
        watcher.hear("binary_sensor.hall", Report::Found("off".into()));
        watcher.hear("binary_sensor.fridge", Report::Found("off".into()));
        watcher.hear("binary_sensor.smoke", Report::State("on".into()));
        watcher.pass(START);
        waits(watcher, 20 * MINUTE);
        assert!(watcher.gateway.watched_days() < 0.1);
    });
    assert!(
        alerts.len() == 2 && alerts[0].starts_with("Urgent: alarm from smoke") && alerts[1].starts_with("Notice"),
        "{alerts:?}"
    );
}

#[test]
fn a_call_button_that_was_pressed_meanwhile_alerts_and_an_old_press_does_not() {
    let folder = tempfile::tempdir().unwrap();
    lives_an_hour(folder.path());
    let press =
        |watcher: &mut Watcher<'_>| watcher.hear("event.pendant", Report::Found("2025-03-01T09:01:00+00:00".into()));
    assert_eq!(run(folder.path(), START + HOUR + 2 * MINUTE, press), ["Urgent: alarm from pendant at 09:02"]);
    assert_eq!(run(folder.path(), START + HOUR + 15 * MINUTE, press).len(), 1);

    // Home Assistant repeats the last press when it starts.
    let repeat =
        |watcher: &mut Watcher<'_>| watcher.hear("event.pendant", Report::State("2025-02-01T10:00:00+00:00".into()));
    assert!(run(tempfile::tempdir().unwrap().path(), START, repeat).is_empty());
    let slow_clock =
        |watcher: &mut Watcher<'_>| watcher.hear("event.pendant", Report::State("2025-03-01T06:00:00+00:00".into()));
    assert_eq!(run(tempfile::tempdir().unwrap().path(), START, slow_clock).len(), 1);
    assert_eq!(run(tempfile::tempdir().unwrap().path(), START + HOUR + 2 * MINUTE, press).len(), 1);
    // A backup brings an earlier press back.
    let restored = |watcher: &mut Watcher<'_>| {
        retained(watcher);
        watcher.hear("event.pendant", Report::State("2025-01-01T10:00:00+00:00".into()));
    };
    assert!(run(tempfile::tempdir().unwrap().path(), START, restored).is_empty());
}

#[test]
fn a_hub_vouches_only_for_sensors_that_have_been_heard() {
    let folder = tempfile::tempdir().unwrap();
    let unknown = |watcher: &Watcher<'_>| watcher.status().not_judged.join("\n");
    run(folder.path(), START, |watcher| {
        watcher.hear("binary_sensor.fridge", Report::Found("on".into()));
        watcher.report_all(Report::Lost);
        watcher.report_all(Report::Back);
        assert!(unknown(watcher).contains("binary_sensor.smoke") && !unknown(watcher).contains("fridge"));
        watcher.hear("binary_sensor.fridge", Report::State("on".into()));
        assert_eq!(watcher.status().last_sign_time, None);

        watcher.hear("binary_sensor.smoke", Report::Online);
        assert!(!unknown(watcher).contains("binary_sensor.smoke"));
        watcher.hear_no_field("binary_sensor.smoke", "its messages have no field `smok`");
        watcher.hear_no_field("binary_sensor.fridge", "this one has none");
        watcher.report_all(Report::Lost);
        watcher.report_all(Report::Online);
        assert!(unknown(watcher).contains("binary_sensor.smoke") && !unknown(watcher).contains("fridge"));
    });
}

#[test]
fn a_bridge_does_not_vouch_for_a_device_whose_availability_has_gone() {
    let folder = tempfile::tempdir().unwrap();
    let is_blind = |watcher: &Watcher<'_>| watcher.status().not_judged.concat().contains("binary_sensor.smoke");
    run(folder.path(), START, |watcher| {
        retained(watcher);
        watcher.hear("binary_sensor.smoke", Report::Online);
    });
    run(folder.path(), START + MINUTE, |watcher| {
        watcher.report_all(Report::Back);
        assert!(is_blind(watcher));
        watcher.hear("binary_sensor.smoke", Report::Online);
        assert!(!is_blind(watcher));
    });
}

#[test]
fn a_hob_that_is_found_on_after_a_restart_has_been_on_all_along() {
    for (state, minutes_off) in [("on", 15), ("on", 100), ("off", 15), ("off", 180)] {
        let folder = tempfile::tempdir().unwrap();
        run(folder.path(), START, |watcher| {
            retained(watcher);
            waits(watcher, 4 * HOUR);
            watcher.hear("switch.hob", Report::State("on".into()));
        });
        let alerts = run(folder.path(), START + 4 * HOUR + minutes_off * MINUTE, |watcher| {
            watcher.hear("switch.hob", Report::Found(state.into()));
            watcher.report_all(Report::Back);
            waits(watcher, (121 - minutes_off) * MINUTE);
        });
        let urgent: Vec<_> = alerts.iter().filter(|alert| alert.starts_with("Urgent")).collect();
        assert_eq!(urgent, ["Urgent: hob on for 2 h; the limit is 2 h"][..usize::from(state == "on")], "{minutes_off}");
    }
}

#[test]
fn a_hub_that_is_back_gets_time_to_say_that_the_hob_is_off() {
    for says_off in [true, false] {
        let alerts = run(tempfile::tempdir().unwrap().path(), START, |watcher| {
            retained(watcher);
            watcher.hear("switch.hob", Report::State("on".into()));
            watcher.hear("switch.hob", Report::Lost);
            waits(watcher, 3 * HOUR);
            watcher.hear("switch.hob", Report::Back);
            waits(watcher, MINUTE);
            if says_off {
                watcher.hear("switch.hob", Report::State("off".into()));
            }
            waits(watcher, 5 * MINUTE);
        });
        assert_eq!(alerts.iter().any(|alert| alert.starts_with("Urgent: hob on for 3 h")), !says_off, "{alerts:?}");
    }
}

#[test]
fn neither_a_repeat_after_a_restart_nor_an_unknown_word_is_a_sign_of_life() {
    let folder = tempfile::tempdir().unwrap();
    let say = |watcher: &mut Watcher<'_>, name: &str, state: &str| {
        watcher.hear(&format!("binary_sensor.{name}"), Report::State(state.into()))
    };
    run(folder.path(), START, |watcher| {
        retained(watcher);
        ["fridge", "hall"].into_iter().for_each(|name| say(watcher, name, "on"));
    });
    for clock in [START + 10 * MINUTE, START + 5 * HOUR] {
        run(folder.path(), clock, |watcher| {
            watcher.report_all(Report::Back);
            [("hall", "on"), ("fridge", "banana"), ("fridge", "on")]
                .into_iter()
                .for_each(|(name, state)| say(watcher, name, state));
            assert_eq!(watcher.status().last_sign_time, Some(START));
        });
    }
}

#[test]
fn repeats_write_nothing_and_a_flood_writes_little() {
    let folder = tempfile::tempdir().unwrap();
    let files = || ["watch.state", "watch.journal"].map(|name| std::fs::read(folder.path().join(name)).unwrap());
    let alerts = run(folder.path(), START, |watcher| {
        retained(watcher);
        watcher.keep();
        let before = files();
        for turn in 0..20_000 {
            watcher.hear("binary_sensor.fridge", Report::State("off".into()));
            watcher.keep();
            assert!(turn % 5000 != 4999 || files() == before);
        }
        for _ in 0..20_000 {
            moves(watcher);
            watcher.keep();
        }
        assert!(files()[0] == before[0] && files()[1].len() < 300_000);
        watcher.hear("binary_sensor.smoke", Report::State("on".into()));
    });
    assert_eq!((alerts.len(), run(folder.path(), START, |_| {})), (1, alerts));
}
