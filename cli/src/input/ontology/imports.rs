//! Follows `owl:imports` to local files. Nothing is fetched.

use std::collections::{HashMap, HashSet, VecDeque};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use oxrdf::{NamedOrBlankNode, Term};
use percent_encoding::percent_decode_str;
use quick_xml::Reader;
use quick_xml::events::Event;

use super::graph::Graph;
use super::syntax;
use super::vocabulary::{OWL, is_reserved};
use crate::input::error::{Error, Result, printable, quote};
use crate::input::kind::{by_extension, extension};
use crate::input::{InputKind, Notes, limits, read_text};

/// Reads the files and all that they import, each once.
pub(super) fn load(paths: &[PathBuf], notes: &mut Notes) -> Result<Graph> {
    let mut graph = Graph::new();
    let mut queue: VecDeque<PathBuf> = paths.iter().cloned().collect();
    let (mut files, mut names) = (HashSet::new(), HashSet::new());
    let mut folders = HashMap::new();
    while let Some(path) = queue.pop_front() {
        if !files.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
            continue;
        }
        notes.within(&path, |notes| {
            if extension(&path) == "kb" {
                let cause = "the file is in DL-Learner's KB syntax, which is not read";
                return Err(Error::new(cause, "use an OWL version of it, in RDF/XML or Turtle"));
            }
            let header = graph.add_document(&read_text(&path, notes)?)?;
            if files.len() > limits::IMPORTS || header.imports.len() > limits::IMPORTS {
                return Err(Error::too_many("imports", limits::IMPORTS));
            }
            names.extend(header.names.iter().map(|name| plain(name).to_owned()));
            let parent = path.parent().unwrap_or(Path::new(""));
            for iri in header.imports.iter().filter(|iri| !is_reserved(&format!("{}#", plain(iri)))) {
                if names.contains(plain(iri)) {
                    continue;
                }
                let folder = folders.entry(parent.to_owned()).or_insert_with(|| Folder::open(parent, notes));
                match folder.resolve(iri, &path) {
                    Some(found) => {
                        notes.summary(format!("imports {}", printable(&found.display().to_string())));
                        queue.push_back(found);
                    }
                    None => notes.warn(format!(
                        "the import {} was not found, and nothing is fetched; put a copy beside this file",
                        quote(iri)
                    )),
                }
            }
            Ok(())
        })?;
    }
    Ok(graph)
}

/// The path that a `file:` IRI or a path from any system stands for, seen from `folder`.
pub(in crate::input) fn local_path(folder: &Path, reference: &str) -> PathBuf {
    let literal = folder.join(reference);
    if literal.exists() {
        return literal;
    }
    let path = reference.strip_prefix("file://localhost").or_else(|| reference.strip_prefix("file:"));
    let path = percent_decode_str(path.unwrap_or(reference)).decode_utf8_lossy().replace('\\', "/");
    // One slash at most: on Windows two would name another machine, and none goes before a drive letter.
    let bare = path.trim_start_matches('/');
    let is_rooted = path.starts_with('/') && bare.get(1..2) != Some(":");
    folder.join(if is_rooted { &path[path.len() - bare.len() - 1..] } else { bare })
}

fn plain(iri: &str) -> &str {
    iri.trim_end_matches(['#', '/'])
}

/// The places in one folder where an import may be.
struct Folder {
    path: PathBuf,
    catalog: HashMap<String, String>,
    /// The files by ontology IRI, looked at only when all else fails.
    ontologies: Option<HashMap<String, PathBuf>>,
}

impl Folder {
    fn open(path: &Path, notes: &mut Notes) -> Self {
        let file = path.join("catalog-v001.xml");
        let catalog = match file.is_file().then(|| read_catalog(&file, notes)) {
            Some(Ok(catalog)) => catalog,
            Some(Err(error)) => {
                notes.warn(format!("the catalog was not used: {error}"));
                HashMap::new()
            }
            None => HashMap::new(),
        };
        Self { path: path.into(), catalog, ontologies: None }
    }

    fn resolve(&mut self, iri: &str, importer: &Path) -> Option<PathBuf> {
        let name = plain(iri).rsplit(['/', '\\', ':']).next().unwrap_or_default();
        let references = [
            self.catalog.get(plain(iri)).map(String::as_str),
            iri.starts_with("file:").then_some(iri),
            // A relative import in a file without a base.
            iri.strip_prefix("file:///"),
            Some(name),
        ];
        let mut candidates = references.into_iter().flatten().map(|reference| local_path(&self.path, reference));
        candidates.find(|path| path.is_file() && path != importer).or_else(|| {
            let ontologies = self.ontologies.get_or_insert_with(|| ontologies_in(&self.path));
            ontologies.get(plain(iri)).cloned()
        })
    }
}

fn read_catalog(path: &Path, notes: &mut Notes) -> Result<HashMap<String, String>> {
    let text = read_text(path, notes)?;
    let mut reader = Reader::from_str(&text);
    let mut catalog = HashMap::new();
    loop {
        match reader.read_event() {
            Ok(Event::Start(element) | Event::Empty(element)) if element.local_name().as_ref() == b"uri" => {
                let value = |name| Some(element.try_get_attribute(name).ok()??.unescape_value().ok()?.into_owned());
                if let (Some(name), Some(uri)) = (value("name"), value("uri")) {
                    catalog.entry(plain(&name).to_owned()).or_insert(uri);
                }
            }
            Ok(Event::Eof) => return Ok(catalog),
            Ok(_) => {}
            Err(error) => return Err(Error::new(printable(&error.to_string()), "correct the XML").in_file(path)),
        }
    }
}

fn ontologies_in(folder: &Path) -> HashMap<String, PathBuf> {
    let entries = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| folder.join(entry.file_name())).collect();
    paths.retain(|path| by_extension(path) == Some(InputKind::Ontology) && path.is_file());
    paths.sort();
    let mut ontologies = HashMap::new();
    for path in paths.into_iter().take(limits::IMPORTS) {
        for name in ontology_names(&path) {
            ontologies.entry(name).or_insert_with(|| path.clone());
        }
    }
    ontologies
}

/// The ontology and version IRIs near the start of a file. One that cannot be read has none.
fn ontology_names(path: &Path) -> Vec<String> {
    let (mut names, mut triples) = (Vec::new(), 0);
    let text = read_text(path, &mut Notes::new()).unwrap_or_default();
    let _ = syntax::parse(&text, |quad| {
        let is = |iri: &str, name| iri.strip_prefix(OWL) == Some(name);
        if let (NamedOrBlankNode::NamedNode(subject), Term::NamedNode(object)) = (&quad.subject, &quad.object) {
            if is(object.as_str(), "Ontology") {
                names.push(plain(subject.as_str()).into());
            } else if is(quad.predicate.as_str(), "versionIRI") {
                names.push(plain(object.as_str()).into());
            }
        }
        triples += 1;
        Ok(if triples > 1_000 && !names.is_empty() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    });
    names
}
