//! Guards a label's rules with descriptions of the negatives: `C ⊓ ¬(D1 ⊔ … ⊔ Dk)`.

use super::learner::{Purpose, Stage};
use super::shares::{Stores, set};
use super::{Algorithm, Definition, Fortification, Learner, Part};
use crate::concept::Id;
use crate::memory::{bits, mix};
use crate::search::{Measure, Side};

/// The most candidates that are ranked. Those that cover least give way.
const MOST_CANDIDATES: usize = 128;

/// Whether a label's example of this rank is the one in its run of nine that validates. The first never is, so
/// that a rare label can still be learned.
pub fn is_for_validation(seed: u64, label: usize, rank: usize) -> bool {
    rank > 0 && mix(mix(seed) ^ ((label as u64) << 32 | (rank / 9) as u64)) as u32 % 9 == (rank % 9) as u32
}

impl Learner<'_, '_> {
    /// Fills the training set. If candidates will be ranked, it leaves out the validation examples: those set
    /// aside, or else one in each run of nine examples of a label.
    pub(super) fn choose_training_examples(&mut self) {
        let (training, seed) = (self.stores.sets.row_mut(set::TRAINING), self.options.seed);
        training.fill(0);
        let (holds_out, aside) = (self.options.ranks_candidates(), self.base.aside());
        let given = bits::intersects(aside, aside) && self.options.algorithm != Algorithm::NormalOnly;
        for label in 0..self.base.labels.len() {
            if !holds_out {
                bits::or(training, self.base.examples(label));
                continue;
            }
            for (rank, example) in bits::ones(self.base.examples(label)).enumerate() {
                if !(if given { bits::get(aside, example) } else { is_for_validation(seed, label, rank) }) {
                    bits::set(training, example);
                }
            }
        }
    }

    /// The fewest training negatives that a candidate covers.
    pub(super) fn least_candidate(&self) -> u32 {
        (libm::ceilf(self.totals().negative as f32 * self.options.candidate_share * 0.999_999) as u32).max(1)
    }

    /// Leaves the examples that the label's rules cover in `row`.
    pub(super) fn cover_of_rules(&mut self, row: usize) {
        let Stores { pool, sets, .. } = &mut self.stores;
        sets.row_mut(row).fill(0);
        pool.of(Part::Rule, self.label).for_each(|(index, _)| bits::or(sets.row_mut(row), pool.row(index)));
    }

    pub(super) fn begin_fortifying(&mut self) -> Stage {
        if self.options.ranks_candidates() {
            self.deadline = self.tested.saturating_add(self.options.max_concepts / self.labels_to_learn());
            if self.is_two_way() {
                self.adopt_unused_counters();
                return Stage::Rank;
            }
            self.stores.sets.apply(set::OPEN_NEGATIVE, bits::copy, set::NEGATIVE);
            return self.seek_candidates();
        }
        // Noisy rules are meant to make errors, which the rules of the other labels outvote.
        if self.options.fortification == Fortification::None || self.noisy {
            return Stage::Simplify;
        }
        self.set_deadline();
        self.cover_of_rules(set::OPEN_NEGATIVE);
        self.stores.sets.apply(set::OPEN_NEGATIVE, bits::and, set::NEGATIVE);
        self.seek_guard()
    }

    /// Seeks the description that removes most of the training negatives which the rules still cover.
    pub(super) fn seek_guard(&mut self) -> Stage {
        let mut goal = self.goal(self.partial_measure());
        // Beside normal examples, an abnormal one was marked on purpose. Elsewhere a lone one is likely noise.
        let least = if self.options.algorithm == Algorithm::NormalOnly { 1 } else { self.least_candidate().max(2) };
        if goal.totals.open_negative < least || self.must_end() {
            return Stage::Simplify;
        }
        goal.least[Side::Negative as usize] = least;
        self.start_round(Purpose::Guard, goal)
    }

    /// Runs the base learner with the sides swapped, and keeps every correct description that it meets.
    pub(super) fn seek_candidates(&mut self) -> Stage {
        let measure =
            if self.options.algorithm == Algorithm::Celoe { Measure::Accuracy } else { self.partial_measure() };
        let mut goal = self.goal(measure);
        goal.harvest = self.least_candidate();
        goal.least[Side::Negative as usize] = goal.harvest;
        if self.must_end() || goal.totals.open_negative < goal.harvest {
            return Stage::Rank;
        }
        self.start_round(Purpose::Candidates, goal)
    }

    fn adopt_unused_counters(&mut self) {
        let Stores { pool, reducer, .. } = &mut self.stores;
        for index in 0..pool.len() {
            let (counter, mut used) = (reducer.arena.node(pool[index].concept), false);
            for (_, rule) in pool.of(Part::Rule, self.label) {
                reducer.arena.walk(rule.concept, false, &mut |node, negated| used |= negated && node == counter);
            }
            if pool[index].is_counter() && !used {
                pool[index].part = Part::Candidate as u8;
            }
        }
    }

    /// Keeps a concept as a candidate, unless another covers all its training examples and is no worse. Without
    /// that, the best ranks would all go to variants of one description.
    pub(super) fn harvest(&mut self, concept: Id) {
        let Ok(counts) = self.evaluate(concept) else { return };
        let (label, new) = (self.label, self.stores.pool.len());
        let merit = |covered: u32, length: u16| (covered, u16::MAX - length);
        let own = merit(counts.negative, self.stores.reducer.arena.length(concept));
        let is_better = |other: &Definition| merit(other.covered, other.length) >= own;
        self.effort += new as u32 / 4;
        if self
            .stores
            .pool
            .of(Part::Candidate, label)
            .any(|(index, other)| is_better(other) && self.is_within(new, index))
        {
            return;
        }
        for index in 0..new {
            if self.stores.pool[index].is(Part::Candidate) && self.is_within(index, new) {
                self.stores.pool[index].covered = 0;
            }
        }
        let pool = &mut self.stores.pool;
        pool.retain(&|_, other| !other.is(Part::Candidate) || other.covered > 0);
        // Rules and exceptions need room too.
        let is_full = pool.of(Part::Candidate, label).count() >= MOST_CANDIDATES.min(pool.room());
        match pool.of(Part::Candidate, label).min_by_key(|(_, other)| merit(other.covered, other.length)) {
            _ if !is_full => _ = self.keep(concept, Part::Candidate),
            Some((weakest, other)) if !is_better(other) => self.replace(weakest, concept),
            _ => {}
        }
    }

    /// Whether one of the pool's rows covers no training example that another does not.
    fn is_within(&self, inner: usize, outer: usize) -> bool {
        let (pool, training) = (&self.stores.pool, self.stores.sets.row(set::TRAINING));
        pool.row(inner)
            .iter()
            .zip(pool.row(outer))
            .zip(training)
            .all(|((inner, outer), training)| inner & !outer & training == 0)
    }

    /// Whether two of the pool's rows cover the same training examples.
    pub(super) fn is_twin(&self, a: usize, b: usize) -> bool {
        self.is_within(a, b) && self.is_within(b, a)
    }

    /// Scores the candidates, finds the cut-off on the validation examples, and makes that many fortifiers.
    pub(super) fn rank_candidates(&mut self) -> Stage {
        self.tidy();
        self.drop_unfit_candidates();
        let longest = self.stores.pool.of(Part::Candidate, self.label).map(|(_, candidate)| candidate.length).max();
        let longest = f32::from(longest.unwrap_or(1));
        let mut cut_off = 0;
        for index in 0..self.stores.pool.len() {
            let candidate = self.stores.pool[index];
            if !candidate.is(Part::Candidate) {
                continue;
            }
            let (mended, broken) = self.effect_on_validation(index);
            cut_off += usize::from(mended > broken);
            let brevity = 1.0 - f32::from(candidate.length) / longest;
            self.stores.pool[index].weight = match self.options.fortification {
                Fortification::Validation => mended - 0.5 * broken + 0.1 * brevity,
                Fortification::Overlap => self.overlap(candidate.concept),
                Fortification::Random => (mix(mix(self.options.seed) ^ index as u64) >> 40) as f32,
                // The paper divides by 1 + |E−|, which changes no rank.
                _ => candidate.covered as f32 + brevity,
            };
        }
        for _ in 0..cut_off {
            let candidates = self.stores.pool.of(Part::Candidate, self.label);
            let best = candidates.reduce(|best, other| if other.1.weight > best.1.weight { other } else { best });
            let Some((index, _)) = best else { break };
            self.stores.pool[index].part = Part::Fortifier as u8;
        }
        Stage::Simplify
    }

    /// Drops candidates that cover a training positive, too few negatives, or the same as an earlier one.
    fn drop_unfit_candidates(&mut self) {
        let least = self.least_candidate();
        for index in 0..self.stores.pool.len() {
            let pool = &self.stores.pool;
            let counts = self.count(pool.row(index));
            let has_twin =
                || pool.of(Part::Candidate, self.label).any(|(other, _)| other < index && self.is_twin(index, other));
            if pool[index].is(Part::Candidate) && (counts.positive > 0 || counts.negative < least || has_twin()) {
                self.stores.pool[index].part = Part::Counter as u8;
            }
        }
    }

    /// The shares of validation negatives and of validation positives that both the rules and a candidate cover.
    fn effect_on_validation(&mut self, candidate: usize) -> (f32, f32) {
        self.cover_of_rules(set::SCRATCH);
        let Stores { pool, sets, worker, .. } = &mut self.stores;
        bits::and(sets.row_mut(set::SCRATCH), pool.row(candidate));
        let (mut hit, mut all) = ([0; 2], [0; 2]);
        for label in 0..self.base.labels.len() {
            bits::copy(sets.row_mut(set::SPARE), self.base.examples(label));
            sets.apply(set::SPARE, bits::remove, set::TRAINING);
            let validation = sets.row(set::SPARE);
            let [shared, size] = worker.evaluator.kernel.and_count(validation, [sets.row(set::SCRATCH), validation]);
            let side = usize::from(label == usize::from(self.label));
            (hit[side], all[side]) = (hit[side] + shared, all[side] + size);
        }
        self.effort += pool.len() as u32;
        (hit[0] as f32 / all[0].max(1) as f32, hit[1] as f32 / all[1].max(1) as f32)
    }

    /// Of the individuals in the rules or the candidate, labelled or not, the share that is in both.
    fn overlap(&mut self, candidate: Id) -> f32 {
        let Stores { pool, sets, worker, reducer, .. } = &mut self.stores;
        let mut extend = |sets: &mut bits::Rows<'_>, concept| {
            bits::fill(sets.row_mut(set::SPARE), self.base.individuals);
            if worker.evaluator.restrict(self.base, reducer.arena.nodes(), concept, sets.row_mut(set::SPARE)).is_err() {
                sets.row_mut(set::SPARE).fill(0);
            }
        };
        sets.row_mut(set::SCRATCH).fill(0);
        for (_, rule) in pool.of(Part::Rule, self.label) {
            extend(sets, rule.concept);
            sets.apply(set::SCRATCH, bits::or, set::SPARE);
        }
        extend(sets, candidate);
        let (kernel, rules, own) = (worker.evaluator.kernel, sets.row(set::SCRATCH), sets.row(set::SPARE));
        let both = kernel.shared(rules, own);
        both as f32 / (kernel.count(rules) + kernel.count(own) - both).max(1) as f32
    }
}
