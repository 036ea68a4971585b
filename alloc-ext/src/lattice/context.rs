//! The table of which rules fire together, with class counts.

use alloc::{collections::BTreeMap, string::String, vec, vec::Vec};

use fortalice_core::{Label, Model};

use crate::Error;

/// A formal context of examples and rules. Examples that fire the same rules are only counted.
#[derive(Clone, Debug)]
pub struct Context {
    pub(super) labels: Vec<String>,
    /// The label that each rule speaks for.
    pub(super) rules: Vec<Label>,
    /// For each ascending set of rules, the examples of each label that fire exactly those.
    groups: BTreeMap<Vec<usize>, Vec<u32>>,
}

impl Context {
    /// A context without examples, from the labels' names and the label that each rule speaks for.
    pub fn new<'a>(labels: impl IntoIterator<Item = &'a str>, rules: impl IntoIterator<Item = Label>) -> Self {
        let labels = labels.into_iter().take(Label::LIMIT).map(String::from).collect();
        Self { labels, rules: rules.into_iter().collect(), groups: BTreeMap::new() }
    }

    /// Adds an example and the rules that fire on it, counting from 0. It fails for a rule or label that the
    /// context does not have.
    pub fn add(&mut self, fired: &[usize], label: Label) -> Result<(), Error> {
        if label.index() >= self.labels.len() || fired.iter().any(|&rule| rule >= self.rules.len()) {
            return Err(Error::ForeignId);
        }
        self.groups.entry(ascending(fired)).or_insert_with(|| vec![0; self.labels.len()])[label.index()] += 1;
        Ok(())
    }

    pub(super) fn groups(&self) -> Vec<Group<'_>> {
        self.groups.iter().map(|(fired, counts)| Group { fired, counts }).collect()
    }

    /// The examples of each label in some groups.
    pub(super) fn counts<'g>(&self, groups: impl IntoIterator<Item = &'g Group<'g>>) -> Vec<u32> {
        let mut sums = vec![0; self.labels.len()];
        for group in groups {
            sums.iter_mut().zip(group.counts).for_each(|(sum, count)| *sum += count);
        }
        sums
    }
}

impl From<&Model<'_>> for Context {
    /// A context with the model's labels and rules, and no examples.
    fn from(model: &Model<'_>) -> Self {
        let rules = (0..model.rule_count()).filter_map(|index| model.rule(index));
        Self::new(model.labels().map(|(_, name)| name), rules.map(|rule| rule.label))
    }
}

/// The examples that fire exactly the same rules.
#[derive(Clone, Copy)]
pub(super) struct Group<'c> {
    pub fired: &'c [usize],
    pub counts: &'c [u32],
}

impl Group<'_> {
    pub fn fires(&self, rule: usize) -> bool {
        self.fired.binary_search(&rule).is_ok()
    }
}

pub(super) fn ascending(rules: &[usize]) -> Vec<usize> {
    let mut sorted = rules.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    sorted
}
