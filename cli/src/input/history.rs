//! Histories, and Home Assistant's exports of them. `casas` reads the other form.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::Path;

use indexmap::IndexSet;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use super::casas::{self, Format, Log};
use super::decode::{decode, read_bytes};
use super::error::{Error, Result, check_name, count, list, printable, quote};
use super::grid::{Grid, Row};
use super::kind::has_row;
use super::names::{fold, is_one_of};
use super::number::any_number;
use super::time::{DateOrder, Stamp};
use super::{Notes, evidence, wall_clock};

const EXPORT_AGAIN: &str = "download the history again, and do not save it from a spreadsheet";
/// Exports that lie closer together than this follow on from each other.
const SHORTEST_GAP: SignedDuration = SignedDuration::from_mins(20);

/// The rows of one or more exports, or the lines of CASAS logs.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct History {
    /// The entity ids, sorted.
    pub entities: Vec<String>,
    /// The rows by time. Ties keep the order of the files.
    pub events: Vec<Event>,
    /// The different states, as they were written.
    pub states: Vec<String>,
    /// The times between exports that none of them covers, in order.
    pub gaps: Vec<Range<Timestamp>>,
    /// Whether the times are a wall clock's, held as if they were UTC. A CASAS log's are, until [`Self::set_zone`].
    pub is_wall_clock: bool,
    /// For CASAS logs, each entity's location columns, set apart by a space. Exports have no entries here.
    pub places: Vec<String>,
}

impl History {
    /// Takes wall-clock times for those of `zone`. It does nothing to an export, or when called again.
    pub fn set_zone(&mut self, zone: &TimeZone) {
        if !std::mem::take(&mut self.is_wall_clock) {
            return;
        }
        // Only the order of the lines tells the two passes through a repeated hour apart.
        self.events.sort_by_key(|event| event.sequence);
        wall_clock::place(self.events.iter_mut().map(|event| &mut event.time), zone);
        self.events.sort_by_key(|event| event.time);
        for gap in &mut self.gaps {
            *gap = wall_clock::instants(gap.start, zone)[1]..wall_clock::instants(gap.end, zone)[0];
        }
    }
}

/// One row of an export, or one line of a log.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    /// When the entity took the state.
    pub time: Timestamp,
    /// An index into [`History::entities`].
    pub entity: usize,
    /// The state that it took.
    pub state: State,
    /// An index into [`History::states`].
    pub raw: usize,
    /// Whether this is the entity's earliest row in its export: its state as the range begins, not a change.
    /// A log has only changes.
    pub first: bool,
    /// Its place among the lines of the logs as they were read, and 0 in an export.
    pub sequence: usize,
}

/// What a raw state means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum State {
    /// `on`, `open`, `home`, `playing` and the like.
    Active,
    /// `off`, `closed`, `not_home`, `idle` and the like.
    Idle,
    /// A finite reading.
    Number(f64),
    /// `unavailable`, `unknown` or nothing.
    Unavailable,
    /// Any other text, such as the name of a zone.
    Other,
}

impl State {
    pub fn number(self) -> Option<f64> {
        if let Self::Number(value) = self { Some(value) } else { None }
    }

    pub fn of(text: &str) -> Self {
        const ACTIVE: [&str; 22] = [
            "on",
            "open",
            "opening",
            "home",
            "playing",
            "buffering",
            "detected",
            "unlocked",
            "unlocking",
            "true",
            "yes",
            "active",
            "occupied",
            "motion",
            "running",
            "cleaning",
            "heat",
            "cool",
            "heat_cool",
            "dry",
            "fan_only",
            "triggered",
        ];
        const IDLE: [&str; 17] = [
            "off",
            "closed",
            "closing",
            "not_home",
            "away",
            "idle",
            "paused",
            "standby",
            "clear",
            "locked",
            "locking",
            "false",
            "no",
            "inactive",
            "unoccupied",
            "stopped",
            "docked",
        ];
        if is_one_of(text, &ACTIVE) {
            Self::Active
        } else if is_one_of(text, &IDLE) {
            Self::Idle
        } else if is_one_of(text, &["unavailable", "unknown", "", "nan", "none", "null"]) {
            Self::Unavailable
        } else {
            any_number(text).map_or(Self::Other, Self::Number)
        }
    }
}

/// Reads exports or CASAS logs, which may overlap, into one history.
pub fn read_history(paths: &[impl AsRef<Path>], notes: &mut Notes) -> Result<History> {
    let mut merger = Merger::default();
    for path in paths.iter().map(AsRef::as_ref) {
        notes.within(path, |notes| merger.add(&read_bytes(path)?, notes))?;
    }
    Ok(merger.finish(notes))
}

/// Reads one export or log from memory.
pub fn parse_history(bytes: &[u8], notes: &mut Notes) -> Result<History> {
    let mut merger = Merger::default();
    merger.add(bytes, notes)?;
    Ok(merger.finish(notes))
}

#[derive(Default)]
struct Merger {
    entities: IndexSet<String>,
    states: IndexSet<String>,
    entries: Vec<Entry>,
    exports: Vec<Export>,
    logs: Vec<Log>,
}

struct Export {
    /// From its first row to its last.
    span: Range<Timestamp>,
    entities: HashSet<usize>,
    /// Whether it opens with its entities' states, as Home Assistant's do. One that was cut by hand may not.
    is_complete: bool,
}

struct Entry {
    event: Event,
    /// The changes of the entity just before, at the same time. It keeps a tied on, off, on from being merged.
    tie: usize,
}

impl Merger {
    fn add(&mut self, bytes: &[u8], notes: &mut Notes) -> Result<()> {
        let text = decode(bytes, None, notes)?;
        match Format::detect(&text).filter(|_| !is_export(&text)) {
            Some(_) if !self.exports.is_empty() => return Err(mixed("a CASAS log", "a Home Assistant export")),
            Some(format) => self.logs.push(Log::parse(&text, format, notes)?.tidy(notes)),
            None => {
                let grid = Grid::parse(&text, None)?;
                drop(text);
                self.add_export(&grid, notes)?;
            }
        }
        Ok(())
    }

    fn add_export(&mut self, grid: &Grid, notes: &mut Notes) -> Result<()> {
        if !self.logs.is_empty() && grid.rows().any(|row| columns(row).is_some()) {
            return Err(mixed("a Home Assistant export", "a CASAS log"));
        }
        let Some((header, [entity, state, time])) = grid.rows().find_map(|row| Some((row, columns(row)?))) else {
            let cause = "no row has the headers entity_id, state and last_changed";
            let remedy = format!(
                "use \"Download data\" in Home Assistant's History panel, or give a CASAS log with lines such as `{}`",
                casas::EXAMPLE
            );
            return Err(Error::new(cause, remedy));
        };
        if let Some(title) = grid.rows().next().filter(|row| row.line < header.line) {
            notes.warn_at(title.line, format!("skipped what stands above the header on line {}", header.line));
        }
        let is_header = |row: &Row| row.cell(time).eq_ignore_ascii_case(header.cell(time));
        let rows = || grid.rows().filter(|row| row.line > header.line && !is_header(row));
        let dates = evidence::date_order(rows().map(|row| (row.line, row.cell(time))))?;
        if let (None, Some((line, text))) = (dates.proven, dates.ambiguous) {
            let cause = format!("{} could have the day or the month first", quote(text));
            return Err(Error::new(cause, EXPORT_AGAIN).at(line));
        }

        let start = self.entries.len();
        let (mut zoneless, last_line) = (None, rows().last().map(|row| row.line));
        for row in rows() {
            let text = row.cell(time);
            let stamp = Stamp::parse(text, dates.proven.unwrap_or(DateOrder::DayFirst));
            let stamp = stamp.or_else(|| Stamp::from_serial(text)).filter(|stamp| stamp.time.is_some());
            let Some(instant) = stamp.and_then(Stamp::instant).filter(|_| !row.cell(entity).is_empty()) else {
                if last_line == Some(row.line) && self.entries.len() > start {
                    notes.warn_at(row.line, "skipped the last row, which is cut short or is not an event");
                    continue;
                }
                return Err(bad_row(row.cell(entity), text).at(row.line));
            };
            if stamp.is_some_and(|stamp| stamp.offset.is_none()) {
                zoneless.get_or_insert(row.line);
            }
            let id = check_name(row.cell(entity)).map_err(|error| error.at(row.line))?;
            self.push(start, id, row.cell(state), instant);
        }
        if self.entries.len() == start {
            return Err(Error::new("the export has a header but no rows", "export a range that has events"));
        }
        if let Some(line) = zoneless {
            notes.warn_at(line, "times without a zone were taken for UTC, as Home Assistant exports them");
        }
        mark_first_rows(&mut self.entries[start..]);
        let events = || self.entries[start..].iter().map(|entry| entry.event);
        let entities: HashSet<_> = events().map(|event| event.entity).collect();
        if let Some((first, last)) = events().map(|event| event.time).min().zip(events().map(|event| event.time).max())
        {
            let is_complete = 2 * events().filter(|event| event.time == first).count() > entities.len();
            self.exports.push(Export { span: first..last, entities, is_complete });
        }
        Ok(())
    }

    /// Adds a row of the export whose entries begin at `start`.
    fn push(&mut self, start: usize, id: &str, state: &str, time: Timestamp) {
        let (entity, raw) = (intern(&mut self.entities, id), intern(&mut self.states, state));
        let previous =
            self.entries[start..].last().filter(|last| (last.event.entity, last.event.time) == (entity, time));
        let tie = previous.map_or(0, |last| last.tie + usize::from(last.event.raw != raw));
        let event = Event { time, entity, state: State::of(state), raw, first: false, sequence: 0 };
        self.entries.push(Entry { event, tie });
    }

    /// Makes each entity unavailable from where an export of its neighbours goes on without it.
    fn mark_dropped(&mut self, notes: &mut Notes) {
        let mut dropped = Vec::new();
        for entity in 0..self.entities.len() {
            let own = self.exports.iter().filter(|export| export.entities.contains(&entity));
            let Some(own) = own.max_by_key(|export| export.span.end) else { continue };
            let follows = |later: &&Export| {
                later.is_complete
                    && later.span.start > own.span.start
                    && later.span.end > own.span.end
                    && !later.entities.is_disjoint(&own.entities)
            };
            let time = self.exports.iter().filter(follows).map(|later| later.span.start.max(own.span.end)).min();
            dropped.extend(time.map(|time| (self.entities[entity].clone(), time)));
        }
        if !dropped.is_empty() {
            let names = list(dropped.iter().map(|(id, _)| printable(id)));
            notes.warn(format!("missing from the later export, and so taken to be unavailable: {names}"));
        }
        dropped.into_iter().for_each(|(id, time)| self.push(self.entries.len(), &id, "unavailable", time));
    }

    fn finish(mut self, notes: &mut Notes) -> History {
        if !self.logs.is_empty() {
            return casas::history(&self.logs, notes);
        }
        self.mark_dropped(notes);
        let mut entities: Vec<String> = self.entities.iter().cloned().collect();
        entities.sort();
        let rank: Vec<usize> = self.entities.iter().map(|id| entities.partition_point(|other| other < id)).collect();

        self.entries.sort_by_key(|entry| entry.event.time);
        let mut events: Vec<Event> = Vec::with_capacity(self.entries.len());
        for tied in self.entries.chunk_by(|one, other| one.event.time == other.event.time) {
            let mut seen = HashMap::new();
            for Entry { event, tie } in tied {
                let index = *seen.entry((event.entity, event.raw, tie)).or_insert(events.len());
                match events.get_mut(index) {
                    // One export begins with a row that the other shows to be a change.
                    Some(kept) => kept.first &= event.first,
                    None => events.push(Event { entity: rank[event.entity], ..*event }),
                }
            }
        }
        let mut seen = vec![false; entities.len()];
        for event in &mut events {
            event.first |= !std::mem::replace(&mut seen[event.entity], true);
        }

        if let (Some(first), Some(last)) = (events.first(), events.last()) {
            let (size, ids) = (count(events.len(), "event"), count(entities.len(), "entity id"));
            notes.summary(format!("{size} of {ids}, from {} to {}", first.time, last.time));
        }
        if events.len() < self.entries.len() {
            notes.summary(format!("merged {}", count(self.entries.len() - events.len(), "duplicate row")));
        }
        let gaps = gaps(self.exports.into_iter().map(|export| export.span).collect(), SHORTEST_GAP);
        History { entities, events, states: self.states.into_iter().collect(), gaps, ..History::default() }
    }
}

/// The times longer than `shortest` that lie between the files' spans.
pub(super) fn gaps(mut spans: Vec<Range<Timestamp>>, shortest: SignedDuration) -> Vec<Range<Timestamp>> {
    spans.sort_by_key(|span| span.start);
    let (mut gaps, mut covered) = (Vec::new(), None::<Timestamp>);
    for span in spans {
        gaps.extend(covered.filter(|&end| span.start.duration_since(end) > shortest).map(|end| end..span.start));
        covered = covered.max(Some(span.end));
    }
    gaps
}

/// Whether the first lines have an export's header.
pub(super) fn is_export(text: &str) -> bool {
    has_row(text, |row| columns(row).is_some())
}

fn mixed(this: &str, earlier: &str) -> Error {
    let cause = format!("this is {this}, but an earlier file is {earlier}, and their clocks and sensors do not match");
    Error::new(cause, "give files of one kind")
}

/// Where the entity, the state and the time are, if this row is the header.
fn columns(row: Row) -> Option<[usize; 3]> {
    let find = |name: &str| row.cells().position(|cell| fold(cell) == name);
    Some([find("entityid")?, find("state")?, find("lastchanged").or_else(|| find("lastupdated"))?])
}

fn bad_row(entity: &str, time: &str) -> Error {
    let cause = match (entity, time) {
        ("", _) => "the row has no entity_id".into(),
        (_, "") => "the row has no last_changed".into(),
        _ => format!("{} is not a date with a time", quote(time)),
    };
    Error::new(cause, format!("correct the row, or {EXPORT_AGAIN}"))
}

pub(super) fn intern(set: &mut IndexSet<String>, text: &str) -> usize {
    set.get_index_of(text).unwrap_or_else(|| set.insert_full(text.into()).0)
}

fn mark_first_rows(export: &mut [Entry]) {
    let mut earliest = HashMap::new();
    for (index, Entry { event, .. }) in export.iter().enumerate() {
        let best = earliest.entry(event.entity).or_insert((event.time, index));
        *best = (*best).min((event.time, index));
    }
    for (_, index) in earliest.into_values() {
        export[index].event.first = true;
    }
}
