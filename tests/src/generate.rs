//! Arbitrary schemas, facts and concepts over one small vocabulary.

use fortalice_alloc::{Axiom, DataRange, Dataset, Expression, Role};
use fortalice_core::{Individual, Kind, Value};

use crate::dice::Dice;

/// The classes. A generated axiom defines one from those before it, which keeps negation off cycles.
pub const CLASSES: [&str; 5] = ["A", "B", "C", "D", "E"];
/// The roles.
pub const ROLES: [&str; 3] = ["r", "s", "t"];
/// The numbers that facts and bounds use.
pub const NUMBERS: [f64; 8] = [-1e300, -2.5, -0.0, 0.0, 0.1, 3.0, 4.0, 1e9];
/// The times that facts and bounds use.
pub const TIMES: [u32; 6] = [0, 1, 21_600, 43_200, 79_200, 86_399];
/// The texts that facts and tests use.
pub const TEXTS: [&str; 3] = ["red", "green", "blue"];
/// The data properties.
pub const PROPERTIES: [(&str, Kind); 5] =
    [("flag", Kind::Boolean), ("x", Kind::Number), ("y", Kind::Number), ("at", Kind::Time), ("colour", Kind::Text)];

fn role(dice: &mut Dice<'_>) -> Role {
    Role { name: dice.pick(&ROLES).into(), inverse: dice.one_in(4) }
}

/// A data restriction.
pub fn restriction(dice: &mut Dice<'_>) -> Expression {
    let (name, kind) = dice.pick(&PROPERTIES);
    let mut bound = |open: f64| if dice.one_in(3) { open } else { dice.pick(&NUMBERS) };
    let range = match kind {
        Kind::Number => DataRange::Number { min: bound(f64::NEG_INFINITY), max: bound(f64::INFINITY) },
        _ if dice.one_in(8) => DataRange::Any,
        Kind::Boolean => DataRange::Boolean(dice.one_in(2)),
        Kind::Time => DataRange::Time { from: dice.pick(&TIMES), to: dice.pick(&TIMES) },
        _ => DataRange::Text(dice.pick(&TEXTS).into()),
    };
    Expression::Data(name.into(), range)
}

/// A concept of the whole language, over some classes, at most `depth` constructors deep.
pub fn concept(dice: &mut Dice<'_>, classes: &[&str], depth: usize) -> Expression {
    let inner = |dice: &mut Dice<'_>| Box::new(concept(dice, classes, depth - 1));
    match dice.below(if depth == 0 { 8 } else { 17 }) {
        0 if dice.one_in(3) => Expression::Bottom,
        0 => Expression::Top,
        1 if dice.one_in(3) => Expression::Nominal("i0".into()),
        1..=4 if !classes.is_empty() => Expression::Class(dice.pick(classes).into()),
        1..=7 => restriction(dice),
        8 => Expression::Not(inner(dice)),
        9 | 10 => Expression::And((0..2 + dice.below(2)).map(|_| *inner(dice)).collect()),
        11 => Expression::Or((0..2 + dice.below(2)).map(|_| *inner(dice)).collect()),
        12 | 13 => Expression::Exists(role(dice), inner(dice)),
        14 => Expression::All(role(dice), inner(dice)),
        15 => Expression::AtLeast(dice.below(4) as u32, role(dice), inner(dice)),
        _ => Expression::AtMost(dice.below(3) as u32, role(dice), inner(dice)),
    }
}

/// Axioms of every kind that saturation applies.
pub fn schema(dice: &mut Dice<'_>) -> Vec<Axiom> {
    let mut axioms = Vec::new();
    for _ in 0..dice.below(3) {
        axioms.push(match dice.below(4) {
            0 => Axiom::Transitive(dice.pick(&ROLES).into()),
            1 => Axiom::SubProperty(dice.pick(&["x", "y"]).into(), dice.pick(&["x", "y"]).into()),
            _ => Axiom::SubRole(role(dice), dice.pick(&ROLES).into()),
        });
    }
    for (index, &class) in CLASSES.iter().enumerate() {
        for _ in 0..dice.below(3) {
            let body = match dice.below(4) {
                0 | 1 if index > 0 => Expression::Class(dice.pick(&CLASSES[..index]).into()),
                // A class may depend on itself, as long as that is not through negation.
                2 => Expression::Exists(role(dice), Box::new(Expression::Class(class.into()))),
                _ => Expression::And(vec![concept(dice, &CLASSES[..index], 2), concept(dice, &CLASSES[..index], 1)]),
            };
            axioms.push(Axiom::SubClass(body, class.into()));
        }
    }
    axioms
}

/// A value for a data property.
pub fn value(dice: &mut Dice<'_>, dataset: &mut Dataset, kind: Kind) -> Value {
    match kind {
        Kind::Boolean => Value::Boolean(dice.one_in(2)),
        Kind::Number => Value::Number(dice.pick(&NUMBERS)),
        Kind::Time => Value::Time(dice.pick(&TIMES)),
        _ => Value::Text(dataset.text(dice.pick(&TEXTS)).unwrap()),
    }
}

/// Facts about `count` individuals, some with no value for a property and some with two, under a schema.
pub fn facts(dice: &mut Dice<'_>, count: usize, axioms: &[Axiom]) -> Dataset {
    let mut dataset = Dataset::new();
    axioms.iter().for_each(|axiom| dataset.add_axiom(axiom.clone()));
    let individuals: Vec<Individual> =
        (0..count).map(|index| dataset.individual(&format!("i{index}")).unwrap()).collect();
    let all = CLASSES
        .map(|name| (name, Kind::Class))
        .into_iter()
        .chain(ROLES.map(|name| (name, Kind::Role)))
        .chain(PROPERTIES);
    for (name, kind) in all {
        let predicate = dataset.declare(name, kind).unwrap();
        let amounts: &[usize] = dice.pick(&[&[1][..], &[0, 1, 1], &[0, 0, 1, 2], &[0, 0, 0, 3]]);
        for &subject in &individuals {
            for _ in 0..if kind == Kind::Class { dice.pick(&[0, 0, 1]) } else { dice.pick(amounts) } {
                let value = match kind {
                    Kind::Class => Value::Member,
                    Kind::Role => Value::Link(dice.pick(&individuals)),
                    _ => value(dice, &mut dataset, kind),
                };
                dataset.assert(subject, predicate, value).unwrap();
            }
        }
    }
    dataset
}

/// A schema and facts about up to `most` individuals.
pub fn dataset(dice: &mut Dice<'_>, most: usize) -> Dataset {
    let (axioms, count) = (schema(dice), 1 + dice.below(most));
    facts(dice, count, &axioms)
}
