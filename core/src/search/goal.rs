//! What a search is after, and how it scores concepts.
//!
//! Scores use only IEEE addition, multiplication and division, which give the same bits on every target.

use super::worker::Editor;
use crate::memory::plain;
use crate::refine::Language;
use crate::tuning::search as tuning;
use crate::tuning::tree;

/// How many examples a concept covers. The open ones are those that no accepted definition covers yet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Counts {
    pub positive: u32,
    pub negative: u32,
    pub open_positive: u32,
    pub open_negative: u32,
}

plain!(Counts { positive: u32, negative: u32, open_positive: u32, open_negative: u32 });

impl From<[u32; 4]> for Counts {
    #[inline]
    fn from([positive, negative, open_positive, open_negative]: [u32; 4]) -> Self {
        Self { positive, negative, open_positive, open_negative }
    }
}

/// Which examples a concept is meant to describe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Positive,
    Negative,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Positive, Self::Negative];

    pub fn other(self) -> Self {
        if self == Self::Positive { Self::Negative } else { Self::Positive }
    }
}

impl Counts {
    /// The open examples of the side that are covered.
    #[inline]
    pub fn gain(self, side: Side) -> u32 {
        if side == Side::Positive { self.open_positive } else { self.open_negative }
    }

    /// The examples of the other side that are covered.
    #[inline]
    pub fn errors(self, side: Side) -> u32 {
        if side == Side::Positive { self.negative } else { self.positive }
    }
}

/// What makes one result better than another.
#[derive(Clone, Copy)]
pub enum Measure {
    /// A partial definition, which makes no error: the open examples it covers for each symbol, counting
    /// `overhead` symbols more. ParCEL and ParCEL-Ex.
    Gain { overhead: f32 },
    /// Accuracy, and then brevity. CELOE.
    Accuracy,
    /// Precision drawn towards the prior by `m` imagined examples, less a price for each symbol.
    MEstimate { m: f32 },
    /// No result is better than another: every partial definition is a finding. The strategy orders the nodes, by
    /// the counts of ⊤, a node's counts and length, and its parent's counts.
    Exhaustive { priority: fn(Counts, Counts, u16, Counts) -> Option<f32> },
}

/// The terms of one round of search, and the results to beat so far.
#[derive(Clone, Copy)]
pub struct Goal {
    pub measure: Measure,
    pub language: Language,
    /// Whether the vocabulary has roles.
    pub relational: bool,
    /// The counts of ⊤.
    pub totals: Counts,
    /// For each side, the least gain of a result. A side that is not sought has `u32::MAX`.
    pub least: [u32; 2],
    /// Whether to keep to the members of ρ(⊤), and their refinements of the same length.
    pub is_atomic: bool,
    /// For each side, the value of the best result.
    pub to_beat: [f32; 2],
    /// Whether to report descriptions whose negatives are all covered by counter-partial definitions.
    pub combine: bool,
    /// Report every concept that covers no positive and at least this many negatives.
    pub least_candidate: u32,
    /// What takes the place of the refinement operator, and of the order of the nodes.
    pub editor: Option<&'static Editor>,
}

impl Goal {
    pub const NEVER: u32 = u32::MAX;
    /// Adding `⊓ ¬N` takes at least this many symbols.
    pub const LEAST_EXCEPTION: u16 = 3;

    pub fn new(measure: Measure, language: Language, totals: Counts) -> Self {
        Self {
            measure,
            language,
            relational: false,
            totals,
            least: [Self::NEVER; 2],
            is_atomic: false,
            to_beat: [f32::MIN; 2],
            combine: false,
            least_candidate: Self::NEVER,
            editor: None,
        }
    }

    /// The concept's worth as a result for the side, or `f32::MIN` if it is none.
    #[inline]
    pub fn value(&self, side: Side, counts: Counts, length: u16) -> f32 {
        self.rate(side, counts.gain(side), counts.errors(side), length)
    }

    #[inline]
    pub fn rate(&self, side: Side, gain: u32, errors: u32, length: u16) -> f32 {
        if gain < self.least[side as usize] {
            return f32::MIN;
        }
        let (covered, wrong, length) = (gain as f32, errors as f32, f32::from(length));
        match self.measure {
            Measure::Exhaustive { .. } => f32::MIN,
            Measure::Gain { .. } if errors > 0 => f32::MIN,
            Measure::Gain { overhead } => covered / (length + overhead),
            Measure::Accuracy => covered - wrong - length * tuning::WHOLE_TIE_BREAK,
            Measure::MEstimate { m } => {
                (covered + m * self.prior(side)) / (covered + wrong + m) - tuning::NOISY_PRICE * length
            }
        }
    }

    /// The share of the side's open examples among those that count.
    #[inline]
    pub fn prior(&self, side: Side) -> f32 {
        self.totals.gain(side) as f32 / (self.totals.gain(side) + self.totals.errors(side)) as f32
    }

    /// Whether the concept or a refinement could beat the side's best. Refining never adds gain or saves length.
    #[inline]
    pub fn can_improve(&self, side: Side, counts: Counts, length: u16) -> bool {
        self.rate(side, counts.gain(side), 0, length) > self.to_beat[side as usize]
    }

    #[inline]
    pub fn is_candidate(&self, counts: Counts) -> bool {
        counts.positive == 0 && counts.negative >= self.least_candidate
    }

    /// Whether the search takes in every concept that covers a positive, whether that is open or not.
    #[inline]
    pub fn is_exhaustive(&self) -> bool {
        matches!(self.measure, Measure::Exhaustive { .. })
    }

    /// Whether only the open positives and the negatives matter.
    pub fn is_one_way(&self) -> bool {
        self.least[Side::Negative as usize] == Self::NEVER
            && !self.combine
            && self.least_candidate == Self::NEVER
            && !self.is_exhaustive()
    }

    /// Whether the reducer has any use for the concept.
    #[inline]
    pub fn wants(&self, counts: Counts, length: u16) -> bool {
        self.can_improve(Side::Positive, counts, length)
            || self.can_improve(Side::Negative, counts, length)
            || self.is_candidate(counts)
            || self.is_exhaustive() && counts.positive > 0
            || self.editor.is_some()
    }

    /// Whether a description could be of use once it has exceptions.
    pub fn wants_combined(&self, counts: Counts, length: u16) -> bool {
        self.is_exhaustive() || self.can_improve(Side::Positive, counts, length + Self::LEAST_EXCEPTION)
    }

    /// How soon to refine a concept, or nothing if it is not worth refining.
    #[inline]
    pub fn priority(&self, counts: Counts, length: u16, parent: Counts) -> Option<f32> {
        if let Measure::Exhaustive { priority } = self.measure {
            return priority(self.totals, counts, length, parent);
        }
        if let Some(editor) = self.editor {
            return Some((editor.priority)(self.totals, counts, length));
        }
        let promising = |&side: &Side| counts.errors(side) > 0 && self.can_improve(side, counts, length);
        let score = |side| {
            let (own, inherited) = (self.heuristic(side, counts), self.heuristic(side, parent));
            own + tuning::MOMENTUM * (own - inherited)
        };
        let best = Side::BOTH.into_iter().filter(promising).map(score).reduce(f32::max)?;
        Some(best - self.length_price() * f32::from(length))
    }

    #[inline]
    fn heuristic(&self, side: Side, counts: Counts) -> f32 {
        let (gain, errors) = (counts.gain(side) as f32, counts.errors(side) as f32);
        let (all_gain, all_errors) = (self.totals.gain(side) as f32, self.totals.errors(side).max(1) as f32);
        match self.measure {
            Measure::Gain { .. } => tuning::GAIN_WEIGHT * gain / all_gain - errors / all_errors,
            Measure::Accuracy | Measure::Exhaustive { .. } => (gain - errors) / (all_gain + all_errors),
            Measure::MEstimate { m } => (gain + m * self.prior(side)) / (gain + errors + m),
        }
    }

    /// What each step of a node's length bound takes off its priority.
    #[inline]
    pub fn length_price(&self) -> f32 {
        match self.measure {
            Measure::Gain { .. } if self.relational => tuning::RELATIONAL_PRICE,
            Measure::Gain { .. } => tuning::PARTIAL_PRICE,
            Measure::Exhaustive { .. } => tree::LENGTH_PRICE,
            Measure::Accuracy => tuning::WHOLE_PRICE,
            Measure::MEstimate { .. } => tuning::NOISY_PRICE,
        }
    }
}
