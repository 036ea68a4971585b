//! The frame of a page, and its plain parts.

use fortalice_alloc::lattice::colour;
use fortalice_core::Label;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::output::{Table, plain};

/// A whole page.
pub fn page(title: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                title { (plain(title)) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                h1 { (plain(title)) }
                (body)
                footer { "Made by Fortalice " (env!("CARGO_PKG_VERSION")) }
            }
        }
    };
    page.into_string() + "\n"
}

pub fn section(heading: &str, content: Markup) -> Markup {
    html! { section { h2 { (plain(heading)) } (content) } }
}

/// A row of headline figures, each as its name and value.
pub fn figures(figures: &[(&str, String)]) -> Markup {
    html! { dl.figures { @for (name, value) in figures { div { dt { (plain(name)) } dd { (plain(value)) } } } } }
}

pub fn table(table: &Table) -> Markup {
    let mut rows = table.rows.iter();
    html! {
        div.scroll { table.numbers {
            thead { tr { @for head in rows.next().into_iter().flatten() { th { (plain(head)) } } } }
            tbody { @for row in rows { tr {
                @for (column, cell) in row.iter().enumerate() {
                    @if column == 0 { th { (plain(cell)) } } @else { td { (plain(cell)) } }
                }
            } } }
        } }
        @if !table.note.is_empty() { p.note { (table.note) } }
    }
}

/// A label's name behind its colour.
pub(super) fn tag(label: Label, name: &str) -> Markup {
    html! { span.swatch style={ "background:" (colour(label)) } {} bdi { (plain(name)) } }
}
