//! Random terms, theories and worlds over one small vocabulary, so that they often interact.

use fortalice_alloc::Dataset;
use fortalice_core::{Individual, Kind, Value};

use crate::random::Random;

const CLASSES: [&str; 3] = ["A", "B", "C"];
const INDIVIDUALS: [&str; 4] = ["a", "b", "c", "d"];

/// One conjunct, using any connective. δ and ε appear only with `defaults`.
pub fn conjunct(random: &mut Random, depth: usize, defaults: bool) -> String {
    let (role, n) = (random.pick(&["r", "r", "s"]), random.below(3));
    let (one, other) = (random.pick(&INDIVIDUALS), random.pick(&INDIVIDUALS));
    let (sign, quantifier) = (random.pick(&[">=", "<=", ">", "="]), random.pick(&["some", "only"]));
    let choices = if depth == 0 { 12 } else { 15 + 6 * usize::from(defaults) };
    match random.below(choices) {
        0..=2 => random.pick(&CLASSES).into(),
        3 => format!("{role} min {n}"),
        4 => format!("{role} max {n}"),
        5 => format!("{role} value {one}"),
        6 => format!("{role} only {{{one}, {other}}}"),
        7 => format!("x {sign} {n}"),
        8 => format!("x {quantifier} {}", random.pick(&["{0, 2}", "{1}", "double[>= 1, <= 2]", "rdfs:Literal"])),
        9 if random.below(2) == 0 => format!("t {quantifier} (time[>= 0{}:00] or time[<= 0{n}:00])", n + 1),
        9 => format!("t {sign} \"0{n}:30\""),
        10 => format!("w {quantifier} {}", random.pick(&[r#"{"u"}"#, r#"{"v"}"#, r#"{"u", "v"}"#])),
        11 => random.pick(&["f value true", "f value false", "not (x some rdfs:Literal)", "{a, b, c}"]).into(),
        12..=14 => format!("{role} only ({})", conjunction(random, depth - 1, defaults)),
        15..=18 => format!("usually ({})", conjunction(random, depth - 1, defaults)),
        _ => format!("excepted ({})", conjunct(random, depth - 1, defaults)),
    }
}

pub fn conjunction(random: &mut Random, depth: usize, defaults: bool) -> String {
    (0..1 + random.below(3)).map(|_| conjunct(random, depth, defaults)).collect::<Vec<_>>().join(" and ")
}

/// The text of a theory, and the conclusions of its rules.
pub fn theory(random: &mut Random, depth: usize) -> (String, Vec<String>) {
    let conclusions: Vec<_> = (0..4).map(|_| conjunct(random, depth, false)).collect();
    let mut text = String::new();
    for conclusion in &conclusions {
        text += &format!("default: {} -> {conclusion}\n", conjunct(random, depth, false));
    }
    text += &format!("incoherent: {} and {}\n", conclusions[0], conjunct(random, depth, false));
    (text + "incoherent: A and B and C", conclusions)
}

pub fn world(random: &mut Random) -> (Dataset, [Individual; 4]) {
    let mut data = Dataset::new();
    let everyone = INDIVIDUALS.map(|name| {
        data.declare(name, Kind::Nominal).unwrap();
        data.individual(name).unwrap()
    });
    let texts = ["u", "v", "z"].map(|text| data.text(text).unwrap());
    for subject in everyone {
        let mut facts = vec![
            ("x", Kind::Number, Value::Number(random.below(6) as f64 / 2.0), 80),
            ("t", Kind::Time, Value::Time(random.below(7) as u32 * 1800), 80),
            ("w", Kind::Text, Value::Text(random.pick(&texts)), 80),
            ("f", Kind::Boolean, Value::Boolean(random.below(2) == 0), 80),
        ];
        facts.extend(CLASSES.map(|class| (class, Kind::Class, Value::Member, 50)));
        facts.extend(everyone.iter().flat_map(|&y| ["r", "s"].map(|role| (role, Kind::Role, Value::Link(y), 30))));
        for (name, kind, value, percent) in facts {
            let predicate = data.declare(name, kind).unwrap();
            if random.below(100) < percent {
                data.assert(subject, predicate, value).unwrap();
            }
        }
    }
    (data, everyone)
}
