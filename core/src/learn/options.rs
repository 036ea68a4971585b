//! What to learn, and how.

use crate::error::{Error, Result};

/// The base learner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// Whichever the examples support best: an exact definition, broad rules with fortifiers, or rules with points.
    #[default]
    Auto,
    /// Partial definitions with exceptions, found by one search for both.
    ParcelEx,
    /// Partial definitions, with negation in the search.
    Parcel,
    /// One concept, with negation and disjunction in the search.
    Celoe,
    /// Ranges with margins round the examples of the first label, which needs no examples of the second.
    NormalOnly,
    /// No search: the rules are the knowledge base's [`crate::Axiom::Rule`]s.
    Given,
}

/// How ParCEL and ParCEL-Ex search. The other learners have one way each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Search {
    /// A tree for each definition, of which only the best is accepted. The rules come out fewer and shorter.
    #[default]
    Rounds,
    /// One tree, in which every partial definition is accepted as it is found: the paper's Algorithm 1. With it,
    /// [`Algorithm::Auto`] means ParCEL-Ex.
    Tree,
}

/// When ParCEL-Ex gives a description its exceptions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Combination {
    /// As soon as the counter-partial definitions found so far cover its negatives.
    #[default]
    OnTheFly,
    /// It counts as a partial definition from then on, but its exceptions are chosen at the end.
    Delayed,
    /// Only once all negatives are covered, or the search has ended.
    Lazy,
}

/// Which cover of the positives is preferred.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reduction {
    /// The one with the fewest symbols.
    #[default]
    Shortest,
    /// The one with the fewest partial definitions.
    Fewest,
}

/// How descriptions of the negatives are chosen to guard a label's rules.
///
/// All but `Auto` and `None` learn from eight examples in nine, and set the cut-off on the ninth.
/// [`Algorithm::Auto`] fortifies no rules with points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fortification {
    /// Add those that remove training negatives which the rules still cover.
    #[default]
    Auto,
    /// Add none.
    None,
    /// Rank them by the training negatives that they cover.
    TrainingCoverage,
    /// Rank them by their effect on the validation examples.
    Validation,
    /// Rank them by their overlap with the rules, over all individuals.
    Overlap,
    /// Rank them at random, as a baseline.
    Random,
}

/// How the rules of several labels give one answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Multiclass {
    /// One definition for two labels. For more, or for noisy data, each rule that fires adds points to its label.
    #[default]
    Auto,
    /// A rule list in order of χ²: the first rule that fires decides.
    Mrl,
    /// The labels of the training examples that fire exactly the same rules.
    Mrsi,
    /// The labels of the training examples that fire any of the same rules.
    Mrsu,
    /// The sum of the training coverage of the rules that fire.
    Cn2,
}

/// What to learn, and how. The same facts, options and buffer size give the same model on every target.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The base learner.
    pub algorithm: Algorithm,
    /// How ParCEL and ParCEL-Ex search.
    pub search: Search,
    /// When ParCEL-Ex gives a description its exceptions.
    pub combination: Combination,
    /// Which cover of the positives is preferred.
    pub reduction: Reduction,
    /// How the rules are fortified.
    pub fortification: Fortification,
    /// How the rules of several labels give one answer.
    pub multiclass: Multiclass,
    /// The share of a label's examples that its rules may leave uncovered, from 0 up to but not including 1.
    /// [`Algorithm::Auto`] finds that out itself, unless a paper's `multiclass` is asked for.
    pub noise: f32,
    /// The least share of the negatives that a candidate for fortification covers, from 0 to 1.
    pub candidate_share: f32,
    /// For [`Algorithm::NormalOnly`]: the share of normal observations that may be called abnormal, above 0 and
    /// at most 0.5. Less gives wider ranges, and so more misses.
    pub false_alarms: f32,
    /// The search ends with the node that takes it past this many concepts. A ranked fortification searches as
    /// many again.
    pub max_concepts: u64,
    /// The most rules that the model may have, or 0 for no limit. [`Algorithm::Auto`] takes it as a budget, and
    /// spends it wherever more rules are more accurate. The others keep the rules that cover most.
    pub max_rules: u32,
    /// Whether each label counts the same, however few examples it has. Only for [`Algorithm::Auto`] in rounds, with
    /// [`Multiclass::Auto`].
    pub balance: bool,
    /// Whether the search may use ¬. ParCEL-Ex never does: it has exceptions instead.
    pub negation: bool,
    /// Whether rules may count links, with ≥n and ≤n.
    pub cardinalities: bool,
    /// Whether rules may follow links backwards.
    pub inverse_roles: bool,
    /// Whether to shorten the rules with rewrites that keep their meaning.
    pub simplify: bool,
    /// Picks the validation examples and the random ranking.
    pub seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::default(),
            search: Search::default(),
            combination: Combination::default(),
            reduction: Reduction::default(),
            fortification: Fortification::default(),
            multiclass: Multiclass::default(),
            noise: 0.0,
            candidate_share: 0.02,
            false_alarms: 0.05,
            max_concepts: 2_000_000,
            max_rules: 0,
            balance: false,
            negation: true,
            cardinalities: true,
            inverse_roles: false,
            simplify: true,
            seed: 0,
        }
    }
}

impl Options {
    pub(crate) fn check(&self) -> Result<()> {
        let valid = (0.0..1.0).contains(&self.noise)
            && (0.0..=1.0).contains(&self.candidate_share)
            && self.false_alarms > 0.0
            && self.false_alarms <= 0.5
            && (!self.balance || self.asks_for(Algorithm::Auto, Search::Rounds) && self.multiclass == Multiclass::Auto);
        if valid { Ok(()) } else { Err(Error::OutOfRange) }
    }

    pub(crate) fn asks_for(&self, algorithm: Algorithm, search: Search) -> bool {
        (self.algorithm, self.search) == (algorithm, search)
    }

    /// Whether a model may have so many rules.
    pub(crate) fn allows_rules(&self, rules: usize) -> bool {
        self.max_rules == 0 || rules <= self.max_rules as usize
    }

    /// Whether noisy rules must each cover their label, as the papers' methods take them, rather than be boosted.
    pub(crate) fn needs_covering(&self) -> bool {
        self.multiclass != Multiclass::Auto
    }

    /// Whether broad rules may compete. They cannot favour a rare label.
    pub(crate) fn allows_broad_rules(&self) -> bool {
        !self.needs_covering() && !self.balance
    }

    /// Whether fortification ranks candidates, and so needs validation examples.
    pub(crate) fn ranks_candidates(&self) -> bool {
        !matches!(self.fortification, Fortification::Auto | Fortification::None)
    }
}
