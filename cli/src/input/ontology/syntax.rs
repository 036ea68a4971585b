//! Tells the syntaxes of OWL apart, and runs the RDF parser.

use std::io::{self, Read};
use std::ops::ControlFlow;

use oxrdf::Quad;
use oxrdfio::{RdfFormat, RdfParser};

use super::xml;
use crate::input::error::{Error, Result, line_at, printable};

/// The base of a file that states none. It is fixed, so that names do not change when the file moves.
const BASE: &str = "file:///ontology";

/// Passes each triple to `sink`, until it breaks off.
pub(super) fn parse(text: &str, mut sink: impl FnMut(&Quad) -> Result<ControlFlow<()>>) -> Result<()> {
    refuse_other_syntaxes(text)?;
    let mended;
    let (parser, text) = if is_xml(text) {
        mended = xml::mend(text)?;
        // Published files have ids that are not XML names, and IRIs with spaces.
        (RdfParser::from_format(RdfFormat::RdfXml).lenient(), mended.as_str())
    } else {
        // Turtle includes N-Triples.
        (RdfParser::from_format(RdfFormat::Turtle), text)
    };
    let parser = parser.with_base_iri(BASE).map_err(|error| Error::new(error.to_string(), "state a base IRI"))?;
    for (index, quad) in parser.clone().for_slice(text).enumerate() {
        let flow = quad.map_err(|error| {
            let cause = format!("not valid {}: {}", parser.format().name(), printable(&error.to_string()));
            let line = error.location().map(|place| place.start.line as usize + 1);
            let error = Error::new(cause, "correct the file, or save it again from an ontology editor");
            if let Some(line) = line { error.at(line) } else { error }
        });
        match flow.and_then(|quad| sink(&quad)) {
            Ok(ControlFlow::Continue(())) => {}
            Ok(ControlFlow::Break(())) => break,
            Err(error) if error.line().is_some() => return Err(error),
            Err(error) => return Err(error.at(line_of_item(parser, text, index))),
        }
    }
    Ok(())
}

pub(super) fn other_syntax(name: &str) -> Error {
    let remedy = "save it as RDF/XML or Turtle, with Protégé's \"Save as\" or `robot convert --format ttl`";
    Error::new(format!("the file is in {name}, which is not read"), remedy)
}

fn refuse_other_syntaxes(text: &str) -> Result<()> {
    let is_comment = |line: &str| line.is_empty() || line.starts_with('#');
    let first = text.lines().map(str::trim).find(|line| !is_comment(line)).unwrap_or_default();
    let keyword = first.strip_prefix("Prefix").or_else(|| first.strip_prefix("Ontology"));
    match keyword {
        Some(rest) if rest.trim_start().starts_with('(') => Err(other_syntax("OWL functional syntax")),
        Some(rest) if rest.starts_with(':') => Err(other_syntax("Manchester syntax")),
        _ if first.starts_with("Class:") => Err(other_syntax("Manchester syntax")),
        _ if first.starts_with("format-version:") => Err(other_syntax("OBO format")),
        _ if first.trim_start_matches(['[', ' ']).starts_with('{') => Err(other_syntax("JSON-LD")),
        _ => Ok(()),
    }
}

/// N-Triples start with `<` too, but an IRI has no spaces, and a root element has attributes.
fn is_xml(text: &str) -> bool {
    let Some(rest) = text.trim_start().strip_prefix('<') else { return false };
    let tag = rest.split('>').next().unwrap_or_default();
    rest.starts_with(['?', '!']) || tag.contains(char::is_whitespace) && tag.contains('=') || tag == "html"
}

/// The parser gives no place for most errors, so it runs again and is fed a line at a time.
fn line_of_item(parser: RdfParser, text: &str, index: usize) -> usize {
    struct Lines<'a>(&'a [u8]);
    impl Read for Lines<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let end = self.0.iter().take(buffer.len()).position(|&byte| byte == b'\n');
            let length = end.map_or(buffer.len(), |end| end + 1);
            self.0.read(&mut buffer[..length])
        }
    }
    let mut lines = Lines(text.as_bytes());
    parser.for_reader(&mut lines).nth(index);
    line_at(text.as_bytes(), (text.len() - lines.0.len()).saturating_sub(1))
}
