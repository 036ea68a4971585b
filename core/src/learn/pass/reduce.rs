//! The paper's Reduce: picks a cover from many partial definitions, and drops those that others make idle.

use crate::learn::layout::set;
use crate::learn::session::Session;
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
    let idle = pool.of(purpose, label).filter(|&(index, _)| !bits::intersects(pool.row(index), sets.row(once)));
    let worst = idle.max_by_key(|(_, rule)| match session.options.reduction {
        Reduction::Fewest => (u32::MAX - rule.covered, rule.length.into()),
        Reduction::Shortest => (rule.length.into(), u32::MAX - rule.covered),
    });
    session.effort += pool.len() as u32;
    let Some((worst, _)) = worst else { return false };
    pool.retain(&|index, _| index != worst);
    true
}
