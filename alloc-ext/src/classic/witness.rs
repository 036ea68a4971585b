//! Turns described instances into facts.

use alloc::vec::Vec;

use fortalice_core::{Individual, Kind, Value};

use super::description::{Attribute, Description, Link};
use super::values::{Datum, Values};
use super::{Document, Theory};
use crate::heap::{Fallible, Grow};
use crate::{Dataset, Error};

/// Nested AT-LEASTs multiply, so a short file could otherwise ask for any number of facts.
const FILLER_LIMIT: usize = 1_000_000;

impl Document {
    /// The instances as individuals with facts, labelled `positive` (the first label) and `negative`.
    ///
    /// Primitives, FILLS and single values become facts; AT-LEAST adds anonymous fillers; ALL applies to every filler;
    /// a value known only by its bounds is [`Value::Unknown`]. Every name in the file is declared. The theory's
    /// [`axioms`](Theory::axioms) are not added. Facts are read under a closed world, so they say more than a
    /// description does: classify descriptions with [`Theory::classify`].
    ///
    /// # Errors
    ///
    /// [`Error::TooMany`], past a limit of [`Dataset`] or a million fillers.
    pub fn to_dataset(&self) -> Result<Dataset, Error> {
        let mut writer = Writer { dataset: Dataset::new(), theory: &self.theory, fillers: 0 };
        let (positive, negative) = (writer.dataset.label("positive")?, writer.dataset.label("negative")?);
        for instance in &self.instances {
            let individual = writer.dataset.individual(&instance.name)?;
            if let Some(label) = instance.label {
                writer.dataset.add_example(individual, if label { positive } else { negative })?;
            }
        }
        let descriptions = self.instances.iter().map(|instance| &instance.description);
        for term in descriptions.chain(self.theory.terms()).chain(&self.terms) {
            writer.declare(term)?;
        }
        for instance in &self.instances {
            let individual = writer.dataset.individual(&instance.name)?;
            writer.assert(individual, &instance.description)?;
        }
        Ok(writer.dataset)
    }
}

struct Writer<'a> {
    dataset: Dataset,
    theory: &'a Theory,
    fillers: usize,
}

impl Writer<'_> {
    fn declare(&mut self, term: &Description) -> Result<(), Error> {
        let mut names = Description::vocabulary([term])?;
        names.retain(|&(_, kind)| kind != Kind::Number);
        term.walk(&mut |inner| -> Fallible {
            for Attribute { name, values, .. } in &inner.attributes {
                match values {
                    Values::Any => {}
                    Values::Set(set) => names.try_extend(set.iter().map(|datum| (&**name, datum.kind())))?,
                    Values::Numbers(..) => names.try_push((name, Kind::Number))?,
                    Values::Times(_) => names.try_push((name, Kind::Time))?,
                }
            }
            Ok(())
        })?;
        names.into_iter().try_for_each(|(name, kind)| match kind {
            Kind::Nominal => self.dataset.individual(name).map(drop),
            _ => self.dataset.declare(name, kind).map(drop),
        })
    }

    fn fact(&mut self, subject: Individual, name: &str, kind: Kind, value: Value) -> Result<(), Error> {
        let predicate = self.dataset.declare(name, kind)?;
        self.dataset.assert(subject, predicate, value)
    }

    fn assert(&mut self, subject: Individual, term: &Description) -> Result<(), Error> {
        for class in &term.classes {
            self.fact(subject, class, Kind::Class, Value::Member)?;
        }
        for conclusion in self.theory.conclusions.iter().filter(|c| term.exceptions.contains(&c.term)) {
            self.fact(subject, &conclusion.exception_class, Kind::Class, Value::Member)?;
        }
        for attribute in term.attributes.iter().filter(|attribute| attribute.required) {
            let (kind, value) = self.value(attribute)?;
            self.fact(subject, &attribute.name, kind, value)?;
        }
        term.links.iter().try_for_each(|link| self.link(subject, link))
    }

    fn value(&mut self, attribute: &Attribute) -> Result<(Kind, Value), Error> {
        Ok(match &attribute.values {
            Values::Set(set) => {
                let value = match set[..] {
                    [Datum::Boolean(value)] => Value::Boolean(value),
                    [Datum::Number(at)] => Value::Number(at.number()),
                    [Datum::Time(at)] => Value::Time(at),
                    [Datum::Text(ref text)] => Value::Text(self.dataset.text(text)?),
                    _ => Value::Unknown,
                };
                (set.first().map_or(Kind::Text, Datum::kind), value)
            }
            Values::Numbers(..) => (Kind::Number, Value::Unknown),
            Values::Times(_) => (Kind::Time, Value::Unknown),
            Values::Any => {
                let declared = |&kind: &Kind| self.dataset.find_predicate(&attribute.name, kind).is_some();
                let kind = [Kind::Number, Kind::Time, Kind::Boolean].into_iter().find(declared);
                (kind.unwrap_or(Kind::Text), Value::Unknown)
            }
        })
    }

    fn link(&mut self, subject: Individual, link: &Link) -> Result<(), Error> {
        self.fillers = self.fillers.saturating_add(link.min as usize);
        if self.fillers > FILLER_LIMIT {
            return Err(Error::TooMany { what: "fillers of roles", limit: FILLER_LIMIT });
        }
        let allowed = link.filler.one_of.iter().flatten().filter(|name| link.fills.binary_search(name).is_err());
        let named: Vec<_> = link.fills.iter().chain(allowed).take(link.min as usize).collect();
        for index in 0..link.min as usize {
            let filler = match named.get(index) {
                Some(name) => self.dataset.individual(name)?,
                None => self.dataset.anonymous_individual()?,
            };
            let (from, to) = if link.role.1 { (filler, subject) } else { (subject, filler) };
            self.fact(from, &link.role.0, Kind::Role, Value::Link(to))?;
            self.assert(filler, &link.filler)?;
        }
        Ok(())
    }
}
