//! Gives a description the exceptions that make it a partial definition: `D ⊓ ¬(N1 ⊔ … ⊔ Nk)`.

use crate::concept::{Id, Op};
use crate::error::Error;
use crate::learn::layout::set;
use crate::learn::pass;
use crate::learn::session::{Delayed, Session};
use crate::memory::bits;
use crate::rules::{Purpose, RuleSet};
use crate::search::{Goal, Side};

/// An estimate of the exceptions' length stops here, far above any that could win.
const LONGEST_ESTIMATE: u32 = 9999;

/// What delayed combination adds.
pub const DELAYED: &Delayed = &Delayed { offer: offer_delayed, recombine };

/// Offers a description whose exceptions are chosen later. Meanwhile, more negatives will need more of them.
fn offer_delayed(session: &mut Session<'_, '_>, description: Id, gain: u32) {
    let (goal, bare) = (session.reducer.goal, session.rules.arena.length(description));
    let Ok(counts) = session.evaluate(description) else { return };
    let (counters, length) = session.rules.pool.size_of(Purpose::Counter, session.label);
    let root = |count: u32| (1..).take_while(|root| root * root <= count).count() as u32;
    let share = (length + counters.min(1)).saturating_mul(root(counts.negative)) / root(goal.totals.negative);
    let length = bare.saturating_add(Goal::LEAST_EXCEPTION).saturating_add(share.min(LONGEST_ESTIMATE) as u16);
    let value = goal.rate(Side::Positive, gain, 0, length);
    if value > goal.to_beat[Side::Positive as usize] {
        session.reducer.improve(Side::Positive, description, value);
    }
}

/// Offers a description with this gain as the round's best result, at the length that its exceptions add.
pub fn offer(session: &mut Session<'_, '_>, description: Id, gain: u32) {
    let goal = session.reducer.goal;
    if let Some(delayed) = session.delayed.filter(|_| goal.least[Side::Positive as usize] == 1) {
        return (delayed.offer)(session, description, gain);
    }
    let value = |length| goal.rate(Side::Positive, gain, 0, length);
    let wins = |length| value(length) > goal.to_beat[Side::Positive as usize];
    // The length from which the combination could no longer win.
    let longest =
        (0..u16::BITS).rev().fold(0, |length, bit| if wins(length | 1 << bit) { length | 1 << bit } else { length });
    if let Some(combined) = combine(session, description, longest) {
        let length = session.rules.arena.length(combined);
        if length <= longest {
            session.reducer.improve(Side::Positive, combined, value(length));
        }
    }
}

/// Covers the description's negatives with counter-partial definitions. Gives up if the result would be longer
/// than `longest`.
///
/// Algorithm 3 takes first those that cover most of all negatives. A round takes first those that cover most of the
/// negatives left for each symbol, which is shorter.
pub fn combine(session: &mut Session<'_, '_>, description: Id, longest: u16) -> Option<Id> {
    session.evaluate(description).ok()?;
    let (kernel, RuleSet { arena, pool, .. }) = (session.kernel(), &mut session.rules);
    let (left, negatives) = session.sets.pair(set::SCRATCH, set::NEGATIVE);
    let left = &mut left[..pool.width()];
    bits::copy(left, pool.next_row());
    bits::and(left, negatives);
    let mut length = u32::from(arena.length(description)) + 1;
    let exceptions = arena.join(Op::OR, |arena| {
        while bits::intersects(left, left) {
            let mut best = (0.0, 0);
            for (index, counter) in pool.of(Purpose::Counter, session.label) {
                let worth = match kernel.shared(left, pool.row(index)) {
                    1.. if session.reducer.goal.is_exhaustive() => counter.covered as f32,
                    shared => shared as f32 / f32::from(counter.length + 1),
                };
                best = if worth > best.0 { (worth, index) } else { best };
                session.effort += 1;
            }
            length += pool.get(best.1).map_or(0, |counter| u32::from(counter.length) + 1);
            if best.0 == 0.0 || length > u32::from(longest) + 2 {
                return Err(Error::TooComplex);
            }
            bits::remove(left, pool.row(best.1));
            arena.push_operand(Op::OR, pool[best.1].concept)?;
        }
        Ok(())
    });
    let negation = arena.not(exceptions.ok()?).ok()?;
    arena.join_all(Op::AND, &[description, negation]).ok()
}

/// Chooses the exceptions of the first rule from this place on afresh, from all counter-partial definitions, and
/// polishes it. Gives the rule's place.
fn recombine(session: &mut Session<'_, '_>, from: usize) -> Option<usize> {
    session.collect_if_due();
    let (index, &rule) = session.own(Purpose::Rule).find(|&(index, _)| index >= from)?;
    // ParCEL-Ex searches without negation, so a negated conjunct holds the exceptions.
    let arena = &mut session.rules.arena;
    let negation = arena.operands(Op::AND, rule.concept).position(|conjunct| arena.node(conjunct).op == Op::NOT);
    let description = negation.and_then(|position| arena.with_operand(Op::AND, rule.concept, position, Id::TOP).ok());
    let combined = description.and_then(|description| combine(session, description, rule.length));
    // Polishing keeps the open positives covered, so for now these are the rule's own.
    session.sets.apply(set::SPARE, bits::copy, set::OPEN_POSITIVE);
    session.sets.apply(set::OPEN_POSITIVE, bits::copy, set::POSITIVE);
    let polished = pass::polish(session, combined.unwrap_or(rule.concept), Side::Positive);
    session.sets.apply(set::OPEN_POSITIVE, bits::copy, set::SPARE);
    session.replace(index, polished);
    Some(index)
}
