//! Splits the examples by a category, and gives each group the tests of its rule.

use super::categories::{case, join, members, usual_values};
use super::modes;
use crate::Kind;
use crate::concept::{Id, Node, Op, key};
use crate::error::Result;
use crate::learn::layout::set;
use crate::learn::session::Session;
use crate::learn::strategy::ranges::{group_gaps, is_offered, measures, own_key, stretch, time_test};
use crate::memory::bits;
use crate::tuning::normal::{FINEST_RANGE, GLANCE, MOST_COMPARED, RULE_PRICE, SPLIT_GAIN};

/// The examples with one value of the category that splits them, or with none; or all of them.
#[derive(Clone, Copy)]
pub struct Group {
    pub test: Id,
    pub size: u32,
}

/// The test that an individual has no value of a property, or is not in a class.
fn lacks(session: &mut Session<'_, '_>, predicate: u16) -> Result<Id> {
    let op = if session.base.kind(predicate).is_data() { Op::HAS } else { Op::CLASS };
    let has = session.rules.arena.intern(Node::new(op, predicate, 0, 0))?;
    session.rules.arena.not(has)
}

/// Puts a group's ordinary examples in the scratch set, and leaves all that its test covers in the pool's next row.
/// The first group is of those without a value.
#[inline(never)]
pub fn enter(session: &mut Session<'_, '_>, split: Option<u16>, group: usize) -> Result<Option<Group>> {
    let test = match (split, group.checked_sub(1)) {
        (None, None) => Id::TOP,
        (Some(split), None) => lacks(session, split)?,
        (_, Some(index)) => match split.and_then(|split| case(session.base, split, index)) {
            Some(case) => session.rules.arena.intern(case)?,
            None => return Ok(None),
        },
    };
    session.evaluate(test)?;
    let (kernel, ordinary) = (session.kernel(), &mut session.sets);
    ordinary.apply(set::SCRATCH, bits::copy, set::POSITIVE);
    let row = ordinary.row_mut(set::SCRATCH);
    bits::and(row, session.rules.pool.next_row());
    bits::remove(row, session.base.aside());
    Ok(Some(Group { test, size: kernel.count(row) }))
}

/// The sum, over the examples, of the logarithm of the room that their rule gives them. Margins grow as groups
/// shrink, so a split that explains nothing loses. So does one that puts many examples in groups below the least size,
/// or that needs more rules than the options allow.
pub fn volume(session: &mut Session<'_, '_>, split: Option<u16>, risk: f32, least: u32) -> Result<f32> {
    let (mut volume, mut group, mut rules) = (0.0, 0, 0);
    let mut spare = session.options.false_alarms * session.totals().positive as f32;
    while let Some(Group { size, .. }) = enter(session, split, group)? {
        spare -= if size < least && !modes::is_routine(session, size) { size as f32 } else { 0.0 };
        rules += usize::from(size > 0);
        if spare < 0.0 || !session.options.allows_rules(rules) {
            return Ok(f32::MAX);
        }
        for index in (0..MOST_COMPARED).take_while(|_| size > 0) {
            let Some(property) = measures(session).nth(index) else { break };
            let gain = if split.is_some() { SPLIT_GAIN } else { 0.0 };
            volume += size as f32 * (libm::logf(room(session, property, size, risk)) + gain) + RULE_PRICE;
        }
        group += 1;
    }
    Ok(volume)
}

/// The width of the scratch set's range of a number, or the seconds of the day that its times take.
fn room(session: &mut Session<'_, '_>, property: u16, size: u32, risk: f32) -> f32 {
    if session.base.kind(property) == Kind::Time {
        let day = key::DAY as u32;
        return (day - group_gaps(session, property).iter().map(|(from, to)| (to + day - from) % day).sum::<u32>())
            as f32;
    }
    let ranges = modes::ranges(session, property, size, risk, GLANCE);
    let values = session.base.values_of(property);
    let [least, most] = [values.first(), values.last()].map(|end| end.map_or(0.0, |end| key::to_number(end.key)));
    // The gaps count as room, or else one rule with several modes would pass for as exact as a rule for each.
    let low = ranges.last().map(|range| range.0).filter(|low| low.is_finite()).unwrap_or(least);
    let high = ranges.first().map(|range| range.1).filter(|high| high.is_finite()).unwrap_or(most);
    // A group without values, or with one value throughout, gets no credit for it.
    ((high - low) as f32).max((most - least) as f32 / FINEST_RANGE).clamp(1e-30, 1e30)
}

/// The test of one property that the group in the scratch set fails with probability `risk`. Given an example that was
/// set aside, it takes that in too, at its time of day only.
#[inline(never)]
pub fn usual(session: &mut Session<'_, '_>, property: u16, size: u32, risk: f32, aside: Option<usize>) -> Result<Id> {
    let (kind, own) = (session.base.kind(property), aside.and_then(|example| own_key(session, property, example)));
    let test = match kind {
        _ if !is_offered(session, property) || aside.is_some() && own.is_none() => Id::TOP,
        Kind::Time => time_test(session, property, own)?,
        Kind::Number => {
            let mut ranges = modes::ranges(session, property, size, risk, usize::MAX);
            if let Some((mut low, mut high)) = own.map(stretch) {
                ranges.iter().for_each(|range| (low, high) = (low.min(range.0), high.max(range.1)));
                return session.rules.arena.numbers(property, low, high);
            }
            let mut union = if ranges.is_empty() { Id::TOP } else { Id::BOTTOM };
            while let Some((low, high)) = ranges.pop() {
                let range = session.rules.arena.numbers(property, low, high)?;
                union = join(session, Op::OR, union, range)?;
            }
            union
        }
        _ if aside.is_some() => Id::TOP,
        _ => usual_values(session, property, size, risk * (size + 1) as f32)?,
    };
    if test == Id::TOP || aside.is_some() || kind == Kind::Class {
        return Ok(test);
    }
    let lacks = lacks(session, property)?;
    if members(session, lacks, set::SCRATCH)? > 0 { join(session, Op::OR, test, lacks) } else { Ok(test) }
}
