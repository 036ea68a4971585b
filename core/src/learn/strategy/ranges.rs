//! The ranges of numbers and times that a group of normal examples keeps to. The group is the scratch set.

use super::margins::{number_range, time_gaps};
use crate::Kind;
use crate::concept::{Id, Op, key};
use crate::error::Result;
use crate::learn::layout::set;
use crate::learn::pass::{round_time, round_within};
use crate::learn::session::Session;
use crate::memory::bits;
use crate::tuning::normal::{ASIDE_FACTOR, ASIDE_SECONDS, ASIDE_SLACK, MOST_GAPS};

pub fn is_offered(session: &Session<'_, '_>, predicate: u16) -> bool {
    !session.base.predicates[usize::from(predicate)].is_ignored()
}

/// The numbers and times, which get ranges.
pub fn measures<'s>(session: &'s Session<'_, '_>) -> impl Iterator<Item = u16> + 's {
    let is_measure = |&property: &u16| {
        matches!(session.base.kind(property), Kind::Number | Kind::Time) && is_offered(session, property)
    };
    (0..session.base.predicates.len() as u16).filter(is_measure)
}

/// The share of false alarms that each number or time may raise.
pub fn risk(session: &Session<'_, '_>) -> f32 {
    session.options.false_alarms / measures(session).count().max(1) as f32
}

/// The keys of a property in the scratch set, in ascending order.
fn group_keys<'s>(session: &'s Session<'_, '_>, property: u16) -> impl DoubleEndedIterator<Item = u64> + Clone + 's {
    let members = session.sets.row(set::SCRATCH);
    session
        .base
        .values_of(property)
        .iter()
        .filter(|datum| bits::get(members, datum.subject as usize))
        .map(|datum| datum.key)
}

fn group_range(session: &Session<'_, '_>, property: u16) -> Option<(f64, f64)> {
    number_range(group_keys(session, property).map(key::to_number), risk(session) / 2.0)
}

pub fn group_gaps(session: &mut Session<'_, '_>, property: u16) -> heapless::Vec<(u32, u32), MOST_GAPS> {
    let (risk, times) = (risk(session), core::mem::take(&mut session.scratch));
    let count = times
        .iter_mut()
        .zip(group_keys(session, property))
        .map(|(time, key)| *time = (key - key::FIRST) as u32)
        .count();
    let gaps = time_gaps(&times[..count], risk);
    session.scratch = times;
    gaps
}

/// The numbers that an example that was set aside makes normal, from the key of its own.
pub fn stretch(key: u64) -> (f64, f64) {
    let value = key::to_number(key);
    let margin = libm::fabs(value) * ASIDE_FACTOR;
    (round_within(value - margin, margin / 4.0).min(value), round_within(value + margin, margin / 4.0).max(value))
}

/// The test for the group's range of a number, stretched to take in the key of an example that was set aside.
pub fn number_test(session: &mut Session<'_, '_>, property: u16, aside: Option<u64>) -> Result<Id> {
    let ranges = group_range(session, property).into_iter().chain(aside.map(stretch));
    let Some((low, high)) = ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) else { return Ok(Id::TOP) };
    session.rules.arena.numbers(property, low, high)
}

/// The test for the group's times of day, or else for those near the key of an example that was set aside.
pub fn time_test(session: &mut Session<'_, '_>, property: u16, aside: Option<u64>) -> Result<Id> {
    let mut gaps = group_gaps(session, property);
    if let Some(time) = aside.map(|key| (key - key::FIRST) as u32) {
        gaps.clear();
        let _ = gaps.push((
            round_time(time + ASIDE_SECONDS, ASIDE_SLACK),
            round_time(time + key::DAY as u32 - ASIDE_SECONDS, ASIDE_SLACK),
        ));
    }
    if gaps.is_empty() {
        return Ok(Id::TOP);
    }
    session.rules.arena.join(Op::OR, |arena| {
        (0..gaps.len()).try_for_each(|index| {
            let (from, to) = (gaps[index].1, gaps[(index + 1) % gaps.len()].0);
            let range = arena.between(property, key::FIRST + u64::from(from), key::FIRST + u64::from(to))?;
            arena.stack.push(range)
        })
    })
}

/// The first normal example from this one on that was set aside, and that no definition covers.
pub fn next_left_out(session: &Session<'_, '_>, from: usize) -> Option<usize> {
    let (base, pool) = (&*session.base, &session.rules.pool);
    bits::ones(base.aside()).find(|&example| {
        example >= from
            && bits::get(base.examples(0), example)
            && !(0..pool.len()).any(|rule| bits::get(pool.row(rule), example))
    })
}

/// An example's key for a property.
pub fn own_key(session: &Session<'_, '_>, property: u16, example: usize) -> Option<u64> {
    session.base.values_of(property).iter().find(|datum| datum.subject as usize == example).map(|datum| datum.key)
}
