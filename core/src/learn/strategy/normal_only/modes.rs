//! The ranges that a group's numbers keep to: one for each mode, without the strays.

use super::sample::Sample;
use crate::Kind;
use crate::learn::layout::set;
use crate::learn::session::Session;
use crate::learn::strategy::margins::number_range;
use crate::learn::strategy::ranges::{self, measures};
use crate::tuning::normal::{
    DRIFT_SHARE, FLANK, FLANK_FACTOR, GAP_DEPTH, GAP_SHARE, GAP_STEPS, LONE_GAP_FACTOR, LONE_GAP_SHARE, LONG_LOG,
    MOST_PEELS, STRAY_SHARE,
};

const MOST_MODES: usize = 1 << GAP_DEPTH;

/// In descending order and apart. An open end is infinite.
pub type Ranges = heapless::Vec<(f64, f64), MOST_MODES>;

/// Whether a group is a short log of times, too short to show how far its routine drifts.
pub fn is_routine(session: &Session<'_, '_>, size: u32) -> bool {
    size < LONG_LOG && measures(session).any(|measure| session.base.kind(measure) == Kind::Time)
}

/// The ranges of a number in the scratch set, of this size, which the next one leaves with probability `risk`.
#[inline(never)]
pub fn ranges(session: &mut Session<'_, '_>, property: u16, size: u32, risk: f32, most: usize) -> Ranges {
    let drifting = is_routine(session, size).then(|| ranges::risk(session) / 2.0);
    let false_alarms = session.options.false_alarms;
    // A routine keeps some false alarms for its drift. Numbers spend the rest by rank, the part of its times included.
    let by_rank = match drifting {
        Some(each) => (false_alarms - DRIFT_SHARE) / (false_alarms - 2.0 * each).max(2.0 * each),
        None => 1.0,
    };
    let sample = Sample::gather(session, property, set::SCRATCH, most);
    let (count, mut ranges) = (sample.len(), Ranges::new());
    let allowed = risk * (count + 1) as f32;
    let steps = (1..count).map(|rank| sample.distance(rank - 1, rank));
    let mut search = Search {
        sample,
        step: steps.fold(1.0, |least, step| if step > 0.0 && step < least { step } else { least }),
        strays: ((false_alarms * STRAY_SHARE * count as f32) as usize).clamp(1, FLANK).max(allowed as usize),
        peels: MOST_PEELS,
        valley: (allowed / 4.0) as usize,
        is_drifting: drifting.is_some(),
        modes: heapless::Vec::new(),
    };
    let kept = count - search.stray_zeros();
    if kept > 0 {
        search.divide(0, kept, GAP_DEPTH);
    }
    let lost = search.modes.iter().fold(count, |lost, (from, to)| lost - (to - from));
    let at_each_end = (allowed - lost as f32).max(allowed / 2.0) / (2 * search.modes.len()) as f32;
    for &(from, to) in &search.modes {
        let mode = sample.part(from, to);
        let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
        if by_rank > 0.0 {
            let allowed = (at_each_end * by_rank).min(mode.len() as f32 / 4.0);
            let least = -mode.flipped_if(true).bound(allowed);
            // Zero is the natural end of a count or a duration, and leaves its share to the other end.
            let is_open = least <= 0.0 && sample.at(count) == 0.0 && to == count;
            (low, high) = if is_open { (low, mode.bound(2.0 * allowed)) } else { (least, mode.bound(allowed)) };
        }
        if let Some(risk) = drifting {
            let wide = number_range((0..mode.len()).rev().map(|rank| mode.at(rank)), risk).unwrap_or_default();
            (low, high) = (low.max(-mode.whole(-wide.0)), high.min(mode.whole(wide.1)));
        }
        match ranges.last_mut() {
            Some(above) if above.0 <= high => *above = (above.0.min(low), above.1),
            _ => _ = ranges.push((low, high)),
        }
    }
    ranges
}

struct Search<'s> {
    sample: Sample<'s>,
    /// The least difference between two numbers, and at most 1.
    step: f32,
    /// How many more numbers may be left out as strays.
    strays: usize,
    /// And at how many more gaps.
    peels: u8,
    /// How many may lie in a gap.
    valley: usize,
    /// A routine's margins would make a few far numbers a very wide mode, so there they are strays or no gap.
    is_drifting: bool,
    /// The ranks from which and up to which each mode reaches.
    modes: heapless::Vec<(usize, usize), MOST_MODES>,
}

impl Search<'_> {
    /// How many zeros are a sensor's failures: they are few, and the other numbers do not count down to them.
    fn stray_zeros(&self) -> usize {
        let rising = self.sample.flipped_if(true);
        let zeros = (0..=self.strays).take_while(|&rank| rising.at(rank) == 0.0).count();
        let are_strays =
            zeros <= self.strays && rising.len() > FLANK && rising.distance(0, zeros) > GAP_STEPS * self.step;
        if are_strays { zeros } else { 0 }
    }

    /// Finds the modes between two ranks, by cutting at the widest gap.
    fn divide(&mut self, from: usize, to: usize, depth: u8) {
        let part = self.sample.part(from, to);
        let count = part.len();
        let (mut widest, mut cut) = ((part.distance(0, count) * GAP_SHARE).max(GAP_STEPS * self.step), None);
        let lone = part.distance(0, count) * LONE_GAP_SHARE;
        // A gap is wider than the stretch on each side of it that holds several times as many numbers.
        for inside in [0, self.valley] {
            let flank = FLANK + FLANK_FACTOR * inside;
            for above in 1..count.saturating_sub(inside) {
                let below = above + inside;
                let width = part.distance(above - 1, below);
                if width <= widest || depth == 0 {
                    continue;
                }
                let upper = part.distance(above.saturating_sub(flank + 1), above - 1);
                let lower = part.distance(below, below + flank);
                let least = match (above > flank, count - below > flank) {
                    (true, true) => upper.max(lower),
                    _ if inside > 0 || self.is_drifting && above.min(count - below) > self.strays => continue,
                    (true, false) => lone.max(upper * LONE_GAP_FACTOR),
                    (false, true) => lone.max(lower * LONE_GAP_FACTOR),
                    _ => continue,
                };
                if width > least {
                    (widest, cut) = (width, Some((from + above, from + below)));
                }
            }
            if cut.is_some() {
                break;
            }
        }
        let Some((above, below)) = cut else {
            _ = self.modes.push((from, to));
            return;
        };
        let fewer = (above - from).min(to - below);
        let is_peeled = fewer <= self.strays && 4 * fewer < count && self.peels > 0;
        if is_peeled {
            (self.strays, self.peels) = (self.strays - fewer, self.peels - 1);
        }
        for (from, to) in [(from, above), (below, to)] {
            if !is_peeled || to - from > fewer {
                self.divide(from, to, depth - u8::from(!is_peeled));
            }
        }
    }
}
