//! A monitor in 64 KiB, driven as firmware would.

use fortalice_core::{Alert, AlertKind, Monitor, MonitorOptions, Reading, Sensor, SensorRole, Severity, Store};
use fortalice_tests::flash::Chip;
use fortalice_tests::simulator::{DAY, HOUR, PLACES, SENSORS, Use, events, sensor};

pub const MINUTE: u32 = 60;
/// What the monitor's clock is ahead of the simulation's, until a test moves it.
pub const SKEW: u32 = 100 * DAY;

pub type Told = Vec<(Alert, String)>;

pub struct Gateway {
    pub monitor: Monitor<'static>,
    pub now: u32,
    pub skew: u32,
    pub tick: u32,
    pub alerts: Told,
    /// Each sensor's last reading, to give as found after a restart.
    found: Vec<Reading>,
    /// With roles it takes every update, and otherwise one alert for each situation.
    has_roles: bool,
}

pub fn id(name: &str) -> Sensor {
    Sensor::new(sensor(name)).unwrap()
}

pub fn visit(name: &str, start: u32, seconds: u32) -> Use {
    Use { start, seconds, sensor: sensor(name) }
}

/// The uses that are over by `time`, and then some more.
pub fn until(uses: &[Use], time: u32, more: &[Use]) -> Vec<Use> {
    uses.iter().filter(|used| used.start + used.seconds < time).chain(more).copied().collect()
}

/// The kind and the severity of each alert that needs a carer, and the minutes from `start` to it.
pub fn pressing(alerts: &Told, start: u32) -> Vec<(AlertKind, Severity, u32)> {
    let pressing = alerts.iter().filter(|(alert, _)| alert.severity > Severity::Notice);
    pressing
        .map(|(alert, _)| (alert.kind, alert.severity, (alert.time - SKEW).saturating_sub(start) / MINUTE))
        .collect()
}

pub fn fresh(options: &MonitorOptions) -> Monitor<'static> {
    Monitor::new(vec![0xa5; Monitor::bytes(options).unwrap()].leak(), options).unwrap()
}

/// What a monitor puts in a slot that has just the room that its options promise.
pub fn record(monitor: &Monitor<'_>, options: &MonitorOptions) -> Vec<u8> {
    let slot = Monitor::saved_bytes(options) + 24;
    let (mut cells, mut unit) = (vec![0xff; 2 * slot], [0]);
    let mut store = Store::new(Chip(&mut cells), slot as u32, &mut unit).unwrap();
    monitor.save(&mut store).unwrap();
    let mut bytes = vec![0; store.find().unwrap().length as usize];
    store.read(0, &mut bytes).unwrap();
    bytes
}

pub fn restore(monitor: &mut Monitor<'_>, record: &[u8]) -> Result<(), fortalice_core::Error> {
    let slot = (record.len() + 24).next_multiple_of(64) + 64;
    let (mut cells, mut unit) = (vec![0xff; 2 * slot], [0; 64]);
    let mut store = Store::new(Chip(&mut cells), slot as u32, &mut unit).unwrap();
    store.save(&[record]).unwrap();
    monitor.restore(&mut store)
}

impl Gateway {
    pub fn new() -> Self {
        Self::with(&MonitorOptions::default(), true)
    }

    pub fn unassigned() -> Self {
        Self::with(&MonitorOptions::default(), false)
    }

    pub fn with(options: &MonitorOptions, has_roles: bool) -> Self {
        let mut gateway = Self {
            monitor: fresh(options),
            now: 0,
            skew: SKEW,
            tick: MINUTE,
            alerts: Vec::new(),
            found: Vec::new(),
            has_roles,
        };
        for (name, (role, room)) in SENSORS.into_iter().zip(PLACES) {
            let (role, room) = if has_roles { (role, room) } else { (SensorRole::Unassigned, "") };
            gateway.add(name, role, room);
        }
        gateway
    }

    pub fn add(&mut self, name: &str, role: SensorRole, room: &str) -> Sensor {
        let sensor = self.monitor.sensor(name).unwrap();
        self.monitor.assign(sensor, role, room).unwrap();
        self.monitor.event(sensor, Reading::FoundOff, self.now.wrapping_add(self.skew)).unwrap();
        self.found.push(Reading::FoundOff);
        sensor
    }

    /// Learns from the first ten days, and lives on until 13:00 on the next.
    pub fn train(mut self, uses: &[Use]) -> Self {
        self.live(uses, 10 * DAY + 12 * HOUR);
        self.monitor.relearn().unwrap();
        self.live(uses, 10 * DAY + 13 * HOUR);
        self
    }

    /// Saves, and starts again from that with no sensors of its own.
    pub fn restart(&mut self) {
        let saved = record(&self.monitor, &MonitorOptions::default());
        self.monitor = fresh(&MonitorOptions::default());
        restore(&mut self.monitor, &saved).unwrap();
        for (index, &reading) in self.found.iter().enumerate() {
            self.monitor.event(Sensor::new(index).unwrap(), reading, self.now.wrapping_add(self.skew)).unwrap();
        }
    }

    fn settle(&mut self) {
        while let Some(alert) = if self.has_roles { self.monitor.next_update() } else { self.monitor.next_alert() } {
            self.alerts.push((alert, self.monitor.describe(&alert, &mut [0; 160]).unwrap().into()));
        }
        self.monitor.learn_step().unwrap();
    }

    pub fn report(&mut self, sensor: Sensor, reading: Reading) {
        self.found.resize(self.found.len().max(sensor.index() + 1), Reading::FoundOff);
        self.found[sensor.index()] = match reading {
            Reading::On | Reading::FoundOn => Reading::FoundOn,
            Reading::Dead => Reading::Dead,
            _ => Reading::FoundOff,
        };
        self.monitor.event(sensor, reading, self.now.wrapping_add(self.skew)).unwrap();
        self.settle();
    }

    pub fn wait(&mut self, until: u32) {
        while self.now < until {
            self.now = until.min(self.now + self.tick);
            self.monitor.tick(self.now.wrapping_add(self.skew));
            self.settle();
        }
    }

    /// Lives through the uses from now on, and returns the alerts raised.
    pub fn live(&mut self, uses: &[Use], until: u32) -> Told {
        let from = self.now;
        let near: Vec<_> =
            uses.iter().filter(|used| used.start <= until && used.start + used.seconds > from).copied().collect();
        for (time, sensor, on) in events(&near).into_iter().filter(|event| (from + 1..=until).contains(&event.0)) {
            self.wait(time);
            self.report(Sensor::new(sensor).unwrap(), if on { Reading::On } else { Reading::Off });
        }
        self.wait(until);
        std::mem::take(&mut self.alerts)
    }
}
