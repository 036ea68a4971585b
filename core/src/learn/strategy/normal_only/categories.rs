//! The values of a category, and which of them some examples seldom have.

use crate::Kind;
use crate::concept::{Id, Node, Op, key};
use crate::error::Result;
use crate::facts::KnowledgeBase;
use crate::learn::layout::set;
use crate::learn::session::Session;
use crate::memory::bits;
use crate::tuning::normal::{DOUBT_ALLOWED, DOUBT_OF_ANY, LEAST_MISSED, MOST_GROUPS, RARE_FACTOR};

const WEEK: usize = 7;

/// The test for one value of a category. A text with too many values is no category, and has none.
#[inline(never)]
pub fn case(base: &KnowledgeBase<'_>, category: u16, index: usize) -> Option<Node> {
    let key = match base.kind(category) {
        Kind::Class => return (index == 0).then_some(Node::new(Op::CLASS, category, 0, 0)),
        Kind::Boolean => [key::TRUE, key::FALSE].get(index).copied(),
        Kind::Text => {
            let (mut rest, mut found) = (base.values_of(category), None);
            for place in 0..=MOST_GROUPS {
                let Some(first) = rest.first() else { break };
                found = found.or((place == index).then_some(first.key)).filter(|_| place < MOST_GROUPS);
                rest = rest.get(rest.partition_point(|datum| datum.key == first.key)..)?;
            }
            found
        }
        _ => None,
    };
    Some(Node::keyed(Op::EQUALS, category, key?))
}

/// How many of one of the session's sets a concept covers. Its whole cover is left in the pool's next row.
#[inline(never)]
pub fn members(session: &mut Session<'_, '_>, concept: Id, set: usize) -> Result<u32> {
    session.evaluate(concept)?;
    Ok(session.kernel().shared(session.rules.pool.next_row(), session.sets.row(set)))
}

#[inline(never)]
pub fn join(session: &mut Session<'_, '_>, op: Op, first: Id, second: Id) -> Result<Id> {
    session.rules.arena.join_all(op, &[first, second])
}

/// The union of the values that pass a test of how many in the scratch set have them, and how many in the spare set.
#[inline(never)]
pub fn values(session: &mut Session<'_, '_>, category: u16, passes: &mut dyn FnMut(u32, u32) -> bool) -> Result<Id> {
    let (mut union, mut index) = (Id::BOTTOM, 0);
    while let Some(case) = case(session.base, category, index) {
        let case = session.rules.arena.intern(case)?;
        let own = members(session, case, set::SCRATCH)?;
        if passes(own, session.kernel().shared(session.rules.pool.next_row(), session.sets.row(set::SPARE))) {
            union = join(session, Op::OR, union, case)?;
        }
        index += 1;
    }
    Ok(union)
}

/// The count up to which the values in the scratch set are rare, so that together they are at most `allowed`
/// examples. There is none if a value never seen is too likely.
#[inline(never)]
pub fn rare_count(session: &mut Session<'_, '_>, category: u16, allowed: f32) -> Result<Option<u32>> {
    let (mut counts, mut doubt, mut most) = (heapless::Vec::<u32, MOST_GROUPS>::new(), DOUBT_OF_ANY, 0);
    values(session, category, &mut |count, _| {
        // After Good and Turing, each value seen once stands for one yet to come. One seen more often hints at fewer.
        doubt += if count > 0 { 1.0 / (1u32 << (2 * (count - 1).min(15))) as f32 } else { 0.0 };
        most = most.max(count);
        _ = counts.push(count);
        false
    })?;
    let mut rare = 0;
    for &count in &counts {
        let together: u32 = counts.iter().filter(|&&other| other <= count).sum();
        // Counts vary by their square root, and the commonest must lead by more than that.
        let lead = most as f32 - count as f32 * RARE_FACTOR;
        if together as f32 + doubt <= allowed && lead > 0.0 && lead * lead > most as f32 {
            rare = rare.max(count);
        }
    }
    Ok((most > 0 && doubt <= allowed * DOUBT_ALLOWED).then_some(rare))
}

/// The values that the scratch set keeps to, but for `allowed` examples.
pub fn usual_values(session: &mut Session<'_, '_>, category: u16, size: u32, allowed: f32) -> Result<Id> {
    let Some(rare) = rare_count(session, category, allowed)? else { return Ok(Id::TOP) };
    let kind = session.base.kind(category);
    // A text can take a new value, but neither a truth nor a whole week can.
    let is_week = case(session.base, category, WEEK - 1).is_some()
        && session.base.name(session.base.predicates[usize::from(category)].name).last_chunk() == Some(b"weekday");
    let mut leaves_out = kind != Kind::Boolean && !is_week;
    session.sets.apply(set::SPARE, bits::copy, set::POSITIVE);
    let share = size as f32 / session.totals().positive as f32;
    let usual = values(session, category, &mut |count, all| {
        // A small group may lack by chance a value that other groups have.
        let is_chance = count == 0 && all > 0 && all as f32 * share < LEAST_MISSED;
        let is_usual = if kind == Kind::Class { count == size } else { count > rare || is_chance };
        leaves_out |= !is_usual;
        is_usual
    })?;
    Ok(if leaves_out && usual != Id::BOTTOM { usual } else { Id::TOP })
}
