//! Specificity and sensitivity as fortifiers are added.

use maud::{Markup, html};

use super::chart::{Axis, chart, round_step, x, y};
use super::page::tag;
use crate::job::Curve;

/// `examples` says which the curves were measured on.
pub fn curves(curves: &[Curve], examples: &str) -> Markup {
    let shown: Vec<_> = curves.iter().filter(|curve| curve.accepted.len() > 1).collect();
    html! {
        @if shown.is_empty() {
            p.note { "No fortifier was added." }
        } @else {
            p.note {
                "A label's own rules on the " (examples) " examples, as its fortifiers are added: first those that "
                "cover most training examples of other labels."
            }
            div.charts.wide { @for curve in shown { (figure(curve)) } }
        }
    }
}

fn figure(curve: &Curve) -> Markup {
    let last = curve.accepted.len() - 1;
    let percent = |part: usize, whole: usize| 100.0 * part as f64 / whole.max(1) as f64;
    let [positives, negatives] = curve.examples;
    let series: [(&str, &str, &str, Vec<f64>); 2] = [
        (
            "Specificity",
            "#0072b2",
            "none",
            curve.accepted.iter().map(|own| 100.0 - percent(own[1], negatives)).collect(),
        ),
        ("Sensitivity", "#b35900", "5 3", curve.accepted.iter().map(|own| percent(own[0], positives)).collect()),
    ];
    let least = series.iter().flat_map(|(.., values)| values).fold(99.0, |least, &value| value.min(least));
    let step = round_step((100.0 - least) / 5.0).max(1.0);
    let steps = ((100.0 - least) / step).ceil();
    let height = |value: f64| 1.0 - (100.0 - value) / (steps * step);
    let values = (0..=steps as u32).map(|index| 100.0 - f64::from(index) * step);
    let up = Axis { title: "%", ticks: values.map(|value| (height(value), value.to_string())).collect() };
    let width = |count: usize| count as f64 / last as f64;
    let counts = (0..=last).step_by(round_step(last as f64 / 8.0).max(1.0) as usize);
    let across = Axis { title: "fortifiers", ticks: counts.map(|count| (width(count), count.to_string())).collect() };
    let marks = html! {
        @for (name, colour, dashes, values) in &series {
            @let places = || values.iter().enumerate().map(|(count, &value)| (x(width(count)), y(height(value))));
            polyline fill="none" stroke=(colour) stroke-width="1.5" stroke-dasharray=(dashes)
                points={ @for (x, y) in places() { (x) "," (y) " " } } {}
            @for (count, (x, y)) in places().enumerate() {
                circle cx=(x) cy=(y) r=(if last > 30 { 1 } else { 2 }) fill=(colour) {
                    title { (format!("{name} with {count}: {:.1}%", values[count])) }
                }
            }
        }
    };
    html! {
        figure {
            figcaption {
                (tag(curve.label, &curve.name))
                div.note { @for (name, colour, _, values) in &series {
                    span style={ "margin-right:14px;color:" (colour) } {
                        (format!("{name} {:.1}% → {:.1}% ", values[0], values[last]))
                    }
                } }
            }
            (chart("Specificity and sensitivity by the number of fortifiers", &across, &up, marks))
        }
    }
}
