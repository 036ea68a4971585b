//! Roles, which lead forwards or backwards along links.

use crate::Predicate;
use crate::memory::plain;

/// A role or its inverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Role {
    /// A predicate of [`crate::Kind::Role`].
    pub predicate: Predicate,
    /// Whether links are followed backwards.
    pub inverse: bool,
}

/// A role as nodes, links and models store it: twice its predicate, plus 1 for its inverse. In a model, a slot
/// stands for the predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct RoleCode(u32);

plain!(RoleCode { 0: u32 });

impl RoleCode {
    #[inline]
    pub const fn forwards(predicate: u16) -> Self {
        Self((predicate as u32) << 1)
    }

    /// A predicate's role and its inverse.
    #[inline]
    pub const fn both(predicate: u16) -> [Self; 2] {
        [Self::forwards(predicate), Self::forwards(predicate).inverse()]
    }

    #[inline]
    pub const fn from_stored(number: u32) -> Self {
        Self(number)
    }

    #[inline]
    pub const fn stored(self) -> u32 {
        self.0
    }

    #[inline]
    pub const fn predicate(self) -> u16 {
        (self.0 >> 1) as u16
    }

    #[inline]
    pub const fn is_inverse(self) -> bool {
        self.0 & 1 != 0
    }

    #[inline]
    pub const fn inverse(self) -> Self {
        Self(self.0 ^ 1)
    }

    #[inline]
    pub const fn inverse_if(self, turned: bool) -> Self {
        Self(self.0 ^ turned as u32)
    }

    /// The role of another predicate or slot, in this one's direction.
    #[inline]
    pub const fn with_predicate(self, predicate: u16) -> Self {
        Self::forwards(predicate).inverse_if(self.is_inverse())
    }
}

impl From<Role> for RoleCode {
    fn from(role: Role) -> Self {
        Self::forwards(role.predicate.0).inverse_if(role.inverse)
    }
}

impl From<RoleCode> for Role {
    fn from(code: RoleCode) -> Self {
        Self { predicate: Predicate(code.predicate()), inverse: code.is_inverse() }
    }
}
