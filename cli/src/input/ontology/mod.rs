//! OWL ontologies in RDF/XML, Turtle or N-Triples.
//!
//! Files become one [`Graph`] of interned terms. The [`Signature`] says what each term is, and then the triples
//! become facts and axioms.

mod axioms;
mod expressions;
mod facts;
mod graph;
mod imports;
mod literal;
mod nominals;
mod signature;
mod syntax;
mod vocabulary;
mod xml;

use std::path::{Path, PathBuf};

use fortalice_alloc::Dataset;
use fortalice_core::Kind;

use self::graph::Graph;
pub(super) use self::imports::local_path;
use self::signature::Signature;
use super::Notes;
use super::decode::decode;
use super::error::{Error, Result, list, quote};

/// Reads an ontology and the local files that it imports. Names are full IRIs.
pub fn read_ontology(path: &Path, notes: &mut Notes) -> Result<Dataset> {
    read_all(&[path.into()], notes)
}

/// Reads an ontology from memory. No file is opened, so each import gets a warning.
pub fn parse_ontology(bytes: &[u8], notes: &mut Notes) -> Result<Dataset> {
    let mut graph = Graph::new();
    let header = graph.add_document(&decode(bytes, None, notes)?)?;
    if !header.imports.is_empty() {
        notes.warn(format!("imports were not read: {}", list(header.imports.iter().map(|iri| quote(iri)))));
    }
    translate(&graph, notes)
}

/// Reads several files as one ontology.
pub(super) fn read_all(paths: &[PathBuf], notes: &mut Notes) -> Result<Dataset> {
    let graph = imports::load(paths, notes)?;
    notes.within(paths.first().map_or(Path::new(""), PathBuf::as_path), |notes| translate(&graph, notes))
}

fn translate(graph: &Graph, notes: &mut Notes) -> Result<Dataset> {
    if graph.triples().is_empty() {
        return Err(Error::new("the ontology is empty", "export it again"));
    }
    let signature = Signature::of(graph);
    let schema = axioms::translate(graph, &signature)?;
    let mut dataset = Dataset::new();
    facts::fill(&mut dataset, graph, &signature, &schema, notes)?;
    nominals::declare(&mut dataset, &schema.axioms)?;

    let declared = |kinds: &[Kind]| dataset.predicates().filter(|(_, _, kind)| kinds.contains(kind)).count();
    notes.summary(format!(
        "individuals: {}, classes: {}, roles: {}, data properties: {}, facts: {}, axioms: {}",
        dataset.individual_count(),
        declared(&[Kind::Class]),
        declared(&[Kind::Role]),
        declared(&[Kind::Boolean, Kind::Number, Kind::Time, Kind::Text]),
        dataset.assertions().len(),
        schema.axioms.len(),
    ));
    if !schema.unused.is_empty() {
        let kinds: Vec<_> = schema.unused.iter().map(|(kind, number)| format!("{kind} ({number})")).collect();
        notes.warn(format!("axioms not used: {}", kinds.join(", ")));
    }
    schema.axioms.into_iter().for_each(|axiom| dataset.add_axiom(axiom));
    Ok(dataset)
}
