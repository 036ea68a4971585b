//! Places a bound midway between the examples on its two sides, at a value that reads well.

use super::decimal::{divide, round_within};
use super::polish::Draft;
use crate::Kind;
use crate::concept::position::replace;
use crate::concept::{Id, Node, Op, key};
use crate::error::Result;
use crate::facts::KnowledgeBase;
use crate::search::Counts;

/// One end of a data restriction in a concept.
struct End {
    whole: Id,
    position: usize,
    test: Node,
    range: (u64, u64),
    upper: bool,
}

/// Widens a restriction as far as it adds no errors, and then centres each end in the gap that it lies in.
pub(super) fn centre(draft: &mut Draft<'_, '_, '_>, position: usize, test: Node) -> Result<()> {
    let mut end =
        End { whole: draft.concept, position, test, range: draft.session.rules.arena.range(test), upper: false };
    for upper in [false, true] {
        end.upper = upper;
        if test.op == if upper { Op::FROM } else { Op::UP_TO } {
            continue;
        }
        let Some(bound) = best_bound(draft, &end) else { continue };
        let (concept, counts) = with_bound(draft, &end, bound)?;
        if counts.errors(draft.side) == draft.counts.errors(draft.side)
            && counts.gain(draft.side) >= draft.counts.gain(draft.side)
        {
            (draft.concept, draft.counts) = (concept, counts);
            *(if upper { &mut end.range.1 } else { &mut end.range.0 }) = bound;
        }
    }
    Ok(())
}

fn with_bound(draft: &mut Draft<'_, '_, '_>, end: &End, bound: u64) -> Result<(Id, Counts)> {
    let (arena, property) = (&mut draft.session.rules.arena, end.test.predicate);
    let test = match end.test.op {
        Op::BETWEEN if end.upper => arena.between(property, end.range.0, bound)?,
        Op::BETWEEN => arena.between(property, bound, end.range.1)?,
        op => arena.intern(Node::keyed(op, property, bound))?,
    };
    let concept = replace(arena, end.whole, end.position, test)?;
    Ok((concept, draft.session.evaluate(concept)?))
}

fn best_bound(draft: &mut Draft<'_, '_, '_>, end: &End) -> Option<u64> {
    let (property, (low, high)) = (end.test.predicate, end.range);
    let values = draft.session.base.values_of(property);
    let (count, is_time) = (values.len(), draft.session.base.kind(property) == Kind::Time);
    let (start, stop) =
        (values.partition_point(|datum| datum.key < low), values.partition_point(|datum| datum.key <= high));
    let inside = if low > high { stop + count - start } else { stop - start };
    // The values in the order that this end takes them in as it moves outwards, from the other end on.
    let reach = if is_time {
        count
    } else if end.upper {
        count - start
    } else {
        stop
    };
    let value = |draft: &Draft<'_, '_, '_>, step: usize| {
        draft.session.base.values_of(property)[(if end.upper { start + step } else { stop + count - 1 - step }) % count]
            .key
    };
    if inside == 0 {
        return None;
    }
    let (side, errors) = (draft.side, draft.counts.errors(draft.side));
    // A concept that no longer fits counts as harmful.
    let mut counts_at = |step| with_bound(draft, end, value(draft, step)).map(|(_, counts)| counts).ok();
    let harmful = gallop(inside, reach, &mut |step| counts_at(step).is_none_or(|counts| counts.errors(side) > errors));
    let widest = counts_at(harmful - 1);
    let slack = gallop(1, harmful, &mut |back| counts_at(harmful - 1 - back) != widest);
    let last_needed = value(draft, harmful - slack);
    if harmful == reach {
        return Some(value(draft, harmful - 1));
    }
    let (from, to) =
        if end.upper { (last_needed, value(draft, harmful)) } else { (value(draft, harmful), last_needed) };
    Some(key_between(draft.session.base, property, from, to).unwrap_or(last_needed))
}

/// A key that reads well, strictly inside the gap from one of a property's values onwards to another.
pub fn key_between(base: &KnowledgeBase<'_>, property: u16, from: u64, to: u64) -> Option<u64> {
    match base.kind(property) {
        Kind::Time => time_between(from, to),
        _ => number_between(from, to, base.is_whole(property)),
    }
}

/// The first of `from..to` at which `holds`, which once true stays true; or `to`. The answer is usually near `from`.
fn gallop(mut from: usize, mut to: usize, holds: &mut dyn FnMut(usize) -> bool) -> usize {
    let mut stride = 0;
    while from < to {
        let probe = from + stride.min((to - from) / 2);
        if holds(probe) {
            to = probe;
        } else {
            (from, stride) = (probe + 1, stride * 3 + 1);
        }
    }
    to
}

/// The key of the number with the fewest digits near the middle of the gap between two keys.
fn number_between(low: u64, high: u64, is_whole: bool) -> Option<u64> {
    let [low_half, high_half] = [low, high].map(|key| divide(key::to_number(key), 2.0));
    let (middle, slack) = (low_half + high_half, divide(high_half - low_half, 4.0));
    // A whole number always lies within a half.
    let found =
        key::of_number(round_within(middle, if is_whole && slack.to_bits() < 0.5f64.to_bits() { 0.5 } else { slack }));
    (low < found && found < high).then_some(found)
}

/// The key of the roundest time near the middle of the gap from one key onwards to another.
fn time_between(from: u64, to: u64) -> Option<u64> {
    let (from, day) = ((from - key::FIRST) as u32, key::DAY as u32);
    let gap = ((to - key::FIRST) as u32 + day - from) % day;
    (gap > 1).then(|| key::FIRST + u64::from(round_time(from + gap / 2, gap / 4)))
}

/// The roundest time of day within `slack` seconds of `target`, which may lie past midnight.
pub fn round_time(target: u32, slack: u32) -> u32 {
    let rounded = [3600, 1800, 900, 300, 60].map(|unit| (target + unit / 2) / unit * unit);
    rounded.into_iter().find(|time| time.abs_diff(target) <= slack).unwrap_or(target) % key::DAY as u32
}
