//! Replays a home's history through the monitor, with the events and ticks that firmware would give it.

use anyhow::{Context, Result, bail};
use fortalice_core::{Alert, Monitor, MonitorOptions, Reading, Sensor};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use crate::input::{History, State};
use crate::output::{plain, tell};

const DAY: i64 = 86_400;
const TICK: i64 = 60;
/// Ticking through more than this is surely a wrong date in some row.
const MOST_DAYS: i64 = 20 * 366;

/// Home Assistant domains whose states change with nobody there. They would pass for signs of life.
const UNATTENDED: [&str; 12] = [
    "automation",
    "calendar",
    "climate",
    "humidifier",
    "schedule",
    "script",
    "sun",
    "timer",
    "update",
    "vacuum",
    "water_heater",
    "weather",
];

/// An alert, with its real time and its text.
pub struct Raised {
    pub time: Timestamp,
    pub entity: String,
    pub reason: String,
    pub alert: Alert,
}

impl Raised {
    /// When it was raised, on the home's wall clock.
    pub fn local_time(&self) -> String {
        (Timestamp::UNIX_EPOCH + SignedDuration::from_secs(self.alert.time.into()))
            .strftime("%Y-%m-%d %H:%M")
            .to_string()
    }
}

pub struct Replay<'h> {
    history: &'h History,
    zone: TimeZone,
    /// The entities that are watched, by their index in the history.
    watched: Vec<usize>,
    pub options: MonitorOptions,
    /// In Unix seconds: the first event, the end of the training days, and the last event.
    first: i64,
    judged_from: i64,
    last: i64,
}

impl<'h> Replay<'h> {
    pub fn new(history: &'h History, zone: TimeZone, train_days: u32) -> Result<Self> {
        let watched = watched_entities(history)?;
        let mut own = history
            .events
            .iter()
            .filter(|event| watched.binary_search(&event.entity).is_ok())
            .map(|event| event.time.as_second());
        let first = own.next().unwrap_or_default();
        let last = history.events.last().map_or(first, |event| event.time.as_second());
        let (days, judged_from) = ((last - first) as f64 / DAY as f64, first + i64::from(train_days) * DAY);
        if train_days < Monitor::FEWEST_DAYS {
            bail!(
                "{train_days} days are too few to judge by; train on at least {}, and better on 10",
                Monitor::FEWEST_DAYS
            );
        }
        if last <= judged_from {
            bail!(
                "too few days to judge: the history covers {days:.1} days, and all would go to training; give a smaller --train-days, or more exports"
            );
        }
        if last - first > MOST_DAYS * DAY || first < DAY || last > i64::from(u32::MAX) - DAY {
            bail!(
                "the history runs from {} to {}; correct the dates, which must lie within 20 years between 1970 and 2105",
                Timestamp::from_second(first)?,
                Timestamp::from_second(last)?
            );
        }
        if train_days < 7 {
            tell(format_args!(
                "warning: {train_days} days are too few to show a week's routine, so expect false alarms"
            ));
        }
        // A desktop has room to keep every episode, which a report then draws.
        let mut options = MonitorOptions::default();
        options.sensors = watched.len() as u32;
        options.name_bytes = 256 * options.sensors;
        options.episodes = (history.events.len() as u32).clamp(1, 1 << 20);
        options.episodes_per_sensor = 10_000;
        Ok(Self { history, zone, watched, options, first, judged_from, last })
    }

    pub fn judged_days(&self) -> f64 {
        (self.last - self.judged_from) as f64 / DAY as f64
    }

    /// The entity ids, in the order of the monitor's sensors.
    pub fn entities(&self) -> impl Iterator<Item = (Sensor, &'h str)> {
        self.watched
            .iter()
            .enumerate()
            .filter_map(|(index, &entity)| Some((Sensor::new(index)?, self.history.entities[entity].as_str())))
    }

    /// The monitor's time for an instant: seconds on the home's wall clock.
    fn local(&self, second: i64) -> Result<u32> {
        Ok((second + i64::from(self.zone.to_offset(Timestamp::from_second(second)?).seconds())) as u32)
    }

    /// Feeds the whole history to a new monitor, and returns its alerts.
    pub fn run(&self, monitor: &mut Monitor<'_>) -> Result<Vec<Raised>> {
        for (_, entity) in self.entities() {
            // The reason reads better without the domain, unless that is all that tells two entities apart.
            let short = |entity: &'h str| entity.split_once('.').map_or(entity, |(_, name)| name);
            let is_unique = self.entities().filter(|&(_, other)| short(other) == short(entity)).count() == 1;
            monitor
                .sensor(if is_unique { short(entity) } else { entity })
                .with_context(|| format!("the entity id `{}` is too long", plain(entity)))?;
        }
        let (mut raised, mut next_tick) = (Vec::new(), self.first);
        for event in self.history.events.iter().filter(|event| event.time.as_second() >= self.first) {
            while next_tick <= event.time.as_second() {
                monitor.tick(self.local(next_tick)?);
                if next_tick == self.judged_from {
                    monitor.relearn()?;
                    while monitor.learn_step()? {}
                }
                self.collect(monitor, Timestamp::UNIX_EPOCH + SignedDuration::from_secs(next_tick), &mut raised)?;
                next_tick += TICK;
            }
            let Some(sensor) = self.watched.binary_search(&event.entity).ok().and_then(Sensor::new) else { continue };
            let reading = match (event.state, event.first) {
                (State::Unavailable, _) => Reading::Dead,
                (State::Active, false) => Reading::On,
                (State::Active, true) => Reading::FoundOn,
                // Any other state, such as the name of a zone away from home, is not the active one.
                (_, false) => Reading::Off,
                (_, true) => Reading::FoundOff,
            };
            monitor.event(sensor, reading, self.local(event.time.as_second())?)?;
            self.collect(monitor, event.time, &mut raised)?;
        }
        Ok(raised)
    }

    fn collect(&self, monitor: &mut Monitor<'_>, time: Timestamp, raised: &mut Vec<Raised>) -> Result<()> {
        while let Some(alert) = monitor.next_alert() {
            let entity = self.history.entities[self.watched[alert.episode.sensor.index()]].clone();
            raised.push(Raised { time, entity, reason: monitor.describe(&alert, &mut [0; 512])?.into(), alert });
        }
        Ok(())
    }
}

/// The entities that a person turns on and off. It names the others on standard error.
fn watched_entities(history: &History) -> Result<Vec<usize>> {
    let mut switches = vec![false; history.entities.len()];
    history
        .events
        .iter()
        .for_each(|event| switches[event.entity] |= matches!(event.state, State::Active | State::Idle));
    let is_attended = |entity: usize| {
        !history.entities[entity].split_once('.').is_some_and(|(domain, _)| UNATTENDED.contains(&domain))
    };
    let (watched, others): (Vec<_>, Vec<_>) =
        (0..switches.len()).partition(|&entity| switches[entity] && is_attended(entity));
    if !others.is_empty() {
        let names: Vec<_> = others.iter().map(|&entity| plain(&history.entities[entity])).collect();
        tell(format_args!("warning: not watched, because nobody turns them on and off: {}", names.join(", ")));
    }
    match watched.len() {
        0 => bail!("no entity in the history goes on and off; export motion, door, bed or appliance sensors"),
        count if count > Sensor::LIMIT => {
            bail!("there are {count} sensors, and the limit is {}; export fewer", Sensor::LIMIT)
        }
        _ => Ok(watched),
    }
}
