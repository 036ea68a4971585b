//! Classifies a data set's individuals with the core's classifier.

use alloc::{vec, vec::Vec};

use fortalice_core::{
    self as core, Explanation, Individual, Kind, Label, Model, Observation, Pool, Predicate, Text, Value,
};

use super::lower::allocate;
use crate::{Assertion, Dataset, Error};

/// A model's answer for one individual.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// The answer, or nothing if it depends on an unknown value.
    pub label: Option<Label>,
    /// Why.
    pub explanation: Explanation,
    /// The rules that fired, counting from 0.
    pub fired: Vec<usize>,
    /// Each label's probability. It is empty if an unknown value left some rule in doubt.
    pub probabilities: Vec<f32>,
}

/// Classifies individuals of a data set, whose names are matched to the model's. It applies the model's axioms,
/// not the data set's. Labels in the answers are the model's.
pub fn classify(model: &Model<'_>, dataset: &Dataset, individuals: &[Individual]) -> Result<Vec<Verdict>, Error> {
    if individuals.iter().any(|individual| individual.index() >= dataset.individual_count()) {
        return Err(Error::ForeignId);
    }
    let mut facts = needed_facts(model, dataset);
    let needs_links = model.signatures().any(|signature| signature.needed && signature.kind == Kind::Role);
    let mut verdicts = Vec::with_capacity(individuals.len());
    if needs_links {
        let mut room = Room::for_facts(&mut facts, dataset.individual_count());
        room.observe(model, &mut |observation| {
            verdicts.clear();
            (0..dataset.individual_count()).try_for_each(|_| observation.add_individual().map(drop))?;
            facts.iter().try_for_each(|fact| observation.assert(fact.subject, fact.predicate, fact.value))?;
            individuals
                .iter()
                .try_for_each(|&individual| judge(model, observation, individual).map(|verdict| verdicts.push(verdict)))
        })?;
        return Ok(verdicts);
    }
    // Without links each individual is an observation by itself, which keeps its unknown values apart.
    facts.sort_by_key(|fact| fact.subject);
    let longest = facts.chunk_by(|a, b| a.subject == b.subject).map(<[_]>::len).max().unwrap_or(0);
    Room { individuals: 1 + longest, links: longest }.observe(model, &mut |observation| {
        individuals.iter().try_for_each(|&individual| {
            observation.clear();
            let row = observation.add_individual()?;
            let own = facts[facts.partition_point(|fact| fact.subject < individual)..].iter();
            own.take_while(|fact| fact.subject == individual)
                .try_for_each(|fact| observation.assert(row, fact.predicate, fact.value))?;
            judge(model, observation, row).map(|verdict| verdicts.push(verdict))
        })
    })?;
    Ok(verdicts)
}

fn judge(model: &Model<'_>, observation: &mut Observation<'_>, individual: Individual) -> Result<Verdict, core::Error> {
    let (label, explanation) = observation.explain(individual)?;
    let fired = observation.fired().collect();
    let probabilities = core::internals::probabilities(observation, model.labels().len()).collect();
    Ok(Verdict { label, explanation, fired, probabilities })
}

/// The facts that the model depends on, with its ids for predicates and texts.
fn needed_facts(model: &Model<'_>, dataset: &Dataset) -> Vec<Assertion> {
    let mut predicates: Vec<Option<Predicate>> = vec![None; dataset.predicates().count()];
    let mut facts = Vec::new();
    for signature in model.signatures().filter(|signature| signature.needed) {
        if let Some(own) = dataset.find_predicate(signature.name, signature.kind) {
            predicates[own.index()] = Some(signature.predicate);
        }
        if let Some(subject) = dataset.find_individual(signature.name).filter(|_| signature.kind == Kind::Nominal) {
            facts.push(Assertion { subject, predicate: signature.predicate, value: Value::Member });
        }
    }
    let mut texts = vec![Text::OTHER; dataset.texts().count()];
    for (text, name) in model.mentioned_texts() {
        if let Some(own) = dataset.find_text(name) {
            texts[own.index()] = text;
        }
    }
    facts.extend(dataset.assertions().iter().filter_map(|fact| {
        let value = if let Value::Text(text) = fact.value { Value::Text(texts[text.index()]) } else { fact.value };
        Some(Assertion { predicate: predicates[fact.predicate.index()]?, value, ..*fact })
    }));
    facts
}

/// The size of an observation.
struct Room {
    individuals: usize,
    links: usize,
}

impl Room {
    /// Room for a whole data set. It sorts the facts.
    fn for_facts(facts: &mut [Assertion], individuals: usize) -> Self {
        facts.sort_by_key(|fact| (fact.subject, fact.predicate));
        let mut room = Self { individuals, links: 0 };
        for run in facts.chunk_by(|a, b| (a.subject, a.predicate) == (b.subject, b.predicate)) {
            match run[0].value {
                Value::Link(_) => room.links += run.len(),
                _ if run.len() > 1 => {
                    (room.individuals, room.links) = (room.individuals + run.len(), room.links + run.len())
                }
                _ => {}
            }
        }
        room
    }

    /// Runs `task` on an empty observation, and again with more room if implied links do not fit.
    fn observe(
        &mut self,
        model: &Model<'_>,
        task: &mut dyn FnMut(&mut Observation<'_>) -> Result<(), core::Error>,
    ) -> Result<(), Error> {
        loop {
            let mut buffer = allocate(Observation::bytes(model, self.individuals, self.links))?;
            match task(&mut Observation::new(model, &mut buffer, self.individuals, self.links)?) {
                Err(core::Error::Full(Pool::Links)) => {
                    self.links = super::lower::more_room(self.links as u32)? as usize
                }
                outcome => return Ok(outcome?),
            }
        }
    }
}
