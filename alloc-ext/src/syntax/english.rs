//! Writes plain English, for readers who know no logic.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};

use fortalice_core::Kind;

use super::literal::{self, LAST_SECOND, clock};
use super::{Names, parser};
use crate::{DataRange, Expression, Role};

/// The expression as an English phrase with no subject, such as `is Male and minutes is from 4.5 to 19.5`.
///
/// Brackets show the reach of every "and", "or" and "that". A name or text is quoted if it could be taken for part of
/// the sentence, and its control characters are escaped.
pub fn english(expression: &Expression, names: &Names) -> String {
    Writer { names, defaults: true }.phrase(expression)
}

#[derive(Clone, Copy)]
struct Writer<'a> {
    names: &'a Names,
    /// Whether to spell out the classes that default rules define.
    defaults: bool,
}

impl Writer<'_> {
    fn phrase(self, expression: &Expression) -> String {
        match expression {
            Expression::Top => "is anything".into(),
            Expression::Bottom => "is nothing".into(),
            Expression::And(operands) if operands.is_empty() => self.phrase(&Expression::Top),
            Expression::Or(operands) if operands.is_empty() => self.phrase(&Expression::Bottom),
            Expression::Class(name) => {
                self.default_class(name).unwrap_or_else(|| format!("is {}", self.name(name, Kind::Class)))
            }
            Expression::Nominal(name) => format!("is {}", self.name(name, Kind::Nominal)),
            Expression::Not(inner) => self.negation(inner),
            Expression::And(operands) => self.chain(operands, " and "),
            Expression::Or(operands) => self.chain(operands, " or "),
            Expression::Exists(role, filler) => self.link(Amount::A, role, filler),
            Expression::All(role, filler) => self.link(Amount::Only, role, filler),
            Expression::AtLeast(n, role, filler) => self.link(Amount::Count("at least", *n), role, filler),
            Expression::AtMost(0, role, filler) => self.link(Amount::No, role, filler),
            Expression::AtMost(n, role, filler) => self.link(Amount::Count("at most", *n), role, filler),
            Expression::Data(property, DataRange::Any) => format!("{} has a value", self.name(property, Kind::Number)),
            Expression::Data(property, range) => format!("{} is {}", self.name(property, Kind::Number), values(range)),
        }
    }

    fn negation(self, inner: &Expression) -> String {
        match inner {
            Expression::Class(name) if self.default_class(name).is_none() => {
                format!("is not {}", self.name(name, Kind::Class))
            }
            Expression::Nominal(name) => format!("is not {}", self.name(name, Kind::Nominal)),
            Expression::Exists(role, filler) => self.link(Amount::No, role, filler),
            Expression::Data(property, DataRange::Any) => format!("{} has no value", self.name(property, Kind::Number)),
            Expression::Data(property, range) => {
                format!("{} is not {}", self.name(property, Kind::Number), values(range))
            }
            _ => format!("not ({})", self.phrase(inner)),
        }
    }

    fn chain(self, operands: &[Expression], conjunction: &str) -> String {
        let part =
            |operand| if is_open_ended(operand) { format!("({})", self.phrase(operand)) } else { self.phrase(operand) };
        operands.iter().map(part).collect::<Vec<_>>().join(conjunction)
    }

    fn link(self, amount: Amount, role: &Role, filler: &Expression) -> String {
        let short = self.names.short(&role.name, Kind::Role);
        let noun = possessed(short).filter(|_| !role.inverse);
        let head = match (noun, amount) {
            (Some(noun), Amount::A) if noun.starts_with(['a', 'e', 'i', 'o']) => format!("has an {noun}"),
            (Some(noun), Amount::A) => format!("has a {noun}"),
            (Some(noun), Amount::No) => format!("has no {noun}"),
            (Some(noun), Amount::Only) => format!("has no {noun} except one"),
            (Some(noun), Amount::Count(bound, 1)) => format!("has {bound} 1 {noun}"),
            (Some(noun), Amount::Count(bound, n)) => format!("has {bound} {n} {}", plural(&noun)),
            (None, _) => {
                let object = match amount {
                    Amount::A => "something".into(),
                    Amount::No => "nothing".into(),
                    Amount::Only => "nothing except something".into(),
                    Amount::Count(bound, n) => format!("{bound} {n} {}", if n == 1 { "thing" } else { "things" }),
                };
                format!("is linked by {} {} {object}", plain(short), if role.inverse { "from" } else { "to" })
            }
        };
        let about_data = |inner: &Expression| matches!(inner, Expression::Data(..));
        match filler {
            Expression::Top if !matches!(amount, Amount::Only) => head,
            Expression::And(_) | Expression::Or(_) => format!("{head} that ({})", self.phrase(filler)),
            Expression::Not(inner) if about_data(inner) => format!("{head} whose {}", self.phrase(filler)),
            _ if about_data(filler) => format!("{head} whose {}", self.phrase(filler)),
            _ => {
                let phrase = self.phrase(filler);
                match (matches!(amount, Amount::Count(_, n) if n != 1), phrase.split_once(' ')) {
                    (true, Some(("is", rest))) => format!("{head} that are {rest}"),
                    (true, Some(("has", rest))) => format!("{head} that have {rest}"),
                    _ => format!("{head} that {phrase}"),
                }
            }
        }
    }

    /// Default rules define classes whose names hold Manchester syntax, which a carer should not have to read.
    fn default_class(self, name: &str) -> Option<String> {
        let (connective, conclusion) = name.split_once(' ').filter(|_| self.defaults)?;
        let opening = match connective {
            "usually" => "exceptions aside,",
            "excepted" => "is an exception to",
            _ => return None,
        };
        let conclusion = parser::expression(conclusion, None).ok()?;
        Some(format!("{opening} ({})", Self { defaults: false, ..self }.phrase(&conclusion)))
    }

    fn name(self, name: &str, kind: Kind) -> String {
        plain(self.names.short(name, kind))
    }
}

#[derive(Clone, Copy)]
enum Amount {
    A,
    No,
    Only,
    Count(&'static str, u32),
}

/// Whether a following "and" or "or" could be read as part of the phrase.
fn is_open_ended(expression: &Expression) -> bool {
    match expression {
        Expression::And(_) | Expression::Or(_) | Expression::All(..) => true,
        Expression::Not(inner) => matches!(**inner, Expression::Exists(..)) && is_open_ended(inner),
        _ => expression.operands().iter().any(|filler| *filler != Expression::Top),
    }
}

/// `start time`, for a role called `hasStartTime` or `has_start_time`.
fn possessed(role: &str) -> Option<String> {
    let rest = role.strip_prefix("has").filter(|rest| rest.starts_with(|c: char| c.is_uppercase() || c == '_'))?;
    let mut noun = String::new();
    let mut previous = '_';
    for c in rest.chars() {
        if c == '_' || (c.is_uppercase() && previous.is_lowercase()) {
            noun.push(' ');
        }
        noun.extend(c.to_lowercase().filter(|&c| c != '_'));
        previous = c;
    }
    Some(plain(noun.trim()))
}

fn plural(noun: &str) -> String {
    match noun.strip_suffix('y') {
        Some(stem) if !stem.ends_with(['a', 'e', 'o', 'u']) => format!("{stem}ies"),
        _ if noun.ends_with("child") => format!("{noun}ren"),
        _ if ["ss", "x", "ch", "sh"].iter().any(|ending| noun.ends_with(ending)) => format!("{noun}es"),
        _ if noun.ends_with(['s', '"']) => noun.into(),
        _ => format!("{noun}s"),
    }
}

/// The text itself, or in quotes if it could be misread.
fn plain(text: &str) -> String {
    const GRAMMAR: [&str; 13] =
        ["", "and", "or", "not", "is", "has", "that", "whose", "from", "over", "under", "anything", "nothing"];
    let open = text.chars().try_fold(0usize, |open, c| match c {
        '(' => Some(open + 1),
        ')' => open.checked_sub(1),
        _ => Some(open),
    });
    let safe = open == Some(0)
        && !text.split(' ').any(|word| GRAMMAR.contains(&word))
        && !text.contains(|c| c == '"' || literal::is_unprintable(c));
    if safe { text.into() } else { literal::quote(text, '"').to_string() }
}

fn values(range: &DataRange) -> String {
    match *range {
        DataRange::Any => "anything".into(),
        DataRange::Boolean(value) => format!("{value}"),
        DataRange::Text(ref text) => plain(text),
        DataRange::Number { min, max } if min == max => literal::number(min).to_string(),
        DataRange::Number { min, max } => {
            let above =
                |end: literal::Bound<_>| format!("{} {}", if end.strict { "over" } else { "at least" }, end.text);
            let below =
                |end: literal::Bound<_>| format!("{} {}", if end.strict { "under" } else { "at most" }, end.text);
            match literal::bounds(min, max).into() {
                (Some(low), Some(high)) if !low.strict && !high.strict => format!("from {} to {}", low.text, high.text),
                (Some(low), Some(high)) => format!("{} but {}", above(low), below(high)),
                (Some(low), None) => above(low),
                (None, Some(high)) => below(high),
                (None, None) => "a number".into(),
            }
        }
        DataRange::Time { from, to } if from == to => clock(from),
        DataRange::Time { from: 0, to: LAST_SECOND } => "a time of day".into(),
        DataRange::Time { from: 0, to } if to % 60 == 59 => format!("before {}", clock(to + 1)),
        DataRange::Time { from: 0, to } => format!("no later than {}", clock(to)),
        DataRange::Time { from, to: LAST_SECOND } if from % 60 == 1 => format!("after {}", clock(from - 1)),
        DataRange::Time { from, to: LAST_SECOND } => format!("no earlier than {}", clock(from)),
        DataRange::Time { from, to } => format!("from {} to {}", clock(from), clock(to)),
    }
}
