//! Writes Manchester syntax.

use alloc::{format, string::String, vec::Vec};

use fortalice_core::Kind;

use super::Names;
use super::literal::{self, LAST_SECOND};
use crate::{DataRange, Expression, Role};

/// The expression in standard Manchester syntax, on one line.
///
/// [`parse`](super::parse) reads it back as an equal expression, provided that each intersection and union has at
/// least two operands.
pub fn manchester(expression: &Expression, names: &Names) -> String {
    let operand = |inner: &Expression| match inner {
        Expression::Top | Expression::Bottom | Expression::Class(_) | Expression::Nominal(_) => {
            manchester(inner, names)
        }
        Expression::Or(operands) if individuals(operands, names).is_some() => manchester(inner, names),
        _ => format!("({})", manchester(inner, names)),
    };
    let chain = |operands: &[Expression], operator: &str| {
        let part = |inner: &Expression| match inner {
            Expression::And(_) | Expression::Or(_) => operand(inner),
            // The OWL API would read the operator as part of the data range.
            Expression::Data(_, range) if single_value(range).is_none() => operand(inner),
            _ => manchester(inner, names),
        };
        operands.iter().map(part).collect::<Vec<_>>().join(operator)
    };
    match expression {
        Expression::Top => "Thing".into(),
        Expression::Bottom => "Nothing".into(),
        Expression::And(operands) if operands.is_empty() => "Thing".into(),
        Expression::Or(operands) if operands.is_empty() => "Nothing".into(),
        Expression::Class(name) => names.shortest(name, Kind::Class),
        Expression::Nominal(name) => format!("{{{}}}", names.shortest(name, Kind::Nominal)),
        Expression::Not(inner) => format!("not {}", operand(inner)),
        Expression::And(operands) => chain(operands, " and "),
        Expression::Or(operands) => individuals(operands, names).unwrap_or_else(|| chain(operands, " or ")),
        Expression::Exists(r, filler) => match &**filler {
            Expression::Nominal(name) => format!("{} value {}", role(r, names), names.shortest(name, Kind::Nominal)),
            _ => format!("{} some {}", role(r, names), operand(filler)),
        },
        Expression::All(r, filler) => format!("{} only {}", role(r, names), operand(filler)),
        Expression::AtLeast(n, r, filler) => format!("{} min {n} {}", role(r, names), operand(filler)),
        Expression::AtMost(n, r, filler) => format!("{} max {n} {}", role(r, names), operand(filler)),
        Expression::Data(property, range) => {
            let property = names.shortest(property, Kind::Number);
            match single_value(range) {
                Some(value) => format!("{property} value {value}"),
                None => format!("{property} some {}", data_range(range)),
            }
        }
    }
}

/// `{a, b}`, if the operands are all individuals.
fn individuals(operands: &[Expression], names: &Names) -> Option<String> {
    let name = |operand: &Expression| match operand {
        Expression::Nominal(name) => Some(names.shortest(name, Kind::Nominal)),
        _ => None,
    };
    Some(format!("{{{}}}", operands.iter().map(name).collect::<Option<Vec<_>>>()?.join(", ")))
}

pub(crate) fn role(role: &Role, names: &Names) -> String {
    let name = names.shortest(&role.name, Kind::Role);
    if role.inverse { format!("inverse {name}") } else { name }
}

fn time(seconds: u32) -> String {
    format!("\"{}\"^^xsd:time", literal::time(seconds))
}

/// The literal, if the range holds just one.
pub(crate) fn single_value(range: &DataRange) -> Option<String> {
    match *range {
        DataRange::Boolean(value) => Some(format!("{value}")),
        DataRange::Text(ref text) => {
            // Untyped, this text would be read back as a time.
            let datatype = if literal::parse_time(text).is_some() { "^^xsd:string" } else { "" };
            Some(literal::quote(text, '"') + datatype)
        }
        DataRange::Number { min, max } if min == max && min.is_finite() => Some(literal::number(min)),
        DataRange::Time { from, to } if from == to => Some(time(from)),
        _ => None,
    }
}

pub(crate) fn data_range(range: &DataRange) -> String {
    let restrict = |datatype: &str, facets: [Option<String>; 2]| {
        let facets: Vec<_> = facets.into_iter().flatten().collect();
        if facets.is_empty() { datatype.into() } else { format!("{datatype}[{}]", facets.join(", ")) }
    };
    match *range {
        DataRange::Number { min, max } => {
            let (lower, upper) = literal::bounds(min, max);
            let facet = |sign, end: literal::Bound| format!("{sign}{} {}", if end.strict { "" } else { "=" }, end.text);
            restrict("xsd:double", [lower.map(|end| facet('>', end)), upper.map(|end| facet('<', end))])
        }
        DataRange::Time { from, to } if from > to => {
            format!("(xsd:time[>= {}] or xsd:time[<= {}])", time(from), time(to))
        }
        DataRange::Time { from, to } => {
            let lower = (from > 0).then(|| format!(">= {}", time(from)));
            restrict("xsd:time", [lower, (to < LAST_SECOND).then(|| format!("<= {}", time(to)))])
        }
        _ => single_value(range).map_or_else(|| "rdfs:Literal".into(), |value| format!("{{{value}}}")),
    }
}
