//! The grammar of literals and data ranges.

use alloc::{string::String, vec::Vec};

use fortalice_core::Kind;

use super::display::joined;
use super::lexer::Token;
use super::literal::{LAST_SECOND, parse_number, parse_time};
use super::names::Kinds;
use super::parser::Parser;
use super::{Fault, Parsed};
use crate::DataRange;
use crate::heap::{Collect, Grow, push_str};

const DATA_KINDS: [Kind; 4] = [Kind::Time, Kind::Text, Kind::Number, Kind::Boolean];

#[derive(Clone, Copy)]
enum Datatype {
    Literal,
    Of(Kind),
}

/// The datatype that a token names, and whether it has a prefix to prove that it is one.
fn datatype(token: &Token<'_>) -> Option<(Datatype, bool)> {
    let (local, prefixed) = match token {
        Token::Word(word) => {
            word.strip_prefix("xsd:").or(word.strip_prefix("rdfs:")).map_or((*word, false), |l| (l, true))
        }
        Token::Iri(iri) => (iri.strip_prefix("http://www.w3.org/")?.rsplit_once('#')?.1, true),
        _ => return None,
    };
    let kind = match local {
        "Literal" => return Some((Datatype::Literal, prefixed)),
        "boolean" => Kind::Boolean,
        "string" => Kind::Text,
        "time" => Kind::Time,
        "double" | "float" | "decimal" | "integer" | "int" | "long" | "short" | "byte" | "nonNegativeInteger"
        | "positiveInteger" | "nonPositiveInteger" | "negativeInteger" | "unsignedLong" | "unsignedInt"
        | "unsignedShort" | "unsignedByte" => Kind::Number,
        _ => return None,
    };
    Some((Datatype::Of(kind), prefixed))
}

fn noun(kind: Kind) -> &'static str {
    match kind {
        Kind::Boolean => "`true` or `false`",
        Kind::Number => "a finite number",
        Kind::Time => "a time of day such as \"22:00\"",
        _ => "a text",
    }
}

/// The value that the text has as this kind. A text is left empty, for the caller to copy.
fn value(text: &str, kind: Kind) -> Option<DataRange> {
    match (kind, text) {
        (Kind::Boolean, "true" | "1") => Some(DataRange::Boolean(true)),
        (Kind::Boolean, "false" | "0") => Some(DataRange::Boolean(false)),
        (Kind::Number, _) => parse_number(text).filter(|n| n.is_finite()).map(|n| DataRange::Number { min: n, max: n }),
        (Kind::Time, _) => parse_time(text).map(|second| DataRange::Time { from: second, to: second }),
        (Kind::Text, _) => Some(DataRange::Text(String::new())),
        _ => None,
    }
}

impl Parser<'_> {
    /// For a name that is both a role and a data property: whether the restriction ahead is about data.
    pub(super) fn data_follows(&self) -> bool {
        let mut ahead = match self.peek(0) {
            Token::Symbol("=") | Token::Word("value") => return self.is_literal(1),
            Token::Symbol(_) => return true,
            Token::Word("some" | "only") => 1,
            _ => 2,
        };
        while *self.peek(ahead) == Token::Symbol("(") {
            ahead += 1;
        }
        let faceted = *self.peek(ahead + 1) == Token::Symbol("[");
        datatype(self.peek(ahead)).is_some_and(|(_, prefixed)| prefixed || faceted)
            || (*self.peek(ahead) == Token::Symbol("{") && self.is_literal(ahead + 1))
    }

    fn is_literal(&self, ahead: usize) -> bool {
        matches!(self.peek(ahead), Token::Text(_) | Token::Number(_) | Token::Word("true" | "false"))
    }

    /// One value. It takes the kind that its form suggests, or else any kind of the property that can read it.
    pub(super) fn literal(&mut self, kinds: Kinds, wanted: Option<&[Kind]>) -> Parsed<DataRange> {
        let (text, mut order): (&str, &[Kind]) = match self.peek(0) {
            Token::Text(text) => (text, &DATA_KINDS),
            Token::Number(text) if kinds == Kinds::OPEN => (text, &[Kind::Number]),
            Token::Number(text) => (text, &[Kind::Number, Kind::Text, Kind::Boolean]),
            Token::Word(text @ ("true" | "false")) => (text, &[Kind::Boolean, Kind::Text]),
            Token::Word(text) if !kinds.has(Kind::Role) => (text, &[Kind::Text]),
            Token::Quoted(text) if !kinds.has(Kind::Role) => (text, &[Kind::Text]),
            _ => ("", &[]),
        };
        let typed = *self.peek(1) == Token::Symbol("^^");
        let stated;
        if typed {
            let Some((Datatype::Of(kind), _)) = datatype(self.peek(2)) else {
                return Err(Fault::new(self.at(), format_args!("unsupported datatype {}", self.peek(2).describe())));
            };
            stated = [kind];
            order = if order.is_empty() { order } else { &stated };
        }
        let allowed = |kind: &Kind| kinds.has(*kind) && wanted.is_none_or(|wanted| wanted.contains(kind));
        let Some(mut found) = order.iter().copied().filter(allowed).find_map(|kind| value(text, kind)) else {
            return Err(self.expected(joined(DATA_KINDS.into_iter().filter(allowed).map(noun), " or ")));
        };
        if let DataRange::Text(copy) = &mut found {
            push_str(copy, text)?;
        }
        (0..if typed { 3 } else { 1 }).for_each(|_| self.advance());
        Ok(found)
    }

    /// An operator and its bound, as in `>= 4.5`.
    pub(super) fn comparison(&mut self, kinds: Kinds, only: Option<Kind>) -> Parsed<DataRange> {
        let at = self.at();
        let Token::Symbol(operator @ ("<" | "<=" | ">" | ">=")) = *self.peek(0) else {
            return Err(self.expected("`<`, `<=`, `>` or `>=`"));
        };
        if !kinds.has(Kind::Number) && !kinds.has(Kind::Time) {
            return Err(Fault::new(at, "this property holds neither numbers nor times; use `value`"));
        }
        self.advance();
        let wanted = only.as_ref().map_or(&[Kind::Number, Kind::Time][..], core::slice::from_ref);
        Ok(match (self.literal(kinds, Some(wanted))?, operator) {
            (DataRange::Number { min, .. }, ">=") => DataRange::Number { min, max: f64::INFINITY },
            (DataRange::Number { min, .. }, ">") => DataRange::Number { min: min.next_up(), max: f64::INFINITY },
            (DataRange::Number { max, .. }, "<=") => DataRange::Number { min: f64::NEG_INFINITY, max },
            (DataRange::Number { max, .. }, _) => DataRange::Number { min: f64::NEG_INFINITY, max: max.next_down() },
            (DataRange::Time { from, .. }, ">=") => DataRange::Time { from, to: LAST_SECOND },
            (DataRange::Time { from, .. }, ">") if from < LAST_SECOND => {
                DataRange::Time { from: from + 1, to: LAST_SECOND }
            }
            (DataRange::Time { to, .. }, "<=") => DataRange::Time { from: 0, to },
            (DataRange::Time { to, .. }, "<") if to > 0 => DataRange::Time { from: 0, to: to - 1 },
            _ => return Err(Fault::new(at, "no time of day is in this range")),
        })
    }

    /// A data range, as the union of simple ones.
    pub(super) fn data_range(&mut self, kinds: Kinds) -> Parsed<Vec<DataRange>> {
        if self.eat("{") {
            return self.list("}", |parser| parser.literal(kinds, None));
        }
        if self.eat("(") {
            let mut ranges = self.nested(|parser| parser.data_range(kinds))?;
            while self.eat("or") {
                ranges.try_extend(self.nested(|parser| parser.data_range(kinds))?)?;
            }
            self.expect(")")?;
            return Ok(fold_midnight(ranges));
        }
        let at = self.at();
        let kind = match datatype(self.peek(0)) {
            None => return Err(self.expected("a data range such as `xsd:double[>= 5]` or `{\"a\", \"b\"}`")),
            Some((Datatype::Literal, _)) => None,
            Some((Datatype::Of(kind), _)) if kinds.has(kind) => Some(kind),
            Some(_) => return Err(Fault::new(at, format_args!("this property holds no {}", self.peek(0).describe()))),
        };
        self.advance();
        let mut range = match kind {
            Some(Kind::Number) => DataRange::Number { min: f64::NEG_INFINITY, max: f64::INFINITY },
            Some(Kind::Time) => DataRange::Time { from: 0, to: LAST_SECOND },
            Some(Kind::Boolean) => return Ok([false, true].map(DataRange::Boolean).try_vec()?),
            Some(_) if kinds != Kinds::OPEN && DATA_KINDS.into_iter().filter(|&k| kinds.has(k)).count() > 1 => {
                return Err(Fault::new(at, "this property holds more than texts; list the texts in {braces}"));
            }
            _ => return Ok([DataRange::Any].try_vec()?),
        };
        if self.eat("[") {
            for facet in self.list("]", |parser| parser.comparison(kinds, kind))? {
                match (&mut range, facet) {
                    (DataRange::Number { min, max }, DataRange::Number { min: low, max: high }) => {
                        (*min, *max) = (min.max(low), max.min(high));
                    }
                    (DataRange::Time { from, to }, DataRange::Time { from: low, to: high }) => {
                        (*from, *to) = (low.max(*from), high.min(*to));
                    }
                    _ => {}
                }
            }
        }
        if matches!(range, DataRange::Time { from, to } if from > to) {
            let message = "no time of day is in this range; across midnight, write (time[>= …] or time[<= …])";
            return Err(Fault::new(at, message));
        }
        Ok([range].try_vec()?)
    }
}

/// Joins a range that ends the day and one that begins it.
fn fold_midnight(mut ranges: Vec<DataRange>) -> Vec<DataRange> {
    use DataRange::Time;
    match ranges[..] {
        [Time { from, to: LAST_SECOND }, Time { from: 0, to }]
        | [Time { from: 0, to }, Time { from, to: LAST_SECOND }]
            if from > to =>
        {
            ranges[0] = Time { from, to };
            ranges.truncate(1);
        }
        _ => {}
    }
    ranges
}
