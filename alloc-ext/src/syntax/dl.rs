//! Writes the symbols of description logic.

use alloc::{format, string::String, vec::Vec};

use fortalice_core::Kind;

use super::Names;
use super::literal::{self, LAST_SECOND};
use crate::{DataRange, Expression, Role};

/// The expression in description-logic symbols, such as `Male ⊓ ∃hasChild.⊤`.
pub fn dl(expression: &Expression, names: &Names) -> String {
    let operand = |inner: &Expression| match inner {
        Expression::And(_) | Expression::Or(_) => format!("({})", dl(inner, names)),
        _ => dl(inner, names),
    };
    let chain = |operands: &[Expression], operator| operands.iter().map(operand).collect::<Vec<_>>().join(operator);
    let role = |role: &Role| names.shortest(&role.name, Kind::Role) + if role.inverse { "⁻" } else { "" };
    match expression {
        Expression::Top => "⊤".into(),
        Expression::Bottom => "⊥".into(),
        Expression::And(operands) if operands.is_empty() => "⊤".into(),
        Expression::Or(operands) if operands.is_empty() => "⊥".into(),
        Expression::Class(name) => names.shortest(name, Kind::Class),
        Expression::Nominal(name) => format!("{{{}}}", names.shortest(name, Kind::Nominal)),
        Expression::Not(inner) => format!("¬{}", operand(inner)),
        Expression::And(operands) => chain(operands, " ⊓ "),
        Expression::Or(operands) => chain(operands, " ⊔ "),
        Expression::Exists(r, filler) => format!("∃{}.{}", role(r), operand(filler)),
        Expression::All(r, filler) => format!("∀{}.{}", role(r), operand(filler)),
        Expression::AtLeast(n, r, filler) => format!("≥{n} {}.{}", role(r), operand(filler)),
        Expression::AtMost(n, r, filler) => format!("≤{n} {}.{}", role(r), operand(filler)),
        Expression::Data(property, range) => format!("∃{}.{}", names.shortest(property, Kind::Number), values(range)),
    }
}

fn values(range: &DataRange) -> String {
    match *range {
        DataRange::Any => "⊤".into(),
        DataRange::Boolean(value) => format!("{{{value}}}"),
        DataRange::Text(ref text) => format!("{{{}}}", literal::quote(text, '"')),
        DataRange::Number { min, max } if min == max => format!("{{{}}}", literal::number(min)),
        DataRange::Number { min, max } => {
            let [lower, upper] = literal::bounds(min, max);
            let lower = lower.map(|end| format!("{} {}", if end.strict { '>' } else { '≥' }, end.text));
            let upper = upper.map(|end| format!("{} {}", if end.strict { '<' } else { '≤' }, end.text));
            let ends: Vec<_> = lower.into_iter().chain(upper).collect();
            if ends.is_empty() { "ℝ".into() } else { format!("[{}]", ends.join(", ")) }
        }
        DataRange::Time { from, to } if from == to => format!("{{{}}}", literal::clock(from)),
        DataRange::Time { from: 0, to } => format!("[≤ {}]", literal::clock(to)),
        DataRange::Time { from, to: LAST_SECOND } => format!("[≥ {}]", literal::clock(from)),
        DataRange::Time { from, to } => format!("[{} – {}]", literal::clock(from), literal::clock(to)),
    }
}
