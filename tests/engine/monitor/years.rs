//! Trends, and ten years in the default buffer.

use fortalice_core::{AlertKind, BlindSpot, EpisodeKind, Mark, MonitorOptions, SensorRole, Severity};
use fortalice_tests::dice::Dice;
use fortalice_tests::simulator::{DAY, HOUR, Use, days, sensor};

use super::gateway::{Gateway, MINUTE, SKEW, Told, fresh, id, record, restore, until, visit};

fn trends(alerts: &Told) -> Vec<(u32, Severity)> {
    let trends = alerts.iter().filter(|(alert, _)| alert.kind == AlertKind::Trend && !alert.ended);
    trends.map(|(alert, _)| ((alert.time - SKEW) / DAY, alert.severity)).collect()
}

#[test]
fn a_decline_of_60_percent_over_three_weeks_is_a_trend() {
    for (seed, start) in (0..10).zip([10, 20, 40, 70, 100].into_iter().cycle()) {
        let dice = &mut Dice::seeded(seed);
        let mut uses = days(seed, start + 22);
        uses.retain(|used| {
            used.sensor == sensor("bed") || dice.below(2100) as u32 >= 60 * (used.start / DAY).saturating_sub(start)
        });
        let mut gateway = Gateway::new().train(&uses);
        gateway.tick = 10 * MINUTE;
        let found = trends(&gateway.live(&uses, (start + 22) * DAY));
        assert!(
            found.iter().any(|&(day, severity)| day > start && severity == Severity::Check),
            "seed {seed}: {found:?}"
        );
    }
}

/// The minutes until each of some incidents would be noticed, if it began now. The monitor itself is left as it is.
fn delays(gateway: &Gateway, uses: &[Use]) -> Vec<u32> {
    let midnight = gateway.now.next_multiple_of(DAY);
    let incidents = [
        visit("fridge", midnight + 12 * HOUR, 9),
        visit("toilet", midnight + 19 * HOUR, 60),
        visit("toilet", midnight + 3 * HOUR, 60),
        visit("bed", midnight - HOUR, DAY),
        visit("front_door", midnight + 3 * HOUR, 9),
        visit("kettle", midnight + 12 * HOUR, DAY),
    ];
    let delay = |last: Use| {
        let mut copy = Gateway::new();
        restore(&mut copy.monitor, &record(&gateway.monitor, &MonitorOptions::default())).unwrap();
        copy.now = gateway.now;
        copy.live(&until(uses, last.start, &[]), last.start - 1);
        let alerts = copy.live(&[last], last.start + DAY / 2 + HOUR);
        let first =
            alerts.iter().find(|(alert, _)| alert.severity > Severity::Notice).expect("an incident went unnoticed");
        (first.0.time - SKEW - last.start) / MINUTE
    };
    incidents.map(delay).into()
}

#[test]
fn ten_years_of_marks_restarts_and_new_sensors_leave_detection_as_it_was() {
    let (uses, dice) = (days(7, 3660), &mut Dice::seeded(7));
    let mut gateway = Gateway::new().train(&uses);
    gateway.tick = 15 * MINUTE;
    gateway.live(&uses, 21 * DAY + 12 * HOUR);
    let (at_first, mut alerts) = (delays(&gateway, &uses), Vec::new());
    for week in 4..522 {
        alerts.extend(gateway.live(&uses, week * 7 * DAY + 12 * HOUR));
        // Each week a carer calls some episodes normal, and every half year the fridge's sensor is replaced.
        let latest: Vec<_> = gateway.monitor.episodes().rev().take(100).collect();
        for episode in [0; 5].map(|_| dice.pick(&latest)) {
            gateway.monitor.mark(episode.sensor, episode.kind, episode.start, Mark::Normal).unwrap();
        }
        if week % 26 == 0 {
            let saved = record(&gateway.monitor, &MonitorOptions::default());
            gateway.monitor = Gateway::new().monitor;
            gateway.monitor.rename(id("fridge"), &format!("fridge {week}")).unwrap();
            restore(&mut gateway.monitor, &saved).unwrap();
        }
    }
    let at_last = delays(&gateway, &uses);
    assert!(at_first.iter().zip(&at_last).all(|(first, last)| *last <= first + first / 5), "{at_first:?}, {at_last:?}");
    let pressing = alerts.iter().filter(|(alert, _)| alert.severity > Severity::Notice).count();
    assert!(pressing < 3650 / 10 && trends(&alerts).len() <= 10, "{pressing} false alarms, {:?}", trends(&alerts));
    assert_eq!(gateway.monitor.blind_spots().collect::<Vec<_>>(), []);
}

#[test]
fn a_slow_decline_cannot_drag_the_routine_along() {
    // Each day she sits in the kitchen for two minutes longer.
    let mut uses = days(3, 200);
    for day in 0..200 {
        let (start, end) = (day * DAY + 13 * HOUR, day * DAY + 13 * HOUR + day * 2 * MINUTE + 60);
        uses.retain(|used| used.start + used.seconds < start - 10 || used.start > end + 10);
        uses.extend([visit("fridge", start, 5), visit("toilet", end, 5)]);
    }
    let mut gateway = Gateway::new().train(&uses);
    gateway.tick = 5 * MINUTE;
    gateway.live(&uses, 199 * DAY + 13 * HOUR);
    let alerts = gateway.live(&uses, 199 * DAY + 19 * HOUR);
    assert!(alerts.iter().any(|(alert, _)| alert.kind == AlertKind::Silence && !alert.ended), "{alerts:?}");
}

#[test]
fn with_32_sensors_in_as_many_rooms_every_place_has_its_model() {
    let mut gateway = Gateway::new();
    gateway.monitor = fresh(&MonitorOptions::default());
    let sensors: Vec<_> =
        (0..32).map(|index| gateway.add(&format!("door {index}"), SensorRole::Use, &format!("room {index}"))).collect();
    let (dice, mut uses, mut start) = (&mut Dice::seeded(1), Vec::new(), 0);
    while start < 60 * DAY {
        start += 100 + dice.below(2 * HOUR as usize) as u32;
        uses.push(Use { start, seconds: 1 + dice.below(90) as u32, sensor: dice.below(32) });
    }
    let mut gateway = gateway.train(&uses);
    gateway.tick = 10 * MINUTE;
    gateway.live(&uses, 60 * DAY - HOUR);
    assert!(sensors.iter().all(|&sensor| gateway.monitor.model(sensor, EpisodeKind::Silence).is_some()));
    let lacks_episodes = sensors.iter().any(|&sensor| gateway.monitor.model(sensor, EpisodeKind::Activity).is_none());
    assert_eq!(gateway.monitor.blind_spots().any(|spot| spot == BlindSpot::Memory), lacks_episodes);
}
