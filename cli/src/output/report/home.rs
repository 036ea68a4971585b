//! The page of `monitor`: a home's alerts, and each sensor's episodes within their normal region.

use fortalice_alloc::definition;
use fortalice_alloc::syntax::english;
use fortalice_core::{Episode, EpisodeKind, Model, Monitor, Sensor};
use maud::html;

use super::page::{figures, page, section};
use super::regions::{Axes, regions};
use super::routine::{Alert, DAY, Point, Routine, routine_charts};
use crate::job::{Raised, Replay};
use crate::output::{names, plain};

const AXES: Axes<'static> = Axes { time: "time", duration: "minutes", group: None };

pub fn monitored(replay: &Replay<'_>, monitor: &Monitor<'_>, alerts: &[Raised]) -> String {
    let charts = |kind| {
        let routines = replay.entities().filter_map(|(sensor, _)| routine(monitor, sensor, kind, alerts));
        routine_charts(&routines.collect::<Vec<_>>(), "minutes")
    };
    let rule = |sensor, kind| {
        monitor.model(sensor, kind).map_or("no rules".into(), |model| english(&normal(&model), &names(&model)))
    };
    let body = html! {
        (figures(&[
            ("sensors", replay.entities().count().to_string()),
            ("days judged", format!("{:.1}", replay.judged_days())),
            ("alerts", alerts.len().to_string()),
            ("alerts a day", format!("{:.2}", alerts.len() as f64 / replay.judged_days())),
        ]))
        p.note { "This is no medical or emergency device. It misses things, and it raises false alarms." }
        (section("Alerts", html! {
            @if alerts.is_empty() { p { "None." } }
            ul { @for raised in alerts { li { (raised.local_time()) ": " (plain(&raised.reason)) } } }
        }))
        (section("Activity, by its start and length", charts(EpisodeKind::Activity)))
        (section("Long silences after each sensor, by their end and length", charts(EpisodeKind::Silence)))
        (section("Normal activity", html! {
            ul { @for (sensor, entity) in replay.entities() { li { (plain(entity)) ": " (rule(sensor, EpisodeKind::Activity)) } } }
        }))
    };
    page("The home's routine", body)
}

fn normal(model: &Model<'_>) -> fortalice_alloc::Expression {
    model.labels().next().map_or(fortalice_alloc::Expression::Bottom, |(normal, _)| definition(model, normal))
}

/// A silence is judged by the time at which it is still going on, and activity by its start.
fn point(episode: &Episode) -> Point {
    let lasted = if episode.kind == EpisodeKind::Silence { episode.seconds } else { 0 };
    Point { second: (episode.start % DAY + lasted) % DAY, duration: f64::from(episode.seconds.max(1)) / 60.0 }
}

fn routine(monitor: &Monitor<'_>, sensor: Sensor, kind: EpisodeKind, alerts: &[Raised]) -> Option<Routine> {
    let is_own = |episode: &Episode| (episode.sensor, episode.kind) == (sensor, kind);
    let own = alerts.iter().filter(|raised| is_own(&raised.alert.episode));
    let routine = Routine {
        name: monitor.name(sensor)?.into(),
        points: monitor.episodes().filter(is_own).map(|episode| point(&episode)).collect(),
        alerts: own
            .map(|raised| Alert {
                point: point(&raised.alert.episode),
                text: format!("{}: {}", raised.local_time(), raised.reason),
            })
            .collect(),
        regions: monitor.model(sensor, kind).map_or_else(Vec::new, |model| regions(&normal(&model), &AXES)),
    };
    (!routine.points.is_empty() || !routine.alerts.is_empty()).then_some(routine)
}
