//! The values that an attribute may take: ONE-OF, MIN and MAX over data.

use alloc::vec::Vec;
use core::cmp::Ordering;

use fortalice_core::Kind;
use smallvec::SmallVec;

use super::sorted::{has, intersection, is_subset, set_of, union};
use super::times::{Span, Times};
use crate::DataRange;
use crate::heap::{Collect, Fallible, Grow, Name, TryClone, string};

/// A number as an integer in the same order, so that terms can be sorted and compared exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Point(i64);

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Datum {
    Boolean(bool),
    Number(Point),
    Time(u32),
    Text(Name),
}

/// A range counts as dense, so no `Set` contains one.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Values {
    Any,
    /// Sorted, and mostly of one value. The empty set says that the attribute has no value.
    Set(SmallVec<[Datum; 1]>),
    /// Inclusive, and more than one point.
    Numbers(Point, Point),
    /// Some span is more than one second.
    Times(Times),
}

/// How far a common subsumer goes beyond the least, which only lists values, so that nothing is learned from it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Widen {
    Never,
    /// Numbers become a range. Times stay exact, because no one range of them is the least.
    Numbers,
    /// Times become a range too: the shortest on the clock.
    Shortest,
    /// Likewise, but the range crosses midnight only if one side does already.
    WithinDay,
}

/// Maps the bits of a float to an integer in the same order, and back.
fn reorder(bits: i64) -> i64 {
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

impl Point {
    pub(super) fn new(number: f64) -> Self {
        // Adding zero turns -0 into 0.
        Self(reorder((number + 0.0).to_bits() as i64))
    }

    pub(super) fn number(self) -> f64 {
        f64::from_bits(reorder(self.0) as u64)
    }
}

impl Datum {
    pub(super) fn kind(&self) -> Kind {
        match self {
            Self::Boolean(_) => Kind::Boolean,
            Self::Number(_) => Kind::Number,
            Self::Time(_) => Kind::Time,
            Self::Text(_) => Kind::Text,
        }
    }

    /// The value of a range that holds just one.
    fn of(range: &DataRange) -> Fallible<Option<Self>> {
        Ok(match *range {
            DataRange::Boolean(value) => Some(Self::Boolean(value)),
            DataRange::Text(ref text) => Some(Self::Text(Name::new(text)?)),
            DataRange::Number { min, max } if min == max && min.is_finite() => Some(Self::Number(Point::new(min))),
            DataRange::Time { from, to } if from == to => Some(Self::Time(from)),
            _ => None,
        })
    }

    fn range(&self) -> Fallible<DataRange> {
        Ok(match *self {
            Self::Boolean(value) => DataRange::Boolean(value),
            Self::Number(at) => DataRange::Number { min: at.number(), max: at.number() },
            Self::Time(at) => DataRange::Time { from: at, to: at },
            Self::Text(ref text) => DataRange::Text(string(text)?),
        })
    }
}

impl Values {
    pub(super) fn none() -> Self {
        Self::Set(SmallVec::new())
    }

    pub(super) fn one(datum: Datum) -> Self {
        Self::Set(SmallVec::from_buf([datum]))
    }

    fn set<'a>(sorted: impl IntoIterator<Item = &'a Datum>) -> Fallible<Self> {
        let mut set = SmallVec::new();
        sorted.into_iter().try_for_each(|datum| set.try_push(datum.try_clone()?))?;
        Ok(Self::Set(set))
    }

    fn between(low: Point, high: Point) -> Self {
        match low.cmp(&high) {
            Ordering::Less => Self::Numbers(low, high),
            Ordering::Equal => Self::one(Datum::Number(low)),
            Ordering::Greater => Self::none(),
        }
    }

    fn at(times: Times) -> Fallible<Self> {
        if times.spans().any(|(from, to)| from < to) {
            return Ok(Self::Times(times));
        }
        times.spans().map(|(at, _)| Datum::Time(at)).try_small().map(Self::Set)
    }

    /// The union of the ranges, if it is a list of values, one range, or times alone.
    pub(super) fn of(ranges: &[DataRange]) -> Fallible<Option<Self>> {
        let is_empty = |range: &&DataRange| matches!(**range, DataRange::Number { min, max } if min > max || min == f64::INFINITY || max == f64::NEG_INFINITY);
        let span = |range: &DataRange| if let DataRange::Time { from, to } = *range { Some((from, to)) } else { None };
        let data = ranges.iter().filter(|range| !is_empty(range)).map(Datum::of).try_results()?;
        Ok(Some(match *ranges {
            _ if data.iter().all(Option::is_some) => Self::set(set_of(data.iter().flatten())?)?,
            _ if ranges.iter().all(|range| span(range).is_some()) => {
                Self::at(Times::union(ranges.iter().filter_map(span))?)?
            }
            [DataRange::Number { min, max }] => Self::between(Point::new(min), Point::new(max)),
            [DataRange::Any] => Self::Any,
            _ => return Ok(None),
        }))
    }

    /// The ranges whose union this is.
    pub(super) fn ranges(&self) -> Fallible<Vec<DataRange>> {
        match self {
            Self::Any => [DataRange::Any].try_vec(),
            Self::Set(set) => set.iter().map(Datum::range).try_results(),
            Self::Numbers(low, high) => [DataRange::Number { min: low.number(), max: high.number() }].try_vec(),
            Self::Times(times) => times.ranges().map(|(from, to)| DataRange::Time { from, to }).try_vec(),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        matches!(self, Self::Set(set) if set.is_empty())
    }

    pub(super) fn crosses_midnight(&self) -> bool {
        matches!(self, Self::Times(times) if times.crosses_midnight())
    }

    /// The least and the greatest value, if all are numbers.
    pub(super) fn numbers(&self) -> Option<(Point, Point)> {
        match self {
            Self::Numbers(low, high) => Some((*low, *high)),
            Self::Set(set) => match (set.first()?, set.last()?) {
                (Datum::Number(low), Datum::Number(high)) => Some((*low, *high)),
                _ => None,
            },
            _ => None,
        }
    }

    /// The ranges of the values, if all are times.
    pub(super) fn times(&self) -> Option<impl Iterator<Item = Span>> {
        let second = |datum: &Datum| if let Datum::Time(at) = *datum { Some((at, at)) } else { None };
        let (listed, times) = match self {
            Self::Times(times) => (&[][..], Some(times)),
            Self::Set(set) if second(set.first()?).and(second(set.last()?)).is_some() => (&set[..], None),
            _ => return None,
        };
        Some(listed.iter().filter_map(second).chain(times.into_iter().flat_map(Times::ranges)))
    }

    fn admits(&self, datum: &Datum) -> bool {
        match (self, datum) {
            (Self::Any, _) => true,
            (Self::Set(set), _) => has(set, datum),
            (Self::Numbers(low, high), Datum::Number(at)) => low <= at && at <= high,
            (Self::Times(times), &Datum::Time(at)) => times.covers((at, at)),
            _ => false,
        }
    }

    #[inline]
    pub(super) fn contains(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Any, _) => true,
            (Self::Set(outer), Self::Set(inner)) => is_subset(inner, outer),
            (_, Self::Set(set)) => set.iter().all(|datum| self.admits(datum)),
            (Self::Numbers(low, high), Self::Numbers(from, to)) => low <= from && to <= high,
            (Self::Times(outer), Self::Times(inner)) => inner.spans().all(|span| outer.covers(span)),
            _ => false,
        }
    }

    pub(super) fn meet(&self, other: &Self) -> Fallible<Self> {
        match (self, other) {
            (Self::Any, values) | (values, Self::Any) => values.try_clone(),
            (Self::Set(a), Self::Set(b)) => Self::set(intersection(a, b)),
            (Self::Set(set), range) | (range, Self::Set(set)) => {
                Self::set(set.iter().filter(|datum| range.admits(datum)))
            }
            (&Self::Numbers(low, high), &Self::Numbers(from, to)) => Ok(Self::between(low.max(from), high.min(to))),
            (Self::Times(a), Self::Times(b)) => Self::at(a.intersection(b)?),
            _ => Ok(Self::none()),
        }
    }

    /// Values that contain both: the least, or as much more as `widen` says.
    pub(super) fn join(&self, other: &Self, widen: Widen) -> Fallible<Self> {
        if self.contains(other) {
            return self.try_clone();
        }
        if other.contains(self) {
            return other.try_clone();
        }
        let are_lists = matches!((self, other), (Self::Set(_), Self::Set(_)));
        if let (Some(a), Some(b)) = (self.numbers(), other.numbers())
            && (widen != Widen::Never || !are_lists)
        {
            return Ok(Self::between(a.0.min(b.0), a.1.max(b.1)));
        }
        if let (Some(a), Some(b)) = (self.times(), other.times())
            && (matches!(widen, Widen::Shortest | Widen::WithinDay) || !are_lists)
        {
            let both = Times::union(a.chain(b))?;
            return Self::at(match widen {
                Widen::Never | Widen::Numbers => both,
                Widen::WithinDay if !self.crosses_midnight() && !other.crosses_midnight() => {
                    Times::union(both.range_within_day())?
                }
                _ => Times::union(both.shortest_range())?,
            });
        }
        if let (Self::Set(a), Self::Set(b)) = (self, other) { Self::set(union(a, b)) } else { Ok(Self::Any) }
    }

    /// A range as its MIN and its MAX, and times also by their gaps; anything else whole.
    pub(super) fn atoms(&self) -> Fallible<Vec<Self>> {
        let (least, greatest) = (Point::new(f64::NEG_INFINITY), Point::new(f64::INFINITY));
        match self {
            Self::Any => Ok(Vec::new()),
            &Self::Numbers(low, high) if least < low && high < greatest => {
                [Self::Numbers(low, greatest), Self::Numbers(least, high)].try_vec()
            }
            Self::Times(times) if times.bounds().next().is_some() => {
                times.bounds().map(|range| Times::union([range]).map(Self::Times)).try_results()
            }
            _ => [self.try_clone()?].try_vec(),
        }
    }
}

impl TryClone for Datum {
    #[inline]
    fn try_clone(&self) -> Fallible<Self> {
        Ok(match *self {
            Self::Boolean(value) => Self::Boolean(value),
            Self::Number(at) => Self::Number(at),
            Self::Time(at) => Self::Time(at),
            Self::Text(ref text) => Self::Text(text.try_clone()?),
        })
    }
}

impl TryClone for Values {
    #[inline]
    fn try_clone(&self) -> Fallible<Self> {
        match self {
            Self::Any => Ok(Self::Any),
            Self::Set(set) => Self::set(set),
            &Self::Numbers(low, high) => Ok(Self::Numbers(low, high)),
            Self::Times(times) => times.try_clone().map(Self::Times),
        }
    }
}
