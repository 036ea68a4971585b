//! The default learner's controls, and what `learn` says of a poor fit.

use fortalice_core::internals::mix;

use crate::Desk;

/// Writes a simulated table whose label follows from a number below 100 and from chance.
fn write_table(desk: &Desk, rows: u64, label: impl Fn(u64, u64) -> &'static str) {
    let row = |row: u64| {
        format!("{},{},{}\n", mix(row) % 100, (mix(row) >> 8) % 7, label(mix(row) % 100, (mix(row) >> 32) % 100))
    };
    desk.write("t.csv", &format!("size,day,class\n{}", (0..rows).map(row).collect::<String>()));
}

fn warnings(desk: &Desk, flags: &[&str]) -> String {
    let output = desk.run(&[&["learn", "t.csv"], flags].concat());
    assert!(output.status.success());
    String::from_utf8(output.stderr).unwrap().lines().filter(|line| line.starts_with("warning")).collect()
}

#[test]
fn a_good_fit_has_no_warning_and_whole_bounds() {
    let desk = Desk::new();
    write_table(&desk, 600, |size, luck| if (size >= 43) == (luck >= 8) { "big" } else { "small" });
    assert_eq!(warnings(&desk, &[]), "");
    let text = desk.text(&["learn", "t.csv"]);
    assert!(text.contains("size is at least 43\n") || text.contains("size is at most 42\n"), "{text}");
}

#[test]
fn each_poor_fit_is_named_with_what_would_help() {
    let desk = Desk::new();
    write_table(&desk, 300, |_, luck| if luck < 50 { "heads" } else { "tails" });
    assert!(warnings(&desk, &[]).contains("no rule was found that tells the labels apart"));
    // A search that was cut short shows nothing of the kind.
    let cut_short = warnings(&desk, &["--max-concepts", "1"]);
    assert!(cut_short.contains("--max-concepts") && !cut_short.contains("no rule was found"), "{cut_short}");
    write_table(&desk, 2000, |size, luck| if (size >= 50) == (luck >= 38) { "big" } else { "small" });
    assert!(warnings(&desk, &[]).contains("the fit is poor"));
    write_table(&desk, 8, |_, luck| if luck < 50 { "heads" } else { "tails" });
    assert!(warnings(&desk, &[]).contains("8 examples are too few"));
}

#[test]
fn a_label_that_is_never_answered_is_named_and_balance_answers_it() {
    let desk = Desk::new();
    write_table(&desk, 2000, |size, luck| if size >= 80 && luck < 20 { "fraud" } else { "fine" });
    let said = warnings(&desk, &[]);
    assert!(said.contains("never answers `fraud`") && said.contains("--balance"), "{said}");
    assert_eq!(warnings(&desk, &["--balance"]), "");
    assert!(warnings(&desk, &["--balance", "--fortify", "tc"]).contains("not fortified"));
    desk.refuses(&["learn", "t.csv", "--balance", "--learner", "celoe"], 2, "--balance needs");
}

#[test]
fn max_rules_holds_for_every_learner() {
    let desk = Desk::new();
    write_table(&desk, 600, |size, _| ["a", "b", "c", "d", "e"][size as usize / 20]);
    for learner in ["auto", "parcel", "parcel-ex", "celoe"] {
        let flags = ["--max-rules", "2", "--learner", learner];
        let report = &desk.json(&[&["learn", "t.csv"], &flags[..]].concat())[0];
        assert_eq!(report["rules"].as_array().unwrap().len(), 2, "{learner}");
        assert!(warnings(&desk, &flags).contains("--max-rules"), "{learner}");
    }
    desk.refuses(&["learn", "t.csv", "--max-rules", "0"], 2, "--max-rules");
}
