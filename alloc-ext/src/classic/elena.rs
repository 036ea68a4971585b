//! Eléna's options and results, and the two kinds of example that it learns from.

use alloc::{string::String, vec::Vec};

use fortalice_core::{Individual, Label};

use super::cover::Search;
use super::observe::Observer;
use super::prune::prune;
use super::{Description, Instance, Theory};
use crate::Dataset;
use crate::heap::{Fallible, Grow, or_abort};

/// The bottom-up learner: it covers the positive examples greedily with common subsumers that exclude the negatives.
///
/// Learning polls `should_stop` before each subsumer that it tests and each example that it describes. Once that
/// returns true, the terms so far are the result. The same input always gives the same terms.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Elena {
    /// From 0 (the default) to 1. A term may cover this many negatives for each positive that it adds, and this share
    /// of the positives may be left uncovered.
    pub noise: f64,
    /// How many roles in a row the description of an observation follows: 2 by default, at most 10. It is raised to
    /// the depth of the theory's conclusions.
    pub depth: usize,
}

/// What Eléna found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Learned {
    /// The disjuncts of the definition, in the order found.
    pub terms: Vec<Description>,
    /// How many subsumers were tested against the negatives.
    pub tested: u64,
    /// How many positives no term covers: through noise, a stop, or being indistinguishable from a negative.
    pub uncovered: usize,
    /// Whether `should_stop` ended the search.
    pub stopped: bool,
    /// The data properties that were not used because some individual has several values for them.
    pub left_out: Vec<String>,
}

impl Default for Elena {
    fn default() -> Self {
        Self { noise: 0.0, depth: 2 }
    }
}

impl Elena {
    /// Learns from the labelled instances, extended by the theory. Each term keeps all that its positives share.
    ///
    /// The theory should not use `inverse`; see [`Theory::extend`].
    pub fn learn(&self, theory: &Theory, instances: &[Instance], should_stop: &mut dyn FnMut() -> bool) -> Learned {
        let labelled = instances.iter().filter_map(|instance| Some((instance.label?, &instance.description)));
        or_abort(self.cover(
            labelled,
            |description| Ok(Some(theory.extend(description))),
            |term, _| Ok(term),
            should_stop,
        ))
    }

    /// Learns `label` against the other labels of `examples`, from a saturated data set under a closed world.
    ///
    /// Each term keeps only the conjuncts that it needs to exclude negatives, or all of them if there are no negatives.
    pub fn learn_observations(
        &self,
        theory: &Theory,
        dataset: &Dataset,
        examples: &[(Individual, Label)],
        label: Label,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Learned {
        or_abort(self.try_learn_observations(theory, dataset, examples, label, should_stop))
    }

    pub(crate) fn try_learn_observations(
        &self,
        theory: &Theory,
        dataset: &Dataset,
        examples: &[(Individual, Label)],
        label: Label,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Fallible<Learned> {
        let mut observer = Observer::new(dataset, theory, self.depth)?;
        let labelled = examples.iter().map(|&(individual, own)| (own == label, individual));
        // An example's own name says nothing about a new one, but a default that lists individuals depends on it.
        let named = theory.conclusions.iter().any(|conclusion| conclusion.term.one_of.is_some());
        let describe = |individual| {
            Ok(observer
                .describe(individual)?
                .map(|term| if named { term } else { Description { one_of: None, ..term } }))
        };
        let learned = self.cover(labelled, describe, |term, negatives| prune(term, negatives, theory), should_stop)?;
        Ok(Learned { left_out: observer.left_out, ..learned })
    }

    /// The extended descriptions that [`learn_observations`](Self::learn_observations) would learn from.
    ///
    /// The numbers of a role's fillers are described by their range. An individual that the data set lacks
    /// is described as ⊤.
    pub fn describe(&self, theory: &Theory, dataset: &Dataset, individuals: &[Individual]) -> Vec<Description> {
        let mut observer = or_abort(Observer::new(dataset, theory, self.depth));
        individuals.iter().map(|&individual| or_abort(observer.describe(individual)).unwrap_or_default()).collect()
    }

    /// Describes the examples and covers the positives. `finish` is given each term and the negatives.
    fn cover<T>(
        &self,
        examples: impl Iterator<Item = (bool, T)> + Clone,
        mut describe: impl FnMut(T) -> Fallible<Option<Description>>,
        finish: impl Fn(Description, &[Description]) -> Fallible<Description>,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Fallible<Learned> {
        let (mut positives, mut negatives) = (Vec::new(), Vec::new());
        for (positive, example) in examples.clone() {
            if should_stop() {
                let uncovered = examples.filter(|example| example.0).count();
                return Ok(Learned { uncovered, stopped: true, ..Learned::default() });
            }
            if positive { &mut positives } else { &mut negatives }.try_extend(describe(example)?)?;
        }
        Search::new(&positives, &negatives, self.noise, should_stop)?.run(&|term| finish(term, &negatives))
    }
}
