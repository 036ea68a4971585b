//! A model in plain English.

use fortalice_alloc::Expression;
use fortalice_alloc::syntax::{Names, english};

use super::conditions::as_list;
use super::rulebook::{Entry, Rulebook};

/// The columns that a rule's further lines are indented by, and the items of a list by more.
const INDENT: usize = 4;
const STEP: usize = 2;

pub fn describe(book: &Rulebook<'_>) -> String {
    let mut text = String::from(book.preamble());
    for entry in book.entries() {
        text += &format!("{:>2}. {}", entry.numbers(), book.answer(entry.label));
        match &entry.conditions.required {
            Expression::Top if entry.conditions.exceptions.is_empty() => text += " in every case\n",
            Expression::Top => text += "\n",
            required => text += &format!(" if {}", outline(required, &book.names, INDENT)),
        }
        text += &exceptions(&entry, &book.names, INDENT);
        text += &record(book, Some(&entry));
    }
    text += &fortifiers(book);
    text + &fallback(book) + &record(book, None)
}

/// The line that says how often a rule was right in training, or the answer where none fires.
fn record(book: &Rulebook<'_>, entry: Option<&Entry>) -> String {
    let (coverage, example) = (book.coverage(entry), book.example());
    let record = match (coverage.right, coverage.all) {
        (_, 0) => format!("covers no {example}s"),
        (_, all) if book.is_unseen(coverage.label) => {
            format!("covers {all} {example}{}", if all == 1 { "" } else { "s" })
        }
        (right, 1) => format!("{} for the one {example} it covers", if right == 1 { "right" } else { "wrong" }),
        (2, 2) => format!("right for both {example}s it covers"),
        (right, all) if right == all => format!("right for all {all} {example}s it covers"),
        (right, all) => format!("right for {right} of the {all} {example}s it covers"),
    };
    let mistakes = book.mistakes(&coverage).map(|mistakes| format!("; {mistakes}"));
    format!("{:INDENT$}({record}{})\n", "", mistakes.unwrap_or_default())
}

/// A line for each exception.
pub fn exceptions(entry: &Entry, names: &Names, indent: usize) -> String {
    let line = |exception| format!("{:indent$}unless {}", "", outline(exception, names, indent));
    entry.conditions.exceptions.iter().map(line).collect()
}

/// A line for each fortifier.
pub fn fortifiers(book: &Rulebook<'_>) -> String {
    let mut text = String::new();
    for (label, _) in book.model.labels() {
        for fortifier in book.fortifiers(label) {
            text += &format!("No rule {} fires if {}", book.purpose(label), outline(&fortifier, &book.names, INDENT));
        }
    }
    text
}

/// The line that gives the answer where no rule does.
pub fn fallback(book: &Rulebook<'_>) -> String {
    let opening = if book.model.rule_count() == 0 { "In every case" } else { "If no rule fires" };
    format!("{opening}: {}\n", book.answer(book.model.default_label()))
}

/// The rest of a line that is indented by `indent`: the expression as a phrase, or as a list below it.
pub fn outline(expression: &Expression, names: &Names, indent: usize) -> String {
    let (phrase, indent) = (english(expression, names), indent + STEP);
    let Some((heading, items)) = as_list(expression, &phrase) else { return phrase + "\n" };
    let item = |item| format!("{:indent$}- {}", "", outline(item, names, indent));
    format!("{heading}\n{}", items.iter().map(item).collect::<String>())
}
