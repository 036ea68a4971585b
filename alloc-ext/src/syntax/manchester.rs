//! Writes Manchester syntax.

use alloc::string::{String, ToString};
use core::fmt::{self, Display, Formatter};

use fortalice_core::Kind;

use super::Names;
use super::display::{joined, written};
use super::literal::{self, Bound, LAST_SECOND};
use crate::{DataRange, Expression, Role};

/// The expression in standard Manchester syntax, on one line.
///
/// [`parse`](super::parse) reads it back as an equal expression, provided that each intersection and union has at
/// least two operands.
pub fn manchester(expression: &Expression, names: &Names) -> String {
    Manchester(expression, names).to_string()
}

/// Writes [`manchester`].
pub(crate) struct Manchester<'a>(pub(crate) &'a Expression, pub(crate) &'a Names);

impl Display for Manchester<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(expression, names) = *self;
        let operand = |inner| bracketed(inner, names, !is_closed(inner));
        let chain = |f: &mut Formatter<'_>, operands: &[Expression], operator| {
            let needs_brackets = |inner: &Expression| match inner {
                Expression::And(_) | Expression::Or(_) => !is_closed(inner),
                // The OWL API would read the operator as part of the data range.
                Expression::Data(_, range) => single_value(range).is_none(),
                _ => false,
            };
            joined(operands.iter().map(|inner| bracketed(inner, names, needs_brackets(inner))), operator).fmt(f)
        };
        match expression {
            Expression::Top => f.write_str("Thing"),
            Expression::Bottom => f.write_str("Nothing"),
            Expression::And(operands) if operands.is_empty() => f.write_str("Thing"),
            Expression::Or(operands) if operands.is_empty() => f.write_str("Nothing"),
            Expression::Class(name) => names.spelling(name, Kind::Class).fmt(f),
            Expression::Nominal(name) => write!(f, "{{{}}}", names.spelling(name, Kind::Nominal)),
            Expression::Not(inner) => write!(f, "not {}", operand(inner)),
            Expression::And(operands) => chain(f, operands, " and "),
            Expression::Or(operands) if is_closed(expression) => {
                let individuals = operands.iter().filter_map(individual);
                write!(f, "{{{}}}", joined(individuals.map(|name| names.spelling(name, Kind::Nominal)), ", "))
            }
            Expression::Or(operands) => chain(f, operands, " or "),
            Expression::Exists(r, filler) => match individual(filler) {
                Some(name) => write!(f, "{} value {}", role(r, names), names.spelling(name, Kind::Nominal)),
                None => write!(f, "{} some {}", role(r, names), operand(filler)),
            },
            Expression::All(r, filler) => write!(f, "{} only {}", role(r, names), operand(filler)),
            Expression::AtLeast(n, r, filler) => write!(f, "{} min {n} {}", role(r, names), operand(filler)),
            Expression::AtMost(n, r, filler) => write!(f, "{} max {n} {}", role(r, names), operand(filler)),
            Expression::Data(property, range) => {
                let property = names.spelling(property, Kind::Number);
                match single_value(range) {
                    Some(value) => write!(f, "{property} value {value}"),
                    None => write!(f, "{property} some {}", data_range(range)),
                }
            }
        }
    }
}

fn individual(expression: &Expression) -> Option<&str> {
    if let Expression::Nominal(name) = expression { Some(name) } else { None }
}

/// Whether it is written as one name, or as individuals in braces.
fn is_closed(expression: &Expression) -> bool {
    match expression {
        Expression::Top | Expression::Bottom | Expression::Class(_) | Expression::Nominal(_) => true,
        Expression::Or(operands) => operands.iter().all(|operand| individual(operand).is_some()),
        _ => false,
    }
}

fn bracketed<'a>(expression: &'a Expression, names: &'a Names, brackets: bool) -> impl Display {
    let text = Manchester(expression, names);
    written(move |f| if brackets { write!(f, "({text})") } else { text.fmt(f) })
}

pub(crate) fn role(role: &Role, names: &Names) -> impl Display {
    written(|f| write!(f, "{}{}", if role.inverse { "inverse " } else { "" }, names.spelling(&role.name, Kind::Role)))
}

fn time(seconds: u32) -> impl Display {
    written(move |f| write!(f, "\"{}\"^^xsd:time", literal::time(seconds)))
}

/// The literal, if the range holds just one.
pub(crate) fn single_value(range: &DataRange) -> Option<impl Display> {
    let is_single = match *range {
        DataRange::Any => false,
        DataRange::Boolean(_) | DataRange::Text(_) => true,
        DataRange::Number { min, max } => min == max && min.is_finite(),
        DataRange::Time { from, to } => from == to,
    };
    is_single.then_some(written(move |f| match *range {
        DataRange::Any => Ok(()),
        DataRange::Boolean(value) => value.fmt(f),
        DataRange::Text(ref text) => {
            // Untyped, this text would be read back as a time.
            let datatype = if literal::parse_time(text).is_some() { "^^xsd:string" } else { "" };
            write!(f, "{}{datatype}", literal::quote(text, '"'))
        }
        DataRange::Number { min, .. } => literal::number(min).fmt(f),
        DataRange::Time { from, .. } => time(from).fmt(f),
    }))
}

pub(crate) fn data_range(range: &DataRange) -> impl Display {
    written(move |f| match *range {
        DataRange::Number { min, max } => restricted(f, "xsd:double", literal::bounds(min, max)),
        DataRange::Time { from, to } if from > to => {
            write!(f, "(xsd:time[>= {}] or xsd:time[<= {}])", time(from), time(to))
        }
        DataRange::Time { from, to } => {
            let end = |second| Bound { strict: false, text: time(second) };
            restricted(f, "xsd:time", [(from > 0).then(|| end(from)), (to < LAST_SECOND).then(|| end(to))])
        }
        _ => match single_value(range) {
            Some(value) => write!(f, "{{{value}}}"),
            None => f.write_str("rdfs:Literal"),
        },
    })
}

fn restricted(f: &mut Formatter<'_>, datatype: &str, ends: [Option<Bound<impl Display>>; 2]) -> fmt::Result {
    f.write_str(datatype)?;
    let facets = ['>', '<'].into_iter().zip(&ends).filter_map(|(sign, end)| {
        let Bound { strict, text } = end.as_ref()?;
        Some(written(move |f| write!(f, "{sign}{} {text}", if *strict { "" } else { "=" })))
    });
    if ends.iter().all(Option::is_none) { Ok(()) } else { write!(f, "[{}]", joined(facets, ", ")) }
}
