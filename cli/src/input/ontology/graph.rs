//! Triples of interned nodes, in the order of the files.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;
use std::ops::ControlFlow;

use indexmap::{IndexMap, IndexSet};
use oxrdf::TermRef;
use unicode_normalization::UnicodeNormalization;

use super::syntax;
use super::vocabulary::{self as v, TERMS};
use crate::input::error::{Error, Result, check_name};
use crate::input::limits;

/// An IRI, a blank node or a literal, numbered in the order of first mention.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Node(pub u32);

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    /// An IRI of RDF or OWL itself.
    Reserved,
    Named,
    Blank,
    Literal(Node),
}

/// What a document says about itself.
#[derive(Default)]
pub(super) struct Header {
    /// Its ontology and version IRIs.
    pub names: Vec<String>,
    pub imports: Vec<String>,
}

pub(super) struct Graph {
    /// The key of an IRI is the IRI. The others start with `_` or `"`, as no IRI does, then a number and a space.
    terms: IndexMap<Box<str>, Sort>,
    triples: IndexSet<[Node; 3]>,
    /// The objects of the schema's triples, by subject and predicate.
    schema: HashMap<[Node; 2], Node>,
    documents: usize,
    term_bytes: usize,
    key: String,
}

impl Graph {
    pub fn new() -> Self {
        let terms = TERMS.iter().map(|(namespace, name)| (format!("{namespace}{name}").into(), Sort::Reserved));
        let (triples, schema) = Default::default();
        Self { terms: terms.collect(), triples, schema, documents: 0, term_bytes: 0, key: String::new() }
    }

    pub fn add_document(&mut self, text: &str) -> Result<Header> {
        self.documents += 1;
        let mut header = Header::default();
        syntax::parse(text, |quad| {
            let subject = self.intern(quad.subject.as_ref().into())?;
            let predicate = self.intern(quad.predicate.as_ref().into())?;
            let object = self.intern(quad.object.as_ref())?;
            match (predicate, object) {
                (v::TYPE, v::ONTOLOGY) => header.names.push(self.text(subject).into()),
                (v::VERSION_IRI, _) => header.names.push(self.text(object).into()),
                (v::IMPORTS, _) => header.imports.push(self.text(object).into()),
                _ => {}
            }
            if predicate != v::TYPE && (predicate.0 as usize) < TERMS.len() {
                self.schema.entry([subject, predicate]).or_insert(object);
            }
            self.triples.insert([subject, predicate, object]);
            if self.triples.len() > limits::TRIPLES {
                return Err(Error::too_many("triples", limits::TRIPLES));
            }
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(header)
    }

    pub fn triples(&self) -> &IndexSet<[Node; 3]> {
        &self.triples
    }

    /// The first object of a predicate of the vocabulary.
    pub fn object(&self, subject: Node, predicate: Node) -> Option<Node> {
        self.schema.get(&[subject, predicate]).copied()
    }

    /// The items of an RDF list, and whether it ends as it should, without a break or a circle.
    pub fn list(&self, mut node: Node) -> (Vec<Node>, bool) {
        let (mut items, mut seen) = (Vec::new(), HashSet::new());
        while let (Some(item), Some(rest)) = (self.object(node, v::FIRST), self.object(node, v::REST))
            && seen.insert(node)
        {
            items.push(item);
            node = rest;
        }
        (items, node == v::NIL)
    }

    /// An IRI, or the text of a literal.
    pub fn text(&self, term: Node) -> &str {
        match self.entry(term) {
            (key, Sort::Reserved | Sort::Named) => key,
            (key, _) => key.split_once(' ').map_or(key, |(_, text)| text),
        }
    }

    /// Whether the term is an IRI of the user's own.
    pub fn is_named(&self, term: Node) -> bool {
        self.entry(term).1 == Sort::Named
    }

    pub fn is_reserved(&self, term: Node) -> bool {
        self.entry(term).1 == Sort::Reserved
    }

    pub fn is_blank(&self, term: Node) -> bool {
        self.entry(term).1 == Sort::Blank
    }

    /// The datatype, if the term is a literal.
    pub fn datatype(&self, term: Node) -> Option<Node> {
        if let Sort::Literal(datatype) = self.entry(term).1 { Some(datatype) } else { None }
    }

    fn entry(&self, term: Node) -> (&str, Sort) {
        self.terms.get_index(term.0 as usize).map_or(("", Sort::Blank), |(key, sort)| (key, *sort))
    }

    fn intern(&mut self, term: TermRef) -> Result<Node> {
        let (tag, number, text, sort) = match term {
            TermRef::NamedNode(iri) => {
                let sort = if v::is_reserved(iri.as_str()) { Sort::Reserved } else { Sort::Named };
                return self.insert(check_name(iri.as_str())?, sort);
            }
            // Two files can use one label for different nodes.
            TermRef::BlankNode(node) => ('_', self.documents, node.as_str(), Sort::Blank),
            TermRef::Literal(literal) => {
                let datatype = self.intern(literal.datatype().into())?;
                ('"', datatype.0 as usize, literal.value(), Sort::Literal(datatype))
            }
        };
        let mut key = std::mem::take(&mut self.key);
        key.clear();
        let _ = write!(key, "{tag}{number} ");
        // As in tables, an accent is the same whether it is composed or not.
        if text.is_ascii() {
            key.push_str(text)
        } else {
            key.extend(text.nfc())
        }
        let term = self.insert(&key, sort);
        self.key = key;
        term
    }

    fn insert(&mut self, key: &str, sort: Sort) -> Result<Node> {
        if let Some(index) = self.terms.get_index_of(key) {
            return Ok(Node(index as u32));
        }
        self.term_bytes += key.len();
        if self.term_bytes > limits::TERM_BYTES {
            return Err(Error::too_many("bytes of IRIs and literals", limits::TERM_BYTES));
        }
        Ok(Node(self.terms.insert_full(key.into(), sort).0 as u32))
    }
}
