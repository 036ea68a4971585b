//! Means, and tests of significance.

use alloc::{vec, vec::Vec};

use libm::sqrt;

use super::distributions::{chi_squared_tail, normal_bound, student_tails};

/// Scores that differ by less are equal but for the order in which they were summed.
const TIE: f64 = 1e-12;

/// The mean of a sample, and its spread.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The arithmetic mean.
    pub mean: f64,
    /// The sample standard deviation, which divides by n − 1. It is 0 for one value.
    pub deviation: f64,
}

impl Summary {
    /// The summary of some values, unless there are none.
    pub fn of(values: &[f64]) -> Option<Self> {
        let freedom = values.len().checked_sub(1)?;
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        let squares: f64 = values.iter().map(|value| (value - mean) * (value - mean)).sum();
        Some(Self { mean, deviation: sqrt(squares / freedom.max(1) as f64) })
    }
}

/// The result of [`paired_t_test`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TTest {
    /// The mean of the first sample less that of the second.
    pub difference: f64,
    /// The statistic. It is 0 for equal samples, and infinite if all pairs differ by the same amount.
    pub t: f64,
    /// The two-sided chance of so large a difference if the true means are equal.
    pub p: f64,
}

/// Student's test of two samples from the same folds. They must have one length, of at least 2.
pub fn paired_t_test(first: &[f64], second: &[f64]) -> Option<TTest> {
    if first.len() != second.len() || first.len() < 2 {
        return None;
    }
    let differences: Vec<f64> = first.iter().zip(second).map(|(a, b)| a - b).collect();
    let Summary { mean, deviation } = Summary::of(&differences)?;
    let (difference, t) =
        if mean.abs() < TIE { (0.0, 0.0) } else { (mean, mean / deviation * sqrt(first.len() as f64)) };
    Some(TTest { difference, t, p: student_tails(t, first.len() - 1) })
}

/// The result of [`friedman`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Friedman {
    /// Each method's mean rank, where 1 is the best. Tied methods share their ranks.
    pub ranks: Vec<f64>,
    /// The χ² statistic, corrected for ties.
    pub statistic: f64,
    /// The chance of so large a statistic if the methods are equally good.
    pub p: f64,
}

/// Friedman's test of whether methods differ. `scores` has a row for each data set and a column for each method,
/// at least two of both, and higher is better.
pub fn friedman(scores: &[Vec<f64>]) -> Option<Friedman> {
    let methods = scores.first()?.len();
    if scores.len() < 2 || methods < 2 || scores.iter().any(|row| row.len() != methods) {
        return None;
    }
    let (middle, sets) = ((methods + 1) as f64 / 2.0, scores.len() as f64);
    let (mut sums, mut spread) = (vec![0.0; methods], 0.0);
    for row in scores {
        for (sum, own) in sums.iter_mut().zip(row) {
            let better = row.iter().filter(|&other| other - own >= TIE).count();
            let worse = row.iter().filter(|&other| own - other >= TIE).count();
            let offset = (better as f64 - worse as f64) / 2.0;
            *sum += offset;
            spread += offset * offset;
        }
    }
    let between: f64 = sums.iter().map(|sum| sum * sum).sum();
    let statistic = if spread > 0.0 { (methods - 1) as f64 * between / spread } else { 0.0 };
    let ranks = sums.iter().map(|sum| middle + sum / sets).collect();
    Some(Friedman { ranks, statistic, p: chi_squared_tail(statistic, methods - 1) })
}

/// Bonferroni-Dunn: how far a method's mean rank must lie from that of one control method to differ at the
/// two-sided significance level `alpha`. It needs two methods, a data set, and a level between 0 and 1.
pub fn critical_difference(methods: usize, data_sets: usize, alpha: f64) -> Option<f64> {
    let k = methods as f64;
    (methods > 1 && data_sets > 0 && alpha > 0.0 && alpha < 1.0)
        .then(|| normal_bound(alpha / (k - 1.0)) * sqrt(k * (k + 1.0) / (6.0 * data_sets as f64)))
}
