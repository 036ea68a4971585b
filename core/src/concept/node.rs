//! The 12-byte node that every concept is made of.

use super::RoleCode;
use crate::memory::plain;

/// The deepest nesting of a concept. It bounds all recursion in the crate.
pub const DEPTH_LIMIT: u8 = 24;

/// A node's position in an arena or a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Id(pub u32);

plain!(Id { 0: u32 });

impl Id {
    pub const TOP: Self = Self(0);
    pub const BOTTOM: Self = Self(1);

    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// A node's constructor. The numbers are part of the model format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Op(pub u8);

plain!(Op { 0: u8 });

impl Op {
    pub const TOP: Self = Self(0);
    pub const BOTTOM: Self = Self(1);
    pub const CLASS: Self = Self(2);
    /// The property has some value.
    pub const HAS: Self = Self(3);
    /// The property has the value whose key is in `a` and `b`.
    pub const EQUALS: Self = Self(4);
    /// The property has a value at or above the key.
    pub const FROM: Self = Self(5);
    /// The property has a value at or below the key.
    pub const UP_TO: Self = Self(6);
    /// One value lies between the `FROM` node `a` and the `UP_TO` node `b`.
    pub const BETWEEN: Self = Self(7);
    pub const NOT: Self = Self(8);
    pub const EXISTS: Self = Self(9);
    pub const ALL: Self = Self(10);
    /// At least `b` links lead into the concept `a`.
    pub const AT_LEAST: Self = Self(11);
    pub const AT_MOST: Self = Self(12);
    /// The first operand `a` and the rest `b`, which is another `AND` or the last operand.
    pub const AND: Self = Self(13);
    pub const OR: Self = Self(14);

    /// Whether the node tests one individual's own classes or values.
    #[inline(always)]
    pub fn is_test(self) -> bool {
        self.0 >= Self::CLASS.0 && self.0 <= Self::BETWEEN.0
    }

    #[inline(always)]
    pub fn is_quantifier(self) -> bool {
        self.0 >= Self::EXISTS.0 && self.0 <= Self::AT_MOST.0
    }

    #[inline]
    pub fn is_chain(self) -> bool {
        self >= Self::AND
    }

    /// Whether `a` is a node.
    #[inline]
    pub fn has_first(self) -> bool {
        self >= Self::BETWEEN
    }

    /// Whether `b` is a node.
    #[inline]
    pub fn has_second(self) -> bool {
        self == Self::BETWEEN || self.is_chain()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Node {
    pub op: Op,
    /// Levels of nesting, where a whole chain is one level.
    pub depth: u8,
    /// A test's predicate. A quantifier has its role here; see [`Self::role`].
    pub predicate: u16,
    pub a: u32,
    pub b: u32,
}

plain!(Node { op: Op, depth: u8, predicate: u16, a: u32, b: u32 });

impl Node {
    #[inline]
    pub const fn new(op: Op, predicate: u16, a: u32, b: u32) -> Self {
        Self { op, depth: 1, predicate, a, b }
    }

    #[inline]
    pub const fn keyed(op: Op, predicate: u16, key: u64) -> Self {
        Self::new(op, predicate, key as u32, (key >> 32) as u32)
    }

    /// `count` is the n of ≥n and ≤n, and otherwise 0.
    #[inline]
    pub const fn quantifier(op: Op, role: RoleCode, filler: Id, count: u32) -> Self {
        Self::new(op, role.stored() as u16, filler.0, count)
    }

    #[inline]
    pub const fn role(self) -> RoleCode {
        RoleCode::from_stored(self.predicate as u32)
    }

    #[inline]
    pub const fn with_role(self, role: RoleCode) -> Self {
        Self { predicate: role.stored() as u16, ..self }
    }

    #[inline]
    pub const fn key(self) -> u64 {
        (self.b as u64) << 32 | self.a as u64
    }

    #[inline]
    pub const fn first(self) -> Id {
        Id(self.a)
    }

    #[inline]
    pub const fn second(self) -> Id {
        Id(self.b)
    }

    /// The predicate that the node mentions, if any.
    pub fn mentions(self) -> Option<u16> {
        if self.op.is_quantifier() {
            Some(self.role().predicate())
        } else {
            self.op.is_test().then_some(self.predicate)
        }
    }

    /// The inclusive range of keys that a test accepts. `bound` gives the key of another node.
    #[inline]
    pub fn range(self, bound: impl Fn(Id) -> u64) -> (u64, u64) {
        match self.op {
            Op::EQUALS => (self.key(), self.key()),
            Op::FROM => (self.key(), u64::MAX),
            Op::UP_TO => (1, self.key()),
            Op::BETWEEN => (bound(self.first()), bound(self.second())),
            _ => (1, u64::MAX),
        }
    }

    /// The node's depth and length, from the constructor, depth and length of each node that it refers to.
    #[inline]
    pub fn measure(self, child: impl Fn(Id) -> (Op, u8, u16)) -> (u32, u32) {
        if self.op <= Op::BETWEEN {
            return (1, 1);
        }
        let (_, depth, length) = child(self.first());
        let (depth, length) = (u32::from(depth) + 1, u32::from(length) + 1);
        match self.op {
            Op::NOT => (depth, length),
            Op::EXISTS | Op::ALL => (depth, length + 1),
            Op::AT_LEAST | Op::AT_MOST => (depth, length + 2),
            _ => {
                let (rest, rest_depth, rest_length) = child(self.second());
                (depth.max(u32::from(rest_depth) + u32::from(rest != self.op)), length + u32::from(rest_length))
            }
        }
    }
}

/// The operands of `concept` read as a chain of `op`: none if it is that chain's neutral element, and itself
/// if it is anything else.
#[inline]
pub fn operands(nodes: &[Node], op: Op, concept: Id) -> impl Iterator<Item = Id> + '_ {
    let mut rest = super::arena::Cursor::new(op, concept);
    core::iter::from_fn(move || rest.next(nodes))
}
