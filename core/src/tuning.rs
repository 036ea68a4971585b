//! The constants that steer the learners, each with its reason.
//!
//! They were set by cross-validation on the problems of `docs/figures.md`, and are the same for all data. Changing
//! one changes which rules are learned, and never what a model means.

/// The refinement operator.
pub mod operator {
    /// How many roles deep the search goes. The deepest known targets need three.
    pub const ROLE_DEPTH: u8 = 6;
    /// How many of a number's cuts are tried at first, in the very least memory and in the usual. Tightening reaches
    /// the others.
    pub const NUMBER_CUTS: [u8; 2] = [2, 8];
    /// A range of times takes a pair of cuts, so fewer are tried.
    pub const TIME_CUTS: [u8; 2] = [2, 6];
    /// In a longer list of values, a text that occurs once is a name, and a rule about it says nothing new.
    pub const FEW_TEXTS: usize = 64;
}

/// The division of the learner's buffer.
pub mod memory {
    /// A table of up to the first number of rows may have the very least of each store, which lets 50 rows of two
    /// columns fit 8 KiB. From the second on it needs the usual least.
    pub const SMALL_TABLE: [u32; 2] = [50, 250];

    // The very least size of each store, and its usual least: enough for a few short rules, and for a dozen.
    pub const NODES: [u8; 2] = [32, 192];
    pub const STACK: [u8; 2] = [8, 64];
    pub const FRONTIER: [u8; 2] = [8, 48];
    pub const SEEN: [u8; 2] = [32, 128];
    /// Beside two for each label.
    pub const DEFINITIONS: [u8; 2] = [4, 8];
    /// The refinements in place that a worker lists, beside the conjuncts that it may add.
    pub const NARROWINGS: [u8; 2] = [6, 40];

    /// A store's part of the bytes beyond the usual least, up to the 2ⁿ items past which more are of no use.
    #[derive(Clone, Copy)]
    pub struct Share {
        pub sixteenths: u8,
        pub most_bits: u8,
    }

    // The cache gets most, since a miss costs a pass over the facts. Then come the stores whose overflow loses rules.
    pub const CACHE_SHARE: Share = Share { sixteenths: 4, most_bits: 17 };
    pub const FRONTIER_SHARE: Share = Share { sixteenths: 3, most_bits: 20 };
    pub const POOL_SHARE: Share = Share { sixteenths: 3, most_bits: 13 };
    pub const ARENA_SHARE: Share = Share { sixteenths: 2, most_bits: 22 };
    pub const WORKER_SHARE: Share = Share { sixteenths: 2, most_bits: 19 };
    pub const CHILDREN_SHARE: Share = Share { sixteenths: 1, most_bits: 17 };
    pub const SEEN_SHARE: Share = Share { sixteenths: 1, most_bits: 22 };
}

/// The order of the best-first search.
pub mod search {
    /// No refinement is longer than this. It keeps every concept well within the depth limit.
    pub const LONGEST: u16 = 32;
    /// The first visit to a node takes every refinement up to this much longer, which includes one more test.
    pub const FIRST_GROWTH: u16 = 2;
    /// What a node loses if an earlier one covers the same examples. It may still lead elsewhere, so it stays.
    pub const TWIN_PENALTY: f32 = 0.3;
    /// The share of its improvement on its parent that a node gains, as in the program of ParCEL's authors.
    pub const MOMENTUM: f32 = 0.2;
    /// Correctness leads, as in ParCEL, with this much weight on gain to find the large definitions first.
    pub const GAIN_WEIGHT: f32 = 0.3;
    /// What each symbol takes off the priority of a partial definition.
    pub const PARTIAL_PRICE: f32 = 0.015;
    /// Roles make many more concepts of each length, so there the search must stay shallower.
    pub const RELATIONAL_PRICE: f32 = 0.03;
    /// What each symbol takes off a priority in CELOE, whose unions make more concepts still.
    pub const WHOLE_PRICE: f32 = 0.1;
    /// What each symbol costs a whole definition, in examples. It is so small that it only breaks ties.
    pub const WHOLE_TIE_BREAK: f32 = 1.0 / 128.0;
    /// What each symbol takes off an m-estimate, so that a further test must earn two points of precision.
    pub const NOISY_PRICE: f32 = 0.01;
    /// A batch grows by one node after this many visits: small ones follow a lead soonest, and large ones keep
    /// threads busy.
    pub const VISITS_A_TASK: u32 = 16;
    /// With more individuals than this one evaluation is slow, and threads pay off from the first nodes.
    pub const MANY_INDIVIDUALS: usize = 4096;
    /// The least batch for so many individuals.
    pub const LEAST_SLOW_BATCH: usize = 4;
}

/// When a round ends, and what it values.
pub mod round {
    /// How many concepts a round tests without a better result before it accepts its best.
    pub const PATIENCE: u64 = 1500;
    /// With fewer examples than this for each symbol, a definition over roles is likely chance.
    pub const DOUBTFUL_VALUE: f32 = 0.5;
    /// A better one is then worth waiting for.
    pub const DOUBTFUL_PATIENCE: u64 = 4 * PATIENCE;
    /// Before its first result, a round that has nothing to fall back on goes on this long.
    pub const FRUITLESS_PATIENCE: u64 = 200 * PATIENCE;
    /// The symbols that a definition counts beyond its own, so that one large one beats two small ones.
    pub const SHORTEST_OVERHEAD: f32 = 4.0;
    /// So many that length only breaks ties, for the fewest definitions.
    pub const FEWEST_OVERHEAD: f32 = 256.0;
    /// Lazy combination may test one part in this many of the concepts allowed, even after the search has used all.
    pub const LAZY_SHARE: u64 = 8;
}

/// The one tree of the paper's Algorithm 1. The paper gives no weights, so these are from its authors' program.
pub mod tree {
    /// The weight of accuracy, beside 1 for correctness.
    pub const ACCURACY_WEIGHT: f32 = 0.01;
    /// What each step of a node's length bound takes off its priority.
    pub const LENGTH_PRICE: f32 = 0.05;
    /// What each refinement that has been made of a node takes off it.
    pub const REFINEMENT_PRICE: f32 = 0.0001;
    /// Definitions that cover nothing new are kept while the pool holds fewer than this. Each new one is compared
    /// with them all.
    pub const MOST_SPARE: usize = 1024;
}

/// The default learner's choice between an exact definition and noisy rules.
pub mod auto {
    /// Before its first result a round goes on this long. Noisy rules are the better use of more work.
    pub const FRUITLESS_PATIENCE: u64 = 4 * super::round::PATIENCE;
    /// The symbols for each example that an exact definition may have. A longer one lists the noise.
    pub const SYMBOLS_AN_EXAMPLE: f32 = 0.07;
    /// Up to this many parts may be longer, as those over several roles are.
    pub const FEW_PARTS: u32 = 3;
    /// The symbols for each example that so few parts may have.
    pub const FEW_PARTS_SYMBOLS_AN_EXAMPLE: f32 = 0.3;
    /// And the symbols that they may have with no examples at all: two tests and their ⊓.
    pub const FREE_SYMBOLS: f32 = 3.0;
}

/// Rules that allow for noise.
pub mod noisy {
    /// The m of the m-estimate in each pass over a label's examples. A large m gives a few broad rules, and a small
    /// one more and purer rules. Weighing then keeps those that earn their length.
    pub const PASSES: [f32; 2] = [128.0, 16.0];
    /// The papers' methods count every rule alike, so they get one cover, of nearly pure rules.
    pub const PURE_PASS: f32 = 2.0;
    /// Such a rule must also be right more often than not.
    pub const PURE_ESTIMATE: f32 = 0.5;
    /// Searching longer for a noisy rule finds mostly chance patterns.
    pub const PATIENCE: u64 = super::round::PATIENCE / 6;
    /// A role takes several refinements to say anything.
    pub const RELATIONAL_PATIENCE: u64 = super::round::PATIENCE / 2;
    /// A few wrong labels can always be fenced in by some rule, so one must cover this many new examples, or one
    /// in this many of a label with fewer.
    pub const LEAST_SUPPORT: u32 = 4;
    /// And one in this many of a large label.
    pub const LEAST_SHARE: u32 = 200;
    /// A rule with more errors than this for each right example may sharpen the odds, but would mislead a reader.
    pub const MOST_ERRORS: u32 = 2;
}

/// CELOE.
pub mod celoe {
    /// One part in this many of the concepts allowed is left for the fortifiers.
    pub const FORTIFIER_SHARE: u8 = 4;
    /// The m of the m-estimate that picks the disjuncts of the first union. A small one prefers those with no error.
    pub const DISJUNCT_M: f32 = 2.0;
}

/// Fortification.
pub mod fortify {
    /// The fewest negatives that a fortifier removes. A lone one is likely noise.
    pub const LEAST_SUPPORT: u32 = 2;
    /// The most candidates that are ranked. Those that cover least give way.
    pub const MOST_CANDIDATES: usize = 128;
    /// One training example in this many validates, as in the paper.
    pub const VALIDATION_RUN: usize = 9;
    /// The α of the paper's Equation 2: the weight of the positives that a candidate takes away.
    pub const HARM_WEIGHT: f32 = 0.5;
    /// Its β: the weight of brevity.
    pub const BREVITY_WEIGHT: f32 = 0.1;
}

/// The optimiser.
pub mod simplify {
    /// How many times a union may be nested by factoring. More is shorter still, but harder to read.
    pub const FACTOR_DEPTH: u8 = 2;
    /// How many axioms in a row an implication may use. It bounds the time and the stack.
    pub const AXIOM_DEPTH: u8 = 6;
}

/// The fitting of points.
pub mod weigh {
    /// The sweeps over all weights. Points are rounded to tenths of a nat, so more would change little.
    pub const SWEEPS: u8 = 12;
    /// The price of a symbol follows the training error for this many sweeps, and then stays.
    pub const PRICING_SWEEPS: u8 = 4;
    /// The evidence that a noisy rule must bring for each symbol, in nats, where the labels are clean.
    pub const SYMBOL_PRICE: f32 = 0.15;
    /// The noisier the labels, the more it must bring: this much more for each unit of training error.
    pub const ERROR_PRICE: f32 = 3.0;
    /// The ridge penalties keep weights finite where a rule makes no error. Noisy rules are trusted least.
    pub const NOISY_RIDGE: f32 = 0.25;
    pub const BIAS_RIDGE: f32 = 0.1;
    pub const EXACT_RIDGE: f32 = 0.05;
}

/// Learning from normal examples alone.
pub mod normal {
    /// A category with more values than this splits the examples too finely.
    pub const MOST_GROUPS: usize = 64;
    /// What a group must save for each of its ranges, in nats, to be worth a rule.
    pub const RULE_PRICE: f32 = 2.0;
    /// A range counts as at least one part in this many of all values, so one value throughout earns no more.
    pub const FINEST_RANGE: f64 = 1000.0;
    /// The chance of a new category is estimated from these counts: one for each value seen just once (Good and
    /// Turing), and one for each other value, since the rest may have been left out by chance.
    pub const DOUBT_OF_A_SINGLE: f32 = 2.0;
    pub const DOUBT_OF_A_VALUE: f32 = 0.5;
    /// How far an example that was set aside makes its own number normal, as a share of it.
    pub const ASIDE_FACTOR: f64 = 0.3;
    /// And its own time of day, which is rounded by at most the second figure.
    pub const ASIDE_SECONDS: u32 = 3600;
    pub const ASIDE_SLACK: u32 = 600;
    /// How many values show the rate of a tail. More would reach into the body of a small sample.
    pub const TAIL: usize = 8;
    /// Routines drift. This is the least margin, in spreads for each factor of e in the odds against a false alarm.
    pub const DRIFT: f32 = 0.35;
    /// A log of ordinary days has strays: values more than this many margins beyond the rest.
    pub const STRAY_MARGINS: f64 = 3.0;
    /// The most that are left out, which bounds the work.
    pub const MOST_STRAYS: usize = 16;
    /// The most stretches of the day that are cut out: the night, and a pause between each two meals.
    pub const MOST_GAPS: usize = 3;
    /// How much a time of day varies however many were seen, in hours; and how much more with one alone.
    pub const TIME_SPREAD: f32 = 0.75;
    pub const LONE_TIME_SPREAD: f32 = 4.0;
    /// The gap that holds this second of the day is the night.
    pub const SMALL_HOURS: u32 = 4 * 3600 + 1800;
    /// One late evening does not make the whole night usual: its margins are at most this many spreads.
    pub const NIGHT_MARGIN: f32 = 2.4;
    /// A gap counts if this many hours are left of it, beside its margins times the last figure. A pause by day
    /// depends on that day's plans, so only a long one is a habit. The night is one anyway.
    pub const LEAST_NIGHT: f32 = 0.5;
    pub const LEAST_PAUSE: f32 = 4.0;
    pub const GAP_MARGINS: f32 = 1.25;
}
