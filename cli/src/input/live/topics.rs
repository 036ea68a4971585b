//! The MQTT topics of a home, and what a message on each means.
//!
//! A sensor's states come from Home Assistant's statestream, or from a topic of its own as Zigbee2MQTT writes them.

use fortalice_core::SensorRole;
use indexmap::IndexMap;

use super::payloads::{field_state, fields, is_online, plain_state};
use super::{Marking, Report, UNAVAILABLE, is_topic, parse_mark, shown, state_of};
use crate::input::error::{printable, quote};
use crate::input::{Device, Error, Home, OWN_SWITCH};

/// The watcher's own topics that it reads, after its prefix.
pub const MARK: &str = "mark";
pub const HOLIDAY: &str = "holiday/set";
const STATES: &str = "states";

/// The first levels of the topics.
#[derive(Clone, Debug)]
pub struct Prefixes {
    pub own: String,
    pub statestream: String,
    pub discovery: String,
}

impl Prefixes {
    pub fn own(&self, name: &str) -> String {
        format!("{}/{name}", self.own)
    }
}

/// What a message means.
#[derive(Debug, PartialEq)]
pub enum News<'h> {
    /// A report of the sensor with this entity id.
    Sensor(&'h str, Report),
    /// A message from the sensor's device that lacks its field, and the words for that.
    NoField(&'h str, String),
    Mark(Marking),
    HomeAssistant(Word),
    Warning(String),
}

/// What is heard of Home Assistant itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    /// It has just connected to the broker, or has left it.
    Birth,
    Will,
    /// The broker has retained that it is online.
    Retained,
    /// It has streamed a state, or given those that the status asks for.
    Change,
    Answer,
}

/// What a topic carries. The numbers are places among the sensors.
#[derive(Clone, Copy)]
enum Carries {
    State(usize),
    Availability(usize),
    /// Whether a sensor's hub runs: Home Assistant, or a Zigbee2MQTT bridge.
    Hub(usize),
    /// The same where no sensor need depend on it.
    HomeAssistant,
    States,
    Mark,
    Holiday,
}

struct Source<'h> {
    device: &'h Device,
    is_button: bool,
    /// What its device's availability says, if that has been heard.
    is_online: Option<bool>,
    /// The topic on which its hub has said that it is offline.
    hub_offline: Option<String>,
    /// Whether its hub has been heard from on this connection.
    is_hub_heard: bool,
    /// Whether its state has come fresh since the connection, or Home Assistant, last began.
    is_confirmed: bool,
}

pub struct Topics<'h> {
    sources: Vec<Source<'h>>,
    /// States come first, so that the retained ones are known before a hub vouches for the last that were heard.
    routes: IndexMap<String, Vec<Carries>>,
    /// The topic of Home Assistant's birth and will.
    home_assistant: String,
    /// Whether all has come that the broker had kept, so that a message is now news.
    is_settled: bool,
}

impl<'h> Topics<'h> {
    pub fn new(home: &'h Home, prefixes: &Prefixes) -> Result<Self, Error> {
        let source = |device: &'h Device| Source {
            device,
            is_button: device.is_button(),
            is_online: None,
            hub_offline: None,
            is_hub_heard: false,
            is_confirmed: false,
        };
        let sources: Vec<_> = home.devices.iter().filter(|device| device.is_sensor()).map(source).collect();
        let (status, mut all) = (format!("{}/status", prefixes.discovery), [Vec::new(), Vec::new(), Vec::new()]);
        let [states, availabilities, hubs] = &mut all;
        for (index, Source { device, .. }) in sources.iter().enumerate() {
            if let Some(topic) = &device.topic {
                states.push((topic.clone(), Carries::State(index)));
                availabilities.push((format!("{topic}/availability"), Carries::Availability(index)));
                // Both the base topic and a device's name may have several levels.
                let bases = topic.match_indices('/').map(|(end, _)| &topic[..end]);
                hubs.extend(bases.map(|base| (format!("{base}/bridge/state"), Carries::Hub(index))));
            } else if device.entity.contains('.') && is_topic(&device.entity) {
                let topic = format!("{}/{}/state", prefixes.statestream, device.entity.replace('.', "/"));
                states.push((topic, Carries::State(index)));
                hubs.push((status.clone(), Carries::Hub(index)));
            } else {
                let cause = format!("{} is no entity id of Home Assistant, so it has no topic", quote(&device.entity));
                return Err(Error::new(cause, "give it a `topic` in the home file, or the role `ignore`"));
            }
        }
        let own = [(STATES, Carries::States), (MARK, Carries::Mark), (HOLIDAY, Carries::Holiday)];
        let own = own.map(|(name, carries)| (prefixes.own(name), carries));
        let mut routes = IndexMap::<_, Vec<_>>::new();
        for (topic, carries) in all.into_iter().flatten().chain([(status.clone(), Carries::HomeAssistant)]).chain(own) {
            routes.entry(topic).or_default().push(carries);
        }
        Ok(Self { sources, routes, home_assistant: status, is_settled: false })
    }

    /// Each topic, and whether the broker should keep its messages while the watcher is away. Only hazards and what
    /// a carer sends are worth that: other states would pass for signs of life long after they were.
    pub fn subscriptions(&self) -> impl Iterator<Item = (&str, bool)> {
        let is_kept = |carries: &Carries| match *carries {
            Carries::State(index) => self.sources[index].device.role == SensorRole::Hazard,
            other => matches!(other, Carries::Mark | Carries::Holiday),
        };
        self.routes.iter().map(move |(topic, all)| (topic.as_str(), all.iter().any(is_kept)))
    }

    /// The topic of a sensor's states.
    pub fn topic_of(&self, entity: &str) -> Option<&str> {
        let is_own = |carries: &Carries| matches!(*carries, Carries::State(index) if self.sources[index].device.entity == entity);
        self.routes.iter().find(|(_, all)| all.iter().any(is_own)).map(|(topic, _)| topic.as_str())
    }

    /// Statestream's entities, and whether each has given a fresh state. It sends only changes, so a smoke alarm may
    /// give none for years unless Home Assistant is asked.
    pub fn streamed(&self) -> impl Iterator<Item = (&'h str, bool)> {
        let streamed = self.sources.iter().filter(|source| source.device.topic.is_none());
        streamed.map(|source| (source.device.entity.as_str(), source.is_confirmed))
    }

    /// The topics on which a hub has said that it is offline.
    pub fn offline_hubs(&self) -> impl Iterator<Item = &str> {
        let all = self.sources.iter().filter_map(|source| source.hub_offline.as_deref());
        all.collect::<std::collections::BTreeSet<_>>().into_iter()
    }

    /// Begins a new connection. What was known to be offline stays so until it is heard from.
    pub fn reconnect(&mut self) {
        for source in &mut self.sources {
            (source.is_hub_heard, source.is_confirmed) = (false, false);
            source.is_online.take_if(|is_online| *is_online);
        }
        self.is_settled = false;
    }

    /// Has the status ask for all of statestream's states.
    pub fn ask_again(&mut self) {
        self.sources.iter_mut().for_each(|source| source.is_confirmed = false);
    }

    /// Takes Home Assistant to be offline, as if it had said so.
    pub fn lose_home_assistant(&mut self) -> Vec<News<'h>> {
        self.read(&self.home_assistant.clone(), b"offline", false)
    }

    pub fn settle(&mut self) {
        self.is_settled = true;
    }

    pub fn read(&mut self, topic: &str, payload: &[u8], is_retained: bool) -> Vec<News<'h>> {
        let (mut news, payload) = (Vec::new(), payload.trim_ascii());
        for carries in self.routes.get(topic).cloned().unwrap_or_default() {
            let outcome = match carries {
                Carries::State(index) => self.take_state(index, payload, is_retained, &mut news),
                // An empty payload only takes back a retained one.
                _ if payload.is_empty() => Ok(()),
                Carries::Availability(index) => is_online(payload).map(|is_online| {
                    self.sources[index].is_online = Some(is_online);
                    news.push(self.sources[index].reach());
                }),
                Carries::Hub(index) => is_online(payload).map(|is_online| {
                    let source = &mut self.sources[index];
                    (source.hub_offline, source.is_confirmed) = ((!is_online).then(|| topic.into()), false);
                    news.push(source.reach());
                }),
                Carries::HomeAssistant => is_online(payload).map(|is_online| {
                    let word = if is_retained { Word::Retained } else { Word::Birth };
                    news.push(News::HomeAssistant(if is_online { word } else { Word::Will }));
                }),
                // It would be obeyed again at every connection.
                _ if is_retained => Err("a retained message here is not obeyed; publish without retain".into()),
                Carries::States => self.take_states(payload, &mut news),
                Carries::Mark => parse_mark(payload).map(|marking| news.push(News::Mark(marking))),
                Carries::Holiday => match payload.to_ascii_lowercase().as_slice() {
                    b"on" => Ok("on"),
                    b"off" => Ok("off"),
                    _ => Err(format!("{} is neither ON nor OFF", shown(payload))),
                }
                .map(|state| news.push(News::Sensor(OWN_SWITCH, Report::State(state.into())))),
            };
            news.extend(outcome.err().map(|why| News::Warning(format!("{}: {why}", printable(topic)))));
        }
        news
    }

    fn take_state(
        &mut self,
        index: usize,
        payload: &[u8],
        is_retained: bool,
        news: &mut Vec<News<'h>>,
    ) -> Result<(), String> {
        let (device, is_button) = (self.sources[index].device, self.sources[index].is_button);
        let state = match &device.field {
            Some(_) if payload.is_empty() => Err("it was cleared, as when its device is renamed or removed".into()),
            Some(field) => field_state(device, field, payload),
            None => plain_state(payload).map(Ok),
        };
        let found = |state: &str| News::Sensor(&device.entity, Report::Found(state.into()));
        // A message on such a topic is a press, even if the last one was the same.
        let tells_presses = is_button && device.topic.is_some();
        match &state {
            Ok(Ok(state)) if is_retained || !self.is_settled && device.role != SensorRole::Hazard => {
                news.push(found(state))
            }
            Ok(Ok(state)) => news.push(News::Sensor(&device.entity, Report::State(state.clone()))),
            Ok(Err(_)) if tells_presses => {}
            Ok(Err(why)) => news.push(News::NoField(&device.entity, why.clone())),
            Err(_) => news.push(found(UNAVAILABLE)),
        }
        news.extend((tells_presses && state.is_ok()).then(|| found("")));
        if !is_retained && self.is_settled {
            self.sources[index].is_confirmed = true;
            self.hear_hub(device.topic.is_none(), self.sources[index].hub_offline.clone(), news);
            news.extend(device.topic.is_none().then_some(News::HomeAssistant(Word::Change)));
        }
        // Zigbee2MQTT repeats the last state of a device that is offline, too.
        if self.sources[index].is_cut_off() {
            news.push(News::Sensor(&device.entity, Report::Lost));
        }
        state.map(drop).map_err(|why| format!("{why}, so {} counts as unavailable", printable(&device.entity)))
    }

    /// Home Assistant's answer to the status: the states of the entities that the watcher waits for.
    fn take_states(&mut self, payload: &[u8], news: &mut Vec<News<'h>>) -> Result<(), String> {
        let states = fields(payload)?;
        for source in self.sources.iter_mut().filter(|source| source.device.topic.is_none()) {
            if let Some(value) = states.get(&source.device.entity) {
                source.is_confirmed = true;
                news.push(News::Sensor(
                    &source.device.entity,
                    Report::Found(state_of(value).unwrap_or(UNAVAILABLE.into())),
                ));
            }
        }
        self.hear_hub(true, None, news);
        news.push(News::HomeAssistant(Word::Answer));
        Ok(())
    }

    /// A message as it happens shows that its hub runs, though the word of that may have been missed.
    fn hear_hub(&mut self, is_home_assistant: bool, offline_on: Option<String>, news: &mut Vec<News<'h>>) {
        for source in &mut self.sources {
            let is_own = if is_home_assistant {
                source.device.topic.is_none()
            } else {
                offline_on.is_some() && source.hub_offline == offline_on
            };
            if is_own && (source.hub_offline.take().is_some() | !std::mem::replace(&mut source.is_hub_heard, true)) {
                news.push(source.reach());
            }
        }
    }
}

impl<'h> Source<'h> {
    fn is_cut_off(&self) -> bool {
        self.is_online == Some(false) || self.hub_offline.is_some()
    }

    /// How it stands, once its hub or its availability has been heard.
    fn reach(&self) -> News<'h> {
        let report = match self.is_online {
            _ if self.is_cut_off() => Report::Lost,
            Some(_) => Report::Online,
            None => Report::Back,
        };
        News::Sensor(&self.device.entity, report)
    }
}
