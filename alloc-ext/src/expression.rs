//! Concepts and axioms as owned trees of names: what parsers give and printers take.

use alloc::{boxed::Box, string::String, vec::Vec};

use crate::heap::{Fallible, Grow, boxed, or_abort};

/// A class expression. Names are complete: a full IRI, or a column's own header.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Expression {
    /// Everything: ⊤.
    Top,
    /// Nothing: ⊥.
    Bottom,
    /// A named class.
    Class(String),
    /// The one individual of this name. `r value a` is `Exists(r, Nominal(a))`.
    Nominal(String),
    /// ¬C.
    Not(Box<Expression>),
    /// The intersection of the operands.
    And(Vec<Expression>),
    /// The union of the operands.
    Or(Vec<Expression>),
    /// ∃r.C.
    Exists(Role, Box<Expression>),
    /// ∀r.C.
    All(Role, Box<Expression>),
    /// ≥n r.C.
    AtLeast(u32, Role, Box<Expression>),
    /// ≤n r.C.
    AtMost(u32, Role, Box<Expression>),
    /// The named data property has a value in the range.
    Data(String, DataRange),
}

/// A role or its inverse.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Role {
    /// The role's complete name.
    pub name: String,
    /// Whether links are followed backwards.
    pub inverse: bool,
}

/// A set of data values.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum DataRange {
    /// Any value at all.
    Any,
    /// One truth value.
    Boolean(bool),
    /// One text.
    Text(String),
    /// The numbers between two inclusive bounds. An open end is infinite, and a strict bound is the next
    /// number: `> 5` is `min: 5.0.next_up()`.
    Number {
        /// The least number in the range.
        min: f64,
        /// The greatest number in the range.
        max: f64,
    },
    /// The times of day between two inclusive bounds, in seconds. It wraps at midnight if `from > to`.
    Time {
        /// The first second in the range.
        from: u32,
        /// The last second in the range.
        to: u32,
    },
}

/// What a schema says. Saturation adds the facts that follow from it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Axiom {
    /// Whatever satisfies the expression belongs to the named class.
    ///
    /// This also states a domain (`∃r.⊤`), a range (`∃r⁻.⊤`) and the sufficient half of a definition.
    SubClass(Expression, String),
    /// No individual belongs to both named classes.
    Disjoint(String, String),
    /// Each link of the first role is also a link of the named role.
    ///
    /// With an inverse on the left, this also states inverse and symmetric roles.
    SubRole(Role, String),
    /// Each value of the first data property is also a value of the second.
    SubProperty(String, String),
    /// The named role is transitive.
    Transitive(String),
}

impl Role {
    /// The role of this name, followed forwards.
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), inverse: false }
    }
}

impl Expression {
    /// The deepest nesting that a knowledge base or a model accepts.
    pub const DEPTH_LIMIT: usize = 24;

    /// The intersection of `operands`, with nested intersections flattened and ⊤ left out.
    pub fn and(operands: impl IntoIterator<Item = Self>) -> Self {
        or_abort(and(operands.into_iter().map(Ok)))
    }

    /// The union of `operands`, with nested unions flattened and ⊥ left out.
    pub fn or(operands: impl IntoIterator<Item = Self>) -> Self {
        or_abort(or(operands.into_iter().map(Ok)))
    }

    /// The expressions directly inside this one.
    pub fn operands(&self) -> &[Self] {
        match self {
            Self::And(operands) | Self::Or(operands) => operands,
            Self::Not(inner)
            | Self::Exists(_, inner)
            | Self::All(_, inner)
            | Self::AtLeast(_, _, inner)
            | Self::AtMost(_, _, inner) => core::slice::from_ref(inner),
            _ => &[],
        }
    }

    /// The number of symbols. A class, ⊤, ⊥ or data restriction counts 1; ¬ and each binary ⊓ or ⊔ add 1;
    /// ∃r and ∀r add 2; ≥n r and ≤n r add 3.
    pub fn length(&self) -> usize {
        let own = match self {
            Self::And(operands) | Self::Or(operands) if !operands.is_empty() => operands.len() - 1,
            Self::Exists(..) | Self::All(..) => 2,
            Self::AtLeast(..) | Self::AtMost(..) => 3,
            _ => 1,
        };
        own + self.operands().iter().map(Self::length).sum::<usize>()
    }

    /// The levels of nesting: 1 for a class or a data restriction.
    pub fn depth(&self) -> usize {
        1 + self.operands().iter().map(Self::depth).max().unwrap_or(0)
    }
}

impl core::ops::Not for Expression {
    type Output = Self;

    fn not(self) -> Self {
        or_abort(not(self))
    }
}

/// [`Expression::and`] of the operands, or the first error.
pub(crate) fn and(operands: impl IntoIterator<Item = Fallible<Expression>>) -> Fallible<Expression> {
    chain(operands, true)
}

/// [`Expression::or`] of the operands, or the first error.
pub(crate) fn or(operands: impl IntoIterator<Item = Fallible<Expression>>) -> Fallible<Expression> {
    chain(operands, false)
}

pub(crate) fn not(inner: Expression) -> Fallible<Expression> {
    boxed(inner).map(Expression::Not)
}

fn chain(operands: impl IntoIterator<Item = Fallible<Expression>>, is_and: bool) -> Fallible<Expression> {
    let mut flat = Vec::new();
    for operand in operands {
        match (operand?, is_and) {
            (Expression::And(inner), true) | (Expression::Or(inner), false) => flat.try_extend(inner)?,
            (Expression::Top, true) | (Expression::Bottom, false) => {}
            (other, _) => flat.try_push(other)?,
        }
    }
    Ok(match (flat.len() > 1, is_and) {
        (true, true) => Expression::And(flat),
        (true, false) => Expression::Or(flat),
        (false, _) => flat.pop().unwrap_or(if is_and { Expression::Top } else { Expression::Bottom }),
    })
}
