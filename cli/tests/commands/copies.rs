//! The warning of copied rows, on simulated tables.

use fortalice_core::internals::mix;

use crate::Desk;

/// Rows of four columns with so many values each, and a label that the first one decides.
fn rows(count: u64, values: u64) -> String {
    let row = |row: u64| {
        let [a, b, c, d] = [0, 1, 2, 3].map(|column| mix(4 * row + column + 1) % values);
        format!("{a},{b},{c},{d},{}\n", if 2 * a < values { "yes" } else { "no" })
    };
    (0..count).map(row).collect()
}

/// Whether `learn` warns, and whether `evaluate` does.
fn warns(rows: &str) -> [bool; 2] {
    let desk = Desk::new();
    desk.write("in.csv", &format!("a,b,c,d,class\n{rows}"));
    ["learn", "evaluate"].map(|command| {
        let output = desk.run(&[command, "in.csv"]);
        assert!(output.status.success());
        String::from_utf8(output.stderr).unwrap().contains("copies count as evidence")
    })
}

#[test]
fn copied_rows_get_a_warning() {
    assert_eq!(warns(&rows(100, 1000).repeat(2)), [true; 2]);
}

#[test]
fn natural_repeats_and_a_few_copies_get_none() {
    let mostly_idle = rows(100, 1000) + &"0,0,0,0,yes\n".repeat(100);
    for table in [rows(300, 3), mostly_idle, rows(100, 1000) + &rows(20, 1000)] {
        assert_eq!(warns(&table), [false; 2]);
    }
}
