use fortalice_alloc::syntax::{self, Names};
use fortalice_alloc::{DataRange, Expression, Role};
use fortalice_core::Kind;

use crate::random::Random;

#[rustfmt::skip]
const AWKWARD: &[&str] = &[
    "a", "left-weight", "start time", "Temp (°C)", "a/b", "not", "Thing", "true", "3", "10:00", "", " ", "it's", "\"",
    "back\\slash", "two\nlines", "\u{1b}[0m\u{202e}", "x:y", "xsd:double", "double", "a->b", "end-", "#", "温度", "<a>",
    "http://a.example/#a", "http://a.example/#b", "http://b.example/b", "http://a.example/#some", "http://a.example/",
    "http://a.example/#1st", "urn:x:unique", "http://a.example/a b", "usually a",
];

fn names() -> Names {
    let kinds = [Kind::Class, Kind::Role, Kind::Boolean, Kind::Number, Kind::Time, Kind::Text];
    Names::new(AWKWARD.iter().flat_map(|&name| kinds.map(|kind| (name, kind))), AWKWARD.iter().copied())
}

fn range(random: &mut Random) -> DataRange {
    let number = |random: &mut Random| {
        let any = Some(f64::from_bits(random.next())).filter(|n| n.is_finite()).unwrap_or(1.0);
        let number = random.pick(&[0.0, -0.0, 4.5, -19.5, 1e21, 1e-7, any]);
        random.pick(&[number, number.next_up(), number.next_down()])
    };
    let second = |random: &mut Random| random.pick(&[0, 1, 21_600, 21_601, 79_200, 86_399]);
    match random.below(8) {
        0 => DataRange::Any,
        1 => DataRange::Boolean(random.below(2) == 0),
        2 => DataRange::Text(random.pick(AWKWARD).into()),
        3 => DataRange::Number { min: f64::NEG_INFINITY, max: number(random) },
        4 => DataRange::Number { min: number(random), max: f64::INFINITY },
        5 => DataRange::Number { min: number(random), max: number(random) },
        _ => DataRange::Time { from: second(random), to: second(random) },
    }
}

fn expression(random: &mut Random, depth: usize) -> Expression {
    let name = String::from(random.pick(AWKWARD));
    let role = Role { name: name.clone(), inverse: random.below(4) == 0 };
    let count = random.pick(&[0, 1, 2, u32::MAX]);
    let inner = |random: &mut Random| expression(random, depth - 1);
    match random.below(if depth == 0 { 6 } else { 13 }) {
        0 => Expression::Top,
        1 => Expression::Bottom,
        2 => Expression::Class(name),
        3 => Expression::Nominal(name),
        4 | 5 => Expression::Data(name, range(random)),
        6 => !inner(random),
        7 => Expression::And((0..2 + random.below(2)).map(|_| inner(random)).collect()),
        8 => Expression::Or((0..2 + random.below(2)).map(|_| inner(random)).collect()),
        9 => Expression::Exists(role, inner(random).into()),
        10 => Expression::All(role, inner(random).into()),
        11 => Expression::AtLeast(count, role, inner(random).into()),
        _ => Expression::AtMost(count, role, inner(random).into()),
    }
}

#[test]
fn manchester_parses_back_and_no_printer_emits_control_characters() {
    let (names, mut random) = (names(), Random(1));
    for _ in 0..5000 {
        let expression = expression(&mut random, 4);
        let text = syntax::manchester(&expression, &names);
        assert_eq!(syntax::parse(&text, &names).as_ref(), Ok(&expression), "{text}");
        let turtle = syntax::owl([("c", &expression)]).replace('\n', " ");
        for printed in [text, syntax::dl(&expression, &names), syntax::english(&expression, &names), turtle] {
            assert!(!printed.contains(char::is_control), "{printed:?}");
        }
    }
}

#[test]
fn damaged_text_parses_or_points_inside_itself() {
    let (names, mut random) = (names(), Random(2));
    for _ in 0..5000 {
        let mut chars: Vec<char> = syntax::manchester(&expression(&mut random, 3), &names).chars().collect();
        let at = random.below(chars.len());
        match random.below(3) {
            0 => chars.truncate(at),
            1 => chars[at] = random.pick(&['(', '"', '\'', '\\', '<', '{', '[', 'é', '-', ':', '^', ' ']),
            _ => drop(chars.remove(at)),
        }
        if let Err(error) = syntax::parse(&chars.iter().collect::<String>(), &names) {
            assert!(error.line == 1 && error.column <= chars.len() + 1, "{error}");
        }
    }
}
