//! The values of RDF literals.

use fortalice_core::Kind;

use super::graph::{Graph, Node};
use super::vocabulary::{self as v, OWL, XSD};
use crate::input::time::time_of_day;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Literal<'a> {
    Boolean(bool),
    Number(f64),
    Time(u32),
    Text(&'a str),
}

/// How the values of a datatype are kept. Those that have no order here, such as dates, are texts.
pub(super) fn datatype_kind(iri: &str) -> Kind {
    match iri.strip_prefix(XSD).or_else(|| iri.strip_prefix(OWL)).unwrap_or_default() {
        "boolean" => Kind::Boolean,
        "time" => Kind::Time,
        "decimal" | "double" | "float" | "integer" | "long" | "int" | "short" | "byte" | "nonNegativeInteger"
        | "nonPositiveInteger" | "negativeInteger" | "positiveInteger" | "unsignedLong" | "unsignedInt"
        | "unsignedShort" | "unsignedByte" | "real" | "rational" => Kind::Number,
        _ => Kind::Text,
    }
}

/// The kind that a data property's declared range gives it, through any restrictions and definitions.
pub(super) fn range_kind(graph: &Graph, property: Node) -> Option<Kind> {
    let narrower =
        |&range: &Node| graph.object(range, v::ON_DATATYPE).or_else(|| graph.object(range, v::EQUIVALENT_CLASS));
    let base = std::iter::successors(graph.object(property, v::RANGE), narrower).take(8).last()?;
    graph.is_reserved(base).then(|| datatype_kind(graph.text(base)))
}

/// A literal's kind, and its value unless that is ill-formed or not finite.
///
/// Hand-written files leave datatypes off, so a text that is valid in the property's range is read as such.
pub(super) fn read(graph: &Graph, property: Node, term: Node) -> Option<(Kind, Option<Literal<'_>>)> {
    let (kind, text) = (datatype_kind(graph.text(graph.datatype(term)?)), graph.text(term));
    let declared = if kind == Kind::Text { range_kind(graph, property) } else { None };
    let kind = declared.unwrap_or(kind);
    Some((kind, value(text, kind)))
}

fn value(text: &str, kind: Kind) -> Option<Literal<'_>> {
    let trimmed = text.trim();
    match kind {
        Kind::Boolean if trimmed == "1" || trimmed.eq_ignore_ascii_case("true") => Some(Literal::Boolean(true)),
        Kind::Boolean => (trimmed == "0" || trimmed.eq_ignore_ascii_case("false")).then_some(Literal::Boolean(false)),
        Kind::Time => time_of_day(trimmed).map(Literal::Time),
        Kind::Number => {
            let (numerator, denominator) = trimmed.split_once('/').unwrap_or((trimmed, "1"));
            let number = numerator.parse::<f64>().ok()? / denominator.parse::<f64>().ok()?;
            // Adding zero turns -0 into 0.
            number.is_finite().then_some(Literal::Number(number + 0.0))
        }
        _ => Some(Literal::Text(text)),
    }
}
