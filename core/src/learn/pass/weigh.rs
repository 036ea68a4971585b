//! Combines the rules of all labels by points, fitted by multinomial logistic regression one coordinate at a time.
//!
//! A price for each symbol drives the weights of rules that add little to zero, and those rules are dropped.

use crate::concept::{Arena, Id, Op};
use crate::error::Result;
use crate::learn::layout::set;
use crate::learn::session::{Flow, Session, Task};
use crate::memory::{as_floats, bits};
use crate::model::POINTS_PER_NAT;
use crate::rules::{Pool, Purpose, RuleSet};
use crate::tuning::weigh::{BIAS_RIDGE, ERROR_PRICE, EXACT_RIDGE, NOISY_RIDGE, PRICING_SWEEPS, SWEEPS, SYMBOL_PRICE};

/// Newton's step overshoots where probabilities are extreme, so it is capped, in nats.
const LONGEST_STEP: f32 = 1.0;
/// Odds stay between these, so that neither they nor their sum leave the range of an `f32`.
const ODDS: [f32; 2] = [1e-15, 1e15];

/// In each sweep the labels' biases come first, and then the rules. The session's scratch holds each example's odds
/// for each label, and then their sum.
#[derive(Default)]
pub struct Weigh {
    sweep: u8,
    index: usize,
    /// What a symbol costs a noisy rule, in nats.
    symbol_price: f32,
}

impl Task for Weigh {
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        // After a stop, rough weights soon are worth more than fine ones late.
        if self.index == 0 && (self.sweep == SWEEPS || self.sweep > PRICING_SWEEPS && session.is_stopped()) {
            let pool = &mut session.rules.pool;
            pool.retain(&|_, rule| !rule.is(Purpose::Rule) || rule.weight * POINTS_PER_NAT >= 0.5);
            sort_by_weight(pool);
            return Ok(Flow::Done);
        }
        if self.index == 0 {
            self.begin_sweep(session);
        }
        self.fit(session);
        self.index += 1;
        if self.index == session.base.labels.len() + session.rules.pool.len() {
            (self.sweep, self.index) = (self.sweep + 1, 0);
        }
        Ok(Flow::Busy)
    }
}

impl Weigh {
    fn begin_sweep(&mut self, session: &mut Session<'_, '_>) {
        if self.sweep == 0 {
            as_floats(session.scratch).fill(1.0);
            session.rules.pool.iter_mut().for_each(|rule| rule.weight = 0.0);
        }
        if self.sweep < PRICING_SWEEPS {
            // At first all odds are equal, and no example counts as wrong.
            self.symbol_price = SYMBOL_PRICE + ERROR_PRICE * training_error(session);
        }
        // Summing afresh keeps rounding errors from piling up.
        let labels = session.base.labels.len();
        for example in as_floats(session.scratch).chunks_exact_mut(labels + 1) {
            example[labels] = example[..labels].iter().fold(0.0, |sum, odds| sum + odds);
        }
    }

    /// One Newton step for one weight.
    fn fit(&self, session: &mut Session<'_, '_>) {
        let (kernel, labels, odds) = (session.kernel(), session.base.labels.len(), as_floats(session.scratch));
        let RuleSet { arena, pool, biases, .. } = &mut session.rules;
        session.sets.apply(set::SCRATCH, bits::copy, set::TRAINING);
        let covered = &mut session.sets.row_mut(set::SCRATCH)[..pool.width()];
        let (label, weight, price, floor, ridge) = match self.index.checked_sub(labels) {
            None => (self.index, &mut biases[self.index], 0.0, f32::MIN, BIAS_RIDGE),
            Some(rule) if pool[rule].is(Purpose::Rule) => {
                bits::and(covered, pool.row(rule));
                let rule = &mut pool[rule];
                // Exact rules all stay: each is the only cover of some example.
                let (price, ridge) = match session.profile.is_noisy {
                    true => (self.symbol_price * cost(arena, rule.concept), NOISY_RIDGE),
                    false => (0.0, EXACT_RIDGE),
                };
                (rule.label.into(), &mut rule.weight, price, 0.0, ridge)
            }
            Some(_) => return,
        };
        let [right, all] = kernel.and_count(covered, [session.base.examples(label), covered]);
        let (mut slope, mut curvature) = (right as f32 - price - ridge * *weight, ridge);
        for example in bits::ones(covered) {
            let probability = odds[example * (labels + 1) + label] / odds[example * (labels + 1) + labels];
            slope -= probability;
            curvature += probability * (1.0 - probability);
        }
        let change = (slope / curvature).clamp(-LONGEST_STEP, LONGEST_STEP).max(floor - *weight);
        if change != 0.0 {
            *weight += change;
            let factor = libm::expf(change);
            for example in bits::ones(covered) {
                let odds = &mut odds[example * (labels + 1)..][..=labels];
                let scaled = (odds[label] * factor).clamp(ODDS[0], ODDS[1]);
                odds[labels] = (odds[labels] + scaled - odds[label]).max(scaled);
                odds[label] = scaled;
            }
        }
        session.effort += all / 8;
    }
}

/// A rule's length, with each range counted as the two bounds that were chosen for it.
fn cost(arena: &Arena<'_>, rule: Id) -> f32 {
    let mut cost = f32::from(arena.length(rule));
    arena.walk(rule, false, &mut |node, _| cost += if node.op == Op::BETWEEN { 2.0 } else { 0.0 });
    cost
}

/// The share of the training examples for which another label has higher odds than their own.
fn training_error(session: &mut Session<'_, '_>) -> f32 {
    let (kernel, all_odds) = (session.kernel(), &*as_floats(session.scratch));
    let (labels, training) = (session.base.labels.len(), session.sets.row(set::TRAINING));
    let is_wrong = |label: usize, example: usize| {
        let odds = &all_odds[example * (labels + 1)..][..labels];
        bits::get(training, example) && odds.iter().any(|&other| other > odds[label])
    };
    let wrong = |label| bits::ones(session.base.examples(label)).filter(|&example| is_wrong(label, example)).count();
    (0..labels).map(wrong).sum::<usize>() as f32 / kernel.count(training) as f32
}

/// Puts each label's weightiest rules first, for the reader.
fn sort_by_weight(pool: &mut Pool<'_>) {
    for place in 0..pool.len() {
        let is_before = |a: usize, b: usize| (pool[a].label, -pool[a].weight) < (pool[b].label, -pool[b].weight);
        let first = (place..pool.len()).fold(place, |first, other| if is_before(other, first) { other } else { first });
        pool.swap(place, first);
    }
}
