//! Home Assistant history exports, and the home that is guessed from them.

#![no_main]

use fortalice_cli::input::{Device, Home, Notes, parse_history, parse_home};
use fortalice_cli::output::home;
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
    let guessed = Home::guess(&history);
    if guessed.devices.iter().any(Device::is_watched) {
        let read_back = parse_home(home::file(&guessed).as_bytes(), &mut Notes::new()).unwrap();
        let roles = |home: &Home| home.devices.iter().map(|device| (device.role, device.on_above)).collect::<Vec<_>>();
        assert_eq!(roles(&read_back), roles(&guessed));
    }
});
