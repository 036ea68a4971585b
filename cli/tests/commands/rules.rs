//! Learning from the simulated samples, and using what was learned.

use std::collections::BTreeSet;

use serde_json::json;

use crate::{Desk, example};

#[test]
fn the_showers_give_their_rule_with_its_exception() {
    let desk = Desk::new();
    let sentences = desk.text(&["learn", &example("showers.csv"), "-o", "model"]);
    assert!(
        sentences.starts_with(
            " 1. verdict is normal if minutes is from 5 to 19\n    unless minutes is at least 16 and season is winter\n"
        ),
        "{sentences}"
    );
    assert_eq!(desk.text(&["inspect", "model"]), sentences);
    assert_eq!(desk.text(&["inspect", "model", "--format", "dl"]).matches('¬').count(), 1);

    desk.write(
        "today.csv",
        "Season,Minutes\nwinter,17\nsummer,17\nmonsoon,48\nunavailable,17\nunavailable,10\nwinter,\n",
    );
    let verdicts = desk.json(&["classify", "model", "today.csv", "--explain"]);
    let found: Vec<_> =
        verdicts.iter().map(|line| (line["id"].as_u64().unwrap(), line["label"].as_str().unwrap())).collect();
    assert_eq!(
        found,
        [(1, "abnormal"), (2, "normal"), (3, "abnormal"), (4, "unknown"), (5, "normal"), (6, "abnormal")]
    );
    assert_eq!(
        verdicts[0]["explanation"],
        r#"exception to rule 1 for "verdict is normal": minutes is at least 16 and season is winter"#
    );
    assert_eq!(verdicts[3]["explanation"], "season is unknown, and the rules need it");
    assert_eq!(
        (&verdicts[1]["fired"], &verdicts[1]["probabilities"]),
        (&json!([1]), &json!({"normal": 1.0, "abnormal": 0.0}))
    );
}

#[test]
fn printed_rules_parse_back_and_pick_what_the_model_picks() {
    let desk = Desk::new();
    for (input, facts, positive) in
        [("showers.csv", "showers.csv", "normal"), ("visits.conf", "visits.ttl", "positive")]
    {
        for options in [
            "--learner auto",
            "--learner parcel --reduce fewest",
            "--learner celoe --max-concepts 60 --fortify tc",
            "--learner elena",
        ] {
            let (input, facts) = (example(input), example(facts));
            let report = desk
                .json(&[&["learn", &input, "-o", "model"][..], &options.split(' ').collect::<Vec<_>>()].concat())
                .remove(0);
            let rules = report["rules"]
                .as_array()
                .unwrap()
                .iter()
                .map(|rule| desk.text(&["query", &facts, rule.as_str().unwrap()]));
            let queried: BTreeSet<String> =
                rules.flat_map(|members| members.lines().map(String::from).collect::<Vec<_>>()).collect();
            let verdicts = desk.text(&["classify", "model", &facts]);
            let classified: BTreeSet<_> = verdicts
                .lines()
                .filter_map(|line| line.strip_suffix(&format!("\t{positive}")))
                .map(String::from)
                .collect();
            assert!(!queried.is_empty() && queried == classified, "{input} {options}: {report}");
        }
    }
}

#[test]
fn the_json_report_has_the_promised_keys() {
    let desk = Desk::new();
    let report = desk.json(&["learn", &example("visits.conf"), "-o", "model", "--memory", "64KiB"]).remove(0);
    assert_eq!(report["rules"], json!(["hasVisitor some Nurse", "hasVisitor min 2 Relative"]));
    assert_eq!(
        (&report["length"], &report["stop_reason"], &report["training_accuracy"]),
        (&json!(8), &json!("complete"), &json!(1.0))
    );
    assert_eq!(report["model_bytes"], desk.0.path().join("model").metadata().unwrap().len());
    assert!((10_000..=65_536).contains(&report["peak_bytes"].as_u64().unwrap()));
    assert!(report["concepts_tested"].as_u64() > Some(0) && report["learn_seconds"].as_f64() > Some(0.0));
}

#[test]
fn noisy_labels_of_many_classes_give_short_rules_by_every_method() {
    let desk = Desk::new();
    desk.write("new.csv", "start,minutes,room\n2025-03-01 22:40:00,480,bedroom\n2025-03-02 07:40:00,12,bathroom\n2025-03-02 15:00:00,2.5,bathroom\n");
    for method in ["auto", "mrl", "mrsi", "mrsu", "cn2"] {
        let report = desk.json(&["learn", &example("activities.csv"), "--multiclass", method, "-o", "model"]).remove(0);
        assert!(report["training_accuracy"].as_f64() > Some(0.94) && report["length"].as_u64() < Some(90), "{report}");
        assert_eq!(desk.labels("model", "new.csv"), ["sleeping", "showering", "toileting"], "{method}");
    }
}

#[test]
fn an_examples_file_gives_an_ontology_many_classes() {
    let desk = Desk::new();
    let kinds = [("Nurse", "care"), ("Relative", "family"), ("Courier", "delivery")];
    let days = || (0..30).map(|day| (day, kinds[day % 3]));
    desk.write(
        "days.ttl",
        &days()
            .map(|(day, (kind, _))| format!("<urn:x:day{day}> <urn:x:visitor> [ a <urn:x:{kind}> ] .\n"))
            .collect::<String>(),
    );
    desk.write(
        "labels.csv",
        &days().take(24).map(|(day, (_, label))| format!("urn:x:day{day},{label}\n")).collect::<String>(),
    );
    desk.text(&["learn", "days.ttl", "--examples", "labels.csv", "-o", "model"]);
    assert_eq!(desk.labels("model", "days.ttl"), days().map(|(_, (_, label))| label).collect::<Vec<_>>());
}

#[test]
fn normal_rows_alone_give_rules_that_hold_in_another_month() {
    let desk = Desk::new();
    desk.text(&["learn", &example("routine.csv"), "--normal-only", "-o", "model"]);
    desk.write("new.csv", "sensor,start,minutes\nshower,2025-06-03 07:30:00,11\nshower,2025-06-03 07:30:00,48\nfront_door,2025-06-03 03:00:00,0.2\n");
    assert_eq!(desk.labels("model", "new.csv"), ["normal", "abnormal", "abnormal"]);
}

#[test]
fn what_cannot_be_learned_or_loaded_is_refused_with_its_cause() {
    let desk = Desk::new();
    desk.write("same.csv", "x,class\n1,a\n2,a\n");
    desk.refuses(&["learn", "same.csv"], 1, "label");
    desk.refuses(&["learn", &example("showers.csv"), "--memory", "1KiB"], 1, "needs at least");
    desk.refuses(&["learn", &example("visits.ttl")], 1, "--examples");
    desk.refuses(&["learn", &example("visits.conf"), "--label", "x"], 2, "--label is for tables");
    desk.refuses(&["learn", "same.csv", "-o", "same.csv"], 2, "would be overwritten");
    desk.refuses(&["inspect", "same.csv"], 1, "not a Fortalice model");
    desk.refuses(&["query", &example("visits.ttl"), "hasVisitor some Nurce"], 1, "Nurse");
    desk.text(&["learn", &example("visits.conf"), "-o", "model"]);
    desk.refuses(&["classify", "model", "same.csv"], 1, "hasVisitor");
}
