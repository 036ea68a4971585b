//! An expression in the shape in which it is said: negations moved inwards, and tests of one property joined.

use alloc::{boxed::Box, vec, vec::Vec};

use super::test::Test;
use crate::{Expression, Role};

#[derive(Clone, PartialEq)]
pub(super) enum Clause<'e> {
    /// Always true, or never.
    Constant(bool),
    Class {
        name: &'e str,
        holds: bool,
    },
    /// It is one of these individuals, or none of them.
    Named {
        names: Vec<&'e str>,
        holds: bool,
    },
    Test(Test<'e>),
    Link(&'e Role, Amount, Box<Self>),
    /// Two or more clauses that must all hold.
    All(Vec<Self>),
    /// Two or more clauses of which one must hold.
    Any(Vec<Self>),
    /// Two or more clauses that must not all hold. An exception reads better so than as a union of negations.
    NotAll(Vec<Self>),
}

/// How many links lead to something that satisfies the filler.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Amount {
    /// Never 0.
    AtLeast(u32),
    AtMost(u32),
    Between(u32, u32),
    /// All of them, if there are any.
    Only,
}

pub(super) const SOME: Amount = Amount::AtLeast(1);
pub(super) const NONE: Amount = Amount::AtMost(0);

impl<'e> Clause<'e> {
    pub(super) fn new(expression: &'e Expression) -> Self {
        match expression {
            Expression::Top => Self::Constant(true),
            Expression::Bottom => Self::Constant(false),
            Expression::Class(name) => Self::Class { name, holds: true },
            Expression::Nominal(name) => Self::Named { names: vec![name], holds: true },
            Expression::Not(inner) => Self::new(inner).negated(),
            Expression::And(operands) => Self::chain(operands.iter().map(Self::new), true),
            Expression::Or(operands) => Self::chain(operands.iter().map(Self::new), false),
            Expression::Exists(role, filler) => Self::link(role, SOME, Self::new(filler)),
            Expression::All(role, filler) => Self::link(role, Amount::Only, Self::new(filler)),
            Expression::AtLeast(n, role, filler) => Self::link(role, Amount::AtLeast(*n), Self::new(filler)),
            Expression::AtMost(n, role, filler) => Self::link(role, Amount::AtMost(*n), Self::new(filler)),
            Expression::Data(property, range) => {
                Self::Test(Test { property, ranges: vec![range.clone()], holds: true })
            }
        }
    }

    fn link(role: &'e Role, amount: Amount, filler: Self) -> Self {
        match (amount, &filler) {
            (Amount::AtLeast(0), _) | (Amount::Only, Self::Constant(true)) => Self::Constant(true),
            (Amount::AtMost(_), Self::Constant(false)) => Self::Constant(true),
            (Amount::AtLeast(_), Self::Constant(false)) => Self::Constant(false),
            (Amount::Only, _) if filler.is_negative() => Self::Link(role, NONE, filler.negated().into()),
            _ => Self::Link(role, amount, filler.into()),
        }
    }

    fn is_negative(&self) -> bool {
        match self {
            Self::Constant(holds) | Self::Class { holds, .. } | Self::Named { holds, .. } => !holds,
            Self::Test(test) => !test.holds,
            Self::Link(_, amount, _) => *amount == NONE,
            Self::NotAll(_) => true,
            Self::All(_) | Self::Any(_) => false,
        }
    }

    pub(super) fn negated(self) -> Self {
        match self {
            Self::Constant(holds) => Self::Constant(!holds),
            Self::Class { name, holds } => Self::Class { name, holds: !holds },
            Self::Named { names, holds } => Self::Named { names, holds: !holds },
            Self::Test(test) => Self::Test(Test { holds: !test.holds, ..test }),
            Self::Link(role, Amount::Only, filler) => Self::link(role, SOME, filler.negated()),
            Self::Link(role, Amount::AtLeast(n), filler) => Self::Link(role, Amount::AtMost(n - 1), filler),
            Self::Link(role, Amount::AtMost(n), filler) => {
                n.checked_add(1).map_or(Self::Constant(false), |more| Self::Link(role, Amount::AtLeast(more), filler))
            }
            Self::Link(role, Amount::Between(least, most), filler) => {
                let ends = [Amount::AtLeast(least), Amount::AtMost(most)];
                Self::chain(ends.map(|end| Self::Link(role, end, filler.clone()).negated()), false)
            }
            Self::All(clauses) => Self::NotAll(clauses),
            Self::NotAll(clauses) => Self::All(clauses),
            Self::Any(clauses) => Self::chain(clauses.into_iter().map(Self::negated), true),
        }
    }

    /// The intersection of the clauses, or their union.
    pub(super) fn chain(clauses: impl IntoIterator<Item = Self>, is_and: bool) -> Self {
        let mut chain: Vec<Self> = Vec::new();
        for clause in clauses {
            let parts = match (clause, is_and) {
                (Self::All(parts), true) | (Self::Any(parts), false) => parts,
                (Self::Constant(holds), _) if holds == is_and => continue,
                (Self::Constant(holds), _) => return Self::Constant(holds),
                (other, _) => vec![other],
            };
            for part in parts {
                match chain.iter().enumerate().find_map(|(at, earlier)| Some((at, earlier.joined(&part, is_and)?))) {
                    Some((at, joined)) => chain[at] = joined,
                    None => chain.push(part),
                }
            }
        }
        match chain.len() {
            0 | 1 => chain.pop().unwrap_or(Self::Constant(is_and)),
            _ if is_and => Self::All(chain),
            _ => Self::Any(chain),
        }
    }

    /// One clause that says the intersection or the union of two, if there is one.
    fn joined(&self, other: &Self, is_and: bool) -> Option<Self> {
        match (self, other) {
            _ if self == other => Some(self.clone()),
            (Self::Test(one), Self::Test(other)) => one.joined(other, is_and).map(Self::Test),
            (Self::Named { names, holds }, Self::Named { names: more, holds: also })
                if holds == also && *holds != is_and =>
            {
                Some(Self::Named { names: [&names[..], more].concat(), holds: *holds })
            }
            (Self::Link(role, one, filler), Self::Link(same, other, more)) if role == same => match (*one, *other) {
                (Amount::AtLeast(least), Amount::AtMost(most)) | (Amount::AtMost(most), Amount::AtLeast(least))
                    if is_and && filler == more && least <= most =>
                {
                    Some(Self::Link(role, Amount::Between(least, most), filler.clone()))
                }
                _ if one == other && *one == if is_and { NONE } else { SOME } => {
                    Some(Self::Link(role, *one, filler.joined(more, false)?.into()))
                }
                _ => None,
            },
            _ => None,
        }
    }
}
