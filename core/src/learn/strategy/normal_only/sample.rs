//! The sorted numbers of some examples, and the bounds that the next one passes with a given chance.
//!
//! The next of n numbers lies beyond the kth from one end with probability k/(n + 1), whatever their distribution.
//! Only a smaller chance than 1/(n + 1) needs a guess at the tail.

use crate::concept::key;
use crate::facts::Datum;
use crate::learn::pass::round_within;
use crate::learn::session::Session;
use crate::memory::bits;
use crate::tuning::normal::{LEAST_LEFT, RANK_SLACK, TAIL, TAIL_PRIOR};

#[derive(Clone, Copy)]
pub struct Sample<'s> {
    /// With none, the places themselves are the numbers.
    values: &'s [Datum],
    /// Where the numbers are among the values, in ascending order.
    places: &'s [u32],
    /// Whether the numbers are read negated, which makes their lower end the upper one.
    is_flipped: bool,
    is_whole: bool,
}

/// The stride that takes at most so many of a property's values.
pub fn stride_for(values: &[Datum], most: usize) -> usize {
    values.len().div_ceil(most.max(1)).max(1)
}

/// A sum this large has no bits left for a fraction. One more caller of `floor` would cost other programs flash.
fn nearest_whole(number: f64) -> f64 {
    const LARGE: f64 = (3u64 << 51) as f64;
    number + LARGE - LARGE
}

impl<'s> Sample<'s> {
    /// The numbers of a property in one of the session's sets, from at most `most` of its values.
    #[inline(never)]
    pub fn gather(session: &'s mut Session<'_, '_>, property: u16, set: usize, most: usize) -> Self {
        let (values, members) = (session.base.values_of(property), session.sets.row(set));
        let (stride, mut place, mut count, mut is_whole) =
            (stride_for(values, most.min(session.scratch.len())), 0, 0, true);
        while let (Some(datum), Some(slot)) = (values.get(place), session.scratch.get_mut(count)) {
            if bits::get(members, datum.subject as usize) {
                let number = key::to_number(datum.key);
                (*slot, count, is_whole) = (place as u32, count + 1, is_whole && nearest_whole(number) == number);
            }
            place += stride;
        }
        session.effort += (values.len() / stride / 8) as u32;
        Self { values, places: session.scratch.get(..count).unwrap_or_default(), is_flipped: false, is_whole }
    }

    pub fn of_counts(ascending: &'s [u32]) -> Self {
        Self { values: &[], places: ascending, is_flipped: false, is_whole: true }
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn flipped_if(self, is_flipped: bool) -> Self {
        Self { is_flipped, ..self }
    }

    /// The numbers from one rank up to another, in a sample that is not flipped.
    pub fn part(self, from: usize, to: usize) -> Self {
        Self {
            places: self.places.get(self.len().saturating_sub(to)..self.len().saturating_sub(from)).unwrap_or_default(),
            ..self
        }
    }

    /// The number with so many above it, or else the least.
    #[inline(never)]
    pub fn at(&self, rank: usize) -> f64 {
        let last = self.len().saturating_sub(1);
        let index = if self.is_flipped { rank.min(last) } else { last.saturating_sub(rank) };
        let place = self.places.get(index).copied().unwrap_or(0);
        let number = self.values.get(place as usize).map_or(place.into(), |datum| key::to_number(datum.key));
        if self.is_flipped { -number } else { number }
    }

    /// How far the number of one rank lies above that of a later one.
    #[inline(never)]
    pub fn distance(&self, from: usize, to: usize) -> f32 {
        (self.at(from) - self.at(to)) as f32
    }

    /// A round upper bound that the next number passes with probability `allowed / (n + 1)`, or less among ties.
    #[inline(never)]
    pub fn bound(&self, allowed: f32) -> f64 {
        let (count, rank) = (self.len(), allowed as usize);
        let inner = rank + rank / RANK_SLACK;
        let least = self.at(inner);
        let (margin, slack) = if rank > 0 {
            let room = self.distance(rank - rank / RANK_SLACK - 1, inner).min(self.distance(inner, 2 * inner + TAIL));
            // Just short of the next number, so that this stays outside.
            (room * 0.45, room * 0.5)
        } else {
            // The tail falls off exponentially, at the rate that the outermost few show.
            let taken = TAIL.min(count / 2);
            let size = libm::fabsf(least as f32);
            // With few numbers their span says little, and their size says more.
            let prior = self.distance(0, count * 3 / 4) * TAIL_PRIOR + size / (count as f32 * count as f32);
            let (mut sum, mut excesses) = (prior, 0);
            while excesses < taken && self.distance(excesses, taken) > 0.0 {
                sum += self.distance(excesses, taken);
                excesses += 1;
            }
            // Numbers that all tie at the end have met a limit.
            let scale = sum / (if excesses > 0 { excesses } else { taken } + 1) as f32;
            let rarity = -libm::logf(allowed);
            // The second factor allows for the scale itself being estimated from few numbers.
            let margin = scale * rarity * (1.0 + rarity / (2 * taken + 4) as f32);
            // A quantity that is never negative shrinks by factors, and does not reach zero.
            if self.is_flipped && size > 0.0 && self.values.first().is_some_and(|end| end.key >= key::of_number(0.0)) {
                let left = size * libm::expf(-margin / size).max(LEAST_LEFT);
                (size - left, left.min(size - left) * 0.25)
            } else {
                (margin, margin * 0.25)
            }
        };
        // This also drops what has overflowed to NaN.
        self.whole(round_within(least + f64::from(margin), slack.into())).max(least)
    }

    /// An upper bound, lowered to a whole number if the numbers are whole.
    #[inline(never)]
    pub fn whole(&self, bound: f64) -> f64 {
        if self.is_whole { nearest_whole(bound - 0.49) } else { bound }
    }
}
