//! What all strategies and passes share: the facts, the rule set, the search, and the work done.

use super::layout::{Layout, set};
use super::{Multiclass, Options};
use crate::concept::{Id, Node};
use crate::error::Result;
use crate::facts::KnowledgeBase;
use crate::memory::Workspace;
use crate::memory::bits::{self, Rows};
use crate::memory::kernel::Kernel;
use crate::model::{self, Sections};
use crate::refine::Vocabulary;
use crate::rules::{Definition, Method, Purpose, RuleSet};
use crate::search::{Counts, Goal, Reducer, Side, Worker};

/// More nodes than this that have come since the last collection are worth one, however much room is left.
const MOST_GARBAGE: usize = 1 << 15;

/// Why learning ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum StopReason {
    /// The learner found what it was after.
    Complete,
    /// Some examples are left that the search could not tell apart, as when examples contradict each other.
    Exhausted,
    /// [`Options::max_concepts`] was reached.
    ConceptLimit,
    /// The buffer had no room for the rules that were still needed, or for the search to find them.
    Memory,
    /// [`crate::Learner::stop`] was called.
    Stopped,
    /// [`Options::max_rules`] was reached, and more rules may fit better.
    RuleLimit,
}

/// A strategy or a pass, as the state that it keeps from step to step. It starts from its default for each label.
pub trait Task: Default {
    /// Does one bounded piece of work. Whatever batch it leaves with the reducer is refined before the next.
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Busy,
    Done,
    /// The strategy's rules cannot win the default learner's choice.
    GiveUp,
}

/// What becomes of the errors that a strategy's rules make.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Errors {
    /// They are not meant to make any, and fortifiers take away all they can.
    Avoided,
    /// Fortifiers take away those that are no chance.
    Fortified,
    /// The rules of the other labels outvote them, once all are weighed.
    Outvoted,
    /// The same, but the rules come with their points.
    Boosted,
}

/// What the passes need to know of the strategy whose rules they get.
pub struct Profile {
    /// Whether its searches may use ¬.
    pub negation: bool,
    /// How its rules give an answer under [`Multiclass::Auto`], with two labels and with more.
    pub methods: [Method; 2],
    /// Whether it describes the first of two labels, from the examples of that one alone.
    pub is_one_class: bool,
    pub errors: Errors,
    /// Whether the rules of a definition read better with what they share factored out.
    pub factors: bool,
    /// The search for candidates for fortification. With none, they are its unused counter-partial definitions.
    pub candidates: Option<fn(&Session<'_, '_>) -> Goal>,
}

/// Whether the axioms put every instance of a node inside a class; or, with `false`, every instance of a class
/// outside it.
pub type Entailment = fn(&KnowledgeBase<'_>, Node, u16, bool) -> bool;

/// How ParCEL-Ex offers a description without its exceptions, and later gives them to the first rule from a place on.
pub struct Delayed {
    pub offer: fn(&mut Session<'_, '_>, Id, u32),
    pub recombine: fn(&mut Session<'_, '_>, usize) -> Option<usize>,
}

pub struct Session<'a, 'k> {
    pub base: &'a mut KnowledgeBase<'k>,
    pub options: Options,
    pub profile: &'static Profile,
    pub vocabulary: Vocabulary<'a>,
    pub rules: RuleSet<'a>,
    pub reducer: Reducer<'a>,
    pub worker: Worker<'a>,
    /// The rows that [`set`] names.
    pub sets: Rows<'a>,
    /// Working space for the task at hand: a number for each individual, or for each example one more than there
    /// are labels.
    pub scratch: &'a mut [u32],
    /// Whether the stores are below their usual least, so that a search may lose refinements unnoticed.
    pub is_cramped: bool,
    /// The label whose rules are being learned.
    pub label: u8,
    /// The concepts tested, where one that is slow to test counts as several; and how many more that makes.
    pub tested: u64,
    pub surcharge: u64,
    /// The value of `tested` at which the present search must end.
    pub deadline: u64,
    pub reason: StopReason,
    /// Work done outside the search since the last step, in concepts.
    pub effort: u32,
    /// How many rules and symbols simplifying has saved.
    pub saved: (u32, u32),
    /// Whether the present round's best description of the positives could serve as a rule as it stands.
    pub best_is_rule: bool,
    /// Where strategies compete: the description length that the rules at hand must stay under, in nats.
    pub to_beat: f32,
    /// That of rules with points, which only the task that fits them can tell.
    pub estimate: Option<f32>,
    /// That of the boosted rules that each pay for themselves, once they are finished.
    pub boosted: Option<f32>,
    /// How often the present strategy has run before, and whether it could find more by running again.
    pub run: u8,
    pub may_widen: bool,
    pub entailment: Option<Entailment>,
    pub delayed: Option<&'static Delayed>,
    /// Takes the candidates that a strategy meets, if a ranked fortification will follow.
    pub keep_candidate: Option<fn(&mut Session<'_, '_>, Id)>,
    /// How many nodes the arena held after it was last collected.
    live_nodes: usize,
}

impl<'a, 'k> Session<'a, 'k> {
    /// A session in a buffer that holds the layout. Call [`Self::clear`] before any work.
    ///
    /// It neither fails nor touches its stores, so it is built in place and never copied up the stack.
    #[inline(always)]
    pub fn new(
        base: &'a mut KnowledgeBase<'k>,
        buffer: &'a mut [u8],
        layout: &Layout,
        options: &Options,
        profile: &'static Profile,
    ) -> Self {
        let workspace = &mut Workspace::new(buffer);
        Self {
            base,
            options: *options,
            profile,
            vocabulary: layout.vocabulary(workspace),
            rules: layout.rules(workspace),
            reducer: layout.reducer(workspace),
            worker: layout.worker(workspace),
            sets: layout.sets(workspace),
            scratch: layout.scratch(workspace),
            is_cramped: layout.is_cramped(),
            label: 0,
            tested: 0,
            surcharge: 0,
            deadline: 0,
            reason: StopReason::Complete,
            effort: 0,
            saved: (0, 0),
            best_is_rule: false,
            to_beat: f32::MAX,
            estimate: None,
            boosted: None,
            run: 0,
            may_widen: false,
            entailment: None,
            delayed: None,
            keep_candidate: None,
            live_nodes: 0,
        }
    }

    /// Empties the stores, sorts the values, and makes every example one for training.
    pub fn clear(&mut self) {
        self.rules.arena.clear();
        self.worker.evaluator.clear();
        self.base.index_values();
        self.base.all_examples(self.sets.row_mut(set::TRAINING));
        self.restart(self.profile);
    }

    /// Drops the rules at hand, to learn from the first label on with a strategy of this profile.
    pub fn restart(&mut self, profile: &'static Profile) {
        self.rules.clear();
        (self.profile, self.label, self.saved, self.estimate) = (profile, 0, (0, 0), None);
        self.rules.method = match self.options.multiclass {
            _ if profile.is_one_class || profile.errors == Errors::Fortified => profile.methods[0],
            _ if profile.errors == Errors::Boosted => Method::Points,
            Multiclass::Auto => profile.methods[usize::from(self.base.labels.len() > 2)],
            Multiclass::Mrl => Method::List,
            Multiclass::Mrsi => Method::Intersection,
            Multiclass::Mrsu => Method::Union,
            Multiclass::Cn2 => Method::Sum,
        };
    }

    /// A definition is of the first label alone, and has the second as its default.
    pub fn labels_to_learn(&self) -> u8 {
        if self.rules.method == Method::Definition { 1 } else { self.base.labels.len() as u8 }
    }

    /// Makes the present label's examples the positives, and the others the negatives.
    pub fn split_label(&mut self) {
        let sets = &mut self.sets;
        sets.apply(set::POSITIVE, bits::copy, set::TRAINING);
        bits::and(sets.row_mut(set::POSITIVE), self.base.examples(self.label.into()));
        sets.apply(set::NEGATIVE, bits::copy, set::TRAINING);
        sets.apply(set::NEGATIVE, bits::remove, set::POSITIVE);
    }

    /// The same, and leaves them all open.
    pub fn split_examples(&mut self) {
        self.split_label();
        self.sets.apply(set::OPEN_POSITIVE, bits::copy, set::POSITIVE);
        self.sets.apply(set::OPEN_NEGATIVE, bits::copy, set::NEGATIVE);
    }

    /// Gives the present label its share of the concepts that are left.
    pub fn set_deadline(&mut self) {
        let most = self.options.max_concepts;
        let allowed = most.saturating_mul(1 + u64::from(self.options.ranks_candidates() && self.label > 0));
        let share = divide(allowed.saturating_sub(self.tested), self.labels_to_learn() - self.label);
        self.deadline = self.tested + share.min(most);
    }

    /// Leaves one part in `parts` of the present label's concepts for what comes after this search.
    pub fn reserve(&mut self, parts: u8) {
        self.deadline -= divide(self.deadline - self.tested, parts);
    }

    /// Counts work that tests no concept towards the deadline, as so many concepts.
    pub fn charge(&mut self, work: u32) {
        (self.tested, self.surcharge) = (self.tested + u64::from(work), self.surcharge + u64::from(work));
    }

    pub fn is_stopped(&self) -> bool {
        self.reason == StopReason::Stopped
    }

    pub fn must_end(&self) -> bool {
        self.tested >= self.deadline || self.is_stopped()
    }

    /// Records why learning falls short, unless there is a weightier reason.
    pub fn note(&mut self, reason: StopReason) {
        if !self.is_stopped() {
            self.reason = self.reason.max(reason);
        }
    }

    /// Records that a search has ended without what it was after.
    pub fn note_shortfall(&mut self) {
        self.note(match self.tested >= self.deadline {
            true => StopReason::ConceptLimit,
            false if self.is_cramped || self.reducer.overflowed() => StopReason::Memory,
            false => StopReason::Exhausted,
        });
    }

    pub fn kernel(&self) -> Kernel {
        self.worker.evaluator.kernel
    }

    pub fn count(&self, row: &[u64]) -> Counts {
        self.kernel().and_count(row, set::COUNTED.map(|index| self.sets.row(index))).into()
    }

    /// Whether the options allow one rule more than there are.
    pub fn may_add_rule(&self) -> bool {
        self.options.allows_rules(self.rules.pool.rule_count() + 1)
    }

    /// How many examples are learned from.
    pub fn examples(&self) -> u32 {
        self.kernel().count(self.sets.row(set::TRAINING))
    }

    pub fn totals(&self) -> Counts {
        self.count(self.sets.row(set::TRAINING))
    }

    /// How many of the label's examples its rules must cover.
    pub fn quota(&self) -> u32 {
        let positives = self.totals().positive;
        // The small excess keeps 10% of 50 from coming out as 4.
        positives - (positives as f32 * self.options.noise * 1.000_001) as u32
    }

    /// Whether enough of them are no longer open.
    pub fn is_covered(&self) -> bool {
        let totals = self.totals();
        totals.positive - totals.open_positive >= self.quota()
    }

    /// The present label's definitions of one purpose, with their places in the pool.
    pub fn own(&self, purpose: Purpose) -> impl Iterator<Item = (usize, &Definition)> {
        self.rules.pool.of(purpose, self.label)
    }

    /// Leaves the examples that the label's rules cover in `row`.
    pub fn cover_of_rules(&mut self, row: usize) {
        let (pool, row) = (&self.rules.pool, self.sets.row_mut(row));
        row.fill(0);
        pool.of(Purpose::Rule, self.label).for_each(|(index, _)| bits::or(row, pool.row(index)));
    }

    /// Evaluates a concept into the pool's next row, and counts it.
    pub fn evaluate(&mut self, concept: Id) -> Result<Counts> {
        let RuleSet { arena, pool, .. } = &mut self.rules;
        let next = pool.len();
        bits::fill(pool.row_mut(next), self.base.individuals);
        self.worker.evaluator.restrict(self.base, arena.nodes(), concept, pool.row_mut(next))?;
        self.effort += u32::from(arena.length(concept));
        Ok(self.count(self.rules.pool.next_row()))
    }

    /// Adds a concept to the pool for the present label.
    pub fn keep(&mut self, concept: Id, purpose: Purpose) -> Result<()> {
        let counts = self.evaluate(concept)?;
        let covered = if purpose.side() == Side::Positive { counts.positive } else { counts.negative };
        let (length, label) = (self.rules.arena.length(concept), self.label);
        self.rules.pool.push(Definition { concept, covered, weight: 1.0, length, label, purpose: purpose as u8 })
    }

    /// Puts another concept in a definition's place, if it can be evaluated.
    pub fn replace(&mut self, index: usize, concept: Id) {
        if let Ok(counts) = self.evaluate(concept) {
            let RuleSet { arena, pool, .. } = &mut self.rules;
            pool.take_next_row(index);
            let covered = if pool[index].is(Purpose::Rule) { counts.positive } else { counts.negative };
            pool[index] = Definition { concept, covered, length: arena.length(concept), ..pool[index] };
        }
    }

    /// Reclaims the concepts that neither the pool nor the search refers to. All other ids become void.
    pub fn collect(&mut self) {
        let RuleSet { arena, pool, .. } = &mut self.rules;
        self.effort += arena.nodes().len() as u32 / 8;
        self.reducer.collect(arena, &mut |root| pool.iter_mut().for_each(|definition| root(&mut definition.concept)));
        self.live_nodes = arena.nodes().len();
    }

    /// Collects between rounds, if garbage has piled up.
    pub fn collect_if_due(&mut self) {
        let arena = &self.rules.arena;
        if arena.nodes().len() - self.live_nodes > arena.room().min(MOST_GARBAGE) {
            self.collect();
        }
    }

    /// The number of all labels' rules and of their symbols, as they were before simplifying.
    pub fn size_of_rules(&self) -> (u32, u32) {
        let rules = self.rules.pool.iter().filter(|definition| definition.is(Purpose::Rule));
        rules.fold(self.saved, |(count, length), rule| (count.wrapping_add(1), length.wrapping_add(rule.length.into())))
    }

    /// Ends the present label. Only what belongs in the model stays, and each rule's row is what it covers there.
    pub fn end_label(&mut self) {
        let (pool, label) = (&mut self.rules.pool, self.label);
        pool.keep_lasting();
        for fortifier in 0..pool.len() {
            for rule in 0..pool.len() {
                if pool[fortifier].is(Purpose::Fortifier)
                    && pool[rule].is(Purpose::Rule)
                    && [pool[fortifier].label, pool[rule].label] == [label; 2]
                {
                    pool.remove_from_row(rule, fortifier);
                }
            }
        }
    }

    pub fn write_model(&mut self, sections: &Sections, out: &mut [u8]) -> Result<usize> {
        model::write(&mut self.rules, self.base, sections, self.sets.working_rows(), out)
    }
}

/// Long division by a byte. A microcontroller's routine for dividing 64 bits takes 700 bytes of flash.
pub fn divide(dividend: u64, divisor: u8) -> u64 {
    let (mut digits, mut rest, divisor) = (dividend.to_be_bytes(), 0, u32::from(divisor));
    for digit in &mut digits {
        let part = rest << 8 | u32::from(*digit);
        (*digit, rest) = ((part / divisor) as u8, part % divisor);
    }
    u64::from_be_bytes(digits)
}

#[cfg(test)]
mod tests {
    #[test]
    fn long_division_agrees_with_the_processor() {
        for divisor in 1..=u8::MAX {
            for dividend in [0, 1, 2_000_000, u64::MAX, crate::memory::mix(divisor.into())] {
                assert_eq!(super::divide(dividend, divisor), dividend / u64::from(divisor));
            }
        }
    }
}
