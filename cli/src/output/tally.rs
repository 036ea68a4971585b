//! The points for and against one answer, as words and as JSON.

use std::cmp::Reverse;

use fortalice_core::Label;
use serde_json::{Map, Value, json};

use super::rulebook::{Entry, Rulebook};
use crate::job::Prediction;

/// The labels whose points are spelled out, whether or not a rule fired: the answer and the runner-up.
const LEADERS: usize = 2;

pub struct Tally<'t> {
    book: &'t Rulebook<'t>,
    prediction: &'t Prediction,
    /// The answer, then the other labels by falling total.
    scores: Vec<Score<'t>>,
}

struct Score<'t> {
    label: Label,
    start: i64,
    /// The rules that surely fired, each with its conditions as a phrase.
    fired: Vec<&'t (Entry, String)>,
    total: i64,
}

impl<'t> Tally<'t> {
    /// `rules` has each of the model's rules, with its phrase.
    pub fn new(book: &'t Rulebook<'t>, rules: &'t [(Entry, String)], prediction: &'t Prediction) -> Self {
        let score = |(label, _)| {
            let fired = prediction.fired.iter().filter_map(|&rule| rules.get(rule));
            let fired: Vec<_> = fired.filter(|(rule, _)| rule.label == label).collect();
            let start = i64::from(book.model.base_points(label));
            let total = start + fired.iter().map(|(rule, _)| i64::from(rule.points)).sum::<i64>();
            Score { label, start, fired, total }
        };
        let mut scores: Vec<_> = book.model.labels().map(score).collect();
        scores.sort_by_key(|score| (Some(score.label) != prediction.label, Reverse(score.total)));
        Self { book, prediction, scores }
    }

    /// Whether no unknown value keeps a rule in doubt. If one does, totals can only rise.
    fn is_final(&self) -> bool {
        !self.prediction.probabilities.is_empty()
    }

    pub fn sentence(&self) -> String {
        let shown = self.scores.iter().enumerate().filter(|(place, score)| *place < LEADERS || !score.fired.is_empty());
        let parts = shown.map(|(place, score)| {
            let side = match (self.prediction.label, place) {
                (None, _) => "",
                (_, 0) => "for: ",
                _ => "against: ",
            };
            format!("{side}{}", self.sum(score))
        });
        let mut parts: Vec<_> = parts.collect();
        match &self.scores[..] {
            [first, second, ..] if self.is_final() && first.total <= second.total => parts.push(
                match self.prediction.fired.is_empty() {
                    true => "this is the answer when no rule fires",
                    false => "of equal totals, the one listed first wins",
                }
                .into(),
            ),
            _ => {}
        }
        parts.join("; ")
    }

    /// `class is 1, 15 points = -2 to start + 17 by rule 3 (smoker is true)`.
    fn sum(&self, score: &Score<'_>) -> String {
        let term =
            |(rule, phrase): &&(Entry, String)| format!(" + {} by rule {} ({phrase})", rule.points, rule.numbers());
        format!(
            "{}, {}{} point{} = {} to start{}",
            self.book.answer(score.label),
            if self.is_final() { "" } else { "at least " },
            score.total,
            if score.total.abs() == 1 { "" } else { "s" },
            score.start,
            score.fired.iter().map(term).collect::<String>(),
        )
    }

    pub fn json(&self) -> Vec<(&'static str, Value)> {
        let name = |score: &Score<'_>| self.book.model.label_name(score.label).unwrap_or_default().to_owned();
        let by_label = |figure: fn(&Score<'_>) -> i64| {
            self.scores.iter().map(|score| (name(score), figure(score).into())).collect::<Map<_, _>>().into()
        };
        let rules = |is_for: bool| {
            let side = self.scores.iter().filter(|score| (Some(score.label) == self.prediction.label) == is_for);
            let each = side.flat_map(|score| score.fired.iter().map(move |rule| (score, rule)));
            each.map(|(score, (rule, phrase))| {
                json!({ "rule": rule.rules[0] + 1, "label": name(score), "points": rule.points, "condition": phrase })
            })
            .collect()
        };
        vec![
            ("points_for", rules(true)),
            ("points_against", rules(false)),
            ("starting_points", by_label(|score| score.start)),
            ("totals", by_label(|score| score.total)),
            ("totals_are_final", self.is_final().into()),
        ]
    }
}
