//! Reads a knowledge base back as it stands, saturated or not.

use crate::concept::key;
use crate::facts::{Record, Span};
use crate::memory::bits;
use crate::{Axiom, Concept, Individual, Kind, KnowledgeBase, Label, Predicate, Term, Value};

fn name<'b>(base: &'b KnowledgeBase<'_>, span: Span) -> &'b str {
    str::from_utf8(base.name(span)).unwrap_or_default()
}

fn members(row: &[u64]) -> impl Iterator<Item = Individual> {
    bits::ones(row).map(|index| Individual(index as u32))
}

pub fn individuals(base: &KnowledgeBase<'_>) -> usize {
    base.individuals
}

/// Each predicate with its name, its kind and whether it is ignored.
pub fn predicates<'b>(base: &'b KnowledgeBase<'_>) -> impl Iterator<Item = (Predicate, &'b str, Kind, bool)> {
    let entries = (0..).map(Predicate).zip(base.predicates.iter());
    entries.map(|(predicate, entry)| (predicate, name(base, entry.name), entry.kind(), entry.is_ignored()))
}

pub fn labels<'b>(base: &'b KnowledgeBase<'_>) -> impl Iterator<Item = &'b str> {
    base.labels.iter().map(|&span| name(base, span))
}

pub fn texts<'b>(base: &'b KnowledgeBase<'_>) -> impl Iterator<Item = &'b str> {
    base.texts.iter().map(|&span| name(base, span))
}

/// The examples, in the order of their individuals.
pub fn examples<'b>(base: &'b KnowledgeBase<'_>) -> impl Iterator<Item = (Individual, Label)> + 'b {
    let base: &'b KnowledgeBase<'b> = base;
    (0..base.individuals).filter_map(|index| {
        let label = (0..base.labels.len()).find(|&label| bits::get(base.examples(label), index))?;
        Some((Individual(index as u32), Label(label as u8)))
    })
}

pub fn aside(base: &KnowledgeBase<'_>) -> impl Iterator<Item = Individual> {
    members(base.aside())
}

pub fn each_fact(base: &KnowledgeBase<'_>, visit: &mut dyn FnMut(Individual, Predicate, Value)) {
    for (predicate, _, kind, _) in predicates(base) {
        let rows: &[Value] = match kind {
            Kind::Class | Kind::Nominal => &[Value::Member],
            Kind::Boolean => &[Value::Boolean(false), Value::Boolean(true)],
            _ => &[],
        };
        for (&value, second) in rows.iter().zip([false, true]) {
            members(base.row(predicate.0, second)).for_each(|subject| visit(subject, predicate, value));
        }
    }
    for datum in base.values.iter() {
        let predicate = Predicate(datum.predicate as u16);
        visit(Individual(datum.subject), predicate, key::to_value(datum.key, base.kind(predicate.0)));
    }
    for link in base.links.list.iter().filter(|link| !link.role.is_inverse()) {
        visit(Individual(link.from), Predicate(link.role.predicate()), Value::Link(Individual(link.to)));
    }
}

pub fn axioms<'b>(base: &'b KnowledgeBase<'_>) -> impl Iterator<Item = Axiom> + 'b {
    base.axioms.iter().map(|axiom @ &Record { kind, head, body, .. }| {
        let predicate = |id: u32| Predicate(id as u16);
        match kind {
            Record::DISJOINT => Axiom::Disjoint(predicate(head), predicate(body)),
            Record::SUB_ROLE => Axiom::SubRole(axiom.role().into(), predicate(head)),
            Record::SUB_PROPERTY => Axiom::SubProperty(predicate(body), predicate(head)),
            Record::TRANSITIVE => Axiom::Transitive(predicate(head)),
            Record::RULE => Axiom::Rule(Concept(body), Label(head as u8)),
            _ => Axiom::SubClass(Concept(body), predicate(head)),
        }
    })
}

/// The outermost constructor of one of the knowledge base's concepts.
pub fn term(base: &KnowledgeBase<'_>, concept: Concept) -> Term {
    super::probe::term(base, &base.arena, concept.id())
}
