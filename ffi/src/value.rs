//! Kinds of predicate, and the values of facts.

use core::mem::MaybeUninit;

use fortalice_core::{self as native, Text};

use crate::Status;
use crate::boundary::{Result, individual};

/// In place of an id: there is none. As a label: the answer depends on an unknown value.
pub const FORTALICE_NONE: u32 = 0xffff_ffff;

/// In an observation, the id of any text that the model's rules do not mention.
pub const FORTALICE_OTHER_TEXT: u32 = 16_000_000;

const _: () = assert!(FORTALICE_OTHER_TEXT as usize == Text::OTHER.index());

/// What a predicate says about an individual.
#[repr(u32)]
pub enum Kind {
    /// A named class.
    Class = 0,
    /// The class of one named individual, so that a rule can say "room value kitchen".
    Nominal = 1,
    /// A link to another individual.
    Role = 2,
    /// True or false.
    Boolean = 3,
    /// A finite number.
    Number = 4,
    /// A time of day. Its ranges wrap at midnight.
    Time = 5,
    /// A category, compared for equality only.
    Text = 6,
}

decode!(Kind: Class Nominal Role Boolean Number Time Text);
encode!(Kind from Kind: Class Nominal Role Boolean Number Time Text);

/// What a fortalice_value holds.
#[repr(u32)]
pub enum ValueType {
    /// No fact: conditions on the predicate are false.
    Absent = 0,
    /// There is a value but nobody knows it, as with a dead sensor. Not for roles. A learner treats it as absent.
    Unknown = 1,
    /// The individual belongs to the class or nominal.
    Member = 2,
    /// `integer` is the individual that the role leads to.
    Link = 3,
    /// `integer` is 0 for false, and anything else for true.
    Boolean = 4,
    /// `number` is finite.
    Number = 5,
    /// `integer` is the seconds since midnight, below 86,400.
    Time = 6,
    /// `integer` is the id of a text.
    Text = 7,
}

/// The object of a fact. The functions at the end of this header make one. A member that the type does not use
/// need not be set.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Value {
    /// A fortalice_value_type.
    pub r#type: u32,
    /// For links, booleans, times and texts.
    pub integer: u32,
    /// For numbers.
    pub number: f64,
}

impl Value {
    /// Nothing for an absent value. Requires that the type is set, and the member that it uses.
    #[inline(always)]
    pub(crate) unsafe fn decode(value: &MaybeUninit<Self>) -> Result<Option<native::Value>> {
        let mut status = Ok(());
        // SAFETY: the caller vouches for the value.
        let decoded = unsafe { Self::decode_or_spoil(value, &mut status) };
        status.map(|()| decoded)
    }

    /// The same, but a value that cannot be decoded sets `status`, and gives one that suits no predicate.
    #[inline(always)]
    pub(crate) unsafe fn decode_or_spoil(value: &MaybeUninit<Self>, status: &mut Result) -> Option<native::Value> {
        let mut spoil = |cause| {
            *status = Err(cause);
            native::Value::Time(u32::MAX)
        };
        let value = value.as_ptr();
        // SAFETY: the type is always set.
        let code = unsafe { (*value).r#type };
        // SAFETY: each is called only for the types that use its member.
        let (integer, number) = unsafe { (move || (*value).integer, move || (*value).number) };
        let is = |wanted: ValueType| code == wanted as u32;
        Some(match () {
            _ if is(ValueType::Number) => native::Value::Number(number()),
            _ if is(ValueType::Text) && integer() == FORTALICE_OTHER_TEXT => native::Value::Text(Text::OTHER),
            _ if is(ValueType::Text) => {
                Text::new(integer() as usize).map_or_else(|| spoil(Status::UnknownId), native::Value::Text)
            }
            _ if is(ValueType::Boolean) => native::Value::Boolean(integer() != 0),
            _ if is(ValueType::Time) => native::Value::Time(integer()),
            _ if is(ValueType::Link) => individual(integer()).map_or_else(spoil, native::Value::Link),
            _ if is(ValueType::Member) => native::Value::Member,
            _ if is(ValueType::Unknown) => native::Value::Unknown,
            _ if is(ValueType::Absent) => return None,
            _ => spoil(Status::WrongKind),
        })
    }

    pub(crate) fn encode(value: native::Value) -> Self {
        let (r#type, integer, number) = match value {
            native::Value::Member => (ValueType::Member, 0, 0.0),
            native::Value::Link(object) => (ValueType::Link, object.index() as u32, 0.0),
            native::Value::Boolean(truth) => (ValueType::Boolean, truth.into(), 0.0),
            native::Value::Number(number) => (ValueType::Number, 0, number),
            native::Value::Time(seconds) => (ValueType::Time, seconds, 0.0),
            native::Value::Text(text) => (ValueType::Text, text.index() as u32, 0.0),
            _ => (ValueType::Unknown, 0, 0.0),
        };
        Self { r#type: r#type as u32, integer, number }
    }
}
