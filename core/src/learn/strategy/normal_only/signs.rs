//! Points for signs that are harmless alone, and abnormal when too many come together.
//!
//! A sign is a value among a column's outer ones, and is worth the odds against it. A group's rule gets as many points
//! as its examples' signs seldom exceed.

use super::categories::{join, members, rare_count, values};
use super::groups::Group;
use super::pairs::beyond;
use super::sample::Sample;
use crate::Kind;
use crate::concept::{Id, Op};
use crate::error::Result;
use crate::learn::layout::set;
use crate::learn::session::Session;
use crate::learn::strategy::ranges::is_offered;
use crate::memory::{bits, sort_by_key};
use crate::model::POINTS_PER_NAT;
use crate::rules::{Method, Purpose};
use crate::tuning::normal::{HEAD_START, LEAST_SIGN};

/// Signs wait in the pool under this purpose, and so stay out of the model, until their rule has its points.
const WAITING: Purpose = Purpose::Candidate;
const ABNORMAL: u8 = 1;

/// The test for about this share of the scratch set's values of a column: the outermost, or the rarest.
#[inline(never)]
pub fn outer(session: &mut Session<'_, '_>, column: u16, size: u32, share: f32) -> Result<Id> {
    let (allowed, mut sign) = (share * size as f32, Id::BOTTOM);
    match session.base.kind(column) {
        _ if !is_offered(session, column) => {}
        Kind::Number => {
            // What one end cannot take, because its numbers tie, goes to the other.
            let (mut ends, mut taken) = ([Id::BOTTOM; 2], allowed / 2.0);
            for end in [0, 1, 0] {
                let test = beyond(session, column, set::SCRATCH, end == 1, (allowed - taken).max(allowed / 2.0))?;
                taken = members(session, test, set::SCRATCH)? as f32;
                ends[end] = if taken > 0.0 { test } else { Id::BOTTOM };
            }
            sign = join(session, Op::OR, ends[0], ends[1])?;
        }
        Kind::Text | Kind::Boolean => {
            let rare = rare_count(session, column, allowed)?.unwrap_or(0);
            sign = values(session, column, &mut |count, _| (1..=rare).contains(&count))?;
        }
        _ => {}
    }
    Ok(sign)
}

/// Adds a column's signs for a group, one for each of the falling shares. A rarer one adds to the one before.
pub fn add(session: &mut Session<'_, '_>, column: u16, group: Group, shares: &[f32]) -> Result<()> {
    let mut given = 0.0;
    for &share in shares {
        let sign = outer(session, column, group.size, share)?;
        let count = members(session, sign, set::SCRATCH)?;
        let odds = libm::logf((group.size - count) as f32 / count as f32);
        if count > 0 && odds - given >= LEAST_SIGN {
            let sign = join(session, Op::AND, group.test, sign)?;
            super::keep(session, sign, WAITING, odds - given)?;
            given = odds;
        }
    }
    Ok(())
}

/// Gives the rule of the group in the scratch set its points, so that `allowed` examples fail it or are outweighed.
/// Signs that could never outweigh it are dropped.
pub fn settle(session: &mut Session<'_, '_>, rule: usize, allowed: f32) {
    let Session { rules, scratch, sets, estimate, .. } = session;
    let points = |weight: f32| (weight * POINTS_PER_NAT + 0.5) as u32;
    let (mut count, mut left, mut all) = (0, allowed, 0);
    for example in bits::ones(sets.row(set::SCRATCH)) {
        let mut own = 0;
        all = 0;
        for (index, sign) in rules.pool.of(WAITING, 0) {
            own += points(sign.weight) * u32::from(bits::get(rules.pool.row(index), example));
            all += points(sign.weight);
        }
        match scratch.get_mut(count) {
            Some(slot) if bits::get(rules.pool.row(rule), example) => (*slot, count) = (own, count + 1),
            _ => left -= 1.0,
        }
    }
    let totals = scratch.get_mut(..count).unwrap_or_default();
    sort_by_key(totals, |&total| total);
    // A sign's bounds lie between examples, so a new one shows it more often, by about 1 in n.
    let most = Sample::of_counts(totals).bound(left.max(allowed / 4.0)) as i32 as u32 + all / (count as u32 + 1);
    session.effort += (count * rules.pool.len() / 8) as u32;
    if most >= all || count == 0 {
        return rules.pool.retain(&|_, definition| !definition.is(WAITING));
    }
    // These points are final, and have no rival to be measured against.
    (rules.method, *estimate) = (Method::Points, Some(0.0));
    rules.biases.iter_mut().skip(ABNORMAL.into()).for_each(|bias| *bias = HEAD_START);
    for (index, definition) in rules.pool.iter_mut().enumerate() {
        if index == rule {
            // A tie goes to the first label.
            definition.weight += most as f32 / POINTS_PER_NAT;
        } else if definition.is(WAITING) {
            (definition.purpose, definition.label) = (Purpose::Rule as u8, ABNORMAL);
        }
    }
}
