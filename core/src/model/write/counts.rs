//! Writes how many training examples of each label the rules cover.

use super::{Writer, rule_places};
use crate::memory::bits;
use crate::memory::kernel::Kernel;
use crate::model::format::{self, Method};

impl Writer<'_, '_, '_> {
    /// Writes each rule's examples by label, then those of no rule, then all. Returns the label that most of the
    /// uncovered examples have, or else most of all examples.
    pub(super) fn put_counts(&mut self) -> u8 {
        let is_list = self.rules.method == Method::List;
        let (base, pool, kernel) = (&*self.base, &self.rules.pool, Kernel::best());
        let [uncovered, counted] = &mut self.working;
        bits::fill(uncovered, base.individuals);
        let mut put_row = |row: &[u64]| {
            (0..base.labels.len())
                .for_each(|label| self.output.put_words(format::COUNTS, &[kernel.shared(row, base.examples(label))]));
        };
        for rule in rule_places(pool) {
            let counted = &mut counted[..pool.row(rule).len()];
            bits::copy(counted, pool.row(rule));
            if is_list {
                bits::and(counted, uncovered);
            }
            put_row(counted);
            bits::remove(uncovered, counted);
        }
        put_row(uncovered);
        bits::fill(counted, base.individuals);
        put_row(counted);
        let mut commonest = (0, 0);
        for label in 0..base.labels.len() {
            let [left, all] = [&*uncovered, &*counted].map(|row| u64::from(kernel.shared(base.examples(label), row)));
            commonest = if left << 32 | all > commonest.1 { (label as u8, left << 32 | all) } else { commonest };
        }
        commonest.0
    }

    /// Groups the examples by the rules that they fire, and writes each group's rules and its examples by label.
    pub(super) fn put_groups(&mut self) {
        let (base, pool, kernel) = (&*self.base, &self.rules.pool, Kernel::best());
        let [ungrouped, group] = &mut self.working;
        base.all_examples(ungrouped);
        while let Some(example) = { bits::ones(ungrouped).next() } {
            bits::copy(group, ungrouped);
            let (mut word, count) = (0u64, rule_places(pool).count());
            for (place, rule) in rule_places(pool).enumerate() {
                let fires = bits::get(pool.row(rule), example);
                (if fires { bits::and } else { bits::remove })(group, pool.row(rule));
                word |= u64::from(fires) << (place % 64);
                if place % 64 == 63 || place + 1 == count {
                    self.output.put(format::GROUPS, &core::mem::take(&mut word).to_le_bytes());
                }
            }
            (0..base.labels.len())
                .for_each(|label| self.output.put_words(format::GROUPS, &[kernel.shared(group, base.examples(label))]));
            bits::remove(ungrouped, group);
        }
    }
}
