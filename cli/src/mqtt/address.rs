//! Where the broker is, and how to log in. No message here repeats what was given, which may hold a secret.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, anyhow, bail};
use percent_encoding::percent_decode_str;
use rumqttc::Transport;
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use rustls::{ClientConfig, RootCertStore};

use crate::args::{MqttArgs, Usage};
use crate::input::Notes;

const USERNAME: &str = "FORTALICE_MQTT_USERNAME";
const PASSWORD: &str = "FORTALICE_MQTT_PASSWORD";
const PORT: u16 = 1883;
const TLS_PORT: u16 = 8883;
/// MQTT gives the length of a text in 16 bits.
const LONGEST_TEXT: usize = u16::MAX as usize;

pub struct Broker {
    pub(super) host: String,
    pub(super) port: u16,
    pub(super) transport: Transport,
    /// The user name and the password, which may be empty.
    pub(super) login: Option<(String, String)>,
}

impl std::fmt::Display for Broker {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "the broker at {}, port {}", self.host, self.port)
    }
}

impl Broker {
    pub fn new(url: &str, args: &MqttArgs) -> Result<Self> {
        let misformed = || Usage("--mqtt takes mqtt://[USER@]HOST[:PORT], or mqtts:// for TLS".into());
        let (scheme, rest) = url.trim().split_once("://").unwrap_or(("mqtt", url.trim()));
        let (user, place) = rest.rsplit_once('@').map_or((None, rest), |(user, place)| (Some(user), place));
        if user.is_some_and(|user| user.contains(':')) {
            let remedy = format!("give it in --mqtt-password-file or {PASSWORD}");
            return Err(Usage(format!("a password in --mqtt would show in the list of processes; {remedy}")).into());
        }
        let is_tls = match scheme.to_ascii_lowercase().as_str() {
            "mqtt" => false,
            "mqtts" => true,
            _ => return Err(misformed().into()),
        };
        let (host, port) = host_and_port(place.strip_suffix('/').unwrap_or(place)).ok_or_else(misformed)?;
        if args.mqtt_ca.is_some() && !is_tls {
            return Err(Usage("--mqtt-ca is for TLS, so --mqtt must begin with mqtts://".into()).into());
        }
        let user = user.map(|user| percent_decode_str(user).decode_utf8_lossy().into_owned());
        let password = args.mqtt_password_file.as_deref().map(read_password).transpose()?;
        let login = match (user.or(variable(USERNAME)?), password.or(variable(PASSWORD)?)) {
            (None, Some(_)) => {
                return Err(
                    Usage(format!("a password needs a user name; give mqtt://USER@HOST, or set {USERNAME}")).into()
                );
            }
            (user, password) => user.map(|user| (user, password.unwrap_or_default())),
        };
        if login.iter().any(|(user, password)| user.len().max(password.len()) > LONGEST_TEXT) {
            bail!("the user name or the password is longer than {LONGEST_TEXT} bytes");
        }
        let transport = if is_tls { tls(args.mqtt_ca.as_deref())? } else { Transport::Tcp };
        Ok(Self { host: host.into(), port: port.unwrap_or(if is_tls { TLS_PORT } else { PORT }), transport, login })
    }
}

fn host_and_port(place: &str) -> Option<(&str, Option<u16>)> {
    let (host, port) = match place.strip_prefix('[') {
        Some(bracketed) => bracketed.split_once(']')?,
        None => place.split_at(place.find(':').unwrap_or(place.len())),
    };
    let port =
        if port.is_empty() { None } else { Some(port.strip_prefix(':')?.parse().ok().filter(|&port| port > 0)?) };
    let is_plain = host.chars().all(|c| c.is_ascii_alphanumeric() || ".-_:".contains(c));
    (is_plain && !host.is_empty()).then_some((host, port))
}

fn variable(name: &str) -> Result<Option<String>> {
    let value = std::env::var_os(name).filter(|value| !value.is_empty());
    value.map(|value| value.into_string().map_err(|_| anyhow!("{name} is not UTF-8"))).transpose()
}

fn read_password(path: &Path) -> Result<String> {
    // Someone may give the password in place of the file's name.
    let bytes =
        std::fs::read(path).map_err(|error| anyhow!("the file of --mqtt-password-file cannot be read: {error}"))?;
    let text = crate::input::decode(&bytes, None, &mut Notes::new());
    let text = text.map_err(|_| anyhow!("{}: it is not text; write the password in it, in UTF-8", path.display()))?;
    match text.trim_matches(['\r', '\n']) {
        password if password.is_empty() || password.contains(['\r', '\n']) => {
            bail!("{}: it must hold the password alone, on one line", path.display())
        }
        password => Ok(password.into()),
    }
}

/// Trusts the certificates in a file, or else those that the system does.
fn tls(authority: Option<&Path>) -> Result<Transport> {
    let mut roots = RootCertStore::empty();
    if let Some(path) = authority {
        let bytes = std::fs::read(path).map_err(|error| anyhow!("{}: {error}", path.display()))?;
        let text = crate::input::decode(&bytes, None, &mut Notes::new()).unwrap_or_default();
        roots.add_parsable_certificates(CertificateDer::pem_slice_iter(text.as_bytes()).flatten());
        if roots.is_empty() {
            bail!(
                "{}: it holds no certificate; give one in PEM, which begins -----BEGIN CERTIFICATE-----",
                path.display()
            );
        }
    } else {
        roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
        if roots.is_empty() {
            bail!("this system trusts no certificates; give the broker's authority as --mqtt-ca");
        }
    }
    #[allow(deprecated, reason = "the other provider takes minutes to build on a gateway")]
    let builder = ClientConfig::builder_with_provider(Arc::new(rustls::crypto::ring::default_provider()));
    let config = builder.with_safe_default_protocol_versions()?.with_root_certificates(roots).with_no_client_auth();
    Ok(Transport::tls_with_config(config.into()))
}
