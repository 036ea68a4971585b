//! Puts labels in an order that does not depend on the order of the rows.

use std::collections::BTreeMap;

use fortalice_alloc::Dataset;
use fortalice_core::{Individual, Label};

use super::cell::boolean;
use crate::input::Notes;
use crate::input::error::{Error, Result, check_name, count, list, quote};
use crate::input::evidence::Located;
use crate::input::names::is_one_of;

pub(in crate::input) const LABEL_HEADERS: [&str; 3] = ["class", "label", "target"];
const POSITIVE: [&str; 6] = ["positive", "yes", "true", "normal", "on", "1"];

/// Declares the labels and adds the examples, in the order given.
pub(in crate::input) fn assign(
    dataset: &mut Dataset,
    rows: &[(Individual, Located)],
    positive: Option<&str>,
    notes: &mut Notes,
) -> Result<()> {
    let (mut counts, mut unlabelled) = (BTreeMap::<&str, usize>::new(), Vec::new());
    for &(_, (line, text)) in rows {
        if matches!(text, "" | "?" | "NA" | "N/A" | "n/a" | "#N/A") {
            unlabelled.push(line);
            continue;
        }
        *counts.entry(check_name(text).map_err(|error| error.at(line))?).or_default() += 1;
        if counts.len() > Label::LIMIT {
            let cause = format!("there are more than {} different labels, which is the limit", Label::LIMIT);
            return Err(Error::new(cause, "name a column of classes with --label, or give --normal-only").at(line));
        }
    }
    if counts.is_empty() {
        return Err(Error::new("no row has a label", "fill the labels in, or name their column with --label"));
    }
    if let Some(&line) = unlabelled.first() {
        let rows = count(unlabelled.len(), "row");
        notes.warn_at(line, format!("{rows} without a label will not be learned from: line {}", list(&unlabelled)));
    }

    let spellings = spellings(&counts, notes);
    let mut merged = BTreeMap::<&str, usize>::new();
    for (text, uses) in &counts {
        *merged.entry(spellings[text]).or_default() += uses;
    }
    let mut labels: Vec<(&str, usize)> = merged.into_iter().collect();
    let first = first_label(&labels, positive)?;
    labels[..=first].rotate_right(1);

    for (name, _) in &labels {
        dataset.label(name)?;
    }
    for &(individual, (_, text)) in rows {
        if let Some(name) = spellings.get(text) {
            let label = dataset.label(name)?;
            dataset.add_example(individual, label)?;
        }
    }
    notes.summary(format!("labels: {}", list(labels.iter().map(|(name, uses)| format!("{} ({uses})", quote(name))))));
    if counts.contains_key("unknown") {
        notes.warn("the label `unknown` cannot be told from the answer given when a needed value is unknown");
    }
    Ok(())
}

/// The label that each text stands for: itself, except that `Yes` and `YES` take the commoner spelling.
fn spellings<'a>(counts: &BTreeMap<&'a str, usize>, notes: &mut Notes) -> BTreeMap<&'a str, &'a str> {
    let mut spellings = BTreeMap::new();
    for &text in counts.keys() {
        let alike = counts.iter().filter(|(other, _)| other.eq_ignore_ascii_case(text));
        let usual = alike.max_by_key(|&(_, uses)| uses).map_or(text, |(usual, _)| usual);
        let is_boolean = boolean(text).is_some();
        if usual != text && !is_boolean {
            notes.warn(format!(
                "{} and {} are different labels; spell them alike to merge them",
                quote(text),
                quote(usual)
            ));
        }
        spellings.insert(text, if is_boolean { usual } else { text });
    }
    spellings
}

/// Which of the labels, sorted by name, goes first.
fn first_label(labels: &[(&str, usize)], positive: Option<&str>) -> Result<usize> {
    if let Some(given) = positive {
        let exact = labels.iter().position(|(name, _)| *name == given);
        return exact.or_else(|| labels.iter().position(|(name, _)| is_one_of(name, &[given]))).ok_or_else(|| {
            let remedy = format!("give --positive one of {}", list(labels.iter().map(|(name, _)| quote(name))));
            Error::new(format!("no row has the label {}", quote(given)), remedy)
        });
    }
    let [(_, first), (_, second)] = labels else { return Ok(0) };
    let usual = POSITIVE.iter().find_map(|word| labels.iter().position(|(name, _)| name.eq_ignore_ascii_case(word)));
    Ok(usual.unwrap_or(usize::from(second < first)))
}
