//! The learner's public face, and the order of its stages.

use super::shares::{Shares, Stores, set};
use super::{Algorithm, Definition, Multiclass, Options, Part};
use crate::concept::Id;
use crate::error::{Error, Result};
use crate::facts::{Capacity, KnowledgeBase, Saturation};
use crate::memory::{Workspace, bits};
use crate::search::{Counts, Side};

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
    /// [`Learner::stop`] was called.
    Stopped,
}

/// How far learning has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Why learning ended, or nothing while there is more to do.
    pub finished: Option<StopReason>,
    /// The refinements evaluated. A concept that is reached again counts again.
    pub concepts_tested: u64,
    /// The rules accepted so far, before any were merged by simplifying.
    pub partial_definitions: u32,
    /// The symbols in those rules together.
    pub partial_length: u32,
}

/// Why a round of search is running.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    /// Partial definitions, and for ParCEL-Ex counter-partial ones.
    Cover,
    /// Counter-partial definitions alone, after the positives are covered.
    Counter,
    /// One description with exceptions, to replace all partial definitions.
    Closing,
    /// CELOE's one concept.
    Whole,
    /// Rules that allow for noise, in this pass over the label's examples.
    Noisy(u8),
    /// Candidates for a ranked fortification.
    Candidates,
    /// Fortifiers that remove covered training negatives.
    Guard,
}

#[derive(Clone, Copy)]
pub(super) enum Stage {
    Saturate(Saturation),
    Survey(usize),
    BeginLabel,
    Search(Purpose),
    /// Accepts the round's best result for this side.
    Accept(Purpose, Side),
    /// Decides what follows a round, given which sides it added to.
    Review(Purpose, [bool; 2]),
    /// Chooses the exceptions of the delayed definitions from this one on.
    Recombine(usize),
    Envelope(super::envelope::Cursor),
    Reduce,
    Fortify,
    Rank,
    Simplify,
    EndLabel,
    /// Fits the weight of one rule or bias, in one sweep over them all.
    Weigh {
        sweep: u8,
        index: usize,
    },
    /// Picks the rule for this place in the list.
    Order(usize),
    Done,
}

/// Learns a model from a knowledge base, in the caller's buffer and in steps of bounded work.
pub struct Learner<'a, 'k> {
    pub(crate) base: &'a mut KnowledgeBase<'k>,
    pub(crate) stores: Stores<'a>,
    pub(crate) options: Options,
    pub(crate) shares: Shares,
    buffer_bytes: usize,
    pub(super) stage: Stage,
    /// The label whose rules are being learned.
    pub(super) label: u8,
    /// Whether [`Algorithm::Auto`] has given up on an exact definition.
    pub(super) noisy: bool,
    /// Whether lazy combination has begun.
    pub(super) combining: bool,
    /// Whether the round being accepted has added a rule.
    pub(super) accepted: bool,
    /// What a symbol costs a rule when weights are fitted, in nats.
    pub(super) symbol_price: f32,
    pub(super) tested: u64,
    /// The value of `tested` at which the present search must end.
    pub(super) deadline: u64,
    pub(super) reason: StopReason,
    /// How many rules and symbols simplifying has saved.
    pub(super) saved: (u32, u32),
    /// How many nodes the arena held after it was last collected.
    pub(super) live_nodes: usize,
    /// Work done outside the search since the last step, in concepts.
    pub(super) effort: u32,
}

impl<'a, 'k> Learner<'a, 'k> {
    /// The least size of buffer that works for every knowledge base of this capacity. More gives better rules.
    pub fn least_bytes(capacity: &Capacity) -> usize {
        Shares::for_capacity(capacity).bytes()
    }

    /// Prepares to learn from `base`, working in `buffer`, which may have any alignment and content.
    pub fn new(base: &'a mut KnowledgeBase<'k>, buffer: &'a mut [u8], options: &Options) -> Result<Self> {
        options.check()?;
        let reach = |label| base.examples(label).iter().rposition(|&word| word != 0).map(|last| last + 1);
        let width = (0..base.labels.len()).filter_map(reach).max().ok_or(Error::NoExamples)?;
        let enough = match options.algorithm {
            Algorithm::NormalOnly if reach(0).is_none() => return Err(Error::NoExamples),
            Algorithm::NormalOnly if base.labels.len() != 2 => return Err(Error::OutOfRange),
            Algorithm::NormalOnly | Algorithm::Given => base.labels.len() > 1,
            _ => (0..base.labels.len()).filter_map(reach).count() > 1,
        };
        if !enough {
            return Err(Error::OneClass);
        }
        let shares = Shares::for_base(base, width).grown_to(buffer.len());
        Self::with_shares(base, buffer, options, shares)
    }

    pub(super) fn with_shares(
        base: &'a mut KnowledgeBase<'k>,
        buffer: &'a mut [u8],
        options: &Options,
        shares: Shares,
    ) -> Result<Self> {
        let buffer_bytes = buffer.len();
        let mut workspace = Workspace::new(buffer);
        let mut stores = shares.carve(&mut workspace);
        workspace.check()?;
        stores.reducer.arena.clear();
        stores.worker.evaluator.clear();
        stores.biases.fill(0.0);
        let mut learner = Self {
            base,
            stores,
            options: *options,
            shares,
            buffer_bytes: workspace.wanted().min(buffer_bytes),
            stage: Stage::Saturate(Saturation::default()),
            label: 0,
            noisy: false,
            combining: false,
            accepted: false,
            symbol_price: 0.0,
            tested: 0,
            deadline: 0,
            reason: StopReason::Complete,
            saved: (0, 0),
            live_nodes: 0,
            effort: 0,
        };
        learner.choose_training_examples();
        Ok(learner)
    }

    /// Learns for about as long as it takes to test `work` concepts, and does at least one piece of work.
    ///
    /// The largest pieces are sorting the facts, refining one node, and polishing one rule. How the work is cut
    /// into steps does not change the model.
    pub fn step(&mut self, work: u32) -> Result<Progress> {
        let mut left = work;
        loop {
            let done = if self.stores.reducer.has_tasks() { self.expand_next() } else { self.advance()? };
            left = left.saturating_sub(done);
            if left == 0 || self.is_done() {
                return Ok(self.progress());
            }
        }
    }

    /// Ends all searching. A few more steps then finish the model from what has been found.
    pub fn stop(&mut self) {
        if !self.is_done() {
            self.reason = StopReason::Stopped;
        }
    }

    /// How far learning has come.
    pub fn progress(&self) -> Progress {
        let rules = self.stores.pool.iter().filter(|definition| definition.is(Part::Rule));
        let (count, length) = rules
            .fold(self.saved, |(count, length), rule| (count.wrapping_add(1), length.wrapping_add(rule.length.into())));
        Progress {
            finished: self.is_done().then_some(self.reason),
            concepts_tested: self.tested,
            partial_definitions: count,
            partial_length: length,
        }
    }

    /// The bytes of the learner's buffer that have been used so far.
    pub fn peak_bytes(&self) -> usize {
        let Stores { vocabulary, reducer, worker, pool, .. } = &self.stores;
        self.buffer_bytes
            - vocabulary.untouched_bytes()
            - reducer.untouched_bytes()
            - worker.untouched_bytes()
            - pool.untouched_bytes()
    }

    /// Does the next piece of work other than refining a node, and returns its size in concepts.
    pub(crate) fn advance(&mut self) -> Result<u32> {
        self.stage = match self.stage {
            Stage::Saturate(mut saturation) => {
                self.effort += self.base.individuals as u32 / 16;
                if saturation.advance(self.base, &mut self.stores.worker.evaluator)? {
                    Stage::Survey(0)
                } else {
                    Stage::Saturate(saturation)
                }
            }
            Stage::Survey(piece) => self.survey(piece)?,
            Stage::BeginLabel => self.begin_label()?,
            Stage::Search(purpose) => self.steer(purpose),
            Stage::Accept(purpose, side) => self.accept(purpose, side),
            Stage::Review(purpose, added) => self.review(purpose, added),
            Stage::Recombine(index) => self.recombine(index),
            Stage::Envelope(cursor) => self.envelop(cursor),
            Stage::Reduce => self.reduce(),
            Stage::Fortify => self.begin_fortifying(),
            Stage::Rank => self.rank_candidates(),
            Stage::Simplify => self.simplify(),
            Stage::EndLabel => self.end_label(),
            Stage::Weigh { sweep, index } => self.weigh(sweep, index),
            Stage::Order(place) => self.order(place),
            Stage::Done => Stage::Done,
        };
        Ok(core::mem::take(&mut self.effort) + 1)
    }

    pub(super) fn survey(&mut self, piece: usize) -> Result<Stage> {
        let Stores { vocabulary, sets, marks, .. } = &mut self.stores;
        self.effort += self.base.individuals as u32 / 64;
        let last = vocabulary.survey(piece, self.base, sets.row(set::TRAINING), marks)?;
        Ok(if last { Stage::BeginLabel } else { Stage::Survey(piece + 1) })
    }

    /// Whether the model is one definition of the first label, with the second as its default.
    pub(crate) fn is_definition(&self) -> bool {
        let by_choice = self.options.multiclass == Multiclass::Auto && !self.noisy;
        self.options.algorithm == Algorithm::NormalOnly || self.base.labels.len() == 2 && by_choice
    }

    pub(crate) fn is_done(&self) -> bool {
        matches!(self.stage, Stage::Done)
    }

    pub(super) fn note(&mut self, reason: StopReason) {
        self.reason = self.reason.max(reason);
    }

    pub(super) fn count(&self, row: &[u64]) -> Counts {
        let sets = [0, 1, 2, 3].map(|index| self.stores.sets.row(index));
        self.stores.worker.evaluator.kernel.and_count(row, sets).into()
    }

    pub(super) fn totals(&self) -> Counts {
        self.count(self.stores.sets.row(set::TRAINING))
    }

    /// Evaluates a concept into the pool's next row, and counts it.
    pub(super) fn evaluate(&mut self, concept: Id) -> Result<Counts> {
        let Stores { pool, worker, reducer, .. } = &mut self.stores;
        let next = pool.len();
        bits::fill(pool.row_mut(next), self.base.individuals);
        worker.evaluator.restrict(self.base, reducer.arena.nodes(), concept, pool.row_mut(next))?;
        self.effort += u32::from(reducer.arena.length(concept));
        Ok(self.count(self.stores.pool.row(next)))
    }

    /// Adds a concept to the pool for the present label, and returns its counts.
    pub(super) fn keep(&mut self, concept: Id, part: Part) -> Result<Counts> {
        let counts = self.evaluate(concept)?;
        let covered = if part == Part::Rule { counts.positive } else { counts.negative };
        let length = self.stores.reducer.arena.length(concept);
        self.stores.pool.push(Definition {
            concept,
            covered,
            weight: 1.0,
            length,
            label: self.label,
            part: part as u8,
        })?;
        Ok(counts)
    }

    /// Reclaims the concepts that nothing refers to any more.
    pub(super) fn collect(&mut self) {
        let Stores { pool, reducer, .. } = &mut self.stores;
        self.effort += reducer.arena.nodes().len() as u32 / 8;
        reducer.collect(&mut |root| pool.iter_mut().for_each(|definition| root(&mut definition.concept)));
        self.live_nodes = reducer.arena.nodes().len();
    }

    /// Collects between rounds, if garbage has piled up.
    pub(super) fn tidy(&mut self) {
        let arena = &self.stores.reducer.arena;
        if arena.nodes().len() - self.live_nodes > arena.room().min(1 << 15) {
            self.collect();
        }
    }
}
