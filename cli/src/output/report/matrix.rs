//! The confusion matrix, shaded by each row's shares.

use fortalice_alloc::evaluation::Confusion;
use fortalice_core::Label;
use maud::{Markup, html};

use super::page::tag;
use crate::output::plain;
use crate::output::scores::{answers, needs_numbers};

pub fn matrix(labels: &[(Label, String)], confusion: &Confusion) -> Markup {
    let (answers, numbered) = (answers(labels, confusion), needs_numbers(labels));
    let share = |actual, answer| confusion.count(actual, answer) as f64 / confusion.examples(actual) as f64;
    // Errors are usually few, so they are shaded more strongly than their share.
    let shade = |actual, answer| match Some(actual) == answer {
        true => format!("background:rgb(0 158 115/{:.2})", 0.1 + 0.35 * share(actual, answer)),
        false => format!("background:rgb(215 48 31/{:.2})", 0.06 + 0.5 * share(actual, answer).sqrt()),
    };
    html! {
        p.note { "Each row holds the examples of one label, and each column an answer." }
        div.scroll { table.matrix.dense[labels.len() > 12] {
            thead { tr {
                th {}
                @for &(answer, name) in &answers {
                    th title=(plain(name)) {
                        @match answer { Some(label) if numbered => (label.index() + 1), _ => (plain(name)) }
                    }
                }
                th { "recall" }
            } }
            tbody { @for (label, name) in labels.iter().filter(|&&(label, _)| confusion.examples(label) > 0) { tr {
                th { @if numbered { span.note { (label.index() + 1) } " " } (tag(*label, name)) }
                @for &(answer, _) in &answers {
                    @match confusion.count(*label, answer) {
                        0 => td.zero { "·" },
                        count => td style=(shade(*label, answer)) { (count) },
                    }
                }
                td { (format!("{:.0}%", 100.0 * share(*label, Some(*label)))) }
            } } }
        } }
    }
}
