//! A model's rules as sentences, with their coverage.

use std::cmp::Reverse;

use fortalice_alloc::lattice::colour;
use fortalice_alloc::syntax::{Names, english};
use fortalice_alloc::{Expression, fortifiers, rules};
use fortalice_core::{Method, Model};
use maud::{Markup, html};

use super::page::tag;
use crate::output::sentences::{as_list, coverage, preamble};
use crate::output::{names, plain};

/// Counts by label that take more bytes go into a tooltip, and a longer list of fortifiers starts folded.
const LISTED_COUNTS: usize = 48;
const LISTED_FORTIFIERS: usize = 8;

pub fn rule_table(model: &Model<'_>) -> Markup {
    let (names, rules) = (names(model), rules(model));
    let named = |label| tag(label, model.label_name(label).unwrap_or_default());
    let covered = |rule| model.labels().map(|(label, _)| model.coverage(rule, label)).sum::<u32>();
    let most = (0..rules.len()).map(Some).chain([None]).map(covered).max().unwrap_or(0).max(1);
    let bar = |rule, label| {
        let (counts, own) = (coverage(model, rule), model.coverage(rule, label));
        let counts = counts.trim_start_matches("in training: ");
        let mut parts: Vec<_> = model.labels().map(|(label, _)| (model.coverage(rule, label), label)).collect();
        parts.sort_by_key(|&(count, _)| Reverse(count));
        html! {
            div.bar style=(format!("width:{:.1}%", 100.0 * f64::from(covered(rule)) / f64::from(most))) {
                @for (count, label) in parts.into_iter().filter(|&(count, _)| count > 0) {
                    span style={ "flex:" (count) ";background:" (colour(label)) } {}
                }
            }
            @if counts.len() <= LISTED_COUNTS {
                span.note { (counts) }
            } @else {
                span.note title=(counts) { (own) " of this label, " (covered(rule) - own) " of others" }
            }
        }
    };
    html! {
        p.note { (preamble(model)) }
        div.scroll { table.rules {
            thead { tr { th {} th { "Answer" } th { "If" } th { "Training examples" } } }
            tbody {
                @for (index, rule) in rules.iter().enumerate() { tr {
                    th.note { "r" (index + 1) }
                    td {
                        (named(rule.label))
                        @if let Some(rule) = model.rule(index).filter(|_| model.method() == Method::Points) {
                            " " span.note { "+" (rule.points) }
                        }
                    }
                    td {
                        (outline(&rule.description, &names))
                        @for exception in &rule.exceptions { div { b { "unless " } (outline(exception, &names)) } }
                    }
                    td { (bar(Some(index), rule.label)) }
                } }
                @for (label, _) in model.labels() {
                    @let guards = fortifiers(model, label);
                    @if !guards.is_empty() { tr {
                        th {}
                        td { (named(label)) }
                        td colspan="2" { details open[guards.len() <= LISTED_FORTIFIERS] {
                            summary { b { "never if" } " a fortifier holds (" (guards.len()) ")" }
                            ul { @for guard in &guards { li { (outline(guard, &names)) } } }
                        } }
                    } }
                }
                @let default = model.default_label();
                tr { th {} td { (named(default)) } td { "no rule fires" } td { (bar(None, default)) } }
            }
        } }
    }
}

fn outline(expression: &Expression, names: &Names) -> Markup {
    let phrase = english(expression, names);
    match as_list(expression, &phrase) {
        Some((heading, items)) => html! { (heading) ul { @for item in items { li { (outline(item, names)) } } } },
        None => html! { (plain(&phrase)) },
    }
}
