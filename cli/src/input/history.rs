//! Home Assistant history exports.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::Path;

use indexmap::IndexSet;
use jiff::{SignedDuration, Timestamp};

use super::decode::{decode, read_bytes};
use super::error::{Error, Result, check_name, count, list, printable, quote};
use super::grid::{Grid, Row};
use super::names::{fold, is_one_of};
use super::number::any_number;
use super::time::{DateOrder, Stamp};
use super::{Notes, evidence};

const EXPORT_AGAIN: &str = "download the history again, and do not save it from a spreadsheet";
/// Exports that lie closer together than this follow on from each other.
const SHORTEST_GAP: SignedDuration = SignedDuration::from_mins(20);

/// The rows of one or more exports.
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
}

/// One row of an export.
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
    pub first: bool,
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

    fn of(text: &str) -> Self {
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

/// Reads exports, which may overlap, into one history.
pub fn read_history(paths: &[impl AsRef<Path>], notes: &mut Notes) -> Result<History> {
    let mut merger = Merger::default();
    for path in paths.iter().map(AsRef::as_ref) {
        notes.within(path, |notes| merger.add(&read_bytes(path)?, notes))?;
    }
    Ok(merger.finish(notes))
}

/// Reads one export from memory.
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
        let grid = Grid::parse(&decode(bytes, None, notes)?, None)?;
        let Some((header, [entity, state, time])) = grid.rows().find_map(|row| Some((row, columns(row)?))) else {
            let cause = "no row has the headers entity_id, state and last_changed";
            return Err(Error::new(cause, "use \"Download data\" in Home Assistant's History panel"));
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
        self.entries.push(Entry { event: Event { time, entity, state: State::of(state), raw, first: false }, tie });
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
        History { entities, events, states: self.states.into_iter().collect(), gaps: gaps(self.exports) }
    }
}

fn gaps(mut exports: Vec<Export>) -> Vec<Range<Timestamp>> {
    exports.sort_by_key(|export| export.span.start);
    let (mut gaps, mut covered) = (Vec::new(), None::<Timestamp>);
    for Export { span, .. } in exports {
        gaps.extend(covered.filter(|&end| span.start.duration_since(end) > SHORTEST_GAP).map(|end| end..span.start));
        covered = covered.max(Some(span.end));
    }
    gaps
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

fn intern(set: &mut IndexSet<String>, text: &str) -> usize {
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
