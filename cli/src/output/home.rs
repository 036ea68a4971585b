//! A home and its monitor in words, for the terminal and the report alike.

use std::collections::BTreeMap;
use std::fmt::Write;

use fortalice_core::{AlertKind, BlindSpot, SensorRole, Severity, Standing};
use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use toml::Value;

use super::{plain, tell};
use crate::input::{Home, role_name};
use crate::job::{Gateway, Raised, Whereabouts};

pub fn kind(kind: AlertKind) -> &'static str {
    match kind {
        AlertKind::TooLong => "too-long",
        AlertKind::UnusualTime => "unusual-time",
        AlertKind::Silence => "silence",
        AlertKind::LikeMarked => "like-marked",
        AlertKind::Away => "away",
        AlertKind::Missed => "missed",
        AlertKind::TooOften => "too-often",
        AlertKind::Trend => "trend",
        AlertKind::Hazard => "hazard",
        _ => "sensor",
    }
}

pub fn severity(severity: Severity) -> &'static str {
    match severity {
        Severity::Notice => "notice",
        Severity::Check => "check",
        _ => "urgent",
    }
}

/// A monitor's local time, as the wall clock shows it.
pub fn wall_clock(local: u32) -> DateTime {
    TimeZone::UTC.to_datetime(Timestamp::UNIX_EPOCH + SignedDuration::from_secs(local.into()))
}

pub fn date_and_time(local: u32) -> String {
    wall_clock(local).strftime("%Y-%m-%d %H:%M").to_string()
}

pub fn duration(seconds: u32) -> String {
    match seconds / 60 {
        minutes @ 0..60 => format!("{minutes} min"),
        minutes @ 4320.. => format!("{} days", minutes / 1440),
        minutes if minutes % 60 == 0 => format!("{} h", minutes / 60),
        minutes => format!("{} h {} min", minutes / 60, minutes % 60),
    }
}

/// A home file that reads back as this home.
pub fn file(home: &Home) -> String {
    let mut text = String::from("# Guessed from the history. Check each role and room: the monitor relies on them.\n");
    text += "# Roles: motion, use, bed, seat, exit, appliance, hazard, presence, ignore.\n";
    text += "# Rooms that begin with bedroom, bathroom or kitchen carry that meaning.\n\n";
    text += &zone_line(home).unwrap_or("# timezone = \"Europe/Madrid\"\n".into());
    let limits = &home.limits;
    let _ = write!(
        text,
        "\n# What is never normal. These are the defaults.\n[limits]\n# silence_hours = {}\n# away_hours = {}\n\
         # appliance_minutes = {}\n# lost_minutes = {}\n\n[sensors]\n",
        limits.silence_seconds / 3600,
        limits.away_seconds / 3600,
        limits.appliance_seconds / 60,
        limits.lost_seconds / 60
    );
    text + &sensor_lines(home)
}

/// The same without its comments and limits.
pub fn bare_file(home: &Home) -> String {
    format!("{}[sensors]\n{}", zone_line(home).unwrap_or_default(), sensor_lines(home))
}

fn zone_line(home: &Home) -> Option<String> {
    let zone = jiff::fmt::temporal::DateTimePrinter::new().time_zone_to_string(home.timezone.as_ref()?).ok()?;
    Some(format!("timezone = {}\n", Value::from(zone)))
}

fn sensor_lines(home: &Home) -> String {
    let mut text = String::new();
    for device in &home.devices {
        // A string of JSON is one of TOML on one line, once the character that only TOML forbids is escaped.
        let key = serde_json::Value::from(&*device.entity).to_string().replace('\u{7f}', "\\u007f");
        let mut fields = vec![format!("role = \"{}\"", role_name(device.role))];
        fields.extend((!device.room.is_empty()).then(|| format!("room = {}", Value::from(&*device.room))));
        fields.extend(device.on_above.map(|threshold| format!("on_above = {threshold:?}")));
        fields.extend((device.role == SensorRole::Holiday).then(|| "away_when = \"on\"".into()));
        for (key, list) in [("on_when", &device.on_when), ("replaces", &device.replaces)] {
            fields.extend((!list.is_empty()).then(|| format!("{key} = {}", Value::from(list.clone()))));
        }
        let remark = if device.remark.is_empty() { String::new() } else { format!("  # {}", device.remark) };
        let _ = writeln!(text, "{key} = {{ {} }}{remark}", fields.join(", "));
    }
    text
}

/// A line for each role in each room, with its entities.
pub fn outline(home: &Home) -> Vec<String> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for device in &home.devices {
        let threshold = device.on_above.map_or(String::new(), |threshold| format!(" above {threshold}"));
        let group = (!device.is_watched(), device.room.is_empty(), &device.room, role_name(device.role));
        groups.entry(group).or_default().push(format!("{}{threshold}", plain(&device.entity)));
    }
    let line = |((_, _, room, role), entities): ((bool, bool, &String, &str), Vec<String>)| {
        format!("{role}{}{room}: {}", if room.is_empty() { "" } else { " in the " }, entities.join(", "))
    };
    groups.into_iter().map(line).collect()
}

/// An instant in Unix seconds, in RFC 3339.
pub fn instant(second: i64) -> String {
    Timestamp::from_second(second).unwrap_or_default().strftime("%Y-%m-%dT%H:%M:%SZ").to_string()
}

pub fn alert_json(raised: &Raised) -> serde_json::Value {
    serde_json::json!({
        "time": instant(raised.time),
        "entity": raised.entity,
        "reason": raised.reason,
        "kind": raised.kind,
        "seconds": raised.seconds,
        "severity": severity(raised.severity),
        "situation": raised.situation,
        "ended": raised.ended,
    })
}

/// How things stand.
pub struct Status {
    pub time: u32,
    pub standing: Standing,
    /// The worst of the situations that are going on.
    pub severity: Option<Severity>,
    pub headline: &'static str,
    pub last_sign: String,
    /// The time of that sign, in Unix seconds.
    pub last_sign_time: Option<i64>,
    pub not_judged: Vec<String>,
}

impl Status {
    pub fn of(gateway: &Gateway<'_>) -> Self {
        let monitor = &gateway.monitor;
        let (overview, severity) = (monitor.overview(), monitor.situations().map(|alert| alert.severity).max());
        let spots: Vec<_> = monitor.blind_spots().collect();
        let headline = match (overview.standing, severity) {
            (Standing::Abnormal, Some(Severity::Urgent)) => "Someone may need help now",
            (Standing::Abnormal, _) => "Something is unusual; look today",
            _ if spots.contains(&BlindSpot::SensorsLost) => "The monitor cannot see the home",
            (Standing::Normal, _) => "All is as usual",
            _ if spots.contains(&BlindSpot::Gap) => "No sign of life since a gap in the data",
            _ => "Nothing unusual was seen, but not everything can be judged",
        };
        let place = match gateway.whereabouts() {
            Whereabouts::Bed => "In bed or in the bedroom".into(),
            Whereabouts::Room(room) => format!("In the {room}"),
            Whereabouts::AtHome => "At home".into(),
            Whereabouts::Out => "Out of the home".into(),
            Whereabouts::Unknown => "Whereabouts unknown".into(),
        };
        let last_sign_time = overview.last_sign.and_then(|(_, time)| {
            // When the clocks go back, an hour's times come twice.
            let either = gateway.zone.to_ambiguous_timestamp(wall_clock(time));
            let both = [either.earlier(), either.later()].into_iter().flatten().map(Timestamp::as_second);
            both.min_by_key(|then| (gateway.now() - then - i64::from(overview.silent_seconds)).abs())
        });
        let last_sign = overview.last_sign.map_or("No sign of life has been seen.".into(), |(sensor, time)| {
            let (name, when) =
                (monitor.name(sensor).unwrap_or_default(), wall_clock(time).strftime("%a %-d %b at %H:%M"));
            let ago = last_sign_time.map(|then| gateway.now() - then).filter(|&seconds| seconds >= 60);
            let ago = ago.map_or(String::new(), |seconds| format!(", {} earlier", duration(seconds as u32)));
            format!("Last sign of life: {name}, on {when}{ago}. {place}.")
        });
        let not_judged = spots.into_iter().map(|spot| blind_spot(spot, gateway)).collect();
        Self {
            time: gateway.local(),
            standing: overview.standing,
            severity,
            headline,
            last_sign,
            last_sign_time,
            not_judged,
        }
    }

    /// Warns of all that is not judged.
    pub fn warn(&self) {
        self.not_judged.iter().for_each(|line| tell(format_args!("warning: not judged: {}", plain(line))));
    }

    pub fn summary(&self) -> String {
        format!("at {}: {}. {}", date_and_time(self.time), self.headline, plain(&self.last_sign))
    }
}

/// What is not judged, and why.
fn blind_spot(spot: BlindSpot, gateway: &Gateway<'_>) -> String {
    let text = match spot {
        BlindSpot::SensorsLost => "signs of life: most or all sensors that could show them are missing or unavailable",
        BlindSpot::Sensor => {
            let unknown =
                gateway.devices().filter(|&(sensor, _)| gateway.monitor.standing(sensor) == Ok(Standing::Unknown));
            let names: Vec<_> = unknown.map(|(_, device)| &*device.entity).collect();
            return format!(
                "what these sensors would show, as they are unavailable, stuck or silent: {}",
                names.join(", ")
            );
        }
        BlindSpot::NoRoutine => "the routine: it has not been learned yet, so only the limits hold",
        BlindSpot::Clock => "times of day: the data has just resumed after a gap, or the clock has jumped",
        BlindSpot::Gap => "the place: there has been no sign of life since a gap in the data",
        BlindSpot::Holiday => "the time away: the holiday switch is on",
        BlindSpot::Memory => "some sensors' episodes: there is no room for their rules",
        BlindSpot::Outings => "outings: with no exit or presence sensor, being out cannot be told from lying still",
        BlindSpot::Meals => "missed meals: no kitchen sensor is used nearly every day",
        BlindSpot::NightVisits => "night visits to the toilet: there is no bathroom sensor",
        BlindSpot::Bedroom => "staying in the bedroom: there is no bed or bedroom sensor",
        BlindSpot::NightFalls => {
            "a fall in the bathroom at night, until morning: sleep often follows a bathroom sensor. A bed sensor would help"
        }
        BlindSpot::DayFalls => {
            "a fall by day or in the evening, for four hours or more: such long silences are usual in some room. More motion sensors would help"
        }
        _ => "trends: they take 17 days at home",
    };
    text.into()
}
