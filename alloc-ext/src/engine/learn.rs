//! Learns a model from a data set.

use alloc::{string::String, vec::Vec};

use fortalice_core::internals::HANDLE_BYTES;
use fortalice_core::{self as core, Individual, KnowledgeBase, Label, Learner, Options, Progress};

use super::lower::{Plan, allocate};
use crate::heap::{Collect, Fallible, or_abort};
use crate::{Dataset, Error, Expression};

/// The work between two calls of the caller's `watch`.
pub(super) const STEP: u32 = 4096;

/// How to learn from a data set.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The learner's options.
    pub options: Options,
    /// The size of the whole workspace in bytes, facts included, as on a device. By default it is ample.
    pub memory: Option<usize>,
    /// How many threads search, under the `std` feature; 0 means 1. The model is the same for any number.
    /// Each thread of several has a cache of its own, outside the workspace.
    pub threads: usize,
    /// The examples to learn from, in place of the data set's own.
    pub examples: Option<Vec<(Individual, Label)>>,
    /// Examples to set apart; see [`KnowledgeBase::set_aside`].
    pub aside: Vec<Individual>,
    /// The rules for [`core::Algorithm::Given`].
    pub rules: Vec<(Label, Expression)>,
}

/// A model, and how its learning went.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Learned {
    /// The bytes that [`core::Model::load`] reads.
    pub model: Vec<u8>,
    /// The learner's last report.
    pub progress: Progress,
    /// The bytes of the workspace that were used, facts included.
    pub peak_bytes: usize,
    /// The classes with a definition that was not applied, because it lies on a cycle through negation.
    pub cyclic: Vec<String>,
}

/// Learns a model.
///
/// `watch` is called once the facts are in the workspace, and then after every few thousand concepts. When it
/// returns `false`, the search ends and the model is made from what has been found.
// Inlined, the learner would lie on a device's stack while Eléna runs too.
#[inline(never)]
pub fn learn(
    dataset: &Dataset,
    settings: &Settings,
    watch: &mut dyn FnMut(&Progress) -> bool,
) -> Result<Learned, Error> {
    let examples = settings.examples.as_deref().unwrap_or(dataset.examples());
    let rules = settings.rules.iter().map(|(_, rule)| rule).try_vec()?;
    Plan::new(dataset, examples, &rules)?.run(&mut |plan, base| {
        let moved = |individual: &Individual| plan.moved.get(individual.index()).copied().ok_or(Error::ForeignId);
        for (example, label) in examples {
            base.add_example(moved(example)?, *label)?;
        }
        for example in &settings.aside {
            base.set_aside(moved(example)?)?;
        }
        for (label, rule) in &settings.rules {
            let concept = plan.concept(base, rule)?;
            base.add_axiom(core::Axiom::Rule(concept, *label))?;
        }
        let (facts, least) =
            (HANDLE_BYTES + KnowledgeBase::bytes(&plan.capacity), Learner::least_bytes(&plan.capacity));
        // Ample is 64 MiB, and a few thousand rows more for the cache of a large problem.
        let ample = least + (64 << 20) + dataset.individual_count().saturating_mul(256).min(1 << 30);
        let mut buffer = allocate(settings.memory.map_or(ample, |memory| memory.saturating_sub(facts)))?;
        // The learner is large, and firmware has little stack for a copy of it.
        let mut built = Learner::new(base, &mut buffer, &settings.options);
        let learner = built.as_mut().map_err(|error| match *error {
            core::Error::BufferTooSmall { needed } => {
                core::Error::BufferTooSmall { needed: needed.saturating_add(facts) }
            }
            other => other,
        })?;
        let progress = run(learner, settings.threads, watch)?;
        let mut model = allocate(learner.model_bytes()?)?;
        learner.write_model(&mut model)?;
        let peak_bytes = facts + learner.peak_bytes();
        Ok(Learned { model, progress, peak_bytes, cyclic: plan.cyclic(base)? })
    })
}

/// The examples that a ranked fortification would validate on, in ascending order. Whoever makes given rules
/// should leave them out, and pass them as [`Settings::aside`].
pub fn validation_examples(examples: &[(Individual, Label)], seed: u64) -> Vec<Individual> {
    or_abort(try_validation_examples(examples, seed))
}

pub(super) fn try_validation_examples(examples: &[(Individual, Label)], seed: u64) -> Fallible<Vec<Individual>> {
    let mut sorted = examples.iter().copied().try_vec()?;
    sorted.sort_unstable();
    let mut ranks = [0; Label::LIMIT];
    let validates = |&(_, label): &(Individual, Label)| {
        ranks[label.index()] += 1;
        core::internals::is_for_validation(seed, label.index(), ranks[label.index()] - 1)
    };
    sorted.into_iter().filter(validates).map(|(example, _)| example).try_vec()
}

#[cfg_attr(not(feature = "std"), expect(unused_variables))]
fn run(
    learner: &mut Learner<'_, '_>,
    threads: usize,
    watch: &mut dyn FnMut(&Progress) -> bool,
) -> Result<Progress, Error> {
    #[cfg(feature = "std")]
    let start = std::time::Instant::now();
    let mut progress = learner.progress();
    while progress.finished.is_none() {
        if !watch(&progress) {
            learner.stop();
        }
        #[cfg(feature = "std")]
        if threads > 1 && start.elapsed() > super::threads::WORTH_THREADS {
            return super::threads::run(learner, threads, watch);
        }
        progress = learner.step(STEP)?;
    }
    Ok(progress)
}
