//! A model of points as a table that can be added up by hand.

use fortalice_alloc::Expression;

use super::rulebook::{Coverage, Entry, Rulebook};
use super::sentences::{self, outline};

/// The columns before the condition, which comes last so that a long one disturbs no figure.
const HEADS: [&str; 3] = ["Rule", "Points", "Right"];
/// In place of the last, where a label had no examples for its rules to be right about.
const COVERS: &str = "Covers";
const GAP: &str = "  ";

type Figures = [String; HEADS.len()];

pub fn describe(book: &Rulebook<'_>) -> String {
    let (model, entries) = (book.model, book.entries());
    let coverages: Vec<_> = entries.iter().map(|entry| book.coverage(Some(entry))).collect();
    let digits = coverages.iter().map(|coverage| coverage.all.to_string().len()).max().unwrap_or(0);
    let only_counts = entries.iter().any(|entry| book.is_unseen(entry.label));
    let figures = entries.iter().zip(&coverages).map(|(entry, Coverage { right, all, .. })| {
        let record = if only_counts { all.to_string() } else { format!("{right} of {all:>digits$}") };
        [entry.numbers(), format!("+{}", entry.points), record]
    });
    let figures: Vec<Figures> = figures.collect();
    let start = |label| [String::new(), model.base_points(label).to_string(), String::new()];
    let heads = if only_counts { [HEADS[0], HEADS[1], COVERS] } else { HEADS }.map(String::from);
    let others: Vec<Figures> = model.labels().map(|(label, _)| start(label)).chain([heads.clone()]).collect();
    let width = |column: usize| figures.iter().chain(&others).map(|row| row[column].len()).max().unwrap_or(0);
    let widths: [usize; HEADS.len()] = std::array::from_fn(width);
    let cells = |row: &Figures| {
        row.iter().zip(widths).map(|(cell, width)| format!("{GAP}{cell:>width$}")).collect::<String>() + GAP
    };

    let mut text = format!("{}\n{}If\n", book.preamble(), cells(&heads));
    for (label, _) in model.labels() {
        text += &format!("{}\n{}to start with\n", book.answer(label), cells(&start(label)));
        for (entry, row) in entries.iter().zip(&figures).filter(|(entry, _)| entry.label == label) {
            let row = cells(row);
            text += &format!("{row}{}", conditions(book, entry, row.len()));
        }
    }
    text += &format!("\n{}{}", sentences::fortifiers(book), sentences::fallback(book));
    text + &match only_counts {
        true => format!("{COVERS}: how many {}s fire a rule.\n", book.example()),
        false => format!("Right: how many of the {}s that a rule covers have its label.\n", book.example()),
    }
}

fn conditions(book: &Rulebook<'_>, entry: &Entry, indent: usize) -> String {
    let exceptions = sentences::exceptions(entry, &book.names, indent);
    match &entry.conditions.required {
        Expression::Top if !exceptions.is_empty() => exceptions.trim_start().into(),
        required => outline(required, &book.names, indent) + &exceptions,
    }
}
