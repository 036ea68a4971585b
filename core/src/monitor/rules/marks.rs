//! Files finished observations, and takes a carer's marks on them.

use super::profile::grown;
use super::{Episode, EpisodeKind, Mark, Subject};
use crate::error::{Error, Result};
use crate::monitor::{Monitor, Sensor, Watch, narrow};

/// A routine settles in its first days at home. After them only marks can take it much further.
const SETTLING_DAYS: u16 = 28;

impl Monitor<'_> {
    /// The finished episodes that are kept, oldest first.
    pub fn episodes(&self) -> impl DoubleEndedIterator<Item = Episode> + '_ {
        self.journal.episodes()
    }

    /// Records a carer's judgement of the episode that began at `start`, which may still be going on. Once it has
    /// ended and [`Self::learn_step`] has caught up, the correction is part of the rules.
    ///
    /// A situation that is marked normal alerts again only past a limit, and then once a day. Nothing else is learned
    /// from a mark on a week or a fault, and once those are over it fails with [`Error::UnknownId`], as for what is
    /// not kept.
    pub fn mark(&mut self, sensor: Sensor, kind: EpisodeKind, start: u32, mark: Mark) -> Result<()> {
        self.check(sensor)?;
        let is_told = self.situations.mark(sensor, kind, start, mark);
        let (watch, silence) = (*self.watch(sensor), self.open_silence());
        if kind == EpisodeKind::Activity && watch.has(Watch::OPEN) && watch.start_local == start {
            self.watch_mut(sensor).mark = mark as u8;
        } else if kind.is_silence() && silence.start == start && (is_told || silence.sensor == sensor) {
            self.quiet.mark = mark as u8;
        } else if let Some(tally) =
            self.tally(kind, sensor).filter(|tally| tally.start_local == start && tally.amount > 0)
        {
            tally.mark = mark as u8;
        } else if self.journal.mark(sensor, kind, start, mark) {
            self.correct(&Episode::new(kind, sensor, start, 0));
        } else if !is_told {
            return Err(Error::UnknownId);
        }
        Ok(())
    }

    pub(crate) fn file(&mut self, episode: &Episode) {
        self.journal.add(episode);
        self.settle(episode);
        if self.journal.excused(*episode).mark.is_carers() {
            self.correct(episode);
        } else if episode.kind != EpisodeKind::Activity {
            self.set_stale(self.subject(episode.kind, episode.sensor), true);
        }
    }

    /// Has every model learned again that a carer's mark on this episode bears on.
    fn correct(&mut self, episode: &Episode) {
        self.set_stale(self.subject(episode.kind, episode.sensor), true);
        for index in 0..self.journal.entries.len() {
            let other = Episode::unpack(&self.journal.entries[index]);
            if other.mark == Mark::Related && other.start.abs_diff(episode.start) <= Episode::RELATED_SECONDS {
                self.set_stale(self.subject(other.kind, other.sensor), true);
            }
        }
    }

    /// Remembers which sensors are places of their own, and the greatest amount of a subject's first weeks.
    pub(crate) fn settle(&mut self, episode: &Episode) {
        let (kind, sensor, size) = (episode.kind, episode.sensor, episode.size());
        if kind == EpisodeKind::Silence && (!episode.is_overnight() || episode.mark.is_carers()) {
            self.watch_mut(sensor).set(Watch::OWN_PLACE, true);
        }
        if kind == EpisodeKind::Activity {
            return;
        }
        let subject = self.subject(kind, sensor);
        let limit = self.limit(subject).unwrap_or(u32::MAX);
        if self.watch(sensor).days_known >= SETTLING_DAYS || episode.mark == Mark::Abnormal || episode.seconds >= limit
        {
            return;
        }
        // It may have been a real fall that nobody marks.
        let most = grown(self.margins(subject).usual(self.settled(subject)));
        let size = if episode.mark == Mark::Unusual { size.min(most) } else { size };
        if let Some(tally) = self.tally(kind, sensor) {
            tally.settled = tally.settled.max(size.min(u8::MAX.into()) as u8);
        } else {
            let settled = &mut self.watch_mut(sensor).settled_minutes;
            *settled = narrow(size).max(*settled);
        }
    }

    pub(super) fn settled(&self, subject: Subject) -> u32 {
        if let Some(tally) = self.tally_of(subject.kind, subject.sensor().unwrap_or(Sensor(0))) {
            return tally.settled.into();
        }
        let sleeps = |sensor| Episode::new(subject.kind, sensor, 0, crate::monitor::DAY);
        let own = self.sensors().filter(|&sensor| self.is_example(subject, &sleeps(sensor)));
        own.map(|sensor| self.watch(sensor).settled_minutes).max().unwrap_or(0).into()
    }
}
