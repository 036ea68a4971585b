//! Runs Eléna for each label, and hands her terms to the core as given rules.

use alloc::{string::String, vec::Vec};

use fortalice_core::{Algorithm, Fortification, Kind, Multiclass, StopReason};
use hashbrown::HashMap;

use super::Settings;
use super::learn::try_validation_examples;
use super::reason::saturate_facts;
use crate::classic::{Description, Elena, Instance, Theory};
use crate::heap::{Collect, Grow};
use crate::{Axiom, Dataset, Error};

/// How Eléna's part of learning went.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ElenaReport {
    /// The first label's terms.
    pub terms: Vec<Description>,
    /// How many subsumers were tested.
    pub tested: u64,
    /// Why she ended, if it was short of covering every label.
    pub reason: Option<StopReason>,
    /// The data properties that were not used because some individual has several values for them.
    pub left_out: Vec<String>,
}

impl Dataset {
    /// Adds the classes that a theory defines, with their axioms, so that any learner can use them.
    pub fn add_theory(&mut self, theory: &Theory) -> Result<(), Error> {
        for axiom in theory.try_axioms()? {
            if let Axiom::SubClass(_, class) = &axiom {
                self.declare(class, Kind::Class)?;
            }
            self.try_add_axiom(axiom)?;
        }
        Ok(())
    }
}

/// Learns each label's terms, and changes `settings` so that [`learn`](super::learn) makes a model of them.
///
/// The data set must have been given the theory with [`Dataset::add_theory`]. With `instances`, the examples are
/// those descriptions, matched by name; otherwise they are described from the facts. `watch` is told how many
/// subsumers have been tried, and ends the search by returning `false`.
///
/// With `instances`, the theory should not use `inverse`; see [`Theory::extend`].
pub fn run_elena(
    dataset: &Dataset,
    theory: &Theory,
    instances: Option<&[Instance]>,
    settings: &mut Settings,
    watch: &mut dyn FnMut(u64) -> bool,
) -> Result<ElenaReport, Error> {
    let mut examples = settings.examples.as_deref().unwrap_or(dataset.examples()).iter().copied().try_vec()?;
    if !matches!(settings.options.fortification, Fortification::Auto | Fortification::None) {
        if settings.aside.is_empty() {
            settings.aside = try_validation_examples(&examples, settings.options.seed)?;
        }
        settings.aside.sort_unstable();
        examples.retain(|(example, _)| settings.aside.binary_search(example).is_err());
    }
    let elena = Elena { noise: settings.options.noise.into(), ..Elena::default() };
    let saturated = instances.is_none().then(|| saturate_facts(dataset)).transpose()?;
    let is_definition = dataset.labels().count() == 2 && settings.options.multiclass == Multiclass::Auto;
    let (mut report, mut polls) = (ElenaReport::default(), 0);
    for (label, _) in dataset.labels().take(if is_definition { 1 } else { usize::MAX }) {
        let mut over_limit = false;
        let should_stop = &mut || {
            polls += 1;
            over_limit = polls > settings.options.max_concepts.saturating_add(examples.len() as u64);
            over_limit || !watch(polls)
        };
        let learned = match &saturated {
            Some(facts) => elena.try_learn_observations(theory, &facts.dataset, &examples, label, should_stop)?,
            None => {
                let labels: HashMap<_, _> = examples.iter().copied().collect();
                let described = instances.unwrap_or_default().iter().filter_map(|instance| {
                    let own = labels.get(&dataset.find_individual(&instance.name)?)?;
                    Some(Instance::new(&instance.name, Some(*own == label), instance.description.clone()))
                });
                elena.learn(theory, &described.collect::<Vec<_>>(), should_stop)
            }
        };
        report.tested += learned.tested;
        report.reason = report.reason.max(match learned.stopped {
            true => Some(if over_limit { StopReason::ConceptLimit } else { StopReason::Stopped }),
            false => (learned.uncovered > 0 && elena.noise == 0.0).then_some(StopReason::Exhausted),
        });
        for term in &learned.terms {
            settings.rules.try_push((label, theory.try_compile(term)?))?;
        }
        if label.index() == 0 {
            (report.terms, report.left_out) = (learned.terms, learned.left_out);
        }
        // Each further label would index all the facts before it noticed the stop.
        if learned.stopped {
            break;
        }
    }
    // The terms print as Eléna found them.
    (settings.options.algorithm, settings.options.simplify) = (Algorithm::Given, false);
    Ok(report)
}
