//! Drives the core's monitor with the events, ticks and learning steps that firmware would give.
//!
//! `monitor` and `watch` both go through a [`Gateway`], so the same rows give the same alerts.

mod findings;
mod replay;
mod saved;
mod sensors;

use anyhow::{Context, Result, bail};
use fortalice_core::internals::working;
use fortalice_core::{
    Alert, AlertKind, EpisodeKind, Model, Monitor, MonitorOptions, Place, Recogniser, Sensor, SensorRole, Severity,
    internals,
};
use jiff::tz::TimeZone;
use serde::{Deserialize, Serialize};

pub use self::findings::{Findings, Raised, Stay, Whereabouts};
pub use self::replay::Replay;
pub use self::saved::{Image, Kept};
use super::activities::{Recognised, applying};
use super::readings::{DAY, Feed, local_time, sensor_names};
use crate::input::live::Verdict;
use crate::input::{Device, Home};
use crate::output::{home, plain};

pub const TICK: i64 = 60;
/// A desktop has room for every sensor's full stream of episodes, and for every model.
const EPISODES_A_SENSOR: u32 = 256;
const SPARE_BYTES_A_SENSOR: usize = 8192;
const NAME_BYTES_A_SENSOR: u32 = 256;
/// A saved monitor may be as large as its names could be, so these keep a small home from being cut short.
const SPARE_NAME_BYTES: u32 = 4096;
const MOST_NAME_BYTES: u32 = 1 << 16;
const LONGEST_REASON: usize = 512;

/// An activity that the monitor judges is a device of the home, whose entity id starts like this.
const ACTIVITY_DOMAIN: &str = "activity.";

/// Adds a device for each activity of a model.
pub fn add_activities(home: &mut Home, model: &Model<'_>) {
    let device = |(_, name)| Device {
        entity: format!("{ACTIVITY_DOMAIN}{name}"),
        role: SensorRole::Activity,
        ..Device::default()
    };
    home.devices.extend(model.labels().map(device));
}

/// How a home is judged.
#[derive(Clone, Copy)]
pub struct Temper {
    pub train_days: u32,
    pub alerts_per_day: Option<f32>,
}

/// The memory that a gateway works in.
#[derive(Default)]
pub struct Buffers {
    monitor: Vec<u8>,
    recogniser: Vec<u8>,
}

/// How far a gateway has come, in Unix seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Progress {
    now: i64,
    next_tick: i64,
    /// The seconds in which it could hear its sensors.
    watched: i64,
}

/// Names activities while they go on.
struct Live<'a> {
    recogniser: Recogniser<'a>,
    /// Each of its sensors, and the monitor's sensor for the same device if the home has it.
    sensors: Vec<(Sensor, Option<Sensor>)>,
}

pub struct Gateway<'a> {
    pub home: &'a Home,
    pub zone: TimeZone,
    pub monitor: Monitor<'a>,
    pub findings: Findings,
    /// One for each device that is watched, in the order of the monitor's sensors.
    feeds: Vec<Feed<'a>>,
    live: Option<Live<'a>>,
    /// What a model has recognised in the history that is being replayed.
    recognised: Vec<Recognised>,
    options: MonitorOptions,
    training: i64,
    progress: Option<Progress>,
}

impl<'a> Gateway<'a> {
    pub fn new(home: &'a Home, temper: Temper, model: Option<&Model<'a>>, buffers: &'a mut Buffers) -> Result<Self> {
        let devices: Vec<_> = home.devices.iter().filter(|device| device.is_watched()).collect();
        if devices.len() > Sensor::LIMIT {
            bail!(
                "there are {} sensors, and the limit is {}; export fewer, or ignore some in a home file",
                devices.len(),
                Sensor::LIMIT
            );
        }
        if temper.train_days < Monitor::FEWEST_DAYS {
            bail!(
                "{} days are too few to judge by; train on at least {}, and better on 10",
                temper.train_days,
                Monitor::FEWEST_DAYS
            );
        }
        let mut options = MonitorOptions::default();
        options.sensors = devices.len() as u32;
        options.name_bytes = (options.sensors * NAME_BYTES_A_SENSOR + SPARE_NAME_BYTES).min(MOST_NAME_BYTES);
        options.episodes += EPISODES_A_SENSOR * devices.iter().filter(|device| !device.is_own_switch()).count() as u32;
        options.alerts_per_day = temper.alerts_per_day.unwrap_or(options.alerts_per_day);
        buffers.monitor = vec![0; Monitor::bytes(&options)? + devices.len() * SPARE_BYTES_A_SENSOR];
        let mut monitor = Monitor::new(&mut buffers.monitor, &options)?;
        monitor.set_limits(&home.limits)?;
        introduce(&mut monitor, &devices)?;

        let sensor_of = |device: &Device| Sensor::new(devices.iter().position(|&own| std::ptr::eq(own, device))?);
        let live = model.map(|model| applying(model, home, &mut buffers.recogniser)).transpose()?;
        let live = live.map(|(recogniser, sources)| Live {
            recogniser,
            sensors: sources.into_iter().map(|(sensor, device)| (sensor, device.and_then(sensor_of))).collect(),
        });
        Ok(Self {
            home,
            zone: home.zone(),
            monitor,
            findings: Findings::default(),
            feeds: devices.into_iter().map(Feed::new).collect(),
            live,
            recognised: Vec::new(),
            options,
            training: i64::from(temper.train_days) * DAY,
            progress: None,
        })
    }

    /// The devices with their sensors.
    pub fn devices(&self) -> impl Iterator<Item = (Sensor, &'a Device)> {
        self.feeds.iter().enumerate().filter_map(|(index, feed)| Some((Sensor::new(index)?, feed.device)))
    }

    pub fn feed(&self, sensor: Sensor) -> &Feed<'a> {
        &self.feeds[sensor.index()]
    }

    /// The sensor that an entity id stands for.
    pub fn find(&self, entity: &str) -> Option<Sensor> {
        self.devices().find(|(_, device)| device.goes_by(entity)).map(|(sensor, _)| sensor)
    }

    /// The model's sensors that the home does not watch.
    pub fn missed_by_model(&self) -> impl Iterator<Item = &str> {
        self.live.iter().flat_map(|live| {
            live.sensors.iter().filter(|(_, own)| own.is_none()).filter_map(|&(sensor, _)| live.recogniser.name(sensor))
        })
    }

    /// The time that it has come to, once it has begun.
    pub fn time(&self) -> Option<i64> {
        self.progress.map(|progress| progress.now)
    }

    pub fn now(&self) -> i64 {
        self.time().unwrap_or(DAY)
    }

    /// The same on the home's wall clock.
    pub fn local(&self) -> u32 {
        local_time(&self.zone, self.now())
    }

    pub fn watched_days(&self) -> f64 {
        self.progress.unwrap_or_default().watched as f64 / DAY as f64
    }

    /// The days that were watched after training.
    pub fn judged_days(&self) -> f64 {
        (self.progress.unwrap_or_default().watched - self.training).max(0) as f64 / DAY as f64
    }

    pub fn whereabouts(&self) -> Whereabouts {
        let overview = self.monitor.overview();
        match (overview.place, overview.place_sensor.map(|sensor| &self.feed(sensor).device.room)) {
            (Place::Out, _) => Whereabouts::Out,
            (Place::Bed, _) => Whereabouts::Bed,
            (_, Some(room)) if room.is_empty() => Whereabouts::AtHome,
            (_, Some(room)) => Whereabouts::Room(room.to_lowercase()),
            (_, None) => Whereabouts::Unknown,
        }
    }

    /// The activity that is going on, if a model can tell.
    pub fn activity(&self) -> Option<&str> {
        self.live.as_ref()?.recogniser.recognition().activity
    }

    /// The latest alert of each situation that is going on.
    pub fn situations(&self) -> impl Iterator<Item = Raised> {
        self.monitor.situations().map(|alert| {
            let told = self.findings.of_situation(alert.situation);
            let raised = self.put_in_words(&alert, told.map_or(self.now(), |told| told.time));
            Raised { mark: told.and_then(|told| told.mark), ..raised }
        })
    }

    /// Lets time pass, with a tick for each minute before `time`. The rows of a second come before its tick.
    pub fn advance(&mut self, time: i64) {
        let Some(Progress { now, .. }) = self.progress else { return self.begin(time) };
        while let Some(progress) = self.progress.as_mut().filter(|progress| progress.next_tick < time) {
            progress.now = progress.next_tick;
            self.close_second();
        }
        self.progress.iter_mut().for_each(|progress| progress.now = time.max(now));
        let local = self.local();
        self.live.iter_mut().for_each(|live| live.recogniser.tick(local));
    }

    /// Ends the present second: no more rows come before its tick, if it has one.
    pub fn close_second(&mut self) {
        if let Some(progress) = self.progress.as_mut().filter(|progress| progress.next_tick == progress.now) {
            progress.next_tick += TICK;
            self.tick(TICK);
        }
    }

    /// Moves to `time` with no ticks on the way.
    pub fn jump(&mut self, time: i64) {
        self.progress.iter_mut().for_each(|progress| (progress.now, progress.next_tick) = (time, time));
    }

    /// Moves to the time that the clock has been put right to.
    pub fn set_clock(&mut self, time: i64) {
        self.monitor.tick(self.local());
        self.jump(time);
        let local = self.local();
        working::set_clock(&mut self.monitor, local);
        self.collect();
    }

    fn begin(&mut self, time: i64) {
        self.progress = Some(Progress { now: time, next_tick: time, watched: 0 });
        self.tell_again();
    }

    /// Takes a carer's word on a situation, and says whether the monitor still knows of it.
    pub fn mark(&mut self, situation: u32, verdict: Verdict) -> bool {
        let open = self.situations().find(|open| open.situation == situation);
        let Some(raised) = open.or_else(|| self.findings.of_situation(situation).cloned()) else { return false };
        let is_known = self
            .find(&raised.entity)
            .zip(raised.episode_kind())
            .is_some_and(|(sensor, kind)| self.monitor.mark(sensor, kind, raised.episode.1, verdict.into()).is_ok());
        let own = self.findings.alerts.iter_mut().filter(|raised| raised.situation == situation);
        own.for_each(|raised| raised.mark = Some(verdict));
        is_known
    }

    /// Alerts of a fault that the monitor cannot know of, or tells that the one with a number has ended.
    pub fn raise_fault(&mut self, reason: &str, ends: Option<u32>) {
        let began = ends.and_then(|situation| self.findings.of_situation(situation)).map(|told| told.time);
        let fault = Raised {
            time: self.now(),
            local: self.local(),
            entity: self.feeds.first().map_or(String::new(), |feed| feed.device.entity.clone()),
            reason: reason.into(),
            kind: home::kind(AlertKind::Sensor).into(),
            seconds: began.map_or(0, |began| (self.now() - began).max(0) as u32),
            severity: if ends.is_some() { Severity::Notice } else { Severity::Check },
            situation: ends.unwrap_or_else(|| internals::number_situation(&mut self.monitor)),
            ended: ends.is_some(),
            episode: (EpisodeKind::Health as u8, 0),
            mark: None,
            delivered: None,
        };
        self.findings.alerts.push(fault);
    }

    /// Judges the present moment, which stands for the `seconds` after it.
    fn tick(&mut self, seconds: i64) {
        let (now, local) = (self.now(), self.local());
        self.count_unseen();
        self.monitor.tick(local);
        self.live.iter_mut().for_each(|live| live.recogniser.tick(local));
        let recognised = self.recognised.get(self.recognised.partition_point(|span| span.end <= now));
        let live = || Some(self.live.as_ref()?.recogniser.recognition().activity);
        if let Some(activity) = recognised.map(|span| span.activity.as_deref()).or_else(live) {
            // Each activity has its sensor already.
            let _ = self.monitor.activity(activity, local);
        }
        self.learn();
        let (start, end) = (local, local.saturating_add(seconds as u32));
        self.findings.add_stay(Stay { start, end, whereabouts: self.whereabouts() });
        self.collect();

        let can_hear = self.feeds.iter().any(|feed| feed.device.is_sensor() && !feed.memory.is_lost);
        let Some(progress) = &mut self.progress else { return };
        progress.watched += if can_hear { seconds } else { 0 };
        if self.findings.trained.is_none() && progress.watched >= self.training && self.monitor.relearn().is_ok() {
            self.findings.trained = Some(end);
        }
    }

    /// A model that finds no room shows as a blind spot, and is no reason to stop.
    fn learn(&mut self) {
        while self.monitor.learn_step() != Ok(false) {}
    }

    fn collect(&mut self) {
        while let Some(alert) = self.monitor.next_update() {
            self.findings.alerts.push(self.put_in_words(&alert, self.now()));
        }
    }

    fn put_in_words(&self, alert: &Alert, time: i64) -> Raised {
        let mut text = [0; LONGEST_REASON];
        let reason = self.monitor.describe(alert, &mut text).unwrap_or_default();
        Raised::new(alert, time, &self.feed(alert.episode.sensor).device.entity, reason)
    }
}

/// Adds each device to the monitor, so that it gets the sensor of its place.
fn introduce(monitor: &mut Monitor<'_>, devices: &[&Device]) -> Result<()> {
    let sensors: Vec<_> = devices.iter().copied().filter(|device| device.role != SensorRole::Activity).collect();
    let mut names = sensor_names(&sensors).into_iter();
    for device in devices {
        if device.role == SensorRole::Activity {
            let name = device.entity.strip_prefix(ACTIVITY_DOMAIN).unwrap_or_default();
            internals::activity_sensor(monitor, name)
                .with_context(|| format!("the activity `{}` has too long a name", plain(name)))?;
        } else {
            let sensor = monitor
                .sensor(&names.next().unwrap_or_default())
                .with_context(|| format!("the entity id `{}` is too long", plain(&device.entity)))?;
            monitor.assign(sensor, device.role, &device.room)?;
        }
    }
    Ok(())
}
