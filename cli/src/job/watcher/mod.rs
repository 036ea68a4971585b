//! A gateway that runs live, and outlives its own process.
//!
//! Whatever happens is an `entry`, which is applied and then added to the journal in the state `folder`. A start
//! applies the journal to the last state that was `saved`. The `clock` and the sensors' `reports` make the entries,
//! and `keeping` decides when to write. Alerts wait in the `outbox` until they are delivered.

mod clock;
mod entry;
mod folder;
mod keeping;
mod outbox;
mod reports;
mod saved;
mod service;
mod warnings;

use std::hash::{BuildHasher, RandomState};
use std::time::Instant;

use anyhow::{Context, Result};
use fortalice_core::{Sensor, internals};

use self::entry::Entry;
pub use self::folder::{Folder, Held};
use self::keeping::Keeping;
pub use self::outbox::AlertId;
use self::outbox::Outbox;
pub use self::saved::HomeAssistant;
use self::saved::{Own, Saved};
pub use self::service::Service;
use self::warnings::Warnings;
use super::readings::TIMES;
use super::{Gateway, Raised};
use crate::input::live::{Marking, Report};
use crate::output::home::Status;
use crate::output::tell;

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
