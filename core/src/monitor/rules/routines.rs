//! What each kind of definition is made of: its examples, its routine, its limits and its marked fortifiers.

use heapless::Vec;

use super::journal::WEEKS_KEPT;
use super::margins::Timing;
use super::profile::{Bounds, MOST_STRETCHES, Profile, RANKS, apart_in_day};
use super::trends::unusual_figures;
use super::verdict::{ABNORMAL, AMOUNT, NORMAL, TIME, minutes};
use super::{Episode, EpisodeKind, Mark, Subject};
use crate::error::{Error, Result};
use crate::learn::{Bound, RoutineLearner};
use crate::monitor::alerts::Topic;
use crate::monitor::{DAY, HOUR, MINUTE, Monitor, Sensor, SensorRole};
use crate::rules::Purpose;
use crate::{Individual, KnowledgeBase, Label, Predicate, Value};

/// A sensor with fewer episodes has shown no habit, and fewer waits say nothing of their length.
const FEWEST_EPISODES: usize = 3;
/// Of the latest marks, this many are exceptions to a routine and this many are fortified against. Older ones give
/// way, so that no number of marks makes a model too large.
const MOST_EXCEPTIONS: usize = 8;
const MOST_ABNORMAL: usize = 4;
/// An unusual episode joins the routine once this many like it have come and gone, itself among them.
const RECURRING: usize = 3;
/// Episodes are alike within this time of day. A narrow fortifier reaches as far.
const ALIKE: u32 = HOUR;
/// A count that was marked abnormal is taken to have been normal up to the first share of it. A narrow fortifier
/// starts at the second.
const STILL_NORMAL: f64 = 0.6;
const NEARLY: f64 = 0.85;
/// About what a model takes with no rule, and what each stretch of the day adds.
const BARE_MODEL_BYTES: usize = 200;
const STRETCH_BYTES: usize = 132;
const OPEN: f64 = f64::INFINITY;

/// What was found while a subject's examples were gathered.
#[derive(Default)]
pub struct Lesson {
    pub false_alarms: f32,
    /// Whether the examples are enough for normal-only learning.
    generalises: bool,
    /// The routine of a growing count.
    bounds: Option<Bounds>,
    /// The time and amount of each observation that was marked abnormal.
    pub abnormal: Vec<(u32, f64), MOST_ABNORMAL>,
}

fn add_example(base: &mut KnowledgeBase<'_>, time: Option<u32>, amount: f64, label: Label) -> Result<Individual> {
    let example = base.add_individual()?;
    time.map_or(Ok(()), |time| base.assert(example, TIME, Value::Time(time % DAY)))?;
    base.assert(example, AMOUNT, Value::Number(amount))?;
    base.add_example(example, label).map(|()| example)
}

/// A knowledge base or a definition that is full keeps what came first, which matters most.
fn unless_full<T>(outcome: Result<T>) -> Result<()> {
    match outcome {
        Err(Error::Full(_)) => Ok(()),
        outcome => outcome.map(drop),
    }
}

fn are_alike(one: &Episode, other: &Episode) -> bool {
    apart_in_day(one.start, other.start) <= ALIKE
        && one.seconds.abs_diff(other.seconds) <= (one.seconds / 2).max(2 * MINUTE)
}

impl Monitor<'_> {
    /// Puts a subject's examples in the knowledge base, or gives nothing if it is to have no model.
    // Its working space must not stay on the stack under the learner's.
    #[inline(never)]
    pub(super) fn prepare(&self, subject: Subject, base: &mut KnowledgeBase<'_>) -> Result<Option<Lesson>> {
        let mut lesson = Lesson::default();
        if !self.is_relevant(subject) {
            return Ok(None);
        }
        match (subject.kind, subject.sensor()) {
            _ if !self.has_learned => {}
            (EpisodeKind::Activity, Some(sensor)) => self.prepare_episodes(sensor, base, &mut lesson)?,
            (EpisodeKind::Week | EpisodeKind::Health, _) => {}
            _ => self.prepare_counts(subject, base, &mut lesson)?,
        }
        let is_given = match subject.kind {
            EpisodeKind::Week => self.has_learned && super::weekly_figure(&self.days, 0).is_some(),
            kind => kind == EpisodeKind::Health || self.limit(subject).is_some(),
        };
        Ok((is_given || lesson.generalises || lesson.bounds.is_some() || !lesson.abnormal.is_empty()).then_some(lesson))
    }

    fn prepare_episodes(&self, sensor: Sensor, base: &mut KnowledgeBase<'_>, lesson: &mut Lesson) -> Result<()> {
        let (role, episodes) = (self.role(sensor), self.journal.activity(sensor));
        if role == SensorRole::Hazard {
            return Ok(());
        }
        let limit = self.limit(Subject::of(EpisodeKind::Activity, sensor)).unwrap_or(u32::MAX);
        let add = |base: &mut KnowledgeBase<'_>, episode: &Episode, label| {
            add_example(base, Some(episode.start), minutes(episode.seconds), label)
        };
        let (mut normal, mut exceptions) = (0, 0);
        // Those that stand out come first, and then the latest, for as long as there is room.
        for episode in episodes.clone().rev().filter(|episode| episode.mark != Mark::None && episode.seconds < limit) {
            let recurs = || {
                let unusual = episodes.clone().filter(|other| matches!(other.mark, Mark::Unusual | Mark::Related));
                unusual.filter(|other| are_alike(&episode, other)).count() >= RECURRING
            };
            if episode.mark == Mark::Abnormal {
                if lesson.abnormal.push((episode.start % DAY, minutes(episode.seconds))).is_ok() {
                    add(base, &episode, ABNORMAL)?;
                }
            } else if exceptions < MOST_EXCEPTIONS && (self.journal.excused(episode).mark == Mark::Normal || recurs()) {
                let example = add(base, &episode, NORMAL)?;
                base.set_aside(example)?;
                exceptions += 1;
            }
        }
        // Where she is, and for how long, is judged by the silences. Such sensors need a model only for marks.
        let is_for_marks = role == SensorRole::Motion || role.is_mat();
        if is_for_marks && lesson.abnormal.is_empty() {
            return Ok(());
        }
        let (mut first, mut last) = (u32::MAX, 0);
        for episode in episodes.rev().filter(|episode| episode.mark == Mark::None) {
            unless_full(add(base, &episode, NORMAL))?;
            (normal, first, last) = (normal + 1, first.min(episode.start), last.max(episode.start));
        }
        lesson.generalises = normal >= FEWEST_EPISODES && !is_for_marks;
        // Each sensor gets an equal part of the false alarms, however often it is used. A holiday switch raises none.
        let sensors = self.watches.iter().filter(|watch| watch.role != SensorRole::Holiday as u8).count();
        let days = last.saturating_sub(first).min(self.clock.steady) as f32 / DAY as f32 + 1.0;
        let alerts = self.options.alerts_per_day * days / sensors.max(4) as f32;
        lesson.false_alarms = (alerts / normal.max(1) as f32).clamp(1e-6, 0.1);
        Ok(())
    }

    fn prepare_counts(&self, subject: Subject, base: &mut KnowledgeBase<'_>, lesson: &mut Lesson) -> Result<()> {
        let (margins, limit) = (self.margins(subject), self.limit(subject).unwrap_or(u32::MAX));
        let is_own = |episode: &Episode| episode.seconds < limit && self.is_example(subject, episode);
        let (own, mut count) = (self.journal.counts().filter(is_own), 0);
        let mut profile = Profile::new(margins, self.settled(subject));
        for episode in own.clone().filter(|episode| episode.mark != Mark::Abnormal) {
            profile.add(&episode);
            count += 1;
        }
        if subject.kind == EpisodeKind::SensorWait && count < FEWEST_EPISODES {
            return Ok(());
        }
        // The more days are kept, the more of the greatest are passed over, so that the routine stays as tight.
        let kept = 7 * u32::from(WEEKS_KEPT);
        let rank = (self.calendar.days_at_home.min(kept - 1) * RANKS as u32 / kept) as usize;
        let bounds = profile.bounds(rank.min(count / FEWEST_EPISODES), self.stretches(), limit / MINUTE);

        let timed = |time| (margins.timing != Timing::AllDay).then_some(time);
        for marked in own.clone().rev().filter(|episode| episode.mark == Mark::Abnormal) {
            let (time, amount) = (margins.timing.of(&marked), f64::from(marked.size()));
            // Where the routine rejects it already, there is nothing to take back.
            if marked.size() <= bounds.at_time(time) && lesson.abnormal.push((time, amount)).is_ok() {
                // It grows, so a fortifier must take in all that is greater, and leave it its beginning.
                add_example(base, timed(time), amount, ABNORMAL)?;
                add_example(base, timed(time), f64::from(u16::MAX), ABNORMAL)?;
                add_example(base, timed(time), amount * STILL_NORMAL, NORMAL)?;
            }
        }
        if lesson.abnormal.is_empty() {
            for episode in own.rev().filter(|episode| matches!(episode.mark, Mark::None | Mark::Normal)) {
                unless_full(add_example(base, timed(margins.timing.of(&episode)), episode.size().into(), NORMAL))?;
            }
        } else {
            // A fortifier must spare the ordinary ones all the way through, and not only at their ends.
            for time in (0..DAY).step_by((DAY / 16) as usize).filter(|&time| profile.seen(time, rank) > 0) {
                add_example(base, timed(time), profile.seen(time, rank).into(), NORMAL)?;
            }
        }
        lesson.bounds = Some(bounds);
        Ok(())
    }

    /// Into how many stretches a routine may cut the day. In a home of very many rooms they are coarser, so that each
    /// still has its model.
    fn stretches(&self) -> usize {
        let rooms = self.sensors().filter(|&sensor| self.subject(EpisodeKind::Silence, sensor).owner == sensor.0);
        let share = self.models.capacity() / (self.watches.len() / 2 + rooms.count() + Subject::SHARED.len());
        (share.saturating_sub(BARE_MODEL_BYTES) / STRETCH_BYTES).clamp(2, MOST_STRETCHES)
    }

    /// Gives the learner the limits and the routine, and has it fortify them against what was marked.
    pub(super) fn teach(
        &self,
        subject: Subject,
        lesson: &Lesson,
        routine: &mut RoutineLearner<'_, '_, '_>,
        work: u32,
    ) -> Result<()> {
        let fact = |index: usize| Predicate(AMOUNT.0 + index as u16);
        let from = |index, seconds| [Bound::Numbers(fact(index), minutes(seconds), OPEN)];
        if let Some(limit) = self.limit(subject) {
            routine.give(Purpose::Fortifier, &from(0, limit))?;
        }
        match &lesson.bounds {
            Some(bounds) => {
                let up_to = |bound: u32| Bound::Numbers(AMOUNT, -OPEN, bound.into());
                routine.give(Purpose::Rule, &[up_to(bounds.least())])?;
                bounds.steps().try_for_each(|(from, to, bound)| {
                    routine.give(Purpose::Rule, &[Bound::Times(TIME, from, to), up_to(bound)])
                })?;
            }
            None if lesson.generalises => unless_full(routine.generalise(TIME, AMOUNT, !self.is_unassigned(subject)))?,
            None => routine.give(Purpose::Rule, &[])?,
        }
        for (index, topic) in Topic::FAULTS.into_iter().enumerate().filter(|_| subject == Subject::HEALTH) {
            routine.give(Purpose::Fortifier, &from(index, self.fault_limit(topic).unwrap_or(0)))?;
        }
        for index in (0..Topic::WEEKLY.len()).filter(|_| subject == Subject::WEEK) {
            let [low, high] = unusual_figures(&self.days, index).map(|figure| figure.map(f64::from));
            let unusual = [low.map(|low| (-OPEN, low)), high.map(|high| (high, OPEN))].into_iter().flatten();
            unusual.into_iter().try_for_each(|(low, high)| {
                routine.give(Purpose::Fortifier, &[Bound::Numbers(fact(index), low, high)])
            })?;
        }
        let grows = lesson.bounds.is_some();
        if !grows {
            routine.pass_over_rejected();
        }
        routine.fortify(1 + u32::from(grows), work);
        for &(time, amount) in &lesson.abnormal {
            let amounts = Bound::Numbers(AMOUNT, amount * NEARLY, if grows { OPEN } else { amount / NEARLY });
            let times = Bound::Times(TIME, (time + DAY - ALIKE) % DAY, (time + ALIKE) % DAY);
            let is_timed = !grows || self.margins(subject).timing != Timing::AllDay;
            unless_full(routine.offer(&[amounts, times][..1 + usize::from(is_timed)]))?;
        }
        Ok(())
    }
}
