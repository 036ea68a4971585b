//! How far past the values seen the next normal value may lie.
//!
//! Of n values, the greatest is exceeded by the next with probability 1/(n + 1). Beyond it the tail is taken to
//! fall off exponentially, at the rate that the outermost few values show.

use crate::concept::key;
use crate::learn::pass::{round_time, round_within};
use crate::tuning::normal::{
    DRIFT, GAP_MARGINS, LEAST_NIGHT, LEAST_PAUSE, LONE_TIME_SPREAD, MOST_GAPS, MOST_STRAYS, NIGHT_MARGIN, SMALL_HOURS,
    STRAY_MARGINS, TAIL, TIME_SPREAD,
};

const DAY: u32 = key::DAY as u32;
const HOUR: f32 = 3600.0;

/// How far beyond the outermost of `count` values a bound lies that the next value passes with probability
/// `risk`. `inward` gives the distance from the outermost value to each of the next ones, and `spread` is how
/// much such values vary in general.
fn margin(count: usize, risk: f32, inward: &mut dyn Iterator<Item = f32>, spread: f32) -> f32 {
    let (mut taken, mut sum, mut farthest) = (0.0, 0.0, 0.0);
    for distance in inward.take(TAIL.min(count / 2)) {
        (taken, sum, farthest) = (taken + 1.0, sum + distance, distance);
    }
    // The mean excess over the innermost value taken. The general spread counts as one more observation.
    let scale = (farthest * (taken + 1.0) - sum + spread) / (taken + 1.0);
    let rarity = libm::logf((1.0 / ((count + 1) as f32 * risk)).max(1.0));
    // The second factor allows for the scale itself being estimated from few values.
    let beyond = scale * rarity * (1.0 + rarity / (2.0 * taken + 4.0));
    // Routines drift, so however many values there are, some margin stays.
    beyond.max(spread * DRIFT * -libm::logf(risk))
}

/// The normal range of some ascending numbers, each end of which a normal value passes with probability `risk`.
/// An end is open where the values reach zero, the natural end of a count or a duration.
pub fn number_range(values: impl DoubleEndedIterator<Item = f64> + Clone, risk: f32) -> Option<(f64, f64)> {
    let (least, count) = (values.clone().next()?, values.clone().count());
    let upper_bound = |skipped: usize| {
        let mut descending = values.clone().rev().skip(skipped);
        let most = descending.next().unwrap_or(least);
        let (span, size) = ((most - least) as f32, libm::fabs(most).max(libm::fabs(least)) as f32);
        // With few values the span says little, and the size of the values says more.
        let spread = span * 0.25 + size / (count as f32 * count as f32);
        (most, f64::from(margin(count, risk, &mut descending.map(|value| (most - value) as f32), spread)), spread)
    };
    // As many strays as the risk allows are left out, if they lie far beyond the rest.
    let are_strays = |&skipped: &usize| {
        let (most, above, _) = upper_bound(skipped);
        values.clone().nth_back(skipped - 1).is_some_and(|stray| stray > most + STRAY_MARGINS * above)
    };
    let allowed = ((2.0 * risk * count as f32) as usize).min(MOST_STRAYS);
    let (most, above, spread) = upper_bound((1..=allowed).rev().find(are_strays).unwrap_or(0));
    let below = if least > 0.0 {
        // Positive quantities shrink by factors, and never below zero.
        let log_ratio = |value: f64| libm::logf((value / least) as f32);
        let factor =
            margin(count, risk, &mut values.skip(1).map(log_ratio), log_ratio(most) * 0.25 + 1.0 / count as f32);
        least * f64::from(1.0 - libm::expf(-factor))
    } else {
        margin(count, risk, &mut values.skip(1).map(|value| (value - least) as f32), spread).into()
    };
    let low = round_within(least - below, below.min(libm::fabs(least - below)) * 0.25);
    let (low, high) = (if least == 0.0 { f64::NAN } else { low }, round_within(most + above, above * 0.15));
    // A margin that overflowed leaves its end open.
    Some((if low <= least { low } else { f64::NEG_INFINITY }, if high >= most { high } else { f64::INFINITY }))
}

/// The stretches of the day that some ascending times leave empty beyond doubt, each as the last normal second
/// before it and the first after it, in the order of the day. Normal times fall in them with probability `risk`.
pub fn time_gaps(times: &[u32], risk: f32) -> heapless::Vec<(u32, u32), MOST_GAPS> {
    let count = times.len();
    let onwards = |from: usize, to: usize| (times[to % count] + DAY - times[from % count]) % DAY;
    let width = |gap: usize| if gap + 1 == count { DAY - onwards(0, gap) } else { onwards(gap, gap + 1) };
    let mut gaps = heapless::Vec::<(u32, u32), MOST_GAPS>::new();
    let mut narrower_than = (u32::MAX, 0);
    for rank in 0..MOST_GAPS {
        let Some(widest) = (0..count).map(|gap| (width(gap), gap)).filter(|&gap| gap < narrower_than).max() else {
            break;
        };
        narrower_than = widest;
        let (room, gap) = widest;
        // Each further gap gets less of the risk, and so wider margins.
        let (risk, spread) =
            (risk / (2 << (2 * rank)) as f32, TIME_SPREAD * HOUR + LONE_TIME_SPREAD * HOUR / count as f32);
        // A tail ends where another stretch of the day is as empty as this one, or nearly.
        let is_near = |&distance: &f32| distance < room as f32 * 0.5;
        let after = margin(
            count,
            risk,
            &mut (1..count).map(|back| onwards(gap + count - back, gap) as f32).take_while(is_near),
            spread,
        );
        let before = margin(
            count,
            risk,
            &mut (1..count).map(|on| onwards(gap + 1, gap + 1 + on) as f32).take_while(is_near),
            spread,
        );
        let is_night = (SMALL_HOURS + DAY - times[gap]) % DAY < room;
        let [after, before] =
            [after, before].map(|margin| if is_night { margin.min(NIGHT_MARGIN * spread) } else { margin });
        if (after + before) * GAP_MARGINS + if is_night { LEAST_NIGHT } else { LEAST_PAUSE } * HOUR < room as f32 {
            let (after, before) = (after as u32, before as u32);
            let _ = gaps.push((
                round_time(times[gap] + after, after / 5),
                round_time(times[(gap + 1) % count] + DAY - before, before / 5),
            ));
        }
    }
    crate::memory::sort_by_key(&mut gaps, |&gap| gap);
    gaps
}
