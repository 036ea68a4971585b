//! Translates the schema into the axioms that saturation applies, and counts the rest.

use std::collections::{BTreeMap, BTreeSet};

use fortalice_alloc::{Axiom, DataRange, Expression, Role};

use super::expressions::{Builder, Fault, MALFORMED, Outcome};
use super::graph::{Graph, Node};
use super::signature::Signature;
use super::vocabulary as v;
use crate::input::error::Result;

pub(super) struct Schema {
    pub axioms: Vec<Axiom>,
    /// How many axioms of each kind were left out, in whole or in part.
    pub unused: BTreeMap<&'static str, usize>,
    /// The classes that axioms name.
    pub classes: BTreeSet<Node>,
}

pub(super) fn translate(graph: &Graph, signature: &Signature) -> Result<Schema> {
    let mut translator = Translator { graph, signature, builder: Builder::new(graph, signature), axioms: Vec::new() };
    let mut unused = BTreeMap::new();
    for &[subject, predicate, object] in graph.triples().iter().filter(|triple| graph.is_reserved(triple[1])) {
        match translator.triple(subject, predicate, object) {
            Ok(()) => {}
            Err(Fault::Unused(kind)) => *unused.entry(kind).or_default() += 1,
            Err(Fault::Refused(error)) => return Err(error),
        }
    }
    let Translator { builder, axioms, .. } = translator;
    Ok(Schema { axioms, unused, classes: builder.classes })
}

struct Translator<'a> {
    graph: &'a Graph,
    signature: &'a Signature,
    builder: Builder<'a>,
    axioms: Vec<Axiom>,
}

impl Translator<'_> {
    fn triple(&mut self, subject: Node, predicate: Node, object: Node) -> Outcome<()> {
        let (graph, signature) = (self.graph, self.signature);
        match predicate {
            v::TYPE => self.typed(subject, object),
            v::SUB_CLASS_OF | v::EQUIVALENT_CLASS | v::UNION_OF | v::INTERSECTION_OF | v::ONE_OF
                if signature.is_datatype(graph, subject) =>
            {
                Ok(())
            }
            v::SUB_CLASS_OF => {
                let (sub, sup) = (self.builder.class(subject)?, self.builder.class(object)?);
                self.subsume(&sub, &sup)
            }
            v::EQUIVALENT_CLASS => {
                let (one, other) = (self.builder.class(subject)?, self.builder.class(object)?);
                self.equate(&one, &other)
            }
            // OWL 1 puts a definition on the class itself.
            v::INTERSECTION_OF | v::UNION_OF | v::COMPLEMENT_OF | v::ONE_OF if !graph.is_blank(subject) => {
                let (name, body) = (self.builder.class(subject)?, self.builder.constructed(subject)?);
                self.equate(&name, &body)
            }
            v::DISJOINT_WITH => {
                let pair = [self.builder.class(subject)?, self.builder.class(object)?];
                self.disjoint(&pair)
            }
            v::DISJOINT_UNION_OF => {
                let (whole, parts) = (self.builder.class(subject)?, self.builder.classes(object)?);
                both(self.disjoint(&parts), self.equate(&whole, &Expression::or(parts)))
            }
            v::DOMAIN | v::RANGE | v::SUB_PROPERTY_OF | v::EQUIVALENT_PROPERTY
                if signature.is_annotation(graph, subject) =>
            {
                Ok(())
            }
            v::DOMAIN | v::RANGE => self.domain_or_range(subject, object, predicate == v::RANGE),
            v::SUB_PROPERTY_OF => self.subproperty(subject, object, false),
            v::EQUIVALENT_PROPERTY => {
                both(self.subproperty(subject, object, false), self.subproperty(object, subject, false))
            }
            v::INVERSE_OF if !graph.is_blank(subject) => {
                both(self.subproperty(subject, object, true), self.subproperty(object, subject, true))
            }
            v::PROPERTY_CHAIN_AXIOM => Err(Fault::Unused("property chain")),
            v::PROPERTY_DISJOINT_WITH => Err(Fault::Unused("disjoint properties")),
            v::HAS_KEY => Err(Fault::Unused("key")),
            v::SAME_AS => Err(Fault::Unused("same individual")),
            _ => Ok(()),
        }
    }

    fn typed(&mut self, subject: Node, class: Node) -> Outcome<()> {
        let unused = match class {
            v::SYMMETRIC_PROPERTY => return self.subproperty(subject, subject, true),
            v::TRANSITIVE_PROPERTY => {
                self.axioms.push(Axiom::Transitive(self.builder.role(subject)?.name));
                return Ok(());
            }
            v::ALL_DISJOINT_CLASSES => {
                let members = self.builder.classes(self.graph.object(subject, v::MEMBERS).ok_or(MALFORMED)?)?;
                return self.disjoint(&members);
            }
            _ if self.graph.is_blank(class) => {
                let (class, individual) = (self.builder.class(class)?, self.builder.nominal(subject)?);
                if !matches!(class, Expression::Not(_)) {
                    return self.subsume(&individual, &class);
                }
                "negative assertion"
            }
            v::FUNCTIONAL_PROPERTY => "functional property",
            v::INVERSE_FUNCTIONAL_PROPERTY => "inverse functional property",
            v::ASYMMETRIC_PROPERTY => "asymmetric property",
            v::REFLEXIVE_PROPERTY => "reflexive property",
            v::IRREFLEXIVE_PROPERTY => "irreflexive property",
            v::ALL_DISJOINT_PROPERTIES => "disjoint properties",
            v::NEGATIVE_PROPERTY_ASSERTION => "negative assertion",
            v::RULE => "SWRL rule",
            _ => return Ok(()),
        };
        Err(Fault::Unused(unused))
    }

    fn domain_or_range(&mut self, property: Node, class: Node, is_range: bool) -> Outcome<()> {
        let holder = if !self.signature.data_properties.contains(&property) {
            let role = self.builder.role(property)?;
            Expression::Exists(Role { inverse: role.inverse != is_range, ..role }, Expression::Top.into())
        } else if is_range {
            // It gives the property its kind, and adds no facts.
            return Ok(());
        } else {
            Expression::Data(self.graph.text(property).into(), DataRange::Any)
        };
        let class = self.builder.class(class)?;
        self.subsume(&holder, &class)
    }

    fn subproperty(&mut self, sub: Node, sup: Node, inverted: bool) -> Outcome<()> {
        if matches!(sup, v::TOP_OBJECT_PROPERTY | v::TOP_DATA_PROPERTY) || sub == sup && !inverted {
            return Ok(());
        }
        let is_data = [sub, sup].map(|property| self.signature.data_properties.contains(&property));
        let (sub, sup) = (self.builder.role(sub)?, self.builder.role(sup)?);
        self.axioms.push(match is_data {
            [false, false] => Axiom::SubRole(Role { inverse: sub.inverse ^ sup.inverse ^ inverted, ..sub }, sup.name),
            [true, true] if !inverted => Axiom::SubProperty(sub.name, sup.name),
            _ => return Err(Fault::Unused("data property used as a role")),
        });
        Ok(())
    }

    fn equate(&mut self, one: &Expression, other: &Expression) -> Outcome<()> {
        match (self.subsume(other, one), self.subsume(one, other)) {
            (Ok(()), Err(Fault::Unused(_))) | (Err(Fault::Unused(_)), Ok(())) => {
                Err(Fault::Unused("what a definition says of its members, though it does find them"))
            }
            (first, second) => both(first, second),
        }
    }

    fn disjoint(&mut self, classes: &[Expression]) -> Outcome<()> {
        let mut outcome = Ok(());
        for (index, one) in classes.iter().enumerate() {
            for other in &classes[index + 1..] {
                self.builder.spend(weight(one) + weight(other))?;
                match (one, other) {
                    (Expression::Class(one), Expression::Class(other)) => {
                        self.axioms.push(Axiom::Disjoint(one.clone(), other.clone()));
                    }
                    _ => outcome = Err(Fault::Unused("disjointness of expressions")),
                }
            }
        }
        outcome
    }

    /// Adds as much of `sub ⊑ sup` as can put individuals into named classes, or keep them out.
    fn subsume(&mut self, sub: &Expression, sup: &Expression) -> Outcome<()> {
        self.builder.spend(weight(sub))?;
        match (sub, sup) {
            (Expression::Bottom, _) | (_, Expression::Top) => Ok(()),
            _ if sub == sup => Ok(()),
            _ if sub.depth() > Expression::DEPTH_LIMIT => Err(Fault::Unused("expression nested too deeply")),
            (_, Expression::Class(name)) => {
                self.axioms.push(Axiom::SubClass(sub.clone(), name.clone()));
                Ok(())
            }
            (_, Expression::And(conjuncts)) => {
                let mut outcome = Ok(());
                for conjunct in conjuncts {
                    outcome = both(outcome, self.subsume(sub, conjunct));
                    self.builder.spend(0)?;
                }
                outcome
            }
            (_, Expression::All(role, filler)) => {
                let back = Role { name: role.name.clone(), inverse: !role.inverse };
                self.subsume(&Expression::Exists(back, sub.clone().into()), filler)
            }
            (Expression::And(pair), Expression::Bottom) if pair.len() == 2 => self.disjoint(pair),
            (_, Expression::Not(other)) => self.disjoint(&[sub.clone(), (**other).clone()]),
            (_, Expression::Bottom) => Err(Fault::Unused("empty class")),
            (_, Expression::Or(_) | Expression::Nominal(_)) => Err(Fault::Unused("union or enumeration as superclass")),
            _ => Err(Fault::Unused("restriction as superclass")),
        }
    }
}

/// The worse of two outcomes.
fn both(first: Outcome<()>, second: Outcome<()>) -> Outcome<()> {
    if matches!(second, Err(Fault::Refused(_))) { second } else { first.and(second) }
}

/// About the bytes that a copy takes.
fn weight(expression: &Expression) -> usize {
    let names = match expression {
        Expression::Data(name, DataRange::Text(text)) => name.len() + text.len(),
        Expression::Class(name) | Expression::Nominal(name) | Expression::Data(name, _) => name.len(),
        Expression::Exists(role, _)
        | Expression::All(role, _)
        | Expression::AtLeast(_, role, _)
        | Expression::AtMost(_, role, _) => role.name.len(),
        _ => 0,
    };
    size_of::<Expression>() + names + expression.operands().iter().map(weight).sum::<usize>()
}
