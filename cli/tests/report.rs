//! The pages and diagrams that `learn` and `evaluate` write.

use std::collections::BTreeSet;
use std::fs;
use std::process::{Command, Output};

use fortalice_alloc::syntax::{Names, parse};
use fortalice_cli::output::report::{Alert, Axes, Point, Region, Routine, page, regions, routine_charts};
use fortalice_core::Kind;
use quick_xml::Reader;
use quick_xml::events::Event;
use tempfile::TempDir;

const MARKUP: &str = "<i x=\"1\">&amp;";

/// A folder with `in.csv`.
fn table(header: &str, rows: usize, row: impl Fn(usize) -> Vec<String>) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let mut writer = csv::Writer::from_path(folder.path().join("in.csv")).unwrap();
    writer.write_record(header.split(',')).unwrap();
    (0..rows).for_each(|index| writer.write_record(row(index)).unwrap());
    folder
}

fn run(folder: &TempDir, args: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_fortalice")).current_dir(folder).args(args.split(' ')).output().unwrap()
}

/// The file that the last argument names.
fn written(folder: &TempDir, args: &str) -> String {
    let output = run(folder, args);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    fs::read_to_string(folder.path().join(args.rsplit(' ').next().unwrap())).unwrap()
}

/// The text of a page or picture, after checking that it is all our own markup and refers to nothing outside.
fn text_of(markup: &str) -> String {
    let (mut reader, mut text, mut names) = (Reader::from_str(markup), String::new(), BTreeSet::new());
    // HTML does not close `meta`.
    reader.config_mut().check_end_names = markup.starts_with("<svg");
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => {
                names.insert(tag.name().0.to_vec());
                names.extend(tag.html_attributes().map(|attribute| attribute.unwrap().key.0.to_vec()));
            }
            Event::Text(own) => text += &own.unescape().unwrap(),
            Event::Eof => break,
            _ => {}
        }
    }
    for name in ["i", "script", "link", "img", "src", "href"] {
        assert!(!names.contains(name.as_bytes()), "`{name}` is in {markup}");
    }
    assert!(!markup.contains("url(") && !markup.contains("NaN"));
    text
}

fn three_labels() -> TempDir {
    table(&format!("{MARKUP},class"), 60, |row| vec![format!("v{MARKUP}{}", row % 3), format!("{MARKUP}{}", row % 3)])
}

#[test]
fn names_stay_text_in_pages_and_diagrams() {
    let folder = three_labels();
    for command in ["learn in.csv", "evaluate in.csv in.csv --compare --multiclass=cn2"] {
        let text = text_of(&written(&folder, &format!("{command} --report out.html")));
        for part in [r#"is "v<i x=\"1\">&amp;0""#, &format!("{MARKUP}2: 20"), "Confusion matrix", "Concept lattice"] {
            assert!(text.contains(part), "{command}: no `{part}` in {text}");
        }
        assert_eq!(text.contains("Friedman p"), command.starts_with("evaluate"));
    }
    for view in ["lattice", "probabilities", "list", "mrsi-tree", "mrsu-tree"] {
        let svg = written(&folder, &format!("learn in.csv --view {view} --diagram out.svg"));
        assert!(text_of(&svg).contains(&format!("{MARKUP}1: 20")), "{view}");
        let dot = written(&folder, &format!("learn in.csv --view {view} --diagram out.dot"));
        assert!(dot.starts_with("digraph") && dot.contains(r#"<i x=\"1\">&amp;amp;1"#), "{dot}");
    }
}

#[test]
fn a_cut_is_told_and_bad_destinations_are_refused_before_learning() {
    let folder = three_labels();
    let output = run(&folder, "learn in.csv --diagram out.svg --max-boxes 2");
    assert!(String::from_utf8_lossy(&output.stderr).contains("the 2 concepts with most examples"));
    for (args, status) in [
        ("learn in.csv -o model --diagram out.png", 2),
        ("learn in.csv -o model --report ./model", 2),
        ("learn in.csv -o model --report nowhere/out.html", 1),
        ("evaluate other.csv in.csv --report in.csv", 2),
    ] {
        assert_eq!(run(&folder, args).status.code(), Some(status), "{args}");
        assert!(!folder.path().join("model").exists());
    }
}

#[test]
fn the_curve_ends_at_the_models_own_specificity() {
    // Without negation, no short concept keeps out the five odd rooms.
    let folder = table("room,class", 400, |row| vec![format!("r{}", row % 40), (row % 40 >= 5).to_string()]);
    let args =
        "evaluate in.csv --learner celoe --without negation --max-concepts 3000 --fortify tc --json --report out.html";
    let figures: serde_json::Value = serde_json::from_slice(&run(&folder, args).stdout).unwrap();
    let rejected = figures["inputs"][0]["configurations"][0]["confusion"][1][1].as_f64().unwrap();
    let text = text_of(&fs::read_to_string(folder.path().join("out.html")).unwrap());
    assert!(rejected > 0.0 && text.contains(&format!("Specificity 0.0% → {:.1}%", rejected * 2.0)), "{text}");
}

#[test]
fn a_normal_only_table_gets_a_chart_for_each_group() {
    let folder = table("activity,start,minutes", 120, |row| {
        let (name, hour, minutes) = if row % 2 == 0 { (MARKUP, 7, 8) } else { ("sleep", 23, 400) };
        let minutes = if row == 0 { 9000 } else { minutes + row % 7 };
        vec![name.into(), format!("{hour:02}:{:02}", row % 60), minutes.to_string()]
    });
    let html = written(&folder, "learn in.csv --normal-only --report out.html");
    let text = text_of(&html);
    for part in [&format!("{MARKUP} 59 seen, 1 alert"), "sleep 60 seen", "Row 1: "] {
        assert!(text.contains(part), "no `{part}` in {text}");
    }
    assert_eq!(html.matches("<g class=\"region\"><rect").count(), 2);
}

#[test]
fn regions_follow_groups_midnight_and_exceptions() {
    let names = Names::new([("room", Kind::Text), ("start", Kind::Time), ("minutes", Kind::Number)], []);
    let night = r#"start some (xsd:time[>= "22:00:00"^^xsd:time] or xsd:time[<= "06:00:00"^^xsd:time])"#;
    let rule =
        parse(&format!(r#"room value "bed" and ({night}) and minutes >= 5 and not minutes > 60"#), &names).unwrap();
    let of = |room| regions(&rule, &Axes { time: "start", duration: "minutes", group: Some(("room", room)) });
    let mut found = of("bed");
    found.sort_by_key(|region| region.from);
    assert_eq!(found, [(0, 21_600), (79_200, 86_399)].map(|(from, to)| Region { from, to, min: 5.0, max: 60.0 }));
    assert_eq!(of("bath"), []);
}

#[test]
fn charts_take_any_durations() {
    for durations in [&[][..], &[0.0], &[0.0, 1.0, 1e9], &[-5.0, 5.0], &[f64::MIN, f64::MAX], &[f64::NAN]] {
        let points: Vec<_> = durations.iter().map(|&duration| Point { second: 0, duration }).collect();
        let alerts = points.iter().map(|&point| Alert { point, text: MARKUP.into() }).collect();
        let routine = Routine { name: MARKUP.into(), points, alerts, regions: vec![Region::ALL] };
        let html = page(MARKUP, routine_charts(&[routine], MARKUP));
        assert_eq!(text_of(&html).matches(MARKUP).count(), 4 + durations.len());
        assert!(!html.contains("inf\""), "{html}");
    }
}
