//! The loop of a watcher on MQTT.

use std::collections::VecDeque;
use std::io::Write;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use fortalice_core::Severity;
use rumqttc::v5::mqttbytes::v5::Publish;
use serde_json::Value;

use super::connection::{self, Event};
use super::publisher::{Outgoing, Publisher};
use super::{ALERT, AVAILABILITY, Broker, STATUS, discovery, status};
use crate::input::list;
use crate::input::live::{News, Prefixes, Report, Topics};
use crate::job::{AlertId, Raised, Service, Watcher};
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
/// Home Assistant may have been gone for this long before anyone says so, as when the broker restarts.
const UNNOTICED: Duration = Duration::from_secs(300);
const MOST_REMEMBERED: usize = 50;

/// What lasts as long as one connection.
struct Link {
    publisher: Publisher,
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
    /// The latest alerts that needed a carer, and when the broker took each.
    delivered: VecDeque<(Instant, Raised)>,
    home_assistant_left: Option<Instant>,
}

/// Watches until the process is told to stop. Only a login that is refused from the start ends it sooner.
pub fn run<'a>(
    watcher: &mut Watcher<'a>,
    broker: &Broker,
    prefixes: &Prefixes,
    topics: Topics<'a>,
    out: &mut dyn Write,
) -> Result<()> {
    let mut service = Service::start()?;
    watcher.go_live(Service::clock());
    // The broker must not keep messages under a name that a restart would not know.
    watcher.keep();
    let events = connection::open(broker, watcher.client_id(), &prefixes.own(AVAILABILITY))?;
    let (link, trouble, delivered, home_assistant_left) = (None, None, VecDeque::new(), None);
    let mut session = Session {
        watcher,
        broker,
        prefixes,
        topics,
        link,
        has_connected: false,
        trouble,
        delivered,
        home_assistant_left,
    };
    let mut stopped = None::<Instant>;
    // Ending the connection without a word has the broker publish the last will.
    while stopped.is_none_or(|stopped| session.is_sending() && stopped.elapsed() < LAST_WORDS) {
        let Some(batch) = Service::receive(&events, session.longest_wait()) else {
            bail!("the connection's thread has ended")
        };
        session.watcher.pass(Service::clock());
        batch.into_iter().try_for_each(|event| session.take(event))?;
        session.list_obstacles();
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
            Event::Connected(client) => {
                tell(format_args!("connected to {}", self.broker));
                self.topics.reconnect();
                let publisher = Publisher::new(client, self.topics.subscriptions());
                let (subscribed, status, refused) = (None, None, None);
                self.link = Some(Link {
                    publisher,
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
        for news in self.topics.read(&topic, &message.payload, message.retain) {
            match news {
                News::Sensor(entity, report) => self.watcher.hear(entity, report),
                News::NoField(entity, why) => self.watcher.hear_no_field(entity, &why),
                News::Mark(marking) => self.watcher.mark(marking),
                News::Birth => self.greet_home_assistant(),
                News::Will => _ = self.home_assistant_left.get_or_insert_with(Instant::now),
                News::Warning(text) => self.watcher.warnings.give(&topic, text),
            }
        }
    }

    /// The broker keeps no alerts for Home Assistant, so those that it may have missed are sent again.
    fn greet_home_assistant(&mut self) {
        self.announce();
        let left = self.home_assistant_left.take().unwrap_or_else(Instant::now);
        let missed = self.delivered.drain(..).filter(|(time, _)| left.saturating_duration_since(*time) < UNNOTICED);
        let gateway = &self.watcher.gateway;
        let urgent = gateway.situations().filter(|open| open.severity == Severity::Urgent);
        let urgent = urgent.map(|open| gateway.findings.of_situation(open.situation).cloned().unwrap_or(open));
        let is_unmarked =
            |alert: &Raised| gateway.findings.of_situation(alert.situation).is_none_or(|told| told.mark.is_none());
        let again: Vec<_> = missed.map(|(_, alert)| alert).chain(urgent).filter(is_unmarked).collect();
        again.into_iter().for_each(|alert| self.watcher.outbox().add_again(alert));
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
            self.delivered.extend(alert.needs_carer().then(|| (Instant::now(), alert)));
            self.delivered.drain(..self.delivered.len().saturating_sub(MOST_REMEMBERED));
        }
    }

    fn list_obstacles(&mut self) {
        let broker = self.link.is_none().then(|| {
            let why = self.trouble.as_ref().map_or(String::new(), |why| format!(": {why}"));
            format!("anything that sensors tell, as there is no connection to the broker{why}")
        });
        let hubs =
            self.topics.offline_hubs().map(|topic| format!("the sensors of a hub that says `offline` on {topic}"));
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
            let has_alerts = self.watcher.outbox().alerts().next().is_some();
            link.is_stirred |= has_alerts;
            link.send_status(self.watcher, &self.topics, self.prefixes);
            // Home Assistant drops the events of a device that is not available, so this comes before any alert.
            if !std::mem::replace(&mut link.is_settled, true) {
                self.topics.settle();
                link.publisher.retain(self.prefixes.own(AVAILABILITY), "online".into());
            }
            if has_alerts && link.refused.is_none_or(|time| time.elapsed() >= AFTER_REFUSAL) {
                let topic = self.prefixes.own(ALERT);
                self.watcher.outbox().alerts().for_each(|alert| link.publisher.alert(&topic, alert));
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
