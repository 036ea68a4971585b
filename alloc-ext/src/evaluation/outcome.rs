//! What a model made of a test example, and the measures that need more of it than the answer.

use alloc::{collections::BTreeSet, vec::Vec};

use fortalice_core::{Label, Method, Model};

use super::share;

/// What a model made of one test example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The example's label.
    pub actual: Label,
    /// The model's answer, or nothing for "unknown".
    pub answer: Option<Label>,
    /// For each label, whether its own one-versus-rest rules accept the example.
    pub accepted: Vec<bool>,
    /// For each label, the score that [`auc`] ranks by.
    pub scores: Vec<f32>,
}

impl Outcome {
    /// The outcome of a [`crate::Verdict`], given by its parts.
    pub fn new(
        model: &Model<'_>,
        actual: Label,
        answer: Option<Label>,
        fired: &[usize],
        probabilities: &[f32],
    ) -> Self {
        let answered: Vec<bool> = model.labels().map(|(label, _)| Some(label) == answer).collect();
        // A rule list gives one point in ROC space, and so does an answer that has no probabilities.
        let scores = match model.method() == Method::List || probabilities.len() != answered.len() {
            true => answered.iter().map(|&answered| f32::from(answered)).collect(),
            false => probabilities.to_vec(),
        };
        let fires = |label| fired.iter().any(|&rule| model.rule(rule).is_some_and(|rule| rule.label == label));
        // A definition has no rules for the second label, whose model is its complement.
        let accepted = match model.method() {
            Method::Definition => answered,
            _ => model.labels().map(|(label, _)| fires(label)).collect(),
        };
        Self { actual, answer, accepted, scores }
    }
}

/// The mean binary accuracy of the labels' one-versus-rest models. It flatters, since a model without rules is
/// right about every example of the other labels.
pub fn multi_model_accuracy(outcomes: &[Outcome]) -> Option<f64> {
    let right = |outcome: &Outcome| {
        let verdicts = outcome.accepted.iter().enumerate();
        verdicts.filter(|&(label, &accepted)| accepted == (label == outcome.actual.index())).count()
    };
    share(outcomes.iter().map(right).sum(), outcomes.iter().map(|outcome| outcome.accepted.len()).sum())
}

/// The mean recall of the one-versus-rest models, weighted by the labels' priors. It gives no credit for the
/// default rule, and overlooks conflicts between labels.
pub fn average_recall(outcomes: &[Outcome]) -> Option<f64> {
    let recalled = outcomes.iter().filter(|outcome| outcome.accepted.get(outcome.actual.index()) == Some(&true));
    share(recalled.count(), outcomes.len())
}

/// The mean area under the labels' one-versus-rest ROC curves, weighted by their priors. It needs examples of two
/// labels. For a rule list, each area is the mean of the true positive and true negative rates.
pub fn auc(outcomes: &[Outcome]) -> Option<f64> {
    let labels: BTreeSet<Label> = outcomes.iter().map(|outcome| outcome.actual).collect();
    let weighted = labels.iter().map(|&label| {
        let score = |outcome: &Outcome| outcome.scores.get(label.index()).copied().unwrap_or(0.0);
        let mut ranked: Vec<_> = outcomes.iter().map(|outcome| (score(outcome), outcome.actual == label)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut negatives, mut wins) = (0.0, 0.0);
        for tie in ranked.chunk_by(|a, b| a.0 == b.0) {
            let positives = tie.iter().filter(|(_, positive)| *positive).count() as f64;
            let level = tie.len() as f64 - positives;
            wins += positives * (negatives + level / 2.0);
            negatives += level;
        }
        // The area divides by the positives, and the prior multiplies by them.
        wins / negatives
    });
    (labels.len() > 1).then(|| weighted.sum::<f64>() / outcomes.len() as f64)
}
