//! Finds what users mean by the names that they type.

use std::collections::HashMap;

use fortalice_alloc::Dataset;
use fortalice_core::Individual;

use super::error::{Error, Result, quote};

/// A column name without its letter case and spacing.
pub(super) fn fold(name: &str) -> String {
    name.chars().filter(|&c| !c.is_whitespace() && c != '_' && c != '-').flat_map(char::to_lowercase).collect()
}

pub(super) fn is_one_of(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// The last part of an IRI.
pub(super) fn local_name(iri: &str) -> &str {
    let cut = iri.rfind('#').or_else(|| iri.rfind('/')).or_else(|| iri.rfind(':'));
    cut.map_or(iri, |cut| &iri[cut + 1..])
}

pub(super) fn without_brackets(iri: &str) -> &str {
    iri.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(iri)
}

/// Finds individuals by full IRI or by local name.
pub(super) struct Individuals<'a> {
    dataset: &'a Dataset,
    /// The first individual of each local name, and the second if there is one.
    local: HashMap<&'a str, (Individual, Option<Individual>)>,
}

impl<'a> Individuals<'a> {
    pub fn of(dataset: &'a Dataset) -> Self {
        let mut local = HashMap::<_, (_, Option<_>)>::new();
        for (individual, name) in dataset.named_individuals() {
            let entry = local.entry(local_name(name));
            entry.and_modify(|found| found.1 = found.1.or(Some(individual))).or_insert((individual, None));
        }
        Self { dataset, local }
    }

    pub fn find(&self, name: &str) -> Result<Option<Individual>> {
        let name = without_brackets(name);
        if let Some(individual) = self.dataset.find_individual(name) {
            return Ok(Some(individual));
        }
        match self.local.get(name) {
            Some(&(first, Some(second))) => {
                let [first, second] = [first, second].map(|id| quote(self.dataset.individual_name(id).unwrap_or(name)));
                Err(Error::new(format!("{} could be {first} or {second}", quote(name)), "write the full IRI"))
            }
            found => Ok(found.map(|&(individual, _)| individual)),
        }
    }
}
