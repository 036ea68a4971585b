//! The bounded store of recent observations.

use super::episode::{WEEKS, kind_of, mark_of, sensor_of, week_of};
use super::{Entry, Episode, EpisodeKind, Mark};
use crate::error::Pool;
use crate::memory::{List, Workspace};
use crate::monitor::Sensor;

const KINDS: usize = EpisodeKind::KEPT.len();
/// Carers' marks outlast ordinary episodes while they fill no more than one place in this many.
const MARKS_ONE_IN: usize = 4;
/// Silences and waits are rare and matter most, so their streams may grow this many times as long as the others.
const RARE_WEIGHT: u32 = 4;
/// Unmarked silences and waits are forgotten after this many weeks at home.
pub const WEEKS_KEPT: u8 = 12;

/// Episodes, oldest first. Each sensor has a stream of each kind.
///
/// - `lengths` counts the entries of each stream, and none is longer than `longest_stream`.
/// - Entries keep the order in which they were added.
/// - Adding never fails: one entry gives way, and only when the journal or the new one's stream is full.
pub struct Journal<'a> {
    pub entries: List<'a, Entry>,
    /// The length of each stream.
    lengths: &'a mut [u16],
    longest_stream: u16,
    week: u8,
}

fn stream(entry: &Entry) -> usize {
    sensor_of(entry).index() * KINDS + kind_of(entry) as usize
}

impl<'a> Journal<'a> {
    pub fn carve(workspace: &mut Workspace<'a>, sensors: usize, episodes: usize, longest_stream: u16) -> Self {
        let entries = List::carve(workspace, episodes, Pool::Values);
        Self { entries, lengths: workspace.take(KINDS * sensors), longest_stream, week: 0 }
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.lengths.fill(0);
        self.week = 0;
    }

    pub fn episodes(&self) -> impl DoubleEndedIterator<Item = Episode> + Clone + '_ {
        self.entries.iter().map(Episode::unpack)
    }

    /// All but the episodes of activity.
    pub fn counts(&self) -> impl DoubleEndedIterator<Item = Episode> + Clone + '_ {
        self.entries.iter().filter(|entry| kind_of(entry) != EpisodeKind::Activity).map(Episode::unpack)
    }

    pub fn activity(&self, sensor: Sensor) -> impl DoubleEndedIterator<Item = Episode> + Clone + '_ {
        let is_own = move |entry: &&Entry| sensor_of(entry) == sensor && kind_of(entry) == EpisodeKind::Activity;
        self.entries.iter().filter(is_own).map(Episode::unpack)
    }

    /// The episode, marked normal if it is related to one that a carer called normal.
    pub fn excused(&self, episode: Episode) -> Episode {
        let judged = self.episodes().filter(|other| !matches!(other.mark, Mark::None | Mark::Related));
        let near = judged.filter(|other| other.start.abs_diff(episode.start) <= Episode::RELATED_SECONDS);
        let is_excused = || {
            near.min_by_key(|other| other.start.abs_diff(episode.start)).is_some_and(|other| other.mark == Mark::Normal)
        };
        if episode.mark == Mark::Related && is_excused() { Episode { mark: Mark::Normal, ..episode } } else { episode }
    }

    pub fn add(&mut self, episode: &Episode) {
        self.add_entry(episode.pack(self.week));
    }

    /// Adds an episode of this format's, and keeps the week that it has.
    pub fn add_again(&mut self, episode: &Episode, saved: &Entry) {
        self.add_entry(episode.pack(week_of(saved)));
    }

    fn add_entry(&mut self, new: Entry) {
        let own_is_full = self.lengths[stream(&new)] >= self.longest_stream;
        if own_is_full || self.entries.room() == 0 {
            let Some(index) = self.least_needed(own_is_full.then(|| stream(&new))) else { return };
            self.remove(index);
        }
        if self.entries.push(new).is_ok() {
            self.lengths[stream(&new)] += 1;
        }
        debug_assert!(self.lengths[stream(&new)] <= self.longest_stream);
        debug_assert!(self.lengths.iter().map(|&length| usize::from(length)).sum::<usize>() == self.entries.len());
    }

    /// What gives way in one stream or in all: the oldest of the longest stream, so that a busy sensor cannot crowd
    /// out a rare one. Marked episodes go first only when they are past their share, so they cannot either.
    fn least_needed(&self, only: Option<usize>) -> Option<usize> {
        let (mut all, mut marks, mut oldest_mark, mut ordinary) = (0, 0, None, (0, None));
        for (index, entry) in self.entries.iter().enumerate() {
            if only.is_some_and(|only| only != stream(entry)) {
                continue;
            }
            all += 1;
            let weight = if kind_of(entry) == EpisodeKind::Activity { RARE_WEIGHT } else { 1 };
            let length = u32::from(self.lengths[stream(entry)]) * weight;
            if mark_of(entry).is_carers() {
                (marks, oldest_mark) = (marks + 1, oldest_mark.or(Some(index)));
            } else if length > ordinary.0 {
                ordinary = (length, Some(index));
            }
        }
        if marks * MARKS_ONE_IN > all { oldest_mark } else { ordinary.1 }
    }

    fn remove(&mut self, index: usize) {
        self.lengths[stream(&self.entries[index])] -= 1;
        self.entries.remove(index..index + 1);
    }

    /// Sets the count of weeks at home, and forgets the silences and waits that are now too old.
    pub fn set_week(&mut self, weeks: u32) {
        let week = (weeks % u32::from(WEEKS)) as u8;
        if core::mem::replace(&mut self.week, week) == week {
            return;
        }
        for index in (0..self.entries.len()).rev() {
            let entry = &self.entries[index];
            let is_old = (week + WEEKS - week_of(entry)) % WEEKS > WEEKS_KEPT;
            if is_old && kind_of(entry) != EpisodeKind::Activity && !mark_of(entry).is_carers() {
                self.remove(index);
            }
        }
    }

    /// Marks the latest episode of a stream that began at `start`, and says whether there is one.
    pub fn mark(&mut self, sensor: Sensor, kind: EpisodeKind, start: u32, mark: Mark) -> bool {
        let is_wanted = |found: Episode| {
            (found.kind, found.start) == (kind, start) && (found.sensor == sensor || kind.is_of_home())
        };
        let found = self.entries.iter_mut().rev().find(|entry| is_wanted(Episode::unpack(entry)));
        found.map(|entry| *entry = Episode { mark, ..Episode::unpack(entry) }.pack(self.week)).is_some()
    }

    /// Visits the entries, oldest first, less as many of the least needed as leave `most`.
    pub fn each_kept<E>(&self, most: usize, visit: &mut dyn FnMut(&Entry) -> Result<(), E>) -> Result<(), E> {
        let is_ordinary = |entry: &Entry| kind_of(entry) == EpisodeKind::Activity && !mark_of(entry).is_carers();
        let mut ordinary = [0u16; Sensor::LIMIT];
        self.entries
            .iter()
            .filter(|entry| is_ordinary(entry))
            .for_each(|entry| ordinary[sensor_of(entry).index()] += 1);
        // The longest streams of activity are cut to one length. Only if that is not enough do the rest give way.
        let beyond = |length: u16| ordinary.iter().map(|own| usize::from(own.saturating_sub(length))).sum::<usize>();
        let mut excess = self.entries.len().saturating_sub(most);
        let length = (0..=self.longest_stream).find(|&length| beyond(length + 1) < excess.max(1)).unwrap_or(0);
        let mut others = excess.saturating_sub(beyond(length));
        excess -= others;
        for entry in self.entries.iter() {
            let own = &mut ordinary[sensor_of(entry).index()];
            match is_ordinary(entry) {
                true if excess > 0 && *own > length => (*own, excess) = (*own - 1, excess - 1),
                false if others > 0 => others -= 1,
                _ => visit(entry)?,
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fill(journal: &mut Journal<'_>, sensor: u8, mark: Mark, count: u32) {
        (0..count).for_each(|start| {
            journal.add(&Episode { mark, ..Episode::new(EpisodeKind::Activity, Sensor(sensor), start, 9) })
        });
    }

    #[test]
    fn streams_keep_their_counts_their_order_and_their_newest() {
        let mut buffer = [0xa5; 1024];
        let mut journal = Journal::carve(&mut Workspace::new(&mut buffer), 3, 40, 9);
        journal.clear();
        for (start, dice) in (0..3000).map(|turn| (turn * 60, crate::memory::mix(turn.into()) as usize)) {
            journal.set_week(start / 600);
            let (sensor, kind) = (Sensor((dice % 3) as u8), EpisodeKind::KEPT[dice / 3 % 3]);
            let is_own = |episode: &Episode| (episode.sensor, episode.kind) == (sensor, kind);
            let (before, own) = (journal.entries.len(), journal.episodes().filter(is_own).count());
            let mark = if dice / 9 % 5 == 0 { Mark::Abnormal } else { Mark::None };
            journal.add(&Episode { mark, ..Episode::new(kind, sensor, start, 9) });
            assert_eq!(journal.entries.len(), before + usize::from(before < 40 && own < 9));
            assert_eq!(journal.episodes().next_back().filter(is_own).map(|newest| newest.start), Some(start));
            assert!(journal.episodes().map(|episode| episode.start).is_sorted());
            for (index, &length) in journal.lengths.iter().enumerate() {
                assert_eq!(journal.entries.iter().filter(|entry| stream(entry) == index).count(), length.into());
            }
        }
    }

    #[test]
    fn neither_marks_nor_a_busy_sensor_crowd_out_the_rest() {
        let mut buffer = [0xa5; 1024];
        let mut journal = Journal::carve(&mut Workspace::new(&mut buffer), 3, 60, 40);
        journal.clear();
        fill(&mut journal, 0, Mark::None, 5);
        fill(&mut journal, 1, Mark::Normal, 500);
        fill(&mut journal, 2, Mark::None, 500);
        assert_eq!([0, 1, 2].map(|sensor| journal.activity(Sensor(sensor)).count()), [5, 15, 40]);
        for most in 0..70 {
            let mut kept = [0; 3];
            let mut count = |entry: &Entry| {
                kept[sensor_of(entry).index()] += 1;
                Ok::<_, ()>(())
            };
            journal.each_kept(most, &mut count).unwrap();
            assert_eq!(kept.iter().sum::<usize>(), most.min(60));
            assert!(kept[1] == most.min(15) && (most < 25 || kept[0] == 5), "{most}: {kept:?}");
        }
    }
}
