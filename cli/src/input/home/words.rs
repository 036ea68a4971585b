//! What the words of an entity's id say of it. Exports carry no device class, so the id is most of the evidence.

use fortalice_core::SensorRole;

/// Domains whose states change with nobody there. They would pass for signs of life.
const UNATTENDED_DOMAINS: &str = "automation calendar camera climate conversation counter humidifier image \
    input_datetime input_number input_select input_text lawn_mower media_player number schedule script select sun \
    timer todo tts update vacuum water_heater weather zone";
const BUTTON_DOMAINS: &str = "event button input_button scene";
const PRESENCE_DOMAINS: &str = "person device_tracker";

/// Words for what a device says of itself, whatever else its name says.
const DIAGNOSTIC: &str = "battery charging connectivity connection connected online offline reachable ping linkquality \
    lqi rssi signal wifi update firmware tamper problem fault uptime identify restart reboot led indicator calibration \
    sensitivity temperature humidity illuminance lux brightness voltage energy kwh total daily meter child test";
/// Words for what switches itself.
const AUTOMATIC: &str = "boiler heating radiator thermostat furnace hvac pump compressor dehumidifier humidifier \
    aircon conditioner purifier ventilation router nas server printer sprinkler irrigation rain wind sun daylight dark \
    workday aquarium robot vacuum solar inverter geyser";
/// Words for outside the home, where others pass too.
const OUTSIDE: &str =
    "outdoor outdoors outside garden yard backyard driveway street mailbox letterbox doorbell gate cat dog pet";
const HAZARD: &str =
    "smoke fire gas monoxide co leak leakage flood moisture sos panic emergency pendant help call fall alarm";
/// With one of these, a hazard's word is part of something harmless.
const HARMLESS: &str = "clock wake phone soil plant place";
const HOLIDAY: &str = "holiday holidays vacation away trip absent absence";
const APPLIANCE: &str = "stove stovetop hob cooker cooktop oven burner hotplate grill fryer iron heater straightener";
const MOTION: &str = "motion pir occupancy occupied presence movement radar mmwave area";
const BED: &str = "bed mattress";
const SEAT: &str = "seat chair armchair sofa couch settee recliner";
const EXIT: &str = "frontdoor maindoor backdoor sidedoor housedoor exit";
/// A door with one of these leads out, unless the name also has another room.
const OUTER: &str = "front main back rear side entrance entry foyer house apartment flat outside outer exterior external \
    porch garden patio terrace yard street";
const USE: &str = "door window cupboard cabinet drawer wardrobe closet dresser box tap faucet flush toilet shower bath \
    bathtub sink basin light lamp switch button fan fridge refrigerator freezer microwave kettle toaster coffee \
    dishwasher washer washing dryer tv television radio pill pillbox medicine contact lock blind curtain remote phone";
/// Their power shows their thermostat, and no use.
const COOLING: &str = "fridge refrigerator freezer";
const POWER: &str = "power watt watts wattage current consumption load flow";
/// Words that say nothing of what a sensor senses.
const QUALIFIERS: &str = "room sensor detector ias zone state status main master guest upstairs downstairs upper lower";

/// Each room with the words that name it. Earlier rooms win: `hall_bathroom_door` is the bathroom's.
const ROOMS: [(&str, &str); 9] = [
    ("bathroom", "bathroom restroom washroom lavatory ensuite wc toilet"),
    ("bedroom", "bedroom"),
    ("kitchen", "kitchen kitchenette pantry"),
    ("living room", "living livingroom lounge sitting den family"),
    ("dining room", "dining diningroom"),
    ("study", "study office work"),
    ("utility room", "utility laundry basement cellar"),
    ("garage", "garage"),
    ("hall", "hall hallway corridor landing stairs entrance entry entryway foyer porch"),
];
/// Each room with the things that stand in it.
const FITTINGS: [(&str, &str); 4] = [
    ("bathroom", "shower bath bathtub basin washbasin flush"),
    ("bedroom", "bed mattress bedside nightstand wardrobe dresser closet"),
    (
        "kitchen",
        "fridge refrigerator freezer microwave kettle toaster coffee dishwasher stove stovetop hob cooker cooktop \
        oven burner hotplate fryer cupboard cutlery pans plates cups groceries",
    ),
    ("living room", "sofa couch settee armchair recliner chair tv television"),
];

/// An entity id, taken apart.
pub struct Name {
    domain: String,
    words: Vec<String>,
}

fn is_in(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|known| known == word)
}

fn is_about_place(word: &str) -> bool {
    word.len() == 1 || is_in(word, QUALIFIERS) || ROOMS.iter().any(|(_, words)| is_in(word, words))
}

impl Name {
    pub fn of(entity: &str) -> Self {
        let (domain, object) = entity.split_once('.').unwrap_or(("", entity));
        // `FrontDoor2` has the words of `front_door_2`.
        let mut spaced = String::new();
        for (before, letter) in [' '].into_iter().chain(object.chars()).zip(object.chars()) {
            if before.is_lowercase() && letter.is_uppercase() {
                spaced.push(' ');
            }
            spaced.extend(letter.to_lowercase());
        }
        let spaced = spaced.replace(|letter: char| !letter.is_alphabetic(), " ");
        let spaced = spaced.replace("bed room", "bedroom").replace("bath room", "bathroom");
        Self { domain: domain.to_lowercase(), words: spaced.split_whitespace().map(String::from).collect() }
    }

    /// Whether it has one of the words, or its plural.
    fn has(&self, list: &str) -> bool {
        self.words.iter().any(|word| is_in(word, list) || word.strip_suffix('s').is_some_and(|one| is_in(one, list)))
    }

    pub fn is_button(&self) -> bool {
        is_in(&self.domain, BUTTON_DOMAINS) || self.domain == "sensor" && self.has("action click")
    }

    /// Whether, as a presence sensor, it is on while she is away.
    pub fn is_holiday(&self) -> bool {
        self.has(HOLIDAY) && !is_in(&self.domain, PRESENCE_DOMAINS)
    }

    /// Whether its number is high while something is in use.
    pub fn is_power(&self) -> bool {
        (self.has(POWER) || self.has(APPLIANCE) || self.has(BED) || self.has(SEAT))
            && !self.has(COOLING)
            && !self.has("factor")
    }

    fn named_room(&self) -> Option<&'static str> {
        ROOMS.iter().find(|(_, words)| self.has(words)).map(|&(room, _)| room)
    }

    pub fn room(&self) -> &'static str {
        let fitting = || FITTINGS.iter().find(|(_, words)| self.has(words)).map(|&(room, _)| room);
        self.named_room().or_else(fitting).unwrap_or(if self.role() == Some(SensorRole::Exit) { "hall" } else { "" })
    }

    /// The role, if the name gives one away.
    pub fn role(&self) -> Option<SensorRole> {
        let is_door = self.has("door") || self.domain == "lock";
        let is_outer = self.has(OUTER) && self.named_room().is_none_or(|room| room == "hall")
            || self.has("patio garden exterior outside");
        let is_furniture = self.has("closet cupboard cabinet wardrobe");
        let is_light = self.domain == "light" || self.has("light lamp");
        Some(match self.domain.as_str() {
            domain if is_in(domain, UNATTENDED_DOMAINS) || self.has(DIAGNOSTIC) => SensorRole::Ignore,
            domain if is_in(domain, PRESENCE_DOMAINS) => SensorRole::Presence,
            "alarm_control_panel" => SensorRole::Hazard,
            _ if self.is_holiday() => SensorRole::Holiday,
            "input_boolean" => SensorRole::Ignore,
            _ if self.has(APPLIANCE)
                && !self.has("leak smoke water")
                && !is_door
                && !is_light
                && !self.has("hood fan") =>
            {
                SensorRole::Appliance
            }
            _ if self.has(HAZARD) && !self.has(HARMLESS) && !is_light && !is_door && !self.has(MOTION) => {
                SensorRole::Hazard
            }
            _ if self.has(AUTOMATIC) || self.has("heater") => SensorRole::Ignore,
            _ if is_door && self.has("cat dog pet") => SensorRole::Ignore,
            _ if (self.has(EXIT) || is_door && is_outer)
                && !is_furniture
                && !is_light
                && !self.has("motion pir bell doorbell") =>
            {
                SensorRole::Exit
            }
            _ if self.has(OUTSIDE)
                || self.has("bell")
                || self.has("door porch") && self.has("front") && self.has("motion") =>
            {
                SensorRole::Ignore
            }
            _ if is_light || self.is_button() => SensorRole::Use,
            _ if self.has(BED) && !self.has("motion pir") => SensorRole::Bed,
            _ if self.has(SEAT) && !self.has("motion pir toilet") => SensorRole::Seat,
            _ if self.has(MOTION) => SensorRole::Motion,
            "cover" if !is_door => SensorRole::Ignore,
            domain if self.has(USE) || is_in(domain, "switch fan lock cover") => SensorRole::Use,
            // A sensor that is named after its room alone watches all of it.
            _ if self.named_room().is_some() && self.words.iter().all(|word| is_about_place(word)) => {
                SensorRole::Motion
            }
            _ => return None,
        })
    }
}
