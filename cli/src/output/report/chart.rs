//! The frame that all charts share: a plot area with a grid and labelled ticks.

use maud::{Markup, html};

const SIZE: [f64; 2] = [360.0, 200.0];
const LEFT: f64 = 40.0;
const RIGHT: f64 = SIZE[0] - 16.0;
const TOP: f64 = 18.0;
const BOTTOM: f64 = SIZE[1] - 30.0;

/// An axis's title, and its ticks, each at a share of its length.
pub struct Axis<'a> {
    pub title: &'a str,
    pub ticks: Vec<(f64, String)>,
}

/// Where a share of the width lies. Rounding keeps the page small.
pub fn x(share: f64) -> f64 {
    tenths(LEFT + share.clamp(0.0, 1.0) * (RIGHT - LEFT))
}

/// Where a share of the height lies.
pub fn y(share: f64) -> f64 {
    tenths(BOTTOM - share.clamp(0.0, 1.0) * (BOTTOM - TOP))
}

pub fn tenths(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}

pub fn chart(description: &str, across: &Axis<'_>, up: &Axis<'_>, marks: Markup) -> Markup {
    html! {
        svg viewBox={ "0 0 " (SIZE[0]) " " (SIZE[1]) } role="img" aria-label=(description) {
            @for (share, text) in &across.ticks {
                line.grid x1=(x(*share)) x2=(x(*share)) y1=(TOP) y2=(BOTTOM) {}
                text x=(x(*share)) y=(BOTTOM + 14.0) text-anchor="middle" { (text) }
            }
            @for (share, text) in &up.ticks {
                line.grid x1=(LEFT) x2=(RIGHT) y1=(y(*share)) y2=(y(*share)) {}
                text x=(LEFT - 5.0) y=(y(*share)) dy="3" text-anchor="end" { (text) }
            }
            text x=(x(0.5)) y=(SIZE[1] - 3.0) text-anchor="middle" { (across.title) }
            text x="2" y="9" { (up.title) }
            (marks)
        }
    }
}

/// The least of 1, 2, 5, 10, 20 and so on, up or down, that is at least `least`.
pub fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|&step| step >= least).unwrap_or(10.0 * power)
}
