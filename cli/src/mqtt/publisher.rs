//! What is sent on one connection. It never waits: what finds no room is sent on a later call.

use std::collections::VecDeque;

use rumqttc::v5::Client;
use rumqttc::v5::mqttbytes::QoS;
use rumqttc::v5::mqttbytes::v5::{Filter, Publish};

use crate::job::{AlertId, Raised};

/// Brokers take at least this many messages before they answer one.
const MOST_UNANSWERED: usize = 10;

/// A message for the broker. All but alerts are retained.
pub struct Outgoing {
    pub topic: String,
    pub payload: String,
    pub alert: Option<Raised>,
}

pub struct Publisher {
    client: Client,
    unsent: VecDeque<Outgoing>,
    /// A broker answers in the order of sending.
    unanswered: VecDeque<Outgoing>,
    /// Messages that the broker sends again unless they are acknowledged.
    received: VecDeque<Publish>,
}

impl Publisher {
    /// Subscribes to each topic, and asks the broker to keep messages on those that are paired with `true`.
    pub fn new<'t>(client: Client, topics: impl Iterator<Item = (&'t str, bool)>) -> Self {
        let filter = |(topic, is_kept)| Filter::new(topic, if is_kept { QoS::AtLeastOnce } else { QoS::AtMostOnce });
        // It fails only once the connection has ended, which is told anyway.
        let _ = client.try_subscribe_many(topics.map(filter));
        Self { client, unsent: VecDeque::new(), unanswered: VecDeque::new(), received: VecDeque::new() }
    }

    /// Queues a retained message, in place of any on its topic that still waits.
    pub fn retain(&mut self, topic: String, payload: String) {
        self.unsent.retain(|waiting| waiting.topic != topic);
        self.unsent.push_back(Outgoing { topic, payload, alert: None });
    }

    /// Queues an alert, unless it is on its way.
    pub fn alert(&mut self, topic: &str, alert: &Raised) {
        let is_same = |own: &Raised| AlertId::of(own) == AlertId::of(alert) && own.severity == alert.severity;
        if !self.unsent.iter().chain(&self.unanswered).filter_map(|message| message.alert.as_ref()).any(is_same) {
            let payload = crate::output::home::alert_json(alert).to_string();
            self.unsent.push_back(Outgoing { topic: topic.into(), payload, alert: Some(alert.clone()) });
        }
    }

    pub fn send(&mut self) {
        while let Some(message) = self.unsent.pop_front() {
            let (topic, payload, is_retained) = (&message.topic, message.payload.clone(), message.alert.is_none());
            if self.unanswered.len() >= MOST_UNANSWERED
                || self.client.try_publish(topic, QoS::AtLeastOnce, is_retained, payload).is_err()
            {
                return self.unsent.push_front(message);
            }
            self.unanswered.push_back(message);
        }
    }

    /// The message that the broker has just answered.
    pub fn answered(&mut self) -> Option<Outgoing> {
        self.unanswered.pop_front()
    }

    pub fn is_idle(&self) -> bool {
        self.unsent.is_empty() && self.unanswered.is_empty() && self.received.is_empty()
    }

    pub fn receive(&mut self, message: &Publish) {
        if message.qos != QoS::AtMostOnce {
            self.received.push_back(Publish { qos: message.qos, pkid: message.pkid, ..Publish::default() });
        }
    }

    /// Lets the broker forget what was received. Call it once all that came of those messages is saved.
    pub fn acknowledge(&mut self) {
        while self.received.front().is_some_and(|message| self.client.try_ack(message).is_ok()) {
            self.received.pop_front();
        }
    }
}
