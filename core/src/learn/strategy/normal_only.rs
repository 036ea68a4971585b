//! Learns from normal examples alone, by generalising from below.
//!
//! The examples are split by the category that best explains their numbers and times. Each group gives one rule:
//! its ranges, with margins, and the categories that it keeps to.

use super::ranges::{group_gaps, group_range, is_offered, measures, next_left_out, number_test, own_key, time_test};
use super::{EXACT, Strategy};
use crate::Kind;
use crate::concept::{Id, Node, Op, key};
use crate::error::Result;
use crate::facts::KnowledgeBase;
use crate::learn::layout::set;
use crate::learn::session::{Flow, Profile, Session, StopReason, Task};
use crate::memory::bits;
use crate::rules::Purpose;
use crate::tuning::normal::{DOUBT_OF_A_SINGLE, DOUBT_OF_A_VALUE, FINEST_RANGE, MOST_GROUPS, RULE_PRICE};

#[derive(Clone, Copy)]
pub enum NormalOnly {
    /// Tries this predicate as the split, against the best so far and its volume.
    Split { next: usize, best: Option<u16>, volume: f32 },
    /// Describes this group of the split that was chosen.
    Group { split: Option<u16>, group: usize },
    /// Looks at the examples set aside from this one on.
    Aside { split: Option<u16>, next: usize },
}

impl Default for NormalOnly {
    fn default() -> Self {
        Self::Split { next: 0, best: None, volume: f32::MAX }
    }
}

impl Strategy for NormalOnly {
    // Ranges read best one case a rule.
    const PROFILE: &Profile = &Profile { is_one_class: true, factors: false, ..EXACT };
}

impl Task for NormalOnly {
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        session.collect_if_due();
        session.effort += session.base.values.len() as u32 / 8;
        match extend(session, *self) {
            Ok(Some(next)) => *self = next,
            Ok(None) => return Ok(Flow::Done),
            Err(_) => {
                session.note(StopReason::Memory);
                return Ok(Flow::Done);
            }
        }
        Ok(Flow::Busy)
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

fn extend(session: &mut Session<'_, '_>, phase: NormalOnly) -> Result<Option<NormalOnly>> {
    Ok(Some(match phase {
        NormalOnly::Split { next, best, .. } if next > session.base.predicates.len() || session.is_stopped() => {
            NormalOnly::Group { split: best, group: 0 }
        }
        NormalOnly::Split { next, best, volume } => {
            let split = next.checked_sub(1).map(|predicate| predicate as u16);
            let is_category = |split| {
                is_offered(session, split)
                    && (1..=MOST_GROUPS).contains(&cases(session.base, split).take(MOST_GROUPS + 1).count())
            };
            let own = if split.is_none_or(is_category) { volume_of(session, split)? } else { f32::MAX };
            if own < volume {
                NormalOnly::Split { next: next + 1, best: split, volume: own }
            } else {
                NormalOnly::Split { next: next + 1, best, volume }
            }
        }
        NormalOnly::Group { split, group } => match enter_group(session, split, group)? {
            None => NormalOnly::Aside { split, next: 0 },
            Some((_, 0)) => NormalOnly::Group { split, group: group + 1 },
            Some((test, size)) => {
                let rule = describe_group(session, test, size, split, None)?;
                session.keep(rule, Purpose::Rule)?;
                NormalOnly::Group { split, group: group + 1 }
            }
        },
        NormalOnly::Aside { split, next } => {
            let Some(example) = next_left_out(session, next) else { return Ok(None) };
            for group in 0.. {
                let Some((test, size)) = enter_group(session, split, group)? else { break };
                if bits::get(session.rules.pool.next_row(), example) {
                    let rule = describe_group(session, test, size, split, Some(example))?;
                    session.keep(rule, Purpose::Rule)?;
                    break;
                }
            }
            NormalOnly::Aside { split, next: example + 1 }
        }
    }))
}

/// The test that an individual has no value of a property, or is not in a class.
fn lacks(session: &mut Session<'_, '_>, predicate: u16) -> Result<Id> {
    let arena = &mut session.rules.arena;
    let has = arena.intern(Node::new(
        if session.base.kind(predicate).is_data() { Op::HAS } else { Op::CLASS },
        predicate,
        0,
        0,
    ))?;
    arena.not(has)
}

/// Puts a group's ordinary examples in the scratch set, and gives its test and size. The last group is of
/// those without a value.
fn enter_group(session: &mut Session<'_, '_>, split: Option<u16>, group: usize) -> Result<Option<(Id, u32)>> {
    let test =
        match split.map(|split| (split, cases(session.base, split).nth(group), cases(session.base, split).count())) {
            None if group == 0 => Id::TOP,
            Some((_, Some(case), _)) => session.rules.arena.intern(case)?,
            Some((split, None, cases)) if group == cases => lacks(session, split)?,
            _ => return Ok(None),
        };
    session.evaluate(test)?;
    let (kernel, sets) = (session.kernel(), &mut session.sets);
    sets.apply(set::SCRATCH, bits::copy, set::POSITIVE);
    bits::and(sets.row_mut(set::SCRATCH), session.rules.pool.next_row());
    bits::remove(sets.row_mut(set::SCRATCH), session.base.aside());
    Ok(Some((test, kernel.count(sets.row(set::SCRATCH)))))
}

/// The sum, over the examples, of the logarithm of the room that their rule gives them. Margins grow as groups
/// shrink, so a split that explains nothing loses.
fn volume_of(session: &mut Session<'_, '_>, split: Option<u16>) -> Result<f32> {
    let mut volume = 0.0;
    for group in 0.. {
        let Some((_, size)) = enter_group(session, split, group)? else { break };
        for index in (0..).take_while(|_| size > 0) {
            let Some(property) = measures(session).nth(index) else { break };
            let room = if session.base.kind(property) == Kind::Time {
                let day = key::DAY as u32;
                (day - group_gaps(session, property).iter().map(|(from, to)| (to + day - from) % day).sum::<u32>())
                    as f32
            } else {
                // A group without values, or with one value throughout, gets no credit for it.
                let values = session.base.values_of(property);
                let ends =
                    values.first().zip(values.last()).map(|(a, b)| (key::to_number(a.key), key::to_number(b.key)));
                let (least, most) = ends.unwrap_or_default();
                let (low, high) = group_range(session, property).unwrap_or((least, most));
                let (low, high) =
                    (if low.is_finite() { low } else { least }, if high.is_finite() { high } else { most });
                ((high - low).max((most - least) / FINEST_RANGE) as f32).clamp(1e-30, 1e30)
            };
            volume += size as f32 * libm::logf(room);
        }
        // Each rule must also pay for itself.
        volume += if size > 0 { RULE_PRICE * measures(session).count().max(1) as f32 } else { 0.0 };
    }
    Ok(volume)
}

/// The rule for the group in the scratch set; or, given an example that was set aside, the group's rule
/// stretched to take that in, at its time of day only.
fn describe_group(
    session: &mut Session<'_, '_>,
    mut rule: Id,
    size: u32,
    split: Option<u16>,
    aside: Option<usize>,
) -> Result<Id> {
    for property in (0..session.base.predicates.len() as u16).filter(|&property| Some(property) != split) {
        let own = aside.map(|example| own_key(session, property, example));
        let mut test = match (session.base.kind(property), own) {
            _ if !is_offered(session, property) || own == Some(None) => continue,
            (Kind::Number, _) => number_test(session, property, own.flatten())?,
            (Kind::Time, _) => time_test(session, property, own.flatten())?,
            (Kind::Class | Kind::Boolean | Kind::Text, None) => category_test(session, property, size)?,
            _ => continue,
        };
        if test != Id::TOP && aside.is_none() && session.base.kind(property) != Kind::Class {
            let lacks = lacks(session, property)?;
            if members_in(session, lacks)? > 0 {
                test = session.rules.arena.join_all(Op::OR, &[test, lacks])?;
            }
        }
        rule = session.rules.arena.join_all(Op::AND, &[rule, test])?;
    }
    Ok(rule)
}

/// How many of the scratch set a concept covers.
fn members_in(session: &mut Session<'_, '_>, concept: Id) -> Result<u32> {
    session.evaluate(concept)?;
    Ok(session.kernel().shared(session.rules.pool.next_row(), session.sets.row(set::SCRATCH)))
}

/// The values of a category that the group keeps to, if it leaves some out and a new one is unlikely.
fn category_test(session: &mut Session<'_, '_>, category: u16, size: u32) -> Result<Id> {
    let (mut allowed, mut doubt, mut leaves_out) = (Id::BOTTOM, 1.0, false);
    for index in 0.. {
        let Some(case) = cases(session.base, category).nth(index) else { break };
        let case = session.rules.arena.intern(case)?;
        let members = members_in(session, case)?;
        if index == MOST_GROUPS || session.base.kind(category) == Kind::Class && members < size {
            return Ok(Id::TOP);
        }
        leaves_out |= members == 0 || session.base.kind(category) == Kind::Class;
        if members > 0 {
            doubt += if members == 1 { DOUBT_OF_A_SINGLE } else { DOUBT_OF_A_VALUE };
            allowed = session.rules.arena.join_all(Op::OR, &[allowed, case])?;
        }
    }
    Ok(if leaves_out && allowed != Id::BOTTOM && doubt < session.options.false_alarms * size as f32 {
        allowed
    } else {
        Id::TOP
    })
}
