//! Greedy covering by common subsumers.

use alloc::{vec, vec::Vec};

use super::{Description, Learned};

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
    ) -> Self {
        let (negatives, noise) = (negatives.iter().collect(), noise.clamp(0.0, 1.0));
        Self { positives, negatives, noise, should_stop, result: Learned::default() }
    }

    /// Covers the positives. `finish` may make each term more general, if it admits no further negative.
    pub(super) fn run(mut self, finish: &dyn Fn(Description) -> Description) -> Learned {
        let mut covering = vec![0usize; self.positives.len()];
        let mut found = Vec::new();
        for seed in 0..self.positives.len() {
            if covering[seed] > 0 || self.result.stopped {
                continue;
            }
            let open = self.positives.iter().zip(&covering).filter(|&(_, &terms)| terms == 0).map(|(term, _)| term);
            if let Some(term) = self.grow(&self.positives[seed], open.collect()).map(finish) {
                let covered: Vec<_> = (0..covering.len()).filter(|&i| term.subsumes(&self.positives[i])).collect();
                covered.iter().for_each(|&i| covering[i] += 1);
                found.push((term, covered));
            }
        }
        self.reduce(found, covering)
    }

    fn allowance(&self, positives: usize) -> usize {
        (self.noise * positives as f64) as usize
    }

    /// The most general term reached from the seed, unless the seed itself covers too many negatives.
    fn grow(&mut self, seed: &Description, open: Vec<&Description>) -> Option<Description> {
        let total = open.len();
        let mut waiting: Vec<_> = open.into_iter().filter(|other| !seed.subsumes(other)).collect();
        let mut covered = total - waiting.len();
        if !self.accepts(seed, covered) {
            return None;
        }
        waiting.sort_by_cached_key(|other| distance(seed, other));
        let mut term = seed.clone();
        loop {
            let (allowed, mut refusals) = (self.allowance(covered), 0);
            waiting.retain(|other| {
                if !term.subsumes(other) {
                    if refusals >= PATIENCE || self.result.stopped {
                        return true;
                    }
                    let wider = term.join(other, true);
                    if !self.accepts(&wider, covered + 1) {
                        refusals += 1;
                        return true;
                    }
                    (term, refusals) = (wider, 0);
                }
                covered += 1;
                false
            });
            // A larger term is allowed more negatives, so what it refused may now fit.
            if self.allowance(covered) == allowed {
                return Some(term);
            }
        }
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
    fn reduce(self, found: Vec<(Description, Vec<usize>)>, mut covering: Vec<usize>) -> Learned {
        let mut uncovered = covering.iter().filter(|&&terms| terms == 0).count();
        let mut order: Vec<_> = (0..found.len()).rev().collect();
        order.sort_by_key(|&index| found[index].1.len());
        let mut kept = vec![true; found.len()];
        for index in order {
            let covered = &found[index].1;
            let lost = covered.iter().filter(|&&i| covering[i] == 1).count();
            if lost == 0 || uncovered + lost <= self.allowance(covering.len()) {
                covered.iter().for_each(|&i| covering[i] -= 1);
                (kept[index], uncovered) = (false, uncovered + lost);
            }
        }
        let terms = found.into_iter().zip(kept).filter_map(|((term, _), kept)| kept.then_some(term)).collect();
        Learned { terms, uncovered, ..self.result }
    }
}

/// Roughly how much the seed must give up to cover `other`, in thousandths of a conjunct.
fn distance(seed: &Description, other: &Description) -> u64 {
    const WHOLE: u64 = 1000;
    let gap = |a: f64, b: f64| ((a - b).abs() / (a.abs() + b.abs()) * WHOLE as f64) as u64;
    let classes = seed.classes.iter().filter(|class| other.classes.binary_search(class).is_err()).count();
    let defaults = seed.defaults.iter().filter(|atom| !other.has_default(atom)).count();
    let attributes = seed.attributes.iter().map(|own| {
        let Some(far) = other.find_attribute(&own.name) else { return WHOLE };
        match (own.values.hull(), far.values.hull()) {
            (Some((scale, a, _)), Some((same, b, _))) if scale == same => gap(scale.magnitude(a), scale.magnitude(b)),
            _ => u64::from(own.values != far.values) * WHOLE,
        }
    });
    let links = seed.links.iter().map(|own| match other.find_link(&own.role) {
        Some(far) if own.filler.bottom == far.filler.bottom => {
            gap(own.min.into(), far.min.into()) + distance(&own.filler, &far.filler) / 2
        }
        _ => WHOLE,
    });
    (classes + defaults) as u64 * WHOLE + attributes.chain(links).sum::<u64>()
}
