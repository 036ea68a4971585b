//! The paper's Algorithm 1, on a timetable like its own.

use fortalice_alloc::{Dataset, Learned, rules};
use fortalice_core::{Algorithm, Combination, Kind, Model, Search, StopReason, Value};
use fortalice_tests::learning::check_model;

use crate::{learn, settings, showers};

fn in_one_tree(dataset: &Dataset, algorithm: Algorithm, combination: Combination) -> Learned {
    let mut settings = settings(algorithm);
    let options = &mut settings.options;
    (options.search, options.combination, options.simplify) = (Search::Tree, combination, false);
    let learned = learn(dataset, &settings);
    // It holds a complete model to being exact.
    check_model(dataset, &settings, &learned);
    assert_eq!(learned.progress.finished, Some(StopReason::Complete));
    learned
}

/// A bus leaves at two of the six slots of each hour, but not on holidays or at weekends. Only the exceptions are
/// classes, so that no partial definition can do without negation.
fn timetable() -> Dataset {
    let mut dataset = Dataset::new();
    let slot = dataset.declare("slot", Kind::Text).unwrap();
    let [holiday, weekend] = ["Holiday", "Weekend"].map(|name| dataset.declare(name, Kind::Class).unwrap());
    let labels = [dataset.label("bus").unwrap(), dataset.label("none").unwrap()];
    for (day, minute) in (0..28).flat_map(|day| (0..6).map(move |minute| (day, minute))) {
        let moment = dataset.anonymous_individual().unwrap();
        let text = dataset.text(&minute.to_string()).unwrap();
        dataset.assert(moment, slot, Value::Text(text)).unwrap();
        let exceptions = [(holiday, day % 9 == 0), (weekend, day % 7 > 4)];
        for (class, _) in exceptions.iter().filter(|(_, holds)| *holds) {
            dataset.assert(moment, *class, Value::Member).unwrap();
        }
        let leaves = minute % 3 == 0 && exceptions.iter().all(|(_, holds)| !holds);
        dataset.add_example(moment, labels[usize::from(!leaves)]).unwrap();
    }
    dataset
}

#[test]
fn every_strategy_is_exact() {
    for dataset in [showers(), timetable()] {
        in_one_tree(&dataset, Algorithm::Parcel, Combination::OnTheFly);
        for combination in [Combination::OnTheFly, Combination::Delayed, Combination::Lazy] {
            in_one_tree(&dataset, Algorithm::ParcelEx, combination);
        }
    }
}

#[test]
fn lazy_combination_waits_for_all_negatives_and_makes_one_definition() {
    let dataset = timetable();
    let count = |combination| {
        let learned = in_one_tree(&dataset, Algorithm::ParcelEx, combination);
        rules(&Model::load(&learned.model).unwrap()).len()
    };
    // One for each slot, as soon as the two classes are known; or ⊤ without the classes and the four other slots.
    assert_eq!([Combination::OnTheFly, Combination::Lazy].map(count), [2, 1]);
}

#[test]
fn the_search_ends_with_the_first_cover() {
    let dataset = timetable();
    let tree = in_one_tree(&dataset, Algorithm::ParcelEx, Combination::OnTheFly);
    // The refinements of ⊤ are the six slots and the two classes, and they are enough.
    assert_eq!(tree.progress.concepts_tested, 8);
    assert_eq!(tree.model, in_one_tree(&dataset, Algorithm::Auto, Combination::OnTheFly).model);
}
