//! Runs one round of search, which grows a tree from ⊤ for the examples that are still open.
//!
//! The papers accept every partial definition at once, in one tree. Here a round accepts only its best, once
//! that has stood for a while. Knowing the best lets the search drop every node that cannot beat it, and the
//! definitions come out fewer and shorter.

use super::learner::{Purpose, Stage};
use super::shares::{Stores, set};
use super::{Algorithm, Combination, Learner, Part, Reduction, StopReason};
use crate::error::{Error, Result};
use crate::memory::bits;
use crate::refine::{Language, Operator};
use crate::search::{Batch, Errand, Goal, Measure, Side};

/// How many concepts a round tests without a better result before it accepts its best.
const PATIENCE: u64 = 1500;

impl Learner<'_, '_> {
    /// A goal that seeks nothing yet, in the language of the present learner.
    pub(super) fn goal(&self, measure: Measure) -> Goal {
        let language = Language {
            negation: self.options.negation && !self.is_two_way(),
            disjunction: measure == Measure::Accuracy,
            cardinality: self.options.cardinalities,
            inverse: self.options.inverse_roles,
        };
        Goal { relational: self.stores.vocabulary.has_roles(), ..Goal::new(measure, language, self.totals()) }
    }

    /// The measure of a partial definition. Overhead makes one large definition worth more than two small ones.
    pub(super) fn partial_measure(&self) -> Measure {
        Measure::Gain { overhead: if self.options.reduction == Reduction::Fewest { 256.0 } else { 4.0 } }
    }

    /// Whether the base learner is ParCEL-Ex.
    pub(super) fn is_two_way(&self) -> bool {
        self.options.algorithm == Algorithm::ParcelEx || self.options.algorithm == Algorithm::Auto && !self.noisy
    }

    pub(super) fn start_round(&mut self, purpose: Purpose, goal: Goal) -> Stage {
        self.stores.reducer.best = [None; 2];
        self.tidy();
        self.stores.reducer.start(goal, Operator::most_growth(&self.stores.vocabulary, goal.language));
        Stage::Search(purpose)
    }

    pub(super) fn must_end(&self) -> bool {
        self.tested >= self.deadline || self.reason == StopReason::Stopped
    }

    /// Between batches: runs an errand, ends the round, or takes the next batch.
    pub(super) fn steer(&mut self, purpose: Purpose) -> Stage {
        self.make_room();
        match self.stores.reducer.next_errand().filter(|_| self.reason != StopReason::Stopped) {
            Some(Errand::Combine(description, gain)) => self.offer_combined(description, gain),
            Some(Errand::Harvest(concept)) => self.harvest(concept),
            None if !self.next_batch(purpose) => return Stage::Accept(purpose, Side::Positive),
            None => {}
        }
        Stage::Search(purpose)
    }

    pub(super) fn make_room(&mut self) {
        let arena = &self.stores.reducer.arena;
        if arena.room() * 8 < arena.capacity() {
            self.collect();
        }
    }

    /// Takes the next batch, unless the round is over.
    pub(super) fn next_batch(&mut self, purpose: Purpose) -> bool {
        let goes_on = !(self.must_end() || self.stores.reducer.is_exhausted() || self.has_waited(purpose));
        if goes_on {
            // Where one evaluation is slow, threads pay off from the first nodes.
            self.stores.reducer.take_batch(if self.base.individuals > 4096 { 4 } else { 1 });
        }
        goes_on
    }

    /// Whether the round has gone long enough without a better result.
    fn has_waited(&self, purpose: Purpose) -> bool {
        let reducer = &self.stores.reducer;
        let (goal, quiet) = (&reducer.goal, reducer.tested - reducer.improved_at);
        match goal.measure {
            Measure::Accuracy => {
                let side = if purpose == Purpose::Whole { Side::Positive } else { Side::Negative };
                goal.bars[side as usize] > goal.totals.gain(side) as f32 - 1.0 && quiet > PATIENCE
            }
            // Searching longer for a noisy rule finds mostly chance patterns.
            Measure::MEstimate { .. } => quiet > PATIENCE / if goal.relational { 2 } else { 6 },
            Measure::Gain { .. } if purpose != Purpose::Cover => quiet > PATIENCE,
            // A definition with about as many symbols as examples is likely chance, so a better one is worth waiting for.
            Measure::Gain { .. } if reducer.best != [None; 2] => {
                quiet > PATIENCE * if goal.relational && goal.bars[Side::Positive as usize] < 0.5 { 4 } else { 1 }
            }
            Measure::Gain { .. } => quiet > PATIENCE * if self.options.algorithm == Algorithm::Auto { 4 } else { 200 },
        }
    }

    /// The batch that waits for workers, if there is one.
    #[cfg(feature = "internals")]
    pub(crate) fn batch(&self) -> Option<Batch<'_>> {
        let Stores { vocabulary, reducer, sets, .. } = &self.stores;
        reducer.has_tasks().then(|| Batch::new(self.base, vocabulary, reducer, sets, self.shares.width))
    }

    /// Refines the batch's next node with the learner's own worker, and returns how many concepts that tested.
    pub(super) fn expand_next(&mut self) -> u32 {
        let Stores { vocabulary, reducer, sets, worker, .. } = &mut self.stores;
        let tested =
            worker.expand(&Batch::new(self.base, vocabulary, reducer, sets, self.shares.width), reducer.merged);
        reducer.merge(worker.evaluator.arena.nodes(), &worker.children, tested);
        self.count_tested(tested);
        tested + 1
    }

    /// Counts a merged task, and drops the rest of its batch if that was the last allowed.
    pub(crate) fn count_tested(&mut self, tested: u32) {
        self.tested += u64::from(tested);
        if self.must_end() {
            self.stores.reducer.merged = self.stores.reducer.tasks.len();
        }
    }

    /// Polishes and keeps the round's best result for one side, and closes the examples that it covers.
    pub(super) fn accept(&mut self, purpose: Purpose, side: Side) -> Stage {
        if side == Side::Positive {
            if self.stores.reducer.overflowed() && self.stores.reducer.best == [None; 2] && purpose == Purpose::Cover {
                self.note(StopReason::Memory);
            }
            self.stores.reducer.abandon();
        }
        self.tidy();
        let added = self.stores.reducer.best[side as usize].take().is_some_and(|found| {
            let part = match (side, purpose) {
                (Side::Positive, _) => Part::Rule,
                (_, Purpose::Candidates) => Part::Candidate,
                (_, Purpose::Guard) => Part::Fortifier,
                _ => Part::Counter,
            };
            let delayed = part == Part::Rule && purpose == Purpose::Cover && self.is_delayed();
            let concept =
                if delayed { self.combine(found, u16::MAX).unwrap_or(found) } else { self.polish(found, side) };
            if self.keep(concept, part).is_err() {
                if part != Part::Candidate {
                    self.note(StopReason::Memory);
                }
                return false;
            }
            let Stores { pool, sets, .. } = &mut self.stores;
            bits::remove(sets.row_mut(set::OPEN_POSITIVE + side as usize), pool.row(pool.len() - 1));
            true
        });
        if side == Side::Positive {
            self.accepted = added;
            return Stage::Accept(purpose, Side::Negative);
        }
        Stage::Review(purpose, [self.accepted, added])
    }

    pub(super) fn is_delayed(&self) -> bool {
        self.is_two_way() && self.options.combination == Combination::Delayed
    }

    pub(super) fn review(&mut self, purpose: Purpose, added: [bool; 2]) -> Stage {
        match purpose {
            Purpose::Cover => self.review_cover(added),
            Purpose::Counter if added[1] => self.seek_counters(),
            Purpose::Counter => Stage::Reduce,
            Purpose::Closing => self.review_closing(added[0]),
            Purpose::Whole => self.review_whole(),
            Purpose::Noisy(pass) => self.review_noisy(pass, added[0]),
            Purpose::Candidates if added[1] && self.options.algorithm != Algorithm::Celoe => self.seek_candidates(),
            Purpose::Candidates => Stage::Rank,
            Purpose::Guard if added[1] => self.seek_guard(),
            Purpose::Guard => Stage::Simplify,
        }
    }

    /// Runs `task` with the best result of the present round as one more rule, and then takes it out again.
    pub(crate) fn with_best_so_far(&mut self, task: &mut dyn FnMut(&mut Self) -> Result<usize>) -> Result<usize> {
        let is_seeking_rule = match self.stage {
            Stage::Saturate(_) => return Err(Error::Empty),
            // A delayed description is no rule until it has its exceptions.
            Stage::Search(purpose) | Stage::Accept(purpose, Side::Positive) => {
                purpose != Purpose::Closing && !self.is_delayed()
            }
            _ => false,
        };
        let (kept, effort) = (self.stores.pool.len(), self.effort);
        if let Some(rule) = self.stores.reducer.best[Side::Positive as usize].filter(|_| is_seeking_rule) {
            let _ = self.keep(rule, Part::Rule);
        }
        let outcome = task(self);
        self.stores.pool.retain(&|index, _| index < kept);
        self.effort = effort;
        outcome
    }
}
