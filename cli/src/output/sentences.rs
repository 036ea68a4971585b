//! A model in plain English.

use fortalice_alloc::syntax::{Names, english};
use fortalice_alloc::{Expression, fortifiers, rules};
use fortalice_core::{Label, Method, Model};

use super::plain;

/// A phrase longer than this is broken into a list.
const WIDTH: usize = 100;

pub fn describe(model: &Model<'_>, names: &Names) -> String {
    let name = |label| plain(model.label_name(label).unwrap_or_default());
    let (rules, method) = (rules(model), model.method());
    let mut text = preamble(model);
    for (index, rule) in rules.iter().enumerate() {
        let points = model
            .rule(index)
            .filter(|_| method == Method::Points)
            .map_or(String::new(), |rule| format!(" +{}", rule.points));
        text += &format!("{:>2}. {}{points} if ", index + 1, name(rule.label));
        outline(&mut text, &rule.description, names, 6);
        for exception in &rule.exceptions {
            text += "    unless ";
            outline(&mut text, exception, names, 6);
        }
        text += &format!("    ({})\n", coverage(model, Some(index)));
    }
    for (label, _) in model.labels() {
        for fortifier in fortifiers(model, label) {
            text += &format!("No rule for {} fires if ", name(label));
            outline(&mut text, &fortifier, names, 6);
        }
    }
    text + &format!("If no rule fires: {}\n    ({})\n", name(model.default_label()), coverage(model, None))
}

/// How the rules give an answer, as a line; or nothing, for a definition.
pub fn preamble(model: &Model<'_>) -> String {
    let name = |label| plain(model.label_name(label).unwrap_or_default());
    match model.method() {
        Method::Definition | Method::List if model.rule_count() == 0 => "No rule was found.\n".into(),
        Method::Definition => String::new(),
        Method::List => "The first rule that fires decides.\n".into(),
        Method::Intersection => "The training examples that fired exactly the same rules decide.\n".into(),
        Method::Union => "The training examples that fired any of the same rules decide.\n".into(),
        Method::Sum => "The coverage of the rules that fire is added up, and the most wins.\n".into(),
        _ => {
            let starts: Vec<_> =
                model.labels().map(|(label, _)| format!("{} {}", name(label), model.base_points(label))).collect();
            format!(
                "Each rule that fires adds points to its label, and the most wins. They start at: {}.\n",
                starts.join(", ")
            )
        }
    }
}

/// The training examples that fired a rule, or none: the commonest label first.
pub fn coverage(model: &Model<'_>, rule: Option<usize>) -> String {
    let mut counts: Vec<(Label, &str)> = model.labels().filter(|&(label, _)| model.coverage(rule, label) > 0).collect();
    counts.sort_by_key(|&(label, _)| std::cmp::Reverse(model.coverage(rule, label)));
    let counts: Vec<_> =
        counts.iter().map(|&(label, name)| format!("{} {}", model.coverage(rule, label), plain(name))).collect();
    if counts.is_empty() { "no training examples".into() } else { format!("in training: {}", counts.join(", ")) }
}

/// Ends the present line with the expression, as a phrase or as a list indented by `indent`.
fn outline(text: &mut String, expression: &Expression, names: &Names, indent: usize) {
    let phrase = english(expression, names);
    let Some((heading, items)) = as_list(expression, &phrase) else { return *text += &format!("{phrase}\n") };
    *text += &format!("{heading}\n");
    for item in items {
        *text += &format!("{:indent$}- ", "");
        outline(text, item, names, indent + 2);
    }
}

/// The heading and items of an expression whose phrase is too long for a line.
pub fn as_list<'e>(expression: &'e Expression, phrase: &str) -> Option<(&'static str, &'e [Expression])> {
    match expression {
        _ if phrase.len() <= WIDTH => None,
        Expression::And(operands) => Some(("all of:", operands)),
        Expression::Or(operands) => Some(("any of:", operands)),
        Expression::Not(inner) if matches!(**inner, Expression::Or(_)) => Some(("none of:", inner.operands())),
        _ => None,
    }
}
