//! Drops the rules that others make idle.

use crate::learn::Reduction;
use crate::learn::layout::set;
use crate::learn::session::Session;
use crate::memory::bits;
use crate::rules::Purpose;

/// Removes the worst rule whose positives the others cover, and says whether there was one. Rules are chosen
/// greedily, so a later one can make an earlier one idle.
pub fn remove_idle_rule(session: &mut Session<'_, '_>) -> bool {
    let (pool, sets, label) = (&mut session.rules.pool, &mut session.sets, session.label);
    // Positives covered at least once gather in one row, and at least twice in the other.
    let (once, twice) = (set::SCRATCH, set::SPARE);
    [once, twice].into_iter().for_each(|row| sets.row_mut(row).fill(0));
    for (index, _) in pool.of(Purpose::Rule, label) {
        let (again, seen) = sets.pair(twice, once);
        again.iter_mut().zip(seen).zip(pool.row(index)).for_each(|((again, seen), row)| *again |= seen & row);
        bits::or(sets.row_mut(once), pool.row(index));
    }
    sets.apply(once, bits::remove, twice);
    sets.apply(once, bits::and, set::POSITIVE);
    let idle = pool.of(Purpose::Rule, label).filter(|&(index, _)| !bits::intersects(pool.row(index), sets.row(once)));
    let worst = idle.max_by_key(|(_, rule)| match session.options.reduction {
        Reduction::Fewest => (u32::MAX - rule.covered, rule.length.into()),
        Reduction::Shortest => (rule.length.into(), u32::MAX - rule.covered),
    });
    session.effort += pool.len() as u32;
    let Some((worst, _)) = worst else { return false };
    pool.retain(&|index, _| index != worst);
    true
}
