//! Sets of times of day.
//!
//! Two ranges on a clock can meet in two pieces, and no one range is the least that holds both. Unions of ranges have
//! neither fault.

use smallvec::SmallVec;

use crate::heap::{Collect, Fallible, Grow, TryClone};
use crate::syntax::literal::LAST_SECOND;

pub(super) const DAY: u32 = LAST_SECOND + 1;

/// A first and a last second.
pub(super) type Span = (u32, u32);

/// Ascending spans that neither touch nor wrap. A range across midnight is the first and the last.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Times(SmallVec<[Span; 2]>);

impl Times {
    /// The union of ranges, each of which crosses midnight if it ends before it starts.
    pub(super) fn union(ranges: impl IntoIterator<Item = Span>) -> Fallible<Self> {
        let mut spans = SmallVec::new();
        for (from, to) in ranges {
            if from <= to { spans.try_push((from, to))? } else { spans.try_extend([(0, to), (from, LAST_SECOND)])? }
        }
        spans.sort_unstable();
        spans.dedup_by(|next: &mut Span, kept: &mut Span| {
            let touches = next.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Ok(Self(spans))
    }

    pub(super) fn intersection(&self, other: &Self) -> Fallible<Self> {
        let overlaps = self.spans().flat_map(|a| other.spans().map(move |b| (a.0.max(b.0), a.1.min(b.1))));
        overlaps.filter(|(from, to)| from <= to).try_small().map(Self)
    }

    pub(super) fn spans(&self) -> impl Iterator<Item = Span> {
        self.0.iter().copied()
    }

    pub(super) fn covers(&self, (from, to): Span) -> bool {
        self.0.get(self.0.partition_point(|span| span.1 < to)).is_some_and(|span| span.0 <= from)
    }

    pub(super) fn crosses_midnight(&self) -> bool {
        matches!(self.0[..], [(0, _), .., (_, LAST_SECOND)])
    }

    /// The fewest ranges whose union this is. The last may cross midnight.
    pub(super) fn ranges(&self) -> impl Iterator<Item = Span> {
        let (within, across) = match &self.0[..] {
            [(0, to), within @ .., (from, LAST_SECOND)] => (within, Some((*from, *to))),
            all => (all, None),
        };
        within.iter().copied().chain(across)
    }

    /// The ranges that each leave out one gap between two spans, and so cross midnight.
    fn round_gaps(&self) -> impl Iterator<Item = Span> {
        self.0.windows(2).map(|pair| (pair[1].0, pair[0].1))
    }

    /// From the earliest time of the day to the latest.
    pub(super) fn range_within_day(&self) -> Option<Span> {
        Some((self.0.first()?.0, self.0.last()?.1))
    }

    /// The shortest range that holds all. On a tie, it does not cross midnight.
    pub(super) fn shortest_range(&self) -> Option<Span> {
        self.range_within_day().into_iter().chain(self.round_gaps()).min_by_key(|(from, to)| (to + DAY - from) % DAY)
    }

    /// The ranges that each leave out one stretch of the day: a MIN, a MAX, and one for each gap. Their intersection
    /// is this set, and there are none for the whole day.
    pub(super) fn bounds(&self) -> impl Iterator<Item = Span> {
        let ends = self.range_within_day().into_iter().flat_map(|(from, to)| [(from, LAST_SECOND), (0, to)]);
        ends.filter(|&range| range != (0, LAST_SECOND)).chain(self.round_gaps())
    }
}

impl TryClone for Times {
    fn try_clone(&self) -> Fallible<Self> {
        self.spans().try_small().map(Self)
    }
}
