//! Fits each rule's points by multinomial logistic regression, one coordinate at a time.
//!
//! A price for each symbol drives the weights of rules that add little to zero, and those rules are dropped.

use super::learner::Stage;
use super::shares::{Stores, set};
use super::{Learner, Part, StopReason};
use crate::concept::{Arena, Id, Op};
use crate::memory::bits;
use crate::model::POINTS_PER_NAT;

const SWEEPS: u8 = 12;
/// The price of a symbol follows the training error for this many sweeps, and then stays.
const PRICING_SWEEPS: u8 = 4;

/// A rule's length, with each range counted as the two bounds that were chosen for it.
fn cost(arena: &Arena<'_>, rule: Id) -> f32 {
    let mut cost = f32::from(arena.length(rule));
    arena.walk(rule, false, &mut |node, _| cost += if node.op == Op::BETWEEN { 2.0 } else { 0.0 });
    cost
}

impl Learner<'_, '_> {
    /// One Newton step for one weight. In each sweep the labels' biases come first, and then the rules.
    pub(super) fn weigh(&mut self, sweep: u8, index: usize) -> Stage {
        let labels = self.base.labels.len();
        if index == 0 && (1..PRICING_SWEEPS).contains(&sweep) {
            // The noisier the labels, the more evidence a rule must bring for each symbol.
            self.symbol_price = 0.15 + 3.0 * self.training_error();
        }
        let Stores { pool, sets, odds, biases, worker, reducer, .. } = &mut self.stores;
        if index == 0 {
            if sweep == 0 {
                odds.fill(1.0);
                self.symbol_price = 0.15;
                pool.iter_mut().for_each(|rule| rule.weight = 0.0);
            }
            // After a stop, rough weights soon are worth more than fine ones late.
            if sweep == SWEEPS || sweep > PRICING_SWEEPS && self.reason == StopReason::Stopped {
                pool.retain(&|_, rule| !rule.is(Part::Rule) || rule.weight * POINTS_PER_NAT >= 0.5);
                return self.sort_by_weight();
            }
            // Summing afresh keeps rounding errors from piling up.
            for example in odds.chunks_exact_mut(labels + 1) {
                example[labels] = example[..labels].iter().fold(0.0, |sum, odds| sum + odds);
            }
        }
        let next = if index + 1 < labels + pool.len() {
            Stage::Weigh { sweep, index: index + 1 }
        } else {
            Stage::Weigh { sweep: sweep + 1, index: 0 }
        };
        sets.apply(set::SCRATCH, bits::copy, set::TRAINING);
        let covered = &mut sets.row_mut(set::SCRATCH)[..self.shares.width];
        let (label, weight, price, floor, ridge) = match index.checked_sub(labels) {
            None => (index, &mut biases[index], 0.0, f32::MIN, 0.1),
            Some(rule) if pool[rule].is(Part::Rule) => {
                bits::and(covered, pool.row(rule));
                let rule = &mut pool[rule];
                // Exact rules all stay: each is the only cover of some example.
                let price = if self.noisy { self.symbol_price * cost(&reducer.arena, rule.concept) } else { 0.0 };
                (rule.label.into(), &mut rule.weight, price, 0.0, if self.noisy { 0.25 } else { 0.05 })
            }
            Some(_) => return next,
        };
        let kernel = worker.evaluator.kernel;
        let [right, all] = kernel.and_count(covered, [self.base.examples(label), covered]);
        let (mut slope, mut curvature) = (right as f32 - price - ridge * *weight, ridge);
        for example in bits::ones(covered) {
            let probability = odds[example * (labels + 1) + label] / odds[example * (labels + 1) + labels];
            slope -= probability;
            curvature += probability * (1.0 - probability);
        }
        // Newton's step overshoots where probabilities are extreme, so it is capped.
        let change = (slope / curvature).clamp(-1.0, 1.0).max(floor - *weight);
        if change != 0.0 {
            *weight += change;
            let factor = libm::expf(change);
            for example in bits::ones(covered) {
                let odds = &mut odds[example * (labels + 1)..][..=labels];
                let scaled = (odds[label] * factor).clamp(1e-15, 1e15);
                odds[labels] = (odds[labels] + scaled - odds[label]).max(scaled);
                odds[label] = scaled;
            }
        }
        self.effort += all / 8;
        next
    }

    /// The share of the training examples for which another label has higher odds than their own.
    fn training_error(&self) -> f32 {
        let (labels, training) = (self.base.labels.len(), self.stores.sets.row(set::TRAINING));
        let is_wrong = |label: usize, example: usize| {
            let odds = &self.stores.odds[example * (labels + 1)..][..labels];
            bits::get(training, example) && odds.iter().any(|&other| other > odds[label])
        };
        let wrong = (0..labels)
            .map(|label| bits::ones(self.base.examples(label)).filter(|&example| is_wrong(label, example)).count());
        wrong.sum::<usize>() as f32 / self.stores.worker.evaluator.kernel.count(training) as f32
    }

    /// Puts each label's weightiest rules first, for the reader.
    fn sort_by_weight(&mut self) -> Stage {
        let pool = &mut self.stores.pool;
        for place in 0..pool.len() {
            let is_before = |a: usize, b: usize| (pool[a].label, -pool[a].weight) < (pool[b].label, -pool[b].weight);
            let first =
                (place..pool.len()).fold(place, |first, other| if is_before(other, first) { other } else { first });
            pool.swap(place, first);
        }
        Stage::Done
    }
}
