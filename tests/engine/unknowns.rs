//! The classifier answers "unknown" if, and only if, the answer depends on an unknown value.

use std::collections::BTreeSet;

use fortalice_alloc::{Dataset, Expression, Verdict, classify, syntax};
use fortalice_core::{Algorithm, Explanation, Individual, Kind, Label, Model, Multiclass, Sense, Text, Value};
use fortalice_tests::dice::Dice;
use fortalice_tests::generate::{self, CLASSES, NUMBERS, PROPERTIES, TEXTS, TIMES};

/// One row, with each property absent or as given.
fn row(facts: &[(&str, Kind, Value)]) -> Dataset {
    let mut dataset = Dataset::new();
    let row = dataset.individual("row").unwrap();
    TEXTS.iter().chain(&["unseen"]).for_each(|text| _ = dataset.text(text).unwrap());
    for &(name, kind, value) in facts {
        let predicate = dataset.declare(name, kind).unwrap();
        dataset.assert(row, predicate, value).unwrap();
    }
    dataset
}

fn verdict(model: &Model<'_>, facts: &[(&str, Kind, Value)]) -> Verdict {
    classify(model, &row(facts), &[Individual::new(0).unwrap()]).unwrap().remove(0)
}

/// Values on both sides of every bound that a generated concept can have.
fn all_values(kind: Kind) -> Vec<Value> {
    match kind {
        Kind::Boolean => vec![Value::Boolean(false), Value::Boolean(true)],
        Kind::Number => NUMBERS
            .iter()
            .flat_map(|number| [number.next_down(), *number, number.next_up()])
            .map(Value::Number)
            .collect(),
        Kind::Time => {
            TIMES.iter().flat_map(|&time| [time.max(1) - 1, time, time.min(86_398) + 1]).map(Value::Time).collect()
        }
        _ => (0..=TEXTS.len()).filter_map(Text::new).map(Value::Text).collect(),
    }
}

#[test]
fn unknown_means_that_the_completions_disagree() {
    let mut answers = [0; 2];
    for seed in 0..500 {
        let dice = &mut Dice::seeded(seed);
        let schema = generate::schema(dice);
        let mut training = generate::facts(dice, 30, &schema);
        let labels = ["a", "b", "c"].map(|name| training.label(name).unwrap());
        (0..30).for_each(|index| training.add_example(Individual::new(index).unwrap(), dice.pick(&labels)).unwrap());
        let mut settings = crate::settings(Algorithm::Given);
        settings.options.multiclass =
            dice.pick(&[Multiclass::Auto, Multiclass::Mrl, Multiclass::Mrsi, Multiclass::Mrsu, Multiclass::Cn2]);
        for _ in 0..1 + dice.below(5) {
            let test = |dice: &mut Dice<'_>| {
                if dice.one_in(3) { generate::concept(dice, &CLASSES, 1) } else { generate::restriction(dice) }
            };
            let parts = vec![test(dice), if dice.one_in(2) { !test(dice) } else { test(dice) }];
            settings.rules.push((
                dice.pick(&labels),
                if dice.one_in(2) { Expression::Or(parts) } else { Expression::And(parts) },
            ));
        }
        let bytes = crate::learn(&training, &settings).model;
        let model = Model::load(&bytes).unwrap();
        let mut facts: Vec<_> =
            PROPERTIES.iter().map(|&(name, kind)| (name, kind, dice.pick(&all_values(kind)))).collect();
        let (first, second) = (dice.below(5), dice.below(5));
        let mut possible = BTreeSet::new();
        for one in all_values(facts[first].1) {
            for other in all_values(facts[second].1) {
                (facts[first].2, facts[second].2) = (one, other);
                possible.insert(verdict(&model, &facts).label.unwrap());
            }
        }
        (facts[first].2, facts[second].2) = (Value::Unknown, Value::Unknown);
        let expected = possible.first().copied().filter(|_| possible.len() == 1);
        assert_eq!(verdict(&model, &facts).label, expected, "seed {seed}: {:?} with {facts:?}", settings.rules);
        answers[usize::from(expected.is_some())] += 1;
    }
    assert!(answers.iter().all(|&count| count > 80), "{answers:?}");
}

#[test]
fn explanations_name_the_rule_the_exception_or_the_missing_value() {
    let dataset = crate::showers();
    let bytes = crate::learn(&dataset, &crate::settings(Algorithm::ParcelEx)).model;
    let model = Model::load(&bytes).unwrap();
    let explain = |minutes, winter: Option<Value>| {
        let facts: Vec<_> = [("minutes", Kind::Number, minutes)]
            .into_iter()
            .chain(winter.map(|winter| ("Winter", Kind::Class, winter)))
            .collect();
        let verdict = verdict(&model, &facts);
        (verdict.label.map(Label::index), verdict.explanation)
    };
    let text = |concept| syntax::english(&fortalice_alloc::expression(&model, concept), &crate::names(&dataset));
    assert_eq!(explain(Value::Number(17.0), None), (Some(0), Explanation::Rule(0)));
    assert_eq!(explain(Value::Number(10.0), Some(Value::Unknown)), (Some(0), Explanation::Rule(0)));
    let winter = dataset.find_predicate("Winter", Kind::Class).unwrap();
    assert_eq!(explain(Value::Number(17.0), Some(Value::Unknown)), (None, Explanation::Unknown(winter)));
    let (Some(1), Explanation::Exception(0, exception)) = explain(Value::Number(17.0), Some(Value::Member)) else {
        panic!()
    };
    assert!(exception.sense == Sense::Exception && text(exception.concept).contains("Winter"));
    let (Some(1), Explanation::Missed(0, missed)) = explain(Value::Number(48.0), None) else { panic!() };
    assert_eq!(text(missed.concept), "minutes is from 5 to 19");
}
