//! The state folder: a state that is replaced whole now and then, and a journal of all that has happened since.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};

use super::entry::Entry;
use super::saved::{Saved, Unreadable};
use crate::input::Notes;

const LOCK: &str = "watch.lock";
const STATE: &str = "watch.state";
/// The state before the last, which stands in for a damaged one.
const EARLIER_STATE: &str = "watch.state.old";
const JOURNAL: &str = "watch.journal";
const LONGEST_HEADING: usize = 32;
pub const REPORT: &str = "report.html";
/// Where a file is written before it takes its name.
const UNFINISHED: &str = "watch.unfinished";
/// About as large as a state, so that neither is written much more than the other.
const JOURNAL_BYTES: usize = 256 << 10;

/// What a folder held.
#[derive(Default)]
pub struct Held {
    pub saved: Option<Saved>,
    pub(super) entries: Vec<(i64, Entry)>,
    /// Whether its latest state, or the journal of that, could not be read.
    pub(super) is_damaged: bool,
}

pub struct Folder {
    pub path: PathBuf,
    /// The system lets go of it when the process ends, however it ends.
    _lock: File,
    /// It is open while it holds all that has happened since the last state.
    journal: Option<File>,
    journal_bytes: usize,
    unwritten: Vec<u8>,
}

impl Folder {
    /// Takes a folder for this process alone, and makes it if need be.
    pub fn open(path: &Path) -> Result<Self> {
        let unusable = |error: io::Error| anyhow!("{}: it cannot be the state folder: {error}", path.display());
        fs::create_dir_all(path).map_err(unusable)?;
        // A worn SD card turns read-only, which is no reason to stop watching.
        let lock = OpenOptions::new().append(true).create(true).open(path.join(LOCK));
        let lock = lock.or_else(|error| File::open(path.join(LOCK)).map_err(|_| unusable(error)))?;
        match fs4::FileExt::try_lock(&lock) {
            Ok(()) => {
                Ok(Self { path: path.into(), _lock: lock, journal: None, journal_bytes: 0, unwritten: Vec::new() })
            }
            Err(fs4::TryLockError::WouldBlock) => {
                bail!("{}: another watcher is using this folder; stop it, or give another --state", path.display())
            }
            Err(fs4::TryLockError::Error(error)) => Err(unusable(error)),
        }
    }

    /// Reads the latest state that is whole, with its journal. What is damaged is kept under another name.
    pub fn load(&mut self, notes: &mut Notes) -> Result<Held> {
        let (mut held, journal) = (Held::default(), self.read(JOURNAL)?);
        let (mut is_latest, mut own_heading) = (false, None);
        for name in [STATE, EARLIER_STATE] {
            let Some(bytes) = self.read(name)? else { continue };
            match Saved::from_bytes(&bytes) {
                Ok(saved) => {
                    (held.saved, is_latest, own_heading) = (Some(saved), name == STATE, Some(heading(&bytes)));
                    break;
                }
                Err(Unreadable::Newer) => {
                    bail!("{}: a later version of Fortalice saved this; upgrade", self.path.join(name).display())
                }
                Err(Unreadable::Damaged) => {
                    self.set_aside(name, notes);
                    held.is_damaged = true;
                }
            }
        }
        let own = journal
            .as_deref()
            .zip(own_heading)
            .and_then(|(bytes, heading)| Some((bytes.strip_prefix(heading.as_bytes())?, heading.len())));
        let is_whole = match (own, &journal) {
            (Some((lines, start)), _) => self.open_journal(lines, start, &mut held.entries),
            (None, None) => held.saved.is_none(),
            // A kill may come before the new journal is begun, and a power cut before its first line is written.
            (None, Some(bytes)) if is_latest => {
                let earlier = self.read(EARLIER_STATE)?.map(|state| heading(&state));
                bytes.len() < LONGEST_HEADING && !bytes.contains(&b'\n')
                    || earlier.is_some_and(|earlier| bytes.starts_with(earlier.as_bytes()))
            }
            (None, Some(bytes)) => bytes.is_empty() && held.saved.is_none(),
        };
        if !is_whole && !held.is_damaged {
            notes.warn(format!("{}: the latest state or its journal is missing or damaged", self.path.display()));
            journal.iter().for_each(|_| self.set_aside(JOURNAL, notes));
            held.is_damaged = true;
        }
        if held.saved.is_none() {
            // So that no state is ever without one. A failure shows when the state is saved.
            let _ = File::create(self.path.join(JOURNAL));
        }
        Ok(held)
    }

    fn set_aside(&self, name: &str, notes: &mut Notes) {
        let mut names = (1..).map(|number| self.path.join(format!("{name}.damaged-{number}")));
        let (path, aside) = (self.path.join(name), names.find(|path| !path.exists()).unwrap_or_default());
        let outcome = fs::rename(&path, &aside)
            .map_or_else(|error| format!("cannot be moved: {error}"), |()| format!("is kept as {}", aside.display()));
        notes.warn(format!("{} cannot be used, and {outcome}", path.display()));
    }

    fn read(&self, name: &str) -> Result<Option<Vec<u8>>> {
        match fs::read(self.path.join(name)) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            read => read.map(Some).map_err(|error| anyhow!("{}: {error}", self.path.join(name).display())),
        }
    }

    /// Reads the `lines` that begin at `start` in the journal, and says whether all are whole. More go after them.
    fn open_journal(&mut self, lines: &[u8], start: usize, entries: &mut Vec<(i64, Entry)>) -> bool {
        self.journal_bytes = start;
        // A power cut may leave the last line cut short.
        for line in lines.split_inclusive(|&byte| byte == b'\n').take_while(|line| line.ends_with(b"\n")) {
            let Ok(entry) = serde_json::from_slice(line) else { return false };
            entries.push(entry);
            self.journal_bytes += line.len();
        }
        let journal = OpenOptions::new().append(true).open(self.path.join(JOURNAL));
        self.journal = journal.and_then(|file| file.set_len(self.journal_bytes as u64).map(|()| file)).ok();
        true
    }

    pub(super) fn has_journal(&self) -> bool {
        self.journal.is_some()
    }

    /// Adds no more to the journal, because what happens next does not follow from the last state.
    pub(super) fn close_journal(&mut self) {
        let _ = self.write_journal(false);
        self.journal = None;
    }

    pub(super) fn is_journal_full(&self) -> bool {
        self.journal_bytes >= JOURNAL_BYTES
    }

    pub(super) fn add(&mut self, time: i64, entry: &Entry) {
        if self.has_journal() {
            let before = self.unwritten.len();
            // Writing to memory cannot fail.
            let _ = serde_json::to_writer(&mut self.unwritten, &(time, entry));
            self.unwritten.push(b'\n');
            self.journal_bytes += self.unwritten.len() - before;
        }
    }

    /// Hands the entries to the system, where they outlive this process. With `is_vital` they outlive a power cut.
    pub(super) fn write_journal(&mut self, is_vital: bool) -> io::Result<()> {
        let Some(mut journal) = self.journal.take() else { return Ok(()) };
        let written = journal.write_all(&self.unwritten);
        self.unwritten.clear();
        written.and_then(|()| if is_vital { journal.sync_data() } else { Ok(()) })?;
        self.journal = Some(journal);
        Ok(())
    }

    /// Makes these bytes the state, and begins a new journal. A failure leaves the last state and its journal.
    pub(super) fn save(&mut self, state: &[u8]) -> io::Result<()> {
        let [latest, earlier] = [STATE, EARLIER_STATE].map(|name| self.path.join(name));
        // On a full disk, the earlier state makes room.
        let unfinished = self.write_unfinished(state).or_else(|error| {
            if latest.exists() && fs::remove_file(&earlier).is_ok() { self.write_unfinished(state) } else { Err(error) }
        })?;
        if latest.exists() {
            fs::rename(&latest, earlier)?;
        }
        fs::rename(unfinished, latest)?;
        // Not every system can make the names durable.
        let _ = File::open(&self.path).and_then(|folder| folder.sync_all());
        (self.journal, self.journal_bytes) = (None, 0);
        self.unwritten = heading(state).into();
        self.journal = Some(File::create(self.path.join(JOURNAL))?);
        self.write_journal(false)
    }

    pub(super) fn write_report(&self, page: &str) -> io::Result<()> {
        fs::rename(self.write_unfinished(page.as_bytes())?, self.path.join(REPORT))
    }

    fn write_unfinished(&self, bytes: &[u8]) -> io::Result<PathBuf> {
        let path = self.path.join(UNFINISHED);
        let written = File::create(&path).and_then(|mut file| file.write_all(bytes).and_then(|()| file.sync_all()));
        written.inspect_err(|_| drop(fs::remove_file(&path))).map(|()| path)
    }
}

/// A journal's first line, which names its state by that state's checksum.
fn heading(state: &[u8]) -> String {
    format!("{{\"after\":{}}}\n", state.last_chunk().copied().map_or(0, u32::from_le_bytes))
}
