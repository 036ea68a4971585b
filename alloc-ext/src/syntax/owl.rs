//! Writes an OWL ontology in Turtle.

use alloc::{collections::BTreeSet, format, string::String, vec::Vec};

use super::literal::{self, LAST_SECOND};
use super::names::is_iri;
use crate::{DataRange, Expression, Role};

const HEADER: &str = "\
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .

[] a owl:Ontology .

";

/// An ontology, in Turtle, that makes each named class equivalent to its expression and declares what it uses.
///
/// A name that is not an IRI becomes one under `urn:fortalice:`, with the name as its `rdfs:label`. OWL reasoners
/// assume an open world, so they may find fewer members of a class that uses `not`, `only` or `max`.
pub fn owl<'a>(definitions: impl IntoIterator<Item = (&'a str, &'a Expression)>) -> String {
    let mut writer = Writer::default();
    let mut body = String::new();
    for (name, expression) in definitions {
        let class = writer.entity(name, Entity::Class);
        body += &format!("\n{class} owl:equivalentClass\n    {} .\n", writer.class(expression));
    }
    let declarations: String = writer.declarations.into_iter().map(|(_, line)| line).collect();
    format!("{HEADER}{declarations}{body}")
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Entity {
    Class,
    Role,
    Property,
    Individual,
}

#[derive(Default)]
struct Writer {
    declarations: BTreeSet<(Entity, String)>,
}

impl Writer {
    fn entity(&mut self, name: &str, entity: Entity) -> String {
        // Each sort has its own namespace, because OWL forbids a role and a data property to share an IRI.
        let (namespace, kind) = match entity {
            Entity::Class => ("class", "Class"),
            Entity::Role => ("role", "ObjectProperty"),
            Entity::Property => ("property", "DatatypeProperty"),
            Entity::Individual => ("individual", "NamedIndividual"),
        };
        let (iri, label) = if is_iri(name) {
            (format!("<{name}>"), String::new())
        } else {
            (format!("<urn:fortalice:{namespace}#{}>", percent_encode(name)), format!(" ; rdfs:label {}", string(name)))
        };
        self.declarations.insert((entity, format!("{iri} a owl:{kind}{label} .\n")));
        iri
    }

    fn class(&mut self, expression: &Expression) -> String {
        let anonymous = |content: String| format!("[ a owl:Class ; owl:{content} ]");
        let count =
            |bound: &str, n: &u32| format!("{bound}QualifiedCardinality \"{n}\"^^xsd:nonNegativeInteger ; owl:onClass");
        match expression {
            Expression::Top => "owl:Thing".into(),
            Expression::Bottom => "owl:Nothing".into(),
            Expression::Class(name) => self.entity(name, Entity::Class),
            Expression::Nominal(name) => anonymous(format!("oneOf ( {} )", self.entity(name, Entity::Individual))),
            Expression::Not(inner) => anonymous(format!("complementOf {}", self.class(inner))),
            Expression::And(operands) | Expression::Or(operands) => {
                let and = matches!(expression, Expression::And(_));
                let (operator, neutral) =
                    if and { ("intersectionOf", "owl:Thing") } else { ("unionOf", "owl:Nothing") };
                let mut operands: Vec<_> = operands.iter().map(|operand| self.class(operand)).collect();
                if operands.len() < 2 {
                    return operands.pop().unwrap_or_else(|| neutral.into());
                }
                anonymous(format!("{operator} (\n        {} )", operands.join("\n        ")))
            }
            Expression::Exists(role, filler) => self.restrict(role, "someValuesFrom", filler),
            Expression::All(role, filler) => self.restrict(role, "allValuesFrom", filler),
            Expression::AtLeast(n, role, filler) => self.restrict(role, &count("min", n), filler),
            Expression::AtMost(n, role, filler) => self.restrict(role, &count("max", n), filler),
            Expression::Data(property, range) => restriction(&self.entity(property, Entity::Property), &values(range)),
        }
    }

    fn restrict(&mut self, role: &Role, quantifier: &str, filler: &Expression) -> String {
        let name = self.entity(&role.name, Entity::Role);
        let property = if role.inverse { format!("[ owl:inverseOf {name} ]") } else { name };
        restriction(&property, &format!("{quantifier} {}", self.class(filler)))
    }
}

fn restriction(property: &str, condition: &str) -> String {
    format!("[ a owl:Restriction ; owl:onProperty {property} ; owl:{condition} ]")
}

fn values(range: &DataRange) -> String {
    let filler = match *range {
        DataRange::Any => "rdfs:Literal".into(),
        DataRange::Boolean(value) => return format!("hasValue {value}"),
        DataRange::Text(ref text) => return format!("hasValue {}", string(text)),
        DataRange::Number { min, max } => {
            let [lower, upper] = literal::bounds(min, max);
            datatype("double", lower, upper)
        }
        DataRange::Time { from, to } => {
            let end = |second| literal::Bound { strict: false, text: literal::time(second) };
            if from > to {
                let (evening, morning) =
                    (datatype("time", Some(end(from)), None), datatype("time", None, Some(end(to))));
                format!("[ a rdfs:Datatype ; owl:unionOf ( {evening} {morning} ) ]")
            } else {
                datatype("time", (from > 0).then(|| end(from)), (to < LAST_SECOND).then(|| end(to)))
            }
        }
    };
    format!("someValuesFrom {filler}")
}

fn datatype<T: core::fmt::Display>(
    name: &str,
    lower: Option<literal::Bound<T>>,
    upper: Option<literal::Bound<T>>,
) -> String {
    let mut facets = String::new();
    for (side, end) in [("min", lower), ("max", upper)] {
        if let Some(literal::Bound { strict, text }) = end {
            facets += &format!("[ xsd:{side}{}clusive \"{text}\"^^xsd:{name} ] ", if strict { "Ex" } else { "In" });
        }
    }
    if facets.is_empty() {
        return format!("xsd:{name}");
    }
    format!("[ a rdfs:Datatype ; owl:onDatatype xsd:{name} ; owl:withRestrictions ( {facets}) ]")
}

fn string(text: &str) -> String {
    let mut out = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            _ if literal::is_unprintable(c) => out += &format!("\\u{:04X}", u32::from(c)),
            _ => out.push(c),
        }
    }
    out + "\""
}

fn percent_encode(name: &str) -> String {
    let mut out = String::new();
    for byte in name.bytes() {
        if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) {
            out.push(byte.into());
        } else {
            out += &format!("%{byte:02X}");
        }
    }
    out
}
