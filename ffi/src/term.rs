//! Concepts, one constructor at a time: built for axioms, and read back from models.

use fortalice_core::{self as native, Concept, Role};

use crate::boundary::{Result, check, predicate};
use crate::{Status, Value};

/// The outermost constructor of a concept, and the fields of fortalice_term that it uses.
#[repr(u32)]
pub enum Constructor {
    /// Everything.
    Top = 0,
    /// Nothing.
    Bottom = 1,
    /// The members of the class or nominal `predicate`.
    Class = 2,
    /// The property `predicate` has some value.
    Has = 3,
    /// The boolean or text property `predicate` has the value `low`.
    Equals = 4,
    /// `predicate` has a number or a time from `low` to `high`, inclusive. An open end is an infinite number. Times
    /// go round midnight if `low` is the later.
    Range = 5,
    /// Not `first`.
    Not = 6,
    /// Both `first` and `second`.
    And = 7,
    /// `first` or `second`.
    Or = 8,
    /// Some link of the role `predicate` leads to a `first`.
    Exists = 9,
    /// Every link of the role `predicate` leads to a `first`.
    All = 10,
    /// At least `count` links of the role `predicate` lead to a `first`.
    AtLeast = 11,
    /// At most `count` links of the role `predicate` lead to a `first`.
    AtMost = 12,
}

/// One node of a concept. Unused fields need not be set going in, and are zero coming out.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct FlatTerm {
    /// A fortalice_constructor.
    pub constructor: u32,
    /// A class, property or role.
    pub predicate: u32,
    /// Not zero if the role's links are followed backwards.
    pub inverse: u32,
    /// A number of links.
    pub count: u32,
    /// A concept of the same learner or model.
    pub first: u32,
    /// Another such concept.
    pub second: u32,
    /// The value, or the lower bound.
    pub low: Value,
    /// The upper bound.
    pub high: Value,
}

/// Another name for [`FlatTerm`].
///
/// cbindgen:ignore
pub type Term = FlatTerm;

impl FlatTerm {
    /// Requires a term in which the constructor is set, and the fields that it uses.
    pub(crate) unsafe fn read(term: *const Self) -> Result<native::Term> {
        use native::{Term as T, Value as V};
        check(term)?;
        // SAFETY: the pointer was checked, and the constructor is always set.
        let constructor = unsafe { (*term).constructor };
        // SAFETY: each of these is called only for the constructors that use its field.
        let (named, inverse, count, first, second, low, high) = unsafe {
            (
                move || predicate((*term).predicate),
                move || (*term).inverse != 0,
                move || (*term).count,
                move || Concept::new((*term).first),
                move || Concept::new((*term).second),
                move || Value::decode(&*(&raw const (*term).low).cast()),
                move || Value::decode(&*(&raw const (*term).high).cast()),
            )
        };
        let is = |wanted: Constructor| constructor == wanted as u32;
        let role = || named().map(|predicate| Role { predicate, inverse: inverse() });
        Ok(match () {
            () if is(Constructor::Top) => T::Top,
            () if is(Constructor::Bottom) => T::Bottom,
            () if is(Constructor::Class) => T::Class(named()?),
            () if is(Constructor::Has) => T::Has(named()?),
            () if is(Constructor::Equals) => T::Equals(named()?, low()?.ok_or(Status::WrongKind)?),
            () if is(Constructor::Range) => match (low()?, high()?) {
                (Some(V::Number(low)), Some(V::Number(high))) => T::Numbers(named()?, low, high),
                (Some(V::Time(low)), Some(V::Time(high))) => T::Times(named()?, low, high),
                _ => return Err(Status::WrongKind),
            },
            () if is(Constructor::Not) => T::Not(first()),
            () if is(Constructor::And) => T::And(first(), second()),
            () if is(Constructor::Or) => T::Or(first(), second()),
            () if is(Constructor::Exists) => T::Exists(role()?, first()),
            () if is(Constructor::All) => T::All(role()?, first()),
            () if is(Constructor::AtLeast) => T::AtLeast(count(), role()?, first()),
            () if is(Constructor::AtMost) => T::AtMost(count(), role()?, first()),
            () => return Err(Status::OutOfRange),
        })
    }

    pub(crate) fn encode(term: native::Term) -> Self {
        use native::{Term as T, Value as V};
        let plain = |constructor: Constructor| Self { constructor: constructor as u32, ..Self::default() };
        let named = |constructor, id: native::Predicate| Self { predicate: id.index() as u32, ..plain(constructor) };
        let range = |id, low, high| Self {
            low: Value::encode(low),
            high: Value::encode(high),
            ..named(Constructor::Range, id)
        };
        let pair = |constructor, first: Concept, second: Concept| Self {
            first: first.index(),
            second: second.index(),
            ..plain(constructor)
        };
        let linked = |constructor, count, role: Role, filler: Concept| Self {
            inverse: role.inverse.into(),
            count,
            first: filler.index(),
            ..named(constructor, role.predicate)
        };
        match term {
            T::Top => plain(Constructor::Top),
            T::Class(id) => named(Constructor::Class, id),
            T::Has(id) => named(Constructor::Has, id),
            T::Equals(id, value) => Self { low: Value::encode(value), ..named(Constructor::Equals, id) },
            T::Numbers(id, low, high) => range(id, V::Number(low), V::Number(high)),
            T::Times(id, low, high) => range(id, V::Time(low), V::Time(high)),
            T::Not(inner) => pair(Constructor::Not, inner, Concept::new(0)),
            T::And(first, second) => pair(Constructor::And, first, second),
            T::Or(first, second) => pair(Constructor::Or, first, second),
            T::Exists(role, filler) => linked(Constructor::Exists, 0, role, filler),
            T::All(role, filler) => linked(Constructor::All, 0, role, filler),
            T::AtLeast(count, role, filler) => linked(Constructor::AtLeast, count, role, filler),
            T::AtMost(count, role, filler) => linked(Constructor::AtMost, count, role, filler),
            _ => plain(Constructor::Bottom),
        }
    }
}
