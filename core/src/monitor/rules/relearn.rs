//! Learns one subject's model at a time. Until then its old model goes on judging.

use super::margins::Timing;
use super::models::Rank;
use super::routines::Lesson;
use super::verdict::START;
use super::{EpisodeKind, Subject};
use crate::error::{Error, Result};
use crate::learn::RoutineLearner;
use crate::memory::Workspace;
use crate::monitor::alerts::Topic;
use crate::monitor::{DAY, HOUR, Monitor, Sensor, SensorRole};
use crate::{Capacity, Kind, KnowledgeBase, Model};

/// The concepts that a step with no budget may test in search of fortifiers.
const DEFAULT_WORK: u32 = 4000;
/// A model's examples and rules take about as long as testing this many concepts.
const WORK_A_MODEL: u32 = 200;

/// Where one model is learned.
#[derive(Default)]
pub struct Scratch<'a> {
    examples: u32,
    facts: &'a mut [u8],
    learner: &'a mut [u8],
}

fn capacity(examples: u32) -> Capacity {
    let properties = 1 + Topic::FAULTS.len() as u32;
    Capacity {
        individuals: examples,
        values: 2 * examples,
        properties,
        labels: 2,
        name_bytes: 192,
        ..Capacity::default()
    }
}

impl<'a> Scratch<'a> {
    pub fn carve(workspace: &mut Workspace<'a>, examples: usize) -> Self {
        let capacity = capacity(examples as u32);
        let facts = workspace.take(KnowledgeBase::bytes(&capacity));
        Self { examples: examples as u32, facts, learner: workspace.take(RoutineLearner::bytes(&capacity)) }
    }
}

/// The names of a kind's facts, after the time of day.
fn facts(kind: EpisodeKind) -> &'static [&'static str] {
    match kind {
        EpisodeKind::RoomWait | EpisodeKind::SensorWait | EpisodeKind::BedroomStay => &["active half-hours"],
        EpisodeKind::NightVisits => &["visits"],
        EpisodeKind::Week => &["uses a day", "minutes in bed a day", "outings a week", "night visits a week"],
        EpisodeKind::Health => &[
            "minutes unavailable",
            "minutes stuck",
            "minutes too quiet",
            "minutes with most lost",
            "minutes of clock in doubt",
            "minutes without learning",
            "minutes without a routine",
        ],
        _ => &["minutes"],
    }
}

impl Monitor<'_> {
    /// The fewest days of watching that [`Self::relearn`] accepts. A week or more gives far fewer false alarms.
    pub const FEWEST_DAYS: u32 = 3;

    /// The whole days that the monitor has watched, over all restarts.
    pub fn days_watched(&self) -> u32 {
        // An hour may be lost to daylight saving.
        self.clock.steady.saturating_add(2 * HOUR) / DAY
    }

    /// Starts to learn the routine from the episodes kept. Before the first call only the limits are judged, and
    /// after it the routine is learned again every day. Only the episodes of sensors with no role wait for another
    /// call, which is due every few days.
    ///
    /// It fails with [`Error::TooFewDays`] during the first [`Self::FEWEST_DAYS`].
    pub fn relearn(&mut self) -> Result<()> {
        if self.days_watched() < Self::FEWEST_DAYS {
            return Err(Error::TooFewDays);
        }
        self.models.is_complete &= core::mem::replace(&mut self.has_learned, true);
        self.outdate_all();
        Ok(())
    }

    /// Learns one model that is out of date, and says whether there was one. Call it whenever there is time.
    ///
    /// If the new model does not fit, the old one stays, and the next call goes on to another.
    pub fn learn_step(&mut self) -> Result<bool> {
        Ok(self.learn_next(DEFAULT_WORK)?.is_some())
    }

    /// Learns for about as long as it takes to test `work` concepts, and at least one model if any is out of date.
    /// It says whether one was, and fails as [`Self::learn_step`] does.
    ///
    /// A model costs 200, and the search for its fortifiers up to 4,000 more. An observation that was marked abnormal
    /// and that a small budget leaves uncovered gets a narrow fortifier of its own.
    pub fn learn_within(&mut self, work: u32) -> Result<bool> {
        let mut spent = 0u32;
        while let Some(tested) = self.learn_next((work - spent).saturating_sub(WORK_A_MODEL).min(DEFAULT_WORK))? {
            spent = spent.saturating_add(WORK_A_MODEL + tested);
            if spent.saturating_add(WORK_A_MODEL) > work {
                break;
            }
        }
        Ok(spent > 0)
    }

    /// The definition of what is normal that judges this kind of observation of a sensor, once it is learned.
    ///
    /// It calls an observation `normal` or `abnormal`. An episode has the `time` of its start and its `minutes`.
    /// A silence has the `time` at which it is still going on and its `minutes` so far, or in a room its `start`
    /// and its `minutes`. The sensors of one place share a model. `docs/monitor-rules.md` lists the facts of the
    /// other kinds.
    pub fn model(&self, sensor: Sensor, kind: EpisodeKind) -> Option<Model<'_>> {
        self.check(sensor).ok()?;
        self.judging_model(self.subject(kind, sensor))
    }

    /// Like [`Self::model`], for the kinds that are of the whole home, and for a silence in a place that is not known.
    pub fn home_model(&self, kind: EpisodeKind) -> Option<Model<'_>> {
        self.models.get(Subject::of_home(kind))
    }

    pub(crate) fn outdate_all(&mut self) {
        self.watches.iter_mut().for_each(|watch| watch.stale = u8::MAX);
        (self.models.stale, self.models.has_stale) = (u16::MAX, true);
    }

    /// The episodes of a sensor with no role keep their rules until [`Self::relearn`] is called again.
    pub(crate) fn outdate_daily(&mut self) {
        for sensor in self.sensors() {
            let episodes = Subject::of(EpisodeKind::Activity, sensor);
            let keeps = self.is_unassigned(episodes) && self.models.get(episodes).is_some();
            self.watch_mut(sensor).stale |= !(u8::from(keeps) << EpisodeKind::Activity as u32);
        }
        self.models.is_crowded = [false, self.models.is_crowded[0]];
        (self.models.stale, self.models.has_stale) = (u16::MAX, true);
    }

    /// Drops every model, because their limits or their subjects have changed.
    pub(crate) fn discard_models(&mut self) {
        self.models.clear();
        self.outdate_all();
    }

    pub(crate) fn is_stale(&self, subject: Subject) -> bool {
        match subject.sensor() {
            Some(sensor) => self.watch(sensor).stale >> subject.kind as u32 & 1 != 0,
            None => self.models.stale & shared_bit(subject) != 0,
        }
    }

    pub(super) fn set_stale(&mut self, subject: Subject, is_stale: bool) {
        if self.is_stale(subject) != is_stale {
            match subject.sensor() {
                Some(sensor) => self.watch_mut(sensor).stale ^= 1 << subject.kind as u32,
                None => self.models.stale ^= shared_bit(subject),
            }
        }
        self.models.has_stale |= is_stale;
    }

    /// Learns the most pressing model that is out of date, and gives the concepts that it tested.
    fn learn_next(&mut self, work: u32) -> Result<Option<u32>> {
        self.health.neglected_since = None;
        while self.models.has_stale && !self.watches.is_empty() {
            let owned =
                Subject::OWNED.into_iter().flat_map(|kind| self.sensors().map(move |sensor| Subject::of(kind, sensor)));
            let mut all = [self.silence_subject()].into_iter().chain(Subject::SHARED).chain(owned);
            let Some(subject) = all.find(|&subject| self.is_stale(subject)) else {
                (self.models.has_stale, self.models.is_complete) = (false, true);
                break;
            };
            self.set_stale(subject, false);
            let mut scratch = core::mem::take(&mut self.scratch);
            let outcome = self.learn_model(subject, &mut scratch, work);
            self.scratch = scratch;
            if outcome != Ok(None) {
                return outcome;
            }
        }
        Ok(None)
    }

    fn learn_model(&mut self, subject: Subject, scratch: &mut Scratch<'_>, work: u32) -> Result<Option<u32>> {
        let mut base = KnowledgeBase::new(scratch.facts, &capacity(scratch.examples))?;
        let is_by_start =
            subject.kind == EpisodeKind::Silence && matches!(self.margins(subject).timing, Timing::Start(_));
        base.declare(if is_by_start { START } else { "time" }, Kind::Time)?;
        facts(subject.kind).iter().try_for_each(|name| base.declare(name, Kind::Number).map(drop))?;
        ["normal", "abnormal"].into_iter().try_for_each(|name| base.label(name).map(drop))?;
        let Some(lesson) = self.prepare(subject, &mut base)? else {
            self.models.remove(subject);
            return Ok(None);
        };
        let mut teach_and_keep = |routine: &mut RoutineLearner<'_, '_, '_>| {
            self.teach(subject, &lesson, routine, work)?;
            let (tested, rank) = (routine.finish(), self.rank(subject, &lesson));
            let Err(Error::BufferTooSmall { needed }) = routine.write_model(&mut []) else { return Err(Error::Empty) };
            match self.models.replace(subject, rank, needed) {
                Ok(room) => routine.write_model(room).map(|_| tested),
                // The overview tells of it, and it is no reason for firmware to stop.
                Err(_) if rank == Rank::Minor => Ok(tested),
                Err(error) => Err(error),
            }
        };
        RoutineLearner::run(&mut base, scratch.learner, lesson.false_alarms, &mut teach_and_keep).map(Some)
    }

    fn rank(&self, subject: Subject, lesson: &Lesson) -> Rank {
        match (subject.kind, subject.sensor().map(|sensor| self.role(sensor))) {
            (EpisodeKind::Activity, Some(SensorRole::Unassigned | SensorRole::Exit | SensorRole::Hazard)) => {
                Rank::Ordinary
            }
            (EpisodeKind::Activity, Some(SensorRole::Appliance)) => Rank::Vital,
            (EpisodeKind::Activity | EpisodeKind::SensorWait, _) if lesson.abnormal.is_empty() => Rank::Minor,
            (EpisodeKind::Silence, Some(SensorRole::Unassigned)) => Rank::Minor,
            _ => Rank::Vital,
        }
    }
}

fn shared_bit(subject: Subject) -> u16 {
    Subject::SHARED.iter().position(|&shared| shared == subject).map_or(0, |place| 1 << place)
}
