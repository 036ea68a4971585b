//! Copies a knowledge base into a data set, for the learners that need an allocator.

use alloc::{string::String, vec::Vec};

use fortalice_core::internals::contents;
use fortalice_core::{self as core, Kind, KnowledgeBase, Value};

use super::Settings;
use super::raise::Lexicon;
use crate::heap::{Collect, Grow, blanks, string};
use crate::{Axiom, Dataset, Error};

/// The same names, facts, axioms and examples with the same ids, and settings that hold the given rules and the
/// examples set aside.
pub fn read_back(base: &KnowledgeBase<'_>) -> Result<(Dataset, Settings), Error> {
    let (mut dataset, mut settings, mut facts) = (Dataset::new(), Settings::default(), Vec::new());
    let mut room = Ok(());
    contents::each_fact(base, &mut |subject, predicate, value| {
        room = room.and_then(|()| facts.try_push((subject, predicate, value)));
    });
    room?;
    for (predicate, name, kind, ignored) in contents::predicates(base) {
        dataset.declare(name, kind)?;
        if ignored {
            dataset.try_ignore(predicate)?;
        }
    }
    contents::labels(base).try_for_each(|name| dataset.label(name).map(drop))?;
    contents::texts(base).try_for_each(|text| dataset.text(text).map(drop))?;

    // Eléna refers to an individual by name, and only a nominal gives it one.
    let mut names: Vec<Option<String>> = blanks(contents::individuals(base))?;
    for &(subject, predicate, _) in facts.iter().filter(|fact| fact.2 == Value::Member) {
        if let Some((name, Kind::Nominal)) = dataset.predicate(predicate) {
            names[subject.index()] = Some(string(name)?);
        }
    }
    for name in names {
        match name.filter(|name| dataset.find_individual(name).is_none()) {
            Some(name) => dataset.individual(&name)?,
            None => dataset.anonymous_individual()?,
        };
    }
    facts.into_iter().try_for_each(|(subject, predicate, value)| dataset.assert(subject, predicate, value))?;
    contents::examples(base).try_for_each(|(example, label)| dataset.add_example(example, label))?;
    settings.aside = contents::aside(base).try_vec()?;

    let lexicon = Lexicon {
        term: &|concept| contents::term(base, concept),
        predicate: &|predicate| dataset.predicate(predicate),
        text: &|text| dataset.text_of(text),
    };
    let (name, mut axioms) = (|predicate| lexicon.name(predicate), Vec::new());
    for axiom in contents::axioms(base) {
        axioms.try_push(match axiom {
            core::Axiom::SubClass(body, class) => Axiom::SubClass(lexicon.try_expression(body)?, name(class)?),
            core::Axiom::Disjoint(a, b) => Axiom::Disjoint(name(a)?, name(b)?),
            core::Axiom::SubRole(role, parent) => Axiom::SubRole(lexicon.role(role)?, name(parent)?),
            core::Axiom::SubProperty(property, parent) => Axiom::SubProperty(name(property)?, name(parent)?),
            core::Axiom::Transitive(role) => Axiom::Transitive(name(role)?),
            core::Axiom::Rule(body, label) => {
                settings.rules.try_push((label, lexicon.try_expression(body)?))?;
                continue;
            }
            _ => return Err(core::Error::WrongKind.into()),
        })?;
    }
    axioms.into_iter().try_for_each(|axiom| dataset.try_add_axiom(axiom))?;
    Ok((dataset, settings))
}
