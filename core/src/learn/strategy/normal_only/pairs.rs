//! Exceptions for what two columns never do together, though each is usual by itself.
//!
//! A condition on one column picks some of the group. If those keep away from one end of another column, or from some
//! of its values, far more than chance would have it, then the two together are an exception.

use super::categories::{case, join, members, values};
use super::modes::is_routine;
use super::sample::{Sample, stride_for};
use crate::Kind;
use crate::concept::{Id, Op};
use crate::error::Result;
use crate::learn::layout::set;
use crate::learn::session::Session;
use crate::learn::strategy::ranges::is_offered;
use crate::memory::bits;
use crate::rules::Purpose;
use crate::tuning::normal::{
    CHOSEN_TAIL, CONDITION_CUTS, GLANCE, LEAST_CLEARED, LEAST_PICKED, LEAST_SURPRISE, MOST_EXCEPTIONS, MOST_PARTNERS,
    MOST_TRIED, STRAGGLERS, SURPRISE_FACTOR,
};

/// Exceptions wait in the pool under this purpose, weighted by the examples that chance would have put in them.
const WAITING: Purpose = Purpose::Counter;

/// The test for the numbers beyond the bound that `allowed` of a set pass, at their upper end or else their lower one.
#[inline(never)]
pub fn beyond(session: &mut Session<'_, '_>, property: u16, set: usize, is_low: bool, allowed: f32) -> Result<Id> {
    let sample = Sample::gather(session, property, set, usize::MAX).flipped_if(is_low);
    let first = sample.bound(allowed).next_up();
    if allowed >= sample.len() as f32 / 2.0 || !first.is_finite() {
        return Ok(Id::BOTTOM);
    }
    onwards(session, property, !is_low, if is_low { -first } else { first })
}

/// The test for the numbers from one upwards, or else downwards.
fn onwards(session: &mut Session<'_, '_>, property: u16, is_upwards: bool, first: f64) -> Result<Id> {
    let (low, high) = if is_upwards { (first, f64::INFINITY) } else { (f64::NEG_INFINITY, first) };
    session.rules.arena.numbers(property, low, high)
}

/// One of a column's conditions: a value of a category, or an end of a number.
fn condition(session: &mut Session<'_, '_>, column: u16, index: usize) -> Result<Option<Id>> {
    if session.base.kind(column) != Kind::Number {
        return case(session.base, column, index).map(|case| session.rules.arena.intern(case)).transpose();
    }
    let (Some(cut), is_low) = (CONDITION_CUTS.get(index / 2), index % 2 == 1) else { return Ok(None) };
    let sample = Sample::gather(session, column, set::SCRATCH, GLANCE).flipped_if(is_low);
    let last = sample.bound(cut * (sample.len() + 1) as f32);
    onwards(session, column, is_low, if is_low { -last } else { last }).map(Some)
}

/// Offers the best exception with one of a column's conditions, for the group in the scratch set. It may cost `allowed`
/// examples. Says whether there is such a condition.
pub fn seek(session: &mut Session<'_, '_>, column: u16, index: usize, size: u32, allowed: f32) -> Result<bool> {
    // A routine's numbers drift out of any tight bound, but its categories do not.
    let is_routine = is_routine(session, size);
    let Some(condition) = condition(session, column, index)? else { return Ok(false) };
    let picked = members(session, condition, set::SCRATCH)?;
    if picked < LEAST_PICKED.max((LEAST_CLEARED * size as f32) as u32) || picked == size {
        return Ok(true);
    }
    session.sets.apply(set::SPARE, bits::copy, set::SCRATCH);
    bits::and(session.sets.row_mut(set::SPARE), session.rules.pool.next_row());
    let (share, columns) = (picked as f32 / size as f32, session.base.predicates.len());
    // The more pairs are tried, and the fewer examples may be lost, the more it takes to rule out chance.
    let surprise = LEAST_SURPRISE + libm::logf(columns.min(MOST_PARTNERS) as f32 / allowed.min(1.0));
    let is_avoided =
        |all: u32, own: u32| own as f32 <= allowed && all as f32 * share >= surprise + SURPRISE_FACTOR * own as f32;
    let (mut most, mut best, mut tried) = (0, None, 0);
    for turn in 2..2 * columns.min(MOST_PARTNERS + 1) {
        let (partner, is_low) = (((usize::from(column) + turn / 2) % columns) as u16, turn % 2 == 1);
        let is_number = |column| session.base.kind(column) == Kind::Number;
        let mut avoided = 0;
        // Each pair is tried one way round, and a category makes the better condition.
        match (is_number(column), is_number(partner)) {
            (own, other) if !is_offered(session, partner) || if own == other { partner < column } else { own } => {}
            (_, true) if is_routine => {}
            (_, true) => {
                let stragglers = (picked as f32 * STRAGGLERS) as u32;
                avoided = passed_over(session, partner, is_low, stragglers);
                if (avoided as f32) * share < surprise + SURPRISE_FACTOR * stragglers as f32 {
                    continue;
                }
            }
            _ if is_low || tried as f32 > MOST_TRIED * share => {}
            _ => {
                values(session, partner, &mut |all, own| {
                    tried += 1;
                    avoided += if is_avoided(all, own) { all } else { 0 };
                    false
                })?;
            }
        }
        if avoided > most {
            (most, best) = (avoided, Some((partner, is_low)));
        }
    }
    let avoided = match best {
        None => return Ok(true),
        Some((partner, is_low)) if session.base.kind(partner) == Kind::Number => {
            // This tail was chosen for being short, so a guess at it needs more margin.
            beyond(session, partner, set::SPARE, is_low, allowed * allowed.clamp(CHOSEN_TAIL, 1.0))?
        }
        Some((partner, _)) => values(session, partner, &mut |all, own| is_avoided(all, own))?,
    };
    let cleared = members(session, avoided, set::SCRATCH)? as f32 * share - allowed;
    if cleared >= LEAST_CLEARED * size as f32 {
        let exception = join(session, Op::AND, condition, avoided)?;
        offer(session, exception, cleared)?;
    }
    Ok(true)
}

/// How many of the scratch set lie beyond all of the spare set but some stragglers, at one end of a number.
fn passed_over(session: &mut Session<'_, '_>, property: u16, is_low: bool, stragglers: u32) -> u32 {
    let values = session.base.values_of(property);
    let (stride, mut rank) = (stride_for(values, GLANCE), 0);
    let (mut met, mut passed, mut beyond, mut previous) = (0, 0, 0, 0);
    let [group, picked] = [set::SCRATCH, set::SPARE].map(|set| session.sets.row(set));
    while met <= stragglers
        && let Some(datum) = values.get(if is_low { rank } else { values.len().wrapping_sub(rank + 1) })
    {
        // No bound parts equal numbers.
        if core::mem::replace(&mut previous, datum.key) != datum.key {
            beyond = passed;
        }
        passed += stride as u32 * u32::from(bits::get(group, datum.subject as usize));
        met += stride as u32 * u32::from(bits::get(picked, datum.subject as usize));
        rank += stride;
    }
    session.effort += (rank / stride / 8) as u32;
    // Examples that have no such number avoid no end of it.
    if met > stragglers { beyond } else { 0 }
}

/// Keeps an exception while it is among the weightiest.
fn offer(session: &mut Session<'_, '_>, exception: Id, weight: f32) -> Result<()> {
    let (mut count, mut lightest) = (0, (f32::MAX, 0));
    for (index, waiting) in session.own(WAITING) {
        if waiting.concept == exception {
            return Ok(());
        }
        count += 1;
        if waiting.weight < lightest.0 {
            lightest = (waiting.weight, index);
        }
    }
    if count == MOST_EXCEPTIONS {
        if weight <= lightest.0 {
            return Ok(());
        }
        session.rules.pool.retain(&|index, _| index != lightest.1);
    }
    super::keep(session, exception, WAITING, weight)
}

/// Takes one waiting exception out of the pool, as the condition that it does not hold.
pub fn take(session: &mut Session<'_, '_>) -> Result<Option<Id>> {
    let Some((place, exception)) = session.own(WAITING).next().map(|(place, own)| (place, own.concept)) else {
        return Ok(None);
    };
    session.rules.pool.retain(&|index, _| index != place);
    session.rules.arena.not(exception).map(Some)
}
