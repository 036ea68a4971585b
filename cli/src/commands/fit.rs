//! What `learn` warns of when a model fits its labelled examples poorly.

use fortalice_alloc::length;
use fortalice_core::{Algorithm, Fortification, Kind, Label, Method, Model, Options, Search};

use crate::input::InputKind;
use crate::job::{Problem, can_balance};
use crate::output::{plain, tell};

/// A fit is poor if it leaves more than this share of the errors that one answer for all would make.
const POOR_FIT: f64 = 0.6;
/// Up to so many examples, the default learner fits them whatever their labels are.
const FEW_EXAMPLES: usize = 12;
/// Labels are unequal if one has this many times the examples of another.
const UNEQUAL: usize = 2;
const MOST_NAMED: usize = 5;

/// The training examples of one label.
struct Tally<'m> {
    name: &'m str,
    examples: usize,
    right: usize,
    /// Whether it is the answer for any example at all.
    is_answered: bool,
}

/// `answers` are each training example's label and the model's answer. `is_cut_short` says that a limit ended the
/// search, which is then no evidence that there is no rule.
pub fn warn(
    problem: &Problem,
    model: &Model<'_>,
    options: &Options,
    is_cut_short: bool,
    answers: &[(Label, Option<Label>)],
) {
    if problem.normal_only {
        return;
    }
    let mut tallies: Vec<_> =
        model.labels().map(|(_, name)| Tally { name, examples: 0, right: 0, is_answered: false }).collect();
    for &(label, answer) in answers {
        tallies[label.index()].examples += 1;
        tallies[label.index()].right += usize::from(answer == Some(label));
        answer.inspect(|answer| tallies[answer.index()].is_answered = true);
    }
    tallies.retain(|tally| tally.examples > 0);
    let file = problem.path.display();
    let (help, advice) = (what_would_help(problem, model, options), advice_for_rare_labels(options, &tallies));
    if model.rule_count() == 0 && !is_cut_short {
        let answer = plain(model.label_name(model.default_label()).unwrap_or_default());
        return tell(format_args!(
            "warning: {file}: no rule was found that tells the labels apart better than chance, so the answer is \
             always `{answer}`; {help}"
        ));
    }
    let is_ranked = !matches!(options.fortification, Fortification::Auto | Fortification::None);
    if is_ranked
        && options.algorithm == Algorithm::Auto
        && options.search == Search::Rounds
        && model.method() == Method::Points
    {
        tell(format_args!(
            "warning: {file}: rules with points fit best, and those are not fortified; leave out --fortify, or give \
             --learner celoe"
        ));
    }
    if let Some(names) = never_answered(&tallies) {
        tell(format_args!(
            "warning: {file}: the model never answers {names}, even in training; give more such examples{advice}"
        ));
    }
    let (errors, of_one_answer) = error_shares(&tallies, options.balance);
    // Rules with points have passed validation, however many they are.
    let symbols = if model.method() == Method::Points { 0 } else { length(model) };
    if errors > POOR_FIT * of_one_answer {
        tell(format_args!(
            "warning: {file}: the fit is poor: {:.1}% of the training examples are right{}, where one answer for all \
             gets {:.1}%; {help}",
            100.0 * (1.0 - errors),
            if options.balance { " on average over the labels" } else { "" },
            100.0 * (1.0 - of_one_answer),
        ));
    } else if options.algorithm == Algorithm::Auto && answers.len() <= FEW_EXAMPLES.max(symbols) {
        tell(format_args!(
            "warning: {file}: {} examples are too few to tell these rules from chance; unless they are all the cases \
             that can occur, give more",
            answers.len()
        ));
    }
}

/// The share of errors that the model makes, and that the best single answer would.
fn error_shares(tallies: &[Tally<'_>], is_balanced: bool) -> (f64, f64) {
    let weight = |tally: &Tally<'_>| if is_balanced { 1.0 } else { tally.examples as f64 };
    let all: f64 = tallies.iter().map(weight).sum();
    let right: f64 = tallies.iter().map(|tally| weight(tally) * tally.right as f64 / tally.examples as f64).sum();
    (1.0 - right / all, 1.0 - tallies.iter().map(weight).fold(0.0, f64::max) / all)
}

fn never_answered(tallies: &[Tally<'_>]) -> Option<String> {
    let named = |tally: &Tally<'_>| {
        format!("`{}` ({} example{})", plain(tally.name), tally.examples, if tally.examples == 1 { "" } else { "s" })
    };
    let mut names: Vec<_> = tallies.iter().filter(|tally| !tally.is_answered).map(named).collect();
    if names.len() > MOST_NAMED {
        let more = names.split_off(MOST_NAMED - 1).len();
        names.push(format!("{more} other labels"));
    }
    let last = names.pop()?;
    Some(if names.is_empty() { last } else { format!("{} or {last}", names.join(", ")) })
}

fn advice_for_rare_labels(options: &Options, tallies: &[Tally<'_>]) -> &'static str {
    let sizes = || tallies.iter().map(|tally| tally.examples);
    let is_unequal = sizes().max() >= sizes().min().map(|least| UNEQUAL * least);
    if (1..tallies.len() - 1).contains(&(options.max_rules as usize)) {
        ", or a larger --max-rules"
    } else if can_balance(options) && is_unequal && !options.balance {
        ", or --balance to count each label the same"
    } else {
        ""
    }
}

fn what_would_help(problem: &Problem, model: &Model<'_>, options: &Options) -> String {
    let facts = if problem.kind == InputKind::Table { "columns" } else { "facts" };
    let has_roles = model.signatures().any(|signature| signature.kind == Kind::Role);
    let flag = if options.max_rules > 0 && model.rule_count() >= options.max_rules as usize {
        "a larger --max-rules, "
    } else if has_roles && !options.inverse_roles {
        "--inverse-roles, "
    } else {
        ""
    };
    format!("{flag}more examples, or {facts} that bear on the label, may help")
}
