//! A strip for each day, coloured by where she was, with the alerts on it.

use std::collections::{BTreeMap, BTreeSet};

use fortalice_core::Severity;
use maud::{Markup, html};

use super::{badge, sentence};
use crate::job::{Raised, Replayed, Stay, Whereabouts};
use crate::output::home::{severity, wall_clock};
use crate::output::plain;
use crate::output::report::routine::DAY;

/// The latest days are shown at once, and earlier ones on request. More than a year would make the page too large.
const DAYS_SHOWN: usize = 14;
const MOST_DAYS: usize = 366;
/// Okabe and Ito's colours, which people who are colour-blind can tell apart, and then some lighter ones.
const ROOM_COLOURS: [&str; 7] = ["#009e73", "#cc79a7", "#f0e442", "#8c6d31", "#a6dba0", "#9e9ac8", "#fdd0a2"];

#[derive(Default)]
struct Day<'r> {
    /// Each stay, with its first minute and the one after its last.
    stays: Vec<(u32, u32, &'r Whereabouts)>,
    alerts: Vec<&'r Raised>,
}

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

pub fn strips(found: &Replayed) -> Markup {
    let (mut days, legend) = (BTreeMap::<u32, Day<'_>>::new(), legend(&found.stays));
    for stay in found.stays.iter().filter(|stay| stay.end > stay.start) {
        for date in stay.start / DAY..=(stay.end - 1) / DAY {
            let minute = |time: u32| time.saturating_sub(date * DAY).min(DAY) / 60;
            days.entry(date).or_default().stays.push((minute(stay.start), minute(stay.end), &stay.whereabouts));
        }
    }
    found.alerts.iter().for_each(|raised| days.entry(raised.alert.time / DAY).or_default().alerts.push(raised));
    // A day that no export covers is shown too, as not watched.
    let span = days.keys().next().zip(days.keys().next_back()).map(|(&first, &last)| first..=last);
    let dates: Vec<_> = span.into_iter().flatten().rev().take(MOST_DAYS).collect();
    let (latest, earlier) = dates.split_at(dates.len().min(DAYS_SHOWN));
    let unwatched = Day::default();
    let list = |dates: &[u32]| {
        html! {
            div.day.hours { span {} div { @for hour in ["0:00", "6:00", "12:00", "18:00"] { span { (hour) } } } }
            @for &date in dates { (strip(date, days.get(&date).unwrap_or(&unwatched), &legend)) }
        }
    };
    html! {
        p.legend {
            @for (name, colour) in legend.values().filter(|(name, _)| !name.is_empty()) {
                span { span.swatch style={ "background:" (colour) } {} (name) } " "
            }
            span { span.swatch.unwatched {} "not known" }
        }
        (list(latest))
        @if !earlier.is_empty() { details.earlier { summary { (earlier.len()) " earlier days" } (list(earlier)) } }
    }
}

fn strip(date: u32, day: &Day<'_>, legend: &BTreeMap<&Whereabouts, (String, &'static str)>) -> Markup {
    let name = wall_clock(date * DAY).strftime("%a %-d %b").to_string();
    let is_minor = |raised: &Raised| raised.alert.severity == Severity::Notice && !raised.alert.ended;
    let (minor, major): (Vec<&Raised>, Vec<_>) = day.alerts.iter().partition(|raised| is_minor(raised));
    let lines = |alerts: &[&Raised]| {
        html! {
            ul.alerts { @for Raised { alert, reason, .. } in alerts { li {
                @if alert.ended { span.badge.notice { "over" } } @else { (badge(alert.severity)) }
                span { b { (wall_clock(alert.time).strftime("%H:%M")) } " " (sentence(reason.trim_start_matches("over: "))) }
            } } }
        }
    };
    html! {
        div.day {
            span { (name) }
            div.strip.unwatched {
                svg viewBox="0 0 1440 1" preserveAspectRatio="none" shape-rendering="crispEdges" role="img" aria-label={ "Rooms on " (name) } {
                    @for (place, (room, colour)) in legend {
                        @let own = day.stays.iter().filter(|stay| stay.2 == *place);
                        @let path: String = own.map(|(from, to, _)| format!("M{from} 0H{to}V1H{from}")).collect();
                        @if !path.is_empty() && !room.is_empty() { path d=(path) fill=(colour) { title { (room) } } }
                    }
                }
                @for raised in major.iter().filter(|raised| !raised.alert.ended) {
                    @let left = format!("left:{:.1}%", f64::from(raised.alert.time % DAY) * 100.0 / f64::from(DAY));
                    span.pin.(severity(raised.alert.severity)) style=(left) title=(plain(&raised.reason)) { "!" }
                }
            }
            @if !day.alerts.is_empty() { div.told {
                (lines(&major))
                @if !minor.is_empty() {
                    details { summary { (minor.len()) @if minor.len() == 1 { " notice" } @else { " notices" } } (lines(&minor)) }
                }
            } }
        }
    }
}
