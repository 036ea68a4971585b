//! Bitset coverage, saturation and the classifier against the naive evaluator.

use std::collections::BTreeSet;

use fortalice_alloc::{Axiom, Dataset, Expression, classify, query, saturate, syntax};
use fortalice_core::internals::Kernel;
use fortalice_core::{Algorithm, Individual, Kind, Model, Value};
use fortalice_tests::dice::Dice;
use fortalice_tests::generate::{self, CLASSES};
use fortalice_tests::naive::World;

fn instances(dataset: &Dataset, concept: &Expression) -> BTreeSet<usize> {
    query(dataset, concept).unwrap().into_iter().map(Individual::index).collect()
}

#[test]
fn coverage_equals_the_naive_evaluators() {
    let mut telling = 0;
    for seed in 0..250 {
        let dice = &mut Dice::seeded(seed);
        let dataset = generate::dataset(dice, if seed % 25 == 0 { 150 } else { 20 });
        let world = World::new(&dataset);
        for _ in 0..8 {
            let concept = generate::concept(dice, &CLASSES, 3);
            let expected = world.instances(&concept);
            assert_eq!(instances(&dataset, &concept), expected, "seed {seed}: {concept:?}");
            telling += usize::from(!expected.is_empty() && expected.len() < dataset.individual_count());
        }
    }
    assert!(telling > 600, "only {telling} concepts told individuals apart");
}

#[test]
fn a_sparse_filler_among_many_links_is_counted_right() {
    let mut dataset = Dataset::new();
    let (part, rare) = (dataset.declare("part", Kind::Role).unwrap(), dataset.declare("Rare", Kind::Class).unwrap());
    let individuals: Vec<_> = (0..400).map(|index| dataset.individual(&index.to_string()).unwrap()).collect();
    let dice = &mut Dice::seeded(1);
    (0..1500).for_each(|_| {
        dataset.assert(dice.pick(&individuals[..80]), part, Value::Link(dice.pick(&individuals))).unwrap()
    });
    (0..25).for_each(|_| dataset.assert(dice.pick(&individuals), rare, Value::Member).unwrap());
    let world = World::new(&dataset);
    for text in ["part some Rare", "part min 2 Rare", "part max 1 Rare", "inverse part min 1 Rare"] {
        let concept = syntax::parse(text, &crate::names(&dataset)).unwrap();
        assert_eq!(instances(&dataset, &concept), world.instances(&concept), "{text}");
    }
}

#[test]
fn a_saved_rule_classifies_unseen_facts_as_the_naive_evaluator_does() {
    for seed in 0..400 {
        let dice = &mut Dice::seeded(seed);
        let schema = generate::schema(dice);
        let (mut training, unseen) = (generate::facts(dice, 3, &schema), generate::facts(dice, 14, &schema));
        let (yes, no) = (training.label("yes").unwrap(), training.label("no").unwrap());
        training.add_example(Individual::new(0).unwrap(), no).unwrap();
        let mut settings = crate::settings(Algorithm::Given);
        settings.options.simplify = seed % 2 == 0;
        let rule = generate::concept(dice, &CLASSES, 3);
        settings.rules = vec![(yes, rule.clone())];
        let bytes = crate::learn(&training, &settings).model;
        let everyone: Vec<_> = (0..14).filter_map(Individual::new).collect();
        let verdicts = classify(&Model::load(&bytes).unwrap(), &unseen, &everyone).unwrap();
        let accepted: BTreeSet<_> = (0..14).filter(|&index| verdicts[index].label == Some(yes)).collect();
        assert_eq!(accepted, World::new(&unseen).instances(&rule), "seed {seed}: {rule:?} under {schema:?}");
    }
}

/// One individual `a` in the given classes, under `class ≡ body` for each definition.
fn defined(asserted: &[&str], definitions: &[(&str, &str)]) -> Dataset {
    let mut dataset = Dataset::new();
    let a = dataset.individual("a").unwrap();
    for name in ["Person", "Male", "Man", "Woman", "Odd", "Even", "Plain"] {
        let class = dataset.declare(name, Kind::Class).unwrap();
        if asserted.contains(&name) {
            dataset.assert(a, class, Value::Member).unwrap();
        }
    }
    for &(class, body) in definitions {
        let body = syntax::parse(body, &crate::names(&dataset)).unwrap();
        for conjunct in body.operands() {
            if let (Expression::And(_), Expression::Class(parent)) = (&body, conjunct) {
                dataset.add_axiom(Axiom::SubClass(Expression::Class(class.into()), parent.clone()));
            }
        }
        dataset.add_axiom(Axiom::SubClass(body, class.into()));
    }
    dataset
}

#[test]
fn a_negated_class_is_complete_before_it_is_used() {
    let definitions = [("Plain", "not Woman"), ("Woman", "Person and not Man"), ("Man", "Person and Male")];
    for (asserted, expected) in [(&["Person", "Male"][..], [true, false, true]), (&["Person"], [false, true, false])] {
        let dataset = defined(asserted, &definitions);
        assert_eq!(
            definitions.map(|(class, _)| !instances(&dataset, &Expression::Class(class.into())).is_empty()),
            expected
        );
        assert_eq!(saturate(&dataset).unwrap().cyclic, [""; 0]);
    }
}

#[test]
fn definitions_on_a_cycle_through_negation_are_left_out_and_named() {
    let dataset = defined(&[], &[("Odd", "not Even"), ("Even", "not Odd"), ("Plain", "not Odd")]);
    assert_eq!(saturate(&dataset).unwrap().cyclic, ["Even", "Odd"]);
    assert_eq!(
        ["Odd", "Even", "Plain"].map(|class| instances(&dataset, &Expression::Class(class.into())).len()),
        [0, 0, 1]
    );
}

#[test]
fn every_kernel_counts_as_a_loop_over_bits_does() {
    let dice = &mut Dice::seeded(7);
    for width in (0..40).chain([123, 124, 125, 128, 249, 1000]) {
        // All ones is the case that overflows a byte counter.
        let rows = [0, 1, 2, 3, 4].map(|row| {
            (0..width + row % 2).map(|_| if width > 200 && row < 2 { !0 } else { dice.word() }).collect::<Vec<u64>>()
        });
        let bit = |row: &[u64], index: usize| row[index / 64] >> (index % 64) & 1 == 1;
        let masks = [1, 2, 3, 4].map(|index| &rows[index][..]);
        let expected =
            masks.map(|mask| (0..width * 64).filter(|&index| bit(&rows[0], index) && bit(mask, index)).count() as u32);
        for kernel in Kernel::available() {
            assert_eq!(kernel.and_count(&rows[0], masks), expected, "{kernel:?} at width {width}");
            assert_eq!(kernel.shared(&rows[0], masks[0]), expected[0], "{kernel:?} at width {width}");
        }
    }
}
