//! `fortalice watch`, run as a user would, and its parts where a test must set the clock.

#![cfg(unix)]

#[cfg(feature = "mqtt")]
mod broker;
mod clock;
mod folder;
mod lines;
#[cfg(feature = "mqtt")]
mod mosquitto;
mod replay;
mod topics;

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tempfile::TempDir;

/// How long a test waits for what should come at once. It measures nothing.
const PATIENCE: Duration = Duration::from_secs(60);

const HOME: &str = r#"
timezone = "UTC"
[sensors]
"binary_sensor.hall" = { role = "motion", room = "hall" }
"binary_sensor.fridge" = { role = "use", room = "kitchen" }
"binary_sensor.smoke" = { role = "hazard", room = "kitchen" }
"#;

/// A scratch folder that commands run in.
struct Desk(TempDir);

impl Desk {
    fn new(home: &str) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.write("home.toml", home);
        desk
    }

    /// With the home of the simulated history.
    fn simulated() -> Self {
        let desk = Self::new("");
        desk.write("home.toml", desk.run(&["home", &example("history.csv"), "--timezone", "UTC"], "").stdout);
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fortalice"));
        command
            .current_dir(&self.0)
            .args(args)
            .env_remove("FORTALICE_MQTT_USERNAME")
            .env_remove("FORTALICE_MQTT_PASSWORD");
        command
    }

    fn run(&self, args: &[&str], input: impl AsRef<[u8]>) -> Output {
        self.write("input", input);
        self.command(args).stdin(fs::File::open(self.path("input")).unwrap()).output().unwrap()
    }

    fn watch(&self, options: &[&str], input: impl AsRef<[u8]>) -> Output {
        self.run(&[&WATCH, options].concat(), input)
    }

    #[track_caller]
    fn alerts(&self, options: &[&str], input: impl AsRef<[u8]>) -> Vec<Value> {
        let output = self.watch(options, input);
        assert!(output.status.success(), "{}", said(&output));
        parsed(&output.stdout)
    }

    fn start(&self, options: &[&str]) -> Running {
        Running::new(&mut self.command(&[&WATCH, options].concat()))
    }
}

const WATCH: [&str; 5] = ["watch", "--home", "home.toml", "--state", "state"];

/// The lines that a stream has given so far.
#[derive(Clone, Default)]
struct Lines(Arc<Mutex<Vec<String>>>);

impl Lines {
    fn follow(stream: impl Read + Send + 'static) -> (Self, std::thread::JoinHandle<()>) {
        let lines = Self::default();
        let own = lines.clone();
        let read = move || {
            BufReader::new(stream).lines().map_while(Result::ok).for_each(|line| own.0.lock().unwrap().push(line))
        };
        (lines, std::thread::spawn(read))
    }

    fn all(&self) -> Vec<String> {
        self.0.lock().unwrap().clone()
    }

    #[track_caller]
    fn wait_for(&self, words: &str) -> String {
        until(|| self.all().into_iter().find(|line| line.contains(words)))
            .unwrap_or_else(|| panic!("no line has {words}: {:#?}", self.all()))
    }
}

/// A process that ends with the test.
struct Running {
    child: Child,
    out: Lines,
    said: Lines,
    readers: Vec<std::thread::JoinHandle<()>>,
}

impl Running {
    fn new(command: &mut Command) -> Self {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (out, said) = (Lines::follow(child.stdout.take().unwrap()), Lines::follow(child.stderr.take().unwrap()));
        Self { child, out: out.0, said: said.0, readers: vec![out.1, said.1] }
    }

    fn send(&mut self, text: &str) {
        self.child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }

    /// Sends a signal, waits for the end, and says whether that was a success.
    fn end(&mut self, signal: &str) -> bool {
        Command::new("sh").args(["-c", &format!("kill -{signal} {}", self.child.id())]).status().unwrap();
        let status = until(|| self.child.try_wait().unwrap()).expect("it ends");
        self.readers.drain(..).for_each(|reader| reader.join().unwrap());
        status.success()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}

fn until<T>(mut look: impl FnMut() -> Option<T>) -> Option<T> {
    let start = Instant::now();
    while start.elapsed() < PATIENCE {
        if let Some(found) = look() {
            return Some(found);
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    None
}

fn example(name: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples").join(name).display().to_string()
}

/// The value of a variable, or a visible note that the calling test is skipped.
fn needed(variable: &str) -> Option<PathBuf> {
    let value = std::env::var_os(variable).map(PathBuf::from);
    if value.is_none() {
        // Straight to the stream, which the test harness does not capture.
        let notice = format!("skipped: {} needs {variable}\n", std::thread::current().name().unwrap_or("a test"));
        std::io::stderr().write_all(notice.as_bytes()).unwrap();
    }
    value
}

fn said(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into()
}

fn parsed(out: &[u8]) -> Vec<Value> {
    str::from_utf8(out).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn line(entity: &str, state: &str, time: &str) -> String {
    format!("{}\n", json!({"entity_id": entity, "state": state, "last_changed": time}))
}

/// An export's rows as lines, in the order of their times.
fn lines_of(export: &str) -> Vec<String> {
    let text = fs::read_to_string(export).unwrap();
    let mut rows: Vec<Vec<_>> = text.lines().skip(1).map(|row| row.split(',').collect()).collect();
    rows.sort_by_key(|row| row[2]);
    rows.iter().map(|row| line(row[0], row[1], row[2])).collect()
}

/// Each alert as `situation kind severity`.
fn brief(alerts: &[Value]) -> Vec<String> {
    alerts
        .iter()
        .map(|alert| format!("{} {} {}", alert["situation"], alert["kind"], alert["severity"]).replace('"', ""))
        .collect()
}
