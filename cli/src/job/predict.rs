//! Loads a model, and classifies a problem's individuals with it.

use std::collections::{HashMap, HashSet};
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use fortalice_alloc::classic::Document;
use fortalice_alloc::{Expression, attach, classify, fortifiers, lattice, query};
use fortalice_core::{Explanation, Individual, Label, Model};

use super::{LABEL_TAG, Problem, TERMS_TAG};
use crate::input::limits;

/// A model's answer for one individual; see [`fortalice_alloc::Verdict`].
pub struct Prediction {
    pub label: Option<Label>,
    pub reason: Reason,
    pub fired: Vec<usize>,
    pub probabilities: Vec<f32>,
}

pub enum Reason {
    Rules(Explanation),
    /// For a description: the stored term that subsumes it, if any.
    Term(Option<usize>),
    /// For a description: a term subsumes it, but a fortifier covers it.
    Fortified,
}

pub fn read_model(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(limits::FILE_BYTES as u64).read_to_end(&mut bytes));
    read.with_context(|| format!("{}: cannot read the model", path.display()))?;
    Ok(bytes)
}

pub fn load_model<'m>(path: &Path, bytes: &'m [u8]) -> Result<Model<'m>> {
    let model = Model::load(bytes).map_err(|error| anyhow!("{}: {error}", path.display()))?;
    // A dump of a flash partition ends in erased bytes. Anything else after the model is a sign of damage.
    if bytes[model.bytes().len()..].iter().any(|&byte| byte != 0xff) {
        bail!("{}: there are other bytes after the model's end, so the file is damaged", path.display());
    }
    Ok(model)
}

/// Eléna's terms and theory, if the model holds them.
pub fn stored_terms(model: &Model<'_>) -> Result<Option<Document>> {
    let parse = |bytes| Ok(Document::parse(str::from_utf8(bytes)?, None)?);
    model
        .attachment(TERMS_TAG)
        .map(parse)
        .transpose()
        .map_err(|error: anyhow::Error| error.context("the model's terms cannot be read"))
}

/// The header of the column that the model's labels came from, if it holds one.
pub fn label_column<'m>(model: &Model<'m>) -> Option<&'m str> {
    str::from_utf8(model.attachment(LABEL_TAG)?).ok().filter(|header| !header.is_empty())
}

impl Problem {
    /// Saves a table's header of labels with a model, for [`label_column`] to find.
    pub(super) fn attach_label_column(&self, model: &mut Vec<u8>) -> Result<()> {
        let header = self.layout.as_ref().and_then(|layout| layout.label.as_ref());
        Ok(header.map_or(Ok(()), |header| attach(model, LABEL_TAG, header.as_bytes()))?)
    }

    /// Classifies observations with the model's rules, and descriptions by subsumption if it has terms.
    pub fn predict(&self, model: &Model<'_>, individuals: &[Individual]) -> Result<Vec<Prediction>> {
        let place = || self.path.display().to_string();
        // Terms with inverse roles are refused, and observations do not need them.
        let terms = if self.instances.is_empty() { None } else { stored_terms(model)? };
        let Some(document) = terms else {
            let verdicts = classify(model, &self.dataset, individuals).with_context(place)?.into_iter();
            let predictions = verdicts.map(|verdict| Prediction {
                label: verdict.label,
                reason: Reason::Rules(verdict.explanation),
                fired: verdict.fired,
                probabilities: verdict.probabilities,
            });
            return Ok(predictions.collect());
        };
        let (positive, negative) = (model.labels().next().map(|(label, _)| label), Some(model.default_label()));
        let mut facts = self.dataset.clone();
        document.theory.axioms().into_iter().for_each(|axiom| facts.add_axiom(axiom));
        let guards = Expression::or(positive.map(|label| fortifiers(model, label)).unwrap_or_default());
        let guarded: HashSet<_> = query(&facts, &guards).with_context(place)?.into_iter().collect();
        let descriptions: HashMap<_, _> =
            self.instances.iter().map(|instance| (instance.name.as_str(), &instance.description)).collect();
        let judge = |individual: &Individual| {
            let description = self.dataset.individual_name(*individual).and_then(|name| descriptions.get(name));
            let (label, reason) =
                match description.and_then(|description| document.theory.classify(&document.terms, description)) {
                    Some(_) if guarded.contains(individual) => (negative, Reason::Fortified),
                    Some(term) => (positive, Reason::Term(Some(term))),
                    None => (negative, Reason::Term(None)),
                };
            let fired = if let Reason::Term(Some(term)) = reason { vec![term] } else { Vec::new() };
            Prediction {
                label,
                reason,
                fired,
                probabilities: model.labels().map(|(own, _)| f32::from(Some(own) == label)).collect(),
            }
        };
        Ok(individuals.iter().map(judge).collect())
    }

    /// The table of which rules fire together on the examples.
    pub fn context(&self, model: &Model<'_>) -> Result<lattice::Context> {
        let (examples, labels): (Vec<_>, Vec<_>) = self.dataset.examples().iter().copied().unzip();
        let mut context = lattice::Context::from(model);
        for (prediction, label) in self.predict(model, &examples)?.iter().zip(labels) {
            context.add(&prediction.fired, label)?;
        }
        Ok(context)
    }

    /// The individuals that `classify` answers for, with their names.
    pub fn subjects(&self) -> Vec<(Individual, &str)> {
        let named = |name| self.dataset.find_individual(name).map(|individual| (individual, name));
        match self.instances.is_empty() {
            true => self.dataset.named_individuals().collect(),
            false => self.instances.iter().filter_map(|instance| named(instance.name.as_str())).collect(),
        }
    }
}
