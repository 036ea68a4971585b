//! The refinement operator and the optimiser.

use std::collections::BTreeSet;

use fortalice_alloc::{Axiom, DataRange, Dataset, Expression, Role, syntax};
use fortalice_core::internals::{Id, Language, UNIONS};
use fortalice_core::{Kind, Value};
use fortalice_tests::dice::Dice;
use fortalice_tests::generate::{self, CLASSES};
use fortalice_tests::naive::World;
use fortalice_tests::operator::{Bench, check_refinements};

#[test]
fn refinements_are_downward_canonical_unique_and_of_the_length_asked_for() {
    let checked: usize = (0..500).map(|seed| check_refinements(&mut Dice::seeded(seed))).sum();
    assert!(checked > 10_000, "only {checked} refinements were checked");
}

/// Twelve individuals with the classes A, B and B's subclass C, a number x, and a role r.
fn small_world(dice: &mut Dice<'_>) -> Dataset {
    let mut dataset = Dataset::new();
    dataset.add_axiom(Axiom::SubClass(Expression::Class("C".into()), "B".into()));
    let classes = ["A", "B", "C"].map(|name| dataset.declare(name, Kind::Class).unwrap());
    let (r, x) = (dataset.declare("r", Kind::Role).unwrap(), dataset.declare("x", Kind::Number).unwrap());
    let individuals: Vec<_> = (0..12).map(|index| dataset.individual(&format!("i{index}")).unwrap()).collect();
    for (index, &individual) in individuals.iter().enumerate() {
        classes
            .iter()
            .filter(|_| dice.one_in(3))
            .for_each(|&class| dataset.assert(individual, class, Value::Member).unwrap());
        (0..dice.below(4)).for_each(|_| dataset.assert(individual, r, Value::Link(dice.pick(&individuals))).unwrap());
        // The bench's labels alternate, so each value has both and every threshold is a class boundary.
        dataset.assert(individual, x, Value::Number((index / 4) as f64)).unwrap();
    }
    dataset
}

/// Every concept of each length up to `longest` in the operator's language, by brute force.
fn all_concepts(longest: usize, language: Language) -> Vec<Expression> {
    let classes = ["A", "B", "C"].map(|name| Expression::Class(name.into()));
    let bounds = [(1.0, f64::INFINITY), (2.0, f64::INFINITY), (f64::NEG_INFINITY, 0.0), (f64::NEG_INFINITY, 1.0)];
    let mut by_length: Vec<Vec<Expression>> = vec![vec![], vec![Expression::Top]];
    by_length[1].extend(
        classes
            .iter()
            .cloned()
            .chain(bounds.map(|(min, max)| Expression::Data("x".into(), DataRange::Number { min, max }))),
    );
    for length in 2..=longest {
        let mut found = Vec::new();
        let inside =
            |spent: usize| by_length.get(length.wrapping_sub(spent)).into_iter().flatten().cloned().map(Box::new);
        if length == 2 && language.negation {
            found.extend(classes.iter().map(|class| !class.clone()));
        }
        found.extend(inside(2).flat_map(|filler| {
            [Expression::Exists(Role::named("r"), filler.clone()), Expression::All(Role::named("r"), filler)]
        }));
        if language.cardinality {
            found.extend(
                inside(3).flat_map(|filler| {
                    [2, 3].map(|count| Expression::AtLeast(count, Role::named("r"), filler.clone()))
                }),
            );
            let fillers = classes.iter().chain([&Expression::Top]).filter(|_| length == 4);
            found.extend(fillers.flat_map(|filler| {
                [0, 1, 2].map(|count| Expression::AtMost(count, Role::named("r"), Box::new(filler.clone())))
            }));
        }
        for (left_length, lefts) in by_length.iter().enumerate().take(length.div_ceil(2)) {
            for (left, right) in lefts.iter().flat_map(|left| inside(left_length + 1).map(move |right| (left, right))) {
                found.push(Expression::And(vec![left.clone(), *right.clone()]));
                found.extend(language.unions.map(|_| Expression::Or(vec![left.clone(), *right])));
            }
        }
        by_length.push(found);
    }
    by_length.concat()
}

#[test]
fn the_operator_reaches_every_set_that_a_short_concept_describes() {
    const LONGEST: usize = 5;
    for seed in 0..12 {
        let dataset = small_world(&mut Dice::seeded(seed));
        let world = World::new(&dataset);
        let language = Language {
            negation: seed % 2 == 0,
            unions: (seed % 3 == 0).then_some(&UNIONS),
            cardinality: seed % 4 < 2,
            inverse: false,
        };
        let reached = Bench::run(&dataset, &[], 100_000, |bench| {
            let (mut seen, mut waiting) = (BTreeSet::from([Id::TOP]), vec![Id::TOP]);
            while let Some(concept) = waiting.pop() {
                for growth in 0..=LONGEST - usize::from(bench.arena.length(concept)) {
                    let children = bench.refine(concept, language, growth as u32).unwrap();
                    waiting.extend(children.into_iter().filter(|&child| seen.insert(child)));
                }
            }
            seen.into_iter().map(|concept| world.instances(&bench.expression(concept))).collect::<BTreeSet<_>>()
        });
        let reached = reached.unwrap();
        for concept in all_concepts(LONGEST, language) {
            let described = world.instances(&concept);
            assert!(described.is_empty() || reached.contains(&described), "seed {seed}: nothing matches {concept:?}");
        }
    }
}

#[test]
fn the_optimiser_keeps_the_meaning_for_individuals_it_never_saw() {
    let mut shortened = 0;
    for seed in 0..600 {
        let dice = &mut Dice::seeded(seed);
        let schema = generate::schema(dice);
        let (training, unseen) = (generate::facts(dice, 3, &schema), generate::facts(dice, 25, &schema));
        let parts: Vec<_> = (0..5).map(|_| generate::concept(dice, &CLASSES, 2)).collect();
        let conjunction = |dice: &mut Dice<'_>| {
            Expression::And((0..1 + dice.below(3)).map(|_| parts[dice.below(5)].clone()).collect())
        };
        let union = Expression::Or((0..1 + dice.below(4)).map(|_| conjunction(dice)).collect());
        let lengths_and_result = Bench::run(&training, &[&union], 10_000, |bench| {
            let optimised = bench.optimise(bench.given[0]);
            (bench.arena.length(bench.given[0]), bench.expression(optimised))
        });
        let ((before, optimised), world) = (lengths_and_result.unwrap(), World::new(&unseen));
        assert_eq!(world.instances(&optimised), world.instances(&union), "seed {seed}: {union:?} became {optimised:?}");
        assert!(optimised.length() <= before.into());
        shortened += usize::from(optimised.length() < before.into());
    }
    assert!(shortened > 250, "only {shortened} were shortened");
}

#[test]
fn the_optimiser_factors_merges_bounds_and_uses_the_schema() {
    let mut dataset = small_world(&mut Dice::seeded(3));
    ["D", "E"].into_iter().for_each(|name| _ = dataset.declare(name, Kind::Class).unwrap());
    dataset.add_axiom(Axiom::Disjoint("B".into(), "D".into()));
    dataset.add_axiom(Axiom::SubClass(Expression::Exists(Role::named("r"), Box::new(Expression::Top)), "E".into()));
    let names = crate::names(&dataset);
    for (long, short) in [
        ("(A and B) or (A and r some C)", "A and (B or r some C)"),
        ("(r some A) or (r some B)", "r some (A or B)"),
        ("x >= 1 and x >= 2", "x >= 2"),
        ("B and C", "C"),
        ("C and not D", "C"),
        ("E and r some A", "r some A"),
    ] {
        let [long, short] = [long, short].map(|text| syntax::parse(text, &names).unwrap());
        let optimised = Bench::run(&dataset, &[&long], 1000, |bench| {
            let optimised = bench.optimise(bench.given[0]);
            bench.expression(optimised)
        });
        assert_eq!(optimised.unwrap(), short);
    }
}

#[test]
fn a_range_of_times_that_starts_between_two_values_only_narrows() {
    let mut dataset = Dataset::new();
    let at = dataset.declare("at", Kind::Time).unwrap();
    for second in [3600, 7200, 43_200, 79_200] {
        let individual = dataset.individual(&second.to_string()).unwrap();
        dataset.assert(individual, at, Value::Time(second)).unwrap();
    }
    let world = World::new(&dataset);
    let language = Language::default();
    for (from, to) in [(86_399, 43_200), (5000, 43_200)] {
        let range = Expression::Data("at".into(), DataRange::Time { from, to });
        let check = |bench: &mut Bench<'_, '_>| {
            let children = bench.refine(bench.given[0], language, 0).unwrap();
            assert!(!children.is_empty());
            for child in children.into_iter().map(|child| bench.expression(child)) {
                assert!(world.instances(&child).is_subset(&world.instances(&range)), "{child:?} below {range:?}");
            }
        };
        Bench::run(&dataset, &[&range], 1000, check).unwrap();
    }
}

#[test]
fn a_range_of_times_is_not_its_own_refinement() {
    let mut dataset = Dataset::new();
    let at = dataset.declare("at", Kind::Time).unwrap();
    for second in [25_000, 43_200] {
        let individual = dataset.individual(&second.to_string()).unwrap();
        dataset.assert(individual, at, Value::Time(second)).unwrap();
    }
    let language = Language::default();
    for from in [21_600, 86_399] {
        let range = Expression::Data("at".into(), DataRange::Time { from, to: 43_200 });
        let check = |bench: &mut Bench<'_, '_>| {
            let children = bench.refine(bench.given[0], language, 0).unwrap();
            assert!(!children.is_empty() && !children.contains(&bench.given[0]), "{range:?}");
        };
        Bench::run(&dataset, &[&range], 1000, check).unwrap();
    }
}
