//! Turns the core's concepts back into trees of names.

use alloc::{string::String, vec::Vec};

use fortalice_core::{Concept, Kind, Predicate, Term, Text, Value};

use crate::heap::{Fallible, Grow, boxed, or_abort, string};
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
        or_abort(self.try_expression(concept))
    }

    pub(super) fn name(&self, predicate: Predicate) -> Fallible<String> {
        string((self.predicate)(predicate).map_or("", |(name, _)| name))
    }

    pub(super) fn role(&self, role: fortalice_core::Role) -> Fallible<Role> {
        Ok(Role { name: self.name(role.predicate)?, inverse: role.inverse })
    }

    pub(super) fn try_expression(&self, concept: Concept) -> Fallible<Expression> {
        let inner = |concept| boxed(self.try_expression(concept)?);
        let data = |property, range| self.name(property).map(|name| Expression::Data(name, range));
        Ok(match (self.term)(concept) {
            Term::Top => Expression::Top,
            Term::Class(class) if matches!((self.predicate)(class), Some((_, Kind::Nominal))) => {
                Expression::Nominal(self.name(class)?)
            }
            Term::Class(class) => Expression::Class(self.name(class)?),
            Term::Has(property) => data(property, DataRange::Any)?,
            Term::Equals(property, Value::Boolean(truth)) => data(property, DataRange::Boolean(truth))?,
            Term::Equals(property, Value::Text(text)) => {
                data(property, DataRange::Text(string((self.text)(text).unwrap_or_default())?))?
            }
            Term::Numbers(property, min, max) => data(property, DataRange::Number { min, max })?,
            Term::Times(property, from, to) => data(property, DataRange::Time { from, to })?,
            Term::Not(concept) => Expression::Not(inner(concept)?),
            Term::And(..) => Expression::And(self.operands(concept, true)?),
            Term::Or(..) => Expression::Or(self.operands(concept, false)?),
            Term::Exists(via, filler) => Expression::Exists(self.role(via)?, inner(filler)?),
            Term::All(via, filler) => Expression::All(self.role(via)?, inner(filler)?),
            Term::AtLeast(count, via, filler) => Expression::AtLeast(count, self.role(via)?, inner(filler)?),
            Term::AtMost(count, via, filler) => Expression::AtMost(count, self.role(via)?, inner(filler)?),
            _ => Expression::Bottom,
        })
    }

    /// The operands of a chain, which may be too long to recurse along.
    fn operands(&self, mut rest: Concept, is_and: bool) -> Fallible<Vec<Expression>> {
        let mut operands = Vec::new();
        while let (Term::And(first, second), true) | (Term::Or(first, second), false) = ((self.term)(rest), is_and) {
            operands.try_push(self.try_expression(first)?)?;
            rest = second;
        }
        operands.try_push(self.try_expression(rest)?)?;
        Ok(operands)
    }
}
