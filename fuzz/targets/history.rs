//! Home Assistant history exports.

#![no_main]

use fortalice_cli::input::parse_history;
use fortalice_fuzz::read;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(history) = read(|notes| parse_history(bytes, notes)) else { return };
    assert!(history.entities.is_sorted_by(|a, b| a < b) && history.events.is_sorted_by_key(|event| event.time));
    let mut seen = vec![false; history.entities.len()];
    for event in &history.events {
        assert!(seen[event.entity] || event.first, "{event:?} is taken for a change");
        seen[event.entity] = true;
    }
    assert!(!seen.contains(&false));
});
