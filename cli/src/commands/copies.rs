//! Warns of a labelled table whose rows repeat far more than chance would have them.

use std::collections::{HashMap, HashSet};

use fortalice_alloc::{Assertion, Dataset};
use fortalice_core::Value;
use fortalice_core::internals::mix;

use crate::input::InputKind;
use crate::job::Problem;
use crate::output::tell;

/// Copies get a warning once they are one row in this many, and at least the second figure.
const ONE_IN: usize = 3;
const LEAST_COPIES: usize = 10;
/// A repeat is a copy if independent columns would give a table of this size fewer such rows than this. It is low
/// because columns that go together repeat more often.
const RARE: f64 = 0.01;

pub fn warn(problem: &Problem) {
    if problem.kind != InputKind::Table || problem.normal_only {
        return;
    }
    let (dataset, file) = (&problem.dataset, problem.path.display());
    let (rows, repeats) = (dataset.examples().len(), repeats(dataset));
    let are_many = |count: usize| count >= LEAST_COPIES && count * ONE_IN >= rows;
    if !are_many(repeats.len()) {
        return;
    }
    // Each row is judged by its own values, since a row of the commonest ones repeats naturally in any table.
    let (chances, rare) = (log_chances(dataset), (RARE / rows as f64).ln());
    if are_many(repeats.iter().filter(|&&row| chances[row] < rare).count()) {
        tell(format_args!(
            "warning: {file}: {} of {rows} rows repeat an earlier row, far more than chance explains; \
             copies count as evidence and leak across folds, so rules and scores look better than they are; \
             remove them unless they are separate observations",
            repeats.len(),
        ));
    }
}

/// The cells that a learner sees.
fn cells(dataset: &Dataset) -> impl Iterator<Item = &Assertion> {
    let mut is_ignored = vec![false; dataset.predicates().count()];
    dataset.ignored().iter().for_each(|column| is_ignored[column.index()] = true);
    dataset.assertions().iter().filter(move |cell| !is_ignored[cell.predicate.index()])
}

/// A hash of a cell's column and value.
fn fingerprint(cell: &Assertion) -> u64 {
    let value = match cell.value {
        Value::Boolean(truth) => truth.into(),
        Value::Number(number) => number.to_bits(),
        Value::Time(seconds) => seconds.into(),
        Value::Text(text) => text.index() as u64,
        _ => u64::MAX,
    };
    mix(mix(cell.predicate.index() as u64 + 1) ^ value)
}

/// The examples that have the cells and the label of an earlier one.
fn repeats(dataset: &Dataset) -> Vec<usize> {
    let mut sums = vec![0u64; dataset.individual_count()];
    for cell in cells(dataset) {
        let sum = &mut sums[cell.subject.index()];
        *sum = sum.wrapping_add(fingerprint(cell));
    }
    let mut seen = HashSet::new();
    let repeats = dataset.examples().iter().filter(|(row, label)| !seen.insert((sums[row.index()], label.index())));
    repeats.map(|(row, _)| row.index()).collect()
}

/// For each row, the logarithm of the chance of its values if the columns were independent. Empty cells count as certain.
fn log_chances(dataset: &Dataset) -> Vec<f64> {
    let mut counts = HashMap::<u64, u32>::new();
    cells(dataset).for_each(|cell| *counts.entry(fingerprint(cell)).or_default() += 1);
    let rows = dataset.individual_count();
    let mut chances = vec![0.0; rows];
    for cell in cells(dataset) {
        chances[cell.subject.index()] += (f64::from(counts[&fingerprint(cell)]) / rows as f64).ln();
    }
    chances
}
