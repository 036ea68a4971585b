//! A real Mosquitto on the loopback address, and its own clients to talk to it.

use std::net::{TcpListener, TcpStream};
use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::{AtomicU16, Ordering};

use serde_json::Value;

use crate::{Desk, Running, needed, until};

pub const PASSWORD: &str = "correct horse";
/// Below the ports that the system hands out, so that no client takes one while its broker is down.
const PORTS: std::ops::Range<u16> = 20_000..30_000;

fn free_port() -> u16 {
    static TRIES: AtomicU16 = AtomicU16::new(0);
    let next = || {
        PORTS.start
            + ((std::process::id() * 50 + u32::from(TRIES.fetch_add(1, Ordering::Relaxed))) % PORTS.len() as u32) as u16
    };
    std::iter::repeat_with(next).take(100).find(|&port| TcpListener::bind(("127.0.0.1", port)).is_ok()).unwrap()
}

/// It lets in `watcher` and `hub`, and one listener of its two has the settings that a test gives.
pub struct Mosquitto {
    program: PathBuf,
    pub desk: Desk,
    pub port: u16,
    hub_port: u16,
    process: Option<Running>,
    /// The client that hears all that the watcher publishes, and how many of its lines have been looked at.
    listener: Option<Running>,
    seen: usize,
}

impl Mosquitto {
    /// `prepare` may write files, and gives further settings.
    pub fn start(home: &str, prepare: impl FnOnce(&Desk) -> &'static str) -> Option<Self> {
        let (program, desk, port, hub_port) =
            (needed("FORTALICE_MOSQUITTO")?, Desk::new(home), free_port(), free_port());
        desk.write("users", format!("watcher:{PASSWORD}\nhub:{PASSWORD}\n"));
        desk.write("password", format!("{PASSWORD}\r\n"));
        assert!(Command::new("mosquitto_passwd").arg("-U").arg(desk.path("users")).status().unwrap().success());
        // Started by root, it would otherwise become a user who cannot read the folder.
        let common =
            format!("user root\npassword_file users\nlistener {hub_port} 127.0.0.1\nlistener {port} 127.0.0.1\n");
        desk.write("mosquitto.conf", common + prepare(&desk));
        let mut broker = Self { program, desk, port, hub_port, process: None, listener: None, seen: 0 };
        broker.resume();
        Some(broker)
    }

    /// Starts it with nothing retained.
    pub fn resume(&mut self) {
        self.process =
            Some(Running::new(Command::new(&self.program).current_dir(&self.desk.0).args(["-c", "mosquitto.conf"])));
        until(|| TcpStream::connect(("127.0.0.1", self.hub_port)).ok()).expect("Mosquitto starts");
        self.publish_with("fortalice/test", &["-r", "-m", "ready"]);
        let listener = Running::new(self.client("mosquitto_sub").args([
            "-v",
            "-t",
            "fortalice/#",
            "-t",
            "homeassistant/+/+/+/config",
        ]));
        listener.out.wait_for("ready");
        (self.listener, self.seen) = (Some(listener), 0);
    }

    pub fn kill(&mut self) {
        (self.listener, self.process) = (None, None);
    }

    pub fn reload(&self) {
        let id = self.process.as_ref().unwrap().child.id();
        assert!(Command::new("sh").args(["-c", &format!("kill -HUP {id}")]).status().unwrap().success());
        self.process.as_ref().unwrap().said.wait_for("Reloading config");
    }

    fn client(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.desk.0).args([
            "-h",
            "127.0.0.1",
            "-p",
            &self.hub_port.to_string(),
            "-u",
            "hub",
            "-P",
            PASSWORD,
            "-q",
            "1",
        ]);
        command
    }

    pub fn publish_with(&self, topic: &str, options: &[&str]) {
        assert!(self.client("mosquitto_pub").args(["-t", topic]).args(options).status().unwrap().success());
    }

    pub fn publish(&self, topic: &str, payload: &str) {
        self.publish_with(topic, &["-m", payload]);
    }

    /// Publishes each line of a text.
    pub fn flood(&self, topic: &str, lines: &str) {
        self.desk.write("flood", lines);
        let mut command = self.client("mosquitto_pub");
        command.args(["-t", topic, "-l", "-q", "0"]).stdin(std::fs::File::open(self.desk.path("flood")).unwrap());
        assert!(command.status().unwrap().success());
    }

    /// Publishes a binary sensor's state as statestream does.
    pub fn stream(&self, name: &str, state: &str) {
        self.publish_with(&format!("homeassistant/binary_sensor/{name}/state"), &["-r", "-m", state]);
    }

    pub fn url(&self) -> String {
        format!("mqtt://watcher@127.0.0.1:{}", self.port)
    }

    /// Starts a watcher, and waits until it is online.
    pub fn watcher(&mut self, options: &[&str]) -> Running {
        let watcher =
            self.desk.start(&[&["--mqtt", &self.url(), "--mqtt-password-file", "password"], options].concat());
        self.next("availability", |word| word == "online");
        watcher
    }

    fn payloads(&self, name: &str) -> Vec<(usize, Value)> {
        let (topic, lines) = (format!("fortalice/{name} "), self.listener.as_ref().unwrap().out.all());
        let parse = |text: &str| serde_json::from_str(text).unwrap_or_else(|_| text.into());
        lines.iter().enumerate().filter_map(|(index, line)| Some((index, parse(line.strip_prefix(&topic)?)))).collect()
    }

    /// All that has come on one of the watcher's topics.
    pub fn all(&self, name: &str) -> Vec<Value> {
        self.payloads(name).into_iter().map(|(_, payload)| payload).collect()
    }

    pub fn heard(&self) -> Vec<String> {
        self.listener.as_ref().unwrap().out.all()
    }

    /// Waits for a fitting message that comes after the last one that was waited for.
    #[track_caller]
    pub fn next(&mut self, name: &str, fits: impl Fn(&Value) -> bool) -> Value {
        let found =
            until(|| self.payloads(name).into_iter().find(|(index, payload)| *index >= self.seen && fits(payload)));
        let (index, payload) = found.unwrap_or_else(|| panic!("none fits on {name}: {:#?}", self.all(name)));
        self.seen = index + 1;
        payload
    }

    /// Waits until the latest status fits.
    #[track_caller]
    pub fn status(&self, fits: impl Fn(&Value) -> bool) -> Value {
        until(|| self.all("status").pop().filter(&fits)).unwrap_or_else(|| panic!("{:#?}", self.all("status").pop()))
    }
}
