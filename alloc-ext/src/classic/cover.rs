//! Greedy covering by common subsumers.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::times::DAY;
use super::values::{Values, Widen};
use super::{Description, Learned};
use crate::heap::{Collect, Fallible, Grow, TryClone, bits, blanks};

/// A term stops growing after this many refusals in a row. Candidates come nearest first, so later ones rarely fit,
/// and trying them all would take cubic time on noisy data.
const PATIENCE: usize = 128;

pub(super) struct Search<'a> {
    positives: &'a [Description],
    /// Those that refused a subsumer lately come first, since they tend to refuse the next one too.
    negatives: Vec<&'a Description>,
    noise: f64,
    should_stop: &'a mut dyn FnMut() -> bool,
    result: Learned,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        positives: &'a [Description],
        negatives: &'a [Description],
        noise: f64,
        should_stop: &'a mut dyn FnMut() -> bool,
    ) -> Fallible<Self> {
        let (negatives, noise) = (negatives.iter().try_vec()?, noise.clamp(0.0, 1.0));
        Ok(Self { positives, negatives, noise, should_stop, result: Learned::default() })
    }

    /// Covers the positives. `finish` may make each term more general, if it admits no further negative.
    pub(super) fn run(mut self, finish: &dyn Fn(Description) -> Fallible<Description>) -> Fallible<Learned> {
        let mut covering: Vec<usize> = blanks(self.positives.len())?;
        let mut found = Vec::new();
        for seed in 0..self.positives.len() {
            if covering[seed] > 0 || self.result.stopped {
                continue;
            }
            let open = self.positives.iter().zip(&covering).filter(|&(_, &terms)| terms == 0).map(|(term, _)| term);
            if let Some(grown) = self.grow(&self.positives[seed], open.try_vec()?)? {
                let term = finish(grown)?;
                let covered = (0..covering.len()).filter(|&i| term.subsumes(&self.positives[i])).try_vec()?;
                covered.iter().for_each(|&i| covering[i] += 1);
                found.try_push((term, covered))?;
            }
        }
        self.reduce(found, covering)
    }

    fn allowance(&self, positives: usize) -> usize {
        (self.noise * positives as f64) as usize
    }

    /// The most general term reached from the seed, unless the seed itself covers too many negatives.
    fn grow(&mut self, seed: &Description, open: Vec<&Description>) -> Fallible<Option<Description>> {
        let mut waiting = (0..open.len()).filter(|&i| !seed.subsumes(open[i])).map(|i| (0, i)).try_vec()?;
        let mut covered = open.len() - waiting.len();
        if !self.accepts(seed, covered) {
            return Ok(None);
        }
        waiting.iter_mut().for_each(|(key, i)| *key = distance(seed, open[*i]));
        waiting.sort_unstable();
        let mut term = seed.try_clone()?;
        loop {
            let (allowed, mut refusals, mut left) = (self.allowance(covered), 0, 0);
            for place in 0..waiting.len() {
                let other = open[waiting[place].1];
                if !term.subsumes(other) {
                    let gives_up = refusals >= PATIENCE || self.result.stopped;
                    let wider = if gives_up { None } else { self.widen(&term, other, covered + 1)? };
                    let Some(wider) = wider else {
                        waiting[left] = waiting[place];
                        (left, refusals) = (left + 1, refusals + 1);
                        continue;
                    };
                    (term, refusals) = (wider, 0);
                }
                covered += 1;
            }
            waiting.truncate(left);
            // A larger term is allowed more negatives, so what it refused may now fit.
            if self.allowance(covered) == allowed {
                return Ok(Some(term));
            }
        }
    }

    /// A common subsumer that covers few enough negatives, if there is one.
    fn widen(&mut self, term: &Description, other: &Description, positives: usize) -> Fallible<Option<Description>> {
        let shortest = term.join(other, Widen::Shortest)?;
        if self.accepts(&shortest, positives) {
            return Ok(Some(shortest));
        }
        if !shortest.crosses_midnight() {
            return Ok(None);
        }
        // 07:00 and 21:00 are nearer by night, but may be the two ends of a day.
        let by_day = term.join(other, Widen::WithinDay)?;
        Ok((!by_day.subsumes(&shortest) && self.accepts(&by_day, positives)).then_some(by_day))
    }

    fn accepts(&mut self, term: &Description, positives: usize) -> bool {
        self.result.stopped = self.result.stopped || (self.should_stop)();
        if self.result.stopped {
            return false;
        }
        self.result.tested += 1;
        let (allowed, mut errors) = (self.allowance(positives), 0);
        for index in 0..self.negatives.len() {
            if term.subsumes(self.negatives[index]) {
                self.negatives[..=index].rotate_right(1);
                errors += 1;
                if errors > allowed {
                    return false;
                }
            }
        }
        true
    }

    /// Drops terms, smallest first, that others make redundant or whose own positives can be put down to noise.
    fn reduce(self, found: Vec<(Description, Vec<usize>)>, mut covering: Vec<usize>) -> Fallible<Learned> {
        let mut uncovered = covering.iter().filter(|&&terms| terms == 0).count();
        let mut order = (0..found.len()).try_vec()?;
        order.sort_unstable_by_key(|&index| (found[index].1.len(), Reverse(index)));
        let mut dropped = bits(found.len())?;
        for index in order {
            let covered = &found[index].1;
            let lost = covered.iter().filter(|&&i| covering[i] == 1).count();
            if lost == 0 || uncovered + lost <= self.allowance(covering.len()) {
                covered.iter().for_each(|&i| covering[i] -= 1);
                dropped.set(index, true);
                uncovered += lost;
            }
        }
        let terms = found
            .into_iter()
            .zip(dropped.iter().by_vals())
            .filter_map(|((term, _), dropped)| (!dropped).then_some(term));
        Ok(Learned { terms: terms.try_vec()?, uncovered, ..self.result })
    }
}

/// The distance of a conjunct that is given up altogether.
const WHOLE: u64 = 1000;

/// Roughly how much the seed must give up to cover `other`.
fn distance(seed: &Description, other: &Description) -> u64 {
    let classes = seed.classes.iter().filter(|class| other.classes.binary_search(class).is_err()).count();
    let defaults = seed.defaults.iter().filter(|atom| !other.has_default(atom)).count();
    let attributes = seed
        .attributes
        .iter()
        .map(|own| other.find_attribute(&own.name).map_or(WHOLE, |far| distance_of_values(&own.values, &far.values)));
    let links = seed.links.iter().map(|own| match other.find_link(&own.role) {
        Some(far) if own.filler.bottom == far.filler.bottom => {
            gap(own.min.into(), far.min.into()) + distance(&own.filler, &far.filler) / 2
        }
        _ => WHOLE,
    });
    (classes + defaults) as u64 * WHOLE + attributes.chain(links).sum::<u64>()
}

fn distance_of_values(a: &Values, b: &Values) -> u64 {
    if let (Some((a, _)), Some((b, _))) = (a.numbers(), b.numbers()) {
        return gap(a.number(), b.number());
    }
    let start = |values: &Values| Some(values.times()?.next()?.0);
    match (start(a), start(b)) {
        (Some(a), Some(b)) => u64::from(a.abs_diff(b).min(DAY - a.abs_diff(b))) * WHOLE / u64::from(DAY / 2),
        _ => u64::from(a != b) * WHOLE,
    }
}

fn gap(a: f64, b: f64) -> u64 {
    ((a - b).abs() / (a.abs() + b.abs()) * WHOLE as f64) as u64
}
