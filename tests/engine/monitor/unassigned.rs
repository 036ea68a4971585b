//! A monitor whose sensors have no roles, driven with the calls of the first release.

use fortalice_core::{
    Alert, AlertKind, EpisodeKind, Error, Mark, MonitorOptions, Reading, Sensor, SensorRole, Standing, Store,
};
use fortalice_tests::dice::Dice;
use fortalice_tests::flash::Chip;
use fortalice_tests::simulator::{DAY, HOUR, SENSORS, Use, days, sensor};

use super::gateway::{Gateway, id, visit};

/// The front door at five on `day`, the shower on for three hours the day after, and a lie-in until three the next.
fn with_faults(mut uses: Vec<Use>, day: u32) -> Vec<Use> {
    let risen = (day + 2) * DAY + 15 * HOUR;
    uses.retain(|used| !((day + 2) * DAY..risen).contains(&used.start));
    for used in uses.iter_mut().filter(|used| used.start / DAY == day + 1) {
        match SENSORS[used.sensor] {
            "shower" => used.seconds = 3 * HOUR,
            "bed" => used.seconds = risen - used.start,
            _ => {}
        }
    }
    uses.extend([visit("front_door", day * DAY + 5 * HOUR, 10), visit("front_door", day * DAY + 5 * HOUR + 600, 10)]);
    uses
}

fn assert_faults_are_caught_once_and_in_time(alerts: &[(Alert, String)], day: u32) {
    let at = |alert: &Alert| (alert.time / DAY - 100 - day, alert.time % DAY / HOUR);
    let [(door, door_text), (shower, shower_text), (lie_in, _)] = alerts else { panic!("{alerts:#?}") };
    assert_eq!((door.kind, door.episode.sensor, at(door)), (AlertKind::UnusualTime, id("front_door"), (0, 5)));
    assert_eq!((door.episode.previous, door.episode.idle_minutes > 300), (Some(id("bed")), true));
    assert!(door_text.starts_with("front_door on at 05:00; that is not usual from "), "{door_text}");
    assert!(
        shower.kind == AlertKind::TooLong && shower.episode.sensor == id("shower") && shower.episode.seconds < HOUR
    );
    assert!(shower_text.starts_with("shower on for ") && shower_text.contains(" min; usual is "), "{shower_text}");
    assert!(lie_in.episode.sensor == id("bed") && at(lie_in).0 == 2 && at(lie_in).1 < 12, "{lie_in:?}");
}

#[test]
fn each_fault_raises_one_alert_while_it_lasts() {
    for seed in 0..4 {
        let uses = with_faults(days(seed, 15), 11);
        let alerts = Gateway::unassigned().train(&uses).live(&uses, 14 * DAY);
        assert_faults_are_caught_once_and_in_time(&alerts, 11);
    }
}

#[test]
fn silence_is_judged_without_any_sensor_staying_on() {
    // A bedroom door in the bed's place: it clicks at bedtime and on rising.
    let click = |used: Use| {
        if used.sensor == sensor("bed") {
            vec![Use { seconds: 5, ..used }, visit("bed", used.start + used.seconds, 5)]
        } else {
            vec![used]
        }
    };
    let uses: Vec<_> = days(1, 11).into_iter().flat_map(click).filter(|used| used.start < 11 * DAY).collect();
    let mut gateway = Gateway::unassigned().train(&uses);
    let alerts = gateway.live(&uses, 13 * DAY);
    let [(alert, text)] = &alerts[..] else { panic!("{alerts:#?}") };
    assert!(
        alert.kind == AlertKind::Silence && alert.time < 111 * DAY + 12 * HOUR && text.starts_with("no activity for "),
        "{text}"
    );
    assert_eq!(gateway.monitor.home_standing(), Standing::Abnormal);
}

#[test]
fn a_false_alarm_once_marked_stays_away_and_real_faults_do_not() {
    // A new habit: a snack at three, which takes two sensors.
    let snacks = (11..20).flat_map(|day| {
        [visit("fridge", day * DAY + 3 * HOUR + day * 60, 20), visit("kettle", day * DAY + 3 * HOUR + 1500, 150)]
    });
    let uses = with_faults(days(2, 20).into_iter().chain(snacks).collect(), 16);
    let mut gateway = Gateway::unassigned().train(&uses);
    let unmarked = gateway.live(&uses, 12 * DAY + 12 * HOUR);
    let [(first, _), (second, _)] = &unmarked[..] else { panic!("{unmarked:#?}") };
    assert_eq!([first.episode.sensor, second.episode.sensor], [id("fridge"); 2]);
    gateway.monitor.mark(id("fridge"), EpisodeKind::Activity, second.episode.start, Mark::Normal).unwrap();
    assert_eq!(gateway.live(&uses, 16 * DAY), []);
    assert_eq!(gateway.monitor.model(id("fridge"), EpisodeKind::Activity).unwrap().rule_count(), 2);
    let alerts = gateway.live(&uses, 18 * DAY + 2 * HOUR);
    assert_eq!(
        alerts.iter().map(|(alert, _)| alert.episode.sensor).collect::<Vec<_>>(),
        [id("front_door"), id("shower")]
    );
    // The exception is for three o'clock, not for the whole night.
    let alerts = gateway.live(&[uses, vec![visit("fridge", 19 * DAY + HOUR + 1200, 20)]].concat(), 19 * DAY + 2 * HOUR);
    assert_eq!(
        alerts.last().map(|(alert, _)| (alert.kind, alert.episode.sensor)),
        Some((AlertKind::UnusualTime, id("fridge")))
    );
}

#[test]
fn an_episode_marked_abnormal_raises_an_alert_next_time() {
    let mut uses = days(3, 14);
    uses.retain(|used| used.sensor != sensor("kettle") || used.start < 11 * DAY);
    uses.extend([11, 12].map(|day| visit("kettle", day * DAY + 20 * HOUR, 225)));
    let mut gateway = Gateway::unassigned().train(&uses);
    assert_eq!(gateway.live(&uses, 12 * DAY), []);
    let odd =
        gateway.monitor.episodes().find(|episode| episode.sensor == id("kettle") && episode.seconds == 225).unwrap();
    gateway.monitor.mark(odd.sensor, odd.kind, odd.start, Mark::Abnormal).unwrap();
    assert_eq!(gateway.monitor.mark(odd.sensor, odd.kind, odd.start + 1, Mark::Abnormal), Err(Error::UnknownId));
    let alerts = gateway.live(&uses, 13 * DAY);
    assert_eq!(
        alerts.iter().map(|(alert, _)| (alert.kind, alert.episode.start)).collect::<Vec<_>>(),
        [(AlertKind::LikeMarked, odd.start + DAY)]
    );
}

#[test]
fn a_burst_is_one_episode() {
    let mut gateway = Gateway::unassigned();
    gateway.live(
        &[
            visit("toilet", 100, 20),
            visit("fridge", 700, 10),
            visit("fridge", 760, 10),
            visit("fridge", 800, 30),
            visit("fridge", 2000, 5),
        ],
        3000,
    );
    let found: Vec<_> = gateway
        .monitor
        .episodes()
        .map(|episode| (episode.start % DAY, episode.seconds, episode.idle_minutes, episode.previous))
        .collect();
    assert_eq!(found, [(100, 20, 0, None), (700, 130, 9, Some(id("toilet"))), (2000, 5, 19, Some(id("fridge")))]);
}

#[test]
fn a_dead_sensor_is_unknown_and_its_return_is_not_activity() {
    let uses = days(1, 12);
    let mut gateway = Gateway::unassigned().train(&uses);
    gateway.live(&uses, 11 * DAY + 2 * HOUR);
    assert_eq!(gateway.monitor.home_standing(), Standing::Normal);
    gateway.report(id("front_door"), Reading::Dead);
    assert_eq!(
        [gateway.monitor.standing(id("front_door")).unwrap(), gateway.monitor.home_standing()],
        [Standing::Unknown; 2]
    );
    gateway.wait(11 * DAY + 4 * HOUR);
    gateway.report(id("front_door"), Reading::On);
    gateway.report(id("front_door"), Reading::Off);
    let kinds = |alerts: Vec<(Alert, String)>| alerts.iter().map(|(alert, _)| alert.kind).collect::<Vec<_>>();
    assert_eq!(gateway.monitor.home_standing(), Standing::Normal);
    assert_eq!(kinds(gateway.live(&[], 0)), [AlertKind::Sensor]);
    // With every sensor dead, a silent day says nothing about the person.
    SENSORS.into_iter().for_each(|name| gateway.report(id(name), Reading::Dead));
    assert_eq!(kinds(gateway.live(&[], 12 * DAY)), [AlertKind::Sensor]);
    assert_eq!(gateway.monitor.home_standing(), Standing::Unknown);
}

#[test]
fn a_sensor_that_falls_still_becomes_unknown() {
    let mut uses = days(1, 15);
    uses.retain(|used| used.sensor != sensor("kettle") || used.start < 11 * DAY);
    let mut gateway = Gateway::unassigned().train(&uses);
    gateway.live(&uses, 15 * DAY);
    assert_eq!(
        ["kettle", "fridge"].map(|name| gateway.monitor.standing(id(name)).unwrap()),
        [Standing::Unknown, Standing::Normal]
    );
}

#[test]
fn clock_jumps_raise_no_alarm() {
    let uses = days(1, 12);
    let shower = uses.iter().find(|used| used.sensor == sensor("shower") && used.start > 11 * DAY).unwrap();
    for moment in [11 * DAY + 2 * HOUR, shower.start + 60] {
        for jump in [HOUR, HOUR.wrapping_neg(), 9 * HOUR, (100 * DAY + 5 * HOUR).wrapping_neg(), 3000 * DAY + 17 * HOUR]
        {
            let mut gateway = Gateway::unassigned().train(&uses);
            gateway.live(&uses, moment);
            gateway.skew = gateway.skew.wrapping_add(jump);
            // The clock is put right ten minutes later.
            let wrong = gateway.live(&uses, moment + 600);
            gateway.skew = 100 * DAY;
            assert_eq!([wrong, gateway.live(&uses, 12 * DAY)], [[], []], "a jump of {jump} at {moment}");
        }
    }
}

#[test]
fn too_few_days_are_refused() {
    let mut gateway = Gateway::unassigned();
    gateway.live(&days(1, 3), 2 * DAY);
    assert_eq!(
        (gateway.monitor.relearn(), gateway.monitor.home_standing()),
        (Err(Error::TooFewDays), Standing::Unknown)
    );
}

#[test]
fn episodes_and_marks_survive_a_restart_that_raises_no_alarm() {
    let uses = with_faults(
        [days(2, 17), (11..13).map(|day| visit("fridge", day * DAY + 3 * HOUR, 20)).collect()].concat(),
        13,
    );
    let mut gateway = Gateway::unassigned().train(&uses);
    let (alert, _) = gateway.live(&uses, 11 * DAY + 4 * HOUR).remove(0);
    gateway.monitor.mark(alert.episode.sensor, alert.episode.kind, alert.episode.start, Mark::Normal).unwrap();
    let (mut cells, mut unit) = (vec![0xff; 2 * 20_480], [0; 8]);
    let mut store = Store::new(Chip(&mut cells), 20_480, &mut unit).unwrap();
    let mut restarted = Gateway::unassigned();
    assert_eq!(restarted.monitor.restore(&mut store), Err(Error::Empty));
    gateway.monitor.save(&mut store).unwrap();
    restarted.monitor.restore(&mut store).unwrap();
    assert!(restarted.monitor.episodes().eq(gateway.monitor.episodes()));
    restarted.now = 11 * DAY + 14 * HOUR;
    assert_faults_are_caught_once_and_in_time(&restarted.live(&uses, 16 * DAY), 13);

    store.save(&[b"FTLH\x01\x00\x09 and then nothing that makes sense"]).unwrap();
    let kept = restarted.monitor.episodes().count();
    assert_eq!(
        (restarted.monitor.restore(&mut store), restarted.monitor.episodes().count()),
        (Err(Error::Damaged), kept)
    );
}

#[test]
fn a_year_of_32_sensors_runs_in_64_kib_and_keeps_what_carers_marked() {
    let mut gateway = Gateway::unassigned();
    (SENSORS.len()..32)
        .for_each(|index| _ = gateway.monitor.sensor(&format!("binary_sensor.upstairs_room_{index}")).unwrap());
    // Five sensors follow each thing that is done.
    let echo = |used: Use| {
        (0..5).map(move |copy| Use { start: used.start + copy as u32, sensor: used.sensor + 7 * copy, ..used })
    };
    let mut uses: Vec<_> =
        with_faults(days(1, 365), 360).into_iter().flat_map(echo).filter(|used| used.sensor < 32).collect();
    uses.retain(|used| used.sensor < 7 || used.start < 359 * DAY);
    gateway.live(&uses, 10 * DAY);
    let marked = gateway.monitor.episodes().next().unwrap();
    gateway.monitor.mark(marked.sensor, marked.kind, marked.start, Mark::Normal).unwrap();
    let mut false_alarms = 0;
    for week in 0..50 {
        gateway.monitor.relearn().unwrap();
        false_alarms += gateway.live(&uses, (17 + 7 * week) * DAY).len();
    }
    assert!(false_alarms < 350 / 5, "{false_alarms} false alarms");
    assert!((0..32).all(|index| gateway.monitor.model(Sensor::new(index).unwrap(), EpisodeKind::Activity).is_some()));
    assert_eq!(gateway.monitor.episodes().count(), MonitorOptions::default().episodes as usize);
    assert_eq!(
        gateway.monitor.episodes().next().map(|oldest| (oldest.start, oldest.mark)),
        Some((marked.start, Mark::Normal))
    );
    assert_faults_are_caught_once_and_in_time(&gateway.live(&uses, 363 * DAY), 360);
}

#[test]
fn long_silences_after_every_sensor_crowd_out_no_episode_s_rules() {
    let (mut gateway, dice) = (Gateway::unassigned(), &mut Dice::seeded(1));
    (SENSORS.len()..32).for_each(|index| _ = gateway.add(&format!("sensor {index}"), SensorRole::Unassigned, ""));
    let (mut uses, mut start) = (Vec::new(), 0);
    while start < 90 * DAY {
        start += if dice.one_in(30) {
            3 * HOUR + dice.below(5 * HOUR as usize) as u32
        } else {
            200 + dice.below(900) as u32
        };
        uses.push(Use { start, seconds: 1 + dice.below(90) as u32, sensor: dice.below(32) });
    }
    let mut gateway = gateway.train(&uses);
    gateway.tick = 600;
    gateway.live(&uses, 90 * DAY - HOUR);
    let has_model = |index, kind| gateway.monitor.model(Sensor::new(index).unwrap(), kind).is_some();
    assert!((0..32).all(|index| has_model(index, EpisodeKind::Activity) && has_model(index, EpisodeKind::Silence)));
}
