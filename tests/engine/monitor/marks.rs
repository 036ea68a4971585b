//! The fortified definition: its routine, its limits, and what carers' marks add to it.

use fortalice_core::{AlertKind, EpisodeKind, Kind, Mark, Model, Observation, Sense, Severity, Standing, Value};
use fortalice_tests::simulator::{DAY, HOUR, Use, days};

use super::gateway::{Gateway, MINUTE, SKEW, id, pressing, visit};

/// Classifies a silence in the kitchen, by its start, as any program would, from the model's bytes.
fn is_normal(gateway: &Gateway, time: u32, minutes: u32) -> bool {
    let bytes = gateway.monitor.model(id("fridge"), EpisodeKind::Silence).unwrap().bytes().to_vec();
    let (model, mut buffer) = (Model::load(&bytes).unwrap(), [0; 256]);
    let mut observation = Observation::new(&model, &mut buffer, 1, 0).unwrap();
    let row = model.signatures().map(|fact| {
        Some(if fact.kind == Kind::Time { Value::Time(time % DAY) } else { Value::Number(minutes.into()) })
    });
    let silence = observation.set_row(row).unwrap();
    model.label_name(observation.classify(silence).unwrap().unwrap()) == Some("normal")
}

/// Ordinary days, on some of which she sits in the kitchen from 15:00 for this many minutes.
fn with_sittings(sittings: &[(u32, u32)]) -> Vec<Use> {
    let mut uses = days(5, 30);
    for &(day, minutes) in sittings {
        let (start, end) = (day * DAY + 15 * HOUR, day * DAY + 15 * HOUR + minutes * MINUTE);
        uses.retain(|used| used.start + used.seconds < start - 10 || used.start > end + 10);
        uses.extend([visit("toilet", start - 8, 2), visit("fridge", start - 5, 5), visit("toilet", end, 5)]);
    }
    uses
}

fn mark_sitting(gateway: &mut Gateway, day: u32, mark: Mark) {
    gateway.monitor.mark(id("fridge"), EpisodeKind::Silence, SKEW + day * DAY + 15 * HOUR, mark).unwrap();
}

#[test]
fn an_alert_comes_when_the_printed_model_turns_abnormal() {
    let (uses, start) = (with_sittings(&[(11, 200)]), 11 * DAY + 15 * HOUR);
    let mut gateway = Gateway::new().train(&uses);
    gateway.live(&uses, start);
    let turns = (0..200).find(|&minutes| !is_normal(&gateway, start, minutes)).unwrap();
    assert_eq!(
        pressing(&gateway.live(&uses, start + 3 * HOUR), start),
        [(AlertKind::Silence, Severity::Urgent, turns)]
    );
    let model = gateway.monitor.model(id("fridge"), EpisodeKind::Silence).unwrap();
    assert_eq!(model.conditions(0).filter(|condition| condition.sense == Sense::Fortifier).count(), 1, "the limit");
}

#[test]
fn an_unmarked_alert_teaches_a_little_a_normal_one_all_and_an_abnormal_one_nothing() {
    let uses = with_sittings(&[(11, 300)]);
    let longest = |mark| {
        let mut gateway = Gateway::new().train(&uses);
        gateway.live(&uses, 11 * DAY + 21 * HOUR);
        mark_sitting(&mut gateway, 11, mark);
        gateway.live(&uses, 12 * DAY + 2 * HOUR);
        (0..).find(|&minutes| !is_normal(&gateway, 15 * HOUR, minutes)).unwrap()
    };
    let [abnormal, unmarked, normal] = [Mark::Abnormal, Mark::Unusual, Mark::Normal].map(longest);
    assert!(
        abnormal < unmarked && unmarked <= abnormal * 3 / 2 * 11 / 10 + 35 && normal > 300,
        "{abnormal}, {unmarked}, {normal}"
    );
}

#[test]
fn a_silence_marked_abnormal_is_fortified_against_whatever_the_budget() {
    let uses = with_sittings(&[(11, 72), (12, 72)]);
    for work in [0, 300, u32::MAX] {
        let mut gateway = Gateway::new().train(&uses);
        gateway.live(&uses, 11 * DAY + 15 * HOUR);
        assert_eq!(pressing(&gateway.live(&uses, 11 * DAY + 17 * HOUR), 0), []);
        mark_sitting(&mut gateway, 11, Mark::Abnormal);
        while gateway.monitor.learn_within(work).unwrap() {}
        assert!(
            !is_normal(&gateway, 15 * HOUR, 72) && (0..24).all(|hour| is_normal(&gateway, hour * HOUR, 40)),
            "{work}"
        );
        gateway.live(&uses, 12 * DAY + 15 * HOUR);
        let found = pressing(&gateway.live(&uses, 12 * DAY + 17 * HOUR), 0);
        assert!(matches!(found[..], [(AlertKind::LikeMarked, ..)]), "{found:?}");
    }
}

#[test]
fn a_budget_bounds_the_models_of_one_call() {
    let mut gateway = Gateway::new().train(&days(1, 11));
    let mut calls = |work| {
        gateway.monitor.relearn().unwrap();
        std::iter::from_fn(|| gateway.monitor.learn_within(work).unwrap().then_some(())).count()
    };
    let models = calls(0);
    assert!(models > 10 && calls(1000) == models.div_ceil(5) && calls(u32::MAX) == 1);
}

#[test]
fn a_situation_marked_normal_rests_until_its_limit() {
    let (uses, start) = (with_sittings(&[(11, 50 * 60)]), 11 * DAY + 15 * HOUR);
    let mut gateway = Gateway::new().train(&uses);
    gateway.live(&uses, start + 3 * HOUR);
    mark_sitting(&mut gateway, 11, Mark::Normal);
    assert_eq!(
        pressing(&gateway.live(&uses, start + 19 * HOUR), start),
        [(AlertKind::Silence, Severity::Urgent, 14 * 60)]
    );
    // Past it, a mark only puts off the reminder.
    mark_sitting(&mut gateway, 11, Mark::Normal);
    assert_eq!(gateway.monitor.home_standing(), Standing::Abnormal);
    assert_eq!(
        pressing(&gateway.live(&uses, start + 40 * HOUR), start),
        [(AlertKind::Silence, Severity::Urgent, 38 * 60)]
    );
}
