//! Gives each label a score from the set of rules that fire.

use super::Model;
use super::format::{self, Method, u16_at, u32_at, u64_at};
use crate::Label;
use crate::memory::bits;

impl Model<'_> {
    /// The answer for a set of fired rules. `scores` is working space with an entry for each label.
    #[inline]
    pub(crate) fn answer(&self, fired: &[u64], scores: &mut [i64]) -> Label {
        let Some(first) = bits::ones(fired).next() else { return self.default };
        if matches!(self.method, Method::Definition | Method::List) {
            return self.rules.get(first).map_or(self.default, |rule| Label(rule[0]));
        }
        self.score(fired, scores);
        let mut best = (i64::MIN, 0);
        for (label, &score) in scores.iter().enumerate() {
            best = core::hint::select_unpredictable(score > best.0, (score, label), best);
        }
        Label(best.1 as u8)
    }

    /// Fills `scores` with each label's points, or with its training examples among those that decide.
    #[inline]
    pub(crate) fn score(&self, fired: &[u64], scores: &mut [i64]) {
        if self.method != Method::Points {
            return self.count_examples(fired, scores);
        }
        for (score, label) in scores.iter_mut().zip(self.labels) {
            *score = (format::detail(label) as i32).into();
        }
        for rule in bits::ones(fired).filter_map(|rule| self.rules.get(rule)) {
            if let Some(score) = scores.get_mut(usize::from(rule[0])) {
                *score += i64::from(u16_at(rule, 2));
            }
        }
    }

    #[inline(never)]
    fn count_examples(&self, fired: &[u64], scores: &mut [i64]) {
        scores.fill(0);
        let mut any = false;
        let mut add = |counts: &[u8]| {
            for (label, score) in scores.iter_mut().enumerate() {
                *score += i64::from(u32_at(counts, label * 4));
                any |= *score > 0;
            }
            any
        };
        let counted = match (self.method, bits::ones(fired).next()) {
            (_, None) => add(self.counts(self.rules.len())),
            (Method::Sum, _) => bits::ones(fired).fold(false, |_, rule| add(self.counts(rule))),
            (Method::Intersection | Method::Union, _) => {
                let (mut rest, mut counted) = (self.section(format::GROUPS), false);
                while let Some((group, after)) = rest.split_at_checked(self.group_bytes()) {
                    let mut words = fired.iter().enumerate().map(|(block, &word)| (word, u64_at(group, block * 8)));
                    let decides = if self.method == Method::Union {
                        words.any(|(a, b)| a & b != 0)
                    } else {
                        words.all(|(a, b)| a == b)
                    };
                    if decides {
                        counted = add(group.get(fired.len() * 8..).unwrap_or_default());
                    }
                    rest = after;
                }
                counted
            }
            (_, Some(first)) => add(self.counts(first)),
        };
        // With no training example to go by, all of them decide.
        if !counted {
            add(self.counts(self.rules.len() + 1));
        }
    }
}
