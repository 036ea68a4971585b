//! Gives a description the exceptions that make it a partial definition: `D ⊓ ¬(N1 ⊔ … ⊔ Nk)`.

use super::learner::Stage;
use super::shares::{Stores, set};
use super::{Learner, Part};
use crate::Kind;
use crate::concept::{Id, Node, Op, key};
use crate::memory::bits;
use crate::search::{Goal, Side};

impl Learner<'_, '_> {
    /// Offers a description with this gain as the round's best result, at the length that its exceptions add.
    pub(super) fn offer_combined(&mut self, description: Id, gain: u32) {
        let reducer = &self.stores.reducer;
        let (goal, bare) = (reducer.goal, reducer.arena.length(description));
        let value = |length| goal.rate(Side::Positive, gain, 0, length);
        if self.is_delayed() && goal.least[Side::Positive as usize] == 1 {
            // The exceptions are chosen later. Meanwhile, more negatives will need more of them.
            let Ok(counts) = self.evaluate(description) else { return };
            let counters = self.stores.pool.iter().filter(|definition| definition.is_counter());
            let all = counters.map(|counter| u64::from(counter.length) + 1).sum::<u64>();
            let share = all * u64::from(counts.negative).isqrt() / u64::from(goal.totals.negative).isqrt();
            let value = value(bare.saturating_add(Goal::LEAST_EXCEPTION).saturating_add(share.min(9999) as u16));
            if value > goal.bars[Side::Positive as usize] {
                self.stores.reducer.improve(Side::Positive, description, value);
            }
            return;
        }
        // The length from which the combination could no longer win.
        let longest = (0..16).rev().fold(0, |length, bit| {
            if value(length | 1 << bit) > goal.bars[Side::Positive as usize] { length | 1 << bit } else { length }
        });
        if let Some(combined) = self.combine(description, longest) {
            let length = self.stores.reducer.arena.length(combined);
            if length <= longest {
                self.stores.reducer.improve(Side::Positive, combined, value(length));
            }
        }
    }

    /// Covers the description's negatives with counter-partial definitions, most negatives a symbol first.
    /// Gives up if the result would be longer than `longest`.
    pub(super) fn combine(&mut self, description: Id, longest: u16) -> Option<Id> {
        self.evaluate(description).ok()?;
        let Stores { pool, sets, reducer, worker, .. } = &mut self.stores;
        let (left, negatives) = sets.pair(set::SCRATCH, set::NEGATIVE);
        let left = &mut left[..self.shares.width];
        bits::copy(left, pool.row(pool.len()));
        bits::and(left, negatives);
        let mut length = u32::from(reducer.arena.length(description)) + 1;
        let exceptions = reducer.arena.join(Op::OR, |arena| {
            while bits::intersects(left, left) {
                let mut best = (0.0, 0);
                for (index, counter) in pool.iter().enumerate().filter(|(_, definition)| definition.is_counter()) {
                    let worth =
                        worker.evaluator.kernel.shared(left, pool.row(index)) as f32 / f32::from(counter.length + 1);
                    best = if worth > best.0 { (worth, index) } else { best };
                    self.effort += 1;
                }
                length += pool.get(best.1).map_or(0, |counter| u32::from(counter.length) + 1);
                if best.0 == 0.0 || length > u32::from(longest) + 2 {
                    return Err(crate::Error::TooComplex);
                }
                bits::remove(left, pool.row(best.1));
                arena.push_operand(Op::OR, pool[best.1].concept)?;
            }
            Ok(())
        });
        let guard = reducer.arena.not(exceptions.ok()?).ok()?;
        reducer.arena.join_all(Op::AND, &[description, guard]).ok()
    }

    /// Chooses a delayed definition's exceptions afresh from all counter-partial definitions, and polishes it.
    pub(super) fn recombine(&mut self, from: usize) -> Stage {
        self.tidy();
        let next = self.stores.pool.of(Part::Rule, self.label).find(|&(index, _)| index >= from);
        let Some((index, &rule)) = next else { return self.seek_counters() };
        // ParCEL-Ex searches without negation, so a negated conjunct holds the exceptions.
        let arena = &mut self.stores.reducer.arena;
        let guard = arena.operands(Op::AND, rule.concept).position(|conjunct| arena.node(conjunct).op == Op::NOT);
        let description = guard.and_then(|guard| arena.with_operand(Op::AND, rule.concept, guard, Id::TOP).ok());
        let combined = description.and_then(|description| self.combine(description, rule.length));
        // Polishing keeps the open positives covered, so for now these are the rule's own.
        self.stores.sets.apply(set::SPARE, bits::copy, set::OPEN_POSITIVE);
        self.stores.sets.apply(set::OPEN_POSITIVE, bits::copy, set::POSITIVE);
        let polished = self.polish(combined.unwrap_or(rule.concept), Side::Positive);
        self.stores.sets.apply(set::OPEN_POSITIVE, bits::copy, set::SPARE);
        self.replace(index, polished);
        Stage::Recombine(index + 1)
    }

    /// Puts another concept in a definition's place, if it can be evaluated.
    pub(super) fn replace(&mut self, index: usize, concept: Id) {
        if let Ok(counts) = self.evaluate(concept) {
            let Stores { pool, reducer, .. } = &mut self.stores;
            pool.take_next_row(index);
            let covered = if pool[index].is(Part::Rule) { counts.positive } else { counts.negative };
            pool[index] = super::Definition { concept, covered, length: reducer.arena.length(concept), ..pool[index] };
        }
    }

    /// A concept without negation that might cover just what `concept` does not, as `male` does for `female`.
    pub(super) fn opposite(&mut self, concept: Id) -> Option<Id> {
        let node = self.stores.reducer.arena.node(concept);
        let opposite = match node.op {
            Op::FROM => Node::keyed(Op::UP_TO, node.predicate, node.key() - 1),
            Op::UP_TO => Node::keyed(Op::FROM, node.predicate, node.key() + 1),
            Op::EQUALS if self.base.kind(node.predicate) == Kind::Boolean => {
                Node::keyed(Op::EQUALS, node.predicate, key::TRUE + key::FALSE - node.key())
            }
            Op::CLASS => {
                let (members, examples) = (self.base.row(node.predicate, false), self.stores.sets.row(set::TRAINING));
                let is_rest = |&class: &u16| {
                    let entry = self.base.predicates[usize::from(class)];
                    let words = self.base.row(class, false).iter().zip(members).zip(examples);
                    entry.kind() == Kind::Class
                        && !entry.is_ignored()
                        && words.into_iter().all(|((a, b), all)| (a ^ b) & all == *all)
                };
                Node::new(Op::CLASS, (0..self.base.predicates.len() as u16).find(is_rest)?, 0, 0)
            }
            Op::EXISTS if self.stores.vocabulary.fan(node.predicate) == 1 => {
                Node { a: self.opposite(node.first())?.0, ..node }
            }
            _ => return None,
        };
        self.stores.reducer.arena.intern(opposite).ok()
    }
}
