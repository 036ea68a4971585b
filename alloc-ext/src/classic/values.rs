//! The values that an attribute may take: ONE-OF, MIN and MAX over data.

use alloc::{vec, vec::Vec};

use fortalice_core::Kind;

use super::description::{Name, intersection, is_subset, union};
use crate::DataRange;
use crate::syntax::literal::LAST_SECOND;

/// An ordered kind of value. Its points are integers, so that terms can be sorted and compared exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Scale {
    Number,
    Time,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Datum {
    Boolean(bool),
    Point(Scale, i64),
    Text(Name),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Values {
    Any,
    /// Sorted. The empty set says that the attribute has no value.
    Set(Vec<Datum>),
    /// Inclusive, and more than one point. It counts as dense, so no set contains it.
    Range(Scale, i64, i64),
}

/// Maps the bits of a float to an integer in the same order, and back.
fn reorder(bits: i64) -> i64 {
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

pub(super) fn point(number: f64) -> i64 {
    // Adding zero turns -0 into 0.
    reorder((number + 0.0).to_bits() as i64)
}

impl Scale {
    fn ends(self) -> (i64, i64) {
        match self {
            Self::Number => (point(f64::NEG_INFINITY), point(f64::INFINITY)),
            Self::Time => (0, LAST_SECOND.into()),
        }
    }

    pub(super) fn magnitude(self, point: i64) -> f64 {
        match self {
            Self::Number => f64::from_bits(reorder(point) as u64),
            Self::Time => point as f64,
        }
    }

    fn range(self, low: i64, high: i64) -> DataRange {
        match self {
            Self::Number => DataRange::Number { min: self.magnitude(low), max: self.magnitude(high) },
            Self::Time => DataRange::Time { from: low as u32, to: high as u32 },
        }
    }

    pub(super) fn kind(self) -> Kind {
        match self {
            Self::Number => Kind::Number,
            Self::Time => Kind::Time,
        }
    }
}

impl Datum {
    pub(super) fn kind(&self) -> Kind {
        match self {
            Self::Boolean(_) => Kind::Boolean,
            Self::Point(scale, _) => scale.kind(),
            Self::Text(_) => Kind::Text,
        }
    }
}

impl Values {
    pub(super) const NONE: Self = Self::Set(Vec::new());

    fn between(scale: Scale, low: i64, high: i64) -> Self {
        match low.cmp(&high) {
            core::cmp::Ordering::Less => Self::Range(scale, low, high),
            core::cmp::Ordering::Equal => Self::Set(vec![Datum::Point(scale, low)]),
            core::cmp::Ordering::Greater => Self::NONE,
        }
    }

    /// The values of a range, unless it wraps at midnight.
    pub(super) fn of(range: &DataRange) -> Option<Self> {
        Some(match *range {
            DataRange::Any => Self::Any,
            DataRange::Boolean(value) => Self::Set(vec![Datum::Boolean(value)]),
            DataRange::Text(ref text) => Self::Set(vec![Datum::Text(text.as_str().into())]),
            DataRange::Number { min: f64::INFINITY, .. } | DataRange::Number { max: f64::NEG_INFINITY, .. } => {
                Self::NONE
            }
            DataRange::Number { min, max } => Self::between(Scale::Number, point(min), point(max)),
            DataRange::Time { from, to } if from > to => return None,
            DataRange::Time { from, to } => Self::between(Scale::Time, from.into(), to.into()),
        })
    }

    /// The ranges whose union this is.
    pub(super) fn ranges(&self) -> Vec<DataRange> {
        let single = |datum: &Datum| match *datum {
            Datum::Boolean(value) => DataRange::Boolean(value),
            Datum::Point(scale, at) => scale.range(at, at),
            Datum::Text(ref text) => DataRange::Text((**text).into()),
        };
        match *self {
            Self::Any => vec![DataRange::Any],
            Self::Set(ref set) => set.iter().map(single).collect(),
            Self::Range(scale, low, high) => vec![scale.range(low, high)],
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        matches!(self, Self::Set(set) if set.is_empty())
    }

    /// The least range around the values, if they all lie on one scale.
    pub(super) fn hull(&self) -> Option<(Scale, i64, i64)> {
        match *self {
            Self::Any => None,
            Self::Range(scale, low, high) => Some((scale, low, high)),
            Self::Set(ref set) => match (set.first()?, set.last()?) {
                (&Datum::Point(scale, low), &Datum::Point(other, high)) if scale == other => Some((scale, low, high)),
                _ => None,
            },
        }
    }

    pub(super) fn admits(&self, datum: &Datum) -> bool {
        match *self {
            Self::Any => true,
            Self::Set(ref set) => set.binary_search(datum).is_ok(),
            Self::Range(scale, low, high) => {
                matches!(*datum, Datum::Point(other, at) if other == scale && (low..=high).contains(&at))
            }
        }
    }

    pub(super) fn contains(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Any, _) => true,
            (Self::Set(outer), Self::Set(inner)) => is_subset(inner, outer),
            (Self::Range(..), Self::Set(set)) => set.iter().all(|datum| self.admits(datum)),
            (Self::Range(a, low, high), Self::Range(b, from, to)) => a == b && low <= from && to <= high,
            _ => false,
        }
    }

    pub(super) fn meet(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Any, values) | (values, Self::Any) => values.clone(),
            (Self::Set(a), Self::Set(b)) => Self::Set(intersection(a, b)),
            (Self::Set(set), range) | (range, Self::Set(set)) => {
                Self::Set(set.iter().filter(|datum| range.admits(datum)).cloned().collect())
            }
            (&Self::Range(a, low, high), &Self::Range(b, from, to)) if a == b => {
                Self::between(a, low.max(from), high.min(to))
            }
            _ => Self::NONE,
        }
    }

    /// The least values that contain both. With `widen`, different numbers or times give a range, not a list.
    pub(super) fn join(&self, other: &Self, widen: bool) -> Self {
        let hull = match (self.hull(), other.hull()) {
            (Some((a, low, high)), Some((b, from, to))) if a == b => Some((a, low.min(from), high.max(to))),
            _ => None,
        };
        match (self, other, hull) {
            _ if self.contains(other) => self.clone(),
            _ if other.contains(self) => other.clone(),
            (Self::Set(a), Self::Set(b), _) if !widen || hull.is_none() => Self::Set(union(a, b)),
            (_, _, Some((scale, low, high))) => Self::between(scale, low, high),
            _ => Self::Any,
        }
    }

    /// A range as its MIN and its MAX; anything else whole.
    pub(super) fn atoms(&self) -> Vec<Self> {
        match *self {
            Self::Any => Vec::new(),
            Self::Range(scale, low, high) if low > scale.ends().0 && high < scale.ends().1 => {
                vec![Self::Range(scale, low, scale.ends().1), Self::Range(scale, scale.ends().0, high)]
            }
            _ => vec![self.clone()],
        }
    }
}
