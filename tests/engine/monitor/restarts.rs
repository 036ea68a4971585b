//! Saving and restoring, in the buffers and the slots that the first release asked for.

use fortalice_core::{AlertKind, BlindSpot, EpisodeKind, Error, Monitor, MonitorOptions, Reading, Severity};
use fortalice_tests::dice::Dice;
use fortalice_tests::simulator::{DAY, HOUR, PLACES, SENSORS, days};

use super::gateway::{Gateway, MINUTE, SKEW, fresh, id, pressing, record, restore, until, visit};

const FALL: u32 = 11 * DAY + 12 * HOUR;

fn fallen(options: &MonitorOptions) -> Gateway {
    let uses = until(&days(1, 12), FALL, &[visit("fridge", FALL, 9)]);
    let mut gateway = Gateway::with(options, true).train(&uses);
    gateway.live(&uses, FALL + 10 * MINUTE);
    gateway
}

#[test]
fn restarts_change_no_alert() {
    let mut uses = until(&days(2, 20), 18 * DAY + 12 * HOUR, &[visit("kettle", 18 * DAY + 12 * HOUR, DAY)]);
    uses.extend((0..6).map(|hour| visit("toilet", 15 * DAY + hour * HOUR + 600, 90)));
    let live = |restarts: bool| {
        let (mut gateway, mut alerts) = (Gateway::new().train(&uses), Vec::new());
        while gateway.now < 20 * DAY {
            alerts.extend(gateway.live(&uses, gateway.now + 97 * MINUTE));
            if restarts {
                gateway.restart();
                while gateway.monitor.learn_step().unwrap() {}
            }
        }
        alerts
            .into_iter()
            .map(|(alert, _)| (alert.kind, alert.severity, alert.situation, alert.time))
            .collect::<Vec<_>>()
    };
    let steady = live(false);
    assert!(steady.len() > 6);
    assert_eq!(live(true), steady);
}

#[test]
fn an_alert_that_was_not_taken_survives() {
    let mut gateway = fallen(&MonitorOptions::default());
    (11..=120).for_each(|minute| gateway.monitor.tick(SKEW + FALL + minute * MINUTE));
    let waiting = gateway.monitor.peek_update();
    gateway.restart();
    assert!(waiting.is_some() && gateway.monitor.next_update() == waiting);
}

#[test]
fn time_switched_off_is_told_and_counts_towards_the_limit() {
    let mut gateway = fallen(&MonitorOptions::default());
    gateway.restart();
    gateway.now = FALL + 13 * HOUR;
    let alerts = gateway.live(&[], FALL + 15 * HOUR);
    assert!(alerts[0].1.starts_with("the home was not watched for 12 h 51 min from 12:10"), "{alerts:?}");
    assert_eq!(pressing(&alerts, FALL), [(AlertKind::Silence, Severity::Check, 14 * 60 + 1)]);
    assert!(gateway.monitor.blind_spots().any(|spot| spot == BlindSpot::Gap));
}

#[test]
fn a_replaced_sensor_hands_on_its_past_even_in_a_full_monitor() {
    for has_roles in [true, false] {
        let mut options = MonitorOptions::default();
        options.sensors = SENSORS.len() as u32;
        let old = Gateway::with(&options, has_roles).train(&days(1, 11));
        let mut new = fresh(&options);
        for (name, (role, room)) in SENSORS.into_iter().zip(PLACES) {
            let sensor = new.sensor(if name == "fridge" { "0x00158d02" } else { name }).unwrap();
            if has_roles {
                new.assign(sensor, role, room).unwrap();
            }
        }
        restore(&mut new, &record(&old.monitor, &options)).unwrap();
        while new.learn_step().unwrap() {}
        assert!(new.episodes().eq(old.monitor.episodes()) && new.model(id("fridge"), EpisodeKind::Activity).is_some());
        assert_eq!(new.rename(id("fridge"), "bed"), Err(Error::OutOfRange));
    }
}

#[test]
fn no_options_need_more_memory_or_flash_than_in_the_first_release() {
    // Measured on that release: sensors, episodes a sensor, and the bytes without the C handle's 768.
    for (sensors, per_sensor, bytes) in [
        (1, 32, 41_903),
        (1, 128, 48_527),
        (1, 10_000, 753_479),
        (32, 32, 56_647),
        (32, 128, 64_015),
        (32, 1000, 133_183),
        (250, 32, 160_415),
        (250, 128, 173_015),
        (250, 10_000, 1_492_503),
    ] {
        let mut options = MonitorOptions::default();
        (options.sensors, options.episodes_per_sensor) = (sensors, per_sensor);
        assert!(Monitor::bytes(&options).unwrap() <= bytes, "{options:?}: {:?}", Monitor::bytes(&options));
        assert_eq!(Monitor::saved_bytes(&options), 16_888);
        // Each byte for names took one byte.
        options.name_bytes = 1 << 16;
        assert!(Monitor::bytes(&options).unwrap() <= bytes + (1 << 16) - 1024, "{options:?}");
    }
}

#[test]
fn the_smallest_slots_keep_the_silence_so_far() {
    for episodes in [1, 8, 12, 32, 60, 100, 200] {
        let mut options = MonitorOptions::default();
        (options.sensors, options.name_bytes, options.episodes) = (7, 48, episodes);
        let saved = record(&fallen(&options).monitor, &options);
        let mut gateway = Gateway::with(&options, true);
        restore(&mut gateway.monitor, &saved).unwrap();
        gateway.now = FALL + 10 * MINUTE;
        let found = pressing(&gateway.live(&[], FALL + 14 * HOUR + MINUTE), FALL);
        assert!(
            matches!(found[..], [(AlertKind::Silence, _, minutes), ..] if minutes < 100 || episodes < 12),
            "{episodes}: {found:?}"
        );
    }
}

#[test]
fn no_record_however_altered_makes_it_panic() {
    let (mut gateway, dice) = (fallen(&MonitorOptions::default()), &mut Dice::seeded(1));
    gateway.wait(FALL + 3 * HOUR);
    let (whole, mut accepted) = (record(&gateway.monitor, &MonitorOptions::default()), 0);
    for _ in 0..1500 {
        let mut bytes = whole.clone();
        for _ in 0..1 + dice.below(30) {
            let at = if dice.one_in(8) { dice.below(bytes.len()) } else { bytes.len() - 1 - dice.below(800) };
            bytes[at] = dice.pick(&[0, 1, 7, 0x80, 0xfe, 0xff, 0xff]);
        }
        if restore(&mut gateway.monitor, &bytes).is_ok() {
            accepted += 1;
            (gateway.now, gateway.tick) = (FALL + 3 * HOUR, 15 * MINUTE);
            gateway.report(id(dice.pick(&SENSORS)), dice.pick(&[Reading::Pressed, Reading::Dead, Reading::FoundOn]));
            gateway.live(&[visit("toilet", FALL + 14 * HOUR, 9)], FALL + 22 * HOUR);
            assert!(gateway.monitor.blind_spots().count() < 14);
        }
        gateway.monitor = Gateway::new().monitor;
    }
    assert!(accepted > 300, "{accepted}");
}

#[test]
fn a_stove_that_is_on_before_and_after_an_outage_has_been_on_all_along() {
    let mut gateway = fallen(&MonitorOptions::default());
    gateway.report(id("kettle"), Reading::On);
    gateway.now += 3 * HOUR;
    gateway.restart();
    assert!(pressing(&gateway.live(&[], gateway.now + MINUTE), 0).iter().any(|alert| alert.0 == AlertKind::TooLong));
}
