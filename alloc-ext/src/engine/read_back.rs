//! Copies a knowledge base into a data set, for the learners that need an allocator.

use alloc::{string::String, vec, vec::Vec};

use fortalice_core::internals::contents;
use fortalice_core::{self as core, Kind, KnowledgeBase, Value};

use super::Settings;
use super::raise::Lexicon;
use crate::{Axiom, Dataset, Error, Role};

/// The same names, facts, axioms and examples with the same ids, and settings that hold the given rules and the
/// examples set aside.
pub fn read_back(base: &KnowledgeBase<'_>) -> Result<(Dataset, Settings), Error> {
    let (mut dataset, mut settings, mut facts) = (Dataset::new(), Settings::default(), Vec::new());
    contents::each_fact(base, &mut |subject, predicate, value| facts.push((subject, predicate, value)));
    for (predicate, name, kind, ignored) in contents::predicates(base) {
        dataset.declare(name, kind)?;
        if ignored {
            dataset.ignore(predicate);
        }
    }
    contents::labels(base).try_for_each(|name| dataset.label(name).map(drop))?;
    contents::texts(base).try_for_each(|text| dataset.text(text).map(drop))?;

    // Eléna refers to an individual by name, and only a nominal gives it one.
    let mut names: Vec<Option<String>> = vec![None; contents::individuals(base)];
    for &(subject, predicate, _) in facts.iter().filter(|fact| fact.2 == Value::Member) {
        if let Some((name, Kind::Nominal)) = dataset.predicate(predicate) {
            names[subject.index()] = Some(name.into());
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
    settings.aside = contents::aside(base).collect();

    let lexicon = Lexicon {
        term: &|concept| contents::term(base, concept),
        predicate: &|predicate| dataset.predicate(predicate),
        text: &|text| dataset.text_of(text),
    };
    let name = |predicate| -> String { dataset.predicate(predicate).map_or("", |(name, _)| name).into() };
    let mut axioms = Vec::new();
    for axiom in contents::axioms(base) {
        match axiom {
            core::Axiom::SubClass(body, class) => axioms.push(Axiom::SubClass(lexicon.expression(body), name(class))),
            core::Axiom::Disjoint(a, b) => axioms.push(Axiom::Disjoint(name(a), name(b))),
            core::Axiom::SubRole(role, parent) => {
                axioms.push(Axiom::SubRole(Role { name: name(role.predicate), inverse: role.inverse }, name(parent)));
            }
            core::Axiom::SubProperty(property, parent) => axioms.push(Axiom::SubProperty(name(property), name(parent))),
            core::Axiom::Transitive(role) => axioms.push(Axiom::Transitive(name(role))),
            core::Axiom::Rule(body, label) => settings.rules.push((label, lexicon.expression(body))),
            _ => return Err(core::Error::WrongKind.into()),
        }
    }
    axioms.into_iter().for_each(|axiom| dataset.add_axiom(axiom));
    Ok((dataset, settings))
}
