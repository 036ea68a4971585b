//! The public view of one node: how callers build concepts and read them back.

use super::{Arena, Id, Node, Op, Role, key};
use crate::error::{Error, Result};
use crate::{Kind, Predicate, Value};

/// A class expression in one knowledge base or one model. It means nothing in any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Concept(pub(crate) u32);

impl Concept {
    /// The concept with this number. Calls that take it check that it exists.
    pub const fn new(index: u32) -> Self {
        Self(index)
    }

    /// The concept's number.
    pub const fn index(self) -> u32 {
        self.0
    }

    pub(crate) const fn id(self) -> Id {
        Id(self.0)
    }
}

/// The outermost constructor of a concept.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Term {
    /// Everything: ⊤.
    Top,
    /// Nothing: ⊥.
    Bottom,
    /// The members of a class or nominal.
    Class(Predicate),
    /// The data property has some value.
    Has(Predicate),
    /// The boolean or text property has this value.
    Equals(Predicate, Value),
    /// The property has a number from the first to the second, inclusive. An open end is infinite.
    Numbers(Predicate, f64, f64),
    /// The property has a time from the first second to the second, inclusive, round midnight if need be.
    Times(Predicate, u32, u32),
    /// ¬C.
    Not(Concept),
    /// C ⊓ D.
    And(Concept, Concept),
    /// C ⊔ D.
    Or(Concept, Concept),
    /// ∃r.C.
    Exists(Role, Concept),
    /// ∀r.C.
    All(Role, Concept),
    /// ≥n r.C.
    AtLeast(u32, Role, Concept),
    /// ≤n r.C.
    AtMost(u32, Role, Concept),
}

impl Term {
    /// Checks the term against the predicates' kinds and interns it.
    pub(crate) fn build(self, arena: &mut Arena<'_>, kind_of: &dyn Fn(Predicate) -> Result<Kind>) -> Result<Id> {
        let known =
            |concept: Concept| arena.nodes().get(concept.0 as usize).map(|_| concept.id()).ok_or(Error::UnknownId);
        let require = |right: bool| if right { Ok(()) } else { Err(Error::WrongKind) };
        let quantifier = |op, role: Role, filler, count| {
            require(kind_of(role.predicate)? == Kind::Role)?;
            Ok(Node::quantifier(op, role.into(), known(filler)?, count))
        };
        let node = match self {
            Self::Top => return Ok(Id::TOP),
            Self::Bottom => return Ok(Id::BOTTOM),
            Self::Class(class) => {
                require(Value::Member.suits(kind_of(class)?))?;
                Node::new(Op::CLASS, class.0, 0, 0)
            }
            Self::Has(property) => {
                require(kind_of(property)?.is_data())?;
                Node::new(Op::HAS, property.0, 0, 0)
            }
            Self::Equals(property, value) => {
                require(value.suits(kind_of(property)?) && matches!(value, Value::Boolean(_) | Value::Text(_)))?;
                Node::keyed(Op::EQUALS, property.0, key::of(value))
            }
            Self::Numbers(property, min, max) => {
                require(kind_of(property)? == Kind::Number && !min.is_nan() && !max.is_nan())?;
                return arena.numbers(property.0, min, max);
            }
            Self::Times(property, from, to) => {
                let (kind, from, to) = (kind_of(property)?, Value::Time(from), Value::Time(to));
                require(from.suits(kind) && to.suits(kind))?;
                return arena.between(property.0, key::of(from), key::of(to));
            }
            Self::Not(inner) => return arena.not(known(inner)?),
            Self::And(left, right) => return arena.join_all(Op::AND, &[known(left)?, known(right)?]),
            Self::Or(left, right) => return arena.join_all(Op::OR, &[known(left)?, known(right)?]),
            Self::Exists(role, filler) => quantifier(Op::EXISTS, role, filler, 0)?,
            Self::All(role, filler) => quantifier(Op::ALL, role, filler, 0)?,
            Self::AtLeast(count, role, filler) => quantifier(Op::AT_LEAST, role, filler, count)?,
            Self::AtMost(count, role, filler) => quantifier(Op::AT_MOST, role, filler, count)?,
        };
        arena.intern(node)
    }

    /// Reads a node, given the predicate that it mentions and, for a test, the range of keys that it accepts.
    pub(crate) fn read(node: Node, predicate: Predicate, kind: Kind, (low, high): (u64, u64)) -> Self {
        let (first, role) = (Concept(node.a), Role { predicate, inverse: node.role().is_inverse() });
        let seconds = |key: u64| key.saturating_sub(key::FIRST).min(key::DAY - 1) as u32;
        match node.op {
            Op::TOP => Self::Top,
            Op::CLASS => Self::Class(predicate),
            Op::HAS => Self::Has(predicate),
            Op::EQUALS => Self::Equals(predicate, key::to_value(low, kind)),
            Op::FROM | Op::UP_TO | Op::BETWEEN if kind == Kind::Time => {
                Self::Times(predicate, seconds(low), seconds(high))
            }
            Op::FROM => Self::Numbers(predicate, key::to_number(low), f64::INFINITY),
            Op::UP_TO => Self::Numbers(predicate, f64::NEG_INFINITY, key::to_number(high)),
            Op::BETWEEN => Self::Numbers(predicate, key::to_number(low), key::to_number(high)),
            Op::NOT => Self::Not(first),
            Op::AND => Self::And(first, Concept(node.b)),
            Op::OR => Self::Or(first, Concept(node.b)),
            Op::EXISTS => Self::Exists(role, first),
            Op::ALL => Self::All(role, first),
            Op::AT_LEAST => Self::AtLeast(node.b, role, first),
            Op::AT_MOST => Self::AtMost(node.b, role, first),
            _ => Self::Bottom,
        }
    }
}
