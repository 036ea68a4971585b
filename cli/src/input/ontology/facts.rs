//! Declares an ontology's names and asserts its facts.

use std::collections::{BTreeSet, HashMap};

use fortalice_alloc::Dataset;
use fortalice_core::{Individual, Kind, Predicate, Value};

use super::axioms::Schema;
use super::graph::{Graph, Node};
use super::literal::{self, Literal, range_kind};
use super::signature::Signature;
use super::vocabulary as v;
use crate::input::error::{Error, Result, count, list, quote};
use crate::input::{Notes, limits};

pub(super) fn fill(
    dataset: &mut Dataset,
    graph: &Graph,
    signature: &Signature,
    schema: &Schema,
    notes: &mut Notes,
) -> Result<()> {
    let predicates = declare(dataset, graph, signature, schema, notes)?;
    let mut individuals = Individuals { graph, known: HashMap::new() };
    let (mut ill_formed, mut first_ill_formed) = (0, None);
    for &[subject, predicate, object] in graph.triples() {
        let (name, kind, value) = match predicate {
            v::TYPE if graph.is_named(object) => (object, Kind::Class, Value::Member),
            v::TYPE if matches!(object, v::NAMED_INDIVIDUAL | v::THING) || graph.is_blank(object) => {
                individuals.get(subject, dataset)?;
                continue;
            }
            v::SAME_AS | v::DIFFERENT_FROM if graph.is_named(object) && !signature.classes.contains(&subject) => {
                individuals.get(subject, dataset)?;
                individuals.get(object, dataset)?;
                continue;
            }
            _ if !signature.is_fact(graph, subject, predicate) => continue,
            _ => match literal::read(graph, predicate, object) {
                Some((kind, Some(literal))) => (predicate, kind, value(literal, dataset)?),
                Some((kind, None)) => {
                    ill_formed += 1;
                    first_ill_formed.get_or_insert([subject, predicate, object]);
                    (predicate, kind, Value::Unknown)
                }
                None => {
                    individuals.get(subject, dataset)?;
                    (predicate, Kind::Role, Value::Link(individuals.get(object, dataset)?))
                }
            },
        };
        let individual = individuals.get(subject, dataset)?;
        if let Some(&predicate) = predicates.get(&(name, kind)) {
            dataset.assert(individual, predicate, value)?;
        }
    }
    if let Some(triple) = first_ill_formed {
        let [subject, property, value] = triple.map(|term| quote(graph.text(term)));
        let subject = if graph.is_blank(triple[0]) { "a blank node" } else { &subject };
        let literals = count(ill_formed, "ill-formed or infinite literal");
        notes.warn(format!("took {literals} for unknown, such as {value} for {property} of {subject}"));
    }
    Ok(())
}

/// Declares by name, so that the order does not depend on how the file was written.
fn declare(
    dataset: &mut Dataset,
    graph: &Graph,
    signature: &Signature,
    schema: &Schema,
    notes: &mut Notes,
) -> Result<HashMap<(Node, Kind), Predicate>> {
    let mut names = data_kinds(graph, signature);
    names.extend(signature.roles.iter().map(|&role| (role, Kind::Role)));
    let kinds: Vec<_> = names.iter().collect();
    let mixed = kinds.chunk_by(|one, other| one.0 == other.0).filter(|kinds| kinds.len() > 1);
    let mixed: Vec<String> = mixed.map(|kinds| quote(graph.text(kinds[0].0))).collect();
    if !mixed.is_empty() {
        notes.warn(format!("properties with values of several types are learned from type by type: {}", list(mixed)));
    }

    names.extend(signature.classes.iter().chain(&schema.classes).map(|&class| (class, Kind::Class)));
    let mut names: Vec<(Node, Kind)> = names.into_iter().collect();
    names.sort_by_key(|&(term, kind)| (graph.text(term), kind));
    names.into_iter().map(|(term, kind)| Ok(((term, kind), dataset.declare(graph.text(term), kind)?))).collect()
}

/// The kinds of each data property: those of its values and its subproperties, else that of its range, else text.
fn data_kinds(graph: &Graph, signature: &Signature) -> BTreeSet<(Node, Kind)> {
    let mut kinds = BTreeSet::new();
    let mut supers = HashMap::<Node, Vec<Node>>::new();
    for &[subject, predicate, object] in graph.triples() {
        let related = || [subject, object].iter().all(|property| signature.data_properties.contains(property));
        if matches!(predicate, v::SUB_PROPERTY_OF | v::EQUIVALENT_PROPERTY) && related() {
            supers.entry(subject).or_default().push(object);
            if predicate == v::EQUIVALENT_PROPERTY {
                supers.entry(object).or_default().push(subject);
            }
        } else if graph.datatype(object).is_some() && signature.is_fact(graph, subject, predicate) {
            kinds.extend(literal::read(graph, predicate, object).map(|(kind, _)| (predicate, kind)));
        }
    }
    let mut pending: Vec<_> = kinds.iter().copied().collect();
    while let Some((property, kind)) = pending.pop() {
        let inherited = supers.get(&property).into_iter().flatten().map(|&sup| (sup, kind));
        pending.extend(inherited.filter(|&pair| kinds.insert(pair)));
    }
    for &property in &signature.data_properties {
        if kinds.range((property, Kind::Class)..).next().is_none_or(|&(next, _)| next != property) {
            kinds.insert((property, range_kind(graph, property).unwrap_or(Kind::Text)));
        }
    }
    kinds
}

fn value(literal: Literal, dataset: &mut Dataset) -> Result<Value> {
    Ok(match literal {
        Literal::Boolean(value) => Value::Boolean(value),
        Literal::Number(value) => Value::Number(value),
        Literal::Time(value) => Value::Time(value),
        Literal::Text(text) => Value::Text(dataset.text(text)?),
    })
}

struct Individuals<'a> {
    graph: &'a Graph,
    known: HashMap<Node, Individual>,
}

impl Individuals<'_> {
    fn get(&mut self, term: Node, dataset: &mut Dataset) -> Result<Individual> {
        if let Some(&individual) = self.known.get(&term) {
            return Ok(individual);
        }
        if self.known.len() >= limits::INDIVIDUALS {
            return Err(Error::too_many("individuals", limits::INDIVIDUALS));
        }
        let individual = match self.graph.is_blank(term) {
            true => dataset.anonymous_individual()?,
            false => dataset.individual(self.graph.text(term))?,
        };
        self.known.insert(term, individual);
        Ok(individual)
    }
}
