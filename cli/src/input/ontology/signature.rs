//! Says what each name is, from its declaration or else from its use.

use std::collections::{HashMap, HashSet};

use super::graph::{Graph, Node};
use super::vocabulary as v;

#[derive(Default)]
pub(super) struct Signature {
    pub classes: HashSet<Node>,
    pub roles: HashSet<Node>,
    pub data_properties: HashSet<Node>,
    pub datatypes: HashSet<Node>,
    annotations: HashSet<Node>,
    /// The properties that the schema mentions in any way.
    mentioned: HashSet<Node>,
    /// Terms that are part of the schema: ontologies, restrictions, reified axioms, variables of rules.
    structural: HashSet<Node>,
    /// Terms that are stated to be individuals, whatever else they are.
    typed: HashSet<Node>,
}

impl Signature {
    pub fn of(graph: &Graph) -> Self {
        let mut signature = Self::default();
        let mut related = HashMap::<Node, Vec<Node>>::new();
        for &[subject, predicate, object] in graph.triples() {
            signature.declare(graph, subject, predicate, object);
            if matches!(predicate, v::SUB_PROPERTY_OF | v::EQUIVALENT_PROPERTY) {
                related.entry(subject).or_default().push(object);
                related.entry(object).or_default().push(subject);
            }
        }
        signature.infer_from_facts(graph);
        signature.infer_from_schema(graph, related);
        let Self { classes, roles, data_properties, datatypes, .. } = &mut signature;
        classes.retain(|class| !datatypes.contains(class));
        for names in [classes, roles, data_properties] {
            names.retain(|&term| graph.is_named(term));
        }
        signature
    }

    /// Whether a triple of the user's own predicate states a fact about an individual, and is not an annotation.
    pub fn is_fact(&self, graph: &Graph, subject: Node, predicate: Node) -> bool {
        graph.is_named(predicate)
            && !self.is_annotation(graph, predicate)
            && (self.typed.contains(&subject) || !self.is_schema(subject))
    }

    pub fn is_annotation(&self, graph: &Graph, property: Node) -> bool {
        let is_logical = self.roles.contains(&property) || self.data_properties.contains(&property);
        !is_logical
            && (self.annotations.contains(&property)
                || graph.is_reserved(property)
                || v::is_metadata(graph.text(property)))
    }

    pub fn is_datatype(&self, graph: &Graph, term: Node) -> bool {
        let iri = graph.text(term);
        let is_built_in = iri.starts_with(v::XSD)
            || matches!(iri.strip_prefix(v::RDF), Some("PlainLiteral" | "XMLLiteral" | "langString"))
            || matches!(iri.strip_prefix(v::OWL), Some("real" | "rational"));
        is_built_in || term == v::LITERAL || self.datatypes.contains(&term)
    }

    fn is_schema(&self, term: Node) -> bool {
        [&self.structural, &self.classes, &self.mentioned].iter().any(|terms| terms.contains(&term))
    }

    fn declare(&mut self, graph: &Graph, subject: Node, predicate: Node, object: Node) {
        match (predicate, object) {
            (v::TYPE, v::CLASS | v::RDFS_CLASS) => self.classes.extend([subject]),
            (v::TYPE, v::NAMED_INDIVIDUAL | v::THING) => self.typed.extend([subject]),
            (v::TYPE, _) if graph.is_reserved(object) => {
                self.structural.insert(subject);
                match object {
                    v::OBJECT_PROPERTY | v::SYMMETRIC_PROPERTY | v::TRANSITIVE_PROPERTY => self.roles.insert(subject),
                    v::DATATYPE_PROPERTY => self.data_properties.insert(subject),
                    v::ANNOTATION_PROPERTY | v::ONTOLOGY_PROPERTY => self.annotations.insert(subject),
                    v::PROPERTY | v::FUNCTIONAL_PROPERTY => self.mentioned.insert(subject),
                    v::DATATYPE => self.datatypes.insert(subject),
                    _ => false,
                };
            }
            (v::TYPE, _) => {
                self.typed.insert(subject);
                self.classes.insert(object);
            }
            (v::SUB_CLASS_OF | v::EQUIVALENT_CLASS | v::DISJOINT_WITH, _) => self.classes.extend([subject, object]),
            (v::SUB_PROPERTY_OF | v::EQUIVALENT_PROPERTY, _) => self.mentioned.extend([subject, object]),
            (v::DOMAIN | v::RANGE, _) => self.mentioned.extend([subject]),
            (v::ON_PROPERTY, _) => self.mentioned.extend([object]),
            (v::INVERSE_OF, _) => self.roles.extend([subject, object]),
            (v::ON_DATATYPE, _) => self.datatypes.extend([subject]),
            _ => {}
        }
    }

    fn infer_from_facts(&mut self, graph: &Graph) {
        for &[subject, predicate, object] in graph.triples() {
            if self.is_fact(graph, subject, predicate) {
                let kind = if graph.datatype(object).is_some() { &mut self.data_properties } else { &mut self.roles };
                kind.insert(predicate);
            }
        }
    }

    /// Settles the properties that have neither a declaration nor a fact: by range, by relatives, else as roles.
    fn infer_from_schema(&mut self, graph: &Graph, related: HashMap<Node, Vec<Node>>) {
        for &[subject, predicate, object] in graph.triples() {
            let (property, filler) = match predicate {
                v::RANGE => (Some(subject), object),
                v::SOME_VALUES_FROM | v::ALL_VALUES_FROM | v::HAS_VALUE | v::ON_DATA_RANGE => {
                    (graph.object(subject, v::ON_PROPERTY), object)
                }
                _ => continue,
            };
            if let Some(property) = property.filter(|&property| self.is_open(graph, property))
                && (graph.datatype(filler).is_some() || self.is_datatype(graph, filler))
            {
                self.data_properties.insert(property);
            }
        }
        for is_data in [true, false] {
            let mut pending: Vec<Node> = match is_data {
                true => self.data_properties.iter().copied().collect(),
                false => related.keys().copied().filter(|&property| self.is_annotation(graph, property)).collect(),
            };
            pending.retain(|&property| !matches!(property, v::TOP_OBJECT_PROPERTY | v::TOP_DATA_PROPERTY));
            while let Some(property) = pending.pop() {
                for &relative in related.get(&property).into_iter().flatten() {
                    if self.is_open(graph, relative) {
                        if is_data { &mut self.data_properties } else { &mut self.annotations }.insert(relative);
                        pending.push(relative);
                    }
                }
            }
        }
        let open: Vec<Node> =
            self.mentioned.iter().copied().filter(|&property| self.is_open(graph, property)).collect();
        self.roles.extend(open);
    }

    fn is_open(&self, graph: &Graph, property: Node) -> bool {
        !self.roles.contains(&property)
            && !self.data_properties.contains(&property)
            && !self.is_annotation(graph, property)
    }
}
