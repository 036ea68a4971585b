//! Turns the core's concepts back into trees of names.

use alloc::{boxed::Box, string::String, vec::Vec};

use fortalice_core::{Concept, Kind, Predicate, Term, Text, Value};

use crate::{DataRange, Expression, Role};

/// Where concepts and the names in them are looked up.
pub struct Lexicon<'r, 'n> {
    /// A concept's outermost constructor.
    pub term: &'r dyn Fn(Concept) -> Term,
    /// A predicate's name and kind.
    pub predicate: &'r dyn Fn(Predicate) -> Option<(&'n str, Kind)>,
    /// The text that an id stands for.
    pub text: &'r dyn Fn(Text) -> Option<&'n str>,
}

impl Lexicon<'_, '_> {
    /// A concept with names in place of ids.
    pub fn expression(&self, concept: Concept) -> Expression {
        let name = |predicate| -> String { (self.predicate)(predicate).map_or("", |(name, _)| name).into() };
        let role = |role: fortalice_core::Role| Role { name: name(role.predicate), inverse: role.inverse };
        let inner = |concept| Box::new(self.expression(concept));
        match (self.term)(concept) {
            Term::Top => Expression::Top,
            Term::Class(class) if matches!((self.predicate)(class), Some((_, Kind::Nominal))) => {
                Expression::Nominal(name(class))
            }
            Term::Class(class) => Expression::Class(name(class)),
            Term::Has(property) => Expression::Data(name(property), DataRange::Any),
            Term::Equals(property, Value::Boolean(truth)) => {
                Expression::Data(name(property), DataRange::Boolean(truth))
            }
            Term::Equals(property, Value::Text(text)) => {
                Expression::Data(name(property), DataRange::Text((self.text)(text).unwrap_or_default().into()))
            }
            Term::Numbers(property, min, max) => Expression::Data(name(property), DataRange::Number { min, max }),
            Term::Times(property, from, to) => Expression::Data(name(property), DataRange::Time { from, to }),
            Term::Not(concept) => Expression::Not(inner(concept)),
            Term::And(..) => Expression::And(self.chain(concept, true)),
            Term::Or(..) => Expression::Or(self.chain(concept, false)),
            Term::Exists(via, filler) => Expression::Exists(role(via), inner(filler)),
            Term::All(via, filler) => Expression::All(role(via), inner(filler)),
            Term::AtLeast(count, via, filler) => Expression::AtLeast(count, role(via), inner(filler)),
            Term::AtMost(count, via, filler) => Expression::AtMost(count, role(via), inner(filler)),
            _ => Expression::Bottom,
        }
    }

    /// The operands of a chain, which may be too long to recurse along.
    fn chain(&self, mut rest: Concept, is_and: bool) -> Vec<Expression> {
        let mut operands = Vec::new();
        while let (Term::And(first, second), true) | (Term::Or(first, second), false) = ((self.term)(rest), is_and) {
            operands.push(self.expression(first));
            rest = second;
        }
        operands.push(self.expression(rest));
        operands
    }
}
