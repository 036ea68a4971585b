//! How models read. Their rules are given or saved, so that no test depends on what a learner finds.

use fortalice_alloc::syntax::{Names, parse};
use fortalice_alloc::{Settings, attach, learn};
use fortalice_cli::input::{Notes, TableOptions, parse_training};
use fortalice_core::{Algorithm, Fortification, Multiclass};
use serde_json::json;

use crate::{Desk, example};

/// A desk with `in.csv`, and with `model` that holds these rules. Each label's rows are in one or two counties.
fn given(labels: &[&str], multiclass: Multiclass, rules: &[(&str, &str)]) -> Desk {
    let row = |row: usize| format!("{},{},{}\n", ["A", "B", "C", "D"][row % 4], row, labels[row % 4 % labels.len()]);
    let table = format!("county,age,class\n{}", (0..40).map(row).collect::<String>());
    let (mut dataset, _) = parse_training(table.as_bytes(), &TableOptions::default(), &mut Notes::new()).unwrap();
    let (names, mut settings) = (Names::from(&dataset), Settings::default());
    settings.rules =
        rules.iter().map(|(label, rule)| (dataset.label(label).unwrap(), parse(rule, &names).unwrap())).collect();
    let options = &mut settings.options;
    (options.algorithm, options.multiclass) = (Algorithm::Given, multiclass);
    (options.fortification, options.simplify) = (Fortification::None, false);
    let mut model = learn(&dataset, &settings, &mut |_| true).unwrap().model;
    let desk = Desk::new();
    desk.write("in.csv", &table);
    std::fs::write(desk.0.path().join("bare"), &model).unwrap();
    attach(&mut model, *b"LABL", b"class").unwrap();
    std::fs::write(desk.0.path().join("model"), &model).unwrap();
    desk
}

fn reasons(desk: &Desk, model: &str, input: &str) -> Vec<String> {
    let lines = desk.text(&["classify", model, input, "--explain"]);
    lines.lines().map(|line| line.splitn(3, '\t').nth(2).unwrap().into()).collect()
}

fn points_model() -> String {
    example("../tests/samples/activities-points-v1.model")
}

#[test]
fn the_labels_column_is_saved_unless_the_model_is_bare() {
    let desk = Desk::new();
    desk.write("in.csv", &format!("colour,<ill>\n{}", "red,1\nblue,0\n".repeat(9)));
    let learn = ["learn", "in.csv", "--learner", "parcel", "-o", "model"];
    let text = desk.text(&[&learn[..], &["--report", "page.html"]].concat());
    assert!(text.starts_with(" 1. <ill> is 1 if colour is ") && text == desk.text(&["inspect", "model"]), "{text}");
    assert!(std::fs::read_to_string(desk.0.path().join("page.html")).unwrap().contains("&lt;ill&gt; is "));
    let text = desk.text(&[&learn[..], &["--bare"]].concat());
    assert!(text.starts_with(" 1. the label is 1 if colour is "), "{text}");
}

#[test]
fn a_rule_of_exceptions_alone_is_an_inequality() {
    let desk = given(&["1", "0"], Multiclass::Auto, &[("1", "not county value B")]);
    assert_eq!(
        desk.text(&["inspect", "model"]),
        " 1. class is 1 if county is not B
    (right for 20 of the 30 training rows it covers)
If no rule fires: class is 0
    (right for all 10 training rows it covers)
"
    );
    assert_eq!(
        reasons(&desk, "model", "in.csv")[..2],
        [
            "rule 1: class is 1 if county is not B",
            r#"rule 1 for "class is 1" comes nearest, but needs: county is not B"#
        ]
    );
}

#[test]
fn a_model_without_conditions_says_so() {
    let text = given(&["1", "0"], Multiclass::Auto, &[]).text(&["inspect", "model"]);
    assert!(text.starts_with("No rule was found.\nIn every case: class is 0\n    (right for 20 of the 40 "), "{text}");
    let text = given(&["1", "0"], Multiclass::Auto, &[("1", "Thing")]).text(&["inspect", "model"]);
    assert!(text.starts_with(" 1. class is 1 in every case\n"), "{text}");
}

#[test]
fn exceptions_that_differ_in_one_value_are_one() {
    for (rule, lines) in [
        ("not (county value B or county value D)", "yes if county is none of B, D\n"),
        ("age > 3 and not (county value B or county value D)", "over 3\n    unless county is one of B, D\n"),
        ("age >= 3 and not age >= 30", "yes if age is at least 3 but under 30\n"),
        ("not age >= 30", "yes if age is under 30 (or missing)\n"),
        (
            "not ((age > 9 and county value B) or (age > 9 and county value D))",
            " 1. yes\n    unless county is one of B, D and age is over 9\n",
        ),
    ] {
        let text = given(&["yes", "no"], Multiclass::Auto, &[("yes", rule)]).text(&["inspect", "bare"]);
        assert!(text.contains(lines), "{rule}: {text}");
    }
}

#[test]
fn rules_that_differ_in_one_value_share_a_line_and_keep_their_numbers() {
    let rules = ["A", "C"].map(|county| format!("county value {county} and age >= 4"));
    let desk = given(&["yes", "no"], Multiclass::Auto, &[("yes", &rules[0]), ("yes", &rules[1])]);
    let text = desk.text(&["inspect", "model"]);
    let start = "1,2. class is yes if county is one of A, C and age is at least 4\n    (right for all 18 training rows";
    assert!(text.starts_with(start), "{text}");
    assert_eq!(reasons(&desk, "model", "in.csv")[6], "rule 2: class is yes if county is C and age is at least 4");
}

#[test]
fn among_many_labels_a_rules_mistakes_are_named() {
    let rules = [("1", "age < 7"), ("2", "county value B"), ("3", "county value C")];
    let text = given(&["1", "2", "3"], Multiclass::Cn2, &rules).text(&["inspect", "model"]);
    assert!(text.contains(r#"(right for 3 of the 7 training rows it covers; 2 are "2", 2 are "3")"#), "{text}");
}

#[test]
fn points_are_a_scorecard() {
    let text = Desk::new().text(&["inspect", &points_model()]);
    for part in [
        "  Rule  Points       Right  If\nouting\n",
        "showering
            -6              to start with
     4     +18   22 of 139  start time is from 20:50 to 08:19
     5     +18   20 of  22  start time is from 03:00 to 08:19 and minutes is at least 4.7
",
    ] {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn points_are_explained_for_and_against() {
    let (desk, model) = (Desk::new(), points_model());
    let rows = ["06:00:00,4.8,bathroom", "12:00:00,3,unavailable"].map(|row| format!("2025-03-02 {row}\n"));
    desk.write("new.csv", &format!("start,minutes,room\n{}", rows.concat()));
    let said = reasons(&desk, &model, "new.csv");
    assert_eq!(
        said[0],
        "for: toileting, 53 points = 5 to start + 48 by rule 10 (minutes is at most 5 and room is bathroom); \
         against: showering, 30 points = -6 to start + 18 by rule 4 (start time is from 20:50 to 08:19) \
         + 18 by rule 5 (start time is from 03:00 to 08:19 and minutes is at least 4.7); \
         against: resting, 17 points = 6 to start + 11 by rule 3 (start time is from 22:41:44 to 08:31:17)"
    );
    assert!(said[1].starts_with("room is unknown, and the rules need it; resting, at least 6 points"), "{}", said[1]);

    let lines = desk.json(&["classify", &model, "new.csv", "--explain"]);
    let condition = "minutes is at most 5 and room is bathroom";
    assert_eq!(
        lines[0]["points_for"],
        json!([{"rule": 10, "label": "toileting", "points": 48, "condition": condition}])
    );
    let against: Vec<_> = lines[0]["points_against"].as_array().unwrap().iter().map(|rule| &rule["rule"]).collect();
    assert_eq!(against, [4, 5, 3]);
    assert_eq!([&lines[0]["starting_points"]["showering"], &lines[0]["totals"]["showering"]], [-6, 30]);
    assert_eq!([&lines[0]["totals_are_final"], &lines[1]["totals_are_final"]], [true, false]);
    assert!(desk.json(&["classify", &model, "new.csv"])[0].get("totals").is_none());
}

#[test]
fn the_highest_total_is_the_answer() {
    for line in Desk::new().json(&["classify", &points_model(), &example("activities.csv"), "--explain"]) {
        let totals = line["totals"].as_object().unwrap();
        let most = totals.values().filter_map(|total| total.as_i64()).max();
        assert_eq!(totals[line["label"].as_str().unwrap()].as_i64(), most, "{line}");
    }
}
