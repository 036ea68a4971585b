//! Places a bound midway between the examples on its two sides, at a value that reads well.

use super::polish::Draft;
use crate::Kind;
use crate::concept::position::replace;
use crate::concept::{Id, Node, Op, key};
use crate::error::Result;
use crate::facts::KnowledgeBase;
use crate::search::Counts;

/// Near this size all doubles are whole, so adding it rounds a number far smaller.
const ALL_WHOLE: f64 = (3u64 << 51) as f64;

/// One end of a data restriction in a concept.
#[derive(Clone, Copy)]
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
        let Some(bound) = best_bound(draft, end)? else { continue };
        let (concept, counts) = with_bound(draft, end, bound)?;
        if counts.errors(draft.side) == draft.counts.errors(draft.side)
            && counts.gain(draft.side) >= draft.counts.gain(draft.side)
        {
            (draft.concept, draft.counts) = (concept, counts);
            *(if upper { &mut end.range.1 } else { &mut end.range.0 }) = bound;
        }
    }
    Ok(())
}

fn with_bound(draft: &mut Draft<'_, '_, '_>, end: End, bound: u64) -> Result<(Id, Counts)> {
    let (arena, property) = (&mut draft.session.rules.arena, end.test.predicate);
    let test = match end.test.op {
        Op::BETWEEN if end.upper => arena.between(property, end.range.0, bound)?,
        Op::BETWEEN => arena.between(property, bound, end.range.1)?,
        op => arena.intern(Node::keyed(op, property, bound))?,
    };
    let concept = replace(arena, end.whole, end.position, test)?;
    Ok((concept, draft.session.evaluate(concept)?))
}

fn best_bound(draft: &mut Draft<'_, '_, '_>, end: End) -> Result<Option<u64>> {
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
        return Ok(None);
    }
    let (side, errors) = (draft.side, draft.counts.errors(draft.side));
    let harmful =
        gallop(inside, reach, &mut |step| Ok(with_bound(draft, end, value(draft, step))?.1.errors(side) > errors))?;
    let widest = with_bound(draft, end, value(draft, harmful - 1))?.1;
    let slack =
        gallop(1, harmful, &mut |back| Ok(with_bound(draft, end, value(draft, harmful - 1 - back))?.1 != widest))?;
    let last_needed = value(draft, harmful - slack);
    if harmful == reach {
        return Ok(Some(value(draft, harmful - 1)));
    }
    let (from, to) =
        if end.upper { (last_needed, value(draft, harmful)) } else { (value(draft, harmful), last_needed) };
    Ok(Some(key_between(draft.session.base, property, from, to).unwrap_or(last_needed)))
}

/// A key that reads well, strictly inside the gap from one of a property's values onwards to another.
pub fn key_between(base: &KnowledgeBase<'_>, property: u16, from: u64, to: u64) -> Option<u64> {
    match base.kind(property) {
        Kind::Time => time_between(from, to),
        _ => number_between(from, to, base.is_whole(property)),
    }
}

/// The first of `from..to` at which `holds`, which once true stays true; or `to`. The answer is usually near `from`.
fn gallop(mut from: usize, mut to: usize, holds: &mut dyn FnMut(usize) -> Result<bool>) -> Result<usize> {
    let mut stride = 0;
    while from < to {
        let probe = from + stride.min((to - from) / 2);
        if holds(probe)? {
            to = probe;
        } else {
            (from, stride) = (probe + 1, stride * 3 + 1);
        }
    }
    Ok(to)
}

/// The key of the number with the fewest digits near the middle of the gap between two keys.
fn number_between(low: u64, high: u64, is_whole: bool) -> Option<u64> {
    let (low_number, high_number) = (key::to_number(low), key::to_number(high));
    let middle = low_number * 0.5 + high_number * 0.5;
    let slack = (high_number * 0.5 - low_number * 0.5) * 0.25;
    // A whole number always lies within a half.
    let found =
        key::of_number(round_within(middle, if is_whole && slack.to_bits() < 0.5f64.to_bits() { 0.5 } else { slack }));
    (low < found && found < high).then_some(found)
}

/// The number with the fewest digits within `slack` of `target`.
pub fn round_within(target: f64, slack: f64) -> f64 {
    // Powers of ten are exact up to 10²², and dividing by an exact one gives the nearest double to a decimal.
    let mut power = 1e15;
    let round = |number: f64| number + ALL_WHOLE - ALL_WHOLE;
    for place in -15..=22 {
        let rounded = if place < 0 { round(target / power) * power } else { round(target * power) / power };
        // Comparing the bits of numbers with no sign spares a microcontroller the routines for doubles.
        if libm::fabs(rounded - target).to_bits() <= libm::fabs(slack).to_bits() {
            return rounded;
        }
        power = if place < 0 { power / 10.0 } else { power * 10.0 };
    }
    target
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
