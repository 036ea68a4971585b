//! Each group of observations by time of day and duration, with its normal region and its alerts.

use std::collections::BTreeSet;

use maud::{Markup, html};

use super::chart::{Axis, chart, round_step, tenths, x, y};
use crate::output::plain;

pub(super) const DAY: u32 = 86_400;

/// One chart: an activity, or a sensor.
#[derive(Clone, Debug, Default)]
pub struct Routine {
    pub name: String,
    pub points: Vec<Point>,
    pub alerts: Vec<Alert>,
    /// They may overlap.
    pub regions: Vec<Region>,
}

#[derive(Clone, Copy, Debug)]
pub struct Point {
    /// Since local midnight.
    pub second: u32,
    pub duration: f64,
}

#[derive(Clone, Debug)]
pub struct Alert {
    pub point: Point,
    /// Shown when the pointer rests on it.
    pub text: String,
}

/// The seconds `from..=to`, which wrap at midnight if `from > to`, by the durations `min..=max`, which may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Region {
    pub from: u32,
    pub to: u32,
    pub min: f64,
    pub max: f64,
}

impl Region {
    pub const ALL: Self = Self { from: 0, to: DAY - 1, min: f64::NEG_INFINITY, max: f64::INFINITY };

    /// The same area in parts that do not wrap.
    pub(super) fn unwrapped(self) -> Vec<Self> {
        if self.from <= self.to { vec![self] } else { vec![Self { from: 0, ..self }, Self { to: DAY - 1, ..self }] }
    }
}

/// A grid of charts. `unit` is the title of the durations' axis.
pub fn routine_charts(routines: &[Routine], unit: &str) -> Markup {
    html! {
        p.note {
            span.swatch style="background:#ccece3" {} "normal region \u{2003}"
            span style="color:#0072b2" { "● " } "observation \u{2003}"
            span style="color:#d7301f" { "◆ " } "alert"
        }
        div.charts { @for routine in routines { (figure(routine, &plain(unit))) } }
    }
}

fn figure(routine: &Routine, unit: &str) -> Markup {
    let points = routine.points.iter().chain(routine.alerts.iter().map(|alert| &alert.point));
    let bounds = routine.regions.iter().flat_map(|region| [region.min, region.max]);
    let scale = Scale::around(&points.map(|point| point.duration).chain(bounds).collect::<Vec<_>>());
    let (across, up) = (|second| x(f64::from(second) / f64::from(DAY)), |duration| y(scale.share(duration)));
    // One dot for each spot, however long the log.
    let spots: BTreeSet<_> = routine
        .points
        .iter()
        .map(|point| (across(point.second).round() as u32, up(point.duration).round() as u32))
        .collect();
    let marks = html! {
        g.region { @for region in routine.regions.iter().flat_map(|region| region.unwrapped()) {
            @let (left, top) = (across(region.from), up(region.max));
            @let (width, height) = (tenths(across(region.to) - left), tenths(up(region.min) - top));
            rect x=(left) y=(top) width=(width.max(2.0)) height=(height.max(2.0)) {}
        } }
        g.points { @for (x, y) in spots { circle cx=(x) cy=(y) r="2" {} } }
        @for Alert { point, text } in &routine.alerts {
            path.alert d={ "M" (across(point.second)) " " (up(point.duration)) "m0-5 5 5-5 5-5-5z" } {
                title { (plain(text)) }
            }
        }
    };
    let hours = (0..=24).step_by(6).map(|hour| (f64::from(hour) / 24.0, format!("{hour:02}:00")));
    let (hours, durations) =
        (Axis { title: "time of day", ticks: hours.collect() }, Axis { title: unit, ticks: scale.ticks() });
    let alerts = routine.alerts.len();
    html! {
        figure {
            figcaption {
                bdi { (plain(&routine.name)) } " "
                span.note {
                    (routine.points.len()) " seen"
                    @if alerts > 0 { ", " (alerts) @if alerts == 1 { " alert" } @else { " alerts" } }
                }
            }
            (chart(&format!("{} by time of day and {unit}", plain(&routine.name)), &hours, &durations, marks))
        }
    }
}

/// The durations' axis. On a logarithmic one, the ends are exponents and 0 lies on the floor.
struct Scale {
    low: f64,
    high: f64,
    logarithmic: bool,
}

impl Scale {
    fn around(values: &[f64]) -> Self {
        // The bound keeps differences finite.
        let finite = || values.iter().filter(|value| value.is_finite()).map(|value| value.clamp(-1e30, 1e30));
        let (least, most) = (finite().reduce(f64::min).unwrap_or(0.0), finite().reduce(f64::max).unwrap_or(1.0));
        let smallest = finite().filter(|&value| value > 1e-6).fold(f64::MAX, f64::min);
        let logarithmic = least >= 0.0 && most / smallest > 12.0;
        let (low, high) = if logarithmic { (smallest.log10(), most.log10()) } else { (least, most) };
        // The margin shows where a region ends and where it does not.
        let margin = if high > low { (high - low) * 0.08 } else { (high.abs() * 0.5).max(1.0) };
        Self {
            low: if logarithmic || low < 0.0 { low - margin } else { (low - margin).max(0.0) },
            high: high + margin,
            logarithmic,
        }
    }

    fn share(&self, value: f64) -> f64 {
        let place = if self.logarithmic { value.max(0.0).log10() } else { value };
        let share = (place - self.low) / (self.high - self.low);
        if share.is_nan() { 0.0 } else { share }
    }

    fn ticks(&self) -> Vec<(f64, String)> {
        let span = self.high - self.low;
        let step = if self.logarithmic { (span / 6.0).ceil() } else { round_step(span / 6.0) };
        let places = (0..8).map(|index| ((self.low / step).floor() + f64::from(index)) * step);
        let digits: &[f64] = if span < 3.0 { &[1.0, 3.0] } else { &[1.0] };
        let values: Vec<f64> = match self.logarithmic {
            true => places.flat_map(|power| digits.iter().map(move |digit| digit * 10f64.powf(power))).collect(),
            false => places.collect(),
        };
        // Single precision hides the rounding errors of the steps.
        let text = |value: f32| Some(value.to_string()).filter(|text| text.len() <= 6).unwrap_or(format!("{value:e}"));
        let ticks = values.into_iter().map(|value| (self.share(value), text(value as f32)));
        ticks.filter(|(share, _)| (0.0..=1.0).contains(share)).collect()
    }
}
