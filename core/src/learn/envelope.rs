//! Learns from normal examples alone, by generalising from below.
//!
//! The examples are split by the category that best explains their numbers and times. Each group gives one rule:
//! its ranges, with margins, and the categories that it keeps to.

use super::learner::Stage;
use super::margins::{number_range, time_gaps};
use super::shares::{Stores, set};
use super::threshold::{round_time, round_within};
use super::{Learner, Part, StopReason};
use crate::Kind;
use crate::Predicate;
use crate::concept::{Id, Node, Op, Term, key};
use crate::error::Result;
use crate::facts::KnowledgeBase;
use crate::memory::bits;

/// A category with more values than this splits the examples too finely.
const MOST_GROUPS: usize = 64;
/// How far an example that was set aside makes its own numbers and times normal.
const ASIDE_FACTOR: f64 = 0.3;
const ASIDE_SECONDS: u32 = 3600;

/// How far the envelope has come.
#[derive(Clone, Copy)]
pub(super) enum Cursor {
    /// Tries this predicate as the split, against the best so far and its volume.
    Split {
        next: usize,
        best: Option<u16>,
        volume: f32,
    },
    Group {
        split: Option<u16>,
        group: usize,
    },
    /// Looks at the examples set aside from this one on.
    Aside {
        split: Option<u16>,
        next: usize,
    },
}

impl Default for Cursor {
    fn default() -> Self {
        Self::Split { next: 0, best: None, volume: f32::MAX }
    }
}

/// The test for each value of a category, without knowing which examples have it.
fn cases<'b>(base: &'b KnowledgeBase<'_>, category: u16) -> impl Iterator<Item = Node> + 'b {
    let kind = base.kind(category);
    let truths = [key::TRUE, key::FALSE].into_iter().filter(move |_| kind == Kind::Boolean);
    let texts = base
        .values_of(category)
        .chunk_by(|a, b| a.key == b.key)
        .map(|equal| equal[0].key)
        .filter(move |_| kind == Kind::Text);
    let class = (kind == Kind::Class).then_some(Node::new(Op::CLASS, category, 0, 0));
    truths.chain(texts).map(move |key| Node::keyed(Op::EQUALS, category, key)).chain(class)
}

impl Learner<'_, '_> {
    pub(super) fn envelop(&mut self, cursor: Cursor) -> Stage {
        self.tidy();
        self.effort += self.base.values.len() as u32 / 8;
        match self.extend_envelope(cursor) {
            Ok(Some(cursor)) => Stage::Envelope(cursor),
            Ok(None) => Stage::Fortify,
            Err(_) => {
                self.note(StopReason::Memory);
                Stage::Fortify
            }
        }
    }

    fn extend_envelope(&mut self, cursor: Cursor) -> Result<Option<Cursor>> {
        Ok(Some(match cursor {
            Cursor::Split { next, best, .. }
                if next > self.base.predicates.len() || self.reason == StopReason::Stopped =>
            {
                Cursor::Group { split: best, group: 0 }
            }
            Cursor::Split { next, best, volume } => {
                let split = next.checked_sub(1).map(|predicate| predicate as u16);
                let is_category = |split| {
                    self.is_offered(split)
                        && (1..=MOST_GROUPS).contains(&cases(self.base, split).take(MOST_GROUPS + 1).count())
                };
                let own = if split.is_none_or(is_category) { self.volume(split)? } else { f32::MAX };
                if own < volume {
                    Cursor::Split { next: next + 1, best: split, volume: own }
                } else {
                    Cursor::Split { next: next + 1, best, volume }
                }
            }
            Cursor::Group { split, group } => match self.enter_group(split, group)? {
                None => Cursor::Aside { split, next: 0 },
                Some((_, 0)) => Cursor::Group { split, group: group + 1 },
                Some((test, size)) => {
                    let rule = self.describe_group(test, size, split, None)?;
                    self.keep(rule, Part::Rule)?;
                    Cursor::Group { split, group: group + 1 }
                }
            },
            Cursor::Aside { split, next } => {
                let pool = &self.stores.pool;
                let is_left_out = |&example: &usize| {
                    example >= next
                        && bits::get(self.base.examples(0), example)
                        && !(0..pool.len()).any(|rule| bits::get(pool.row(rule), example))
                };
                let Some(example) = bits::ones(self.base.aside()).find(is_left_out) else { return Ok(None) };
                for group in 0.. {
                    let Some((test, size)) = self.enter_group(split, group)? else { break };
                    if bits::get(self.stores.pool.row(self.stores.pool.len()), example) {
                        let rule = self.describe_group(test, size, split, Some(example as u32))?;
                        self.keep(rule, Part::Rule)?;
                        break;
                    }
                }
                Cursor::Aside { split, next: example + 1 }
            }
        }))
    }

    fn is_offered(&self, predicate: u16) -> bool {
        !self.base.predicates[usize::from(predicate)].is_ignored()
    }

    /// The test that an individual has no value of a property, or is not in a class.
    fn lacks(&mut self, predicate: u16) -> Result<Id> {
        let arena = &mut self.stores.reducer.arena;
        let has = arena.intern(Node::new(
            if self.base.kind(predicate).is_data() { Op::HAS } else { Op::CLASS },
            predicate,
            0,
            0,
        ))?;
        arena.not(has)
    }

    /// Puts a group's ordinary examples in the scratch set, and gives its test and size. The last group is of
    /// those without a value.
    fn enter_group(&mut self, split: Option<u16>, group: usize) -> Result<Option<(Id, u32)>> {
        let test = match split.map(|split| (split, cases(self.base, split).nth(group), cases(self.base, split).count()))
        {
            None if group == 0 => Id::TOP,
            Some((_, Some(case), _)) => self.stores.reducer.arena.intern(case)?,
            Some((split, None, cases)) if group == cases => self.lacks(split)?,
            _ => return Ok(None),
        };
        self.evaluate(test)?;
        let Stores { pool, sets, worker, .. } = &mut self.stores;
        sets.apply(set::SCRATCH, bits::copy, set::POSITIVE);
        bits::and(sets.row_mut(set::SCRATCH), pool.row(pool.len()));
        bits::remove(sets.row_mut(set::SCRATCH), self.base.aside());
        Ok(Some((test, worker.evaluator.kernel.count(sets.row(set::SCRATCH)))))
    }

    /// The numbers and times, which get ranges.
    fn measures(&self) -> impl Iterator<Item = u16> + '_ {
        let is_measure = |&property: &u16| {
            matches!(self.base.kind(property), Kind::Number | Kind::Time) && self.is_offered(property)
        };
        (0..self.base.predicates.len() as u16).filter(is_measure)
    }

    /// The share of false alarms that each number or time may raise.
    fn risk(&self) -> f32 {
        self.options.false_alarms / self.measures().count().max(1) as f32
    }

    /// The keys of a property in the scratch set, in ascending order.
    fn group_keys(&self, property: u16) -> impl DoubleEndedIterator<Item = u64> + Clone + '_ {
        let members = self.stores.sets.row(set::SCRATCH);
        self.base
            .values_of(property)
            .iter()
            .filter(|datum| bits::get(members, datum.subject as usize))
            .map(|datum| datum.key)
    }

    fn group_range(&self, property: u16) -> Option<(f64, f64)> {
        number_range(self.group_keys(property).map(key::to_number), self.risk() / 2.0)
    }

    fn group_gaps(&mut self, property: u16) -> heapless::Vec<(u32, u32), { super::margins::MOST_GAPS }> {
        let (risk, times) = (self.risk(), core::mem::take(&mut self.stores.marks));
        let count = times
            .iter_mut()
            .zip(self.group_keys(property))
            .map(|(time, key)| *time = (key - key::FIRST) as u32)
            .count();
        let gaps = time_gaps(&times[..count], risk);
        self.stores.marks = times;
        gaps
    }

    /// The sum, over the examples, of the logarithm of the room that their rule gives them. Margins grow as groups
    /// shrink, so a split that explains nothing loses.
    fn volume(&mut self, split: Option<u16>) -> Result<f32> {
        let mut volume = 0.0;
        for group in 0.. {
            let Some((_, size)) = self.enter_group(split, group)? else { break };
            for index in (0..).take_while(|_| size > 0) {
                let Some(property) = self.measures().nth(index) else { break };
                let room = if self.base.kind(property) == Kind::Time {
                    let day = key::DAY as u32;
                    (day - self.group_gaps(property).iter().map(|(from, to)| (to + day - from) % day).sum::<u32>())
                        as f32
                } else {
                    // A group without values, or with one value throughout, gets no credit for it.
                    let values = self.base.values_of(property);
                    let ends =
                        values.first().zip(values.last()).map(|(a, b)| (key::to_number(a.key), key::to_number(b.key)));
                    let (least, most) = ends.unwrap_or_default();
                    let (low, high) = self.group_range(property).unwrap_or((least, most));
                    let (low, high) =
                        (if low.is_finite() { low } else { least }, if high.is_finite() { high } else { most });
                    ((high - low).max((most - least) / 1000.0) as f32).clamp(1e-30, 1e30)
                };
                volume += size as f32 * libm::logf(room);
            }
            // Each rule must also pay for itself.
            volume += if size > 0 { 2.0 * self.measures().count().max(1) as f32 } else { 0.0 };
        }
        Ok(volume)
    }

    /// The rule for the group in the scratch set; or, given an example that was set aside, the group's rule
    /// stretched to take that in, at its time of day only.
    fn describe_group(&mut self, mut rule: Id, size: u32, split: Option<u16>, aside: Option<u32>) -> Result<Id> {
        for property in (0..self.base.predicates.len() as u16).filter(|&property| Some(property) != split) {
            let own = aside.map(|example| {
                self.base.values_of(property).iter().find(|datum| datum.subject == example).map(|datum| datum.key)
            });
            let mut test = match (self.base.kind(property), own) {
                _ if !self.is_offered(property) || own == Some(None) => continue,
                (Kind::Number, _) => self.number_test(property, own.flatten())?,
                (Kind::Time, _) => self.time_test(property, own.flatten())?,
                (Kind::Class | Kind::Boolean | Kind::Text, None) => self.category_test(property, size)?,
                _ => continue,
            };
            if test != Id::TOP && aside.is_none() && self.base.kind(property) != Kind::Class {
                let lacks = self.lacks(property)?;
                if self.members_in(lacks)? > 0 {
                    test = self.stores.reducer.arena.join_all(Op::OR, &[test, lacks])?;
                }
            }
            rule = self.stores.reducer.arena.join_all(Op::AND, &[rule, test])?;
        }
        Ok(rule)
    }

    /// How many of the scratch set a concept covers.
    fn members_in(&mut self, concept: Id) -> Result<u32> {
        self.evaluate(concept)?;
        let Stores { pool, sets, worker, .. } = &self.stores;
        Ok(worker.evaluator.kernel.shared(pool.row(pool.len()), sets.row(set::SCRATCH)))
    }

    pub(super) fn number_test(&mut self, property: u16, aside: Option<u64>) -> Result<Id> {
        let stretched = aside.map(key::to_number).map(|value| {
            let margin = libm::fabs(value) * ASIDE_FACTOR;
            (
                round_within(value - margin, margin / 4.0).min(value),
                round_within(value + margin, margin / 4.0).max(value),
            )
        });
        let ranges = self.group_range(property).into_iter().chain(stretched);
        let Some((low, high)) = ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) else { return Ok(Id::TOP) };
        Term::Numbers(Predicate(property), low, high).build(&mut self.stores.reducer.arena, &|_| Ok(Kind::Number))
    }

    pub(super) fn time_test(&mut self, property: u16, aside: Option<u64>) -> Result<Id> {
        let mut gaps = self.group_gaps(property);
        if let Some(time) = aside.map(|key| (key - key::FIRST) as u32) {
            gaps.clear();
            let _ = gaps
                .push((round_time(time + ASIDE_SECONDS, 600), round_time(time + key::DAY as u32 - ASIDE_SECONDS, 600)));
        }
        if gaps.is_empty() {
            return Ok(Id::TOP);
        }
        self.stores.reducer.arena.join(Op::OR, |arena| {
            (0..gaps.len()).try_for_each(|index| {
                let (from, to) = (gaps[index].1, gaps[(index + 1) % gaps.len()].0);
                let range = arena.between(property, key::FIRST + u64::from(from), key::FIRST + u64::from(to))?;
                arena.stack.push(range)
            })
        })
    }

    /// The values of a category that the group keeps to, if it leaves some out and a new one is unlikely. The
    /// values seen just once estimate that chance (Good and Turing), and the more values are seen, the more
    /// likely it is that the rest were left out by chance.
    fn category_test(&mut self, category: u16, size: u32) -> Result<Id> {
        let (mut allowed, mut doubt, mut leaves_out) = (Id::BOTTOM, 1.0, false);
        for index in 0.. {
            let Some(case) = cases(self.base, category).nth(index) else { break };
            let case = self.stores.reducer.arena.intern(case)?;
            let members = self.members_in(case)?;
            if index == MOST_GROUPS || self.base.kind(category) == Kind::Class && members < size {
                return Ok(Id::TOP);
            }
            leaves_out |= members == 0 || self.base.kind(category) == Kind::Class;
            if members > 0 {
                doubt += if members == 1 { 2.0 } else { 0.5 };
                allowed = self.stores.reducer.arena.join_all(Op::OR, &[allowed, case])?;
            }
        }
        Ok(if leaves_out && allowed != Id::BOTTOM && doubt < self.options.false_alarms * size as f32 {
            allowed
        } else {
            Id::TOP
        })
    }
}
