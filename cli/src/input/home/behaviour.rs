//! What an entity's states say of it, where its name does not.

use std::collections::HashSet;

use fortalice_core::SensorRole;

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
/// Standby is under this many watts, whatever spikes the range has, and wavers by less than this factor.
const STANDBY_WATTS: f64 = 50.0;
const WAVERING: f64 = 3.0;
/// A lamp that follows the sunset keeps to this many seconds from day to day, over at least this many days.
const DAILY_LEEWAY: i64 = 240;
const FEWEST_DAYS: usize = 5;

/// The range of an entity's readings, if it has more of them than of on and off.
pub fn numbers(events: &[&Event]) -> Option<(f64, f64)> {
    let readings = || events.iter().filter_map(|event| event.state.number());
    let switches = events.iter().filter(|event| matches!(event.state, State::Active | State::Idle)).count();
    (readings().count() > switches).then(|| (readings().fold(f64::MAX, f64::min), readings().fold(f64::MIN, f64::max)))
}

/// Whether its readings are all 0 or 1, which stand for off and on.
pub fn is_binary(events: &[&Event]) -> bool {
    events.iter().all(|event| !matches!(event.state, State::Number(value) if value != 0.0 && value != 1.0))
}

/// Whether its readings only ever rise, as a meter's do.
pub fn is_total(events: &[&Event]) -> bool {
    let readings: Vec<_> = events.iter().filter_map(|event| event.state.number()).collect();
    readings.len() > FEWEST_DAYS && readings.is_sorted() && readings.first() < readings.last()
}

/// A reading above standby, to two digits. The load on a mat has no usual unit, and no standby.
pub fn threshold((low, high): (f64, f64), role: SensorRole) -> f32 {
    let above = (high - low) * STANDBY;
    let exact = match role {
        SensorRole::Bed | SensorRole::Seat => low + above,
        _ if high <= low.max(0.0) * WAVERING => low + STANDBY_WATTS,
        _ => (low + above.min(STANDBY_WATTS)).max(low * WAVERING),
    };
    let rounded =
        format!("{exact:.1e}").parse().ok().filter(|&rounded| rounded > low && (rounded < high || exact >= high));
    (rounded.unwrap_or(exact) as f32).clamp(f32::MIN, f32::MAX)
}

/// Whether it is on for most of a history of days, as the relay of a plug is.
pub fn is_mostly_on(events: &[&Event], end: i64) -> bool {
    let ends = events.iter().skip(1).map(|event| event.time.as_second()).chain([end]);
    let on = events.iter().zip(ends).filter(|(event, _)| event.state == State::Active);
    let span = events.first().map_or(0, |first| end - first.time.as_second());
    span >= 2 * DAY && 2 * on.map(|(event, end)| end - event.time.as_second()).sum::<i64>() > span
}

/// Whether it comes on at the same few times every day.
pub fn is_daily(starts: &[i64]) -> bool {
    let Some(&last) = starts.last() else { return false };
    let earlier: Vec<_> = starts.iter().filter(|&&start| start + DAY / 2 < last).collect();
    let is_repeated = |start: i64| {
        let next = starts.get(starts.partition_point(|&other| other < start + DAY - DAILY_LEEWAY));
        next.is_some_and(|&next| next <= start + DAY + DAILY_LEEWAY)
    };
    earlier.len() >= FEWEST_DAYS
        && earlier.iter().filter(|start| is_repeated(***start)).count() as f64 >= NEARLY_ALL * earlier.len() as f64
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
