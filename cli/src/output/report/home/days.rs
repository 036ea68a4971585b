//! A strip for each day, coloured by where she was, with the alerts on it.

use std::collections::{BTreeMap, BTreeSet};

use fortalice_core::Severity;
use maud::{Markup, html};

use super::{badge, sentence};
use crate::job::{Findings, Raised, Stay, Whereabouts};
use crate::output::home::{severity, wall_clock};
use crate::output::plain;
use crate::output::report::routine::DAY;
use crate::output::report::strips::{Strips, calendar, day_name};

/// Okabe and Ito's colours, which people who are colour-blind can tell apart, and then some lighter ones.
const ROOM_COLOURS: [&str; 7] = ["#009e73", "#cc79a7", "#f0e442", "#8c6d31", "#a6dba0", "#9e9ac8", "#fdd0a2"];

/// The name and colour of each place.
fn legend(stays: &[Stay]) -> BTreeMap<&Whereabouts, (String, &'static str)> {
    let mut spare = ROOM_COLOURS.into_iter().cycle();
    let look = |place: &Whereabouts| match place {
        Whereabouts::Bed => ("bed or bedroom".into(), "#2b4c8c"),
        Whereabouts::Room(room) if room == "bathroom" => (room.clone(), "#56b4e9"),
        Whereabouts::Room(room) if room == "kitchen" => (room.clone(), "#e69f00"),
        Whereabouts::Room(room) => (plain(room).into(), spare.next().unwrap_or_default()),
        Whereabouts::AtHome => ("elsewhere at home".into(), "#8a97a5"),
        Whereabouts::Out => ("out".into(), "#dfe5ea"),
        Whereabouts::Unknown => (String::new(), "none"),
    };
    let places: BTreeSet<_> = stays.iter().map(|stay| &stay.whereabouts).collect();
    places.iter().copied().zip(places.iter().copied().map(look)).collect()
}

pub fn strips(found: &Findings) -> Markup {
    let legend = legend(&found.stays);
    let stays = Strips::new(found.stays.iter().map(|stay| (stay.start, stay.end, &stay.whereabouts)));
    let look = |place| {
        legend.get(place).filter(|(name, _)| !name.is_empty()).map(|(name, colour)| (name.clone(), colour.to_string()))
    };
    let date_of = |raised: &Raised| raised.local / DAY;
    html! {
        p.legend {
            @for (name, colour) in legend.values().filter(|(name, _)| !name.is_empty()) {
                span { span.swatch style={ "background:" (colour) } {} (name) } " "
            }
            span { span.swatch.unwatched {} "not known" }
        }
        (calendar(stays.dates().chain(found.alerts.iter().map(date_of)), |date| {
            let alerts: Vec<_> = found.alerts.iter().filter(|raised| date_of(raised) == date).collect();
            day(date, stays.svg(date, "Rooms", look), &alerts)
        }))
    }
}

fn day(date: u32, rooms: Markup, alerts: &[&Raised]) -> Markup {
    let is_minor = |raised: &Raised| raised.severity == Severity::Notice && !raised.ended;
    let (minor, major): (Vec<&Raised>, Vec<_>) = alerts.iter().partition(|raised| is_minor(raised));
    let lines = |alerts: &[&Raised]| {
        html! {
            ul.alerts { @for alert in alerts { li {
                @if alert.ended { span.badge.notice { "over" } } @else { (badge(alert.severity)) }
                span { b { (wall_clock(alert.local).strftime("%H:%M")) } " " (sentence(alert.reason.trim_start_matches("over: "))) }
            } } }
        }
    };
    html! {
        div.day {
            span { (day_name(date)) }
            div.strip.unwatched {
                (rooms)
                @for raised in major.iter().filter(|raised| !raised.ended) {
                    @let left = format!("left:{:.1}%", f64::from(raised.local % DAY) * 100.0 / f64::from(DAY));
                    span.pin.(severity(raised.severity)) style=(left) title=(plain(&raised.reason)) { "!" }
                }
            }
            @if !alerts.is_empty() { div.told {
                (lines(&major))
                @if !minor.is_empty() {
                    details { summary { (minor.len()) @if minor.len() == 1 { " notice" } @else { " notices" } } (lines(&minor)) }
                }
            } }
        }
    }
}
