//! The command under awkward input and in awkward surroundings.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

const PREFIXES: &str = "@prefix : <x:> . @prefix owl: <http://www.w3.org/2002/07/owl#> .\n";

struct Folder(TempDir);

impl Folder {
    /// It holds `rooms.csv`, in which the room decides the class.
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("rooms.csv", format!("room,class\n{}", "bath,yes\nhall,no\nattic,no\n".repeat(10)));
        folder
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fortalice"));
        command.current_dir(&self.0).args(shlex::split(line).unwrap());
        command
    }

    /// Checks the exit status, and gives standard output and standard error.
    #[track_caller]
    fn run(&self, line: &str, status: i32) -> (String, String) {
        let output = self.command(line).output().unwrap();
        let [out, notes] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "{line}: {notes}");
        (out, notes)
    }

    #[track_caller]
    fn refuses(&self, line: &str, cause: &str) {
        let (out, notes) = self.run(line, 1);
        assert!(out.is_empty() && notes.lines().last().unwrap().contains(cause), "{line}: {notes}");
    }
}

/// Labels that have nothing to do with the columns, so that a search goes on and on.
fn noise(rows: u64, labels: u64) -> String {
    let draw = |row: u64, column: u64| fortalice_core::internals::mix(row * 4 + column) % 1000;
    let row = |row| format!("{},{},{},l{}\n", draw(row, 0), draw(row, 1), draw(row, 2), draw(row, 3) % labels);
    format!("a,b,c,class\n{}", (0..rows).map(row).collect::<String>())
}

#[test]
fn input_past_a_limit_is_refused_with_its_cause() {
    let (folder, deep) = (Folder::new(), |open: &str, close: &str| open.repeat(20_000) + ":B" + &close.repeat(20_000));
    folder.write("deep.ttl", format!("{PREFIXES}:A owl:equivalentClass {} .", deep("[ owl:complementOf ", "]")));
    folder.refuses("query deep.ttl Thing", "256 levels");
    folder.write("deep.classic", format!("positive a: {}", "r only (".repeat(20_000)));
    folder.refuses("learn deep.classic", "24 levels");
    folder.write("deep.conf", format!("a.b = {}", deep("{", "}")));
    folder.refuses("learn deep.conf", "256 levels");
    folder.refuses(&format!("query rooms.csv '{}'", "(".repeat(20_000)), "24 levels");
    folder.write("labels.csv", noise(3000, 300));
    folder.refuses("learn labels.csv", "250 different labels");
    folder.refuses("learn rooms.csv --memory 1KiB", "needs at least");
    folder.run("learn rooms.csv --memory lots", 2);
}

#[test]
fn huge_counts_in_a_model_are_refused_even_with_a_right_checksum() {
    use fortalice_core::internals::{crc32, format};
    let folder = Folder::new();
    folder.run("learn rooms.csv -o model", 0);
    for section in 0..format::SECTIONS {
        let mut bytes = fs::read(folder.0.path().join("model")).unwrap();
        bytes[format::SIZES_AT + 4 * section..][..4].fill(0xff);
        let checksum = crc32(&bytes[format::CHECKED_FROM..]);
        bytes[4..8].copy_from_slice(&checksum.to_le_bytes());
        folder.write("huge", bytes);
        folder.refuses("classify huge rooms.csv", "damaged");
    }
}

#[test]
fn long_chains_rings_and_wide_trees_of_a_transitive_role_are_closed() {
    let folder = Folder::new();
    let reach = |links: String, expression: &str| {
        folder.write("links.ttl", format!("{PREFIXES}:r a owl:TransitiveProperty . {links}"));
        folder.run(&format!("query links.ttl '{expression}'"), 0).0.lines().count()
    };
    assert_eq!(reach((0..400).map(|n| format!(":i{n} :r :i{} .\n", n + 1)).collect(), "<x:r> min 100 Thing"), 301);
    assert_eq!(
        reach((0..90).map(|n| format!(":i{n} :r :i{} .\n", (n + 1) % 90)).collect(), "<x:r> exactly 90 Thing"),
        90
    );
    assert_eq!(reach((2..8192).map(|n| format!(":i{} :r :i{n} .\n", n / 2)).collect(), "<x:r> exactly 8190 Thing"), 1);
}

#[test]
fn a_rule_of_thousands_of_conditions_is_written() {
    let (folder, classes) = (Folder::new(), (0..5000).map(|n| format!("A{n}")).collect::<Vec<_>>());
    folder.write("wide.classic", format!("positive p: {}\nnegative n: B", classes.join(" and ")));
    let rule = folder.run("learn wide.classic --format manchester", 0).0;
    assert_eq!(rule.split(" and ").count(), classes.len());
}

#[test]
fn a_value_of_an_inverse_role_is_learned() {
    let folder = Folder::new();
    let people: String = "abcdef".chars().map(|name| format!(":{name} a :Person .\n")).collect();
    let cities = ":ayr a :City ; :bore :a, :b, :c . :ely a :City ; :bore :d, :e, :f .";
    folder.write("born.ttl", format!("{PREFIXES}{people}{cities}"));
    let examples = r#"lp.positiveExamples = {"x:a", "x:b", "x:c"} lp.negativeExamples = {"x:d", "x:e", "x:f"}"#;
    folder.write("born.conf", format!("ks.fileName = \"born.ttl\"\n{examples}"));
    let rule = folder.run("learn born.conf --inverse-roles --format manchester", 0).0;
    assert!(rule.contains("inverse") && rule.contains("value") && rule.contains("ayr"), "{rule}");
}

#[test]
fn a_category_spelled_another_way_is_named_when_classifying() {
    let folder = Folder::new();
    folder.run("learn rooms.csv -o model", 0);
    folder.write("new.csv", "room\nbath\nBATH.\ncellar\n");
    let (out, notes) = folder.run("classify model new.csv", 0);
    assert_eq!(out, "1\tyes\n2\tno\n3\tno\n");
    assert!(notes.contains("`BATH.` does not match the rules' `bath`") && !notes.contains("cellar"), "{notes}");
}

#[test]
fn a_fold_file_may_have_a_title_other_columns_first_and_decimal_points() {
    let folder = Folder::new();
    let rows = (1..=30).map(|row| format!("{}.0,{},{row}.0\n", row % 2, if row % 3 == 1 { "yes" } else { "no" }));
    folder.write("folds.csv", format!("Folds of May\n\nFold,Label,Example\n{}", rows.collect::<String>()));
    let figures = folder.run("evaluate rooms.csv --fold-file folds.csv", 0);
    assert!(figures.0.contains("100"), "{figures:?}");
}

#[test]
fn every_learner_writes_a_model_when_its_time_is_up() {
    let folder = Folder::new();
    folder.write("two.csv", noise(2000, 2));
    folder.write("many.csv", noise(2000, 200));
    for table in ["two.csv", "many.csv"] {
        for options in ["", "--learner elena", "--learner celoe", "--learner parcel --fortify fv"] {
            let out = folder.run(&format!("learn {table} {options} --time-limit 0.000001 -o model --json"), 0).0;
            assert_eq!(serde_json::from_str::<Value>(&out).unwrap()["stop_reason"], "time-limit", "{options}");
            assert_eq!(folder.run(&format!("classify model {table}"), 0).0.lines().count(), 2000);
        }
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_keeps_the_best_model() {
    let folder = Folder::new();
    folder.write("noise.csv", noise(20_000, 2));
    let mut command = folder.command("learn noise.csv --learner celoe --max-concepts 4000000000 -o model --json");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // A line of progress shows that the search has begun.
    let mut notes = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(notes.any(|line| line.unwrap().contains("so far")));
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    let summary: Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(summary["stop_reason"], "interrupted");
    folder.run("inspect model", 0);
}

#[cfg(target_os = "linux")]
#[test]
fn a_failed_write_is_named_and_leaves_the_old_model() {
    let folder = Folder::new();
    folder.refuses("learn rooms.csv -o /dev/full", "/dev/full: cannot write");
    let full = fs::File::options().write(true).open("/dev/full").unwrap();
    let output = folder.command("learn rooms.csv").stdout(full).output().unwrap();
    assert!(output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains("standard output"));

    folder.write("model", "old");
    let script = "trap '' XFSZ; ulimit -f 0; exec \"$0\" learn rooms.csv -o model";
    let mut shell = Command::new("sh");
    let output = shell.current_dir(&folder.0).args(["-c", script, env!("CARGO_BIN_EXE_fortalice")]).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_eq!(fs::read(folder.0.path().join("model")).unwrap(), b"old");
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 2, "a temporary file was left");
}

#[test]
fn closed_pipes_are_no_error_and_the_model_is_whole() {
    let (folder, (reader, writer)) = (Folder::new(), std::io::pipe().unwrap());
    drop(reader);
    for line in ["learn rooms.csv -o model", "classify model rooms.csv", "inspect model", "query rooms.csv Thing"] {
        let status =
            folder.command(line).stdout(writer.try_clone().unwrap()).stderr(writer.try_clone().unwrap()).status();
        assert!(status.unwrap().success(), "{line}");
    }
}

#[test]
fn users_text_stays_text_in_every_format() {
    let (folder, text) = (Folder::new(), "=1+<script>*/\\\"\u{1b}[2J\n#error");
    let cell = text.replace('"', "\"\"");
    folder.write("odd.csv", format!("\"{cell}\",class\n{}", format!("\"{cell}\",\"{cell}\"\nb,no\nb,no\n").repeat(9)));
    let learned = folder.run("learn odd.csv -o model --report page.html --diagram picture.svg", 0);
    let read = |name| fs::read_to_string(folder.0.path().join(name)).unwrap();
    let inspect = |format| folder.run(&format!("inspect model --format {format}"), 0).0;
    let table = folder.run("classify model odd.csv --explain", 0).0;
    assert!(table.starts_with("1\t'=1+") && table.lines().count() == 27, "{table}");
    for markup in [read("page.html"), read("picture.svg")] {
        assert!(markup.contains("&lt;script") && !markup.contains("<script") && !markup.contains('\u{1b}'));
    }
    for printed in ["sentences", "manchester", "dl", "owl", "c"].map(inspect).into_iter().chain([learned.1, table]) {
        assert!(!printed.contains('\u{1b}') && !printed.contains("\n#error"), "{printed}");
    }
    folder.write("rules.ttl", inspect("owl"));
    folder.run("query rules.ttl Thing", 0);
    let rule = shlex::try_quote(inspect("manchester").trim()).unwrap().into_owned();
    assert_eq!(folder.run(&format!("query odd.csv {rule}"), 0).0.lines().count(), 9);
    let json = folder.run("classify model odd.csv --json", 0).0;
    assert_eq!(serde_json::from_str::<Value>(json.lines().next().unwrap()).unwrap()["label"], text);
}
