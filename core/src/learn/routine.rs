//! Makes a fortified definition of what is normal: `Routine ⊓ ¬(Limit1 ⊔ … ⊔ Marked1 ⊔ …)`.
//!
//! The monitor takes the learner through just these stages, so its firmware links no other learner.

use super::learner::{Purpose, Stage};
use super::shares::{Shares, set};
use super::{Algorithm, Learner, Options, Part};
use crate::Predicate;
use crate::concept::{Id, Node, Op, Term, key};
use crate::error::Result;
use crate::facts::{Capacity, KnowledgeBase};
use crate::memory::bits;
use crate::search::Side;

/// The rules and fortifiers that one definition has room for, beyond the dozen of any learner.
const MORE_PARTS: usize = 16;

/// A learner for a knowledge base whose first label is normal and whose second is abnormal.
pub struct RoutineLearner<'l, 'a, 'k>(&'l mut Learner<'a, 'k>);

impl RoutineLearner<'_, '_, '_> {
    pub fn bytes(capacity: &Capacity) -> usize {
        Shares::for_routine(capacity, MORE_PARTS).bytes()
    }

    /// Runs `task` on a definition with no rule yet. The knowledge base may have no examples.
    #[inline(never)]
    pub fn run(
        base: &mut KnowledgeBase<'_>,
        buffer: &mut [u8],
        false_alarms: f32,
        task: &mut dyn FnMut(&mut RoutineLearner<'_, '_, '_>) -> Result<u32>,
    ) -> Result<u32> {
        let options = Options { algorithm: Algorithm::NormalOnly, false_alarms, ..Options::default() };
        let shares = Shares::for_routine(&base.contents(), MORE_PARTS);
        base.index_plain_values();
        // A learner takes over a kilobyte, so it stays where it was made and is never copied up the stack.
        let mut made = Learner::with_shares(base, buffer, &options, shares);
        let learner = made.as_mut().map_err(|error| *error)?;
        learner.stage = Stage::Survey(0);
        while let Stage::Survey(piece) = learner.stage {
            learner.stage = learner.survey(piece)?;
        }
        learner.split_examples();
        task(&mut RoutineLearner(learner))
    }

    fn conjunction(&mut self, tests: &[Term]) -> Result<Id> {
        let Learner { base, stores, .. } = &mut *self.0;
        tests.iter().try_fold(Id::TOP, |so_far, test| {
            let test = test.build(&mut stores.reducer.arena, &|predicate| Ok(base.kind(predicate.0)))?;
            stores.reducer.arena.join_all(Op::AND, &[so_far, test])
        })
    }

    /// Adds a rule or a fortifier that holds where all the tests do.
    pub fn give(&mut self, part: Part, tests: &[Term]) -> Result<()> {
        let concept = self.conjunction(tests)?;
        self.0.keep(concept, part).map(drop)
    }

    /// Adds the ranges that normal-only learning draws round the times and the numbers of the normal examples, and
    /// a rule for each example that was set aside and lies outside them. With `is_rough`, the numbers get only an
    /// upper bound, and a whole one.
    pub fn generalise(&mut self, time: Predicate, number: Predicate, is_rough: bool) -> Result<()> {
        let learner = &mut *self.0;
        learner.stores.sets.apply(set::SCRATCH, bits::copy, set::POSITIVE);
        bits::remove(learner.stores.sets.row_mut(set::SCRATCH), learner.base.aside());
        for aside in [None].into_iter().chain((0..learner.base.individuals).map(Some)) {
            let (base, pool) = (&*learner.base, &learner.stores.pool);
            let is_left_out = |example| {
                bits::get(base.aside(), example) && !(0..pool.len()).any(|rule| bits::get(pool.row(rule), example))
            };
            if aside.is_none_or(is_left_out) {
                let own = |of: Predicate| {
                    Some(base.values_of(of.0).iter().find(|datum| Some(datum.subject as usize) == aside)?.key)
                };
                let (own_time, own_number) = (own(time), own(number));
                let mut tests = [learner.time_test(time.0, own_time)?, learner.number_test(number.0, own_number)?];
                let arena = &mut learner.stores.reducer.arena;
                let most = key::to_number(arena.range(arena.node(tests[1])).1);
                if is_rough && most.is_finite() {
                    let whole = key::of_number(f64::from((most as u32).saturating_add(1)));
                    tests[1] = arena.intern(Node::keyed(Op::UP_TO, number.0, whole))?;
                }
                let rule = learner.stores.reducer.arena.join_all(Op::AND, &tests)?;
                learner.keep(rule, Part::Rule)?;
            }
        }
        Ok(())
    }

    /// Leaves the abnormal examples that no rule accepts out of the search for fortifiers.
    pub fn pass_over_rejected(&mut self) {
        self.0.cover_of_rules(set::SCRATCH);
        self.0.stores.sets.apply(set::OPEN_NEGATIVE, bits::and, set::SCRATCH);
    }

    /// Searches for fortifiers that each cover `least` more abnormal examples and no normal one, and ends with the
    /// node that takes it past `work` concepts.
    pub fn fortify(&mut self, least: u32, work: u32) -> Result<()> {
        self.0.deadline = work.into();
        loop {
            let learner = &mut *self.0;
            let mut goal = learner.goal(learner.partial_measure());
            if goal.totals.open_negative < least || learner.must_end() {
                return Ok(());
            }
            goal.least[Side::Negative as usize] = least;
            learner.start_round(Purpose::Guard, goal);
            while learner.next_batch(Purpose::Guard) {
                while learner.stores.reducer.has_tasks() {
                    learner.expand_next();
                }
                learner.make_room();
            }
            learner.stores.reducer.abandon();
            learner.collect();
            let Some(found) = learner.stores.reducer.best[Side::Negative as usize].take() else { return Ok(()) };
            let found = learner.polish_bounds(found, Side::Negative).unwrap_or(found);
            if !self.adopt(found)? {
                return Ok(());
            }
        }
    }

    /// Takes a candidate as a fortifier if it covers an abnormal example that none does yet, and no normal one.
    pub fn offer(&mut self, tests: &[Term]) -> Result<()> {
        let concept = self.conjunction(tests)?;
        self.adopt(concept).map(drop)
    }

    fn adopt(&mut self, concept: Id) -> Result<bool> {
        let counts = self.0.evaluate(concept)?;
        let is_fit = counts.positive == 0 && counts.open_negative > 0;
        if is_fit {
            self.0.keep(concept, Part::Fortifier)?;
            let stores = &mut self.0.stores;
            bits::remove(stores.sets.row_mut(set::OPEN_NEGATIVE), stores.pool.row(stores.pool.len() - 1));
        }
        Ok(is_fit)
    }

    /// Ends the definition, and gives the concepts that were tested for it.
    pub fn finish(&mut self) -> u32 {
        self.0.end_label();
        self.0.tested as u32
    }

    /// Writes the finished model, or fails with the size that it needs.
    pub fn write_model(&mut self, out: &mut [u8]) -> Result<usize> {
        self.0.write_plain_model(out)
    }
}
