//! `fortalice evaluate`, run as a user would.

use std::fs;
use std::process::{Command, Output};

use serde_json::{Value, json};
use tempfile::TempDir;

/// Showers that are normal from 5 to 19 minutes, with a gap at each bound so that every fold learns the same.
fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let minutes = || [1, 2, 8, 12, 16, 30].into_iter().cycle().take(60);
    let verdict = |minutes| if (5..20).contains(&minutes) { "normal" } else { "abnormal" };
    let size = |minutes| if minutes < 5 { "short" } else { verdict(minutes) };
    let write = |name: &str, head: &str, row: &dyn Fn(usize, i32) -> String| {
        let rows: String = minutes().enumerate().map(|(index, minutes)| row(index + 1, minutes) + "\n").collect();
        fs::write(folder.path().join(name), format!("{head}\n{rows}")).unwrap();
    };
    write("showers.csv", "minutes,class", &|_, minutes| format!("{minutes},{}", verdict(minutes)));
    write("sizes.csv", "minutes,class", &|_, minutes| format!("{minutes},{}", size(minutes)));
    write("normal.csv", "room,minutes", &|row, minutes| format!("bath,{}", if row == 7 { 9000 } else { minutes }));
    // The last fold holds all the long showers.
    write("folds.tsv", "example\tlabel\tfold", &|row, minutes| {
        format!("{row}\t{}\t{}", verdict(minutes), if minutes == 30 { 9 } else { 1 + row / 31 })
    });
    folder
}

fn command(folder: &TempDir, args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fortalice"));
    command.current_dir(folder).arg("evaluate").args(args);
    command
}

fn run(folder: &TempDir, args: &[&str]) -> Output {
    command(folder, args).output().unwrap()
}

fn figures(folder: &TempDir, args: &[&str]) -> Value {
    let output = command(folder, args).arg("--json").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[track_caller]
fn refused(output: Output, status: i32, words: &str) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(status) && message.contains(words), "{:?}: {message}", output.status);
}

#[test]
fn an_exact_problem_scores_full_marks() {
    let folder = folder();
    let trial = &figures(&folder, &["showers.csv"])["inputs"][0]["configurations"][0];
    for key in ["accuracy", "sensitivity", "specificity", "f_measure", "multi_model_accuracy", "average_recall", "auc"]
    {
        assert_eq!(trial[key], json!({ "mean": 1.0, "deviation": 0.0, "folds": vec![1.0; 10] }), "{key}");
    }
    for key in ["length", "partial_definitions", "partial_definition_length", "concepts_tested", "learn_seconds"] {
        assert!(trial[key]["mean"].as_f64().unwrap() > 0.0, "{key}");
    }
    assert_eq!(trial["confusion"], json!([[30, 0], [0, 30]]));
    let text = String::from_utf8(run(&folder, &["showers.csv", "--folds", "3"]).stdout).unwrap();
    assert!(text.contains("60 examples in 3 folds") && text.contains("100.00 ± 0.00"), "{text}");
    assert!(text.contains("Balanced accuracy (%)"), "{text}");
}

#[test]
fn a_fold_is_never_learned_from() {
    let all = figures(&folder(), &["showers.csv", "--fold-file", "folds.tsv"]);
    let trial = &all["inputs"][0]["configurations"][0];
    assert_eq!(trial["accuracy"]["folds"], json!([1.0, 1.0, 0.0]));
    assert_eq!(trial["balanced_accuracy"]["folds"], json!([1.0, 1.0, 0.0]));
    assert_eq!(trial["sensitivity"]["folds"], json!([1.0, 1.0, null]));
    assert_eq!(trial["confusion"], json!([[30, 0], [10, 20]]));
}

#[test]
fn compared_options_override_the_common_ones_and_inherit_the_rest() {
    let common = ["showers.csv", "sizes.csv", "--learner", "celoe", "--max-concepts", "0"];
    let others = ["--compare", "--max-concepts 5000", "--compare", "--threads 1"];
    let all = figures(&folder(), &[&common[..], &others].concat());
    let accuracy = |trial: usize| &all["inputs"][0]["configurations"][trial]["accuracy"];
    assert_eq!(accuracy(0)["folds"], accuracy(2)["folds"]);
    assert_eq!((accuracy(0).get("t_test"), &accuracy(2)["t_test"]["p"]), (None, &json!(1.0)));
    assert!(accuracy(1)["t_test"]["p"].as_f64().unwrap() < 0.05);
    assert_eq!(all["friedman"]["accuracy"]["ranks"], json!([2.5, 1.0, 2.5]));
}

#[test]
fn normal_rows_give_false_alarms() {
    let all = figures(&folder(), &["normal.csv", "--normal-only"]);
    let trial = &all["inputs"][0]["configurations"][0];
    assert_eq!((trial.get("specificity"), &trial["confusion"][0]), (None, &json!([59, 1])));
    assert!((trial["false_alarms"]["mean"].as_f64().unwrap() - 1.0 / 60.0).abs() < 1e-9);
}

#[test]
fn rare_labels_get_a_warning_or_a_reason() {
    let folder = folder();
    fs::write(folder.path().join("few.csv"), "x,class\n1,a\n2,a\n8,b\n9,b\n20,c\n").unwrap();
    refused(run(&folder, &["few.csv"]), 0, "too few examples to test in each of 5 folds: `a` (2), `b` (2), `c` (1)");
    fs::write(folder.path().join("lone.csv"), "x,class\n1,a\n2,a\n8,a\n9,b\n").unwrap();
    refused(run(&folder, &["lone.csv"]), 1, "only one label is left");
}

#[test]
fn mistakes_are_refused_with_their_place() {
    let folder = folder();
    refused(run(&folder, &["showers.csv", "--folds", "1"]), 2, "--folds");
    refused(run(&folder, &["showers.csv", "--compare", "--label x"]), 2, "it takes the learning options");
    refused(run(&folder, &["showers.csv", "sizes.csv", "--fold-file", "folds.tsv"]), 2, "one --fold-file for each");
    refused(run(&folder, &["sizes.csv", "--fold-file", "folds.tsv"]), 1, "folds.tsv:2");
    for (rows, words) in [
        ("1,abnormal,0\n2,abnormal,1\n", "no fold for 58 examples"),
        ("1,abnormal,0\n1,abnormal,1\n", "in two folds"),
        ("1,abnormal,0\n99,normal,1\n", "not an example"),
        ("1,abnormal,0\n2,abnormal,x\n", "has no fold"),
    ] {
        fs::write(folder.path().join("bad.csv"), rows).unwrap();
        refused(run(&folder, &["showers.csv", "--fold-file", "bad.csv"]), 1, words);
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_the_finished_folds() {
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;

    let folder = folder();
    let cell = |row: u64, column: u64| (row * 31 + column + 1).pow(3) % 1009 % 7;
    let row = |row| (0..12).map(|column| format!("v{},", cell(row, column))).collect::<String>();
    let noise: String = (0..2000).map(|index| format!("{}{}\n", row(index), index % 2 == 0)).collect();
    fs::write(folder.path().join("noise.csv"), format!("a,b,c,d,e,f,g,h,i,j,k,l,class\n{noise}")).unwrap();
    let args = ["showers.csv", "noise.csv", "--learner", "celoe", "--max-concepts", "99999999999", "--json"];
    let mut child = command(&folder, &args).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // The first line of progress comes from the search that never ends.
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().contains("concepts tested")));
    assert!(Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap().success());
    let all: Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!((&all["interrupted"], &all["inputs"][0]["folds"]), (&json!(true), &json!(10)));
    assert!(all["inputs"].get(1).is_none_or(|input| input["folds"] != 10));
}
