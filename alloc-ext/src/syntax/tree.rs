//! What the parser builds, and its meaning as an [`Expression`]. Default logic reads the same tree.

use alloc::{boxed::Box, string::String, vec, vec::Vec};

use fortalice_core::Kind;

use super::literal::LAST_SECOND;
use super::names::Kinds;
use super::{Fault, Parsed};
use crate::{DataRange, Expression, Role};

/// `exactly` copies its filler, so nesting it doubles the expression at each level.
const COPY_LIMIT: usize = 1000;

pub(crate) struct Tree {
    /// The offset that an error about this node points at.
    pub(crate) at: usize,
    pub(crate) shape: Shape,
}

pub(crate) enum Shape {
    Top,
    Bottom,
    Class(String),
    OneOf(Vec<String>),
    Not(Box<Tree>),
    And(Vec<Tree>),
    Or(Vec<Tree>),
    Restriction(Quantifier, Role, Box<Tree>),
    /// Some value of the property is in one of the ranges.
    SomeData(String, Vec<DataRange>),
    /// Every value of the property is in one of the ranges.
    OnlyData(String, Kinds, Vec<DataRange>),
    Usually(Box<Tree>),
    Excepted(Box<Tree>),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Quantifier {
    Some,
    Only,
    Min(u32),
    Max(u32),
    Exactly(u32),
}

impl Tree {
    pub(super) fn expression(self) -> Parsed<Expression> {
        let all = |trees: Vec<Tree>| trees.into_iter().map(Tree::expression).collect::<Parsed<Vec<_>>>();
        Ok(match self.shape {
            Shape::Top => Expression::Top,
            Shape::Bottom => Expression::Bottom,
            Shape::Class(name) => Expression::Class(name),
            Shape::OneOf(names) => Expression::or(names.into_iter().map(Expression::Nominal)),
            Shape::Not(inner) => !inner.expression()?,
            Shape::And(operands) => Expression::And(all(operands)?),
            Shape::Or(operands) => Expression::Or(all(operands)?),
            Shape::Restriction(quantifier, role, filler) => {
                let filler = Box::new(filler.expression()?);
                match quantifier {
                    Quantifier::Some => Expression::Exists(role, filler),
                    Quantifier::Only => Expression::All(role, filler),
                    Quantifier::Min(n) => Expression::AtLeast(n, role, filler),
                    Quantifier::Max(n) => Expression::AtMost(n, role, filler),
                    Quantifier::Exactly(_) if filler.length() > COPY_LIMIT => {
                        return Err(Fault::new(self.at, "what follows `exactly` is too long; use `min` and `max`"));
                    }
                    Quantifier::Exactly(n) => Expression::And(vec![
                        Expression::AtLeast(n, role.clone(), filler.clone()),
                        Expression::AtMost(n, role, filler),
                    ]),
                }
            }
            Shape::SomeData(property, ranges) => some(&property, ranges),
            Shape::OnlyData(property, kinds, ranges) => only(&property, kinds, ranges),
            Shape::Usually(inner) | Shape::Excepted(inner) => {
                return Err(Fault::new(inner.at, "this can be `usually` or `excepted` only in a .classic file"));
            }
        })
    }
}

fn some(property: &str, ranges: Vec<DataRange>) -> Expression {
    Expression::or(ranges.into_iter().map(|range| Expression::Data(property.into(), range)))
}

/// "No value lies outside the ranges".
fn only(property: &str, kinds: Kinds, ranges: Vec<DataRange>) -> Expression {
    if ranges.contains(&DataRange::Any) {
        return Expression::Top;
    }
    // No range holds "every other text", so here a property is taken to have at most one value.
    if kinds.has(Kind::Text) {
        return Expression::or([!some(property, vec![DataRange::Any]), some(property, ranges)]);
    }
    let mut outside = Vec::new();
    if kinds.has(Kind::Boolean) {
        outside.extend([false, true].map(DataRange::Boolean).into_iter().filter(|value| !ranges.contains(value)));
    }
    let (mut numbers, mut times) = (Vec::new(), Vec::new());
    for range in ranges {
        match range {
            DataRange::Number { min, max } if min <= max => numbers.push((min, max)),
            DataRange::Time { from, to } if from <= to => times.push((from, to)),
            DataRange::Time { from, to } => times.extend([(0, to), (from, LAST_SECOND)]),
            _ => {}
        }
    }
    if kinds.has(Kind::Number) {
        numbers.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut next = f64::NEG_INFINITY;
        for (min, max) in numbers {
            outside.extend((next < min).then(|| DataRange::Number { min: next, max: min.next_down() }));
            next = next.max(max.next_up());
        }
        outside.extend((next < f64::INFINITY).then_some(DataRange::Number { min: next, max: f64::INFINITY }));
    }
    if kinds.has(Kind::Time) {
        times.sort_unstable();
        let mut next = 0;
        for (from, to) in times {
            outside.extend((next < from).then(|| DataRange::Time { from: next, to: from - 1 }));
            next = next.max(to + 1);
        }
        outside.extend((next <= LAST_SECOND).then_some(DataRange::Time { from: next, to: LAST_SECOND }));
    }
    if outside.is_empty() { Expression::Top } else { !some(property, outside) }
}
