//! The plans of CELOE, ParCEL and ParCEL-Ex for one label: which rounds to run, and which results to keep.

use super::learner::{Purpose, Stage};
use super::shares::{Stores, set};
use super::{Algorithm, Combination, Fortification, Learner, Part, Reduction, StopReason};
use crate::concept::Op;
use crate::memory::bits;
use crate::search::{Counts, Measure, Side};

const FEW_PARTS: u32 = 3;

impl Learner<'_, '_> {
    /// How many of the label's examples its rules must cover.
    pub(super) fn quota(&self) -> u32 {
        let positives = self.totals().positive;
        // The small excess keeps 10% of 50 from coming out as 4.
        positives - (positives as f32 * self.options.noise * 1.000_001) as u32
    }

    pub(super) fn seek_whole(&mut self) -> Stage {
        if self.options.fortification == Fortification::Auto {
            // The rest is for the fortifiers.
            self.deadline -= (self.deadline - self.tested) / 4;
        }
        let mut goal = self.goal(Measure::Accuracy);
        goal.least[Side::Positive as usize] = self.quota().max(1);
        self.start_round(Purpose::Whole, goal)
    }

    pub(super) fn review_whole(&mut self) -> Stage {
        let rule = self.stores.pool.of(Part::Rule, self.label).next();
        if rule.is_none_or(|(index, _)| self.count(self.stores.pool.row(index)).negative > 0) {
            self.note_shortfall();
        }
        Stage::Fortify
    }

    fn note_shortfall(&mut self) {
        self.note(if self.tested >= self.deadline { StopReason::ConceptLimit } else { StopReason::Exhausted });
    }

    fn is_covered(&self) -> bool {
        let totals = self.totals();
        totals.positive - totals.open_positive >= self.quota()
    }

    pub(super) fn seek_cover(&mut self) -> Stage {
        let mut goal = self.goal(self.partial_measure());
        goal.least[Side::Positive as usize] = 1;
        if self.is_two_way() {
            goal.least[Side::Negative as usize] = 1;
            self.combining |= self.options.combination != Combination::Lazy || goal.totals.open_negative == 0;
            goal.combine = self.combining;
            if self.options.ranks_candidates() {
                goal.harvest = self.least_candidate();
            }
        }
        self.start_round(Purpose::Cover, goal)
    }

    pub(super) fn review_cover(&mut self, added: [bool; 2]) -> Stage {
        let stuck = added == [false; 2] || self.must_end() || self.stores.pool.room() == 0;
        if self.is_covered() {
            return self.after_cover();
        }
        if self.may_turn_noisy() && (stuck || !self.may_be_short(self.stores.reducer.goal.totals)) {
            return self.turn_noisy();
        }
        if !stuck {
            return self.seek_cover();
        }
        if self.is_two_way() && !self.combining && self.reason != StopReason::Stopped {
            // Lazy combination happens when the search ends, whatever ends it.
            self.combining = true;
            self.deadline = self.deadline.max(self.tested.saturating_add(self.options.max_concepts / 8));
            return self.seek_cover();
        }
        if self.stores.pool.room() == 0 {
            self.note(StopReason::Memory);
        }
        self.note_shortfall();
        self.after_cover()
    }

    fn after_cover(&mut self) -> Stage {
        if self.is_delayed() { Stage::Recombine(0) } else { self.seek_counters() }
    }

    /// The number of the label's definitions of one part, and the length of their union.
    fn size_of(&self, part: Part) -> (u32, u32) {
        let lengths = self.stores.pool.of(part, self.label).map(|(_, definition)| u32::from(definition.length));
        lengths.fold((0, 0), |(count, sum), length| (count + 1, sum + length + count.min(1)))
    }

    /// The size of the label's rules, with each exception counted as a part.
    fn size_with_exceptions(&self) -> (u32, u32) {
        let (arena, (rules, length)) = (&self.stores.reducer.arena, self.size_of(Part::Rule));
        let conjuncts =
            self.stores.pool.of(Part::Rule, self.label).flat_map(|(_, rule)| arena.operands(Op::AND, rule.concept));
        let guards = conjuncts.map(|conjunct| arena.node(conjunct)).filter(|node| node.op == Op::NOT);
        (rules + guards.map(|guard| arena.operands(Op::OR, guard.first()).count() as u32).sum::<u32>(), length)
    }

    /// Whether `Algorithm::Auto` is still trying for an exact definition, and has time to turn to another kind.
    fn may_turn_noisy(&self) -> bool {
        self.options.algorithm == Algorithm::Auto && self.reason != StopReason::Stopped
    }

    /// Whether a definition of this many parts and symbols is short enough for the examples that support it. A
    /// longer one lists the noise, and rules that allow errors predict better.
    fn is_short(&self, (parts, length): (u32, u32)) -> bool {
        let totals = self.totals();
        // With many labels, each definition gets its share of the examples.
        let examples = (totals.positive + totals.negative) as f32 / (self.base.labels.len() - 1) as f32;
        // A few parts may be long, as those over several roles are. Many must each earn their place.
        length as f32 <= examples * 0.07 || parts <= FEW_PARTS && length as f32 <= examples * 0.3 + 3.0
    }

    /// Whether either side can still be covered by a short definition, if the rest goes twice as well as the last
    /// round did. `before` are the open examples before that round.
    fn may_be_short(&self, before: Counts) -> bool {
        let now = self.totals();
        Side::BOTH.into_iter().any(|side| {
            let part = if side == Side::Positive { Part::Rule } else { Part::Counter };
            let (parts, length) = self.size_of(part);
            let last = self.stores.pool.of(part, self.label).last().map_or(0, |(_, last)| u32::from(last.length));
            let rounds = now.gain(side).div_ceil(2 * (before.gain(side) - now.gain(side)).max(1));
            // One or two rounds say little: a better definition may need the exceptions found in them.
            (1..FEW_PARTS).contains(&parts)
                || self.is_short((parts + rounds, length.saturating_add(rounds.saturating_mul(last))))
        })
    }

    /// Once the positives are covered: goes on covering the negatives while a rule with exceptions could still be
    /// the better answer, and then seeks that rule.
    pub(super) fn seek_counters(&mut self) -> Stage {
        let (rules, length) = self.size_of(Part::Rule);
        let (_, exceptions) = self.size_of(Part::Counter);
        let could_win = exceptions < length || self.options.reduction == Reduction::Fewest;
        if !self.is_two_way() || rules < 2 || !could_win || self.must_end() || !self.is_covered() {
            return Stage::Reduce;
        }
        let mut goal = self.goal(self.partial_measure());
        if goal.totals.open_negative > 0 {
            goal.least[Side::Negative as usize] = 1;
            return self.start_round(Purpose::Counter, goal);
        }
        self.stores.sets.apply(set::OPEN_POSITIVE, bits::copy, set::POSITIVE);
        goal.totals = self.totals();
        goal.least[Side::Positive as usize] = self.quota();
        goal.combine = true;
        self.start_round(Purpose::Closing, goal)
    }

    /// Keeps either the closing round's rule or all the earlier ones.
    pub(super) fn review_closing(&mut self, added: bool) -> Stage {
        if added {
            let last = self.stores.pool.len() - 1;
            let own = u32::from(self.stores.pool[last].length);
            let others = self.size_of(Part::Rule).1 - own - 1;
            let (wins, label) = (own <= others || self.options.reduction == Reduction::Fewest, self.label);
            self.stores
                .pool
                .retain(&|index, other| !other.is(Part::Rule) || other.label != label || (index == last) == wins);
        }
        Stage::Reduce
    }

    /// Removes the worst rule whose positives the others cover. The rounds chose greedily, so a later rule can
    /// make an earlier one idle.
    pub(super) fn reduce(&mut self) -> Stage {
        let Stores { pool, sets, .. } = &mut self.stores;
        // Positives covered at least once gather in one row, and at least twice in the other.
        let (once, twice) = (set::SCRATCH, set::SPARE);
        [once, twice].into_iter().for_each(|row| sets.row_mut(row).fill(0));
        for (index, _) in pool.of(Part::Rule, self.label) {
            let (again, seen) = sets.pair(twice, once);
            again.iter_mut().zip(seen).zip(pool.row(index)).for_each(|((again, seen), row)| *again |= seen & row);
            bits::or(sets.row_mut(once), pool.row(index));
        }
        sets.apply(once, bits::remove, twice);
        sets.apply(once, bits::and, set::POSITIVE);
        let idle =
            pool.of(Part::Rule, self.label).filter(|&(index, _)| !bits::intersects(pool.row(index), sets.row(once)));
        let worst = idle.max_by_key(|(_, rule)| match self.options.reduction {
            Reduction::Fewest => (u32::MAX - rule.covered, rule.length.into()),
            Reduction::Shortest => (rule.length.into(), u32::MAX - rule.covered),
        });
        self.effort += pool.len() as u32;
        let Some((worst, _)) = worst else {
            return if self.may_turn_noisy() && !self.is_short(self.size_with_exceptions()) {
                self.turn_noisy()
            } else {
                Stage::Fortify
            };
        };
        pool.retain(&|index, _| index != worst);
        Stage::Reduce
    }
}
