//! The parser and the printers, through the public interface.

mod english;
mod parsing;
mod printing;
mod random;
mod round_trip;

use fortalice_alloc::Expression;
use fortalice_alloc::syntax::{self, Names};
use fortalice_core::Kind;

fn names() -> Names {
    let predicates = [
        ("http://a.example/#Male", Kind::Class),
        ("http://a.example/#Room", Kind::Class),
        ("http://b.example/Room", Kind::Class),
        ("http://a.example/#hasSibling", Kind::Role),
        ("http://a.example/#married", Kind::Role),
        ("minutes", Kind::Number),
        ("start time", Kind::Time),
        ("season", Kind::Text),
        ("weekday", Kind::Boolean),
        ("mixed", Kind::Number),
        ("mixed", Kind::Text),
        ("mixed", Kind::Role),
    ];
    Names::new(predicates, ["http://a.example/#ann", "bob"])
}

fn parse(text: &str) -> Expression {
    syntax::parse(text, &names()).unwrap_or_else(|error| panic!("{text}: {error}"))
}
