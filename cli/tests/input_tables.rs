//! Tables as people save them.

use fortalice_alloc::Dataset;
use fortalice_cli::input::{
    DateOrder, DecimalMark, Layout, Notes, TableOptions, limits, parse_observations, parse_training,
};
use fortalice_core::{Kind, Value};

const CLEAN: &str = "room,heat,door,class\ncafé,1234.5,yes,ok\nhall,0.25,no,bad\nhall,-3,no,ok\n";

/// Each row as `name=value` pairs, then its label.
fn rows(dataset: &Dataset) -> Vec<String> {
    let mut rows = vec![Vec::new(); dataset.individual_count()];
    for fact in dataset.assertions() {
        let value = match fact.value {
            Value::Number(number) => number.to_string(),
            Value::Boolean(value) => value.to_string(),
            Value::Time(seconds) => format!("{seconds}s"),
            Value::Text(text) => format!("'{}'", dataset.text_of(text).unwrap()),
            other => format!("{other:?}"),
        };
        rows[fact.subject.index()].push(format!("{}={value}", dataset.predicate(fact.predicate).unwrap().0));
    }
    for &(individual, label) in dataset.examples() {
        rows[individual.index()].push(format!("-> {}", dataset.label_name(label).unwrap()));
    }
    rows.iter().map(|row| row.join(", ")).collect()
}

fn train(bytes: impl AsRef<[u8]>, options: &TableOptions) -> Result<(Dataset, Layout, String), String> {
    let mut notes = Notes::new();
    let (dataset, layout) = parse_training(bytes.as_ref(), options, &mut notes).map_err(|error| error.to_string())?;
    Ok((dataset, layout, notes.to_string()))
}

fn read(bytes: impl AsRef<[u8]>) -> Vec<String> {
    rows(&train(bytes, &TableOptions::default()).unwrap().0)
}

fn unlabelled() -> TableOptions {
    TableOptions { unlabelled: true, ..TableOptions::default() }
}

fn values(text: &str) -> Vec<String> {
    rows(&train(text, &unlabelled()).unwrap().0)
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    train(bytes, &TableOptions::default()).unwrap_err()
}

fn labels(text: &str, options: &TableOptions) -> Vec<String> {
    train(text, options).unwrap().0.labels().map(|(_, name)| name.to_owned()).collect()
}

/// Reads `text` with the layout of `training`, stored and loaded as a model would.
fn observe(training: &str, text: &str, needed: &[&str]) -> Result<(Vec<String>, String), String> {
    let layout = train(training, &TableOptions::default()).unwrap().1;
    let layout = match layout.to_bytes().as_slice() {
        [] => Layout::from_predicates(layout.predicates()),
        bytes => Layout::from_bytes(bytes).unwrap(),
    };
    let (mut notes, options) = (Notes::new(), TableOptions::default());
    let dataset = parse_observations(text.as_bytes(), &layout, &options, &|name| needed.contains(&name), &mut notes);
    Ok((rows(&dataset.map_err(|error| error.to_string())?), notes.to_string()))
}

#[track_caller]
fn mentions(message: &str, parts: &[&str]) {
    for part in parts {
        assert!(message.contains(part), "no {part:?} in {message:?}");
    }
}

#[test]
fn a_clean_table_gives_typed_facts_and_says_so() {
    let (dataset, _, notes) = train(CLEAN, &TableOptions::default()).unwrap();
    let expected = [
        "room='café', heat=1234.5, door=true, -> ok",
        "room='hall', heat=0.25, door=false, -> bad",
        "room='hall', heat=-3, door=false, -> ok",
    ];
    assert_eq!(rows(&dataset), expected);
    assert_eq!(dataset.named_individuals().map(|(_, name)| name).collect::<Vec<_>>(), ["1", "2", "3"]);
    mentions(&notes, &["category: `room`", "number: `heat`", "boolean: `door`"]);
    assert!(!notes.contains("warning"), "{notes}");
}

#[test]
fn encodings_give_the_same_table() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{FEFF}{CLEAN}");
    let latin: Vec<u8> = CLEAN.chars().map(|character| character as u8).collect();
    let unmarked = [utf16(CLEAN, u16::to_le_bytes), utf16(CLEAN, u16::to_be_bytes)];
    for bytes in [marked.clone().into_bytes(), utf16(&marked, u16::to_le_bytes), latin].into_iter().chain(unmarked) {
        assert_eq!(read(bytes), read(CLEAN));
    }
}

#[test]
fn another_code_page_needs_its_name() {
    let bytes = b"room,class\n\xEA\xF3\xF5\xED\xFF,ok\n";
    mentions(&refusal(bytes), &["line 2", "--encoding"]);
    let options = TableOptions { encoding: Some("cp1251".parse().unwrap()), ..TableOptions::default() };
    assert_eq!(rows(&train(bytes, &options).unwrap().0), ["room='кухня', -> ok"]);
}

#[test]
fn spreadsheet_habits_give_the_same_table() {
    let (header, body) = CLEAN.split_once('\n').unwrap();
    let variants = [
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "|"),
        CLEAN.replace(',', ";").replace("1234.5", "1.234,5").replace("0.25", "0,25"),
        CLEAN.replace("1234.5", " \"1,234.5\""),
        CLEAN.replace("1234.5", "1\u{A0}234.5").replace("-3", "\u{2212}3"),
        CLEAN.replace('é', "e\u{301}").replace("yes", " YES "),
        CLEAN.replace('\n', ",\n,,,,\n"),
        format!("sep=;\n{}", CLEAN.replace(',', ";")),
        format!("Heating log,,,\nExported:,2024-01-31,,\n\n{CLEAN}"),
        format!("place,,state,\n{CLEAN}"),
        format!("{header}\n,°C,,\n{body}"),
        format!("{header}\n,-,,\n{body}"),
        format!("{CLEAN}Total,1231.75,,\nAverage,410.58,,\nSource: the hall panel\n"),
        format!("{CLEAN}{header}\n"),
        format!("```csv\n{CLEAN}```\n"),
    ];
    for variant in variants {
        assert_eq!(read(&variant), read(CLEAN), "{variant}");
    }
}

#[test]
fn a_last_row_with_the_category_average_is_data() {
    assert_eq!(values("size,air\n1,good\n2,poor\n9,average\n")[2], "size=9, air='average'");
}

#[test]
fn absent_is_not_unknown() {
    let table = "a,b\n1,x\n,NA\n?,none\nunavailable,Unknown\n#DIV/0!,x\n";
    assert_eq!(values(table), ["a=1, b='x'", "", "b='none'", "a=Unknown, b=Unknown", "a=Unknown, b='x'"]);
}

#[test]
fn timestamps_give_wall_clock_parts_and_a_duration() {
    let table = "start,End\n2024-03-31T01:30:00+01:00,2024-03-31T03:30:00+02:00\n";
    let expected = "start time=5400s, start weekday='Sunday', start month=3, \
        End time=12600s, End weekday='Sunday', End month=3, duration=60";
    assert_eq!(values(table), [expected]);
    let night = values("sleep_start,sleep_end\n10:30 PM,06:00\n");
    assert_eq!(night, ["sleep_start=81000s, sleep_end=21600s, sleep duration=450"]);
    assert_eq!(values("day\n31 Jan 2024\n"), ["day weekday='Wednesday', day month=1"]);
}

#[test]
fn a_derived_name_never_takes_that_of_a_column() {
    let row = &values("at,at month\n2024-01-31,7\n")[0];
    assert_eq!(row, "at weekday='Wednesday', at month 2=1, at month=7");
}

#[test]
fn the_column_as_a_whole_settles_the_date_order() {
    assert!(values("d\n01/02/2024\n13/02/2024\n")[0].ends_with("month=2"));
    assert!(values("d\n01/02/2024\n02/13/2024\n")[0].ends_with("month=1"));
    let open = "d,class\n\n01/02/2024,a\n";
    mentions(&refusal(open), &["line 3", "`01/02/2024`", "--date-order"]);
    let options = TableOptions { date_order: Some(DateOrder::MonthFirst), ..TableOptions::default() };
    assert!(rows(&train(open, &options).unwrap().0)[0].contains("month=1"));
    mentions(&refusal("d,class\n13/02/2024,a\n02/13/2024,b\n"), &["line 3", "line 2"]);
}

#[test]
fn a_doubtful_decimal_mark_is_settled_or_refused() {
    assert_eq!(values("a;b\n1,234;0,5\n"), ["a=1.234, b=0.5"]);
    assert_eq!(values("a,b\n1.234,x\n"), ["a=1.234, b='x'"]);
    let open = "a;class\n1.234;x\n";
    mentions(&refusal(open), &["line 2", "--decimal"]);
    let options = TableOptions { decimal: Some(DecimalMark::Comma), ..TableOptions::default() };
    assert_eq!(rows(&train(open, &options).unwrap().0), ["a=1234, -> x"]);
}

#[test]
fn a_stray_cell_does_not_turn_numbers_into_a_category() {
    let table = "t,class\n1,a\n2,a\nabout 3,b\n4,b\n";
    mentions(&refusal(table), &["line 4", "`about 3`", "--column t=number", "--column t=category"]);
    let typed = |given: &str| {
        let options = TableOptions { columns: vec![given.parse().unwrap()], ..TableOptions::default() };
        rows(&train(table, &options).unwrap().0).remove(2)
    };
    assert_eq!(typed("T=number"), "t=Unknown, -> b");
    assert_eq!(typed("t=category"), "t='about 3', -> b");
}

#[test]
fn ids_are_not_learned_from() {
    let body: String = (0..9).map(|row| format!("{row},visit {row},{}\n", row * 2)).collect();
    assert_eq!(values(&format!(",what,size\n{body}"))[4], "size=8");
}

#[test]
fn labels_have_a_fixed_order() {
    let default = TableOptions::default();
    assert_eq!(labels("x,class\n1,0\n2,1\n3,1\n", &default), ["1", "0"]);
    assert_eq!(labels("x,class\n1,no\n2,Yes\n3,Yes\n4,YES\n", &default), ["Yes", "no"]);
    assert_eq!(labels("x,class\n1,a\n2,a\n3,b\n", &default), ["b", "a"]);
    assert_eq!(labels("x,class\n1,b\n2,a\n", &default), ["a", "b"]);
    assert_eq!(labels("x,class\n1,c\n2,a\n3,b\n", &default), ["a", "b", "c"]);
    let given = TableOptions { positive: Some("no".into()), ..TableOptions::default() };
    assert_eq!(labels("x,class\n1,yes\n2,no\n", &given), ["no", "yes"]);
    let normal = TableOptions { normal_only: true, ..TableOptions::default() };
    assert_eq!(labels("x\n1\n", &normal), ["normal", "abnormal"]);
    assert_eq!(rows(&train("x\n1\n", &normal).unwrap().0), ["x=1, -> normal"]);
}

#[test]
fn a_row_without_a_label_keeps_its_number_and_is_reported() {
    let (dataset, _, notes) = train("x,class\n1,a\n2,\n3,b\n", &TableOptions::default()).unwrap();
    assert_eq!(rows(&dataset), ["x=1, -> a", "x=2", "x=3, -> b"]);
    mentions(&notes, &["warning: line 3: 1 row without a label"]);
}

#[test]
fn broken_tables_are_refused_with_their_line() {
    mentions(&refusal("a,b,class\n1,2,x\n1,5,2,x\n1,2,y\n"), &["line 3", "4 cells"]);
    mentions(&refusal("a,b,class\n1,2,x\n1,2\n"), &["line 3", "2 cells"]);
    mentions(&refusal("a,class\n1,\"x\n2,y\n3,\"z\"\n"), &["line 2", "quote"]);
    mentions(&refusal("a,a,class\n1,2,x\n"), &["line 1", "called `a`"]);
    mentions(&refusal("1,2,x\n3,4,y\n"), &["line 1", "header"]);
    mentions(&refusal("a,class\n"), &["no rows"]);
    mentions(&refusal(" \n"), &["empty"]);
    mentions(&refusal(b"PK\x03\x04"), &["workbook", "CSV"]);
    mentions(&refusal("a,".repeat(limits::COLUMNS + 1)), &["columns", "limit"]);
    mentions(&refusal(format!("a,class\n{},x\n", "z".repeat(limits::NAME_BYTES + 1))), &["line 2", "limit"]);
}

#[test]
fn observations_may_come_in_another_form() {
    let (rows, _) = observe(CLEAN, "Class;DOOR;extra; Heat ;Room\nok;1;x;2,5;7\n", &["heat"]).unwrap();
    assert_eq!(rows, ["room='7', heat=2.5, door=true"]);
}

#[test]
fn observations_use_the_stored_date_order() {
    let training = "at,class\n02/13/2024 08:00,a\n";
    let (rows, _) = observe(training, "at\n01/02/2024 09:00\n", &["at time"]).unwrap();
    assert_eq!(rows, ["at time=32400s, at weekday='Tuesday', at month=1"]);
    mentions(&observe(training, "at\n2024-01-02\n", &["at time"]).unwrap_err(), &["`at`", "dates only"]);
}

#[test]
fn a_missing_or_retyped_column_is_never_absent() {
    let renamed = "room,warmth,door\nhall,1,no\n";
    mentions(&observe(CLEAN, renamed, &["heat"]).unwrap_err(), &["`heat`", "`warmth`"]);
    let retyped = "room,heat,door\nhall,high,no\n";
    mentions(&observe(CLEAN, retyped, &["heat"]).unwrap_err(), &["line 2", "`heat`", "`high`"]);
    for table in [renamed, retyped] {
        let (rows, notes) = observe(CLEAN, table, &["door"]).unwrap();
        assert_eq!(rows, ["room='hall', heat=Unknown, door=false"]);
        mentions(&notes, &["warning", "`heat`"]);
    }
}

#[test]
fn the_stored_layout_is_stable_and_checked() {
    assert_eq!(train(CLEAN, &TableOptions::default()).unwrap().1.to_bytes(), b"");
    let mut layout = train("x,d,class\n1,13/02/2024,a\n", &TableOptions::default()).unwrap().1;
    assert_eq!(Layout::from_bytes(&layout.to_bytes()).unwrap(), layout);

    layout.retain(&|name| name == "d month");
    assert_eq!(layout.predicates().collect::<Vec<_>>(), [("d month", Kind::Number)]);
    let bytes = layout.to_bytes();
    assert_eq!(bytes, b"\x01\x01\0\x04\x01\x01\0d\x01\0\x03\0\0\x07\0d month");
    assert!((0..bytes.len()).all(|length| Layout::from_bytes(&bytes[..length]).is_err()));
    mentions(&Layout::from_bytes(&[2]).unwrap_err().to_string(), &["version 2"]);
}
