//! The page of `monitor` and `watch`, for a carer: how things stand, each day, trends, the sensors, and what counts as normal.

mod days;
mod normal;
mod trends;

use fortalice_core::{AlertKind, Monitor, Severity, Standing};
use maud::{Markup, PreEscaped, html};

use super::page::{page, section};
use crate::input::role_name;
use crate::job::Gateway;
use crate::output::home::{Status, severity, wall_clock};
use crate::output::plain;

/// `unwatched` are the entities that no sensor stands for.
pub fn monitored(gateway: &Gateway<'_>, status: &Status, warnings: &[String], unwatched: &[&String]) -> String {
    let (monitor, found) = (&gateway.monitor, &gateway.findings);
    let tone = match (status.standing, status.severity) {
        (Standing::Abnormal, Some(Severity::Urgent)) => "urgent",
        (Standing::Abnormal, _) => "check",
        (Standing::Normal, _) => "fine",
        _ => "unsure",
    };
    let mut open: Vec<_> = monitor.situations().filter(|alert| alert.severity > Severity::Notice).collect();
    open.sort_by_key(|alert| std::cmp::Reverse(alert.severity));
    let body = html! {
        style { (PreEscaped(include_str!("style.css"))) }
        div.standing.(tone) {
            p.note { "As of " (wall_clock(status.time).strftime("%A %-d %B %Y, %H:%M")) }
            p.headline { (status.headline) }
            p { (plain(&status.last_sign)) }
            @if !open.is_empty() {
                ul.alerts { @for alert in &open { li { (badge(alert.severity)) span { (reason(monitor, alert)) } } } }
            }
        }
        (section("What is not being judged", html! {
            @if status.not_judged.is_empty() && warnings.is_empty() { p { "Everything that the monitor can judge is being judged." } }
            ul { @for line in status.not_judged.iter().chain(warnings) { li { (sentence(line)) "." } } }
            p {
                @match found.trained {
                    Some(time) => { "Until " (wall_clock(time).strftime("%-d %B at %H:%M")) }
                    None => "On all the days below",
                }
                " the routine was still being learned, so only the limits were judged."
            }
            p.note { "This is no medical or emergency device. It misses things, and it raises false alarms." }
        }))
        (section("Day by day", days::strips(found)))
        (section("Trends", trends::charts(monitor)))
        (section("Sensors", sensors(gateway, unwatched)))
        (section("What counts as normal", normal::definitions(gateway)))
    };
    page("How things stand at home", body)
}

fn badge(of: Severity) -> Markup {
    html! { span.badge.(severity(of)) { (severity(of)) } }
}

/// Text with a capital letter.
fn sentence(text: &str) -> String {
    let text = plain(text);
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

fn reason(monitor: &Monitor<'_>, alert: &fortalice_core::Alert) -> String {
    sentence(monitor.describe(alert, &mut [0; 512]).unwrap_or_default())
}

/// The sensors that need attention, and then all of them.
fn sensors(gateway: &Gateway<'_>, others: &[&String]) -> Markup {
    let monitor = &gateway.monitor;
    let faults: Vec<_> = monitor.situations().filter(|alert| alert.kind == AlertKind::Sensor).collect();
    let is_sound = |sensor| monitor.standing(sensor) != Ok(Standing::Unknown);
    let (sound, all) = (gateway.devices().filter(|&(sensor, _)| is_sound(sensor)).count(), gateway.devices().count());
    html! {
        @if gateway.home.is_guessed { p { "Their roles and rooms were guessed. Please check them below." } }
        p { (sound) " of " (all) " seem to be working." }
        ul.alerts { @for fault in &faults { li { (badge(fault.severity)) span { (reason(monitor, fault)) } } } }
        details open[all <= 16] {
            summary { "Each sensor" }
            div.scroll { table.sensors {
                thead { tr { th { "Sensor" } th { "Role and room" } th { "Last change" } } }
                tbody { @for (sensor, device) in gateway.devices() { tr {
                    th title=(plain(&device.entity)) {
                        (plain(monitor.name(sensor).unwrap_or_default()))
                        @if !is_sound(sensor) { " " span.badge.check { "in doubt" } }
                    }
                    td { (role_name(device.role)) @if !device.room.is_empty() { ", " (plain(&device.room)) } }
                    td { @match gateway.feed(sensor).memory.changed {
                        Some(time) => (wall_clock(time).strftime("%-d %b, %H:%M")),
                        None => "never",
                    } }
                } } }
            } }
        }
        @if !others.is_empty() {
            details { summary { "Not watched: " (others.len()) } ul { @for entity in others { li { (plain(entity)) } } } }
        }
    }
}
