//! The bounded store of recent episodes and silences.

use super::{SAME_SENSOR, Sensor};
use crate::error::Pool;
use crate::memory::{List, Workspace};
use crate::model::format::{u16_at, u32_at};

/// What an [`Episode`] is a stretch of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EpisodeKind {
    /// The sensor was on, with only brief pauses.
    Activity = 0,
    /// No sensor changed for a long time, after this one had.
    Silence = 1,
}

impl EpisodeKind {
    pub(super) const BOTH: [Self; 2] = [Self::Activity, Self::Silence];
}

/// What is known of an episode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mark {
    /// Nothing: it counts as part of the routine.
    None = 0,
    /// It was unusual and no carer has judged it, so nothing is learned from it.
    Unusual = 1,
    /// A carer called it normal.
    Normal = 2,
    /// A carer called it abnormal.
    Abnormal = 3,
    /// It was unusual, as part of a situation for which another episode raised the alert. It counts as normal if
    /// a carer calls that one normal.
    Related = 4,
}

impl Mark {
    pub(super) fn from_code(code: u8) -> Self {
        [Self::None, Self::Unusual, Self::Normal, Self::Abnormal]
            .get(usize::from(code))
            .copied()
            .unwrap_or(Self::Related)
    }

    pub(super) fn is_carers(self) -> bool {
        matches!(self, Self::Normal | Self::Abnormal)
    }
}

/// One observation of the home.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Episode {
    /// Activity or silence.
    pub kind: EpisodeKind,
    /// The sensor that was on; or, for a silence, the last that changed.
    pub sensor: Sensor,
    /// The local time at which it began.
    pub start: u32,
    /// How long it lasted, or has lasted so far, in seconds.
    pub seconds: u32,
    /// For activity: the minutes since the last change of any sensor.
    pub idle_minutes: u16,
    /// For activity: the sensor that changed last before it.
    pub previous: Option<Sensor>,
    /// What is known of it.
    pub mark: Mark,
}

/// An episode as it is kept and saved; see `docs/formats.md`.
pub type Entry = [u8; 12];

pub const NO_SENSOR: u8 = u8::MAX;
const LONGEST: u32 = (1 << 28) - 1;

impl Episode {
    pub(super) fn pack(&self) -> Entry {
        let packed = self.seconds.min(LONGEST) | (self.kind as u32) << 28 | (self.mark as u32) << 29;
        let ([a, b, c, d], [e, f, g, h]) = (self.start.to_le_bytes(), packed.to_le_bytes());
        let [i, j] = self.idle_minutes.to_le_bytes();
        [a, b, c, d, e, f, g, h, i, j, self.sensor.0, self.previous.map_or(NO_SENSOR, |sensor| sensor.0)]
    }

    pub(super) fn unpack(entry: &Entry) -> Self {
        let packed = u32_at(entry, 4);
        Self {
            kind: EpisodeKind::BOTH[(packed >> 28 & 1) as usize],
            sensor: Sensor(entry[10]),
            start: u32_at(entry, 0),
            seconds: packed & LONGEST,
            idle_minutes: u16_at(entry, 8),
            previous: (entry[11] != NO_SENSOR).then_some(Sensor(entry[11])),
            mark: Mark::from_code((packed >> 29) as u8),
        }
    }
}

/// Episodes, oldest first. Each sensor has a stream of activity and one of silences.
pub struct Journal<'a> {
    pub entries: List<'a, Entry>,
    /// The length of each stream.
    lengths: &'a mut [u16],
    longest_stream: u16,
}

fn stream(entry: &Entry) -> usize {
    usize::from(entry[10]) * 2 + usize::from(entry[7] >> 4 & 1)
}

impl<'a> Journal<'a> {
    pub fn carve(workspace: &mut Workspace<'a>, sensors: usize, episodes: usize, longest_stream: u16) -> Self {
        Self {
            entries: List::carve(workspace, episodes, Pool::Values),
            lengths: workspace.take(2 * sensors),
            longest_stream,
        }
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.lengths.fill(0);
    }

    pub fn episodes(&self) -> impl DoubleEndedIterator<Item = Episode> + Clone + '_ {
        self.entries.iter().map(Episode::unpack)
    }

    pub fn stream(&self, sensor: Sensor, kind: EpisodeKind) -> impl DoubleEndedIterator<Item = Episode> + Clone + '_ {
        let wanted = sensor.index() * 2 + kind as usize;
        self.entries.iter().filter(move |entry| stream(entry) == wanted).map(Episode::unpack)
    }

    /// The episode, marked normal if it is related to one that a carer called normal.
    pub fn excused(&self, episode: Episode) -> Episode {
        let judged = self.episodes().filter(|other| !matches!(other.mark, Mark::None | Mark::Related));
        let near = judged.filter(|other| other.start.abs_diff(episode.start) <= SAME_SENSOR);
        let is_excused = || {
            near.min_by_key(|other| other.start.abs_diff(episode.start)).is_some_and(|other| other.mark == Mark::Normal)
        };
        if episode.mark == Mark::Related && is_excused() { Episode { mark: Mark::Normal, ..episode } } else { episode }
    }

    /// Adds an episode. To make room, the longest stream loses its oldest, so that a busy sensor cannot crowd out
    /// a rare one. An episode that a carer marked goes only when no unmarked one can.
    pub fn add(&mut self, episode: &Episode) {
        let (new, marked) = (episode.pack(), episode.mark.is_carers());
        let own_is_full = self.lengths[stream(&new)] >= self.longest_stream;
        if own_is_full || self.entries.room() == 0 {
            let candidates =
                self.entries.iter().enumerate().filter(|(_, entry)| !own_is_full || stream(entry) == stream(&new));
            let worth = |entry| (Episode::unpack(entry).mark.is_carers(), u16::MAX - self.lengths[stream(entry)]);
            let victim = candidates.map(|(index, entry)| (worth(entry), index)).min();
            let Some((_, index)) = victim.filter(|((was_marked, _), _)| marked || !was_marked) else { return };
            self.lengths[stream(&self.entries[index])] -= 1;
            self.entries.copy_within(index + 1.., index);
            self.entries.pop();
        }
        if self.entries.push(new).is_ok() {
            self.lengths[stream(&new)] += 1;
        }
    }

    /// Marks the latest episode of a stream that began at `start`, and says whether there is one.
    pub fn mark(&mut self, sensor: Sensor, kind: EpisodeKind, start: u32, mark: Mark) -> bool {
        let wanted =
            |entry: &&mut Entry| stream(entry) == sensor.index() * 2 + kind as usize && u32_at(*entry, 0) == start;
        let found = self.entries.iter_mut().rev().find(wanted);
        found.map(|entry| *entry = Episode { mark, ..Episode::unpack(entry) }.pack()).is_some()
    }
}
