//! Turns the blank nodes of OWL's RDF form into class expressions.

use std::collections::BTreeSet;

use fortalice_alloc::{DataRange, Expression, Role};
use fortalice_core::Kind;

use super::graph::{Graph, Node};
use super::literal::{self, Literal, datatype_kind};
use super::signature::Signature;
use super::vocabulary as v;
use crate::input::error::Error;
use crate::input::limits;

/// Why an axiom cannot be translated.
pub(super) enum Fault {
    /// It is outside the language, and is counted under this title.
    Unused(&'static str),
    /// It is past a limit, and the file is refused.
    Refused(Error),
}

pub(super) type Outcome<T> = Result<T, Fault>;

pub(super) const MALFORMED: Fault = Fault::Unused("incomplete or circular expression");
const DATA_RANGE: Fault = Fault::Unused("data range other than values and bounds");
const LAST_SECOND: u32 = 86_399;

pub(super) struct Builder<'a> {
    graph: &'a Graph,
    signature: &'a Signature,
    /// The classes that expressions name.
    pub classes: BTreeSet<Node>,

    /// The nodes being built, outermost first.
    open: Vec<Node>,
    spent: usize,
}

impl<'a> Builder<'a> {
    pub fn new(graph: &'a Graph, signature: &'a Signature) -> Self {
        Self { graph, signature, classes: BTreeSet::new(), open: Vec::new(), spent: 0 }
    }

    pub fn class(&mut self, term: Node) -> Outcome<Expression> {
        self.nested(term, |this| match term {
            v::THING => Ok(Expression::Top),
            v::NOTHING => Ok(Expression::Bottom),
            _ if this.graph.is_named(term) => {
                this.classes.insert(term);
                Ok(Expression::Class(this.name(term)?))
            }
            _ if this.graph.is_blank(term) => this.constructed(term),
            _ => Err(Fault::Unused("built-in name used as a class")),
        })
    }

    /// The expression that a node's own triples spell out.
    pub fn constructed(&mut self, node: Node) -> Outcome<Expression> {
        let graph = self.graph;
        if let Some(list) = graph.object(node, v::INTERSECTION_OF) {
            Ok(Expression::and(self.classes(list)?))
        } else if let Some(list) = graph.object(node, v::UNION_OF) {
            Ok(Expression::or(self.classes(list)?))
        } else if let Some(inner) = graph.object(node, v::COMPLEMENT_OF) {
            Ok(!self.class(inner)?)
        } else if let Some(list) = graph.object(node, v::ONE_OF) {
            let members = self.list(list)?.into_iter().map(|member| self.nominal(member));
            Ok(Expression::or(members.collect::<Outcome<Vec<_>>>()?))
        } else {
            let property = graph.object(node, v::ON_PROPERTY).ok_or(MALFORMED)?;
            match self.signature.data_properties.contains(&property) {
                true => self.data_restriction(node, property),
                false => self.role_restriction(node, property),
            }
        }
    }

    pub fn classes(&mut self, list: Node) -> Outcome<Vec<Expression>> {
        self.list(list)?.into_iter().map(|item| self.class(item)).collect()
    }

    pub fn nominal(&mut self, term: Node) -> Outcome<Expression> {
        if !self.graph.is_named(term) {
            return Err(Fault::Unused("anonymous individual in an expression"));
        }

        Ok(Expression::Nominal(self.name(term)?))
    }

    pub fn role(&mut self, term: Node) -> Outcome<Role> {
        let inverted = self.graph.object(term, v::INVERSE_OF).filter(|_| self.graph.is_blank(term));
        let named = inverted.unwrap_or(term);
        if !self.graph.is_named(named) {
            return Err(Fault::Unused("built-in name used as a property"));
        }
        Ok(Role { name: self.name(named)?, inverse: inverted.is_some() })
    }

    /// Charges for memory that a few triples can multiply: shared nodes, and copies of one side of an axiom.
    pub fn spend(&mut self, bytes: usize) -> Outcome<()> {
        self.spent += bytes + size_of::<Expression>();
        if self.spent > limits::EXPRESSION_BYTES {
            return Err(Fault::Refused(Error::too_many("bytes of class expressions", limits::EXPRESSION_BYTES)));
        }
        Ok(())
    }

    fn name(&mut self, term: Node) -> Outcome<String> {
        let name = self.graph.text(term);
        self.spend(name.len())?;
        Ok(name.into())
    }

    fn list(&mut self, head: Node) -> Outcome<Vec<Node>> {
        let (items, is_whole) = self.graph.list(head);
        self.spend(items.len() * size_of::<Expression>())?;
        if is_whole { Ok(items) } else { Err(MALFORMED) }
    }

    fn nested<T>(&mut self, node: Node, build: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if self.open.contains(&node) {
            return Err(MALFORMED);
        }
        if self.open.len() >= limits::NESTING {
            return Err(Fault::Refused(Error::too_many("levels of nesting in a class expression", limits::NESTING)));
        }
        self.spend(0)?;
        self.open.push(node);
        let built = build(self);
        self.open.pop();
        built
    }

    /// The least and the greatest number of values that a restriction allows.
    fn cardinality(&self, node: Node) -> Outcome<(u32, Option<u32>)> {
        let bound = |predicates: [Node; 2]| {
            let literal = predicates.into_iter().find_map(|predicate| self.graph.object(node, predicate));
            literal.map(|literal| self.graph.text(literal).trim().parse::<u32>().map_err(|_| MALFORMED)).transpose()
        };
        let exactly = bound([v::CARDINALITY, v::QUALIFIED_CARDINALITY])?;
        let min = exactly.or(bound([v::MIN_CARDINALITY, v::MIN_QUALIFIED_CARDINALITY])?);
        let max = exactly.or(bound([v::MAX_CARDINALITY, v::MAX_QUALIFIED_CARDINALITY])?);
        min.or(max).map(|_| (min.unwrap_or(0), max)).ok_or(MALFORMED)
    }

    fn role_restriction(&mut self, node: Node, property: Node) -> Outcome<Expression> {
        let (graph, role) = (self.graph, self.role(property)?);
        if let Some(filler) = graph.object(node, v::SOME_VALUES_FROM) {
            return Ok(Expression::Exists(role, self.class(filler)?.into()));
        } else if let Some(filler) = graph.object(node, v::ALL_VALUES_FROM) {
            return Ok(Expression::All(role, self.class(filler)?.into()));
        } else if let Some(value) = graph.object(node, v::HAS_VALUE) {
            return Ok(Expression::Exists(role, self.nominal(value)?.into()));
        } else if graph.object(node, v::HAS_SELF).is_some() {
            return Err(Fault::Unused("self restriction"));
        }
        let (min, max) = self.cardinality(node)?;
        let filler = graph.object(node, v::ON_CLASS).unwrap_or(v::THING);
        let at_least = match min {
            0 => Expression::Top,
            1 => Expression::Exists(role.clone(), self.class(filler)?.into()),
            _ => Expression::AtLeast(min, role.clone(), self.class(filler)?.into()),
        };
        let at_most = match max {
            Some(max) => Expression::AtMost(max, role, self.class(filler)?.into()),
            None => Expression::Top,
        };
        Ok(Expression::and([at_least, at_most]))
    }

    fn data_restriction(&mut self, node: Node, property: Node) -> Outcome<Expression> {
        let graph = self.graph;
        let (ranges, negated) = if let Some(range) = graph.object(node, v::SOME_VALUES_FROM) {
            (self.data_ranges(property, range)?, false)
        } else if let Some(value) = graph.object(node, v::HAS_VALUE) {
            (vec![self.single_value(property, value)?], false)
        } else if graph.object(node, v::ALL_VALUES_FROM).is_some() {
            return Err(Fault::Unused("universal restriction on a data property"));
        } else {
            let negated = match self.cardinality(node)? {
                (0, None) => return Ok(Expression::Top),
                (1, None) => false,
                (0, Some(0)) => true,
                _ => return Err(Fault::Unused("cardinality of a data property")),
            };
            (self.data_ranges(property, graph.object(node, v::ON_DATA_RANGE).unwrap_or(v::LITERAL))?, negated)
        };
        let tests = ranges.into_iter().map(|range| Ok(Expression::Data(self.name(property)?, range)));
        let some = Expression::or(tests.collect::<Outcome<Vec<_>>>()?);
        Ok(if negated { !some } else { some })
    }

    /// A data range as a union.
    fn data_ranges(&mut self, property: Node, node: Node) -> Outcome<Vec<DataRange>> {
        let graph = self.graph;
        self.nested(node, |this| {
            if graph.is_reserved(node) {
                Ok(vec![whole_datatype(graph.text(node))])
            } else if let Some(definition) = graph.object(node, v::EQUIVALENT_CLASS) {
                this.data_ranges(property, definition)
            } else if let Some(list) = graph.object(node, v::ONE_OF) {
                this.list(list)?.into_iter().map(|value| this.single_value(property, value)).collect()
            } else if let Some(list) = graph.object(node, v::UNION_OF) {
                let parts = this.list(list)?.into_iter().map(|part| this.data_ranges(property, part));
                Ok(parts.collect::<Outcome<Vec<_>>>()?.concat())
            } else if let Some(list) = graph.object(node, v::INTERSECTION_OF) {
                let parts = this.list(list)?.into_iter().map(|part| this.data_ranges(property, part));
                intersection(parts.collect::<Outcome<_>>()?)
            } else if let Some(list) = graph.object(node, v::WITH_RESTRICTIONS) {
                let mut parts = vec![this.data_ranges(property, graph.object(node, v::ON_DATATYPE).ok_or(MALFORMED)?)?];
                for facet in this.list(list)? {
                    parts.push(this.facet(property, facet)?);
                }
                intersection(parts)
            } else {
                Err(DATA_RANGE)
            }
        })
    }

    fn literal(&self, property: Node, term: Node) -> Outcome<Literal<'a>> {
        literal::read(self.graph, property, term).and_then(|(_, value)| value).ok_or(DATA_RANGE)
    }

    fn single_value(&mut self, property: Node, term: Node) -> Outcome<DataRange> {
        Ok(match self.literal(property, term)? {
            Literal::Boolean(value) => DataRange::Boolean(value),
            Literal::Number(value) => DataRange::Number { min: value, max: value },
            Literal::Time(value) => DataRange::Time { from: value, to: value },
            Literal::Text(_) => DataRange::Text(self.name(term)?),
        })
    }

    fn facet(&self, property: Node, node: Node) -> Outcome<Vec<DataRange>> {
        let facets = [v::MIN_INCLUSIVE, v::MIN_EXCLUSIVE, v::MAX_INCLUSIVE, v::MAX_EXCLUSIVE];
        let found = facets.into_iter().find_map(|facet| Some((facet, self.graph.object(node, facet)?)));
        let (facet, bound) = found.ok_or(DATA_RANGE)?;
        let numbers = |min, max| Some(DataRange::Number { min, max });
        let times = |from, to| (from <= to).then_some(DataRange::Time { from, to });
        let range = match (facet, self.literal(property, bound)?) {
            (v::MIN_INCLUSIVE, Literal::Number(min)) => numbers(min, f64::INFINITY),
            (v::MIN_EXCLUSIVE, Literal::Number(min)) => numbers(min.next_up(), f64::INFINITY),
            (v::MAX_INCLUSIVE, Literal::Number(max)) => numbers(f64::NEG_INFINITY, max),
            (_, Literal::Number(max)) => numbers(f64::NEG_INFINITY, max.next_down()),
            (v::MIN_INCLUSIVE, Literal::Time(from)) => times(from, LAST_SECOND),
            (v::MIN_EXCLUSIVE, Literal::Time(from)) => times(from + 1, LAST_SECOND),
            (v::MAX_INCLUSIVE, Literal::Time(to)) => times(0, to),
            (_, Literal::Time(to)) => to.checked_sub(1).and_then(|to| times(0, to)),
            _ => return Err(DATA_RANGE),
        };
        Ok(range.into_iter().collect())
    }
}

/// Numeric types count as one, apart from their sign.
fn whole_datatype(iri: &str) -> DataRange {
    if datatype_kind(iri) != Kind::Number {
        return DataRange::Any;
    }
    let (min, max) = match iri.strip_prefix(v::XSD).unwrap_or_default() {
        "positiveInteger" => (1.0, f64::INFINITY),
        "nonNegativeInteger" => (0.0, f64::INFINITY),
        "negativeInteger" => (f64::NEG_INFINITY, -1.0),
        "nonPositiveInteger" => (f64::NEG_INFINITY, 0.0),
        _ => return DataRange::Any,
    };
    DataRange::Number { min, max }
}

/// The intersection of unions, each of one range at most.
fn intersection(parts: Vec<Vec<DataRange>>) -> Outcome<Vec<DataRange>> {
    let mut common = DataRange::Any;
    for mut part in parts {
        let Some(range) = part.pop() else { return Ok(Vec::new()) };
        common = match (common, range) {
            _ if !part.is_empty() => return Err(DATA_RANGE),
            (DataRange::Any, range) | (range, DataRange::Any) => range,
            (DataRange::Number { min, max }, DataRange::Number { min: low, max: high })
                if min <= high && low <= max =>
            {
                DataRange::Number { min: min.max(low), max: max.min(high) }
            }
            (DataRange::Time { from, to }, DataRange::Time { from: low, to: high }) if from <= high && low <= to => {
                DataRange::Time { from: from.max(low), to: to.min(high) }
            }
            (one, other) if one == other => one,
            _ => return Ok(Vec::new()),
        };
    }
    Ok(vec![common])
}
