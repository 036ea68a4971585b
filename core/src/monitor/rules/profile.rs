//! The routine of a growing count, such as the minutes of a silence: the most that is usual at each time of day.
//!
//! As in the inactivity profiles of Cuddihy and others (2007), that is the most seen near that time, with margins.

use super::margins::{Margins, Timing};
use super::{Episode, Mark};
use crate::monitor::{DAY, HOUR, narrow};

pub const SLOT: u32 = HOUR / 2;
const SLOTS: usize = (DAY / SLOT) as usize;
/// The most stretches into which the day is cut. Each takes a rule.
pub const MOST_STRETCHES: usize = 6;
/// The greatest amounts that are remembered at each time.
pub const RANKS: usize = 3;
/// An observation that alerted counts as at most this many percent more than was usual the day before. After the first
/// weeks, no unmarked one counts as more than that above their greatest.
const GROWTH_PERCENT: u32 = 50;

/// The seconds between two times of day, the shorter way round the clock.
pub fn apart_in_day(one: u32, other: u32) -> u32 {
    let apart = (one % DAY).abs_diff(other % DAY);
    apart.min(DAY - apart)
}

/// The greatest amounts that were seen at each time of day.
pub struct Profile {
    margins: Margins,
    /// No unmarked observation counts as more than this.
    ceiling: u32,
    /// For each slot, the greatest first.
    seen: [[u16; RANKS]; SLOTS],
    /// The greatest before the day of the latest observation, and that day.
    earlier: [u16; SLOTS],
    date: u32,
}

pub fn grown(amount: u32) -> u32 {
    amount + (amount * GROWTH_PERCENT).div_ceil(100)
}

impl Profile {
    /// An empty profile. `settled` is the greatest amount of the first weeks.
    pub fn new(margins: Margins, settled: u32) -> Self {
        Self {
            margins,
            ceiling: grown(settled.max(margins.floor)),
            seen: [[0; RANKS]; SLOTS],
            earlier: [0; SLOTS],
            date: 0,
        }
    }

    /// Takes in an observation that is not abnormal. They must come oldest first.
    pub fn add(&mut self, episode: &Episode) {
        if core::mem::replace(&mut self.date, episode.start / DAY) != episode.start / DAY {
            self.earlier = self.seen.map(|ranks| ranks[0]);
        }
        for slot in 0..SLOTS {
            let amount = self.amount_at(episode, slot as u32 * SLOT);
            let mut amount = narrow(match episode.mark {
                Mark::Normal => amount,
                Mark::None => amount.min(self.ceiling),
                _ => amount.min(self.ceiling).min(grown(self.margins.usual(self.earlier[slot].into()))),
            });
            for rank in &mut self.seen[slot] {
                // A carer's word needs no second time.
                let lesser = if episode.mark == Mark::Normal { amount } else { amount.min(*rank) };
                (*rank, amount) = (amount.max(*rank), lesser);
            }
        }
    }

    /// The most that an observation would have come to in a slot, had it been a little earlier or later.
    fn amount_at(&self, episode: &Episode, slot_start: u32) -> u32 {
        let near = match self.margins.timing {
            Timing::Now(near) => near,
            Timing::Start(near) => {
                let apart = apart_in_day(slot_start + SLOT / 2, episode.start);
                return if apart <= near + SLOT / 2 { episode.size() } else { 0 };
            }
            Timing::AllDay => return episode.size(),
        };
        let since_start = (slot_start + SLOT + near + DAY - episode.start % DAY) % DAY;
        let laps = episode.seconds.saturating_add(2 * near + SLOT).checked_sub(since_start).map(|rest| rest / DAY);
        laps.map_or(0, |laps| episode.size().min((since_start.saturating_add(laps * DAY)) / self.margins.pace + 1))
    }

    /// What was seen at a time of day, with `rank` greater amounts passed over as exceptions.
    pub fn seen(&self, time: u32, rank: usize) -> u32 {
        self.seen[(time % DAY / SLOT) as usize][rank].into()
    }

    /// The most that is usual in each slot, in at most so many stretches, and never above `most`.
    pub fn bounds(&self, rank: usize, stretches: usize, most: u32) -> Bounds {
        let mut bounds = Bounds(self.seen.map(|ranks| narrow(self.margins.usual(ranks[rank].into()).min(most))));
        while bounds.stretches().count() > stretches {
            bounds.level_cheapest();
        }
        bounds
    }
}

/// The most that is usual in each slot of the day.
pub struct Bounds([u16; SLOTS]);

impl Bounds {
    fn at(&self, slot: usize) -> u32 {
        self.0[slot % SLOTS].into()
    }

    pub fn at_time(&self, time: u32) -> u32 {
        self.at((time / SLOT) as usize)
    }

    pub fn least(&self) -> u32 {
        self.0.iter().copied().min().unwrap_or(0).into()
    }

    /// Each run of equal bounds, as its first slot and its length, round midnight if need be. A flat day has none.
    fn stretches(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        let starts = (0..SLOTS).filter(|&slot| self.at(slot) != self.at(slot + SLOTS - 1));
        starts.map(|start| (start, (1..SLOTS).take_while(|on| self.at(start + on) == self.at(start)).count() + 1))
    }

    /// The stretches that allow more than the least, each as its times of start and end and its bound.
    pub fn steps(&self) -> impl Iterator<Item = (u32, u32, u32)> + '_ {
        let higher = self.stretches().filter(|&(start, _)| self.at(start) > self.least());
        // Ranges take in both ends, and one that ends on the hour reads better than one that ends a second before.
        let end = |slot: usize| if slot == SLOTS { DAY - 1 } else { slot as u32 * SLOT % DAY };
        higher.map(move |(start, slots)| (start as u32 * SLOT, end(start + slots), self.at(start)))
    }

    /// Raises the stretch to its nearest higher neighbour for which that delays alerts by the smallest share.
    fn level_cheapest(&mut self) {
        let raised = self.stretches().filter_map(|(start, slots)| {
            let neighbours = [self.at(start + SLOTS - 1), self.at(start + slots)];
            let level = neighbours.into_iter().filter(|&other| other > self.at(start)).min()?;
            Some((slots as u32 * (level - self.at(start)) * 64 / self.at(start).max(1), start, slots, level))
        });
        if let Some((_, start, slots, level)) = raised.min_by_key(|&(cost, ..)| cost) {
            (start..start + slots).for_each(|slot| self.0[slot % SLOTS] = level as u16);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::memory::mix;
    use crate::monitor::{EpisodeKind, MINUTE, Sensor};

    const MARGINS: Margins = Margins { pace: MINUTE, floor: 60, percent: 10, slack: 20, timing: Timing::Now(HOUR) };

    fn silence(start: u32, minutes: u32, mark: Mark) -> Episode {
        Episode { mark, ..Episode::new(EpisodeKind::Silence, Sensor(0), start, minutes * MINUTE) }
    }

    #[test]
    fn every_moment_of_an_ordinary_silence_is_within_the_bounds() {
        for seed in 0..50 {
            let random = |index: u64, below: u32| mix(seed * 100 + index) as u32 % below;
            let silences: [_; 12] =
                core::array::from_fn(|n| silence(random(n as u64, 9 * DAY), random(50 + n as u64, 600), Mark::None));
            let mut profile = Profile::new(MARGINS, 600);
            silences.iter().for_each(|silence| profile.add(silence));
            let bounds = profile.bounds(0, MOST_STRETCHES, u32::MAX);
            assert!(bounds.steps().count() < MOST_STRETCHES);
            for silence in silences {
                assert!((0..=silence.size()).all(|minute| minute <= bounds.at_time(silence.start + minute * MINUTE)));
            }
        }
    }

    #[test]
    fn neither_one_day_nor_many_move_the_bounds_far() {
        let bound_after = |days: u32, mark| {
            let mut profile = Profile::new(MARGINS, 100);
            (0..days * 5).for_each(|n| profile.add(&silence((1 + n / 5) * DAY + 8 * HOUR, 500, mark)));
            profile.bounds(0, MOST_STRETCHES, u32::MAX).at_time(15 * HOUR)
        };
        // Half as much again as the floor, and as the first weeks' longest; and the whole, with its margins.
        assert_eq!([bound_after(1, Mark::Unusual), bound_after(99, Mark::Unusual)], [120, 185]);
        assert_eq!([bound_after(99, Mark::None), bound_after(1, Mark::Normal)], [185, 570]);
    }
}
