//! The paper's Reduce: picks a cover from many partial definitions, and drops those that others make idle.

use crate::learn::layout::set;
use crate::learn::session::{Session, StopReason};
use crate::learn::{Reduction, round};
use crate::memory::bits;
use crate::rules::Purpose;
use crate::search::Side;

/// Moves the rule that covers the open positives best to this place among the label's rules, and closes those. Once
/// none is needed it drops the rest, and says so with `false`.
pub fn pick_for_cover(session: &mut Session<'_, '_>, place: usize) -> bool {
    let Some((first, _)) = session.own(Purpose::Rule).nth(place) else { return false };
    let mut goal = round::partial_goal(session);
    goal.least[Side::Positive as usize] = 1;
    let mut best = (f32::MIN, first);
    for (index, rule) in session.own(Purpose::Rule).skip(place) {
        let value = goal.value(Side::Positive, session.count(session.rules.pool.row(index)), rule.length);
        best = if value > best.0 { (value, index) } else { best };
    }
    let is_needed = best.0 > f32::MIN && !session.is_covered();
    let (pool, label) = (&mut session.rules.pool, session.label);
    session.effort += pool.len() as u32;
    if is_needed {
        pool.swap(first, best.1);
        bits::remove(session.sets.row_mut(set::OPEN_POSITIVE), pool.row(first));
    } else {
        pool.retain(&|index, other| index < first || !other.is(Purpose::Rule) || other.label != label);
    }
    is_needed
}

/// Removes the worst definition whose examples the others of its purpose cover, and says whether there was one. They
/// are chosen greedily, so a later one can make an earlier one idle.
pub fn remove_idle(session: &mut Session<'_, '_>, purpose: Purpose) -> bool {
    let (pool, sets, label) = (&mut session.rules.pool, &mut session.sets, session.label);
    // Examples covered at least once gather in one row, and at least twice in the other.
    let (once, twice) = (set::SCRATCH, set::SPARE);
    [once, twice].into_iter().for_each(|row| sets.row_mut(row).fill(0));
    for (index, _) in pool.of(purpose, label) {
        let (again, seen) = sets.pair(twice, once);
        again.iter_mut().zip(seen).zip(pool.row(index)).for_each(|((again, seen), row)| *again |= seen & row);
        bits::or(sets.row_mut(once), pool.row(index));
    }
    sets.apply(once, bits::remove, twice);
    sets.apply(once, bits::and, set::all(purpose.side()));
    let mut worst = None;
    for (index, rule) in pool.of(purpose, label) {
        let (rarity, length) = (u32::MAX - rule.covered, u32::from(rule.length));
        let [first, second] =
            if session.options.reduction == Reduction::Fewest { [rarity, length] } else { [length, rarity] };
        let badness = u64::from(first) << 32 | u64::from(second);
        if !bits::intersects(pool.row(index), sets.row(once)) && worst.is_none_or(|(_, most)| badness >= most) {
            worst = Some((index, badness));
        }
    }
    session.effort += pool.len() as u32;
    let Some((worst, _)) = worst else { return false };
    pool.retain(&|index, _| index != worst);
    true
}

/// Drops the rules that cover least, until no more are left than the options allow.
pub fn keep_to_max_rules(session: &mut Session<'_, '_>) {
    while !session.options.allows_rules(session.rules.pool.rule_count()) {
        let pool = &mut session.rules.pool;
        let rules = (0..pool.len()).rev().filter(|&index| pool[index].is(Purpose::Rule));
        let least = rules.min_by_key(|&index| pool[index].covered);
        pool.retain(&|index, _| Some(index) != least);
        session.note(StopReason::RuleLimit);
    }
}
