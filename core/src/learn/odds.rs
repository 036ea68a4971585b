//! Each example's probability of each label under the points so far, and the steps that fit the points.
//!
//! The session's scratch holds the probabilities, one example after another, and then one residual for each example.

use super::layout::set;
use super::session::Session;
use crate::memory::{as_floats, bits};
use crate::rules::RuleSet;
use crate::tuning::boost::{STEP_VALUES, VALUES_A_CONCEPT};
use crate::tuning::weigh::{BIAS_RIDGE, LONGEST_STEP, SHORTEST_STEP};

/// No probability falls below this, so that each has a logarithm and can rise again.
const LEAST_PROBABILITY: f32 = 1e-12;

/// How a weight is fitted.
#[derive(Clone, Copy)]
pub struct Fit {
    /// The share of Newton's step that is taken.
    pub rate: f32,
    /// What each nat of weight costs, and half of what its square does.
    pub price: f32,
    pub ridge: f32,
}

/// The probabilities and the residuals.
pub fn split(scratch: &mut [u32], labels: usize) -> (&mut [f32], &mut [f32]) {
    let floats = as_floats(scratch);
    floats.split_at_mut(floats.len() / (labels + 1) * labels)
}

/// Makes all labels equally likely, as they are with no points.
pub fn reset(session: &mut Session<'_, '_>) {
    as_floats(session.scratch).fill(1.0 / session.base.labels.len() as f32);
    session.rules.biases.fill(0.0);
}

/// One Newton step for the points that a label starts with.
pub fn fit_bias(session: &mut Session<'_, '_>, label: usize) {
    session.sets.apply(set::SCRATCH, bits::copy, set::TRAINING);
    let (fit, bias) = (Fit { rate: 1.0, price: 0.0, ridge: BIAS_RIDGE }, session.rules.biases[label]);
    session.rules.biases[label] = step(session, label, bias, f32::MIN, fit);
}

/// One Newton step for a rule's weight.
pub fn fit_rule(session: &mut Session<'_, '_>, index: usize, fit: Fit) {
    let (RuleSet { pool, .. }, sets) = (&session.rules, &mut session.sets);
    sets.apply(set::SCRATCH, bits::copy, set::TRAINING);
    bits::and(sets.row_mut(set::SCRATCH), pool.row(index));
    let rule = pool[index];
    session.rules.pool[index].weight = step(session, rule.label.into(), rule.weight, 0.0, fit);
}

/// Gives the new weight of a label among the examples in the scratch set. Those that are not fitted have no say, but
/// their probabilities follow.
fn step(session: &mut Session<'_, '_>, label: usize, weight: f32, floor: f32, fit: Fit) -> f32 {
    let (labels, own) = (session.base.labels.len(), session.base.examples(label));
    let (probabilities, _) = split(session.scratch, labels);
    let (covered, fitted) = (session.sets.row(set::SCRATCH), session.sets.row(set::FITTED));
    let (mut slope, mut curvature, mut count) = (-fit.price - fit.ridge * weight, fit.ridge, 0);
    for example in bits::ones(covered).filter(|&example| bits::get(fitted, example)) {
        let probability = probabilities[example * labels + label];
        slope += f32::from(u8::from(bits::get(own, example))) - probability;
        curvature += probability * (1.0 - probability);
        count += 1;
    }
    let change = (fit.rate * (slope / curvature).clamp(-LONGEST_STEP, LONGEST_STEP)).max(floor - weight);
    session.effort += count / 8;
    if libm::fabsf(change) < SHORTEST_STEP {
        return weight;
    }
    let factor = exponential(change);
    for example in bits::ones(covered) {
        let row = &mut probabilities[example * labels..][..labels];
        row[label] *= factor;
        let scale = 1.0 / row.iter().fold(0.0, |sum, probability| sum + probability);
        row.iter_mut().for_each(|probability| *probability = *probability * scale + LEAST_PROBABILITY);
    }
    session.charge(count / (VALUES_A_CONCEPT as u32 / (labels as u32 + STEP_VALUES)));
    weight + change
}

/// e to the power of a step, by a Padé approximant. It is good to four digits, in a seventh of `libm`'s flash.
fn exponential(step: f32) -> f32 {
    let (half, twelfth) = (step / 8.0, step * step / 192.0);
    let root = (1.0 + half + twelfth) / (1.0 - half + twelfth);
    (root * root) * (root * root)
}

/// The nats that state the labels of the training examples that are fitted, or else of the others.
pub fn loss(session: &mut Session<'_, '_>, of_fitted: bool) -> f32 {
    let labels = session.base.labels.len();
    let (probabilities, _) = split(session.scratch, labels);
    let mut loss = 0.0;
    for label in 0..labels {
        let mut own = 0.0;
        for example in bits::ones(session.base.examples(label)) {
            if bits::get(session.sets.row(set::TRAINING), example)
                && bits::get(session.sets.row(set::FITTED), example) == of_fitted
            {
                own -= libm::logf(probabilities[example * labels + label]);
            }
        }
        loss += own;
    }
    loss
}

#[test]
fn the_exponential_is_right_for_every_step() {
    for step in (-100..=100).map(|hundredths| LONGEST_STEP * hundredths as f32 / 100.0) {
        assert!((exponential(step) / step.exp() - 1.0).abs() < 1e-4, "{step}");
    }
}
