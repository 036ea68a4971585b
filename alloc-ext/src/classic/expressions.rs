//! Builds expressions, with an error if the heap runs out.

use alloc::vec::Vec;

use crate::Expression;
use crate::heap::{Fallible, Grow, boxed};

/// The intersection of the operands, as [`Expression::and`] makes it.
pub(super) fn and(operands: impl IntoIterator<Item = Fallible<Expression>>) -> Fallible<Expression> {
    chain(operands, true)
}

/// The union of the operands, as [`Expression::or`] makes it.
pub(super) fn or(operands: impl IntoIterator<Item = Fallible<Expression>>) -> Fallible<Expression> {
    chain(operands, false)
}

pub(super) fn not(inner: Expression) -> Fallible<Expression> {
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
