//! What is usual for a week, from the weeks before it.

use crate::memory::sort_by_key;
use crate::monitor::observe::{Calendar, Day};

/// The latest week is compared with the older half of the days before, so that a decline cannot take its own measure
/// along.
const DAYS_BEFORE: core::ops::RangeInclusive<usize> = 10..=Calendar::DAYS_KEPT / 2;
/// A week is unusual when it is this many standard errors from those days.
const STANDARD_ERRORS: f32 = 3.5;

/// The columns of [`Day`] after its date.
const ACTIVITY: usize = 0;
const SLEEP: usize = 1;
const OUTINGS: usize = 2;
/// A fall in activity is unusual from between these shares, however steady or erratic the days were.
const ACTIVITY_FALL: (f32, f32) = (0.25, 0.4);
/// The least changes that a carer would want to hear of: minutes a day, and a share of the outings.
const LEAST_SLEEP_CHANGE: f32 = 90.0;
const LEAST_OUTINGS_FALL: f32 = 0.6;
/// One more visit each night.
const LEAST_MORE_VISITS: f32 = 7.0;

fn column(days: &[Day], column: usize) -> impl Iterator<Item = u16> + '_ {
    days.iter().map(move |day| day[column + 1])
}

/// Activity and sleep are those of the median day, which a visitor or a stuck mat does not move. The rare events
/// are totals for a week.
fn figure(days: &[Day], of: usize) -> u32 {
    if of >= OUTINGS {
        return column(days, of).map(u32::from).sum::<u32>() * Calendar::WEEK as u32 / days.len() as u32;
    }
    let mut sorted = [0; *DAYS_BEFORE.end()];
    let count = sorted.iter_mut().zip(column(days, of)).map(|(place, value)| *place = value).count();
    sort_by_key(&mut sorted[..count], |&value| value);
    sorted[count / 2].into()
}

fn split(days: &[Day]) -> Option<(&[Day], &[Day])> {
    let (before, week) = days.split_at(days.len().checked_sub(Calendar::WEEK)?);
    let oldest = (before.len() / 2).clamp(*DAYS_BEFORE.start(), *DAYS_BEFORE.end());
    Some((before.get(..oldest)?, week))
}

/// One figure of the latest week, and of the weeks before, if there are enough days.
pub fn weekly_figure(days: &[Day], of: usize) -> Option<(u32, u32)> {
    split(days).map(|(before, week)| (figure(week, of), figure(before, of)))
}

/// The greatest figure that is too low for a week, and the least that is too high.
pub fn unusual_figures(days: &[Day], of: usize) -> [Option<u32>; 2] {
    let Some((before, _)) = split(days) else { return [None; 2] };
    let (usual, count, week) = (figure(before, of) as f32, before.len() as f32, Calendar::WEEK as f32);
    let scale = if of >= OUTINGS { week } else { 1.0 };
    let squares =
        column(before, of).map(|value| f32::from(value) * scale - usual).fold(0.0, |sum, off| sum + off * off);
    let chance = STANDARD_ERRORS * crate::monitor::square_root(squares / (count - 1.0) * (1.0 / week + 1.0 / count));
    let (fall, rise) = match of {
        ACTIVITY => (Some(chance.max(usual * ACTIVITY_FALL.0).min(usual * ACTIVITY_FALL.1)), None),
        SLEEP => (Some(chance.max(LEAST_SLEEP_CHANGE)), Some(chance.max(LEAST_SLEEP_CHANGE))),
        OUTINGS => (Some(chance.max(usual * LEAST_OUTINGS_FALL)), None),
        _ => (None, Some(chance.max(LEAST_MORE_VISITS))),
    };
    [fall.filter(|&fall| fall < usual).map(|fall| (usual - fall) as u32), rise.map(|rise| (usual + rise) as u32 + 1)]
}
