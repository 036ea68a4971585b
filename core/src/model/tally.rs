//! Gives each label a score from the set of rules that fire.

use super::Model;
use super::format::{self, Method, u16_at};
use crate::memory::bits;

impl Model<'_> {
    /// Fills `scores` with each label's points, or with its training examples among those that decide.
    #[inline]
    pub(crate) fn score(&self, fired: &[u64], scores: &mut [i64]) {
        if self.method == Method::Points { self.add_points(fired, scores) } else { self.count_examples(fired, scores) }
    }

    #[inline]
    pub(crate) fn add_points(&self, fired: &[u64], scores: &mut [i64]) {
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
    pub(crate) fn count_examples(&self, fired: &[u64], scores: &mut [i64]) {
        scores.fill(0);
        let (mut rules, mut is_counted) = (bits::ones(fired), false);
        let mut row = rules.next().unwrap_or(self.rules.len());
        if self.method.needs_groups() && row < self.rules.len() {
            let mut rest = self.section(format::GROUPS);
            while let Some((group, after)) = rest.split_at_checked(self.group_bytes()) {
                let (mut shares, mut differs, mut counts) = (false, false, group);
                for word in fired {
                    let Some((own, rest)) = counts.split_first_chunk() else { break };
                    let own = u64::from_le_bytes(*own);
                    (shares, differs, counts) = (shares || own & word != 0, differs || own != *word, rest);
                }
                if if self.method == Method::Union { shares } else { !differs } {
                    is_counted |= add(scores, counts);
                }
                rest = after;
            }
        } else {
            loop {
                is_counted |= add(scores, self.counts(row));
                let Some(next) = rules.next().filter(|_| self.method == Method::Sum) else { break };
                row = next;
            }
        }
        // With no training example to go by, all of them decide.
        if !is_counted {
            add(scores, self.counts(self.rules.len() + 1));
        }
    }
}

/// Adds a count to each label's score, and says whether any was above zero.
fn add(scores: &mut [i64], counts: &[u8]) -> bool {
    let mut any = 0;
    for (score, count) in scores.iter_mut().zip(counts.as_chunks().0) {
        *score += i64::from(u32::from_le_bytes(*count));
        any |= u32::from_le_bytes(*count);
    }
    any != 0
}
