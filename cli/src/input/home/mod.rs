//! What each entity of a home is: from a home file, or guessed from a history.

mod behaviour;
mod casas;
mod check;
mod file;
mod guess;
mod states;
mod words;

use fortalice_core::{Limits, SensorRole};
use jiff::tz::TimeZone;

pub use self::file::{parse_home, read_home};

/// The holiday switch of `watch`, by the entity id that Home Assistant gives it.
pub const OWN_SWITCH: &str = "switch.fortalice_holiday";
/// The fields in which Zigbee2MQTT tells of a press.
pub const BUTTON_FIELDS: [&str; 2] = ["action", "click"];

/// The roles by their names in a home file. A holiday switch is a `presence` that is away when on.
const ROLES: [(&str, SensorRole); 9] = [
    ("motion", SensorRole::Motion),
    ("use", SensorRole::Use),
    ("bed", SensorRole::Bed),
    ("seat", SensorRole::Seat),
    ("exit", SensorRole::Exit),
    ("appliance", SensorRole::Appliance),
    ("hazard", SensorRole::Hazard),
    ("presence", SensorRole::Presence),
    ("ignore", SensorRole::Ignore),
];

#[derive(Clone, Debug, Default)]
pub struct Home {
    pub timezone: Option<TimeZone>,
    pub limits: Limits,
    pub devices: Vec<Device>,
    pub is_guessed: bool,
}

impl Home {
    pub fn zone(&self) -> TimeZone {
        self.timezone.clone().unwrap_or(TimeZone::UTC)
    }

    pub fn watches(&self, entity: &str) -> bool {
        self.devices.iter().any(|device| device.is_watched() && device.goes_by(entity))
    }

    /// Whether it does not name an entity that, by its name, may be worth watching.
    pub fn overlooks(&self, entity: &str) -> bool {
        !self.devices.iter().any(|device| device.goes_by(entity))
            && words::Name::of(entity).role().is_some_and(|role| role != SensorRole::Ignore)
    }

    /// Adds the holiday switch that `watch` has of its own, in place of any that an export of it has put in the file.
    pub fn add_own_switch(&mut self) {
        self.devices.retain(|device| device.entity != OWN_SWITCH);
        self.devices.push(Device { entity: OWN_SWITCH.into(), role: SensorRole::Holiday, ..Device::default() });
    }
}

/// One entity.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Device {
    pub entity: String,
    pub role: SensorRole,
    /// It may be empty.
    pub room: String,
    /// For a numeric sensor: the value above which it is on.
    pub on_above: Option<f32>,
    /// The states in which it is on, where the usual words will not do.
    pub on_when: Vec<String>,
    /// The entity ids that it had before, or those of the devices that it replaced.
    pub replaces: Vec<String>,
    /// The MQTT topic that has its states, if that is not statestream's, and the key that they have there in JSON.
    pub topic: Option<String>,
    pub field: Option<String>,
    /// For a guess that is not plain from the name: why it was made, and whether the user should check it.
    pub remark: &'static str,
    pub is_doubtful: bool,
}

impl Device {
    pub fn is_watched(&self) -> bool {
        self.role != SensorRole::Ignore
    }

    pub fn is_own_switch(&self) -> bool {
        self.entity == OWN_SWITCH
    }

    /// Whether it is watched, and its states come from the home.
    pub fn is_sensor(&self) -> bool {
        self.is_watched() && self.role != SensorRole::Activity && !self.is_own_switch()
    }

    /// Whether a history's entity is this device.
    pub fn goes_by(&self, entity: &str) -> bool {
        self.entity == entity || self.replaces.iter().any(|old| old == entity)
    }

    /// Whether each new state of it is a press.
    pub fn is_button(&self) -> bool {
        self.field
            .as_deref()
            .map_or_else(|| words::Name::of(&self.entity).is_button(), |field| BUTTON_FIELDS.contains(&field))
    }
}

pub fn role_name(role: SensorRole) -> &'static str {
    if role == SensorRole::Activity {
        return "activity";
    }
    let role = if role == SensorRole::Holiday { SensorRole::Presence } else { role };
    ROLES.iter().find(|(_, known)| *known == role).map_or("use", |(name, _)| name)
}

pub fn parse_zone(text: &str) -> Result<TimeZone, String> {
    let offset_or_name = jiff::fmt::temporal::DateTimeParser::new().parse_time_zone(text);
    offset_or_name.map_err(|_| "give a zone's name, such as Europe/Madrid, or an offset such as +01:00".into())
}
