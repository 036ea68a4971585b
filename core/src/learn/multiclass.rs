//! Learns each label against the rest, and makes one model of their rules.

use super::learner::{Purpose, Stage};
use super::shares::{Stores, set};
use super::{Algorithm, Learner, Multiclass, Part, StopReason};
use crate::error::Result;
use crate::facts::Record;
use crate::memory::bits;
use crate::model::Method;
use crate::search::{Measure, Side};

/// The m of the m-estimate in each pass over a label's examples. A large m gives a few broad rules, and a small
/// one more and purer rules. Weighing then keeps those that earn their length.
const PASSES: [f32; 2] = [128.0, 16.0];
/// The papers' methods count every rule alike, so they get one cover, of nearly pure rules.
const ONE_PASS: f32 = 2.0;

impl Learner<'_, '_> {
    pub(super) fn labels_to_learn(&self) -> u64 {
        if self.is_definition() { 1 } else { self.base.labels.len() as u64 }
    }

    /// Gives the present label its share of the concepts that are left.
    pub(super) fn set_deadline(&mut self) {
        let allowed =
            self.options.max_concepts.saturating_mul(1 + u64::from(self.options.ranks_candidates() && self.label > 0));
        let share = allowed.saturating_sub(self.tested) / (self.labels_to_learn() - u64::from(self.label));
        self.deadline = self.tested + share.min(self.options.max_concepts);
    }

    /// Makes the present label's examples the positives and the others the negatives, all still open.
    pub(super) fn split_examples(&mut self) {
        let sets = &mut self.stores.sets;
        sets.apply(set::POSITIVE, bits::copy, set::TRAINING);
        bits::and(sets.row_mut(set::POSITIVE), self.base.examples(self.label.into()));
        sets.apply(set::NEGATIVE, bits::copy, set::TRAINING);
        sets.apply(set::NEGATIVE, bits::remove, set::POSITIVE);
        sets.apply(set::OPEN_POSITIVE, bits::copy, set::POSITIVE);
        sets.apply(set::OPEN_NEGATIVE, bits::copy, set::NEGATIVE);
    }

    pub(super) fn begin_label(&mut self) -> Result<Stage> {
        self.split_examples();
        self.combining = false;
        self.set_deadline();
        Ok(match self.options.algorithm {
            Algorithm::Given => self.adopt_given_rules()?,
            _ if self.totals().positive == 0 => Stage::EndLabel,
            Algorithm::NormalOnly => Stage::Envelope(super::envelope::Cursor::default()),
            Algorithm::Celoe => self.seek_whole(),
            Algorithm::Auto if self.noisy => self.seek_noisy(0),
            Algorithm::Auto => {
                // The rest is for the rules that allow noise.
                self.deadline -= (self.deadline - self.tested) / 2;
                self.seek_cover()
            }
            _ => self.seek_cover(),
        })
    }

    fn adopt_given_rules(&mut self) -> Result<Stage> {
        let label = self.label;
        self.stores.pool.retain(&|_, definition| definition.label != label);
        for index in 0..self.base.axioms.len() {
            let axiom = self.base.axioms[index];
            if axiom.kind == Record::RULE && axiom.head == u32::from(label) {
                let concept = self.stores.reducer.arena.import(self.base.arena.nodes(), axiom.concept())?;
                self.keep(concept, Part::Rule)?;
            }
        }
        Ok(Stage::Fortify)
    }

    /// Gives up on exact definitions and starts again from the first label.
    pub(super) fn turn_noisy(&mut self) -> Stage {
        self.stores.pool.retain(&|_, _| false);
        (self.noisy, self.label, self.saved, self.reason) = (true, 0, (0, 0), StopReason::Complete);
        Stage::BeginLabel
    }

    fn seek_noisy(&mut self, pass: u8) -> Stage {
        let passes = match self.options.multiclass {
            Multiclass::Auto => &PASSES[..],
            // The more rules there are, the more often MRSI meets a combination that it has never seen.
            Multiclass::Mrsi => &PASSES[..1],
            _ => &[ONE_PASS],
        };
        let Some(&m) = passes.get(usize::from(pass)) else { return Stage::Fortify };
        // Each label may fill its share of the pool.
        let kept = self.stores.pool.of(Part::Rule, self.label).count();
        let labels_left = (self.labels_to_learn() - u64::from(self.label)) as usize;
        if self.must_end() || kept * labels_left >= kept + self.stores.pool.room() {
            self.note(if self.must_end() { StopReason::ConceptLimit } else { StopReason::Memory });
            return Stage::Fortify;
        }
        let mut goal = self.goal(Measure::MEstimate { m });
        // A few wrong labels can always be fenced in by some rule.
        let least = (goal.totals.positive / 200).max((goal.totals.positive / 4).clamp(1, 4));
        if goal.totals.open_positive < least || goal.totals.positive - goal.totals.open_positive >= self.quota() {
            return self.next_pass(pass);
        }
        goal.least[Side::Positive as usize] = least;
        goal.bars[Side::Positive as usize] = goal.prior(Side::Positive).max(if m == ONE_PASS { 0.5 } else { 0.0 });
        self.start_round(Purpose::Noisy(pass), goal)
    }

    fn next_pass(&mut self, pass: u8) -> Stage {
        self.stores.sets.apply(set::OPEN_POSITIVE, bits::copy, set::POSITIVE);
        self.seek_noisy(pass + 1)
    }

    pub(super) fn review_noisy(&mut self, pass: u8, added: bool) -> Stage {
        if !added {
            return self.next_pass(pass);
        }
        let last = self.stores.pool.len() - 1;
        // A rule that is mostly wrong may sharpen the odds, but it would mislead whoever reads it.
        let counts = self.count(self.stores.pool.row(last));
        let misleads = counts.negative > 2 * counts.positive;
        if misleads
            || self.stores.pool.of(Part::Rule, self.label).any(|(other, _)| other != last && self.is_twin(other, last))
        {
            self.stores.pool.retain(&|index, _| index != last);
        }
        self.seek_noisy(pass)
    }

    pub(super) fn end_label(&mut self) -> Stage {
        let (pool, label) = (&mut self.stores.pool, self.label);
        pool.retain(&|_, definition| definition.lasts());
        // From here on, a rule's row is what it covers in the model.
        for fortifier in 0..pool.len() {
            for rule in 0..pool.len() {
                if pool[fortifier].is(Part::Fortifier)
                    && pool[rule].is(Part::Rule)
                    && [pool[fortifier].label, pool[rule].label] == [label; 2]
                {
                    pool.remove_from_row(rule, fortifier);
                }
            }
        }
        if u64::from(label) + 1 < self.labels_to_learn() {
            self.label += 1;
            return Stage::BeginLabel;
        }
        match self.method() {
            Method::List => Stage::Order(0),
            Method::Points => Stage::Weigh { sweep: 0, index: 0 },
            _ => Stage::Done,
        }
    }

    pub(crate) fn method(&self) -> Method {
        match self.options.multiclass {
            _ if self.is_definition() => Method::Definition,
            Multiclass::Auto if self.options.algorithm == Algorithm::Auto && !self.noisy => Method::List,
            Multiclass::Auto => Method::Points,
            Multiclass::Mrl => Method::List,
            Multiclass::Mrsi => Method::Intersection,
            Multiclass::Mrsu => Method::Union,
            Multiclass::Cn2 => Method::Sum,
        }
    }

    /// Moves the rule with the greatest χ² on the examples that no earlier rule covers to this place in the list.
    pub(super) fn order(&mut self, place: usize) -> Stage {
        let Stores { pool, sets, worker, .. } = &mut self.stores;
        let left = sets.row_mut(set::SCRATCH);
        left.fill(0);
        (0..self.base.labels.len()).for_each(|label| bits::or(left, self.base.examples(label)));
        (0..place).filter(|&index| pool[index].is(Part::Rule)).for_each(|index| bits::remove(left, pool.row(index)));
        let kernel = worker.evaluator.kernel;
        let mut best = (-1.0, place);
        for index in (place..pool.len()).filter(|&index| pool[index].is(Part::Rule)) {
            bits::copy(sets.row_mut(set::SPARE), pool.row(index));
            sets.apply(set::SPARE, bits::and, set::SCRATCH);
            let (covered, left) = (&sets.row(set::SPARE)[..self.shares.width], sets.row(set::SCRATCH));
            let classes =
                (0..self.base.labels.len()).map(|label| kernel.and_count(self.base.examples(label), [covered, left]));
            let score = chi_squared(kernel.count(covered), kernel.count(left), classes);
            best = if score > best.0 { (score, index) } else { best };
            self.effort += self.base.labels.len() as u32;
        }
        if best.0 < 0.0 {
            return Stage::Done;
        }
        // Rotating keeps the order of the rest, which is what breaks ties.
        (place..best.1).rev().for_each(|index| pool.swap(index, index + 1));
        Stage::Order(place + 1)
    }
}

/// χ² of a rule that covers `covered` of `all` examples. `classes` gives each label's covered and total examples.
pub fn chi_squared(covered: u32, all: u32, classes: impl Iterator<Item = [u32; 2]>) -> f32 {
    let terms = classes.filter(|&[_, size]| size > 0 && covered > 0 && covered < all).map(|[hit, size]| {
        let surplus = hit as f32 * all as f32 - covered as f32 * size as f32;
        surplus * surplus / (covered as f32 * size as f32 * (all - covered) as f32)
    });
    terms.fold(0.0, |sum, term| sum + term)
}
