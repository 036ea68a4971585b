//! Deals examples into folds.

use alloc::{vec, vec::Vec};

use fortalice_core::internals::mix;
use fortalice_core::{Individual, Label};

/// The fold of each example, counting from 0. The folds' sizes differ by at most one, and so do their numbers of
/// any one label. The same examples and seed give the same folds on every target. No folds means one.
pub fn stratified_folds(examples: &[(Individual, Label)], folds: usize, seed: u64) -> Vec<usize> {
    let mut order: Vec<usize> = (0..examples.len()).collect();
    order.sort_by_cached_key(|&index| {
        let (individual, label) = examples[index];
        (label, mix(mix(seed) ^ individual.index() as u64))
    });
    // Each label starts where the last one ended, so that rare labels do not pile up in the first folds.
    let mut assigned = vec![0; examples.len()];
    for (turn, index) in order.into_iter().enumerate() {
        assigned[index] = turn % folds.max(1);
    }
    assigned
}
