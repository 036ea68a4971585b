//! A model's rules as sentences or as a scorecard, with their coverage.

use fortalice_alloc::Expression;
use fortalice_alloc::lattice::colour;
use fortalice_alloc::syntax::{Names, english};
use fortalice_core::{Label, Method, Model};
use maud::{Markup, html};

use super::page::tag;
use crate::output::conditions::as_list;
use crate::output::plain;
use crate::output::rulebook::{Entry, Rulebook};

/// A longer list of fortifiers starts folded.
const LISTED_FORTIFIERS: usize = 8;

pub fn rule_table(model: &Model<'_>) -> Markup {
    let book = Rulebook::new(model);
    let (entries, has_points) = (book.entries(), model.method() == Method::Points);
    let most = entries.iter().map(Some).chain([None]).map(|entry| book.coverage(entry).all).max().unwrap_or(0).max(1);
    let row = |entry: &Entry| {
        html! { tr {
            // A space lets a long list of numbers wrap.
            th.note { "r" (entry.numbers().replace(',', ", ")) }
            @if has_points { td.score { "+" (entry.points) } } @else { td { (answer(&book, entry.label)) } }
            td { (conditions(entry, &book.names)) }
            td { (bar(&book, Some(entry), most)) }
        } }
    };
    let heading = format!("The {}s it covers", book.example());
    let default = answer(&book, model.default_label());
    html! {
        p.note { (book.preamble()) }
        div.scroll { table.rules.scorecard[has_points] {
            thead { tr { th {} th { @if has_points { "Points" } @else { "Answer" } } th { "If" } th { (heading) } } }
            tbody {
                @if !has_points { @for entry in &entries { (row(entry)) } }
                @for (label, _) in model.labels() {
                    @if has_points {
                        tr.group { th colspan="4" { (answer(&book, label)) } }
                        tr { th {} td.score { (model.base_points(label)) } td { "to start with" } td {} }
                        @for entry in entries.iter().filter(|entry| entry.label == label) { (row(entry)) }
                    }
                    (fortifiers(&book, label))
                }
                @if has_points {
                    tr.group { th colspan="3" { "If no rule fires: " (default) } td { (bar(&book, None, most)) } }
                } @else {
                    tr { th {} td { (default) } td { "no rule fires" } td { (bar(&book, None, most)) } }
                }
            }
        } }
    }
}

fn answer(book: &Rulebook<'_>, label: Label) -> Markup {
    html! {
        @if let Some(column) = &book.column { (column) " is " }
        (tag(label, book.model.label_name(label).unwrap_or_default()))
    }
}

fn conditions(entry: &Entry, names: &Names) -> Markup {
    html! {
        (outline(&entry.conditions.required, names))
        @for exception in &entry.conditions.exceptions { div { b { "unless " } (outline(exception, names)) } }
    }
}

fn fortifiers(book: &Rulebook<'_>, label: Label) -> Markup {
    let guards = book.fortifiers(label);
    html! {
        @if !guards.is_empty() { tr {
            th {}
            td { @if book.model.method() != Method::Points { (answer(book, label)) } }
            td colspan="2" { details open[guards.len() <= LISTED_FORTIFIERS] {
                summary { b { "never if" } " a fortifier holds (" (guards.len()) ")" }
                ul { @for guard in &guards { li { (outline(guard, &book.names)) } } }
            } }
        } }
    }
}

/// The training examples by label, where `most` of them fill the column.
fn bar(book: &Rulebook<'_>, entry: Option<&Entry>, most: u64) -> Markup {
    let coverage = book.coverage(entry);
    html! {
        div.bar style=(format!("width:{:.1}%", 100.0 * coverage.all as f64 / most as f64)) {
            @for (label, count) in &coverage.counts { span style={ "flex:" (count) ";background:" (colour(*label)) } {} }
        }
        span.note title=[book.mistakes(&coverage)] {
            @if coverage.all == 0 { "none" }
            @else if book.is_unseen(coverage.label) { (coverage.all) }
            @else { "right for " (coverage.right) " of " (coverage.all) }
        }
    }
}

fn outline(expression: &Expression, names: &Names) -> Markup {
    let phrase = english(expression, names);
    match as_list(expression, &phrase) {
        Some((heading, items)) => html! { (heading) ul { @for item in &items { li { (outline(item, names)) } } } },
        None => html! { (plain(&phrase)) },
    }
}
