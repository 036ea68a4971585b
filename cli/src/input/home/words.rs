//! What the words of an entity's id say of it. Exports carry no device class, so the id is most of the evidence.

use fortalice_core::SensorRole;

/// Domains whose states change with nobody there. They would pass for signs of life.
const UNATTENDED_DOMAINS: &str = "automation calendar camera climate conversation counter humidifier image \
    input_datetime input_number input_select input_text lawn_mower media_player number schedule script select sun \
    timer todo tts update vacuum water_heater weather zone";
/// Domains that say too little of her: a lock locks itself, a tracker may be a television's, and a `button` is
/// pressed on a screen.
const UNTELLING_DOMAINS: &str = "lock device_tracker input_boolean button";
const BUTTON_DOMAINS: &str = "event button input_button scene";
const PRESENCE_DOMAINS: &str = "person device_tracker";

/// Words for what a device says of itself, where they follow the word for what it is.
const DIAGNOSTIC: &str = "battery charging charger connectivity connection connected online offline reachable ping cloud \
    linkquality lqi rssi signal wifi bluetooth update firmware tamper problem fault overheating overpowering uptime \
    identify restart reboot led indicator calibration sensitivity temperature temp humidity illuminance lux brightness \
    voltage frequency factor energy kwh summation total daily meter child test mode save focus ui ready next control \
    ding person vehicle package animal enabled rate dioxide";
/// Words for what switches itself.
const AUTOMATIC: &str = "boiler heating radiator thermostat furnace hvac pump compressor dehumidifier humidifier \
    aircon conditioner purifier ventilation router nas server printer backup sprinkler irrigation rain wind sun daylight \
    dark tod workday adaptive auto automatic aquarium robot vacuum solar inverter geyser";
/// Words for outside the home, where others pass too.
const OUTSIDE: &str =
    "outdoor outdoors outside garden yard backyard driveway street mailbox letterbox doorbell bell gate";
const PETS: &str = "cat dog pet";
/// Words that make a hazard whatever else the name says, and those that do if it says nothing else.
const HAZARD: &str = "smoke monoxide co leak wleak leakage flood sos panic emergency pendant fall pullcord";
const MAYBE_HAZARD: &str = "fire gas moisture help call alarm";
/// With one of these, such a word is part of something harmless.
const HARMLESS: &str = "clock wake phone soil plant place panel armed";
const PHONES: &str = "phone iphone mobile pixel galaxy watch tag";
const HOLIDAY: &str = "holiday holidays vacation away trip absent absence";
const APPLIANCE: &str = "stove stovetop hob cooker cooktop oven burner hotplate grill fryer iron heater straightener";
const MOTION: &str = "motion pir occupancy occupied presence movement radar mmwave area";
const BED: &str = "bed mattress";
const SEAT: &str = "seat chair armchair sofa couch settee recliner stool";
const EXIT: &str = "frontdoor maindoor backdoor sidedoor housedoor exit";
/// A door with one of these leads out, unless the name also has another room.
const OUTER: &str = "front main back rear side entrance entry foyer house apartment flat outside outer exterior external \
    porch garden patio terrace yard street";
const USE: &str = "door lid window cupboard cabinet drawer wardrobe closet dresser box tap faucet flush toilet shower bath \
    bathtub sink basin light lamp switch button fan fridge refrigerator freezer microwave kettle toaster coffee \
    dishwasher washer washing dryer tv television radio pill pillbox medicine contact lock blind curtain remote telephone dvd";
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

/// Phrases that mean something other than their words.
const PHRASES: [(&str, &str); 13] = [
    ("back door", "backdoor"),
    ("bed room", "bedroom"),
    ("bath room", "bathroom"),
    ("water closet", "toilet"),
    ("front room", "lounge"),
    ("sun room", "lounge"),
    ("garden room", "lounge"),
    ("gas fire", "heater"),
    ("electric fire", "heater"),
    ("water heater", "boiler"),
    ("water sensor", "leak"),
    ("water detector", "leak"),
    ("pull cord", "pullcord"),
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
        // `KitchenAStove2` has the words of `kitchen_a_stove_2`.
        let (letters, mut spaced) = (object.chars().collect::<Vec<_>>(), String::from(" "));
        for (index, letter) in letters.iter().enumerate() {
            let is_lower = |at: usize| letters.get(at).is_some_and(|letter| letter.is_lowercase());
            if letter.is_uppercase() && (is_lower(index.wrapping_sub(1)) || is_lower(index + 1)) {
                spaced.push(' ');
            }
            spaced.extend(letter.to_lowercase());
        }
        let spaced = spaced.replace("co2", "dioxide").replace(|letter: char| !letter.is_alphabetic(), " ") + " ";
        let spaced = PHRASES
            .iter()
            .fold(spaced, |text, (phrase, word)| text.replace(&format!(" {phrase} "), &format!(" {word} ")));
        Self { domain: domain.to_lowercase(), words: spaced.split_whitespace().map(String::from).collect() }
    }

    /// Where the last of these words stands.
    fn last(&self, lists: &[&str]) -> Option<usize> {
        self.words.iter().rposition(|word| lists.iter().any(|list| is_in(word, list)))
    }

    /// `wifi_smoke_alarm` is a smoke alarm, and `smoke_alarm_wifi` is not.
    fn is_diagnostic(&self) -> bool {
        self.last(&[DIAGNOSTIC]) > self.last(&[HAZARD, POWER, "door motion occupancy contact"])
    }

    /// Whether it is a hazard by its name, beyond doubt.
    pub fn is_hazard(&self) -> bool {
        let is_gas = self.has("gas") && self.has("detector alarm");
        (self.last(&[HAZARD]) > self.last(&["motion occupancy"]) || is_gas)
            && self.domain != "button"
            && !self.is_diagnostic()
            && !is_in(&self.domain, UNATTENDED_DOMAINS)
            && !self.is_light()
    }

    pub fn is_light(&self) -> bool {
        self.domain == "light" || self.has("light lamp")
    }

    /// Whether a timer or an automation could switch it.
    pub fn is_switched(&self) -> bool {
        is_in(&self.domain, "light switch fan")
    }

    /// Whether it is a device on the network, which may be anyone's or never move.
    pub fn is_tracker(&self) -> bool {
        self.domain == "device_tracker"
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
        let ends_on_thing = self.last(&[APPLIANCE]).is_some_and(|at| at + 1 == self.words.len());
        (self.has(POWER) || ends_on_thing || self.has(BED) || self.has(SEAT)) && !self.has(COOLING)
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
        let (is_door, is_light, is_motion) = (self.has("door"), self.is_light(), self.has("motion pir"));
        let is_outer = self.has(OUTER) && self.named_room().is_none_or(|room| room == "hall")
            || self.has("patio garden exterior outside");
        let is_exit = (self.has(EXIT) || is_door && is_outer) && !self.has("closet cupboard cabinet wardrobe drawer");
        let is_plain = !is_light && !is_door && !self.has("lid") && !self.has(MOTION);
        Some(match self.domain.as_str() {
            // What `watch` shows in Home Assistant comes back in later exports, and its alerts are no sign of life.
            "switch" if self.has("fortalice") && self.is_holiday() => SensorRole::Holiday,
            _ if self.has("fortalice") => SensorRole::Ignore,
            "person" => SensorRole::Presence,
            "device_tracker" if self.has(PHONES) => SensorRole::Presence,
            "alarm_control_panel" => SensorRole::Hazard,
            "input_boolean" if self.is_holiday() => SensorRole::Holiday,
            _ if self.is_hazard() => SensorRole::Hazard,
            domain if is_in(domain, UNATTENDED_DOMAINS) || is_in(domain, UNTELLING_DOMAINS) => SensorRole::Ignore,
            _ if self.is_diagnostic() || self.is_holiday() => SensorRole::Ignore,
            _ if self.has(APPLIANCE) && is_plain && !self.has("hood fan") => SensorRole::Appliance,
            _ if self.has(AUTOMATIC) || self.has(PETS) || self.has(PHONES) && !self.is_button() => SensorRole::Ignore,
            _ if self.has(MAYBE_HAZARD) && !self.has(HARMLESS) && is_plain => SensorRole::Hazard,
            _ if is_exit
                && !is_light
                && !is_motion
                && !self.is_switched()
                && !self.is_button()
                && !self.has("bell doorbell") =>
            {
                SensorRole::Exit
            }
            _ if self.has(OUTSIDE) || is_exit && (is_motion || self.is_button()) || self.has("porch") && is_light => {
                SensorRole::Ignore
            }
            _ if is_light || self.is_button() => SensorRole::Use,
            _ if self.has(BED) && !self.has("motion pir") => SensorRole::Bed,
            _ if self.has(SEAT) && !self.has("motion pir toilet") => SensorRole::Seat,
            _ if self.has(MOTION) => SensorRole::Motion,
            "cover" if !is_door => SensorRole::Ignore,
            domain if self.has(USE) || is_in(domain, "switch fan cover") => SensorRole::Use,
            // A sensor that is named after its room alone watches all of it.
            _ if self.named_room().is_some() && self.words.iter().all(|word| is_about_place(word)) => {
                SensorRole::Motion
            }
            _ => return None,
        })
    }
}
