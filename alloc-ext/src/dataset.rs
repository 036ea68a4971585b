//! A growable problem: names, facts, axioms and labelled examples.

use alloc::{string::String, vec::Vec};
use core::hash::BuildHasher;

use fortalice_core::{Individual, Kind, Label, Predicate, Text, Value};
use hashbrown::{DefaultHashBuilder, HashTable};

use crate::heap::{Collect, Fallible, Grow, OutOfMemory, or_abort, string};
use crate::{Axiom, Error};

/// One fact.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Assertion {
    /// What the fact is about.
    pub subject: Individual,
    /// The class, role or property.
    pub predicate: Predicate,
    /// The object of the fact.
    pub value: Value,
}

/// Names, facts, axioms and labelled examples, in memory that grows.
///
/// Ids count from 0 in the order of first mention. In a two-class problem the first label is the positive one.
#[derive(Clone, Debug, Default)]
pub struct Dataset {
    individuals: Interner<()>,
    predicates: Interner<Kind>,
    texts: Interner<()>,
    labels: Interner<()>,
    assertions: Vec<Assertion>,
    axioms: Vec<Axiom>,
    examples: Vec<(Individual, Label)>,
    ignored: Vec<Predicate>,
}

impl Dataset {
    /// An empty data set.
    pub fn new() -> Self {
        Self::default()
    }

    /// The individual of this name, added if it is new.
    pub fn individual(&mut self, name: &str) -> Result<Individual, Error> {
        self.individuals.intern(name, (), Individual::new)?.ok_or(TOO_MANY_INDIVIDUALS)
    }

    /// A new individual with no name, such as a blank node.
    pub fn anonymous_individual(&mut self) -> Result<Individual, Error> {
        let individual = Individual::new(self.individuals.entries.len()).ok_or(TOO_MANY_INDIVIDUALS)?;
        self.individuals.entries.try_push((String::new(), ()))?;
        Ok(individual)
    }

    /// The predicate of this name and kind, added if it is new. One name can have several kinds.
    pub fn declare(&mut self, name: &str, kind: Kind) -> Result<Predicate, Error> {
        let full = Error::TooMany { what: "classes and properties", limit: Predicate::LIMIT };
        self.predicates.intern(name, kind, Predicate::new)?.ok_or(full)
    }

    /// The id of this text value, added if it is new.
    pub fn text(&mut self, text: &str) -> Result<Text, Error> {
        let full = Error::TooMany { what: "different texts", limit: Text::LIMIT };
        self.texts.intern(text, (), Text::new)?.ok_or(full)
    }

    /// The label of this name, added if it is new.
    pub fn label(&mut self, name: &str) -> Result<Label, Error> {
        let full = Error::TooMany { what: "labels", limit: Label::LIMIT };
        self.labels.intern(name, (), Label::new)?.ok_or(full)
    }

    /// Adds a fact. An individual can have several values for one predicate.
    pub fn assert(&mut self, subject: Individual, predicate: Predicate, value: Value) -> Result<(), Error> {
        let (name, kind) = self.predicate(predicate).ok_or(Error::ForeignId)?;
        if !value.suits(kind) {
            return Err(Error::WrongValue(string(name)?));
        }
        let known = match value {
            Value::Link(object) => object.index() < self.individual_count(),
            Value::Text(text) => self.text_of(text).is_some(),
            _ => true,
        };
        if !known || subject.index() >= self.individual_count() {
            return Err(Error::ForeignId);
        }
        Ok(self.assertions.try_push(Assertion { subject, predicate, value })?)
    }

    /// Adds an axiom. The names in it need no declaration.
    pub fn add_axiom(&mut self, axiom: Axiom) {
        or_abort(self.try_add_axiom(axiom));
    }

    pub(crate) fn try_add_axiom(&mut self, axiom: Axiom) -> Fallible {
        self.axioms.try_push(axiom)
    }

    /// Makes the individual an example of the label.
    pub fn add_example(&mut self, individual: Individual, label: Label) -> Result<(), Error> {
        if individual.index() >= self.individual_count() || self.label_name(label).is_none() {
            return Err(Error::ForeignId);
        }
        Ok(self.examples.try_push((individual, label))?)
    }

    /// Keeps the predicate out of learned rules. Saturation and queries still use it.
    pub fn ignore(&mut self, predicate: Predicate) {
        or_abort(self.try_ignore(predicate));
    }

    pub(crate) fn try_ignore(&mut self, predicate: Predicate) -> Fallible {
        self.ignored.try_push(predicate)
    }

    /// The individual of this name, if there is one.
    pub fn find_individual(&self, name: &str) -> Option<Individual> {
        Individual::new(self.individuals.find(name, ())?)
    }

    /// The predicate of this name and kind, if there is one.
    pub fn find_predicate(&self, name: &str, kind: Kind) -> Option<Predicate> {
        Predicate::new(self.predicates.find(name, kind)?)
    }

    /// The number of individuals, named or not.
    pub fn individual_count(&self) -> usize {
        self.individuals.entries.len()
    }

    /// The individual's name, unless it is anonymous.
    pub fn individual_name(&self, individual: Individual) -> Option<&str> {
        self.individuals.name(individual.index()).filter(|name| !name.is_empty())
    }

    /// The individuals that have names.
    pub fn named_individuals(&self) -> impl Iterator<Item = (Individual, &str)> {
        let all = self.individuals.iter(Individual::new);
        all.filter_map(|(individual, name, ())| (!name.is_empty()).then_some((individual, name)))
    }

    /// A predicate's name and kind.
    pub fn predicate(&self, predicate: Predicate) -> Option<(&str, Kind)> {
        self.predicates.entries.get(predicate.index()).map(|(name, kind)| (name.as_str(), *kind))
    }

    /// All predicates, with their names and kinds.
    pub fn predicates(&self) -> impl Iterator<Item = (Predicate, &str, Kind)> {
        self.predicates.iter(Predicate::new)
    }

    /// The text that an id stands for.
    pub fn text_of(&self, text: Text) -> Option<&str> {
        self.texts.name(text.index())
    }

    /// The id of this text, if there is one.
    pub fn find_text(&self, text: &str) -> Option<Text> {
        Text::new(self.texts.find(text, ())?)
    }

    /// All texts, with their ids.
    pub fn texts(&self) -> impl Iterator<Item = (Text, &str)> {
        self.texts.iter(Text::new).map(|(id, text, ())| (id, text))
    }

    /// A label's name.
    pub fn label_name(&self, label: Label) -> Option<&str> {
        self.labels.name(label.index())
    }

    /// All labels, with their names.
    pub fn labels(&self) -> impl Iterator<Item = (Label, &str)> {
        self.labels.iter(Label::new).map(|(label, name, ())| (label, name))
    }

    /// The facts, in the order given.
    pub fn assertions(&self) -> &[Assertion] {
        &self.assertions
    }

    /// The axioms, in the order given.
    pub fn axioms(&self) -> &[Axiom] {
        &self.axioms
    }

    /// The labelled examples, in the order given.
    pub fn examples(&self) -> &[(Individual, Label)] {
        &self.examples
    }

    /// The predicates that learned rules must not use.
    pub fn ignored(&self) -> &[Predicate] {
        &self.ignored
    }

    /// A data set with these predicates, texts and labels, and nothing else.
    pub(crate) fn symbols(&self) -> Fallible<Self> {
        Ok(Self {
            predicates: self.predicates.try_clone()?,
            texts: self.texts.try_clone()?,
            labels: self.labels.try_clone()?,
            ..Self::default()
        })
    }

    /// This data set with no axioms and with other facts, which may use the further names in `symbols`.
    pub(crate) fn with_facts(&self, symbols: Self, assertions: Vec<Assertion>) -> Fallible<Self> {
        Ok(Self {
            individuals: self.individuals.try_clone()?,
            assertions,
            examples: self.examples.iter().copied().try_vec()?,
            ignored: self.ignored.iter().copied().try_vec()?,
            ..symbols
        })
    }
}

const TOO_MANY_INDIVIDUALS: Error = Error::TooMany { what: "individuals", limit: Individual::LIMIT };

/// Numbers names in the order of first mention. Equal names with different tags get different numbers.
#[derive(Clone, Debug)]
struct Interner<T> {
    entries: Vec<(String, T)>,
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), table: HashTable::new(), hasher: DefaultHashBuilder::default() }
    }
}

impl<T: Copy + PartialEq> Interner<T> {
    fn find(&self, name: &str, tag: T) -> Option<usize> {
        let same = |&index: &u32| {
            let entry = &self.entries[index as usize];
            entry.0 == name && entry.1 == tag
        };
        self.table.find(self.hasher.hash_one(name), same).map(|&index| index as usize)
    }

    /// The name's id, unless ids have run out.
    fn intern<Id>(&mut self, name: &str, tag: T, id: fn(usize) -> Option<Id>) -> Fallible<Option<Id>> {
        if let Some(index) = self.find(name, tag) {
            return Ok(id(index));
        }
        let index = self.entries.len();
        let Some(new) = id(index) else { return Ok(None) };
        self.entries.try_push((string(name)?, tag))?;
        self.list(index as u32).inspect_err(|_| self.entries.truncate(index))?;
        Ok(Some(new))
    }

    /// Lets `find` find an entry.
    fn list(&mut self, index: u32) -> Fallible {
        let Self { entries, table, hasher } = self;
        let hash = |&index: &u32| hasher.hash_one(entries[index as usize].0.as_str());
        table.try_reserve(1, hash).map_err(|_| OutOfMemory::of::<u32>(entries.len()))?;
        table.insert_unique(hash(&index), index, hash);
        Ok(())
    }

    fn try_clone(&self) -> Fallible<Self> {
        let entries = self.entries.iter().map(|(name, tag)| string(name).map(|name| (name, *tag))).try_results()?;
        let mut copy = Self { entries, ..Self::default() };
        self.table.iter().try_for_each(|&index| copy.list(index))?;
        Ok(copy)
    }

    fn name(&self, index: usize) -> Option<&str> {
        self.entries.get(index).map(|(name, _)| name.as_str())
    }

    fn iter<Id>(&self, id: fn(usize) -> Option<Id>) -> impl Iterator<Item = (Id, &str, T)> {
        let numbered = self.entries.iter().enumerate();
        numbered.filter_map(move |(index, (name, tag))| Some((id(index)?, name.as_str(), *tag)))
    }
}
