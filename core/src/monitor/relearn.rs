//! Learns one sensor's model a step, with the normal-only learner. Until then its old model goes on judging.

use super::home::Watch;
use super::{DAY, Episode, EpisodeKind, HOUR, Mark, Monitor, Sensor};
use crate::error::{Error, Result};
use crate::facts::Span;
use crate::memory::Workspace;
use crate::{Algorithm, Capacity, Kind, KnowledgeBase, Label, Learner, Model, Options, Predicate, Value};

/// The predicates and labels of every model of a monitor, in the order of their ids.
pub const TIME: Predicate = Predicate(0);
pub const MINUTES: Predicate = Predicate(1);
pub const NORMAL: Label = Label(0);
pub const ABNORMAL: Label = Label(1);

/// A sensor with fewer episodes has shown no habit.
const FEWEST_EPISODES: usize = 3;
/// The most concepts tested in search of the exceptions for episodes marked abnormal. It bounds one step.
const EXCEPTION_SEARCH: u64 = 4000;
const SMALL_HOURS: u32 = 4 * HOUR;

/// Where one model is learned.
pub struct Scratch<'a> {
    capacity: Capacity,
    facts: &'a mut [u8],
    learner: &'a mut [u8],
}

impl<'a> Scratch<'a> {
    pub fn carve(workspace: &mut Workspace<'a>, examples: usize) -> Self {
        let (individuals, values) = (examples as u32, 2 * examples as u32);
        let capacity =
            Capacity { individuals, values, properties: 2, labels: 2, name_bytes: 32, ..Capacity::default() };
        let facts = workspace.take(KnowledgeBase::bytes(&capacity));
        // A little more than the least leaves room for a carer's exceptions.
        Self { capacity, facts, learner: workspace.take(Learner::least_bytes(&capacity) + 1024 + 8 * examples) }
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

    /// Starts to learn every sensor's routine from the episodes kept. Nothing raises an alert before the first
    /// call. Call it again every few days, so that the rules follow the seasons.
    ///
    /// It fails with [`Error::TooFewDays`] during the first [`Self::FEWEST_DAYS`].
    pub fn relearn(&mut self) -> Result<()> {
        if self.days_watched() < Self::FEWEST_DAYS {
            return Err(Error::TooFewDays);
        }
        self.outdate_all();
        Ok(())
    }

    pub(super) fn outdate_all(&mut self) {
        self.has_learned = true;
        for sensor in self.sensors() {
            EpisodeKind::BOTH.into_iter().for_each(|kind| self.outdate(sensor, kind));
        }
        let spans_night = |silence: &Episode| {
            silence.mark == Mark::None && (SMALL_HOURS + DAY - silence.start % DAY) % DAY < silence.seconds
        };
        let nights = |sensor| self.journal.stream(sensor, EpisodeKind::Silence).filter(spans_night).count();
        self.bedtime = self.sensors().filter(|&sensor| nights(sensor) > 0).max_by_key(|&sensor| nights(sensor));
    }

    /// Learns one model that is out of date, and says whether there was one. Call it whenever there is time.
    ///
    /// If the new model does not fit, the old one stays, and the next call goes on to another.
    pub fn learn_step(&mut self) -> Result<bool> {
        let streams = self.sensors().flat_map(|sensor| EpisodeKind::BOTH.map(|kind| (sensor, kind)));
        let stale =
            |&(sensor, kind): &(Sensor, EpisodeKind)| self.watches[sensor.index()].has(Watch::STALE << kind as u32);
        let Some((sensor, kind)) = streams.into_iter().find(stale) else { return Ok(false) };
        self.watches[sensor.index()].set(Watch::STALE << kind as u32, false);
        self.learn_model(sensor, kind).map(|()| true)
    }

    /// A sensor's rules for its episodes or for the silences after it, once they are learned.
    ///
    /// They call an episode `normal` or `abnormal` by its `time` of start and its `minutes`; and a silence by
    /// the `time` at which it is still going on.
    pub fn model(&self, sensor: Sensor, kind: EpisodeKind) -> Option<Model<'_>> {
        Model::load(self.watches.get(sensor.index())?.models[kind as usize].of(&self.models)).ok()
    }

    fn learn_model(&mut self, sensor: Sensor, kind: EpisodeKind) -> Result<()> {
        let episodes = self.journal.stream(sensor, kind).map(|episode| self.journal.excused(episode));
        let mut base = KnowledgeBase::new(self.scratch.facts, &self.scratch.capacity)?;
        [("time", Kind::Time), ("minutes", Kind::Number)]
            .into_iter()
            .try_for_each(|(name, kind)| base.declare(name, kind).map(drop))?;
        ["normal", "abnormal"].into_iter().try_for_each(|name| base.label(name).map(drop))?;
        // If not all fit, those that carers marked come first, and then the latest.
        let marked = episodes.clone().rev().filter(|episode| episode.mark.is_carers());
        let usable = marked.chain(episodes.clone().rev().filter(|episode| episode.mark == Mark::None));
        for episode in usable.clone() {
            match add_examples(&mut base, &episode, self.options.silence_seconds) {
                Err(Error::Full(_)) => break,
                outcome => outcome?,
            }
        }
        let normal = usable.filter(|episode| episode.mark != Mark::Abnormal).count();
        if normal < if kind == EpisodeKind::Activity { FEWEST_EPISODES } else { 1 } {
            return Ok(());
        }

        let starts = || episodes.clone().map(|episode| episode.start);
        if kind == EpisodeKind::Activity {
            let longest_pause =
                starts().zip(starts().skip(1)).map(|(earlier, later)| later.saturating_sub(earlier)).max();
            self.watches[sensor.index()].patience = longest_pause.unwrap_or(0).saturating_mul(3).max(3 * DAY);
        }
        // Each sensor gets an equal part of the false alarms, however often it is used. Silence matters most, and
        // few sensors come before one, so it gets a larger part.
        let span = starts().max().unwrap_or(0) - starts().min().unwrap_or(0);
        let days = span.min(self.clock.steady) as f32 / DAY as f32 + 1.0;
        let alerts = self.options.alerts_per_day * days
            / if kind == EpisodeKind::Silence { 1.0 } else { self.watches.len().max(4) as f32 };
        let false_alarms = (alerts / base.individuals as f32).clamp(1e-6, 0.1);
        let options = Options {
            algorithm: Algorithm::NormalOnly,
            false_alarms,
            max_concepts: EXCEPTION_SEARCH,
            ..Options::default()
        };
        let mut learner = Learner::new(&mut base, self.scratch.learner, &options)?;
        while learner.step(u32::MAX)?.finished.is_none() {}

        let (old, size) = (self.watches[sensor.index()].models[kind as usize], learner.model_bytes()?);
        let freed = old.end - old.start;
        self.models.reserve(size.saturating_sub(freed as usize))?;
        self.models.copy_within(old.end as usize.., old.start as usize);
        let start = self.models.len() - freed as usize;
        self.models.truncate(start);
        for span in self.watches.iter_mut().flat_map(|watch| &mut watch.models).filter(|span| span.start >= old.end) {
            *span = Span { start: span.start - freed, end: span.end - freed };
        }
        self.watches[sensor.index()].models[kind as usize] = Span::new(start..start + size);
        (0..size).try_for_each(|_| self.models.push(0))?;
        learner.write_model(&mut self.models[start..]).map(drop)
    }
}

pub fn minutes(seconds: u32) -> Value {
    Value::Number(f64::from(seconds) / 60.0)
}

/// An episode is one example. A silence is one for each hour of the day in which it was judged.
fn add_examples(base: &mut KnowledgeBase<'_>, episode: &Episode, judged_after: u32) -> Result<()> {
    let is_silence = episode.kind == EpisodeKind::Silence;
    // What was abnormal about a silence is that it lasted until its end.
    let hours = if is_silence && episode.mark != Mark::Abnormal {
        (episode.seconds.saturating_sub(judged_after) / HOUR).min(23)
    } else {
        0
    };
    for hour in 0..=hours {
        let example = base.add_individual()?;
        let after_start = if is_silence { episode.seconds - hour * HOUR } else { 0 };
        base.assert(example, TIME, Value::Time((episode.start % DAY + after_start) % DAY))?;
        if !is_silence {
            base.assert(example, MINUTES, minutes(episode.seconds))?;
        }
        base.add_example(example, if episode.mark == Mark::Abnormal { ABNORMAL } else { NORMAL })?;
        if episode.mark == Mark::Normal {
            base.set_aside(example)?;
        }
    }
    Ok(())
}
