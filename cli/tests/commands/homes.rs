//! `fortalice monitor`, on the simulated home and on two real ones.

use jiff::{SignedDuration, Timestamp};

use crate::{Desk, data, example};

type Row = (String, String, Timestamp);

fn rows(path: &str) -> Vec<Row> {
    let row = |line: &str| {
        let cells: Vec<_> = line.split(',').collect();
        (cells[0].into(), cells[1].into(), cells[2].parse().unwrap())
    };
    std::fs::read_to_string(path).unwrap().lines().skip(1).map(row).collect()
}

/// Each alert's entity, reason and time.
fn alerts(desk: &Desk, rows: &[Row], zone: &str) -> Vec<Row> {
    let lines: String = rows.iter().map(|(entity, state, time)| format!("{entity},{state},{time}\n")).collect();
    desk.write("history.csv", &format!("entity_id,state,last_changed\n{lines}"));
    let found = desk.json(&["monitor", "history.csv", "--train-days", "10", "--timezone", zone]);
    let text = |alert: &serde_json::Value, key: &str| alert[key].as_str().unwrap().to_owned();
    found
        .iter()
        .map(|alert| (text(alert, "entity"), text(alert, "reason"), text(alert, "time").parse().unwrap()))
        .collect()
}

fn hours(count: i64) -> SignedDuration {
    SignedDuration::from_hours(count)
}

#[test]
fn the_simulated_faults_are_reported_and_drawn() {
    let desk = Desk::new();
    let found = alerts(&desk, &rows(&example("history.csv")), "UTC");
    let [door, shower, bed] = &found[..] else { panic!("{found:?}") };
    assert_eq!((&*door.0, door.2.to_string()), ("binary_sensor.front_door", "2025-01-12T05:00:00Z".into()));
    assert!(shower.1.starts_with("shower on for 2") && bed.2 < "2025-01-14T12:00:00Z".parse().unwrap(), "{found:?}");
    desk.text(&["monitor", "history.csv", "--report", "home.html"]);
    let page = std::fs::read_to_string(desk.0.path().join("home.html")).unwrap();
    assert!(found.iter().all(|(_, reason, _)| page.contains(reason)) && page.matches("<svg").count() >= 7);
    desk.refuses(&["monitor", "history.csv", "--train-days", "20"], 1, "too few days");
    desk.refuses(&["monitor", "history.csv", "--train-days", "2"], 1, "too few");
}

#[test]
fn routines_follow_the_wall_clock_through_daylight_saving() {
    // The same fortnight in New York, moved so that the clocks go forward on the night before its 12th day.
    let zone = jiff::tz::TimeZone::get("America/New_York").unwrap();
    let moved = |(entity, state, time): Row| {
        let wall = jiff::tz::TimeZone::UTC.to_datetime(time + hours(56 * 24));
        (entity, state, zone.to_timestamp(wall).unwrap())
    };
    let history: Vec<_> = rows(&example("history.csv")).into_iter().map(moved).collect();
    let found = alerts(&Desk::new(), &history, "America/New_York");
    assert_eq!(found.len(), 3, "{found:?}");
    assert_eq!((found[0].2.to_string(), &found[0].1[..22]), ("2025-03-09T09:00:00Z".into(), "front_door on at 05:00"));
}

#[test]
fn a_restart_of_home_assistant_is_not_activity() {
    let (desk, mut history) = (Desk::new(), rows(&example("history.csv")));
    let before = alerts(&desk, &history, "UTC");
    let night: Timestamp = "2025-01-15T02:00:00Z".parse().unwrap();
    for (entity, state) in [("front_door", "off"), ("bed", "on"), ("fridge", "on")] {
        let rows = [("unavailable", 0), (state, 90)].into_iter().chain((entity == "fridge").then_some(("off", 95)));
        history.extend(rows.map(|(state, later)| {
            (format!("binary_sensor.{entity}"), state.into(), night + SignedDuration::from_secs(later))
        }));
    }
    assert_eq!(alerts(&desk, &history, "UTC"), before);
}

#[test]
fn real_homes_raise_few_alerts_and_injected_faults_are_caught_while_they_last() {
    let Some(data) = data() else { return };
    let desk = Desk::new();
    // The second home has no shower sensor, so its toilet flush is left running.
    for (home, door, tap, day) in [
        ("ordonez-b", "entrance_maindoor", "bathroom_shower", "2012-11-27"),
        ("kasteren-a", "sensor_12", "sensor_14", "2008-03-12"),
    ] {
        let history = rows(&format!("{}/homes/history-{home}.csv", data.display()));
        let (first, last) =
            (history.iter().map(|row| row.2).min().unwrap(), history.iter().map(|row| row.2).max().unwrap());
        let ordinary = alerts(&desk, &history, "UTC");
        assert!(ordinary.len() as i64 <= last.duration_since(first).as_hours() / 24 - 10, "{home}: {ordinary:?}");

        let midnight: Timestamp = format!("{day}T00:00:00Z").parse().unwrap();
        let (door, tap) = (format!("binary_sensor.{door}"), format!("binary_sensor.{tap}"));
        // What is taken out between two hours, what is on from the first for how long, and when the alert is due.
        for (entity, from, to, due) in [(Some(&door), 5, 5, 5), (Some(&tap), 11, 14, 12), (None, 5, 16, 12)] {
            let (from, to, due) =
                (midnight + hours(from), midnight + hours(to) + SignedDuration::from_secs(10), midnight + hours(due));
            let mut faulty = history.clone();
            faulty.retain(|row| !(from..=to).contains(&row.2) || entity.is_some_and(|entity| *entity != row.0));
            faulty.extend(
                entity
                    .into_iter()
                    .flat_map(|entity| [(entity.clone(), "on".into(), from), (entity.clone(), "off".into(), to)]),
            );
            let mut new = alerts(&desk, &faulty, "UTC");
            new.retain(|alert| !ordinary.contains(alert) && (from..=to).contains(&alert.2));
            assert!(
                matches!(&new[..], [alert] if alert.2 <= due && entity.is_none_or(|entity| *entity == alert.0)),
                "{home}, {entity:?}: {new:?}"
            );
        }
    }
}
