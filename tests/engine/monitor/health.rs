//! Whatever keeps the monitor from judging is told.

use fortalice_core::Severity::{Check, Urgent};
use fortalice_core::{AlertKind, BlindSpot, Error, Mark, MonitorOptions, Reading, Sensor, SensorRole, Standing};
use fortalice_tests::simulator::{DAY, HOUR, SENSORS, Use, days, sensor};

use super::gateway::{Gateway, MINUTE, SKEW, Told, fresh, id, pressing};

fn faults(alerts: &Told) -> Vec<&str> {
    let faults = alerts.iter().filter(|(alert, _)| alert.kind == AlertKind::Sensor && !alert.ended);
    faults.map(|(_, reason)| &**reason).collect()
}

fn has(gateway: &Gateway, spot: BlindSpot) -> bool {
    gateway.monitor.blind_spots().any(|found| found == spot)
}

#[test]
fn losing_all_sensors_is_one_situation() {
    let (uses, start) = (days(1, 13), 10 * DAY + 13 * HOUR);
    let mut gateway = Gateway::new().train(&uses);
    SENSORS.into_iter().for_each(|name| gateway.report(id(name), Reading::Dead));
    assert!(has(&gateway, BlindSpot::SensorsLost) && gateway.monitor.home_standing() == Standing::Unknown);
    // A mark on some other fault of the home leaves this one as it is.
    let mut alerts = gateway.live(&[], start + HOUR);
    let lost = alerts.last().unwrap().0.episode;
    assert_eq!(gateway.monitor.mark(lost.sensor, lost.kind, lost.start - DAY, Mark::Normal), Err(Error::UnknownId));
    alerts.extend(gateway.live(&[], start + 19 * HOUR));
    let found = pressing(&alerts, start);
    assert_eq!(found, [(AlertKind::Sensor, Check, 30), (AlertKind::Sensor, Urgent, 14 * 60)]);
    SENSORS.into_iter().for_each(|name| gateway.report(id(name), Reading::FoundOff));
    // That the sensors are back is no news of her.
    let after = gateway.live(&[], start + 19 * HOUR + 10 * MINUTE);
    assert!(
        matches!(&after[..], [(silence, _), (end, _)] if silence.kind == AlertKind::Silence && end.ended),
        "{after:?}"
    );
    let after = gateway.live(&uses, start + 22 * HOUR);
    assert!(
        after[0].0.ended && faults(&after).is_empty() && gateway.monitor.home_standing() == Standing::Normal,
        "{after:?}"
    );
}

#[test]
fn a_sensor_that_sticks_or_fades_is_named() {
    let ordinary = days(2, 16);
    // It sees every use, until it sticks, or until it sees only one a day.
    let echoes =
        ordinary.iter().filter(|used| used.sensor != sensor("bed")).map(|used| Use { sensor: 7, seconds: 5, ..*used });
    let (before, after): (Vec<_>, Vec<_>) = echoes.partition(|used| used.start < 11 * DAY);
    let faint = after.chunk_by(|one, other| one.start / DAY == other.start / DAY).map(|day| day[3]).collect();
    for (then, words) in
        [(vec![Use { seconds: 9 * DAY, ..after[0] }], "may be stuck"), (faint, "far quieter than usual")]
    {
        let mut gateway = Gateway::new();
        let motion = gateway.add("landing", SensorRole::Motion, "landing");
        let uses = [&ordinary[..], &before, &then].concat();
        let mut gateway = gateway.train(&uses);
        let alerts = gateway.live(&uses, 15 * DAY);
        assert!(
            matches!(faults(&alerts)[..], [reason] if reason.starts_with("landing") && reason.contains(words)),
            "{alerts:?}"
        );
        assert!(gateway.monitor.standing(motion) == Ok(Standing::Unknown) && has(&gateway, BlindSpot::Sensor));
    }
}

#[test]
fn a_clock_that_lost_its_setting_is_told_and_falls_are_still_noticed() {
    let (uses, start) = (days(1, 12), 10 * DAY + 13 * HOUR);
    let mut gateway = Gateway::new().train(&uses);
    gateway.skew = start.wrapping_neg();
    gateway.report(id("fridge"), Reading::Pressed);
    assert!(has(&gateway, BlindSpot::Clock));
    let alerts = gateway.live(&[], start + 3 * HOUR);
    assert_eq!(faults(&alerts), ["the clock has been in doubt for 60 min; times of day are not judged"]);
    assert!(alerts.iter().any(|(alert, _)| alert.kind == AlertKind::Silence));
}

#[test]
fn firmware_that_never_learns_hears_of_it() {
    for asks_to_learn in [false, true] {
        let mut monitor = fresh(&MonitorOptions::default());
        let door = monitor.sensor("door").unwrap();
        for time in (0..36 * DAY).step_by(600) {
            if monitor.peek_alert().is_some() {
                break;
            }
            monitor.event(door, Reading::Pressed, time).unwrap();
            if asks_to_learn && time == 10 * DAY {
                monitor.relearn().unwrap();
            }
        }
        let alert = monitor.next_alert().unwrap();
        assert_eq!(
            (alert.kind, (alert.time + 2 * HOUR) / DAY),
            (AlertKind::Sensor, if asks_to_learn { 11 } else { 35 })
        );
        assert!(monitor.blind_spots().any(|spot| spot == BlindSpot::NoRoutine));
    }
}

#[test]
fn a_home_with_few_sensors_says_what_cannot_be_judged() {
    let mut gateway = Gateway::new().train(&days(1, 11));
    assert!(gateway.monitor.blind_spots().eq([BlindSpot::Trends]));
    for name in ["bed", "kettle", "fridge", "front_door"] {
        gateway.monitor.assign(id(name), SensorRole::Ignore, "").unwrap();
    }
    let uses: Vec<_> =
        days(1, 20).into_iter().flat_map(|used| [used, Use { sensor: sensor("toilet"), seconds: 9, ..used }]).collect();
    gateway.live(&uses, 20 * DAY);
    for spot in [BlindSpot::Outings, BlindSpot::Meals, BlindSpot::Bedroom] {
        assert!(has(&gateway, spot), "{spot:?}");
    }
}

#[test]
fn many_situations_at_once_do_not_keep_out_an_urgent_one() {
    let mut monitor = fresh(&MonitorOptions::default());
    for index in 0..32 {
        let sensor = monitor.sensor(&index.to_string()).unwrap();
        monitor.assign(sensor, if index == 0 { SensorRole::Use } else { SensorRole::Hazard }, "").unwrap();
    }
    let sensors = || (1..32).filter_map(Sensor::new);
    // Nobody takes the alerts meanwhile, and each sensor fails twice.
    for (hours, reading) in [(0, Reading::Dead), (2, Reading::FoundOff), (4, Reading::Dead), (6, Reading::Pressed)] {
        sensors().for_each(|sensor| monitor.event(sensor, reading, SKEW + hours * HOUR).unwrap());
        (1..=120).for_each(|minute| monitor.tick(SKEW + hours * HOUR + minute * MINUTE));
    }
    let hazards =
        std::iter::from_fn(|| monitor.next_update()).filter(|alert| alert.kind == AlertKind::Hazard && !alert.ended);
    assert!(hazards.map(|alert| alert.episode.sensor).eq(sensors()));
}

#[test]
fn sensors_that_come_and_go_or_never_speak_are_found_out() {
    let mut gateway = Gateway::new();
    for _ in 0..45 {
        for reading in [Reading::FoundOff, Reading::Dead] {
            SENSORS.into_iter().for_each(|name| gateway.report(id(name), reading));
        }
        gateway.wait(gateway.now + 20 * MINUTE);
    }
    let kinds: Vec<_> = pressing(&gateway.live(&[], 0), 0).into_iter().map(|alert| alert.0).collect();
    assert_eq!(kinds, [AlertKind::Sensor, AlertKind::Silence]);

    let (uses, mut gateway) = (days(1, 3), Gateway::new());
    let leak = gateway.add("leak", SensorRole::Hazard, "");
    let smoke = gateway.monitor.sensor("smoke").unwrap();
    gateway.monitor.assign(smoke, SensorRole::Hazard, "").unwrap();
    let mut alerts = Vec::new();
    for hour in 1..30 {
        gateway.report(leak, Reading::Dead);
        alerts.extend(gateway.live(&uses, hour * HOUR - 2 * MINUTE));
        gateway.report(leak, Reading::FoundOff);
        alerts.extend(gateway.live(&uses, hour * HOUR));
    }
    assert!(
        matches!(faults(&alerts)[..], [one, other] if one.starts_with("leak") && other.starts_with("smoke")),
        "{alerts:?}"
    );
}
