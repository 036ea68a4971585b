//! The loop of a watcher on MQTT.

use std::io::Write;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use rumqttc::v5::mqttbytes::v5::Publish;
use serde_json::Value;

use super::connection::{self, Event};
use super::home_assistant::Presence;
use super::publisher::{Outgoing, Publisher};
use super::{ALERT, AVAILABILITY, Broker, STATUS, discovery, status};
use crate::input::list;
use crate::input::live::{News, Prefixes, Report, Topics, Word};
use crate::job::{AlertId, Service, Watcher};
use crate::output::home::instant;
use crate::output::{plain, tell};

/// The retained states come within this long of subscribing. Until then the status would only say that it is blind.
const SETTLING: Duration = Duration::from_millis(300);
/// By then Home Assistant has had time to answer the first status, too.
const PATIENCE: Duration = Duration::from_secs(5);
/// The status is sent when it changes, but no more often than the first, and at least as often as the second.
const STATUSES: [Duration; 2] = [Duration::from_millis(500), Duration::from_secs(60)];
/// The loop turns this often while something waits for its time, and otherwise as the second says.
const TURNS: [Duration; 2] = [Duration::from_millis(50), Duration::from_secs(1)];
const AFTER_REFUSAL: Duration = Duration::from_secs(60);
const LAST_WORDS: Duration = Duration::from_secs(2);

/// What lasts as long as one connection.
struct Link {
    publisher: Publisher,
    home_assistant: Presence,
    subscribed: Option<Instant>,
    is_settled: bool,
    has_told_unheard: bool,
    /// The last status, when it was sent and when it was last looked at, and whether it may have changed since.
    status: Option<(Value, Instant, Instant)>,
    is_stirred: bool,
    refused: Option<Instant>,
}

struct Session<'s, 'a> {
    watcher: &'s mut Watcher<'a>,
    broker: &'s Broker,
    prefixes: &'s Prefixes,
    topics: Topics<'a>,
    link: Option<Link>,
    has_connected: bool,
    /// Why there is no connection.
    trouble: Option<String>,
}

/// Watches until the process is told to stop. Only a login that is refused from the start ends it sooner.
pub fn run<'a>(
    watcher: &mut Watcher<'a>,
    broker: &Broker,
    prefixes: &Prefixes,
    mut topics: Topics<'a>,
    out: &mut dyn Write,
) -> Result<()> {
    let mut service = Service::start()?;
    watcher.go_live(Service::clock());
    // The broker must not keep messages under a name that a restart would not know.
    watcher.keep();
    let events = connection::open(broker, watcher.client_id(), &prefixes.own(AVAILABILITY))?;
    if watcher.home_assistant().left.is_some() {
        topics.lose_home_assistant();
    }
    let mut session = Session { watcher, broker, prefixes, topics, link: None, has_connected: false, trouble: None };
    let mut stopped = None::<Instant>;
    // Ending the connection without a word has the broker publish the last will.
    while stopped.is_none_or(|stopped| session.is_sending() && stopped.elapsed() < LAST_WORDS) {
        let Some(batch) = Service::receive(&events, session.longest_wait()) else {
            bail!("the connection's thread has ended")
        };
        session.watcher.pass(Service::clock());
        batch.into_iter().try_for_each(|event| session.take(event))?;
        session.follow_hubs();
        session.watcher.print(out)?;
        session.publish();
        session.watcher.keep();
        session.link.iter_mut().for_each(|link| link.publisher.acknowledge());
        stopped = stopped.or((!service.goes_on()).then(Instant::now));
    }
    Ok(())
}

impl Session<'_, '_> {
    fn is_sending(&self) -> bool {
        self.link.as_ref().is_some_and(|link| !link.publisher.is_idle())
    }

    fn longest_wait(&self) -> Duration {
        let is_busy = self.is_sending() || self.link.as_ref().is_some_and(|link| !link.is_settled || link.is_stirred);
        if is_busy { TURNS[0] } else { TURNS[1] }
    }

    fn take(&mut self, event: Event) -> Result<()> {
        match event {
            Event::Connected { client, has_session } => {
                if !has_session && (self.has_connected || self.watcher.has_heard_any()) {
                    let text = "the broker has kept nothing for the watcher, so an alarm while it was away may be missed; turn on the broker's persistence";
                    self.watcher.warnings.give("session", text);
                }
                tell(format_args!("connected to {}", self.broker));
                self.topics.reconnect();
                let publisher = Publisher::new(client, self.topics.subscriptions());
                let (subscribed, status, refused) = (None, None, None);
                self.link = Some(Link {
                    publisher,
                    home_assistant: Presence::new(self.watcher.gateway.now()),
                    subscribed,
                    is_settled: false,
                    has_told_unheard: false,
                    status,
                    is_stirred: true,
                    refused,
                });
                (self.has_connected, self.trouble) = (true, None);
                self.announce();
            }
            Event::Subscribed(granted) => {
                let refused = self.topics.subscriptions().zip(granted).filter(|(_, is_granted)| !is_granted);
                let refused = list(refused.map(|((topic, _), _)| topic));
                if !refused.is_empty() {
                    self.watcher
                        .warnings
                        .give("subscribing", format!("the broker does not let this user read {refused}"));
                }
                self.link.iter_mut().for_each(|link| link.subscribed = Some(Instant::now()));
            }
            Event::Message(message) => self.read(&message),
            Event::Answered(is_taken) => self.take_answer(is_taken),
            Event::Disconnected { why, is_login_refused } => {
                if is_login_refused && !self.has_connected {
                    bail!("{}: {why}; check both, and --mqtt-password-file or FORTALICE_MQTT_PASSWORD", self.broker);
                }
                if self.trouble.as_ref() != Some(&why) {
                    tell(format_args!("warning: no connection to {}: {why}; trying again", self.broker));
                }
                (self.link, self.trouble) = (None, Some(why));
                self.watcher.report_all(Report::Lost);
            }
        }
        Ok(())
    }

    fn announce(&mut self) {
        let Some(link) = &mut self.link else { return };
        discovery::payloads(self.prefixes).for_each(|(topic, payload)| link.publisher.retain(topic, payload));
    }

    fn read(&mut self, message: &Publish) {
        let Some(link) = &mut self.link else { return };
        link.publisher.receive(message);
        link.is_stirred = true;
        let topic = String::from_utf8_lossy(&message.topic);
        let news = self.topics.read(&topic, &message.payload, message.retain);
        self.pass_on(&topic, news);
    }

    fn pass_on(&mut self, topic: &str, news: Vec<News<'_>>) {
        for news in news {
            match news {
                News::Sensor(entity, report) => self.watcher.hear(entity, report),
                News::NoField(entity, why) => self.watcher.hear_no_field(entity, &why),
                News::Mark(marking) => self.watcher.mark(marking),
                News::HomeAssistant(word) => {
                    if word == Word::Birth {
                        self.announce();
                    }
                    let news =
                        self.link.as_mut().map(|link| link.home_assistant.hear(word, self.watcher, &mut self.topics));
                    self.pass_on(topic, news.unwrap_or_default());
                }
                News::Warning(text) => self.watcher.warnings.give(topic, text),
            }
        }
    }

    fn take_answer(&mut self, is_taken: bool) {
        let Some(link) = &mut self.link else { return };
        let Some(Outgoing { topic, alert, .. }) = link.publisher.answered() else { return };
        if !is_taken {
            link.refused = alert.map(|_| Instant::now()).or(link.refused);
            let text = format!("the broker does not let this user publish on {}", plain(&topic));
            self.watcher.warnings.give(&format!("publishing {topic}"), text);
        } else if let Some(alert) = alert {
            self.watcher.note_delivered(AlertId::of(&alert));
        }
    }

    /// Gives up a Home Assistant that does not answer, and lists what keeps the states from coming.
    fn follow_hubs(&mut self) {
        let news = self.link.as_mut().map(|link| link.home_assistant.follow(self.watcher, &mut self.topics));
        self.pass_on("", news.unwrap_or_default());
        let broker = self.link.is_none().then(|| {
            let why = self.trouble.as_ref().map_or(String::new(), |why| format!(": {why}"));
            format!("anything that sensors tell, as there is no connection to the broker{why}")
        });
        let hubs = self
            .topics
            .offline_hubs()
            .map(|topic| format!("the sensors of the hub on {topic}, which is offline or does not answer"));
        let obstacles: Vec<_> = broker.into_iter().chain(hubs).collect();
        self.watcher.obstacles = obstacles;
    }

    fn publish(&mut self) {
        let Some(link) = &mut self.link else { return };
        let waited = link.subscribed.map_or(Duration::ZERO, |time| time.elapsed());
        if waited >= PATIENCE && !std::mem::replace(&mut link.has_told_unheard, true) {
            let gateway = &self.watcher.gateway;
            let unheard = gateway.devices().filter(|&(sensor, _)| gateway.feed(sensor).memory.is_lost);
            let topics = list(unheard.filter_map(|(_, device)| self.topics.topic_of(&device.entity)));
            if !topics.is_empty() {
                tell(format_args!(
                    "warning: these sensors are offline or have given no state, and count as unavailable until they do: {topics}"
                ));
            }
        }
        if waited >= SETTLING {
            let has_alerts = self.watcher.waiting().next().is_some();
            link.is_stirred |= has_alerts;
            link.send_status(self.watcher, &self.topics, self.prefixes);
            // Home Assistant drops the events of a device that is not available, so this comes before any alert.
            if !std::mem::replace(&mut link.is_settled, true) {
                self.topics.settle();
                link.publisher.retain(self.prefixes.own(AVAILABILITY), "online".into());
            }
            if has_alerts && link.refused.is_none_or(|time| time.elapsed() >= AFTER_REFUSAL) {
                let topic = self.prefixes.own(ALERT);
                self.watcher.waiting().for_each(|alert| link.publisher.alert(&topic, alert));
            }
        }
        link.publisher.send();
    }
}

impl Link {
    fn send_status(&mut self, watcher: &Watcher<'_>, topics: &Topics<'_>, prefixes: &Prefixes) {
        let wait = if self.is_stirred { STATUSES[0] } else { PATIENCE };
        if self.status.as_ref().is_some_and(|(_, _, looked)| looked.elapsed() < wait) {
            return;
        }
        let (new, now) = (status::of(watcher, topics), Instant::now());
        let unchanged = self.status.take().filter(|(old, sent, _)| *old == new && sent.elapsed() < STATUSES[1]);
        if unchanged.is_none() {
            let mut payload = new.clone();
            payload["time"] = instant(watcher.gateway.now()).into();
            self.publisher.retain(prefixes.own(STATUS), payload.to_string());
        }
        (self.status, self.is_stirred) = (Some((new, unchanged.map_or(now, |(_, sent, _)| sent), now)), false);
    }
}
