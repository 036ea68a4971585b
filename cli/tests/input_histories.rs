//! Home Assistant history exports.

use std::fs;

use fortalice_cli::input::{History, Notes, parse_history, read_history};

const HEADER: &str = "entity_id,state,last_changed\n";

fn events(history: &History) -> Vec<String> {
    let show = |event: &fortalice_cli::input::Event| {
        let (time, first) = (event.time.strftime("%d %H:%M"), if event.first { " first" } else { "" });
        format!("{time} {} {:?}{first}", history.entities[event.entity], event.state)
    };
    history.events.iter().map(show).collect()
}

fn parse(text: &str) -> Result<(Vec<String>, String), String> {
    let mut notes = Notes::new();
    let history = parse_history(text.as_bytes(), &mut notes).map_err(|error| error.to_string())?;
    Ok((events(&history), notes.to_string()))
}

#[test]
fn ragged_rows_grouped_by_entity_come_out_by_time() {
    let export = "entity_id,state,last_changed,temperature,temperature
        sensor.t,21.5,2024-01-17T02:00:00.000Z
        sensor.t,unavailable,2024-01-17T04:00:00.000Z
        climate.hall,heat,2024-01-17T02:00:00.000Z,20,21
        person.ann,not_home,2024-01-17T01:00:00.000Z
        person.ann,Work,2024-01-17T04:00:00+01:00";
    let expected = [
        "17 01:00 person.ann Idle first",
        "17 02:00 sensor.t Number(21.5) first",
        "17 02:00 climate.hall Active first",
        "17 03:00 person.ann Other",
        "17 04:00 sensor.t Unavailable",
    ];
    assert_eq!(parse(export).unwrap().0, expected);
}

#[test]
fn overlapping_exports_are_merged_but_tied_changes_stay() {
    let row = |state, hour| format!("door,{state},2024-01-17T0{hour}:00:00Z\n");
    let tied = [row("on", 2), row("off", 2), row("on", 2)].concat();
    let folder = tempfile::tempdir().unwrap();
    let paths = ["late.csv", "early.csv"].map(|name| folder.path().join(name));
    fs::write(&paths[0], format!("{HEADER}{tied}{}", row("off", 3))).unwrap();
    fs::write(&paths[1], format!("{HEADER}{}{tied}", row("off", 1))).unwrap();
    let expected = [
        "17 01:00 door Idle first",
        "17 02:00 door Active",
        "17 02:00 door Idle",
        "17 02:00 door Active",
        "17 03:00 door Idle",
    ];
    assert_eq!(events(&read_history(&paths, &mut Notes::new()).unwrap()), expected);
}

#[test]
fn a_spreadsheet_s_copy_is_read_as_utc() {
    let (events, notes) = parse("Entity ID;State;Last changed\r\nsensor.t;21,5;17.01.2024 02:03\r\n").unwrap();
    assert_eq!(events, ["17 02:03 sensor.t Number(21.5) first"]);
    assert!(notes.contains("taken for UTC"), "{notes}");
}

#[test]
fn broken_exports_are_refused_with_their_line() {
    let cases = [
        (format!("{HEADER}door,on,01/02/2024 08:00\n"), "line 2: `01/02/2024 08:00` could have the day or the month"),
        (format!("{HEADER}door,on,soon\ndoor,off,2024-01-17T02:00:00Z\n"), "line 2: `soon` is not a date"),
        (HEADER.into(), "the export has a header but no rows"),
        ("a,b,c\n1,2,3\n".into(), "no row has the headers"),
    ];
    for (text, start) in cases {
        let message = parse(&text).unwrap_err();
        assert!(message.starts_with(start), "{message}");
    }
}
