//! When a watcher writes to its folder, and what it does when it cannot.
//!
//! An SD card wears with each write. So changes go to the journal, and the whole state is written seldom.

use std::io::Write;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};

use super::entry::Entry;
use super::folder::REPORT;
use super::saved::Saved;
use super::service::release_code;
use super::{AlertId, Source, Watcher};
use crate::job::readings::DAY;
use crate::output::home::alert_json;
use crate::output::{report, tell};

/// The least time from one state to the next: as a rule, in a flood, and after an alert, a mark or a failure.
const USUAL_SAVES: Duration = Duration::from_secs(6 * 3600);
const FLOOD_SAVES: Duration = Duration::from_secs(600);
const PROMPT_SAVES: Duration = Duration::from_secs(60);
/// In the watcher's own seconds: from one report to the next, and from the first failure to save to an alert.
const REPORTS: i64 = 3600;
const LONG_FAILURE: i64 = 600;
/// The first report waits for the sensors' states, and a replay writes none more often.
const SHORTEST_REPORTS: Duration = Duration::from_secs(2);
/// The report and the marks reach this many seconds back, and hold no more alerts than this.
const KEPT_SECONDS: i64 = 14 * DAY;
const KEPT_ALERTS: usize = 1000;
const SAVING: &str = "saving";

pub(super) struct Keeping {
    saved: Instant,
    /// When the report was last written, and at what time of the watcher's.
    reported: (Instant, Option<i64>),
    /// Whether an alert or a mark has yet to reach the disk, the state and the report.
    is_unsynced: bool,
    is_unsaved: bool,
    is_unreported: bool,
    /// Since when saving has failed, and the situation under which that was told.
    failure: Option<(i64, Option<u32>)>,
}

impl Keeping {
    pub fn new() -> Self {
        let now = Instant::now();
        Self {
            saved: now,
            reported: (now, None),
            is_unsynced: false,
            is_unsaved: false,
            is_unreported: false,
            failure: None,
        }
    }

    pub fn note_vital(&mut self) {
        (self.is_unsynced, self.is_unsaved, self.is_unreported) = (true, true, true);
    }
}

impl Watcher<'_> {
    /// Prints the alerts that wait. It does not wait for the disk, which may be slow.
    pub fn print(&mut self, out: &mut dyn Write) -> Result<()> {
        if let Some(reason) = self.damage.take_if(|_| self.gateway.time().is_some()) {
            self.note(Entry::Fault { reason, ends: None });
        }
        self.write_journal(false);
        let waiting: Vec<_> = match self.source {
            Source::Mqtt => self.own.outbox.unprinted().cloned().collect(),
            _ => self.own.outbox.alerts().cloned().collect(),
        };
        for alert in &waiting {
            let printed = writeln!(out, "{}", alert_json(alert)).and_then(|()| out.flush());
            if self.source == Source::Mqtt {
                printed.unwrap_or_else(|error| self.warnings.give("printing", format!("standard output: {error}")));
                self.note(Entry::Printed(AlertId::of(alert)));
            } else {
                printed.map_err(|error| anyhow!("standard output: {error}; the alerts wait for the next start"))?;
                self.note_delivered(AlertId::of(alert));
            }
            self.write_journal(false);
        }
        if self.own.outbox.trim() {
            self.warnings.give("outbox", "too many alerts wait for the broker, so the least severe are only printed");
        }
        Ok(())
    }

    /// Writes whatever is due. After it, each alert and mark so far outlives a power cut.
    pub fn keep(&mut self) {
        let (is_vital, is_full) = (std::mem::take(&mut self.keeping.is_unsynced), self.folder.is_journal_full());
        self.write_journal(is_vital);
        let wait = match self.keeping {
            Keeping { failure: Some(_), .. } => PROMPT_SAVES,
            _ if !self.folder.has_journal() || is_full && (is_vital || self.source == Source::Replay) => Duration::ZERO,
            Keeping { is_unsaved: true, .. } => PROMPT_SAVES,
            _ if is_full => FLOOD_SAVES,
            _ => USUAL_SAVES,
        };
        if self.keeping.saved.elapsed() >= wait {
            release_code();
            let _ = self.save();
            release_code();
        }
        let now = self.gateway.now();
        if let Some((since, None)) = self.keeping.failure
            && (now - since).abs() >= LONG_FAILURE
        {
            let reason = "the watcher cannot save its state; a restart would forget what it has seen since".into();
            self.note(Entry::Fault { reason, ends: None });
            self.keeping.failure = Some((since, self.gateway.findings.latest().map(|fault| fault.situation)));
        }
        let (written, time) = self.keeping.reported;
        let is_due = time.is_none_or(|time| (now - time).abs() >= REPORTS);
        if written.elapsed() >= SHORTEST_REPORTS
            && (is_due || self.keeping.is_unreported && written.elapsed() >= PROMPT_SAVES)
        {
            release_code();
            self.write_report();
            release_code();
        }
    }

    /// Saves the state and writes the report, at the end.
    pub fn finish(&mut self) -> Result<()> {
        self.write_journal(true);
        let saved = self.save();
        self.write_report();
        saved
    }

    fn write_journal(&mut self, is_vital: bool) {
        if let Err(error) = self.folder.write_journal(is_vital) {
            self.note_failure(&error);
        }
    }

    fn save(&mut self) -> Result<()> {
        if self.gateway.time().is_none() {
            return Ok(());
        }
        self.forget_old();
        (self.keeping.saved, self.keeping.is_unsaved) = (Instant::now(), false);
        let bytes = self
            .gateway
            .save()
            .map_err(anyhow::Error::from)
            .and_then(|(gateway, image)| Ok(Saved { watcher: self.own.clone(), gateway, image }.to_bytes()?));
        if let Err(error) = bytes.and_then(|bytes| Ok(self.folder.save(&bytes)?)) {
            self.note_failure(&error);
            return Err(anyhow!("{}: the state cannot be saved: {error}", self.folder.path.display()));
        }
        if let Some((_, ends)) = self.keeping.failure.take() {
            self.warnings.withdraw(SAVING);
            tell("the state can be saved again");
            if ends.is_some() {
                self.note(Entry::Fault { reason: "over: the watcher can save its state again".into(), ends });
            }
        }
        Ok(())
    }

    fn note_failure(&mut self, error: &dyn std::fmt::Display) {
        let folder = self.folder.path.display();
        self.warnings.give(SAVING, format!("{folder}: the state cannot be saved: {error}; the watch goes on"));
        self.keeping.failure.get_or_insert((self.gateway.now(), None));
    }

    fn write_report(&mut self) {
        if self.gateway.time().is_none() {
            return;
        }
        self.forget_old();
        (self.keeping.reported, self.keeping.is_unreported) = ((Instant::now(), self.gateway.time()), false);
        let warnings: Vec<_> = self.warnings.current().cloned().collect();
        match self.folder.write_report(&report::monitored(&self.gateway, &self.status(), &warnings, &[])) {
            Ok(()) => self.warnings.withdraw(REPORT),
            Err(error) => {
                let path = self.folder.path.join(REPORT);
                self.warnings.give(REPORT, format!("{}: it cannot be written: {error}", path.display()));
            }
        }
    }

    /// What seems to lie ahead came from a wrong clock, unless it is the present one that is wrong.
    fn forget_old(&mut self) {
        let (now, is_set) = (i64::from(self.gateway.local()), self.is_clock_set());
        let is_kept = |local: u32| i64::from(local) >= now - KEPT_SECONDS && (!is_set || i64::from(local) <= now + DAY);
        let findings = &mut self.gateway.findings;
        findings.stays.retain(|stay| is_kept(stay.end));
        findings.alerts.retain(|alert| is_kept(alert.local));
        findings.alerts.drain(..findings.alerts.len().saturating_sub(KEPT_ALERTS));
        // A long history leaves room for far more.
        findings.stays.shrink_to(2 * findings.stays.len());
    }
}
