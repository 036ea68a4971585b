//! A bar for each day at home: activity, time in bed, outings and night visits.

use fortalice_core::{AlertKind, BlindSpot, Monitor, internals};
use maud::{Markup, html};

use super::{badge, reason};
use crate::output::home::wall_clock;
use crate::output::report::chart::{Axis, chart, round_step, tenths, x, y};
use crate::output::report::routine::DAY;

const WEEK: usize = 7;
const MOST_TICKS: f64 = 4.0;
/// Each figure's title, its unit, the amount that makes one unit, and what keeps it from being known.
const FIGURES: [(&str, &str, f64, Option<BlindSpot>); 4] = [
    ("Activity", "uses of the sensors", 1.0, None),
    ("In bed or in the bedroom", "hours", 60.0, Some(BlindSpot::Bedroom)),
    ("Outings", "times out", 1.0, Some(BlindSpot::Outings)),
    ("Night visits to the bathroom", "visits", 1.0, Some(BlindSpot::NightVisits)),
];

pub fn charts(monitor: &Monitor<'_>) -> Markup {
    let (days, blind) = (internals::days(monitor), monitor.blind_spots().collect::<Vec<_>>());
    let trends: Vec<_> = monitor.situations().filter(|alert| alert.kind == AlertKind::Trend).collect();
    html! {
        @if blind.contains(&BlindSpot::Trends) { p { "There are too few days at home yet to judge a trend." } }
        @else if trends.is_empty() { p { "The last week at home was like the weeks before." } }
        ul.alerts { @for trend in &trends { li { (badge(trend.severity)) span { (reason(monitor, trend)) } } } }
        @if !days.is_empty() {
            p.note { "Each bar is a whole day at home. The last seven are darker." }
            div.charts { @for (column, (title, unit, size, spot)) in FIGURES.into_iter().enumerate() {
                @if spot.is_none_or(|spot| !blind.contains(&spot)) {
                    @let values: Vec<_> = days.iter().map(|day| (u32::from(day[0]), f64::from(day[column + 1]) / size)).collect();
                    figure { figcaption { (title) } (bars(title, unit, &values)) }
                }
            } }
        }
    }
}

/// Draws each date's value, side by side.
fn bars(title: &str, unit: &str, values: &[(u32, f64)]) -> Markup {
    let most = values.iter().map(|&(_, value)| value).fold(1.0, f64::max);
    let step = round_step(most / MOST_TICKS).max(1.0);
    let (ticks, count) = ((most / step).ceil(), values.len().max(WEEK) as f64);
    let up = (0..=ticks as u32).map(|tick| (f64::from(tick) / ticks, format!("{}", f64::from(tick) * step)));
    let dated = values.iter().enumerate().rev().step_by(WEEK * values.len().div_ceil(5 * WEEK));
    let across = dated.map(|(index, (date, _))| {
        ((index as f64 + 0.5) / count, wall_clock(date * DAY).strftime("%-d %b").to_string())
    });
    let marks = html! {
        @for (index, &(_, value)) in values.iter().enumerate() {
            @let (left, top) = (x((index as f64 + 0.1) / count), y(value / (ticks * step)));
            @let fill = if index + WEEK >= values.len() { "#2b4c8c" } else { "#a9bbdc" };
            rect x=(left) y=(top) width=(tenths(x((index as f64 + 0.9) / count) - left)) height=(tenths(y(0.0) - top)) fill=(fill) {}
        }
    };
    chart(title, &Axis { title: "", ticks: across.collect() }, &Axis { title: unit, ticks: up.collect() }, marks)
}
