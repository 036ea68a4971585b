//! The confusion matrix, and the measures that follow from it.

use alloc::{vec, vec::Vec};

use fortalice_core::Label;

use super::{Outcome, Summary, share};

/// How often each label was answered for the examples of each label. The answer "unknown" is never right.
///
/// With two labels, sensitivity, specificity and F-measure are those of the first. With more, each is the plain
/// mean over the labels for which it is defined, one against the rest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Confusion {
    /// A row for each actual label, with a last column for "unknown".
    rows: Vec<Vec<usize>>,
}

impl Confusion {
    /// Counts the outcomes of a problem with this many labels, or as many as the outcomes mention.
    pub fn new(labels: usize, outcomes: &[Outcome]) -> Self {
        let mentioned = outcomes.iter().map(|outcome| outcome.answer.unwrap_or(outcome.actual).max(outcome.actual));
        let labels = mentioned.fold(labels.min(Label::LIMIT), |labels, label| labels.max(label.index() + 1));
        let mut rows = vec![vec![0; labels + 1]; labels];
        for outcome in outcomes {
            rows[outcome.actual.index()][outcome.answer.map_or(labels, Label::index)] += 1;
        }
        Self { rows }
    }

    /// The examples of a label that got this answer, where nothing stands for "unknown".
    pub fn count(&self, actual: Label, answer: Option<Label>) -> usize {
        let row = self.rows.get(actual.index());
        let count = row.and_then(|row| answer.map_or(row.last(), |label| row[..self.rows.len()].get(label.index())));
        count.copied().unwrap_or(0)
    }

    /// The examples of a label.
    pub fn examples(&self, actual: Label) -> usize {
        self.rows.get(actual.index()).map_or(0, |row| row.iter().sum())
    }

    /// The share of examples that got their own label: the multi-class accuracy.
    pub fn accuracy(&self) -> Option<f64> {
        share(self.rows.iter().enumerate().map(|(label, row)| row[label]).sum(), self.rows.iter().flatten().sum())
    }

    /// The mean recall of the labels that have examples, so that a rare label counts as much as a common one.
    pub fn balanced_accuracy(&self) -> Option<f64> {
        mean_over(self.rows.len(), |label| self.recall(label))
    }

    /// The share of a label's examples that got it.
    pub fn sensitivity(&self) -> Option<f64> {
        self.mean(|label| self.recall(label))
    }

    /// The share of the other labels' examples that got one of the other labels.
    pub fn specificity(&self) -> Option<f64> {
        self.mean(|label| {
            let others = || self.rows.iter().enumerate().filter(|&(other, _)| other != label).map(|(_, row)| row);
            let all: usize = others().flatten().sum();
            share(all - others().map(|row| row[label] + row[self.rows.len()]).sum::<usize>(), all)
        })
    }

    /// The harmonic mean of precision and sensitivity.
    pub fn f_measure(&self) -> Option<f64> {
        self.mean(|label| {
            let answered: usize = self.rows.iter().map(|row| row[label]).sum();
            share(2 * self.rows[label][label], answered + self.rows[label].iter().sum::<usize>())
        })
    }

    fn recall(&self, label: usize) -> Option<f64> {
        share(self.rows[label][label], self.rows[label].iter().sum())
    }

    fn mean(&self, measure: impl Fn(usize) -> Option<f64>) -> Option<f64> {
        mean_over(if self.rows.len() == 2 { 1 } else { self.rows.len() }, measure)
    }
}

/// The mean of a measure over those of the first `labels` labels that define it.
fn mean_over(labels: usize, measure: impl Fn(usize) -> Option<f64>) -> Option<f64> {
    Summary::of(&(0..labels).filter_map(measure).collect::<Vec<_>>()).map(|summary| summary.mean)
}
