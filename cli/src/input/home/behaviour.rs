//! What an entity's states say of it, where its name does not.

use std::collections::HashSet;

use crate::input::{Event, State};

const DAY: i64 = 86_400;
/// Fewer times on say nothing of a rhythm.
const FEWEST_STARTS: usize = 20;
/// Nobody is up in nearly every stretch of this many seconds, day and night.
const STRETCH: i64 = 3 * 3600;
const NEARLY_ALL: f64 = 0.9;
/// A timer keeps to within this many seconds, or this share of its period.
const PUNCTUAL_SECONDS: i64 = 5;
const PUNCTUAL_SHARE: f64 = 0.02;
/// Standby lies in this lowest share of a power reading's range.
const STANDBY: f64 = 0.05;

/// The range of an entity's readings, if it has more of them than of on and off.
pub fn numbers(events: &[&Event]) -> Option<(f64, f64)> {
    let readings =
        || events.iter().filter_map(|event| if let State::Number(value) = event.state { Some(value) } else { None });
    let switches = events.iter().filter(|event| matches!(event.state, State::Active | State::Idle)).count();
    (readings().count() > switches).then(|| (readings().fold(f64::MAX, f64::min), readings().fold(f64::MIN, f64::max)))
}

/// Whether its readings are all 0 or 1, which stand for off and on.
pub fn is_binary(events: &[&Event]) -> bool {
    events.iter().all(|event| !matches!(event.state, State::Number(value) if value != 0.0 && value != 1.0))
}

/// A reading above standby, to two digits.
pub fn threshold((low, high): (f64, f64)) -> f32 {
    let exact = low + (high - low) * STANDBY;
    let rounded = format!("{exact:.1e}").parse().ok().filter(|&rounded| rounded > low && rounded < high);
    (rounded.unwrap_or(exact) as f32).clamp(f32::MIN, f32::MAX)
}

/// The seconds at which it came on.
pub fn starts(events: &[&Event], on_above: Option<f32>) -> Vec<i64> {
    let is_on = |event: &Event| match event.state {
        State::Number(value) => value > on_above.unwrap_or(0.0).into(),
        state => state == State::Active,
    };
    let readable: Vec<_> = events.iter().filter(|event| event.state != State::Unavailable).collect();
    readable.windows(2).filter(|pair| !is_on(pair[0]) && is_on(pair[1])).map(|pair| pair[1].time.as_second()).collect()
}

/// Whether it comes on round the clock, as a thermostat does.
pub fn never_rests(starts: &[i64]) -> bool {
    let stretches: HashSet<_> = starts.iter().map(|start| start.div_euclid(STRETCH)).collect();
    let span = starts.last().zip(starts.first()).map_or(0, |(last, first)| last - first);
    span >= 2 * DAY && stretches.len() as f64 >= NEARLY_ALL * (span / STRETCH + 1) as f64
}

/// Whether it comes on at even intervals, day and night, as by a timer.
pub fn is_periodic(starts: &[i64]) -> bool {
    let mut pauses: Vec<_> = starts.windows(2).map(|pair| pair[1] - pair[0]).collect();
    pauses.sort_unstable();
    let Some(&period) = pauses.get(pauses.len() / 2).filter(|_| starts.len() >= FEWEST_STARTS) else { return false };
    let leeway = PUNCTUAL_SECONDS.max((period as f64 * PUNCTUAL_SHARE) as i64);
    let punctual = pauses.iter().filter(|&&pause| (pause - period).abs() <= leeway).count();
    never_rests(starts) && punctual as f64 >= NEARLY_ALL * pauses.len() as f64
}
