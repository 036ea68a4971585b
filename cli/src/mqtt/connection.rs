//! Keeps a connection to the broker, on a thread of its own, and makes a new one whenever it breaks.

use std::sync::mpsc::{Receiver, SendError, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use rumqttc::NetworkOptions;
use rumqttc::v5::mqttbytes::QoS;
use rumqttc::v5::mqttbytes::v5::{
    ConnectReturnCode, DisconnectReasonCode, LastWill, Packet, PubAckReason, Publish, SubscribeReasonCode,
};
use rumqttc::v5::{self, Client, ConnectionError, MqttOptions, StateError};

use super::Broker;
use crate::input::live::MESSAGE_BYTES;
use crate::output::plain;

/// A broker that has gone without a word is noticed within twice this.
const KEEP_ALIVE: Duration = Duration::from_secs(15);
const CONNECT_SECONDS: u64 = 10;
/// The wait before the next try doubles from the first to the second. A connection that lasts as long resets it.
const WAITS: [Duration; 2] = [Duration::from_millis(500), Duration::from_secs(30)];
/// The broker keeps hazards and marks for a watcher that is away, for this many seconds.
const SESSION_SECONDS: u32 = 7 * 86_400;
/// In a flood the thread waits once this many messages do, and the broker holds the rest.
const WAITING_MESSAGES: usize = 16;
const WAITING_REQUESTS: u16 = 64;

pub enum Event {
    Connected {
        client: Client,
        has_session: bool,
    },
    /// For each topic in turn, whether it was granted.
    Subscribed(Vec<bool>),
    Message(Publish),
    /// The broker has answered the oldest message that had no answer: whether it took it.
    Answered(bool),
    Disconnected {
        why: String,
        is_login_refused: bool,
    },
}

/// `will` is the topic on which the broker says `offline` once the connection has ended.
pub fn open(broker: &Broker, client_id: &str, will: &str) -> std::io::Result<Receiver<Event>> {
    let (mut options, mut network) = (MqttOptions::new(client_id, &broker.host, broker.port), NetworkOptions::new());
    network.set_tcp_nodelay(true);
    options
        .set_transport(broker.transport.clone())
        .set_network_options(network)
        .set_keep_alive(KEEP_ALIVE)
        .set_connection_timeout(CONNECT_SECONDS)
        .set_clean_start(false)
        .set_session_expiry_interval(Some(SESSION_SECONDS))
        // The broker then leaves out what is larger, where MQTT 3 would have to end the connection.
        .set_max_packet_size(Some(MESSAGE_BYTES as u32))
        // The default sets megabytes aside.
        .set_outgoing_inflight_upper_limit(WAITING_REQUESTS)
        .set_manual_acks(true)
        .set_last_will(LastWill::new(will, "offline", QoS::AtLeastOnce, true, None));
    if let Some((user, password)) = &broker.login {
        options.set_credentials(user, password);
    }
    let (sender, receiver) = sync_channel(WAITING_MESSAGES);
    std::thread::Builder::new().spawn(move || {
        let mut wait = WAITS[0];
        let mut start = Instant::now();
        while follow(options.clone(), &sender).is_ok() {
            wait = if start.elapsed() >= WAITS[1] { WAITS[0] } else { wait };
            std::thread::sleep(wait);
            (wait, start) = ((2 * wait).min(WAITS[1]), Instant::now());
        }
    })?;
    Ok(receiver)
}

/// One connection, from its start to its end. Nothing is carried over: the outbox knows what to send again.
fn follow(options: MqttOptions, events: &SyncSender<Event>) -> Result<(), SendError<()>> {
    let (client, mut connection) = Client::new(options, WAITING_REQUESTS.into());
    let send = |event| events.send(event).map_err(|_| SendError(()));
    loop {
        match connection.recv().unwrap_or(Err(ConnectionError::RequestsDone)) {
            Ok(v5::Event::Incoming(Packet::ConnAck(answer))) => {
                send(Event::Connected { client: client.clone(), has_session: answer.session_present })?
            }
            Ok(v5::Event::Incoming(Packet::SubAck(answer))) => {
                let granted = answer.return_codes.iter().map(|code| matches!(code, SubscribeReasonCode::Success(_)));
                send(Event::Subscribed(granted.collect()))?
            }
            Ok(v5::Event::Incoming(Packet::Publish(message))) => send(Event::Message(message))?,
            Ok(v5::Event::Incoming(Packet::PubAck(answer))) => send(Event::Answered(matches!(
                answer.reason,
                PubAckReason::Success | PubAckReason::NoMatchingSubscribers
            )))?,
            Ok(_) => {}
            Err(error) => {
                use ConnectReturnCode::{BadUserNamePassword, NotAuthorized};
                let is_login_refused =
                    matches!(error, ConnectionError::ConnectionRefused(BadUserNamePassword | NotAuthorized));
                let why =
                    if is_login_refused { "it refused the user name or the password".into() } else { cause(&error) };
                return send(Event::Disconnected { why, is_login_refused });
            }
        }
    }
}

fn cause(error: &ConnectionError) -> String {
    match error {
        ConnectionError::Timeout(_) | ConnectionError::MqttState(StateError::AwaitPingResp) => {
            "it does not answer".into()
        }
        ConnectionError::Io(error) => error.to_string(),
        ConnectionError::Tls(error) => {
            let text = error.to_string();
            let text = text.trim_start_matches("I/O: ");
            format!(
                "TLS failed: {}; check the port, --mqtt-ca, the names in its certificate and the clock",
                plain(text)
            )
        }
        ConnectionError::MqttState(StateError::ServerDisconnect {
            reason_code: DisconnectReasonCode::SessionTakenOver,
            ..
        }) => "a watcher with a copy of this state folder has taken its place".into(),
        ConnectionError::MqttState(StateError::ConnectionAborted) => "it closed the connection".into(),
        ConnectionError::ConnectionRefused(code) => format!("it refused the connection: {code:?}"),
        other => {
            format!("{}; check that it speaks MQTT 5 on this port, and whether with TLS", plain(&other.to_string()))
        }
    }
}
