//! How much a learner holds, and how it learns.

use fortalice_core as native;

use crate::Status;
use crate::boundary::{Result, Versioned, call, versioned, write_versioned};

/// The most of each thing that a learner will hold. Start from zeros, and set `size`.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Capacity {
    /// sizeof(fortalice_capacity).
    pub size: u32,
    /// Observations and their parts.
    pub individuals: u32,
    /// Classes and nominals.
    pub classes: u32,
    /// Roles.
    pub roles: u32,
    /// Boolean, number, time and text properties.
    pub properties: u32,
    /// Labels, at most 250.
    pub labels: u32,
    /// Numbers, times and texts of all individuals together, those that axioms imply included. Booleans take none.
    pub values: u32,
    /// Links between individuals, those that axioms imply included.
    pub links: u32,
    /// Different texts.
    pub texts: u32,
    /// The bytes of all names and texts together, without their zero bytes.
    pub name_bytes: u32,
    /// Axioms and given rules.
    pub axioms: u32,
    /// Nodes for the concepts in axioms: about one for each symbol, and three for a range.
    pub concepts: u32,
}

// SAFETY: it is all numbers, which fill it.
unsafe impl Versioned for Capacity {}

impl Capacity {
    /// Requires what `versioned` does.
    pub(crate) unsafe fn read(pointer: *const Self) -> Result<native::Capacity> {
        // SAFETY: the struct starts with its size, and the caller vouches for its bytes.
        let (from, mut to) = (unsafe { versioned(pointer) }?, native::Capacity::default());
        (to.individuals, to.labels, to.values, to.links) = (from.individuals, from.labels, from.values, from.links);
        (to.classes, to.roles, to.properties, to.texts) = (from.classes, from.roles, from.properties, from.texts);
        (to.name_bytes, to.axioms, to.concepts) = (from.name_bytes, from.axioms, from.concepts);
        // The core checks the limits before the size, so an empty buffer is enough to ask.
        match native::KnowledgeBase::new(&mut [], &to) {
            Err(native::Error::OutOfRange) => Err(Status::OutOfRange),
            _ => Ok(to),
        }
    }
}

/// The base learner.
#[repr(u32)]
pub enum Algorithm {
    /// Whichever the examples support best: an exact definition, broad rules with fortifiers, or rules with points.
    Auto = 0,
    /// Partial definitions with exceptions.
    ParcelEx = 1,
    /// Partial definitions, with negation in the search.
    Parcel = 2,
    /// One concept, with negation and disjunction in the search.
    Celoe = 3,
    /// Ranges with margins round the examples of the first of two labels. The second needs no examples.
    NormalOnly = 4,
    /// No search: the rules are those added as FORTALICE_AXIOM_RULE.
    Given = 5,
    /// Bottom-up learning with defaults. Only for fortalice_learner_run_with_theory.
    Elena = 6,
}

/// How ParCEL and ParCEL-Ex search. The other learners have one way each.
#[repr(u32)]
pub enum Search {
    /// A tree for each definition, of which only the best is accepted. The rules come out fewer and shorter.
    Rounds = 0,
    /// One tree, in which every partial definition is accepted as it is found: the paper's Algorithm 1. With it,
    /// FORTALICE_ALGORITHM_AUTO means ParCEL-Ex.
    Tree = 1,
}

/// When ParCEL-Ex gives a description its exceptions.
#[repr(u32)]
pub enum Combination {
    /// As soon as those found so far cover its negatives.
    OnTheFly = 0,
    /// It counts as a rule from then on, but its exceptions are chosen at the end.
    Delayed = 1,
    /// Only once all negatives are covered, or the search has ended.
    Lazy = 2,
}

/// Which cover of the positives is preferred.
#[repr(u32)]
pub enum Reduction {
    /// The one with the fewest symbols.
    Shortest = 0,
    /// The one with the fewest rules.
    Fewest = 1,
}

/// How descriptions of the negatives are chosen to guard a label's rules. The last four learn from eight examples in
/// nine, and set the cut-off on the ninth. FORTALICE_ALGORITHM_AUTO fortifies no rules with points.
#[repr(u32)]
pub enum Fortification {
    /// Add those that remove training negatives which the rules still cover.
    Auto = 0,
    /// Add none.
    None = 1,
    /// Rank them by the training negatives that they cover.
    TrainingCoverage = 2,
    /// Rank them by their effect on the validation examples.
    Validation = 3,
    /// Rank them by their overlap with the rules.
    Overlap = 4,
    /// Rank them at random, as a baseline.
    Random = 5,
}

/// How the rules of several labels give one answer.
#[repr(u32)]
pub enum Multiclass {
    /// One definition for two labels. For more, or for noisy data, each rule that fires adds points to its label.
    Auto = 0,
    /// A rule list: the first rule that fires decides.
    Mrl = 1,
    /// The labels of the training examples that fire exactly the same rules.
    Mrsi = 2,
    /// The labels of the training examples that fire any of the same rules.
    Mrsu = 3,
    /// The sum of the training coverage of the rules that fire.
    Cn2 = 4,
}

decode!(Algorithm: Auto ParcelEx Parcel Celoe NormalOnly Given);
decode!(Search: Rounds Tree);
decode!(Combination: OnTheFly Delayed Lazy);
decode!(Reduction: Shortest Fewest);
decode!(Fortification: Auto None TrainingCoverage Validation Overlap Random);
decode!(Multiclass: Auto Mrl Mrsi Mrsu Cn2);

/// How to learn. Start from fortalice_options_init. The same facts, capacity, options and buffer size give the same
/// model on every target.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Options {
    /// sizeof(fortalice_options).
    pub size: u32,
    /// A fortalice_algorithm.
    pub algorithm: u32,
    /// A fortalice_combination.
    pub combination: u32,
    /// A fortalice_reduction.
    pub reduction: u32,
    /// A fortalice_fortification.
    pub fortification: u32,
    /// A fortalice_multiclass.
    pub multiclass: u32,
    /// The share of a label's examples that its rules may leave uncovered, from 0 up to but not including 1.
    /// FORTALICE_ALGORITHM_AUTO finds that out itself, unless a paper's `multiclass` is asked for.
    pub noise: f32,
    /// The least share of the negatives that a candidate for fortification covers, from 0 to 1.
    pub candidate_share: f32,
    /// For NORMAL_ONLY: the share of normal observations that may be called abnormal, above 0 and at most 0.5.
    pub false_alarms: f32,
    /// Not zero if the search may use "not". ParCEL-Ex never does.
    pub negation: u8,
    /// Not zero if rules may count links.
    pub cardinalities: u8,
    /// Not zero if rules may follow links backwards.
    pub inverse_roles: u8,
    /// Not zero to shorten the rules with rewrites that keep their meaning.
    pub simplify: u8,
    /// The search ends once it has tested this many concepts. A ranked fortification searches as many again.
    pub max_concepts: u64,
    /// Picks the validation examples and the random ranking.
    pub seed: u64,
    /// A fortalice_search.
    pub search: u32,
    /// The most rules that the model may have, or 0 for no limit. FORTALICE_ALGORITHM_AUTO takes it as a budget, and
    /// spends it wherever more rules are more accurate. The others keep the rules that cover most.
    pub max_rules: u32,
    /// Not zero if each label counts the same, however few examples it has. Only for FORTALICE_ALGORITHM_AUTO in
    /// rounds, with FORTALICE_MULTICLASS_AUTO.
    pub balance: u32,
    /// Zero.
    pub reserved: u32,
}

// SAFETY: it is all numbers, which fill it, and zero is the default of each field from `search` on.
unsafe impl Versioned for Options {
    fn had_size(size: usize) -> bool {
        size == core::mem::offset_of!(Self, search)
    }
}

impl Options {
    /// The core's default is the first of each enum.
    fn standard() -> Self {
        let from = native::Options::default();
        Self {
            noise: from.noise,
            candidate_share: from.candidate_share,
            false_alarms: from.false_alarms,
            negation: from.negation.into(),
            cardinalities: from.cardinalities.into(),
            inverse_roles: from.inverse_roles.into(),
            simplify: from.simplify.into(),
            max_concepts: from.max_concepts,
            seed: from.seed,
            ..Self::default()
        }
    }

    /// Null stands for the defaults. Otherwise it requires what `versioned` does.
    pub(crate) unsafe fn read(pointer: *const Self) -> Result<Self> {
        // SAFETY: the caller vouches for the struct's bytes.
        let options = if pointer.is_null() { Self::standard() } else { unsafe { versioned(pointer) }? };
        if options.reserved == 0 { Ok(options) } else { Err(Status::StructSize) }
    }

    pub(crate) fn decode(&self) -> Result<native::Options> {
        let mut to = native::Options::default();
        to.algorithm = Algorithm::decode(self.algorithm)?;
        to.search = Search::decode(self.search)?;
        to.combination = Combination::decode(self.combination)?;
        to.reduction = Reduction::decode(self.reduction)?;
        to.fortification = Fortification::decode(self.fortification)?;
        to.multiclass = Multiclass::decode(self.multiclass)?;
        (to.noise, to.candidate_share, to.false_alarms) = (self.noise, self.candidate_share, self.false_alarms);
        (to.negation, to.cardinalities) = (self.negation != 0, self.cardinalities != 0);
        (to.inverse_roles, to.simplify) = (self.inverse_roles != 0, self.simplify != 0);
        (to.max_concepts, to.seed) = (self.max_concepts, self.seed);
        (to.max_rules, to.balance) = (self.max_rules, self.balance != 0);
        Ok(to)
    }
}

/// Sets the default options. `size` is sizeof(fortalice_options). Errors: STRUCT_SIZE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_options_init(options: *mut Options, size: usize) -> Status {
    let defaults = Options { size: size as u32, ..Options::standard() };
    // SAFETY: by the rules `options` has `size` writable bytes.
    call(|| unsafe { write_versioned(options, size, defaults) })
}

#[test]
fn the_defaults_are_the_core_s() {
    assert_eq!(Options::standard().decode(), Ok(native::Options::default()));
}
