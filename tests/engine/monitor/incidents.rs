//! What carers fear, in a home whose roles and rooms are known.

use fortalice_core::AlertKind::{Away, Hazard, Missed, Silence, TooLong, TooOften, UnusualTime};
use fortalice_core::Severity::{Check, Notice, Urgent};
use fortalice_core::{BlindSpot, Error, Limits, Mark, Place, Reading, SensorRole, Standing};
use fortalice_tests::simulator::{DAY, HOUR, PLACES, Use, days, sensor};

use super::gateway::{Gateway, MINUTE, SKEW, id, pressing, until, visit};

const NOON: u32 = 11 * DAY + 12 * HOUR;
const NIGHT: u32 = 12 * DAY;

/// A trained gateway that has lived an ordinary life until `time`.
fn at(seed: u64, time: u32) -> (Gateway, Vec<Use>) {
    let uses = days(seed, 15);
    let mut gateway = Gateway::new().train(&uses);
    gateway.live(&until(&uses, time, &[]), time - 1);
    (gateway, uses)
}

#[test]
fn a_fall_is_urgent_alerts_again_and_ends_under_one_number() {
    for seed in 0..4 {
        let (mut gateway, _) = at(seed, NOON);
        let alerts = gateway.live(&[visit("fridge", NOON, 10)], NOON + 15 * HOUR);
        let found = pressing(&alerts, NOON);
        let [(Silence, Urgent, first), (Silence, Urgent, _), .., (Silence, Urgent, last)] = found[..] else {
            panic!("{found:?}")
        };
        assert!((60..=100).contains(&first) && last == 14 * 60, "{found:?}");
        let overview = gateway.monitor.overview();
        assert_eq!((overview.standing, overview.place), (Standing::Abnormal, Place::Room));
        assert_eq!(overview.last_sign, Some((id("fridge"), SKEW + NOON + 10)));

        let (first, reason) = alerts.iter().find(|(alert, _)| alert.kind == Silence && !alert.ended).unwrap();
        assert!(reason.contains(" in the kitchen, since 12:00 (fridge); usual is up to "), "{reason}");
        let after = gateway.live(&[visit("toilet", NOON + 16 * HOUR, 60)], NOON + 16 * HOUR + 99);
        let end = after.iter().find(|(alert, _)| alert.ended).unwrap();
        assert_eq!(
            (end.0.situation, end.0.severity, &*end.1),
            (first.situation, Notice, "over: activity again, after 16 h")
        );
        assert_eq!(gateway.monitor.home_standing(), Standing::Normal);
    }
}

#[test]
fn not_getting_up_asks_for_a_look_and_then_is_urgent() {
    let (mut gateway, _) = at(1, NIGHT - HOUR);
    let found = pressing(&gateway.live(&[visit("bed", NIGHT - HOUR, DAY)], NIGHT + 12 * HOUR), NIGHT);
    assert!(
        matches!(found[..], [(Silence, Check, first), (Silence, Urgent, then)] if first > 8 * 60 && then == first + 60),
        "{found:?}"
    );
}

#[test]
fn an_outing_is_no_fall_but_coming_home_and_falling_is() {
    let (mut gateway, _) = at(2, NOON);
    let uses = [visit("toilet", NOON, 60), visit("front_door", NOON + 100, 9), visit("front_door", NOON + 6 * HOUR, 9)];
    assert_eq!(pressing(&gateway.live(&uses, NOON + 6 * HOUR + 20), 0), []);
    let found = pressing(&gateway.live(&[visit("fridge", NOON + 6 * HOUR + 60, 9)], NOON + 8 * HOUR), NOON + 6 * HOUR);
    assert!(matches!(found[..], [(Silence, Urgent, _)]), "{found:?}");
}

#[test]
fn leaving_at_night_is_one_situation_that_worsens() {
    let (mut gateway, _) = at(3, NIGHT + 3 * HOUR);
    let alerts = gateway.live(&[visit("front_door", NIGHT + 3 * HOUR, 9)], NIGHT + 4 * HOUR);
    assert_eq!(pressing(&alerts, NIGHT + 3 * HOUR), [(UnusualTime, Check, 0), (Away, Urgent, 31)]);
    let numbers: Vec<_> = alerts.iter().filter(|(alert, _)| !alert.ended).map(|(alert, _)| alert.situation).collect();
    assert_eq!(numbers[0], numbers[1]);
}

#[test]
fn a_restless_night_is_noticed_by_its_visits_or_its_length() {
    let visits = (0..6).map(|hour| visit("toilet", NIGHT + hour * HOUR + 600, 90));
    let wandering = (0..30).map(|turn| visit("fridge", NIGHT + 2 * HOUR + turn * 4 * MINUTE, 9));
    for (extra, words) in
        [(visits.collect::<Vec<_>>(), "4 visits to the bathroom"), (wandering.collect(), "about the home for 41 min")]
    {
        let (mut gateway, uses) = at(1, NOON);
        let alerts = gateway.live(&[uses, extra].concat(), NIGHT + 6 * HOUR);
        let found: Vec<_> = alerts.iter().filter(|(alert, _)| alert.kind == TooOften && !alert.ended).collect();
        assert!(
            matches!(found[..], [(alert, reason)] if alert.severity == Check && reason.starts_with(words)),
            "{found:?}"
        );
    }
}

#[test]
fn a_day_without_the_kitchen_is_missed_and_a_day_out_is_not() {
    let (mut gateway, mut uses) = at(2, NOON);
    let is_meal = |used: &Use| PLACES[used.sensor].1 == "kitchen" && used.start > NIGHT;
    uses.iter_mut().filter(|used| is_meal(used)).for_each(|used| used.sensor = sensor("toilet"));
    let alerts = gateway.live(&uses, NIGHT + 18 * HOUR);
    assert!(
        alerts.iter().any(|(alert, reason)| (alert.kind, alert.severity) == (Missed, Check)
            && reason.starts_with("the kitchen not used"))
    );

    let (mut gateway, uses) = at(2, NOON);
    let day_out = [
        visit("front_door", NIGHT + 9 * HOUR, 9),
        visit("front_door", NIGHT + 18 * HOUR, 9),
        visit("fridge", NIGHT + 18 * HOUR + 300, 9),
    ];
    let alerts = gateway.live(&until(&uses, NIGHT + 9 * HOUR, &day_out), NIGHT + 19 * HOUR);
    assert!(alerts.iter().all(|(alert, _)| alert.kind != Missed), "{alerts:?}");
}

#[test]
fn stirring_in_bed_all_day_is_missed() {
    let (mut gateway, _) = at(3, NIGHT - HOUR);
    let stirs: Vec<_> = (0..30).map(|turn| visit("bed", NIGHT + 5 * HOUR + turn * 2400, 2390)).collect();
    let alerts = gateway.live(&[&[visit("bed", NIGHT - HOUR, 6 * HOUR - 9)], &stirs[..]].concat(), NIGHT + 13 * HOUR);
    assert!(
        alerts.iter().any(|(alert, reason)| alert.kind == Missed && reason.starts_with("not out of the bedroom")),
        "{alerts:?}"
    );
}

#[test]
fn a_daily_press_is_missed_though_its_room_is_in_use() {
    let (uses, mut gateway) = (days(1, 14), Gateway::new());
    let pills = gateway.add("pill box", SensorRole::Use, "kitchen");
    for day in 0..12 {
        gateway.live(&uses, day * DAY + 9 * HOUR);
        gateway.report(pills, Reading::Pressed);
        if day == 10 {
            gateway.monitor.relearn().unwrap();
        }
    }
    let alerts = gateway.live(&uses, 12 * DAY + 15 * HOUR);
    let found: Vec<_> =
        alerts.iter().filter(|(alert, _)| alert.kind == Missed && alert.episode.sensor == pills).collect();
    assert!(matches!(found[..], [(alert, _)] if alert.time > SKEW + 12 * DAY + 9 * HOUR), "{found:?}");
}

#[test]
fn hazards_and_limits_hold_from_the_first_minute_without_a_learning_step() {
    let mut gateway = Gateway::new();
    let (smoke, stove) =
        (gateway.add("smoke", SensorRole::Hazard, "hall"), gateway.add("stove", SensorRole::Appliance, "kitchen"));
    let (monitor, mut limits) = (&mut gateway.monitor, Limits::default());
    limits.appliance_seconds = 0;
    assert_eq!(
        (monitor.set_limits(&limits), monitor.set_threshold(stove, f32::NAN)),
        (Err(Error::OutOfRange), Err(Error::OutOfRange))
    );
    limits.appliance_seconds = HOUR;
    monitor.set_limits(&limits).unwrap();
    monitor.set_threshold(stove, 50.0).unwrap();
    monitor.event(smoke, Reading::Pressed, SKEW + 1).unwrap();
    // Standby for an hour, and then a thermostat that is off for six minutes in ten.
    let watts = |minute| if minute >= 60 && minute % 10 < 4 { 1800.0 } else { 3.0 };
    (1..130).for_each(|minute| monitor.measurement(stove, watts(minute), SKEW + minute * MINUTE).unwrap());
    let found: Vec<_> = std::iter::from_fn(|| monitor.next_alert())
        .map(|alert| (alert.kind, alert.severity, alert.time - SKEW))
        .collect();
    assert_eq!(found, [(Hazard, Urgent, 1), (TooLong, Urgent, 2 * HOUR)]);
}

#[test]
fn a_fridge_that_stays_open_is_only_a_notice() {
    let (mut gateway, mut uses) = at(1, NOON);
    uses.retain(|used| used.sensor != sensor("fridge") || used.start < NOON);
    let alerts = gateway.live(&[uses, vec![visit("fridge", NOON, DAY)]].concat(), NOON + 5 * HOUR);
    let found: Vec<_> =
        alerts.iter().filter(|(alert, _)| alert.kind == TooLong).map(|(alert, _)| alert.severity).collect();
    assert_eq!(found, [Notice]);
}

#[test]
fn presence_tells_an_unseen_outing_from_a_fall_but_cannot_excuse_one() {
    // Whether the door has a sensor, when the phone leaves and comes back, and what the carer hears of.
    for (has_door, leaves, returns, kind) in
        [(false, 10, 0, Away), (false, 200, 0, Silence), (false, 50, 65, Silence), (true, 10, 0, Silence)]
    {
        let (mut gateway, _) = at(1, NOON - 2 * HOUR);
        if !has_door {
            gateway.monitor.assign(id("front_door"), SensorRole::Ignore, "").unwrap();
        }
        let phone = gateway.add("phone", SensorRole::Presence, "");
        gateway.report(phone, Reading::On);
        let uses = [visit("sofa", NOON - 2 * HOUR, 2 * HOUR - 99), visit("fridge", NOON, 9)];
        gateway.live(&uses, NOON);
        let mut alerts = gateway.live(&uses, NOON + leaves * MINUTE);
        gateway.report(phone, Reading::Off);
        if returns > 0 {
            gateway.wait(NOON + returns * MINUTE);
            gateway.report(phone, Reading::On);
        }
        alerts.extend(gateway.live(&[], NOON + 17 * HOUR));
        let found = pressing(&alerts, NOON);
        assert!(
            found.iter().all(|alert| alert.0 == kind) && (found[0].2 < 120) == (kind == Silence),
            "{leaves}: {found:?}"
        );
    }
}

#[test]
fn a_call_stays_open_until_someone_stirs_and_a_mark_does_not_mute_the_next() {
    let (mut gateway, _) = at(1, NOON);
    let button = gateway.add("pendant", SensorRole::Hazard, "");
    gateway.report(button, Reading::Pressed);
    let first = gateway.live(&[], NOON + 30 * MINUTE);
    assert!(
        first.iter().filter(|(alert, _)| alert.kind == Hazard).count() == 1
            && gateway.monitor.home_standing() == Standing::Abnormal
    );
    for is_restart in [false, true] {
        gateway.report(button, Reading::On);
        let alert =
            gateway.live(&[], gateway.now + 1).iter().map(|told| told.0).rfind(|alert| alert.kind == Hazard).unwrap();
        if is_restart {
            gateway.restart();
        } else {
            gateway.monitor.mark(button, alert.episode.kind, alert.episode.start, Mark::Normal).unwrap();
            gateway.report(button, Reading::Pressed);
        }
        assert!(gateway.live(&[], gateway.now + 1).iter().any(|(alert, _)| alert.kind == Hazard && !alert.ended));
        gateway.wait(gateway.now + 10 * MINUTE);
    }
    gateway.report(button, Reading::Off);
    let after = gateway.live(&[visit("fridge", gateway.now + 600, 9)], gateway.now + 700);
    assert!(after.iter().any(|(alert, _)| alert.kind == Hazard && alert.ended));
}

#[test]
fn a_heater_that_comes_on_by_itself_does_not_put_her_to_bed() {
    let (mut gateway, _) = at(1, NOON);
    let heater = gateway.add("heater", SensorRole::Appliance, "bedroom");
    gateway.live(&[visit("fridge", NOON, 9)], NOON + 20 * MINUTE);
    gateway.report(heater, Reading::Pressed);
    assert_eq!(gateway.monitor.overview().place_sensor, Some(id("fridge")));
}

#[test]
fn a_door_whose_opening_was_marked_normal_can_still_stay_open_too_long() {
    let (mut gateway, _) = at(3, NIGHT + 3 * HOUR);
    let uses = [visit("front_door", NIGHT + 3 * HOUR, DAY), visit("bed", NIGHT + 3 * HOUR + 60, DAY)];
    let (alert, _) = gateway.live(&uses, NIGHT + 3 * HOUR + 9).pop().unwrap();
    gateway.monitor.mark(alert.episode.sensor, alert.episode.kind, alert.episode.start, Mark::Normal).unwrap();
    assert_eq!(pressing(&gateway.live(&uses, NIGHT + 5 * HOUR), NIGHT + 3 * HOUR), [(TooLong, Check, 61)]);
}

#[test]
fn a_holiday_is_told_once_at_the_limit_and_a_forgotten_switch_hides_nothing() {
    let (mut gateway, _) = at(1, NOON);
    let holiday = gateway.add("holiday", SensorRole::Holiday, "");
    gateway.live(&[visit("fridge", NOON, 9)], NOON + 60);
    gateway.report(holiday, Reading::On);
    assert_eq!(pressing(&gateway.live(&[], NOON + 9 * DAY), NOON), [(Away, Check, 16 * 60 + 1)]);
    assert!(gateway.monitor.blind_spots().any(|spot| spot == BlindSpot::Holiday));
    let back = NOON + 9 * DAY + 60;
    gateway.live(&[visit("fridge", back, 9)], back + 600);
    gateway.restart();
    let found = pressing(&gateway.live(&[], back + 2 * HOUR), back);
    assert!(matches!(found[..], [(Silence, Urgent, _)]), "{found:?}");
}
