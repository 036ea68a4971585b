//! A gateway that runs live, and outlives its own process.
//!
//! Whatever happens is an `entry`, which is applied and then added to the journal in the state `folder`. A start
//! applies the journal to the last state that was `saved`. Alerts wait in the `outbox` until they are delivered.

mod entry;
mod folder;
mod keeping;
mod outbox;
mod saved;
mod service;
mod warnings;

use std::hash::{BuildHasher, RandomState};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use fortalice_core::{Sensor, internals};

use self::entry::{Entry, Jump};
pub use self::folder::{Folder, Held};
use self::keeping::Keeping;
pub use self::outbox::AlertId;
use self::outbox::Outbox;
pub use self::saved::HomeAssistant;
use self::saved::{Own, Saved};
pub use self::service::Service;
use self::warnings::Warnings;
use super::readings::{DAY, TIMES};
use super::{Gateway, Raised};
use crate::input::live::{Marking, Report, UNAVAILABLE};
use crate::input::{OWN_SWITCH, State};
use crate::output::home::Status;
use crate::output::{plain, tell};

/// In seconds: a longer step of the clock is a jump, as it is to the monitor, and so is a longer step back.
const LONGEST_STEP: i64 = 20 * 60;
const LONGEST_STEP_BACK: i64 = 60;
/// The journal gets the time at least this often, so that a restart does not take a silence for a gap.
const HEARTBEAT: i64 = 10 * 60;
/// A clock that leaps forward within this long of the start is being set.
const BOOTING: Duration = Duration::from_secs(3600);
/// A clock that has lost its setting starts in 1970 or in 2000. This is the first second of 2001.
const CLOCK_IS_SET: i64 = 978_307_200;

/// Where the states and the time come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Mqtt,
    Lines,
    /// Lines that bring their own time.
    Replay,
}

pub struct Watcher<'a> {
    pub gateway: Gateway<'a>,
    pub warnings: Warnings,
    /// What keeps the states from coming, in words that can follow "not judged".
    pub obstacles: Vec<String>,
    source: Source,
    own: Own,
    folder: Folder,
    keeping: Keeping,
    /// The time of the journal's last entry.
    noted: i64,
    /// The words for a damaged state, until there is a time to alert at.
    damage: Option<String>,
    /// When this process began, whether from a saved state, and the last sign of life before that.
    started: Instant,
    is_resumed: bool,
    sign_before: Option<(Sensor, u32)>,
}

impl<'a> Watcher<'a> {
    /// Goes on from what the folder held, or else from where the gateway stands, as after a history.
    pub fn new(gateway: Gateway<'a>, folder: Folder, held: Held, source: Source) -> Result<Self> {
        let own =
            Own { client_id: format!("fortalice{:012x}", RandomState::new().hash_one(0) >> 16), ..Own::default() };
        let (warnings, obstacles, keeping) = (Warnings::default(), Vec::new(), Keeping::new());
        let mut watcher = Self {
            gateway,
            warnings,
            obstacles,
            source,
            own,
            folder,
            keeping,
            noted: 0,
            damage: None,
            started: Instant::now(),
            is_resumed: held.saved.is_some(),
            sign_before: None,
        };
        let mut is_same = false;
        if let Some(Saved { watcher: own, gateway, image }) = held.saved {
            let restored = watcher.gateway.restore(gateway, image);
            is_same =
                restored.with_context(|| format!("{}: the state cannot be restored", watcher.folder.path.display()))?;
            watcher.own = own;
            watcher.recover(&held.entries);
        } else {
            watcher.take_over();
        }
        let thresholds =
            watcher.gateway.devices().filter_map(|(_, device)| Some((device.entity.clone(), device.on_above?)));
        watcher.own.thresholds = thresholds.collect();
        watcher.sign_before = watcher.gateway.monitor.overview().last_sign;
        if held.is_damaged {
            let loss = if watcher.is_resumed {
                "has gone back to an earlier one"
            } else {
                "has begun again, without what it had learned"
            };
            watcher.damage = Some(format!("the watcher's saved state was damaged, so it {loss}"));
        }
        if !is_same || held.is_damaged || watcher.folder.is_journal_full() {
            watcher.folder.close_journal();
        }
        Ok(watcher)
    }

    fn recover(&mut self, entries: &[(i64, Entry)]) {
        // The journal does not say by which way its states came, and that may have changed.
        let ways = self.own.heard_by.clone();
        let is_same = self.own.ways == self.ways();
        entries.iter().filter(|(time, _)| TIMES.contains(time)).for_each(|(time, entry)| _ = self.apply(*time, entry));
        if !is_same {
            self.own.heard_by = ways;
            self.folder.close_journal();
        }
        self.own.ways = self.ways();
    }

    /// Takes over from a history. Its alerts are past, but for those of situations that go on.
    fn take_over(&mut self) {
        self.own.ways = self.ways();
        // It has had all the rows of its last second.
        self.own.rows = (self.gateway.now(), u32::MAX);
        let heard = self.gateway.devices().filter(|&(sensor, _)| self.gateway.feed(sensor).was_heard());
        self.own.heard_by = heard.map(|(_, device)| (device.entity.clone(), String::new())).collect();
        if self.source != Source::Replay {
            self.gateway.situations().filter(Raised::needs_carer).for_each(|open| self.own.outbox.add(open));
        }
    }

    /// Begins to follow the clock. The time since the gateway last ran was blind.
    pub fn go_live(&mut self, now: i64) {
        if self.gateway.time().is_none() {
            self.pass(now);
        }
        self.report_all(Report::Lost);
        self.pass(now);
        if self.source == Source::Lines {
            self.report_all(Report::Back);
        }
    }

    /// Gives one report of every sensor. Lines say nothing of a sensor that has had none.
    pub fn report_all(&mut self, report: Report) {
        let is_meant = |sensor| self.source == Source::Mqtt || self.gateway.feed(sensor).was_heard();
        let sensors: Vec<_> =
            self.gateway.devices().filter(|&(sensor, device)| device.is_sensor() && is_meant(sensor)).collect();
        sensors.into_iter().for_each(|(_, device)| self.hear(&device.entity, report.clone()));
    }

    /// Follows a clock that may be set, or be wrong, at any time.
    pub fn pass(&mut self, clock: i64) {
        // A clock that starts at nought runs on a day later, where the monitor's can follow it.
        let now = if clock < DAY { DAY + clock.rem_euclid(DAY) } else { clock.min(*TIMES.end()) };
        let step = self.gateway.time().map_or(0, |before| now - before);
        if (-LONGEST_STEP_BACK..=LONGEST_STEP).contains(&step) {
            if self.apply(now, &Entry::Tick) || (now - self.noted).abs() >= HEARTBEAT {
                self.add_to_journal(&Entry::Tick);
            }
        } else {
            let jump = Entry::Jump(self.explain_jump(step));
            self.apply(now, &jump);
            self.add_to_journal(&jump);
        }
    }

    /// With no clock of its own, a gateway learns only after its start for how long it was off.
    fn explain_jump(&self, step: i64) -> Jump {
        let is_booting = self.started.elapsed() < BOOTING || !self.is_clock_set();
        match self.sign_before == self.gateway.monitor.overview().last_sign {
            true if self.is_resumed => Jump::Off,
            false if step > 0 && is_booting => Jump::Set,
            _ => Jump::Unexplained,
        }
    }

    /// Takes a report at the present time.
    pub fn hear(&mut self, entity: &str, report: Report) {
        self.hear_at(self.gateway.now(), entity, report);
    }

    /// Takes a report once the time up to it has passed in full, as it does in a replay.
    pub fn hear_at(&mut self, time: i64, entity: &str, report: Report) {
        let sensor = self.gateway.find(entity);
        let report = sensor.map_or(report.clone(), |sensor| self.checked(sensor, report));
        let entry = Entry::Heard(if sensor.is_some() { entity.into() } else { String::new() }, report);
        let is_news = self.apply(time, &entry);
        if is_news && entity == OWN_SWITCH {
            self.keeping.note_vital();
        }
        // Most reports only repeat a state. A replay counts them all, to know where it was.
        if is_news || self.source == Source::Replay {
            self.add_to_journal(&entry);
        }
    }

    /// Warns of a state that may be misread. Live, a word that is not understood must not pass for a change.
    fn checked(&mut self, sensor: Sensor, report: Report) -> Report {
        let (feed, Report::State(text) | Report::Found(text)) = (self.gateway.feed(sensor), &report) else {
            return report;
        };
        let (device, state, is_live) = (feed.device, State::of(text), self.source != Source::Replay);
        let mut warn = |doubt: &str| self.warnings.give(&device.entity, format!("{}: {doubt}", plain(&device.entity)));
        match state {
            _ if feed.is_button || !device.on_when.is_empty() => {}
            State::Number(value) if device.on_above.is_none() && value != 0.0 && value != 1.0 => {
                warn("it is numeric with no `on_above`, so it is on above 0; give one in the home file")
            }
            State::Other if device.is_on(state, text).is_none() => {
                let meaning = if is_live { UNAVAILABLE } else { "off" };
                warn(&format!(
                    "the state `{}` is not understood and counts as {meaning}; give `on_when` in the home file",
                    plain(text)
                ));
                if is_live {
                    return Report::Found(UNAVAILABLE.into());
                }
            }
            _ => {}
        }
        report
    }

    /// Takes a message that lacks the sensor's field. Some do, but if all have, its name is likely wrong.
    pub fn hear_no_field(&mut self, entity: &str, why: &str) {
        let Some(sensor) = self.gateway.find(entity) else { return };
        if !self.is_proven(sensor) || self.gateway.feed(sensor).memory.is_dead {
            self.warnings.give(entity, format!("{}: {why}, so it counts as unavailable", plain(entity)));
            self.hear(entity, Report::Found(UNAVAILABLE.into()));
        }
    }

    pub fn mark(&mut self, Marking { situation, mark }: Marking) {
        let Some(situation) = situation.or(self.gateway.findings.latest().map(|latest| latest.situation)) else {
            return self.warnings.give("mark", "a mark came, but no recent alert has needed a carer");
        };
        let before = self.gateway.findings.of_situation(situation).map(|told| told.mark);
        if before == Some(Some(mark)) {
            return;
        }
        let entry = Entry::Mark(situation, mark);
        if !self.apply(self.gateway.now(), &entry) {
            let text = format!(
                "situation {situation} is not known, or is over and has nothing to learn from, so its mark changes nothing"
            );
            self.warnings.give("mark", text);
        }
        if before.is_some() || self.gateway.situations().any(|open| open.situation == situation) {
            self.add_to_journal(&entry);
            self.keeping.note_vital();
        }
    }

    /// Judges the last moment of a replay.
    pub fn end_replay(&mut self) {
        if self.gateway.time().is_some() {
            self.note(Entry::End);
        }
    }

    pub fn note_delivered(&mut self, id: AlertId) {
        self.note(Entry::Delivered(id));
    }

    fn note(&mut self, entry: Entry) {
        self.apply(self.gateway.now(), &entry);
        self.add_to_journal(&entry);
    }

    /// In a flood the journal stops, and the next state makes up for it.
    fn add_to_journal(&mut self, entry: &Entry) {
        self.noted = self.gateway.now();
        if self.source == Source::Replay || !self.folder.is_journal_full() {
            self.folder.add(self.noted, entry);
        }
    }

    /// Puts the alerts from this one on in the outbox, and says whether there were any.
    fn post_from(&mut self, first: usize) -> bool {
        let new = &self.gateway.findings.alerts[first..];
        if new.iter().any(|alert| alert.needs_carer() || alert.ended) {
            self.keeping.note_vital();
        }
        new.iter().for_each(|alert| self.own.outbox.add(alert.clone()));
        !new.is_empty()
    }

    /// By what way a sensor's states come. Those of lines and of a history come by the same.
    fn way(&self, sensor: Sensor) -> String {
        let device = self.gateway.feed(sensor).device;
        match (self.source, &device.topic) {
            (Source::Mqtt, Some(topic)) => format!("{topic}#{}", device.field.as_deref().unwrap_or_default()),
            (Source::Mqtt, None) => "statestream".into(),
            _ => String::new(),
        }
    }

    /// A checksum of all the ways.
    fn ways(&self) -> u32 {
        let all: Vec<_> = self.gateway.devices().map(|(sensor, _)| self.way(sensor)).collect();
        internals::crc32(all.join("\n").as_bytes())
    }

    /// Whether a sensor has been heard by the way that it is expected. Only then does its silence mean no change.
    fn is_proven(&self, sensor: Sensor) -> bool {
        self.own.heard_by.get(&self.gateway.feed(sensor).device.entity) == Some(&self.way(sensor))
    }

    fn is_clock_set(&self) -> bool {
        self.source == Source::Replay || self.gateway.now() >= CLOCK_IS_SET
    }

    pub fn status(&self) -> Status {
        let mut status = Status::of(&self.gateway);
        let clock = (!self.is_clock_set()).then(|| "times of day: the gateway's clock has not been set".into());
        status.not_judged.splice(..0, self.obstacles.iter().cloned().chain(clock));
        status
    }

    /// The alerts that have yet to be delivered, oldest first.
    pub fn waiting(&self) -> impl Iterator<Item = &Raised> {
        self.own.outbox.alerts()
    }

    pub fn send_again(&mut self, alert: Raised) {
        self.own.outbox.add_again(alert);
    }

    pub fn home_assistant(&self) -> HomeAssistant {
        self.own.home_assistant
    }

    pub fn note_home_assistant(&mut self, known: HomeAssistant) {
        if known != self.own.home_assistant {
            self.note(Entry::HomeAssistant(known));
        }
    }

    /// Whether any sensor has been heard by its present way, perhaps before this start.
    pub fn has_heard_any(&self) -> bool {
        self.gateway.devices().any(|(sensor, _)| self.is_proven(sensor))
    }

    pub fn client_id(&self) -> &str {
        &self.own.client_id
    }

    /// How many rows it has had in its latest second.
    pub fn latest_rows(&self) -> u32 {
        if self.own.rows.0 == self.gateway.now() { self.own.rows.1 } else { 0 }
    }

    pub fn tell_status(&self) {
        if self.gateway.time().is_some() {
            let status = self.status();
            status.warn();
            tell(status.summary());
        }
    }
}
