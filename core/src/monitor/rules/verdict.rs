//! Classifies an observation with its subject's model, and reads off what would be usual.

use super::{EpisodeKind, Subject};
use crate::concept::{Op, key};
use crate::monitor::alerts::Topic;
use crate::monitor::home::owner;
use crate::monitor::{DAY, HOUR, MINUTE, Monitor};
use crate::{Label, Model, Observation, Predicate, Sense, Value};

/// The predicates and labels of every model of a monitor, in the order of their ids. The models of the week and of
/// health have a predicate for each of their topics, from [`AMOUNT`] on.
pub const TIME: Predicate = Predicate(0);
pub const AMOUNT: Predicate = Predicate(1);
/// The name of [`TIME`] where a silence is judged by its start.
pub const START: &str = "start";
pub const NORMAL: Label = Label(0);
pub const ABNORMAL: Label = Label(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// There is no model yet, or the answer depends on a time of day that is in doubt.
    Unknown,
    Normal,
    /// No rule of the routine accepts it.
    Unusual,
    /// A rule accepts it, and a fortifier from a carer's mark takes that back.
    Marked,
    PastLimit,
}

impl Verdict {
    pub fn is_abnormal(self) -> bool {
        !matches!(self, Self::Unknown | Self::Normal)
    }
}

pub fn minutes(seconds: u32) -> f64 {
    f64::from(seconds) / f64::from(MINUTE)
}

/// A subject's model.
pub struct Definition<'m> {
    model: Model<'m>,
    /// Whether amounts are given in seconds, where the model has minutes.
    is_of_time: bool,
}

impl Definition<'_> {
    pub fn verdict(&self, time: Value, amount: Option<u32>) -> Verdict {
        self.classify(time, AMOUNT, amount).unwrap_or(Verdict::Unknown)
    }

    fn classify(&self, time: Value, predicate: Predicate, amount: Option<u32>) -> Option<Verdict> {
        let number = |amount| Value::Number(if self.is_of_time { minutes(amount) } else { f64::from(amount) });
        // Nine slots, two labels, and up to 64 rules.
        let mut buffer = [0; 128];
        let mut observation = Observation::for_row(&self.model, &mut buffer).ok()?;
        let subject = observation.add_individual().ok()?;
        observation.assert(subject, TIME, time).ok()?;
        observation.assert(subject, predicate, amount.map_or(Value::Unknown, number)).ok()?;
        Some(match observation.classify(subject).ok()? {
            Some(NORMAL) => Verdict::Normal,
            Some(_) if observation.meets_some_rule(subject) => Verdict::Marked,
            Some(_) => Verdict::Unusual,
            None => Verdict::Unknown,
        })
    }

    pub fn is_by_start(&self) -> bool {
        self.model.predicates.get(TIME.index()).and_then(|time| self.model.name(time)) == Some(START.as_bytes())
    }

    /// How many normal examples it was learned from.
    pub fn examples(&self) -> u32 {
        self.model.examples(NORMAL)
    }

    /// Gives each range of times that a rule asks for to `times`, and returns the range of its amounts.
    fn ranges(&self, rule: usize, times: &mut dyn FnMut(u32, u32)) -> (f64, f64) {
        let mut amounts = (0.0, f64::INFINITY);
        for condition in self.model.conditions(rule).filter(|condition| condition.sense == Sense::Required) {
            let mut rest = Some(condition.concept.id());
            while let Some(union) = rest {
                let link = self.model.node(union);
                rest = (link.op == Op::OR).then_some(link.second());
                let test = if rest.is_some() { link.first() } else { union };
                let (node, (low, high)) = (self.model.node(test), self.model.range(test));
                match node.op {
                    Op::BETWEEN if high < key::FIRST + key::DAY => {
                        times((low - key::FIRST) as u32, (high - key::FIRST) as u32)
                    }
                    Op::BETWEEN => amounts = (key::to_number(low), key::to_number(high)),
                    Op::FROM => amounts = (key::to_number(low), f64::INFINITY),
                    Op::UP_TO => amounts = (f64::NEG_INFINITY, key::to_number(high)),
                    _ => {}
                }
            }
        }
        amounts
    }

    /// The seconds that the first rule, which is the routine without a carer's exceptions, lets an episode last.
    pub fn usual_seconds(&self) -> (u32, u32) {
        let (low, high) = self.ranges(0, &mut |_, _| {});
        // Rounded inwards, so that both ends are usual themselves.
        ((low * 60.0 + 0.999) as u32, (high * 60.0 + 1e-6) as u32)
    }

    /// The greatest amount that the routine accepts at a time of day, in the model's unit.
    pub fn most_at(&self, time: u32) -> u32 {
        let most = |rule| {
            let mut holds = true;
            let (_, high) =
                self.ranges(rule, &mut |from, to| holds = (time + DAY - from) % DAY <= (to + DAY - from) % DAY);
            if holds { high as u32 } else { 0 }
        };
        (0..self.model.rule_count()).map(most).max().unwrap_or(0)
    }

    /// When something that lasts these seconds is usual: from the first such time after `time` to the last before
    /// it. If it never is, both are `time`.
    pub fn usual_times(&self, time: u32, seconds: u32) -> (u32, u32) {
        let (mut since, mut until) = (DAY, DAY);
        for rule in (0..self.model.rule_count()).filter(|&rule| self.ranges(rule, &mut |_, _| {}).1 >= minutes(seconds))
        {
            self.ranges(rule, &mut |from, to| {
                (since, until) = (since.min((time + DAY - to) % DAY), until.min((from + DAY - time) % DAY));
            });
        }
        ((time + until) % DAY, (time + DAY - since) % DAY)
    }
}

impl Monitor<'_> {
    pub(crate) fn definition(&self, subject: Subject) -> Option<Definition<'_>> {
        let is_of_time =
            matches!(subject.kind, EpisodeKind::Activity | EpisodeKind::Health) || subject.kind.is_silence();
        self.judging_model(subject).map(|model| Definition { model, is_of_time })
    }

    /// A subject's model. A place that has none is judged as one that is not known.
    pub(super) fn judging_model(&self, subject: Subject) -> Option<Model<'_>> {
        let is_indoors = subject.kind.is_silence() && subject.owner != owner::OUT;
        self.models
            .get(subject)
            .or_else(|| self.models.get(Subject::of_home(EpisodeKind::Silence)).filter(|_| is_indoors))
    }

    /// Judges an observation that is short of its limit. Lengths of time are in seconds.
    pub(crate) fn judge(&self, subject: Subject, time: Value, amount: u32) -> Verdict {
        self.definition(subject).map_or(Verdict::Unknown, |definition| definition.verdict(time, Some(amount)))
    }

    /// Judges one fact of the week or of health. Limits hold before their model is made.
    pub(crate) fn judge_home(&self, topic: Topic, amount: u32) -> Verdict {
        let (subject, topics) = match topic.kind() {
            EpisodeKind::Week => (Subject::WEEK, &Topic::WEEKLY[..]),
            _ => (Subject::HEALTH, &Topic::FAULTS[..]),
        };
        let predicate = Predicate(AMOUNT.0 + topics.iter().take_while(|&&other| other != topic).count() as u16);
        let verdict = self.definition(subject).and_then(|own| own.classify(Value::Unknown, predicate, Some(amount)));
        verdict.unwrap_or(if self.fault_limit(topic).is_some_and(|limit| amount >= limit) {
            Verdict::PastLimit
        } else {
            Verdict::Unknown
        })
    }

    /// The seconds from which a fault is worth an alert.
    pub(super) fn fault_limit(&self, topic: Topic) -> Option<u32> {
        Some(match topic {
            Topic::Lost => self.limits.lost_seconds,
            // Longer than a restart of the hub, or than the doubt after one jump of the clock.
            Topic::Unavailable | Topic::Clock => HOUR,
            // Longer than any night in bed.
            Topic::Stuck => 18 * HOUR,
            Topic::Quiet => 3 * DAY,
            Topic::Neglected => DAY,
            Topic::Untrained => 14 * DAY,
            _ => return None,
        })
    }
}
