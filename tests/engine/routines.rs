//! Learning from normal examples alone.

use fortalice_alloc::{Dataset, classify};
use fortalice_core::{Algorithm, Fortification, Individual, Kind, Label, Model, Value};
use fortalice_tests::simulator::{DAY, HOUR, SENSORS, Use, days, sensor};

/// One normal example for each use, with a weekday that means nothing.
fn table(uses: &[Use]) -> Dataset {
    let mut dataset = Dataset::new();
    let columns = [("weekday", Kind::Text), ("sensor", Kind::Text), ("start", Kind::Time), ("seconds", Kind::Number)];
    let columns = columns.map(|(name, kind)| dataset.declare(name, kind).unwrap());
    let (normal, _) = (dataset.label("normal").unwrap(), dataset.label("abnormal").unwrap());
    for used in uses {
        let row = dataset.anonymous_individual().unwrap();
        let [weekday, name] = [&(used.start / DAY % 7).to_string(), SENSORS[used.sensor]]
            .map(|text| Value::Text(dataset.text(text).unwrap()));
        let values = [weekday, name, Value::Time(used.start % DAY), Value::Number(used.seconds.into())];
        columns.into_iter().zip(values).for_each(|(column, value)| dataset.assert(row, column, value).unwrap());
        dataset.add_example(row, normal).unwrap();
    }
    dataset
}

fn model(uses: &[Use], false_alarms: f32) -> Vec<u8> {
    let mut settings = crate::settings(Algorithm::NormalOnly);
    settings.options.false_alarms = false_alarms;
    crate::learn(&table(uses), &settings).model
}

/// The share of the uses that the model calls abnormal.
fn alarms(model: &[u8], uses: &[Use]) -> f64 {
    let rows: Vec<_> = (0..uses.len()).filter_map(Individual::new).collect();
    let verdicts = classify(&Model::load(model).unwrap(), &table(uses), &rows).unwrap();
    verdicts.iter().filter(|verdict| verdict.label == Label::new(1)).count() as f64 / uses.len() as f64
}

#[test]
fn unseen_days_pass_and_faults_do_not() {
    for seed in 0..10 {
        let (model, unseen) = (model(&days(seed, 14), 0.05), days(100 + seed, 40));
        assert_eq!(Model::load(&model).unwrap().rule_count(), SENSORS.len(), "one rule a sensor, not one a weekday");
        let too_long: Vec<_> = unseen.iter().map(|&used| Use { seconds: used.seconds * 6, ..used }).collect();
        let at_night: Vec<_> = unseen.iter().map(|&used| Use { start: 3 * HOUR, ..used }).collect();
        let [ordinary, too_long, at_night] = [unseen, too_long, at_night].map(|uses| alarms(&model, &uses));
        assert!(ordinary < 0.05 && too_long > 0.9 && at_night > 0.9, "seed {seed}: {ordinary} {too_long} {at_night}");
    }
}

#[test]
fn one_setting_trades_false_alarms_against_misses() {
    let longer: Vec<_> = days(9, 40).into_iter().map(|used| Use { seconds: used.seconds * 3 / 2, ..used }).collect();
    let caught = [0.001, 0.05, 0.4].map(|share| alarms(&model(&days(1, 14), share), &longer));
    assert!(caught[0] < caught[1] && caught[1] < caught[2], "{caught:?}");
}

#[test]
fn one_stray_in_the_log_does_not_hide_the_next() {
    let stray = Use { start: 12 * HOUR, seconds: 2 * HOUR, sensor: sensor("toilet") };
    assert_eq!(alarms(&model(&[days(1, 14), vec![stray]].concat(), 0.05), &[Use { seconds: HOUR, ..stray }]), 1.0);
}

#[test]
fn an_abnormal_example_inside_the_ranges_becomes_a_fortifier() {
    let uses = days(1, 14);
    let mut dataset = table(&uses);
    let odd = dataset.anonymous_individual().unwrap();
    let kettle = Value::Text(dataset.text("kettle").unwrap());
    for (name, kind, value) in [
        ("sensor", Kind::Text, kettle),
        ("start", Kind::Time, Value::Time(17 * HOUR)),
        ("seconds", Kind::Number, Value::Number(205.0)),
    ] {
        dataset.assert(odd, dataset.find_predicate(name, kind).unwrap(), value).unwrap();
    }
    dataset.add_example(odd, Label::new(1).unwrap()).unwrap();
    let verdict = |fortification| {
        let mut settings = crate::settings(Algorithm::NormalOnly);
        settings.options.fortification = fortification;
        let bytes = crate::learn(&dataset, &settings).model;
        assert_eq!(alarms(&bytes, &uses), 0.0);
        classify(&Model::load(&bytes).unwrap(), &dataset, &[odd]).unwrap()[0].label
    };
    assert_eq!([Fortification::None, Fortification::Auto].map(verdict), [Label::new(0), Label::new(1)]);
}
