//! Classifies what is going on, and raises one alert for each situation.

use super::home::Watch;
use super::relearn::{ABNORMAL, MINUTES, NORMAL, TIME, minutes};
use super::{Alert, AlertKind, DAY, Episode, EpisodeKind, HOUR, Mark, Monitor, SAME_SENSOR, SAME_SITUATION, Sensor};
use crate::error::Result;
use crate::{Concept, Explanation, Label, Model, Observation, Sense, Term, Value};

/// Nobody needs to hear that a cupboard was open for two minutes and not one. Long episodes get a tenth more.
const GRACE: u32 = 5 * 60;
/// By day, a sensor's times are judged only once this many episodes show a habit. At night any are enough.
const FIRM_HABIT: u32 = 30;
const WAKING_HOURS: core::ops::Range<u32> = 7 * HOUR..23 * HOUR;

/// How things stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Standing {
    /// As usual.
    Normal,
    /// A sensor is dead, has been still for far longer than ever before, or has no rules yet.
    Unknown,
    /// Something unusual is going on.
    Abnormal,
}

fn explain(model: &Model<'_>, time: Value, minutes: Value) -> Option<(Option<Label>, Explanation)> {
    // Two slots, two labels, and up to 256 rules.
    let mut buffer = [0; 128];
    let mut observation = Observation::new(model, &mut buffer, 1, 0).ok()?;
    let episode = observation.add_individual().ok()?;
    observation.assert(episode, TIME, time).ok()?;
    observation.assert(episode, MINUTES, minutes).ok()?;
    observation.explain(episode).ok()
}

fn label(model: &Model<'_>, time: Value, minutes: Value) -> Option<Label> {
    explain(model, time, minutes)?.0
}

/// Whether an episode is abnormal only by an exception that a carer's mark gave rise to.
fn is_excepted(model: &Model<'_>, time: Value, seconds: u32) -> bool {
    matches!(explain(model, time, minutes(seconds)), Some((Some(ABNORMAL), Explanation::Exception(..))))
}

/// The seconds that the first rule, which is the routine without a carer's exceptions, lets an episode last.
fn usual_seconds(model: &Model<'_>) -> (u32, u32) {
    let required = model.conditions(0).filter(|condition| condition.sense == Sense::Required);
    // Rounded inwards, so that both ends are usual themselves.
    let range = required.filter_map(|condition| match model.term(condition.concept)? {
        Term::Numbers(_, low, high) => Some(((low * 60.0 + 0.999) as u32, (high * 60.0 + 1e-6) as u32)),
        _ => None,
    });
    range.last().unwrap_or((0, u32::MAX))
}

/// The unusual stretch of the day round `time`: the last usual time before it, and the first after it.
fn unusual_stretch(model: &Model<'_>, time: u32) -> (u32, u32) {
    let (mut since, mut until) = (DAY, DAY);
    for condition in (0..model.rule_count())
        .flat_map(|rule| model.conditions(rule))
        .filter(|condition| condition.sense == Sense::Required)
    {
        let mut rest = Some(condition.concept);
        while let Some(concept) = rest {
            let (range, more): (Concept, _) = match model.term(concept) {
                Some(Term::Or(first, second)) => (first, Some(second)),
                _ => (concept, None),
            };
            if let Some(Term::Times(_, from, to)) = model.term(range) {
                (since, until) = (since.min((time + DAY - to) % DAY), until.min((from + DAY - time) % DAY));
            }
            rest = more;
        }
    }
    ((time + DAY - since) % DAY, (time + until) % DAY)
}

impl Monitor<'_> {
    /// The oldest alert that has not been taken. Take all after each event and tick: eight can wait, and any more
    /// are raised only if their cause lasts until there is room.
    pub fn next_alert(&mut self) -> Option<Alert> {
        self.alerts.pop_front()
    }

    /// The alert that [`Self::next_alert`] would take.
    pub fn peek_alert(&self) -> Option<Alert> {
        self.alerts.front().copied()
    }

    /// How one sensor stands.
    pub fn standing(&self, sensor: Sensor) -> Result<Standing> {
        self.check(sensor)?;
        let watch = &self.watches[sensor.index()];
        let is_still = watch.patience > 0 && self.clock.since(watch.changed) > watch.patience;
        let has_rules = watch.models[EpisodeKind::Activity as usize].end > 0;
        Ok(match Mark::from_code(watch.mark) {
            _ if watch.has(Watch::DEAD) || !watch.has(Watch::HEARD) => Standing::Unknown,
            Mark::Unusual | Mark::Related | Mark::Abnormal if watch.has(Watch::OPEN) => Standing::Abnormal,
            _ if is_still || !has_rules => Standing::Unknown,
            _ => Standing::Normal,
        })
    }

    /// How the home stands: the worst of its sensors and its silence.
    pub fn home_standing(&self) -> Standing {
        let silence = match self.quiet.mark {
            Mark::Unusual | Mark::Related | Mark::Abnormal => Standing::Abnormal,
            _ if self.has_learned && self.clock.is_trusted() => Standing::Normal,
            _ => Standing::Unknown,
        };
        self.sensors().filter_map(|sensor| self.standing(sensor).ok()).fold(silence, Standing::max)
    }

    /// The model for a sensor's open episode, and its time of start, if it still needs judging.
    fn case(&self, sensor: Sensor) -> Option<(Model<'_>, Value)> {
        let watch = &self.watches[sensor.index()];
        let needs_judging = watch.has(Watch::OPEN)
            && !watch.has(Watch::DEAD | Watch::ALERTED)
            && !Mark::from_code(watch.mark).is_carers();
        let time = if watch.has(Watch::UNTIMED) { Value::Unknown } else { Value::Time(watch.start_local % DAY) };
        needs_judging.then(|| self.model(sensor, EpisodeKind::Activity)).flatten().map(|model| (model, time))
    }

    /// Judges an episode while it is going on, when its length is known only from below.
    pub(super) fn judge_activity(&mut self, sensor: Sensor) {
        let Some((model, time)) = self.case(sensor) else { return };
        let (episode, usual) = (self.activity(sensor), usual_seconds(&model));
        let is_abnormal = |seconds: u32| label(&model, time, minutes(seconds)) == Some(ABNORMAL);
        let is_marked = |seconds: u32| is_excepted(&model, time, seconds);
        if episode.seconds > usual.1.saturating_add(GRACE.max(usual.1 / 10)) && is_abnormal(episode.seconds) {
            self.raise(AlertKind::TooLong, episode, usual);
        } else if episode.mark != Mark::None || !is_abnormal(usual.1) {
            // It has been dealt with, or it may yet end as a normal one.
        } else if is_marked(usual.1) {
            if is_marked(episode.seconds.max(usual.0).min(usual.1)) {
                self.raise(AlertKind::LikeMarked, episode, usual);
            }
        } else if (!WAKING_HOURS.contains(&(episode.start % DAY)) || model.examples(NORMAL) >= FIRM_HABIT)
            && label(&model, time, Value::Unknown) == Some(ABNORMAL)
        {
            let stretch = unusual_stretch(&model, episode.start % DAY);
            self.note_unusual_time(episode, stretch);
        }
    }

    /// Judges an episode that has ended. Being brief raises no alarm, unless a carer has said that it should.
    pub(super) fn judge_finished(&mut self, sensor: Sensor) {
        let Some((model, time)) = self.case(sensor) else { return };
        let (episode, usual) = (self.activity(sensor), usual_seconds(&model));
        if is_excepted(&model, time, episode.seconds) {
            self.raise(AlertKind::LikeMarked, episode, usual);
        }
    }

    /// Someone who is up at night passes several sensors. Only the first raises an alert, and any that is much
    /// further from its usual times, as the front door is.
    fn note_unusual_time(&mut self, episode: Episode, (last_usual, next_usual): (u32, u32)) {
        let (now, time) = (self.clock.steady, episode.start % DAY);
        let depth = ((time + DAY - last_usual) % DAY).min((next_usual + DAY - time) % DAY);
        let is_known =
            self.disturbance.is_some_and(|(when, known)| now - when < SAME_SITUATION && depth < known + HOUR);
        let watch = &mut self.watches[episode.sensor.index()];
        if is_known || now < watch.muted_until {
            watch.mark = Mark::Related as u8;
        } else if self.raise(AlertKind::UnusualTime, episode, (next_usual, last_usual)) {
            self.disturbance = Some((now, depth));
        } else {
            return;
        }
        // A sensor that never raised its own alert must not stay muted by another's.
        if !is_known || now < self.watches[episode.sensor.index()].muted_until {
            self.watches[episode.sensor.index()].muted_until = now.saturating_add(SAME_SENSOR);
        }
    }

    /// A long silence is normal at the times when the home has been silent after the same sensor, and at night.
    pub(super) fn judge_silence(&mut self) {
        let Some(silence) = self.silence().filter(|silence| !self.quiet.alerted && silence.mark == Mark::None) else {
            return;
        };
        let time = self.clock.now() % DAY;
        let mut stretch = None;
        for sensor in [Some(silence.sensor), self.bedtime].into_iter().flatten() {
            // Right after a restart, the model that would excuse this silence may not be back yet.
            if self.watches[sensor.index()].has(Watch::STALE << EpisodeKind::Silence as u32) {
                return;
            }
            let Some(model) = self.model(sensor, EpisodeKind::Silence) else { continue };
            match explain(&model, Value::Time(time), Value::Unknown) {
                Some((Some(NORMAL), _)) => return,
                Some((_, Explanation::Exception(..))) => {
                    self.raise(AlertKind::LikeMarked, silence, (0, 0));
                    return;
                }
                _ => _ = stretch.get_or_insert(unusual_stretch(&model, time)),
            }
        }
        if let Some((last_usual, next_usual)) = stretch {
            self.raise(AlertKind::Silence, silence, (next_usual, last_usual));
        }
    }

    /// Queues an alert, and says whether there was room.
    fn raise(&mut self, kind: AlertKind, episode: Episode, usual: (u32, u32)) -> bool {
        // A bed that stays on and the silence that goes with it are one situation.
        let watch = &self.watches[episode.sensor.index()];
        let is_known = match episode.kind {
            EpisodeKind::Silence => watch.has(Watch::ON) && watch.has(Watch::ALERTED),
            _ => self.quiet.alerted && self.quiet.after == Some(episode.sensor),
        };
        let alert = Alert { kind, time: self.clock.now(), episode: Episode { mark: Mark::Unusual, ..episode }, usual };
        if !is_known && self.alerts.push_back(alert).is_err() {
            return false;
        }
        let mark = if is_known { Mark::Related } else { Mark::Unusual };
        if episode.kind == EpisodeKind::Silence {
            (self.quiet.alerted, self.quiet.mark) = (true, mark);
        } else {
            let watch = &mut self.watches[episode.sensor.index()];
            watch.set(Watch::ALERTED, true);
            watch.mark = mark as u8;
        }
        true
    }
}
