//! Why a model gave an answer, as a sentence.

use fortalice_alloc::syntax::{Names, english};
use fortalice_alloc::{expression, rules};
use fortalice_core::{Condition, Explanation, Model};

use super::{names, plain};
use crate::job::{Prediction, Reason};

pub struct Explainer<'m> {
    model: &'m Model<'m>,
    names: Names,
    /// Each rule as a phrase, and the name of its label.
    rules: Vec<(String, String)>,
}

impl<'m> Explainer<'m> {
    pub fn new(model: &'m Model<'m>) -> Self {
        let names = names(model);
        let label = |label| plain(model.label_name(label).unwrap_or_default()).into_owned();
        let rules = rules(model).iter().map(|rule| (english(&rule.expression(), &names), label(rule.label))).collect();
        Self { model, names, rules }
    }

    pub fn sentence(&self, prediction: &Prediction) -> String {
        let phrase = |condition: Condition| english(&expression(self.model, condition.concept), &self.names);
        let rule = |index: usize| self.rules.get(index).map_or(("", ""), |(phrase, label)| (phrase, label));
        match prediction.reason {
            Reason::Rules(Explanation::Rule(index)) | Reason::Term(Some(index)) => {
                let others =
                    prediction.fired.iter().filter(|&&other| other != index).map(|other| (other + 1).to_string());
                let others = others
                    .reduce(|list, other| format!("{list}, {other}"))
                    .map(|list| format!(" (also fired: {list})"));
                format!("rule {}: {}{}", index + 1, rule(index).0, others.unwrap_or_default())
            }
            Reason::Rules(Explanation::Exception(index, exception)) => {
                format!("exception to rule {} for {}: {}", index + 1, rule(index).1, phrase(exception))
            }
            Reason::Rules(Explanation::Missed(index, condition)) => {
                format!("rule {} for {} comes nearest, but needs: {}", index + 1, rule(index).1, phrase(condition))
            }
            Reason::Rules(Explanation::Unknown(predicate)) => {
                let name = self
                    .model
                    .signature(predicate)
                    .map(|signature| self.names.shortest(signature.name, signature.kind));
                let outcome = if prediction.label.is_some() {
                    "every value of it gives this answer"
                } else {
                    "the rules need it"
                };
                format!("{} is unknown, and {outcome}", plain(&name.unwrap_or_default()))
            }
            Reason::Term(None) => "no learned term subsumes this description".into(),
            Reason::Fortified => "a learned term subsumes this description, but a fortifier covers it".into(),
            Reason::Rules(_) => "no rule speaks for this answer, or against it".into(),
        }
    }
}
