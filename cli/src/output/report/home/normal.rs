//! Each definition of what is normal, as the engine holds it.

use std::collections::HashSet;

use fortalice_alloc::syntax::english;
use fortalice_alloc::{Expression, fortifiers, rules};
use fortalice_core::{EpisodeKind, Model, SensorRole};
use maud::{Markup, html};

use super::sentence;
use crate::input::Device;
use crate::job::Gateway;
use crate::output::names;

const OF_SENSORS: [EpisodeKind; 5] = [
    EpisodeKind::Silence,
    EpisodeKind::NightSilence,
    EpisodeKind::RoomWait,
    EpisodeKind::SensorWait,
    EpisodeKind::Activity,
];
const OF_HOME: [(EpisodeKind, &str); 6] = [
    (EpisodeKind::Silence, "a silence, when the place is not known"),
    (EpisodeKind::BedroomStay, "stirring in the bedroom without leaving it"),
    (EpisodeKind::NightVisits, "a night's visits to the bathroom"),
    (EpisodeKind::NightActivity, "being about the home at night"),
    (EpisodeKind::Week, "a week"),
    (EpisodeKind::Health, "the state of the sensors and of the monitor"),
];

fn title(kind: EpisodeKind, device: &Device, name: &str) -> String {
    let place = match device.role {
        SensorRole::Exit | SensorRole::Presence | SensorRole::Holiday => "out of the home".into(),
        SensorRole::Seat => "on a seat".into(),
        SensorRole::Bed => "in bed".into(),
        _ if device.room.is_empty() => format!("after {name}"),
        _ => format!("in the {}", device.room),
    };
    match kind {
        EpisodeKind::Silence => format!("a silence {place}"),
        EpisodeKind::NightSilence => format!("a silence {place} that begins from 01:00 to 05:00"),
        EpisodeKind::RoomWait => format!("activity elsewhere without using the {}", device.room),
        EpisodeKind::SensorWait => format!("activity without using {name}"),
        _ => format!("{name} being on or open"),
    }
}

pub fn definitions(gateway: &Gateway<'_>) -> Markup {
    let (monitor, mut seen) = (&gateway.monitor, HashSet::new());
    let mut of_sensors = |kinds: &[EpisodeKind]| -> Vec<_> {
        let all = kinds.iter().flat_map(|&kind| gateway.devices().map(move |(sensor, device)| (kind, sensor, device)));
        let all = all.filter(|(kind, _, device)| device.role != SensorRole::Hazard || *kind == EpisodeKind::Activity);
        let titled = all.filter_map(|(kind, sensor, device)| {
            Some((title(kind, device, monitor.name(sensor)?), monitor.model(sensor, kind)?))
        });
        // The sensors of one place share a model.
        titled.filter(|(_, model)| seen.insert(model.bytes().as_ptr())).collect()
    };
    let of_home =
        OF_HOME.into_iter().filter_map(|(kind, title)| Some((title.into(), monitor.home_model(kind)?))).collect();
    let groups = [
        ("Silences, by place", of_sensors(&OF_SENSORS[..2])),
        ("Habits", of_sensors(&OF_SENSORS[2..4])),
        ("The whole home", of_home),
        ("Each sensor's use", of_sensors(&OF_SENSORS[4..])),
    ];
    html! {
        p { "Normal is the learned routine, less the fixed limits, less whatever is like something marked abnormal." }
        @for (heading, models) in groups.iter().filter(|(_, models)| !models.is_empty()) {
            details { summary { (heading) } @for (title, model) in models { (definition(title, model)) } }
        }
    }
}

fn definition(title: &str, model: &Model<'_>) -> Markup {
    let (names, rules) = (names(model), rules(model));
    let never = model.labels().next().map_or_else(Vec::new, |(normal, _)| fortifiers(model, normal));
    html! {
        h3 { (sentence(title)) }
        ul {
            @for (index, rule) in rules.iter().enumerate() {
                @if rule.description == Expression::Top { li { "Normal" } }
                @else { li { @if index == 0 { "Normal if " } @else { "or if " } (english(&rule.description, &names)) } }
            }
            @for fortifier in &never { li { b { "but never if " } (english(fortifier, &names)) } }
        }
    }
}
